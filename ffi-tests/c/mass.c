/* Each species keeps its mass to round-off, whatever the steps and tolerances. */
#include "bits.h"
#include "plasma.h"

static void check_mass(const char *name, slar_solver *solver, int32_t count, int steps, double dt) {
    double start[2], drift = 0;
    for (int32_t s = 0; s < count; s++) start[s] = state_moment(solver, s, 0);
    for (int step = 0; step < steps; step++) {
        OK(slar_step(solver, dt * (step % 3 ? 1 : 0.3)));
        for (int32_t s = 0; s < count; s++) drift = worse(drift, state_moment(solver, s, 0) / start[s] - 1);
    }
    about("%s", name);
    at_most("mass drift", drift, 1e-13);
    slar_destroy(&solver);
}

int main(void) {
    const plasma_case weak = wide_landau(0.01), strong = wide_landau(0.5);
    check_mass("weak Landau", started(&weak, 64, 128), 1, 520, 0.1);
    check_mass("strong Landau", started(&strong, 64, 256), 1, 520, 0.1);
    check_mass("odd grid, long steps", started(&weak, 45, 131), 1, 20, 1);
    check_mass("two driven species", started(&busy_plasma, 48, 192), 2, 40, 0.1);

    slar_solver *solver = create_case(&strong, 64, 256);
    OK(slar_set_tolerances(solver, 1e-4, 1e-3, SLAR_TOL_ABSOLUTE));
    OK(slar_set_interpolation(solver, 2));
    OK(slar_vlasov_set_filter(solver, 0));
    init_case(solver, &strong);
    check_mass("the paper's settings", solver, 1, 100, 0.1);
    return verdict();
}
