/* Times the steps of a plasma on any number of axes, in any storage.
 *
 *   phase CASE AXES N DT STEPS STORAGE SVD THREADS
 *
 * CASE is weak or strong (Landau damping, with ripples along the axes), oblique (waves across the axes,
 * on two), or magnetised (2D3V on N^2 x 32^3, with a Maxwellian that varies in both directions).
 * STORAGE is low, full or auto. SVD is the SVD tolerance, and the cross has a tenth of it.
 *
 * Prints the L2 norm of E at the end, the seconds per step, the mean SVD rank, the largest cross rank,
 * the peak resident megabytes, the share of steps on a full array, and the share of each phase in per cent.
 */
#include "bench.h"

#include <string.h>
#include <sys/resource.h>

static double point(const slar_axis *axis, long i) { return axis->lo + (i + 0.5) * (axis->hi - axis->lo) / axis->n; }

/* The density at a point of space. */
static double density(const char *name, int axes, const double *x) {
    if (!strcmp(name, "oblique")) {
        const double a = 0.4 * x[0], b = 0.4 * x[1];
        return 1 + 0.01 * (cos(a + b) + sin(a - 0.3) + 0.7 * cos(b + 1) + 0.5 * cos(a - b + 2));
    }
    double ripple = 0;
    for (int k = 0; k < axes; k++) ripple += cos(0.5 * x[k]);
    return 1 + (strcmp(name, "strong") ? 0.01 : 0.5 / axes) * ripple;
}

/* The density times a Maxwellian, as one term. */
static void init_rippled(slar_solver *solver, const char *name, int axes, const slar_axis *x, const slar_axis *v) {
    const long n = lround(pow(x->n, axes));
    double *u = malloc(n * sizeof *u), *w = malloc(n * sizeof *w), one = 1;
    if (!u || !w) exit(1);
    for (long p = 0; p < n; p++) {
        double position[3];
        w[p] = 1;
        for (long k = 0, rest = p; k < axes; k++, rest /= x->n) {
            position[k] = point(x, rest % x->n);
            w[p] *= exp(-0.5 * pow(point(v, rest % x->n), 2)) / sqrt(2 * M_PI);
        }
        u[p] = density(name, axes, position);
    }
    check(slar_init_factors(solver, 0, 1, u, n, &one, w, n));
    free(u), free(w);
}

/* Density, flow and temperature each vary by a few per cent, across a uniform B along z. */
static void init_magnetised(slar_solver *solver, const slar_axis *x) {
    const int n = x->n * x->n;
    double *values = calloc(10 * n, sizeof *values), *u = values + n, *thermal = values + 4 * n, *b = values + 7 * n;
    if (!values) exit(1);
    for (int p = 0; p < n; p++) {
        const double a = 0.5 * point(x, p % x->n), c = 0.5 * point(x, p / x->n);
        values[p] = 1 + 0.02 * cos(a) * cos(c + 1);
        u[p] = 0.05 * sin(c), u[p + n] = 0.05 * sin(a);
        for (int k = 0; k < 3; k++) thermal[p + k * n] = sqrt(1 + 0.05 * cos(a + c));
        b[p + 2 * n] = 0.5;
    }
    check(slar_vlasov_init_maxwellian(solver, 0, n, values, u, thermal));
    check(slar_vlasov_set_magnetic_field(solver, n, b));
    free(values);
}

int main(int argc, char **argv) {
    if (argc != 9 || atoi(argv[5]) < 1) return fputs("usage: phase CASE AXES N DT STEPS STORAGE SVD THREADS\n", stderr), 2;
    const char *name = argv[1], *storage = argv[6];
    const int axes = atoi(argv[2]), n = atoi(argv[3]), steps = atoi(argv[5]);
    const int oblique = !strcmp(name, "oblique"), magnetised = !strcmp(name, "magnetised");
    /* On one axis the case is that of dense.c. */
    const double dt = atof(argv[4]), svd = atof(argv[7]), v_max = oblique ? 7 : axes == 1 ? 2 * M_PI : 6;
    slar_axis x[3], v[3];
    for (int k = 0; k < 3; k++) {
        x[k] = (slar_axis){0, (oblique ? 5 : 4) * M_PI, n, SLAR_PERIODIC};
        v[k] = (slar_axis){-v_max, v_max, magnetised ? 32 : n, SLAR_ZERO};
    }
    slar_solver *solver;
    check(slar_vlasov_create_nd(axes, x, &solver));
    check(slar_vlasov_add_species_nd(solver, magnetised ? 3 : axes, v, -1, 1, NULL));
    check(slar_vlasov_set_storage(solver, !strcmp(storage, "low")    ? SLAR_STORAGE_LOW_RANK
                                          : !strcmp(storage, "full") ? SLAR_STORAGE_FULL
                                                                     : SLAR_STORAGE_AUTO));
    check(slar_set_tolerances(solver, svd / 10, svd, SLAR_TOL_RELATIVE));
    check(slar_set_threads(solver, atoi(argv[8])));
    if (magnetised) init_magnetised(solver, x);
    else init_rippled(solver, name, axes, x, v);

    double seconds = 0, ranks = 0, cross = 0, full = 0;
    for (int step = 0; step < steps; step++) {
        const double start = now();
        check(slar_step(solver, dt));
        seconds += now() - start;
        ranks += diagnostic(solver, SLAR_DIAG_SVD_RANK);
        cross = fmax(cross, diagnostic(solver, SLAR_DIAG_CROSS_RANK));
        full += diagnostic(solver, SLAR_DIAG_STORAGE) == SLAR_STORAGE_FULL;
    }

    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%.17e %.6e %.1f %.0f %.0f %.2f", sqrt(2 * diagnostic(solver, SLAR_DIAG_FIELD_ENERGY)), seconds / steps,
           ranks / steps, cross, usage.ru_maxrss * 1024 / 1e6, full / steps);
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
