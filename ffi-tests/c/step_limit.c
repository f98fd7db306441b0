/* A step that cannot follow the plasma oscillation is refused, or under a host's field is flagged. */
#include "plasma.h"

static const double LIMIT = 2;

/* Electrons of plasma frequency 1 and Debye length 1, with a faint ripple of the box's length. */
static slar_solver *rippled(double length, int32_t nx, int32_t nv) {
    const plasma_case box = {"box", length, 0, NULL, 1, {{-1, 1, 6, 1e-5, 2 * PI / length, {{1, 0, 1}}}}};
    return started(&box, nx, nv);
}

static double highest_field(slar_solver *solver, double dt, double t_end) {
    const double first = field_norm(solver);
    double highest = 0;
    while (time_of(solver) < t_end) {
        OK(slar_step(solver, dt));
        highest = worse(highest, field_norm(solver));
    }
    slar_destroy(&solver);
    return highest / first;
}

static void check_long_box(void) {
    double dt;
    slar_solver *solver = rippled(2000, 64, 128);
    about("2000 Debye lengths on 64 points");
    OK(slar_cfl_step(solver, 0.9, &dt));
    close_to("the CFL step", dt, 1, 1e-4);
    FAILS(slar_step(solver, 4), SLAR_ERROR_ARGUMENT, "dt = 4", "stability limit 2.0");
    FAILS(slar_advance(solver, 40, 4), SLAR_ERROR_ARGUMENT, "stability limit 2.0");
    EXPECT(time_of(solver) == 0);
    at_most("highest field", highest_field(solver, dt, 30), 1.001);

    if (is_split_run()) return;
    solver = rippled(2000, 64, 128);
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_PAPER));
    OK(slar_step(solver, 4));
    slar_destroy(&solver);
}

/* Each wave is tried alone. A box of one wavelength holds all its harmonics too. */
static void check_longest_step(void) {
    const double wave_numbers[] = {0.003, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.52, 0.6};
    /* The split step keeps a slightly altered energy, so the field of an undamped wave can pass its first value. */
    const double most = is_split_run() ? 1.02 : 1;
    for (int k = 0; k < COUNT(wave_numbers); k++) {
        about("k = %g, just within the limit", wave_numbers[k]);
        at_most("highest field", highest_field(rippled(2 * PI / wave_numbers[k], 32, 256), 0.999 * LIMIT, 150), most);
    }
}

/* The limit is no lower than it must be: a host's solver is not held to it, and a tenth beyond it this wave grows. */
static void check_beyond_limit(void) {
    slar_axis x = {0, 2 * PI / 0.46, 32, SLAR_PERIODIC};
    slar_solver *solver = rippled(x.hi, x.n, 256);
    OK(slar_vlasov_set_field_solver(solver, host_poisson, &x));
    about("k = 0.46, beyond the limit");
    at_least("highest field", highest_field(solver, 1.1 * LIMIT, 150), 100);
}

/* Electrons of 1e18 per cubic metre, where the charge is divided by the root of epsilon_0. */
static void check_si_units(void) {
    const double charge = -1.602e-19 / sqrt(8.854e-12), mass = 9.109e-31, density = 1e18, thermal = 1e6;
    const double frequency = sqrt(density / mass) * fabs(charge);
    const plasma_case box = {"SI", 1, 0, NULL, 1, {{charge, mass, 6 * thermal, 0, 0, {{density, 0, thermal}}}}};
    slar_solver *solver = started(&box, 16, 64);
    double dt;
    about("SI units");
    OK(slar_cfl_step(solver, 1, &dt));
    close_to("omega_p dt", frequency * dt, 1, 1e-6);
    FAILS(slar_step(solver, 1.01 * LIMIT * dt), SLAR_ERROR_ARGUMENT, "stability limit");
    OK(slar_step(solver, 0.99 * LIMIT * dt));
    at_most("phase of a plasma at rest", diagnostic(solver, 0, SLAR_DIAG_FIELD_PHASE), 0);
    slar_destroy(&solver);
}

/* The mean and the highest of the phase over some steps. */
static void watch_phase(slar_solver *solver, double dt, int steps, double *mean, double *highest) {
    *mean = *highest = 0;
    for (int step = 0; step < steps; step++) {
        OK(slar_step(solver, dt));
        const double phase = diagnostic(solver, 0, SLAR_DIAG_FIELD_PHASE);
        *mean += phase / steps;
        *highest = worse(*highest, phase);
    }
    slar_destroy(&solver);
}

/* Boltzmann electrons with a Debye length of 1. `user` points to the x axis. */
static int32_t screened(double t, int32_t n, const double *charge_density, double *e, void *user) {
    (void)t, (void)n;
    fourier_field(user, 1, charge_density, e);
    return 0;
}

static void check_phase(void) {
    double mean, highest;
    for (double dt = 0.01; dt < 2; dt *= 10) {
        const double turn = sqrt(1.03) * dt;
        about("Langmuir wave at k = 0.1, dt = %g", dt);
        watch_phase(rippled(20 * PI, 32, 64), dt, 200, &mean, &highest);
        close_to("mean phase", mean, turn, 0.1 * turn);
        /* The estimate is roughest where the field passes through zero. */
        at_most("highest phase", highest, 3 * turn);
    }
    const double k = 0.5, frequency = k / sqrt(1 + k * k), steps[] = {0.2, 10};
    const plasma_case ions = {"ions", 2 * PI / k, 0, NULL, 1, {{1, 1, 0.6, 1e-4, k, {{1, 0, 0.05}}}}};
    slar_axis x = {0, ions.length, 32, SLAR_PERIODIC};
    for (int i = 0; i < COUNT(steps); i++) {
        slar_solver *solver = started(&ions, x.n, 128);
        OK(slar_vlasov_set_field_solver(solver, screened, &x));
        about("ion sound, dt = %g", steps[i]);
        watch_phase(solver, steps[i], 3, &mean, &highest);
        close_to("mean phase", mean, frequency * steps[i], 0.2 * frequency * steps[i]);
    }
}

/* The paper's stages amplify the wave, and restoring the totals takes that energy from the particles. */
static void check_energy_restored(void) {
    double gained = 0, restored = 0;
    for (int32_t mode = SLAR_CONSERVE_MASS; mode <= SLAR_CONSERVE_ALL; mode++) {
        const plasma_case wave = {"wave", 20 * PI, 0, NULL, 1, {{-1, 1, 8, 1e-3, 0.1, {{1, 0, 1}}}}};
        slar_solver *solver = started(&wave, 32, 64);
        OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_PAPER));
        OK(slar_vlasov_set_conservation(solver, mode));
        const double first = diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY) + diagnostic(solver, 0, SLAR_DIAG_KINETIC_ENERGY);
        OK(slar_advance(solver, 100, 1));
        const double last = diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY) + diagnostic(solver, 0, SLAR_DIAG_KINETIC_ENERGY);
        restored = diagnostic(solver, 0, SLAR_DIAG_ENERGY_RESTORED);
        if (mode == SLAR_CONSERVE_MASS) {
            gained = last - first;
            EXPECT(restored == 0);
        }
        slar_destroy(&solver);
    }
    about("a growing wave");
    close_to("energy restored, over that gained without", restored / gained, -1, 0.05);
}

int main(void) {
    check_long_box();
    check_longest_step();
    check_si_units();
    check_phase();
    if (is_split_run()) check_beyond_limit();
    else check_energy_restored();
    return verdict();
}
