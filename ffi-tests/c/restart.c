/* A run resumed from a file or a buffer has the bits of an unbroken one, whenever it was saved. */
#include "bits.h"
#include "flows.h"
#include "plasma.h"
#include "settings.h"

#define FILE_NAME "restart.slar"

typedef enum { ADVECTION, DRIVEN, UNUSUAL, OPEN_ENDS, SETUPS } setup;

/* A handle with grids and callbacks, and nothing else. */
static slar_solver *empty(setup kind) {
    const slar_axis x = {0, 4 * PI, 40, SLAR_ZERO}, v = {-3, 3, 50, SLAR_ZERO};
    slar_solver *solver;
    if (kind == ADVECTION) return create_flow(&flow_cases[2], 50, 41);
    if (kind != OPEN_ENDS) return create_case(&busy_plasma, 33, 64);
    OK(slar_vlasov_create(&x, &solver));
    OK(slar_vlasov_add_species(solver, &v, 1, 1, NULL));
    OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
    return solver;
}

static slar_solver *running(setup kind, int steps) {
    slar_solver *solver = empty(kind);
    if (kind == UNUSUAL) apply_settings(solver, &unusual_settings);
    if (kind == ADVECTION) OK(slar_init_profile(solver, 0, cosine_bell, NULL));
    else init_case(solver, kind == OPEN_ENDS ? find_case("strong_landau") : &busy_plasma);
    take_steps(solver, steps);
    return solver;
}

static void expect_same_reports(slar_solver *a, slar_solver *b, setup kind) {
    int32_t counts[2], pivots[2][2][64] = {{{0}}};
    EXPECT(time_of(a) == time_of(b));
    for (int32_t which = SLAR_DIAG_SVD_RANK; which <= SLAR_DIAG_TOLERANCE; which++)
        if (kind != ADVECTION || which != SLAR_DIAG_GMRES_ITERATIONS)
            EXPECT(diagnostic(a, 0, which) == diagnostic(b, 0, which));
    for (int32_t which = SLAR_DIAG_MASS; which <= SLAR_DIAG_STEPS && kind != ADVECTION; which++)
        EXPECT(diagnostic(a, 0, which) == diagnostic(b, 0, which));
    OK(slar_get_pivots(a, 0, 64, &counts[0], pivots[0][0], pivots[0][1]));
    OK(slar_get_pivots(b, 0, 64, &counts[1], pivots[1][0], pivots[1][1]));
    EXPECT(counts[0] == counts[1] && memcmp(pivots[0], pivots[1], sizeof pivots[0]) == 0);
}

static void check_resume(setup kind, int steps) {
    slar_solver *unbroken = running(kind, steps), *from_file = empty(kind), *from_buffer = empty(kind);
    slar_solver *rewound = running(kind, steps + 2), *via_bytes = empty(kind);
    snapshot saved = snapshot_of(unbroken);
    about("set-up %d, saved after %d steps", kind, steps);
    OK(slar_save(unbroken, FILE_NAME));
    OK(slar_set_threads(from_file, 2));
    OK(slar_restore(from_file, FILE_NAME));
    OK(slar_restore(rewound, FILE_NAME));
    OK(slar_restore_buffer(from_buffer, saved.bytes, saved.size));

    /* The file holds the buffer's bytes, and a buffer need not be aligned. */
    unsigned char *bytes = malloc((size_t)saved.size + 2);
    FILE *file = fopen(FILE_NAME, "rb");
    EXPECT(file && fread(bytes + 1, 1, (size_t)saved.size + 1, file) == (size_t)saved.size);
    OK(slar_restore_buffer(via_bytes, bytes + 1, saved.size));
    fclose(file);
    free(bytes);
    free(saved.bytes);

    int32_t threads;
    EXPECT(slar_get_threads(from_file, &threads) == SLAR_OK && threads == 2);
    EXPECT(kind != UNUSUAL || has_settings(from_file, &unusual_settings));
    expect_same_reports(unbroken, from_file, kind);
    const uint64_t wanted = final_fingerprint(unbroken, 5);
    EXPECT(final_fingerprint(running(kind, steps), 5) == wanted);
    EXPECT(final_fingerprint(from_file, 5) == wanted);
    EXPECT(final_fingerprint(from_buffer, 5) == wanted);
    EXPECT(final_fingerprint(rewound, 5) == wanted);
    EXPECT(final_fingerprint(via_bytes, 5) == wanted);
}

int main(void) {
    for (setup kind = ADVECTION; kind < SETUPS; kind++) {
        check_resume(kind, 0);
        check_resume(kind, 1);
        check_resume(kind, 5);
    }
    remove(FILE_NAME);
    return verdict();
}
