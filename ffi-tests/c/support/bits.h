/* Bit-for-bit comparison of solvers. */
#ifndef SLAR_TESTS_BITS_H
#define SLAR_TESTS_BITS_H

#include "table.h"

typedef struct {
    unsigned char *bytes;
    int64_t size;
} snapshot;

static inline snapshot snapshot_of(slar_solver *solver) {
    int64_t capacity;
    OK(slar_checkpoint_size(solver, &capacity));
    snapshot s = {malloc((size_t)capacity), 0};
    OK(slar_save_buffer(solver, s.bytes, capacity, &s.size));
    return s;
}

/* FNV-1a. */
static inline uint64_t hashed(uint64_t hash, const void *bytes, size_t size) {
    for (size_t k = 0; k < size; k++) hash = (hash ^ ((const unsigned char *)bytes)[k]) * 0x100000001b3u;
    return hash;
}

/* The points of space, and of a species' velocities. */
static inline void count_points(slar_solver *solver, int32_t species, int32_t *rows, int32_t *columns) {
    slar_axis x[SLAR_MAX_AXES], y[SLAR_MAX_AXES];
    int32_t x_axes, y_axes;
    OK(slar_get_axes_nd(solver, species, &x_axes, x, &y_axes, y));
    *rows = *columns = 1;
    for (int32_t k = 0; k < x_axes; k++) *rows *= x[k].n;
    for (int32_t k = 0; k < y_axes; k++) *columns *= y[k].n;
}

/* Of the whole checkpoint, with settings and random state, and of f itself. */
static inline uint64_t fingerprint(slar_solver *solver) {
    snapshot s = snapshot_of(solver);
    uint64_t hash = hashed(0xcbf29ce484222325u, s.bytes, (size_t)s.size);
    int32_t count;
    free(s.bytes);
    OK(slar_get_species_count(solver, &count));
    for (int32_t species = 0; species < count; species++) {
        int32_t rows, columns;
        count_points(solver, species, &rows, &columns);
        const size_t size = (size_t)rows * (size_t)columns;
        double *f = zeros(size);
        OK(slar_get_dense(solver, species, f, columns, 1));
        hash = hashed(hash, f, size * sizeof *f);
        free(f);
    }
    return hash;
}

/* Takes steps of unequal length, which bring the correction's history into play. */
static inline void take_steps(slar_solver *solver, int steps) {
    for (int step = 0; step < steps; step++) OK(slar_step(solver, 0.1 + 0.05 * (step % 3)));
}

/* Destroys the solver. */
static inline uint64_t final_fingerprint(slar_solver *solver, int steps) {
    take_steps(solver, steps);
    const uint64_t hash = fingerprint(solver);
    slar_destroy(&solver);
    return hash;
}

/* As FAILS, and the solver is as it was. */
#define REFUSED(solver, ...) \
    do { \
        const uint64_t before = fingerprint(solver); \
        FAILS(__VA_ARGS__); \
        EXPECT(fingerprint(solver) == before); \
    } while (0)

#endif
