#!/bin/sh
# Runs one file of Python tests from this folder.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
"$SLAR_SOURCE/scripts/venv.sh"
"$SLAR_SOURCE/build/venv/bin/python" -m pytest --verbose --basetemp "$PWD/pytest" "$SLAR_SOURCE/ffi-tests/docs/$1"
