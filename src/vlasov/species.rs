//! A species, its state and its moments.

use crate::error::{Result, ensure, unset};
use crate::grid::Axis;
use crate::lowrank::Factors;
use crate::machine::{Buffer, Machine};
use crate::simd::vector;
use crate::transport::Distribution;

pub(crate) struct Species {
    pub v: Axis,
    pub charge: f64,
    pub mass: f64,
    pub state: Option<State>,
}

pub(crate) struct State {
    pub f: Distribution,
    /// The moments one step ago, for interpolation in time.
    pub earlier: Option<Moments>,
    pub ledger: Ledger,
    /// GMRES iterations in the last step.
    pub iterations: usize,
}

/// The budget since the state was set.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ledger {
    /// What the integral of f should be. Aiming at this, and not at the last step's, keeps round-off
    /// from adding up.
    pub mass: f64,
    pub lost: f64,
    pub drive_work: f64,
}

/// The paper's `rho` and `J` at one time.
pub(crate) struct Moments {
    pub time: f64,
    pub density: Buffer,
    pub flux: Buffer,
}

/// The states of all species, or an error that names one without.
pub(super) fn states(species: &[Species]) -> Result<Vec<&State>> {
    ensure!(!species.is_empty(), State, "the solver has no species; add one first");
    species.iter().enumerate().map(|(index, species)| species.state.as_ref().ok_or_else(|| unset(index))).collect()
}

impl Species {
    /// The weights that integrate `1`, `v` or `v^2 / 2` times f over v, for `order` 0, 1 or 2.
    pub fn quadrature(&self, machine: &Machine, order: usize) -> Result<Buffer> {
        let (dv, mut weights) = (self.v.spacing(), machine.memory.take(self.v.n)?);
        let [a, b, c] = [[dv, 0.0, 0.0], [0.0, dv, 0.0], [0.0, 0.0, 0.5 * dv]][order];
        for (j, weight) in weights.iter_mut().enumerate() {
            let v = self.v.lo + (f64::from(j as i32) + 0.5) * dv;
            *weight = a + v * (b + v * c);
        }
        Ok(weights)
    }

    /// A moment as a function of x.
    pub fn moment(&self, machine: &Machine, f: &Factors, order: usize) -> Result<Buffer> {
        f.apply(machine, &self.quadrature(machine, order)?)
    }

    pub fn moments(&self, machine: &Machine, f: &Factors, time: f64) -> Result<Moments> {
        Ok(Moments { time, density: self.moment(machine, f, 0)?, flux: self.moment(machine, f, 1)? })
    }

    /// A moment integrated over x.
    pub fn total(&self, machine: &Machine, x: &Axis, f: &Factors, order: usize) -> Result<f64> {
        Ok(f.total(machine, &self.quadrature(machine, order)?) * x.spacing())
    }

    /// The state that starts from `f`.
    pub fn start(&self, machine: &Machine, x: &Axis, f: Distribution) -> Result<State> {
        let mass = self.total(machine, x, &f.factors, 0)?;
        ensure!(mass.is_finite(), Numerical, "the integral of f overflows");
        Ok(State { f, earlier: None, ledger: Ledger { mass, lost: 0.0, drive_work: 0.0 }, iterations: 0 })
    }

    /// The largest speed on the grid.
    pub fn top_speed(&self) -> f64 {
        self.v.point(0).abs().max(self.v.point(self.v.n - 1).abs())
    }
}

/// Where the particles are in v: the norm of each column of f, scaled to add up to 1.
pub(super) fn envelope(machine: &Machine, f: &Distribution) -> Result<Buffer> {
    let (unit, mut envelope) = (f.factors.unit(), machine.memory.zeros(f.factors.shape()[1])?);
    for (vector, weight) in f.factors.sides[1].iter().zip(&f.factors.weights).take(f.svd_rank) {
        vector::add_squares(machine.isa, &mut envelope, (weight / unit).powi(2), vector);
    }
    envelope.iter_mut().for_each(|value| *value = value.sqrt());
    to_unit_sum(machine, &mut envelope);
    Ok(envelope)
}

/// Scales values that are not negative to add up to 1. False if they are all zero.
pub(super) fn to_unit_sum(machine: &Machine, values: &mut [f64]) -> bool {
    let sum = vector::sum(machine.isa, values);
    if sum.is_normal() {
        vector::scale(machine.isa, values, 1.0 / sum);
    }
    sum.is_normal()
}
