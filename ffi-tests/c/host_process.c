/* A handle leaves no trace in the process: no output, signal handler, stray thread or change of rounding. */
#include <fenv.h>
#include <signal.h>
#include <time.h>

#include "bits.h"
#include "plasma.h"
#include "process.h"

enum { SIGNALS = 32 };

static int32_t rounding_witness(double t, int32_t n, const double *x, double *e, void *user) {
    *(int *)user = fegetround();
    return uniform_drive(t, n, x, e, &(double){0.5});
}

/* The kernel may list a thread for a moment after it was joined. */
static long threads_once_settled(long wanted) {
    for (int tries = 0; tries < 1000 && process_status("Threads:") != wanted; tries++)
        nanosleep(&(struct timespec){0, 10000000}, NULL);
    return process_status("Threads:");
}

static void life_cycle(void *output) {
    struct sigaction before[SIGNALS] = {0}, after;
    int rounding = -1;
    dup2(fileno(output), STDOUT_FILENO);
    dup2(fileno(output), STDERR_FILENO);
    for (int s = 1; s < SIGNALS; s++) sigaction(s, NULL, &before[s]);

    slar_solver *solver = started(&busy_plasma, 512, 512);
    OK(slar_vlasov_set_drive(solver, rounding_witness, &rounding));
    fesetround(FE_UPWARD);
    take_steps(solver, 2);
    EXPECT(slar_step(solver, NAN) != SLAR_OK && slar_restore_buffer(solver, "not a checkpoint", 16) != SLAR_OK);
    EXPECT(rounding == FE_UPWARD && fegetround() == FE_UPWARD);
    EXPECT(process_status("Threads:") == 1);

    OK(slar_set_threads(solver, 3));
    take_steps(solver, 1);
    EXPECT(process_status("Threads:") > 1 && process_status("Threads:") <= 4);
    OK(slar_set_threads(solver, 1));
    EXPECT(threads_once_settled(1) == 1);
    OK(slar_set_threads(solver, 2));
    take_steps(solver, 1);
    slar_destroy(&solver);
    EXPECT(threads_once_settled(1) == 1);
    for (int s = 1; s < SIGNALS; s++)
        EXPECT(sigaction(s, NULL, &after) == 0 && after.sa_handler == before[s].sa_handler);
}

int main(void) {
    FILE *output = tmpfile();
    EXPECT(output && in_child(life_cycle, output) == 0);
    rewind(output);
    for (int c; (c = fgetc(output)) != EOF;) putchar(c);
    EXPECT(ftell(output) == 0);
    return verdict();
}
