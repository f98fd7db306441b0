/* The floating-point environment, which Rust cannot reach. */
#include <fenv.h>
#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#define HIDDEN __attribute__((visibility("hidden")))

/* host.rs keeps the environment in this many bytes. */
typedef char environment_fits[sizeof(fenv_t) <= 128 ? 1 : -1];

/* Saves the host's environment and sets ours: round to nearest, no traps, and subnormal numbers
 * flushed to zero, since far Maxwellian tails would otherwise slow every product they enter. */
HIDDEN void host_environment_save(fenv_t *host) {
    fegetenv(host);
    fesetenv(FE_DFL_ENV);
#if defined(__x86_64__)
    _mm_setcsr(0x9fc0);
#endif
}

HIDDEN void host_environment_restore(const fenv_t *host) {
    fesetenv(host);
}
