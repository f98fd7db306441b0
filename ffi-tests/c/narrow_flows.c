/* Flows with features a few cells wide, which the window and the choice of sub-steps must not overlook. */
#include "hard_input.h"
#include "plasma.h"

static double bump(double distance, double width) { return exp(-pow(distance / width, 2)); }

/* The state at time t of a flow whose feature lies at `centre`. */
typedef struct {
    double centre, t;
} scene;

static int32_t jet(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    (void)t, (void)y;
    for (int32_t i = 0; i < n; i++) {
        a[i] = 0;
        b[i] = bump(x[i] - ((const scene *)user)->centre, 0.006);
    }
    return 0;
}

static int32_t band_in_jet(int32_t n, const double *x, const double *y, double *f, void *user) {
    const scene *s = user;
    for (int32_t i = 0; i < n; i++) f[i] = bump(y[i] - 0.4 - s->t * bump(x[i] - s->centre, 0.006), 0.01);
    return 0;
}

static double eddy_rate(double dx, double dy) { return 8 * bump(hypot(dx, dy), 0.03); }

static int32_t eddy(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    (void)t;
    for (int32_t i = 0; i < n; i++) {
        const double dx = x[i] - ((const scene *)user)->centre, dy = y[i] - 0.58;
        a[i] = -eddy_rate(dx, dy) * dy;
        b[i] = eddy_rate(dx, dy) * dx;
    }
    return 0;
}

static int32_t wave_in_eddy(int32_t n, const double *x, const double *y, double *f, void *user) {
    const scene *s = user;
    for (int32_t i = 0; i < n; i++) {
        const double dx = x[i] - s->centre, dy = y[i] - 0.58, angle = eddy_rate(dx, dy) * s->t;
        f[i] = sin(2 * PI * (s->centre + 0.58 + (dx + dy) * cos(angle) + (dy - dx) * sin(angle)));
    }
    return 0;
}

static void check_advection(slar_axis x, slar_axis y, slar_velocity_fn velocity, slar_profile_fn exact, double dt) {
    double error = 0;
    for (int seed = 0; seed < 6; seed++) {
        scene s = {0.3 + 0.071 * seed, 0};
        slar_solver *solver;
        OK(slar_advection_create(&x, &y, velocity, &s, &solver));
        OK(slar_set_seed(solver, seed));
        OK(slar_init_profile(solver, 0, exact, &s));
        OK(slar_step(solver, s.t = dt));
        error = worse(error, gap_to_profile(solver, exact, &s));
        slar_destroy(&solver);
    }
    at_most("error against the exact solution", error, 1e-4);
}

typedef struct {
    double centre, width, strength, thermal, t;
} antenna;

static double push(const antenna *a, double x) { return a->strength * bump(x - a->centre, a->width); }

static int32_t local_drive(double t, int32_t n, const double *x, double *e, void *user) {
    (void)t;
    for (int32_t i = 0; i < n; i++) e[i] = push(user, x[i]);
    return 0;
}

/* Follows each particle back with the fourth-order Nystrom method; those far from the antenna keep their speed. */
static int32_t driven_plasma(int32_t n, const double *xs, const double *vs, double *f, void *user) {
    const antenna *a = user;
    const double h = -a->t / 64;
    for (int32_t i = 0; i < n; i++) {
        double x = xs[i], v = vs[i];
        const int near = a->t > 0 && fabs(x - a->centre) < 7 * a->width + fabs(v) * a->t;
        for (int step = 0; near && step < 64; step++) {
            const double first = push(a, x), middle = push(a, x + h / 2 * v + h * h / 8 * first);
            const double last = push(a, x + h * v + h * h / 2 * middle);
            x += h * v + h * h / 6 * (first + 2 * middle);
            v += h / 6 * (first + 4 * middle + last);
        }
        f[i] = maxwellian(v, 0, a->thermal);
    }
    return 0;
}

static void check_antenna(slar_axis x, slar_axis v, antenna a, double dt, int seeds) {
    double error = 0;
    for (int seed = 0; seed < seeds; seed++) {
        a.centre = (0.3 + 0.071 * seed) * x.hi;
        a.t = 0;
        slar_solver *solver = one_species(x, v, driven_plasma, &a);
        OK(slar_set_seed(solver, seed));
        OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
        OK(slar_vlasov_set_drive(solver, local_drive, &a));
        OK(slar_step(solver, a.t = dt));
        error = worse(error, gap_to_profile(solver, driven_plasma, &a));
        slar_destroy(&solver);
    }
    at_most("error against the characteristics", error, 1e-4);
}

int main(void) {
    const slar_axis unit_ring = {0, 1, 512, SLAR_PERIODIC};
    about("a jet through the window's rim");
    check_advection((slar_axis){0, 1, 1024, SLAR_PERIODIC}, (slar_axis){0, 1, 512, SLAR_ZERO}, jet, band_in_jet, 0.08);
    about("a small eddy");
    check_advection(unit_ring, unit_ring, eddy, wave_in_eddy, 0.3);
    about("a cold plasma pushed out of its window");
    check_antenna((slar_axis){0, 10, 1024, SLAR_PERIODIC}, (slar_axis){-1, 1, 512, SLAR_ZERO},
                  (antenna){0, 0.06, 2, 0.015, 0}, 0.1, 4);
    about("a warm plasma flying through an antenna");
    check_antenna((slar_axis){0, 100, 2048, SLAR_PERIODIC}, (slar_axis){-8, 8, 128, SLAR_ZERO},
                  (antenna){0, 0.2, 0.5, 1, 0}, 0.4, 2);
    return verdict();
}
