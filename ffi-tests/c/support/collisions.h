/* What the tests of collisions share. */
#ifndef SLAR_TESTS_COLLISIONS_H
#define SLAR_TESTS_COLLISIONS_H

#include "box.h"

typedef struct {
    int32_t model, storage;
    const char *name;
} variant;

static const variant variants[] = {
    {SLAR_COLLIDE_BGK, SLAR_STORAGE_FULL, "BGK on an array"},
    {SLAR_COLLIDE_BGK, SLAR_STORAGE_LOW_RANK, "BGK on factors"},
    {SLAR_COLLIDE_DOUGHERTY, SLAR_STORAGE_FULL, "Dougherty on an array"},
    {SLAR_COLLIDE_DOUGHERTY, SLAR_STORAGE_LOW_RANK, "Dougherty on factors"},
};

#define EACH_VARIANT(c) for (const variant *c = variants; c < variants + COUNT(variants); c++)

/* One species of unit mass with one frequency, and no state yet. */
static inline slar_solver *colliding(const box *grid, const variant *c, double charge, double frequency) {
    slar_solver *solver;
    OK(slar_vlasov_create_nd(grid->x.axes, grid->x.axis, &solver));
    OK(slar_vlasov_add_species_nd(solver, grid->v.axes, grid->v.axis, charge, 1, NULL));
    OK(slar_vlasov_set_storage(solver, c->storage));
    OK(slar_vlasov_set_collisions(solver, 0, c->model, 1, &frequency));
    return solver;
}

static inline slar_axis velocity_axis(double lo, double hi, int32_t n) { return (slar_axis){lo, hi, n, SLAR_ZERO}; }

static inline size_t box_entries(const box *grid) { return (size_t)side_points(&grid->x) * side_points(&grid->v); }

/* f with space as the fast index. */
static inline double *dense_state(slar_solver *solver, const box *grid) {
    double *f = doubles(box_entries(grid));
    OK(slar_get_dense(solver, 0, f, 1, side_points(&grid->x)));
    return f;
}

/* The largest change of density, momentum or energy at any point. It is taken over the sum of the sizes of what
   adds up to that moment: at the same point if `is_local`, or else where that sum is largest. */
static inline double moment_change(const box *grid, const double *before, const double *after, int is_local) {
    const int32_t nx = side_points(&grid->x), nv = side_points(&grid->v), axes = grid->v.axes;
    double worst = 0, v[3];
    for (int moment = 0; moment < axes + 2; moment++) {
        long double *change = calloc(2 * (size_t)nx, sizeof *change), *size = change + nx, largest = 0;
        for (int32_t j = 0; j < nv; j++) {
            side_point(&grid->v, j, v);
            const long double weight = moment < axes ? v[moment] : moment == axes ? 1 : squared_speed(v);
            for (int32_t i = 0; i < nx; i++) {
                const size_t at = i + (size_t)nx * j;
                change[i] += weight * ((long double)after[at] - before[at]);
                size[i] += fabsl(weight * before[at]);
            }
        }
        for (int32_t i = 0; i < nx; i++) largest = fmaxl(largest, size[i]);
        for (int32_t i = 0; i < nx; i++)
            if (change[i] != 0) worst = worse(worst, (double)(change[i] / (is_local ? size[i] : largest)));
        free(change);
    }
    return worst;
}

static inline double largest_of(const double *values, size_t n) {
    double largest = 0;
    for (size_t k = 0; k < n; k++) largest = worse(largest, values[k]);
    return largest;
}

/* The largest difference, over the peak of `wanted`. */
static inline double peak_gap(const double *got, const double *wanted, size_t n) {
    double gap = 0;
    for (size_t k = 0; k < n; k++) gap = worse(gap, got[k] - wanted[k]);
    return gap / largest_of(wanted, n);
}

#endif
