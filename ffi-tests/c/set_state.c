/* The state goes in as a strided array or as any factors, and comes out in any layout. */
#include "hard_input.h"

enum { NX = 23, NY = 31, ROOM = 8 * NX * NY };

static int32_t wavy(int32_t n, const double *x, const double *y, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = sin(x[i] + 2 * y[i]) + x[i] * y[i];
    return 0;
}

/* The gaps between entries hold NaN, which must be neither read nor overwritten. */
static void check_layout(slar_solver *solver, table f, int32_t stride_x, int32_t stride_y) {
    double in[ROOM], out[ROOM], error = 0;
    about("strides %d and %d", stride_x, stride_y);
    for (int k = 0; k < ROOM; k++) in[k] = out[k] = NAN;
    EACH_POINT(f, i, j) in[i * stride_x + j * stride_y] = AT(f, i, j);
    OK(slar_init_dense(solver, 0, in, stride_x, stride_y));
    OK(slar_get_dense(solver, 0, out, stride_x, stride_y));
    for (int k = 0; k < ROOM; k++) error = worse(error, isnan(in[k]) ? !isnan(out[k]) : out[k] - in[k]);
    at_most("error of the round trip", error, 1e-12);
}

/* Scaled, signed and repeated columns, as many as asked for, that span two dimensions. */
static void check_factors(slar_solver *solver, int32_t columns) {
    enum { LDU = NX + 2, LDV = NY + 5, MOST = 40 };
    double u[LDU * MOST], v[LDV * MOST], sigma[MOST];
    table wanted = new_table(box(NX), ring(NY));
    int32_t rank;
    for (int32_t k = 0; k < columns; k++) {
        sigma[k] = k % 3 ? 2.5 : -1e-3;
        for (int i = 0; i < LDU; i++) u[k * LDU + i] = i < NX ? 1e3 * sin(0.3 * i + k) : NAN;
        for (int j = 0; j < LDV; j++) v[k * LDV + j] = j < NY ? 1 + j * k : NAN;
        EACH_POINT(wanted, i, j) AT(wanted, i, j) += u[k * LDU + i] * sigma[k] * v[k * LDV + j];
    }
    about("%d columns", columns);
    OK(slar_init_factors(solver, 0, columns, u, LDU, sigma, v, LDV));
    OK(slar_get_rank(solver, 0, &rank));
    EXPECT(rank == (columns < 2 ? columns : 2));
    if (columns > 0) at_most("error", state_gap(solver, 0, wanted), 1e-13);
    free(wanted.f);
}

static void check_noise(slar_solver *solver) {
    table noise = new_table(box(NX), ring(NY));
    EACH_POINT(noise, i, j) AT(noise, i, j) = fmod(1e4 * sin(1 + i * NY + j), 1);
    about("noise of full rank");
    OK(slar_init_dense(solver, 0, noise.f, NY, 1));
    at_most("error", state_gap(solver, 0, noise), 1e-12);
    free(noise.f);
}

int main(void) {
    const int32_t strides[][2] = {{NY, 1}, {1, NX}, {NY + 4, 1}, {1, NX + 6}, {2, 2 * NX + 1}, {3 * NY, 3}};
    const int32_t columns[] = {0, 1, 5, 40};
    hard_input h = {"", box(NX), ring(NY), wavy, NULL, {1, 1, 0, 0}, 0, 0};
    slar_solver *solver = start_hard_input(&h, 1);
    table f = tabulate(h.x, h.y, wavy, NULL);
    double t;
    OK(slar_step(solver, 0.25));
    for (int k = 0; k < COUNT(strides); k++) check_layout(solver, f, strides[k][0], strides[k][1]);
    for (int k = 0; k < COUNT(columns); k++) check_factors(solver, columns[k]);
    check_noise(solver);
    OK(slar_get_time(solver, &t));
    EXPECT(t == 0.25);
    free(f.f);
    slar_destroy(&solver);
    return verdict();
}
