//! Which of the two schemes takes a step.

use fastrand::Rng;

use super::species::states;
use super::{Conservation, Options, Vlasov};
use crate::error::{Result, ensure};
use crate::grid::Boundary;
use crate::machine::Machine;
use crate::transport::Settings;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Scheme {
    /// Unsplit where that applies, and else split.
    Auto,
    Split,
    /// Unsplit, with the stages of arXiv 2411.17963.
    Paper,
}

/// How species are held.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Storage {
    LowRank,
    Full,
    /// Each in whichever way is cheaper at the time.
    Auto,
}

/// A part of a step, which a host may run alone.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Drift,
    /// Each field has three components.
    Kick {
        e: Option<&'a [f64]>,
        b: Option<&'a [f64]>,
    },
    /// Collisions and sources.
    Collide,
}

impl Options {
    /// Fails if `feature` is asked of the paper's scheme.
    pub fn allow_beside_paper(&self, feature: &str) -> Result<()> {
        ensure!(
            self.scheme != Scheme::Paper,
            State,
            "scheme = SLAR_SCHEME_PAPER cannot be combined with {feature}; use SLAR_SCHEME_AUTO"
        );
        Ok(())
    }

    /// Fails if `feature`, which only the split scheme has, would leave a setting of the unsplit one without effect.
    pub fn allow_split_feature(&self, settings: &Settings, feature: &str) -> Result<()> {
        self.allow_beside_paper(feature)?;
        let unsplit_settings = [
            (settings.trace_steps != 0, "fixed trace steps (slar_set_trace_steps)"),
            (self.filter != Self::FILTER, "a filter other than the default (slar_vlasov_set_filter)"),
            (
                self.linear_solver != Self::LINEAR_SOLVER,
                "a linear solver other than the default (slar_vlasov_set_linear_solver)",
            ),
        ];
        for (is_set, name) in unsplit_settings {
            ensure!(
                !is_set,
                State,
                "{name} cannot be combined with {feature}: that takes the split scheme, which has no such part"
            );
        }
        Ok(())
    }
}

impl Vlasov {
    /// Something in use, under these options, that only the split scheme has.
    pub fn split_feature(&self, options: &Options, has_field_callback: bool) -> Option<&'static str> {
        let any_species = |has: fn(&super::Species) -> bool| self.species.iter().any(has);
        let features = [
            (options.scheme == Scheme::Split, "scheme = SLAR_SCHEME_SPLIT"),
            (self.space.axis_count() > 1, "several space axes"),
            (any_species(|species| species.velocity.axis_count() > 1), "several velocity axes"),
            (self.space.has_boundary(Boundary::Wall), "walls (SLAR_WALL)"),
            (self.fields.magnetic.is_some(), "a magnetic field"),
            (any_species(|species| species.source.is_some()), "a source"),
            (any_species(|species| species.collisions.is_some()), "collisions"),
            (options.storage == Storage::Full, "storage = SLAR_STORAGE_FULL"),
            (
                options.conservation == Conservation::All && has_field_callback,
                "SLAR_CONSERVE_ALL under a field callback",
            ),
        ];
        features.into_iter().find(|(in_use, _)| *in_use).map(|(_, name)| name)
    }

    /// Fails unless the options, with or without a field callback, fit the rest of the set-up.
    pub fn check_options(&self, options: &Options, settings: &Settings, has_field_callback: bool) -> Result<()> {
        if options.storage == Storage::Auto {
            options.allow_beside_paper("storage = SLAR_STORAGE_AUTO")?;
        }
        self.split_feature(options, has_field_callback)
            .map_or(Ok(()), |feature| options.allow_split_feature(settings, feature))
    }

    /// Whether a species in low rank would take the unsplit step.
    pub(super) fn prefers_unsplit(&self) -> bool {
        self.split_feature(&self.options, self.fields.solver.is_some()).is_none()
    }

    pub fn step(&mut self, machine: &Machine, settings: Settings, rng: &mut Rng, time: f64, dt: f64) -> Result<()> {
        self.with_storage_reviewed(machine, &settings, |this| {
            let all_low_rank = states(&this.species)?.iter().all(|state| state.f.low_rank().is_some());
            if all_low_rank && this.prefers_unsplit() {
                this.unsplit_step(machine, settings, rng, time, dt)
            } else {
                this.split_step(machine, settings, rng, time, dt)
            }
        })
    }

    /// Runs one part of a step. A drift comes once or twice in each of a host's steps, so it reviews the storage.
    pub fn run_part(
        &mut self,
        machine: &Machine,
        settings: Settings,
        rng: &mut Rng,
        part: Part<'_>,
        dt: f64,
    ) -> Result<()> {
        let mut run = |this: &mut Self| this.split_part(machine, settings, rng, part, dt);
        match part {
            Part::Drift if dt != 0.0 => self.with_storage_reviewed(machine, &settings, run),
            _ => run(self),
        }
    }
}
