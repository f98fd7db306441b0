/* A callback uses up the heap under `ulimit -v`, and then succeeds, fails or returns NaN. The call returns an
   error and changes nothing. */
#include "bits.h"
#include "flows.h"
#include "heap.h"
#include "plasma.h"

enum { N = 96, CODE = 7 };
typedef enum { SUCCEED, RETURN_CODE, RETURN_NAN, ENDINGS } ending;
typedef enum { PROFILE, VELOCITY, FIELD, DRIVE, CALLBACKS } callback;

/* Which callback takes the heap, in which of its calls, and how it then ends. */
static callback culprit;
static int calls_left = -1;
static ending end;
static void **taken;

static int32_t maybe_take_heap(callback which, double *output) {
    if (which != culprit || calls_left-- != 0) return 0;
    taken = fill_heap();
    if (end == RETURN_NAN) *output = NAN;
    return end == RETURN_CODE ? CODE : 0;
}

static int32_t profile(int32_t n, const double *x, const double *y, double *f, void *user) {
    cosine_bell(n, x, y, f, user);
    return maybe_take_heap(PROFILE, f);
}

static int32_t velocity(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    rotation(t, n, x, y, a, b, user);
    return maybe_take_heap(VELOCITY, b);
}

static int32_t field(double t, int32_t n, const double *charge_density, double *e, void *user) {
    no_field(t, n, charge_density, e, user);
    return maybe_take_heap(FIELD, e);
}

static int32_t drive(double t, int32_t n, const double *x, double *e, void *user) {
    travelling_drive(t, n, x, e, user);
    return maybe_take_heap(DRIVE, e);
}

static slar_solver *start(int32_t threads) {
    const slar_axis x = {-PI, PI, N, SLAR_PERIODIC}, y = {-PI, PI, N, SLAR_ZERO};
    slar_solver *solver;
    if (culprit == VELOCITY) {
        OK(slar_advection_create(&x, &y, velocity, NULL, &solver));
        OK(slar_init_profile(solver, 0, profile, NULL));
    } else {
        solver = one_species(x, y, profile, NULL);
        OK(slar_vlasov_set_field_solver(solver, field, NULL));
        OK(slar_vlasov_set_drive(solver, drive, NULL));
    }
    OK(slar_set_threads(solver, threads));
    return solver;
}

static void starve_in_call(void *number) {
    const int call = *(int *)number;
    slar_solver *solver = start(1 + call % 2);
    const uint64_t before = fingerprint(solver);
    calls_left = call;
    const slar_status status = culprit == PROFILE ? slar_init_profile(solver, 0, profile, NULL) : slar_step(solver, 0.1);
    empty_heap(taken);
    EXPECT(calls_left < 0);
    if (end == SUCCEED) FAILS(status, SLAR_ERROR_MEMORY, "out of memory");
    else FAILS(status, SLAR_ERROR_CALLBACK, end == RETURN_CODE ? "returned 7" : "NaN", "out of memory");
    EXPECT(fingerprint(solver) == before);
    EXPECT(final_fingerprint(solver, 1) == final_fingerprint(start(1), 1));
}

int main(void) {
    for (culprit = 0; culprit < CALLBACKS; culprit++)
        for (end = 0; end < ENDINGS; end++)
            for (int call = 0; call < 3; call++) {
                about("callback %d, ending %d, in its call %d", culprit, end, call);
                EXPECT(in_child(starve_in_call, &call) == 0);
            }
    return verdict();
}
