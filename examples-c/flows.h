/* The three flows of arXiv 2411.17963 on [-pi, pi]^2, and their initial states. */
#ifndef SLAR_EXAMPLES_FLOWS_H
#define SLAR_EXAMPLES_FLOWS_H

#include "common.h"

#define SWIRL_PERIOD 1.5

static inline int32_t translation(double t, int32_t n, const double *x, const double *y, double *a, double *b,
                                  void *user) {
    (void)t, (void)x, (void)y, (void)user;
    for (int32_t i = 0; i < n; i++) a[i] = b[i] = 1;
    return 0;
}

static inline int32_t rotation(double t, int32_t n, const double *x, const double *y, double *a, double *b,
                               void *user) {
    (void)t, (void)user;
    for (int32_t i = 0; i < n; i++) {
        a[i] = -y[i];
        b[i] = x[i];
    }
    return 0;
}

/* Winds the solution up for half a period, then unwinds it. */
static inline int32_t swirl(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    const double strength = PI * cos(PI * t / SWIRL_PERIOD);
    (void)user;
    for (int32_t i = 0; i < n; i++) {
        const double cos_x = cos(x[i]), sin_x = sin(x[i]), cos_y = cos(y[i]), sin_y = sin(y[i]);
        a[i] = -strength * (1 + cos_x) * sin_y;
        b[i] = strength * (1 + cos_y) * sin_x;
    }
    return 0;
}

/* sin(x + y - 2t), the translated wave; `user` points to t. */
static inline int32_t sine_wave(int32_t n, const double *x, const double *y, double *f, void *user) {
    for (int32_t i = 0; i < n; i++) f[i] = sin(x[i] + y[i] - 2 * *(const double *)user);
    return 0;
}

static inline int32_t cosine_bell(int32_t n, const double *x, const double *y, double *f, void *user) {
    const double radius = 0.3 * PI;
    (void)user;
    for (int32_t i = 0; i < n; i++) {
        const double r = hypot(x[i] - radius, y[i]);
        f[i] = r < radius ? radius * pow(cos(PI * r / (2 * radius)), 6) : 0;
    }
    return 0;
}

/* `exact` takes a pointer to the time, and is the solution at 0 and at t_end. */
typedef struct {
    const char *name;
    slar_velocity_fn velocity;
    slar_profile_fn exact;
    int32_t boundary;
    double t_end, cfl;
} flow_case;

static const flow_case flow_cases[3] = {
    {"constant", translation, sine_wave, SLAR_PERIODIC, 2, 1},
    {"rotation", rotation, cosine_bell, SLAR_ZERO, 2 * PI, 10},
    {"swirl", swirl, cosine_bell, SLAR_ZERO, SWIRL_PERIOD, 10},
};

static inline slar_solver *create_flow(const flow_case *flow, int32_t nx, int32_t ny) {
    const slar_axis x = {-PI, PI, nx, flow->boundary}, y = {-PI, PI, ny, flow->boundary};
    slar_solver *solver;
    check(slar_advection_create(&x, &y, flow->velocity, NULL, &solver));
    return solver;
}

static inline void run_flow(slar_solver *solver, const flow_case *flow, double cfl) {
    double start = 0, dt;
    check(slar_init_profile(solver, 0, flow->exact, &start));
    check(slar_cfl_step(solver, cfl, &dt));
    check(slar_advance(solver, flow->t_end, dt));
}

/* The mean of |f - exact| over the grid points, thinned to under 1024 an axis. */
static inline double mean_error(slar_solver *solver, slar_profile_fn exact) {
    double x[1024], y[1024], f[1024], wanted[1024], t, sum = 0, count = 0;
    slar_axis x_axis, y_axis;
    check(slar_get_axes(solver, 0, &x_axis, &y_axis));
    check(slar_get_time(solver, &t));
    for (int32_t i = 0; i < x_axis.n; i += 1 + x_axis.n / 1024) {
        int32_t n = 0;
        for (int32_t j = 0; j < y_axis.n; j += 1 + y_axis.n / 1024, n++) {
            x[n] = point(&x_axis, i);
            y[n] = point(&y_axis, j);
        }
        check(slar_evaluate(solver, 0, n, x, y, f));
        exact(n, x, y, wanted, &t);
        for (int32_t j = 0; j < n; j++) sum += fabs(f[j] - wanted[j]);
        count += n;
    }
    return sum / count;
}

#endif
