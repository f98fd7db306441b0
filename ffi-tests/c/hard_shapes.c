/* Shapes of high rank, with jumps, or with nothing in the places where a cross approximation starts. */
#include "hard_input.h"

#define PROFILE(name, value) \
    static int32_t name(int32_t n, const double *xs, const double *ys, double *f, void *user) { \
        (void)user; \
        for (int32_t i = 0; i < n; i++) { \
            const double x = xs[i], y = ys[i]; \
            f[i] = value; \
        } \
        return 0; \
    }

static double block_of(double x) { return floor(3 * (x + PI) / PI); }

PROFILE(ridge, exp(-pow((x - y) / 0.1, 2) - pow((x + y) / 3, 8)))
PROFILE(blocks, block_of(x) == block_of(y) ? pow(0.3, block_of(x)) * (2 + sin(x * y)) : 0)
PROFILE(square_hat, fabs(x - 0.5) < 0.8 && fabs(y + 1) < 0.4)
PROFILE(round_hat, hypot(x - 1, y) < 0.6)
PROFILE(empty_edges, x < -3 || y < -3 ? 0 : sin(x + 3) * sin(y + 3) + 0.1 * (x + 3) * pow(y + 3, 2))
PROFILE(one_cell, fabs(x - 1) < PI / 192 && fabs(y + 2) < PI / 192)

int main(void) {
    blob huge[] = {{1, 0.5, 0.1, 1e100}, {-1, -2, 0.2, -3e99}, {0, 0, 0, 0}};
    blob tiny[] = {{1, 0.5, 0.1, 1e-100}, {-1, -2, 0.2, -3e-101}, {0, 0, 0, 0}};
    const linear_flow spin = {0, 0, 0, 1}, drift = {1, -0.61, 0, 0}, shear = {0, 0, 1, 0};
    const slar_axis closed = box(192), periodic = ring(192);
    const hard_input inputs[] = {
        {"thin diagonal ridge", closed, closed, ridge, NULL, spin, 0.05, 3},
        {"block diagonal", periodic, periodic, blocks, NULL, drift, 0.3, 3},
        {"square top hat", closed, closed, square_hat, NULL, spin, 0.2, 3},
        {"round top hat", periodic, closed, round_hat, NULL, shear, 0.4, 3},
        {"zero first rows and columns", closed, closed, empty_edges, NULL, {1, 0.7, 0, 0}, 0.1, 3},
        {"one cell", closed, closed, one_cell, NULL, spin, 0.3, 3},
        {"scaled by 1e100", closed, closed, blobs, huge, spin, 0.2, 3},
        {"scaled by 1e-100", closed, closed, blobs, tiny, spin, 0.2, 3},
    };
    for (int k = 0; k < COUNT(inputs); k++) check_hard_input(inputs[k]);
    return verdict();
}
