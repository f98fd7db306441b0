/* Times one period of the swirling flow on the cosine bell, with default settings.
 *
 *   swirl N STEPS
 *
 * Prints the mean error on a 256 x 256 lattice, the seconds per step, the callback's share in per
 * cent, the mean cross rank, and the samples per unit of cross rank as a multiple of 2 N and of the
 * rows and columns of the window.
 */
#include "bench.h"

static const double PERIOD = 1.5;

static int32_t velocity(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *seconds) {
    double start = now(), g = M_PI * cos(M_PI * t / PERIOD);
    for (int32_t i = 0; i < n; i++) {
        a[i] = -g * (1 + cos(x[i])) * sin(y[i]);
        b[i] = g * sin(x[i]) * (1 + cos(y[i]));
    }
    *(double *)seconds += now() - start;
    return 0;
}

static double bell(double x, double y) {
    double radius = 0.3 * M_PI, r = sqrt((x - radius) * (x - radius) + y * y);
    return r < radius ? radius * pow(cos(0.5 * M_PI * r / radius), 6) : 0;
}

static int32_t profile(int32_t n, const double *x, const double *y, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = bell(x[i], y[i]);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 3 || atoi(argv[2]) < 1) return fputs("usage: swirl N STEPS\n", stderr), 2;
    int n = atoi(argv[1]), steps = atoi(argv[2]);
    double seconds = 0, in_callback = 0, ranks = 0, samples = 0, least = 0, error = 0;
    slar_axis axis = {-M_PI, M_PI, n, SLAR_ZERO};
    slar_solver *solver;
    check(slar_advection_create(&axis, &axis, velocity, &in_callback, &solver));
    check(slar_init_profile(solver, 0, profile, NULL));

    for (int step = 0; step < steps; step++) {
        double start = now();
        check(slar_step(solver, PERIOD / steps));
        seconds += now() - start;
        int32_t first_row, rows, first_column, columns;
        check(slar_get_window(solver, 0, &first_row, &rows, &first_column, &columns));
        double rank = diagnostic(solver, SLAR_DIAG_CROSS_RANK);
        ranks += rank;
        least += rank * (rows + columns);
        samples += diagnostic(solver, SLAR_DIAG_SAMPLES);
    }

    enum { LATTICE = 256 };
    for (int i = 0; i < LATTICE; i++)
        for (int j = 0; j < LATTICE; j++) {
            double x = M_PI * ((2.0 * i + 1) / LATTICE - 1), y = M_PI * ((2.0 * j + 1) / LATTICE - 1), f;
            check(slar_evaluate(solver, 0, 1, &x, &y, &f));
            error += fabs(f - bell(x, y)) / (LATTICE * LATTICE);
        }
    printf("%.1e %.6e %.0f %.1f %.2f %.2f\n", error, seconds / steps, 100 * in_callback / seconds, ranks / steps,
           samples / (ranks * 2 * n), samples / least);
    slar_destroy(&solver);
    return 0;
}
