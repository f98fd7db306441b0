#!/bin/sh
# The ABI record holds, and its check passes an addition but fails a removal or a change.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
"$SLAR_SOURCE/scripts/abi.sh" check

# edited FILE SED_SCRIPT: checks a copy of the sources with that edit.
edited() {
    rm -rf tree
    mkdir tree
    cp -R "$SLAR_SOURCE/abi" "$SLAR_SOURCE/include" "$SLAR_SOURCE/scripts" "$SLAR_SOURCE/src" tree
    sed -i "$2" "tree/$1"
    if cmp -s "tree/$1" "$SLAR_SOURCE/$1"; then fail "the edit $2 did nothing"; fi
    tree/scripts/abi.sh check
}
edited include/slar.h 's/^#define SLAR_OK 0/&\n#define SLAR_NEW 99\nint slar_new(void);/' >added
grep -q slar_new added || fail "the addition was not reported"
refused slar_step edited include/slar.h '/^slar_status slar_step(/d'
refused slar_step edited include/slar.h '/^slar_status slar_step(/s/double/float/'
refused SLAR_ZERO edited include/slar.h 's/^#define SLAR_ZERO .*/#define SLAR_ZERO 0/'
refused slar_axis edited include/slar.h 's/int32_t boundary;/int64_t boundary;/'
refused slar_profile_fn edited include/slar.h 's/int32_t (\*slar_profile_fn)/void (*slar_profile_fn)/'
refused slar_step_ edited src/ffi/f77/forwarded.rs '/fn slar_step_/s/f64/f32/'
refused slar_step edited include/slar.f90 's/subroutine slar_step(solver, dt/subroutine slar_step(solver, h/'
refused slar_save edited include/slar.f90 '/public ::/s/slar_save,//'
