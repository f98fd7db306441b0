# shellcheck shell=sh
# Sourced by each test that is a script: moves to an empty folder outside the checkout, removed on exit.
# CTest sets SLAR_SOURCE, SLAR_BUILD, SLAR_LIB, SLAR_CC, SLAR_FC and SLAR_CMAKE.
set -eu
unset MAKEFLAGS MFLAGS LD_LIBRARY_PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# refused TEXT COMMAND...: the command must fail, and say TEXT.
refused() {
    text=$1
    shift
    if "$@" >refusal.log 2>&1; then fail "$* was accepted; expected: $text"; fi
    grep -qF -- "$text" refusal.log || fail "$* did not say \"$text\" but: $(cat refusal.log)"
}

header_functions() {
    "$SLAR_CC" -E -P "$SLAR_SOURCE/include/slar.h" | grep -o 'slar_[a-z0-9_]*(' | tr -d '(' | sort -u
}
