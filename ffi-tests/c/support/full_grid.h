/* Full-grid solvers that share no code with the library. */
#ifndef SLAR_TESTS_FULL_GRID_H
#define SLAR_TESTS_FULL_GRID_H

#include "table.h"

typedef struct {
    int32_t index[8];
    double weight[8];
} stencil;

/* Lagrange weights of odd degree at p. Ghost points hold zero, or wrap round a periodic axis. */
static inline stencil stencil_at(const slar_axis *axis, int degree, double p) {
    const double cell = (p - axis->lo) / spacing(axis) - 0.5, first = floor(cell) - degree / 2;
    stencil s;
    for (int a = 0; a <= degree; a++) {
        const int32_t i = (int32_t)first + a;
        double above = axis->boundary == SLAR_PERIODIC || (i >= 0 && i < axis->n), below = 1;
        for (int b = 0; b <= degree; b++) {
            if (b == a) continue;
            above *= cell - first - b;
            below *= a - b;
        }
        s.index[a] = (i % axis->n + axis->n) % axis->n;
        s.weight[a] = above / below;
    }
    return s;
}

static inline double interpolate(table t, int degree, double x, double y) {
    const stencil across = stencil_at(&t.x, degree, x), along = stencil_at(&t.y, degree, y);
    double sum = 0;
    for (int a = 0; a <= degree; a++)
        for (int b = 0; b <= degree; b++)
            sum += across.weight[a] * along.weight[b] * AT(t, across.index[a], along.index[b]);
    return sum;
}

/* The velocity (a + shear y - spin y, b + spin x). With spin, the other three must be zero. */
typedef struct {
    double a, b, shear, spin;
} linear_flow;

static inline int32_t linear_velocity(double t, int32_t n, const double *x, const double *y, double *a, double *b,
                                      void *user) {
    const linear_flow *flow = user;
    (void)t;
    for (int32_t i = 0; i < n; i++) {
        a[i] = flow->a + (flow->shear - flow->spin) * y[i];
        b[i] = flow->b + flow->spin * x[i];
    }
    return 0;
}

/* Replaces f by one semi-Lagrangian step of it, with exact feet. */
static inline void full_grid_step(table *f, const linear_flow *flow, int degree, double dt) {
    const double c = cos(flow->spin * dt), s = sin(flow->spin * dt);
    table next = new_table(f->x, f->y);
    EACH_POINT(next, i, j) {
        const double x = point(&f->x, i), y = point(&f->y, j);
        const double drift = (flow->a + flow->shear * (y - flow->b * dt / 2)) * dt;
        AT(next, i, j) = interpolate(*f, degree, c * x + s * y - drift, c * y - s * x - flow->b * dt);
    }
    free(f->f);
    *f = next;
}

/* Solves screening * phi - phi'' = rho less its mean for E = -phi', by a plain Fourier sum. */
static inline void fourier_field(const slar_axis *x, double screening, const double *rho, double *e) {
    memset(e, 0, (size_t)x->n * sizeof *e);
    for (int32_t mode = 1; 2 * mode < x->n; mode++) {
        const double k = 2 * PI * mode / (x->hi - x->lo), angle = 2 * PI / x->n;
        double even = 0, odd = 0;
        for (int32_t i = 0; i < x->n; i++) {
            even += rho[i] * cos(angle * (mode * i % x->n));
            odd += rho[i] * sin(angle * (mode * i % x->n));
        }
        for (int32_t i = 0; i < x->n; i++) {
            const double phase = angle * (mode * i % x->n);
            e[i] += 2.0 / x->n * k / (k * k + screening) * (even * sin(phase) - odd * cos(phase));
        }
    }
}

/* The field of one species of unit charge; the caller frees it. */
static inline double *field_of(table f) {
    double *rho = zeros((size_t)f.x.n), *e = zeros((size_t)f.x.n);
    for (int32_t i = 0; i < f.x.n; i++) rho[i] = row_moment(f, i, 0);
    fourier_field(&f.x, 0, rho, e);
    free(rho);
    return e;
}

static inline void shift_line(const slar_axis *axis, double *line, size_t stride, double distance) {
    /* A periodic copy with room for ghosts on both sides, so that one stencil serves the whole line. */
    const int32_t n = axis->n, padded = axis->boundary == SLAR_PERIODIC ? n : 2 * n;
    const slar_axis ring = {0, padded * spacing(axis), padded, SLAR_PERIODIC};
    const stencil s = stencil_at(&ring, 7, point(&ring, 0) - distance);
    double *old = zeros(2 * (size_t)padded);
    for (int32_t i = 0; i < n; i++) old[i] = old[i + padded] = line[(size_t)i * stride];
    for (int32_t i = 0; i < n; i++) {
        double sum = 0;
        for (int a = 0; a < 8; a++) sum += s.weight[a] * old[s.index[a] + i];
        line[(size_t)i * stride] = sum;
    }
    free(old);
}

/* Vlasov-Poisson for unit charge and mass, by Strang splitting with shifts of degree 7. */
static inline void split_vlasov(table f, double t_end, int steps) {
    const double dt = t_end / steps;
    for (int step = 0; step <= steps; step++) {
        const double drift = step == 0 || step == steps ? dt / 2 : dt;
        for (int32_t j = 0; j < f.y.n; j++) shift_line(&f.x, &AT(f, 0, j), (size_t)f.y.n, point(&f.y, j) * drift);
        if (step == steps) break;
        double *e = field_of(f);
        for (int32_t i = 0; i < f.x.n; i++) shift_line(&f.y, &AT(f, i, 0), 1, e[i] * dt);
        free(e);
    }
}

#endif
