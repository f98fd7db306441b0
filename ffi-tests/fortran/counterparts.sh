#!/bin/sh
# Every function and constant of slar.h is in the module and in the Fortran 77 interface, with the same value,
# and each routine is called by a test and named in its page of the manual.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
include=$SLAR_SOURCE/include
tests=$SLAR_SOURCE/ffi-tests/fortran
header_functions >functions
"$SLAR_CC" -E -dM "$include/slar.h" | awk '$2 ~ /^SLAR_/ && NF > 2 { print $2, $3 }' >constants
grep -qx slar_step functions || fail "no functions were found in the header"
grep -qx 'SLAR_OK 0' constants || fail "no constants were found in the header"

nm -D --defined-only "$SLAR_LIB/libslar.so.1" >exports
while read -r name; do
    grep -q " ${name}_\$" exports || fail "$name has no Fortran 77 entry point"
    grep -qiw "$name" "$tests/calls77.f" || fail "$name is not tested from Fortran 77"
    grep -qiw "$name" "$tests"/*.f90 || fail "$name is not tested through the module"
    for page in fortran fortran77; do
        grep -qiw "$name" "$SLAR_SOURCE/docs/$page.md" || fail "$name is not in docs/$page.md"
    done
done <functions

compare() {
    echo '      implicit none'
    echo "$1"
    awk '{ printf "      if (%s .ne. %s) stop 1\n", $1, $2 }' constants
    echo '      end'
}
{ sed 's/^/use slar, only: /' functions && echo 'use slar' && compare ''; } >module.f90
compare "      include 'slar.inc'" | tee fixed.f >free.f90
"$SLAR_FC" "$include/slar.f90" module.f90 -L"$SLAR_LIB" -lslar -Wl,-rpath,"$SLAR_LIB" -o module
"$SLAR_FC" -I"$include" fixed.f -o fixed
"$SLAR_FC" -I"$include" free.f90 -o free
for program in module fixed free; do "./$program" || fail "a constant has another value in $program"; done
