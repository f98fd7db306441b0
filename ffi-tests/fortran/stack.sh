#!/bin/sh
# -Ofast puts the compiler's copies of arrays on the stack. The module must give it no cause to make any.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
tests=$SLAR_SOURCE/ffi-tests/fortran

# The compiler marks each routine whose stack grows with its arguments as "dynamic". The finalisers that it
# writes itself are so marked, but take only a few bytes for each dimension.
"$SLAR_FC" -Ofast -fstack-usage -c "$SLAR_SOURCE/include/slar.f90"
grep -q slar_init_factors slar.su || fail "the compiler did not report on the stack"
if grep 'dynamic$' slar.su | grep -v __final_; then fail "these routines put arrays on the stack"; fi

"$SLAR_FC" -O1 "$tests/checks.f90" "$tests/large_sections.f90" slar.o -L"$SLAR_LIB" -lslar -Wl,-rpath,"$SLAR_LIB" -o large
# shellcheck disable=SC3045 # every sh on Linux has it
ulimit -s 400
./large
