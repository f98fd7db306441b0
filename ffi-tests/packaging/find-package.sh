#!/bin/sh
# An installed and moved copy is found by a project with only C, and by one with only Fortran.
# Usage: find-package.sh VERSION
# shellcheck source=ffi-tests/packaging/consume.sh
. "$SLAR_SOURCE/ffi-tests/packaging/consume.sh"
install_and_move
consume C -DCMAKE_PREFIX_PATH="$prefix" -DVERSION="$1"
consume Fortran -DCMAKE_PREFIX_PATH="$prefix" -DVERSION=1.0
refused 'compatible' "$SLAR_CMAKE" -S consumer -B newer -DLANGUAGE=C -DCMAKE_PREFIX_PATH="$prefix" -DVERSION=99
