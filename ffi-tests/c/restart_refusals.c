/* A checkpoint that is cut, damaged, foreign or from another set-up is refused by name, and changes nothing. */
#include "bits.h"
#include "flows.h"
#include "plasma.h"

#define FILE_NAME "restart_refusals.slar"

enum { NX = 12, NV = 16 };

static slar_status restore_file(slar_solver *solver, const void *bytes, int64_t size) {
    FILE *file = fopen(FILE_NAME, "wb");
    EXPECT(file && fwrite(bytes, 1, (size_t)size, file) == (size_t)size && fclose(file) == 0);
    return slar_restore(solver, FILE_NAME);
}

static void bad_files(slar_solver *s, snapshot good) {
    const char foreign[] = "t,field_l2\n0.0,5.01325655e-02\n0.5,4.25803129e-02\n1.0,2.30810116e-02\n";
    REFUSED(s, restore_file(s, good.bytes, good.size / 2), SLAR_ERROR_CHECKPOINT, FILE_NAME, "truncated");
    REFUSED(s, restore_file(s, good.bytes, good.size - 1), SLAR_ERROR_CHECKPOINT, FILE_NAME, "truncated");
    REFUSED(s, restore_file(s, good.bytes, 0), SLAR_ERROR_CHECKPOINT, FILE_NAME);
    REFUSED(s, restore_file(s, foreign, sizeof foreign), SLAR_ERROR_CHECKPOINT, FILE_NAME, "not a slar checkpoint");
    good.bytes[good.size / 2] ^= 4;
    REFUSED(s, restore_file(s, good.bytes, good.size), SLAR_ERROR_CHECKPOINT, FILE_NAME, "checksum");
    good.bytes[good.size / 2] ^= 4;
    REFUSED(s, slar_restore(s, "absent.slar"), SLAR_ERROR_IO, "absent.slar");
    REFUSED(s, slar_restore(s, "."), SLAR_ERROR_IO, "not a regular file");
    REFUSED(s, slar_save(s, "absent/run.slar"), SLAR_ERROR_IO, "absent/run.slar");

    int64_t accepted = 0;
    for (int64_t k = 0; k < good.size; k++) {
        accepted += slar_restore_buffer(s, good.bytes, k) != SLAR_ERROR_CHECKPOINT;
        good.bytes[k] ^= (unsigned char)(1 << k % 8);
        accepted += slar_restore_buffer(s, good.bytes, good.size) != SLAR_ERROR_CHECKPOINT;
        good.bytes[k] ^= (unsigned char)(1 << k % 8);
    }
    EXPECT(accepted == 0);
}

static void refused_by(slar_solver *other, snapshot saved, const char *name, const char *value) {
    REFUSED(other, slar_restore_buffer(other, saved.bytes, saved.size), SLAR_ERROR_CHECKPOINT, name, value);
    slar_destroy(&other);
}

static void other_setups(snapshot good) {
    plasma_case variants[6];
    for (int k = 0; k < COUNT(variants); k++) variants[k] = busy_plasma;
    variants[0].length = 7.5;
    variants[1].populations[1].v_max = 5.5;
    variants[2].populations[1].charge = 2.5;
    variants[3].populations[1].mass = 4.5;
    variants[4].species = 1;
    variants[5].drive = NULL;
    refused_by(started(&busy_plasma, NX + 1, NV), good, "x", "13");
    refused_by(started(&busy_plasma, NX, NV + 1), good, "species 0", "17");
    refused_by(started(&variants[0], NX, NV), good, "x", "7.5");
    refused_by(started(&variants[1], NX, NV), good, "species 1", "5.5");
    refused_by(started(&variants[2], NX, NV), good, "charge", "2.5");
    refused_by(started(&variants[3], NX, NV), good, "mass", "4.5");
    refused_by(started(&variants[4], NX, NV), good, "species", "2");
    refused_by(started(&variants[5], NX, NV), good, "drive", "missing");

    slar_solver *other = create_flow(&flow_cases[1], NX, NV);
    OK(slar_init_profile(other, 0, cosine_bell, NULL));
    refused_by(other, good, "advection", "Vlasov");

    other = started(&busy_plasma, NX, NV);
    OK(slar_vlasov_set_field_solver(other, no_field, NULL));
    snapshot with_field = snapshot_of(other);
    refused_by(started(&busy_plasma, NX, NV), with_field, "field", "missing");
    free(with_field.bytes);

    /* Restoring must not bring about a combination that the setters refuse. */
    slar_solver *conserving = started(&busy_plasma, NX, NV);
    OK(slar_vlasov_set_scheme(conserving, SLAR_SCHEME_PAPER));
    OK(slar_vlasov_set_conservation(conserving, SLAR_CONSERVE_ALL));
    snapshot with_all = snapshot_of(conserving);
    refused_by(other, with_all, "field", "");
    free(with_all.bytes);
    slar_destroy(&conserving);
}

int main(void) {
    slar_solver *saved = started(&busy_plasma, NX, NV), *solver = started(&busy_plasma, NX, NV);
    take_steps(saved, 3);
    snapshot good = snapshot_of(saved);
    bad_files(solver, good);
    other_setups(good);
    EXPECT(final_fingerprint(solver, 3) == final_fingerprint(saved, 0));
    free(good.bytes);
    remove(FILE_NAME);
    return verdict();
}
