/* Sampling does not lose a faint cold beam in a small part of space, and knows its own error. */
#include "phase_grid.h"

enum { SEEDS = 20 };

/* The beam's peak, over that of the plasma. */
static const double FAINTNESS = 1e-3;

/* A bump that is under a cell wide, round a random point at least `margin` cells from the ends. */
static void place_bump(const box_side *side, double margin, double *values) {
    const double width = 0.7;
    double centre[3], at[3];
    for (int k = 0; k < side->axes; k++) {
        const slar_axis *axis = &side->axis[k];
        centre[k] = axis->lo + (margin + drand48() * (axis->n - 2 * margin)) * spacing(axis);
    }
    for (int32_t p = 0; p < side_points(side); p++) {
        double squares = 0;
        side_point(side, p, at);
        for (int k = 0; k < side->axes; k++) squares += pow((at[k] - centre[k]) / (width * spacing(&side->axis[k])), 2);
        values[p] = exp(-squares / 2);
    }
}

static double dot(const double *a, const double *b, size_t n) {
    double sum = 0;
    for (size_t k = 0; k < n; k++) sum += a[k] * b[k];
    return sum;
}

/* The plasma's f is the first term of the factors, and the beam the second. */
static slar_solver *with_terms(const phase_case *plasma, int32_t storage, const double *u, const double *v, double bulk,
                               double beam) {
    slar_solver *solver = phase_solver(plasma, storage);
    const int32_t nx = side_points(&plasma->x), nv = side_points(&plasma->species[0].v);
    OK(slar_init_factors(solver, 0, 2, u, nx, (double[]){bulk, beam}, v, nv));
    return solver;
}

/* Even flows are drifts, and odd ones kicks. */
static void move(slar_solver *solver, int flow, int32_t n, const double *e) {
    const double dt = 0.3;
    OK(flow % 2 ? slar_vlasov_kick(solver, dt, n, e, NULL) : slar_vlasov_drift(solver, dt));
}

static void check_beam(const phase_case *plasma) {
    const int flows = 3;
    const phase_species *s = &plasma->species[0];
    const int32_t nx = side_points(&plasma->x), nv = side_points(&s->v);
    double *u = zeros(2 * (size_t)nx), *v = zeros(2 * (size_t)nv), *e = wavy_field(&plasma->x, s->v.axes, 0.1), at[3];
    for (int32_t i = 0; i < nx; i++) {
        side_point(&plasma->x, i, at);
        u[i] = s->density(at);
    }
    for (int32_t j = 0; j < nv; j++) {
        side_point(&s->v, j, at);
        v[j] = exp(-squared_speed(at) / 2);
    }
    double lost = 0, factor = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
        srand48(seed);
        place_bump(&plasma->x, 2, u + nx);
        place_bump(&s->v, 2.5, v + nv);
        slar_solver *solver = with_terms(plasma, SLAR_STORAGE_LOW_RANK, u, v, 1, FAINTNESS);
        slar_solver *exact = with_terms(plasma, SLAR_STORAGE_FULL, u, v, 1, FAINTNESS);
        slar_solver *alone = with_terms(plasma, SLAR_STORAGE_FULL, u, v, 0, FAINTNESS);
        OK(slar_set_seed(solver, seed));
        double estimate = 0;
        for (int flow = 0; flow < flows; flow++) {
            move(solver, flow, nx, e);
            move(exact, flow, nx, e);
            move(alone, flow, nx, e);
            estimate = hypot(estimate, diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE));
        }
        /* The flows are linear, so the part of the error that lies along the beam is the share of it that is lost. */
        const phase_array got = array_of(solver, 0), right = array_of(exact, 0), beam = array_of(alone, 0);
        const double missing = dot(right.f, beam.f, beam.size) - dot(got.f, beam.f, beam.size);
        const double error = relative_gap(got.f, right.f, got.size);
        lost = worse(lost, missing / dot(beam.f, beam.f, beam.size));
        factor = worse(factor, worse(error / estimate, estimate / error));
        free(got.f);
        free(right.f);
        free(beam.f);
        slar_destroy(&solver);
        slar_destroy(&exact);
        slar_destroy(&alone);
    }
    about("%dD%dV", plasma->x.axes, s->v.axes);
    at_most("share of the beam that is lost", lost, 0.01);
    at_most("factor between estimate and true error", factor, 5);
    free(u);
    free(v);
    free(e);
}

int main(void) {
    const phase_case plane = {.x = {2, {X_AXIS(4 * PI, 24), X_AXIS(4 * PI, 21)}},
                              .species = {{{2, {V_AXIS(6, 31), V_AXIS(6, 32)}}, -1, 1, .density = oblique_density}}};
    const phase_case volume = {
        .x = {3, {X_AXIS(4 * PI, 8), X_AXIS(4 * PI, 9), X_AXIS(4 * PI, 8)}},
        .species = {{{3, {V_AXIS(5, 12), V_AXIS(5, 11), V_AXIS(5, 12)}}, -1, 1, .density = oblique_density}}};
    check_beam(&plane);
    check_beam(&volume);
    return verdict();
}
