/* Species couple through the field alone, scale with charge and mass, and are each held to the tolerance. */
#include "plasma.h"

enum { NX = 64, NV = 256 };

static void split_in(int parts, const plasma_case *whole) {
    const slar_axis x = {0, whole->length, NX, SLAR_PERIODIC};
    population part = whole->populations[0];
    const slar_axis v = {-part.v_max, part.v_max, NV, SLAR_ZERO};
    slar_solver *solver;
    part.beams[0].density /= parts;
    OK(slar_vlasov_create(&x, &solver));
    for (int32_t s = 0, index; s < parts; s++) {
        OK(slar_vlasov_add_species(solver, &v, 1, 1, &index));
        OK(slar_init_profile(solver, s, population_profile, &part));
        EXPECT(index == s);
    }
    about("%s in %d parts", whole->name, parts);
    at_most("gap to the whole", history_gap(solver, started(whole, NX, NV), 10), 1e-5);
}

/* Without the mass correction, whose upwind fluxes depend on how the streams are grouped. */
static void one_species_a_stream(void) {
    const plasma_case *whole = find_case("two_stream");
    plasma_case streams = *whole;
    streams.species = 2;
    streams.populations[1] = streams.populations[0];
    streams.populations[1].beams[0] = whole->populations[0].beams[1];
    streams.populations[0].beams[1].density = streams.populations[1].beams[1].density = 0;
    about("one species a stream");
    slar_solver *apart = started(&streams, NX, NV), *together = started(whole, NX, NV);
    OK(slar_vlasov_set_conservation(apart, SLAR_CONSERVE_NONE));
    OK(slar_vlasov_set_conservation(together, SLAR_CONSERVE_NONE));
    at_most("gap to the whole", history_gap(apart, together, 10), 1e-5);
}

/* Charge -2, mass 4 and the same density has the same plasma frequency, and twice the field. */
static void charge_and_mass(void) {
    plasma_case heavy = *find_case("strong_landau");
    heavy.populations[0].charge = -2;
    heavy.populations[0].mass = 4;
    slar_solver *scaled = started(&heavy, NX, NV), *unit = started(find_case("strong_landau"), NX, NV);
    OK(slar_advance(scaled, 3, 0.1));
    OK(slar_advance(unit, 3, 0.1));
    table f = state_of(unit, 0);
    about("charge -2, mass 4");
    at_most("gap in f", state_gap(scaled, 0, f), 1e-5);
    close_to("ratio of fields", field_norm(scaled) / field_norm(unit), 2, 1e-4);
    free(f.f);
    slar_destroy(&scaled);
    slar_destroy(&unit);
}

/* A tolerance shared between species would leave nothing of a tracer this faint. */
static void faint_tracer(void) {
    plasma_case pair = *find_case("strong_landau");
    pair.species = 2;
    pair.populations[1] = pair.populations[0];
    pair.populations[1].beams[0].density = 1e-12;
    slar_solver *solver = started(&pair, NX, NV);
    OK(slar_advance(solver, 3, 0.1));
    table f = state_of(solver, 0);
    EACH_POINT(f, i, j) AT(f, i, j) *= 1e-12;
    about("tracer of density 1e-12");
    at_most("gap to the scaled bulk", state_gap(solver, 1, f), 1e-4);
    free(f.f);
    slar_destroy(&solver);
}

int main(void) {
    split_in(2, find_case("weak_landau"));
    split_in(2, find_case("strong_landau"));
    split_in(5, find_case("weak_landau"));
    one_species_a_stream();
    charge_and_mass();
    faint_tracer();
    return verdict();
}
