/* Linear plasma waves keep the amplitude that theory gives them, over many periods and with long steps. */
#include "plasma.h"

static slar_solver *langmuir_wave(double k, int32_t nv, int32_t scheme, int32_t conservation) {
    const plasma_case wave = {"wave", 2 * PI / k, 0, NULL, 1, {{-1, 1, 8, 1e-4, k, {{1, 0, 1}}}}};
    slar_solver *solver = create_case(&wave, 64, nv);
    OK(slar_vlasov_set_scheme(solver, scheme));
    OK(slar_vlasov_set_conservation(with_scheme_of_run(solver), conservation));
    init_case(solver, &wave);
    return solver;
}

/* The amplitude at t = 500 of a wave with k = 0.1, over the first. Destroys the solver. */
static double late_amplitude(slar_solver *solver, double dt) {
    const double first = field_norm(solver), short_step = 0.02;
    double peak = 0;
    OK(slar_advance(solver, 500, dt));
    while (time_of(solver) < 500 + PI) {
        OK(slar_step(solver, short_step));
        peak = worse(peak, field_norm(solver));
    }
    slar_destroy(&solver);
    return peak / first;
}

static void check_amplitudes(void) {
    /* From the Fourier reference solver. Landau damping is below 1e-18 here. */
    const double right = 0.979;
    for (double dt = 0.25; dt <= 1; dt *= 2) {
        about("k = 0.1, dt = %g", dt);
        const double amplitude = late_amplitude(langmuir_wave(0.1, 64, SLAR_SCHEME_AUTO, SLAR_CONSERVE_MASS), dt);
        if (dt < 1) close_to("amplitude", amplitude, right, 0.02 * right);
        else at_most("amplitude", amplitude, right);
    }
    if (is_split_run()) return;
    /* The paper's stages amplify the wave at the rate omega^4 dt^3 / 72, with omega^2 = 1 + 3 k^2. */
    const double dt = 0.25, rate = pow(1.03, 2) * pow(dt, 3) / 72;
    const double amplitude = late_amplitude(langmuir_wave(0.1, 64, SLAR_SCHEME_PAPER, SLAR_CONSERVE_NONE), dt);
    about("the paper's scheme, dt = %g", dt);
    close_to("growth rate", log(amplitude / right) / 500, rate, 0.1 * rate);
}

/* The amplitude of the field's norm over the next `steps`: its mean square under a window that falls
 * smoothly to zero at both ends, so that the phase does not matter. */
static double windowed_amplitude(slar_solver *solver, double dt, int steps) {
    double sum = 0;
    for (int step = 0; step < steps; step++) {
        OK(slar_step(solver, dt));
        sum += pow(sin(PI * step / steps), 4) * pow(field_norm(solver), 2);
    }
    return sqrt(sum);
}

/* The root of the dispersion relation at k = 0.2. The grid in v puts the recurrence beyond the run. */
static void check_faint_damping(int32_t conservation) {
    const double right = -5.511e-5, dt = 0.1;
    const int window = 1000;
    slar_solver *solver = langmuir_wave(0.2, 256, SLAR_SCHEME_AUTO, conservation);
    OK(slar_advance(solver, 30, dt));
    const double early = windowed_amplitude(solver, dt, window), late = windowed_amplitude(solver, dt, window);
    about("k = 0.2, dt = %g, conservation %d", dt, conservation);
    close_to("rate", log(late / early) / (window * dt), right, 0.05 * fabs(right));
    slar_destroy(&solver);
}

/* The split step is symplectic, so even a long one neither feeds nor damps the wave. */
static void check_lasting_wave(void) {
    const int window = 40;
    slar_solver *solver = langmuir_wave(0.1, 64, SLAR_SCHEME_SPLIT, SLAR_CONSERVE_MASS);
    OK(slar_advance(solver, 50 - window / 2, 1));
    const double early = windowed_amplitude(solver, 1, window);
    OK(slar_advance(solver, 500 - window / 2, 1));
    about("k = 0.1, dt = 1");
    at_most("change of amplitude from t = 50 to 500", windowed_amplitude(solver, 1, window) / early - 1, 0.01);
    slar_destroy(&solver);
}

int main(void) {
    check_amplitudes();
    if (is_split_run()) check_lasting_wave();
    for (int32_t mode = SLAR_CONSERVE_NONE; mode <= SLAR_CONSERVE_ALL; mode++) check_faint_damping(mode);
    return verdict();
}
