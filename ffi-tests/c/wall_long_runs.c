/* Walls together with forces, sources and collisions, over long times and at extreme sizes of f. */
#include "vessel.h"

static int32_t gravity(double t, int32_t n, const double *x, double *e, void *user) {
    (void)t, (void)x, (void)user;
    for (int32_t i = 0; i < n; i++) e[i] = -1;
    return 0;
}

static double atmosphere(const double *x, const double *v) { return exp(-x[0] - v[0] * v[0] / 2); }

/* An atmosphere at rest, under a force that does not vanish at its floor, below a mirror. */
static slar_solver *new_atmosphere(int32_t nx) {
    static int32_t one_axis = 1;
    slar_solver *solver = new_vessel(walled(3, nx));
    OK(slar_vlasov_set_field_solver(solver, field_free, &one_axis));
    OK(slar_vlasov_set_drive(solver, gravity, NULL));
    pour(solver, speeds(7, 40), 1, 1, atmosphere);
    reflect(solver, 0, 0, 1);
    return solver;
}

/* The floor lets in the atmosphere's own f. A particle that has just come in has missed a kick of at most dt / 3,
 * and |f_v| is at most 0.61. */
static void atmosphere_is_held(int32_t degree) {
    const double dt = 0.1;
    about("an atmosphere on an inflow, degree %d", degree);
    slar_solver *solver = new_atmosphere(24);
    OK(slar_set_interpolation(solver, degree));
    let_in(solver, 0, 0, 0, atmosphere);
    OK(slar_advance(solver, 60, dt));
    at_most("change of f", error_of_f(solver, atmosphere), 0.61 * dt / 3);
    slar_destroy(&solver);
}

static double heating_on_a_mirror(int32_t nx, double dt) {
    slar_solver *solver = new_atmosphere(nx);
    reflect(solver, 0, 0, 0);
    const double energy = diagnostic(solver, 0, SLAR_DIAG_KINETIC_ENERGY);
    OK(slar_advance(solver, 20, dt));
    const double gain = diagnostic(solver, 0, SLAR_DIAG_KINETIC_ENERGY) / energy - 1;
    slar_destroy(&solver);
    return gain;
}

/* With its mirror image f has a kink, which slowly heats the gas. On 24 points reference/bounded.py gains 2.1%. */
static void atmosphere_on_a_mirror(void) {
    about("an atmosphere on a mirror");
    const double coarse = heating_on_a_mirror(24, 0.02), fine = heating_on_a_mirror(48, 0.02);
    at_most("gain of kinetic energy", coarse, 0.021);
    at_least("its order in dx", log2(coarse / fine), 1.8);
}

/* For a species that began as a vacuum: of all that has come in. */
static double unaccounted_share(slar_solver *solver, int32_t species) {
    return accounted_mass(solver, species) / diagnostic(solver, species, SLAR_DIAG_MASS_GAINED);
}

static double amplitude;

static double reservoir(const double *x, const double *v) { return amplitude * uniform_maxwellian(x, v); }

/* A gas fills a vacuum that a mirror closes, until it has the density and temperature of its reservoir. */
static void vacuum_fills(int32_t model, double frequency, double size) {
    about("a vacuum fills with f of size %g, collisions %d at %g", size, model, frequency);
    amplitude = size;
    slar_solver *solver = neutral_gas(walled(1, 16), speeds(7, 32), vacuum);
    let_in(solver, 0, 0, 0, reservoir);
    reflect(solver, 0, 0, 1);
    OK(slar_vlasov_set_collisions(solver, 0, model, 1, &frequency));
    OK(slar_advance(solver, 150, 0.25));
    at_most("error of f", error_of_f(solver, reservoir) / size, 1e-4);
    at_most("mass unaccounted for", unaccounted_share(solver, 0), 1e-13);
    slar_destroy(&solver);
}

static double cloud_age;

static double cloud(const double *x, const double *v) {
    return exp(-pow(x[0] - 15 - cloud_age * v[0], 2) / 2 - v[0] * v[0] / 2);
}

/* A Gaussian cloud in free flight is a Maxwellian at every point and time, so collisions of any strength leave it alone. */
static void cloud_expands_into_a_vacuum(int32_t model, double frequency) {
    about("a cloud expands into a vacuum, collisions %d at %g", model, frequency);
    cloud_age = 0;
    slar_solver *solver = neutral_gas(walled(30, 192), speeds(8, 128), cloud);
    OK(slar_vlasov_set_collisions(solver, 0, model, 1, &frequency));
    cloud_age = 2;
    OK(slar_advance(solver, cloud_age, 0.05));
    at_most("error of f", error_of_f(solver, cloud), 1e-4);
    slar_destroy(&solver);
}

static double cold_ions(const double *x, const double *v) { return (void)x, maxwellian(v[0], 0, 0.2); }

/* Pairs are made at a steady rate. In the end the walls take just as many of each species. */
static void discharge_settles(void) {
    enum { NX = 32, NV = 40 };
    const double length = 12, rate = 0.01, t_settled = 600, window = 100;
    about("a discharge");
    const side v[] = {speeds(7, NV), speeds(1.8, NV)};
    const distribution born[] = {uniform_maxwellian, cold_ions};
    slar_solver *solver = new_vessel(walled(length, NX));
    OK(slar_set_tolerances(solver, 1e-4, 1e-3, SLAR_TOL_RELATIVE));
    double rates[NX], before[2];
    for (int i = 0; i < NX; i++) rates[i] = rate;
    for (int32_t species = 0; species < 2; species++) {
        double *shape = sampled((side){0}, v[species], born[species]);
        pour(solver, v[species], species ? 1 : -1, species ? 25 : 1, vacuum);
        OK(slar_vlasov_set_source(solver, species, 1, rates, NX, shape, NV));
        OK(slar_vlasov_set_collisions(solver, species, SLAR_COLLIDE_BGK, 1, (double[]){0.1}));
        free(shape);
    }
    OK(slar_advance(solver, t_settled, 0.5));
    for (int32_t species = 0; species < 2; species++)
        before[species] = wall_budget(solver, species, 0, 0).out[PARTICLES];
    OK(slar_advance(solver, t_settled + window, 0.5));
    for (int32_t species = 0; species < 2; species++) {
        const double taken = wall_budget(solver, species, 0, 0).out[PARTICLES] - before[species];
        close_to("share of the source that one wall takes", taken / (rate * length * window), 0.5, 1e-3);
        at_most("mass unaccounted for", unaccounted_share(solver, species), 1e-13);
    }
    slar_destroy(&solver);
}

static double twisted(const double *x, const double *v) { return (2 + sin(5 * x[0] * v[0])) * exp(-v[0] * v[0] / 8); }

static double twisted_sink(const double *x, const double *v) { return -twisted(x, v); }

/* A source of full rank adds itself, and as a sink takes all of f away again. */
static void source_of_full_rank(void) {
    about("a source of full rank");
    slar_solver *solver = neutral_gas(walled(6, 70), speeds(6, 50), vacuum);
    set_source(solver, 0, twisted);
    OK(slar_vlasov_collide(solver, 1));
    at_most("error of f", error_of_f(solver, twisted), 1e-4);
    set_source(solver, 0, twisted_sink);
    OK(slar_vlasov_collide(solver, 1));
    at_most("f after the sink", error_of_f(solver, vacuum), 1e-4);
    OK(slar_vlasov_set_source(solver, 0, 0, NULL, 70, NULL, 50));
    OK(slar_advance(solver, 1, 0.25));
    at_most("f some steps later", error_of_f(solver, vacuum), 1e-4);
    at_most("mass unaccounted for", accounted_mass(solver, 0), 1e-11);
    slar_destroy(&solver);
}

int main(int argc, char **argv) {
    choose_storage(argc, argv);
    for (int32_t degree = 3; degree <= 7; degree += 2) atmosphere_is_held(degree);
    atmosphere_on_a_mirror();
    vacuum_fills(SLAR_COLLIDE_NONE, 0, 1e-200);
    vacuum_fills(SLAR_COLLIDE_BGK, 1e4, 1e200);
    vacuum_fills(SLAR_COLLIDE_DOUGHERTY, 1, 1);
    cloud_expands_into_a_vacuum(SLAR_COLLIDE_BGK, 1e4);
    cloud_expands_into_a_vacuum(SLAR_COLLIDE_DOUGHERTY, 100);
    discharge_settles();
    source_of_full_rank();
    return verdict();
}
