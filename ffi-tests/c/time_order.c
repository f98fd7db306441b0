/* Third order in time: alone, with a drive, with two species, and with steps of unequal length. */
#include "plasma.h"

enum { NX = 128, NV = 256 };

/* Steps alternate between (1 + wobble) dt and (1 - wobble) dt. */
static slar_solver *run(const plasma_case *problem, int steps, double wobble) {
    slar_solver *solver = create_case(problem, NX, NV);
    OK(slar_set_tolerances(solver, 1e-8, 1e-7, SLAR_TOL_RELATIVE));
    OK(slar_set_interpolation(solver, 7));
    init_case(solver, problem);
    for (int step = 0; step < steps; step++) OK(slar_step(solver, 4.0 / steps * (step % 2 ? 1 - wobble : 1 + wobble)));
    return solver;
}

/* From the differences between runs with dt = 0.2, 0.1 and 0.05, which need no reference. */
static void check_order(const char *name, const plasma_case *problem, double wobble) {
    slar_solver *coarse = run(problem, 20, wobble), *middle = run(problem, 40, wobble),
                *fine = run(problem, 80, wobble);
    for (int32_t s = 0; s < problem->species; s++) {
        table f = state_of(middle, s);
        about("%s, species %d", name, s);
        at_least("order", log2(state_gap(coarse, s, f) / state_gap(fine, s, f)), 2.7);
        free(f.f);
    }
    slar_destroy(&coarse);
    slar_destroy(&middle);
    slar_destroy(&fine);
}

int main(void) {
    plasma_case driven = wide_landau(0), pair = busy_plasma;
    driven.drive = travelling_drive;
    pair.drive = NULL;
    check_order("strong Landau", find_case("strong_landau"), 0);
    check_order("unequal steps", find_case("strong_landau"), 0.4);
    check_order("drive", &driven, 0);
    check_order("two species", &pair, 0);
    return verdict();
}
