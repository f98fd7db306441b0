//! The sizes of a matrix that relative tolerances refer to.

use super::{Columns, Factors};
use crate::error::Result;
use crate::machine::Machine;
use crate::simd::vector;

/// Frobenius norms of a matrix.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Norms {
    pub whole: f64,
    /// Less the mean of each column.
    pub within_columns: f64,
    /// Less the mean of all entries.
    pub about_mean: f64,
}

impl Norms {
    pub(super) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self {
            whole: change(self.whole),
            within_columns: change(self.within_columns),
            about_mean: change(self.about_mean),
        }
    }

    /// Those of a product, at the cost of two Gram matrices.
    pub fn of_factors(machine: &Machine, factors: &Factors) -> Result<Self> {
        let (memory, [rows, columns]) = (&machine.memory, factors.shape());
        let [u, v] = &factors.sides;
        let means: Vec<f64> = u.iter().map(|u| vector::sum(machine.isa, u) / rows as f64).collect();
        let centred = Columns::from_fn(memory, rows, u.count(), |i, k| u.column(k)[i] - means[k])?;
        let (left, right, weights) = (centred.gram(machine)?, v.gram(machine)?, &factors.weights);
        let mut squares = 0.0;
        for (k, (left, right)) in left.iter().zip(right.iter()).enumerate() {
            squares += (0..weights.len()).map(|l| (weights[k] * left[l]) * (weights[l] * right[l])).sum::<f64>();
        }
        let mut column_means = memory.zeros(columns)?;
        let weighted_means: Vec<f64> = means.iter().zip(weights).map(|(mean, weight)| mean * weight).collect();
        v.accumulate(machine, &weighted_means, &mut column_means);
        let mean = vector::sum(machine.isa, &column_means) / columns as f64;
        let between = vector::squared_distance(machine.isa, &column_means, None, mean).sqrt();
        Ok(Self::from_parts(f64::max(squares, 0.0).sqrt(), between, mean, [rows, columns]))
    }

    /// `between` is the norm of the columns' means about `mean`, which is that of all entries.
    pub(super) fn from_parts(within_columns: f64, between: f64, mean: f64, [rows, columns]: [usize; 2]) -> Self {
        let about_mean = within_columns.hypot(between * (rows as f64).sqrt());
        Self { whole: about_mean.hypot(mean * (rows as f64 * columns as f64).sqrt()), within_columns, about_mean }
    }
}

/// The mean of a column, and the norm about it, in any units. It scales the column.
pub(super) fn mean_and_spread(machine: &Machine, column: &mut [f64], peak: f64) -> (f64, f64) {
    let unit = vector::unit_for(peak);
    vector::scale(machine.isa, column, 1.0 / unit);
    let mean = vector::sum(machine.isa, column) / column.len() as f64;
    (mean * unit, vector::squared_distance(machine.isa, column, None, mean).sqrt() * unit)
}
