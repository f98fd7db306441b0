//! The fields: the plasma's own electric field from the built-in solver or the host's, the drive, and B.
//!
//! A vector over space holds one component after another.

use std::sync::Arc;

use super::Vlasov;
use super::fourier::{Fourier, Transform};
use super::poisson::{PeriodicPotential, WallField, between_walls, field_on_a_ring};
use super::species::{Species, states};
use super::stability::{cyclotron_frequency, plasma_frequency};
use crate::callback::{FieldFn, invoke};
use crate::error::{Error, Result, all_finite, ensure};
use crate::grid::{Boundary, Side};
use crate::machine::{Buffer, Machine, Phase};
use crate::simd::vector;

pub(crate) struct Fields {
    space: Side,
    pub solver: Option<FieldFn>,
    pub drive: Option<FieldFn>,
    /// Three components.
    pub magnetic: Option<Buffer>,
    /// For the built-in solver between walls.
    pub wall_fields: [WallField; 2],
    /// A uniform charge density that does not move.
    pub background: f64,
    fourier: Option<Fourier>,
    transform: Option<Arc<Transform>>,
}

/// The plasma's field, the drive, and their sum, at one time.
pub(super) struct Stage {
    pub own: Buffer,
    pub drive: Option<Buffer>,
    pub total: Buffer,
}

/// `weights[0] a + weights[1] b`.
pub(super) fn blend(machine: &Machine, weights: [f64; 2], a: &[f64], b: &[f64]) -> Result<Buffer> {
    machine.filled(a.len(), |first, piece| {
        for ((out, a), b) in piece.iter_mut().zip(&a[first..]).zip(&b[first..]) {
            *out = weights[0] * a + weights[1] * b;
        }
    })
}

fn no_built_in_solver(space: &Side) -> Error {
    let case = if space.has_boundary(Boundary::Zero) { "a zero boundary in x" } else { "walls and several space axes" };
    Error::State(format!(
        "the built-in field solver needs periodic space axes, or a single one with walls; with {case}, give the solver a field callback (slar_vlasov_set_field_solver)"
    ))
}

impl Fields {
    pub(super) fn new(space: Side) -> Self {
        Self {
            space,
            solver: None,
            drive: None,
            magnetic: None,
            wall_fields: [WallField::Potential(0.0); 2],
            background: 0.0,
            fourier: None,
            transform: None,
        }
    }

    /// The real transform along the first axis.
    pub(super) fn fourier(&mut self, machine: &Machine) -> Result<&Fourier> {
        Fourier::cached(&mut self.fourier, machine, self.space.axes()[0].n)
    }

    /// The complex transform along all periodic axes.
    pub(super) fn transform(&mut self, machine: &Machine) -> Result<Arc<Transform>> {
        Transform::cached(&mut self.transform, machine, &self.space)
    }

    fn charge_density<'a>(
        &self,
        machine: &Machine,
        species: &[Species],
        densities: impl Iterator<Item = &'a Buffer>,
    ) -> Result<Buffer> {
        let mut charge = machine.memory.collect(self.space.points(), std::iter::repeat(self.background))?;
        for (species, density) in species.iter().zip(densities) {
            vector::add_multiple(machine.isa, &mut charge, species.charge, density);
        }
        ensure!(vector::sum(machine.isa, &charge).is_finite(), Numerical, "the charge density overflows");
        Ok(charge)
    }

    /// The plasma's own field at time `t`, from one density for each species.
    pub(super) fn solve<'a>(
        &mut self,
        machine: &Machine,
        t: f64,
        species: &[Species],
        densities: impl Iterator<Item = &'a Buffer>,
    ) -> Result<Buffer> {
        machine.timed(Phase::Field, || {
            let (space, mut charge) = (self.space, self.charge_density(machine, species, densities)?);
            if let Some(solver) = &mut self.solver {
                return call(machine, &space, "field", solver, t, &charge);
            }
            match space.axes() {
                [x] if x.boundary == Boundary::Periodic => {
                    field_on_a_ring(machine, x, self.fourier(machine)?, &mut charge)?;
                    Ok(charge)
                }
                [x] if x.boundary == Boundary::Wall => {
                    between_walls(machine, x, self.wall_fields, &charge).map(|[e, _]| e)
                }
                _ if space.is_periodic() => {
                    PeriodicPotential::new(machine, &space, &*self.transform(machine)?, &charge)?.field()
                }
                _ => Err(no_built_in_solver(&space)),
            }
        })
    }

    /// The external field at time `t`, if there is one.
    pub(super) fn external(&mut self, machine: &Machine, t: f64) -> Result<Option<Buffer>> {
        let (space, Some(drive)) = (&self.space, &mut self.drive) else { return Ok(None) };
        machine.timed(Phase::Field, || {
            let mut positions = machine.memory.take(space.points() * space.axis_count())?;
            for (axis, component) in positions.chunks_mut(space.points()).enumerate() {
                space.fill(component, |x| x[axis]);
            }
            call(machine, space, "drive", drive, t, &positions).map(Some)
        })
    }

    /// Calls the field solver and the drive, once each.
    pub(super) fn stage<'a>(
        &mut self,
        machine: &Machine,
        t: f64,
        species: &[Species],
        densities: impl Iterator<Item = &'a Buffer>,
    ) -> Result<Stage> {
        let (own, drive) = (self.solve(machine, t, species, densities)?, self.external(machine, t)?);
        let total = match &drive {
            Some(drive) => blend(machine, [1.0; 2], &own, drive)?,
            None => machine.copy(&own)?,
        };
        Ok(Stage { own, drive, total })
    }
}

fn call(machine: &Machine, space: &Side, name: &str, callback: &mut FieldFn, t: f64, input: &[f64]) -> Result<Buffer> {
    let mut e = machine.memory.take(space.points() * space.axis_count())?;
    invoke(name, [("e", &mut e)], |_| format!("t = {t:?}"), |[e]| callback(t, space.points(), input, e))?;
    Ok(e)
}

/// The integral of `|E|^2 / 2`.
pub(super) fn energy(machine: &Machine, space: &Side, e: &[f64]) -> f64 {
    0.5 * vector::dot(machine.isa, e, e) * space.cell()
}

impl Vlasov {
    /// Fails unless every species can turn in `b`, which has three components.
    pub fn check_magnetic_field(&self, b: &[f64]) -> Result<()> {
        all_finite("b", b)?;
        self.species.iter().enumerate().try_for_each(|(index, species)| species.check_magnetic_field(index, b))
    }

    /// The present density of each species.
    pub(super) fn densities(&self, machine: &Machine) -> Result<Vec<Buffer>> {
        let pairs = self.species.iter().zip(states(&self.species)?);
        pairs.map(|(species, state)| species.density(machine, &state.f)).collect()
    }

    /// The present field without the drive. It is solved for anew each time, so that a host's
    /// solver is called in a pattern that does not depend on what came before.
    pub fn field(&mut self, machine: &Machine, time: f64) -> Result<Buffer> {
        let densities = self.densities(machine)?;
        self.fields.solve(machine, time, &self.species, densities.iter())
    }

    /// The built-in solver's potential. On periodic axes its mean is zero.
    pub fn potential(&mut self, machine: &Machine) -> Result<Buffer> {
        ensure!(
            self.fields.solver.is_none(),
            State,
            "only the built-in field solver has a potential, and this solver has a field callback"
        );
        let (space, densities) = (self.space, self.densities(machine)?);
        let charge = self.fields.charge_density(machine, &self.species, densities.iter())?;
        match space.axes() {
            [x] if x.boundary == Boundary::Wall => {
                between_walls(machine, x, self.fields.wall_fields, &charge).map(|[_, phi]| phi)
            }
            _ if space.is_periodic() => {
                PeriodicPotential::new(machine, &space, &*self.fields.transform(machine)?, &charge)?.potential()
            }
            _ => Err(no_built_in_solver(&space)),
        }
    }

    pub fn field_energy(&mut self, machine: &Machine, time: f64) -> Result<f64> {
        let e = self.field(machine, time)?;
        Ok(energy(machine, &self.space, &e))
    }

    /// The largest plasma frequency, or across a magnetic field the upper hybrid one. There is none under a
    /// field callback, whose field can be anything.
    pub fn plasma_frequency(&self, machine: &Machine) -> Result<Option<f64>> {
        if self.fields.solver.is_some() {
            return Ok(None);
        }
        let densities = self.densities(machine)?;
        let densities: Vec<&[f64]> = densities.iter().map(|density| &density[..]).collect();
        let cyclotron = cyclotron_frequency(&self.space, &self.species, self.fields.magnetic.as_deref());
        Ok(Some(plasma_frequency(machine, &self.species, &densities)?.hypot(cyclotron)))
    }

    /// The sum over the axes of `max |v| / dx` and `max |acceleration| / dv`, for the species where that is largest.
    pub fn cells_per_time(&mut self, machine: &Machine, time: f64) -> Result<f64> {
        let (densities, points) = (self.densities(machine)?, self.space.points());
        let e = self.fields.stage(machine, time, &self.species, densities.iter())?.total;
        let strongest = |field: &[f64], axis: usize| {
            field.chunks(points).nth(axis).map_or(0.0, |component| vector::largest(machine.isa, component))
        };
        let b = self.fields.magnetic.as_deref().unwrap_or_default();
        let rate = |species: &Species| {
            let axes = species.velocity.axes();
            let streaming = self.space.axes().iter().enumerate().map(|(k, x)| species.top_speed(k) / x.spacing());
            let acceleration = axes.iter().enumerate().map(|(k, v)| {
                // Component k of v x B pairs each other velocity axis with the third.
                let others = (0..axes.len()).filter(|other| *other != k);
                let magnetic: f64 = others.map(|other| species.top_speed(other) * strongest(b, 3 - k - other)).sum();
                (species.charge / species.mass).abs() * (strongest(&e, k) + magnetic) / v.spacing()
            });
            streaming.chain(acceleration).sum()
        };
        Ok(self.species.iter().map(rate).fold(0.0, f64::max))
    }
}
