//! The density and the flux half way through a step: the continuity solver's third time level.
//!
//! The paper takes that level from the step before. The parabola through it is the Adams-Moulton
//! rule, which amplifies an oscillation by `(omega dt)^4 / 24` in each step, and the correction hands
//! that growth on to f. Here the level follows from the step's own moment equations,
//!
//! ```text
//! rho_t = -J_x,    J_t = a rho - P_x,    P = the integral of v^2 f,
//! ```
//!
//! with the same frozen accelerations a that carried f. The continuity solver then finds the density
//! that the step would have had without truncation, and neither drives nor damps a wave.

use super::continuity::{GHOSTS, pad};
use super::correction::filter;
use crate::error::Result;
use crate::grid::Axis;
use crate::machine::{Buffer, Machine};
use crate::simd::vector;
use crate::vlasov::Moments;

/// With s the fraction of the step, the mean flux is `(J0 + J1) / 2 + dt * integral of (1/2 - s) J_t`.
/// For a density that is linear in s, these are the weights of `a rho0` and `a rho1` in that integral,
/// on the leg up to s = 1/3 and on the leg after it.
const FORCE_WEIGHTS: [[f64; 2]; 2] = [[31.0 / 324.0, 5.0 / 324.0], [-4.0 / 324.0, -32.0 / 324.0]];
/// By Simpson's rule, a parabola's middle lies this many times as far from its chord as its mean does.
const MIDDLE_OVER_MEAN: f64 = 1.5;

/// The moments at one end of the step.
#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    pub moments: &'a Moments,
    /// `P / 2`.
    pub energy: &'a [f64],
}

pub(super) struct Midpoint<'a> {
    pub machine: &'a Machine,
    pub x: &'a Axis,
    pub dt: f64,
    pub charge_to_mass: f64,
    /// The frozen fields of the step's two legs.
    pub legs: [&'a [f64]; 2],
    /// The length, in cells, over which the departure from the mean of the ends is smoothed.
    pub smoothing: f64,
}

impl Midpoint<'_> {
    pub fn between(&self, start: End<'_>, end: End<'_>) -> Result<Moments> {
        let (before, after) = (start.moments, end.moments);
        // Hermite interpolation: rho = (rho0 + rho1) / 2 + (dt / 8) (J1 - J0)_x.
        let mut density = self.slope_of_change(self.dt / 8.0, &before.flux, &after.flux)?;
        // Likewise (dt / 8) (P1 - P0)_x for the flux, and then the force.
        let mut flux = self.slope_of_change(self.dt / 4.0, start.energy, end.energy)?;
        let impulse = MIDDLE_OVER_MEAN * self.dt * self.charge_to_mass;
        for (field, [early, late]) in self.legs.into_iter().zip(FORCE_WEIGHTS) {
            let densities = before.density.iter().zip(after.density.iter());
            for ((flux, e), (rho0, rho1)) in flux.iter_mut().zip(field).zip(densities) {
                *flux += impulse * e * (early * rho0 + late * rho1);
            }
        }
        self.add_to_mean(&mut density, &before.density, &after.density);
        self.add_to_mean(&mut flux, &before.flux, &after.flux);
        Ok(Moments { time: before.time + 0.5 * self.dt, density, flux })
    }

    fn add_to_mean(&self, departure: &mut [f64], before: &[f64], after: &[f64]) {
        filter(self.machine.isa, self.x, self.smoothing, departure);
        vector::add_multiple(self.machine.isa, departure, 0.5, before);
        vector::add_multiple(self.machine.isa, departure, 0.5, after);
    }

    /// `factor (after - before)_x`, by the fourth-order central difference
    /// `(8 (g[i+1] - g[i-1]) - (g[i+2] - g[i-2])) / (12 dx)`.
    fn slope_of_change(&self, factor: f64, before: &[f64], after: &[f64]) -> Result<Buffer> {
        let (memory, x) = (&self.machine.memory, self.x);
        let mut change = memory.take(x.n + 2 * GHOSTS)?;
        for ((change, before), after) in change[GHOSTS..].iter_mut().zip(before).zip(after) {
            *change = after - before;
        }
        pad(x, &mut change);
        let scale = factor / (12.0 * x.spacing());
        let stencils = change[GHOSTS - 2..].windows(5);
        memory.collect(x.n, stencils.map(|g| scale * (8.0 * (g[3] - g[1]) - (g[4] - g[0]))))
    }
}
