//! How fast steps change f, which decides how far relative tolerances tighten.

use fastrand::Rng;

use super::{Background, Distribution};
use crate::error::Result;
use crate::lowrank::Factors;
use crate::machine::{Buffer, Machine};
use crate::simd::vector;

/// The weight of earlier steps in the mean square of the pace. One step's estimate is rough.
const MEMORY: f64 = 0.7;

/// What a step's change is measured against.
#[derive(Clone, Copy)]
pub(crate) struct Yardstick {
    pub background: Background,
    /// The norm of f less its background.
    pub fluctuation: f64,
}

impl Distribution {
    /// Fills in the parts of the report that carry on from `old`, which was f a time `dt` before.
    pub fn follow(&mut self, machine: &Machine, old: &Self, dt: f64, by: Yardstick, rng: &mut Rng) -> Result<()> {
        let change = estimate_change(machine, &old.factors, &self.factors, by.background, rng)?;
        let (earlier, latest) = (old.report.pace, change / by.fluctuation / dt);
        self.report.pace = if !latest.is_finite() {
            0.0
        } else if earlier == 0.0 {
            latest
        } else {
            (MEMORY.sqrt() * earlier).hypot((1.0 - MEMORY).sqrt() * latest)
        };
        self.report.error_sum = old.report.error_sum + self.report.error;
        Ok(())
    }
}

/// The Frobenius norm of `new - old`, without any change of a background that is uniform in x.
///
/// For a vector g of random signs, the mean of `|A g|^2` is `|A|^2`. This costs one pass over the
/// factors, and unlike a difference of norms it resolves a change down to round-off.
fn estimate_change(
    machine: &Machine,
    old: &Factors,
    new: &Factors,
    background: Background,
    rng: &mut Rng,
) -> Result<f64> {
    let signs = random_signs(machine, old.shape()[1], rng)?;
    let mut change = new.apply(machine, &signs)?;
    vector::add_multiple(machine.isa, &mut change, -1.0, &old.apply(machine, &signs)?);
    if background == Background::UniformInX {
        let mean = vector::sum(machine.isa, &change) / change.len() as f64;
        change.iter_mut().for_each(|change| *change -= mean);
    }
    Ok(vector::length(machine.isa, &change))
}

fn random_signs(machine: &Machine, len: usize, rng: &mut Rng) -> Result<Buffer> {
    let mut signs = machine.memory.take(len)?;
    for signs in signs.chunks_mut(u64::BITS as usize) {
        let bits = rng.u64(..);
        for (k, sign) in signs.iter_mut().enumerate() {
            *sign = if (bits >> k) & 1 == 0 { 1.0 } else { -1.0 };
        }
    }
    Ok(signs)
}
