/* With several axes and B, a call that fails changes nothing, whichever callback or allocation fails. */
#include "phase_grid.h"

/* Both callbacks count their calls together, and one of those calls may go wrong. */
enum { RETURNS_FAILURE, GIVES_NAN, LEAVES_LAST_UNWRITTEN, FAULTS };
static struct {
    int calls, bad_call, fault, field_calls;
    double field_times[3];
} host;

static int32_t answer(int32_t n, double *e) {
    const int32_t values = n * busy_phase_case.x.axes;
    const int is_bad = ++host.calls == host.bad_call;
    const int32_t written = is_bad && host.fault == LEAVES_LAST_UNWRITTEN ? values - 1 : values;
    for (int32_t k = 0; k < written; k++) e[k] = 0.1 * sin(2 * PI * k / n);
    if (is_bad && host.fault == GIVES_NAN) e[values - 1] = NAN;
    return is_bad && host.fault == RETURNS_FAILURE;
}

static int32_t field(double t, int32_t n, const double *charge_density, double *e, void *user) {
    (void)charge_density, (void)user;
    host.field_times[host.field_calls++ % 3] = t;
    return answer(n, e);
}

static int32_t drive(double t, int32_t n, const double *x, double *e, void *user) {
    (void)t, (void)user;
    for (int32_t k = 0; k < n * busy_phase_case.x.axes; k++) EXPECT(x[k] > 0 && x[k] < 4 * PI);
    return answer(n, e);
}

static void check_callbacks(int32_t storage) {
    const int calls_in_a_step = 6;
    const double dt = 0.3;
    slar_solver *solver = phase_started_at(&busy_phase_case, storage, 1e-3);
    about("callbacks, %s", storage_name(storage));
    OK(slar_vlasov_set_field_solver(solver, field, NULL));
    OK(slar_vlasov_set_drive(solver, drive, NULL));
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    for (host.fault = 0; host.fault < FAULTS; host.fault++) {
        const double t = time_of(solver);
        const uint64_t before = fingerprint(solver);
        for (host.bad_call = 1; host.bad_call <= calls_in_a_step; host.bad_call++) {
            host.calls = 0;
            FAILS(slar_step(solver, dt), SLAR_ERROR_CALLBACK, "slar_step", host.bad_call % 2 ? "field" : "drive");
            EXPECT(host.calls == host.bad_call && fingerprint(solver) == before);
        }
        host.calls = host.field_calls = 0;
        OK(slar_step(solver, dt));
        EXPECT(host.calls == calls_in_a_step && host.field_calls == 3);
        for (int k = 0; k < 3; k++) EXPECT(fabs(host.field_times[k] - (t + k * dt / 3)) < 1e-15);
    }
    host.calls = 0;
    OK(slar_vlasov_drift(solver, dt));
    OK(slar_vlasov_kick(solver, dt, 0, NULL, NULL));
    OK(slar_vlasov_collide(solver, dt));
    EXPECT(host.calls == 0);
    slar_destroy(&solver);
}

enum { STEP, DRIFT, KICK, OTHER_STORAGE, CALLS };

static slar_status attempt(slar_solver *solver, int call, int32_t storage) {
    const box_side *space = &busy_phase_case.x;
    if (call == STEP) return slar_step(solver, 0.3);
    if (call == DRIFT) return slar_vlasov_drift(solver, 0.3);
    if (call == OTHER_STORAGE)
        return slar_vlasov_set_storage(solver,
                                       storage == SLAR_STORAGE_FULL ? SLAR_STORAGE_LOW_RANK : SLAR_STORAGE_FULL);
    double *e = wavy_field(space, 3, 0.2), *b = vector_table(space, rippled_b_z);
    const slar_status status = slar_vlasov_kick(solver, 0.3, side_points(space), e, b);
    free(e);
    free(b);
    return status;
}

/* The limit rises a little at a time, so that the call fails at ever later allocations. */
static void check_allocations(int32_t storage) {
    slar_solver *solver = phase_started_at(&busy_phase_case, storage, 1e-3);
    slar_solver *unlimited = phase_started_at(&busy_phase_case, storage, 1e-3);
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    OK(slar_vlasov_set_conservation(unlimited, SLAR_CONSERVE_ALL));
    for (int call = 0; call < CALLS; call++) {
        const uint64_t before = fingerprint(solver);
        int refusals = 0;
        slar_status status;
        about("allocations of call %d, %s", call, storage_name(storage));
        OK(slar_set_memory_limit(solver, 1));
        int64_t limit = (int64_t)diagnostic(solver, 0, SLAR_DIAG_MEMORY);
        for (;; limit += limit / 16) {
            OK(slar_set_memory_limit(solver, limit));
            status = attempt(solver, call, storage);
            EXPECT(diagnostic(solver, 0, SLAR_DIAG_MEMORY) <= (double)limit);
            OK(slar_set_memory_limit(solver, 0));
            if (status != SLAR_ERROR_MEMORY) break;
            EXPECT(strstr(slar_last_error(), "limit") && fingerprint(solver) == before);
            refusals++;
        }
        OK(status);
        at_least("refusals", refusals, 2);
        OK(attempt(unlimited, call, storage));
        EXPECT(fingerprint(solver) == fingerprint(unlimited));
    }
    slar_destroy(&solver);
    slar_destroy(&unlimited);
}

/* The cap counts the terms that restore the moments. */
static void check_rank_cap(int32_t conservation, int32_t cap) {
    phase_case plasma = busy_phase_case;
    plasma.species[1].mass = 0;
    slar_solver *solver = phase_started(&plasma, SLAR_STORAGE_LOW_RANK),
                *exact = phase_started(&plasma, SLAR_STORAGE_FULL);
    const double mass = diagnostic(solver, 0, SLAR_DIAG_MASS);
    int32_t rank;
    about("cap %d, conservation %d", cap, conservation);
    OK(slar_vlasov_set_conservation(solver, conservation));
    OK(slar_set_max_rank(solver, cap));
    OK(slar_step(solver, 1));
    OK(slar_step(exact, 1));
    OK(slar_get_rank(solver, 0, &rank));
    EXPECT(rank <= cap && diagnostic(solver, 0, SLAR_DIAG_CROSS_RANK) <= cap);
    EXPECT(diagnostic(solver, 0, SLAR_DIAG_RANK_CAPPED) == 1);
    between("estimate over true error", diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE) / solver_gap(solver, exact, 0),
            0.2, 5);
    const double accounted = diagnostic(solver, 0, SLAR_DIAG_MASS) + diagnostic(solver, 0, SLAR_DIAG_MASS_LOST);
    if (conservation != SLAR_CONSERVE_NONE) at_most("mass not accounted for", accounted / mass - 1, 1e-13);
    OK(slar_set_max_rank(solver, SLAR_MAX_POINTS));
    OK(slar_step(solver, 0.1));
    EXPECT(diagnostic(solver, 0, SLAR_DIAG_RANK_CAPPED) == 0);
    slar_destroy(&solver);
    slar_destroy(&exact);
}

int main(void) {
    EACH_STORAGE(storage) {
        check_callbacks(storage);
        check_allocations(storage);
    }
    check_rank_cap(SLAR_CONSERVE_NONE, 1);
    check_rank_cap(SLAR_CONSERVE_MASS, 2);
    check_rank_cap(SLAR_CONSERVE_MASS, 8);
    check_rank_cap(SLAR_CONSERVE_ALL, 10);
    return verdict();
}
