#!/bin/sh
# Turns what cargo built into the libraries that are installed. Usage: stage-libraries.sh FROM TO
set -eu
export LC_ALL=C
from=$1 to=$2
mkdir -p "$to"
ln -sf libslar.so.1 "$to/libslar.so"
if cmp -s "$from/libslar.so" "$to/libslar.so.1" && [ -f "$to/libslar.a" ]; then exit 0; fi

work=$(mktemp -d "$to/stage.XXXXXX")
trap 'rm -rf "$work"' EXIT

# Rust's archive exports its whole runtime, and copies of functions from libm and libgcc, which could
# replace the host's or clash with another Rust library. Link it into one object and keep only slar_*.
nm -D --defined-only "$from/libslar.so" | awk '$3 ~ /^slar_/ { print $3 }' >"$work/exports"
sed 's/^/--undefined=/' "$work/exports" >"$work/options"
# Keeps a later link from merging our now local sections with another library's. It came with binutils 2.29.
ld --help | grep -o -- --force-group-allocation >>"$work/options" || true
ld --relocatable --gc-sections "@$work/options" "$from/libslar.a" -o "$work/slar.o"
objcopy --keep-global-symbols="$work/exports" --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd \
    "$work/slar.o"
# The dropped code leaves its imports behind, the weak ones as strong, which could fail a host's link.
readelf --relocs --wide "$work/slar.o" | awk '{ print $5 }' | sort -u >"$work/used"
nm --undefined-only "$work/slar.o" | awk '{ print $2 }' | sort | comm -23 - "$work/used" >"$work/unused"
[ ! -s "$work/unused" ] || objcopy --strip-symbols="$work/unused" "$work/slar.o"
ar rcsD "$work/libslar.a" "$work/slar.o"

cp "$from/libslar.so" "$work/libslar.so.1"
mv -f "$work/libslar.a" "$work/libslar.so.1" "$to"
