/* A plasma echo. A ripple of wavenumber K1 at t = 0 and a kick of wavenumber K2 at t = KICK each damp away, but f
   remembers both in fine filaments, which line up again at t = KICK K2 / (K2 - K1) as a wave of wavenumber K2 - K1.
   The v grid must hold the filaments: a grid recurs at 2 pi / (k dv), here at t = 1600 for K2. */
#include "common.h"

enum { NX = 64, NV = 4096 };
static const double K1 = 0.5, K2 = 1, KICK = 50, DT = 0.125;

static int32_t rippled(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = (1 + 1e-3 * cos(K1 * x[i])) * maxwellian(v[i], 0, 1);
    return 0;
}

/* A short pulse that changes v by 0.002 cos(K2 x). */
static int32_t kick(double t, int32_t n, const double *x, double *e, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) e[i] = 2e-3 * maxwellian(t, KICK, 0.5) * cos(K2 * x[i]);
    return 0;
}

/* The amplitude of wavenumber k in the field. */
static double field_mode(slar_solver *solver, const slar_axis *x, double k) {
    double e[NX], real = 0, imaginary = 0;
    check(slar_vlasov_get_field(solver, NX, e));
    for (int32_t i = 0; i < NX; i++) {
        real += e[i] * cos(k * point(x, i));
        imaginary += e[i] * sin(k * point(x, i));
    }
    return 2 * hypot(real, imaginary) / NX;
}

int main(void) {
    const slar_axis x = {0, 2 * PI / K1, NX, SLAR_PERIODIC}, v = {-8, 8, NV, SLAR_ZERO};
    slar_solver *solver;
    check(slar_vlasov_create(&x, &solver));
    check(slar_vlasov_add_species(solver, &v, -1, 1, NULL));
    check(slar_vlasov_set_drive(solver, kick, NULL));
    check(slar_init_profile(solver, 0, rippled, NULL));

    const double theory = KICK * K2 / (K2 - K1);
    double peak = 0, peak_time = 0;
    puts("    t  echo's mode  rank");
    for (int step = 1; step * DT <= 1.2 * theory; step++) {
        check(slar_step(solver, DT));
        const double t = step * DT, amplitude = field_mode(solver, &x, K2 - K1);
        if (t > KICK && amplitude > peak) {
            peak = amplitude;
            peak_time = t;
        }
        if (step % 40 == 0) printf("%5.0f  %11.2e  %4.0f\n", t, amplitude, diagnostic(solver, 0, SLAR_DIAG_SVD_RANK));
    }
    slar_destroy(&solver);

    /* The echo lasts about 1 / (k v_thermal), and the plasma's response moves its peak within that. */
    printf("Echo of amplitude %.2e at t = %.1f (theory %.1f)\n", peak, peak_time, theory);
    return fabs(peak_time - theory) < 1 / (K2 - K1) ? EXIT_SUCCESS : EXIT_FAILURE;
}
