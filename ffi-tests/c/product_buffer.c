/* The SVD's matrix product keeps a buffer for each thread. It must not abort a thread that lacks the memory for it,
   nor fail on one that is ending and has lost it. */
#include <malloc.h>
#include <pthread.h>

#include "bits.h"
#include "plasma.h"
#include "process.h"

/* A rank at which the SVD uses that product. */
enum { N = 128, RANK = 60 };

static double u[N * RANK], sigma[RANK], v[N * RANK];
static slar_solver *solver;
static int refused;

/* The sines are orthogonal on the grid, so the rank is known. */
static void start(void) {
    const slar_axis x = {0, 1, N, SLAR_PERIODIC}, y = {-1, 1, N, SLAR_ZERO};
    for (int k = 0; k < RANK; k++) {
        sigma[k] = 1.0 / (1 + k);
        for (int i = 0; i < N; i++) u[i + N * k] = v[i + N * k] = sin(PI * (k + 1) * (i + 0.5) / N);
    }
    OK(slar_vlasov_create(&x, &solver));
    OK(slar_vlasov_add_species(solver, &y, 1, 1, NULL));
    OK(slar_init_factors(solver, 0, RANK, u, N, sigma, v, N));
}

static void *first_call_of_a_thread(void *spare_kib) {
    int32_t rank = 0;
    set_limit(RLIMIT_AS, (rlim_t)(process_status("VmSize:") + *(long *)spare_kib) * 1024);
    const slar_status status = slar_get_rank(solver, 0, &rank);
    set_limit(RLIMIT_AS, RLIM_INFINITY);
    EXPECT(status == SLAR_ERROR_MEMORY || (status == SLAR_OK && rank == RANK));
    refused += status == SLAR_ERROR_MEMORY;
    return NULL;
}

static void read_at_exit(void) {
    int32_t rank = 0;
    _exit(slar_get_rank(solver, 0, &rank) != SLAR_OK || rank != RANK);
}

static void exit_and_read(void *unused) {
    (void)unused;
    atexit(read_at_exit);
}

int main(void) {
    /* All threads share one heap, whose freed blocks go back to the system, so that the limit bites. */
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 16384);
    start();
    int trials = 0;
    for (long spare_kib = 0; spare_kib < 20 << 10; spare_kib += 512, trials++) {
        pthread_t thread;
        about("a new thread with %ld KiB to spare", spare_kib);
        EXPECT(pthread_create(&thread, NULL, first_call_of_a_thread, &spare_kib) == 0 && !pthread_join(thread, NULL));
    }
    between("calls refused", refused, 1, trials - 1);
    about("from an atexit handler");
    EXPECT(in_child(exit_and_read, NULL) == 0);
    return verdict();
}
