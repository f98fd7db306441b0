#!/bin/sh
# Installs the system packages that the tests need and this machine lacks. Where it may not (no apt, or
# not root), it stops with the command to run.
set -eu
missing=

# need COMMAND PACKAGE...
need() {
    command -v "$1" >/dev/null 2>&1 && return
    shift
    missing="$missing $*"
}

if ! command -v cargo >/dev/null 2>&1; then
    echo "cargo was not found: install Rust 1.89 or later, with rustup for example." >&2
    exit 1
fi
need cc gcc libc6-dev
need c++ g++
need gfortran gfortran
need cmake cmake
need objcopy binutils
need git git
need pkg-config pkg-config
need valgrind valgrind
need shellcheck shellcheck
need "qemu-$(uname -m)" qemu-user
need mpiexec openmpi-bin
# Debian's wrapper comes with the launcher, so it does not show that the Fortran files are there.
printf 'use mpi\nend\n' | mpif90 -fsyntax-only -ffree-form -x f95 - >/dev/null 2>&1 || missing="$missing libopenmpi-dev"
python3 -c 'import ensurepip, venv' >/dev/null 2>&1 || missing="$missing python3 python3-venv"
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null 2>&1; then
    echo "The tests need these Debian packages, or your system's equivalents:$missing" >&2
    exit 1
elif [ "$(id -u)" -ne 0 ]; then
    echo "The tests need more packages. Run this, then try again:" >&2
    echo "  sudo apt-get update && sudo apt-get install --no-install-recommends$missing" >&2
    exit 1
fi
echo "Installing the missing system packages:$missing"
apt-get update -q
# shellcheck disable=SC2086 # one word a package
DEBIAN_FRONTEND=noninteractive apt-get install -q -y --no-install-recommends $missing
