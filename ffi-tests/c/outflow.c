/* What leaves through a zero boundary does not come back, and is reported. */
#include "bits.h"
#include "plasma.h"

static double normal_tail(double z) { return erfc(z / sqrt(2)) / 2; }

/* The freely streaming bunch; `user` points to the time. */
static int32_t bunch(int32_t n, const double *x, const double *v, double *f, void *user) {
    for (int32_t i = 0; i < n; i++)
        f[i] = maxwellian(x[i] - v[i] * *(const double *)user, 0, 1) * maxwellian(v[i], 0.5, 1);
    return 0;
}

static void free_streaming(int32_t mode) {
    const slar_axis x = {-8, 8, 256, SLAR_ZERO}, v = {-8, 9, 192, SLAR_ZERO};
    double t = 0, e[256];
    slar_solver *solver = one_species(x, v, bunch, &t);
    about("free streaming, mode %d", mode);
    REFUSED(solver, slar_step(solver, 0.1), SLAR_ERROR_STATE, "periodic", "slar_vlasov_set_field_solver");
    REFUSED(solver, slar_vlasov_get_field(solver, 256, e), SLAR_ERROR_STATE, "periodic");
    OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
    OK(slar_vlasov_set_conservation(solver, mode));
    const double start = state_moment(solver, 0, 0);
    t = 6;
    OK(slar_advance(solver, t, 0.1));

    const double lost = diagnostic(solver, 0, SLAR_DIAG_MASS_LOST), width = hypot(1, t);
    at_most("error against the exact solution", gap_to_profile(solver, bunch, &t), 5e-4);
    close_to("mass lost", lost, normal_tail((8 - 0.5 * t) / width) + normal_tail((8 + 0.5 * t) / width), 1e-4);
    at_most("mass unaccounted for", state_moment(solver, 0, 0) + lost - start,
            mode == SLAR_CONSERVE_NONE ? 1e-4 : 1e-13);
    slar_destroy(&solver);
}

/* Pushes the centre of a Maxwellian to the end of v, so that half of it has left. */
static void pushed_out(int32_t mode, double strength, int seeds) {
    const plasma_case problem = {"", 1, 0, NULL, 1, {{1, 1, 8, 0, 0, {{1, 0, 1}}}}};
    double wrapped = 0, lost_error = 0, unaccounted = 0, momentum_error = 0, energy_error = 0;
    for (int seed = 1; seed <= seeds; seed++) {
        slar_solver *solver = started(&problem, 8, 512);
        OK(slar_set_seed(solver, seed));
        OK(slar_vlasov_set_drive(solver, uniform_drive, &strength));
        OK(slar_vlasov_set_conservation(solver, mode));
        OK(slar_advance(solver, 8 / fabs(strength), 0.1));
        table f = state_of(solver, 0);
        const double lost = diagnostic(solver, 0, SLAR_DIAG_MASS_LOST), tip = 1 / sqrt(2 * PI);
        EACH_POINT(f, i, j)
            if (point(&f.y, j) * strength < 0) wrapped = worse(wrapped, AT(f, i, j));
        lost_error = worse(lost_error, lost - 0.5);
        unaccounted = worse(unaccounted, moment(f, 0) + lost - 1);
        momentum_error = worse(momentum_error, fabs(moment(f, 1)) / (4 - tip) - 1);
        energy_error = worse(energy_error, moment(f, 2) / (32.5 - 16 * tip) - 1);
        free(f.f);
        slar_destroy(&solver);
    }
    about("pushed by %g, mode %d", strength, mode);
    at_most("f in the far half of v", wrapped, 1e-7);
    at_most("error of the mass lost", lost_error, 1e-5);
    at_most("mass unaccounted for", unaccounted, mode == SLAR_CONSERVE_NONE ? 1e-5 : 1e-13);
    at_most("error of the momentum left", momentum_error, 1e-4);
    at_most("error of the energy left", energy_error, 1e-4);
}

typedef struct {
    double x, x_width, v, v_width;
} cloud;

static int32_t cloud_profile(int32_t n, const double *x, const double *v, double *f, void *user) {
    const cloud *c = user;
    for (int32_t i = 0; i < n; i++) f[i] = maxwellian(x[i], c->x, c->x_width) * maxwellian(v[i], c->v, c->v_width);
    return 0;
}

/* A cloud near the open end x = 1, in a uniform field; `share` of it is still inside at t_end. */
static void through_the_end(slar_axis v, cloud c, double field, double t_end, double share) {
    for (int k = 0; k < 4; k++) {
        const int32_t mode = k & 1 ? SLAR_CONSERVE_MASS : SLAR_CONSERVE_NONE, steps = k & 2 ? 3 : 1;
        slar_solver *solver = one_species((slar_axis){0, 1, 1024, SLAR_ZERO}, v, cloud_profile, &c);
        OK(slar_vlasov_set_field_solver(solver, no_field, NULL));
        OK(slar_vlasov_set_drive(solver, uniform_drive, &field));
        OK(slar_vlasov_set_conservation(solver, mode));
        const double start = state_moment(solver, 0, 0);
        OK(slar_advance(solver, t_end, t_end / steps));
        about("cloud in a field of %g, mode %d, %d steps", field, mode, steps);
        close_to("share inside", state_moment(solver, 0, 0) / start, share, 2e-3);
        close_to("share reported lost", diagnostic(solver, 0, SLAR_DIAG_MASS_LOST) / start, 1 - share, 2e-3);
        slar_destroy(&solver);
    }
}

int main(void) {
    /* At rest at first, and moved by 0.045. */
    through_the_end((slar_axis){-0.1, 0.5, 512, SLAR_ZERO}, (cloud){0.95, 0.012, 0, 0.01}, 1, 0.3,
                    1 - normal_tail(0.005 / hypot(0.012, 0.003)));
    /* It would turn at x = 1.06 and be back by the end of the step. */
    through_the_end((slar_axis){-2, 2, 512, SLAR_ZERO}, (cloud){0.96, 0.008, 1, 0.04}, -5, 0.4, 0);
    free_streaming(SLAR_CONSERVE_MASS);
    free_streaming(SLAR_CONSERVE_NONE);
    pushed_out(SLAR_CONSERVE_MASS, 2, 20);
    pushed_out(SLAR_CONSERVE_MASS, -2, 1);
    pushed_out(SLAR_CONSERVE_NONE, 2, 1);
    pushed_out(SLAR_CONSERVE_ALL, 2, 1);
    return verdict();
}
