/* Assertions and a small Landau problem, shared by the tests of the host's process. */
#ifndef HOST_PLASMA_H
#define HOST_PLASMA_H
#include <math.h>
#include <slar.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(holds) \
    ((holds) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #holds), exit(1)))
#define SUCCEEDS(call) \
    ((call) == SLAR_OK ? (void)0 : (fprintf(stderr, "%s: %s\n", #call, slar_last_error()), exit(1)))

static inline int32_t landau(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int i = 0; i < n; i++) f[i] = (1 + 0.01 * cos(x[i] / 2)) * exp(-v[i] * v[i] / 2) / sqrt(2 * M_PI);
    return 0;
}

static inline slar_solver *start_landau(int32_t nx, int32_t nv) {
    const slar_axis x = {0, 4 * M_PI, nx, SLAR_PERIODIC}, v = {-10, 10, nv, SLAR_ZERO};
    slar_solver *solver = NULL;
    SUCCEEDS(slar_vlasov_create(&x, &solver));
    SUCCEEDS(slar_vlasov_add_species(solver, &v, 1, 1, NULL));
    SUCCEEDS(slar_init_profile(solver, 0, landau, NULL));
    return solver;
}

static inline double diagnostic(slar_solver *solver, int32_t which) {
    double value = NAN;
    SUCCEEDS(slar_get_diagnostic(solver, 0, which, &value));
    return value;
}
#endif
