//! One step of the third-order commutator-free exponential integrator.
//!
//! With `E0`, `E1`, `E2` the fields at `t`, `t + dt/3` and `t + 2 dt/3`:
//! - `E1` is the field of f carried through `E0` for `dt/3`;
//! - `E2` is the field of f carried through `E1` for `2 dt/3`;
//! - the new f is f carried through `E0` for `dt/3`, then through `(9 E2 - E0)/8` for `2 dt/3`.

use fastrand::Rng;

use super::correction::Correction;
use super::flow::{FrozenField, PhaseFlow};
use super::species::states;
use super::{Conservation, Moments, Totals, Vlasov};
use crate::error::Result;
use crate::machine::{Buffer, Machine, Phase};
use crate::simd::vector;
use crate::transport::{Background, Purpose, Sampled, Settings, Source};

/// An error in `E1` reaches the new f only after three factors of `dt`, so its sample can be rough.
const FIRST_STAGE: Purpose = Purpose::Moments(30.0);
const SECOND_STAGE: Purpose = Purpose::Moments(1.0);
/// The weights of `t` and `t + 2 dt/3` in an integral over the step.
const QUADRATURE: [f64; 2] = [0.25, 0.75];
/// When a species loses more than this share of its mass in a step, the estimate of what that
/// carries off is worse than the step's own error, and the totals are taken as they come.
const HEAVY_OUTFLOW: f64 = 1e-5;

/// The plasma's field, the drive, and their sum, at one time.
struct Stage {
    own: Buffer,
    drive: Option<Buffer>,
    total: Buffer,
}

fn blend(machine: &Machine, weights: [f64; 2], a: &[f64], b: &[f64]) -> Result<Buffer> {
    machine.memory.collect(a.len(), a.iter().zip(b).map(|(a, b)| weights[0] * a + weights[1] * b))
}

impl Vlasov {
    pub fn step(&mut self, machine: &Machine, settings: Settings, rng: &mut Rng, time: f64, dt: f64) -> Result<()> {
        let Self { x, species, fields, options, totals, matrix } = self;
        let (x, species, old) = (*x, &species[..], states(species)?);
        let mut stage = |t: f64, densities: &mut dyn Iterator<Item = &Buffer>| -> Result<Stage> {
            let (own, drive) = (fields.solve(machine, t, species, densities)?, fields.external(machine, t)?);
            let total = drive
                .as_ref()
                .map_or_else(|| machine.memory.copy(&own), |drive| blend(machine, [1.0; 2], &own, drive))?;
            Ok(Stage { own, drive, total })
        };
        let (mut sources, mut start) = (Vec::new(), Vec::new());
        machine.timed(Phase::Prepare, || -> Result<()> {
            for (species, state) in species.iter().zip(&old) {
                sources.push(Source::new(machine, [x, species.v], settings, Background::UniformInX, &state.f, rng)?);
                start.push(species.moments(machine, &state.f.factors, time)?);
            }
            Ok(())
        })?;
        // For each species, its samples and whether the cap was hit, over the three crosses.
        let mut effort = vec![(0, false); species.len()];
        let mut sample = |s: usize, legs: &[(&FrozenField, f64)], purpose: Purpose| -> Result<Sampled> {
            let sampled =
                sources[s].sample(machine, &mut PhaseFlow::new(machine, &x, &species[s], legs), purpose, rng)?;
            effort[s] = (effort[s].0 + sampled.samples(), effort[s].1 || sampled.capped());
            Ok(sampled)
        };
        let moment = |s: usize, sampled: &Sampled, order: usize| {
            sampled.integrate(machine, &species[s].quadrature(machine, order)?)
        };
        let freeze = |e: &[f64]| machine.timed(Phase::Field, || FrozenField::new(machine, &x, e));
        let (all, third) = (0..species.len(), dt / 3.0);

        let first = stage(time, &mut start.iter().map(|moments| &moments.density))?;
        let opening = freeze(&first.total)?;
        let densities = all.clone().map(|s| moment(s, &sample(s, &[(&opening, third)], FIRST_STAGE)?, 0));
        let densities: Vec<Buffer> = machine.timed(Phase::Stages, || densities.collect::<Result<_>>())?;

        let middle = freeze(&stage(time + third, &mut densities.iter())?.total)?;
        let late = all.clone().map(|s| {
            let sampled = sample(s, &[(&middle, 2.0 * third)], SECOND_STAGE)?;
            Ok(Moments { time: time + 2.0 * third, density: moment(s, &sampled, 0)?, flux: moment(s, &sampled, 1)? })
        });
        let late: Vec<Moments> = machine.timed(Phase::Stages, || late.collect::<Result<_>>())?;

        let last = stage(time + 2.0 * third, &mut late.iter().map(|moments| &moments.density))?;
        let closing = freeze(&blend(machine, [-0.125, 1.125], &first.total, &last.total)?)?;
        // The corrections' terms count against the rank cap too.
        let conserve_all = options.conservation == Conservation::All;
        let max_rank = settings.max_rank.saturating_sub(usize::from(conserve_all));
        let max_svd_rank = max_rank.saturating_sub(usize::from(options.conservation != Conservation::None)).max(1);
        let predicted = all.map(|s| {
            let sampled = machine
                .timed(Phase::Cross, || sample(s, &[(&opening, third), (&closing, 2.0 * third)], Purpose::Vlasov))?;
            machine.timed(Phase::Truncate, || sampled.truncate(machine, max_svd_rank))
        });
        let predicted: Vec<_> = predicted.collect::<Result<_>>()?;
        drop(sources);

        let mut goal = match *totals {
            None if conserve_all => Some(Totals::measure(machine, &x, species, old.iter().copied(), &first.own)?),
            kept => kept,
        };
        let mean_field = blend(machine, QUADRATURE, &first.total, &last.total)?;
        let fifth_order = settings.interpolation as usize >= 5;
        let mut correction =
            Correction { machine, x, options: *options, matrix, dt, mean_field: &mean_field, max_rank, fifth_order };
        let mut new = Vec::new();
        for (s, (mut f, start)) in predicted.into_iter().zip(start).enumerate() {
            (f.report.samples, f.report.capped) = (effort[s].0, effort[s].1 || f.report.capped);
            let mut driven = Totals::default();
            for ((stage, moments), weight) in [(&first, &start), (&last, &late[s])].into_iter().zip(QUADRATURE) {
                let Some(drive) = &stage.drive else { continue };
                let weight = weight * dt * x.spacing() * species[s].charge;
                driven.momentum += weight * vector::dot(machine.isa, drive, &moments.density);
                driven.energy += weight * vector::dot(machine.isa, drive, &moments.flux);
            }
            let (mut state, outflow) =
                machine.timed(Phase::Correction, || correction.apply(&species[s], old[s], f, start, &late[s], rng))?;
            state.ledger.drive_work += driven.energy;
            goal = goal
                .filter(|_| (state.ledger.lost - old[s].ledger.lost).abs() <= HEAVY_OUTFLOW * old[s].ledger.mass.abs());
            if let Some(goal) = &mut goal {
                *goal = Totals { momentum: goal.momentum + driven.momentum, energy: goal.energy + driven.energy };
                outflow.map_or(Ok(()), |outflow| goal.deduct(machine, &x, &species[s], &outflow, &last.own))?;
            }
            new.push(state);
        }
        if let Some(goal) = &goal {
            machine.timed(Phase::Correction, || goal.restore(machine, &x, fields, species, &mut new, time + dt))?;
        }
        let finite = new.iter().all(|state| state.f.factors.weights.iter().all(|weight| weight.is_finite()));
        crate::error::ensure!(finite, Numerical, "f overflows in the correction");

        self.totals = goal;
        self.species.iter_mut().zip(new).for_each(|(species, state)| species.state = Some(state));
        Ok(())
    }
}
