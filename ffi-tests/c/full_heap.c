/* When the host has used up the whole heap, every call still returns, and the run can go on afterwards. */
#include "bits.h"
#include "heap.h"
#include "plasma.h"

enum { N = 32 };

#define STARVED(call) \
    do { \
        void **list = fill_heap(); \
        const slar_status status = (call); \
        empty_heap(list); \
        about("%s", #call); \
        EXPECT(status == SLAR_ERROR_MEMORY || status == SLAR_OK); \
    } while (0)

int main(void) {
    static double f[4 * N * N];
    const slar_axis x = {0, 1, N, SLAR_PERIODIC}, v = {-8, 8, N, SLAR_ZERO};
    population p = busy_plasma.populations[0];
    slar_solver *s = started(&busy_plasma, N, N), *untouched = started(&busy_plasma, N, N), *made = NULL;
    int32_t rank;
    int64_t bytes;
    take_steps(s, 2);
    take_steps(untouched, 2);
    snapshot saved = snapshot_of(s);

    STARVED(slar_step(s, 0.1));
    STARVED(slar_step(s, -1));
    STARVED(slar_advance(s, 1, 0.1));
    STARVED(slar_cfl_step(s, 1, f));
    STARVED(slar_get_dense(s, 0, f, 1, N));
    STARVED(slar_get_rank(s, 0, &rank));
    STARVED(slar_evaluate(s, 0, N, f, f + N, f + 2 * N));
    STARVED(slar_vlasov_get_field(s, N, f));
    STARVED(slar_vlasov_get_moments(s, 0, N, f, NULL, NULL));
    STARVED(slar_get_diagnostic(s, 0, SLAR_DIAG_FIELD_ENERGY, f));
    STARVED(slar_get_diagnostic(s, 0, SLAR_DIAG_MASS, f));
    STARVED(slar_vlasov_set_drive(s, travelling_drive, NULL));
    STARVED(slar_vlasov_add_species(s, &v, 1, 1, NULL));
    STARVED(slar_init_profile(s, 0, population_profile, &p));
    STARVED(slar_init_dense(s, 0, f, N, 1));
    STARVED(slar_set_threads(s, 2));
    STARVED(slar_save_buffer(s, f, sizeof f, &bytes));
    STARVED(slar_restore_buffer(s, saved.bytes, saved.size));
    STARVED(slar_save(s, "full_heap.slar"));
    STARVED(slar_vlasov_create(&x, &made));
    EXPECT(made == NULL && fingerprint(s) == fingerprint(untouched));
    take_steps(s, 1);
    EXPECT(fingerprint(s) == final_fingerprint(untouched, 1));
    STARVED((slar_destroy(&s), SLAR_OK));
    EXPECT(s == NULL);
    free(saved.bytes);
    return verdict();
}
