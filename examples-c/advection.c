/* Linear advection by the three flows of flows.h, each compared with its exact solution. */
#include "arguments.h"
#include "flows.h"

static const char help[] = "Usage: advection [OPTION]...\n"
                           "Advects a sine wave or a cosine bell and prints the error. Defaults are in brackets.\n"
                           "\n"
                           "  --case NAME      constant, rotation or swirl [all three]\n"
                           "  --nx N, --ny N   grid points in x and in y [256, 256]\n"
                           "  --cfl CFL        time step, as a CFL number [1 for constant, else 10]\n"
                           "  --degree N       interpolation: 2, 3, 5 or 7 [5]\n"
                           "  --help           this text\n";

static const flow_case *flow_value(arguments *a) {
    const char *name = text_value(a);
    for (const flow_case *flow = flow_cases; flow < flow_cases + 3; flow++)
        if (strcmp(flow->name, name) == 0) return flow;
    usage_error("--case: there is no case '%s'", name);
    return NULL;
}

int main(int argc, char **argv) {
    const flow_case *first = &flow_cases[0], *last = &flow_cases[2];
    int32_t nx = 256, ny = 256, degree = 5;
    double cfl = 0;
    (void)argc;
    for (arguments a = {.rest = argv + 1}; next_option(&a, help);) {
        if (option_is(&a, "--case")) first = last = flow_value(&a);
        else if (option_is(&a, "--nx")) nx = integer_value(&a, SLAR_MIN_POINTS, SLAR_MAX_POINTS);
        else if (option_is(&a, "--ny")) ny = integer_value(&a, SLAR_MIN_POINTS, SLAR_MAX_POINTS);
        else if (option_is(&a, "--cfl")) cfl = positive_value(&a);
        else if (option_is(&a, "--degree")) degree = integer_value(&a, 2, 7);
        else usage_error("unknown option '%s'", a.name);
    }

    for (const flow_case *flow = first; flow <= last; flow++) {
        slar_solver *solver = create_flow(flow, nx, ny);
        check(slar_set_interpolation(solver, degree));
        run_flow(solver, flow, cfl > 0 ? cfl : flow->cfl);
        printf("%-8s  %d x %d  %4.0f steps  rank %2.0f  mean error %.2e\n", flow->name, nx, ny,
               diagnostic(solver, 0, SLAR_DIAG_STEPS), diagnostic(solver, 0, SLAR_DIAG_SVD_RANK),
               mean_error(solver, flow->exact));
        slar_destroy(&solver);
    }
    return EXIT_SUCCESS;
}
