/* A function on the whole grid, in C order. */
#ifndef SLAR_TESTS_TABLE_H
#define SLAR_TESTS_TABLE_H

#include "check.h"

typedef struct {
    slar_axis x, y;
    double *f;
} table;

#define AT(t, i, j) (t).f[(size_t)(i) * (size_t)(t).y.n + (size_t)(j)]
#define EACH_POINT(t, i, j) \
    for (int32_t i = 0; i < (t).x.n; i++) \
        for (int32_t j = 0; j < (t).y.n; j++)

static inline double *zeros(size_t n) {
    double *values = calloc(n + 1, sizeof *values);
    if (!values) abort();
    return values;
}

static inline size_t cells(table t) { return (size_t)t.x.n * (size_t)t.y.n; }

static inline table new_table(slar_axis x, slar_axis y) { return (table){x, y, zeros((size_t)x.n * (size_t)y.n)}; }

static inline table tabulate(slar_axis x, slar_axis y, slar_profile_fn profile, void *user) {
    table t = new_table(x, y);
    EACH_POINT(t, i, j) {
        const double px = point(&x, i), py = point(&y, j);
        profile(1, &px, &py, &AT(t, i, j), user);
    }
    return t;
}

static inline table state_of(slar_solver *solver, int32_t species) {
    slar_axis x, y;
    OK(slar_get_axes(solver, species, &x, &y));
    table t = new_table(x, y);
    OK(slar_get_dense(solver, species, t.f, y.n, 1));
    return t;
}

static inline double peak_of(const double *values, size_t n) {
    double peak = 0;
    for (size_t k = 0; k < n; k++) peak = worse(peak, values[k]);
    return peak;
}

/* |a - b| / |b| in the Euclidean norm, scaled so that no square overflows. */
static inline double relative_gap(const double *a, const double *b, size_t n) {
    const double scale = 1 / peak_of(b, n);
    double gap = 0, norm = 0;
    for (size_t k = 0; k < n; k++) {
        gap += pow((a[k] - b[k]) * scale, 2);
        norm += pow(b[k] * scale, 2);
    }
    return sqrt(gap / norm);
}

static inline double state_gap(slar_solver *solver, int32_t species, table wanted) {
    table got = state_of(solver, species);
    const double gap = relative_gap(got.f, wanted.f, cells(got));
    free(got.f);
    return gap;
}

static inline double gap_to_profile(slar_solver *solver, slar_profile_fn profile, void *user) {
    slar_axis x, y;
    OK(slar_get_axes(solver, 0, &x, &y));
    table wanted = tabulate(x, y, profile, user);
    const double gap = state_gap(solver, 0, wanted);
    free(wanted.f);
    return gap;
}

/* The integral of y^power f over one row, and over the grid. */
static inline double row_moment(table t, int32_t i, int power) {
    long double sum = 0;
    for (int32_t j = 0; j < t.y.n; j++) sum += AT(t, i, j) * (power ? pow(point(&t.y, j), power) : 1);
    return (double)sum * spacing(&t.y);
}

static inline double moment(table t, int power) {
    long double sum = 0;
    for (int32_t i = 0; i < t.x.n; i++) sum += row_moment(t, i, power);
    return (double)sum * spacing(&t.x);
}

static inline double state_moment(slar_solver *solver, int32_t species, int power) {
    table t = state_of(solver, species);
    const double value = moment(t, power);
    free(t.f);
    return value;
}

#endif
