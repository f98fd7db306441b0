/* What crosses the walls and comes from sources: against kinetic theory, and as a balance. */
#include "vessel.h"

static double drifting_gas(const double *x, const double *v) {
    (void)x;
    return maxwellian(v[0], 0, 1) * maxwellian(v[1], 0.5, 1) * maxwellian(v[2], -0.25, 1);
}

/* A Maxwellian at rest across the wall stays as it is between an inflow and a mirror. With unit density and thermal
 * speed, each wall meets 1 / sqrt(2 pi) particles in unit time. They bring half the pressure, and an energy of
 * 2 T + m u^2 / 2 each. The sums over v are wrong by dv^2 / 24. */
static void fluxes_of_a_maxwellian(void) {
    const double mass = 3, t = 2, particles = t / sqrt(2 * PI), dv = 0.125;
    slar_solver *solver = new_vessel(walled(4, 9));
    pour(solver, joined(joined(speeds(7, 112), speeds(7, 14)), speeds(7, 14)), 0, mass, drifting_gas);
    let_in(solver, 0, 0, 0, drifting_gas);
    reflect(solver, 0, 0, 1);
    OK(slar_advance(solver, t, 0.7));
    for (int32_t end = 0; end < 2; end++) {
        const budget wall = wall_budget(solver, 0, 0, end);
        const double outward[] = {particles, (end ? 1 : -1) * mass * t / 2, mass * 0.5 * particles,
                                  mass * -0.25 * particles, mass * (2 + (0.25 + 0.0625) / 2) * particles};
        for (int k = 0; k < SLAR_BUDGET_SIZE; k++) {
            about("a Maxwellian at end %d, place %d of the budget", end, k);
            at_most("error outward", wall.out[k] / outward[k] - 1, dv * dv / 20);
            at_most("error inward", wall.in[k] / outward[k] - (k == MOMENTUM_X ? -1 : 1), dv * dv / 20);
        }
    }
    slar_destroy(&solver);
}

static double warm_beam(const double *x, const double *v) {
    return (1 + 0.3 * sin(x[0]) + 0.2 * cos(x[1])) * maxwellian(v[0], 0.7, 0.8) * maxwellian(v[1], 0.2, 1);
}

static double glow(const double *x, const double *v) {
    return 0.1 * exp(-pow(x[0] - 3 - v[0] / 4, 2)) * maxwellian(v[0], -0.5, 0.7) * maxwellian(v[1], 0, 1);
}

static double sink(const double *x, const double *v) { return -0.05 * warm_beam(x, v); }

/* Adds to what the species holds all that has left, and takes off all that has come in. */
static void balance(slar_solver *solver, double *sums) {
    static const int32_t held[] = {SLAR_DIAG_MASS, SLAR_DIAG_MOMENTUM, SLAR_DIAG_MOMENTUM_Y, SLAR_DIAG_MOMENTUM_Z,
                                   SLAR_DIAG_KINETIC_ENERGY};
    OK(slar_vlasov_get_source_budget(solver, 0, sums));
    for (int k = 0; k < SLAR_BUDGET_SIZE; k++) sums[k] = diagnostic(solver, 0, held[k]) - sums[k];
    for (int32_t axis = 0; axis < space_of(solver).count; axis++)
        for (int32_t end = 0; end < 2; end++) {
            const budget wall = wall_budget(solver, 0, axis, end);
            for (int k = 0; k < SLAR_BUDGET_SIZE; k++) sums[k] += wall.out[k] - wall.in[k];
        }
}

/* Without a field all five budgets close. Factors need SLAR_CONSERVE_ALL for those of momentum and energy. */
static void budgets_close(side x, side v, distribution source, int32_t far_wall) {
    about("%dD%dV with a %s and wall %d", x.count, v.count, source == sink ? "sink" : "source", far_wall);
    slar_solver *solver = neutral_gas(x, v, warm_beam);
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    set_source(solver, 0, source);
    for (int32_t axis = 0; axis < x.count; axis++) {
        let_in(solver, 0, axis, 0, warm_beam);
        OK(slar_vlasov_set_wall(solver, 0, axis, 1, far_wall, 0, NULL));
    }
    double before[SLAR_BUDGET_SIZE], after[SLAR_BUDGET_SIZE];
    balance(solver, before);
    OK(slar_advance(solver, 2, 0.4));
    balance(solver, after);
    at_most("largest imbalance", largest_gap(after, before, SLAR_BUDGET_SIZE) / before[PARTICLES], 1e-12);
    slar_destroy(&solver);
}

static double slab_near_the_wall(const double *x, const double *v) {
    return x[0] > 3 && x[0] < 5.25 ? uniform_maxwellian(x, v) : 0;
}

/* The ripples ahead of a jump reach the wall first. The negative ones are not let out, and f is scaled instead. */
static void budgets_close_while_ripples_leave(void) {
    about("a slab that ends two cells from a wall");
    slar_solver *solver = neutral_gas(walled(6, 16), speeds(8, 64), slab_near_the_wall);
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    double before[SLAR_BUDGET_SIZE], after[SLAR_BUDGET_SIZE], worst = 0;
    balance(solver, before);
    for (int step = 0; step < 100; step++) {
        OK(slar_step(solver, 0.012));
        balance(solver, after);
        worst = worse(worst, largest_gap(after, before, SLAR_BUDGET_SIZE));
    }
    at_most("largest imbalance", worst / before[PARTICLES], 1e-12);
    slar_destroy(&solver);
}

static void mass_balance_of_a_plasma(double dt, int steps) {
    about("a plasma with walls, a changing inflow and bias, and a source, dt = %g", dt);
    slar_solver *solver = new_vessel(walled(6, 31));
    pour(solver, speeds(8, 48), -1, 1, warm_beam);
    OK(slar_vlasov_set_background(solver, 0.5));
    set_source(solver, 0, glow);
    const double start = counted_mass(solver, 0);
    double drift = 0;
    for (int step = 0; step < steps; step++) {
        let_in(solver, 0, 0, 0, step % 7 < 3 ? warm_beam : uniform_maxwellian);
        OK(slar_vlasov_set_wall_field(solver, 1, SLAR_FIXED_POTENTIAL, 2 * sin(step * dt)));
        OK(slar_step(solver, dt));
        drift = worse(drift, accounted_mass(solver, 0) / start - 1);
    }
    at_most("drift of mass + lost - gained", drift, 1e-12);
    slar_destroy(&solver);
}

static double steady_source(const double *x, const double *v) { return sin(PI * x[0]) * maxwellian(v[0], 3, 0.5); }

/* v f_x = S, with nothing coming in at x = 0. */
static double steady_state(const double *x, const double *v) {
    return (1 - cos(PI * x[0])) / PI * maxwellian(v[0], 3, 0.5) / v[0];
}

/* The half steps of the source make the trapezoidal rule along each path, with points v dt apart. */
static void source_fills_a_box(void) {
    about("a source fills an empty box, for 100 transits");
    const double dt = 0.02;
    slar_solver *solver = neutral_gas(walled(1, 32), (side){1, {{0.5, 5.5, 20, SLAR_ZERO}}}, vacuum);
    set_source(solver, 0, steady_source);
    OK(slar_advance(solver, 33, dt));
    at_most("error of the steady state", error_of_f(solver, steady_state), 2 * PI * 3 * dt * dt / 12 * 2);
    slar_destroy(&solver);
}

static double negative_gas(const double *x, const double *v) { return -uniform_maxwellian(x, v); }

static double negative_source(const double *x, const double *v) { return -steady_source(x, v); }

/* A code for a perturbation feeds in an f of either sign, and the equation is linear. */
static void negative_f_leaves_too(int by_source) {
    about("negative f from %s", by_source ? "a source" : "a wall");
    double masses[2];
    for (int negative = 0; negative < 2; negative++) {
        slar_solver *solver = neutral_gas(walled(1, 16), speeds(6, 24), vacuum);
        if (by_source) set_source(solver, 0, negative ? negative_source : steady_source);
        else let_in(solver, 0, 0, 0, negative ? negative_gas : uniform_maxwellian);
        OK(slar_advance(solver, 2, 0.05));
        masses[negative] = counted_mass(solver, 0);
        at_most("mass unaccounted for", accounted_mass(solver, 0), 1e-12);
        slar_destroy(&solver);
    }
    close_to("mass over that with the other sign", masses[1] / masses[0], -1, 1e-4);
}

int main(int argc, char **argv) {
    choose_storage(argc, argv);
    fluxes_of_a_maxwellian();
    const side line = walled(6, 33), square = joined(walled(6, 9), walled(5, 8));
    const side plane = joined(speeds(6, 16), speeds(6, 13));
    budgets_close(line, speeds(6, 40), glow, SLAR_WALL_ABSORBING);
    budgets_close(line, speeds(6, 200), sink, SLAR_WALL_REFLECTING);
    budgets_close(line, plane, sink, SLAR_WALL_ABSORBING);
    budgets_close(square, plane, glow, SLAR_WALL_REFLECTING);
    budgets_close_while_ripples_leave();
    mass_balance_of_a_plasma(0.1, 300);
    mass_balance_of_a_plasma(1, 30);
    mass_balance_of_a_plasma(1e-7, 30);
    source_fills_a_box();
    negative_f_leaves_too(0);
    negative_f_leaves_too(1);
    return verdict();
}
