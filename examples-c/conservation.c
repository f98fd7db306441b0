/* The budgets of a bump-on-tail instability under each of the three conservation modes. */
#include "cases.h"

typedef struct {
    double mass, momentum, energy;
} budget;

/* What the physics keeps constant: totals, plus what left, less what a drive put in. */
static budget invariants(slar_solver *solver) {
    const double energy =
        diagnostic(solver, 0, SLAR_DIAG_KINETIC_ENERGY) + diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY);
    return (budget){diagnostic(solver, 0, SLAR_DIAG_MASS) + diagnostic(solver, 0, SLAR_DIAG_MASS_LOST),
                    diagnostic(solver, 0, SLAR_DIAG_MOMENTUM), energy - diagnostic(solver, 0, SLAR_DIAG_DRIVE_WORK)};
}

static void run(const char *name, int32_t mode) {
    const plasma_case *problem = find_case("bump_on_tail");
    slar_solver *solver = create_case(problem, 64, 256);
    check(slar_vlasov_set_conservation(solver, mode));
    init_case(solver, problem);

    const budget start = invariants(solver);
    check(slar_advance(solver, 15, 0.2));
    const budget end = invariants(solver);
    printf("%-18s  %9.1e  %9.1e  %9.1e\n", name, end.mass / start.mass - 1, end.momentum / start.momentum - 1,
           end.energy / start.energy - 1);
    slar_destroy(&solver);
}

int main(void) {
    puts("relative drift           mass   momentum     energy");
    run("SLAR_CONSERVE_NONE", SLAR_CONSERVE_NONE);
    run("SLAR_CONSERVE_MASS", SLAR_CONSERVE_MASS);
    run("SLAR_CONSERVE_ALL", SLAR_CONSERVE_ALL);
    return EXIT_SUCCESS;
}
