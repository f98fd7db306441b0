#!/bin/sh
# FetchContent from a git URL, by a project with only C and by one with only Fortran.
# Usage: fetch-content.sh CARGO_TARGET_DIR
# shellcheck source=ffi-tests/packaging/consume.sh
. "$SLAR_SOURCE/ffi-tests/packaging/consume.sh"
# A repository of the working tree, since the tests may run on uncommitted changes or on an archive.
git init -q repository
git -C repository symbolic-ref HEAD refs/heads/main
git -C repository --work-tree="$SLAR_SOURCE" add --all
git -C repository -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -q -m snapshot
for language in C Fortran; do
    consume "$language" -DREPOSITORY="file://$scratch/repository" -DSLAR_CARGO_TARGET_DIR="$1"
done
