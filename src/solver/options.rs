//! Changing the settings. Each value is checked here, whether a host or a checkpoint gives it.

use super::{Problem, Solver};
use crate::callback::FieldFn;
use crate::error::{Error, Result, ensure, finite, in_range, positive};
use crate::grid::MAX_POINTS;
use crate::machine::Workers;
use crate::simd::stencil::Interpolation;
use crate::transport::{MAX_TRACE_STEPS, Settings};
use crate::vlasov::{Conservation, LinearSolver, Options, Scheme, Storage, WallField};

const MAX_THREADS: usize = 1024;

impl Settings {
    pub fn set_tolerances(&mut self, cross: f64, svd: f64, relative: bool) -> Result<()> {
        positive("cross", cross)?;
        positive("svd", svd)?;
        ensure!(cross <= svd, Argument, "the tolerance cross = {cross:?} must not exceed svd = {svd:?}");
        ensure!(!relative || svd < 1.0, Argument, "the relative tolerance svd = {svd:?} must be below 1");
        (self.cross, self.svd, self.relative) = (cross, svd, relative);
        Ok(())
    }

    pub fn set_max_rank(&mut self, rank: i64) -> Result<()> {
        self.max_rank = in_range("rank", rank, 1, i32::MAX as usize)?;
        Ok(())
    }

    pub fn set_interpolation(&mut self, degree: i64) -> Result<()> {
        let kinds = [Interpolation::Quadratic, Interpolation::Cubic, Interpolation::Quintic, Interpolation::Septic];
        let kind = kinds.into_iter().find(|kind| *kind as i64 == degree);
        self.interpolation = kind.ok_or_else(|| Error::Argument(format!("degree = {degree} must be 2, 3, 5 or 7")))?;
        Ok(())
    }

    pub fn set_trace_steps(&mut self, steps: i64) -> Result<()> {
        self.trace_steps = in_range("steps", steps, 0, MAX_TRACE_STEPS)?;
        Ok(())
    }
}

impl Options {
    pub fn set_filter(&mut self, factor: f64) -> Result<()> {
        ensure!(factor.is_finite() && factor >= 0.0, Argument, "factor = {factor:?} must be finite and not negative");
        self.filter = factor;
        Ok(())
    }

    pub fn set_linear_solver(&mut self, precondition: bool, max_iterations: i64) -> Result<()> {
        let max_iterations = in_range("max_iterations", max_iterations, 1, MAX_POINTS)?;
        self.linear_solver = LinearSolver { precondition, max_iterations };
        Ok(())
    }
}

impl Solver {
    /// The tolerances of the cross and the SVD, relative to the norm of f less its average.
    /// They are 1e-6 and 1e-5 at first.
    pub fn set_tolerances(&mut self, cross: f64, svd: f64) -> Result<()> {
        self.settings.set_tolerances(cross, svd, true)
    }

    /// Caps the rank.
    pub fn set_max_rank(&mut self, rank: usize) -> Result<()> {
        self.settings.set_max_rank(rank.min(MAX_POINTS) as i64)
    }

    /// The Runge-Kutta sub-steps along a characteristic. With 0, as at first, they adapt to the tolerance.
    pub fn set_trace_steps(&mut self, steps: usize) -> Result<()> {
        self.set_trace_step_count(steps.min(MAX_POINTS) as i64)
    }

    pub(crate) fn set_trace_step_count(&mut self, steps: i64) -> Result<()> {
        let mut settings = self.settings;
        settings.set_trace_steps(steps)?;
        if let Problem::Vlasov(vlasov) = &self.problem {
            vlasov.check_options(&vlasov.options, &settings, vlasov.fields.solver.is_some())?;
        }
        self.settings = settings;
        Ok(())
    }

    /// Restarts the random numbers from `seed`, which is 0 at first.
    pub fn set_seed(&mut self, seed: i64) {
        (self.seed, self.random) = (seed, Self::scramble(seed));
    }

    /// Without this, the streams of nearby seeds would be related.
    fn scramble(seed: i64) -> u64 {
        if seed == 0 { 0 } else { fastrand::Rng::with_seed(seed as u64).u64(..) }
    }

    /// The threads that a step may use, the caller's included. The results do not depend on it.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        self.set_thread_count(i64::try_from(threads).unwrap_or(i64::MAX))
    }

    pub(crate) fn set_thread_count(&mut self, threads: i64) -> Result<()> {
        let threads = in_range("threads", threads, 1, MAX_THREADS)?;
        self.machine.workers = Workers::new(threads)?;
        Ok(())
    }

    /// What a Vlasov step restores; [`Conservation::Mass`] at first.
    pub fn set_conservation(&mut self, conservation: Conservation) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        let options = Options { conservation, ..vlasov.options };
        vlasov.check_options(&options, &self.settings, vlasov.fields.solver.is_some())?;
        vlasov.options = options;
        vlasov.totals = vlasov.totals.filter(|_| conservation == Conservation::All);
        Ok(())
    }

    pub(crate) fn set_scheme(&mut self, scheme: Scheme) -> Result<()> {
        self.change_options(|options| {
            options.scheme = scheme;
            Ok(())
        })
    }

    /// Lets `change` work on a copy of a Vlasov solver's options, and keeps that if it fits the rest of the set-up.
    pub(crate) fn change_options(&mut self, change: impl FnOnce(&mut Options) -> Result<()>) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        let mut options = vlasov.options;
        change(&mut options)?;
        vlasov.check_options(&options, &self.settings, vlasov.fields.solver.is_some())?;
        vlasov.options = options;
        Ok(())
    }

    pub(crate) fn set_storage(&mut self, storage: Storage) -> Result<()> {
        self.problem.vlasov_mut()?.set_storage(&self.machine, &self.settings, storage)
    }

    pub(crate) fn set_field_solver(&mut self, solver: Option<FieldFn>) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        vlasov.check_options(&vlasov.options, &self.settings, solver.is_some())?;
        if solver.is_some() {
            ensure!(
                vlasov.fields.wall_fields == [WallField::Potential(0.0); 2],
                State,
                "a field callback cannot be combined with wall fields (slar_vlasov_set_wall_field), which are for the built-in solver"
            );
            vlasov.totals = None;
        }
        vlasov.fields.solver = solver;
        Ok(())
    }

    pub(crate) fn set_time(&mut self, t: f64) -> Result<()> {
        finite("t", t)?;
        if let Problem::Vlasov(vlasov) = &mut self.problem {
            let history = vlasov.species.iter_mut().filter_map(|species| species.state.as_mut()?.earlier.as_mut());
            history.filter(|_| t != self.time).for_each(|earlier| earlier.time = t + (earlier.time - self.time));
        }
        self.time = t;
        Ok(())
    }
}
