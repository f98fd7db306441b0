/* Bernstein waves and the Weibel instability against linear theory. The roots are from ../reference/dispersion.py. */
#include "phase.h"

/* The wave number and the strength of B in the case at hand. */
static double wave_number, field_strength;

static double faint_ripple(const double *x) { return 1 + 1e-4 * cos(wave_number * x[0]); }

static void uniform_b(const double *x, double *b) {
    (void)x;
    b[2] = field_strength;
}

/* The power at a frequency, under a window that falls smoothly to zero at both ends. */
static double power_at(const double *signal, int samples, double dt, double frequency) {
    double even = 0, odd = 0;
    for (int k = 0; k < samples; k++) {
        const double windowed = signal[k] * pow(sin(PI * (k + 0.5) / samples), 4);
        even += windowed * cos(frequency * k * dt);
        odd += windowed * sin(frequency * k * dt);
    }
    return even * even + odd * odd;
}

static double strongest_frequency(const double *signal, int samples, double dt, double lowest, double highest) {
    const double resolution = 2e-4;
    double best = lowest, best_power = 0;
    for (double frequency = lowest; frequency < highest; frequency += resolution) {
        const double power = power_at(signal, samples, dt, frequency);
        if (power <= best_power) continue;
        best_power = power;
        best = frequency;
    }
    return best;
}

/* There is one branch between each harmonic of the cyclotron frequency and the next. */
static void check_bernstein(int32_t storage, double k, double cyclotron, const double roots[3]) {
    enum { NX = 16, SAMPLES = 500 };
    const double dt = 0.2;
    const phase_case plasma = {
        .x = {1, {X_AXIS(2 * PI / k, NX)}},
        .species = {{{2, {V_AXIS(6, 40), V_AXIS(6, 41)}}, -1, 1, faint_ripple, .thermal = {1, 1}}},
        .magnetic = uniform_b};
    double signal[SAMPLES], e[NX];
    wave_number = k;
    field_strength = cyclotron;
    slar_solver *solver = phase_started(&plasma, storage);
    for (int sample = 0; sample < SAMPLES; sample++) {
        OK(slar_step(solver, dt));
        OK(slar_vlasov_get_field(solver, NX, e));
        signal[sample] = e[NX / 4];
    }
    for (int branch = 1; branch <= 3; branch++) {
        const double found = strongest_frequency(signal, SAMPLES, dt, branch * cyclotron, (branch + 1) * cyclotron);
        about("Bernstein branch %d at k = %g, %s", branch, k, storage_name(storage));
        at_most("error of the frequency", found / roots[branch - 1] - 1, 0.005);
    }
    slar_destroy(&solver);
}

/* The upper hybrid wave would grow if it turned by pi in a step, though the plasma frequency alone allows that step. */
static void check_step_limit(int32_t storage) {
    phase_case plasma = {.x = {1, {X_AXIS(4 * PI, 16)}},
                         .species = {{{2, {V_AXIS(6, 32), V_AXIS(6, 32)}}, -1, 1, faint_ripple, .thermal = {1, 1}}},
                         .magnetic = uniform_b};
    const double upper_hybrid = sqrt(1 + 3 * 3);
    double dt, highest = 0;
    wave_number = 0.5;
    field_strength = 3;
    slar_solver *solver = phase_started(&plasma, storage);
    const double first = field_norm(solver);
    about("a strong field, %s", storage_name(storage));
    REFUSED(solver, slar_step(solver, 1), SLAR_ERROR_ARGUMENT, "stability limit 6.32", "upper hybrid");
    OK(slar_cfl_step(solver, 1000, &dt));
    close_to("the CFL step times the frequency", dt * upper_hybrid, 1, 1e-4);
    for (int step = 0; step < 100; step++) {
        OK(slar_step(solver, 1.99 * dt));
        highest = worse(highest, field_norm(solver));
    }
    at_most("highest field just within the limit", highest / first, 1.02);

    OK(slar_vlasov_set_field_solver(solver, host_poisson, &plasma.x.axis[0]));
    OK(slar_step(solver, 1));
    close_to("phase under a host's solver", diagnostic(solver, 0, SLAR_DIAG_FIELD_PHASE), upper_hybrid,
             0.05 * upper_hybrid);

    OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
    OK(slar_step(solver, 1));
    close_to("phase of test particles", diagnostic(solver, 0, SLAR_DIAG_FIELD_PHASE), field_strength, 1e-12);
    slar_destroy(&solver);
}

enum { WEIBEL_NX = 16 };

/* out += factor d(values)/dx, exactly for every wave on the grid. */
static void add_derivative(double *out, double factor, const double *values, double length) {
    for (int i = 0; i < WEIBEL_NX; i++)
        for (int apart = 1; apart < WEIBEL_NX; apart++) {
            const double weight = (apart % 2 ? 1 : -1) * PI / length / tan(PI * apart / WEIBEL_NX);
            out[i] += factor * weight * values[(i + apart) % WEIBEL_NX];
        }
}

/* The host's loop: half a drift, the fields and the kick, and half a drift. The speed of light is 1. */
static void maxwell_step(slar_solver *solver, double dt, double length, double *e, double *b) {
    enum { N = WEIBEL_NX };
    double flux[2 * N], *e_y = e + N, *b_z = b + 2 * N;
    OK(slar_vlasov_drift(solver, dt / 2));
    OK(slar_vlasov_get_moments(solver, 0, N, NULL, flux, NULL));
    add_derivative(b_z, -dt / 2, e_y, length);
    add_derivative(e_y, -dt / 2, b_z, length);
    for (int i = 0; i < 2 * N; i++) e[i] += dt / 2 * flux[i];
    OK(slar_vlasov_kick(solver, dt, N, e, b));
    OK(slar_vlasov_get_moments(solver, 0, N, NULL, flux, NULL));
    for (int i = 0; i < 2 * N; i++) e[i] += dt / 2 * flux[i];
    add_derivative(e_y, -dt / 2, b_z, length);
    add_derivative(b_z, -dt / 2, e_y, length);
    OK(slar_vlasov_drift(solver, dt / 2));
}

static void check_weibel(int32_t storage, double k, double cold, double hot, double rate) {
    const double dt = 0.1, length = 2 * PI / k;
    /* By the first of these steps the growing wave has left the others behind. */
    const int early_step = 400, late_step = 500;
    const phase_case plasma = {
        .x = {1, {X_AXIS(length, WEIBEL_NX)}},
        .species = {
            {{2, {V_AXIS(6 * cold, 48), V_AXIS(6 * hot, 25)}}, -1, 1, uniform_density, .thermal = {cold, hot}}}};
    double e[3 * WEIBEL_NX] = {0}, b[3 * WEIBEL_NX] = {0}, early = 0;
    for (int32_t i = 0; i < WEIBEL_NX; i++) b[i + 2 * WEIBEL_NX] = 1e-7 * cos(k * point(&plasma.x.axis[0], i));
    slar_solver *solver = phase_started(&plasma, storage);
    for (int step = 1; step <= late_step; step++) {
        maxwell_step(solver, dt, length, e, b);
        if (step == early_step) early = peak_of(b, COUNT(b));
    }
    const double found = log(peak_of(b, COUNT(b)) / early) / ((late_step - early_step) * dt);
    about("Weibel at k = %g, %s", k, storage_name(storage));
    at_most("error of the rate", found / rate - 1, 0.01);
    close_to("time", time_of(solver), late_step * dt, 1e-9);
    slar_destroy(&solver);
}

int main(void) {
    EACH_STORAGE(storage) {
        check_bernstein(storage, 0.5, 0.5, (double[]){0.68878027, 1.21046962, 1.58303729});
        check_bernstein(storage, 0.7, 0.8, (double[]){1.01678159, 1.73498425, 2.42755556});
        check_step_limit(storage);
        check_weibel(storage, 1, 0.1, 0.3, 0.15086867);
        check_weibel(storage, 0.8, 0.15, 0.4, 0.17428425);
    }
    return verdict();
}
