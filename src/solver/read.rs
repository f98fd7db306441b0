//! Reading the state on its grid. Nothing here changes what the next step computes.

use super::{Held, Solver};
use crate::error::{Result, ensure};
use crate::lowrank::{Accuracy, Factors, Spectrum, dense_rank, dense_svd};

impl Solver {
    /// Writes f at every grid point to `out`, with x varying fastest.
    pub fn dense(&self, species: usize, out: &mut [f64]) -> Result<()> {
        let [rows, columns] = self.problem.shape(species)?;
        ensure!(
            out.len() == rows * columns,
            Argument,
            "out has {} entries, and the grid {rows} x {columns}",
            out.len()
        );
        self.visit_columns(species, |j, column| out[j * rows..][..rows].copy_from_slice(column))
    }

    /// Shows `visit` each column of f with its index, or else fails before the first.
    pub(crate) fn visit_columns(&self, species: usize, mut visit: impl FnMut(usize, &[f64])) -> Result<()> {
        let (f, [rows, columns]) = (self.problem.held(species)?, self.problem.shape(species)?);
        let mut column = self.machine.memory.take(rows)?;
        for j in 0..columns {
            match f {
                Held::LowRank(f) => {
                    column.fill(0.0);
                    f.factors.sides[0].accumulate(&self.machine, &f.factors.fibre_weights(0, j, 1.0), &mut column);
                }
                Held::Full(array) => {
                    column.iter_mut().zip(array.values.column(j)).for_each(|(out, value)| *out = array.scale * value);
                }
            }
            visit(j, &column);
        }
        Ok(())
    }

    /// The rank of a species' state, corrections included.
    pub fn rank(&self, species: usize) -> Result<usize> {
        match self.problem.held(species)? {
            Held::LowRank(f) => {
                let spectrum = Spectrum::new(&self.machine, &f.factors, Accuracy::Full)?;
                Ok(spectrum.rank_above(spectrum.round_off()))
            }
            Held::Full(mut array) => dense_rank(&self.machine, &mut array),
        }
    }

    /// The SVD of the whole state, with [`Self::rank`] terms.
    pub(crate) fn svd(&self, species: usize) -> Result<Factors> {
        match self.problem.held(species)? {
            Held::LowRank(f) => {
                let spectrum = Spectrum::new(&self.machine, &f.factors, Accuracy::Full)?;
                spectrum.truncate(&self.machine, spectrum.rank_above(spectrum.round_off()), 0)
            }
            Held::Full(mut array) => dense_svd(&self.machine, &mut array),
        }
    }
}
