/* Electron Bernstein waves, in 1D2V. Across a magnetic field a density ripple is not Landau damped: it rings at one
   frequency between each two harmonics of the cyclotron frequency. The plasma frequency and thermal speed are 1. */
#include "table.h"

enum { NX = 16, NV = 48, STEPS = 640, BRANCHES = 3 };
static const double K = 0.5, CYCLOTRON = 0.5, RIPPLE = 1e-3, DT = 0.125;
/* The roots of 1 = sum over n of 2 n^2 exp(-b) I_n(b) / (b (omega^2 - n^2 CYCLOTRON^2)), with b = (K / CYCLOTRON)^2. */
static const double THEORY[BRANCHES] = {0.68878, 1.21047, 1.58304};

/* The strength of a frequency in a signal, under a Hann window. */
static double spectrum(const double *signal, double omega) {
    double real = 0, imaginary = 0;
    for (int step = 0; step < STEPS; step++) {
        const double windowed = signal[step] * pow(sin(PI * step / STEPS), 2);
        real += windowed * cos(omega * step * DT);
        imaginary += windowed * sin(omega * step * DT);
    }
    return hypot(real, imaginary);
}

static double strongest_frequency(const double *signal, double from, double to) {
    const double resolution = 2e-4;
    double best = from, best_strength = 0;
    for (double omega = from; omega < to; omega += resolution) {
        const double strength = spectrum(signal, omega);
        if (strength > best_strength) {
            best = omega;
            best_strength = strength;
        }
    }
    return best;
}

int main(void) {
    const slar_axis x = {0, 2 * PI / K, NX, SLAR_PERIODIC}, v = {-6.5, 6.5, NV, SLAR_ZERO};
    double start[NX], thermal_speed[2][NX], b[3][NX] = {{0}};
    for (int32_t i = 0; i < NX; i++) {
        start[i] = 1 + RIPPLE * cos(K * point(&x, i));
        thermal_speed[0][i] = thermal_speed[1][i] = 1;
        b[2][i] = CYCLOTRON;
    }
    slar_solver *solver;
    check(slar_vlasov_create_nd(1, &x, &solver));
    check(slar_vlasov_add_species_nd(solver, 2, (slar_axis[]){v, v}, -1, 1, NULL));
    check(slar_vlasov_set_magnetic_field(solver, NX, (const double *)b));
    check(slar_vlasov_init_maxwellian(solver, 0, NX, start, NULL, (const double *)thermal_speed));

    static double density[STEPS * NX], e[STEPS * NX], wave[STEPS];
    for (int step = 0; step < STEPS; step++) {
        if (step > 0) check(slar_step(solver, DT));
        check(slar_vlasov_get_moments(solver, 0, NX, &density[step * NX], NULL, NULL));
        check(slar_vlasov_get_field(solver, NX, &e[step * NX]));
        for (int32_t i = 0; i < NX; i++) wave[step] += density[step * NX + i] * cos(K * point(&x, i));
    }
    const slar_axis t = time_axis(STEPS, DT);
    write_table("bernstein_fields.csv", "Bernstein waves", "x,t,density,e_x", &x, &t, 2, (const double *[]){density, e});
    write_slice(solver, 1, "bernstein_f.csv", "f at vx = 0, at the end");
    slar_destroy(&solver);

    int right = 1;
    for (int n = 1; n <= BRANCHES; n++) {
        const double frequency = strongest_frequency(wave, n * CYCLOTRON, (n + 1) * CYCLOTRON);
        right &= agrees("Frequency", frequency, THEORY[n - 1], 0.005);
    }
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
