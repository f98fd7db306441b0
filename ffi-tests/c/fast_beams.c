/* The mass correction does no harm where a beam flies further in a step than its own length scale. */
#include "plasma.h"

#define LENGTH 32.0

/* The freely streaming bunch; `user` points to the time. */
static int32_t bunch(int32_t n, const double *x, const double *v, double *f, void *user) {
    for (int32_t i = 0; i < n; i++)
        f[i] = maxwellian(remainder(x[i] - v[i] * *(const double *)user, LENGTH), 0, 0.4) * maxwellian(v[i], 3, 0.3);
    return 0;
}

static void narrow_bunch(int steps) {
    const slar_axis x = {0, LENGTH, 512, SLAR_PERIODIC}, v = {0, 6, 128, SLAR_ZERO};
    double t = 0;
    slar_solver *solver = one_species(x, v, bunch, &t);
    const double mass = state_moment(solver, 0, 0);
    OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
    t = 4;
    OK(slar_advance(solver, t, t / steps));
    about("bunch, %d steps", steps);
    at_most("error against the exact solution", gap_to_profile(solver, bunch, &t), 3e-5 * steps);
    at_most("mass drift", state_moment(solver, 0, 0) / mass - 1, 1e-13);
    slar_destroy(&solver);
}

/* The field norm is the same in every frame. */
static void drifting_landau(double drift, int32_t mode) {
    const slar_axis x = {0, 4 * PI, 64, SLAR_PERIODIC}, v = {drift - 8, drift + 8, 128, SLAR_ZERO};
    population p = {1, 1, 0, 0.01, 0.5, {{1, drift, 1}}};
    slar_solver *solver = one_species(x, v, population_profile, &p);
    OK(slar_vlasov_set_conservation(solver, mode));
    about("weak Landau drifting at %g, mode %d", drift, mode);
    at_most("gap to the reference", reference_gap(solver, "weak_landau", 10, NULL), 0.005);
    slar_destroy(&solver);
}

int main(void) {
    for (int steps = 1; steps <= 81; steps *= 3) narrow_bunch(steps);
    for (int32_t mode = SLAR_CONSERVE_NONE; mode <= SLAR_CONSERVE_ALL; mode++) drifting_landau(-12, mode);
    return verdict();
}
