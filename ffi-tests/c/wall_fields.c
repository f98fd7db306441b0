/* Electric and magnetic fields between walls. */
#include "vessel.h"

/* With the charge density 1 + sin(x) / 2 on (1, 4), this solves phi'' = -rho. */
static double exact_potential(double x) { return 2 - 0.7 * x - x * x / 2 + sin(x) / 2; }

static double exact_field(double x) { return 0.7 + x - cos(x) / 2; }

static double charged_slab(const double *x, const double *v) { return (1 + sin(x[0]) / 2) * maxwellian(v[0], 0, 1); }

/* The larger error of E and phi, with E given at `field_end`, or with two potentials if that is no end. */
static double poisson_error(int32_t n, int32_t field_end) {
    const side x = {1, {{1, 4, n, SLAR_WALL}}};
    slar_solver *solver = new_vessel(x);
    pour(solver, speeds(9, 32), 1, 1, charged_slab);
    for (int32_t end = 0; end < 2; end++) {
        const double wall = end ? 4 : 1;
        if (end == field_end) OK(slar_vlasov_set_wall_field(solver, end, SLAR_FIXED_FIELD, exact_field(wall)));
        else OK(slar_vlasov_set_wall_field(solver, end, SLAR_FIXED_POTENTIAL, exact_potential(wall)));
    }
    double *e = zeros(n);
    OK(slar_vlasov_get_field(solver, n, e));
    const double error = worse(error_along(x.axes[0], e, exact_field), error_of_potential(solver, exact_potential));
    free(e);
    slar_destroy(&solver);
    return error;
}

static void poisson_is_fourth_order(void) {
    for (int32_t field_end = 0; field_end <= 2; field_end++) {
        about("Poisson with E given at end %d", field_end);
        at_most("error on 5 points, over dx^4", poisson_error(5, field_end) / pow(0.6, 4), 0.05);
        at_least("order", log(poisson_error(21, field_end) / poisson_error(63, field_end)) / log(3), 3.8);
    }
}

static double faint_cloud(const double *x, const double *v) {
    return 1e-9 * maxwellian(x[0], 10, 0.8) * maxwellian(v[0], 0, 0.5);
}

/* A cloud too faint to shield anything feels E = sin(2 t), and gains the velocity (1 - cos(2 t)) / 2. */
static double rf_error(double dt) {
    const double length = 20, t_end = 1.2;
    slar_solver *solver = new_vessel(walled(length, 64));
    pour(solver, speeds(5, 64), 1, 1, faint_cloud);
    for (double middle = dt / 2; middle < t_end; middle += dt) {
        OK(slar_vlasov_set_wall_field(solver, 0, SLAR_FIXED_POTENTIAL, length * sin(2 * middle)));
        OK(slar_step(solver, dt));
    }
    const double velocity = diagnostic(solver, 0, SLAR_DIAG_MOMENTUM) / diagnostic(solver, 0, SLAR_DIAG_MASS);
    slar_destroy(&solver);
    return velocity / ((1 - cos(2 * t_end)) / 2) - 1;
}

static void rf_bias(void) {
    about("an RF bias, set for the middle of each step");
    for (double dt = 0.2; dt > 0.04; dt /= 2)
        close_to("error over that of the midpoint rule", rf_error(dt) / (dt / sin(dt) - 1), 1, 0.02);
}

/* Units of length, time and density, and the electron's charge and mass. */
typedef struct {
    double length, time, density, charge, mass;
} units;

static units unit;

static double electrons(const double *x, const double *v) {
    (void)x;
    return unit.density * maxwellian(v[0], 0, unit.length / unit.time);
}

static double ions(const double *x, const double *v) {
    (void)x;
    return unit.density * maxwellian(v[0], 0, 0.2 * unit.length / unit.time);
}

static double ionisation(const double *x, const double *v) { return 0.01 / unit.time * ions(x, v); }

/* Sets the potential and the ions' energy at a wall, in those units. */
static void sheath_in(units given, double *results, int32_t nx) {
    unit = given;
    const double speed = unit.length / unit.time, volt = unit.mass * speed * speed / unit.charge;
    slar_solver *solver = new_vessel(walled(12 * unit.length, nx));
    pour(solver, speeds(6 * speed, 32), -unit.charge, unit.mass, electrons);
    pour(solver, speeds(1.6 * speed, 32), unit.charge, 25 * unit.mass, ions);
    let_in(solver, 0, 0, 0, electrons);
    reflect(solver, 1, 0, 0);
    set_source(solver, 1, ionisation);
    OK(slar_vlasov_set_wall_field(solver, 1, SLAR_FIXED_POTENTIAL, -2 * volt));
    OK(slar_advance(solver, 4 * unit.time, 0.21 * unit.time));
    OK(slar_vlasov_get_potential(solver, nx, results));
    for (int32_t i = 0; i < nx; i++) results[i] /= volt;
    results[nx] = wall_budget(solver, 1, 0, 1).out[ENERGY] / (unit.density * unit.length * unit.charge * volt);
    slar_destroy(&solver);
}

/* The library has no epsilon_0, so in SI units the charge is divided by its root. */
static void si_units(void) {
    enum { NX = 33 };
    about("SI units");
    const double epsilon = 8.8541878e-12, charge = 1.6021766e-19, mass = 9.1093837e-31, density = 1e18, volts = 10;
    const double frequency = sqrt(density * charge * charge / (epsilon * mass)), speed = sqrt(charge * volts / mass);
    double plain[NX + 1], si[NX + 1];
    sheath_in((units){1, 1, 1, 1, 1}, plain, NX);
    sheath_in((units){speed / frequency, 1 / frequency, density, charge / sqrt(epsilon), mass}, si, NX);
    at_most("gap to plasma units", largest_gap(si, plain, NX + 1), storage == SLAR_STORAGE_FULL ? 1e-11 : 1e-4);
}

static double resting_gas(const double *x, const double *v) {
    (void)x;
    return exp(-(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]) / 2);
}

static slar_solver *magnetised(side x, side v, distribution f, const double *direction) {
    static int32_t one_axis = 1;
    const int32_t n = points(x);
    slar_solver *solver = new_vessel(x);
    OK(slar_vlasov_set_field_solver(solver, field_free, &one_axis));
    pour(solver, v, 1, 1, f);
    double *b = zeros(3 * n);
    for (int32_t i = 0; i < 3 * n; i++) b[i] = direction[i / n];
    OK(slar_vlasov_set_magnetic_field(solver, n, b));
    free(b);
    return solver;
}

/* A Maxwellian at rest is steady in any B, between a mirror and its own inflow. */
static void magnetised_equilibrium(side v, const double *b) {
    about("a Maxwellian in 1D%dV with B = (%g, %g, %g)", v.count, b[0], b[1], b[2]);
    slar_solver *solver = magnetised(walled(3, 8), v, resting_gas, b);
    let_in(solver, 0, 0, 0, resting_gas);
    reflect(solver, 0, 0, 1);
    OK(slar_advance(solver, 2, 0.25));
    at_most("change of f", error_of_f(solver, resting_gas), 2e-3);
    slar_destroy(&solver);
}

static double gyration_time;
static const double OBLIQUE[] = {0.6, 0, 0.8};

/* Traces a particle back on its helix round the unit vector OBLIQUE, to a cloud at x = 6. */
static double helix_cloud(const double *x, const double *v) {
    const double *b = OBLIQUE, along = v[0] * b[0] + v[2] * b[2], t = gyration_time;
    const double across = v[0] - along * b[0], turned = v[1] * b[2];
    const double start = x[0] - along * b[0] * t - across * sin(t) + turned * (1 - cos(t));
    return exp(-pow(start - 6, 2) / 2) * resting_gas(x, v);
}

/* The walls are 6 widths from the cloud, so only the very fastest would have met one and come back. */
static void oblique_field(void) {
    about("a cloud in an oblique B");
    const side v = joined(joined(speeds(5, 32), speeds(5, 28)), speeds(5, 24));
    gyration_time = 0;
    slar_solver *solver = magnetised(walled(12, 30), v, helix_cloud, OBLIQUE);
    OK(slar_set_tolerances(solver, 1e-4, 1e-3, SLAR_TOL_RELATIVE));
    const double mass = counted_mass(solver, 0);
    OK(slar_advance(solver, gyration_time = 2, 0.2));
    at_most("error of f", error_of_f(solver, helix_cloud), 5e-3);
    at_least("share that the walls took", wall_budget(solver, 0, 0, 0).out[PARTICLES] / mass, 1e-4);
    at_most("mass unaccounted for", accounted_mass(solver, 0) / mass - 1, 1e-12);
    slar_destroy(&solver);
}

static const double PULL[] = {1, -0.7};
static double falling_time;

static int32_t pull(double t, int32_t n, const double *x, double *e, void *user) {
    (void)t, (void)x, (void)user;
    for (int32_t i = 0; i < 2 * n; i++) e[i] = PULL[i / n];
    return 0;
}

/* Traces a particle back on its parabola, to a cloud at (5, 5). */
static double falling_cloud(const double *x, const double *v) {
    const double t = falling_time;
    double exponent = 0;
    for (int k = 0; k < 2; k++)
        exponent -= pow(x[k] - v[k] * t + PULL[k] * t * t / 2 - 5, 2) / 2 + pow((v[k] - PULL[k] * t) / 0.4, 2) / 2;
    return exp(exponent);
}

/* The share of that cloud which is still in (0, 10) along an axis. */
static double share_inside(int axis) {
    const double t = falling_time, width = hypot(1, 0.4 * t);
    return 1 - erfc((5 - fabs(PULL[axis]) * t * t / 2) / (sqrt(2) * width)) / 2;
}

static void cloud_falls_into_a_corner(void) {
    about("a cloud falls into a corner");
    const side v = {2, {{-2, 4.6, 48, SLAR_ZERO}, {-3.8, 2, 42, SLAR_ZERO}}};
    slar_solver *solver = new_vessel(joined(walled(10, 28), walled(10, 25)));
    falling_time = 0;
    pour(solver, v, 1, 1, falling_cloud);
    OK(slar_vlasov_set_drive(solver, pull, NULL));
    const double mass = counted_mass(solver, 0);
    OK(slar_advance(solver, falling_time = 2.6, 0.65));
    at_most("error of f", error_of_f(solver, falling_cloud), 0.01);
    close_to("share inside", counted_mass(solver, 0) / mass, share_inside(0) * share_inside(1), 2e-3);
    at_most("mass unaccounted for", accounted_mass(solver, 0) / mass - 1, 1e-12);
    slar_destroy(&solver);
}

/* A wall that floats has the field of the charge that it has collected. Against a half-Maxwellian from x = 0, it
 * settles where it turns back all but the share `current`, which the host's own ions cancel: at ln(current). */
static void floating_wall(void) {
    about("a floating wall");
    enum { NX = 32 };
    const double current = 0.2, flux = 1 / sqrt(2 * PI), dt = 0.05, length = 1;
    unit = (units){1, 1, 0.5, 1, 1};
    slar_solver *solver = new_vessel(walled(length, NX));
    pour(solver, speeds(7, 112), -1, 1, vacuum);
    OK(slar_set_tolerances(solver, 1e-4, 1e-3, SLAR_TOL_RELATIVE));
    OK(slar_vlasov_set_background(solver, unit.density));
    let_in(solver, 0, 0, 0, electrons);
    for (int step = 1; step <= 3000; step++) {
        OK(slar_step(solver, dt));
        const double ion_charge = current * flux * unit.density * step * dt;
        const double wall_charge = ion_charge - wall_budget(solver, 0, 0, 1).out[PARTICLES];
        OK(slar_vlasov_set_wall_field(solver, 1, SLAR_FIXED_FIELD, -wall_charge));
    }
    double phi[NX];
    OK(slar_vlasov_get_potential(solver, NX, phi));
    close_to("potential of the wall", 1.5 * phi[NX - 1] - 0.5 * phi[NX - 2], log(current), 0.03);
    slar_destroy(&solver);
}

int main(int argc, char **argv) {
    choose_storage(argc, argv);
    poisson_is_fourth_order();
    rf_bias();
    si_units();
    const side plane = joined(speeds(6, 24), speeds(6, 24));
    magnetised_equilibrium(plane, (double[]){0, 0, 1.5});
    magnetised_equilibrium(joined(plane, speeds(6, 24)), (double[]){0.3, -1, 0.7});
    oblique_field();
    cloud_falls_into_a_corner();
    floating_wall();
    return verdict();
}
