/* The floating-point environment for traps.f90. Fortran's IEEE modules would not do: a procedure that uses
   them saves and restores the environment itself, which would hide a fault. */
#define _GNU_SOURCE
#include <fenv.h>
#include <stdint.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

/* Trap mask and rounding mode. On x86-64 glibc reads only the x87 unit's, so SSE's controls are added. */
int64_t fp_controls(void) {
    int64_t controls = fegetexcept() | (int64_t)fegetround() << 8;
#ifdef __x86_64__
    controls |= (int64_t)(_mm_getcsr() & ~0x3Fu) << 32;
#endif
    return controls;
}

int fp_traps_are_on(void) { return fegetexcept() == (FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW); }
int fp_raised(void) { return fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW); }
void fp_round_upward(void) { fesetround(FE_UPWARD); }
