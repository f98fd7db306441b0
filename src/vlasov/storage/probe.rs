//! A cheap look at the rank of an array.

use fastrand::Rng;

use crate::error::Result;
use crate::lowrank::{Accuracy, Cross, Goal, Matrix, Spectrum, scattering_stride};
use crate::machine::Machine;
use crate::simd::vector;
use crate::transport::Settings;
use crate::vlasov::Array;

/// The cross may have twice the rank that is asked about, and this many terms more.
const SPARE_TERMS: usize = 6;

/// Whether an array would have at most `rank` terms above the SVD tolerance, as far as a cross can tell.
pub(super) fn has_rank_within(machine: &Machine, settings: &Settings, array: &Array, rank: usize) -> Result<bool> {
    /// The columns that give the norms.
    const SAMPLED: usize = 128;
    let (isa, [rows, columns]) = (machine.isa, array.shape());
    let (sampled, stride) = (SAMPLED.min(columns), scattering_stride(columns));
    let (mut norm, mut fluctuation, mut column) = (0.0, 0.0, machine.memory.take(rows)?);
    for k in 0..sampled {
        column.copy_from_slice(array.values.column(k * stride % columns));
        let length = vector::normalise(isa, &mut column);
        let spread = vector::squared_distance(isa, &column, None, vector::sum(isa, &column) / rows as f64).sqrt();
        (norm, fluctuation) = (length.hypot(norm), (length * spread).hypot(fluctuation));
    }
    let (unit, thinning) = (vector::unit_for(norm), array.scale * (columns as f64 / sampled as f64).sqrt());
    let thresholds = settings.thresholds(unit, thinning * norm / unit, thinning * fluctuation / unit, 0.0);

    let goal = Goal::new(0.5 * thresholds.svd, 2 * rank + SPARE_TERMS);
    let mut cross = Cross::new(machine, array.shape(), goal.max_rank)?;
    cross.grow(machine, &mut Scaled(array, 1.0 / unit), &[], goal, &mut Rng::with_seed(0))?;
    let accuracy = Accuracy::Fast { threshold: thresholds.svd };
    Ok(!cross.capped && Spectrum::new(machine, &cross.factors, accuracy)?.rank_above(thresholds.svd) <= rank)
}

/// An array times a factor, as a matrix to be sampled.
struct Scaled<'a>(&'a Array, f64);

impl Matrix for Scaled<'_> {
    fn shape(&self) -> [usize; 2] {
        self.0.shape()
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        self.0.fibre(along, index, out)?;
        out.iter_mut().for_each(|value| *value *= self.1);
        Ok(())
    }

    fn entries(&mut self, entries: &[[usize; 2]], out: &mut [f64]) -> Result<()> {
        self.0.entries(entries, out)?;
        out.iter_mut().for_each(|value| *value *= self.1);
        Ok(())
    }
}
