#!/bin/sh
# Turns what cargo built into the libraries that are installed. Usage: stage-libraries.sh FROM TO
set -eu
from=$1 to=$2
mkdir -p "$to"
ln -sf libslar.so.1 "$to/libslar.so"
if cmp -s "$from/libslar.so" "$to/libslar.so.1" && [ -f "$to/libslar.a" ]; then exit 0; fi

work=$(mktemp -d "$to/stage.XXXXXX")
trap 'rm -rf "$work"' EXIT

# Rust's archive exports its whole runtime, and copies of functions from libm and libgcc, which could
# replace the host's or clash with another Rust library. Link it into one object and keep only slar_*.
nm -D --defined-only "$from/libslar.so" | awk '$3 ~ /^slar_/ { print $3 }' >"$work/exports"
sed 's/^/--undefined=/' "$work/exports" >"$work/roots"
ld --relocatable --gc-sections --force-group-allocation "@$work/roots" "$from/libslar.a" -o "$work/slar.o"
objcopy --keep-global-symbols="$work/exports" --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd \
    "$work/slar.o"
ar rcsD "$work/libslar.a" "$work/slar.o"

cp "$from/libslar.so" "$work/libslar.so.1"
mv -f "$work/libslar.a" "$work/libslar.so.1" "$to"
