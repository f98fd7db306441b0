/* On a full array no truncation noise competes with a faint seed: the merging of two vortices starts from it alone. */
#include "phase.h"

enum { NX = 64 };

static double seed;

static double rippled_and_seeded(const double *x) { return 1 + 0.01 * cos(0.2 * x[0]) + seed * cos(0.1 * x[0]); }

static double two_beams(const double *v) { return (maxwellian(v[0], 2.4, 1) + maxwellian(v[0], -2.4, 1)) / 2; }

/* The amplitude of the field's longest wave at t = 200, over the seed. */
static double gain(double size) {
    const phase_case beams = {.x = {1, {X_AXIS(20 * PI, NX)}},
                              .species = {{{1, {V_AXIS(8, 128)}}, -1, 1, rippled_and_seeded, .shape = two_beams}}};
    double e[NX], even = 0, odd = 0;
    seed = size;
    slar_solver *solver = phase_started(&beams, SLAR_STORAGE_FULL);
    OK(slar_advance(solver, 200, 0.25));
    OK(slar_vlasov_get_field(solver, NX, e));
    for (int i = 0; i < NX; i++) {
        even += e[i] * cos(2 * PI * i / NX);
        odd += e[i] * sin(2 * PI * i / NX);
    }
    slar_destroy(&solver);
    return 2 * hypot(even, odd) / NX / seed;
}

int main(void) {
    const double middle = gain(1e-9);
    about("two-stream");
    at_least("gain of a seed of 1e-9", middle, 1e3);
    close_to("that of 1e-8, over it", gain(1e-8) / middle, 1, 0.02);
    close_to("that of 1e-10, over it", gain(1e-10) / middle, 1, 0.02);
    return verdict();
}
