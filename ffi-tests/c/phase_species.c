/* Several axes and species together: the totals, a host's field solver, idle axes and SI units. */
#include "phase.h"

/* Electrons in 2D2V and ions in 2D3V, in ranges of v that hardly anything leaves. */
static const phase_case pair = {
    .x = {2, {X_AXIS(4 * PI, 11), X_AXIS(4 * PI, 10)}},
    .species = {{{2, {V_AXIS(9, 33), {-9, 10, 32, SLAR_ZERO}}}, -1, 1, oblique_density, {0.2, 0.5}, {1, 1.1}, NULL},
                {{3, {V_AXIS(4.5, 27), V_AXIS(4.5, 26), V_AXIS(1, 5)}},
                 1,
                 4,
                 uniform_density,
                 {0.1},
                 {0.55, 0.55, 0.5},
                 NULL}}};

static double sum_over_species(slar_solver *solver, int32_t which) {
    return diagnostic(solver, 0, which) + diagnostic(solver, 1, which);
}

static double energy_less_work(slar_solver *solver) {
    const double plasma =
        sum_over_species(solver, SLAR_DIAG_KINETIC_ENERGY) + diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY);
    return plasma - sum_over_species(solver, SLAR_DIAG_DRIVE_WORK);
}

/* The most energy that the particles lost through the ends of v can have taken with them. */
static double most_energy_lost(slar_solver *solver) {
    double energy = 0;
    for (int32_t index = 0; index < 2; index++) {
        const phase_species *s = &pair.species[index];
        const double corner[3] = {s->v.axis[0].hi, s->v.axis[1].hi, s->v.axis[2].hi};
        energy += diagnostic(solver, index, SLAR_DIAG_MASS_LOST) * s->mass * squared_speed(corner) / 2;
    }
    return energy;
}

/* What is put back must be a small error of the step, and no term that the budget has missed. */
static void check_totals(int32_t storage, slar_drive_fn drive, vector_formula *magnetic) {
    phase_case plasma = pair;
    plasma.drive = drive;
    plasma.magnetic = magnetic;
    slar_solver *solver = phase_started_at(&plasma, storage, 1e-3);
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    const int32_t momenta[] = {SLAR_DIAG_MOMENTUM, SLAR_DIAG_MOMENTUM_Y, SLAR_DIAG_MOMENTUM_Z};
    const double energy = energy_less_work(solver), field_energy = diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY);
    double momentum[3];
    for (int k = 0; k < 3; k++) momentum[k] = sum_over_species(solver, momenta[k]);
    OK(slar_advance(solver, 1.2, 0.2));

    about("totals %s a drive and %s B, %s", drive ? "with" : "without", magnetic ? "with" : "without",
          storage_name(storage));
    at_most("change of energy less work", energy_less_work(solver) / energy - 1,
            1e-12 + most_energy_lost(solver) / energy);
    between("energy restored, over the field's", fabs(diagnostic(solver, 0, SLAR_DIAG_ENERGY_RESTORED)) / field_energy,
            1e-12, 0.01);
    if (drive)
        at_least("work over the field's energy", fabs(sum_over_species(solver, SLAR_DIAG_DRIVE_WORK)) / field_energy,
                 0.1);
    for (int k = 0; k < 3 && !drive && !magnetic; k++)
        at_most("change of momentum", (sum_over_species(solver, momenta[k]) - momentum[k]) / momentum[0], 1e-12);
    slar_destroy(&solver);
}

/* Poisson's equation on two periodic axes, by a plain Fourier sum. `user` points to the side. */
static int32_t plane_poisson(double t, int32_t n, const double *charge_density, double *e, void *user) {
    const box_side *space = user;
    const int32_t highest[2] = {space->axis[0].n / 2, space->axis[1].n / 2};
    double *x = side_list(space);
    (void)t;
    memset(e, 0, 2 * (size_t)n * sizeof *e);
    for (int32_t p = -highest[0]; p <= highest[0]; p++)
        for (int32_t q = -highest[1]; q <= highest[1]; q++) {
            if (p == 0 && q == 0) continue;
            const double k[2] = {2 * PI * p / space->axis[0].hi, 2 * PI * q / space->axis[1].hi};
            double even = 0, odd = 0;
            for (int32_t i = 0; i < n; i++) {
                even += charge_density[i] * cos(k[0] * x[i] + k[1] * x[i + n]);
                odd += charge_density[i] * sin(k[0] * x[i] + k[1] * x[i + n]);
            }
            for (int32_t i = 0; i < n; i++) {
                const double phase = k[0] * x[i] + k[1] * x[i + n];
                const double wave = (even * sin(phase) - odd * cos(phase)) / (n * (k[0] * k[0] + k[1] * k[1]));
                for (int axis = 0; axis < 2; axis++) e[i + n * axis] += k[axis] * wave;
            }
        }
    free(x);
    return 0;
}

static void check_host_solver(int32_t storage) {
    const phase_case *plasma = &busy_phase_case;
    slar_solver *built_in = phase_started(plasma, storage), *hosted = phase_started(plasma, storage);
    OK(slar_vlasov_set_field_solver(hosted, plane_poisson, (void *)&plasma->x));
    OK(slar_advance(built_in, 0.9, 0.3));
    OK(slar_advance(hosted, 0.9, 0.3));
    about("a host's solver, %s", storage_name(storage));
    for (int32_t s = 0; s < 2; s++)
        at_most("gap to the built-in one", solver_gap(hosted, built_in, s),
                storage == SLAR_STORAGE_FULL ? 1e-13 : 1e-5);
    slar_destroy(&built_in);
    slar_destroy(&hosted);
}

static double sound_ripple(const double *x) { return 1 + 0.01 * cos(x[0] / 2); }

/* The released ion sound, where the electrons have a velocity axis on which nothing acts. */
static void check_idle_axis(int32_t storage) {
    const phase_case sound = {.x = {1, {X_AXIS(4 * PI, 25)}},
                              .species = {{{2, {V_AXIS(7, 129), V_AXIS(4, 9)}}, -1, 1, sound_ripple, .thermal = {1, 1}},
                                          {{1, {V_AXIS(0.7, 127)}}, 1, 25, sound_ripple, .thermal = {0.05}}}};
    slar_solver *solver = phase_started(&sound, storage);
    about("ion sound in 1D2V and 1D1V, %s", storage_name(storage));
    at_most("gap over the peak", gap_to_history(solver, "ion_acoustic", 30, 0.25, 1, NULL), 0.005);
    slar_destroy(&solver);
}

/* The units of an electron plasma of 1e18 per cubic metre. The charge is divided by the root of epsilon_0. */
static const double ELECTRON_MASS = 9.109e-31, CHARGE = 1.602e-19 / 2.9756e-6, DENSITY = 1e18, SPEED = 1e6;

static double si_time(void) { return sqrt(ELECTRON_MASS / DENSITY) / CHARGE; }

static void without_units(const double *x, double *scaled) {
    for (int k = 0; k < 3; k++) scaled[k] = x[k] / (SPEED * si_time());
}

static double si_density(const double *x) {
    double scaled[3];
    without_units(x, scaled);
    return DENSITY * oblique_density(scaled);
}

static void si_b(const double *x, double *b) {
    double scaled[3];
    without_units(x, scaled);
    twisted_b(scaled, b);
    for (int k = 0; k < 3; k++) b[k] *= ELECTRON_MASS / (CHARGE * si_time());
}

static void check_si_units(int32_t storage) {
    const phase_case plain = {.x = {2, {X_AXIS(4 * PI, 8), X_AXIS(4 * PI, 7)}},
                              .species = {{{3, {V_AXIS(9, 19), V_AXIS(9, 20), V_AXIS(9, 18)}},
                                           -1,
                                           1,
                                           oblique_density,
                                           {0.2, 0.5},
                                           {1.2, 1.2, 1.2},
                                           NULL}},
                              .magnetic = twisted_b};
    phase_case si = plain;
    phase_species *s = &si.species[0];
    si.magnetic = si_b;
    s->density = si_density;
    s->charge *= CHARGE;
    s->mass *= ELECTRON_MASS;
    for (int k = 0; k < 3; k++) {
        si.x.axis[k].hi *= SPEED * si_time();
        s->v.axis[k].lo *= SPEED;
        s->v.axis[k].hi *= SPEED;
        s->drift[k] *= SPEED;
        s->thermal[k] *= SPEED;
    }
    slar_solver *solvers[2] = {phase_started_at(&plain, storage, 1e-4), phase_started_at(&si, storage, 1e-4)};
    for (int k = 0; k < 2; k++) {
        const double unit = k ? si_time() : 1;
        OK(slar_vlasov_set_conservation(solvers[k], SLAR_CONSERVE_ALL));
        OK(slar_advance(solvers[k], 0.6 * unit, 0.3 * unit));
    }
    const phase_array wanted = array_of(solvers[0], 0), got = array_of(solvers[1], 0);
    for (size_t k = 0; k < got.size; k++) got.f[k] *= pow(SPEED, 3) / DENSITY;
    about("SI units, %s", storage_name(storage));
    at_most("gap in f", relative_gap(got.f, wanted.f, got.size), storage == SLAR_STORAGE_FULL ? 1e-12 : 1e-4);
    close_to("phase", diagnostic(solvers[1], 0, SLAR_DIAG_FIELD_PHASE),
             diagnostic(solvers[0], 0, SLAR_DIAG_FIELD_PHASE), 1e-3);
    FAILS(slar_step(solvers[1], 3 * si_time()), SLAR_ERROR_ARGUMENT, "stability limit");
    free(wanted.f);
    free(got.f);
    slar_destroy(&solvers[0]);
    slar_destroy(&solvers[1]);
}

int main(void) {
    EACH_STORAGE(storage) {
        check_totals(storage, NULL, NULL);
        check_totals(storage, oblique_drive, NULL);
        check_totals(storage, NULL, rippled_b_z);
        check_totals(storage, oblique_drive, rippled_b_z);
        check_host_solver(storage);
        check_idle_axis(storage);
        check_si_units(storage);
    }
    return verdict();
}
