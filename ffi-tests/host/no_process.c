/* The library starts no process, although a crate in it holds code that can run lscpu. */
#include "plasma.h"
#include <signal.h>

static volatile sig_atomic_t children_ended;

static void count_child(int signal) {
    (void)signal;
    children_ended++;
}

static int32_t ridge(int32_t n, const double *x, const double *v, double *f, void *user) {
    (void)user;
    for (int i = 0; i < n; i++) f[i] = exp(-8 * pow(v[i] - 4 * sin(x[i] / 2), 2));
    return 0;
}

int main(void) {
    REQUIRE(signal(SIGCHLD, count_child) != SIG_ERR);
    slar_solver *solver = start_landau(256, 256);
    SUCCEEDS(slar_set_threads(solver, 2));
    SUCCEEDS(slar_init_profile(solver, 0, ridge, NULL));
    SUCCEEDS(slar_step(solver, 0.1));
    /* Large enough for the SVD to use that crate's product. */
    REQUIRE(diagnostic(solver, SLAR_DIAG_SVD_RANK) > 32);
    slar_destroy(&solver);
    REQUIRE(children_ended == 0);
    /* A process would have been noticed. */
    REQUIRE(system("exit 0") == 0 && children_ended == 1);
    return 0;
}
