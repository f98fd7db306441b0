/* What the timing programs share. */
#ifndef BENCH_H
#define BENCH_H

#define _DEFAULT_SOURCE
#include <math.h>
#include <slar.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static inline void check(slar_status status) {
    if (status != SLAR_OK) {
        fprintf(stderr, "%s\n", slar_last_error());
        exit(1);
    }
}

static inline double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static inline double diagnostic(slar_solver *solver, int32_t which) {
    double value;
    check(slar_get_diagnostic(solver, 0, which, &value));
    return value;
}

#endif
