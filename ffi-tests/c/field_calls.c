/* The field callback runs in a fixed pattern, with the time of its density and with the mean left in. */
#include "plasma.h"

enum { NX = 64 };
static const slar_axis x = {0, 4 * PI, NX, SLAR_PERIODIC}, v = {-8, 8, 128, SLAR_ZERO};

typedef struct {
    int calls;
    double t[3], density[3][NX];
} log_book;

static int32_t record(double t, int32_t n, const double *charge_density, double *e, void *user) {
    log_book *book = user;
    EXPECT(n == NX);
    book->t[book->calls % 3] = t;
    memcpy(book->density[book->calls++ % 3], charge_density, sizeof book->density[0]);
    return no_field(t, n, charge_density, e, NULL);
}

static void check_pattern(double density, int32_t conservation) {
    const double charge = -2, dt = 0.6;
    population p = {charge, 3, 8, 0.3, 0.5, {{density, 0, 1}}};
    double e[NX], value, time_error = 0, density_error = 0;
    log_book book = {0};
    slar_solver *solver;
    about("density %g, mode %d", density, conservation);
    OK(slar_vlasov_create(&x, &solver));
    OK(slar_vlasov_add_species(solver, &v, p.charge, p.mass, NULL));
    OK(slar_vlasov_set_field_solver(solver, record, &book));
    OK(slar_vlasov_set_conservation(solver, conservation));
    OK(slar_init_profile(solver, 0, population_profile, &p));
    EXPECT(book.calls == 0);

    for (int step = 0; step < 3; step++) {
        book.calls = 0;
        OK(slar_step(solver, dt));
        EXPECT(book.calls == 3);
        for (int stage = 0; stage < 3; stage++) {
            /* With no field the ripple decays as exp(-k^2 t^2 / 2). */
            const double t = (step + stage / 3.0) * dt, ripple = p.ripple * exp(-pow(p.k * t, 2) / 2);
            time_error = worse(time_error, book.t[stage] - t);
            for (int32_t i = 0; i < NX; i++)
                density_error = worse(density_error, book.density[stage][i] -
                                                         charge * density * (1 + ripple * cos(p.k * point(&x, i))));
        }
    }
    at_most("error of the stage times", time_error, 1e-14);
    at_most("error of the stage densities", density_error, 2e-3 * density);

    book.calls = 0;
    for (int32_t which = SLAR_DIAG_MASS; which <= SLAR_DIAG_MEMORY; which++) diagnostic(solver, 0, which);
    EXPECT(book.calls == 1);
    OK(slar_vlasov_get_field(solver, NX, e));
    OK(slar_vlasov_get_field(solver, NX, e));
    EXPECT(book.calls == 3);
    OK(slar_cfl_step(solver, 1, &value));
    EXPECT(book.calls == 4 && book.t[0] == time_of(solver));
    OK(slar_vlasov_get_moments(solver, 0, NX, e, NULL, NULL));
    OK(slar_advance(solver, time_of(solver) + 0.45, 0.1));
    EXPECT(book.calls == 4 + 5 * 3);
    slar_destroy(&solver);
}

int main(void) {
    check_pattern(1, SLAR_CONSERVE_MASS);
    check_pattern(1, SLAR_CONSERVE_NONE);
    check_pattern(0, SLAR_CONSERVE_MASS);
    return verdict();
}
