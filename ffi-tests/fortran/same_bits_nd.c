/* 2D2V with a drive and B. Its twins same_bits_nd.f90 and same_bits_nd.f do the same arithmetic in the same order. */
#include <slar.h>
#include <stdio.h>

enum { ROWS = 8 * 7, COLUMNS = 12 * 11 };

static int32_t profile(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int i = 0; i < n; i++) {
        double speed = v[i] * v[i] + v[i + n] * v[i + n], place = x[i] * x[i] / 8 + x[i + n] * x[i + n] / 16;
        double s = 1 / ((1 + speed) + place);
        f[i] = (s * s) * (s * s);
    }
    return 0;
}

static int32_t drive(double t, int32_t n, const double *x, double *e, void *user) {
    (void)user;
    for (int i = 0; i < 2 * n; i++) e[i] = t / (4 + x[i] * x[i]);
    return 0;
}

int main(void) {
    const slar_axis x[] = {{-4, 4, 8, SLAR_PERIODIC}, {-3, 4, 7, SLAR_PERIODIC}};
    const slar_axis v[] = {{-6, 6, 12, SLAR_ZERO}, {-5, 6, 11, SLAR_ZERO}};
    static double out[ROWS * (COLUMNS + 2)], b[3 * ROWS], e[3 * ROWS];
    for (int i = 0; i < ROWS; i++) e[i + ROWS] = b[i + 2 * ROWS] = (i + 1) / 64.0;
    slar_solver *s = NULL;
    if (slar_vlasov_create_nd(2, x, &s) || slar_vlasov_add_species_nd(s, 2, v, -1, 2, NULL) ||
        slar_vlasov_set_drive(s, drive, NULL) || slar_vlasov_set_magnetic_field(s, ROWS, b) ||
        slar_init_profile(s, 0, profile, NULL) || slar_advance(s, 0.25, 0.125) || slar_vlasov_drift(s, 0.125) ||
        slar_vlasov_kick(s, 0.125, ROWS, e, b) || slar_get_dense(s, 0, out, 1, ROWS) ||
        slar_vlasov_get_field(s, ROWS, out + ROWS * COLUMNS)) {
        fprintf(stderr, "%s\n", slar_last_error());
        return 1;
    }
    slar_destroy(&s);
    FILE *file = fopen("bits.dat", "wb");
    return !file || fwrite(out, sizeof out, 1, file) != 1 || fclose(file);
}
