/* Calls that the handle cannot serve: the wrong kind, no state yet, or a step that breaks down. */
#include "bits.h"
#include "flows.h"
#include "plasma.h"

enum { N = 32 };
static double values[N * N];

static slar_solver *bell(void) {
    slar_solver *solver = create_flow(&flow_cases[1], N, N);
    OK(slar_init_profile(solver, 0, cosine_bell, NULL));
    return solver;
}

#define NOT_VLASOV(call) REFUSED(s, call, SLAR_ERROR_STATE, "advection")

static void vlasov_calls_on_advection(void) {
    const slar_axis v = {-1, 1, N, SLAR_ZERO};
    slar_solver *s = bell();
    int32_t mode;
    NOT_VLASOV(slar_vlasov_add_species(s, &v, 1, 1, NULL));
    NOT_VLASOV(slar_vlasov_set_field_solver(s, no_field, NULL));
    NOT_VLASOV(slar_vlasov_set_drive(s, travelling_drive, NULL));
    NOT_VLASOV(slar_vlasov_set_conservation(s, SLAR_CONSERVE_ALL));
    NOT_VLASOV(slar_vlasov_get_conservation(s, &mode));
    NOT_VLASOV(slar_vlasov_set_filter(s, 1));
    NOT_VLASOV(slar_vlasov_set_linear_solver(s, SLAR_PRECONDITIONER_ILU, 9));
    NOT_VLASOV(slar_vlasov_get_field(s, N, values));
    NOT_VLASOV(slar_vlasov_get_moments(s, 0, N, values, NULL, NULL));
    NOT_VLASOV(slar_vlasov_get_species(s, 0, values, values + 1));
    NOT_VLASOV(slar_get_diagnostic(s, 0, SLAR_DIAG_FIELD_ENERGY, values));
    EXPECT(final_fingerprint(s, 2) == final_fingerprint(bell(), 2));
}

static void no_state_yet(void) {
    const slar_axis x = {0, 1, N, SLAR_PERIODIC};
    slar_solver *s;
    OK(slar_vlasov_create(&x, &s));
    FAILS(slar_step(s, 0.1), SLAR_ERROR_STATE, "no species");
    slar_destroy(&s);

    s = create_flow(&flow_cases[1], N, N);
    FAILS(slar_step(s, 0.1), SLAR_ERROR_STATE, "species 0", "not set");
    FAILS(slar_get_dense(s, 0, values, N, 1), SLAR_ERROR_STATE, "species 0", "not set");
    slar_destroy(&s);

    population electrons = busy_plasma.populations[0], ions = busy_plasma.populations[1];
    s = create_case(&busy_plasma, N, N);
    OK(slar_init_profile(s, 0, population_profile, &electrons));
    FAILS(slar_step(s, 0.1), SLAR_ERROR_STATE, "species 1", "not set");
    FAILS(slar_advance(s, 1, 0.1), SLAR_ERROR_STATE, "species 1");
    FAILS(slar_cfl_step(s, 1, values), SLAR_ERROR_STATE, "species 1");
    FAILS(slar_vlasov_get_field(s, N, values), SLAR_ERROR_STATE, "species 1");
    FAILS(slar_get_diagnostic(s, 1, SLAR_DIAG_MASS, values), SLAR_ERROR_STATE, "species 1");
    OK(slar_init_profile(s, 1, population_profile, &ions));
    EXPECT(final_fingerprint(s, 2) == final_fingerprint(started(&busy_plasma, N, N), 2));
}

static void step_breaks_down(void) {
    slar_solver *s = started(&busy_plasma, N, N), *untouched = started(&busy_plasma, N, N);
    take_steps(s, 2);
    take_steps(untouched, 2);
    OK(slar_vlasov_set_linear_solver(s, SLAR_PRECONDITIONER_NONE, 1));
    REFUSED(s, slar_step(s, 0.5), SLAR_ERROR_NUMERICAL, "converge", "1");
    OK(slar_vlasov_set_linear_solver(s, SLAR_PRECONDITIONER_ILU, 500));

    /* The feet of such a step cannot be represented; any error will do. */
    EXPECT(slar_step(s, 1e300) != SLAR_OK);
    EXPECT(final_fingerprint(s, 2) == final_fingerprint(untouched, 2));
}

int main(void) {
    vlasov_calls_on_advection();
    no_state_yet();
    step_breaks_down();
    return verdict();
}
