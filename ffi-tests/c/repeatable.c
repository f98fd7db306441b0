/* The same input and seed give the same bits, whatever the thread count and whichever getters are called. */
#include "bits.h"
#include "flows.h"
#include "plasma.h"

typedef struct {
    int32_t nx, ny, conservation; /* 0 for advection */
} problem;

static void call_every_getter(slar_solver *solver, problem p) {
    int32_t rank, count, window[4];
    OK(slar_get_rank(solver, 0, &rank));
    double *u = zeros((size_t)p.nx * (size_t)rank), *v = zeros((size_t)p.ny * (size_t)rank),
           *sigma = zeros((size_t)rank);
    OK(slar_get_factors(solver, 0, rank, u, p.nx, sigma, v, p.ny));
    OK(slar_evaluate(solver, 0, rank, u, v, sigma));
    OK(slar_cfl_step(solver, 1, sigma));
    OK(slar_get_pivots(solver, 0, 0, &count, NULL, NULL));
    OK(slar_get_window(solver, 0, window, window + 1, window + 2, window + 3));
    OK(slar_get_timing(solver, SLAR_PHASE_CROSS, sigma));
    diagnostic(solver, 0, SLAR_DIAG_L2_NORM);
    diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE);
    fingerprint(solver);
    if (p.conservation) {
        OK(slar_vlasov_get_field(solver, p.nx, u));
        OK(slar_vlasov_get_moments(solver, 0, p.nx, NULL, NULL, u));
        for (int32_t which = SLAR_DIAG_MASS; which <= SLAR_DIAG_MEMORY; which++) diagnostic(solver, 1, which);
    }
    free(u);
    free(v);
    free(sigma);
}

static uint64_t run(problem p, int32_t threads, int nosy, int64_t seed) {
    slar_solver *solver =
        p.conservation ? create_case(&busy_plasma, p.nx, p.ny) : create_flow(&flow_cases[2], p.nx, p.ny);
    OK(slar_set_seed(solver, seed));
    OK(slar_set_threads(solver, threads));
    if (p.conservation) {
        OK(slar_vlasov_set_conservation(solver, p.conservation));
        init_case(solver, &busy_plasma);
    } else {
        OK(slar_init_profile(solver, 0, cosine_bell, NULL));
    }
    for (int step = 0; step < 3; step++) {
        if (nosy) call_every_getter(solver, p);
        OK(slar_step(solver, 0.05));
    }
    return final_fingerprint(solver, 1);
}

int main(void) {
    /* Long axes, since short fibres are not shared between threads. */
    const problem problems[] = {
        {61, 97, SLAR_CONSERVE_ALL}, {9001, 130, SLAR_CONSERVE_MASS}, {70, 12007, SLAR_CONSERVE_ALL}, {6007, 200, 0}};
    for (int k = 0; k < COUNT(problems); k++) {
        about("%d x %d", problems[k].nx, problems[k].ny);
        const uint64_t wanted = run(problems[k], 1, 0, 7);
        EXPECT(run(problems[k], 1, 1, 7) == wanted);
        EXPECT(run(problems[k], 2, 0, 7) == wanted);
        EXPECT(run(problems[k], 5, 1, 7) == wanted);
    }
    EXPECT(run(problems[0], 1, 0, 7) != run(problems[0], 1, 0, 8));
    return verdict();
}
