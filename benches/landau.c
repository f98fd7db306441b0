/* Times the steps of Landau damping with default settings; the case is that of dense.c.
 *
 *   landau N ALPHA DT STEPS THREADS
 *
 * Prints the L2 norm of E at the end, the seconds per step, the mean and the last SVD rank, the
 * largest cross rank, the peak resident megabytes, and the share of each phase in per cent.
 */
#include "bench.h"

#include <sys/resource.h>

static int32_t profile(int32_t n, const double *x, const double *v, double *f, void *alpha) {
    for (int32_t i = 0; i < n; i++)
        f[i] = (1 + *(double *)alpha * cos(0.5 * x[i])) * exp(-0.5 * v[i] * v[i]) / sqrt(2 * M_PI);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 6 || atoi(argv[4]) < 1) return fputs("usage: landau N ALPHA DT STEPS THREADS\n", stderr), 2;
    int n = atoi(argv[1]), steps = atoi(argv[4]);
    double alpha = atof(argv[2]), dt = atof(argv[3]), seconds = 0, ranks = 0, cross = 0;
    slar_axis x = {0, 4 * M_PI, n, SLAR_PERIODIC}, v = {-2 * M_PI, 2 * M_PI, n, SLAR_ZERO};
    slar_solver *solver;
    check(slar_vlasov_create(&x, &solver));
    check(slar_vlasov_add_species(solver, &v, 1, 1, NULL));
    check(slar_set_threads(solver, atoi(argv[5])));
    check(slar_init_profile(solver, 0, profile, &alpha));

    for (int step = 0; step < steps; step++) {
        double start = now();
        check(slar_step(solver, dt));
        seconds += now() - start;
        ranks += diagnostic(solver, SLAR_DIAG_SVD_RANK);
        cross = fmax(cross, diagnostic(solver, SLAR_DIAG_CROSS_RANK));
    }

    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%.17e %.6e %.1f %.0f %.0f %.0f", sqrt(2 * diagnostic(solver, SLAR_DIAG_FIELD_ENERGY)), seconds / steps,
           ranks / steps, diagnostic(solver, SLAR_DIAG_SVD_RANK), cross, usage.ru_maxrss * 1024 / 1e6);
    const int32_t phases[] = {SLAR_PHASE_PREPARE,  SLAR_PHASE_STAGES, SLAR_PHASE_CROSS,
                              SLAR_PHASE_TRUNCATE, SLAR_PHASE_FIELD,  SLAR_PHASE_CORRECTION};
    for (size_t k = 0; k < sizeof phases / sizeof *phases; k++) {
        double spent;
        check(slar_get_timing(solver, phases[k], &spent));
        printf(" %.0f", 100 * spent / seconds);
    }
    puts("");
    slar_destroy(&solver);
    return 0;
}
