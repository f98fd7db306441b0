/* Every way to set f and to read it on the grid, on several axes and in either storage. */
#include "box.h"

#define SEED 1e-10
#define UNTOUCHED (-7.0)

/* Three terms, of which the last is a faint seed. No two axes are alike. */
static double seeded(const double *x, const double *v, const void *unused) {
    (void)unused;
    const double wave = 0.3 * cos(x[0] + 2 * x[1] - x[2]) * (v[0] + 0.5 * v[1] - 0.2 * v[2]);
    return (1 + wave + SEED * sin(2 * x[0]) * v[0] * v[0]) * exp(-0.1 * squared_speed(v));
}

static double dense_error(slar_solver *solver, const double *exact, int32_t nx, int32_t nv) {
    /* Transposed, and with a gap after each entry. */
    double *f = doubles(2 * (size_t)nx * nv), error = 0;
    for (int32_t k = 0; k < 2 * nx * nv; k++) f[k] = UNTOUCHED;
    OK(slar_get_dense(solver, 0, f, 2 * nv, 2));
    for (int32_t i = 0; i < nx; i++)
        for (int32_t j = 0; j < nv; j++) {
            error = worse(error, f[2 * (nv * i + j)] - exact[i + nx * j]);
            error = worse(error, f[2 * (nv * i + j) + 1] - UNTOUCHED);
        }
    free(f);
    return error;
}

/* Reads the SVD into one array in which u and v fill each other's gaps, and sets the state from it again. */
static void through_factors(slar_solver *solver, int32_t nx, int32_t nv, int32_t expected_rank) {
    int32_t rank;
    OK(slar_get_rank(solver, 0, &rank));
    close_to("rank", rank, expected_rank, 0);
    const int32_t leading = nx + nv;
    double *u = doubles((size_t)leading * rank), *v = u + nx, *sigma = doubles(rank), error = 0;
    OK(slar_get_factors(solver, 0, rank, u, leading, sigma, v, leading));
    for (int32_t k = 0; k < rank; k++)
        for (int32_t l = 0; l <= k; l++) {
            double left = 0, right = 0;
            for (int32_t i = 0; i < nx; i++) left += u[i + leading * k] * u[i + leading * l];
            for (int32_t j = 0; j < nv; j++) right += v[j + leading * k] * v[j + leading * l];
            error = worse(worse(error, left - (k == l)), right - (k == l));
            error = worse(error, sigma[l] < sigma[k]);
        }
    at_most("departure from an SVD", error, 1e-12);
    OK(slar_init_factors(solver, 0, 0, NULL, nx, NULL, NULL, nv));
    OK(slar_get_rank(solver, 0, &expected_rank));
    EXPECT(expected_rank == 0);
    OK(slar_init_factors(solver, 0, rank, u, leading, sigma, v, leading));
    free(u);
    free(sigma);
}

static void check_box(box grid, int32_t storage) {
    const int32_t nx = side_points(&grid.x), nv = side_points(&grid.v), is_full = storage == SLAR_STORAGE_FULL;
    double *exact = doubles((size_t)nx * nv), x[3], v[3];
    for (int32_t k = 0; k < nx * nv; k++) {
        side_point(&grid.x, k % nx, x);
        side_point(&grid.v, k / nx, v);
        exact[k] = seeded(x, v, NULL);
    }
    about("%dD%dV, storage %d", grid.x.axes, grid.v.axes, storage);
    slar_solver *solver = box_solver(&grid, storage);
    /* An array is exact at any tolerance. */
    OK(slar_set_tolerances(solver, is_full ? 1e-2 : 1e-12, is_full ? 1e-2 : 1e-12, SLAR_TOL_RELATIVE));
    box_init(solver, &grid, seeded, NULL);
    at_most("error from a profile", dense_error(solver, exact, nx, nv), is_full ? 1e-15 : 1e-13);
    OK(slar_init_dense(solver, 0, exact, 1, nx));
    at_most("error from an array", dense_error(solver, exact, nx, nv), is_full ? 0 : 1e-13);
    through_factors(solver, nx, nv, 3);
    at_most("error from factors", dense_error(solver, exact, nx, nv), 1e-13);

    if (is_full) {
        srand(1);
        for (int32_t k = 0; k < nx * nv; k++) exact[k] = rand() / (double)RAND_MAX;
        OK(slar_init_dense(solver, 0, exact, 1, nx));
        through_factors(solver, nx, nv, nx < nv ? nx : nv);
        at_most("error from the factors of noise", dense_error(solver, exact, nx, nv), 1e-12);
    }
    const double kept = exact[nx + 2];
    exact[nx + 2] = NAN;
    FAILS(slar_init_dense(solver, 0, exact, 1, nx), SLAR_ERROR_ARGUMENT, "NaN", "(2, 1)");
    exact[nx + 2] = kept;
    at_most("error after a refusal", dense_error(solver, exact, nx, nv), 1e-12);
    slar_destroy(&solver);
    free(exact);
}

static void check_huge_grid(void) {
    const box grid = box_of(128, 128, 128, 128, 128, 128);
    slar_solver *solver = box_solver(&grid, SLAR_STORAGE_AUTO);
    double f[3] = {0};
    FAILS(slar_init_dense(solver, 0, f, 1, 1 << 21), SLAR_ERROR_ARGUMENT, "35.18 TB", "slar_init_profile");
    FAILS(slar_get_dense(solver, 0, f, 1, 1 << 21), SLAR_ERROR_ARGUMENT, "35.18 TB", "slar_evaluate_grid");
    FAILS(slar_evaluate_grid(solver, 0, INT32_MAX, f, INT32_MAX, f, f), SLAR_ERROR_ARGUMENT, "too large");
    slar_destroy(&solver);
}

int main(void) {
    const box grids[] = {box_of(40, 0, 0, 31, 0, 0), box_of(17, 0, 0, 6, 5, 7), box_of(7, 9, 0, 8, 5, 0),
                         box_of(7, 6, 5, 5, 7, 6)};
    for (int k = 0; k < COUNT(grids); k++) {
        check_box(grids[k], SLAR_STORAGE_LOW_RANK);
        check_box(grids[k], SLAR_STORAGE_FULL);
    }
    check_huge_grid();
    return verdict();
}
