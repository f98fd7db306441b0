/* One step of collisions against the exact solution for two Gaussian beams, with a frequency that varies in space.

   With s = exp(-nu dt), BGK gives s f + (1 - s) M. Under Dougherty's operator each beam stays a Gaussian: its mean
   goes to u + s (mean - u), and its variance to T + s^2 (variance - T). */
#include "collisions.h"

typedef struct {
    double density, mean[3], variance[3];
} gaussian;

typedef struct {
    double length, speed, density, time;
} units;

static const units plain = {1, 1, 1, 1}, si = {1e-4, 4e6, 1e19, 2e-11};

static double phase_of(const double *x) { return x[0] + x[1] - x[2]; }

/* It vanishes at no point of a grid, and varies by a factor of 4. */
static double frequency_at(const double *x) { return 1 + 0.6 * cos(phase_of(x)); }

static void beams_at(const double *x, gaussian beams[2]) {
    const double phase = phase_of(x);
    beams[0] = (gaussian){0.7 + 0.2 * sin(phase), {-0.4 + 0.2 * cos(phase), 0.1, 0.2}, {0.8, 1.1, 0.9}};
    beams[1] = (gaussian){0.3, {1, -0.3 + 0.1 * sin(phase), 0}, {0.9 + 0.1 * cos(phase), 0.8, 1.2}};
}

static gaussian equilibrium(const gaussian beams[2], int axes) {
    gaussian m = {beams[0].density + beams[1].density, {0}, {0}};
    double thermal = 0;
    for (int k = 0; k < axes; k++) {
        for (int b = 0; b < 2; b++) m.mean[k] += beams[b].density * beams[b].mean[k] / m.density;
        for (int b = 0; b < 2; b++)
            thermal += beams[b].density * (beams[b].variance[k] + pow(beams[b].mean[k] - m.mean[k], 2));
    }
    for (int k = 0; k < axes; k++) m.variance[k] = thermal / (axes * m.density);
    return m;
}

/* Adds the Gaussian to row i of f. */
static void add_gaussian(const box *grid, const gaussian *g, double *f, int32_t i) {
    const int32_t nx = side_points(&grid->x);
    double *row = doubles(side_points(&grid->v));
    int32_t len = 1;
    row[0] = g->density;
    for (int k = 0; k < grid->v.axes; len *= grid->v.axis[k++].n)
        for (int32_t j = grid->v.axis[k].n - 1; j >= 0; j--) {
            const double factor = maxwellian(point(&grid->v.axis[k], j), g->mean[k], sqrt(g->variance[k]));
            for (int32_t p = 0; p < len; p++) row[p + len * j] = factor * row[p];
        }
    for (int32_t j = 0; j < len; j++) f[i + (size_t)nx * j] += row[j];
    free(row);
}

static double *exact_state(const box *grid, int32_t model, double t, double scale) {
    double *f = doubles(box_entries(grid)), x[3];
    for (int32_t i = 0; i < side_points(&grid->x); i++) {
        gaussian beams[2];
        side_point(&grid->x, i, x);
        beams_at(x, beams);
        gaussian m = equilibrium(beams, grid->v.axes);
        const double s = exp(-frequency_at(x) * t);
        for (gaussian *b = beams; b < beams + 2; b++) {
            for (int k = 0; k < grid->v.axes && model == SLAR_COLLIDE_DOUGHERTY; k++) {
                b->mean[k] = m.mean[k] + s * (b->mean[k] - m.mean[k]);
                b->variance[k] = m.variance[k] + s * s * (b->variance[k] - m.variance[k]);
            }
            b->density *= scale * (model == SLAR_COLLIDE_BGK ? s : 1);
            add_gaussian(grid, b, f, i);
        }
        m.density *= scale * (1 - s);
        if (model == SLAR_COLLIDE_BGK) add_gaussian(grid, &m, f, i);
    }
    return f;
}

static slar_solver *prepared(box grid, const variant *c, units unit, const double *f) {
    const int32_t nx = side_points(&grid.x);
    double *frequency = doubles(nx), x[3];
    for (int32_t i = 0; i < nx; i++) {
        side_point(&grid.x, i, x);
        frequency[i] = frequency_at(x) / unit.time;
    }
    for (int k = 0; k < 3; k++) {
        grid.x.axis[k].hi *= unit.length;
        grid.v.axis[k].lo *= unit.speed;
        grid.v.axis[k].hi *= unit.speed;
    }
    slar_solver *solver = colliding(&grid, c, 0, 0);
    OK(slar_vlasov_set_collisions(solver, 0, c->model, nx, frequency));
    OK(slar_set_tolerances(solver, 1e-9, 1e-8, SLAR_TOL_RELATIVE));
    OK(slar_init_dense(solver, 0, f, 1, nx));
    free(frequency);
    return solver;
}

/* `accuracy` is what the grid's interpolation allows, as a share of the change of f. */
static void check_step(const box *grid, units unit, double t, double accuracy) {
    /* Ten times the SVD tolerance; and what the ends of v cut off the exact solution, for an array. */
    const double truncation = 1e-7, tails = 1e-9;
    const double scale = unit.density / pow(unit.speed, grid->v.axes);
    const size_t n = box_entries(grid);
    EACH_VARIANT(c) {
        about("%dD%dV on %d, %s, nu dt = %g", grid->x.axes, grid->v.axes, side_points(&grid->v), c->name, t);
        const int is_array = c->storage == SLAR_STORAGE_FULL;
        double *start = exact_state(grid, c->model, 0, scale), *wanted = exact_state(grid, c->model, t, scale);
        slar_solver *solver = prepared(*grid, c, unit, start);
        double *before = dense_state(solver, grid);
        OK(slar_vlasov_collide(solver, t * unit.time));
        double *after = dense_state(solver, grid);

        const double floor = is_array ? 1e-14 + tails * fmin(t, 1) : truncation;
        const double interpolation = c->model == SLAR_COLLIDE_BGK ? 0 : accuracy * peak_gap(start, wanted, n);
        at_most("error", peak_gap(after, wanted, n), floor + interpolation);
        at_most("change of the moments", moment_change(grid, before, after, is_array), 1e-13);
        slar_destroy(&solver);
        free(start), free(wanted), free(before), free(after);
    }
}

static void check_threads(const box *grid) {
    EACH_VARIANT(c) {
        about("threads, %s", c->name);
        double *start = exact_state(grid, c->model, 0, 1), *results[2];
        for (int run = 0; run < 2; run++) {
            slar_solver *solver = prepared(*grid, c, plain, start);
            OK(slar_set_threads(solver, run == 0 ? 1 : 3));
            OK(slar_vlasov_collide(solver, 0.1));
            results[run] = dense_state(solver, grid);
            slar_destroy(&solver);
        }
        EXPECT(memcmp(results[0], results[1], box_entries(grid) * sizeof(double)) == 0);
        free(start), free(results[0]), free(results[1]);
    }
}

/* Axes of unequal length, none centred on 0. */
static box wide(box grid) {
    for (int k = 0; k < 3; k++) grid.v.axis[k] = velocity_axis(-8.5 + 0.4 * k, 9 - 0.3 * k, grid.v.axis[k].n);
    return grid;
}

int main(void) {
    const box line = wide(box_of(37, 0, 0, 128, 0, 0)), fine = wide(box_of(19, 0, 0, 2001, 0, 0));
    const box plane = wide(box_of(12, 9, 0, 64, 50, 0)), slab = wide(box_of(13, 0, 0, 44, 36, 40));
    const box cube = wide(box_of(5, 5, 6, 32, 30, 28));
    const double times[] = {1e-8, 1e-5, 1e-3, 0.01, 0.1, 1, 5, 15, 100, 1e8};
    for (int k = 0; k < COUNT(times); k++) {
        check_step(&line, plain, times[k], 1e-6);
        check_step(&fine, plain, times[k], 1e-6);
    }
    for (double t = 1e-3; t < 1e3; t *= 30) {
        check_step(&plane, si, t, 1e-3);
        check_step(&slab, plain, t, 3e-3);
    }
    check_step(&cube, si, 0.1, 1e-2);
    check_threads(&plane);
    return verdict();
}
