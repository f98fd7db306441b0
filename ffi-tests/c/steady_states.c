/* Zero, a constant and a uniform Maxwellian stay as they are, at their own rank. */
#include "flows.h"
#include "hard_input.h"
#include "plasma.h"

static int32_t constant(int32_t n, const double *x, const double *y, double *f, void *user) {
    (void)x, (void)y;
    for (int32_t i = 0; i < n; i++) f[i] = *(const double *)user;
    return 0;
}

/* Takes steps and destroys the solver; returns the largest change of f. */
static double change(slar_solver *solver, int seed, int32_t wanted_rank) {
    table before = state_of(solver, 0);
    double largest = 0;
    OK(slar_set_seed(solver, seed));
    for (int32_t step = 0, rank; step < 10; step++) {
        OK(slar_step(solver, 0.2));
        OK(slar_get_rank(solver, 0, &rank));
        EXPECT(rank == wanted_rank);
        EXPECT(diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE) < ROUND_OFF);
    }
    table after = state_of(solver, 0);
    EACH_POINT(after, i, j) largest = worse(largest, AT(after, i, j) - AT(before, i, j));
    free(before.f);
    free(after.f);
    slar_destroy(&solver);
    return largest;
}

static void swirled_constant(double value) {
    const slar_axis x = ring(48), y = ring(40);
    double largest = 0;
    about("f = %g", value);
    for (int seed = 1; seed <= SEEDS; seed++) {
        slar_solver *solver;
        OK(slar_advection_create(&x, &y, swirl, NULL, &solver));
        OK(slar_init_profile(solver, 0, constant, &value));
        largest = worse(largest, change(solver, seed, value != 0));
    }
    at_most("change", largest, 1e-13 * fabs(value));
}

static void uniform_plasma(double density, double drift, int32_t mode) {
    const plasma_case problem = {"", 4 * PI, 0, NULL, 1, {{1, 1, 10, 0, 0, {{density, drift, 1}}}}};
    double largest = 0;
    about("Maxwellian of density %g and drift %g, mode %d", density, drift, mode);
    for (int seed = 1; seed <= SEEDS; seed++) {
        slar_solver *solver = started(&problem, 45, 96);
        OK(slar_vlasov_set_conservation(solver, mode));
        largest = worse(largest, change(solver, seed, density != 0));
    }
    at_most("change", largest, 1e-13 * density);
}

int main(void) {
    swirled_constant(0);
    swirled_constant(-2.5);
    for (int32_t mode = SLAR_CONSERVE_NONE; mode <= SLAR_CONSERVE_ALL; mode++) {
        uniform_plasma(0, 0, mode);
        uniform_plasma(1, 0, mode);
        uniform_plasma(1, 1.5, mode);
    }
    return verdict();
}
