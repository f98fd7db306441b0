/* Threads use their own handles at once, each with its own last error; a callback may use another handle. */
#include <pthread.h>

#include "bits.h"
#include "plasma.h"

enum { THREADS = 4 };

typedef struct {
    int32_t nx;
    int own_message;
    uint64_t result;
} job;

static void *work(void *data) {
    job *j = data;
    char shown[16];
    slar_solver *solver = started(&busy_plasma, j->nx, 64);
    snprintf(shown, sizeof shown, "%d", j->nx);
    const slar_status status = slar_set_interpolation(solver, j->nx);
    j->result = final_fingerprint(solver, 20);
    j->own_message = status == SLAR_ERROR_ARGUMENT && strstr(slar_last_error(), shown);
    return NULL;
}

static int32_t drive_that_steps(double t, int32_t n, const double *x, double *e, void *other) {
    return slar_step(other, 0.01) + travelling_drive(t, n, x, e, NULL);
}

static void nested_handles(void) {
    slar_solver *outer = started(&busy_plasma, 32, 48), *inner = started(&busy_plasma, 20, 70);
    OK(slar_vlasov_set_drive(outer, drive_that_steps, inner));
    EXPECT(final_fingerprint(outer, 3) == final_fingerprint(started(&busy_plasma, 32, 48), 3));
    EXPECT(time_of(inner) > 0);
    slar_destroy(&inner);
}

int main(void) {
    pthread_t threads[THREADS];
    job jobs[THREADS];
    for (int k = 0; k < THREADS; k++) {
        jobs[k] = (job){40 + k, 0, 0};
        EXPECT(pthread_create(&threads[k], NULL, work, &jobs[k]) == 0);
    }
    for (int k = 0; k < THREADS; k++) pthread_join(threads[k], NULL);
    EXPECT(strcmp(slar_last_error(), "") == 0);
    for (int k = 0; k < THREADS; k++) {
        job alone = {jobs[k].nx, 0, 0};
        work(&alone);
        EXPECT(jobs[k].own_message && jobs[k].result == alone.result);
    }
    nested_handles();
    return verdict();
}
