/* Six standard Vlasov-Poisson problems, and a solver set up for any of them. */
#ifndef SLAR_EXAMPLES_CASES_H
#define SLAR_EXAMPLES_CASES_H

#include <string.h>

#include "common.h"

typedef struct {
    double density, drift, thermal;
} beam;

/* f = (1 + ripple cos kx) times a sum of Maxwellian beams, on |v| <= v_max. */
typedef struct {
    double charge, mass, v_max, ripple, k;
    beam beams[2];
} population;

typedef struct {
    const char *name;
    double length, t_end;
    slar_drive_fn drive;
    int32_t species;
    population populations[2];
} plasma_case;

static inline int32_t population_profile(int32_t n, const double *x, const double *v, double *f, void *user) {
    const population *p = user;
    for (int32_t i = 0; i < n; i++) {
        f[i] = 0;
        for (const beam *b = p->beams; b < p->beams + 2 && b->density > 0; b++)
            f[i] += b->density * maxwellian(v[i], b->drift, b->thermal);
        f[i] *= 1 + p->ripple * cos(p->k * x[i]);
    }
    return 0;
}

/* A travelling wave that rises and is gone again by t = 40. */
static inline int32_t keen_drive(double t, int32_t n, const double *x, double *e, void *user) {
    const double amplitude = 0.052 * pow(sin(PI * fmin(t, 40) / 40), 4);
    (void)user;
    for (int32_t i = 0; i < n; i++) e[i] = amplitude * sin(0.26 * x[i] - 0.37 * t);
    return 0;
}

/* NULL for an unknown name. */
static inline const plasma_case *find_case(const char *name) {
    static const plasma_case cases[] = {
        {"weak_landau", 4 * PI, 40, NULL, 1, {{1, 1, 2 * PI, 0.01, 0.5, {{1, 0, 1}}}}},
        {"strong_landau", 4 * PI, 40, NULL, 1, {{1, 1, 2 * PI, 0.5, 0.5, {{1, 0, 1}}}}},
        {"bump_on_tail", 20 * PI / 3, 40, NULL, 1, {{1, 1, 13, 0.04, 0.3, {{0.9, 0, 1}, {0.1, 4.5, 0.5}}}}},
        {"two_stream", 10 * PI, 40, NULL, 1, {{1, 1, 10, 0.001, 0.2, {{0.5, 2.4, 1}, {0.5, -2.4, 1}}}}},
        {"ion_acoustic",
         4 * PI,
         60,
         NULL,
         2,
         {{-1, 1, 7, 0.01, 0.5, {{1, 0, 1}}}, {1, 25, 0.7, 0.01, 0.5, {{1, 0, 0.05}}}}},
        {"driven", 2 * PI / 0.26, 60, keen_drive, 1, {{-1, 1, 7, 0, 0, {{1, 0, 1}}}}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (strcmp(cases[i].name, name) == 0) return &cases[i];
    return NULL;
}

/* Grids, species and drive, but no state yet: tolerances are set before the state. */
static inline slar_solver *create_case(const plasma_case *c, int32_t nx, int32_t nv) {
    const slar_axis x = {0, c->length, nx, SLAR_PERIODIC};
    slar_solver *solver;
    check(slar_vlasov_create(&x, &solver));
    for (const population *p = c->populations; p < c->populations + c->species; p++) {
        const slar_axis v = {-p->v_max, p->v_max, nv, SLAR_ZERO};
        check(slar_vlasov_add_species(solver, &v, p->charge, p->mass, NULL));
    }
    if (c->drive) check(slar_vlasov_set_drive(solver, c->drive, NULL));
    return solver;
}

static inline void init_case(slar_solver *solver, const plasma_case *c) {
    for (int32_t s = 0; s < c->species; s++) {
        population p = c->populations[s];
        check(slar_init_profile(solver, s, population_profile, &p));
    }
}

#endif
