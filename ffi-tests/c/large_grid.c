/* On a large grid the rank stays low, and neither samples nor memory come near the full grid. */
#include "plasma.h"
#include "process.h"

int main(void) {
    const double n = 4096;
    double rank = 0, samples = 0;
    slar_solver *solver = started(find_case("weak_landau"), (int32_t)n, (int32_t)n);
    about("weak Landau on 4096^2");
    for (int step = 0; step < 50; step++) {
        OK(slar_step(solver, 0.1));
        rank = worse(rank, diagnostic(solver, 0, SLAR_DIAG_CROSS_RANK));
        samples = worse(samples, diagnostic(solver, 0, SLAR_DIAG_SAMPLES));
    }
    between("cross rank", rank, 3, 16);
    between("samples over grid points", samples / (n * n), 2 / n, 0.05);
    at_most("peak memory over the full grid's", 1024.0 * (double)process_status("VmHWM:") / (8 * n * n), 0.5);
    slar_destroy(&solver);

    solver = started(find_case("weak_landau"), (int32_t)n, (int32_t)n);
    at_most("gap to the reference", reference_gap(solver, "weak_landau", 5, NULL), 0.005);
    slar_destroy(&solver);
    return verdict();
}
