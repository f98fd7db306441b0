/* The field norm of the named case follows that of the Fourier solver in ../reference. */
#include "plasma.h"

int main(int argc, char **argv) {
    const plasma_case *problem = argc == 2 ? find_case(argv[1]) : NULL;
    if (!problem) return EXIT_FAILURE;
    about("%s", problem->name);
    slar_solver *solver = started(problem, 128, 512);
    at_most("gap over the peak", reference_gap(solver, problem->name, problem->t_end, NULL), 0.005);
    slar_destroy(&solver);
    return verdict();
}
