/* Free flight between walls of every kind, against tracing each particle back along its path. */
#include "vessel.h"

enum { ABSORB = SLAR_WALL_ABSORBING, REFLECT = SLAR_WALL_REFLECTING, INFLOW = SLAR_WALL_INFLOW };
static const int32_t KINDS[] = {ABSORB, REFLECT, INFLOW};

/* The problem that `traced` solves. */
static struct {
    side x;
    int32_t walls[SLAR_MAX_AXES][2];
    distribution start, inflow;
    double time;
} flight;

static double traced(const double *x, const double *v) {
    double position[SLAR_MAX_AXES], velocity[SLAR_MAX_AXES];
    memcpy(position, x, sizeof position);
    memcpy(velocity, v, sizeof velocity);
    for (int k = 0; k < flight.x.count; k++) {
        const slar_axis axis = flight.x.axes[k];
        position[k] -= velocity[k] * flight.time;
        if (axis.boundary == SLAR_PERIODIC) position[k] -= axis.hi * floor(position[k] / axis.hi);
        while (position[k] < 0 || position[k] > axis.hi) {
            const int end = position[k] > axis.hi;
            if (flight.walls[k][end] == ABSORB) return 0;
            position[k] = 2 * end * axis.hi - position[k];
            if (flight.walls[k][end] == INFLOW) {
                const double on_wall[SLAR_MAX_AXES] = {end * axis.hi};
                return flight.inflow(on_wall, velocity);
            }
            velocity[k] = -velocity[k];
        }
    }
    return flight.start(position, velocity);
}

static slar_solver *launch(side v) {
    slar_solver *solver = neutral_gas(flight.x, v, flight.start);
    for (int k = 0; k < flight.x.count; k++)
        for (int end = 0; end < 2 && flight.x.axes[k].boundary == SLAR_WALL; end++) {
            if (flight.walls[k][end] == REFLECT) reflect(solver, 0, k, end);
            if (flight.walls[k][end] == INFLOW) let_in(solver, 0, k, end, flight.inflow);
        }
    return solver;
}

/* No symmetry, so that a wrong cell or a wrong mirror image shows. Its part that is odd in v[2] cancels in
 * the density, so in low rank only sampling can find it. */
static double rough(const double *x, const double *v) {
    return 2 + sin(1.7 * x[0] + 0.9 * v[0] + 0.4 * v[1]) * cos(0.8 * x[1] + 1.3 * x[2] + 0.6 * v[2]);
}

static double lopsided_inflow(const double *x, const double *v) { return 1 + 0.1 * x[0] + 0.2 * v[0] + 0.1 * v[1]; }

static double even_inflow(const double *x, const double *v) {
    (void)x;
    return 1 / (1 + v[0] * v[0] + 2 * v[1] * v[1] + 3 * v[2] * v[2]);
}

/* With cells of length 1 and whole velocities, a drift for a whole time needs no interpolation. */
static void by_whole_cells(side v) {
    static const double times[] = {1, 3, 47};
    double error = 0, unaccounted = 0;
    for (int k = 0; k < COUNT(times); k++) {
        slar_solver *solver = launch(v);
        const double mass = counted_mass(solver, 0);
        flight.time = times[k];
        OK(slar_vlasov_drift(solver, flight.time));
        error = worse(error, error_of_f(solver, traced));
        unaccounted = worse(unaccounted, (accounted_mass(solver, 0) - mass) / (mass * flight.time));
        slar_destroy(&solver);
    }
    at_most("error after whole cells", error, storage == SLAR_STORAGE_FULL ? 1e-12 : 1e-4);
    at_most("mass unaccounted for, in unit time", unaccounted, 1e-13);
}

static double background;

static double smooth_inflow(const double *x, const double *v) {
    (void)x;
    return background * exp(-v[0] * v[0] / 2);
}

static double cloud(const double *x, const double *v) {
    return smooth_inflow(x, v) + exp(-pow(x[0] - 9, 2) / 2 - pow(v[0] - 0.5, 2) / 2);
}

/* The cloud's width is 6 cells, and each of the 2 drifts of a step interpolates with degree 5. That is
 * wrong by at most 0.005 dx^6 |f^(6)| = 1.6e-6; next to a wall, by some tens of times as much. */
static void by_parts_of_cells(side v, double t_end, int steps, double bound) {
    slar_solver *solver = launch(v);
    const double mass = counted_mass(solver, 0);
    flight.time = t_end;
    OK(slar_advance(solver, t_end, t_end / steps));
    printf("     t = %g in %d steps\n", t_end, steps);
    at_most("error", error_of_f(solver, traced), bound);
    at_most("mass unaccounted for", accounted_mass(solver, 0) / mass - 1, 1e-12);
    slar_destroy(&solver);
}

static void every_pairing(void) {
    for (int pair = 0; pair < 9; pair++) {
        const int32_t lower = flight.walls[0][0] = KINDS[pair / 3], upper = flight.walls[0][1] = KINDS[pair % 3];
        flight.start = rough, flight.inflow = lopsided_inflow;
        for (int32_t n = 5; n < 30; n += 19) {
            about("walls %d and %d, %d points", lower, upper, n);
            flight.x = walled(n, n);
            by_whole_cells(speeds(3.5, 7));
        }
        about("walls %d and %d", lower, upper);
        flight.x = walled(17, 103);
        flight.start = cloud, flight.inflow = smooth_inflow;
        background = lower == ABSORB || upper == ABSORB ? 0 : 0.5;
        by_parts_of_cells(speeds(5, 41), 6, 10, 2e-4);
        by_parts_of_cells(speeds(5, 41), 50, 1, 2e-4);
    }
}

static void several_axes(void) {
    const side ring = {1, {{0, 6, 6, SLAR_PERIODIC}}}, v = speeds(2.5, 5);
    const side boxes[] = {joined(walled(9, 9), walled(7, 7)), joined(walled(9, 9), ring), joined(ring, walled(11, 11)),
                          joined(joined(walled(5, 5), walled(8, 8)), walled(7, 7)),
                          joined(joined(walled(5, 5), ring), walled(7, 7)), walled(13, 13)};
    flight.start = rough, flight.inflow = even_inflow;
    for (int box = 0; box < COUNT(boxes); box++)
        for (int variant = 0; variant < 4; variant++) {
            about("box %d, variant %d", box, variant);
            flight.x = boxes[box];
            /* Each axis has another pairing of a mirror and the open kind. */
            for (int k = 0; k < SLAR_MAX_AXES; k++)
                for (int end = 0; end < 2; end++)
                    flight.walls[k][end] = (variant + k) >> end & 1 ? REFLECT : variant % 2 ? INFLOW : ABSORB;
            by_whole_cells(flight.x.count == 2 && variant < 2 ? joined(v, v) : joined(joined(v, v), v));
        }
}

static void other_grids_and_steps(void) {
    flight.x = walled(17, 103);
    flight.start = cloud, flight.inflow = smooth_inflow;
    flight.walls[0][0] = flight.walls[0][1] = INFLOW;
    background = 0.5;
    about("an asymmetric v grid");
    by_parts_of_cells((side){1, {{-1.3, 5, 37, SLAR_ZERO}}}, 6, 10, 2e-4);
    about("a v grid without negative speeds");
    by_parts_of_cells((side){1, {{0.5, 5, 16, SLAR_ZERO}}}, 6, 10, 2e-4);
    about("tiny steps");
    by_parts_of_cells(speeds(5, 12), 3, 1500, 1e-3);
    by_parts_of_cells(speeds(5, 12), 1e-12, 10, 1e-5);

    about("a zero boundary under the split scheme");
    flight.x.axes[0].boundary = SLAR_ZERO;
    flight.walls[0][0] = flight.walls[0][1] = ABSORB;
    background = 0;
    slar_solver *solver = launch(speeds(5, 41));
    OK(slar_vlasov_set_scheme(solver, SLAR_SCHEME_SPLIT));
    OK(slar_advance(solver, flight.time = 6, 0.6));
    at_most("error", error_of_f(solver, traced), 2e-4);
    slar_destroy(&solver);
}

static double flat(const double *x, const double *v) {
    (void)x, (void)v;
    return 1;
}

/* A uniform f drains. It must stay 1 at the wall that it leaves through, until the front arrives from the other.
 * The ripples behind that front must leave too. The mass must never grow, and its budget must close. */
static void outflow_is_quiet(int32_t degree, double dt, int steps) {
    enum { NX = 64, NV = 6, NEAR_WALL = 8 };
    const double first_front_is_near = 20;
    about("outflow with degree %d and dt = %g", degree, dt);
    slar_solver *solver = neutral_gas(walled(NX, NX), speeds(1.2, NV), flat);
    OK(slar_set_interpolation(solver, degree));
    const double start = counted_mass(solver, 0);
    double ripple = 0, largest_gain = 0, unaccounted = 0, mass = start;
    for (int step = 1; step <= steps; step++) {
        OK(slar_step(solver, dt));
        double *f = values_of(solver, 0);
        for (int j = 0; j < NV && step * dt <= first_front_is_near; j++)
            for (int i = 0; i < NEAR_WALL; i++) ripple = worse(ripple, f[NX * j + (j < NV / 2 ? i : NX - 1 - i)] - 1);
        free(f);
        const double before = mass;
        mass = counted_mass(solver, 0);
        largest_gain = fmax(largest_gain, mass - before);
        unaccounted = worse(unaccounted, accounted_mass(solver, 0) / start - 1);
    }
    at_most("ripple at the wall", ripple, storage == SLAR_STORAGE_FULL ? 1e-6 : 1e-4);
    at_most("largest gain of mass in a step", largest_gain, 1e-12);
    at_most("mass unaccounted for", unaccounted, 1e-12);
    /* The centred stencil of degree 2 hardly damps the shortest waves, which hardly move. */
    at_most("f when all has left", error_of_f(solver, vacuum), degree == 2 ? 0.1 : 1e-3);
    slar_destroy(&solver);
}

int main(int argc, char **argv) {
    choose_storage(argc, argv);
    every_pairing();
    several_axes();
    other_grids_and_steps();
    static const int32_t degrees[] = {2, 3, 5, 7};
    for (int k = 0; k < COUNT(degrees); k++) {
        outflow_is_quiet(degrees[k], 0.3, 2000);
        outflow_is_quiet(degrees[k], 4.1, 150);
    }
    return verdict();
}
