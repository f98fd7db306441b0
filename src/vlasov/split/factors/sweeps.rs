//! A whole kick on factors: which of its sweeps share a cross, and which need none.

use fastrand::Rng;

use super::carry::Extras;
use super::{Context, Factored, Targets, kick, move_each, short_shifts};
use crate::error::Result;
use crate::grid::Side;
use crate::lowrank::Factors;
use crate::machine::{Machine, Phase};
use crate::simd::vector;
use crate::vlasov::split::orbit::Sweep;
use crate::vlasov::split::shift::shift_by;

/// A change of a sum by less than this share of it is round-off.
const ROUND_OFF: f64 = 1e-15;

impl Factored {
    /// Returns the sum of the entries of f that leave through the ends of v.
    pub fn kick(&mut self, context: &Context<'_>, rng: &mut Rng, sweeps: &[Sweep]) -> Result<f64> {
        let (machine, velocity, mut outflow) = (context.machine, &context.species.velocity, 0.0);
        // Plain shifts share a cross while they are so short that the result is a polynomial in them.
        let share_a_cross = |a: &Sweep, b: &Sweep| a.axis < b.axis && short_shifts::fits(a) && short_shifts::fits(b);
        let groups: Vec<&[Sweep]> = sweeps.chunk_by(share_a_cross).filter(|_| self.factors.terms() > 0).collect();
        let is_uniform = |sweeps: &[Sweep]| sweeps.iter().all(|sweep| sweep.is_uniform);
        let moments_after = |this: &Self, sweeps: &[Sweep]| -> Result<(Targets, f64)> {
            let flow = kick::Kicked { velocity, f: &this.factors, sweeps };
            let (targets, lost) = machine.timed(Phase::Correction, || flow.moments(machine, &context.moments()))?;
            Ok((targets, lost * this.unit))
        };

        // A truncation between two crosses would change what leaves the grid in the second. So the last cross
        // of an electric kick aims at the moments that the whole kick gives the factors as they are now.
        let is_electric = sweeps.iter().all(|sweep| sweep.lever.is_none());
        let truncates_on_the_way = groups.iter().rev().skip(1).any(|sweeps| !is_uniform(sweeps));
        let mut whole_kick = (is_electric && truncates_on_the_way).then(|| moments_after(self, sweeps)).transpose()?;
        let first_unit = self.unit;

        for (index, sweeps) in groups.iter().enumerate() {
            let targets = if let Some((mut targets, lost)) = whole_kick.take_if(|_| index + 1 == groups.len()) {
                targets.iter_mut().for_each(|(_, values)| vector::scale(machine.isa, values, first_unit / self.unit));
                outflow = lost;
                targets
            } else if is_uniform(sweeps) {
                outflow += machine.timed(Phase::Cross, || self.sweep_uniformly(machine, velocity, sweeps))?;
                continue;
            } else {
                let (targets, lost) = moments_after(self, sweeps)?;
                outflow += lost;
                targets
            };
            let flow = kick::Kicked { velocity, f: &self.factors, sweeps };
            let checksum = machine.timed(Phase::Correction, || flow.skew_checksum(machine, rng))?;
            *self = self.carried(context, rng, &flow, &targets, Extras { checksum, ..Extras::default() })?;
        }
        Ok(outflow)
    }

    /// Sweeps that are the same everywhere move the vectors over velocity, and need no cross.
    fn sweep_uniformly(&mut self, machine: &Machine, velocity: &Side, sweeps: &[Sweep]) -> Result<f64> {
        let (isa, Factors { sides: [u, v], weights }) = (machine.isa, &mut self.factors);
        let before = v.sums(machine);
        move_each(machine, velocity, v, |_, out, old, scratch| {
            shift_by(isa, out, old, velocity, (sweeps, 0), scratch)
        })?;
        let (mut outflow, mut size) = (0.0, 0.0);
        for (((weight, over_space), before), after) in
            weights.iter().zip(u.sums(machine)).zip(before).zip(v.sums(machine))
        {
            outflow += weight * over_space * (before - after);
            size += (weight * over_space * before).abs();
        }
        for (weight, vector) in weights.iter_mut().zip(v.iter_mut()) {
            *weight *= vector::normalise(isa, vector);
            if *weight == 0.0 {
                // All of this term has left, but its vector must still have unit length.
                vector.fill(0.0);
                vector[0] = 1.0;
            }
        }
        self.has_changed = true;
        Ok(if outflow.abs() > ROUND_OFF * size { outflow * self.unit } else { 0.0 })
    }
}
