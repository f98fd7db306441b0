/* After a run, glibc still gives each of the host's large blocks a mapping of its own, and so hands it back to the
   system when it is freed. It would stop that for good if the library had freed a larger block. */
#include <malloc.h>
#include <sys/resource.h>

#include "plasma.h"

int main(void) {
    /* Under a limit the library tries large allocations. */
    const struct rlimit limit = {(rlim_t)2 << 30, (rlim_t)2 << 30};
    const size_t bytes = 2 << 20;
    REQUIRE(setrlimit(RLIMIT_AS, &limit) == 0);
    slar_solver *solver = start_landau(32, 64);
    SUCCEEDS(slar_step(solver, 0.1));
    slar_destroy(&solver);
    void *volatile block = malloc(bytes);
    /* A mapping is a whole number of pages, and a block in the heap is at most a few words longer than was asked. */
    REQUIRE(malloc_usable_size(block) > bytes + 1024);
    free(block);
    return 0;
}
