/* Plasmas on any axes, for the tests of the split scheme. */
#ifndef SLAR_TESTS_PHASE_H
#define SLAR_TESTS_PHASE_H

#include "bits.h"
#include "box.h"
#include "plasma.h"

#define X_AXIS(length, n) {0, (length), (n), SLAR_PERIODIC}
#define V_AXIS(v_max, n) {-(v_max), (v_max), (n), SLAR_ZERO}

/* Runs what follows with factors, and then with a full array. */
#define EACH_STORAGE(storage) for (int32_t storage = SLAR_STORAGE_LOW_RANK; storage <= SLAR_STORAGE_FULL; storage++)

/* A function of a point of space or of velocity. The coordinates of axes that the side lacks are 0. */
typedef double side_formula(const double *point);
typedef void vector_formula(const double *x, double *vector);

/* f is density(x) times a Maxwellian, or times shape(v) if that is given. */
typedef struct {
    box_side v;
    double charge, mass;
    side_formula *density;
    double drift[3], thermal[3];
    side_formula *shape;
} phase_species;

/* A second species is there if it has a mass. */
typedef struct {
    box_side x;
    phase_species species[2];
    vector_formula *magnetic;
    slar_drive_fn drive;
} phase_case;

static inline const char *storage_name(int32_t storage) {
    return storage == SLAR_STORAGE_LOW_RANK ? "low rank" : storage == SLAR_STORAGE_FULL ? "full" : "auto";
}

static inline int32_t species_in(const phase_case *c) { return c->species[1].mass > 0 ? 2 : 1; }

static inline double side_cell(const box_side *side) {
    double cell = 1;
    for (int k = 0; k < side->axes; k++) cell *= spacing(&side->axis[k]);
    return cell;
}

/* Three components at every point of space; the caller frees them. */
static inline double *vector_table(const box_side *space, vector_formula *formula) {
    const int32_t n = side_points(space);
    double *values = zeros(3 * (size_t)n), x[3];
    for (int32_t i = 0; i < n; i++) {
        double vector[3] = {0, 0, 0};
        side_point(space, i, x);
        formula(x, vector);
        for (int k = 0; k < 3; k++) values[i + n * k] = vector[k];
    }
    return values;
}

/* The split scheme with its species and fields, but no state yet. A drive's `user` points to the case. */
static inline slar_solver *phase_solver(const phase_case *c, int32_t storage) {
    slar_solver *solver;
    OK(slar_vlasov_create_nd(c->x.axes, c->x.axis, &solver));
    for (const phase_species *s = c->species; s < c->species + species_in(c); s++)
        OK(slar_vlasov_add_species_nd(solver, s->v.axes, s->v.axis, s->charge, s->mass, NULL));
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_SPLIT));
    OK(slar_vlasov_set_storage(solver, storage));
    OK(slar_vlasov_set_drive(solver, c->drive, (void *)c));
    if (c->magnetic) {
        double *b = vector_table(&c->x, c->magnetic);
        OK(slar_vlasov_set_magnetic_field(solver, side_points(&c->x), b));
        free(b);
    }
    return solver;
}

static inline double shape_at(const phase_species *s, const double *v) {
    if (s->shape) return s->shape(v);
    double value = 1;
    for (int k = 0; k < s->v.axes; k++) value *= maxwellian(v[k], s->drift[k], s->thermal[k]);
    return value;
}

static inline slar_solver *phase_init(slar_solver *solver, const phase_case *c) {
    for (int32_t index = 0; index < species_in(c); index++) {
        const phase_species *s = &c->species[index];
        const int32_t nx = side_points(&c->x), nv = side_points(&s->v);
        double *density = zeros((size_t)nx), *shape = zeros((size_t)nv), one = 1, at[3];
        for (int32_t i = 0; i < nx; i++) {
            side_point(&c->x, i, at);
            density[i] = s->density(at);
        }
        for (int32_t j = 0; j < nv; j++) {
            side_point(&s->v, j, at);
            shape[j] = shape_at(s, at);
        }
        OK(slar_init_factors(solver, index, 1, density, nx, &one, shape, nv));
        free(density);
        free(shape);
    }
    return solver;
}

static inline slar_solver *phase_started(const phase_case *c, int32_t storage) {
    return phase_init(phase_solver(c, storage), c);
}

/* The cross's tolerance is a tenth of the SVD's. */
static inline slar_solver *phase_started_at(const phase_case *c, int32_t storage, double tolerance) {
    slar_solver *solver = phase_solver(c, storage);
    OK(slar_set_tolerances(solver, tolerance / 10, tolerance, SLAR_TOL_RELATIVE));
    return phase_init(solver, c);
}

/* A species' f at every point, with space fastest. */
typedef struct {
    box grid;
    int32_t nx, nv;
    size_t size;
    double *f;
} phase_array;

static inline phase_array array_of(slar_solver *solver, int32_t species) {
    phase_array a;
    OK(slar_get_axes_nd(solver, species, &a.grid.x.axes, a.grid.x.axis, &a.grid.v.axes, a.grid.v.axis));
    a.nx = side_points(&a.grid.x);
    a.nv = side_points(&a.grid.v);
    a.size = (size_t)a.nx * (size_t)a.nv;
    a.f = zeros(a.size);
    OK(slar_get_dense(solver, species, a.f, 1, a.nx));
    return a;
}

/* The distance between a species in two solvers, over the norm of the second. */
static inline double solver_gap(slar_solver *solver, slar_solver *other, int32_t species) {
    const phase_array a = array_of(solver, species), b = array_of(other, species);
    const double gap = relative_gap(a.f, b.f, a.size);
    free(a.f);
    free(b.f);
    return gap;
}

/* A released 1D1V case under the split scheme. */
static inline slar_solver *split_started(const plasma_case *problem, int32_t nx, int32_t nv, int32_t storage) {
    slar_solver *solver = create_case(problem, nx, nv);
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_SPLIT));
    OK(slar_vlasov_set_storage(solver, storage));
    init_case(solver, problem);
    return solver;
}

static inline double uniform_density(const double *x) {
    (void)x;
    return 1;
}

/* Waves along each axis and across them, for a box whose sides are 4 pi. */
static inline double oblique_density(const double *x) {
    return 1 + 0.1 * cos((x[0] + x[1]) / 2) + 0.05 * sin((x[0] - x[2]) / 2 + 1) + 0.03 * cos(x[1] / 2 + 2);
}

static inline void rippled_b_z(const double *x, double *b) { b[2] = 1 + 0.2 * sin(x[0] / 2) + 0.1 * sin(x[1] / 2); }

static inline void twisted_b(const double *x, double *b) {
    b[0] = 0.3;
    b[1] = 0.4 * cos(x[0] / 2);
    b[2] = 0.6 + 0.2 * sin(x[0] / 2);
}

/* A travelling wave in each component, and a uniform part. `user` points to the case. */
static inline int32_t oblique_drive(double t, int32_t n, const double *x, double *e, void *user) {
    const int32_t axes = ((const phase_case *)user)->x.axes;
    for (int32_t k = 0; k < axes; k++)
        for (int32_t i = 0; i < n; i++) {
            const double along_next_axis = x[i + n * ((k + 1) % axes)];
            e[i + n * k] = 0.1 * sin(along_next_axis / 2 - 1.3 * t + k) + 0.03 * cos(t + k);
        }
    return 0;
}

/* Electrons in 2D2V and ions in 2D3V, on odd and unequal axes, under a drive and a field B that varies. */
static const phase_case busy_phase_case = {
    {2, {X_AXIS(4 * PI, 9), X_AXIS(4 * PI, 7)}},
    {{{2, {V_AXIS(7, 19), {-6, 8, 18, SLAR_ZERO}}}, -1, 1, oblique_density, {0.2, 0.5}, {1, 1.1}, NULL},
     {{3, {V_AXIS(3, 11), V_AXIS(3, 12), V_AXIS(2, 5)}}, 1, 4, uniform_density, {0, 0.1, 0}, {0.55, 0.5, 0.6}, NULL}},
    rippled_b_z,
    oblique_drive};

#endif
