//! The electric field: the built-in Fourier solver, the host's solver, and the drive.

use num_complex::Complex64;

use super::Vlasov;
use super::fourier::Fourier;
use super::species::{Species, states};
use crate::callback::{FieldFn, invoke};
use crate::error::{Result, ensure};
use crate::grid::Axis;
use crate::machine::{Buffer, Machine, Phase};
use crate::simd::vector;

/// Turns the charge density in `values` into the E with `E_x = rho - mean` that has no mean.
fn solve_periodic(machine: &Machine, x: &Axis, fourier: &Fourier, values: &mut [f64]) -> Result<()> {
    let mut modes = fourier.modes(machine)?;
    fourier.forward(values, &mut modes)?;
    let scale = x.spacing() / std::f64::consts::TAU;
    for (m, mode) in modes.values().iter_mut().enumerate() {
        // The mean has no field, and that of the shortest wave vanishes at every point.
        *mode = if m == 0 || 2 * m == x.n {
            Complex64::ZERO
        } else {
            Complex64::new(mode.im, -mode.re) * (scale / f64::from(m as i32))
        };
    }
    fourier.inverse(&mut modes, values)
}

pub(crate) struct Fields {
    x: Axis,
    pub solver: Option<FieldFn>,
    pub drive: Option<FieldFn>,
    fourier: Option<Fourier>,
}

impl Fields {
    pub(super) fn new(x: Axis) -> Self {
        Self { x, solver: None, drive: None, fourier: None }
    }

    pub(super) fn fourier(&mut self, machine: &Machine) -> Result<&Fourier> {
        Fourier::cached(&mut self.fourier, machine, self.x.n)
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
            let mut charge = machine.memory.zeros(self.x.n)?;
            for (species, density) in species.iter().zip(densities) {
                vector::add_multiple(machine.isa, &mut charge, species.charge, density);
            }
            ensure!(vector::sum(machine.isa, &charge).is_finite(), Numerical, "the charge density overflows");
            if let Some(solver) = &mut self.solver {
                return call(machine, "field", solver, t, &charge);
            }
            ensure!(
                self.x.is_periodic(),
                State,
                "the built-in field solver needs a periodic x axis; with a zero boundary in x, give the solver a field callback (slar_vlasov_set_field_solver)"
            );
            let x = self.x;
            solve_periodic(machine, &x, self.fourier(machine)?, &mut charge)?;
            Ok(charge)
        })
    }

    /// The external field at time `t`, if there is one.
    pub(super) fn external(&mut self, machine: &Machine, t: f64) -> Result<Option<Buffer>> {
        let Some(drive) = &mut self.drive else { return Ok(None) };
        machine.timed(Phase::Field, || {
            call(machine, "drive", drive, t, &machine.memory.collect(self.x.n, self.x.points())?).map(Some)
        })
    }
}

fn call(machine: &Machine, name: &str, callback: &mut FieldFn, t: f64, input: &[f64]) -> Result<Buffer> {
    let mut e = machine.memory.take(input.len())?;
    invoke(name, [("e", &mut e)], |_| format!("t = {t:?}"), |[e]| callback(t, input, e))?;
    Ok(e)
}

/// The integral of `E^2 / 2`.
pub(super) fn energy(machine: &Machine, x: &Axis, e: &[f64]) -> f64 {
    0.5 * vector::dot(machine.isa, e, e) * x.spacing()
}

impl Vlasov {
    /// The present field without the drive. It is solved for anew each time, so that a host's
    /// solver is called in a pattern that does not depend on what came before.
    pub fn field(&mut self, machine: &Machine, time: f64) -> Result<Buffer> {
        let pairs = self.species.iter().zip(states(&self.species)?);
        let densities =
            pairs.map(|(species, state)| species.moment(machine, &state.f.factors, 0)).collect::<Result<Vec<_>>>()?;
        self.fields.solve(machine, time, &self.species, densities.iter())
    }

    pub fn field_energy(&mut self, machine: &Machine, time: f64) -> Result<f64> {
        let e = self.field(machine, time)?;
        Ok(energy(machine, &self.x, &e))
    }

    /// `max |v| / dx + max |acceleration| / dv` for the species where that is largest.
    pub fn cells_per_time(&mut self, machine: &Machine, time: f64) -> Result<f64> {
        let mut e = self.field(machine, time)?;
        if let Some(drive) = self.fields.external(machine, time)? {
            vector::add_multiple(machine.isa, &mut e, 1.0, &drive);
        }
        let strongest = vector::largest(machine.isa, &e);
        let rate =
            |s: &Species| s.top_speed() / self.x.spacing() + (s.charge / s.mass).abs() * strongest / s.v.spacing();
        Ok(self.species.iter().map(rate).fold(0.0, f64::max))
    }
}
