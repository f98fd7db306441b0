/* Every release must read version1.slar, which `c_checkpoint_v1 FILE` wrote in the first. Never write it again.
   Its plasma is so thin that only the drive acts on it, so the exact solution says what the file must hold. */
#include "bits.h"
#include "plasma.h"
#include "settings.h"

enum { NX = 16, NV = 64, STEPS = 6 };
#define DENSITY 1e-9
#define SAVED_AT 0.9

static int32_t rising_drive(double t, int32_t n, const double *x, double *e, void *user) {
    (void)user;
    return uniform_drive(t, n, x, e, &t);
}

static const plasma_case thin = {
    "",           4 * PI, 0,
    rising_drive, 2,      {{-1, 1, 8, 0.2, 0.5, {{DENSITY, 0.3, 1}}}, {2, 4, 4, -0.1, 0.5, {{DENSITY, 0, 0.5}}}}};

static const settings saved_settings = {2e-17, 3e-16, 1.5, -1234567890123,    SLAR_TOL_ABSOLUTE,
                                        77,    7,     2,   SLAR_CONSERVE_ALL, SLAR_PRECONDITIONER_NONE,
                                        321,   0};

static void write_file(const char *path) {
    slar_solver *solver = create_case(&thin, NX, NV);
    apply_settings(solver, &saved_settings);
    init_case(solver, &thin);
    take_steps(solver, STEPS);
    OK(slar_save(solver, path));
    slar_destroy(&solver);
}

static void check_species(slar_solver *solver, int32_t s, double t) {
    population p = thin.populations[s];
    const double push = p.charge / p.mass * t * t / 2, drift = p.beams[0].drift, number = DENSITY * thin.length;
    table exact = state_of(solver, s);
    EACH_POINT(exact, i, j) {
        const double v = point(&exact.y, j) - push, x = point(&exact.x, i) - (v + push / 3) * t;
        population_profile(1, &x, &v, &AT(exact, i, j), &p);
    }
    about("species %d at t = %g", s, t);
    at_most("error of f", state_gap(solver, s, exact), 2e-4);
    at_most("error of the mass", (state_moment(solver, s, 0) + diagnostic(solver, s, SLAR_DIAG_MASS_LOST)) / number - 1,
            1e-12);
    /* Third order in time leaves dt^4 / 72 a step, 7e-5 in all. */
    const double work = diagnostic(solver, s, SLAR_DIAG_DRIVE_WORK) / number;
    at_most("error of the work on a particle", work - p.mass * push * (drift + push / 2), 1e-4);
    free(exact.f);

    int32_t count;
    OK(slar_get_pivots(solver, s, 0, &count, NULL, NULL));
    EXPECT(count >= 3 && diagnostic(solver, s, SLAR_DIAG_SVD_RANK) == 3);
    EXPECT(diagnostic(solver, s, SLAR_DIAG_SAMPLES) > 0 && diagnostic(solver, s, SLAR_DIAG_TRACE_STEPS) == 2);
}

/* As long as the library writes version 1, saving again must give the same bytes: nothing was dropped. */
static void check_round_trip(slar_solver *solver) {
    static unsigned char bytes[1 << 16];
    FILE *file = fopen(CHECKPOINT_V1, "rb");
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    snapshot again = snapshot_of(solver);
    EXPECT(memcmp(bytes, "SLARCKPT\1\0\0\0\0\0\0\0", 16) == 0);
    EXPECT(again.bytes[8] > 1 || ((size_t)again.size == size && memcmp(again.bytes, bytes, size) == 0));
    free(again.bytes);
    fclose(file);
}

int main(int argc, char **argv) {
    if (argc == 2) write_file(argv[1]);
    slar_solver *solver = create_case(&thin, NX, NV);
    OK(slar_restore(solver, CHECKPOINT_V1));
    EXPECT(has_settings(solver, &saved_settings));
    EXPECT(fabs(time_of(solver) - SAVED_AT) < 1e-15 && diagnostic(solver, 0, SLAR_DIAG_STEPS) == STEPS);
    check_round_trip(solver);
    for (int32_t s = 0; s < 2; s++) check_species(solver, s, SAVED_AT);
    OK(slar_advance(solver, 1.3, 0.1));
    for (int32_t s = 0; s < 2; s++) check_species(solver, s, 1.3);
    slar_destroy(&solver);
    return verdict();
}
