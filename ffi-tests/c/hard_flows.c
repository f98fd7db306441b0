/* Flows that stretch the split scheme: a cloud that all but leaves, an f of both signs, gyration far from the middle
 * of the velocity grid, a source far fainter than the plasma, and features that random draws miss. Also the settings
 * that it has no use for. */
#include "phase.h"

static double cloud(const double *x) { return maxwellian(x[0], 0.5, 0.05); }

/* At some of these times what is left is just below the tolerance, and the cross finds nothing to keep. */
static void leaving_cloud(void) {
    const phase_case c = {{1, {{0, 1, 64, SLAR_WALL}}}, {{{1, {{0, 2, 256, SLAR_ZERO}}}, 0, 1, cloud, {1}, {0.1}, NULL}}, NULL, NULL};
    double worst = 0;
    about("a cloud that leaves");
    for (double t = 0.9; t < 1.2; t += 0.002) {
        slar_solver *solver = phase_started(&c, SLAR_STORAGE_LOW_RANK);
        OK(slar_vlasov_drift(solver, t));
        /* x + v t is Gaussian, and what is left is its part below the wall at 1. */
        const double left = 0.5 * erfc((t - 0.5) / (sqrt(2) * hypot(0.05, 0.1 * t)));
        worst = worse(worst, diagnostic(solver, 0, SLAR_DIAG_MASS) - left);
        slar_destroy(&solver);
    }
    at_most("error of the mass left", worst, 1e-6);
}

/* Its sums over x and over v are both positive. `user` points to a factor. */
static int32_t skew(int32_t n, const double *x, const double *v, double *f, void *user) {
    for (int32_t i = 0; i < n; i++) f[i] = *(double *)user * exp(-v[i] * v[i] / 2) * (0.05 + v[i] * sin(x[i]));
    return 0;
}

/* Free flight is linear, so f and -f must end with opposite masses. */
static void both_signs(int32_t storage) {
    const phase_case c = {{1, {{0, 2 * PI, 32, SLAR_WALL}}}, {{{1, {V_AXIS(6, 32)}}, 0, 1, NULL, {0}, {0}, NULL}}, NULL, NULL};
    double signs[2] = {1, -1}, masses[2];
    about("both signs, %s", storage_name(storage));
    for (int k = 0; k < 2; k++) {
        slar_solver *solver = phase_solver(&c, storage);
        OK(slar_init_profile(solver, 0, skew, &signs[k]));
        OK(slar_advance(solver, 1, 0.1));
        masses[k] = diagnostic(solver, 0, SLAR_DIAG_MASS);
        slar_destroy(&solver);
    }
    at_most("sum of the two masses over one", (masses[0] + masses[1]) / masses[0], 1e-5);
}

/* In crossed fields, a Maxwellian that moves with the E x B drift stands still. The drift along y is
 * mean + shear cos x, and f at each x is on a grid that is narrow across it. */
static void gyration(int32_t storage, slar_axis vy, double mean, double shear) {
    enum { N = 8 };
    const phase_case c = {{1, {X_AXIS(2 * PI, N)}}, {{{2, {V_AXIS(7, 42), vy}}, 1, 1, NULL, {0}, {0}, NULL}}, NULL, NULL};
    double density[N], velocity[2 * N] = {0}, thermal[2 * N], e[3 * N] = {0}, b[3 * N] = {0};
    for (int i = 0; i < N; i++) {
        density[i] = thermal[i] = thermal[N + i] = b[2 * N + i] = 1;
        velocity[N + i] = mean + shear * cos(point(c.x.axis, i));
        e[i] = -velocity[N + i];
    }
    slar_solver *solver = phase_solver(&c, storage), *still = phase_solver(&c, storage);
    OK(slar_vlasov_init_maxwellian(solver, 0, N, density, velocity, thermal));
    OK(slar_vlasov_init_maxwellian(still, 0, N, density, velocity, thermal));
    OK(slar_vlasov_kick(solver, 0.2, N, e, b));
    OK(slar_vlasov_kick(solver, 0.7, N, e, b));
    about("gyration about %g + %g cos x, %s", mean, shear, storage_name(storage));
    at_most("change of f", solver_gap(solver, still, 0), 1e-3);
    at_most("mass lost", diagnostic(solver, 0, SLAR_DIAG_MASS_LOST) / (2 * PI), 1e-7);
    slar_destroy(&solver);
    slar_destroy(&still);
}

static double deep_ripple(const double *x) { return 1 + 0.5 * cos(x[0] / 2); }

/* Each step adds a hundredth of the tolerance. Without a field, the plasma gains just the momentum of the beam. */
static void faint_source(void) {
    enum { NX = 32, NV = 64 };
    const phase_case c = {{1, {X_AXIS(4 * PI, NX)}}, {{{1, {V_AXIS(9, NV)}}, 0, 1, deep_ripple, {0}, {1}, NULL}}, NULL, NULL};
    const double strength = 1e-4, speed = 6.5, t_end = 20;
    double where[NX], beam[NV];
    for (int i = 0; i < NX; i++) where[i] = strength * maxwellian(point(c.x.axis, i), 2 * PI, 1);
    for (int j = 0; j < NV; j++) beam[j] = maxwellian(point(c.species[0].v.axis, j), speed, 0.4);
    slar_solver *solver = phase_started_at(&c, SLAR_STORAGE_LOW_RANK, 1e-3);
    OK(slar_vlasov_set_source(solver, 0, 1, where, NX, beam, NV));
    OK(slar_advance(solver, t_end, 0.1));
    about("a faint source");
    close_to("momentum over the beam's", diagnostic(solver, 0, SLAR_DIAG_MOMENTUM) / (strength * t_end * speed), 1, 0.01);
    slar_destroy(&solver);
}

static double spot(const double *x) { return maxwellian(x[0], 0.7, 0.02); }

/* It carries no density, so the density cannot show where it is missing. */
static double current(const double *v) { return v[1] * maxwellian(v[0], 0, 2) * maxwellian(v[1], 0, 1); }

/* Each velocity takes the spot to its own place, so the last term that the cross needs lies in few columns. */
static void odd_spot(int32_t boundary) {
    const phase_case c = {{1, {{0, 1, 200, boundary}}}, {{{2, {V_AXIS(3, 40), V_AXIS(4, 10)}}, 0, 1, spot, {0}, {0}, current}}, NULL, NULL};
    slar_solver *exact = phase_started(&c, SLAR_STORAGE_FULL);
    double worst = 0;
    OK(slar_vlasov_drift(exact, 0.15));
    for (int seed = 0; seed < 100; seed++) {
        slar_solver *solver = phase_started(&c, SLAR_STORAGE_LOW_RANK);
        OK(slar_set_seed(solver, seed));
        OK(slar_vlasov_drift(solver, 0.15));
        worst = worse(worst, solver_gap(solver, exact, 0));
        slar_destroy(&solver);
    }
    about("a spot of current, boundary %d", boundary);
    at_most("distance from the full array", worst, 5e-5);
    slar_destroy(&exact);
}

static double cold_current(const double *v) { return v[1] * maxwellian(v[0], 0, 0.1) * maxwellian(v[1], 0, 1); }

/* The same for a kick, which takes a cold current to another velocity at each point of space. */
static void odd_beam(void) {
    enum { N = 90 };
    const phase_case c = {{1, {X_AXIS(1, N)}}, {{{2, {V_AXIS(4, 160), V_AXIS(4, 10)}}, 1, 1, uniform_density, {0}, {0}, cold_current}}, NULL, NULL};
    double e[3 * N] = {0}, worst = 0;
    for (int i = 0; i < N; i++) e[i] = i % 6 == 1 ? 3 * sin(i) : 0;
    slar_solver *exact = phase_started(&c, SLAR_STORAGE_FULL);
    OK(slar_vlasov_kick(exact, 1, N, e, NULL));
    for (int seed = 0; seed < 100; seed++) {
        slar_solver *solver = phase_started(&c, SLAR_STORAGE_LOW_RANK);
        OK(slar_set_seed(solver, seed));
        OK(slar_vlasov_kick(solver, 1, N, e, NULL));
        worst = worse(worst, solver_gap(solver, exact, 0));
        slar_destroy(&solver);
    }
    about("a cold current in a patchy field");
    at_most("distance from the full array", worst, 5e-5);
    slar_destroy(&exact);
}

/* A field at three points of a uniform plasma shifts f there alone. */
static void local_field(void) {
    enum { N = 600 };
    const phase_case c = {{1, {X_AXIS(1, N)}}, {{{1, {V_AXIS(8, 128)}}, 1, 1, uniform_density, {0}, {0.5}, NULL}}, NULL, NULL};
    static double e[3 * N] = {[77] = 0.01, [300] = -1, [501] = 3};
    slar_solver *exact = phase_started(&c, SLAR_STORAGE_FULL);
    double worst = 0;
    OK(slar_vlasov_kick(exact, 1, N, e, NULL));
    for (int seed = 0; seed < 50; seed++) {
        slar_solver *solver = phase_started(&c, SLAR_STORAGE_LOW_RANK);
        OK(slar_set_seed(solver, seed));
        OK(slar_vlasov_kick(solver, 1, N, e, NULL));
        worst = worse(worst, solver_gap(solver, exact, 0));
        slar_destroy(&solver);
    }
    about("a field at three points");
    at_most("distance from the full array", worst, 1e-5);
    slar_destroy(&exact);
}

static void unsplit_settings(void) {
    const slar_axis x = X_AXIS(1, 8), v[2] = {V_AXIS(1, 8), V_AXIS(1, 8)};
    slar_solver *solver;
    about("settings of the unsplit scheme");
    OK(slar_vlasov_create(&x, &solver));
    OK(slar_vlasov_set_filter(solver, 3));
    FAILS(slar_vlasov_add_species_nd(solver, 2, v, 1, 1, NULL), SLAR_ERROR_STATE, "filter", "several velocity axes");
    FAILS(slar_vlasov_set_scheme(solver, SLAR_SCHEME_SPLIT), SLAR_ERROR_STATE, "filter", "SLAR_SCHEME_SPLIT");
    OK(slar_vlasov_set_filter(solver, 2));
    OK(slar_vlasov_set_storage(solver, SLAR_STORAGE_FULL));
    FAILS(slar_vlasov_set_filter(solver, 0), SLAR_ERROR_STATE, "filter", "SLAR_STORAGE_FULL");
    FAILS(slar_set_trace_steps(solver, 4), SLAR_ERROR_STATE, "trace steps", "SLAR_STORAGE_FULL");
    FAILS(slar_vlasov_set_linear_solver(solver, SLAR_PRECONDITIONER_NONE, 500), SLAR_ERROR_STATE, "linear solver");
    slar_destroy(&solver);
}

int main(void) {
    leaving_cloud();
    EACH_STORAGE(storage) {
        both_signs(storage);
        gyration(storage, (slar_axis){-7, 29, 108, SLAR_ZERO}, 0, 0);
        gyration(storage, (slar_axis){-19, 19, 114, SLAR_ZERO}, 12, 0);
        gyration(storage, (slar_axis){-15, 15, 90, SLAR_ZERO}, 0, 8);
    }
    faint_source();
    odd_spot(SLAR_PERIODIC);
    odd_spot(SLAR_WALL);
    odd_beam();
    local_field();
    unsplit_settings();
    return verdict();
}
