#!/bin/sh
# Writes two archives of the committed tree to dist/: the source with its crates, for a build with no
# network, and binaries built from that source for glibc 2.17, for a machine with no Rust.
set -eu
cd "$(dirname "$0")/.."
root=$PWD
glibc=2.17
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
triple=$(uname -m)-unknown-linux-gnu
source=slar-$version
binary=slar-$version-linux-$(uname -m)
work=$root/build/dist
tools=$root/build/dist-tools

if [ ! -e .git ]; then
    echo "make dist needs a git checkout." >&2
    exit 1
fi
command -v cmake >/dev/null 2>&1 || scripts/install-packages.sh
git diff --quiet HEAD || echo "Uncommitted changes are left out of the archives." >&2
rm -rf "$work"
mkdir -p "$work" dist
SOURCE_DATE_EPOCH=$(git log -1 --format=%ct)
export SOURCE_DATE_EPOCH

pack() {
    tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner --mtime="@$SOURCE_DATE_EPOCH" \
        -czf "$root/dist/$2.tar.gz" "$1"
}

git archive --prefix="$source/" HEAD | tar -C "$work" -x
cd "$work/$source"
cargo vendor --locked --respect-source-config --quiet vendor >/dev/null
mkdir -p .cargo
cat >>.cargo/config.toml <<'END'
[source.crates-io]
replace-with = "vendored-sources"

[source.vendored-sources]
directory = "vendor"
END
pack "$source" "$source-source"

# Zig links against the symbols of an old glibc without having that glibc.
[ -x "$tools/bin/pip" ] || python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check cargo-zigbuild==0.24.0 ziglang==0.15.2
PATH=$tools/bin:$PATH cargo zigbuild --release --locked --offline --package slar \
    --target "$triple.$glibc" --target-dir "$root/target/dist"
cmake -S . -B "$work/cmake" -DSLAR_BUILD_EXAMPLES=OFF -DSLAR_PREBUILT_DIR="$root/target/dist/$triple/release" \
    -DCMAKE_INSTALL_PREFIX="$work/$binary" -DCMAKE_INSTALL_LIBDIR=lib
cmake --build "$work/cmake" --target install

newest=$(objdump -T "$work/$binary/lib/libslar.so.1" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)
if [ "$(printf '%s\n' "$newest" "GLIBC_$glibc" | sort -V | tail -n 1)" != "GLIBC_$glibc" ]; then
    echo "libslar.so.1 needs $newest, which is newer than glibc $glibc." >&2
    exit 1
fi

# The manual, the examples, and the licences of the crates that are linked in.
doc=$work/$binary/share/doc/slar
cp -R README.md docs examples-c examples-fortran "$doc"
mkdir "$doc/third-party"
cargo tree --offline --package slar --edges normal,no-proc-macro --prefix none --format '{p} {l}' |
    sed -e '/^slar /d' -e 's/ (\*)$//' | sort -u >"$doc/third-party/crates.txt"
while read -r crate release _; do
    folder=vendor/$crate-${release#v}
    [ -d "$folder" ] || folder=vendor/$crate
    mkdir -p "$doc/third-party/$crate"
    find "$folder" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copy*' -o -iname 'notice*' \) \
        -exec cp {} "$doc/third-party/$crate" \;
done <"$doc/third-party/crates.txt"
find "$doc/third-party" -type d -empty -delete
pack "$binary" "$binary"

cd "$root/dist"
sha256sum "$source-source.tar.gz" "$binary.tar.gz" | tee SHA256SUMS
