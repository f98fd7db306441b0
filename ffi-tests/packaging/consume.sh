# shellcheck shell=sh
# Sourced by the tests that use slar from outside the checkout.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
cp -R "$SLAR_SOURCE/ffi-tests/packaging/consumer" .

# Installs, and then moves the prefix to $prefix.
install_and_move() {
    "$SLAR_CMAKE" --install "$SLAR_BUILD" --prefix "$scratch/first"
    prefix=$scratch/moved
    mv first "$prefix"
    if grep -rIl -e "$scratch" -e "$SLAR_SOURCE" "$prefix"; then fail "an installed file holds an absolute path"; fi
}

is_shared() { readelf -d "$1" | grep -q 'NEEDED.*\[libslar\.so\.1\]'; }

# consume LANGUAGE CMAKE_ARGUMENT...
consume() {
    language=$1
    shift
    "$SLAR_CMAKE" -S consumer -B "$language" -DLANGUAGE="$language" "$@"
    "$SLAR_CMAKE" --build "$language"
    "$SLAR_CMAKE" --build "$language" --target test
    is_shared "$language/shared" || fail "the shared target did not link libslar.so.1"
    if is_shared "$language/static"; then fail "the static target linked libslar.so.1"; fi
}
