//! The third-order commutator-free exponential integrator.
//!
//! With `E0`, `E1`, `E2` the fields at `t`, `t + dt/3` and `t + 2 dt/3`:
//! - `E1` is the field of f carried through `E0` for `dt/3`;
//! - `E2` is the field of f carried through `E1` for `2 dt/3`;
//! - the new f is f carried through `E0` for `dt/3`, then through `(9 E2 - E0)/8` for `2 dt/3`.

use fastrand::Rng;

use super::flow::{FrozenField, PhaseFlow};
use super::streaming::Streaming;
use crate::error::Result;
use crate::grid::Axis;
use crate::machine::{Buffer, Machine, Phase};
use crate::transport::{Background, Distribution, Purpose, Sampled, Settings, Source};
use crate::vlasov::field::{Fields, Stage, blend};
use crate::vlasov::lomac::Prediction;
use crate::vlasov::{Moment, Moments, Species, State};

/// An error in `E1` reaches the new f only after three factors of `dt`, so it may be this many times
/// the tolerance.
const FIRST_STAGE_LOOSENESS: f64 = 30.0;

/// One species during the step.
struct Mover<'a> {
    species: &'a Species,
    old: &'a State,
    f: &'a Distribution,
    source: Source,
    start: Moments,
    /// Over all of the step's crosses.
    samples: u64,
    capped: bool,
}

pub(super) struct Integrator<'a> {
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
                && let Some(moments) =
                    streaming.moments(self.fields.fourier(machine)?, &mover.start.density, tolerance, with_flux)?
            {
                return Ok(moments);
            }
            let sampled =
                self.sample(mover, &[(&FrozenField::new(machine, &x, e)?, h)], Purpose::Moments(looseness))?;
            let moment = |moment: Moment| sampled.integrate(machine, &moment.quadrature(machine, &species.velocity)?);
            Ok((moment(Moment::Density)?, with_flux.then(|| moment(Moment::Flux(0))).transpose()?))
        })
    }

    /// Returns the prediction for each species, and the fields at `t` and `t + 2 dt/3`.
    pub fn predict(
        &mut self,
        settings: Settings,
        old: &[(&State, &Distribution)],
        (time, dt): (f64, f64),
        max_svd_rank: usize,
        wants_late: impl Fn(&State) -> bool,
    ) -> Result<(Vec<Prediction>, [Stage; 2])> {
        let (machine, x, third) = (self.machine, self.x, dt / 3.0);
        let movers = self.species.iter().zip(old).map(|(species, &(old, f))| {
            let source = Source::new(machine, [x, *species.v()], settings, Background::UniformInX, f, self.rng)?;
            Ok(Mover {
                species,
                old,
                f,
                source,
                start: species.moments(machine, &f.factors, time)?,
                samples: 0,
                capped: false,
            })
        });
        let mut movers: Vec<_> = machine.timed(Phase::Prepare, || movers.collect::<Result<_>>())?;

        let first = self.stage(time, movers.iter().map(|mover| &mover.start.density))?;
        let early =
            movers.iter_mut().map(|mover| self.moments(mover, (&first.total, third), FIRST_STAGE_LOOSENESS, false));
        let early: Vec<_> = early.collect::<Result<_>>()?;
        let middle = self.stage(time + third, early.iter().map(|(density, _)| density))?;
        let late = movers
            .iter_mut()
            .map(|mover| self.moments(mover, (&middle.total, 2.0 * third), 1.0, wants_late(mover.old)));
        let late: Vec<_> = late.collect::<Result<_>>()?;
        let last = self.stage(time + 2.0 * third, late.iter().map(|(density, _)| density))?;

        let freeze = |e: &[f64]| machine.timed(Phase::Field, || FrozenField::new(machine, &x, e));
        let (opening, closing) =
            (freeze(&first.total)?, freeze(&blend(machine, [-0.125, 1.125], &first.total, &last.total)?)?);
        let predictions = movers.into_iter().zip(late).map(|(mut mover, (density, flux))| {
            let legs = [(&opening, third), (&closing, 2.0 * third)];
            let sampled = machine.timed(Phase::Cross, || self.sample(&mut mover, &legs, Purpose::Vlasov))?;
            drop(mover.source);
            let mut f = machine.timed(Phase::Truncate, || sampled.truncate(machine, max_svd_rank))?;
            (f.report.samples, f.report.capped) = (mover.samples, mover.capped || f.report.capped);
            Ok(Prediction {
                f,
                start: mover.start,
                late: flux.map(|flux| Moments { time: time + 2.0 * third, density, flux }),
            })
        });
        Ok((predictions.collect::<Result<_>>()?, [first, last]))
    }
}
