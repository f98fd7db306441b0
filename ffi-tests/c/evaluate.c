/* slar_evaluate and slar_evaluate_grid, on every kind of axis and in either storage. */
#include "box.h"

enum { POINTS = 600, SOME = 40 };

/* Of degree two in space and velocity together, or cubic along each axis: every interpolation that is used is exact. */
static double polynomial(const double *x, const double *v, const void *degree) {
    const double position = 1 + 0.3 * x[0] - 0.2 * x[1] + 0.1 * x[2], speed = 2 + 0.2 * v[0] + 0.1 * v[1] - 0.3 * v[2];
    if (*(const int32_t *)degree == 2) return position * position + position * speed - 0.5 * speed * speed;
    return 0.01 * pow(position * speed, 3) + position;
}

static double wave(const double *x, const double *v, const void *unused) {
    (void)unused;
    return (1 + 0.5 * sin(x[0] + x[1] - x[2] + 0.5 * v[0])) * exp(-0.5 * squared_speed(v));
}

/* Points between the shares `from` and `to` of each axis. */
static double *random_points(const box_side *side, int32_t n, double from, double to) {
    double *list = doubles(3 * (size_t)n);
    for (int32_t k = 0; k < n * side->axes; k++) {
        const slar_axis *axis = &side->axis[k / n];
        list[k] = axis->lo + (from + (to - from) * rand() / RAND_MAX) * (axis->hi - axis->lo);
    }
    return list;
}

/* The largest error of slar_evaluate, as one batch and point by point. Beyond a wall or a zero boundary f is 0. */
static double scattered_error(slar_solver *solver, box_function exact, const double *x, const double *y) {
    const box *grid = exact.grid;
    double f[POINTS], error = 0, position[3], velocity[3], single;
    OK(slar_evaluate(solver, 0, POINTS, x, y, f));
    for (int32_t p = 0; p < POINTS; p++) {
        listed_point(&grid->x, POINTS, x, p, position);
        listed_point(&grid->v, POINTS, y, p, velocity);
        int is_outside = 0;
        for (int k = 0; k < 3; k++) {
            is_outside |= grid->x.axis[k].boundary == SLAR_WALL && (position[k] < 0 || position[k] > 2 * PI);
            is_outside |= fabs(velocity[k]) > 6;
        }
        OK(slar_evaluate(solver, 0, 1, position, velocity, &single));
        if (is_outside) EXPECT(f[p] == 0 && single == 0);
        const double value = is_outside ? 0 : exact.formula(position, velocity, exact.parameters);
        error = worse(worse(error, f[p] - value), single - value);
    }
    return error;
}

/* Right up to a wall, since the stencil stays inside. The velocities keep clear of their zero boundaries. */
static void check_walls(box grid, int32_t storage, int32_t degree) {
    for (int k = 0; k < grid.x.axes; k++) grid.x.axis[k].boundary = SLAR_WALL;
    about("walls, %dD%dV, storage %d, degree %d", grid.x.axes, grid.v.axes, storage, degree);
    const box_function exact = {&grid, polynomial, &degree};
    slar_solver *solver = box_solver(&grid, storage);
    OK(slar_set_tolerances(solver, 1e-13, 1e-13, SLAR_TOL_RELATIVE));
    OK(slar_set_interpolation(solver, degree));
    box_init(solver, &grid, polynomial, &degree);
    double *x = random_points(&grid.x, POINTS, -0.05, 1.05), *y = random_points(&grid.v, POINTS, 0.4, 0.6);
    double *inside = random_points(&grid.x, SOME, 0, 1);
    x[0] = inside[0] = 0;
    x[1] = inside[1] = 2 * PI;
    at_most("error at points", scattered_error(solver, exact, x, y), 1e-11);
    at_most("error on a grid", box_error(solver, exact, SOME, inside, POINTS, y), 1e-11);
    slar_destroy(&solver);
    free(x);
    free(y);
    free(inside);
}

/* Quintic interpolation of a wave is off by (k dx)^6 / 200 along each axis, and of the Gaussian by 15 dv^6 / 200. */
static void check_wrapping(box grid, int32_t storage) {
    about("periodic, %dD%dV, storage %d", grid.x.axes, grid.v.axes, storage);
    const double dx = axis_cell(&grid.x.axis[0]), dv = axis_cell(&grid.v.axis[0]);
    const double bound = (grid.x.axes * pow(dx, 6) + 30 * grid.v.axes * pow(dv, 6)) / 200 + 1e-7;
    const box_function exact = {&grid, wave, NULL};
    slar_solver *solver = box_solver(&grid, storage);
    OK(slar_set_tolerances(solver, 1e-10, 1e-10, SLAR_TOL_RELATIVE));
    OK(slar_set_interpolation(solver, 5));
    box_init(solver, &grid, wave, NULL);
    double *x = random_points(&grid.x, POINTS, -3, 4), *y = random_points(&grid.v, POINTS, -0.05, 1.05), f[POINTS];
    at_most("error at points", scattered_error(solver, exact, x, y), bound);
    at_most("error on a grid", box_error(solver, exact, POINTS, x, POINTS, y), bound);
    OK(slar_evaluate_grid(solver, 0, 0, NULL, POINTS, y, NULL));
    y[5] = NAN;
    FAILS(slar_evaluate(solver, 0, POINTS, x, y, f), SLAR_ERROR_ARGUMENT, "y[5]");
    FAILS(slar_evaluate_grid(solver, 0, 1, x, POINTS, y, f), SLAR_ERROR_ARGUMENT, "y[5]");
    FAILS(slar_evaluate_grid(solver, 0, -1, x, POINTS, y, f), SLAR_ERROR_ARGUMENT, "nx = -1");
    slar_destroy(&solver);
    free(x);
    free(y);
}

static double ripple(const double *x, const double *v, const void *unused) {
    (void)unused;
    return (1 + 0.2 * cos(x[0])) * exp(-0.5 * squared_speed(v)) / sqrt(2 * PI);
}

/* A run that moves to a finer grid half way ends as one that was there all along. */
static void check_restart_on_finer_grid(void) {
    const box coarse = box_of(32, 0, 0, 96, 0, 0), fine = box_of(80, 0, 0, 200, 0, 0);
    const int32_t nx = side_points(&fine.x), nv = side_points(&fine.v);
    slar_solver *first = box_solver(&coarse, SLAR_STORAGE_AUTO), *second = box_solver(&fine, SLAR_STORAGE_AUTO);
    slar_solver *direct = box_solver(&fine, SLAR_STORAGE_FULL);
    box_init(first, &coarse, ripple, NULL);
    box_init(direct, &fine, ripple, NULL);
    OK(slar_advance(first, 1, 0.1));

    double *x = side_list(&fine.x), *v = side_list(&fine.v), *f = doubles(nx * nv), *wanted = doubles(nx * nv), time;
    OK(slar_evaluate_grid(first, 0, nx, x, nv, v, f));
    OK(slar_init_dense(second, 0, f, 1, nx));
    OK(slar_get_time(first, &time));
    OK(slar_set_time(second, time));

    OK(slar_advance(second, 2, 0.1));
    OK(slar_advance(direct, 2, 0.1));
    OK(slar_get_dense(second, 0, f, 1, nx));
    OK(slar_get_dense(direct, 0, wanted, 1, nx));
    double gap = 0;
    for (int32_t k = 0; k < nx * nv; k++) gap = worse(gap, f[k] - wanted[k]);
    about("restart on a finer grid");
    at_most("gap, over the ripple's height", gap / (0.2 / sqrt(2 * PI)), 1e-3);
    slar_destroy(&first);
    slar_destroy(&second);
    slar_destroy(&direct);
    double *arrays[] = {x, v, f, wanted};
    for (int k = 0; k < COUNT(arrays); k++) free(arrays[k]);
}

int main(void) {
    const int32_t storages[] = {SLAR_STORAGE_LOW_RANK, SLAR_STORAGE_FULL}, degrees[] = {2, 3, 5, 7};
    srand(3);
    for (int s = 0; s < COUNT(storages); s++) {
        for (int d = 0; d < COUNT(degrees); d++) {
            check_walls(box_of(5, 0, 0, 20, 0, 0), storages[s], degrees[d]);
            check_walls(box_of(21, 0, 0, 20, 0, 0), storages[s], degrees[d]);
            check_walls(box_of(9, 5, 6, 12, 11, 13), storages[s], degrees[d]);
        }
        check_wrapping(box_of(7, 0, 0, 128, 0, 0), storages[s]);
        check_wrapping(box_of(40, 0, 0, 128, 0, 0), storages[s]);
        check_wrapping(box_of(16, 19, 0, 48, 50, 0), storages[s]);
    }
    check_restart_on_finer_grid();
    return verdict();
}
