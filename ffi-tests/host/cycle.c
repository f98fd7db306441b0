/* Create, step and destroy both kinds of solver, for valgrind and for an emulated processor. */
#include "plasma.h"

static int32_t wind(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    (void)t, (void)x, (void)y, (void)user;
    for (int i = 0; i < n; i++) a[i] = 1, b[i] = -0.5;
    return 0;
}

static void advection(void) {
    const slar_axis x = {0, 4 * M_PI, 37, SLAR_PERIODIC}, y = {-10, 10, 131, SLAR_ZERO};
    const double here[2] = {3, 0.25}, foot[2] = {2, 0.75};
    double f, exact;
    slar_solver *solver = NULL;
    SUCCEEDS(slar_advection_create(&x, &y, wind, NULL, &solver));
    SUCCEEDS(slar_init_profile(solver, 0, landau, NULL));
    SUCCEEDS(slar_advance(solver, 1, 0.4));
    SUCCEEDS(slar_evaluate(solver, 0, 1, here, here + 1, &f));
    landau(1, foot, foot + 1, &exact, NULL);
    REQUIRE(fabs(f - exact) < 1e-5);
    slar_destroy(&solver);
}

static void vlasov(int32_t conservation) {
    slar_solver *solver = start_landau(35, 67);
    const double first = diagnostic(solver, SLAR_DIAG_FIELD_ENERGY), t = 0.3;
    SUCCEEDS(slar_vlasov_set_conservation(solver, conservation));
    SUCCEEDS(slar_advance(solver, t, 0.1));
    REQUIRE(fabs(diagnostic(solver, SLAR_DIAG_MASS) / (4 * M_PI) - 1) < 1e-13);
    /* Early on the field is 1 - (1 + k^2) t^2 / 2 of its first value, to within t^4. */
    REQUIRE(fabs(sqrt(diagnostic(solver, SLAR_DIAG_FIELD_ENERGY) / first) - (1 - 1.25 * t * t / 2)) < 2e-3);
    slar_destroy(&solver);
}

int main(int argc, char **argv) {
    (void)argv, (void)argc;
#ifdef __x86_64__
    if (argc > 1) REQUIRE(!__builtin_cpu_supports("avx"));
#endif
    advection();
    vlasov(SLAR_CONSERVE_MASS);
    vlasov(SLAR_CONSERVE_ALL);
    return 0;
}
