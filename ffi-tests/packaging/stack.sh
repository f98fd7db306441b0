#!/bin/sh
# Nothing asks for an executable stack. The examples are linked with -z noexecstack, which would hide such a
# request, so their objects are examined. Usage: stack.sh OBJECT[;OBJECT...]...
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
readelf -lW "$SLAR_LIB/libslar.so.1" | grep 'GNU_STACK.* RW ' || fail "libslar.so.1 asks for an executable stack"
IFS=';'
objects=$*
# shellcheck disable=SC2086 # split at the semicolons
set -- $objects "$SLAR_LIB/libslar.a"
[ $# -gt 8 ] || fail "objects are missing: $*"
for object in "$@"; do
    readelf -SW "$object" | grep -F .note.GNU-stack >note || fail "$object does not say what stack it needs"
    if grep ' X ' note; then fail "$object asks for an executable stack"; fi
done
