/* A plasma between two grounded walls that absorb. The fast electrons leave first, the plasma charges up,
 * and a sheath forms at each wall that holds the other electrons back and speeds the ions up.
 * Lengths are in Debye lengths, times in 1 / omega_pe, and potentials in Te / e. */
#include "common.h"

enum { NX = 256, PARTICLES = 0, ENERGY = SLAR_BUDGET_SIZE - 1 };
static const double length = 48, ion_mass = 100, t_end = 60;

/* A uniform Maxwellian of density 1. Its walls absorb, since nothing else is set. */
static int32_t add_species(slar_solver *solver, double charge, double mass, double thermal, double v_max, int32_t nv) {
    const slar_axis v = {-v_max, v_max, nv, SLAR_ZERO};
    double density[NX], thermal_speed[NX];
    int32_t species;
    for (int32_t i = 0; i < NX; i++) {
        density[i] = 1;
        thermal_speed[i] = thermal;
    }
    check(slar_vlasov_add_species(solver, &v, charge, mass, &species));
    check(slar_vlasov_init_maxwellian(solver, species, NX, density, NULL, thermal_speed));
    return species;
}

int main(void) {
    const slar_axis x = {0, length, NX, SLAR_WALL};
    slar_solver *solver;
    check(slar_vlasov_create(&x, &solver));
    check(slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO));
    const int32_t electrons = add_species(solver, -1, 1, 1, 6, 256);
    const int32_t ions = add_species(solver, 1, ion_mass, 0.1, 0.8, 128);
    check(slar_advance(solver, t_end, 0.25));

    double potential[NX], electron_density[NX], ion_density[NX], ion_flux[NX];
    check(slar_vlasov_get_potential(solver, NX, potential));
    check(slar_vlasov_get_moments(solver, electrons, NX, electron_density, NULL, NULL));
    check(slar_vlasov_get_moments(solver, ions, NX, ion_density, ion_flux, NULL));
    puts("#      x  potential  electrons       ions  ion velocity");
    for (int32_t i = 0; i < NX; i++)
        printf("%8.4f %10.5f %10.5f %10.5f %13.5f\n", point(&x, i), potential[i], electron_density[i], ion_density[i],
               ion_flux[i] / ion_density[i]);

    double outward[SLAR_BUDGET_SIZE], inward[SLAR_BUDGET_SIZE];
    check(slar_vlasov_get_wall_budget(solver, ions, 0, 0, outward, inward));
    printf("# the centre is at the potential %.3f\n", potential[NX / 2]);
    printf("# the left wall took %.3f ions, with a mean energy of %.2f\n", outward[PARTICLES],
           outward[ENERGY] / outward[PARTICLES]);
    slar_destroy(&solver);
    return EXIT_SUCCESS;
}
