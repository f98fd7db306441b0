/* What Rust cannot reach: the floating-point environment, and the host's link. */
#include <fenv.h>
#include <pthread.h>
#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

#define HIDDEN __attribute__((visibility("hidden")))

/* host.rs keeps the environment in this many bytes. */
typedef char environment_fits[sizeof(fenv_t) <= 128 ? 1 : -1];

/* The SSE control register: all six traps masked, round to nearest, and subnormal inputs and results taken as zero. */
enum { MASK_ALL_TRAPS = 0x1f80, FLUSH_INPUTS = 0x0040, FLUSH_RESULTS = 0x8000 };

/* gfortran's runtime refers to these weakly, and calls them all once the program holds pthread_key_create, as it
 * does with this library. A link with -static leaves a weak reference null, unless something else needs the function. */
#define NEED(function) (void (*)(void))function
static void (*const fortran_runtime_needs[])(void) = {
    NEED(pthread_cond_broadcast),   NEED(pthread_cond_destroy),  NEED(pthread_cond_init),
    NEED(pthread_cond_signal),      NEED(pthread_cond_wait),     NEED(pthread_create),
    NEED(pthread_equal),            NEED(pthread_getspecific),   NEED(pthread_join),
    NEED(pthread_key_create),       NEED(pthread_key_delete),    NEED(pthread_mutex_destroy),
    NEED(pthread_mutex_init),       NEED(pthread_mutex_lock),    NEED(pthread_mutex_trylock),
    NEED(pthread_mutex_unlock),     NEED(pthread_once),          NEED(pthread_rwlock_destroy),
    NEED(pthread_rwlock_init),      NEED(pthread_rwlock_rdlock), NEED(pthread_rwlock_tryrdlock),
    NEED(pthread_rwlock_trywrlock), NEED(pthread_rwlock_unlock), NEED(pthread_rwlock_wrlock),
    NEED(pthread_self),             NEED(pthread_setspecific)};

/* Saves the host's environment and sets ours: round to nearest, no traps, and subnormal numbers
 * flushed to zero, since far Maxwellian tails would otherwise slow every product they enter. */
HIDDEN void host_environment_save(fenv_t *host) {
    /* Does nothing, but keeps the compiler and the linker from dropping the list. */
    __asm__ volatile("" : : "r"(fortran_runtime_needs));
    fegetenv(host);
    fesetenv(FE_DFL_ENV);
#if defined(__x86_64__)
    _mm_setcsr(MASK_ALL_TRAPS | FLUSH_INPUTS | FLUSH_RESULTS);
#endif
}

HIDDEN void host_environment_restore(const fenv_t *host) {
    fesetenv(host);
}
