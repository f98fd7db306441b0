#!/bin/sh
# Makes build/venv, with the packages of requirements.txt, unless it is up to date.
set -eu
cd "$(dirname "$0")/.."
venv=build/venv
python=${PYTHON:-python3}

mkdir -p build
# Tests that run side by side must not both install.
exec 9>build/venv.lock
flock 9
cmp -s requirements.txt "$venv/requirements.txt" && "$venv/bin/python" -c 'import numpy' 2>/dev/null && exit 0

if ! "$python" -c 'import ensurepip, venv' 2>/dev/null; then
    if [ "$(id -u)" -ne 0 ] || ! command -v apt-get >/dev/null 2>&1; then
        echo "$python or its venv module is missing. On Debian or Ubuntu run this, then try again:" >&2
        echo "  sudo apt-get update && sudo apt-get install python3 python3-venv" >&2
        exit 1
    fi
    echo "Installing the missing system packages: python3 python3-venv"
    apt-get update -q
    DEBIAN_FRONTEND=noninteractive apt-get install -q -y --no-install-recommends python3 python3-venv
fi
if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "Python 3.11 or later is needed, and $python is $("$python" -V). Name another in the variable PYTHON." >&2
    exit 1
fi

echo "Installing the Python packages into $venv"
"$python" -m venv --clear "$venv"
"$venv/bin/python" -m pip install --quiet --disable-pip-version-check --requirement requirements.txt
cp requirements.txt "$venv/requirements.txt"
