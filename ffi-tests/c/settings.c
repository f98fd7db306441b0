/* Defaults, the getter of every setter, and the choice of steps. */
#include "settings.h"

#include "hard_input.h"
#include "plasma.h"

static void round_trips(void) {
    const settings defaults = {
        1e-6, 1e-5, 2, 9, SLAR_TOL_RELATIVE, SLAR_MAX_POINTS, 5, 0, SLAR_CONSERVE_MASS, SLAR_PRECONDITIONER_ILU,
        500,  0};
    slar_solver *solver = create_case(&busy_plasma, 16, 24);
    slar_field_fn field;
    slar_drive_fn drive;
    slar_axis x, v;
    void *user;
    double charge, mass;
    int32_t count;
    int64_t bytes;
    OK(slar_set_seed(solver, defaults.seed));
    EXPECT(has_settings(solver, &defaults));
    EXPECT(slar_get_threads(solver, &count) == SLAR_OK && count == 1);
    EXPECT(slar_get_memory_limit(solver, &bytes) == SLAR_OK && bytes == 0);
    EXPECT(slar_vlasov_get_field_solver(solver, &field, &user) == SLAR_OK && !field);

    OK(slar_vlasov_set_field_solver(solver, no_field, &x));
    EXPECT(slar_vlasov_get_field_solver(solver, &field, &user) == SLAR_OK && field == no_field && user == &x);
    OK(slar_vlasov_set_field_solver(solver, NULL, NULL));
    OK(slar_vlasov_set_drive(solver, uniform_drive, &mass));
    EXPECT(slar_vlasov_get_drive(solver, &drive, &user) == SLAR_OK && drive == uniform_drive && user == &mass);
    apply_settings(solver, &unusual_settings);
    EXPECT(has_settings(solver, &unusual_settings));
    OK(slar_set_threads(solver, 3));
    EXPECT(slar_get_threads(solver, &count) == SLAR_OK && count == 3);
    OK(slar_set_memory_limit(solver, INT64_C(1) << 40));
    EXPECT(slar_get_memory_limit(solver, &bytes) == SLAR_OK && bytes == INT64_C(1) << 40);
    OK(slar_set_time(solver, -2.5));
    EXPECT(time_of(solver) == -2.5);

    EXPECT(slar_get_species_count(solver, &count) == SLAR_OK && count == 2);
    EXPECT(slar_vlasov_get_species(solver, 1, &charge, &mass) == SLAR_OK && charge == 1 && mass == 4);
    OK(slar_get_axes(solver, 1, &x, &v));
    EXPECT(x.hi == 4 * PI && x.n == 16 && x.boundary == SLAR_PERIODIC && v.lo == -5 && v.n == 24);
    slar_destroy(&solver);
    EXPECT(solver == NULL);
    slar_destroy(&solver);
    slar_destroy(NULL);
    EXPECT(strcmp(slar_version(), "0") > 0 && strchr(slar_version(), '.'));
}

static void steps_and_cfl(void) {
    blob one[] = {{0, 0, 0.5, 1}, {0, 0, 0, 0}};
    hard_input h = {"", ring(40), ring(50), blobs, one, {2, -3, 0, 0}, 0, 0};
    slar_solver *solver = start_hard_input(&h, 1);
    double dt;
    about("advection");
    OK(slar_cfl_step(solver, 4, &dt));
    at_most("error of the CFL step", dt * (2 / spacing(&h.x) + 3 / spacing(&h.y)) - 4, 1e-13);
    OK(slar_advance(solver, 0.3, 0.1));
    EXPECT(time_of(solver) == 0.3 && diagnostic(solver, 0, SLAR_DIAG_STEPS) == 3);
    OK(slar_advance(solver, 0.3, 0.1));
    OK(slar_advance(solver, 0.71, 0.1));
    EXPECT(time_of(solver) == 0.71 && diagnostic(solver, 0, SLAR_DIAG_STEPS) == 8);
    h.flow.a = h.flow.b = 0;
    FAILS(slar_cfl_step(solver, 1, &dt), SLAR_ERROR_STATE, "zero");
    slar_destroy(&solver);

    /* The field is sin(x / 2), and the fastest particles are at the outermost points. */
    const double dx = 4 * PI / 64, dv = 4 * PI / 128;
    solver = started(find_case("strong_landau"), 64, 128);
    about("strong Landau");
    OK(slar_cfl_step(solver, 10, &dt));
    at_most("error of the CFL step", dt * ((2 * PI - dv / 2) / dx + cos(dx / 4) / dv) - 10, 1e-6);
    slar_destroy(&solver);
}

static double iterations(int32_t preconditioner) {
    slar_solver *solver = started(find_case("strong_landau"), 128, 64);
    OK(slar_vlasov_set_linear_solver(solver, preconditioner, 500));
    OK(slar_advance(solver, 1, 0.25));
    const double count = diagnostic(solver, 0, SLAR_DIAG_GMRES_ITERATIONS);
    slar_destroy(&solver);
    return count;
}

int main(void) {
    round_trips();
    steps_and_cfl();
    between("GMRES iterations with the ILU", iterations(SLAR_PRECONDITIONER_ILU), 3,
            iterations(SLAR_PRECONDITIONER_NONE) / 2);
    return verdict();
}
