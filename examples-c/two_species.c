/* An ion-acoustic wave: electrons and cold, heavy ions, each on a v grid that fits its thermal speed. */
#include "common.h"

enum { NX = 64, NV = 256 };
static const double k = 0.5, ripple = 0.01, ion_mass = 25;

/* `user` points to the thermal speed. */
static int32_t rippled(int32_t n, const double *x, const double *v, double *f, void *user) {
    for (int32_t i = 0; i < n; i++) f[i] = (1 + ripple * cos(k * x[i])) * maxwellian(v[i], 0, *(double *)user);
    return 0;
}

static int32_t add_species(slar_solver *solver, double charge, double mass, double thermal, double v_max) {
    const slar_axis v = {-v_max, v_max, NV, SLAR_ZERO};
    int32_t species;
    check(slar_vlasov_add_species(solver, &v, charge, mass, &species));
    check(slar_init_profile(solver, species, rippled, &thermal));
    return species;
}

/* The amplitude of cos kx in the density. */
static double wave(slar_solver *solver, int32_t species, const slar_axis *x) {
    double density[NX], sum = 0;
    check(slar_vlasov_get_moments(solver, species, NX, density, NULL, NULL));
    for (int32_t i = 0; i < NX; i++) sum += density[i] * cos(k * point(x, i));
    return 2 * sum / NX;
}

int main(void) {
    const slar_axis x = {0, 2 * PI / k, NX, SLAR_PERIODIC};
    slar_solver *solver;
    check(slar_vlasov_create(&x, &solver));
    const int32_t electrons = add_species(solver, -1, 1, 1, 7);
    const int32_t ions = add_species(solver, 1, ion_mass, 0.05, 0.7);

    puts("   t  electron wave  rank     ion wave  rank");
    for (int t = 0; t <= 60; t += 4) {
        if (t > 0) check(slar_advance(solver, t, 0.2));
        printf("%4d  %13.3e  %4.0f  %11.3e  %4.0f\n", t, wave(solver, electrons, &x),
               diagnostic(solver, electrons, SLAR_DIAG_SVD_RANK), wave(solver, ions, &x),
               diagnostic(solver, ions, SLAR_DIAG_SVD_RANK));
    }
    slar_destroy(&solver);
    return EXIT_SUCCESS;
}
