/* slar_init_profile finds single cells on a grid of 2^24 points without storing it, and samples above that. */
#include "hard_input.h"
#include "process.h"

typedef struct {
    double x[3], y[3], points;
} needles;

static const double heights[] = {1, -0.5, 2e-3};

static int32_t haystack(int32_t n, const double *x, const double *y, double *f, void *user) {
    needles *hidden = user;
    hidden->points += n;
    for (int32_t i = 0; i < n; i++) {
        f[i] = 0;
        for (int k = 0; k < 3; k++)
            if (fabs(x[i] - hidden->x[k]) < 0.25 && fabs(y[i] - hidden->y[k]) < 0.25) f[i] = heights[k];
    }
    return 0;
}

static void finds_needles(int32_t nx, int32_t ny, int seeds) {
    double error = 0;
    about("%d x %d", nx, ny);
    for (int seed = 1; seed <= seeds; seed++) {
        needles hidden = {{nx - 0.5, 0.5 + seed * 37 % (nx - 1), 0.5}, {0.5, 0.5 + seed * 101 % ny, ny - 0.5}, 0};
        hard_input h = {"", {0, nx, nx, SLAR_ZERO}, {0, ny, ny, SLAR_ZERO}, haystack, &hidden, {0, 0, 0, 0}, 0, 0};
        slar_solver *solver = start_hard_input(&h, seed);
        double found[3];
        EXPECT(hidden.points >= (double)nx * ny);
        OK(slar_evaluate(solver, 0, 3, hidden.x, hidden.y, found));
        for (int k = 0; k < 3; k++) error = worse(error, found[k] - heights[k]);
        slar_destroy(&solver);
    }
    at_most("error at the single cells", error, 1e-12);
}

static int32_t counted_blobs(int32_t n, const double *x, const double *y, double *f, void *user) {
    static blob pair[] = {{1, 1, 0.05, 1}, {-2, 0.5, 0.02, 0.5}, {0, 0, 0, 0}};
    *(double *)user += n;
    return blobs(n, x, y, f, pair);
}

static void samples_a_huge_grid(void) {
    const double x[] = {1, -2}, y[] = {1, 0.5};
    double points = 0, found[2];
    hard_input h = {"", box(65536), box(65536), counted_blobs, &points, {0, 0, 0, 0}, 0, 0};
    slar_solver *solver = start_hard_input(&h, 1);
    about("65536^2");
    OK(slar_evaluate(solver, 0, 2, x, y, found));
    at_most("share of the points looked at", points / 65536 / 65536, 0.02);
    at_most("error at the peaks", worse(found[0] - 1, found[1] - 0.5), 1e-6);
    slar_destroy(&solver);
}

int main(void) {
    finds_needles(300, 211, SEEDS);
    finds_needles(4096, 4096, 1);
    at_most("peak memory over the full grid's", (double)process_status("VmHWM:") / (8 * 16384), 0.25);
    finds_needles(64, 1 << 18, 1);
    samples_a_huge_grid();
    return verdict();
}
