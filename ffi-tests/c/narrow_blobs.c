/* Features a few cells wide, which random pivots miss. */
#include "hard_input.h"

#define CELL (2 * PI / 512)

int main(void) {
    blob apart[] = {{2, 0.3, 3 * CELL, 1}, {-1.2, 1.9, 4 * CELL, 0.8}, {-0.7, -2.1, 5 * CELL, 0.6}, {0, 0, 0, 0}};
    blob aligned[] = {{1.5, 1.5, 3 * CELL, 1},
                      {1.5, -1.5, 3 * CELL, 1},
                      {-1.5, 1.5, 3 * CELL, 1},
                      {-1.5, -0.2, 4 * CELL, 0.5},
                      {0, 0, 0, 0}};
    blob opposite[] = {
        {1, 1, 3 * CELL, 1}, {-1, 1, 3 * CELL, -1}, {1, -1, 3 * CELL, -1}, {-1, -1, 3 * CELL, 1}, {0, 0, 0, 0}};
    blob faint[] = {{2, 0.3, 5 * CELL, 1}, {-1.2, 1.9, 4 * CELL, 1}, {-0.7, -2.1, 3 * CELL, 1.0 / 500}, {0, 0, 0, 0}};
    blob shadowed[] = {{1.5, 0.5, 5 * CELL, 1}, {-1, -2, 5 * CELL, 1}, {1.5, -2, 3 * CELL, 1.0 / 500}, {0, 0, 0, 0}};
    blob near_seams[] = {{3, 2.95, 4 * CELL, 1}, {2.9, -1, 3 * CELL, 0.5}, {0, 0, 0, 0}};
    const linear_flow spin = {0, 0, 0, 1}, drift = {1, 0.83, 0, 0};
    const hard_input inputs[] = {
        {"far apart", box(512), box(512), blobs, apart, spin, 0.11, 4},
        {"sharing rows and columns", box(512), box(512), blobs, aligned, spin, PI / 8, 4},
        {"opposite signs", box(512), box(512), blobs, opposite, spin, PI / 8, 4},
        {"one 500 times fainter", box(512), box(512), blobs, faint, spin, 0.11, 4},
        {"a faint one in the row and column of others", box(512), box(512), blobs, shadowed, spin, 0.11, 4},
        {"across the seams", ring(512), ring(512), blobs, near_seams, drift, 0.077, 5},
    };
    for (int k = 0; k < COUNT(inputs); k++) check_hard_input(inputs[k]);
    return verdict();
}
