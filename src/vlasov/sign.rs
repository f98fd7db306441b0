//! Whether an f has negative parts of its own, as a delta-f has. If not, whatever negative leaves its grid is noise.

use super::Contents;
use crate::error::Result;
use crate::lowrank::{Columns, Factors};
use crate::machine::Machine;
use crate::simd::elimination::place_of;
use crate::simd::vector;

/// A dip below zero by less than this share of the peak is taken for noise.
const NEGLIGIBLE_DIP: f64 = 1e-3;
/// The terms of some factors through whose peaks rows and columns are searched.
const SEARCHED_TERMS: usize = 8;

/// The least and the greatest of 0 and some values.
#[derive(Default)]
pub(crate) struct ValueRange {
    least: f64,
    most: f64,
}

impl ValueRange {
    pub fn include(&mut self, values: &[f64]) {
        for value in values {
            (self.least, self.most) = (self.least.min(*value), self.most.max(*value));
        }
    }

    pub fn dips_below_zero(&self) -> bool {
        self.least < -NEGLIGIBLE_DIP * self.most
    }
}

/// Whether any of `vectors` dips below zero, judged by the largest of them all.
pub(super) fn dips_below_zero<'a>(vectors: impl IntoIterator<Item = &'a [f64]>) -> bool {
    let mut range = ValueRange::default();
    vectors.into_iter().for_each(|vector| range.include(vector));
    range.dips_below_zero()
}

/// Factors cannot be searched whole. The leading terms of `guide`, which is `f` or its truncation, peak where it has
/// its features, and the sums over either side show what is spread thinly.
pub(crate) fn has_negative_parts(machine: &Machine, guide: &Factors, f: &Factors) -> Result<bool> {
    for (along, across) in [(0, 1), (1, 0)] {
        let peak = |vector: &[f64]| place_of(machine.isa, vector, vector::largest(machine.isa, vector));
        let peaks: Vec<usize> = guide.sides[across].iter().take(SEARCHED_TERMS).map(peak).collect();
        let mut fibres = Columns::unset(&machine.memory, f.shape()[along], peaks.len(), 0)?;
        f.fibres(machine, along, &peaks, &mut fibres)?;

        let weights: Vec<f64> =
            f.sides[across].sums(machine).iter().zip(&f.weights).map(|(sum, weight)| sum * weight).collect();
        let mut marginal = machine.memory.zeros(fibres.rows())?;
        f.sides[along].accumulate(machine, &weights, &mut marginal);
        if dips_below_zero(fibres.iter()) || dips_below_zero([&marginal[..]]) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Contents {
    pub fn is_non_negative(&self, machine: &Machine) -> Result<bool> {
        Ok(!match self {
            Self::LowRank(f) => has_negative_parts(machine, &f.factors, &f.factors)?,
            Self::Full(f) => dips_below_zero(f.values.iter()),
        })
    }
}
