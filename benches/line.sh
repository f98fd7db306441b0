# shellcheck shell=bash
# The parts of run.sh on two axes. dense prints 2 columns, and phase 12; their first lines say which.

# The commands for CASE N STEPS [DT], and for slar [STORAGE] [THREADS] too.
dense() { echo "dense $2 $([ "$1" = weak ] && echo 0.01 || echo 0.5) ${4:-0.1} $3"; }
slar() { echo "phase $1 1 $2 ${4:-0.1} $3 ${5:-low} 1e-5 ${6:-1}"; }

line() {
    local row case n both
    printf '\nLandau damping in low rank, 50 steps of 0.1. Error: field norm at the end, over its peak.\n'
    printf '%-7s %6s %5s %9s %8s %9s %8s %9s\n' case N rank 'slar ms' error 'dense ms' error speed-up
    for row in "weak 4096" "weak 16384" "strong 4096" "strong 16384"; do
        read -r case n <<<"$row"
        both=$(fastest $((n > 8192 ? 1 : 3)) "$(dense "$case" "$n" 50)" "$(slar "$case" "$n" 50)" "$(slar "$case" "$n" 50)")
        echo "$row $(reference "$case" 5) $both" | awk '
            function error(norm) { return (norm > $3 ? norm - $3 : $3 - norm) / $4 }
            { seconds = $8 < $20 ? $8 : $20
              printf "%-7s %6d %5.0f %9.2f %8.1e %9.2f %8.1e %9.3g\n", $1, $2, $9, 1e3 * seconds, error($7),
                  1e3 * $6, error($5), $6 / seconds }'
    done
}

scaling() {
    local case
    printf '\nGrowth with N in low rank, 50 steps\n'
    for case in weak strong; do
        fastest 3 "$(slar $case 4096 50)" "$(slar $case 65536 50)" | awk -v name=$case '
            { printf "%-7s at 65536: %4d MB; time grows from 4096 as N^%.2f\n", name, $17, log($14 / $2) / log(16) }'
    done
}

saturated() {
    local n
    printf '\nStrong Landau damping to t = 40 at dt 0.1 under SLAR_STORAGE_AUTO\n'
    printf '%6s %9s %9s %16s %15s\n' N 'slar ms' 'dense ms' 'cost over dense' 'steps on array'
    for n in 256 512 1024 2048; do
        echo "$n $(fastest 3 "$(dense strong $n 400)" "$(slar strong $n 400 0.1 auto)")" |
            awk '{ printf "%6d %9.3f %9.3f %16.2f %14.0f%%\n", $1, 1e3 * $5, 1e3 * $3, $5 / $3, 100 * $9 }'
    done
}

# The fewest steps in unit time with which dense or slar has the field norm to 1e-4 of its peak at t = 2, 4 ... 10.
fewest_steps() {
    local program=$1 n=$2 steps t
    for steps in $(seq 40); do
        for t in 2 4 6 8 10; do
            echo "$(reference strong $t) $(fastest 1 "$($program strong "$n" $((t * steps)) "$(step_for "$steps")" auto)")" |
                awk '{ exit ($3 - $1) ^ 2 > (1e-4 * $2) ^ 2 }' || continue 2
        done
        echo "$steps"
        return
    done
    return 1
}
step_for() { awk -v steps="$1" 'BEGIN { printf "%.17g", 1 / steps }'; }

race() {
    local n own other
    printf '\nStrong Landau damping to t = 10 with a field error of 1e-4, each at its longest step; SLAR_STORAGE_AUTO\n'
    printf '%6s %8s %9s %9s %9s %9s\n' N 'slar dt' 'slar ms' 'dense dt' 'dense ms' speed-up
    # The error of the baseline is that of its step, on any of these grids.
    other=$(fewest_steps dense 256)
    for n in 256 512 1024 2048; do
        own=$(fewest_steps slar $n)
        echo "$n $own $other $(fastest 3 "$(dense strong $n $((10 * other)) "$(step_for "$other")")" \
            "$(slar strong $n $((10 * own)) "$(step_for "$own")" auto)")" |
            awk '{ printf "%6d %8s %9.1f %9s %9.1f %9.2f\n", $1, "1/" $2, 1e4 * $2 * $7, "1/" $3, 1e4 * $3 * $5, $3 * $5 / ($2 * $7) }'
    done
}

crossover() {
    local row case steps largest runs n storage commands
    printf '\nSpeed-up over the baseline in low rank, on an array, and choosing; and the cost of choosing over the better\n'
    printf '%-7s %5s %5s %5s %8s %8s %8s %9s\n' case steps N rank LOW_RANK FULL AUTO 'AUTO/best'
    # The rank of the saturated run grows with N, and beyond 2048 low rank would take hours.
    for row in "weak 50 4096 3" "strong 20 4096 3" "strong 50 4096 3" "strong 100 4096 2" "strong 400 2048 1"; do
        read -r case steps largest runs <<<"$row"
        for ((n = 256; n <= largest; n *= 2)); do
            commands=("$(dense "$case" "$n" "$steps")")
            for storage in low full auto; do commands+=("$(slar "$case" "$n" "$steps" 0.1 $storage)"); done
            echo "$case $steps $n $(fastest $((n < 1024 && steps < 400 ? 9 : runs)) "${commands[@]}")" | awk '
                { printf "%-7s %5d %5d %5.0f %8.2f %8.2f %8.2f %9.2f\n", $1, $2, $3, $8, $5 / $7, $5 / $19, $5 / $31,
                      $31 / ($7 < $19 ? $7 : $19) }'
        done
    done
    for n in 16 32 48; do
        commands=()
        for storage in low full auto; do commands+=("phase strong 2 $n 0.25 40 $storage 1e-5 1"); done
        echo "$n $(fastest 2 "${commands[@]}")" | awk '
            { printf "strong 2D2V, %d^4, 40 steps of 0.25, rank %.0f: %.1f, %.1f and %.1f ms; AUTO/best %.2f\n", $1, $4,
                  1e3 * $3, 1e3 * $15, 1e3 * $27, $27 / ($3 < $15 ? $3 : $15) }'
    done
}

swirl() {
    printf '\nSwirl, one period in 75 steps. Samples per unit of cross rank, as a multiple of Nx + Ny and of the window.\n'
    printf '%6s %9s %10s %10s %10s %7s %7s\n' N 'ms a step' 'mean error' 'callback %' 'cross rank' Nx+Ny window
    for n in 1024 4096 16384; do
        echo "$n $(fastest 3 "swirl $n 75")" | awk '{ printf "%6d %9.2f %10s %10d %10s %7s %7s\n", $1, 1e3 * $3, $2, $4, $5, $6, $7 }'
    done
}
