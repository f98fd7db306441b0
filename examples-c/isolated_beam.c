/* A charged bunch in open space. Its own field pushes it apart, and what leaves the box is counted.
   With a zero boundary in x the field is the host's to solve, since only the host knows what lies outside. */
#include "common.h"

/* Gauss's law for sheets of charge: E is half the charge on the left less half that on the right. */
static int32_t open_field(double t, int32_t n, const double *charge_density, double *e, void *user) {
    const double dx = spacing(user);
    double all = 0, left = 0;
    (void)t;
    for (int32_t i = 0; i < n; i++) all += charge_density[i] * dx;
    for (int32_t i = 0; i < n; i++) {
        e[i] = left + (charge_density[i] * dx - all) / 2;
        left += charge_density[i] * dx;
    }
    return 0;
}

static int32_t bunch(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = 0.25 * maxwellian(x[i], -3, 1) * maxwellian(v[i], 1.5, 0.4);
    return 0;
}

int main(void) {
    slar_axis x = {-10, 10, 256, SLAR_ZERO};
    const slar_axis v = {-2.5, 5.5, 256, SLAR_ZERO};
    slar_solver *solver;
    check(slar_vlasov_create(&x, &solver));
    check(slar_vlasov_add_species(solver, &v, 1, 1, NULL));
    check(slar_vlasov_set_field_solver(solver, open_field, &x));
    check(slar_init_profile(solver, 0, bunch, NULL));

    puts("   t  in the box        lost             sum  rank");
    for (int t = 1; t <= 10; t++) {
        check(slar_advance(solver, t, 0.1));
        const double inside = diagnostic(solver, 0, SLAR_DIAG_MASS), lost = diagnostic(solver, 0, SLAR_DIAG_MASS_LOST);
        printf("%4d  %10.6f  %10.3e  %14.12f  %4.0f\n", t, inside, lost, inside + lost,
               diagnostic(solver, 0, SLAR_DIAG_SVD_RANK));
    }
    slar_destroy(&solver);
    return EXIT_SUCCESS;
}
