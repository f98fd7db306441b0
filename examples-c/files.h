/* Output files: checked opening and closing, and the phase space in NumPy's format. */
#ifndef SLAR_EXAMPLES_FILES_H
#define SLAR_EXAMPLES_FILES_H

#include <errno.h>
#include <string.h>

#include "common.h"

#define PICTURE_POINTS 1024

static inline void write_error(const char *path) {
    fprintf(stderr, "error: cannot write '%s': %s\n", path, strerror(errno));
    exit(EXIT_FAILURE);
}

static inline FILE *open_output(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file) write_error(path);
    return file;
}

static inline void close_output(FILE *file, const char *path) {
    if (ferror(file) || fclose(file) != 0) write_error(path);
}

/* Finds out before a long run that its result can be written, and leaves what is there as it is. */
static inline void require_writable(const char *path) {
    FILE *file = fopen(path, "r+b");
    const int is_new = !file && errno == ENOENT;
    if (is_new) file = fopen(path, "ab");
    if (!file) write_error(path);
    fclose(file);
    if (is_new) remove(path);
}

/* Evenly spaced grid points, at most PICTURE_POINTS of them; returns how many. */
static inline int32_t thinned_points(const slar_axis *axis, double *points) {
    const int32_t stride = (axis->n + PICTURE_POINTS - 1) / PICTURE_POINTS;
    int32_t count = 0;
    for (int32_t i = 0; i < axis->n; i += stride) points[count++] = point(axis, i);
    return count;
}

/* An array a of shape (nx + 1, nv + 1): a[0, 0] is the time, a[1:, 0] x, a[0, 1:] v and a[1:, 1:] f. */
static inline void write_phase_space(slar_solver *solver, int32_t species, const char *path) {
    double x[PICTURE_POINTS], same_x[PICTURE_POINTS], v[1 + PICTURE_POINTS], row[1 + PICTURE_POINTS];
    slar_axis x_axis, v_axis;
    check(slar_get_axes(solver, species, &x_axis, &v_axis));
    check(slar_get_time(solver, &v[0]));
    const int32_t nx = thinned_points(&x_axis, x), nv = thinned_points(&v_axis, v + 1);

    /* Format 1.0: the magic word, the version, the header's length (118), and the header padded to byte 128. */
    const uint16_t one = 1;
    char header[118];
    snprintf(header, sizeof header, "{'descr': '%cf8', 'fortran_order': False, 'shape': (%d, %d), }",
             *(const char *)&one ? '<' : '>', nx + 1, nv + 1);
    FILE *file = open_output(path, "wb");
    fwrite("\x93NUMPY\x01\x00\x76\x00", 1, 10, file);
    fprintf(file, "%-117s\n", header);

    fwrite(v, sizeof *v, (size_t)nv + 1, file);
    for (int32_t i = 0; i < nx; i++) {
        row[0] = x[i];
        for (int32_t j = 0; j < nv; j++) same_x[j] = x[i];
        check(slar_evaluate(solver, species, nv, same_x, v + 1, row + 1));
        fwrite(row, sizeof *row, (size_t)nv + 1, file);
    }
    close_output(file, path);
}

#endif
