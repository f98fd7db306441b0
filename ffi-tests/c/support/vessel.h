/* Plasmas between walls, on any axes. A point of space or velocity has three coordinates; those not in use are 0. */
#ifndef SLAR_TESTS_VESSEL_H
#define SLAR_TESTS_VESSEL_H

#include "table.h"

/* The axes of space, or of velocity. */
typedef struct {
    int32_t count;
    slar_axis axes[SLAR_MAX_AXES];
} side;

typedef double (*distribution)(const double *x, const double *v);

/* The places in a budget. */
enum { PARTICLES, MOMENTUM_X, MOMENTUM_Y, MOMENTUM_Z, ENERGY };
typedef struct {
    double out[SLAR_BUDGET_SIZE], in[SLAR_BUDGET_SIZE];
} budget;

/* The storage of every solver that is made here. */
static int32_t storage = SLAR_STORAGE_FULL;

/* Takes the storage from a test's argument. */
static inline void choose_storage(int argc, char **argv) {
    const char *name = argc > 1 ? argv[1] : "";
    if (!strcmp(name, "low_rank")) storage = SLAR_STORAGE_LOW_RANK;
    else if (!strcmp(name, "auto")) storage = SLAR_STORAGE_AUTO;
    else EXPECT(!strcmp(name, "full"));
}

static inline side walled(double length, int32_t n) { return (side){1, {{0, length, n, SLAR_WALL}}}; }

static inline side speeds(double v_max, int32_t n) { return (side){1, {{-v_max, v_max, n, SLAR_ZERO}}}; }

/* The axes of a, and then those of b. */
static inline side joined(side a, side b) {
    for (int k = 0; k < b.count; k++) a.axes[a.count++] = b.axes[k];
    return a;
}

static inline int32_t points(side s) {
    int32_t n = 1;
    for (int k = 0; k < s.count; k++) n *= s.axes[k].n;
    return n;
}

static inline void locate(side s, int32_t index, double *place) {
    for (int k = 0; k < SLAR_MAX_AXES; k++) place[k] = 0;
    for (int k = 0; k < s.count; k++) {
        place[k] = point(&s.axes[k], index % s.axes[k].n);
        index /= s.axes[k].n;
    }
}

/* f at every point, space fastest. */
static inline double *sampled(side x, side v, distribution f) {
    const int32_t nx = points(x), nv = points(v);
    double *values = zeros((size_t)nx * nv), position[SLAR_MAX_AXES], velocity[SLAR_MAX_AXES];
    for (int32_t j = 0; j < nv; j++) {
        locate(v, j, velocity);
        for (int32_t i = 0; i < nx; i++) {
            locate(x, i, position);
            values[i + (size_t)nx * j] = f(position, velocity);
        }
    }
    return values;
}

static inline double vacuum(const double *x, const double *v) {
    (void)x, (void)v;
    return 0;
}

static inline double uniform_maxwellian(const double *x, const double *v) {
    (void)x;
    return maxwellian(v[0], 0, 1);
}

/* A field callback; `user` points to the number of space axes. */
static inline int32_t field_free(double t, int32_t n, const double *charge_density, double *e, void *user) {
    (void)t, (void)charge_density;
    memset(e, 0, (size_t)n * *(const int32_t *)user * sizeof *e);
    return 0;
}

/* It has no species yet. Where the built-in field solver does not apply, there is no field. */
static inline slar_solver *new_vessel(side x) {
    static int32_t axis_counts[] = {0, 1, 2, 3};
    slar_solver *solver;
    OK(slar_vlasov_create_nd(x.count, x.axes, &solver));
    OK(slar_vlasov_set_storage(solver, storage));
    if (x.count > 1 || x.axes[0].boundary == SLAR_ZERO)
        OK(slar_vlasov_set_field_solver(solver, field_free, &axis_counts[x.count]));
    return solver;
}

static inline side space_of(slar_solver *solver) {
    side x;
    OK(slar_get_axes_nd(solver, 0, &x.count, x.axes, NULL, NULL));
    return x;
}

static inline side velocity_of(slar_solver *solver, int32_t species) {
    side v;
    OK(slar_get_axes_nd(solver, species, NULL, NULL, &v.count, v.axes));
    return v;
}

static inline void pour(slar_solver *solver, side v, double charge, double mass, distribution f) {
    const side x = space_of(solver);
    double *values = sampled(x, v, f);
    int32_t species;
    OK(slar_vlasov_add_species_nd(solver, v.count, v.axes, charge, mass, &species));
    OK(slar_init_dense(solver, species, values, 1, points(x)));
    free(values);
}

/* One species of unit mass and no charge. */
static inline slar_solver *neutral_gas(side x, side v, distribution f) {
    slar_solver *solver = new_vessel(x);
    pour(solver, v, 0, 1, f);
    return solver;
}

static inline void reflect(slar_solver *solver, int32_t species, int32_t axis, int32_t end) {
    OK(slar_vlasov_set_wall(solver, species, axis, end, SLAR_WALL_REFLECTING, 0, NULL));
}

/* Lets in what f is on the wall. */
static inline void let_in(slar_solver *solver, int32_t species, int32_t axis, int32_t end, distribution f) {
    const side x = space_of(solver), v = velocity_of(solver, species);
    double *inflow = zeros(points(v)), position[SLAR_MAX_AXES] = {0}, velocity[SLAR_MAX_AXES];
    position[axis] = end ? x.axes[axis].hi : x.axes[axis].lo;
    for (int32_t j = 0; j < points(v); j++) {
        locate(v, j, velocity);
        inflow[j] = f(position, velocity);
    }
    OK(slar_vlasov_set_wall(solver, species, axis, end, SLAR_WALL_INFLOW, points(v), inflow));
    free(inflow);
}

/* Any source, as one term for each point of space. */
static inline void set_source(slar_solver *solver, int32_t species, distribution source) {
    const side x = space_of(solver), v = velocity_of(solver, species);
    const int32_t nx = points(x), nv = points(v);
    double *values = sampled(x, v, source), *identity = zeros((size_t)nx * nx), *rows = zeros((size_t)nx * nv);
    for (int32_t i = 0; i < nx; i++) {
        identity[i + (size_t)nx * i] = 1;
        for (int32_t j = 0; j < nv; j++) rows[j + (size_t)nv * i] = values[i + (size_t)nx * j];
    }
    OK(slar_vlasov_set_source(solver, species, nx, identity, nx, rows, nv));
    free(values), free(identity), free(rows);
}

static inline size_t entries_of(slar_solver *solver, int32_t species) {
    return (size_t)points(space_of(solver)) * points(velocity_of(solver, species));
}

static inline double *values_of(slar_solver *solver, int32_t species) {
    double *values = zeros(entries_of(solver, species));
    OK(slar_get_dense(solver, species, values, 1, points(space_of(solver))));
    return values;
}

static inline double largest_gap(const double *a, const double *b, size_t n) {
    double gap = 0;
    for (size_t k = 0; k < n; k++) gap = worse(gap, a[k] - b[k]);
    return gap;
}

/* The largest error of species 0, at any point. */
static inline double error_of_f(slar_solver *solver, distribution exact) {
    double *got = values_of(solver, 0), *wanted = sampled(space_of(solver), velocity_of(solver, 0), exact);
    const double gap = largest_gap(got, wanted, entries_of(solver, 0));
    free(got), free(wanted);
    return gap;
}

/* The largest gap between values at the points of an axis and a function. */
static inline double error_along(slar_axis x, const double *values, double (*exact)(double)) {
    double gap = 0;
    for (int32_t i = 0; i < x.n; i++) gap = worse(gap, values[i] - exact(point(&x, i)));
    return gap;
}

static inline double error_of_density(slar_solver *solver, double (*exact)(double)) {
    const slar_axis x = space_of(solver).axes[0];
    double *density = zeros(x.n);
    OK(slar_vlasov_get_moments(solver, 0, x.n, density, NULL, NULL));
    const double gap = error_along(x, density, exact);
    free(density);
    return gap;
}

static inline double error_of_potential(slar_solver *solver, double (*exact)(double)) {
    const slar_axis x = space_of(solver).axes[0];
    double *phi = zeros(x.n);
    OK(slar_vlasov_get_potential(solver, x.n, phi));
    const double gap = error_along(x, phi, exact);
    free(phi);
    return gap;
}

static inline budget wall_budget(slar_solver *solver, int32_t species, int32_t axis, int32_t end) {
    budget wall;
    OK(slar_vlasov_get_wall_budget(solver, species, axis, end, wall.out, wall.in));
    return wall;
}

/* The integral of f, summed here from its values. */
static inline double counted_mass(slar_solver *solver, int32_t species) {
    const side x = space_of(solver), v = velocity_of(solver, species);
    double *values = values_of(solver, species);
    long double sum = 0;
    for (size_t k = 0, n = entries_of(solver, species); k < n; k++) sum += values[k];
    for (int k = 0; k < x.count; k++) sum *= spacing(&x.axes[k]);
    for (int k = 0; k < v.count; k++) sum *= spacing(&v.axes[k]);
    free(values);
    return (double)sum;
}

/* The mass, plus what has left, less what has come in. */
static inline double accounted_mass(slar_solver *solver, int32_t species) {
    return counted_mass(solver, species) + diagnostic(solver, species, SLAR_DIAG_MASS_LOST) -
           diagnostic(solver, species, SLAR_DIAG_MASS_GAINED);
}

#endif
