/* Every way of reading the state agrees with the dense array. */
#include "plasma.h"

enum { NX = 45, NV = 70, LDU = NX + 3, LDV = NV + 1 };

static double departure_from_orthonormal(const double *q, int32_t n, int32_t ld, int32_t rank) {
    double departure = 0;
    for (int32_t a = 0; a < rank; a++)
        for (int32_t b = 0; b <= a; b++) {
            double dot = -(a == b);
            for (int32_t i = 0; i < n; i++) dot += q[a * ld + i] * q[b * ld + i];
            departure = worse(departure, dot);
        }
    return departure;
}

static void check_factors(slar_solver *solver, int32_t s, table f) {
    double u[LDU * NX], sigma[NX + 1], v[LDV * NX];
    int32_t rank;
    OK(slar_get_rank(solver, s, &rank));
    EXPECT(rank > 3 && rank <= NX);
    u[NX] = v[NV] = sigma[rank] = -7;
    OK(slar_get_factors(solver, s, NX, u, LDU, sigma, v, LDV));
    EXPECT(u[NX] == -7 && v[NV] == -7 && sigma[rank] == -7);
    for (int32_t k = 0; k < rank; k++) EXPECT(sigma[k] > 0 && (k == 0 || sigma[k] <= sigma[k - 1]));
    table product = new_table(f.x, f.y);
    EACH_POINT(f, i, j)
        for (int32_t k = 0; k < rank; k++) AT(product, i, j) += u[k * LDU + i] * sigma[k] * v[k * LDV + j];
    at_most("error of U S V^T", relative_gap(product.f, f.f, cells(f)), 1e-13);
    at_most("U^T U - I", departure_from_orthonormal(u, NX, LDU, rank), 1e-13);
    at_most("V^T V - I", departure_from_orthonormal(v, NV, LDV, rank), 1e-13);
    free(product.f);
}

static void check_moments(slar_solver *solver, int32_t s, table f, double *charge_density) {
    const population *p = &busy_plasma.populations[s];
    const int32_t totals[] = {SLAR_DIAG_MASS, SLAR_DIAG_MOMENTUM, SLAR_DIAG_KINETIC_ENERGY};
    const double weights[] = {1, p->mass, p->mass / 2};
    double got[3][NX], alone[NX], error = 0, square = 0;
    OK(slar_vlasov_get_moments(solver, s, NX, got[0], got[1], got[2]));
    OK(slar_vlasov_get_moments(solver, s, NX, NULL, alone, NULL));
    EXPECT(memcmp(alone, got[1], sizeof alone) == 0);
    for (int power = 0; power < 3; power++) {
        for (int32_t i = 0; i < NX; i++)
            error = worse(error, got[power][i] - row_moment(f, i, power) / (1 + power / 2));
        error = worse(error, diagnostic(solver, s, totals[power]) - weights[power] * moment(f, power));
    }
    EACH_POINT(f, i, j) square += pow(AT(f, i, j), 2) * spacing(&f.x) * spacing(&f.y);
    at_most("error of moments and totals", worse(error, diagnostic(solver, s, SLAR_DIAG_L2_NORM) - sqrt(square)),
            1e-12);
    for (int32_t i = 0; i < NX; i++) charge_density[i] += p->charge * row_moment(f, i, 0);
}

/* Points on the grid, between, beyond the seam in x, and beyond the ends of v. */
static void check_points(slar_solver *solver, int32_t s, table f) {
    enum { POINTS = 1001 };
    double x[POINTS], v[POINTS], got[POINTS], error = 0;
    for (int k = 0; k < POINTS; k++) {
        x[k] = k % 5 ? 30 * sin(k) : point(&f.x, k % NX);
        v[k] = k % 5 ? 1.2 * f.y.hi * cos(3.0 * k) : point(&f.y, k % NV);
    }
    OK(slar_evaluate(solver, s, POINTS, x, v, got));
    for (int k = 0; k < POINTS; k++) error = worse(error, got[k] - interpolate(f, 5, x[k], v[k]));
    at_most("error of point values", error, 1e-13);
}

static void check_pivots(slar_solver *solver, int32_t s) {
    int32_t count, again, rows[NX], columns[NX];
    OK(slar_get_pivots(solver, s, 0, &count, NULL, NULL));
    OK(slar_get_pivots(solver, s, NX, &again, rows, columns));
    EXPECT(count == again && count == diagnostic(solver, s, SLAR_DIAG_CROSS_RANK));
    EXPECT(count >= diagnostic(solver, s, SLAR_DIAG_SVD_RANK));
    for (int32_t a = 0; a < count; a++) {
        EXPECT(rows[a] >= 0 && rows[a] < NX && columns[a] >= 0 && columns[a] < NV);
        for (int32_t b = 0; b < a; b++) EXPECT(rows[a] != rows[b] && columns[a] != columns[b]);
    }
}

static void check_field(slar_solver *solver, const double *charge_density) {
    const slar_axis x = {0, busy_plasma.length, NX, SLAR_PERIODIC};
    double e[NX], wanted[NX], energy = 0;
    OK(slar_vlasov_get_field(solver, NX, e));
    fourier_field(&x, 0, charge_density, wanted);
    for (int32_t i = 0; i < NX; i++) energy += wanted[i] * wanted[i] / 2 * spacing(&x);
    at_most("error of the field", relative_gap(e, wanted, NX), 1e-12);
    at_most("error of its energy", diagnostic(solver, 1, SLAR_DIAG_FIELD_ENERGY) / energy - 1, 1e-12);
}

int main(void) {
    for (int32_t mode = SLAR_CONSERVE_NONE; mode <= SLAR_CONSERVE_ALL; mode++) {
        slar_solver *solver = started(&busy_plasma, NX, NV);
        double charge_density[NX] = {0};
        OK(slar_vlasov_set_conservation(solver, mode));
        OK(slar_advance(solver, 1, 0.2));
        for (int32_t s = 0; s < 2; s++) {
            table f = state_of(solver, s);
            about("mode %d, species %d", mode, s);
            check_factors(solver, s, f);
            check_moments(solver, s, f, charge_density);
            check_points(solver, s, f);
            check_pivots(solver, s);
            free(f.f);
        }
        check_field(solver, charge_density);
        slar_destroy(&solver);
    }
    return verdict();
}
