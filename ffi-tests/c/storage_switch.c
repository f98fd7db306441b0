/* SLAR_STORAGE_AUTO goes to an array and back, and leaves no trace of it in the results. */
#include "phase.h"

enum { NX = 512, NV = 2048, MOST_STEPS = 200 };
static const double DT = 0.25;

/* Integrates the charge density less its mean along x, and takes out the mean field. */
static void integrate_field(const double *charge_density, double *e) {
    double mean = 0, sum = 0, mean_field = 0;
    for (int i = 0; i < NX; i++) mean += charge_density[i] / NX;
    for (int i = 0; i < NX; i++) {
        const double rise = (charge_density[i] - mean) * 4 * PI / NX;
        e[i] = sum + rise / 2;
        sum += rise;
        mean_field += e[i] / NX;
    }
    for (int i = 0; i < NX; i++) e[i] -= mean_field;
}

/* The calls must come at the thirds of each step. `user` points to their count. */
static int32_t counted_field(double t, int32_t n, const double *charge_density, double *e, void *user) {
    int *calls = user;
    EXPECT(n == NX && fabs(t - *calls * DT / 3) < 1e-12);
    ++*calls;
    integrate_field(charge_density, e);
    return 0;
}

/* Strong Landau damping under a drive, with no state yet. */
static slar_solver *new_solver(int32_t storage, int *calls) {
    slar_solver *solver = create_case(find_case("strong_landau"), NX, NV);
    OK(slar_vlasov_set_storage(solver, storage));
    OK(slar_set_tolerances(solver, 1e-5, 1e-4, SLAR_TOL_RELATIVE));
    OK(slar_vlasov_set_drive(solver, travelling_drive, NULL));
    OK(slar_vlasov_set_field_solver(solver, counted_field, calls));
    return solver;
}

/* From the checkpoint before a step, two threads come to the same bits as the run. */
static void check_restart(snapshot saved, int step, slar_solver *run) {
    int calls = 3 * step;
    slar_solver *solver = new_solver(SLAR_STORAGE_LOW_RANK, &calls);
    OK(slar_set_threads(solver, 2));
    OK(slar_restore_buffer(solver, saved.bytes, saved.size));
    OK(slar_step(solver, DT));
    EXPECT(fingerprint(solver) == fingerprint(run));
    slar_destroy(&solver);
}

/* What the run has, less what one on an array has: the field at each point, and then the drive's work on a particle. */
enum { WORK = NX, DEPARTURES };

static void find_departures(slar_solver *run, slar_solver *array, double departures[DEPARTURES]) {
    double density[NX], other[NX];
    OK(slar_vlasov_get_moments(run, 0, NX, density, NULL, NULL));
    OK(slar_vlasov_get_moments(array, 0, NX, other, NULL, NULL));
    for (int i = 0; i < NX; i++) density[i] -= other[i];
    integrate_field(density, departures);
    const double work = diagnostic(run, 0, SLAR_DIAG_DRIVE_WORK) - diagnostic(array, 0, SLAR_DIAG_DRIVE_WORK);
    departures[WORK] = work / diagnostic(array, 0, SLAR_DIAG_MASS);
}

int main(void) {
    int calls = 0, array_calls = 0, switches = 0, steps_since_switch = 0, step = 0;
    slar_solver *run = new_solver(SLAR_STORAGE_AUTO, &calls), *array = new_solver(SLAR_STORAGE_FULL, &array_calls);
    init_case(run, find_case("strong_landau"));
    init_case(array, find_case("strong_landau"));
    const double mass = diagnostic(run, 0, SLAR_DIAG_MASS), frequency = 10;
    /* The largest change of a departure in a step without a switch, and in one with. */
    double jumps[2] = {0, 0}, departures[DEPARTURES] = {0}, largest_departure = 0, books = 0;
    about("switching");
    EXPECT(diagnostic(run, 0, SLAR_DIAG_STORAGE) == SLAR_STORAGE_LOW_RANK);

    /* Filaments raise the rank until the run takes an array. Then collisions wipe them out. */
    for (; step < MOST_STEPS && !(switches == 2 && steps_since_switch == 10); step++) {
        if (switches == 1 && steps_since_switch == 2) {
            OK(slar_vlasov_set_collisions(run, 0, SLAR_COLLIDE_BGK, 1, &frequency));
            OK(slar_vlasov_set_collisions(array, 0, SLAR_COLLIDE_BGK, 1, &frequency));
        }
        const double storage = diagnostic(run, 0, SLAR_DIAG_STORAGE), lost = diagnostic(run, 0, SLAR_DIAG_MASS_LOST);
        const snapshot saved = snapshot_of(run);
        OK(slar_step(run, DT));
        OK(slar_step(array, DT));
        const int has_switched = diagnostic(run, 0, SLAR_DIAG_STORAGE) != storage;
        switches += has_switched;
        steps_since_switch = has_switched ? 0 : steps_since_switch + 1;
        if (switches > 0 && steps_since_switch < 2) check_restart(saved, step, run);
        free(saved.bytes);

        double now[DEPARTURES];
        find_departures(run, array, now);
        for (int k = 0; k < DEPARTURES; k++) jumps[has_switched] = worse(jumps[has_switched], now[k] - departures[k]);
        memcpy(departures, now, sizeof now);
        largest_departure = worse(largest_departure, peak_of(now, DEPARTURES));
        EXPECT(diagnostic(run, 0, SLAR_DIAG_MASS_LOST) >= lost);
        books = worse(books, (diagnostic(run, 0, SLAR_DIAG_MASS) + diagnostic(run, 0, SLAR_DIAG_MASS_LOST)) / mass - 1);
    }
    EXPECT(switches == 2 && calls == 3 * step);
    /* The field starts with an amplitude of 1. */
    at_most("departure of field and work from the array's", largest_departure, 1e-3);
    at_most("its change at a switch, over the largest at other steps", jumps[1] / jumps[0], 1.5);
    at_most("mass not accounted for", books, 1e-13);
    slar_destroy(&run);
    slar_destroy(&array);
    return verdict();
}
