/* What a drive puts in is reported, and SLAR_CONSERVE_ALL forces no total that the physics changes. */
#include "bits.h"
#include "plasma.h"

static double sum_of(slar_solver *solver, int32_t which) {
    return diagnostic(solver, 0, which) + diagnostic(solver, 1, which);
}

static double energy(slar_solver *solver) {
    return sum_of(solver, SLAR_DIAG_KINETIC_ENERGY) + diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY);
}

/* A uniform field speeds a uniform plasma up as a whole. */
static void uniform_push(int32_t mode) {
    const double charge = -2, mass = 5, drift = 0.5, t = 3, length = 4 * PI;
    double strength = 0.7;
    const plasma_case problem = {"", length, t, NULL, 1, {{charge, mass, 10, 0, 0, {{1, drift, 1}}}}};
    slar_solver *solver = started(&problem, 16, 256);
    OK(slar_vlasov_set_drive(solver, uniform_drive, &strength));
    OK(slar_vlasov_set_conservation(solver, mode));
    OK(slar_advance(solver, t, 0.1));
    const double speed = drift + charge / mass * strength * t,
                 work = length * mass * (speed * speed - drift * drift) / 2;
    about("uniform push, mode %d", mode);
    at_most("error of the momentum", diagnostic(solver, 0, SLAR_DIAG_MOMENTUM) / (length * mass * speed) - 1, 1e-7);
    at_most("error of the work", diagnostic(solver, 0, SLAR_DIAG_DRIVE_WORK) / work - 1, 1e-7);
    at_most("error of the temperature", state_moment(solver, 0, 2) / length - speed * speed - 1, 1e-7);
    at_most("own field", field_norm(solver), 1e-12);
    slar_destroy(&solver);
}

/* Returns the momentum at the end. */
static double driven_pair(int32_t mode, double bound) {
    slar_solver *solver = started(&busy_plasma, 64, 256);
    OK(slar_vlasov_set_conservation(solver, mode));
    const double start = energy(solver);
    OK(slar_advance(solver, 5, 0.05));
    const double work = sum_of(solver, SLAR_DIAG_DRIVE_WORK), momentum = sum_of(solver, SLAR_DIAG_MOMENTUM);
    about("two driven species, mode %d", mode);
    at_least("work over energy", fabs(work) / start, 0.01);
    at_most("energy gained less work, over energy", (energy(solver) - start - work) / start, bound);
    slar_destroy(&solver);
    return momentum;
}

static void undriven_pair(void) {
    plasma_case pair = busy_plasma;
    pair.drive = NULL;
    slar_solver *all = started(&pair, 48, 192), *plain = started(&pair, 48, 192);
    const double start = energy(all), momentum = sum_of(all, SLAR_DIAG_MOMENTUM);
    double density[48], plain_density[48];
    about("two species");
    OK(slar_vlasov_set_conservation(all, SLAR_CONSERVE_ALL));
    OK(slar_step(all, 0.5));
    OK(slar_step(plain, 0.5));
    for (int32_t s = 0; s < 2; s++) {
        OK(slar_vlasov_get_moments(all, s, 48, density, NULL, NULL));
        OK(slar_vlasov_get_moments(plain, s, 48, plain_density, NULL, NULL));
        at_most("change of the density", relative_gap(density, plain_density, 48), 1e-13);
    }
    at_least("energy drift with mass alone", fabs(energy(plain) / start - 1), 1e-8);
    take_steps(all, 30);
    at_most("energy drift", energy(all) / start - 1, 1e-12);
    at_most("momentum drift", sum_of(all, SLAR_DIAG_MOMENTUM) / momentum - 1, 1e-12);
    EXPECT(sum_of(all, SLAR_DIAG_DRIVE_WORK) == 0);
    slar_destroy(&all);
    slar_destroy(&plain);
}

static void keeps_present_energy(slar_solver *solver, const char *event) {
    const double start = energy(solver);
    about("after %s", event);
    take_steps(solver, 2);
    at_most("energy drift", energy(solver) / start - 1, 1e-12);
}

/* The totals to keep are those of the present state, not of one that the host has since replaced. */
static void totals_follow_the_host(void) {
    const slar_axis v = {-8, 8, 64, SLAR_ZERO};
    population hotter = {1, 4, 5, 0.3, 0.5, {{1, 0.2, 0.55}}}, neutrals = {0, 1, 8, 0, 0, {{1, 1, 0.7}}};
    slar_solver *solver = started(&busy_plasma, 32, 128);
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    take_steps(solver, 2);
    OK(slar_vlasov_set_drive(solver, NULL, NULL));
    keeps_present_energy(solver, "the drive is removed");
    OK(slar_init_profile(solver, 1, population_profile, &hotter));
    keeps_present_energy(solver, "a state is replaced");
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_MASS));
    OK(slar_step(solver, 0.5));
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    keeps_present_energy(solver, "a step in another mode");

    OK(slar_vlasov_add_species(solver, &v, 0, 1, NULL));
    OK(slar_init_profile(solver, 2, population_profile, &neutrals));
    const double start = energy(solver) + diagnostic(solver, 2, SLAR_DIAG_KINETIC_ENERGY);
    take_steps(solver, 2);
    about("after a species is added");
    at_most("energy drift", (energy(solver) + diagnostic(solver, 2, SLAR_DIAG_KINETIC_ENERGY)) / start - 1, 1e-12);
    slar_destroy(&solver);
}

/* Only the split scheme can keep momentum and energy under a host's field. */
static void field_callback_is_refused(void) {
    slar_solver *solver = started(find_case("weak_landau"), 16, 32);
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
    OK(slar_step(solver, 0.1));
    OK(slar_vlasov_set_field_solver(solver, NULL, NULL));
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_PAPER));
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    REFUSED(solver, slar_vlasov_set_field_solver(solver, no_field, NULL), SLAR_ERROR_STATE, "SLAR_CONSERVE_ALL",
            "field");
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_MASS));
    OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
    REFUSED(solver, slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL), SLAR_ERROR_STATE, "SLAR_CONSERVE_ALL",
            "field");
    OK(slar_vlasov_set_field_solver(solver, NULL, NULL));
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    slar_destroy(&solver);
}

int main(void) {
    for (int32_t mode = SLAR_CONSERVE_NONE; mode <= SLAR_CONSERVE_ALL; mode++) uniform_push(mode);
    const double plain = driven_pair(SLAR_CONSERVE_MASS, 1e-4), all = driven_pair(SLAR_CONSERVE_ALL, 1e-12);
    at_most("gap in momentum between the modes", all / plain - 1, 1e-4);
    undriven_pair();
    totals_follow_the_host();
    field_callback_is_refused();
    return verdict();
}
