/* A profile on six axes has too many points to look at. What its scan is said to see must be in the state. */
#include "box.h"

enum { N = 32 };

typedef struct {
    const char *name;
    /* The height of the plasma round it, and its own. */
    double background, height;
    /* In cells: the width along each space axis and each velocity axis. */
    double x_width, v_width;
    int is_gaussian;
    double x[3], v[3];
} beam;

static double with_beam(const double *x, const double *v, const void *parameters) {
    const beam *b = parameters;
    double farthest = 0, squares = 0;
    for (int k = 0; k < 3; k++) {
        const double across = (x[k] - b->x[k]) * (N / (2 * PI)) / b->x_width;
        const double along = (v[k] - b->v[k]) * (N / 12.0) / b->v_width;
        squares += across * across + along * along;
        if (fabs(across) > farthest) farthest = fabs(across);
        if (fabs(along) > farthest) farthest = fabs(along);
    }
    /* It is cheap, has rank one, and varies along every axis. */
    const double plasma = (1 + 0.01 * (x[0] + x[1] + x[2])) / (1 + squared_speed(v));
    /* The lopsided factor gives the beam a rank of its own. */
    const double shape = b->is_gaussian ? (squares < 100 ? exp(-0.5 * squares) : 0) : farthest < 0.5;
    return b->background * plasma + b->height * shape * (1 + 0.3 * (x[0] - b->x[0]) * (v[2] - b->v[2]));
}

int main(void) {
    beam beams[] = {
        {"three cells wide", 1, 1e-2, 3, 3, 0, {0}, {0}},
        {"one cell of velocity, a quarter of each space axis", 1, 1e-2, 9, 1, 0, {0}, {0}},
        {"one cell of space, a quarter of each velocity axis", 1, 1e-2, 1, 9, 0, {0}, {0}},
        {"a Gaussian of half a cell", 1, 1e-2, 0.5, 0.5, 1, {0}, {0}},
        {"a Gaussian alone, in SI units", 0, 1e-20, 0.3, 0.3, 1, {0}, {0}},
    };
    const box grid = box_of(N, N, N, N, N, N);
    slar_solver *solver = box_solver(&grid, SLAR_STORAGE_LOW_RANK);
    OK(slar_set_tolerances(solver, 1e-6, 1e-5, SLAR_TOL_RELATIVE));
    OK(slar_set_memory_limit(solver, 40 << 20));
    srand(7);
    for (int k = 0; k < COUNT(beams); k++) {
        beam *b = &beams[k];
        box near = box_of(5, 5, 5, 5, 5, 5);
        side_point(&grid.x, rand() % (N * N * N), b->x);
        side_point(&grid.v, rand() % (N * N * N), b->v);
        for (int axis = 0; axis < 3; axis++) {
            const double dx = axis_cell(&grid.x.axis[axis]), dv = axis_cell(&grid.v.axis[axis]);
            /* Away from the ends, so that the five points round its centre are on the grid. */
            b->x[axis] = fmin(fmax(b->x[axis], 2.5 * dx), 2 * PI - 2.5 * dx);
            b->v[axis] = fmin(fmax(b->v[axis], -6 + 2.5 * dv), 6 - 2.5 * dv);
            near.x.axis[axis].lo = b->x[axis] - 2.5 * dx;
            near.x.axis[axis].hi = b->x[axis] + 2.5 * dx;
            near.v.axis[axis].lo = b->v[axis] - 2.5 * dv;
            near.v.axis[axis].hi = b->v[axis] + 2.5 * dv;
        }
        about("%s", b->name);
        box_init(solver, &grid, with_beam, b);
        double *x = side_list(&near.x), *v = side_list(&near.v);
        const double error = box_error(solver, (box_function){&grid, with_beam, b}, 125, x, 125, v);
        at_most("error round the beam, over its height", error / b->height, 1e-2);
        free(x);
        free(v);
    }
    slar_destroy(&solver);
    return verdict();
}
