/* Values on one or two axes as CSV, which scripts/plot.py draws. */
#ifndef SLAR_EXAMPLES_TABLE_H
#define SLAR_EXAMPLES_TABLE_H

#include "files.h"

/* The header names the two axes and then the quantities. Quantity q at point (i, j) is values[q][i + first->n * j].
   For a table along one axis, second is NULL. */
static inline void write_table(const char *path, const char *title, const char *header, const slar_axis *first,
                               const slar_axis *second, int quantities, const double *const *values) {
    FILE *file = open_output(path, "w");
    fprintf(file, "# %s\n%s\n", title, header);
    for (int32_t j = 0; j < (second ? second->n : 1); j++) {
        for (int32_t i = 0; i < first->n; i++) {
            fprintf(file, "%.10g", point(first, i));
            if (second) fprintf(file, ",%.10g", point(second, j));
            for (int q = 0; q < quantities; q++) fprintf(file, ",%.12e", values[q][i + first->n * j]);
            fputc('\n', file);
        }
    }
    close_output(file, path);
    printf("Wrote %s\n", path);
}

/* An axis whose points are the times 0, dt, ..., (count - 1) dt. */
static inline slar_axis time_axis(int32_t count, double dt) {
    return (slar_axis){-dt / 2, (count - 0.5) * dt, count, SLAR_ZERO};
}

/* f along the first space axis and one velocity axis, where all other coordinates are 0. */
static inline void write_slice(slar_solver *solver, int32_t velocity_axis, const char *path, const char *title) {
    static const char *const headers[] = {"x,vx,f", "x,vy,f", "x,vz,f"};
    slar_axis x[SLAR_MAX_AXES], v[SLAR_MAX_AXES];
    check(slar_get_axes_nd(solver, 0, NULL, x, NULL, v));
    const slar_axis *across = &x[0], *up = &v[velocity_axis];

    /* Component c of point p is at [p + n * c]. */
    double *places = allocate((size_t)across->n * SLAR_MAX_AXES);
    double *velocities = allocate((size_t)up->n * SLAR_MAX_AXES);
    double *f = allocate((size_t)across->n * (size_t)up->n);
    for (int32_t i = 0; i < across->n; i++) places[i] = point(across, i);
    for (int32_t j = 0; j < up->n; j++) velocities[j + up->n * velocity_axis] = point(up, j);
    check(slar_evaluate_grid(solver, 0, across->n, places, up->n, velocities, f));

    write_table(path, title, headers[velocity_axis], across, up, 1, (const double *[]){f});
    free(places);
    free(velocities);
    free(f);
}

#endif
