#!/bin/sh
# Copies the constants of include/slar.h into the Fortran module and the Fortran 77 include file.
# Usage: fortran-constants.sh [--check] [INCLUDE_DIR]
set -eu
check=false
if [ "${1:-}" = --check ]; then check=true; shift; fi
include=${1:-$(dirname "$0")/../include}
fresh=$(mktemp)
trap 'rm -f "$fresh"' EXIT

# rewrite FILE FORMAT: puts FORMAT, once for each constant, between the two markers of FILE.
rewrite() {
    awk -v format="$2" '
        NR == FNR {
            if ($1 != "#define" || $2 !~ /^SLAR_/ || NF < 3) next
            if ($3 !~ /^-?[0-9]+$/) { print FILENAME ": " $2 " is not a plain integer" > "/dev/stderr"; exit 1 }
            line = format; gsub(/@name/, $2, line); gsub(/@value/, $3, line)
            block = block line "\n"
            next
        }
        /! END constants/ { inside = 0 }
        !inside
        /! BEGIN constants/ { printf "%s", block; inside = 1 }
    ' "$include/slar.h" "$1" >"$fresh"
    if ! $check; then
        cat "$fresh" >"$1"
    elif ! diff -u "$1" "$fresh"; then
        echo "$1 is out of date: run scripts/fortran-constants.sh" >&2
        exit 1
    fi
}

rewrite "$include/slar.f90" '  integer, parameter, public :: @name = @value'
rewrite "$include/slar.inc" '      INTEGER*4 @name\n      PARAMETER (@name = @value)'
