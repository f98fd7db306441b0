/* With several axes and B, the bits do not depend on threads, on getters or on a restart. */
#include "phase_grid.h"

/* Two steps, and then one made of parts. */
static void go_on(slar_solver *solver, const phase_case *plasma, void (*between_calls)(slar_solver *)) {
    const int32_t n = side_points(&plasma->x);
    double *e = wavy_field(&plasma->x, 2, 0.2), *b = vector_table(&plasma->x, plasma->magnetic);
    for (int call = 0; call < 4; call++) {
        if (call < 2) OK(slar_step(solver, 0.1 + 0.2 * call));
        else if (call == 2) OK(slar_vlasov_drift(solver, 0.2));
        else OK(slar_vlasov_kick(solver, 0.2, n, e, b));
        if (between_calls) between_calls(solver);
    }
    free(e);
    free(b);
}

static void read_everything(slar_solver *solver) {
    int32_t nx, nv, rank, count;
    count_points(solver, 0, &nx, &nv);
    OK(slar_get_rank(solver, 0, &rank));
    double *u = zeros((size_t)nx * (size_t)(rank + 3)), *v = zeros((size_t)nv * (size_t)rank),
           *sigma = zeros((size_t)rank);
    const double at[3] = {0.3, 0.2, 0.1};
    OK(slar_get_factors(solver, 0, rank, u, nx, sigma, v, nv));
    OK(slar_vlasov_get_field(solver, nx, u));
    OK(slar_vlasov_get_potential(solver, nx, u));
    OK(slar_vlasov_get_magnetic_field(solver, nx, u));
    OK(slar_vlasov_get_moments(solver, 0, nx, NULL, u, NULL));
    OK(slar_vlasov_integrate(solver, 0, nv, v, nx, u));
    OK(slar_evaluate(solver, 0, 1, at, at, u));
    OK(slar_evaluate_grid(solver, 0, 1, at, 1, at, u));
    OK(slar_cfl_step(solver, 1, u));
    OK(slar_get_pivots(solver, 0, 0, &count, NULL, NULL));
    for (int32_t which = SLAR_DIAG_MASS; which <= SLAR_DIAG_MOMENTUM_Z; which++)
        EXPECT(isfinite(diagnostic(solver, 0, which)));
    for (int32_t which = SLAR_DIAG_SVD_RANK; which <= SLAR_DIAG_FIELD_PHASE; which++)
        EXPECT(isfinite(diagnostic(solver, 0, which)));
    free(u);
    free(v);
    free(sigma);
}

static slar_solver *start(const phase_case *plasma, int32_t storage, int32_t threads) {
    slar_solver *solver = phase_started_at(plasma, storage, 1e-3);
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    OK(slar_set_threads(solver, threads));
    return solver;
}

/* The new solver has other settings and no B, which the checkpoint must bring. */
static slar_solver *restarted(slar_solver *solver, const phase_case *plasma) {
    const snapshot saved = snapshot_of(solver);
    slar_destroy(&solver);
    solver = phase_solver(plasma, SLAR_STORAGE_AUTO);
    OK(slar_vlasov_set_magnetic_field(solver, 0, NULL));
    OK(slar_restore_buffer(solver, saved.bytes, saved.size));
    free(saved.bytes);
    return solver;
}

static void check_bits(const phase_case *plasma, int32_t storage) {
    slar_solver *plain = start(plasma, storage, 1), *other = start(plasma, storage, 3);
    about("%dD%dV, %s", plasma->x.axes, plasma->species[0].v.axes, storage_name(storage));
    go_on(plain, plasma, NULL);
    go_on(other, plasma, read_everything);
    EXPECT(fingerprint(other) == fingerprint(plain));
    /* The totals that are being kept must come through the checkpoint too. */
    OK(slar_step(plain, 0.1));
    OK(slar_step(other, 0.1));
    other = restarted(other, plasma);
    OK(slar_set_threads(other, 2));
    EXPECT(final_fingerprint(other, 1) == final_fingerprint(plain, 1));
}

int main(void) {
    /* These are large enough for threads to share the work. */
    const phase_case plane = {
        {2, {X_AXIS(4 * PI, 27), X_AXIS(4 * PI, 22)}},
        {{{2, {V_AXIS(7, 29), V_AXIS(7, 26)}}, -1, 1, oblique_density, {0.2, 0.5}, {1, 1.1}, NULL}},
        rippled_b_z,
        oblique_drive};
    const phase_case volume = {
        {3, {X_AXIS(4 * PI, 7), X_AXIS(4 * PI, 6), X_AXIS(4 * PI, 5)}},
        {{{3, {V_AXIS(6, 13), V_AXIS(6, 12), V_AXIS(6, 11)}}, -1, 1, oblique_density, {0.2, 0.5}, {1, 1.1, 1.2}, NULL}},
        twisted_b,
        NULL};
    EACH_STORAGE(storage) {
        check_bits(&busy_phase_case, storage);
        check_bits(&plane, storage);
        check_bits(&volume, storage);
    }
    return verdict();
}
