//! Restoring the total momentum and energy.
//!
//! Each species gains `|rho(x)| w(v) m (a . p1(v) + b p2(v))`, where w is its envelope and p1, p2 are
//! v and |v|^2 / 2 less their means under w. Of all changes that leave the density alone, and so the
//! field, this is the smallest in the norm with weight `1 / (|rho| w)`.

use super::field::{Fields, energy};
use super::{Moment, Species, State};
use crate::error::{Result, ensure};
use crate::grid::{MAX_AXES, Side};
use crate::lowrank::solve_semidefinite;
use crate::machine::{Buffer, Machine};
use crate::simd::vector;

/// The components of momentum, and the energy.
const CONDITIONS: usize = MAX_AXES + 1;

/// Over all species, and for the energy with the field's.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Totals {
    pub momentum: [f64; MAX_AXES],
    pub energy: f64,
}

impl Totals {
    pub(super) fn measure<'a>(
        machine: &Machine,
        space: &Side,
        species: &[Species],
        states: impl Iterator<Item = &'a State>,
        e: &[f64],
    ) -> Result<Self> {
        let mut totals = Self { energy: energy(machine, space, e), ..Self::default() };
        for (species, state) in species.iter().zip(states) {
            let total = |moment: Moment| Ok(species.mass * species.total(machine, space.cell(), &state.f, moment)?);
            for axis in 0..species.velocity.axis_count() {
                totals.momentum[axis] += total(Moment::Flux(axis))?;
            }
            totals.energy += total(Moment::Energy)?;
        }
        let finite = totals.momentum.iter().sum::<f64>().is_finite() && totals.energy.is_finite();
        ensure!(finite, Numerical, "the total energy overflows");
        Ok(totals)
    }

    pub(super) fn add(&mut self, gain: &Self) {
        self.momentum.iter_mut().zip(gain.momentum).for_each(|(own, gain)| *own += gain);
        self.energy += gain.energy;
    }

    /// Adds a term to each species so that the totals become `self`, and returns the energy that this
    /// adds. A magnetic field takes up momentum, so under one the momentum is left as it is.
    pub(super) fn restore(
        &self,
        machine: &Machine,
        space: &Side,
        fields: &mut Fields,
        species: &[Species],
        states: &mut [State],
        time: f64,
    ) -> Result<f64> {
        let (isa, pairs) = (machine.isa, species.iter().zip(states.iter()));
        let densities = pairs.map(|(species, state)| species.moment(machine, &state.f, Moment::Density));
        let mut densities = densities.collect::<Result<Vec<_>>>()?;
        let e = fields.solve(machine, time, species, densities.iter())?;
        let actual = Self::measure(machine, space, species, states.iter(), &e)?;

        let mut shapes = Vec::new();
        for ((species, state), density) in species.iter().zip(states.iter()).zip(&mut densities) {
            density.iter_mut().for_each(|density| *density = density.abs());
            shapes.push(Shape::new(machine, species, state, vector::sum(isa, density) * space.cell())?);
        }
        let total_weight: f64 = shapes.iter().map(|shape| shape.weight).sum();
        if !total_weight.is_normal() {
            return Ok(0.0);
        }
        // Energy is counted in the frame of the plasma, where it is least alike to momentum.
        let frame: [f64; MAX_AXES] =
            std::array::from_fn(|k| shapes.iter().map(|shape| shape.weight / total_weight * shape.mean[k]).sum());
        let mut covariance = [0.0; CONDITIONS * CONDITIONS];
        for shape in &shapes {
            shape.add_covariance(frame, shape.weight / total_weight, &mut covariance);
        }

        let missing_energy = self.energy - actual.energy;
        let mut amounts = [0.0; CONDITIONS];
        amounts[MAX_AXES] = missing_energy;
        for axis in (0..MAX_AXES).filter(|_| fields.magnetic.is_none()) {
            amounts[axis] = self.momentum[axis] - actual.momentum[axis];
            amounts[MAX_AXES] -= frame[axis] * amounts[axis];
        }
        // Particles at only two speeds cannot change their energy and keep their momentum; then it is left.
        let energy_is_free = solve_semidefinite(&mut covariance, &mut amounts)[MAX_AXES];

        for (((species, state), density), mut shape) in species.iter().zip(states).zip(&densities).zip(shapes) {
            let mut envelope = std::mem::replace(&mut shape.envelope, machine.memory.take(0)?);
            species.velocity.update(&mut envelope, |w, v| {
                w * shape.departures(frame, v).iter().zip(amounts).map(|(p, amount)| p * amount).sum::<f64>()
            });
            let weight = species.mass / total_weight / species.velocity.cell();
            state.f.add_term(machine, weight, [density, &envelope])?;
        }
        Ok(if energy_is_free { missing_energy } else { 0.0 })
    }
}

/// A species' envelope, with its mean velocity and its thermal energy.
struct Shape {
    velocity: Side,
    envelope: Buffer,
    mean: [f64; MAX_AXES],
    /// The mean of `|v - mean|^2 / 2`.
    heat: f64,
    /// The number of particles times the square of their mass.
    weight: f64,
}

impl Shape {
    fn new(machine: &Machine, species: &Species, state: &State, number: f64) -> Result<Self> {
        let (velocity, envelope) = (species.velocity, state.f.envelope(machine)?);
        let mut values = machine.memory.take(envelope.len())?;
        let mut mean = [0.0; MAX_AXES];
        for (axis, mean) in mean.iter_mut().enumerate().take(velocity.axis_count()) {
            velocity.fill(&mut values, |v| v[axis]);
            *mean = vector::dot(machine.isa, &envelope, &values);
        }
        velocity.fill(&mut values, |v| Moment::Energy.weight(std::array::from_fn(|k| v[k] - mean[k])));
        let heat = vector::dot(machine.isa, &envelope, &values);
        Ok(Self { velocity, envelope, mean, heat, weight: number * species.mass * species.mass })
    }

    /// p1 and p2 at the velocity `v`, where p2 is `|v - frame|^2 / 2` less its mean.
    #[inline]
    fn departures(&self, frame: [f64; MAX_AXES], v: [f64; MAX_AXES]) -> [f64; CONDITIONS] {
        let peculiar: [f64; MAX_AXES] = std::array::from_fn(|k| v[k] - self.mean[k]);
        let streaming: f64 = (0..MAX_AXES).map(|k| (self.mean[k] - frame[k]) * peculiar[k]).sum();
        [peculiar[0], peculiar[1], peculiar[2], streaming + Moment::Energy.weight(peculiar) - self.heat]
    }

    /// Adds `share` times the means under the envelope of the products of p1 and p2.
    fn add_covariance(&self, frame: [f64; MAX_AXES], share: f64, covariance: &mut [f64; CONDITIONS * CONDITIONS]) {
        let mut sums = [[0.0; CONDITIONS]; CONDITIONS];
        self.velocity.visit(&self.envelope, |w, v| {
            let p = self.departures(frame, v);
            for (row, a) in sums.iter_mut().zip(p) {
                row.iter_mut().zip(p).for_each(|(sum, b)| *sum += w * a * b);
            }
        });
        covariance.iter_mut().zip(sums.as_flattened()).for_each(|(total, sum)| *total += share * sum);
    }
}
