/* The predicted window holds the solution and its pivots, also while it lies across both seams. */
#include "hard_input.h"

static int inside(int32_t index, int32_t first, int32_t count, int32_t n) { return (index - first + n) % n < count; }

int main(void) {
    enum { NX = 200, NY = 150 };
    blob one[] = {{2.2, -2.3, 0.12, 1}, {0, 0, 0, 0}};
    hard_input h = {"", ring(NX), ring(NY), blobs, one, {1, -0.9, 0, 0}, 0.15, 12};
    slar_solver *solver = start_hard_input(&h, 1);
    table wanted = tabulate(h.x, h.y, blobs, one);
    double clipped = 0, area = 0;
    int across_both = 0;
    about("a blob through the corner");
    for (int step = 0; step < h.steps; step++) {
        int32_t first_row, rows, first_column, columns, count, pivot_rows[NY], pivot_columns[NY];
        OK(slar_step(solver, h.dt));
        full_grid_step(&wanted, &h.flow, 5, h.dt);
        OK(slar_get_window(solver, 0, &first_row, &rows, &first_column, &columns));
        EXPECT(first_row >= 0 && first_row < NX && first_column >= 0 && first_column < NY);
        across_both += first_row + rows > NX && first_column + columns > NY;
        area = worse(area, (double)rows * columns / (NX * NY));
        EACH_POINT(wanted, i, j) {
            if (!inside(i, first_row, rows, NX) || !inside(j, first_column, columns, NY))
                clipped = worse(clipped, AT(wanted, i, j));
        }
        OK(slar_get_pivots(solver, 0, NY, &count, pivot_rows, pivot_columns));
        EXPECT(count >= 1 && inside(pivot_rows[0], first_row, rows, NX) &&
               inside(pivot_columns[0], first_column, columns, NY));
    }
    at_least("steps with the window across both seams", across_both, 2);
    at_most("share of the grid in the window", area, 0.25);
    at_most("f outside the window", clipped, 1e-5);
    at_most("error", state_gap(solver, 0, wanted), STEP_ERROR);
    free(wanted.f);
    slar_destroy(&solver);
    return verdict();
}
