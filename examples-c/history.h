/* The history of a Vlasov run as CSV. Budgets are summed over species; ranks and the error are the largest. */
#ifndef SLAR_EXAMPLES_HISTORY_H
#define SLAR_EXAMPLES_HISTORY_H

#include "files.h"
#include "rate.h"

static const char history_header[] = "t,field_l2,mass,momentum,kinetic_energy,field_energy,l2_norm,"
                                     "mass_lost,drive_work,svd_rank,cross_rank,error_estimate\n";

static inline double over_species(slar_solver *solver, int32_t which, double (*combine)(double, double)) {
    int32_t count;
    double result = 0;
    check(slar_get_species_count(solver, &count));
    for (int32_t s = 0; s < count; s++) result = combine(result, diagnostic(solver, s, which));
    return result;
}

static inline double plus(double a, double b) { return a + b; }

static inline double total(slar_solver *solver, int32_t which) { return over_species(solver, which, plus); }

static inline double largest(slar_solver *solver, int32_t which) { return over_species(solver, which, fmax); }

static inline int any_full_array(slar_solver *solver) {
    int32_t count;
    check(slar_get_species_count(solver, &count));
    for (int32_t s = 0; s < count; s++)
        if (diagnostic(solver, s, SLAR_DIAG_STORAGE) == SLAR_STORAGE_FULL) return 1;
    return 0;
}

/* One line on the terminal, which each call overwrites. */
static inline void show_progress(slar_solver *solver, int percent) {
    double t;
    check(slar_get_time(solver, &t));
    fprintf(stderr, "\r%3d%%  t = %-8.6g |E| = %.3e  ", percent, t, field_norm(solver));
    if (any_full_array(solver)) fputs("full grid", stderr);
    else fprintf(stderr, "rank %-4.0f", largest(solver, SLAR_DIAG_SVD_RANK));
}

/* Flushed at once, so that the file is never behind a checkpoint. */
static inline void write_history_row(FILE *file, const char *path, slar_solver *solver, rate_fit *fit) {
    const double field_energy = diagnostic(solver, 0, SLAR_DIAG_FIELD_ENERGY);
    double t;
    check(slar_get_time(solver, &t));
    fprintf(file, "%.12g,%.16e,%.16e,%.16e,%.16e,%.16e,%.16e,%.16e,%.16e,%.0f,%.0f,%.3e\n", t, sqrt(2 * field_energy),
            total(solver, SLAR_DIAG_MASS), total(solver, SLAR_DIAG_MOMENTUM), total(solver, SLAR_DIAG_KINETIC_ENERGY),
            field_energy, over_species(solver, SLAR_DIAG_L2_NORM, hypot), total(solver, SLAR_DIAG_MASS_LOST),
            total(solver, SLAR_DIAG_DRIVE_WORK), largest(solver, SLAR_DIAG_SVD_RANK),
            largest(solver, SLAR_DIAG_CROSS_RANK), largest(solver, SLAR_DIAG_ERROR_ESTIMATE));
    if (fflush(file) != 0) write_error(path);
    rate_add(fit, t, sqrt(2 * field_energy));
}

static inline FILE *start_history(const char *path) {
    FILE *file = open_output(path, "w");
    fputs(history_header, file);
    return file;
}

/* Keeps the rows before time `until`: a run that was killed has written rows beyond its last checkpoint. */
static inline FILE *resume_history(const char *path, double until, rate_fit *fit) {
    char line[512], draft[FILENAME_MAX + 8];
    double t, norm;
    FILE *old = fopen(path, "r");
    if (!old) return start_history(path);
    if (fgets(line, sizeof line, old) && strcmp(line, history_header) != 0) {
        fprintf(stderr, "error: '%s' is not a history of this program; name another with --history\n", path);
        exit(EXIT_FAILURE);
    }
    snprintf(draft, sizeof draft, "%s.draft", path);
    FILE *file = start_history(draft);
    while (fgets(line, sizeof line, old) && strchr(line, '\n')) {
        const int is_row = sscanf(line, "%lf,%lf", &t, &norm) == 2;
        if (is_row && t >= until) break;
        if (is_row) rate_add(fit, t, norm);
        fputs(line, file);
    }
    fclose(old);
    close_output(file, draft);
    if (rename(draft, path) != 0) write_error(path);
    return open_output(path, "a");
}

#endif
