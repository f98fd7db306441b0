#!/usr/bin/env bash
# Times the release library, through its C interface, against the full-grid solver in dense.c.
# usage: benches/run.sh [PART...]   of: line scaling saturated race crossover phase harder threads swirl   (default: all)
# It needs 5 GB of memory. Keep the machine otherwise idle.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C
out=$PWD/build/bench
parts=("$@")
known=(line scaling saturated race crossover phase harder threads swirl)
[ $# -gt 0 ] || parts=("${known[@]}")
for part in "${parts[@]}"; do
    [[ " ${known[*]} " == *" $part "* ]] || { sed -n 's/^# usage/usage/p' benches/run.sh >&2 && exit 2; }
done

cargo build --release --locked
mkdir -p "$out"
cp "${CARGO_TARGET_DIR:-target}/release/libslar.so" "$out/libslar.so.1"
"${CC:-cc}" -O3 -march=native -ffast-math benches/dense.c -o "$out/dense" -lm
for program in phase swirl; do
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
# The converged field norm of weak or strong Landau damping in 1D1V at a time, and the peak of its history.
reference() {
    awk -F, -v t="$2" 'NR > 1 { if ($2 > peak) peak = $2; if ($1 == t) at = $2 } END { print at, peak }' \
        "ffi-tests/reference/$1_landau.csv"
}

# shellcheck source=benches/line.sh
source benches/line.sh
# shellcheck source=benches/phase.sh
source benches/phase.sh

for part in "${parts[@]}"; do "$part"; done
