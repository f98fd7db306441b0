#!/usr/bin/env bash
# Times the release library, through its C interface, against the full-grid solver in dense.c.
# usage: benches/run.sh [targets] [scaling] [threads] [swirl] [crossover]      (default: all)
# The baseline needs 4.3 GB at 16384^2. Keep the machine otherwise idle.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C
out=$PWD/build/bench
parts=("$@")
[ $# -gt 0 ] || parts=(targets scaling threads swirl crossover)
for part in "${parts[@]}"; do
    case $part in
    targets | scaling | threads | swirl | crossover) ;;
    *) sed -n 's/^# usage/usage/p' benches/run.sh >&2 && exit 2 ;;
    esac
done

cargo build --release --locked
mkdir -p "$out"
cp "${CARGO_TARGET_DIR:-target}/release/libslar.so" "$out/libslar.so.1"
"${CC:-cc}" -O3 -march=native -ffast-math benches/dense.c -o "$out/dense" -lm
for program in landau swirl; do
    "${CC:-cc}" -O2 -Iinclude "benches/$program.c" "$out/libslar.so.1" -Wl,-rpath,"$out" -lm -o "$out/$program"
done
echo "$(sed -n 's/^model name[^:]*: //p' /proc/cpuinfo | sed -n 1p), $(nproc) cores"

# Runs each command so many times, and prints the line of each one's fastest run. They take turns, so
# that all meet the same load on a shared host. Every program prints its seconds per step second.
fastest() {
    local runs=$1 k words
    shift
    for _ in $(seq "$runs"); do
        for k in $(seq $#); do
            read -ra words <<<"${!k}"
            printf '%s ' "$k"
            "$out/${words[0]}" "${words[@]:1}" || exit
        done
    done | sort -k1,1n -k3,3g | awk '!seen[$1]++ { $1 = ""; printf "%s", $0 } END { print "" }'
}
amplitude() { [ "$1" = weak ] && echo 0.01 || echo 0.5; }
# The commands for a case, N and a number of steps.
slar() { echo "landau $2 $(amplitude "$1") 0.1 $3 ${4:-1}"; }
dense() { echo "dense $2 $(amplitude "$1") 0.1 $3"; }
# The converged field norm after so many steps, and the peak of its history.
reference() {
    awk -F, -v t="$(($2 / 10))" 'NR > 1 { if ($2 > peak) peak = $2; if ($1 == t) at = $2 } END { print at, peak }' \
        "ffi-tests/reference/$1_landau.csv"
}

targets() {
    local phases="" row case n steps both
    printf '\nLandau damping, dt 0.1, one thread. Error: field norm at the end, over its peak.\n'
    printf '%-7s %6s %5s %9s %8s %9s %8s %9s %7s\n' case N steps 'slar ms' error 'dense ms' error speed-up target
    for row in "weak 4096 50 10" "weak 16384 50 40" "strong 4096 50 1.5" "strong 16384 50 6" "strong 256 400 0.025"; do
        read -r case n steps _ <<<"$row"
        both=$(fastest $((n > 8192 ? 2 : 7)) "$(dense "$case" "$n" "$steps")" "$(slar "$case" "$n" "$steps")")
        echo "$row $(reference "$case" "$steps") $both" | awk '
            function error(norm) { return (norm > $5 ? norm - $5 : $5 - norm) / $6 }
            { printf "%-7s %6d %5d %9.2f %8.1e %9.2f %8.1e %9.3g %7g %s\n", $1, $2, $3, 1e3 * $10, error($9),
                  1e3 * $8, error($7), $8 / $10, $4, ($8 / $10 >= $4 ? "met" : "MISSED") }'
        phases+=$(echo "$case $n $both" | awk '{ printf "%-7s %6d %9s %7d %6d %5d %8d %5d %10d", $1, $2, $7, $11, $12, $13, $14, $15, $16 }')$'\n'
    done
    printf '\nShare of a step, per cent\n'
    printf '%-7s %6s %9s %7s %6s %5s %8s %5s %10s\n%s' case N 'mean rank' prepare stages cross truncate field correction "$phases"
}

scaling() {
    printf '\nGrowth with N, 50 steps. Target: exponent at most 1.15, and weak at 65536 under 250 MB.\n'
    for case in weak strong; do
        fastest 3 "$(slar $case 4096 50)" "$(slar $case 16384 50)" "$(slar $case 65536 50)" | xargs -n 12 |
            paste <(for n in 4096 16384 65536; do echo "$case $n $(reference $case 50)"; done) - | awk '
            NR == 1 { n = $2; t = $6 }
            { printf "%-7s %6d %9.2f ms  error %.1e %5d MB", $1, $2, 1e3 * $6, ($5 > $3 ? $5 - $3 : $3 - $5) / $4, $10
              if (NR > 1) printf "  exponent from %d: %.2f", n, log($6 / t) / log($2 / n)
              print "" }'
    done
}

threads() {
    printf '\nStrong Landau, 16384^2, 50 steps. Target: 1.5 times faster on two threads, with the same bits.\n'
    # Two threads need two quiet cores at once, so on a shared host the spread matters.
    for _ in $(seq 9); do fastest 1 "$(slar strong 16384 50 1)" "$(slar strong 16384 50 2)"; done |
        awk '{ print $2 / $14, ($1 "" == $13 "") }' | sort -g | awk '
        { gain[NR] = $1; same += $2 }
        END { printf "%d pairs of runs: median %.2f times faster, from %.2f to %.2f; field norm %s\n", NR,
                  gain[(NR + 1) / 2], gain[1], gain[NR], (same == NR ? "identical" : "DIFFERENT") }'
}

swirl() {
    printf '\nSwirl, one period in 75 steps. Samples per unit of cross rank, as a multiple of Nx + Ny and of the window.\n'
    printf '%6s %9s %10s %10s %10s %7s %7s\n' N 'ms a step' 'mean error' 'callback %' 'cross rank' Nx+Ny window
    for n in 1024 4096 16384; do
        echo "$n $(fastest 3 "swirl $n 75")" | awk '{ printf "%6d %9.2f %10s %10d %10s %7s %7s\n", $1, 1e3 * $3, $2, $4, $5, $6, $7 }'
    done
}

crossover() {
    local row case steps largest runs n
    printf '\nSpeed-up (mean rank) at N = 256, 512 and so on, and the N at which slar overtakes the full grid\n'
    # The rank of the saturated run grows with N, and beyond 2048 it would take hours.
    for row in "weak 50 4096 3" "strong 20 4096 3" "strong 50 4096 3" "strong 100 4096 3" "strong 400 2048 1"; do
        read -r case steps largest runs <<<"$row"
        for ((n = 256; n <= largest; n *= 2)); do
            echo "$n $(fastest "$runs" "$(dense "$case" "$n" "$steps")" "$(slar "$case" "$n" "$steps")")"
        done | awk -v row="$case $steps" '
            { ratio = $3 / $5; cells = cells sprintf(" %6.3f (%3.0f)", ratio, $6)
              if (NR > 1 && !even && ratio >= 1) even = n * ($1 / n) ^ (log(1 / last) / log(ratio / last))
              n = $1; last = ratio }
            END { printf "%-10s steps:%-65s  %s\n", row, cells, (even ? sprintf("%.0f", even) : "none") }'
    done
}

for part in "${parts[@]}"; do "$part"; done
