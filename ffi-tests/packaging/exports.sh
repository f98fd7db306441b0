#!/bin/sh
# Both libraries export the same names: the functions of slar.h, the Fortran entry points, and nothing else.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
nm -D --defined-only "$SLAR_LIB/libslar.so.1" | awk '{ print $3 }' | sort >shared
nm --extern-only --defined-only "$SLAR_LIB/libslar.a" | awk 'NF == 3 { print $3 }' | sort >static
if grep -v '^slar_' shared static; then fail "these are exported"; fi
diff shared static || fail "the two libraries differ"
header_functions >declared
grep -v -e '_$' -e '^slar_fortran_' shared | diff - declared || fail "the library and the header differ"
readelf -d "$SLAR_LIB/libslar.so.1" | grep -qF 'soname: [libslar.so.1]' || fail "wrong soname"
