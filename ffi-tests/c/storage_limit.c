/* Under any memory limit that lets factors run, SLAR_STORAGE_AUTO runs too, stays within it and does not flap. */
#include "phase.h"

enum { STEPS = 8, REFUSED_FOR_MEMORY = -1 };
static const double DT = 0.4;

typedef struct {
    const char *name;
    phase_case plasma;
    int32_t collisions, threads;
} trial;

/* The number of species that end as arrays, or REFUSED_FOR_MEMORY. */
static int arrays_after_run(const trial *t, int32_t storage, int64_t limit) {
    const int32_t species = species_in(&t->plasma);
    const double frequency = 0.01;
    int32_t held[2], switches[2] = {0, 0}, arrays = 0;
    slar_solver *solver = phase_solver(&t->plasma, storage);
    OK(slar_set_tolerances(solver, 1e-4, 1e-3, SLAR_TOL_RELATIVE));
    OK(slar_set_threads(solver, t->threads));
    OK(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    OK(slar_vlasov_set_collisions(solver, 0, t->collisions, 1, &frequency));
    OK(slar_set_memory_limit(solver, limit));
    phase_init(solver, &t->plasma);
    for (int32_t s = 0; s < species; s++) held[s] = (int32_t)diagnostic(solver, s, SLAR_DIAG_STORAGE);
    for (int step = 0; step < STEPS && arrays != REFUSED_FOR_MEMORY; step++) {
        const slar_status status = slar_step(solver, DT);
        EXPECT(diagnostic(solver, 0, SLAR_DIAG_MEMORY) <= (double)limit);
        if (status == SLAR_ERROR_MEMORY) arrays = REFUSED_FOR_MEMORY;
        else OK(status);
        for (int32_t s = 0; s < species; s++) {
            const int32_t now = (int32_t)diagnostic(solver, s, SLAR_DIAG_STORAGE);
            switches[s] += now != held[s];
            held[s] = now;
        }
    }
    /* A species may take up an array, and give it up when another's rank has grown. */
    EXPECT(switches[0] <= 2 && switches[1] <= 2);
    for (int32_t s = 0; s < species && arrays != REFUSED_FOR_MEMORY; s++) arrays += held[s] == SLAR_STORAGE_FULL;
    slar_destroy(&solver);
    return arrays;
}

/* The limit falls from where every species fits as an array, to where factors are refused too. */
static void check_limits(const trial *t) {
    const int32_t species = species_in(&t->plasma);
    int64_t one_array_each = 0;
    for (int32_t s = 0; s < species; s++)
        one_array_each += (int64_t)sizeof(double) * side_points(&t->plasma.x) * side_points(&t->plasma.species[s].v);
    int64_t limit = 10 * one_array_each;
    int arrays;
    about("%s", t->name);
    EXPECT(arrays_after_run(t, SLAR_STORAGE_AUTO, limit) == species);
    do {
        limit -= limit / 8;
        arrays = arrays_after_run(t, SLAR_STORAGE_AUTO, limit);
    } while (arrays > 0);
    EXPECT(arrays == 0 || arrays_after_run(t, SLAR_STORAGE_LOW_RANK, limit) == REFUSED_FOR_MEMORY);
}

int main(void) {
    const phase_species electrons = {{2, {V_AXIS(6, 20), V_AXIS(6, 19)}}, -1, 1, oblique_density, .thermal = {1, 1}};
    const phase_species ions = {{2, {V_AXIS(3, 18), V_AXIS(3, 17)}}, 1, 100, uniform_density, .thermal = {0.5, 0.5}};
    const phase_species in_line = {{1, {V_AXIS(6, 256)}}, -1, 1, oblique_density, .thermal = {1}};
    const box_side plane = {2, {X_AXIS(4 * PI, 20), X_AXIS(4 * PI, 19)}}, line = {1, {X_AXIS(4 * PI, 256)}};
    const trial trials[] = {
        {"1D1V", {.x = line, .species = {in_line}}, SLAR_COLLIDE_NONE, 1},
        {"1D1V, two species", {.x = line, .species = {in_line, in_line}}, SLAR_COLLIDE_NONE, 1},
        {"2D2V, two species", {.x = plane, .species = {electrons, ions}}, SLAR_COLLIDE_NONE, 2},
        {"2D2V, B and collisions", {plane, {electrons}, rippled_b_z, oblique_drive}, SLAR_COLLIDE_DOUGHERTY, 4},
    };
    for (int k = 0; k < COUNT(trials); k++) check_limits(&trials[k]);
    return verdict();
}
