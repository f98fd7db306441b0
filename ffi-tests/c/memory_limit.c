/* A rank that outgrows the handle's limit is an error, after which the run can go on with a higher limit. */
#include "bits.h"
#include "plasma.h"

enum { NX = 256, NV = 512, STEPS = 40 };

int main(void) {
    slar_solver *solver = started(find_case("strong_landau"), NX, NV),
                *unlimited = started(find_case("strong_landau"), NX, NV);
    int64_t limit = 1 << 16;
    int refusals = 0, late_refusals = 0;
    OK(slar_set_memory_limit(solver, limit));
    for (int step = 0; step < STEPS; step++) {
        slar_status status;
        while ((status = slar_step(solver, 0.2)) == SLAR_ERROR_MEMORY && limit < 1 << 30) {
            char shown[32];
            snprintf(shown, sizeof shown, "%lld", (long long)limit);
            EXPECT(strstr(slar_last_error(), "limit") && strstr(slar_last_error(), shown));
            EXPECT(diagnostic(solver, 0, SLAR_DIAG_STEPS) == step);
            refusals++;
            late_refusals += step > 0;
            limit += limit / 8;
            OK(slar_set_memory_limit(solver, limit));
        }
        OK(status);
        EXPECT(diagnostic(solver, 0, SLAR_DIAG_MEMORY) <= (double)limit);
        OK(slar_step(unlimited, 0.2));
    }
    const double factors = 8 * (NX + NV) * diagnostic(solver, 0, SLAR_DIAG_SVD_RANK);
    about("strong Landau");
    at_least("refusals", refusals, 5);
    at_least("refusals as the rank grew", late_refusals, 1);
    between("limit needed over the size of the factors", (double)limit / factors, 1, 50);
    at_least("memory held over the size of the factors", diagnostic(solver, 0, SLAR_DIAG_MEMORY) / factors, 1);

    /* Setting a state counts against the limit too. */
    snapshot saved = snapshot_of(solver);
    table f = state_of(solver, 0);
    slar_solver *small = started(find_case("strong_landau"), NX, NV);
    OK(slar_set_memory_limit(small, (int64_t)factors / 2));
    REFUSED(small, slar_init_dense(small, 0, f.f, NV, 1), SLAR_ERROR_MEMORY, "limit");
    FAILS(slar_restore_buffer(small, saved.bytes, saved.size), SLAR_ERROR_MEMORY, "limit");
    slar_destroy(&small);
    free(saved.bytes);
    free(f.f);

    OK(slar_set_memory_limit(solver, 0));
    EXPECT(final_fingerprint(solver, 1) == final_fingerprint(unlimited, 1));
    return verdict();
}
