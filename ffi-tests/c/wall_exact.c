/* The exact solutions of reference/wall_checks.py. */
#include "vessel.h"

/* The bound for an error that the finite-difference solver there makes on the same grid. Where f has a jump,
 * most of it is that of the sum over v, which both solvers share. */
static double like_reference(double its_error) { return 1.25 * its_error; }

static double now;

static double blob(const double *x, const double *v) {
    const double start = x[0] - v[0] * now - 8;
    return exp(-start * start / 2) * maxwellian(v[0], 0, 1);
}

static void smooth_cloud_leaves(void) {
    about("a cloud streams into absorbing walls");
    now = 0;
    slar_solver *solver = neutral_gas(walled(16, 128), speeds(8, 128), blob);
    now = 4;
    OK(slar_advance(solver, now, 0.1));
    at_most("error of f over its peak", error_of_f(solver, blob) / maxwellian(0, 0, 1), like_reference(5.3e-5));
    slar_destroy(&solver);
}

static double drained_density(double x) { return (erf(x / (sqrt(2) * now)) + erf((4 - x) / (sqrt(2) * now))) / 2; }

static void slab_drains(void) {
    about("a slab drains");
    slar_solver *solver = neutral_gas(walled(4, 64), speeds(8, 128), uniform_maxwellian);
    now = 2;
    OK(slar_advance(solver, now, 0.1));
    const double a = 4 / (sqrt(2) * now), mass = 4 * (erf(a) - (1 - exp(-a * a)) / (sqrt(PI) * a));
    at_most("error of the density", error_of_density(solver, drained_density), like_reference(8.2e-3));
    at_most("error of the mass", counted_mass(solver, 0) / mass - 1, like_reference(4.3e-4));
    slar_destroy(&solver);
}

static double entered_density(double x) { return erfc(x / (sqrt(2) * now)) / 2; }

static void gas_enters_a_vacuum(void) {
    about("a half-Maxwellian enters a vacuum");
    slar_solver *solver = neutral_gas(walled(8, 128), speeds(8, 256), vacuum);
    let_in(solver, 0, 0, 0, uniform_maxwellian);
    now = 1;
    OK(slar_advance(solver, now, 0.1));
    at_most("error of the density", error_of_density(solver, entered_density), like_reference(1.4e-3));
    at_most("error of the mass", counted_mass(solver, 0) * sqrt(2 * PI) - 1, like_reference(1.6e-4));
    slar_destroy(&solver);
}

static double strong_ripple(const double *x, const double *v) {
    return (1 + 0.5 * cos(x[0] / 2)) * maxwellian(v[0], 0, 1);
}

/* Strong Landau damping is symmetric about both ends of half its period. */
static void mirrors_give_the_periodic_run(double t_end, double dt) {
    enum { NX = 32, NV = 128 };
    about("two mirrors, to t = %g with dt = %g", t_end, dt);
    slar_solver *half = new_vessel(walled(2 * PI, NX));
    slar_solver *whole = new_vessel((side){1, {{0, 4 * PI, 2 * NX, SLAR_PERIODIC}}});
    OK(slar_vlasov_set_storage(whole, SLAR_STORAGE_FULL));
    pour(half, speeds(8, NV), -1, 1, strong_ripple);
    pour(whole, speeds(8, NV), -1, 1, strong_ripple);
    reflect(half, 0, 0, 0);
    reflect(half, 0, 0, 1);
    OK(slar_vlasov_set_background(half, 1));
    OK(slar_vlasov_set_wall_field(half, 0, SLAR_FIXED_FIELD, 0));
    OK(slar_advance(half, t_end, dt));
    OK(slar_advance(whole, t_end, dt));

    double *f = values_of(half, 0), *periodic = values_of(whole, 0), e[NX], periodic_e[2 * NX], gap = 0;
    for (int j = 0; j < NV; j++) gap = worse(gap, largest_gap(f + NX * j, periodic + 2 * NX * j, NX));
    OK(slar_vlasov_get_field(half, NX, e));
    OK(slar_vlasov_get_field(whole, 2 * NX, periodic_e));
    at_most("gap in f over its peak", gap / peak_of(f, NX * NV), 1e-4);
    at_most("gap in E over its peak", largest_gap(e, periodic_e, NX) / peak_of(e, NX), 1e-4);
    at_most("error of the mass", counted_mass(half, 0) / (2 * PI) - 1, 1e-12);
    free(f), free(periodic);
    slar_destroy(&half);
    slar_destroy(&whole);
}

static double held_density(double x) { return 1 + sin(x) / 2; }

static double held_potential(double x) { return -0.3 * x - sin(x) / 2; }

static double held(const double *x, const double *v) { return held_density(x[0]) * maxwellian(v[0], 0, 1); }

enum { HELD_NX = 64, HELD_NV = 128 };

/* The source is v f_x + (q/m) E f_v of that f, with q/m = -1/2 and E = 0.3 + cos(x) / 2. */
static void set_holding_source(slar_solver *solver, slar_axis x, slar_axis v) {
    double along_x[HELD_NX], along_v[HELD_NV];
    for (int32_t i = 0; i < x.n; i++) {
        const double slope = cos(point(&x, i)) / 2, field = 0.3 + slope;
        along_x[i] = slope + field / 2 * held_density(point(&x, i));
    }
    for (int32_t j = 0; j < v.n; j++) along_v[j] = point(&v, j) * maxwellian(point(&v, j), 0, 1);
    OK(slar_vlasov_set_source(solver, 0, 1, along_x, x.n, along_v, v.n));
}

/* Sets the errors of the density and of the potential. */
static void hold_a_plasma(double dt, double *errors) {
    const side x = walled(4, HELD_NX), v = speeds(8, HELD_NV);
    slar_solver *solver = new_vessel(x);
    pour(solver, v, -1, 2, held);
    set_holding_source(solver, x.axes[0], v.axes[0]);
    OK(slar_vlasov_set_background(solver, 1));
    for (int32_t end = 0; end < 2; end++) {
        let_in(solver, 0, 0, end, held);
        OK(slar_vlasov_set_wall_field(solver, end, SLAR_FIXED_POTENTIAL, held_potential(4 * end)));
    }
    OK(slar_advance(solver, 5, dt));
    errors[0] = error_of_density(solver, held_density);
    errors[1] = error_of_potential(solver, held_potential);
    slar_destroy(&solver);
}

/* The step is of second order, but of first in the cell at an inflow wall. The finest run leaves the grid's error. */
static void source_holds_a_plasma(void) {
    about("bias, inflow, field and source");
    double coarse[2], medium[2], fine[2];
    hold_a_plasma(0.1, coarse);
    hold_a_plasma(0.05, medium);
    hold_a_plasma(0.003, fine);
    at_least("order of the density", log2(coarse[0] / medium[0]), 1.8);
    at_least("order of the potential", log2(coarse[1] / medium[1]), 1.8);
    at_most("error of the density", fine[0], like_reference(4.0e-5));
    at_most("error of the potential", fine[1], like_reference(2.9e-5));
}

int main(int argc, char **argv) {
    choose_storage(argc, argv);
    smooth_cloud_leaves();
    slab_drains();
    gas_enters_a_vacuum();
    mirrors_give_the_periodic_run(4, 0.1);
    mirrors_give_the_periodic_run(4, 0.5);
    source_holds_a_plasma();
    return verdict();
}
