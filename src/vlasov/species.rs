//! A species, what acts on it, and its state.

use super::sign::{dips_below_zero, has_negative_parts};
use super::{Amounts, Array, Contents, Integrand, Ledger, Moment, Review};
use crate::error::{Result, ensure, unset};
use crate::grid::{Axis, MAX_AXES, Side};
use crate::lowrank::Factors;
use crate::machine::{Buffer, Machine};

/// What a wall does to one species.
#[derive(Default)]
pub(crate) enum Wall {
    #[default]
    Absorbing,
    Reflecting,
    /// It absorbs, and sends in this f, given at every point of velocity.
    Inflow(Buffer),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Bgk,
    Dougherty,
}

pub(crate) struct Collisions {
    pub operator: Operator,
    /// At every point of space.
    pub frequency: Buffer,
}

impl Collisions {
    pub fn check_frequency(frequency: &[f64]) -> Result<()> {
        for (i, value) in frequency.iter().enumerate() {
            ensure!(
                value.is_finite() && *value >= 0.0,
                Argument,
                "frequency[{i}] = {value:?} must be finite and not negative"
            );
        }
        Ok(())
    }
}

pub(crate) struct Species {
    pub velocity: Side,
    pub charge: f64,
    pub mass: f64,
    /// For each space axis, at its lower and its upper end. A zero boundary absorbs.
    pub walls: [[Wall; 2]; MAX_AXES],
    /// What f gains in unit time, with the host's own vectors and weights of 1.
    pub source: Option<Factors>,
    pub collisions: Option<Collisions>,
    pub state: Option<State>,
}

pub(crate) struct State {
    pub f: Contents,
    /// The moments one unsplit step ago, for interpolation in time.
    pub earlier: Option<Moments>,
    pub ledger: Ledger,
    /// GMRES iterations in the last step.
    pub iterations: usize,
    pub review: Review,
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
    pub fn new(velocity: Side, charge: f64, mass: f64) -> Self {
        Self { velocity, charge, mass, walls: Default::default(), source: None, collisions: None, state: None }
    }

    /// The first velocity axis, which in 1D1V is the only one.
    pub fn v(&self) -> &Axis {
        &self.velocity.axes()[0]
    }

    /// A moment at each point of space.
    pub fn moment(&self, machine: &Machine, f: &impl Integrand, moment: Moment) -> Result<Buffer> {
        f.over_velocity(machine, &moment.quadrature(machine, &self.velocity)?)
    }

    pub fn density(&self, machine: &Machine, f: &Contents) -> Result<Buffer> {
        match f {
            Contents::Full(Array { density: Some(density), .. }) => machine.memory.copy(density),
            _ => self.moment(machine, f, Moment::Density),
        }
    }

    /// The density and the flux along the first axis.
    pub fn moments(&self, machine: &Machine, f: &Factors, time: f64) -> Result<Moments> {
        let (density, flux) = (self.moment(machine, f, Moment::Density)?, self.moment(machine, f, Moment::Flux(0))?);
        Ok(Moments { time, density, flux })
    }

    /// A moment integrated over space, whose cells have the volume `cell`.
    pub fn total(&self, machine: &Machine, cell: f64, f: &impl Integrand, moment: Moment) -> Result<f64> {
        Ok(f.over_all(machine, &moment.quadrature(machine, &self.velocity)?)? * cell)
    }

    /// [`Self::total`] for every moment.
    pub fn totals(&self, machine: &Machine, cell: f64, f: &impl Integrand) -> Result<Amounts> {
        let mut totals = Amounts::default();
        for moment in Moment::all(self.velocity.axis_count()) {
            totals[moment] = self.total(machine, cell, f, moment)?;
        }
        Ok(totals)
    }

    /// The state that starts from `f`. `non_negative` is said of the host's f, which `f` may only approximate.
    pub fn start(&self, machine: &Machine, space: &Side, f: Contents, non_negative: bool) -> Result<State> {
        let mass = self.total(machine, space.cell(), &f, Moment::Density)?;
        ensure!(mass.is_finite(), Numerical, "the integral of f overflows");
        let ledger = Ledger { mass, non_negative, ..Ledger::default() };
        Ok(State { f, earlier: None, ledger, iterations: 0, review: Review::default() })
    }

    /// Whether an inflow or the source has negative parts, so that f may truly become negative.
    pub fn is_fed_negative_f(&self, machine: &Machine) -> Result<bool> {
        let is_negative = |wall: &Wall| matches!(wall, Wall::Inflow(f) if dips_below_zero([&f[..]]));
        if self.walls.as_flattened().iter().any(is_negative) {
            return Ok(true);
        }
        self.source.as_ref().map_or(Ok(false), |source| has_negative_parts(machine, source, source))
    }

    /// Fails if `b`, which has three components, would turn a velocity out of the axes of species `index`.
    pub fn check_magnetic_field(&self, index: usize, b: &[f64]) -> Result<()> {
        let (axes, points) = (self.velocity.axis_count(), b.len() / MAX_AXES);
        let is_allowed = |component: usize| match axes {
            1 => component == 0,
            2 => component == 2,
            _ => true,
        };
        for component in (0..MAX_AXES).filter(|component| self.charge != 0.0 && !is_allowed(*component)) {
            for (i, value) in b.iter().enumerate().skip(component * points).take(points) {
                ensure!(
                    *value == 0.0,
                    Argument,
                    "b[{i}] = {value:?} must be 0: a magnetic field along {} would turn species {index} out of its {axes} velocity axes",
                    ["x", "y", "z"][component]
                );
            }
        }
        Ok(())
    }

    /// Fails unless the mirror image of each velocity along `axis` is on the grid too.
    pub fn check_reflection(&self, axis: usize) -> Result<()> {
        let Axis { lo, hi, .. } = self.velocity.axes()[axis];
        ensure!(
            (lo + hi).abs() <= 4.0 * f64::EPSILON * hi,
            State,
            "SLAR_WALL_REFLECTING needs a velocity axis that is symmetric about 0, and v along axis {axis} runs from lo = {lo:?} to hi = {hi:?}"
        );
        Ok(())
    }

    /// The largest speed along a velocity axis.
    pub fn top_speed(&self, axis: usize) -> f64 {
        let v = &self.velocity.axes()[axis];
        v.point(0).abs().max(v.point(v.n - 1).abs())
    }
}
