/* The case `sheath` of reference/wall_cases.py, against the history of a particle code. */
#include "vessel.h"

enum { NX = 512, ELECTRON_NV = 512, ION_NV = 256 };
enum { POTENTIAL, ELECTRON_MASS, ION_MASS, FIELD_NORM, COLUMNS };

static double cold_ions(const double *x, const double *v) {
    (void)x;
    return maxwellian(v[0], 0, 0.1);
}

int main(int argc, char **argv) {
    choose_storage(argc, argv);
    about("sheath");
    slar_solver *solver = new_vessel(walled(48, NX));
    /* The jumps in f give it a rank above 200 at the default tolerance, and the run would take a minute. */
    if (storage == SLAR_STORAGE_LOW_RANK) OK(slar_set_tolerances(solver, 1e-4, 1e-3, SLAR_TOL_RELATIVE));
    pour(solver, speeds(6, ELECTRON_NV), -1, 1, uniform_maxwellian);
    pour(solver, speeds(0.8, ION_NV), 1, 100, cold_ions);

    FILE *file = fopen(REFERENCE_DIR "/sheath_particles.csv", "r");
    char header[300];
    if (!file || !fgets(header, sizeof header, file)) return EXIT_FAILURE;
    double t = 0, wanted[COLUMNS], gaps[COLUMNS] = {0}, peaks[COLUMNS] = {0}, phi[NX];
    while (fscanf(file, "%lf,%lf,%lf,%lf,%lf", &t, wanted, wanted + 1, wanted + 2, wanted + 3) == 1 + COLUMNS) {
        if (t > 0) OK(slar_advance(solver, t, 0.25));
        OK(slar_vlasov_get_potential(solver, NX, phi));
        const double got[COLUMNS] = {(phi[NX / 2 - 1] + phi[NX / 2]) / 2, diagnostic(solver, 0, SLAR_DIAG_MASS),
                                     diagnostic(solver, 1, SLAR_DIAG_MASS), field_norm(solver)};
        for (int k = 0; k < COLUMNS; k++) {
            gaps[k] = worse(gaps[k], got[k] - wanted[k]);
            peaks[k] = worse(peaks[k], wanted[k]);
        }
    }
    fclose(file);
    EXPECT(t == 60);
    at_most("centre potential, over its peak", gaps[POTENTIAL] / peaks[POTENTIAL], 0.02);
    at_most("field norm, over its peak", gaps[FIELD_NORM] / peaks[FIELD_NORM], 0.01);
    at_most("electron mass, over its peak", gaps[ELECTRON_MASS] / peaks[ELECTRON_MASS], 1e-3);
    at_most("ion mass, over its peak", gaps[ION_MASS] / peaks[ION_MASS], 1e-3);
    slar_destroy(&solver);
    return verdict();
}
