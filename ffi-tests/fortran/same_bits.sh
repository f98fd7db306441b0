#!/bin/sh
# The C, Fortran 2008 and Fortran 77 hosts run the same problems, and must write the same bytes.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
for host in "$@"; do
    "$host"
    # A 32 x 48 state from each of two solvers, and a field of 32.
    [ "$(wc -c <bits.dat)" -eq $((8 * (2 * 32 * 48 + 32))) ] || fail "$host wrote a file of the wrong size"
    [ -f first.dat ] || cp bits.dat first.dat
    cmp first.dat bits.dat || fail "$host differs from $1"
    rm bits.dat
done
