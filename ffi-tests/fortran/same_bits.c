/* Its twins same_bits.f90 and same_bits.f do the same arithmetic in the same order. */
#include <slar.h>
#include <stdio.h>

enum { NX = 32, NY = 48 };

static int32_t profile(int32_t n, const double *x, const double *y, double *f, void *user) {
    (void)user;
    for (int i = 0; i < n; i++) {
        double s = 1 / (1 + y[i] * y[i] + x[i] * x[i] / 8);
        f[i] = (s * s) * (s * s);
    }
    return 0;
}

static int32_t velocity(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    (void)user;
    for (int i = 0; i < n; i++) {
        a[i] = t - y[i];
        b[i] = x[i];
    }
    return 0;
}

static int32_t field(double t, int32_t n, const double *rho, double *e, void *user) {
    (void)user;
    for (int i = 0; i < n; i++) e[i] = (rho[(i + n - 1) % n] - rho[(i + 1) % n]) * (1 + t);
    return 0;
}

static int32_t drive(double t, int32_t n, const double *x, double *e, void *user) {
    (void)user;
    for (int i = 0; i < n; i++) e[i] = t / (4 + x[i] * x[i]);
    return 0;
}

static int run(slar_solver *solver, double *f) {
    return slar_set_seed(solver, 7) || slar_init_profile(solver, 0, profile, NULL) ||
           slar_advance(solver, 0.5, 0.125) || slar_get_dense(solver, 0, f, 1, NX);
}

int main(void) {
    const slar_axis x = {-4, 4, NX, SLAR_PERIODIC}, y = {-6, 6, NY, SLAR_ZERO};
    static double out[2 * NX * NY + NX];
    slar_solver *flow = NULL, *plasma = NULL;
    if (slar_advection_create(&x, &y, velocity, NULL, &flow) || run(flow, out) ||
        slar_vlasov_create(&x, &plasma) || slar_vlasov_add_species(plasma, &y, -1, 2, NULL) ||
        slar_vlasov_set_field_solver(plasma, field, NULL) || slar_vlasov_set_drive(plasma, drive, NULL) ||
        run(plasma, out + NX * NY) || slar_vlasov_get_field(plasma, NX, out + 2 * NX * NY)) {
        fprintf(stderr, "%s\n", slar_last_error());
        return 1;
    }
    slar_destroy(&flow);
    slar_destroy(&plasma);
    FILE *file = fopen("bits.dat", "wb");
    return !file || fwrite(out, sizeof out, 1, file) != 1 || fclose(file);
}
