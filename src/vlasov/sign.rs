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

/// Whether any of `vectors` dips below zero, judged by the largest of them all.
pub(super) fn dips_below_zero<'a>(vectors: impl IntoIterator<Item = &'a [f64]>) -> bool {
    let (mut least, mut most) = (0.0f64, 0.0f64);
    for value in vectors.into_iter().flatten() {
        (least, most) = (least.min(*value), most.max(*value));
    }
    least < -NEGLIGIBLE_DIP * most
}

/// Factors cannot be searched whole. Their leading terms peak where they have their features, and the
/// sums over either side show what is spread thinly.
pub(super) fn has_negative_parts(machine: &Machine, f: &Factors) -> Result<bool> {
    for (along, across) in [(0, 1), (1, 0)] {
        let peak = |vector: &[f64]| place_of(machine.isa, vector, vector::largest(machine.isa, vector));
        let peaks: Vec<usize> = f.sides[across].iter().take(SEARCHED_TERMS).map(peak).collect();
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
            Self::LowRank(f) => has_negative_parts(machine, &f.factors)?,
            Self::Full(f) => dips_below_zero(f.values.iter()),
        })
    }
}
