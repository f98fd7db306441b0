/* Odd, tiny and oblong grids, every pair of boundaries, and steps of any length, against the full grid. */
#include "hard_input.h"

static int32_t lumpy(int32_t n, const double *x, const double *y, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = exp(sin(x[i]) * cos(y[i] - 1)) + sin(2 * x[i] + y[i]);
    return 0;
}

static double gap_after(slar_axis x, slar_axis y, linear_flow flow, int32_t degree, const double dt[3]) {
    slar_solver *solver;
    table wanted = tabulate(x, y, lumpy, NULL);
    OK(slar_advection_create(&x, &y, linear_velocity, &flow, &solver));
    OK(slar_set_tolerances(solver, 1e-11, 1e-10, SLAR_TOL_RELATIVE));
    OK(slar_set_interpolation(solver, degree));
    OK(slar_init_profile(solver, 0, lumpy, NULL));
    for (int step = 0; step < 3; step++) {
        OK(slar_step(solver, dt[step]));
        full_grid_step(&wanted, &flow, degree, dt[step]);
    }
    const double gap = state_gap(solver, 0, wanted);
    free(wanted.f);
    slar_destroy(&solver);
    return gap;
}

static void check_grid(int32_t nx, int32_t ny) {
    const double unequal[] = {0.31, 1e-6, 0.9}, many_laps[] = {20.3, 47.1, 31.7};
    const linear_flow drift = {1, -0.7, 0, 0}, shear = {0.2, 0, 1, 0};
    double boundaries = 0, laps = 0;
    about("%d x %d", nx, ny);
    for (int32_t degree = 3; degree <= 7; degree += 2) {
        for (int k = 0; k < 4; k++) {
            const slar_axis x = k & 1 ? ring(nx) : box(nx), y = k & 2 ? ring(ny) : box(ny);
            boundaries = worse(boundaries, gap_after(x, y, drift, degree, unequal));
        }
        laps = worse(laps, gap_after(ring(nx), ring(ny), drift, degree, many_laps));
        laps = worse(laps, gap_after(ring(nx), box(ny), shear, degree, many_laps));
    }
    at_most("error after unequal steps", boundaries, 1e-8);
    at_most("error after steps of several laps", laps, 1e-8);
}

static void everything_leaves(void) {
    hard_input h = {"", box(40), box(33), lumpy, NULL, {1, 0.5, 0, 0}, 0, 0};
    slar_solver *solver = start_hard_input(&h, 1);
    about("a step out of the box");
    OK(slar_step(solver, 100));
    EXPECT(diagnostic(solver, 0, SLAR_DIAG_L2_NORM) == 0);
    slar_destroy(&solver);
}

int main(void) {
    const int32_t sizes[][2] = {{SLAR_MIN_POINTS, SLAR_MIN_POINTS}, {6, 7}, {5, 301}, {257, 9}, {37, 101}, {96, 65}};
    for (int k = 0; k < COUNT(sizes); k++) check_grid(sizes[k][0], sizes[k][1]);
    everything_leaves();
    return verdict();
}
