/* A getter that is called with ever new sizes does not make the handle grow. */
#include "plasma.h"

enum { N = 32, MOST_POINTS = 6000 };

int main(void) {
    static double x[MOST_POINTS], v[MOST_POINTS], f[MOST_POINTS];
    slar_solver *solver = started(find_case("strong_landau"), N, N);
    const double before = diagnostic(solver, 0, SLAR_DIAG_MEMORY);
    OK(slar_evaluate(solver, 0, MOST_POINTS, x, v, f));
    const double after_largest = diagnostic(solver, 0, SLAR_DIAG_MEMORY);
    slar_destroy(&solver);

    solver = started(find_case("strong_landau"), N, N);
    for (int32_t n = 1; n <= MOST_POINTS; n += 1 + n / 500) OK(slar_evaluate(solver, 0, n, x, v, f));
    about("%.0f bytes at first", before);
    at_most("bytes after all sizes, over those after the largest alone",
            diagnostic(solver, 0, SLAR_DIAG_MEMORY) / after_largest, 2);
    slar_destroy(&solver);
    return verdict();
}
