//! Incomplete LU of a [`Band`].
//!
//! Elimination fills in only the last two rows and columns, with entries that decay away from the
//! corner. They are dropped from where they fall below the tolerance.

use super::band::Band;
use crate::error::Result;
use crate::machine::{Buffer, Machine};

const DROP_TOLERANCE: f64 = 1e-6;

pub(super) struct Ilu {
    /// For each row but the last two, `L D U` with unit triangles: `[l2, l1, 1 / d, u1, u2]`.
    factors: Buffer,
    /// For the rows that keep fill: the two columns of U, then the two rows of `L D`.
    border: Buffer,
    /// The fill is kept before this row, and in the two where the band meets the border.
    reach: usize,
    /// The inverse of what remains in the last two rows and columns.
    corner: [[f64; 2]; 2],
}

impl Ilu {
    pub fn new(machine: &Machine, matrix: &Band) -> Result<Self> {
        let m = matrix.size() - 2;
        let (mut factors, mut border) = (machine.memory.take(5 * m)?, machine.memory.take(4 * m)?);
        let rows = factors.as_chunks_mut::<5>().0;
        let (mut second, mut first) = ([0.0; 5], [0.0; 5]);
        for (i, row) in rows.iter_mut().enumerate() {
            // Entries that wrap meet the zeros that `first` and `second` start with.
            let a = matrix.row(i);
            let near = a[1] - a[0] * second[3];
            let inverse = 1.0 / ((a[2] - a[0] * second[4]) - near * first[3]);
            *row = [a[0] * second[2], near * first[2], inverse, (a[3] - near * first[4]) * inverse, a[4] * inverse];
            (second, first) = (first, *row);
        }
        (rows[m - 2][4], rows[m - 1][3], rows[m - 1][4]) = (0.0, 0.0, 0.0);

        let mut corner = [0, 1].map(|p| [0, 1].map(|q| matrix.entry(m + p, m + q)));
        let (mut second, mut first, mut reach, mut i) = ([0.0; 4], [0.0; 4], m, 0);
        while i < m {
            let mut fill = [0.0; 4];
            if i < 2 || i + 2 >= m {
                fill = [matrix.entry(i, m), matrix.entry(i, m + 1), matrix.entry(m, i), matrix.entry(m + 1, i)];
            }
            let [l2, l1, inverse, ..] = rows[i];
            let (u1, u2) = (rows[i.saturating_sub(1)][3], rows[i.saturating_sub(2)][4]);
            for k in 0..2 {
                fill[k] -= l2 * second[k] + l1 * first[k];
                fill[k + 2] -= u2 * second[k + 2] + u1 * first[k + 2];
            }
            let kept = [fill[0] * inverse, fill[1] * inverse, fill[2], fill[3]];
            border[4 * i..][..4].copy_from_slice(&kept);
            corner = [0, 1].map(|p| [0, 1].map(|q| corner[p][q] - kept[2 + p] * kept[q]));
            (second, first, i) = (first, fill, i + 1);
            if i >= 2 && i + 2 < m && first.iter().chain(&second).all(|fill| (fill * inverse).abs() < DROP_TOLERANCE) {
                (second, first, reach, i) = ([0.0; 4], [0.0; 4], i, m - 2);
            }
        }
        let [[a, b], [c, d]] = corner;
        let scale = 1.0 / (a * d - b * c);
        Ok(Self { factors, border, reach, corner: [[d * scale, -b * scale], [-c * scale, a * scale]] })
    }

    /// `x = (L D U)^-1 b`.
    pub fn solve(&self, b: &[f64], x: &mut [f64]) {
        let (rows, border) = (self.factors.as_chunks::<5>().0, self.border.as_chunks::<4>().0);
        let m = rows.len();
        let (mut second, mut first) = (0.0, 0.0);
        for ((x, b), row) in x.iter_mut().zip(b).zip(rows) {
            (second, first) = (first, (b - row[0] * second) - row[1] * first);
            *x = first * row[2];
        }
        let filled = || (0..self.reach).chain(self.reach.max(m - 2)..m);
        let rest =
            filled().fold([b[m], b[m + 1]], |rest, i| [rest[0] - border[i][2] * x[i], rest[1] - border[i][3] * x[i]]);
        let last = self.corner.map(|row| row[0] * rest[0] + row[1] * rest[1]);
        for i in filled() {
            x[i] -= border[i][0] * last[0] + border[i][1] * last[1];
        }
        x[m..].copy_from_slice(&last);
        let (mut second, mut first) = (0.0, 0.0);
        for (x, row) in x[..m].iter_mut().zip(rows).rev() {
            *x = (*x - row[4] * second) - row[3] * first;
            (second, first) = (first, *x);
        }
    }
}
