/* Collisions where a Maxwellian is hard to find: a vacuum, noise, beams colder than a cell, and cut-off tails. */
#include "collisions.h"

/* The same for the same point, and spread evenly over [-1, 1]. */
static double noise(const double *x, const double *v) {
    const double wave = 43758.5453 * sin(12.9898 * x[0] + 78.233 * v[0] + 37.719 * v[1] + 5.1 * v[2]);
    return 2 * (wave - floor(wave)) - 1;
}

static double two_beams(const double *v) {
    return exp(-0.5 * squared_speed(v)) * (exp(1.5 * v[0]) + 0.5 * exp(-1.5 * v[0]));
}

/* The density falls through 200 powers of ten, and then to 0. */
static double vacuum(const double *x, const double *v, const void *grid) {
    (void)grid;
    return x[0] < 5 ? pow(10, -8 * x[0] * x[0]) * two_beams(v) : 0;
}

static double noisy_vacuum(const double *x, const double *v, const void *grid) {
    return vacuum(x, v, grid) + 1e-7 * noise(x, v);
}

/* Its weights on three points, of which one is negative, give it no variance at all. Its mean varies in space. */
static double frozen_beam(const double *x, const double *v, const void *grid) {
    const box_side *side = &((const box *)grid)->v;
    double f = 1;
    for (int k = 0; k < side->axes; k++) {
        const slar_axis *axis = &side->axis[k];
        const double node = round((v[k] - point(axis, axis->n / 2 + 1)) / axis_cell(axis)), mean = 0.5 * sin(x[0] + k);
        f *= node == 0 ? 1 - mean * mean : fabs(node) == 1 ? 0.5 * mean * (mean + node) : 0;
    }
    return f;
}

/* From a single point to about a cell of the first axis. */
static double cold_beam(const double *x, const double *v, const void *grid) {
    const box_side *side = &((const box *)grid)->v;
    const double width = axis_cell(&side->axis[0]) * (0.05 + 0.15 * x[0]);
    double exponent = 0;
    for (int k = 0; k < side->axes; k++) {
        const slar_axis *axis = &side->axis[k];
        exponent += pow((v[k] - point(axis, axis->n / 2 + 1)) / width - 0.5 * sin(3 * x[0] + k), 2);
    }
    return exp(-0.5 * exponent);
}

static double cut_maxwellian(const double *x, const double *v, const void *grid) {
    (void)grid;
    return exp(-(squared_speed(v) - 4 * sin(x[0]) * v[0]) / (12 + 6 * cos(x[0])));
}

static double cut_beams(const double *x, const double *v, const void *grid) {
    return cut_maxwellian(x, v, grid) * (1 + 0.8 * cos(v[0] + v[1]));
}

/* How far log f is from one parabola with the same curvature on all axes, next to its peak at one point of space. */
static double distance_from_maxwellian(const box *grid, const double *f, int32_t i) {
    const int32_t nx = side_points(&grid->x);
    size_t middle = 0, stride = nx;
    double first = NAN, distance = 0;
    for (int k = 0; k < grid->v.axes; stride *= grid->v.axis[k++].n) middle += stride * (grid->v.axis[k].n / 2);
    stride = nx;
    for (int k = 0; k < grid->v.axes; stride *= grid->v.axis[k++].n)
        for (int j = -3; j <= 3; j++) {
            const double *at = f + i + middle + j * (long)stride;
            const double bend = log(at[stride] / *at) + log(at[-(long)stride] / *at);
            const double curvature = bend / pow(axis_cell(&grid->v.axis[k]), 2);
            if (isnan(first)) first = curvature;
            distance = worse(distance, curvature / first - 1);
        }
    return distance;
}

typedef struct {
    const char *name;
    box_formula *formula;
    /* It is a Maxwellian already; or it has warm gas at this point of space, which must become one. */
    int is_steady;
    int32_t warm_point;
} hard_case;

enum { NOWHERE = -1, STEPS = 20 };

static void check_case(const box *grid, const hard_case *problem, const variant *c, double nu_dt) {
    const size_t n = box_entries(grid);
    const int is_array = c->storage == SLAR_STORAGE_FULL;
    about("%s, %dV, %s, nu dt = %g", problem->name, grid->v.axes, c->name, nu_dt);
    slar_solver *solver = colliding(grid, c, 0, nu_dt);
    OK(slar_set_tolerances(solver, 1e-7, 1e-6, SLAR_TOL_RELATIVE));
    box_init(solver, grid, problem->formula, grid);
    double *before = dense_state(solver, grid);
    for (int step = 0; step < STEPS; step++) OK(slar_vlasov_collide(solver, 1));
    double *after = dense_state(solver, grid);

    at_most("change of the moments", moment_change(grid, before, after, is_array), 1e-12);
    at_most("growth of the peak", largest_of(after, n) / largest_of(before, n), 1.5);
    if (problem->is_steady) at_most("change of f", peak_gap(after, before, n), is_array ? 1e-12 : 1e-5);
    if (problem->warm_point != NOWHERE && nu_dt >= 1) {
        const double distance = distance_from_maxwellian(grid, after, is_array ? problem->warm_point : 0);
        at_most("distance from a Maxwellian", distance, is_array ? 1e-6 : 1e-3);
    }
    slar_destroy(&solver);
    free(before), free(after);
}

static double draw(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / 0x1p53;
}

/* At each point of space, a beam on one or two points and a fainter one some cells away. No Maxwellian has that
   shape, so the faint beam must change: a point that was given up as noise would keep it. */
static void check_random_beams(const box *grid) {
    const int32_t nx = side_points(&grid->x);
    double *before = doubles(box_entries(grid));
    size_t *faint = calloc(nx, sizeof *faint);
    for (int32_t i = 0; i < nx; i++) {
        size_t strong = i, stride = nx, neighbour = 0;
        faint[i] = i;
        for (int k = 0; k < grid->v.axes; stride *= grid->v.axis[k++].n) {
            const int32_t n = grid->v.axis[k].n, place = 2 + (int32_t)(draw() * (n / 2 - 4));
            strong += stride * place;
            faint[i] += stride * (place + (k == i % grid->v.axes ? 3 + (int32_t)(draw() * (n / 2 - 3)) : 0));
            if (k == 0 || draw() < 0.5) neighbour = stride;
        }
        before[strong] = 1;
        before[strong + neighbour] = draw() < 0.5 ? 0 : pow(10, 16 * draw() - 8);
        before[faint[i]] = pow(10, -8 * draw()) * (1 + before[strong + neighbour]);
    }
    about("random beams, %dV on %d", grid->v.axes, side_points(&grid->v));
    slar_solver *solver = colliding(grid, &variants[0], 0, 1e8);
    OK(slar_init_dense(solver, 0, before, 1, nx));
    OK(slar_vlasov_collide(solver, 1));
    double *after = dense_state(solver, grid), kept = 0;
    for (int32_t i = 0; i < nx; i++) kept += after[faint[i]] > 0.9 * before[faint[i]];
    at_most("beams that were kept", kept, 0);
    at_most("change of the moments", moment_change(grid, before, after, 1), 1e-12);
    slar_destroy(&solver);
    free(before), free(after), free(faint);
}

/* Two beams, from a quarter of a cell to ten cells wide, in noise that reaches the ends of v. */
static double noisy_beams(const double *x, const double *v, const void *unused) {
    const double width = 0.03 * pow(2, x[0]), offset = (v[0] - 0.3) / width;
    (void)unused;
    return exp(-0.5 * offset * offset) + 0.2 * exp(-0.5 * pow(offset - 3, 2)) + 1e-6 * noise(x, v);
}

/* Many short steps of Dougherty's operator must end at the Maxwellian that one long step of BGK gives. */
static void check_long_run(double nu_dt) {
    /* By then the drag has brought in the noise from the ends of v, and the slowest mode has fallen by exp(-18). */
    const double t_end = 6;
    const box grid = box_of(16, 0, 0, 96, 0, 0);
    double *results[2];
    about("long run, nu dt = %g", nu_dt);
    for (int run = 0; run < 2; run++) {
        slar_solver *solver = colliding(&grid, &variants[2 * run], 0, 1);
        box_init(solver, &grid, noisy_beams, NULL);
        if (run == 0) OK(slar_vlasov_collide(solver, 1e8));
        for (double t = 0; run == 1 && t < t_end; t += nu_dt) OK(slar_vlasov_collide(solver, nu_dt));
        results[run] = dense_state(solver, &grid);
        slar_destroy(&solver);
    }
    at_most("distance from the Maxwellian", peak_gap(results[1], results[0], box_entries(&grid)), 1e-4);
    free(results[0]), free(results[1]);
}

/* Beams at +-3 of width 0.3 along the first axis, after Dougherty's collisions for the time `age` / nu. Each is drawn in
   by s = exp(-age), and its variance goes from its own towards T = 1 + (9 + 0.09 - 1) / axes as 1 - s^2. */
static double age;

static double narrow_beams(const double *x, const double *v, const void *grid) {
    const int axes = ((const box *)grid)->v.axes;
    const double s = exp(-age), heat = (1 + 8.09 / axes) * (1 - s * s), width = sqrt(0.09 * s * s + heat);
    const double across = axes == 1 ? 1 : maxwellian(v[1], 0, sqrt(s * s + heat));
    return (2 + cos(x[0])) * (maxwellian(v[0], 3 * s, width) + maxwellian(v[0], -3 * s, width)) * across;
}

/* The grid holds both beams, but not the tails of the Maxwellian of their joint temperature. */
static void check_narrow_beams(int32_t second_axis, const variant *c) {
    box grid = box_of(9, 0, 0, 128, second_axis, 0);
    for (int k = 0; k < grid.v.axes; k++) grid.v.axis[k] = velocity_axis(-6.5, 6.5, grid.v.axis[k].n);
    about("narrow beams on %d axes, %s", grid.v.axes, c->name);
    slar_solver *solver = colliding(&grid, c, 0, 1e-3);
    age = 0;
    box_init(solver, &grid, narrow_beams, &grid);
    for (int step = 0; step < 100; step++) OK(slar_vlasov_collide(solver, 0.1));
    age = 1e-2;
    double *x = side_list(&grid.x), *v = side_list(&grid.v);
    const box_function exact = {&grid, narrow_beams, &grid};
    const double peak = narrow_beams((double[3]){0}, (double[3]){3}, &grid);
    at_most("error of f", box_error(solver, exact, side_points(&grid.x), x, side_points(&grid.v), v) / peak, 1e-4);
    free(x), free(v);
    slar_destroy(&solver);
}

int main(void) {
    const hard_case cases[] = {
        {"vacuum", vacuum, 0, 12},
        {"noisy vacuum", noisy_vacuum, 0, 0},
        {"frozen beam", frozen_beam, 0, NOWHERE},
        {"cold beam", cold_beam, 1, NOWHERE},
        {"cut Maxwellian", cut_maxwellian, 1, 5},
        {"cut beams", cut_beams, 0, 5},
    };
    const box grids[] = {box_of(21, 0, 0, 48, 0, 0), box_of(21, 0, 0, 301, 0, 0), box_of(21, 0, 0, 16, 60, 0),
                         box_of(17, 0, 0, 14, 10, 12)};
    const double steps[] = {1e-3, 0.05, 3, 1e8};
    for (int g = 0; g < COUNT(grids); g++)
        for (int k = 0; k < COUNT(cases); k++)
            for (int s = 0; s < COUNT(steps); s++) EACH_VARIANT(c) check_case(&grids[g], &cases[k], c, steps[s]);
    const box crowds[] = {box_of(1000, 0, 0, 16, 0, 0), box_of(400, 0, 0, 1500, 0, 0), box_of(400, 0, 0, 12, 300, 0),
                          box_of(300, 0, 0, 12, 30, 14)};
    for (int g = 0; g < COUNT(crowds); g++) check_random_beams(&crowds[g]);
    for (double nu_dt = 1e-3; nu_dt < 1; nu_dt *= 3) check_long_run(nu_dt);
    EACH_VARIANT(c)
        for (int32_t n = 0; n <= 48 && c->model == SLAR_COLLIDE_DOUGHERTY; n += 48) check_narrow_beams(n, c);
    return verdict();
}
