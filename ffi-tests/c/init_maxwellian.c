/* slar_vlasov_init_maxwellian against the formula, and what it refuses. */
#include "box.h"

typedef enum { WAVY, VACUUM, SPOT } scene;

typedef struct {
    const box *grid;
    scene kind;
    /* Of density and of speed. */
    double density_unit, speed_unit;
} plasma;

typedef struct {
    double density, velocity[3], thermal_speed[3];
} fluid;

static fluid fluid_at(const plasma *p, const double *x) {
    fluid at = {1, {0, 0, 0}, {0.8, 0.8, 0.8}};
    if (p->kind == SPOT) {
        /* A single point is colder, and moves. */
        double spot[3];
        side_point(&p->grid->x, side_points(&p->grid->x) / 3, spot);
        if (fabs(x[0] - spot[0]) + fabs(x[1] - spot[1]) + fabs(x[2] - spot[2]) < 1e-9)
            at = (fluid){1, {1.5, -1, 0.5}, {0.6, 0.6, 0.6}};
    } else {
        at.density = p->kind == VACUUM ? fmax(0, cos(x[0]) + 0.5 * sin(x[1] + x[2])) : 1 + 0.5 * cos(x[0] + x[1] - x[2]);
        for (int k = 0; k < 3; k++) {
            at.velocity[k] = at.density > 0 ? 0.4 * sin(x[0] + k) * cos(x[1] + x[2]) : NAN;
            at.thermal_speed[k] = at.density > 0 ? 0.75 + 0.1 * cos(x[k % 2] - k) : 0;
        }
    }
    at.density *= p->density_unit;
    for (int k = 0; k < 3; k++) {
        at.velocity[k] *= p->speed_unit;
        at.thermal_speed[k] *= p->speed_unit;
    }
    return at;
}

static double gaussian(const fluid *at, int axes, const double *v) {
    double f = at->density;
    for (int k = 0; k < axes && f > 0; k++)
        f *= exp(-0.5 * pow((v[k] - at->velocity[k]) / at->thermal_speed[k], 2)) / (sqrt(2 * PI) * at->thermal_speed[k]);
    return f;
}

static double local_maxwellian(const double *x, const double *v, const void *parameters) {
    const plasma *p = parameters;
    const fluid at = fluid_at(p, x);
    return gaussian(&at, p->grid->v.axes, v);
}

/* Up to `count` points of a side, one of which is a third of the way through it. */
static double *some_points(const box_side *side, int32_t count) {
    const int32_t n = side_points(side);
    double *list = doubles(3 * (size_t)count), point[3];
    for (int32_t p = 0; p < count; p++) {
        side_point(side, (int32_t)((n / 3 + 7919 * (int64_t)p) % n), point);
        for (int k = 0; k < side->axes; k++) list[p + count * k] = point[k];
    }
    return list;
}

static void check_plasma(box grid, int32_t storage, scene kind, double density_unit, double speed_unit) {
    for (int k = 0; k < 3; k++) {
        grid.v.axis[k].lo *= speed_unit;
        grid.v.axis[k].hi *= speed_unit;
    }
    const plasma p = {&grid, kind, density_unit, speed_unit};
    const int32_t n = side_points(&grid.x);
    double *density = doubles(n), *velocity = doubles(3 * n), *thermal_speed = doubles(3 * n), *found = doubles(n), x[3];
    for (int32_t i = 0; i < n; i++) {
        side_point(&grid.x, i, x);
        const fluid at = fluid_at(&p, x);
        density[i] = at.density;
        for (int k = 0; k < 3; k++) {
            velocity[i + n * k] = at.velocity[k];
            thermal_speed[i + n * k] = at.thermal_speed[k];
        }
    }
    about("%dD%dV on %d points, storage %d, scene %d", grid.x.axes, grid.v.axes, n, storage, kind);
    slar_solver *solver = box_solver(&grid, storage);
    OK(slar_set_tolerances(solver, 1e-5, 1e-4, SLAR_TOL_RELATIVE));
    OK(slar_vlasov_init_maxwellian(solver, 0, n, density, velocity, thermal_speed));
    OK(slar_vlasov_get_moments(solver, 0, n, found, NULL, NULL));
    double error = 0;
    for (int32_t i = 0; i < n; i++) error = worse(error, (found[i] - density[i]) / density_unit);
    at_most("error of the density", error, 1e-14);

    enum { SOME_X = 100, SOME_V = 4000 };
    double *some_x = some_points(&grid.x, SOME_X), *some_v = some_points(&grid.v, SOME_V);
    const double peak = density_unit / pow(sqrt(2 * PI) * 0.75 * speed_unit, grid.v.axes);
    error = box_error(solver, (box_function){&grid, local_maxwellian, &p}, SOME_X, some_x, SOME_V, some_v);
    at_most("error of f, over its peak", error / peak, storage == SLAR_STORAGE_FULL ? 1e-9 : 2e-4);
    slar_destroy(&solver);
    double *arrays[] = {density, velocity, thermal_speed, found, some_x, some_v};
    for (int k = 0; k < COUNT(arrays); k++) free(arrays[k]);
}

/* A uniform Maxwellian has rank one, even where the axis cuts it off. */
static void check_uniform(int32_t nv, double speed) {
    const box grid = box_of(5, 0, 0, nv, 0, 0);
    const double density[5] = {2, 2, 2, 2, 2}, thermal_speed[5] = {speed, speed, speed, speed, speed};
    double found[5];
    int32_t rank;
    about("uniform, %d points, thermal speed %g", nv, speed);
    slar_solver *solver = box_solver(&grid, SLAR_STORAGE_LOW_RANK);
    OK(slar_vlasov_init_maxwellian(solver, 0, 5, density, NULL, thermal_speed));
    OK(slar_vlasov_get_moments(solver, 0, 5, found, NULL, NULL));
    OK(slar_get_rank(solver, 0, &rank));
    EXPECT(rank == 1);
    close_to("density", found[3], 2, 1e-14);
    slar_destroy(&solver);
}

static void check_refusals(void) {
    enum { N = 5 };
    const box grid = box_of(N, 0, 0, 24, 24, 0);
    double density[N], velocity[2 * N] = {0}, thermal_speed[2 * N], found[N];
    for (int i = 0; i < N; i++) density[i] = thermal_speed[i] = thermal_speed[N + i] = 1;
    slar_solver *solver = box_solver(&grid, SLAR_STORAGE_AUTO);
    OK(slar_vlasov_init_maxwellian(solver, 0, N, density, velocity, thermal_speed));
    density[0] = 3;
    const struct {
        double *entry, value;
        const char *name, *reason;
    } faults[] = {
        {&density[2], -1e-3, "density[2]", "negative"},      {&density[2], NAN, "density[2]", "finite"},
        {&velocity[7], 6.5, "velocity[7]", "outside"},       {&velocity[7], INFINITY, "velocity[7]", "finite"},
        {&velocity[1], -5.5, "velocity[1]", "widen"},        {&thermal_speed[8], 0.05, "thermal_speed[8]", "cells"},
        {&thermal_speed[8], 0, "thermal_speed[8]", "positive"}, {&thermal_speed[3], 20, "thermal_speed[3]", "widen"},
    };
    for (int k = 0; k < COUNT(faults); k++) {
        const double kept = *faults[k].entry;
        *faults[k].entry = faults[k].value;
        FAILS(slar_vlasov_init_maxwellian(solver, 0, N, density, velocity, thermal_speed), SLAR_ERROR_ARGUMENT,
              faults[k].name, faults[k].reason);
        *faults[k].entry = kept;
    }
    FAILS(slar_vlasov_init_maxwellian(solver, 0, N - 1, density, velocity, thermal_speed), SLAR_ERROR_ARGUMENT, "n = 4");
    FAILS(slar_vlasov_init_maxwellian(solver, 0, N, density, velocity, NULL), SLAR_ERROR_ARGUMENT, "thermal_speed");
    OK(slar_vlasov_get_moments(solver, 0, N, found, NULL, NULL));
    close_to("density after the refusals", found[0], 1, 1e-14);
    slar_destroy(&solver);
}

int main(void) {
    for (scene kind = WAVY; kind <= SPOT; kind++) {
        check_plasma(box_of(33, 0, 0, 700, 0, 0), SLAR_STORAGE_FULL, kind, 1e19, 1e6);
        check_plasma(box_of(9, 8, 0, 24, 25, 0), SLAR_STORAGE_FULL, kind, 1, 1);
        check_plasma(box_of(64, 0, 0, 24, 25, 26), SLAR_STORAGE_LOW_RANK, kind, 1e19, 1e6);
        check_plasma(box_of(128, 128, 0, 32, 32, 32), SLAR_STORAGE_LOW_RANK, kind, 1, 1);
    }
    check_uniform(16, 0.4);
    check_uniform(64, 2.5);
    check_uniform(1000, 2.5);
    check_refusals();
    return verdict();
}
