/* A field solver written in C: the built-in one's history, and another closure. */
#include "plasma.h"
#include "rate.h"

static void matches_built_in(const plasma_case *problem, int32_t nx, double bound) {
    slar_axis x = {0, problem->length, nx, SLAR_PERIODIC};
    slar_solver *host = started(problem, nx, 128);
    OK(slar_vlasov_set_field_solver(host, host_poisson, &x));
    about("%s, nx = %d", problem->name, nx);
    at_most("gap to the built-in solver", history_gap(host, started(problem, nx, 128), 10), bound);
}

/* Linearised Boltzmann electrons of unit temperature: phi - phi'' = n - 1. */
static int32_t boltzmann(double t, int32_t n, const double *charge_density, double *e, void *user) {
    (void)t, (void)n;
    fourier_field(user, 1, charge_density, e);
    return 0;
}

static void ion_sound(void) {
    const double k = 0.5, thermal = 0.1;
    population ions = {1, 1, 1, 1e-4, k, {{1, 0, thermal}}};
    slar_axis x = {0, 2 * PI / k, 32, SLAR_PERIODIC};
    slar_solver *solver = one_species(x, (slar_axis){-1, 1, 128, SLAR_ZERO}, population_profile, &ions);
    rate_fit fit = {.from = 1, .to = 60};
    OK(slar_vlasov_set_field_solver(solver, boltzmann, &x));
    while (time_of(solver) < fit.to) {
        OK(slar_step(solver, 0.2));
        rate_add(&fit, time_of(solver), field_norm(solver));
    }
    /* The kinetic dispersion relation, expanded in (k v_thermal / omega)^2. */
    const double cold = k * k / (1 + k * k), warm = pow(k * thermal, 2);
    about("Boltzmann electrons");
    close_to("frequency of ion sound", fitted_frequency(&fit), sqrt(cold + 3 * warm + 6 * warm * warm / cold), 5e-4);
    slar_destroy(&solver);
}

int main(void) {
    matches_built_in(find_case("weak_landau"), 32, 1e-5);
    matches_built_in(find_case("strong_landau"), 63, 1e-5);
    matches_built_in(&busy_plasma, 48, 1e-5);
    ion_sound();
    return verdict();
}
