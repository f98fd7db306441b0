#!/bin/sh
# Runs the experiments of arXiv 2411.17963, and redraws docs/figures and the tables of docs/validation.md.
# For its arguments, see `paper/run.sh --help`. SLAR_LIB may name a folder that already holds libslar.so.1.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
if [ -z "${SLAR_LIB:-}" ]; then
    make --no-print-directory -C "$root" all
    export SLAR_LIB="$root/target/release"
fi
"$root/scripts/venv.sh"
mkdir -p "$root/build/paper"
"${CC:-cc}" -O2 -shared -fPIC -I"$root/include" "$root/paper/flows.c" -o "$root/build/paper/flows.so" -lm
PYTHONPATH=$root/ffi-tests/reference exec "$root/build/venv/bin/python" "$root/paper/main.py" "$@"
