/* slar_advance takes no extra step for the rounding of output times, and no step much beyond dt_max. */
#include "plasma.h"

enum { OUTPUTS = 100 };

/* The steps that it takes to reach each of the times in turn. */
static double steps_through(const double *times, int count, double dt_max) {
    slar_solver *solver = started(find_case("weak_landau"), 16, 32);
    for (int k = 0; k < count; k++) {
        OK(slar_advance(solver, times[k], dt_max));
        EXPECT(time_of(solver) == times[k]);
    }
    const double steps = diagnostic(solver, 0, SLAR_DIAG_STEPS);
    slar_destroy(&solver);
    return steps;
}

int main(void) {
    const double steps[] = {0.1, 0.01, 0.07};
    for (int i = 0; i < COUNT(steps); i++) {
        for (int every = 1; every <= 3; every += 2) {
            const float dt = (float)steps[i];
            double multiplied[OUTPUTS], summed[OUTPUTS], widened[OUTPUTS], doubles[OUTPUTS];
            float sum = 0;
            for (int k = 0; k < OUTPUTS; k++) {
                multiplied[k] = (float)((k + 1) * every) * dt;
                sum += (float)every * dt;
                summed[k] = sum;
                widened[k] = (k + 1) * (double)(float)(every * steps[i]);
                doubles[k] = (k + 1) * every * steps[i];
            }
            about("single precision, output every %d steps of %g", every, steps[i]);
            close_to("steps to multiples", steps_through(multiplied, OUTPUTS, dt), every * OUTPUTS, 0);
            close_to("the same with dt_max in double", steps_through(multiplied, OUTPUTS, steps[i]), every * OUTPUTS, 0);
            close_to("steps to running sums", steps_through(summed, OUTPUTS, dt), every * OUTPUTS, 0);
            close_to("steps to multiples in double", steps_through(widened, OUTPUTS, steps[i]), every * OUTPUTS, 0);
            close_to("steps if only dt_max is single", steps_through(doubles, OUTPUTS, dt), every * OUTPUTS, 0);
        }
    }
    const double whole = 1, precise = 1 + 1e-8;
    about("an interval that is truly too long for ten steps");
    close_to("steps", steps_through(&whole, 1, 0.09999), 11, 0);
    close_to("steps in double precision", steps_through(&precise, 1, 0.1), 11, 0);
    return verdict();
}
