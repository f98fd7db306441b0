/* The library's threads work in a host with much thread-local data, as OpenMP's threadprivate COMMON blocks are.
   glibc takes that data out of each thread's stack. */
#define _GNU_SOURCE
#include "plasma.h"
#include <dlfcn.h>
#include <pthread.h>

static __thread volatile char scratch[THREAD_LOCAL_KIB << 10];
static int started;

/* Whether a cramped stack overflows is a matter of luck, so this stands in for the C library's call and checks. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *argument) {
    const size_t least_free = 1 << 20;
    size_t stack = 0;
    REQUIRE(attributes && pthread_attr_getstacksize(attributes, &stack) == 0);
    REQUIRE(stack >= sizeof scratch + least_free);
    started++;
    return ((__typeof__(pthread_create) *)dlsym(RTLD_NEXT, "pthread_create"))(thread, attributes, body, argument);
}

static double field_energy(int32_t threads) {
    slar_solver *solver = start_landau(1024, 1024);
    SUCCEEDS(slar_set_threads(solver, threads));
    SUCCEEDS(slar_advance(solver, 1, 0.1));
    const double energy = diagnostic(solver, SLAR_DIAG_FIELD_ENERGY);
    slar_destroy(&solver);
    return energy;
}

int main(void) {
    scratch[0] = 1;
    REQUIRE(field_energy(3) == field_energy(1) && scratch[0] == 1 && started == 2);
    return 0;
}
