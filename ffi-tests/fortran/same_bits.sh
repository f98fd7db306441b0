#!/bin/sh
# The C, Fortran 2008 and Fortran 77 hosts run the same problems, and must write the same bytes.
# Usage: same_bits.sh REALS HOST...
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
reals=$1
shift
for host in "$@"; do
    "$host"
    [ "$(wc -c <bits.dat)" -eq $((8 * reals)) ] || fail "$host wrote a file of the wrong size"
    [ -f first.dat ] || cp bits.dat first.dat
    cmp first.dat bits.dat || fail "$host differs from $1"
    rm bits.dat
done
