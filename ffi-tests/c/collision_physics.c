/* Whole steps with collisions, against theory and an independent solver. The argument names the part to run. */
#include <complex.h>

#include "cases.h"
#include "collisions.h"

/* Langmuir waves */

typedef struct {
    double k, nu, frequency, rate;
} root;

/* From reference/dispersion.py: for BGK, and then for Dougherty's operator. */
static const root roots[2][6] = {
    {{0.5, 0.01, 1.41410050, -0.15093378},
     {0.5, 0.1, 1.40193007, -0.13269817},
     {0.5, 1, 1.35174962, -0.06517598},
     {0.3, 0.01, 1.15913370, -0.01284290},
     {0.3, 0.1, 1.15366854, -0.01411222},
     {0.3, 1, 1.13449815, -0.01134676}},
    {{0.5, 0.01, 1.41271498, -0.14640345},
     {0.5, 0.1, 1.38872921, -0.10536898},
     {0.5, 1, 1.33105693, -0.03161173},
     {0.3, 0.01, 1.15768407, -0.01287300},
     {0.3, 0.1, 1.14573312, -0.01359913},
     {0.3, 1, 1.12860799, -0.00573841}},
};

/* A wave, its mirror image and a mode of heat conduction, with one exponential to spare. */
enum { MODES = 4, SAMPLES = 16, FIRST_SAMPLE = 15 };

/* Prony's method: fits a recurrence to samples a unit of time apart, and returns its frequency nearest to `guess`. */
static double complex fitted_root(const double *samples, double complex guess) {
    const long double ridge = 1e-14;
    long double system[MODES][MODES + 1] = {{0}};
    for (int r = 0; r < MODES; r++) {
        for (int c = 0; c <= MODES; c++)
            for (int t = 0; t + MODES < SAMPLES; t++) system[r][c] += (long double)samples[t + r] * samples[t + c];
        system[r][r] *= 1 + ridge;
    }
    for (int pivot = 0; pivot < MODES; pivot++)
        for (int r = 0; r < MODES; r++) {
            const long double factor = r == pivot ? 0 : system[r][pivot] / system[pivot][pivot];
            for (int c = 0; c <= MODES; c++) system[r][c] -= factor * system[pivot][c];
        }
    double complex z = cexp(-I * guess);
    for (int iteration = 0; iteration < 50; iteration++) {
        double complex value = 1, slope = 0;
        for (int r = MODES - 1; r >= 0; r--) {
            slope = slope * z + value;
            value = value * z - (double)(system[r][MODES] / system[r][r]);
        }
        z -= value / slope;
    }
    return I * clog(z);
}

static slar_solver *plasma(const variant *c, population p, double nu, int32_t nx, int32_t nv) {
    box grid = box_of(nx, 0, 0, nv, 0, 0);
    grid.x.axis[0].hi = 2 * PI / p.k;
    grid.v.axis[0] = velocity_axis(-p.v_max, p.v_max, nv);
    slar_solver *solver = colliding(&grid, c, p.charge, nu);
    OK(slar_init_profile(solver, 0, population_profile, &p));
    return solver;
}

static void langmuir(const variant *c) {
    enum { NX = 24 };
    for (int k = 0; k < COUNT(roots[0]); k++) {
        const root r = roots[c->model == SLAR_COLLIDE_DOUGHERTY][k];
        about("%s, k = %g, nu = %g", c->name, r.k, r.nu);
        slar_solver *solver = plasma(c, (population){-1, 1, 8, 1e-5, r.k, {{1, 0, 1}}}, r.nu, NX, 96);
        double samples[SAMPLES] = {0}, density[NX];
        for (int t = 0; t < SAMPLES; t++) {
            OK(slar_advance(solver, FIRST_SAMPLE + t, 0.125));
            OK(slar_vlasov_get_moments(solver, 0, NX, density, NULL, NULL));
            for (int i = 0; i < NX; i++) samples[t] += (density[i] - 1) * cos(2 * PI * (i + 0.5) / NX);
        }
        const double complex found = fitted_root(samples, sqrt(1 + 3 * r.k * r.k));
        at_most("distance from the root", cabs(found - (r.frequency + I * r.rate)), 1e-3);
        slar_destroy(&solver);
    }
}

/* Strong Landau damping */

static void history(const variant *c) {
    const double nu = 0.05, t_late = 20, t_end = 40;
    char path[FILENAME_MAX], header[200];
    double t = 0, wanted, gap = 0, peak = 0, late_gap = NAN;
    population p = find_case("strong_landau")->populations[0];
    p.v_max = 10;
    about("%s", c->name);
    const int is_bgk = c->model == SLAR_COLLIDE_BGK;
    snprintf(path, sizeof path, "%s/strong_landau_%s.csv", REFERENCE_DIR, is_bgk ? "bgk" : "dougherty");
    FILE *file = fopen(path, "r");
    if (!file || !fgets(header, sizeof header, file)) abort();
    slar_solver *solver = plasma(c, p, nu, 64, is_bgk ? 512 : 256);
    while (fscanf(file, "%lf,%lf", &t, &wanted) == 2) {
        if (t > 0) OK(slar_advance(solver, t, 0.125));
        gap = worse(gap, field_norm(solver) - wanted);
        peak = fmax(peak, wanted);
        if (t == t_late) late_gap = field_norm(solver) / wanted - 1;
    }
    EXPECT(t == t_end);
    at_most("gap over the peak", gap / peak, 0.005);
    at_most("gap at t = 20 over the value there", late_gap, 0.02);
    fclose(file);
    slar_destroy(&solver);
}

/* Without collisions the rank is above 200 by then. */
static void two_stream(const variant *c) {
    if (c->model != SLAR_COLLIDE_DOUGHERTY || c->storage != SLAR_STORAGE_LOW_RANK) return;
    /* From reference/collision_cases.py on 96 x 512 with dt = 0.05; 64 x 384 with dt = 0.1 differs by 4e-6 of it. */
    const double saturated_field = 1.61727;
    population p = find_case("two_stream")->populations[0];
    p.v_max = 14;
    about("%s", c->name);
    slar_solver *solver = plasma(c, p, 1e-3, 1024, 1024);
    OK(slar_advance(solver, 40, 0.25));
    at_most("error of the field at t = 40", field_norm(solver) / saturated_field - 1, 1e-3);
    at_most("rank at t = 40", diagnostic(solver, 0, SLAR_DIAG_SVD_RANK), 59);
    slar_destroy(&solver);
}

/* Sod's shock tube */

typedef struct {
    double density, velocity, pressure;
} gas;

static const gas dense_gas = {1, 0, 1}, thin_gas = {0.125, 0, 0.1};

/* The exact solution of Euler's equations at x / t = speed: a rarefaction, a contact and a shock. */
static gas sod_solution(double gamma, double speed) {
    const double sound = sqrt(gamma * dense_gas.pressure / dense_gas.density), mu = (gamma - 1) / (gamma + 1);
    /* Bisect for the pressure at which the gas moves as fast behind the shock as behind the rarefaction. */
    double lo = thin_gas.pressure, hi = dense_gas.pressure, p = 0, u = 0;
    for (int iteration = 0; iteration < 60; iteration++) {
        p = (lo + hi) / 2;
        u = 2 * sound / (gamma - 1) * (1 - pow(p / dense_gas.pressure, (gamma - 1) / (2 * gamma)));
        const double mass_flux = sqrt(thin_gas.density * (p + mu * thin_gas.pressure) / (1 - mu));
        const double shocked = (p - thin_gas.pressure) / mass_flux;
        if (shocked > u) hi = p;
        else lo = p;
    }
    const double compressed = thin_gas.density * (p + mu * thin_gas.pressure) / (mu * p + thin_gas.pressure);
    if (speed > u * compressed / (compressed - thin_gas.density)) return thin_gas;
    if (speed > u) return (gas){compressed, u, p};
    const double velocity = fmin(u, fmax(0, (1 - mu) * (sound + speed)));
    const double density = dense_gas.density * pow(1 - (gamma - 1) / 2 * velocity / sound, 2 / (gamma - 1));
    return (gas){density, velocity, dense_gas.pressure * pow(density / dense_gas.density, gamma)};
}

static double sod_start(const double *x, const double *v, const void *grid) {
    const gas g = x[0] < 0 ? dense_gas : thin_gas;
    double f = g.density;
    for (int k = 0; k < ((const box *)grid)->v.axes; k++) f *= maxwellian(v[k], 0, sqrt(g.pressure / g.density));
    return f;
}

/* The mean errors of density, velocity and pressure, added up. Those of the plateau go to `plateau`. */
static double sod_error(const box *grid, const variant *c, int steps, double *plateau) {
    const int32_t nx = grid->x.axis[0].n, axes = grid->v.axes;
    const double t_end = 0.15, gamma = (axes + 2.0) / axes;
    double *density = doubles(5 * (size_t)nx), *energy = density + nx, *flux = energy + nx, error = 0;
    slar_solver *solver = colliding(grid, c, 0, 1e4);
    for (int end = 0; end < 2; end++) OK(slar_vlasov_set_wall(solver, 0, 0, end, SLAR_WALL_REFLECTING, 0, NULL));
    box_init(solver, grid, sod_start, grid);
    for (int step = 0; step < steps; step++) OK(slar_step(solver, t_end / steps));
    OK(slar_vlasov_get_moments(solver, 0, nx, density, flux, energy));
    for (int32_t i = 0; i < nx; i++) {
        const double speed = point(&grid->x.axis[0], i) / t_end, velocity = flux[i] / density[i];
        const double pressure = (gamma - 1) * (energy[i] - 0.5 * flux[i] * velocity);
        const gas exact = sod_solution(gamma, speed);
        error += fabs(density[i] - exact.density) + fabs(velocity - exact.velocity) + fabs(pressure - exact.pressure);
        /* The last point that is slower than this lies between the contact and the shock for either gamma. */
        if (speed < 1.2) *plateau = worse(velocity / exact.velocity - 1, pressure / exact.pressure - 1);
    }
    slar_destroy(&solver);
    free(density);
    return error / nx;
}

static void sod(const variant *c, box grid) {
    double errors[3], plateau = NAN;
    grid.x.axis[0] = (slar_axis){-0.5, 0.5, grid.x.axis[0].n, SLAR_WALL};
    for (int k = 0; k < COUNT(errors); k++) {
        about("%dV, %s, %d steps", grid.v.axes, c->name, 15 << k);
        errors[k] = sod_error(&grid, c, 15 << k, &plateau);
        /* The step acts as a viscosity, which spreads a contact over a width that goes as its square root. */
        if (k > 0) at_least("order in dt", log2(errors[k - 1] / errors[k]), 0.5);
    }
    at_most("mean error", errors[2], 0.05);
    at_most("error of the plateau", plateau, 0.02);
}

static void sod_1v(const variant *c) { sod(c, box_of(256, 0, 0, 48, 0, 0)); }

static void sod_3v(const variant *c) { sod(c, box_of(96, 0, 0, 20, 14, 14)); }

/* Anisotropy */

static double bi_maxwellian(const double *x, const double *v, const void *unused) {
    (void)x, (void)unused;
    return maxwellian(v[0], 0.3, 1.2) * maxwellian(v[1], 0, 0.8) * maxwellian(v[2], 0, 0.9);
}

static double anisotropy_of(slar_solver *solver, const box *grid) {
    const int32_t nv = side_points(&grid->v), nx = side_points(&grid->x);
    double *weights = doubles((size_t)nv + nx), *moment = weights + nv, v[3];
    for (int32_t j = 0; j < nv; j++) {
        side_point(&grid->v, j, v);
        weights[j] = pow(v[0] - 0.3, 2) - v[1] * v[1];
    }
    OK(slar_vlasov_integrate(solver, 0, nv, weights, nx, moment));
    const double difference = moment[0];
    free(weights);
    return difference;
}

/* A difference of temperatures decays at nu under BGK, and at 2 nu under Dougherty's operator. */
static void anisotropy(const variant *c) {
    const double nu = 0.5, t_end = 2, steps[] = {0.05, 2};
    box grid = box_of(8, 0, 0, 32, 30, 28);
    grid.v.axis[0] = velocity_axis(-7, 7.5, 32);
    for (int k = 0; k < COUNT(steps); k++) {
        about("%s, dt = %g", c->name, steps[k]);
        slar_solver *solver = colliding(&grid, c, 0, nu);
        box_init(solver, &grid, bi_maxwellian, NULL);
        const double first = anisotropy_of(solver, &grid);
        OK(slar_advance(solver, t_end, steps[k]));
        const double rate = log(first / anisotropy_of(solver, &grid)) / t_end;
        at_most("error of the rate", rate / (c->model == SLAR_COLLIDE_BGK ? nu : 2 * nu) - 1, 1e-4);
        slar_destroy(&solver);
    }
}

int main(int count, char **arguments) {
    const struct {
        const char *name;
        void (*run)(const variant *);
    } parts[] = {{"langmuir", langmuir}, {"history", history}, {"two_stream", two_stream},
                 {"sod_1v", sod_1v},     {"sod_3v", sod_3v},   {"anisotropy", anisotropy}};
    for (int k = 0; k < COUNT(parts); k++)
        if (count == 2 && strcmp(arguments[1], parts[k].name) == 0) {
            EACH_VARIANT(c) parts[k].run(c);
            return verdict();
        }
    return EXIT_FAILURE;
}
