/* Noise at the ends of an axis is not outflow: a species that starts non-negative never gains mass. */
#include "plasma.h"

/* Steps to t_end, and destroys the solver. */
static void watch_mass(slar_solver *solver, int32_t conservation, double dt, double t_end) {
    OK(slar_vlasov_set_conservation(solver, conservation));
    const double first = diagnostic(solver, 0, SLAR_DIAG_MASS);
    double mass = first, lost = 0, largest_gain = 0, largest_return = 0, least_mass = first;
    while (time_of(solver) < t_end) {
        const double mass_before = mass, lost_before = lost;
        OK(slar_step(solver, dt));
        mass = diagnostic(solver, 0, SLAR_DIAG_MASS);
        lost = diagnostic(solver, 0, SLAR_DIAG_MASS_LOST);
        largest_gain = fmax(largest_gain, mass - mass_before);
        largest_return = fmax(largest_return, lost_before - lost);
        least_mass = fmin(least_mass, mass);
    }
    at_most("largest fall of the loss", largest_return / first, 0);
    between("loss", lost / first, 0, 1 + 1e-13);
    /* Without the correction, truncation changes the mass either way. */
    if (conservation != SLAR_CONSERVE_NONE) {
        at_most("largest gain in a step", largest_gain / first, 1e-13);
        at_least("least mass", least_mass / first, -1e-13);
        at_most("mass not accounted for", (mass + lost) / first - 1, 1e-12);
    }
    slar_destroy(&solver);
}

/* A beam only a cell or two wide, which rings as it leaves. */
static int32_t sharp_beam(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = fabs(x[i] - 0.5) < 0.03 ? maxwellian(v[i], 1, 0.1) : 0;
    return 0;
}

/* Two beams that weave in x, and so dip below zero when they are held in a few terms. */
static int32_t weaving_beams(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) {
        const double mean = 1.5 * sin(0.1 * x[i]);
        f[i] = (maxwellian(v[i], mean - 2.4, 1) + maxwellian(v[i], mean + 2.4, 1)) / 2;
    }
    return 0;
}

static int32_t trace_gas(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = 1e-5 * (1 + 0.1 * cos(0.1 * x[i])) * maxwellian(v[i], 0, 1);
    return 0;
}

static void truncated_starts(int32_t scheme) {
    const slar_axis x = {0, 20 * PI, 64, SLAR_PERIODIC}, v = {-8, 8, 128, SLAR_ZERO};
    about("a rank cap from the start, scheme %d", scheme);
    slar_solver *solver = one_species(x, v, weaving_beams, NULL);
    OK(slar_vlasov_set_scheme(solver, scheme));
    OK(slar_set_max_rank(solver, 5));
    OK(slar_init_profile(solver, 0, weaving_beams, NULL));
    watch_mass(solver, SLAR_CONSERVE_MASS, 0.25, 100);

    about("a species below the absolute tolerances, scheme %d", scheme);
    solver = one_species(x, v, trace_gas, NULL);
    OK(slar_vlasov_set_scheme(solver, scheme));
    OK(slar_set_tolerances(solver, 1e-4, 1e-3, SLAR_TOL_ABSOLUTE));
    watch_mass(solver, SLAR_CONSERVE_MASS, 0.1, 1);
}

int main(void) {
    truncated_starts(SLAR_SCHEME_AUTO);
    truncated_starts(SLAR_SCHEME_SPLIT);
    const plasma_case beams = {"beams", 20 * PI, 0, NULL, 1, {{1, 1, 8, 1e-3, 0.2, {{0.5, 2.4, 1}, {0.5, -2.4, 1}}}}};
    about("two-stream");
    watch_mass(started(&beams, 64, 128), SLAR_CONSERVE_MASS, 0.25, 200);

    const slar_axis x = {0, 1, 64, SLAR_ZERO}, v = {0.3, 1.7, 32, SLAR_ZERO};
    for (int32_t mode = SLAR_CONSERVE_NONE; mode <= SLAR_CONSERVE_MASS; mode++) {
        slar_solver *solver = one_species(x, v, sharp_beam, NULL);
        OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
        about("a beam that leaves the box, conservation %d", mode);
        watch_mass(solver, mode, 0.011, 3);
    }
    return verdict();
}
