/* The calls for several axes, B, schemes and storage: getters, bad arguments, and settings that do not go together. */
#include "phase.h"

enum { N = 9 * 7, NV = 19 * 18 };

static void check_creation(void) {
    const slar_axis x[4] = {X_AXIS(1, 8), X_AXIS(2, 5), X_AXIS(3, 6), X_AXIS(4, 7)};
    const slar_axis v[4] = {V_AXIS(1, 8), V_AXIS(2, 5), V_AXIS(3, 6), V_AXIS(4, 7)};
    const slar_axis too_short[2] = {X_AXIS(1, 8), X_AXIS(1, 4)}, wrapped[2] = {V_AXIS(1, 8), X_AXIS(1, 8)};
    slar_solver *solver = NULL;
    FAILS(slar_vlasov_create_nd(0, x, &solver), SLAR_ERROR_ARGUMENT, "slar_vlasov_create_nd", "axes = 0");
    FAILS(slar_vlasov_create_nd(4, x, &solver), SLAR_ERROR_ARGUMENT, "axes = 4");
    FAILS(slar_vlasov_create_nd(2, NULL, &solver), SLAR_ERROR_ARGUMENT, "x", "NULL");
    FAILS(slar_vlasov_create_nd(2, x, NULL), SLAR_ERROR_ARGUMENT, "solver", "NULL");
    FAILS(slar_vlasov_create_nd(2, too_short, &solver), SLAR_ERROR_ARGUMENT, "x[1]", "4");
    EXPECT(solver == NULL);

    int32_t count, species, storage, scheme, x_axes, v_axes;
    slar_axis x_read[3], v_read[3];
    OK(slar_vlasov_create_nd(2, x, &solver));
    FAILS(slar_vlasov_drift(solver, 0.1), SLAR_ERROR_STATE, "slar_vlasov_drift", "species");
    FAILS(slar_vlasov_add_species(solver, v, 1, 1, NULL), SLAR_ERROR_STATE, "slar_vlasov_add_species_nd");
    FAILS(slar_vlasov_add_species_nd(solver, 1, v, 1, 1, NULL), SLAR_ERROR_ARGUMENT, "axes = 1");
    FAILS(slar_vlasov_add_species_nd(solver, 4, v, 1, 1, NULL), SLAR_ERROR_ARGUMENT, "axes = 4");
    FAILS(slar_vlasov_add_species_nd(solver, 2, NULL, 1, 1, NULL), SLAR_ERROR_ARGUMENT, "v", "NULL");
    FAILS(slar_vlasov_add_species_nd(solver, 2, wrapped, 1, 1, NULL), SLAR_ERROR_ARGUMENT, "v[1].boundary");
    FAILS(slar_vlasov_add_species_nd(solver, 2, v, NAN, 1, NULL), SLAR_ERROR_ARGUMENT, "charge");
    FAILS(slar_vlasov_add_species_nd(solver, 2, v, 1, 0, NULL), SLAR_ERROR_ARGUMENT, "mass");
    OK(slar_get_species_count(solver, &count));
    OK(slar_vlasov_add_species_nd(solver, 3, v, 1, 1, &species));
    EXPECT(count == 0 && species == 0);
    FAILS(slar_vlasov_kick(solver, 0.1, 0, NULL, NULL), SLAR_ERROR_STATE, "slar_vlasov_kick", "species 0");

    OK(slar_get_axes_nd(solver, 0, &x_axes, x_read, &v_axes, v_read));
    EXPECT(x_axes == 2 && memcmp(x_read, x, 2 * sizeof *x) == 0);
    EXPECT(v_axes == 3 && memcmp(v_read, v, 3 * sizeof *v) == 0);
    FAILS(slar_get_axes_nd(solver, 1, NULL, NULL, &v_axes, NULL), SLAR_ERROR_ARGUMENT, "species = 1");
    FAILS(slar_get_axes(solver, 0, x_read, v_read), SLAR_ERROR_STATE, "slar_get_axes_nd");
    FAILS(slar_get_axes(solver, 0, x_read, NULL), SLAR_ERROR_STATE, "slar_get_axes_nd");
    OK(slar_vlasov_get_storage(solver, &storage));
    OK(slar_vlasov_get_scheme(solver, &scheme));
    EXPECT(storage == SLAR_STORAGE_AUTO && scheme == SLAR_SCHEME_AUTO);
    slar_destroy(&solver);
}

/* Each of these would take hours, or all memory, if it were tried. */
static void check_huge_sizes(void) {
    const slar_axis longest[3] = {X_AXIS(1, SLAR_MAX_POINTS), X_AXIS(1, SLAR_MAX_POINTS), X_AXIS(1, SLAR_MAX_POINTS)};
    const slar_axis wraps_32_bits[3] = {V_AXIS(1, 2048), V_AXIS(1, 2048), V_AXIS(1, 1024)};
    const slar_axis x[3] = {X_AXIS(1, 512), X_AXIS(1, 512), X_AXIS(1, 512)};
    const slar_axis v[3] = {V_AXIS(1, 512), V_AXIS(1, 512), V_AXIS(1, 512)};
    const slar_axis tiny[3] = {X_AXIS(1e-150, 8), X_AXIS(1e-150, 8), X_AXIS(1e-150, 8)};
    const double one = 1;
    slar_solver *solver;
    FAILS(slar_vlasov_create_nd(3, longest, &solver), SLAR_ERROR_ARGUMENT, "points together");
    FAILS(slar_vlasov_create_nd(3, tiny, &solver), SLAR_ERROR_ARGUMENT, "volume of a cell");
    OK(slar_vlasov_create_nd(3, x, &solver));
    FAILS(slar_vlasov_add_species_nd(solver, 3, wraps_32_bits, 1, 1, NULL), SLAR_ERROR_ARGUMENT, "points together");
    OK(slar_vlasov_add_species_nd(solver, 3, v, 1, 1, NULL));
    FAILS(slar_vlasov_set_storage(solver, SLAR_STORAGE_FULL), SLAR_ERROR_MEMORY, "SLAR_STORAGE_FULL");
    FAILS(slar_init_dense(solver, 0, &one, 1, 512 * 512 * 512), SLAR_ERROR_ARGUMENT, "slar_init_dense");
    slar_destroy(&solver);
}

static void check_fields(slar_solver *solver) {
    double *b = vector_table(&busy_phase_case.x, rippled_b_z), e[3 * N] = {0}, read[3 * N];
    OK(slar_vlasov_get_magnetic_field(solver, N, read));
    EXPECT(memcmp(read, b, sizeof read) == 0);
    REFUSED(solver, slar_vlasov_get_magnetic_field(solver, N, NULL), SLAR_ERROR_ARGUMENT, "b", "NULL");
    REFUSED(solver, slar_vlasov_get_magnetic_field(solver, 3 * N, read), SLAR_ERROR_ARGUMENT, "n = 189");
    REFUSED(solver, slar_vlasov_set_magnetic_field(solver, 9, b), SLAR_ERROR_ARGUMENT, "n = 9", "63");
    REFUSED(solver, slar_vlasov_get_field(solver, 2 * N, read), SLAR_ERROR_ARGUMENT, "n = 126");
    REFUSED(solver, slar_vlasov_kick(solver, 0.1, -1, e, b), SLAR_ERROR_ARGUMENT, "n = -1");
    REFUSED(solver, slar_vlasov_kick(solver, NAN, N, e, b), SLAR_ERROR_ARGUMENT, "slar_vlasov_kick", "dt");
    REFUSED(solver, slar_vlasov_drift(solver, INFINITY), SLAR_ERROR_ARGUMENT, "slar_vlasov_drift", "dt");
    REFUSED(solver, slar_vlasov_drift(solver, 1e300), SLAR_ERROR_NUMERICAL, "too long");
    REFUSED(solver, slar_vlasov_kick(solver, 1e300, N, NULL, b), SLAR_ERROR_NUMERICAL, "too long");
    e[N + 1] = 1e300;
    REFUSED(solver, slar_vlasov_kick(solver, 1e300, N, e, NULL), SLAR_ERROR_NUMERICAL, "too long");
    e[N + 1] = INFINITY;
    REFUSED(solver, slar_vlasov_kick(solver, 0.1, N, e, NULL), SLAR_ERROR_ARGUMENT, "e[64]");
    /* The first species has no third velocity axis for B to turn it into. */
    b[N] = 1;
    REFUSED(solver, slar_vlasov_set_magnetic_field(solver, N, b), SLAR_ERROR_ARGUMENT, "b[63]", "species 0");
    REFUSED(solver, slar_vlasov_kick(solver, 0.1, N, NULL, b), SLAR_ERROR_ARGUMENT, "b[63]", "species 0");
    b[N] = NAN;
    REFUSED(solver, slar_vlasov_set_magnetic_field(solver, N, b), SLAR_ERROR_ARGUMENT, "b[63]", "NaN");
    OK(slar_vlasov_set_magnetic_field(solver, 0, NULL));
    OK(slar_vlasov_get_magnetic_field(solver, N, read));
    EXPECT(peak_of(read, 3 * N) == 0);
    free(b);
}

static void check_integrals(slar_solver *solver) {
    const phase_species *s = &busy_phase_case.species[0];
    double weights[NV], moment[N], density[N], v[3], error = 0;
    for (int32_t j = 0; j < NV; j++) {
        side_point(&s->v, j, v);
        weights[j] = v[0] * v[1];
    }
    OK(slar_vlasov_integrate(solver, 0, NV, weights, N, moment));
    OK(slar_vlasov_get_moments(solver, 0, N, density, NULL, NULL));
    for (int32_t i = 0; i < N; i++) error = worse(error, moment[i] - density[i] * s->drift[0] * s->drift[1]);
    at_most("error of a Maxwellian's stress", error, 1e-6);
    REFUSED(solver, slar_vlasov_integrate(solver, 1, NV, weights, N, moment), SLAR_ERROR_ARGUMENT, "nv = 342");
    REFUSED(solver, slar_vlasov_integrate(solver, 2, NV, weights, N, moment), SLAR_ERROR_ARGUMENT, "species = 2");
    REFUSED(solver, slar_vlasov_integrate(solver, 0, NV, weights, 7, moment), SLAR_ERROR_ARGUMENT, "n = 7");
    REFUSED(solver, slar_vlasov_integrate(solver, 0, NV, NULL, N, moment), SLAR_ERROR_ARGUMENT, "weights", "NULL");
    REFUSED(solver, slar_vlasov_integrate(solver, 0, NV, weights, N, NULL), SLAR_ERROR_ARGUMENT, "moment", "NULL");
    weights[5] = NAN;
    REFUSED(solver, slar_vlasov_integrate(solver, 0, NV, weights, N, moment), SLAR_ERROR_ARGUMENT, "weights[5]");
}

static void check_choices(slar_solver *solver, int32_t storage) {
    int32_t read;
    REFUSED(solver, slar_vlasov_set_scheme(solver, SLAR_STORAGE_FULL), SLAR_ERROR_ARGUMENT, "scheme = 652");
    REFUSED(solver, slar_vlasov_set_storage(solver, SLAR_SCHEME_AUTO), SLAR_ERROR_ARGUMENT, "storage = 601");
    REFUSED(solver, slar_vlasov_set_scheme(solver, SLAR_SCHEME_PAPER), SLAR_ERROR_STATE, "SLAR_SCHEME_PAPER",
            "several space axes");
    REFUSED(solver, slar_vlasov_get_scheme(solver, NULL), SLAR_ERROR_ARGUMENT, "scheme", "NULL");
    REFUSED(solver, slar_vlasov_get_storage(solver, NULL), SLAR_ERROR_ARGUMENT, "storage", "NULL");
    OK(slar_vlasov_get_scheme(solver, &read));
    EXPECT(read == SLAR_SCHEME_SPLIT);
    OK(slar_vlasov_get_storage(solver, &read));
    EXPECT(read == storage && diagnostic(solver, 1, SLAR_DIAG_STORAGE) == storage);
    if (storage == SLAR_STORAGE_FULL)
        EXPECT(diagnostic(solver, 0, SLAR_DIAG_SVD_RANK) == N && diagnostic(solver, 0, SLAR_DIAG_CROSS_RANK) == 0);
}

/* Whichever of the two is set second is refused. */
static void check_paper_scheme(void) {
    const slar_axis v[2] = {V_AXIS(1, 8), V_AXIS(1, 8)};
    double b[3 * 16] = {0};
    int32_t storage;
    slar_solver *solver = started(find_case("weak_landau"), 16, 32);
    OK(slar_vlasov_get_storage(solver, &storage));
    EXPECT(storage == SLAR_STORAGE_LOW_RANK);
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_PAPER));
    REFUSED(solver, slar_vlasov_set_storage(solver, SLAR_STORAGE_FULL), SLAR_ERROR_STATE, "SLAR_SCHEME_PAPER",
            "SLAR_STORAGE_FULL");
    REFUSED(solver, slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO), SLAR_ERROR_STATE, "SLAR_SCHEME_PAPER",
            "SLAR_STORAGE_AUTO");
    REFUSED(solver, slar_vlasov_set_magnetic_field(solver, 16, b), SLAR_ERROR_STATE, "SLAR_SCHEME_PAPER", "magnetic");
    REFUSED(solver, slar_vlasov_add_species_nd(solver, 2, v, 1, 1, NULL), SLAR_ERROR_STATE, "SLAR_SCHEME_PAPER",
            "velocity axes");
    REFUSED(solver, slar_vlasov_drift(solver, 0.1), SLAR_ERROR_STATE, "SLAR_SCHEME_PAPER");
    REFUSED(solver, slar_vlasov_kick(solver, 0.1, 16, b, NULL), SLAR_ERROR_STATE, "SLAR_SCHEME_PAPER");
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_AUTO));
    OK(slar_vlasov_set_storage(solver, SLAR_STORAGE_FULL));
    REFUSED(solver, slar_vlasov_set_scheme(solver, SLAR_SCHEME_PAPER), SLAR_ERROR_STATE, "SLAR_STORAGE_FULL");
    /* Nothing could take up a force along the second axis. */
    b[16] = 1;
    REFUSED(solver, slar_vlasov_kick(solver, 0.1, 16, b, NULL), SLAR_ERROR_ARGUMENT, "e[16]");
    REFUSED(solver, slar_vlasov_set_magnetic_field(solver, 16, b), SLAR_ERROR_ARGUMENT, "b[16]");
    slar_destroy(&solver);
}

static void check_other_handles(void) {
    const slar_axis x[2] = {X_AXIS(1, 8), {0, 1, 8, SLAR_ZERO}};
    linear_flow flow = {1, 0, 0, 0};
    slar_solver *solver;
    OK(slar_advection_create(x, x, linear_velocity, &flow, &solver));
    FAILS(slar_vlasov_drift(solver, 0.1), SLAR_ERROR_STATE, "Vlasov");
    FAILS(slar_vlasov_kick(solver, 0.1, 0, NULL, NULL), SLAR_ERROR_STATE, "Vlasov");
    FAILS(slar_vlasov_set_storage(solver, SLAR_STORAGE_FULL), SLAR_ERROR_STATE, "Vlasov");
    FAILS(slar_vlasov_set_scheme(solver, SLAR_SCHEME_SPLIT), SLAR_ERROR_STATE, "Vlasov");
    FAILS(slar_vlasov_set_magnetic_field(solver, 0, NULL), SLAR_ERROR_STATE, "Vlasov");
    slar_destroy(&solver);
    FAILS(slar_vlasov_drift(NULL, 0.1), SLAR_ERROR_ARGUMENT, "solver");

    phase_case open = busy_phase_case;
    open.x.axis[1].boundary = SLAR_ZERO;
    solver = phase_started(&open, SLAR_STORAGE_LOW_RANK);
    REFUSED(solver, slar_step(solver, 0.1), SLAR_ERROR_STATE, "field");
    slar_destroy(&solver);
}

int main(void) {
    check_creation();
    check_huge_sizes();
    EACH_STORAGE(storage) {
        slar_solver *solver = phase_started(&busy_phase_case, storage);
        about("%s", storage_name(storage));
        check_integrals(solver);
        check_fields(solver);
        check_choices(solver, storage);
        slar_destroy(&solver);
    }
    check_paper_scheme();
    check_other_handles();
    return verdict();
}
