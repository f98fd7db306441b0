/* Every release must read version2.slar, which `c_checkpoint_v2 --write FILE` wrote. Once released, never write it again.
   Its plasma is so thin that it makes no field. Species 0, in factors, is a uniform Maxwellian that reflecting walls and
   B leave alone, and that a source feeds. Species 1 is an array that was set just before saving. */
#include "bits.h"
#include "box.h"

enum { NX = 8, NV_AXIS = 20, NV = NV_AXIS * NV_AXIS, STEPS = 3 };
#define DENSITY 1e-9
#define GROWTH 0.5
#define DT 0.1
#define B_Z 0.1
#define POTENTIAL 2.5
#define BACKGROUND 1e-9
#define FREQUENCY 0.3

static box grid;

static double fed(const double *x, const double *v, const void *time) {
    (void)x;
    return DENSITY * (1 + GROWTH * *(const double *)time) * exp(-0.5 * squared_speed(v)) / (2 * PI);
}

static double sloping(const double *x, const double *v, const void *unused) {
    (void)unused;
    return DENSITY * (1 + 0.1 * x[0]) * exp(-0.5 * (squared_speed(v) - 0.1 * x[0] * v[1]));
}

static slar_solver *create(void) {
    slar_solver *solver = box_solver(&grid, SLAR_STORAGE_LOW_RANK);
    int32_t species;
    OK(slar_vlasov_add_species_nd(solver, grid.v.axes, grid.v.axis, 2, 4, &species));
    return solver;
}

/* Species 0 at t = 0, at every velocity. */
static void fill_maxwellian(double *values) {
    const double start = 0;
    double v[3];
    for (int32_t j = 0; j < NV; j++) {
        side_point(&grid.v, j, v);
        values[j] = fed(NULL, v, &start);
    }
}

static void write_file(const char *path) {
    double b[3 * NX] = {0}, rates[NX], shape[NV];
    const double start = 0, frequency = FREQUENCY;
    for (int i = 0; i < NX; i++) {
        b[2 * NX + i] = B_Z;
        rates[i] = GROWTH;
    }
    fill_maxwellian(shape);
    slar_solver *solver = create();
    box_function second = {&grid, sloping, NULL};
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_SPLIT));
    OK(slar_vlasov_set_magnetic_field(solver, NX, b));
    OK(slar_vlasov_set_background(solver, BACKGROUND));
    for (int32_t end = 0; end < 2; end++) {
        OK(slar_vlasov_set_wall(solver, 0, 0, end, SLAR_WALL_REFLECTING, 0, NULL));
        OK(slar_vlasov_set_wall_field(solver, end, SLAR_FIXED_POTENTIAL, POTENTIAL));
    }
    OK(slar_vlasov_set_wall(solver, 1, 0, 1, SLAR_WALL_INFLOW, NV, shape));
    OK(slar_vlasov_set_source(solver, 0, 1, rates, NX, shape, NV));
    box_init(solver, &grid, fed, &start);
    OK(slar_init_profile(solver, 1, box_profile, &second));
    for (int step = 0; step < STEPS; step++) OK(slar_step(solver, DT));
    OK(slar_vlasov_set_storage(solver, SLAR_STORAGE_AUTO));
    OK(slar_init_profile(solver, 1, box_profile, &second));
    OK(slar_vlasov_set_collisions(solver, 1, SLAR_COLLIDE_BGK, 1, &frequency));
    OK(slar_save(solver, path));
    slar_destroy(&solver);
}

static void check_set_up(slar_solver *solver) {
    double b[3 * NX], frequency[NX], shape[NV], values[NV], rates[NX], value;
    int32_t code;
    fill_maxwellian(shape);
    OK(slar_vlasov_get_scheme(solver, &code));
    EXPECT(code == SLAR_SCHEME_SPLIT);
    OK(slar_vlasov_get_storage(solver, &code));
    EXPECT(code == SLAR_STORAGE_AUTO);
    EXPECT(diagnostic(solver, 0, SLAR_DIAG_STORAGE) == SLAR_STORAGE_LOW_RANK);
    EXPECT(diagnostic(solver, 1, SLAR_DIAG_STORAGE) == SLAR_STORAGE_FULL);
    OK(slar_vlasov_get_magnetic_field(solver, NX, b));
    EXPECT(b[2 * NX - 1] == 0 && b[2 * NX] == B_Z);
    OK(slar_vlasov_get_background(solver, &value));
    EXPECT(value == BACKGROUND);
    OK(slar_vlasov_get_wall_field(solver, 1, &code, &value));
    EXPECT(code == SLAR_FIXED_POTENTIAL && value == POTENTIAL);
    OK(slar_vlasov_get_wall(solver, 0, 0, 0, &code, 0, NULL));
    EXPECT(code == SLAR_WALL_REFLECTING);
    OK(slar_vlasov_get_wall(solver, 1, 0, 1, &code, NV, values));
    EXPECT(code == SLAR_WALL_INFLOW && fabs(values[210] / shape[210] - 1) < 1e-14);
    OK(slar_vlasov_get_source(solver, 0, 1, &code, rates, NX, values, NV));
    EXPECT(code == 1 && rates[3] == GROWTH && fabs(values[190] / shape[190] - 1) < 1e-14);
    OK(slar_vlasov_get_collisions(solver, 1, &code, NX, frequency));
    EXPECT(code == SLAR_COLLIDE_BGK && frequency[NX - 1] == FREQUENCY);
}

static double error_of(slar_solver *solver, int32_t species, box_formula *exact, double t) {
    double f[NX * NV], x[3], v[3], error = 0;
    OK(slar_get_dense(solver, species, f, 1, NX));
    for (int32_t k = 0; k < NX * NV; k++) {
        side_point(&grid.x, k % NX, x);
        side_point(&grid.v, k / NX, v);
        error = worse(error, (f[k] - exact(x, v, &t)) / DENSITY);
    }
    return error;
}

static void check_fed_species(slar_solver *solver, double t) {
    about("species 0 at t = %g", t);
    double time;
    OK(slar_get_time(solver, &time));
    close_to("time", time, t, 1e-15);
    /* A step turns it by a fiftieth of a cell of 0.6 thermal speeds, which interpolation gets right to about 1e-5. */
    at_most("error of f", error_of(solver, 0, fed, t), 1e-4);
    close_to("mass gained", diagnostic(solver, 0, SLAR_DIAG_MASS_GAINED) / (2 * PI * DENSITY), GROWTH * t, 1e-7);
}

/* As long as the library writes version 2, saving again must give the same bytes: nothing was dropped. */
static void check_round_trip(slar_solver *solver) {
    static unsigned char bytes[1 << 17];
    FILE *file = fopen(CHECKPOINT_V2, "rb");
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    snapshot again = snapshot_of(solver);
    EXPECT(memcmp(bytes, "SLARCKPT\2\0\0\0\0\0\0\0", 16) == 0);
    EXPECT(again.bytes[8] > 2 || ((size_t)again.size == size && memcmp(again.bytes, bytes, size) == 0));
    free(again.bytes);
    fclose(file);
}

int main(int argc, char **argv) {
    grid = box_of(NX, 0, 0, NV_AXIS, NV_AXIS, 0);
    grid.x.axis[0].boundary = SLAR_WALL;
    if (argc == 3 && strcmp(argv[1], "--write") == 0) write_file(argv[2]);
    slar_solver *solver = create();
    OK(slar_restore(solver, CHECKPOINT_V2));
    check_set_up(solver);
    check_round_trip(solver);
    at_most("error of species 1", error_of(solver, 1, sloping, 0), 1e-14);
    check_fed_species(solver, STEPS * DT);
    OK(slar_vlasov_set_collisions(solver, 1, SLAR_COLLIDE_NONE, 0, NULL));
    OK(slar_step(solver, DT));
    check_fed_species(solver, (STEPS + 1) * DT);
    slar_destroy(&solver);
    return verdict();
}
