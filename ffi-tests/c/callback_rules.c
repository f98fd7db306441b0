/* With several threads too, callbacks run on the calling thread and see only points inside the domain. */
#include <pthread.h>

#include "bits.h"
#include "hard_input.h"
#include "plasma.h"

static pthread_t caller;
static long calls, strangers, outsiders;

static void inspect(int32_t n, const double *x, const double *y) {
    calls++;
    strangers += !pthread_equal(pthread_self(), caller);
    EXPECT(n > 0);
    for (int32_t i = 0; i < n; i++) outsiders += (x && !(fabs(x[i]) <= PI)) || (y && !(fabs(y[i]) <= PI));
}

static int32_t profile(int32_t n, const double *x, const double *y, double *f, void *user) {
    (void)user;
    inspect(n, x, y);
    for (int32_t i = 0; i < n; i++) f[i] = exp(sin(x[i] + y[i]) - y[i] * y[i]);
    return 0;
}

/* Fast enough to carry feet far across every edge. */
static int32_t velocity(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    (void)t, (void)user;
    inspect(n, x, y);
    for (int32_t i = 0; i < n; i++) {
        a[i] = 9 + sin(y[i]);
        b[i] = -7 + cos(x[i]);
    }
    return 0;
}

static int32_t field(double t, int32_t n, const double *charge_density, double *e, void *user) {
    inspect(n, NULL, NULL);
    return no_field(t, n, charge_density, e, user);
}

static int32_t drive(double t, int32_t n, const double *x, double *e, void *user) {
    inspect(n, x, NULL);
    return travelling_drive(t, n, x, e, user);
}

static void exercise(slar_solver *solver) {
    double dt;
    calls = 0;
    OK(slar_set_threads(solver, 3));
    OK(slar_set_max_rank(solver, 8));
    OK(slar_init_profile(solver, 0, profile, NULL));
    OK(slar_cfl_step(solver, 1, &dt));
    take_steps(solver, 2);
    OK(slar_step(solver, 1));
    EXPECT(calls > 10 && strangers == 0 && outsiders == 0);
    slar_destroy(&solver);
}

int main(void) {
    slar_solver *solver;
    caller = pthread_self();
    for (int k = 0; k < 2; k++) {
        const slar_axis y = k ? box(300) : ring(300), v = box(300);
        const slar_axis x_axis = k ? box(8200) : ring(8200);
        about("boundary %d", x_axis.boundary);
        OK(slar_advection_create(&x_axis, &y, velocity, NULL, &solver));
        exercise(solver);

        OK(slar_vlasov_create(&x_axis, &solver));
        OK(slar_vlasov_add_species(solver, &v, 1, 1, NULL));
        OK(slar_vlasov_set_field_solver(solver, field, NULL));
        OK(slar_vlasov_set_drive(solver, drive, NULL));
        exercise(solver);
    }
    return verdict();
}
