/* The three flows of arXiv 2411.17963 against their exact solutions, and the order of each interpolation. */
#include "check.h"
#include "flows.h"

static void beats_the_papers_table(void) {
    const double paper[] = {1.99e-2, 1.25e-3, 7.15e-5, 4.64e-6, 4.07e-7};
    for (int k = 0; k < COUNT(paper); k++) {
        about("sine wave on %d^2", 16 << k);
        slar_solver *solver = create_flow(&flow_cases[0], 16 << k, 16 << k);
        run_flow(solver, &flow_cases[0], 1);
        at_most("mean error", mean_error(solver, sine_wave), paper[k] / 20);
        EXPECT(diagnostic(solver, 0, SLAR_DIAG_SVD_RANK) == 2);
        slar_destroy(&solver);
    }
}

static double sine_error(int32_t degree, int32_t n) {
    /* A whole number of steps at CFL 0.7 exactly, to the same time on every grid. */
    flow_case flow = flow_cases[0];
    flow.t_end = 0.7 * PI;
    slar_solver *solver = create_flow(&flow, n, n);
    OK(slar_set_interpolation(solver, degree));
    OK(slar_set_tolerances(solver, 1e-13, 1e-12, SLAR_TOL_RELATIVE));
    run_flow(solver, &flow, 0.7);
    const double error = mean_error(solver, sine_wave);
    slar_destroy(&solver);
    return error;
}

static void bell_returns(const flow_case *flow, double bound) {
    about("%s of the cosine bell", flow->name);
    slar_solver *solver = create_flow(flow, 256, 256);
    run_flow(solver, flow, 10);
    at_most("mean error", mean_error(solver, cosine_bell), bound);
    slar_destroy(&solver);
}

int main(void) {
    const int32_t degrees[] = {2, 3, 5, 7};
    beats_the_papers_table();
    for (int k = 0; k < COUNT(degrees); k++) {
        about("degree %d", degrees[k]);
        close_to("order", log2(sine_error(degrees[k], 32) / sine_error(degrees[k], 64)), degrees[k], 0.15);
    }
    bell_returns(&flow_cases[1], 2e-6);
    bell_returns(&flow_cases[2], 1e-5);
    return verdict();
}
