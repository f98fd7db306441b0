/* However coarse the truncation, a drift or an electric kick leaves the full grid's moments at every point. */
#include "phase_grid.h"

/* The density, three components of flux, and the energy, one after another. */
enum { MOMENTS = 5, ENERGY = 4 };

static double *moments_of_array(phase_array a) {
    double *moments = zeros(MOMENTS * (size_t)a.nx), v[3];
    for (int32_t j = 0; j < a.nv; j++) {
        side_point(&a.grid.v, j, v);
        const double weights[MOMENTS] = {1, v[0], v[1], v[2], squared_speed(v) / 2}, cell = side_cell(&a.grid.v);
        for (int m = 0; m < MOMENTS; m++)
            for (int32_t i = 0; i < a.nx; i++) moments[i + a.nx * m] += cell * weights[m] * a.f[i + (size_t)a.nx * j];
    }
    return moments;
}

/* The largest errors so far. Densities and thermal speeds are near 1, so they need no scale. */
typedef struct {
    double density, others, getters;
} errors;

static double mass_of(phase_array a) {
    long double sum = 0;
    for (size_t k = 0; k < a.size; k++) sum += a.f[k];
    return (double)sum * side_cell(&a.grid.x) * side_cell(&a.grid.v);
}

/* The signed sum of what has left through the ends of v, and the most that it has been. */
typedef struct {
    double sum, most;
} outflow;

/* Where f is cut off at the ends of v, a stencil can draw mass in. The solver takes that out of f as a whole. */
static void refuse_gain(phase_array f, double mass_before, outflow *out) {
    const double mass = mass_of(f), lost_before = out->most;
    out->sum += mass_before - mass;
    out->most = fmax(out->most, out->sum);
    const double factor = (mass_before - (out->most - lost_before)) / mass;
    for (size_t k = 0; k < f.size; k++) f.f[k] *= factor;
}

/* Frees `wanted`. */
static void compare(slar_solver *solver, phase_array wanted, errors *worst) {
    const phase_array got = array_of(solver, 0);
    const int32_t n = got.nx;
    double *right = moments_of_array(wanted), *found = moments_of_array(got), *read = zeros(MOMENTS * (size_t)n);
    OK(slar_vlasov_get_moments(solver, 0, n, read, read + n, read + ENERGY * n));
    for (int32_t k = 0; k < MOMENTS * n; k++) {
        double *error = k < n ? &worst->density : &worst->others;
        *error = worse(*error, found[k] - right[k]);
        worst->getters = worse(worst->getters, read[k] - found[k]);
    }
    free(right);
    free(found);
    free(read);
    free(got.f);
    free(wanted.f);
}

static void check_flows(const phase_case *plasma, int32_t storage, int32_t conservation) {
    /* Shifts by a small part of a cell, backward, and by several cells. */
    const double steps[] = {0.05, -0.7, 3.1}, strength = 0.4;
    const phase_species *s = &plasma->species[0];
    double *e = wavy_field(&plasma->x, s->v.axes, strength);
    errors worst = {0, 0, 0};
    outflow out = {0, 0};
    slar_solver *solver = phase_started_at(plasma, storage, 1e-2);
    OK(slar_vlasov_set_conservation(solver, conservation));
    for (int k = 0; k < COUNT(steps); k++) {
        phase_array f = array_of(solver, 0);
        drift_array(f, steps[k]);
        OK(slar_vlasov_drift(solver, steps[k]));
        compare(solver, f, &worst);

        f = array_of(solver, 0);
        const double mass = mass_of(f);
        kick_array(f, s->charge / s->mass * steps[k], e);
        refuse_gain(f, mass, &out);
        OK(slar_vlasov_kick(solver, steps[k], f.nx, e, NULL));
        compare(solver, f, &worst);
    }
    about("%dD%dV, %s, conservation %d", plasma->x.axes, s->v.axes, storage_name(storage), conservation);
    at_most("error of the density", worst.density, 1e-12);
    if (conservation == SLAR_CONSERVE_ALL || storage == SLAR_STORAGE_FULL)
        at_most("error of flux and energy", worst.others, 1e-12);
    else at_least("error of flux and energy, which are not restored", worst.others, 1e-6);
    at_most("error of the loss",
            (diagnostic(solver, 0, SLAR_DIAG_MASS_LOST) - out.most) / diagnostic(solver, 0, SLAR_DIAG_MASS), 1e-12);
    at_most("error of slar_vlasov_get_moments", worst.getters, 1e-12);
    slar_destroy(&solver);
    free(e);
}

static phase_case plasma_on(box grid, double v_max) {
    phase_case plasma = {.x = grid.x,
                         .species = {{grid.v, -1.5, 2, oblique_density, {0.4, -0.3, 0.2}, {1, 0.9, 1.1}, NULL}}};
    for (int k = 0; k < 3; k++) {
        plasma.x.axis[k].hi = 4 * PI;
        plasma.species[0].v.axis[k].lo = -v_max;
        plasma.species[0].v.axis[k].hi = v_max + 0.5;
    }
    return plasma;
}

int main(void) {
    /* In the narrower ranges, part of f leaves through the ends of v. */
    const phase_case plasmas[] = {plasma_on(box_of(33, 0, 0, 65, 0, 0), 9),   plasma_on(box_of(32, 0, 0, 40, 0, 0), 3),
                                  plasma_on(box_of(17, 0, 0, 15, 14, 13), 6), plasma_on(box_of(12, 9, 0, 31, 28, 0), 9),
                                  plasma_on(box_of(11, 10, 0, 16, 17, 0), 3), plasma_on(box_of(7, 6, 5, 11, 10, 9), 5)};
    for (int k = 0; k < COUNT(plasmas); k++) {
        check_flows(&plasmas[k], SLAR_STORAGE_LOW_RANK, SLAR_CONSERVE_ALL);
        check_flows(&plasmas[k], SLAR_STORAGE_LOW_RANK, SLAR_CONSERVE_MASS);
        check_flows(&plasmas[k], SLAR_STORAGE_FULL, SLAR_CONSERVE_NONE);
    }
    return verdict();
}
