/* Valid as C99 and as C++. The header comes first, and twice, to show that it stands alone. */
#include <slar.h>
#include <slar.h>
#include <stdio.h>

static int32_t flat(int32_t n, const double *x, const double *y, double *f, void *user) {
    (void)x, (void)y, (void)user;
    for (int i = 0; i < n; i++) f[i] = 3;
    return 0;
}

int main(void) {
    const slar_axis x = {0, 2, 16, SLAR_PERIODIC}, v = {-1, 1, 16, SLAR_ZERO};
    slar_solver *solver = NULL;
    double mass = 0;
    if (slar_vlasov_create(&x, &solver) || slar_vlasov_add_species(solver, &v, 1, 1, NULL) ||
        slar_init_profile(solver, 0, flat, NULL) || slar_step(solver, 0.1) ||
        slar_get_diagnostic(solver, 0, SLAR_DIAG_MASS, &mass)) {
        fprintf(stderr, "%s\n", slar_last_error());
        return 1;
    }
    slar_destroy(&solver);
    printf("%s\n", slar_version());
    return !(mass > 12 - 1e-10 && mass < 12 + 1e-10);
}
