/* Drifts and electric kicks on a full grid of any axes. They share no code with the library. */
#ifndef SLAR_TESTS_PHASE_GRID_H
#define SLAR_TESTS_PHASE_GRID_H

#include "phase.h"

/* The split scheme's Lagrange stencils at the default degree: 6 nodes in space, and 7 in velocity. */
enum { SPACE_NODES = 6, VELOCITY_NODES = 7 };

/* The weights that interpolate at `foot` cells from a point. Returns the offset of the first node.
 * An odd stencil stays centred on the point itself until the foot is a whole cell away. */
static inline int32_t lagrange_weights(double foot, int nodes, double *weights) {
    const double first = nodes % 2 ? trunc(foot) - nodes / 2 : floor(foot) - nodes / 2 + 1;
    for (int a = 0; a < nodes; a++) {
        weights[a] = 1;
        for (int b = 0; b < nodes; b++)
            if (b != a) weights[a] *= (foot - first - b) / (a - b);
    }
    return (int32_t)first;
}

/* Moves the values over a side, which lie `stride` apart, by `distance` along its axis k. */
static inline void shift_side(const box_side *side, int k, double distance, double *values, size_t stride) {
    const slar_axis *axis = &side->axis[k];
    const int periodic = axis->boundary == SLAR_PERIODIC, nodes = periodic ? SPACE_NODES : VELOCITY_NODES;
    const int32_t n = axis->n, points = side_points(side);
    double weights[VELOCITY_NODES], *padded = zeros((size_t)n + VELOCITY_NODES);
    const int32_t first = lagrange_weights(-distance / spacing(axis), nodes, weights);
    int32_t apart = 1;
    for (int earlier = 0; earlier < k; earlier++) apart *= side->axis[earlier].n;
    for (int32_t line = 0; line < points / n; line++) {
        double *start = values + (size_t)(line % apart + line / apart * apart * n) * stride;
        const size_t step = (size_t)apart * stride;
        for (int32_t i = 0; i < n + nodes; i++) {
            const int32_t from = periodic ? ((first + i) % n + n) % n : first + i;
            padded[i] = from >= 0 && from < n ? start[(size_t)from * step] : 0;
        }
        for (int32_t i = 0; i < n; i++) {
            double sum = 0;
            for (int a = 0; a < nodes; a++) sum += weights[a] * padded[i + a];
            start[(size_t)i * step] = sum;
        }
    }
    free(padded);
}

static inline void drift_array(phase_array a, double dt) {
    for (int32_t j = 0; j < a.nv; j++) {
        double v[3];
        side_point(&a.grid.v, j, v);
        for (int k = 0; k < a.grid.x.axes; k++) shift_side(&a.grid.x, k, v[k] * dt, a.f + (size_t)a.nx * j, 1);
    }
}

/* `impulse` is charge times dt over mass. */
static inline void kick_array(phase_array a, double impulse, const double *e) {
    for (int32_t i = 0; i < a.nx; i++)
        for (int k = 0; k < a.grid.v.axes; k++)
            shift_side(&a.grid.v, k, impulse * e[i + a.nx * k], a.f + i, (size_t)a.nx);
}

/* An electric field of the given strength, whose three components all vary. Those beyond `axes` are 0. */
static inline double *wavy_field(const box_side *space, int32_t axes, double strength) {
    const int32_t n = side_points(space);
    double *e = zeros(3 * (size_t)n), x[3];
    for (int32_t i = 0; i < n; i++) {
        side_point(space, i, x);
        for (int k = 0; k < axes; k++) e[i + n * k] = strength * sin((x[0] + x[k]) / 2 + k);
    }
    return e;
}

#endif
