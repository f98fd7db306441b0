/* A blob in a uniform flow a(t) moves by the integral of a, whatever a does within one step. */
#include "check.h"

enum { N = 128 };
static const double START = 0.3, PULSE_TRAVEL = 0.3;

typedef struct {
    enum { COSINE, SINE_SQUARED, GAUSSIAN, SQUARE, STEEP, REVERSAL, ARCH } shape;
    /* Of a pulse. A Gaussian's width is its standard deviation, and an arch is zero beyond its own. */
    double centre, width;
} history;

static double speed(const history *flow, double t) {
    const double offset = t - flow->centre;
    switch (flow->shape) {
    case COSINE: return 0.1 * cos(2 * PI * t);
    case SINE_SQUARED: return 0.2 * pow(sin(2 * PI * t), 2);
    case GAUSSIAN: return PULSE_TRAVEL * maxwellian(t, flow->centre, flow->width);
    case SQUARE: return fabs(offset) < flow->width / 2 ? PULSE_TRAVEL / flow->width : 0;
    case STEEP: return PULSE_TRAVEL / flow->width * (1 - tanh((fabs(offset) - flow->width / 2) / 1e-7)) / 2;
    case REVERSAL: return offset < 0 ? PULSE_TRAVEL : -PULSE_TRAVEL;
    default:
        if (fabs(offset) >= flow->width / 2) return 0;
        return PULSE_TRAVEL * 8 / (3 * flow->width) * pow(cos(PI * offset / flow->width), 4);
    }
}

static int32_t velocity(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    const double now = speed(user, t);
    (void)x, (void)y;
    for (int32_t i = 0; i < n; i++) a[i] = now, b[i] = 0;
    return 0;
}

static int32_t blob(int32_t n, const double *x, const double *y, double *f, void *user) {
    (void)user;
    for (int32_t i = 0; i < n; i++) f[i] = exp(-200 * (pow(x[i] - START, 2) + pow(y[i] - 0.5, 2)));
    return 0;
}

/* How far the blob's centre is from where it should be, in cells. */
static double miss(history flow, double dt, double travel) {
    static double f[N][N];
    const slar_axis axis = {0, 1, N, SLAR_PERIODIC};
    slar_solver *solver;
    double mass = 0, moment = 0;
    OK(slar_advection_create(&axis, &axis, velocity, &flow, &solver));
    OK(slar_init_profile(solver, 0, blob, NULL));
    OK(slar_step(solver, dt));
    OK(slar_get_dense(solver, 0, f[0], N, 1));
    EXPECT(diagnostic(solver, 0, SLAR_DIAG_ERROR_SUM) == diagnostic(solver, 0, SLAR_DIAG_ERROR_ESTIMATE));
    slar_destroy(&solver);
    for (int32_t i = 0; i < N; i++) {
        mass += f[i][N / 2];
        moment += f[i][N / 2] * point(&axis, i);
    }
    return (moment / mass - START - travel) * N;
}

static int32_t out_and_back(double t, int32_t n, const double *x, const double *y, double *a, double *b, void *user) {
    (void)x, (void)y, (void)user;
    for (int32_t i = 0; i < n; i++) a[i] = 8 * (1 - 2 * t), b[i] = 0;
    return 0;
}

/* One sub-step follows this flow exactly, and would not see that all of f has been through a zero boundary. */
static void blob_leaves_and_comes_back(void) {
    const slar_axis axis = {0, 1, N, SLAR_ZERO};
    slar_solver *solver;
    about("a blob that leaves and comes back within a step");
    OK(slar_advection_create(&axis, &axis, out_and_back, NULL, &solver));
    OK(slar_init_profile(solver, 0, blob, NULL));
    OK(slar_step(solver, 1));
    at_most("mass", diagnostic(solver, 0, SLAR_DIAG_MASS), 0);
    slar_destroy(&solver);
}

int main(void) {
    blob_leaves_and_comes_back();
    for (double dt = 1; dt <= 1024; dt *= 4) {
        about("0.1 cos(2 pi t), dt = %g", dt);
        at_most("miss", miss((history){COSINE, 0, 0}, dt, 0), 1e-3);
    }
    about("0.2 sin^2(2 pi t), dt = 2");
    at_most("miss", miss((history){SINE_SQUARED, 0, 0}, 2, 0.2), 1e-3);

    const history pulses[] = {{GAUSSIAN, 0, 0.02}, {GAUSSIAN, 0, 0.005}, {ARCH, 0, 0.005},
                              {SQUARE, 0, 0.1},    {SQUARE, 0, 0.005},   {STEEP, 0, 0.1}};
    for (int k = 0; k < COUNT(pulses); k++) {
        history pulse = pulses[k];
        double worst = 0;
        for (pulse.centre = 0.13; pulse.centre < 0.87; pulse.centre += 0.0437)
            worst = worse(worst, miss(pulse, 1, PULSE_TRAVEL));
        about("pulses of shape %d and width %g", pulse.shape, pulse.width);
        at_most("worst miss", worst, 1e-3);
    }
    for (double turn = 0.4; turn < 1.1; turn += 0.3) {
        about("a flow that reverses at t = %g", turn);
        at_most("miss", miss((history){REVERSAL, turn, 0}, 1, PULSE_TRAVEL * (2 * turn - 1)), 1e-3);
    }
    return verdict();
}
