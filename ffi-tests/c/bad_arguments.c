/* A bad argument gets a message with its name and value, and the run goes on as if it had never been passed. */
#include "bits.h"
#include "plasma.h"

enum { NX = 24, NV = 40 };

#define BAD(call, ...) REFUSED(s, call, SLAR_ERROR_ARGUMENT, __VA_ARGS__)

static slar_solver *s;
static double f[NX * NV], u[NX * NX], sigma[NX], v[NV * NX], number;
static int32_t integer, indices[NX];

static void bad_axes(void) {
    const struct {
        slar_axis axis;
        const char *name, *value;
    } cases[] = {
        {{0, 1, -3, SLAR_ZERO}, ".n", "-3"},
        {{0, 1, SLAR_MIN_POINTS - 1, SLAR_ZERO}, ".n", "4"},
        {{0, 1, SLAR_MAX_POINTS + 1, SLAR_ZERO}, ".n", "16777217"},
        {{0, 1, INT32_MAX, SLAR_ZERO}, ".n", "2147483647"},
        {{2.5, 1, 8, SLAR_ZERO}, "lo", "2.5"},
        {{1.5, 1.5, 8, SLAR_ZERO}, "hi", "1.5"},
        {{NAN, 1, 8, SLAR_ZERO}, "lo", "NaN"},
        {{0, INFINITY, 8, SLAR_ZERO}, "hi", "inf"},
        {{-1.5e308, 1.5e308, 8, SLAR_ZERO}, "hi", "1.5e308"},
        {{0, 1, 8, 77}, "boundary", "77"},
        {{0, 1, 8, SLAR_TOL_RELATIVE}, "boundary", "201"},
    };
    const slar_axis good = {0, 1, 8, SLAR_PERIODIC};
    slar_solver *made = NULL;
    for (int k = 0; k < COUNT(cases); k++) {
        const slar_axis *bad = &cases[k].axis;
        BAD(slar_vlasov_create(bad, &made), "x", cases[k].name, cases[k].value);
        BAD(slar_advection_create(bad, &good, linear_velocity, NULL, &made), "x", cases[k].name, cases[k].value);
        BAD(slar_advection_create(&good, bad, linear_velocity, NULL, &made), "y", cases[k].name, cases[k].value);
        BAD(slar_vlasov_add_species(s, bad, 1, 1, NULL), "v", cases[k].name, cases[k].value);
    }
    BAD(slar_vlasov_create(NULL, &made), "x", "null");
    BAD(slar_vlasov_create(&good, NULL), "solver", "null");
    BAD(slar_advection_create(&good, NULL, linear_velocity, NULL, &made), "y", "null");
    BAD(slar_advection_create(&good, &good, NULL, NULL, &made), "velocity", "null");
    EXPECT(made == NULL);

    const slar_axis open = {-1, 1, 8, SLAR_ZERO};
    BAD(slar_vlasov_add_species(s, NULL, 1, 1, NULL), "v", "null");
    BAD(slar_vlasov_add_species(s, &good, 1, 1, NULL), "boundary", "SLAR_ZERO");
    BAD(slar_vlasov_add_species(s, &open, NAN, 1, NULL), "charge", "NaN");
    BAD(slar_vlasov_add_species(s, &open, 1, 0, NULL), "mass", "0");
    BAD(slar_vlasov_add_species(s, &open, 1, -2.5, NULL), "mass", "-2.5");
    BAD(slar_vlasov_add_species(s, &open, 1, INFINITY, NULL), "mass", "inf");
}

static void bad_numbers(void) {
    const double values[] = {-0.25, NAN, INFINITY, -INFINITY, 0};
    const char *shown[] = {"-0.25", "NaN", "inf", "-inf", "0"};
    for (int k = 0; k < COUNT(values); k++) {
        BAD(slar_step(s, values[k]), "dt", shown[k]);
        BAD(slar_advance(s, 10, values[k]), "dt_max", shown[k]);
        BAD(slar_advance(s, values[k], 0.1), "t_end", shown[k]);
        BAD(slar_cfl_step(s, values[k], &number), "cfl", shown[k]);
        BAD(slar_set_tolerances(s, values[k], 0.5, SLAR_TOL_RELATIVE), "cross", shown[k]);
        BAD(slar_set_tolerances(s, 1e-6, values[k], SLAR_TOL_ABSOLUTE), "svd", shown[k]);
        if (values[k] != 0) BAD(slar_vlasov_set_filter(s, values[k]), "factor", shown[k]);
        if (!isfinite(values[k])) BAD(slar_set_time(s, values[k]), "t", shown[k]);
    }
    BAD(slar_advance(s, 10, 1e-300), "dt_max", "1e-300");
    BAD(slar_set_tolerances(s, 0.5, 0.25, SLAR_TOL_RELATIVE), "cross", "0.5", "0.25");
    BAD(slar_set_tolerances(s, 0.5, 1.5, SLAR_TOL_RELATIVE), "svd", "1.5");
}

static void bad_integers(void) {
    BAD(slar_set_tolerances(s, 1e-4, 1e-3, SLAR_ZERO), "mode", "102");
    BAD(slar_set_max_rank(s, 0), "rank", "0");
    BAD(slar_set_max_rank(s, -8), "rank", "-8");
    BAD(slar_set_interpolation(s, 4), "degree", "4");
    BAD(slar_set_interpolation(s, -5), "degree", "-5");
    BAD(slar_set_threads(s, 0), "threads", "0");
    BAD(slar_set_threads(s, INT32_MAX), "threads", "2147483647");
    BAD(slar_set_trace_steps(s, -1), "steps", "-1");
    BAD(slar_set_memory_limit(s, -9), "bytes", "-9");
    BAD(slar_vlasov_set_conservation(s, SLAR_PERIODIC), "mode", "101");
    BAD(slar_vlasov_set_linear_solver(s, 7, 10), "preconditioner", "7");
    BAD(slar_vlasov_set_linear_solver(s, SLAR_PRECONDITIONER_NONE, -4), "max_iterations", "-4");
    BAD(slar_get_diagnostic(s, 0, 999, &number), "which", "999");
    BAD(slar_get_timing(s, SLAR_DIAG_MASS, &number), "phase", "401");
}

static void bad_species(int32_t species, const char *shown) {
    slar_axis x, y;
    BAD(slar_init_profile(s, species, population_profile, NULL), "species", shown);
    BAD(slar_init_dense(s, species, f, NV, 1), "species", shown);
    BAD(slar_init_factors(s, species, 1, u, NX, sigma, v, NV), "species", shown);
    BAD(slar_get_rank(s, species, &integer), "species", shown);
    BAD(slar_get_dense(s, species, f, NV, 1), "species", shown);
    BAD(slar_get_factors(s, species, NX, u, NX, sigma, v, NV), "species", shown);
    BAD(slar_evaluate(s, species, 1, u, v, f), "species", shown);
    BAD(slar_get_diagnostic(s, species, SLAR_DIAG_MASS, &number), "species", shown);
    BAD(slar_vlasov_get_moments(s, species, NX, f, NULL, NULL), "species", shown);
    BAD(slar_vlasov_get_species(s, species, u, v), "species", shown);
    BAD(slar_get_axes(s, species, &x, &y), "species", shown);
    BAD(slar_get_pivots(s, species, 0, &integer, NULL, NULL), "species", shown);
    BAD(slar_get_window(s, species, indices, indices + 1, indices + 2, indices + 3), "species", shown);
}

static void bad_shapes(void) {
    const int32_t strides[][2] = {{1, 1}, {NV - 1, 1}, {1, NX - 1}, {6, 4}, {0, 1}, {NV, 0}, {-NV, 1}, {NV, -1}};
    for (int k = 0; k < COUNT(strides); k++) {
        char shown[16];
        snprintf(shown, sizeof shown, "%d", strides[k][strides[k][1] <= 0]);
        BAD(slar_init_dense(s, 0, f, strides[k][0], strides[k][1]), "stride_", shown);
        BAD(slar_get_dense(s, 0, f, strides[k][0], strides[k][1]), "stride_", shown);
    }
    BAD(slar_init_factors(s, 0, -2, u, NX, sigma, v, NV), "rank", "-2");
    BAD(slar_init_factors(s, 0, 2, u, NX - 1, sigma, v, NV), "ldu", "23");
    BAD(slar_init_factors(s, 0, 2, u, NX, sigma, v, -NV), "ldv", "-40");
    BAD(slar_get_factors(s, 0, 2, u, NX, sigma, v, NV), "capacity", "2");
    BAD(slar_get_factors(s, 0, NX, u, NX - 1, sigma, v, NV), "ldu", "23");
    BAD(slar_get_factors(s, 0, NX, u, NX, sigma, v, NV - 1), "ldv", "39");
    BAD(slar_get_pivots(s, 0, 2, &integer, indices, indices), "capacity", "2");
    BAD(slar_evaluate(s, 0, -6, u, v, f), "n", "-6");
    BAD(slar_vlasov_get_field(s, NX + 1, f), "n", "25");
    BAD(slar_vlasov_get_moments(s, 0, NX - 1, f, NULL, NULL), "n", "23");
    BAD(slar_save_buffer(s, f, 17, &(int64_t){0}), "capacity", "17");
    BAD(slar_restore_buffer(s, f, -17), "bytes", "-17");
    EXPECT(peak_of(f, NX * NV) == 0 && peak_of(u, NX * NX) == 0 && peak_of(v, NV * NX) == 0);
}

static void bad_values(void) {
    f[NX * NV - 1] = NAN;
    BAD(slar_init_dense(s, 0, f, NV, 1), "f", "NaN");
    BAD(slar_init_factors(s, 0, 1, u, NX, f + NX * NV - 1, v, NV), "sigma", "NaN");
    u[NX + 3] = INFINITY;
    BAD(slar_init_factors(s, 0, 2, u, NX, sigma, v, NV), "u", "inf");
    BAD(slar_evaluate(s, 0, NX + 4, u, v, f), "x", "inf");
    v[5] = NAN;
    BAD(slar_init_factors(s, 0, 1, u, NX, sigma, v, NV), "v", "NaN");
    BAD(slar_evaluate(s, 0, 6, u, v, f), "y", "NaN");
}

static void null_pointers(void) {
    BAD(slar_step(NULL, 0.1), "solver", "null");
    BAD(slar_get_time(NULL, &number), "solver", "null");
    BAD(slar_set_seed(NULL, 1), "solver", "null");
    BAD(slar_init_profile(s, 0, NULL, NULL), "profile", "null");
    BAD(slar_init_dense(s, 0, NULL, NV, 1), "f", "null");
    BAD(slar_init_factors(s, 0, 1, NULL, NX, sigma, v, NV), "u", "null");
    BAD(slar_init_factors(s, 0, 1, u, NX, NULL, v, NV), "sigma", "null");
    BAD(slar_get_factors(s, 0, NX, u, NX, sigma, NULL, NV), "v", "null");
    BAD(slar_get_dense(s, 0, NULL, NV, 1), "f", "null");
    BAD(slar_evaluate(s, 0, 1, u, NULL, f), "y", "null");
    BAD(slar_evaluate(s, 0, 1, u, v, NULL), "f", "null");
    BAD(slar_cfl_step(s, 1, NULL), "dt", "null");
    BAD(slar_get_time(s, NULL), "t", "null");
    BAD(slar_get_rank(s, 0, NULL), "rank", "null");
    BAD(slar_get_diagnostic(s, 0, SLAR_DIAG_MASS, NULL), "value", "null");
    BAD(slar_get_tolerances(s, f, NULL, &integer), "svd", "null");
    BAD(slar_get_pivots(s, 0, NX, &integer, indices, NULL), "columns", "null");
    BAD(slar_vlasov_get_field(s, NX, NULL), "e", "null");
    BAD(slar_checkpoint_size(s, NULL), "bytes", "null");
    BAD(slar_save(s, NULL), "path", "null");
    BAD(slar_restore(s, NULL), "path", "null");
    BAD(slar_save_buffer(s, NULL, 1 << 20, &(int64_t){0}), "buffer", "null");
    BAD(slar_restore_buffer(s, NULL, 100), "buffer", "null");
}

int main(void) {
    slar_solver *untouched = started(&busy_plasma, NX, NV);
    s = started(&busy_plasma, NX, NV);
    take_steps(untouched, 3);
    take_steps(s, 3);
    bad_axes();
    bad_numbers();
    bad_integers();
    bad_species(-1, "-1");
    bad_species(2, "2");
    bad_shapes();
    null_pointers();
    bad_values();
    EXPECT(final_fingerprint(s, 3) == final_fingerprint(untouched, 3));
    return verdict();
}
