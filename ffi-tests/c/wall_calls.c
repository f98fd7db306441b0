/* The promises of the interface, for walls and sources: refusals that change nothing, and runs that repeat. */
#include "bits.h"
#include "vessel.h"

enum { NX = 16, NV = 24 };

static double glow(const double *x, const double *v) { return 0.05 * exp(-x[0] / 4) * uniform_maxwellian(x, v); }

static int32_t failing_drive(double t, int32_t n, const double *x, double *e, void *user) {
    (void)x, (void)user;
    memset(e, 0, (size_t)n * sizeof *e);
    return t > 0.25;
}

static void bad_arguments(void) {
    about("bad arguments");
    slar_solver *s = new_vessel(walled(4, NX));
    pour(s, speeds(6, NV), -1, 1, uniform_maxwellian);
    pour(s, (side){1, {{-5, 6, NV, SLAR_ZERO}}}, 1, 4, uniform_maxwellian);
    let_in(s, 0, 0, 0, uniform_maxwellian);
    set_source(s, 1, glow);
    OK(slar_step(s, 0.2));
    double f[NV] = {0}, spoilt[NV] = {0, 0, NAN}, out[SLAR_BUDGET_SIZE] = {7};
    int32_t kind;
    const int32_t argument = SLAR_ERROR_ARGUMENT, state = SLAR_ERROR_STATE, inflow = SLAR_WALL_INFLOW;

    REFUSED(s, slar_vlasov_set_wall(s, 2, 0, 0, inflow, NV, f), argument, "slar_vlasov_set_wall", "species = 2");
    REFUSED(s, slar_vlasov_set_wall(s, 0, 1, 0, inflow, NV, f), argument, "axis = 1");
    REFUSED(s, slar_vlasov_set_wall(s, 0, 0, -1, inflow, NV, f), argument, "end = -1");
    REFUSED(s, slar_vlasov_set_wall(s, 0, 0, 0, SLAR_WALL, 0, NULL), argument, "kind");
    REFUSED(s, slar_vlasov_set_wall(s, 0, 0, 0, inflow, NV - 1, f), argument, "nv = 23");
    REFUSED(s, slar_vlasov_set_wall(s, 0, 0, 0, inflow, NV, NULL), argument, "inflow");
    REFUSED(s, slar_vlasov_set_wall(s, 0, 0, 0, inflow, NV, spoilt), argument, "inflow[2]");
    REFUSED(s, slar_vlasov_set_wall(s, 0, 0, 0, SLAR_WALL_ABSORBING, NV, f), argument, "inflow must be NULL");
    REFUSED(s, slar_vlasov_set_wall(s, 1, 0, 0, SLAR_WALL_REFLECTING, 0, NULL), state, "REFLECTING", "symmetric");
    REFUSED(s, slar_vlasov_get_wall(s, 0, 0, 2, &kind, 0, NULL), argument, "end = 2");
    REFUSED(s, slar_vlasov_get_wall(s, 0, 0, 0, NULL, 0, NULL), argument, "kind");

    REFUSED(s, slar_vlasov_set_wall_field(s, 2, SLAR_FIXED_FIELD, 0), argument, "end = 2");
    REFUSED(s, slar_vlasov_set_wall_field(s, 0, inflow, 0), argument, "kind");
    REFUSED(s, slar_vlasov_set_wall_field(s, 0, SLAR_FIXED_POTENTIAL, INFINITY), argument, "value");
    OK(slar_vlasov_set_wall_field(s, 0, SLAR_FIXED_FIELD, 0));
    REFUSED(s, slar_vlasov_set_wall_field(s, 1, SLAR_FIXED_FIELD, 0), state, "SLAR_FIXED_FIELD", "both ends");
    REFUSED(s, slar_vlasov_set_field_solver(s, field_free, NULL), state, "slar_vlasov_set_wall_field");
    REFUSED(s, slar_vlasov_get_potential(s, NX + 1, f), argument, "n = 17");
    REFUSED(s, slar_vlasov_set_background(s, NAN), argument, "charge_density");

    REFUSED(s, slar_vlasov_set_source(s, 1, -1, f, NX, f, NV), argument, "rank = -1");
    REFUSED(s, slar_vlasov_set_source(s, 1, 1, f, NX - 1, f, NV), argument, "ldu = 15");
    REFUSED(s, slar_vlasov_set_source(s, 1, 1, f, NX, spoilt, NV), argument, "of v");
    REFUSED(s, slar_vlasov_get_wall_budget(s, 0, 0, 0, out, NULL), argument, "inward");
    EXPECT(out[0] == 7);
    REFUSED(s, slar_vlasov_get_source_budget(s, 0, NULL), argument, "added");

    REFUSED(s, slar_vlasov_set_scheme(s, SLAR_SCHEME_PAPER), state, "SLAR_SCHEME_PAPER",
            storage == SLAR_STORAGE_AUTO ? "SLAR_STORAGE_AUTO" : "walls");
    REFUSED(s, slar_vlasov_drift(s, -0.1), argument, "dt = -0.1", "walls");
    REFUSED(s, slar_step(s, 5), argument, "stability limit");
    REFUSED(s, slar_vlasov_drift(s, 1e200), SLAR_ERROR_NUMERICAL, "too long");
    /* This fails after the source and the first drift have acted. */
    OK(slar_vlasov_set_drive(s, failing_drive, NULL));
    REFUSED(s, slar_step(s, 0.3), SLAR_ERROR_CALLBACK, "drive");
    OK(slar_vlasov_set_drive(s, NULL, NULL));
    for (int j = 0; j < NV; j++) f[j] = 1e308;
    OK(slar_vlasov_set_wall(s, 0, 0, 0, inflow, NV, f));
    REFUSED(s, slar_step(s, 0.3), SLAR_ERROR_NUMERICAL, "overflow");
    slar_destroy(&s);
}

static void wrong_geometry(void) {
    about("calls that do not fit the axes");
    slar_solver *s = new_vessel(joined(walled(4, 5), (side){1, {{0, 1, 5, SLAR_PERIODIC}}}));
    double phi[25];
    pour(s, joined(speeds(6, 8), speeds(6, 8)), 1, 1, uniform_maxwellian);
    FAILS(slar_vlasov_set_wall(s, 0, 1, 0, SLAR_WALL_ABSORBING, 0, NULL), SLAR_ERROR_STATE, "axis = 1", "SLAR_WALL");
    FAILS(slar_vlasov_set_wall_field(s, 0, SLAR_FIXED_POTENTIAL, 1), SLAR_ERROR_STATE, "single space axis");
    FAILS(slar_vlasov_get_potential(s, 25, phi), SLAR_ERROR_STATE, "field callback");
    OK(slar_vlasov_set_field_solver(s, NULL, NULL));
    FAILS(slar_step(s, 0.1), SLAR_ERROR_STATE, "walls", "slar_vlasov_set_field_solver");
    slar_destroy(&s);
}

/* The sheath's box, and the points along the wall in two dimensions. */
enum { ACROSS = 48, ALONG = 6, SHEATH_NV = 48, ALONG_NV = 12 };
static const double LENGTH = 12;

/* A host's solver for a plasma that is uniform along the wall, with E = 0 at the mirror. `user` points to the
 * number of space axes. It solves each line across the wall alone, so a line that differs is not hidden. */
static int32_t field_by_lines(double t, int32_t n, const double *charge_density, double *e, void *user) {
    field_free(t, n, charge_density, e, user);
    double enclosed = 0;
    for (int32_t i = 0; i < n; i++) {
        if (i % ACROSS == 0) enclosed = 0;
        e[i] = enclosed + charge_density[i] * LENGTH / ACROSS / 2;
        enclosed += charge_density[i] * LENGTH / ACROSS;
    }
    return 0;
}

/* The factor for the velocity along the wall, where there is one. No point of that axis is 0. */
static double along_wall(const double *v) { return v[1] == 0 ? 1 : maxwellian(v[1], 0.3, 1); }

static double electrons(const double *x, const double *v) { return uniform_maxwellian(x, v) * along_wall(v); }

static double ions(const double *x, const double *v) { return (void)x, maxwellian(v[0], 0, 0.2) * along_wall(v); }

static double emitted(const double *x, const double *v) { return 0.05 * electrons(x, v); }

static side sheath_velocity(int32_t axes, double v_max) {
    return axes == 1 ? speeds(v_max, SHEATH_NV) : joined(speeds(v_max, SHEATH_NV), speeds(6, ALONG_NV));
}

/* Its walls and its source come from the checkpoint if it is `bare`. */
static slar_solver *new_sheath(int32_t axes, int bare) {
    static int32_t axis_counts[] = {0, 1, 2};
    const side across = walled(LENGTH, ACROSS), ring = {1, {{0, 1, ALONG, SLAR_PERIODIC}}};
    const side x = axes == 1 ? across : joined(across, ring), v = sheath_velocity(axes, 1.6);
    slar_solver *solver = new_vessel(x);
    OK(slar_vlasov_set_field_solver(solver, field_by_lines, &axis_counts[axes]));
    pour(solver, sheath_velocity(axes, 6), -1, 1, bare ? vacuum : electrons);
    pour(solver, v, 1, 25, bare ? vacuum : ions);
    if (bare) return solver;
    reflect(solver, 0, 0, 0);
    reflect(solver, 1, 0, 0);
    let_in(solver, 0, 0, 1, emitted);
    double *rate = zeros(points(x)), *shape = sampled((side){0}, v, ions);
    for (int32_t i = 0; i < points(x); i++) rate[i] = 0.01;
    OK(slar_vlasov_set_source(solver, 1, 1, rate, points(x), shape, points(v)));
    free(rate), free(shape);
    return solver;
}

static void uniform_along_the_wall(void) {
    about("a sheath in 2D2V against 1D1V");
    slar_solver *line = new_sheath(1, 0), *plane = new_sheath(2, 0);
    OK(slar_advance(line, 4, 0.25));
    OK(slar_advance(plane, 4, 0.25));
    double e[ACROSS], plane_e[2 * ACROSS * ALONG], gap = 0;
    OK(slar_vlasov_get_field(line, ACROSS, e));
    OK(slar_vlasov_get_field(plane, ACROSS * ALONG, plane_e));
    for (int row = 0; row < ALONG; row++) gap = worse(gap, largest_gap(plane_e + row * ACROSS, e, ACROSS));
    /* The sum of the Maxwellian along the wall is 1 to 2e-8. */
    const double bound = storage == SLAR_STORAGE_FULL ? 1e-6 : 1e-4;
    at_most("gap in E over its peak", gap / peak_of(e, ACROSS), bound);
    for (int32_t species = 0; species < 2; species++) {
        const budget flat = wall_budget(line, species, 0, 1), wide = wall_budget(plane, species, 0, 1);
        at_most("gap in the particles absorbed", wide.out[PARTICLES] / flat.out[PARTICLES] - 1, bound);
    }
    slar_destroy(&line);
    slar_destroy(&plane);
}

/* The hash of the checkpoint after two more steps. Destroys the solver. */
static uint64_t ending(slar_solver *solver) {
    take_steps(solver, 2);
    const snapshot s = snapshot_of(solver);
    const uint64_t hash = hashed(0, s.bytes, (size_t)s.size);
    free(s.bytes);
    slar_destroy(&solver);
    return hash;
}

static void runs_repeat(slar_solver *whole, slar_solver *threaded, slar_solver *restarted) {
    OK(slar_set_threads(threaded, 2));
    take_steps(whole, 3);
    take_steps(threaded, 3);
    const snapshot s = snapshot_of(whole);
    OK(slar_restore_buffer(restarted, s.bytes, s.size));
    free(s.bytes);
    const uint64_t wanted = ending(whole);
    EXPECT(ending(threaded) == wanted);
    EXPECT(ending(restarted) == wanted);
}

/* Large enough for two threads, and with the built-in field solver. */
static slar_solver *biased_gap(int bare) {
    slar_solver *solver = new_vessel(walled(40, 515));
    pour(solver, speeds(6, 300), -1, 1, bare ? vacuum : uniform_maxwellian);
    if (bare) return solver;
    let_in(solver, 0, 0, 0, uniform_maxwellian);
    OK(slar_vlasov_set_background(solver, 1));
    OK(slar_vlasov_set_wall_field(solver, 0, SLAR_FIXED_FIELD, 0.1));
    OK(slar_vlasov_set_wall_field(solver, 1, SLAR_FIXED_POTENTIAL, -1));
    return solver;
}

int main(int argc, char **argv) {
    choose_storage(argc, argv);
    bad_arguments();
    wrong_geometry();
    uniform_along_the_wall();
    about("the same bits in 1D1V");
    runs_repeat(biased_gap(0), biased_gap(0), biased_gap(1));
    about("the same bits in 2D2V");
    runs_repeat(new_sheath(2, 0), new_sheath(2, 0), new_sheath(2, 1));
    return verdict();
}
