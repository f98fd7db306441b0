/* Truncation does not eat a step that changes f little: short steps, heavy ions and a steady wave. */
#include "plasma.h"

enum { MOST_NX = 256 };

typedef struct {
    double e[MOST_NX];
} field;

static field field_now(slar_solver *solver, int32_t nx) {
    field now = {{0}};
    OK(slar_vlasov_get_field(solver, nx, now.e));
    return now;
}

/* Weak Landau damping to t = 4, against the full-grid solver. */
static void check_short_steps(void) {
    plasma_case landau = *find_case("weak_landau");
    const slar_axis x = {0, landau.length, 32, SLAR_PERIODIC}, v = {-2 * PI, 2 * PI, 128, SLAR_ZERO};
    table exact = tabulate(x, v, population_profile, &landau.populations[0]);
    split_vlasov(exact, 4, 2000);
    double *right = field_of(exact);
    for (double dt = 1e-2; dt > 5e-5; dt /= 10) {
        slar_solver *solver = started(&landau, x.n, v.n);
        double sum = 0;
        while (time_of(solver) < 4 - dt / 2) {
            OK(slar_step(solver, dt));
            sum += diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE);
        }
        const field got = field_now(solver, x.n);
        about("weak Landau damping, dt = %g", dt);
        at_most("field error", relative_gap(got.e, right, (size_t)x.n), 3e-4);
        close_to("error sum", diagnostic(solver, 0, SLAR_DIAG_ERROR_SUM), sum, 1e-12 * sum);
        slar_destroy(&solver);
    }
    free(right);
    free(exact.f);
}

/* Ion sound with protons, on the electrons' step, against a run with far tighter tolerances. */
static void check_heavy_ions(void) {
    const double thermal = sqrt(0.1 / 1836);
    const plasma_case sound = {
        "protons", 4 * PI, 0, NULL, 2, {{-1, 1, 7, 0.01, 0.5, {{1, 0, 1}}}, {1, 1836, 8 * thermal, 0.01, 0.5, {{1, 0, thermal}}}}};
    slar_solver *usual = started(&sound, 32, 128), *tight = with_scheme_of_run(create_case(&sound, 32, 128));
    OK(slar_set_tolerances(tight, 1e-10, 1e-9, SLAR_TOL_RELATIVE));
    init_case(tight, &sound);
    about("mass ratio 1836");
    at_most("gap in the field's history", history_gap(usual, tight, 400), 1e-3);
}

/* A Bernstein-Greene-Kruskal wave: f is a function of the particles' energy, so it stands still. */
static const double MU = 0.92, XI = 0.9, PERIOD = 14.710607541964059;

/* phi'' = 1 - density. */
static double curvature(double phi) { return 1 - MU * (3 - 2 * XI + 2 * phi) / (3 - 2 * XI) * exp(-phi); }

/* From phi = phi' = 0 at x = 0, by the Runge-Kutta-Nystrom method of order 4. */
static double potential(double x) {
    const int steps = 2000;
    const double h = x / steps;
    double phi = 0, slope = 0;
    for (int step = 0; step < steps; step++) {
        const double first = curvature(phi);
        const double middle = curvature(phi + h / 2 * slope + h * h / 8 * first);
        const double last = curvature(phi + h * slope + h * h / 2 * middle);
        phi += h * slope + h * h / 6 * (first + 2 * middle);
        slope += h / 6 * (first + 4 * middle + last);
    }
    return phi;
}

static void check_standing_wave(void) {
    const slar_axis x = {0, PERIOD, 256, SLAR_PERIODIC}, v = {-9, 9, 512, SLAR_ZERO};
    table f = new_table(x, v);
    for (int32_t i = 0; i < x.n; i++) {
        const double phi = potential(point(&x, i));
        for (int32_t j = 0; j < v.n; j++) {
            const double energy = pow(point(&v, j), 2) / 2 + phi;
            AT(f, i, j) = MU * (2 - 2 * XI) / (3 - 2 * XI) * (1 + energy / (1 - XI)) * exp(-energy) / sqrt(2 * PI);
        }
    }
    slar_solver *solver;
    OK(slar_vlasov_create(&x, &solver));
    OK(slar_vlasov_add_species(with_scheme_of_run(solver), &v, 1, 1, NULL));
    OK(slar_init_dense(solver, 0, f.f, v.n, 1));
    const field first = field_now(solver, x.n);
    double drift = 0;
    for (int t = 50; t <= 1000; t += 50) {
        OK(slar_advance(solver, t, 0.1));
        const field now = field_now(solver, x.n);
        drift = worse(drift, relative_gap(now.e, first.e, (size_t)x.n));
    }
    about("BGK wave to t = 1000, ending at rank %g", diagnostic(solver, 0, SLAR_DIAG_SVD_RANK));
    at_most("drift of the field", drift, 0.01);
    slar_destroy(&solver);
    free(f.f);
}

int main(int argc, char **argv) {
    const char *name = argc == 2 ? argv[1] : "";
    if (strcmp(name, "short_steps") == 0) check_short_steps();
    else if (strcmp(name, "heavy_ions") == 0) check_heavy_ions();
    else if (strcmp(name, "standing_wave") == 0) check_standing_wave();
    else EXPECT(!"the argument names a case");
    return verdict();
}
