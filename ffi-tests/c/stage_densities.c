/* Narrow bunches under a uniform push: the densities that the field solver sees, and the step, match the full grid. */
#include "hard_input.h"
#include "plasma.h"

enum { MOST_NX = 300 };

static double seen[3][MOST_NX];
static int calls;

static int32_t record(double t, int32_t n, const double *charge_density, double *e, void *user) {
    memcpy(seen[calls++ % 3], charge_density, (size_t)n * sizeof *e);
    return no_field(t, n, charge_density, e, user);
}

static double uniform(double lo, double hi) { return lo + (hi - lo) * drand48(); }

static double stage_error[3], step_error;

static void try_seed(long seed) {
    blob bunches[4] = {{0, 0, 0, 0}};
    srand48(seed);
    const slar_axis x = ring((int32_t)uniform(200, MOST_NX)), v = box((int32_t)uniform(200, 300));
    for (int k = 0; k <= seed % 3; k++) {
        bunches[k].x = uniform(-3, 3);
        bunches[k].y = uniform(-1, 1);
        bunches[k].width = uniform(0.18, 0.3);
        bunches[k].height = pow(10, -uniform(0, 2.7));
    }
    const double dt = pow(10, uniform(-2, 0.3));
    linear_flow flow = {0, 0.8 / dt * pow(10, -uniform(0, 4)), 1, 0};
    slar_solver *solver = one_species(x, v, blobs, bunches);
    OK(slar_set_seed(solver, seed));
    OK(slar_vlasov_set_field_solver(solver, record, NULL));
    OK(slar_vlasov_set_drive(solver, uniform_drive, &flow.b));
    OK(slar_step(solver, dt));

    for (int stage = 0; stage <= 3; stage++) {
        table f = tabulate(x, v, blobs, bunches);
        double density[MOST_NX];
        full_grid_step(&f, &flow, 5, dt * stage / 3);
        for (int32_t i = 0; i < x.n; i++) density[i] = row_moment(f, i, 0);
        if (stage < 3) stage_error[stage] = worse(stage_error[stage], relative_gap(seen[stage], density, (size_t)x.n));
        else step_error = worse(step_error, state_gap(solver, 0, f));
        free(f.f);
    }
    slar_destroy(&solver);
}

/* Uniform in density at first, so that only the flow bunches it. */
static int32_t modulated_beam(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = maxwellian(v[i], 0.5 * sin(4 * x[i]), 0.5);
    return 0;
}

static void check_modulated_beam(double dt) {
    const slar_axis x = ring(256), v = {-8, 8, 512, SLAR_ZERO};
    linear_flow flow = {0, 2, 1, 0};
    double density[MOST_NX];
    slar_solver *solver = one_species(x, v, modulated_beam, NULL);
    table f = tabulate(x, v, modulated_beam, NULL);
    OK(slar_vlasov_set_field_solver(solver, record, NULL));
    OK(slar_vlasov_set_drive(solver, uniform_drive, &flow.b));
    OK(slar_step(solver, dt));
    full_grid_step(&f, &flow, 5, 2 * dt / 3);
    for (int32_t i = 0; i < x.n; i++) density[i] = row_moment(f, i, 0);
    about("velocity-modulated beam, dt %g", dt);
    at_most("error of the density at t + 2 dt/3", relative_gap(seen[2], density, (size_t)x.n), 1e-5);
    free(f.f);
    slar_destroy(&solver);
}

int main(int argc, char **argv) {
    const long seeds = argc == 2 ? atol(argv[1]) : 2 * SEEDS;
    for (long seed = 1; seed <= seeds; seed++) try_seed(seed);
    about("%ld seeds", seeds);
    at_most("error of the density at t", stage_error[0], 1e-6);
    /* This one only steers the next stage, so the solver takes it at a looser tolerance. */
    at_most("error of the density at t + dt/3", stage_error[1], 1e-3);
    at_most("error of the density at t + 2 dt/3", stage_error[2], 1e-4);
    at_most("error of the step", step_error, 1e-4);
    for (double dt = 0.02; dt < 1; dt *= 2) check_modulated_beam(dt);
    return verdict();
}
