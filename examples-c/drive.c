/* Electrons under a travelling external field. The energy that they gain is the work that the drive reports. */
#include "common.h"

typedef struct {
    double amplitude, k, omega, duration;
} pulse;

static int32_t drive(double t, int32_t n, const double *x, double *e, void *user) {
    const pulse *p = user;
    const double envelope = t < p->duration ? pow(sin(PI * t / p->duration), 2) : 0;
    for (int32_t i = 0; i < n; i++) e[i] = p->amplitude * envelope * sin(p->k * x[i] - p->omega * t);
    return 0;
}

static int32_t at_rest(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)x, (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = maxwellian(v[i], 0, 1);
    return 0;
}

static double energy(slar_solver *solver) {
    return diagnostic(solver, 0, SLAR_DIAG_KINETIC_ENERGY) + diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY);
}

int main(void) {
    /* In resonance with the Langmuir wave of this wavelength. */
    pulse p = {.amplitude = 0.02, .k = 0.5, .omega = 1.4157, .duration = 15};
    const slar_axis x = {0, 2 * PI / p.k, 64, SLAR_PERIODIC}, v = {-8, 8, 256, SLAR_ZERO};
    slar_solver *solver;
    check(slar_vlasov_create(&x, &solver));
    check(slar_vlasov_add_species(solver, &v, -1, 1, NULL));
    check(slar_vlasov_set_drive(solver, drive, &p));
    check(slar_init_profile(solver, 0, at_rest, NULL));

    const double start = energy(solver);
    puts("   t        |E|  energy gained  work of the drive");
    for (int t = 2; t <= 20; t += 2) {
        check(slar_advance(solver, t, 0.1));
        printf("%4d  %9.3e  %13.4e  %17.4e\n", t, field_norm(solver), energy(solver) - start,
               diagnostic(solver, 0, SLAR_DIAG_DRIVE_WORK));
    }
    slar_destroy(&solver);
    return EXIT_SUCCESS;
}
