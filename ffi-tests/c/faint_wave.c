/* Landau damping keeps its rate and frequency at an amplitude of 1e-9, and in any units of f. */
#include "plasma.h"
#include "rate.h"

/* Scaling f by s and the mass by s leaves the motion as it is. */
static void check_damping(double ripple, double scale, int32_t mode, int seeds) {
    const plasma_case problem = {"", 4 * PI, 0, NULL, 1, {{1, scale, 2 * PI, ripple, 0.5, {{scale, 0, 1}}}}};
    double rate_error = 0, frequency_error = 0;
    for (int seed = 1; seed <= seeds; seed++) {
        rate_fit fit = {.from = 3, .to = 20};
        slar_solver *solver = create_case(&problem, 32, 128);
        OK(slar_set_seed(solver, seed));
        OK(slar_vlasov_set_conservation(solver, mode));
        init_case(solver, &problem);
        while (time_of(solver) < fit.to) {
            OK(slar_step(solver, 0.1));
            rate_add(&fit, time_of(solver), field_norm(solver));
        }
        rate_error = worse(rate_error, fitted_rate(&fit) + 0.15336);
        frequency_error = worse(frequency_error, fitted_frequency(&fit) - 1.41566);
        slar_destroy(&solver);
    }
    about("amplitude %g, f scaled by %g, mode %d", ripple, scale, mode);
    at_most("error of the rate", rate_error, 5e-4);
    at_most("error of the frequency", frequency_error, 2e-3);
}

int main(void) {
    check_damping(1e-9, 1, SLAR_CONSERVE_MASS, 20);
    check_damping(1e-9, 1, SLAR_CONSERVE_ALL, 1);
    for (int32_t mode = SLAR_CONSERVE_MASS; mode <= SLAR_CONSERVE_ALL; mode++) {
        check_damping(1e-4, 1e100, mode, 1);
        check_damping(1e-4, 1e-100, mode, 1);
    }
    return verdict();
}
