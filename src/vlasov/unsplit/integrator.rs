//! The third-order commutator-free exponential integrator.
//!
//! With `E0`, `E1`, `E2` the fields at `t`, `t + dt/3` and `t + 2 dt/3`:
//! - `E1` is the field of f carried through `E0` for `dt/3`;
//! - `E2` is the field of f carried through `(E0 + E1)/2` for `2 dt/3`;
//! - the new f is f carried through `E0` for `dt/3`, then through `(9 E2 - E0)/8` for `2 dt/3`.
//!
//! The paper finds `E2` through `E1` alone. That is of the same order, but amplifies a plasma wave at
//! the rate `omega^4 dt^3 / 72`.

use fastrand::Rng;

use super::flow::{FrozenField, PhaseFlow};
use super::streaming::Streaming;
use crate::error::Result;
use crate::grid::Axis;
use crate::machine::{Buffer, Machine, Phase};
use crate::simd::vector;
use crate::transport::{Background, Distribution, Purpose, Sampled, Settings, Source};
use crate::vlasov::field::{Fields, Stage, blend};
use crate::vlasov::lomac::Prediction;
use crate::vlasov::stability::{check_step, field_phase, plasma_frequency};
use crate::vlasov::{Moment, Moments, Scheme, Species, State};

/// An error in `E1` reaches the new f only after three factors of `dt`, so it may be this many times
/// the tolerance.
const FIRST_STAGE_LOOSENESS: f64 = 30.0;
/// The largest `omega_p dt` that is accepted. A cold plasma is stable up to 2.67, but waves with
/// k near 0.4 over the Debye length grow from about 2.2 on.
const STABILITY_LIMIT: f64 = 2.0;
/// The weights of `E0` and `E2` in the field of the second leg.
const CLOSING_WEIGHTS: [f64; 2] = [-1.0 / 8.0, 9.0 / 8.0];
/// A density that changes by less than this share of its norm is at rest, up to round-off.
const AT_REST: f64 = 1e-13;

/// A steady state is taken to change at this share of the rate at which particles cross the box.
/// Tighter tolerances would only add rank.
const STEADIEST: f64 = 1e-3;

/// How fast f is expected to change, as in its report; 0 if that is not known.
fn expected_pace(x: &Axis, species: &Species, f: &Distribution) -> f64 {
    let crossing_rate = species.top_speed(0) / (x.hi - x.lo);
    if f.report.pace == 0.0 { 0.0 } else { f.report.pace.max(STEADIEST * crossing_rate) }
}

/// One species during the step.
struct Mover<'a> {
    species: &'a Species,
    old: &'a State,
    f: &'a Distribution,
    source: Source,
    start: Moments,
    start_energy: Buffer,
    /// Over all of the step's crosses.
    samples: u64,
    capped: bool,
}

/// What a step finds before any correction.
pub(super) struct Forecast {
    pub predictions: Vec<Prediction>,
    /// The fields at `t` and `t + 2 dt/3`.
    pub stages: [Stage; 2],
    /// The field of the second leg. That of the first is the first stage's.
    pub closing_field: Buffer,
    pub field_phase: f64,
}

pub(super) struct Integrator<'a> {
    pub scheme: Scheme,
    pub machine: &'a Machine,
    pub x: Axis,
    pub species: &'a [Species],
    pub fields: &'a mut Fields,
    pub rng: &'a mut Rng,
}

impl Integrator<'_> {
    fn stage<'b>(&mut self, t: f64, densities: impl Iterator<Item = &'b Buffer>) -> Result<Stage> {
        self.fields.stage(self.machine, t, self.species, densities)
    }

    fn sample(&mut self, mover: &mut Mover<'_>, legs: &[(&FrozenField, f64)], purpose: Purpose) -> Result<Sampled> {
        let mut flow = PhaseFlow::new(self.machine, &self.x, mover.species, legs);
        let sampled = mover.source.sample(self.machine, &mut flow, purpose, self.rng)?;
        mover.samples += sampled.samples();
        mover.capped |= sampled.capped();
        Ok(sampled)
    }

    /// The density after a time `h` in the field `e`, and the flux if it is wanted.
    fn moments(
        &mut self,
        mover: &mut Mover<'_>,
        (e, h): (&[f64], f64),
        looseness: f64,
        with_flux: bool,
    ) -> Result<(Buffer, Option<Buffer>)> {
        let (machine, x, species) = (self.machine, self.x, mover.species);
        machine.timed(Phase::Stages, || {
            let tolerance = mover.source.relative_tolerance(looseness);
            if let Some(streaming) = Streaming::new(machine, &x, species, &mover.f.factors, e, h)?
                && let Some(moments) = streaming.moments(
                    self.fields.fourier(machine)?,
                    &mover.start.density,
                    &mover.start_energy,
                    tolerance,
                    with_flux,
                )?
            {
                return Ok(moments);
            }
            let sampled =
                self.sample(mover, &[(&FrozenField::new(machine, &x, e)?, h)], Purpose::Moments(looseness))?;
            let moment = |moment: Moment| sampled.integrate(machine, &moment.quadrature(machine, &species.velocity)?);
            Ok((moment(Moment::Density)?, with_flux.then(|| moment(Moment::Flux(0))).transpose()?))
        })
    }

    /// Refuses an unstable step. The paper's scheme has no stable one, and a host's field can be anything.
    fn check_stability(&self, movers: &[Mover<'_>], dt: f64) -> Result<()> {
        if self.scheme == Scheme::Paper || self.fields.solver.is_some() {
            return Ok(());
        }
        let densities: Vec<&[f64]> = movers.iter().map(|mover| &mover.start.density[..]).collect();
        check_step(dt, STABILITY_LIMIT, plasma_frequency(self.machine, self.species, &densities)?)
    }

    /// Whether no density changes by more than round-off. The field's phase would then be that of noise.
    fn is_at_rest(&self, movers: &[Mover<'_>], late: &[(Buffer, Option<Buffer>)]) -> Result<bool> {
        for (mover, (density, _)) in movers.iter().zip(late) {
            let change = blend(self.machine, [1.0, -1.0], density, &mover.start.density)?;
            if vector::length(self.machine.isa, &change) > AT_REST * vector::length(self.machine.isa, density) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `wants_late` says for which states the flux at `t + 2 dt/3` is needed.
    pub fn predict(
        &mut self,
        settings: Settings,
        old: &[(&State, &Distribution)],
        (time, dt): (f64, f64),
        max_svd_rank: usize,
        wants_late: impl Fn(&State) -> bool,
    ) -> Result<Forecast> {
        let (machine, x, third) = (self.machine, self.x, dt / 3.0);
        let movers = self.species.iter().zip(old).map(|(species, &(old, f))| {
            let change = expected_pace(&x, species, f) * dt;
            let source =
                Source::new(machine, [x, *species.v()], settings, Background::UniformInX, f, change, self.rng)?;
            Ok(Mover {
                species,
                old,
                f,
                source,
                start: species.moments(machine, &f.factors, time)?,
                start_energy: species.moment(machine, &f.factors, Moment::Energy)?,
                samples: 0,
                capped: false,
            })
        });
        let mut movers: Vec<_> = machine.timed(Phase::Prepare, || movers.collect::<Result<_>>())?;
        self.check_stability(&movers, dt)?;

        let first = self.stage(time, movers.iter().map(|mover| &mover.start.density))?;
        let early =
            movers.iter_mut().map(|mover| self.moments(mover, (&first.total, third), FIRST_STAGE_LOOSENESS, false));
        let early: Vec<_> = early.collect::<Result<_>>()?;
        let middle = self.stage(time + third, early.iter().map(|(density, _)| density))?;
        let weights = if self.scheme == Scheme::Paper { [0.0, 1.0] } else { [0.5, 0.5] };
        let carrying = blend(machine, weights, &first.total, &middle.total)?;
        let late =
            movers.iter_mut().map(|mover| self.moments(mover, (&carrying, 2.0 * third), 1.0, wants_late(mover.old)));
        let mut late: Vec<_> = late.collect::<Result<_>>()?;
        for (species, (density, flux)) in self.species.iter().zip(&mut late) {
            // The carrying field puts particles in the right places, but their impulse is that of `E1`.
            let Some(flux) = flux else { continue };
            let missing_field = blend(machine, [1.0, -1.0], &middle.total, &carrying)?;
            let impulse = 2.0 * third * species.charge / species.mass;
            for ((flux, density), e) in flux.iter_mut().zip(density.iter()).zip(missing_field.iter()) {
                *flux += impulse * e * density;
            }
        }
        let last = self.stage(time + 2.0 * third, late.iter().map(|(density, _)| density))?;

        // Particles move by `E0 h^2 / 2` in h = dt/3 and by `carrying (2 h)^2 / 2` in 2 h, so the second
        // difference of their positions is `h^2 pull`.
        let pull = blend(machine, [2.0, -1.0], &carrying, &first.total)?;
        let field_phase = match self.is_at_rest(&movers, &late)? {
            true => 0.0,
            false => field_phase(machine, [&first.own, &middle.own, &last.own], &pull)?,
        };
        drop((pull, carrying, middle, early));

        let closing_field = blend(machine, CLOSING_WEIGHTS, &first.total, &last.total)?;
        let freeze = |e: &[f64]| machine.timed(Phase::Field, || FrozenField::new(machine, &x, e));
        let (opening, closing) = (freeze(&first.total)?, freeze(&closing_field)?);
        let predictions = movers.into_iter().zip(late).map(|(mut mover, (density, flux))| {
            let legs = [(&opening, third), (&closing, 2.0 * third)];
            let sampled = machine.timed(Phase::Cross, || self.sample(&mut mover, &legs, Purpose::Vlasov))?;
            drop(mover.source);
            let yardstick = sampled.yardstick;
            let mut f = machine.timed(Phase::Truncate, || sampled.truncate(machine, max_svd_rank))?;
            machine.timed(Phase::Truncate, || f.follow(machine, mover.f, dt, yardstick, self.rng))?;
            f.report.samples = mover.samples;
            f.report.capped |= mover.capped;
            Ok(Prediction {
                f,
                start: mover.start,
                start_energy: mover.start_energy,
                late: flux.map(|flux| Moments { time: time + 2.0 * third, density, flux }),
            })
        });
        let predictions = predictions.collect::<Result<_>>()?;
        Ok(Forecast { predictions, stages: [first, last], closing_field, field_phase })
    }
}
