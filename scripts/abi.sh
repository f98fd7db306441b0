#!/bin/sh
# Holds the C, Fortran 77 and Fortran 2008 interfaces against abi/record.txt, one declaration a line.
#   abi.sh check    fails if a recorded line is gone or has changed; lists additions, which pass
#   abi.sh record   the same, and then records the additions
set -eu
cd "$(dirname "$0")/.."
export LC_ALL=C
record=abi/record.txt

# Puts each statement that ends in a semicolon outside braces on a line of its own.
statements() {
    tr '\n' ' ' | awk '{
        for (i = 1; i <= length($0); i++) {
            c = substr($0, i, 1)
            depth += (c == "{") - (c == "}")
            printf "%s%s", c, c == ";" && !depth ? "\n" : ""
        }
    }'
}

c_interface() {
    sed '/^# *include/d' include/slar.h | "${CC:-cc}" -E -dM - | grep '^#define SLAR_[A-Z0-9_]* .'
    sed '/^# *include/d' include/slar.h | "${CC:-cc}" -E -P - | statements
}

f77_interface() {
    cat src/ffi/f77/*.rs | tr '\n' ' ' | grep -oE 'fn slar_[a-z0-9_]+\([^)]*\)|type [A-Za-z]+ = unsafe extern [^;]*'
}

# Each public name, and the arguments of each routine and callback, whose names are keywords for callers.
module_interface() {
    awk '
        { sub(/ *!.*/, ""); sub(/^ */, "") }
        /^public ::/ || /^module procedure/ {
            if (/^module/) print "interface " generic ": " $0
            count = split($0, names, /[ ,:]+/)
            for (i = /^public/ ? 2 : 3; i <= count; i++) { public[names[i]]; if (/^public/) print "public " names[i] }
        }
        /^interface / { generic = $2 }
        /^type.*public ::/ { line = $0; in_type = 1; hidden = 0; next }
        in_type { if (/^end type/) { print line; in_type = 0 } else if (!hidden) line = line "; " $0; hidden += /^private/ }
        /^((pure|recursive) )*(subroutine|function) / {
            line = $0; sub(/^((pure|recursive) )*/, "", line)
            name = line; sub(/^[a-z]* /, "", name); sub(/\(.*/, "", name)
            wanted = name in public || name ~ /_method$/
        }
        wanted && /intent\(|^procedure\(/ { line = line "; " $0 }
        wanted && /^end (subroutine|function)/ { print line; wanted = 0 }
    ' include/slar.f90
}

label() { sed -E "s/ +/ /g; s/^ //; s/\( /(/g; s/,? ?\)/)/g; /^$/d; s/^/$1: /"; }

case ${1:-} in
check | record) ;;
*) echo "Usage: abi.sh check|record" >&2 && exit 2 ;;
esac
current=$(mktemp)
trap 'rm -f "$current"' EXIT
{ c_interface | label c && f77_interface | label f77 && module_interface | label f2008; } | sort -u >"$current"

comm -13 "$record" "$current" | sed 's/^/added: /'
if comm -23 "$record" "$current" | sed 's/^/REMOVED OR CHANGED: /' | grep . >&2; then
    echo "A released interface may only be added to." >&2
    exit 1
fi
if [ "$1" = record ]; then cat "$current" >"$record"; fi
