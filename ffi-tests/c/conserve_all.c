/* Under SLAR_CONSERVE_ALL the named case keeps mass, momentum and energy, as computed from slar_get_dense. */
#include "plasma.h"

static double start[3], drift[3];

static void watch_totals(slar_solver *solver) {
    table f = state_of(solver, 0);
    double *e = field_of(f), totals[] = {moment(f, 0), moment(f, 1), moment(f, 2) / 2};
    for (int32_t i = 0; i < f.x.n; i++) totals[2] += e[i] * e[i] / 2 * spacing(&f.x);
    if (time_of(solver) == 0) {
        memcpy(start, totals, sizeof start);
        memset(drift, 0, sizeof drift);
    }
    /* The momentum may be zero, so its scale is the mass times the unit thermal speed. */
    const double scales[] = {start[0], fabs(start[1]) > 1 ? start[1] : start[0], start[2]};
    for (int k = 0; k < 3; k++) drift[k] = worse(drift[k], (totals[k] - start[k]) / scales[k]);
    free(e);
    free(f.f);
}

int main(int argc, char **argv) {
    if (argc != 2 || !find_case(argv[1])) return EXIT_FAILURE;
    plasma_case problem = *find_case(argv[1]);
    problem.populations[0].v_max = fmax(problem.populations[0].v_max, 10);
    about("%s", problem.name);

    slar_solver *solver = started(&problem, 128, 512);
    const double plain_gap = reference_gap(solver, problem.name, 40, watch_totals);
    const double plain_energy_drift = drift[2];
    slar_destroy(&solver);

    solver = started(&problem, 128, 512);
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    const double gap = reference_gap(solver, problem.name, 40, watch_totals);
    slar_destroy(&solver);

    at_most("mass drift", drift[0], 1e-12);
    at_most("momentum drift", drift[1], 1e-12);
    at_most("energy drift", drift[2], 1e-12);
    at_most("gap to the reference with mass alone", plain_gap, 0.005);
    between("energy drift with mass alone", plain_energy_drift, 1e-8, 1e-3);
    /* Taking the integrator's energy error out of f moves the field by about that share, up or down.
       The two runs also truncate differently, which moves it by a few times the SVD tolerance. */
    const double svd_tolerance = 1e-5;
    at_most("gap to the reference", gap, plain_gap + 2 * plain_energy_drift + 3 * svd_tolerance);
    return verdict();
}
