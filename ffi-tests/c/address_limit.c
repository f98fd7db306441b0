/* Under `ulimit -v` each call succeeds or returns SLAR_ERROR_MEMORY, wherever the memory runs out. */
#include <malloc.h>

#include "bits.h"
#include "flows.h"
#include "plasma.h"
#include "process.h"

enum { NX = 1031, NY = 300, MOST_RANK = 100 };

typedef struct {
    int vlasov;
    int32_t threads;
    long spare_kib;
    int report[2];
} trial;

static double u[NX * MOST_RANK], sigma[MOST_RANK], v[NY * MOST_RANK];
static const trial *plan;
static int refusals;

static void squeeze(void) {
    malloc_trim(0);
    set_limit(RLIMIT_AS, (rlim_t)(process_status("VmSize:") + plan->spare_kib) * 1024);
}

/* Makes the call with little room to spare, and again with no limit if that was too little. */
#define SQUEEZED(call) \
    do { \
        squeeze(); \
        const slar_status first = (call); \
        set_limit(RLIMIT_AS, RLIM_INFINITY); \
        if (first != SLAR_ERROR_MEMORY) OK(first); \
        else OK(call); \
        refusals += first == SLAR_ERROR_MEMORY; \
    } while (0)

static void life_cycle(void *data) {
    const slar_axis x = {-PI, PI, NX, SLAR_PERIODIC}, y = {-PI, PI, NY, SLAR_ZERO};
    slar_solver *solver;
    int32_t rank;
    plan = data;
    if (plan->vlasov) {
        SQUEEZED(slar_vlasov_create(&x, &solver));
        SQUEEZED(slar_vlasov_add_species(solver, &y, 1, 1, NULL));
        SQUEEZED(slar_vlasov_set_conservation(solver, SLAR_CONSERVE_ALL));
    } else {
        SQUEEZED(slar_advection_create(&x, &y, rotation, NULL, &solver));
    }
    SQUEEZED(slar_set_threads(solver, plan->threads));
    SQUEEZED(slar_init_profile(solver, 0, cosine_bell, NULL));
    for (int step = 0; step < 2; step++) SQUEEZED(slar_step(solver, 0.3));
    SQUEEZED(slar_get_rank(solver, 0, &rank));
    SQUEEZED(slar_get_factors(solver, 0, MOST_RANK, u, NX, sigma, v, NY));
    SQUEEZED(slar_save(solver, "address_limit.slar"));
    SQUEEZED(slar_restore(solver, "address_limit.slar"));
    SQUEEZED(slar_cfl_step(solver, 1, sigma + rank));
    SQUEEZED(slar_evaluate(solver, 0, NY, u, v, u + NX * rank));
    const uint64_t stepped = fingerprint(solver);
    SQUEEZED(slar_init_factors(solver, 0, rank, u, NX, sigma, v, NY));
    const uint64_t results[] = {stepped ^ fingerprint(solver), (uint64_t)refusals};
    EXPECT(write(plan->report[1], results, sizeof results) == sizeof results);
    squeeze();
    slar_destroy(&solver);
    set_limit(RLIMIT_AS, RLIM_INFINITY);
}

static void sweep(int vlasov, int32_t threads) {
    trial t = {vlasov, threads, 0, {0, 0}};
    uint64_t wanted = 0, refused = 0, results[2];
    EXPECT(pipe(t.report) == 0);
    for (int k = 0; k <= 30; k++) {
        /* First with room enough, then from nothing up to 17 MiB. */
        t.spare_kib = k == 0 ? 1 << 22 : (long)(24 * (pow(1.255, k - 1) - 1));
        about("vlasov %d, %d threads, %ld KiB to spare", vlasov, threads, t.spare_kib);
        const int survived = in_child(life_cycle, &t) == 0 && read(t.report[0], results, sizeof results) > 0;
        EXPECT(survived);
        if (!survived) continue;
        if (k == 0) wanted = results[0];
        EXPECT(results[0] == wanted);
        refused += results[1];
    }
    at_least("calls refused in all", (double)refused, 10);
}

int main(void) {
    /* Freed blocks go back to the system, so that the limit bites in every call. */
    mallopt(M_MMAP_THRESHOLD, 16384);
    sweep(1, 1);
    sweep(0, 1);
    sweep(1, 2);
    remove("address_limit.slar");
    return verdict();
}
