//! The split step: Ruth's third-order symplectic method, with three calls of the field solver.
//!
//! 1. `E0` is the field of the density at t. Kick by `dt/4` in it, and drift by `2 dt/3`.
//! 2. `E1` is the field of the mean of the densities before and after, at `t + dt/3`. So `2 E1 - E0` is
//!    that of the present state, and gives the [`Lag`] d.
//! 3. `E2` is the field of `n - div(n d)`, at `t + 2 dt/3`.
//! 4. Kick by `3 dt/4` in `E2 + (d . grad) E2`, and drift by `dt/3`.
//!
//! Half a step of sources and collisions goes on either side. With those, with walls or with a magnetic
//! field the step is of second order.

use fastrand::Rng;

use super::lag::{LAG, Lag};
use super::mover::{Mover, Setting};
use super::orbit::Kick;
use crate::error::{Result, ensure};
use crate::grid::{Boundary, MAX_AXES};
use crate::machine::{Buffer, Machine, Phase};
use crate::simd::vector;
use crate::transport::Settings;
use crate::vlasov::field::{Stage, blend};
use crate::vlasov::species::states;
use crate::vlasov::stability;
use crate::vlasov::{Conservation, Moment, Part, State, Totals, Vlasov};

/// The shares of the step that the two kicks and the two drifts take.
const KICKS: [f64; 2] = [0.25, 0.75];
const DRIFTS: [f64; 2] = [2.0 / 3.0, 1.0 / 3.0];
/// The largest `omega_p dt`. A cold plasma is stable up to 3.46. But warm waves are faster, and one that turns by
/// pi in a step is pumped by the kicks. In a Maxwellian this outdoes Landau damping from 2.07 on, at
/// `k lambda_D` = 0.52.
const STABILITY_LIMIT: f64 = 2.0;
/// When a species loses more than this share of its mass in a step, what that carries off is not
/// known well enough, and the totals are taken as they come.
const HEAVY_OUTFLOW: f64 = 1e-8;
/// A lag that changes no density by this share is lost in round-off, and tells nothing of the field.
const FAINTEST_LAG: f64 = 1e-13;

/// The drive's impulse and work in a kick that is still to be made.
fn driven(machine: &Machine, mover: &Mover<'_>, kick: &Kick<'_>, drive: &[f64], cell: f64) -> Result<Totals> {
    let density = mover.moment(Moment::Density)?;
    let fluxes = (0..mover.species.velocity.axis_count()).map(|axis| mover.moment(Moment::Flux(axis)));
    let (fluxes, scale) = (fluxes.collect::<Result<Vec<_>>>()?, mover.species.charge * kick.dt * cell);
    let mut powers = machine.memory.take(kick.points)?;
    for (point, power) in powers.iter_mut().enumerate() {
        let before: [f64; MAX_AXES] = std::array::from_fn(|axis| fluxes.get(axis).map_or(0.0, |flux| flux[point]));
        let flux = kick.mean_flux(point, density[point], before);
        *power = drive[point..].iter().step_by(kick.points).zip(flux).map(|(drive, flux)| drive * flux).sum();
    }
    let mut gain = Totals { energy: scale * vector::sum(machine.isa, &powers), ..Totals::default() };
    for (momentum, drive) in gain.momentum.iter_mut().zip(drive.chunks(kick.points)) {
        *momentum = scale * vector::dot(machine.isa, drive, &density);
    }
    Ok(gain)
}

/// The radians through which the field turns in the step. A wave of frequency omega answers the lag
/// with the field `E2 - (2 E1 - E0) = -(omega dt)^2 E / 18`.
fn field_phase(machine: &Machine, stages: [&Stage; 3], present: &[f64]) -> Result<f64> {
    let mut answer = blend(machine, [1.0, -2.0], &stages[0].own, &stages[1].own)?;
    vector::add_multiple(machine.isa, &mut answer, 1.0, &stages[2].own);
    // A field that passes through zero in the step is judged by its size at the start.
    let size = vector::length(machine.isa, present).max(0.5 * vector::length(machine.isa, &stages[0].total));
    Ok(if size.is_normal() { (vector::length(machine.isa, &answer) / size / LAG).sqrt() } else { 0.0 })
}

/// Whether any density differs from its displaced form by more than round-off.
fn lag_shows(machine: &Machine, densities: &[Buffer], displaced: &[Buffer]) -> bool {
    densities.iter().zip(displaced).any(|(density, displaced)| {
        let faintest = FAINTEST_LAG * vector::largest(machine.isa, density);
        density.iter().zip(displaced.iter()).any(|(before, after)| (after - before).abs() > faintest)
    })
}

impl Vlasov {
    /// Whether the total momentum and energy are known to change by the drive alone, and are to be kept.
    fn keeps_totals(&self) -> bool {
        let is_closed = self.space.is_periodic() && self.species.iter().all(|species| species.source.is_none());
        self.options.conservation == Conservation::All && self.fields.solver.is_none() && is_closed
    }

    pub(in crate::vlasov) fn split_step(
        &mut self,
        machine: &Machine,
        settings: Settings,
        rng: &mut Rng,
        time: f64,
        dt: f64,
    ) -> Result<()> {
        let (keeps_totals, transform) = (self.keeps_totals(), &*self.fields.transform(machine)?);
        let Self { space, species, fields, options, totals, .. } = self;
        let (space, species, old, points) = (&*space, &species[..], states(species)?, space.points());
        let setting =
            Setting { machine, space, transform, settings, conservation: options.conservation, keeps_totals, dt };
        let movers = species.iter().zip(&old).map(|(species, old)| Mover::new(setting, species, old));
        let (mut movers, mut before) = (movers.collect::<Result<Vec<_>>>()?, Vec::new());
        for mover in &mut movers {
            mover.add_source(rng, 0.5 * dt)?;
            mover.collide(rng, 0.5 * dt)?;
            before.push(mover.moment(Moment::Density)?);
        }
        let cyclotron = stability::cyclotron_frequency(space, species, fields.magnetic.as_deref());
        if fields.solver.is_none() {
            let densities: Vec<&[f64]> = before.iter().map(|density| &density[..]).collect();
            let plasma = stability::plasma_frequency(machine, species, &densities)?;
            if cyclotron > 0.0 {
                stability::check_magnetised_step(dt, STABILITY_LIMIT, plasma, cyclotron)?;
            } else {
                stability::check_step(dt, STABILITY_LIMIT, plasma)?;
            }
        }

        let mut from_drive = Totals::default();
        let mut advance =
            |mover: &mut Mover<'_>, half: usize, (e, drive): (&[f64], Option<&[f64]>), b: Option<&[f64]>| {
                let kick = Kick { species: mover.species, points, e, b: b.unwrap_or_default(), dt: KICKS[half] * dt };
                if let Some(drive) = drive {
                    let gain = driven(machine, mover, &kick, drive, space.cell())?;
                    mover.ledger.drive_work += gain.energy;
                    from_drive.add(&gain);
                }
                mover.advance(rng, Some(&kick), DRIFTS[half] * dt)
            };

        let first = fields.stage(machine, time, species, before.iter())?;
        let after = movers
            .iter_mut()
            .map(|mover| advance(mover, 0, (&first.total, first.drive.as_deref()), fields.magnetic.as_deref()));
        let after = after.collect::<Result<Vec<_>>>()?;

        let means = before.iter().zip(&after).map(|(before, after)| blend(machine, [0.5; 2], before, after));
        let middle = fields.stage(machine, time + dt / 3.0, species, means.collect::<Result<Vec<_>>>()?.iter())?;
        let present = blend(machine, [2.0, -1.0], &middle.total, &first.total)?;
        let lags: Vec<_> = species.iter().map(|species| Lag { machine, space, species, e: &present, dt }).collect();
        let displaced = lags.iter().zip(&after).map(|(lag, density)| lag.displaced_density(density));
        let displaced = machine.timed(Phase::Stages, || displaced.collect::<Result<Vec<_>>>())?;
        let last = fields.stage(machine, time + 2.0 * dt / 3.0, species, displaced.iter())?;
        let shows = lag_shows(machine, &after, &displaced);
        let oscillation = if shows { field_phase(machine, [&first, &middle, &last], &present)? } else { 0.0 };
        // The lag shows the plasma's answer to its own field, and nothing of the gyration.
        let phase = oscillation.hypot(cyclotron * dt);
        drop((before, after, displaced, middle));

        for (mover, lag) in movers.iter_mut().zip(&lags) {
            let e = machine.timed(Phase::Stages, || lag.felt(&last.total))?;
            let drive = last.drive.as_ref().map(|drive| lag.felt(drive)).transpose()?;
            advance(mover, 1, (&e, drive.as_deref()), fields.magnetic.as_deref())?;
        }
        let mut new = Vec::new();
        for mut mover in movers {
            mover.collide(rng, 0.5 * dt)?;
            mover.add_source(rng, 0.5 * dt)?;
            new.push(mover.finish(dt)?.expect("a drift makes a new state"));
        }

        let mut goal = match *totals {
            _ if !keeps_totals => None,
            None => Some(Totals::measure(machine, space, species, old.iter().copied(), &first.own)?),
            kept => kept,
        };
        for ((species, old), new) in species.iter().zip(&old).zip(&new) {
            let lost = new.ledger.lost - old.ledger.lost;
            goal = goal.filter(|_| lost.abs() <= HEAVY_OUTFLOW * old.ledger.mass.abs());
            let fastest = (0..species.velocity.axis_count()).map(|axis| species.top_speed(axis)).fold(0.0, f64::max);
            goal.iter_mut().for_each(|goal| goal.energy -= 0.5 * species.mass * lost * fastest * fastest);
        }
        let mut restored = 0.0;
        if let Some(goal) = &mut goal {
            goal.add(&from_drive);
            restored = machine
                .timed(Phase::Correction, || goal.restore(machine, space, fields, species, &mut new, time + dt))?;
        }
        ensure!(restored.is_finite() && phase.is_finite(), Numerical, "f or its budget overflows");

        self.totals = goal;
        self.watch.energy_restored += restored;
        self.watch.field_phase = phase;
        self.commit(new.into_iter().map(Some));
        Ok(())
    }

    /// Runs one part of a step for a host that keeps its own time loop.
    pub(in crate::vlasov) fn split_part(
        &mut self,
        machine: &Machine,
        settings: Settings,
        rng: &mut Rng,
        part: Part<'_>,
        dt: f64,
    ) -> Result<()> {
        let transform = &*self.fields.transform(machine)?;
        let (space, old) = (&self.space, states(&self.species)?);
        let irreversible = match part {
            Part::Drift => space.has_boundary(Boundary::Wall).then_some("walls"),
            Part::Collide => self.species.iter().any(|species| species.collisions.is_some()).then_some("collisions"),
            Part::Kick { .. } => None,
        };
        if let Some(name) = irreversible {
            ensure!(dt >= 0.0, Argument, "dt = {dt:?} must not be negative: time cannot run backward through {name}");
        }
        if dt == 0.0 {
            return Ok(());
        }
        let setting = Setting {
            machine,
            space,
            transform,
            settings,
            conservation: self.options.conservation,
            keeps_totals: false,
            dt,
        };
        let mut new = Vec::new();
        for (species, old) in self.species.iter().zip(old) {
            let (mut mover, mut elapsed) = (Mover::new(setting, species, old)?, 0.0);
            match part {
                Part::Drift => {
                    mover.advance(rng, None, dt)?;
                    elapsed = dt;
                }
                Part::Kick { e, b } => {
                    let kick = Kick {
                        species,
                        points: space.points(),
                        e: e.unwrap_or_default(),
                        b: b.unwrap_or_default(),
                        dt,
                    };
                    mover.advance(rng, Some(&kick), 0.0)?;
                }
                // The source goes on both sides of the collisions, which keeps this part second order.
                Part::Collide if species.collisions.is_some() => {
                    mover.add_source(rng, 0.5 * dt)?;
                    mover.collide(rng, dt)?;
                    mover.add_source(rng, 0.5 * dt)?;
                }
                Part::Collide => mover.add_source(rng, dt)?,
            }
            new.push(mover.finish(elapsed)?);
        }
        self.totals = None;
        self.commit(new);
        Ok(())
    }

    fn commit(&mut self, new: impl IntoIterator<Item = Option<State>>) {
        for (species, state) in self.species.iter_mut().zip(new).filter(|(_, state)| state.is_some()) {
            species.state = state;
        }
    }
}
