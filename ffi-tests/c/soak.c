/* 100,000 steps of weak Landau damping with flat memory and no loss of mass. Run by hand, not by CTest. */
#include "plasma.h"
#include "process.h"

int main(void) {
    const plasma_case problem = wide_landau(0.01);
    slar_solver *solver = started(&problem, 32, 128);
    const double mass = state_moment(solver, 0, 0);
    double drift = 0, settled = 0, growth = 0;
    for (int block = 1; block <= 100; block++) {
        for (int step = 0; step < 1000; step++) OK(slar_step(solver, 0.1));
        const double resident = (double)process_status("VmRSS:");
        drift = worse(drift, state_moment(solver, 0, 0) / mass - 1);
        if (block <= 10) settled = fmax(settled, resident);
        growth = fmax(growth, resident - settled);
        if (block % 10 == 0)
            printf("%6d steps  rank %2.0f  |E| %.1e  mass drift %.1e  %.0f KiB resident\n", 1000 * block,
                   diagnostic(solver, 0, SLAR_DIAG_SVD_RANK), field_norm(solver), drift, resident);
    }
    about("soak");
    at_most("mass drift", drift, 1e-11);
    at_most("KiB gained after step 10,000", growth, 512);
    slar_destroy(&solver);
    return verdict();
}
