//! The Rust interface. Like the C one, it runs the core in the library's floating-point environment, and the
//! user's closures in the user's.

use std::path::Path;

use crate::error::Result;
use crate::ffi::host::{as_host, as_library, without_signals};
use crate::grid::Axis;
use crate::solver::{self, Diagnostic};
use crate::vlasov::Conservation;

/// An advection or Vlasov-Poisson problem and its present solution.
///
/// A call that fails leaves the solver as it was.
pub struct Solver {
    core: solver::Solver,
}

impl Solver {
    /// For `f_t + a f_x + b f_y = 0`, where `velocity(t, x, y)` is `[a, b]`. Its f is species 0.
    pub fn advection(x: Axis, y: Axis, mut velocity: impl FnMut(f64, f64, f64) -> [f64; 2] + Send + 'static) -> Self {
        // A change of environment costs more than a point, so it is made once for each batch.
        let batched = move |t: f64, x: &[f64], y: &[f64], a: &mut [f64], b: &mut [f64]| {
            as_host(|| {
                for i in 0..x.len() {
                    [a[i], b[i]] = velocity(t, x[i], y[i]);
                }
            });
            Ok(())
        };
        Self { core: as_library(|| solver::Solver::with_batched_velocity([x, y], Box::new(batched))) }
    }

    /// For `f_t + v f_x + (charge / mass) E f_v = 0`, where `E_x` is the charge density less its mean.
    pub fn vlasov(x: Axis) -> Self {
        Self { core: as_library(|| solver::Solver::vlasov(x)) }
    }

    /// Adds a species to a Vlasov solver and returns its number. `v` must have a zero boundary.
    pub fn add_species(&mut self, v: Axis, charge: f64, mass: f64) -> Result<usize> {
        as_library(|| self.core.add_species(v, charge, mass))
    }

    /// Sets the state of a species to `profile(x, y)`, to the cross tolerance.
    pub fn init(&mut self, species: usize, mut profile: impl FnMut(f64, f64) -> f64) -> Result<()> {
        let mut batched = |x: &[f64], y: &[f64], f: &mut [f64]| {
            as_host(|| {
                for i in 0..x.len() {
                    f[i] = profile(x[i], y[i]);
                }
            });
            Ok(())
        };
        as_library(|| self.core.init_batched(species, &mut batched))
    }

    /// The tolerances of the cross and the SVD, relative to the norm of f less its average.
    /// They are 1e-6 and 1e-5 at first.
    pub fn set_tolerances(&mut self, cross: f64, svd: f64) -> Result<()> {
        as_library(|| self.core.set_tolerances(cross, svd))
    }

    /// Caps the rank.
    pub fn set_max_rank(&mut self, rank: usize) -> Result<()> {
        as_library(|| self.core.set_max_rank(rank))
    }

    /// The Runge-Kutta sub-steps along a characteristic. With 0, as at first, they adapt to the tolerance.
    pub fn set_trace_steps(&mut self, steps: usize) -> Result<()> {
        as_library(|| self.core.set_trace_steps(steps))
    }

    /// Restarts the random numbers from `seed`, which is 0 at first.
    pub fn set_seed(&mut self, seed: i64) {
        self.core.set_seed(seed);
    }

    /// The threads that a step may use, the caller's included. The results do not depend on it.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        as_library(|| without_signals(|| self.core.set_threads(threads)))
    }

    /// What a Vlasov step restores; [`Conservation::Mass`] at first.
    pub fn set_conservation(&mut self, conservation: Conservation) -> Result<()> {
        as_library(|| self.core.set_conservation(conservation))
    }

    /// Takes one step, of any length.
    pub fn step(&mut self, dt: f64) -> Result<()> {
        as_library(|| self.core.step(dt))
    }

    /// Takes equal steps of at most `dt_max` that end on `t_end`. If one fails, those before it stay.
    pub fn advance(&mut self, t_end: f64, dt_max: f64) -> Result<()> {
        as_library(|| self.core.advance(t_end, dt_max))
    }

    /// The paper's step for a CFL number: `cfl / (max |a| / dx + max |b| / dy)`, at the present time.
    pub fn cfl_step(&mut self, cfl: f64) -> Result<f64> {
        as_library(|| self.core.cfl_step(cfl))
    }

    /// The time of the present solution.
    pub fn time(&self) -> f64 {
        self.core.time()
    }

    /// Reads one number about a species.
    pub fn diagnostic(&mut self, species: usize, which: Diagnostic) -> Result<f64> {
        as_library(|| self.core.diagnostic(species, which))
    }

    /// f at the point `(x, y)`, by the solver's interpolation. Beyond a zero boundary it is 0.
    pub fn evaluate(&self, species: usize, x: f64, y: f64) -> Result<f64> {
        as_library(|| self.core.evaluate(species, x, y))
    }

    /// Writes f at every grid point to `out`, with x varying fastest.
    pub fn dense(&self, species: usize, out: &mut [f64]) -> Result<()> {
        as_library(|| self.core.dense(species, out))
    }

    /// The rank of a species' state, corrections included.
    pub fn rank(&self, species: usize) -> Result<usize> {
        as_library(|| self.core.rank(species))
    }

    /// Writes a checkpoint. Whatever happens, `path` holds either its old contents or all the new.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        as_library(|| self.core.save(path))
    }

    /// Reads a checkpoint into a solver that has the same axes, species and callbacks.
    pub fn restore(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        as_library(|| self.core.restore(path))
    }

    /// Reads a checkpoint from memory.
    pub fn restore_from(&mut self, bytes: &[u8]) -> Result<()> {
        as_library(|| self.core.restore_from(bytes))
    }
}
