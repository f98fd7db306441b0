/* Every setting that a checkpoint holds, set and read as one. */
#ifndef SLAR_TESTS_SETTINGS_H
#define SLAR_TESTS_SETTINGS_H

#include "check.h"

/* Has no padding, so two can be compared with memcmp. */
typedef struct {
    double cross, svd, filter;
    int64_t seed;
    int32_t mode, max_rank, degree, trace_steps, conservation, preconditioner, max_iterations, unused;
} settings;

/* None of these is a default. */
static const settings unusual_settings = {
    2e-8, 3e-7, 1.5, -1234567890123, SLAR_TOL_ABSOLUTE, 77, 7, 2, SLAR_CONSERVE_ALL, SLAR_PRECONDITIONER_NONE, 321, 0};

static inline void apply_settings(slar_solver *solver, const settings *s) {
    OK(slar_set_tolerances(solver, s->cross, s->svd, s->mode));
    OK(slar_vlasov_set_filter(solver, s->filter));
    OK(slar_set_seed(solver, s->seed));
    OK(slar_set_max_rank(solver, s->max_rank));
    OK(slar_set_interpolation(solver, s->degree));
    OK(slar_set_trace_steps(solver, s->trace_steps));
    OK(slar_vlasov_set_conservation(solver, s->conservation));
    OK(slar_vlasov_set_linear_solver(solver, s->preconditioner, s->max_iterations));
}

static inline int has_settings(slar_solver *solver, const settings *wanted) {
    settings s = {0};
    OK(slar_get_tolerances(solver, &s.cross, &s.svd, &s.mode));
    OK(slar_vlasov_get_filter(solver, &s.filter));
    OK(slar_get_seed(solver, &s.seed));
    OK(slar_get_max_rank(solver, &s.max_rank));
    OK(slar_get_interpolation(solver, &s.degree));
    OK(slar_get_trace_steps(solver, &s.trace_steps));
    OK(slar_vlasov_get_conservation(solver, &s.conservation));
    OK(slar_vlasov_get_linear_solver(solver, &s.preconditioner, &s.max_iterations));
    return memcmp(&s, wanted, sizeof s) == 0;
}

#endif
