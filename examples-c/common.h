/* What every example needs: a status check, grid points and a Maxwellian. */
#ifndef SLAR_EXAMPLES_COMMON_H
#define SLAR_EXAMPLES_COMMON_H

#include <math.h>
#include <slar.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

/* The library never stops its host; these programs choose to stop on a failure. */
static inline void check(slar_status status) {
    if (status == SLAR_OK) return;
    fprintf(stderr, "slar: %s\n", slar_last_error());
    exit(EXIT_FAILURE);
}

/* An array of zeros. */
static inline double *allocate(size_t count) {
    double *array = calloc(count, sizeof *array);
    if (array) return array;
    fprintf(stderr, "error: no memory for %zu numbers\n", count);
    exit(EXIT_FAILURE);
}

/* Prints a result beside its theory, and says whether they agree to a fraction of the theory's value. */
static inline int agrees(const char *name, double measured, double theory, double fraction) {
    const int close = fabs(measured - theory) <= fraction * fabs(theory);
    printf("%s %.4f (theory %.4f)%s\n", name, measured, theory, close ? "" : ": too far apart");
    return close;
}

static inline double diagnostic(slar_solver *solver, int32_t species, int32_t which) {
    double value;
    check(slar_get_diagnostic(solver, species, which, &value));
    return value;
}

/* The square root of the integral of E^2. */
static inline double field_norm(slar_solver *solver) { return sqrt(2 * diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY)); }

static inline double spacing(const slar_axis *axis) { return (axis->hi - axis->lo) / axis->n; }

static inline double point(const slar_axis *axis, int32_t i) { return axis->lo + (i + 0.5) * spacing(axis); }

static inline double maxwellian(double v, double drift, double thermal) {
    const double w = (v - drift) / thermal;
    return exp(-w * w / 2) / (sqrt(2 * PI) * thermal);
}

#endif
