/* A weak, cold beam and a slab in a vacuum, against a full-grid solver. */
#include "hard_input.h"
#include "plasma.h"

#define BEAM_SPEED 6.0

/* The beam is three cells wide in v, bunched in x, and holds 1e-4 of the particles. */
static int32_t bulk_and_beam(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++)
        f[i] = (1 + 0.05 * cos(0.5 * x[i])) * maxwellian(v[i], 0, 1) +
               1e-4 * 4 * PI * maxwellian(x[i], 2 * PI, 0.8) * maxwellian(v[i], BEAM_SPEED, 0.1);
    return 0;
}

static int32_t slab(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++)
        f[i] = fabs(x[i]) < 6 ? 0.25 * (erf(2 * (x[i] + 3)) - erf(2 * (x[i] - 3))) * maxwellian(v[i], 0, 0.7) : 0;
    return 0;
}

/* Compares the part of f above v_least. */
static void check_plasma(slar_axis x, slar_axis v, slar_profile_fn profile, double v_least, double bound) {
    table wanted = tabulate(x, v, profile, NULL);
    double error = 0, drift = 0;
    split_vlasov(wanted, 1, 100);
    EACH_POINT(wanted, i, j) AT(wanted, i, j) *= point(&v, j) > v_least;
    for (int seed = 1; seed <= SEEDS; seed++) {
        slar_solver *solver = one_species(x, v, profile, NULL);
        OK(slar_set_seed(solver, seed));
        OK(slar_init_profile(solver, 0, profile, NULL));
        const double mass = state_moment(solver, 0, 0);
        OK(slar_advance(solver, 1, 0.1));
        table f = state_of(solver, 0);
        drift = worse(drift, moment(f, 0) / mass - 1);
        EACH_POINT(f, i, j) AT(f, i, j) *= point(&v, j) > v_least;
        error = worse(error, relative_gap(f.f, wanted.f, cells(f)));
        free(f.f);
        slar_destroy(&solver);
    }
    at_most("error", error, bound);
    at_most("mass drift", drift, 1e-13);
    free(wanted.f);
}

/* With a uniform field the feet are known exactly, so the true error of a Vlasov step is too. */
static void check_estimate(slar_axis x, slar_axis v, slar_profile_fn profile) {
    linear_flow flow = {0, 0.3, 1, 0};
    double over = 0, under = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
        slar_solver *solver = one_species(x, v, profile, NULL);
        OK(slar_set_seed(solver, seed));
        OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
        OK(slar_vlasov_set_drive(solver, uniform_drive, &flow.b));
        OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_NONE));
        for (int step = 0; step < seed % 4; step++) OK(slar_step(solver, 0.1));
        const double ratio = estimate_ratio(solver, &flow, 0.1);
        over = worse(over, ratio);
        under = worse(under, 1 / ratio);
        slar_destroy(&solver);
    }
    at_most("estimate over true error", over, 10);
    at_most("true error over estimate", under, 10);
}

int main(void) {
    const slar_axis x = {0, 4 * PI, 64, SLAR_PERIODIC}, v = {-9, 9, 512, SLAR_ZERO};
    const slar_axis wide_x = {-16, 16, 256, SLAR_PERIODIC}, slab_v = {-8, 8, 128, SLAR_ZERO};
    about("the weak, cold beam alone");
    check_plasma(x, v, bulk_and_beam, BEAM_SPEED - 0.7, 5e-3);
    check_estimate(x, v, bulk_and_beam);
    about("slab in a vacuum");
    check_plasma(wide_x, slab_v, slab, -INFINITY, 3e-4);
    check_estimate(wide_x, slab_v, slab);
    return verdict();
}
