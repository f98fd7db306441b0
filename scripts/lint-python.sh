#!/bin/sh
# Checks the style of all the Python, and the types of all but its tests. The settings are in pyproject.toml.
set -eu
cd "$(dirname "$0")/.."
scripts/venv.sh
build/venv/bin/python -m ruff check
build/venv/bin/python -m ruff format --diff
build/venv/bin/python -m mypy
