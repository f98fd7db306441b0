/* Each kind of callback misbehaves in each way, early and late in a call; the run goes on to the same bits. */
#include "bits.h"
#include "flows.h"
#include "plasma.h"

enum { N = 32 };
typedef enum { RETURNS_42, WRITES_NAN, WRITES_INFINITY, WRITES_NOTHING, SKIPS_LAST, CALLS_BACK, FAULTS } fault;
typedef enum { PROFILE, VELOCITY, FIELD, DRIVE, KINDS } kind;

static slar_axis x_axis = {0, 4 * PI, N, SLAR_PERIODIC};
static struct {
    slar_solver *solver;
    kind culprit;
    fault how;
    int calls, bad_call;
} plan;

static void call_back_in(void) {
    slar_solver *copy = plan.solver;
    double t;
    EXPECT(slar_step(copy, 0.1) == SLAR_ERROR_BUSY && strstr(slar_last_error(), "callback"));
    EXPECT(slar_get_time(copy, &t) == SLAR_ERROR_BUSY && slar_set_seed(copy, 5) == SLAR_ERROR_BUSY);
    slar_destroy(&copy);
    EXPECT(copy == plan.solver);
}

/* Hands the right values on, unless this is the call that is to go wrong. Frees them. */
static int32_t deliver(kind caller, int32_t n, double *right, double *out) {
    const fault how = caller == plan.culprit && ++plan.calls == plan.bad_call ? plan.how : FAULTS;
    if (how != WRITES_NOTHING) memcpy(out, right, (size_t)(n - (how == SKIPS_LAST)) * sizeof *out);
    if (how == WRITES_NAN) out[n / 2] = NAN;
    if (how == WRITES_INFINITY) out[0] = -INFINITY;
    if (how == CALLS_BACK) call_back_in();
    free(right);
    return how == RETURNS_42 ? 42 : 0;
}

static int32_t profile(int32_t n, const double *x, const double *y, double *f, void *user) {
    double *right = zeros((size_t)n);
    cosine_bell(n, x, y, right, user);
    return deliver(PROFILE, n, right, f);
}

static int32_t velocity(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    double *right = zeros((size_t)n);
    swirl(t, n, x, y, a, right, user);
    return deliver(VELOCITY, n, right, b);
}

static int32_t field(double t, int32_t n, const double *charge_density, double *e, void *user) {
    double *right = zeros((size_t)n);
    host_poisson(t, n, charge_density, right, user);
    return deliver(FIELD, n, right, e);
}

static int32_t drive(double t, int32_t n, const double *x, double *e, void *user) {
    double *right = zeros((size_t)n);
    travelling_drive(t, n, x, right, user);
    return deliver(DRIVE, n, right, e);
}

static void prepare(kind culprit, fault how, int bad_call) {
    plan.bad_call = 0;
    if (culprit <= VELOCITY) {
        const flow_case flow = {"", velocity, profile, SLAR_ZERO, 0, 0};
        plan.solver = create_flow(&flow, N, N);
        OK(slar_init_profile(plan.solver, 0, profile, NULL));
    } else {
        plan.solver = started(&busy_plasma, N, N);
        OK(slar_vlasov_set_field_solver(plan.solver, field, &x_axis));
        OK(slar_vlasov_set_drive(plan.solver, drive, NULL));
    }
    take_steps(plan.solver, 2);
    plan.culprit = culprit;
    plan.how = how;
    plan.calls = 0;
    plan.bad_call = bad_call;
}

static slar_status act(void) {
    return plan.culprit == PROFILE ? slar_init_profile(plan.solver, 0, profile, NULL) : slar_step(plan.solver, 0.1);
}

static void check_kind(kind culprit) {
    const char *names[] = {"profile", "velocity", "field", "drive"}, *shown[] = {"42", "NaN", "inf", "writ", "writ"};
    prepare(culprit, FAULTS, 0);
    OK(act());
    const int bad_calls[] = {1, (plan.calls + 1) / 2, plan.calls};
    const uint64_t wanted = final_fingerprint(plan.solver, 2);
    for (fault how = RETURNS_42; how < FAULTS; how++)
        for (int k = 0; k < COUNT(bad_calls); k++) {
            about("%s, fault %d in call %d", names[culprit], how, bad_calls[k]);
            prepare(culprit, how, bad_calls[k]);
            if (how != CALLS_BACK) {
                REFUSED(plan.solver, act(), SLAR_ERROR_CALLBACK, names[culprit], shown[how]);
                EXPECT(plan.calls == plan.bad_call);
            }
            OK(act());
            EXPECT(final_fingerprint(plan.solver, 2) == wanted);
        }
}

static void advance_keeps_finished_steps(void) {
    about("slar_advance");
    prepare(FIELD, RETURNS_42, 3 * 4 + 2);
    OK(slar_set_time(plan.solver, 1));
    FAILS(slar_advance(plan.solver, 2, 0.125), SLAR_ERROR_CALLBACK, "field", "42");
    EXPECT(time_of(plan.solver) == 1.5);
    OK(slar_advance(plan.solver, 2, 0.125));
    const uint64_t interrupted = final_fingerprint(plan.solver, 1);

    prepare(FIELD, FAULTS, 0);
    OK(slar_set_time(plan.solver, 1));
    OK(slar_advance(plan.solver, 2, 0.125));
    EXPECT(final_fingerprint(plan.solver, 1) == interrupted);
}

int main(void) {
    for (kind culprit = PROFILE; culprit < KINDS; culprit++) check_kind(culprit);
    advance_keeps_finished_steps();
    return verdict();
}
