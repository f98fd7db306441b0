/* Random mixtures of blobs, hats and backgrounds: no step hides an error. `c_random_shapes FIRST LAST` tries others. */
#include "hard_input.h"

typedef enum { GAUSSIAN, ROUND_HAT, SQUARE_HAT, HILL, WAVE, KINDS } kind;

typedef struct {
    kind kind;
    double x, y, width, length, height, cosine, sine;
} shape;

static double uniform(double lo, double hi) { return lo + (hi - lo) * drand48(); }

static double value_of(const shape *s, double x, double y) {
    const double dx = x - s->x, dy = y - s->y;
    const double a = (s->cosine * dx + s->sine * dy) / s->width, b = (s->cosine * dy - s->sine * dx) / s->length;
    switch (s->kind) {
    case GAUSSIAN:
        return exp(-a * a - b * b);
    case ROUND_HAT:
        return a * a + b * b < 4;
    case SQUARE_HAT:
        return fabs(dx) < 3 * s->width && fabs(dy) < 3 * s->length;
    case HILL:
        return exp(-(dx * dx + dy * dy) / 4);
    default:
        return 1 + 0.5 * sin(x + y);
    }
}

/* The list ends with a height of 0. */
static int32_t mixture(int32_t n, const double *x, const double *y, double *f, void *user) {
    for (int32_t i = 0; i < n; i++) {
        f[i] = 0;
        for (const shape *s = user; s->height != 0; s++) f[i] += s->height * value_of(s, x[i], y[i]);
    }
    return 0;
}

static shape random_shape(void) {
    const double angle = uniform(0, 3);
    const long pick = lrand48() % 7;
    shape s = {.kind = pick < KINDS ? (kind)pick : GAUSSIAN, .cosine = cos(angle), .sine = sin(angle)};
    s.x = uniform(-3, 3);
    s.y = uniform(-3, 3);
    s.width = uniform(0.04, 0.2);
    s.length = uniform(0.04, 0.2);
    s.height = lrand48() % 2 ? 1 : -1;
    s.height *= pow(10, -uniform(0, 3));
    return s;
}

static hard_input random_input(long seed, shape shapes[6]) {
    srand48(seed);
    const long count = 1 + lrand48() % 5;
    const int32_t nx = (int32_t)uniform(60, 260), ny = (int32_t)uniform(60, 260);
    for (long k = 0; k < count; k++) shapes[k] = random_shape();
    shapes[count].height = 0;

    const long flow = lrand48() % 3, periodic = lrand48() % 4 * (flow != 2);
    hard_input h = {"",
                    periodic & 1 ? ring(nx) : box(nx),
                    periodic & 2 ? ring(ny) : box(ny),
                    mixture,
                    shapes,
                    {0, 0, flow == 1, flow == 2},
                    0,
                    3};
    if (flow < 2) h.flow.a = uniform(-1, 1);
    if (flow < 1) h.flow.b = uniform(-1, 1);
    h.dt = pow(10, uniform(-2, 0.3));
    /* Outside the box the solver cannot ask for the velocity, so there a rotation's feet are not the exact ones. */
    for (long k = 0; k < count && flow == 2; k++) {
        shapes[k].x /= 2;
        shapes[k].y /= 2;
        shapes[k].kind %= HILL;
    }
    return h;
}

static double largest_error, largest_hidden;

static void try_seed(long seed) {
    shape shapes[6];
    hard_input h = random_input(seed, shapes);
    slar_solver *solver = start_hard_input(&h, seed);
    /* Makes the tracing error negligible, which the estimate does not cover. */
    if (h.flow.spin != 0) OK(slar_set_trace_steps(solver, 4 + (int32_t)(100 * h.dt)));
    for (int step = 0; step < h.steps; step++) {
        const double before = diagnostic(solver, 0, SLAR_DIAG_L2_NORM);
        table wanted = state_of(solver, 0);
        full_grid_step(&wanted, &h.flow, 5, h.dt);
        OK(slar_step(solver, h.dt));

        /* Over the norm before the step, since nearly all of f may leave in it. */
        table got = state_of(solver, 0);
        double square = 0;
        EACH_POINT(got, i, j) square += pow(AT(got, i, j) - AT(wanted, i, j), 2) * spacing(&h.x) * spacing(&h.y);
        free(got.f);
        free(wanted.f);
        if (before == 0) break;
        const double error = sqrt(square) / before, after = diagnostic(solver, 0, SLAR_DIAG_L2_NORM);
        const double estimate = diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE) * after / before;
        const double hidden = error / fmax(estimate, 1e-6);
        if (error > 1e-4 || hidden > 10)
            printf("seed %ld, step %d: error %.1e, estimate %.1e\n", seed, step, error, estimate);
        largest_error = worse(largest_error, error);
        largest_hidden = worse(largest_hidden, hidden);
    }
    slar_destroy(&solver);
}

int main(int argc, char **argv) {
    /* In these the last of the residual sits in a small patch of unused rows and columns. */
    const long patchy[] = {314, 645, 755, 917, 978, 1170, 1383, 1614, 1615, 1638, 1851, 1860, 1997, 2476};
    const long first = argc == 3 ? atol(argv[1]) : 1, last = argc == 3 ? atol(argv[2]) : 100;
    for (int k = 0; k < COUNT(patchy); k++) try_seed(patchy[k]);
    for (long seed = first; seed <= last; seed++) try_seed(seed);
    about("seeds %ld to %ld", first, last);
    at_most("error of a step", largest_error, 1e-4);
    at_most("error over the larger of its estimate and the cross tolerance", largest_hidden, 10);
    return verdict();
}
