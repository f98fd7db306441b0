/* The split step is of third order in time with a drive and with two species, and of second with a magnetic field. */
#include "phase.h"

static double ripple(const double *x) { return 1 + 0.2 * cos(x[0] / 2) + 0.1 * cos((x[0] + x[1]) / 2 + 1); }

static slar_solver *run(const phase_case *plasma, int32_t storage, double t_end, int steps) {
    slar_solver *solver = phase_solver(plasma, storage);
    OK(slar_set_tolerances(solver, 1e-8, 1e-7, SLAR_TOL_RELATIVE));
    OK(slar_set_interpolation(solver, 7));
    phase_init(solver, plasma);
    for (int step = 0; step < steps; step++) OK(slar_step(solver, t_end / steps));
    return solver;
}

/* From the differences between runs with three steps, each half the last, which need no reference. */
static void check_order(const char *name, const phase_case *plasma, double t_end, int coarse_steps, double least) {
    EACH_STORAGE(storage) {
        slar_solver *runs[3];
        for (int k = 0; k < COUNT(runs); k++) runs[k] = run(plasma, storage, t_end, coarse_steps << k);
        for (int32_t s = 0; s < species_in(plasma); s++) {
            about("%s, %s, species %d", name, storage_name(storage), s);
            at_least("order", log2(solver_gap(runs[0], runs[1], s) / solver_gap(runs[2], runs[1], s)), least);
        }
        for (int k = 0; k < COUNT(runs); k++) slar_destroy(&runs[k]);
    }
}

int main(void) {
    const phase_case line = {.x = {1, {X_AXIS(4 * PI, 64)}},
                             .species = {{{1, {V_AXIS(8, 128)}}, -1, 1, ripple, {0.3}, {1}, NULL},
                                         {{1, {V_AXIS(4, 127)}}, 1, 4, uniform_density, {0}, {0.5}, NULL}},
                             .drive = oblique_drive};
    const phase_case plane = {
        .x = {2, {X_AXIS(4 * PI, 18), X_AXIS(4 * PI, 15)}},
        .species = {{{2, {V_AXIS(6, 36), V_AXIS(6, 33)}}, -1, 1, ripple, {0.3}, {1, 1}, NULL},
                    {{2, {V_AXIS(4, 31), V_AXIS(4, 30)}}, 1, 2, uniform_density, {0}, {0.7, 0.7}, NULL}},
        .drive = oblique_drive};
    const phase_case magnetised = {
        .x = {1, {X_AXIS(4 * PI, 24)}},
        .species = {{{2, {V_AXIS(7, 48), V_AXIS(7, 45)}}, -1, 1, ripple, {0, 0.5}, {1, 0.9}, NULL}},
        .magnetic = rippled_b_z,
        .drive = oblique_drive};
    const phase_case twisted = {
        .x = {1, {X_AXIS(4 * PI, 16)}},
        .species = {{{3, {V_AXIS(6, 30), V_AXIS(6, 29), V_AXIS(6, 28)}}, -1, 1, ripple, {0, 0.5}, {1, 1, 1}, NULL}},
        .magnetic = twisted_b};
    check_order("1D1V, two species and a drive", &line, 2.4, 8, 2.7);
    check_order("2D2V, two species and a drive", &plane, 1.6, 2, 2.7);
    check_order("1D2V with B and a drive", &magnetised, 1.6, 4, 1.9);
    check_order("1D3V with B", &twisted, 1.2, 2, 1.9);
    return verdict();
}
