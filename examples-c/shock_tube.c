/* Sod's shock tube for a neutral gas with BGK collisions, from free flight to the fluid limit.
 * With one velocity axis, that limit is the Euler equations with gamma = 3. */
#include "common.h"

enum { NX = 200, NV = 256 };
static const slar_axis x = {0, 1, NX, SLAR_WALL}, v = {-8, 8, NV, SLAR_ZERO};
static const double t_end = 0.15, dt = 0.001;

static slar_solver *filled_tube(double frequency) {
    slar_solver *solver;
    check(slar_vlasov_create(&x, &solver));
    check(slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO));
    check(slar_vlasov_add_species(solver, &v, 0, 1, NULL));
    for (int32_t end = 0; end < 2; end++) check(slar_vlasov_set_wall(solver, 0, 0, end, SLAR_WALL_REFLECTING, 0, NULL));
    check(slar_vlasov_set_collisions(solver, 0, SLAR_COLLIDE_BGK, 1, &frequency));

    double density[NX], thermal_speed[NX];
    for (int32_t i = 0; i < NX; i++) {
        const int is_left = point(&x, i) < 0.5;
        const double pressure = is_left ? 1 : 0.1;
        density[i] = is_left ? 1 : 0.125;
        thermal_speed[i] = sqrt(pressure / density[i]);
    }
    check(slar_vlasov_init_maxwellian(solver, 0, NX, density, NULL, thermal_speed));
    return solver;
}

static void run(double frequency) {
    slar_solver *solver = filled_tube(frequency);
    check(slar_advance(solver, t_end, dt));

    double density[NX], flux[NX], energy[NX];
    check(slar_vlasov_get_moments(solver, 0, NX, density, flux, energy));
    puts("# frequency       x   density  velocity  temperature");
    for (int32_t i = 0; i < NX; i++) {
        const double velocity = flux[i] / density[i], temperature = 2 * energy[i] / density[i] - velocity * velocity;
        printf("%11.0f %7.4f %9.5f %9.5f %12.5f\n", frequency, point(&x, i), density[i], velocity, temperature);
    }
    printf("# at the frequency %.0f the density in the middle is %.3f\n", frequency,
           (density[NX / 2 - 1] + density[NX / 2]) / 2);
    slar_destroy(&solver);
}

int main(void) {
    run(0);
    run(100);
    run(1e4);
    return EXIT_SUCCESS;
}
