/* The command line of vlasov.c. */
#ifndef SLAR_EXAMPLES_VLASOV_OPTIONS_H
#define SLAR_EXAMPLES_VLASOV_OPTIONS_H

#include <sys/stat.h>

#include "arguments.h"
#include "cases.h"

static const char vlasov_help[] = "Usage: vlasov [OPTION]...\n"
                                  "Runs a standard 1D1V Vlasov-Poisson problem. Defaults are in brackets.\n"
                                  "\n"
                                  "  --case NAME            weak_landau, strong_landau, two_stream, bump_on_tail,\n"
                                  "                         ion_acoustic or driven [weak_landau]\n"
                                  "  --nx N, --nv N         grid points in x and in v [128, 512]\n"
                                  "  --dt DT                time step [0.1]\n"
                                  "  --t-end T              end time [40; 60 for ion_acoustic and driven]\n"
                                  "\n"
                                  "  --storage HOW          low_rank, full or auto; choose auto for a run that\n"
                                  "                         saturates, as two_stream does [low_rank]\n"
                                  "  --conserve WHAT        none, mass or all [mass]\n"
                                  "  --cross-tol TOL        relative tolerance of the sampling [1e-6]\n"
                                  "  --svd-tol TOL          relative tolerance of the truncation [1e-5]\n"
                                  "                         (one given alone sets the other a factor 10 away)\n"
                                  "  --degree N             interpolation: 2, 3, 5 or 7 [5]\n"
                                  "  --max-rank N           cap on the rank [none]\n"
                                  "  --threads N            threads [1]\n"
                                  "\n"
                                  "  --history FILE         CSV, one row a step, summed over species [history.csv]\n"
                                  "  --phase-space FILE     f at the end, as a NumPy array [phase_space.npy]\n"
                                  "  --species N            whose f that is, counted from 0 [0]\n"
                                  "  --checkpoint FILE      save the run there at the end, and on the way\n"
                                  "  --checkpoint-every N   steps between saves [100]\n"
                                  "  --restart FILE         go on from a checkpoint, and continue its history file;\n"
                                  "                         give the same --case, --nx, --nv and --dt as before\n"
                                  "  --quiet                no progress line\n"
                                  "  --help                 this text\n";

/* A setting left at 0 keeps the library's default, or the checkpoint's value. */
typedef struct {
    const plasma_case *problem;
    int32_t nx, nv, storage, conserve, degree, max_rank, threads, species, checkpoint_every, quiet;
    double dt, t_end, cross_tol, svd_tol;
    const char *history, *phase_space, *checkpoint, *restart;
} vlasov_options;

static inline const plasma_case *case_value(arguments *a) {
    const plasma_case *problem = find_case(text_value(a));
    if (!problem) usage_error("--case: there is no case '%s'", a->value);
    return problem;
}

static inline int32_t conservation_value(arguments *a) {
    const char *word = text_value(a);
    if (strcmp(word, "none") == 0) return SLAR_CONSERVE_NONE;
    if (strcmp(word, "mass") == 0) return SLAR_CONSERVE_MASS;
    if (strcmp(word, "all") != 0) usage_error("--conserve needs none, mass or all, not '%s'", word);
    return SLAR_CONSERVE_ALL;
}

static inline int32_t storage_value(arguments *a) {
    const char *word = text_value(a);
    if (strcmp(word, "low_rank") == 0) return SLAR_STORAGE_LOW_RANK;
    if (strcmp(word, "full") == 0) return SLAR_STORAGE_FULL;
    if (strcmp(word, "auto") != 0) usage_error("--storage needs low_rank, full or auto, not '%s'", word);
    return SLAR_STORAGE_AUTO;
}

static inline int same_existing_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* Writes the folder of a path, and returns its last name. */
static inline const char *split_path(const char *path, char folder[FILENAME_MAX]) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    snprintf(folder, FILENAME_MAX, "%.*s.", (int)(name - path), path);
    return name;
}

/* Whether two paths lead to one file, which need not exist yet. */
static inline int same_file(const char *a, const char *b) {
    if (strcmp(a, b) == 0) return 1;
    char folders[2][FILENAME_MAX];
    const int same_name = strcmp(split_path(a, folders[0]), split_path(b, folders[1])) == 0;
    return same_existing_file(a, b) || (same_name && same_existing_file(folders[0], folders[1]));
}

/* Only --checkpoint and --restart may name one file; any other pair would overwrite each other. */
static inline void check_distinct_files(const vlasov_options *o) {
    const char *paths[] = {o->history, o->phase_space, o->checkpoint, o->restart};
    const char *names[] = {"--history", "--phase-space", "--checkpoint", "--restart"};
    for (int i = 0; i < 2; i++)
        for (int j = i + 1; j < 4; j++)
            if (paths[j] && same_file(paths[i], paths[j]))
                usage_error("%s and %s both name '%s'", names[i], names[j], paths[i]);
}

static inline vlasov_options read_vlasov_options(char **argv) {
    vlasov_options o = {.problem = find_case("weak_landau"),
                        .nx = 128,
                        .nv = 512,
                        .dt = 0.1,
                        .history = "history.csv",
                        .phase_space = "phase_space.npy"};
    for (arguments a = {.rest = argv + 1}; next_option(&a, vlasov_help);) {
        if (option_is(&a, "--case")) o.problem = case_value(&a);
        else if (option_is(&a, "--nx")) o.nx = integer_value(&a, SLAR_MIN_POINTS, SLAR_MAX_POINTS);
        else if (option_is(&a, "--nv")) o.nv = integer_value(&a, SLAR_MIN_POINTS, SLAR_MAX_POINTS);
        else if (option_is(&a, "--dt")) o.dt = positive_value(&a);
        else if (option_is(&a, "--t-end")) o.t_end = positive_value(&a);
        else if (option_is(&a, "--storage")) o.storage = storage_value(&a);
        else if (option_is(&a, "--conserve")) o.conserve = conservation_value(&a);
        else if (option_is(&a, "--cross-tol")) o.cross_tol = positive_value(&a);
        else if (option_is(&a, "--svd-tol")) o.svd_tol = positive_value(&a);
        else if (option_is(&a, "--degree")) o.degree = integer_value(&a, 2, 7);
        else if (option_is(&a, "--max-rank")) o.max_rank = integer_value(&a, 1, SLAR_MAX_POINTS);
        else if (option_is(&a, "--threads")) o.threads = integer_value(&a, 1, INT32_MAX);
        else if (option_is(&a, "--history")) o.history = text_value(&a);
        else if (option_is(&a, "--phase-space")) o.phase_space = text_value(&a);
        else if (option_is(&a, "--species")) o.species = integer_value(&a, 0, 1);
        else if (option_is(&a, "--checkpoint")) o.checkpoint = text_value(&a);
        else if (option_is(&a, "--checkpoint-every")) o.checkpoint_every = integer_value(&a, 1, INT32_MAX);
        else if (option_is(&a, "--restart")) o.restart = text_value(&a);
        else if (option_is(&a, "--quiet")) o.quiet = flag_value(&a);
        else usage_error("unknown option '%s'", a.name);
    }
    if (o.species >= o.problem->species) usage_error("--species %d: %s has only species 0", o.species, o.problem->name);
    if (o.checkpoint_every && !o.checkpoint) usage_error("--checkpoint-every needs --checkpoint");
    check_distinct_files(&o);
    if (!o.checkpoint_every) o.checkpoint_every = 100;
    if (o.t_end == 0) o.t_end = o.problem->t_end;
    if (o.cross_tol == 0) o.cross_tol = o.svd_tol / 10;
    if (o.svd_tol == 0) o.svd_tol = o.cross_tol * 10;
    return o;
}

#endif
