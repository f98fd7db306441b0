/* Weak Landau damping with three axes of space and three of velocity. The density starts as
   1 + 0.01 (cos x/2 + cos y/2 + cos z/2), and each of the three waves damps at Landau's rate. */
#include "arguments.h"
#include "history.h"
#include "table.h"

static const char help[] = "Usage: landau_6d [OPTION]...\n"
                           "Runs weak Landau damping in 3D3V. Defaults are in brackets.\n"
                           "\n"
                           "  --nx N, --nv N   points on each axis of space, and of velocity [32, 32]\n"
                           "  --threads N      threads [1]\n"
                           "  --help           this text\n";

enum { AXES = 3, STEPS = 40, MOST_POINTS = 256 };
static const double K = 0.5, RIPPLE = 0.01, V_MAX = 6, DT = 0.25;
/* The least damped root of the Langmuir waves' dispersion relation at this K. */
static const double LANDAU_RATE = -0.15336, LANDAU_FREQUENCY = 1.41566;

/* Space is flattened with x fastest, and a vector holds one component after another. */
static void set_rippled_maxwellian(slar_solver *solver, const slar_axis *x) {
    const int32_t points = x->n * x->n * x->n;
    double *density = allocate((size_t)points), *thermal_speed = allocate((size_t)points * AXES);
    for (int32_t p = 0; p < points; p++) {
        const int32_t i = p % x->n, j = p / x->n % x->n, k = p / x->n / x->n;
        density[p] = 1 + RIPPLE * (cos(K * point(x, i)) + cos(K * point(x, j)) + cos(K * point(x, k)));
    }
    for (int32_t p = 0; p < points * AXES; p++) thermal_speed[p] = 1;
    check(slar_vlasov_init_maxwellian(solver, 0, points, density, NULL, thermal_speed));
    free(density);
    free(thermal_speed);
}

/* The first plane of z is the start of each array. */
static void write_plane(slar_solver *solver, const slar_axis *x) {
    const int32_t points = x->n * x->n * x->n;
    double *density = allocate((size_t)points), *e = allocate((size_t)points * AXES);
    check(slar_vlasov_get_moments(solver, 0, points, density, NULL, NULL));
    check(slar_vlasov_get_field(solver, points, e));
    write_table("landau_6d_fields.csv", "The first plane of z, at t = 10", "x,y,density,e_x,e_y", x, x, 3,
                (const double *[]){density, e, e + points});
    free(density);
    free(e);
}

int main(int argc, char **argv) {
    (void)argc;
    int32_t nx = 32, nv = 32, threads = 1;
    for (arguments a = {.rest = argv + 1}; next_option(&a, help);) {
        if (option_is(&a, "--nx")) nx = integer_value(&a, SLAR_MIN_POINTS, MOST_POINTS);
        else if (option_is(&a, "--nv")) nv = integer_value(&a, SLAR_MIN_POINTS, MOST_POINTS);
        else if (option_is(&a, "--threads")) threads = integer_value(&a, 1, INT32_MAX);
        else usage_error("unknown option '%s'", a.name);
    }
    printf("Weak Landau damping on %d^3 x %d^3 points, dt = %g, to t = %g\n", nx, nv, DT, STEPS * DT);
    fflush(stdout);

    const slar_axis x = {0, 2 * PI / K, nx, SLAR_PERIODIC}, v = {-V_MAX, V_MAX, nv, SLAR_ZERO};
    slar_solver *solver;
    check(slar_vlasov_create_nd(AXES, (slar_axis[]){x, x, x}, &solver));
    check(slar_vlasov_add_species_nd(solver, AXES, (slar_axis[]){v, v, v}, -1, 1, NULL));
    check(slar_set_tolerances(solver, 1e-4, 1e-3, SLAR_TOL_RELATIVE));
    check(slar_set_threads(solver, threads));
    set_rippled_maxwellian(solver, &x);

    /* By t = 3 the faster damped roots have died away. */
    rate_fit fit = {.from = 3, .to = STEPS * DT};
    const char *path = "landau_6d_history.csv";
    FILE *history = start_history(path);
    for (int step = 0; step <= STEPS; step++) {
        if (step > 0) check(slar_step(solver, DT));
        write_history_row(history, path, solver, &fit);
        show_progress(solver, 100 * step / STEPS);
    }
    fputc('\n', stderr);
    close_output(history, path);
    printf("Wrote %s\n", path);
    write_plane(solver, &x);
    write_slice(solver, 0, "landau_6d_f.csv", "f at y = z = vy = vz = 0 and t = 10");

    printf("The solver holds %.0f MB; one array on this grid would take %.0f MB\n",
           diagnostic(solver, 0, SLAR_DIAG_MEMORY) / 1e6, sizeof(double) * pow((double)nx * nv, AXES) / 1e6);
    slar_destroy(&solver);
    const int right_rate = agrees("Damping rate", fitted_rate(&fit), LANDAU_RATE, 0.02);
    const int right_frequency = agrees("Frequency", fitted_frequency(&fit), LANDAU_FREQUENCY, 0.01);
    return right_rate && right_frequency ? EXIT_SUCCESS : EXIT_FAILURE;
}
