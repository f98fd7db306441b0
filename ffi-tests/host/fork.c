/* A child steps its copy of a handle to the same bits as the parent, though it inherits no worker thread. */
#include "plasma.h"
#include <sys/wait.h>
#include <unistd.h>

static void fork_and_step(int32_t threads) {
    slar_solver *solver = start_landau(1024, 1024);
    int ends[2], status = -1;
    SUCCEEDS(slar_set_threads(solver, threads));
    SUCCEEDS(slar_step(solver, 0.1));
    REQUIRE(pipe(ends) == 0);
    const pid_t child = fork();
    REQUIRE(child >= 0);
    /* Ends a child that waits for ever on a worker. */
    if (child == 0) alarm(300);

    SUCCEEDS(slar_advance(solver, 0.4, 0.1));
    const double ours = diagnostic(solver, SLAR_DIAG_FIELD_ENERGY);
    slar_destroy(&solver);
    if (child == 0) _exit(write(ends[1], &ours, sizeof ours) != sizeof ours);

    double theirs = NAN;
    close(ends[1]);
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
    REQUIRE(read(ends[0], &theirs, sizeof theirs) == sizeof theirs);
    REQUIRE(ours > 0 && theirs == ours);
    close(ends[0]);
}

int main(void) {
    fork_and_step(1);
    fork_and_step(2);
    return 0;
}
