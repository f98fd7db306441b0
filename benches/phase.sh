# shellcheck shell=bash
# The parts of run.sh on more than two axes, and threads.
#
# Most of these grids fit no memory, so their baseline is stated and not run: the time of dense.c for a
# cell on 16384^2, times the cells, times the pairs of axes.

cell_seconds=
measure_baseline() {
    [ -n "$cell_seconds" ] || cell_seconds=$(fastest 2 "dense 16384 0.01 0.1 5" | awk '{ print $2 / 16384 ^ 2 }')
    awk -v cell="$cell_seconds" 'BEGIN { printf "Stated baseline: %.2f ns for a cell and a pair of axes\n", 1e9 * cell }'
}

phase() {
    local row axes n steps runs
    printf '\nWeak Landau damping along each axis, dt 0.25, tolerances 1e-4 and 1e-3, one thread\n'
    measure_baseline
    printf '%6s %5s %5s %10s %8s %9s %7s\n' grid steps rank 'ms a step' error speed-up MB
    for row in "2 64 20 5" "2 128 20 3" "3 32 20 3" "3 64 20 2" "3 128 4 1"; do
        read -r axes n steps runs <<<"$row"
        # The ripples are linear and independent, so the norm is that of 1D1V times sqrt(axes (4 pi)^(axes - 1)).
        echo "$row $(reference weak $((steps / 4))) $(fastest "$runs" "phase weak $axes $n 0.25 $steps low 1e-3 1")" |
            awk -v cell="$cell_seconds" '
            { gap = $7 / sqrt($1 * (16 * atan2(1, 1)) ^ ($1 - 1)) - $5
              printf "%6s %5d %5.0f %10.1f %8.1e %9.0f %7d\n", $2 "^" 2 * $1, $3, $9, 1e3 * $8, (gap < 0 ? -gap : gap) / $6,
                  cell * $2 ^ (2 * $1) * $1 / $8, $11 }'
    done
    fastest 2 "phase weak 2 64 0.25 20 full 1e-3 1" | awk -v cell="$cell_seconds" '
        { printf "SLAR_STORAGE_FULL on 64^4 takes %.0f ms, %.2f times the stated baseline\n", 1e3 * $2, $2 / (2 * cell * 64 ^ 4) }'
    fastest 1 "phase weak 3 32 0.25 4 low 1e-3 1" "phase weak 3 128 0.25 4 low 1e-3 1" "phase weak 3 32 0.25 4 low 1e-3 1" | awk '
        { printf "From 32^6 to 128^6, at ranks %.1f and %.1f, time grows as (Nx + Nv)^%.2f\n", $3, $15,
              log($14 / ($2 < $26 ? $2 : $26)) / log(64) }'
}

harder() {
    local row case axes n svd cells pairs
    printf '\nLess friendly cases, 20 steps of 0.25, one thread\n'
    measure_baseline
    printf '%-11s %11s %9s %5s %10s %9s %7s\n' case grid tolerance rank 'ms a step' speed-up MB
    for row in "oblique 2 64 1e-3" "oblique 2 64 1e-5" "oblique 2 128 1e-3" "oblique 2 128 1e-5" "magnetised 2 128 1e-3" \
        "magnetised 2 128 1e-5" "weak 2 128 1e-5" "weak 3 32 1e-5" "weak 3 64 1e-5"; do
        read -r case axes n svd <<<"$row"
        cells=$((n ** (2 * axes))) pairs=$axes
        if [ "$case" = magnetised ]; then cells=$((n * n * 32 ** 3)) pairs=2.5; fi
        echo "$row $(fastest 1 "phase $case $axes $n 0.25 20 low $svd 1")" | awk -v cell="$cell_seconds" -v cells=$cells -v pairs="$pairs" '
            { printf "%-11s %11s %9s %5.0f %10.1f %9.1f %7d\n", $1, ($1 == "magnetised" ? $3 "^2x32^3" : $3 "^" 2 * $2), $4, $7,
                  1e3 * $6, cell * cells * pairs / $6, $9 }'
    done
}

# NAME PAIRS COMMAND, where the command lacks its last word, the threads.
two_threads() {
    for _ in $(seq "$2"); do fastest 1 "$3 1" "$3 2"; done | awk '{ print $2 / $14, ($1 "" == $13 "") }' | sort -g | awk -v name="$1" '
        { gain[NR] = $1; same += $2 }
        END { printf "%-32s median %.2f of %d pairs, from %.2f to %.2f; field norm %s\n", name, gain[(NR + 1) / 2], NR,
                  gain[1], gain[NR], (same == NR ? "identical" : "DIFFERENT") }'
}

# NAME ROUNDS COMMAND. What two cores give when they share only the memory: no threads can gain more.
two_processes() {
    for _ in $(seq "$2"); do
        echo "$(fastest 1 "$3") $(fastest 1 "$3" & fastest 1 "$3" && wait)" | xargs
    done | awk '{ print $2 / $14 + $2 / $26 }' | sort -g | awk -v name="$1" '
        { gain[NR] = $1 }
        END { printf "%-32s median %.2f of %d rounds, from %.2f to %.2f\n", name, gain[(NR + 1) / 2], NR, gain[1], gain[NR] }'
}

threads() {
    printf '\nSpeed on two threads over that on one\n'
    two_threads "weak 64^6" 7 "phase weak 3 64 0.25 8 low 1e-3"
    two_processes "  as two separate programs" 7 "phase weak 3 64 0.25 8 low 1e-3 1"
    two_threads "strong 16384^2" 5 "phase strong 1 16384 0.1 50 low 1e-5"
    two_threads "strong 2048^2, array" 5 "phase strong 1 2048 0.1 50 full 1e-5"
    two_threads "strong 128^2" 41 "phase strong 1 128 0.1 200 low 1e-5"
    timeout 120 sh -c 'while :; do :; done' &
    two_threads "strong 16384^2, one core busy" 5 "phase strong 1 16384 0.1 50 low 1e-5"
    kill $! 2>/dev/null || true
}
