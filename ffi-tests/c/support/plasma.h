/* Vlasov set-ups, simple callbacks, and the comparison with the reference histories. */
#ifndef SLAR_TESTS_PLASMA_H
#define SLAR_TESTS_PLASMA_H

#include "cases.h"
#include "full_grid.h"

/* CMake runs some tests again under the split scheme, and names the storage in SPLIT_STORAGE. */
static inline int is_split_run(void) { return getenv("SPLIT_STORAGE") != NULL; }

static inline slar_solver *with_scheme_of_run(slar_solver *solver) {
    const char *storage = getenv("SPLIT_STORAGE");
    if (!storage) return solver;
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_SPLIT));
    OK(slar_vlasov_set_storage(solver, strcmp(storage, "full") == 0 ? SLAR_STORAGE_FULL : SLAR_STORAGE_LOW_RANK));
    return solver;
}

static inline slar_solver *started(const plasma_case *problem, int32_t nx, int32_t nv) {
    slar_solver *solver = with_scheme_of_run(create_case(problem, nx, nv));
    init_case(solver, problem);
    return solver;
}

/* One species of unit charge and mass. */
static inline slar_solver *one_species(slar_axis x, slar_axis v, slar_profile_fn profile, void *user) {
    slar_solver *solver;
    OK(slar_vlasov_create(&x, &solver));
    OK(slar_vlasov_add_species(with_scheme_of_run(solver), &v, 1, 1, NULL));
    OK(slar_init_profile(solver, 0, profile, user));
    return solver;
}

/* Landau damping with a v range at whose ends f is below round-off. */
static inline plasma_case wide_landau(double ripple) {
    plasma_case problem = *find_case("strong_landau");
    problem.populations[0].v_max = 10;
    problem.populations[0].ripple = ripple;
    return problem;
}

static inline int32_t travelling_drive(double t, int32_t n, const double *x, double *e, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) e[i] = 0.2 * sin(0.5 * x[i] - 1.3 * t);
    return 0;
}

/* `user` points to the strength. */
static inline int32_t uniform_drive(double t, int32_t n, const double *x, double *e, void *user) {
    (void)t, (void)x;
    for (int32_t i = 0; i < n; i++) e[i] = *(const double *)user;
    return 0;
}

static inline int32_t no_field(double t, int32_t n, const double *charge_density, double *e, void *user) {
    (void)t, (void)charge_density, (void)user;
    memset(e, 0, (size_t)n * sizeof *e);
    return 0;
}

/* `user` points to the x axis. */
static inline int32_t host_poisson(double t, int32_t n, const double *charge_density, double *e, void *user) {
    (void)t, (void)n;
    fourier_field(user, 0, charge_density, e);
    return 0;
}

/* Electrons and light ions under a drive, all far from linear. */
static const plasma_case busy_plasma = {
    "busy",           4 * PI, 0,
    travelling_drive, 2,      {{-1, 1, 10, 0.2, 0.5, {{1, 0.3, 1}}}, {1, 4, 5, -0.1, 0.5, {{1, 0, 0.5}}}}};

static inline double time_of(slar_solver *solver) {
    double t;
    OK(slar_get_time(solver, &t));
    return t;
}

/* Runs to t_end: the largest gap between the field norm over `unit` and the reference's, over the peak of that. */
static inline double gap_to_history(slar_solver *solver, const char *name, double t_end, double dt, double unit,
                                    void (*watch)(slar_solver *)) {
    char path[FILENAME_MAX], line[200];
    double t = -1, wanted, gap = 0, peak = 0;
    snprintf(path, sizeof path, "%s/%s.csv", REFERENCE_DIR, name);
    FILE *file = fopen(path, "r");
    if (!file || !fgets(line, sizeof line, file)) return NAN;
    while (t < t_end && fscanf(file, "%lf,%lf", &t, &wanted) == 2) {
        if (t > 0) OK(slar_advance(solver, t, dt));
        gap = worse(gap, field_norm(solver) / unit - wanted);
        peak = fmax(peak, wanted);
        if (watch) watch(solver);
    }
    fclose(file);
    return t == t_end ? gap / peak : NAN;
}

/* The same with the standard cases' step. */
static inline double reference_gap(slar_solver *solver, const char *name, double t_end, void (*watch)(slar_solver *)) {
    return gap_to_history(solver, name, t_end, 0.1, 1, watch);
}

/* Steps both to t_end: the largest gap between their field norms, over the peak. Destroys both. */
static inline double history_gap(slar_solver *a, slar_solver *b, double t_end) {
    double gap = 0, peak = 0;
    while (time_of(a) < t_end - 0.05) {
        OK(slar_step(a, 0.1));
        OK(slar_step(b, 0.1));
        gap = worse(gap, field_norm(a) - field_norm(b));
        peak = fmax(peak, field_norm(b));
    }
    slar_destroy(&a);
    slar_destroy(&b);
    return gap / peak;
}

#endif
