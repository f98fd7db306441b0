#!/bin/sh
# Without stat, a failure ends the program with the library's message.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
refused slar_set_interpolation "$1"
grep -q 'degree.*4' refusal.log || fail "the message names neither argument nor value"
if grep -q 'went on' refusal.log; then fail "the program went on"; fi

# shellcheck disable=SC2016 # The inner shell expands it.
refused 'slar_vlasov_create: out of memory' sh -c 'ulimit -v 400000 && exec "$0"' "$2"
