/* Under the split scheme the field norm of the named case follows that of the Fourier solvers in ../reference. */
#include "phase.h"

static double landau_density(const double *x) { return 1 + 0.01 * (cos(x[0] / 2) + cos(x[1] / 2)); }

static double four_waves(const double *point) {
    const double x = 0.4 * point[0], y = 0.4 * point[1];
    return 1 + 0.01 * (cos(x + y) + sin(x - 0.3) + 0.7 * cos(y + 1) + 0.5 * cos(x - y + 2));
}

static double two_stream_density(const double *x) { return 1 + 1e-3 * (cos(x[0] / 5) + cos(x[1] / 5)); }

static double two_beams(double v) { return (maxwellian(v, 2.4, 1) + maxwellian(v, -2.4, 1)) / 2; }

static double four_beams(const double *v) { return two_beams(v[0]) * two_beams(v[1]); }

static double faint_ripple(const double *x) { return 1 + 0.01 * cos(x[0] / 2); }

static double stronger_ripple(const double *x) { return 1 + 0.05 * cos(x[0] / 2); }

static void uniform_b(const double *x, double *b) {
    (void)x;
    b[2] = 0.5;
}

typedef struct {
    const char *name;
    double t_end, dt;
    phase_case plasma;
} history;

/* The cases of phase_cases.py. */
static const history histories[] = {
    {"landau_4d",
     15,
     0.25,
     {.x = {2, {X_AXIS(4 * PI, 15), X_AXIS(4 * PI, 16)}},
      .species = {{{2, {V_AXIS(7, 64), V_AXIS(7, 61)}}, -1, 1, landau_density, .thermal = {1, 1}}}}},
    {"oblique_4d",
     15,
     0.25,
     {.x = {2, {X_AXIS(5 * PI, 18), X_AXIS(5 * PI, 17)}},
      .species = {{{2, {V_AXIS(7, 59), V_AXIS(7, 56)}}, -1, 1, four_waves, .thermal = {1, 1}}}}},
    {"two_stream_4d",
     24,
     0.25,
     {.x = {2, {X_AXIS(10 * PI, 16), X_AXIS(10 * PI, 16)}},
      .species = {{{2, {V_AXIS(9, 72), V_AXIS(9, 72)}}, -1, 1, two_stream_density, .shape = four_beams}}}},
    {"bernstein",
     40,
     0.125,
     {.x = {1, {X_AXIS(4 * PI, 32)}},
      .species = {{{2, {V_AXIS(7, 64), V_AXIS(7, 64)}}, -1, 1, faint_ripple, .thermal = {1, 1}}},
      .magnetic = uniform_b}},
    {"rippled_b",
     15,
     0.125,
     {.x = {1, {X_AXIS(4 * PI, 32)}},
      .species = {{{2, {V_AXIS(8, 72), V_AXIS(8, 72)}}, -1, 1, stronger_ripple, {0, 0.5}, {1, 0.8}, NULL}},
      .magnetic = rippled_b_z}},
};

static void check_mass(slar_solver *solver, double first_mass) {
    const double mass = diagnostic(solver, 0, SLAR_DIAG_MASS) + diagnostic(solver, 0, SLAR_DIAG_MASS_LOST);
    at_most("mass not accounted for", mass / first_mass - 1, 1e-13);
}

/* An array keeps its mass with no correction. */
static slar_solver *followed(slar_solver *solver, const char *name, double t_end, double dt, double bound) {
    int32_t storage;
    OK(slar_vlasov_get_storage(solver, &storage));
    if (storage == SLAR_STORAGE_FULL) OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_NONE));
    const double first_mass = diagnostic(solver, 0, SLAR_DIAG_MASS);
    about("%s, %s", name, storage_name(storage));
    at_most("gap over the peak", gap_to_history(solver, name, t_end, dt, 1, NULL), bound);
    check_mass(solver, first_mass);
    return solver;
}

/* The two storages differ by what the steps on factors have said that they dropped. Destroys the solvers. */
static void compare(slar_solver *solvers[3]) {
    const double gap = solver_gap(solvers[0], solvers[1], 0);
    at_most("low rank less full, over the sum of the estimates", gap / diagnostic(solvers[0], 0, SLAR_DIAG_ERROR_SUM),
            5);
    for (int k = 0; k < 3; k++) slar_destroy(&solvers[k]);
}

int main(int argc, char **argv) {
    const char *name = argc == 2 ? argv[1] : "";
    const plasma_case *released = find_case(name);
    const history *h = histories;
    while (h < histories + COUNT(histories) && strcmp(h->name, name) != 0) h++;
    if (!released && h == histories + COUNT(histories)) return EXIT_FAILURE;

    slar_solver *solvers[3];
    for (int k = 0; k < COUNT(solvers); k++) {
        const int32_t storage = SLAR_STORAGE_LOW_RANK + k;
        if (released)
            solvers[k] = followed(split_started(released, 96, 320, storage), name, released->t_end, 0.25, 0.005);
        else solvers[k] = followed(phase_started(&h->plasma, storage), name, h->t_end, h->dt, 0.003);
    }
    compare(solvers);
    return verdict();
}
