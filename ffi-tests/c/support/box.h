/* One species on any axes, for the tests that set and read f. */
#ifndef SLAR_TESTS_BOX_H
#define SLAR_TESTS_BOX_H

#include "check.h"

typedef struct {
    int32_t axes;
    slar_axis axis[3];
} box_side;

typedef struct {
    box_side x, v;
} box;

/* f at one point. The coordinates of axes that the box lacks are 0. */
typedef double box_formula(const double *x, const double *v, const void *parameters);

typedef struct {
    const box *grid;
    box_formula *formula;
    const void *parameters;
} box_function;

/* Periodic on [0, 2 pi] in space, and |v| <= 6. A size of 0 ends the axes of a side. */
static inline box box_of(int32_t x0, int32_t x1, int32_t x2, int32_t v0, int32_t v1, int32_t v2) {
    const int32_t nx[3] = {x0, x1, x2}, nv[3] = {v0, v1, v2};
    box grid;
    memset(&grid, 0, sizeof grid);
    for (int k = 0; k < 3; k++) {
        grid.x.axis[k] = (slar_axis){.lo = 0, .hi = 2 * PI, .n = nx[k], .boundary = SLAR_PERIODIC};
        grid.v.axis[k] = (slar_axis){.lo = -6, .hi = 6, .n = nv[k], .boundary = SLAR_ZERO};
        grid.x.axes += nx[k] > 0;
        grid.v.axes += nv[k] > 0;
    }
    return grid;
}

static inline int32_t side_points(const box_side *side) {
    int32_t points = 1;
    for (int k = 0; k < side->axes; k++) points *= side->axis[k].n;
    return points;
}

static inline double axis_cell(const slar_axis *axis) { return (axis->hi - axis->lo) / axis->n; }

static inline void side_point(const box_side *side, int32_t index, double coordinates[3]) {
    coordinates[0] = coordinates[1] = coordinates[2] = 0;
    for (int k = 0; k < side->axes; k++) {
        const slar_axis *axis = &side->axis[k];
        coordinates[k] = axis->lo + (index % axis->n + 0.5) * axis_cell(axis);
        index /= axis->n;
    }
}

/* Point p of n, which are stored one component after another. */
static inline void listed_point(const box_side *side, int32_t n, const double *list, int32_t p, double coordinates[3]) {
    for (int k = 0; k < 3; k++) coordinates[k] = k < side->axes ? list[p + (size_t)n * k] : 0;
}

static inline double *doubles(size_t count) { return calloc(count + 1, sizeof(double)); }

/* All points of a side, one component after another. */
static inline double *side_list(const box_side *side) {
    const int32_t n = side_points(side);
    double *list = doubles(3 * (size_t)n), coordinates[3];
    for (int32_t p = 0; p < n; p++) {
        side_point(side, p, coordinates);
        for (int k = 0; k < side->axes; k++) list[p + (size_t)n * k] = coordinates[k];
    }
    return list;
}

static inline slar_solver *box_solver(const box *grid, int32_t storage) {
    slar_solver *solver;
    int32_t species;
    OK(slar_vlasov_create_nd(grid->x.axes, grid->x.axis, &solver));
    OK(slar_vlasov_add_species_nd(solver, grid->v.axes, grid->v.axis, -1, 1, &species));
    OK(slar_vlasov_set_storage(solver, storage));
    return solver;
}

/* The profile callback for a box_function. */
static inline int32_t box_profile(int32_t n, const double *x, const double *y, double *f, void *user) {
    const box_function *function = user;
    for (int32_t p = 0; p < n; p++) {
        double position[3], velocity[3];
        listed_point(&function->grid->x, n, x, p, position);
        listed_point(&function->grid->v, n, y, p, velocity);
        f[p] = function->formula(position, velocity, function->parameters);
    }
    return 0;
}

static inline void box_init(slar_solver *solver, const box *grid, box_formula *formula, const void *parameters) {
    box_function function = {grid, formula, parameters};
    OK(slar_init_profile(solver, 0, box_profile, &function));
}

/* The largest error of the state at the pairs of nx points x and ny points y. */
static inline double box_error(slar_solver *solver, box_function exact, int32_t nx, const double *x, int32_t ny,
                               const double *y) {
    double *f = doubles((size_t)nx * ny), error = 0, position[3], velocity[3];
    OK(slar_evaluate_grid(solver, 0, nx, x, ny, y, f));
    for (int32_t j = 0; j < ny; j++) {
        listed_point(&exact.grid->v, ny, y, j, velocity);
        for (int32_t i = 0; i < nx; i++) {
            listed_point(&exact.grid->x, nx, x, i, position);
            error = worse(error, f[i + (size_t)nx * j] - exact.formula(position, velocity, exact.parameters));
        }
    }
    free(f);
    return error;
}

static inline double squared_speed(const double *v) { return v[0] * v[0] + v[1] * v[1] + v[2] * v[2]; }

#endif
