/* The library's threads work in a host with much thread-local data, as OpenMP's threadprivate COMMON blocks are.
   glibc takes that data out of each thread's stack. */
#include "plasma.h"

static __thread volatile char scratch[THREAD_LOCAL_KIB << 10];

static double field_energy(int32_t threads) {
    slar_solver *solver = start_landau(2048, 2048);
    SUCCEEDS(slar_set_threads(solver, threads));
    SUCCEEDS(slar_advance(solver, 2, 0.1));
    const double energy = diagnostic(solver, SLAR_DIAG_FIELD_ENERGY);
    slar_destroy(&solver);
    return energy;
}

int main(void) {
    scratch[0] = 1;
    REQUIRE(field_energy(3) == field_energy(1) && scratch[0] == 1);
    return 0;
}
