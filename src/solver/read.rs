//! Reading the state. Nothing here changes what the next step computes.

use super::{Solver, Strides};
use crate::error::{Result, all_finite, finite};
use crate::lowrank::{Accuracy, Factors, Spectrum};
use crate::machine::Buffer;
use crate::transport::value_at;

impl Solver {
    /// f at the point `(x, y)`, by the solver's interpolation. Beyond a zero boundary it is 0.
    pub fn evaluate(&self, species: usize, x: f64, y: f64) -> Result<f64> {
        finite("x", x)?;
        finite("y", y)?;
        let (grid, f) = (self.problem.grid(species)?, self.problem.distribution(species)?);
        let mut position = [x, y];
        for (position, axis) in position.iter_mut().zip(grid) {
            let inside = (axis.lo..=axis.hi).contains(position);
            if !inside && !axis.is_periodic() {
                return Ok(0.0);
            }
            let length = axis.hi - axis.lo;
            *position = (if inside { *position - axis.lo } else { *position % length - axis.lo % length })
                / axis.spacing()
                - 0.5;
        }
        Ok(value_at(&f.factors, &grid, self.settings.interpolation, position))
    }

    pub(crate) fn evaluate_many(&self, species: usize, x: &[f64], y: &[f64]) -> Result<Buffer> {
        self.problem.distribution(species)?;
        all_finite("x", x)?;
        all_finite("y", y)?;
        let mut values = self.machine.memory.take(x.len())?;
        for (value, (x, y)) in values.iter_mut().zip(x.iter().zip(y)) {
            *value = self.evaluate(species, *x, *y)?;
        }
        Ok(values)
    }

    /// Writes f at every grid point to `out`, with x varying fastest.
    pub fn dense(&self, species: usize, out: &mut [f64]) -> Result<()> {
        let shape = self.problem.grid(species)?.map(|axis| axis.n);
        crate::error::ensure!(
            out.len() == shape[0] * shape[1],
            Argument,
            "out has {} entries, and the grid {} x {}",
            out.len(),
            shape[0],
            shape[1]
        );
        self.write_dense(species, out, Strides { shape, steps: [1, shape[0]] })
    }

    pub(crate) fn write_dense(&self, species: usize, out: &mut [f64], strides: Strides) -> Result<()> {
        let factors = &self.problem.distribution(species)?.factors;
        let mut column = self.machine.memory.take(strides.shape[0])?;
        for j in 0..strides.shape[1] {
            column.fill(0.0);
            factors.sides[0].accumulate(&self.machine, &factors.fibre_weights(0, j, 1.0), &mut column);
            out[strides.offset([0, j])..]
                .iter_mut()
                .step_by(strides.steps[0])
                .zip(column.iter())
                .for_each(|(out, value)| *out = *value);
        }
        Ok(())
    }

    /// The spectrum of the whole state, corrections included, and its rank.
    fn spectrum(&self, species: usize) -> Result<(Spectrum<'_>, usize)> {
        let spectrum = Spectrum::new(&self.machine, &self.problem.distribution(species)?.factors, Accuracy::Full)?;
        let rank = spectrum.rank_above(spectrum.round_off());
        Ok((spectrum, rank))
    }

    /// The rank of a species' state, corrections included.
    pub fn rank(&self, species: usize) -> Result<usize> {
        Ok(self.spectrum(species)?.1)
    }

    pub(crate) fn svd(&self, species: usize) -> Result<Factors> {
        let (spectrum, rank) = self.spectrum(species)?;
        spectrum.truncate(&self.machine, rank, 0)
    }
}
