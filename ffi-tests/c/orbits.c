/* Kicks carry a Maxwellian along the exact orbit, and drifts and kicks run backward return the start. */
#include "phase.h"

static const double E[3] = {0.1, -0.15, 0.05}, B[3] = {0.4, -0.5, 0.8};

static void oblique_e(const double *x, double *e) {
    (void)x;
    memcpy(e, E, sizeof E);
}

static void oblique_b(const double *x, double *b) {
    (void)x;
    memcpy(b, B, sizeof B);
}

/* Integrates dv/dt = response (E + v x B) by the midpoint rule, in steps so short that it is exact to 1e-9. */
static void follow(double *v, double response, double t) {
    const int steps = 400000;
    for (int step = 0; step < steps; step++) {
        const double start[3] = {v[0], v[1], v[2]};
        for (int stage = 1; stage <= 2; stage++) {
            const double at[3] = {v[0], v[1], v[2]}, h = t / steps * stage / 2;
            for (int k = 0; k < 3; k++) {
                const int p = (k + 1) % 3, q = (k + 2) % 3;
                v[k] = start[k] + h * response * (E[k] + at[p] * B[q] - at[q] * B[p]);
            }
        }
    }
}

/* The solver holds the Maxwellian of `plasma`, moved along its orbit for the time t. Destroys the solver. */
static void compare_with_orbit(slar_solver *solver, phase_case plasma, double t) {
    static const int32_t momenta[3] = {SLAR_DIAG_MOMENTUM, SLAR_DIAG_MOMENTUM_Y, SLAR_DIAG_MOMENTUM_Z};
    phase_species *s = &plasma.species[0];
    const double mass = s->mass * diagnostic(solver, 0, SLAR_DIAG_MASS);
    double miss = 0;
    follow(s->drift, s->charge / s->mass, t);
    for (int k = 0; k < 3; k++) miss = worse(miss, diagnostic(solver, 0, momenta[k]) / mass - s->drift[k]);
    at_most("error of the mean velocity", miss, 1e-6);
    slar_solver *exact = phase_started(&plasma, SLAR_STORAGE_LOW_RANK);
    at_most("error of f", solver_gap(solver, exact, 0), 2e-3);
    slar_destroy(&exact);
    slar_destroy(&solver);
}

static void check_orbit(int32_t storage) {
    enum { NX = 5 };
    const double t_end = 9;
    phase_case plasma = {.x = {1, {X_AXIS(1, NX)}},
                         .species = {{{3, {V_AXIS(8, 40), {-7, 9, 41, SLAR_ZERO}, V_AXIS(8, 43)}},
                                      -3,
                                      2,
                                      uniform_density,
                                      {0.8, 0.3, -0.5},
                                      {1, 1, 1},
                                      NULL}}};
    double *e = vector_table(&plasma.x, oblique_e), *b = vector_table(&plasma.x, oblique_b);
    /* The longest kick turns by more than two circles. */
    const int kicks[] = {1, 12};
    for (int k = 0; k < COUNT(kicks); k++) {
        slar_solver *solver = phase_started(&plasma, storage);
        OK(slar_set_interpolation(solver, 7));
        for (int kick = 0; kick < kicks[k]; kick++) OK(slar_vlasov_kick(solver, t_end / kicks[k], NX, e, b));
        about("orbit in %d kicks, %s", kicks[k], storage_name(storage));
        EXPECT(time_of(solver) == 0);
        compare_with_orbit(solver, plasma, t_end);
    }
    free(e);
    free(b);
}

static void varying_e(const double *x, double *e) {
    e[0] = 0.3 * sin(x[0] / 2);
    e[1] = 0.2 * cos((x[0] + x[1]) / 2);
}

/* The distance from the start after going out and back. */
static double round_trip(const phase_case *plasma, vector_formula *magnetic, int32_t storage) {
    const int steps = 2;
    const double dt = 0.4;
    const int32_t n = side_points(&plasma->x);
    double *e = vector_table(&plasma->x, varying_e), *b = vector_table(&plasma->x, magnetic);
    slar_solver *solver = phase_started(plasma, storage), *start = phase_started(plasma, storage);
    for (int step = 0; step < steps; step++) {
        OK(slar_vlasov_drift(solver, dt));
        OK(slar_vlasov_kick(solver, dt, n, e, b));
    }
    EXPECT(solver_gap(solver, start, 0) > 0.1);
    for (int step = 0; step < steps; step++) {
        OK(slar_vlasov_kick(solver, -dt, n, e, b));
        OK(slar_vlasov_drift(solver, -dt));
    }
    EXPECT(fabs(time_of(solver)) < 1e-14);
    const double gap = solver_gap(solver, start, 0);
    slar_destroy(&solver);
    slar_destroy(&start);
    free(e);
    free(b);
    return gap;
}

/* What is left is the interpolation's error, so it falls with the sixth power of the spacing. */
static void check_reversal(phase_case plasma, vector_formula *magnetic, int32_t storage) {
    const double refinement = 1.5, coarse = round_trip(&plasma, magnetic, storage);
    for (int k = 0; k < 3; k++) {
        plasma.x.axis[k].n = (int32_t)(plasma.x.axis[k].n * refinement);
        plasma.species[0].v.axis[k].n = (int32_t)(plasma.species[0].v.axis[k].n * refinement);
    }
    const double fine = round_trip(&plasma, magnetic, storage);
    about("out and back in %dD%dV, %s", plasma.x.axes, plasma.species[0].v.axes, storage_name(storage));
    at_most("distance from the start", fine, 1e-3);
    at_least("its order in the spacing", log(coarse / fine) / log(refinement), 5);
}

int main(void) {
    const phase_case line = {.x = {1, {X_AXIS(4 * PI, 12)}},
                             .species = {{{3, {V_AXIS(7, 24), V_AXIS(7, 26), V_AXIS(7, 22)}},
                                          -1,
                                          1,
                                          oblique_density,
                                          {0.5, 0, 0.3},
                                          {1, 1.1, 1.2},
                                          NULL}}};
    const phase_case plane = {
        .x = {2, {X_AXIS(4 * PI, 14), X_AXIS(4 * PI, 12)}},
        .species = {{{2, {V_AXIS(7, 26), V_AXIS(7, 24)}}, -1, 1, oblique_density, {0.5}, {1, 1.1}, NULL}}};
    EACH_STORAGE(storage) {
        check_orbit(storage);
        check_reversal(line, twisted_b, storage);
        check_reversal(plane, rippled_b_z, storage);
    }
    return verdict();
}
