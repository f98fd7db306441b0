/* Runs one advection problem over many seeds against the full grid, and checks the error estimate on the way. */
#ifndef SLAR_TESTS_HARD_INPUT_H
#define SLAR_TESTS_HARD_INPUT_H

#include "full_grid.h"

enum { SEEDS = 20 };

/* The default truncation drops singular values under 1e-5 of the norm, and may drop several in one step. */
#define STEP_ERROR 3e-5
#define ROUND_OFF 1e-12

typedef struct {
    const char *name;
    slar_axis x, y;
    slar_profile_fn profile;
    void *shape;
    linear_flow flow;
    double dt;
    int steps;
} hard_input;

static inline slar_solver *start_hard_input(hard_input *h, int64_t seed) {
    slar_solver *solver;
    OK(slar_advection_create(&h->x, &h->y, linear_velocity, &h->flow, &solver));
    OK(slar_set_seed(solver, seed));
    OK(slar_init_profile(solver, 0, h->profile, h->shape));
    return solver;
}

/* Takes a step, and returns its error estimate over its true error. */
static inline double estimate_ratio(slar_solver *solver, const linear_flow *flow, double dt) {
    table wanted = state_of(solver, 0);
    full_grid_step(&wanted, flow, 5, dt);
    OK(slar_step(solver, dt));
    const double error = state_gap(solver, 0, wanted), estimate = diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE);
    free(wanted.f);
    return (estimate + ROUND_OFF) / (error + ROUND_OFF);
}

static inline void check_hard_input(hard_input h) {
    double error = 0, over = 0, under = 0, capped = 0;
    table wanted = tabulate(h.x, h.y, h.profile, h.shape);
    for (int step = 0; step < h.steps; step++) full_grid_step(&wanted, &h.flow, 5, h.dt);
    about("%s", h.name);
    for (int seed = 1; seed <= SEEDS; seed++) {
        slar_solver *solver = start_hard_input(&h, seed);
        for (int step = 0; step < h.steps; step++) {
            if (step == seed % h.steps) {
                const double ratio = estimate_ratio(solver, &h.flow, h.dt);
                over = worse(over, ratio);
                under = worse(under, 1 / ratio);
            } else {
                OK(slar_step(solver, h.dt));
            }
            capped += diagnostic(solver, 0, SLAR_DIAG_RANK_CAPPED);
        }
        error = worse(error, state_gap(solver, 0, wanted));
        slar_destroy(&solver);
    }
    at_most("error against the full grid", error, STEP_ERROR * h.steps);
    at_most("estimate over true error", over, 10);
    at_most("true error over estimate", under, 10);
    EXPECT(capped == 0);
    free(wanted.f);
}

/* A list ends with a height of 0. */
typedef struct {
    double x, y, width, height;
} blob;

/* Gaussians, repeated with period 2 pi. */
static inline int32_t blobs(int32_t n, const double *x, const double *y, double *f, void *user) {
    for (int32_t i = 0; i < n; i++) {
        f[i] = 0;
        for (const blob *b = user; b->height != 0; b++) {
            const double dx = PI - fabs(PI - fabs(x[i] - b->x)), dy = PI - fabs(PI - fabs(y[i] - b->y));
            const double exponent = (dx * dx + dy * dy) / (b->width * b->width);
            if (exponent < 700) f[i] += b->height * exp(-exponent);
        }
    }
    return 0;
}

static inline slar_axis box(int32_t n) { return (slar_axis){-PI, PI, n, SLAR_ZERO}; }

static inline slar_axis ring(int32_t n) { return (slar_axis){-PI, PI, n, SLAR_PERIODIC}; }

#endif
