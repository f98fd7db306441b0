/* Weak Landau damping on 32^6 points: three waves that each follow the 1D1V history, in little memory. */
#include "phase.h"
#include "process.h"

static double three_waves(const double *x) { return 1 + 0.01 * (cos(x[0] / 2) + cos(x[1] / 2) + cos(x[2] / 2)); }

int main(void) {
    const phase_case landau = {
        .x = {3, {X_AXIS(4 * PI, 32), X_AXIS(4 * PI, 32), X_AXIS(4 * PI, 32)}},
        .species = {{{3, {V_AXIS(6, 32), V_AXIS(6, 32), V_AXIS(6, 32)}}, -1, 1, three_waves, .thermal = {1, 1, 1}}}};
    slar_solver *solver = phase_started_at(&landau, SLAR_STORAGE_AUTO, 1e-3);
    /* The square of the norm is that of one wave, times three waves and the area across each. */
    const double unit = 4 * PI * sqrt(3), mass = diagnostic(solver, 0, SLAR_DIAG_MASS);
    about("3D3V");
    at_most("gap over the peak", gap_to_history(solver, "weak_landau", 10, 0.25, unit, NULL), 0.003);
    at_most("peak resident megabytes", (double)process_status("VmHWM:") * 1024 / 1e6, 300);
    const double accounted = diagnostic(solver, 0, SLAR_DIAG_MASS) + diagnostic(solver, 0, SLAR_DIAG_MASS_LOST);
    at_most("mass not accounted for", accounted / mass - 1, 1e-13);
    slar_destroy(&solver);
    return verdict();
}
