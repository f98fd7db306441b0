//! Restoring the total momentum and energy.
//!
//! Each species gains `|rho(x)| w(v) m (a p1(v) + b p2(v))`, where w is its envelope and p1, p2 are
//! v and v^2 / 2 less their means under w. Of all changes that leave the density alone, and so the
//! field, this is the smallest in the norm with weight `1 / (|rho| w)`.

use super::field::{Fields, energy};
use super::lomac::Outflow;
use super::species::envelope;
use super::{Species, State};
use crate::error::{Result, ensure};
use crate::grid::Axis;
use crate::machine::{Buffer, Machine};
use crate::simd::vector;

/// Over all species, and for the energy with the field's.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Totals {
    pub momentum: f64,
    pub energy: f64,
}

impl Totals {
    pub(super) fn measure<'a>(
        machine: &Machine,
        x: &Axis,
        species: &[Species],
        states: impl Iterator<Item = &'a State>,
        e: &[f64],
    ) -> Result<Self> {
        let mut totals = Self { momentum: 0.0, energy: energy(machine, x, e) };
        for (species, state) in species.iter().zip(states) {
            totals.momentum += species.mass * species.total(machine, x, &state.f.factors, 1)?;
            totals.energy += species.mass * species.total(machine, x, &state.f.factors, 2)?;
        }
        ensure!(totals.momentum.is_finite() && totals.energy.is_finite(), Numerical, "the total energy overflows");
        Ok(totals)
    }

    /// Takes off what particles carry through the ends of v, their energy in the field `e` included.
    pub(super) fn deduct(
        &mut self,
        machine: &Machine,
        x: &Axis,
        species: &Species,
        outflow: &Outflow,
        e: &[f64],
    ) -> Result<()> {
        for (mass, v) in outflow.ends.iter().zip([species.v.lo, species.v.hi]) {
            self.momentum -= species.mass * mass * v;
            self.energy -= 0.5 * species.mass * mass * v * v;
        }
        let potential = e.iter().scan(0.0, |at_face, e| {
            *at_face -= e * x.spacing();
            Some(*at_face + 0.5 * e * x.spacing())
        });
        let potential = machine.memory.collect(x.n, potential)?;
        let mean = vector::sum(machine.isa, &potential) / x.n as f64;
        let weighted = vector::dot(machine.isa, &potential, &outflow.profile) * x.spacing()
            - mean * (outflow.ends[0] + outflow.ends[1]);
        self.energy -= species.charge * weighted;
        Ok(())
    }

    /// Adds a term to each species so that the totals become `self`.
    pub(super) fn restore(
        &self,
        machine: &Machine,
        x: &Axis,
        fields: &mut Fields,
        species: &[Species],
        states: &mut [State],
        time: f64,
    ) -> Result<()> {
        let (isa, pairs) = (machine.isa, species.iter().zip(states.iter()));
        let mut densities =
            pairs.map(|(species, state)| species.moment(machine, &state.f.factors, 0)).collect::<Result<Vec<_>>>()?;
        let e = fields.solve(machine, time, species, densities.iter())?;
        let actual = Self::measure(machine, x, species, states.iter(), &e)?;

        let mut shapes = Vec::new();
        for ((species, state), density) in species.iter().zip(states.iter()).zip(&mut densities) {
            density.iter_mut().for_each(|density| *density = density.abs());
            shapes.push(Shape::new(machine, species, state, vector::sum(isa, density) * x.spacing())?);
        }
        // In the frame where p1 and p2 are uncorrelated, the two conditions come apart.
        let heaviest = shapes.iter().fold(0.0, |most, shape| shape.weight.max(most));
        let total = |part: &dyn Fn(&Shape) -> f64| {
            shapes.iter().map(|shape| shape.weight / heaviest * part(shape)).sum::<f64>()
        };
        let stiffness = total(&|s| s.central[0]);
        if !stiffness.is_normal() {
            return Ok(());
        }
        let frame = total(&|s| s.mean * s.central[0] + 0.5 * s.central[1]) / stiffness;
        let capacity = total(&|s| {
            let drift = s.mean - frame;
            drift * drift * s.central[0] + drift * s.central[1] + 0.25 * (s.central[2] - s.central[0] * s.central[0])
        });
        let (momentum, energy) = (self.momentum - actual.momentum, self.energy - actual.energy);
        let push = momentum / heaviest / stiffness;
        // Particles at only two speeds cannot change their energy and keep their momentum.
        let heat = if capacity > 1e-8 * total(&|s| s.central[2]) {
            (energy - frame * momentum) / heaviest / capacity
        } else {
            0.0
        };

        for (((species, state), density), mut shape) in species.iter().zip(states).zip(&densities).zip(shapes) {
            for (w, v) in shape.envelope.iter_mut().zip(species.v.points()) {
                let c = v - shape.mean;
                *w *= push * c + heat * ((shape.mean - frame) * c + 0.5 * (c * c - shape.central[0]));
            }
            state.f.factors.add_term(machine, species.mass / species.v.spacing(), [density, &shape.envelope])?;
        }
        Ok(())
    }
}

/// A species' envelope, with its mean and its second to fourth central moments.
struct Shape {
    envelope: Buffer,
    mean: f64,
    central: [f64; 3],
    /// The number of particles times the square of their mass.
    weight: f64,
}

impl Shape {
    fn new(machine: &Machine, species: &Species, state: &State, number: f64) -> Result<Self> {
        let envelope = envelope(machine, &state.f)?;
        let average =
            |of: &dyn Fn(f64) -> f64| envelope.iter().zip(species.v.points()).map(|(w, v)| w * of(v)).sum::<f64>();
        let mean = average(&|v| v);
        let central =
            [average(&|v| (v - mean).powi(2)), average(&|v| (v - mean).powi(3)), average(&|v| (v - mean).powi(4))];
        Ok(Self { envelope, mean, central, weight: number * species.mass * species.mass })
    }
}
