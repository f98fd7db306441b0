//! The flow of one species through a sequence of frozen fields.

use crate::error::{Result, ensure};
use crate::grid::Axis;
use crate::lowrank::Entry;
use crate::machine::{Buffer, Machine};
use crate::simd::nystrom::{Push, Start, push};
use crate::simd::shapes::{SLOPE_GHOSTS, central_slope};
use crate::simd::stencil::{OUT_OF_REACH, is_out_of_reach};
use crate::simd::{BATCH, Fold, Isa, vector};
use crate::transport::{Direction, Flow, SharedFlow};
use crate::vlasov::Species;

/// A field as a cubic Hermite spline with sixth-order slopes. It has a continuous derivative, so it
/// adds little rank, and a value costs one look-up.
pub(super) struct FrozenField {
    cubics: Buffer,
}

impl FrozenField {
    pub fn new(machine: &Machine, x: &Axis, e: &[f64]) -> Result<Self> {
        // The spline has one knot beyond each end, and that needs a slope too.
        const GHOSTS: usize = SLOPE_GHOSTS + 1;
        ensure!(vector::magnitude(machine.isa, e).absolute_sum.is_finite(), Numerical, "the electric field overflows");
        let n = x.n;
        let mut padded = machine.memory.take(n + 2 * GHOSTS)?;
        padded[GHOSTS..][..n].copy_from_slice(e);
        for k in 1..=GHOSTS {
            // Beyond a zero boundary the field goes on in a straight line.
            (padded[GHOSTS - k], padded[GHOSTS + n - 1 + k]) = if x.is_periodic() {
                (e[n - k], e[k - 1])
            } else {
                (e[0] + k as f64 * (e[0] - e[1]), e[n - 1] + k as f64 * (e[n - 1] - e[n - 2]))
            };
        }
        let slopes = machine.memory.collect(n + 2, padded.windows(2 * SLOPE_GHOSTS + 1).map(central_slope))?;
        let mut cubics = machine.memory.take(4 * (n + 1))?;
        for ((cubic, e), s) in
            cubics.as_chunks_mut().0.iter_mut().zip(padded[GHOSTS - 1..].windows(2)).zip(slopes.windows(2))
        {
            // The coefficients of 1, t, t^2 and t^3 that match the values e and the slopes s at t = 0 and 1.
            let rise = e[1] - e[0];
            *cubic = [e[0], s[0], 3.0 * rise - 2.0 * s[0] - s[1], s[0] + s[1] - 2.0 * rise];
        }
        Ok(Self { cubics })
    }
}

/// Following the legs one after another needs no interpolation of f between them.
pub(super) struct PhaseFlow<'a> {
    isa: Isa,
    x: Axis,
    /// In the order of time, each as one forward sub-step.
    legs: Vec<Push<'a>>,
}

impl<'a> PhaseFlow<'a> {
    /// Each leg is a field and how long it acts.
    pub fn new(machine: &Machine, x: &Axis, species: &Species, legs: &[(&'a FrozenField, f64)]) -> Self {
        let (dx, dv) = (x.spacing(), species.v().spacing());
        let leg = |&(field, duration): &(&'a FrozenField, f64)| Push {
            cubics: field.cubics.as_chunks().0,
            fold: Fold::new(x, 0.0),
            drift: duration * species.v().point(0) / dx,
            shear: duration * dv / dx,
            kick: duration * (species.charge / species.mass) / dv,
        };
        Self { isa: machine.isa, x: *x, legs: legs.iter().map(leg).collect() }
    }

    fn carry(&self, direction: Direction, mut start: Start, steps: usize, x: &mut [f64], y: &mut [f64]) {
        let forward = direction == Direction::Forward;
        let part = if forward { 1.0 } else { -1.0 } / steps as f64;
        let legs = (0..self.legs.len()).map(|k| {
            let leg = self.legs[if forward { k } else { self.legs.len() - 1 - k }];
            Push { drift: part * leg.drift, shear: part * leg.shear, kick: part * leg.kick, ..leg }
        });
        if forward || self.x.is_periodic() {
            for leg in legs {
                push(self.isa, leg, start, steps, x, y);
                start = Start::Anywhere;
            }
            return;
        }
        // A particle that turned round beyond a zero boundary does not come back.
        for (x, y) in x.chunks_mut(BATCH).zip(y.chunks_mut(BATCH)) {
            let (mut gone, mut before) = ([false; BATCH], [[0.0; 2]; BATCH]);
            for leg in legs.clone().flat_map(|leg| std::iter::repeat_n(leg, steps)) {
                for (before, (x, y)) in before.iter_mut().zip(x.iter().zip(y.iter())) {
                    *before = [*x, leg.drift + leg.shear * y];
                }
                push(self.isa, leg, Start::Anywhere, 1, x, y);
                for ((gone, [from, speed]), y) in gone.iter_mut().zip(before).zip(y.iter()) {
                    let speed_after = leg.drift + leg.shear * y;
                    // Under a steady force it turns after the distance `speed^2 / (2 |acceleration|)`.
                    let to_turn =
                        if speed * speed_after < 0.0 { 0.5 * speed * speed / (speed - speed_after) } else { 0.0 };
                    *gone |= is_out_of_reach(&self.x, from + to_turn);
                }
            }
            x.iter_mut().zip(gone).filter(|(_, gone)| *gone).for_each(|(x, _)| *x = OUT_OF_REACH);
        }
    }
}

impl SharedFlow for PhaseFlow<'_> {
    fn find_feet(&self, along: usize, start: Entry, steps: usize, x: &mut [f64], y: &mut [f64]) {
        self.carry(
            Direction::Backward,
            if along == 0 { Start::From(start[0]) } else { Start::At(start[0]) },
            steps,
            x,
            y,
        );
    }
}

impl Flow for PhaseFlow<'_> {
    fn trace(&mut self, direction: Direction, steps: usize, x: &mut [f64], y: &mut [f64]) -> Result<()> {
        self.carry(direction, Start::Anywhere, steps, x, y);
        Ok(())
    }

    fn shared(&self) -> Option<&dyn SharedFlow> {
        Some(self)
    }
}
