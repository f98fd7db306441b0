/* A rank cap holds, raises its flag, and shows in the error estimate. */
#include "hard_input.h"
#include "plasma.h"

static void capped_blobs(int32_t cap) {
    blob four[] = {{2, 0.3, 0.1, 1}, {-1.2, 1.9, 0.1, 0.5}, {-0.7, -2.1, 0.1, 0.1}, {0.5, -1, 0.1, 0.01}, {0, 0, 0, 0}};
    hard_input h = {"", box(192), box(192), blobs, four, {0, 0, 0, 1}, 0.1, 1};
    double ratio = 0;
    about("four blobs, cap %d", cap);
    for (int32_t seed = 1, rank; seed <= SEEDS; seed++) {
        slar_solver *solver = start_hard_input(&h, seed);
        OK(slar_set_max_rank(solver, cap));
        const double r = estimate_ratio(solver, &h.flow, h.dt);
        ratio = worse(ratio, worse(r, 1 / r));
        OK(slar_get_rank(solver, 0, &rank));
        EXPECT(rank <= cap && diagnostic(solver, 0, SLAR_DIAG_CROSS_RANK) <= cap);
        EXPECT(diagnostic(solver, 0, SLAR_DIAG_RANK_CAPPED) == (cap < 4));
        OK(slar_set_max_rank(solver, SLAR_MAX_POINTS));
        OK(slar_step(solver, h.dt));
        EXPECT(diagnostic(solver, 0, SLAR_DIAG_RANK_CAPPED) == 0);
        slar_destroy(&solver);
    }
    at_most("factor between estimate and true error", ratio, 10);
}

static void capped_init(void) {
    blob two[] = {{2, 0.3, 0.1, 1}, {-1.2, 1.9, 0.1, 0.5}, {0, 0, 0, 0}};
    hard_input h = {"", box(192), box(192), blobs, two, {0, 0, 0, 1}, 0, 0};
    slar_solver *solver = start_hard_input(&h, 1);
    about("two blobs set under a cap of 1");
    OK(slar_set_max_rank(solver, 1));
    OK(slar_init_profile(solver, 0, blobs, two));
    EXPECT(diagnostic(solver, 0, SLAR_DIAG_RANK_CAPPED) == 1);
    const double error = gap_to_profile(solver, blobs, two);
    between("estimate", diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE), error / 10, error * 10);
    slar_destroy(&solver);
}

static void capped_plasma(void) {
    const plasma_case problem = wide_landau(0.5);
    slar_solver *solver = started(&problem, 64, 128);
    const double mass = state_moment(solver, 0, 0);
    about("strong Landau, cap 8");
    OK(slar_set_max_rank(solver, 8));
    OK(slar_advance(solver, 10, 0.1));
    EXPECT(diagnostic(solver, 0, SLAR_DIAG_RANK_CAPPED) == 1 && diagnostic(solver, 0, SLAR_DIAG_SVD_RANK) <= 8);
    at_least("estimate", diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE), 1e-4);
    at_most("mass drift", (state_moment(solver, 0, 0) + diagnostic(solver, 0, SLAR_DIAG_MASS_LOST)) / mass - 1, 1e-13);
    slar_destroy(&solver);
}

int main(void) {
    capped_blobs(1);
    capped_blobs(3);
    capped_blobs(100);
    capped_init();
    capped_plasma();
    return verdict();
}
