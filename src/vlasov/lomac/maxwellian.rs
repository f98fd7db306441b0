//! Adding a density defect to f in the shape of the local Maxwellian, at low rank.

use fastrand::Rng;

use super::continuity::{VACUUM, mean_velocity};
use crate::error::Result;
use crate::grid::Axis;
use crate::lowrank::{Cross, Entry, Goal, Matrix};
use crate::machine::{Buffer, Machine};
use crate::simd::shapes::exponential;
use crate::simd::{Isa, clamp, vector};
use crate::transport::Distribution;
use crate::vlasov::Moments;
use crate::vlasov::contents::{envelope, to_unit_sum};

/// A Maxwellian is cut off smoothly where it exceeds the envelope of f by this factor. That of two
/// beams is far wider than they are, and would put particles at the ends of v, where there are none.
const OVERHANG: f64 = 100.0;
/// The defect is of the size of the step's error, so its shape in v need not be closer than this.
const SHAPE_TOLERANCE: f64 = 0.05;
/// Nor need it be closer than this share of the step's tolerance.
const SHARE_OF_TOLERANCE: f64 = 0.1;
/// Two nearby Maxwellians differ, in squared relative norm, by about these weights times
/// `(change of u)^2 / T` and `(change of T)^2 / T^2`.
const DRIFT_WEIGHT: f64 = 0.5;
const HEAT_WEIGHT: f64 = 0.2;
const MOST_TERMS: usize = 4;

/// The mean and the variance of v over the whole species.
#[derive(Clone, Copy)]
pub(super) struct Bulk {
    pub velocity: f64,
    pub temperature: f64,
}

impl Bulk {
    pub fn new(machine: &Machine, v: &Axis, moments: &Moments, energy: &[f64]) -> Self {
        let mass = vector::magnitude(machine.isa, &moments.density).absolute_sum;
        let velocity = clamp(vector::sum(machine.isa, &moments.flux) / mass, v.lo, v.hi);
        Self {
            velocity,
            temperature: resolvable(v, 2.0 * vector::sum(machine.isa, energy) / mass - velocity * velocity),
        }
    }

    pub fn rms_speed(&self) -> f64 {
        self.velocity.hypot(self.temperature.sqrt())
    }
}

fn resolvable(v: &Axis, temperature: f64) -> f64 {
    clamp(temperature, v.spacing().powi(2), (v.hi - v.lo).powi(2))
}

/// For each point, given as `[v - u, T, envelope]`, the share of a Maxwellian that falls to its cell,
/// cut off at `OVERHANG` times the envelope.
fn shares(isa: Isa, dv: f64, points: impl Iterator<Item = [f64; 3]> + Clone, out: &mut [f64]) {
    out.iter_mut()
        .zip(points.clone())
        .for_each(|(out, [speed, temperature, _])| *out = -0.5 * speed * speed / temperature);
    exponential(isa, out);
    for (out, [_, temperature, envelope]) in out.iter_mut().zip(points) {
        let (maxwellian, ceiling) = (*out * dv, OVERHANG * envelope);
        *out = maxwellian * ceiling / (maxwellian + ceiling * (std::f64::consts::TAU * temperature).sqrt());
    }
}

/// The defect times the local Maxwellian less the bulk one.
struct Departure<'a> {
    isa: Isa,
    v: &'a Axis,
    defect: &'a [f64],
    velocity: &'a [f64],
    temperature: &'a [f64],
    envelope: &'a [f64],
    bulk: &'a [f64],
}

impl Departure<'_> {
    fn fill(&self, entries: impl Iterator<Item = Entry> + Clone, out: &mut [f64]) -> Result<()> {
        let (dv, v0) = (self.v.spacing(), self.v.point(0));
        let point =
            |[i, j]: Entry| [v0 + f64::from(j as i32) * dv - self.velocity[i], self.temperature[i], self.envelope[j]];
        shares(self.isa, dv, entries.clone().map(point), out);
        out.iter_mut().zip(entries).for_each(|(out, [i, j])| *out = self.defect[i] * (*out - self.bulk[j]));
        Ok(())
    }
}

impl Matrix for Departure<'_> {
    fn shape(&self) -> [usize; 2] {
        [self.defect.len(), self.v.n]
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        self.fill((0..out.len()).map(|i| crate::lowrank::fibre_entry(along, index, i)), out)
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        self.fill(entries.iter().copied(), out)
    }
}

/// The moments of the predicted f, which give the Maxwellian its shape.
pub(super) struct Maxwellian<'a> {
    pub v: &'a Axis,
    pub moments: &'a Moments,
    pub energy: &'a [f64],
    pub bulk: Bulk,
}

impl Maxwellian<'_> {
    fn temperature(&self, machine: &Machine) -> Result<Buffer> {
        let Moments { density, flux, .. } = self.moments;
        let scale = 1.0 / vector::largest(machine.isa, density).max(f64::MIN_POSITIVE);
        let blend = |((density, flux), energy): ((&f64, &f64), &f64)| {
            let (density, flux) = (clamp(density * scale, 0.0, 1.0), flux * scale);
            let spread = clamp(2.0 * density * (energy * scale) - flux * flux, 0.0, f64::MAX);
            resolvable(
                self.v,
                (spread + VACUUM * VACUUM * self.bulk.temperature) / (density * density + VACUUM * VACUUM),
            )
        };
        machine.memory.collect(density.len(), density.iter().zip(flux.iter()).zip(self.energy).map(blend))
    }

    /// Raises the density of `f` by exactly `defect`, keeping within `max_rank` terms if it can.
    ///
    /// One term with the bulk Maxwellian carries all the mass. A loose cross adds how the local one
    /// departs from it, in terms that carry none.
    pub fn add(
        &self,
        machine: &Machine,
        f: &mut Distribution,
        defect: &mut [f64],
        max_rank: usize,
        rng: &mut Rng,
    ) -> Result<()> {
        let (isa, v, dv, Bulk { velocity: drift, temperature: heat }) =
            (machine.isa, self.v, self.v.spacing(), self.bulk);
        let envelope = envelope(machine, f)?;
        let mut bulk = machine.memory.take(v.n)?;
        shares(isa, dv, v.points().zip(envelope.iter()).map(|(v, envelope)| [v - drift, heat, *envelope]), &mut bulk);
        if !to_unit_sum(machine, &mut bulk) {
            bulk.copy_from_slice(&envelope);
        }
        let size = vector::normalise(isa, defect) / dv;
        let allowed = SHARE_OF_TOLERANCE * f.report.tolerance * f.factors.weights[0] / size;
        f.factors.add_term(machine, size, [defect, &bulk])?;

        let (velocity, temperature) = (mean_velocity(machine, v, self.moments)?, self.temperature(machine)?);
        let local = defect.iter().zip(velocity.iter()).zip(temperature.iter());
        let mismatch =
            |u: f64, t: f64| (DRIFT_WEIGHT * (u - drift).powi(2) + HEAT_WEIGHT * (t - heat).powi(2) / heat) / t;
        let departure: f64 = local.map(|((defect, u), t)| defect * defect * mismatch(*u, *t)).sum();
        let norm = vector::dot(isa, &bulk, &bulk).sqrt();
        let goal =
            Goal::new(allowed.max(SHAPE_TOLERANCE * norm), MOST_TERMS.min(max_rank.saturating_sub(f.factors.terms())));
        if goal.max_rank == 0 || departure.sqrt() * norm <= goal.tolerance {
            return Ok(());
        }
        let mut matrix = Departure {
            isa,
            v,
            defect,
            velocity: &velocity,
            temperature: &temperature,
            envelope: &envelope,
            bulk: &bulk,
        };
        let mut cross = Cross::new(machine, matrix.shape(), MOST_TERMS)?;
        cross.grow(machine, &mut matrix, &[], goal, rng)?;
        let [columns, rows] = &mut cross.factors.sides;
        for ((column, row), weight) in columns.iter().zip(rows.iter_mut()).zip(&cross.factors.weights) {
            if weight.abs() * (vector::dot(isa, column, column) * vector::dot(isa, row, row)).sqrt() > goal.tolerance {
                vector::add_multiple(isa, row, -vector::sum(isa, row), &bulk);
                f.factors.add_term(machine, size * weight, [column, row])?;
            }
        }
        Ok(())
    }
}
