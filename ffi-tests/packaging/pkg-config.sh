#!/bin/sh
# An installed and moved copy is used through pkg-config: shared, static, and in a wholly static program.
# shellcheck source=ffi-tests/packaging/consume.sh
. "$SLAR_SOURCE/ffi-tests/packaging/consume.sh"
install_and_move
PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name slar.pc)")
export PKG_CONFIG_PATH
rpath=-Wl,-rpath,$(pkg-config --variable=libdir slar)

# build NAME PKG_CONFIG_ARGUMENTS COMMAND...
build() {
    name=$1 query=$2
    shift 2
    # shellcheck disable=SC2046,SC2086 # one word a flag
    "$@" $(pkg-config --cflags --libs $query) -o "$name"
    "./$name"
}
module=$(pkg-config --variable=fortran_module slar)
build shared-c slar "$SLAR_CC" consumer/main.c "$rpath"
build shared-f90 slar "$SLAR_FC" "$module" consumer/main.f90 "$rpath"
build shared-f77 slar "$SLAR_FC" consumer/main.f "$rpath"
build static-c slar-static "$SLAR_CC" consumer/main.c
build static-f90 slar-static "$SLAR_FC" "$module" consumer/main.f90
build static-whole '--static slar' "$SLAR_CC" -static consumer/main.c
build static-whole-f77 '--static slar' "$SLAR_FC" -static consumer/main.f
build static-whole-f90 '--static slar' "$SLAR_FC" -static "$module" consumer/main.f90 >output
grep -q 'mass *12' output || fail "the static Fortran program lost its output"
# Whatever gfortran's runtime may call once there are threads is in the program.
if nm static-whole-f90 | grep ' w pthread_'; then fail "a weak reference was left null"; fi
for program in shared-*; do is_shared "$program" || fail "$program does not use libslar.so.1"; done
for program in static-*; do if is_shared "$program"; then fail "$program uses libslar.so.1"; fi; done
[ "$(./shared-c)" = "$(pkg-config --modversion slar)" ] || fail "slar.pc and slar_version differ"
for package in slar slar-static; do
    [ "$(cd "$(pkg-config --variable=prefix $package)" && pwd -P)" = "$(cd "$prefix" && pwd -P)" ] ||
        fail "$package.pc has the wrong prefix"
done
consume C -DPKG_CONFIG=ON
