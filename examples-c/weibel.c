/* The Weibel instability, in 1D2V: electrons that are hotter along y than along x grow a magnetic field B_z(x).
   This is an ordinary leapfrog Vlasov-Maxwell code. It owns its fields and its time loop, and only its two advection
   routines are slar's: the drift and the kick. The plasma frequency and the speed of light are 1. */
#include "table.h"

enum { NX = 64, STEPS = 900, X = 0, Y = 1, Z = 2 };
static const double K = 1, THERMAL_X = 0.1, THERMAL_Y = 0.3, CHARGE = -1, SEED = 1e-6, DT = 0.1;
/* The root omega = i RATE of omega^2 - K^2 - 1 + (THERMAL_Y / THERMAL_X)^2 (1 + zeta Z(zeta)) = 0,
   where Z is the plasma dispersion function and zeta = omega / (sqrt(2) K THERMAL_X). */
static const double RATE = 0.150869;
/* Between these steps the wave is far above the light waves that the seed starts, and far below saturation. */
enum { FIT_FROM = 400, FIT_TO = 550 };

/* slar takes a vector field as three components, one after another. */
static double e[3][NX], b[3][NX];
static slar_axis x;

/* du/dx = (8 (u[i+1] - u[i-1]) - (u[i+2] - u[i-2])) / (12 dx), to fourth order. */
static double derivative(const double *u, int i) {
    const double near = u[(i + 1) % NX] - u[(i + NX - 1) % NX], far = u[(i + 2) % NX] - u[(i + NX - 2) % NX];
    return (8 * near - far) / (12 * spacing(&x));
}

/* dB/dt = -curl E */
static void faraday(double dt) {
    for (int i = 0; i < NX; i++) b[Z][i] -= dt * derivative(e[Y], i);
}

/* Moves f by v dt, and E by dE/dt = curl B - J, with the mean of the currents before and after. */
static void drift_and_ampere(slar_solver *solver, double dt) {
    double before[2][NX], after[2][NX];
    check(slar_vlasov_get_moments(solver, 0, NX, NULL, (double *)before, NULL));
    check(slar_vlasov_drift(solver, dt));
    check(slar_vlasov_get_moments(solver, 0, NX, NULL, (double *)after, NULL));
    for (int i = 0; i < NX; i++) {
        e[X][i] -= dt * CHARGE * (before[X][i] + after[X][i]) / 2;
        e[Y][i] -= dt * (CHARGE * (before[Y][i] + after[Y][i]) / 2 + derivative(b[Z], i));
    }
}

/* Accelerates f in E and in the B of the middle of the step. */
static void kick_and_faraday(slar_solver *solver, double dt) {
    faraday(dt / 2);
    check(slar_vlasov_kick(solver, dt, NX, (const double *)e, (const double *)b));
    faraday(dt / 2);
}

static double field_energy(const double *component) {
    double sum = 0;
    for (int i = 0; i < NX; i++) sum += component[i] * component[i];
    return sum * spacing(&x) / 2;
}

int main(void) {
    x = (slar_axis){0, 2 * PI / K, NX, SLAR_PERIODIC};
    /* The instability heats the electrons along x, so that axis is wider than they need at first. */
    const slar_axis v[2] = {{-1.2, 1.2, 64, SLAR_ZERO}, {-1.8, 1.8, 48, SLAR_ZERO}};
    double density[NX], thermal_speed[2][NX];
    for (int i = 0; i < NX; i++) {
        density[i] = 1;
        thermal_speed[X][i] = THERMAL_X;
        thermal_speed[Y][i] = THERMAL_Y;
        b[Z][i] = SEED * cos(K * point(&x, i));
    }
    slar_solver *solver;
    check(slar_vlasov_create_nd(1, &x, &solver));
    check(slar_vlasov_add_species_nd(solver, 2, v, CHARGE, 1, NULL));
    check(slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO)); /* the rank rises as the field saturates */
    check(slar_vlasov_init_maxwellian(solver, 0, NX, density, NULL, (const double *)thermal_speed));

    static double magnetic[STEPS + 1], electric[STEPS + 1], total[STEPS + 1];
    puts("    t  magnetic energy  total energy");
    for (int step = 0; step <= STEPS; step++) {
        if (step > 0) {
            drift_and_ampere(solver, DT / 2);
            kick_and_faraday(solver, DT);
            drift_and_ampere(solver, DT / 2);
        }
        magnetic[step] = field_energy(b[Z]);
        electric[step] = field_energy(e[X]) + field_energy(e[Y]);
        total[step] = magnetic[step] + electric[step] + diagnostic(solver, 0, SLAR_DIAG_KINETIC_ENERGY);
        if (step % 100 == 0) printf("%5.0f  %15.3e  %12.6f\n", step * DT, magnetic[step], total[step]);
    }

    const slar_axis t = time_axis(STEPS + 1, DT);
    check(slar_vlasov_get_moments(solver, 0, NX, density, NULL, NULL));
    write_table("weibel_energy.csv", "The Weibel instability", "t,magnetic_energy,electric_energy", &t, NULL, 2,
                (const double *[]){magnetic, electric});
    write_table("weibel_fields.csv", "At t = 90", "x,density,e_x,e_y,b_z", &x, NULL, 4,
                (const double *[]){density, e[X], e[Y], b[Z]});
    write_slice(solver, Y, "weibel_f.csv", "f at vx = 0 and t = 90");
    slar_destroy(&solver);

    const double rate = log(magnetic[FIT_TO] / magnetic[FIT_FROM]) / (2 * (FIT_TO - FIT_FROM) * DT);
    const int right_rate = agrees("Growth rate", rate, RATE, 0.01);
    const int energy_kept = agrees("Total energy", total[STEPS], total[0], 1e-3);
    return right_rate && energy_kept ? EXIT_SUCCESS : EXIT_FAILURE;
}
