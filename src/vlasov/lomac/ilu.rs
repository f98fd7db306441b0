//! Incomplete LU of a [`Band`].
//!
//! Elimination fills in only the last two rows and columns, with entries that decay away from the
//! corner. They are dropped from where they fall below the tolerance.

use super::band::Band;
use crate::error::Result;
use crate::machine::{Buffer, Machine};

const DROP_TOLERANCE: f64 = 1e-6;

/// One row of `L D U`, where L and U have unit diagonals.
#[derive(Clone, Copy)]
struct Row {
    /// The entries of L, two places and one place left of the diagonal.
    lower_far: f64,
    lower_near: f64,
    /// One over the entry of D.
    inverse: f64,
    /// The entries of U, one place and two places right of the diagonal.
    upper_near: f64,
    upper_far: f64,
}

impl Row {
    const ZERO: Self = Self::unpack([0.0; 5]);

    const fn unpack([lower_far, lower_near, inverse, upper_near, upper_far]: [f64; 5]) -> Self {
        Self { lower_far, lower_near, inverse, upper_near, upper_far }
    }

    fn pack(self) -> [f64; 5] {
        [self.lower_far, self.lower_near, self.inverse, self.upper_near, self.upper_far]
    }
}

/// What elimination fills in at one index i of the band.
#[derive(Clone, Copy, Default)]
struct Fill {
    /// In row i of the last two columns.
    right: [f64; 2],
    /// In column i of the last two rows.
    bottom: [f64; 2],
}

impl Fill {
    fn unpack([a, b, c, d]: [f64; 4]) -> Self {
        Self { right: [a, b], bottom: [c, d] }
    }

    fn pack(self) -> [f64; 4] {
        [self.right[0], self.right[1], self.bottom[0], self.bottom[1]]
    }

    fn is_negligible(self, inverse: f64) -> bool {
        self.pack().iter().all(|fill| (fill * inverse).abs() < DROP_TOLERANCE)
    }
}

pub(super) struct Ilu {
    /// A [`Row`] for each row but the last two.
    factors: Buffer,
    /// A [`Fill`] for each of those that keeps it: its part of U, and of `L D`.
    border: Buffer,
    /// The fill is kept before this row, and in the two where the band meets the border.
    reach: usize,
    /// The inverse of what remains in the last two rows and columns.
    corner: [[f64; 2]; 2],
}

/// Factors the matrix without its last two rows and columns, which is a plain band.
fn factor_band(matrix: &Band, rows: &mut [[f64; 5]]) {
    // Entries that wrap meet the zeros that these start with.
    let mut two_back = Row::ZERO;
    let mut one_back = Row::ZERO;
    for (i, stored) in rows.iter_mut().enumerate() {
        let [far_left, left, diagonal, right, far_right] = matrix.row(i);
        let left = left - far_left * two_back.upper_near;
        let inverse = 1.0 / ((diagonal - far_left * two_back.upper_far) - left * one_back.upper_near);
        let row = Row {
            lower_far: far_left * two_back.inverse,
            lower_near: left * one_back.inverse,
            inverse,
            upper_near: (right - left * one_back.upper_far) * inverse,
            upper_far: far_right * inverse,
        };
        *stored = row.pack();
        two_back = one_back;
        one_back = row;
    }
    // What reaches into the last two columns belongs to the border.
    let m = rows.len();
    rows[m - 2] = Row { upper_far: 0.0, ..two_back }.pack();
    rows[m - 1] = Row { upper_near: 0.0, upper_far: 0.0, ..one_back }.pack();
}

fn invert([[a, b], [c, d]]: [[f64; 2]; 2]) -> [[f64; 2]; 2] {
    let scale = 1.0 / (a * d - b * c);
    [[d * scale, -b * scale], [-c * scale, a * scale]]
}

impl Ilu {
    pub fn new(machine: &Machine, matrix: &Band) -> Result<Self> {
        let m = matrix.size() - 2;
        let (mut factors, mut border) = (machine.memory.take(5 * m)?, machine.memory.take(4 * m)?);
        let (rows, fills) = (factors.as_chunks_mut::<5>().0, border.as_chunks_mut::<4>().0);
        factor_band(matrix, rows);

        let mut corner = [0, 1].map(|p| [0, 1].map(|q| matrix.entry(m + p, m + q)));
        let mut two_back = Fill::default();
        let mut one_back = Fill::default();
        let mut reach = m;
        let mut i = 0;
        while i < m {
            let mut fill = Fill::default();
            let touches_border = i < 2 || i + 2 >= m;
            if touches_border {
                fill.right = [matrix.entry(i, m), matrix.entry(i, m + 1)];
                fill.bottom = [matrix.entry(m, i), matrix.entry(m + 1, i)];
            }
            let row = Row::unpack(rows[i]);
            let above_near = Row::unpack(rows[i.saturating_sub(1)]).upper_near;
            let above_far = Row::unpack(rows[i.saturating_sub(2)]).upper_far;
            for k in 0..2 {
                fill.right[k] -= row.lower_far * two_back.right[k] + row.lower_near * one_back.right[k];
                fill.bottom[k] -= above_far * two_back.bottom[k] + above_near * one_back.bottom[k];
            }
            let kept = Fill { right: fill.right.map(|fill| fill * row.inverse), ..fill };
            fills[i] = kept.pack();
            corner = [0, 1].map(|p| [0, 1].map(|q| corner[p][q] - kept.bottom[p] * kept.right[q]));
            two_back = one_back;
            one_back = fill;
            i += 1;

            let is_between_corners = i >= 2 && i + 2 < m;
            if is_between_corners && one_back.is_negligible(row.inverse) && two_back.is_negligible(row.inverse) {
                // The fill has died away. Skip to where the band meets the border.
                two_back = Fill::default();
                one_back = Fill::default();
                reach = i;
                i = m - 2;
            }
        }
        Ok(Self { factors, border, reach, corner: invert(corner) })
    }

    /// `x = (L D U)^-1 b`.
    pub fn solve(&self, b: &[f64], x: &mut [f64]) {
        let rows = self.factors.as_chunks::<5>().0.iter().copied().map(Row::unpack);
        let m = rows.len();
        let fills = self.border.as_chunks::<4>().0;
        let filled = (0..self.reach).chain(self.reach.max(m - 2)..m).map(|i| (i, Fill::unpack(fills[i])));

        // Down through `L D`.
        let (mut far, mut near) = (0.0, 0.0);
        for ((x, b), row) in x.iter_mut().zip(b).zip(rows.clone()) {
            let value = (b - row.lower_far * far) - row.lower_near * near;
            *x = value * row.inverse;
            far = near;
            near = value;
        }

        // The last two unknowns, and their part in the others.
        let mut rest = [b[m], b[m + 1]];
        for (i, fill) in filled.clone() {
            rest[0] -= fill.bottom[0] * x[i];
            rest[1] -= fill.bottom[1] * x[i];
        }
        let last = self.corner.map(|row| row[0] * rest[0] + row[1] * rest[1]);
        for (i, fill) in filled {
            x[i] -= fill.right[0] * last[0] + fill.right[1] * last[1];
        }
        x[m..].copy_from_slice(&last);

        // Up through U.
        let (mut far, mut near) = (0.0, 0.0);
        for (x, row) in x[..m].iter_mut().zip(rows).rev() {
            *x = (*x - row.upper_far * far) - row.upper_near * near;
            far = near;
            near = *x;
        }
    }
}
