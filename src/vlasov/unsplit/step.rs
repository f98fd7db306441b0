//! One Vlasov step: predict, correct, keep the books, and only then change the state.

use fastrand::Rng;

use super::integrator::{Forecast, Integrator};
use crate::error::{Result, ensure};
use crate::machine::{Machine, Phase};
use crate::simd::vector::dot;
use crate::transport::Settings;
use crate::vlasov::field::{Stage, blend};
use crate::vlasov::lomac::{Correction, Prediction, history};
use crate::vlasov::species::states;
use crate::vlasov::{Conservation, Scheme, Totals, Vlasov};

/// The weights of `t` and `t + 2 dt/3` in an integral over the step.
const QUADRATURE: [f64; 2] = [0.25, 0.75];
/// When a species loses more than this share of its mass in a step, the estimate of what that
/// carries off is worse than the step's own error, and the totals are taken as they come.
const HEAVY_OUTFLOW: f64 = 1e-5;

/// The drive's impulse and work, where `scale` is the charge times `dx dt`.
fn driven(machine: &Machine, stages: &[Stage; 2], prediction: &Prediction, scale: f64) -> Totals {
    let mut gain = Totals::default();
    for ((stage, moments), weight) in
        stages.iter().zip([Some(&prediction.start), prediction.late.as_ref()]).zip(QUADRATURE)
    {
        if let (Some(drive), Some(moments)) = (&stage.drive, moments) {
            gain.momentum[0] += weight * scale * dot(machine.isa, drive, &moments.density);
            gain.energy += weight * scale * dot(machine.isa, drive, &moments.flux);
        }
    }
    gain
}

impl Vlasov {
    /// Every species must be in low rank.
    pub(in crate::vlasov) fn unsplit_step(
        &mut self,
        machine: &Machine,
        settings: Settings,
        rng: &mut Rng,
        time: f64,
        dt: f64,
    ) -> Result<()> {
        let Self { space, species, fields, options, totals, matrix, .. } = self;
        let (x, species, options) = (space.axes()[0], &species[..], *options);
        let old: Vec<_> = states(species)?.into_iter().filter_map(|state| Some((state, state.f.low_rank()?))).collect();
        assert_eq!(old.len(), species.len(), "the unsplit step was given a full array");
        let (conserve_mass, conserve_all) =
            (options.conservation != Conservation::None, options.conservation == Conservation::All);
        // The corrections' terms count against the rank cap too.
        let max_rank = settings.max_rank.saturating_sub(usize::from(conserve_all));
        let max_svd_rank = max_rank.saturating_sub(usize::from(conserve_mass)).max(1);

        let has_drive = fields.drive.is_some();
        let scheme = options.scheme;
        let needs_history = conserve_mass && scheme == Scheme::Paper;
        let wants_late = |old: &_| has_drive || (needs_history && history(old, time, dt).is_none());
        let mut integrator = Integrator { scheme, machine, x, species, fields, rng };
        let Forecast { predictions, stages, closing_field, field_phase } =
            integrator.predict(settings, &old, (time, dt), max_svd_rank, wants_late)?;

        let mut goal = match *totals {
            None if conserve_all => {
                Some(Totals::measure(machine, space, species, old.iter().map(|(state, _)| *state), &stages[0].own)?)
            }
            kept => kept,
        };
        let mean_field = blend(machine, QUADRATURE, &stages[0].total, &stages[1].total)?;
        let fifth_order = settings.interpolation as usize >= 5;
        let legs = [&*stages[0].total, &*closing_field];
        let mut correction =
            Correction { machine, x, options, matrix, dt, legs, mean_field: &mean_field, max_rank, fifth_order };
        let mut new = Vec::new();
        for ((species, (old, old_f)), prediction) in species.iter().zip(old).zip(predictions) {
            let gain = driven(machine, &stages, &prediction, species.charge * x.spacing() * dt);
            let (mut state, outflow) =
                machine.timed(Phase::Correction, || correction.apply(species, (old, old_f), prediction, rng))?;
            state.ledger.drive_work += gain.energy;
            goal =
                goal.filter(|_| (state.ledger.lost - old.ledger.lost).abs() <= HEAVY_OUTFLOW * old.ledger.mass.abs());
            if let Some(goal) = &mut goal {
                goal.add(&gain);
                outflow.map_or(Ok(()), |outflow| outflow.deduct(machine, &x, species, &stages[1].own, goal))?;
            }
            new.push(state);
        }
        let mut restored = 0.0;
        if let Some(goal) = &goal {
            restored = machine
                .timed(Phase::Correction, || goal.restore(machine, space, fields, species, &mut new, time + dt))?;
        }
        let weights = new.iter().filter_map(|state| state.f.low_rank()).flat_map(|f| &f.factors.weights);
        let finite = weights.sum::<f64>().is_finite() && new.iter().all(|state| state.ledger.is_finite());
        ensure!(finite, Numerical, "f or its budget overflows");

        self.totals = goal;
        self.watch.field_phase = field_phase;
        self.watch.energy_restored += restored;
        self.species.iter_mut().zip(new).for_each(|(species, state)| species.state = Some(state));
        Ok(())
    }
}
