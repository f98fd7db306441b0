//! Reading the state. Nothing here changes what the next step computes.

use super::{Solver, Strides};
use crate::error::{Result, all_finite, finite, unset};
use crate::lowrank::{Accuracy, Factors, Spectrum};
use crate::machine::Buffer;
use crate::transport::value_at;
use crate::vlasov::{Species, State};

/// A number that describes one species. Those of "the last step" describe the initial state until a
/// step is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnostic {
    /// The integral of f.
    Mass,
    /// The particle mass times the integral of `v f`.
    Momentum,
    /// The particle mass times the integral of `v^2 f / 2`.
    KineticEnergy,
    /// The integral of `E^2 / 2`, without the drive. It is the same for every species.
    FieldEnergy,
    /// The root of the integral of `f^2`.
    L2Norm,
    /// The integral of f that has left through zero boundaries of a Vlasov solver.
    MassLost,
    /// The work that the drive has done on the species.
    DriveWork,
    /// The steps taken.
    Steps,
    /// The bytes of arrays that the solver holds.
    Memory,
    /// The rank that the last step's truncation kept.
    SvdRank,
    /// The rank of the last step's cross.
    CrossRank,
    /// The values of f that the last step's crosses computed.
    Samples,
    /// The iterations of the last step's three linear solves.
    GmresIterations,
    /// The last step's error of sampling and truncation, over the norm of f.
    ErrorEstimate,
    /// 1 if the rank cap kept the last step from its tolerance, and else 0.
    RankCapped,
    /// The sub-steps along each characteristic in the last step.
    TraceSteps,
    /// The last step's SVD threshold, over the norm of f.
    Tolerance,
}

impl Solver {
    fn species(&self, species: usize) -> Result<(&Species, &State)> {
        let all = &self.problem.vlasov()?.species;
        self.problem.grid(species)?;
        Ok((&all[species], all[species].state.as_ref().ok_or_else(|| unset(species))?))
    }

    /// Reads one number about a species.
    pub fn diagnostic(&mut self, species: usize, which: Diagnostic) -> Result<f64> {
        let (machine, [x, y]) = (&self.machine, self.problem.grid(species)?);
        let f = || self.problem.distribution(species);
        let total = |order: usize| {
            self.species(species)
                .and_then(|(species, state)| Ok(species.mass * species.total(machine, &x, &state.f.factors, order)?))
        };
        Ok(match which {
            Diagnostic::Mass => {
                f()?.factors.total(machine, &machine.memory.collect(y.n, std::iter::repeat(y.spacing()))?) * x.spacing()
            }
            Diagnostic::Momentum => total(1)?,
            Diagnostic::KineticEnergy => total(2)?,
            Diagnostic::FieldEnergy => self.problem.vlasov_mut()?.field_energy(machine, self.time)?,
            Diagnostic::L2Norm => f()?.factors.norm(machine)? * x.spacing().sqrt() * y.spacing().sqrt(),
            Diagnostic::MassLost => self.species(species)?.1.ledger.lost,
            Diagnostic::DriveWork => self.species(species)?.1.ledger.drive_work,
            Diagnostic::Steps => self.steps as f64,
            Diagnostic::Memory => machine.memory.held() as f64,
            Diagnostic::SvdRank => f()?.svd_rank as f64,
            Diagnostic::CrossRank => f()?.pivots.len() as f64,
            Diagnostic::Samples => f()?.report.samples as f64,
            Diagnostic::GmresIterations => self.species(species)?.1.iterations as f64,
            Diagnostic::ErrorEstimate => f()?.report.error,
            Diagnostic::RankCapped => f64::from(f()?.report.capped),
            Diagnostic::TraceSteps => f()?.report.trace_steps as f64,
            Diagnostic::Tolerance => f()?.report.tolerance,
        })
    }

    /// f at the point `(x, y)`, by the solver's interpolation. Beyond a zero boundary it is 0.
    pub fn evaluate(&self, species: usize, x: f64, y: f64) -> Result<f64> {
        finite("x", x)?;
        finite("y", y)?;
        let (grid, f) = (self.problem.grid(species)?, self.problem.distribution(species)?);
        let mut position = [x, y];
        for (position, axis) in position.iter_mut().zip(grid) {
            let inside = (axis.lo..=axis.hi).contains(position);
            if !inside && !axis.is_periodic() {
                return Ok(0.0);
            }
            let length = axis.hi - axis.lo;
            *position = (if inside { *position - axis.lo } else { *position % length - axis.lo % length })
                / axis.spacing()
                - 0.5;
        }
        Ok(value_at(&f.factors, &grid, self.settings.interpolation, position))
    }

    pub(crate) fn evaluate_many(&self, species: usize, x: &[f64], y: &[f64]) -> Result<Buffer> {
        self.problem.distribution(species)?;
        all_finite("x", x)?;
        all_finite("y", y)?;
        let mut values = self.machine.memory.take(x.len())?;
        for (value, (x, y)) in values.iter_mut().zip(x.iter().zip(y)) {
            *value = self.evaluate(species, *x, *y)?;
        }
        Ok(values)
    }

    /// Writes f at every grid point to `out`, with x varying fastest.
    pub fn dense(&self, species: usize, out: &mut [f64]) -> Result<()> {
        let shape = self.problem.grid(species)?.map(|axis| axis.n);
        crate::error::ensure!(
            out.len() == shape[0] * shape[1],
            Argument,
            "out has {} entries, and the grid {} x {}",
            out.len(),
            shape[0],
            shape[1]
        );
        self.write_dense(species, out, Strides { shape, steps: [1, shape[0]] })
    }

    pub(crate) fn write_dense(&self, species: usize, out: &mut [f64], strides: Strides) -> Result<()> {
        let factors = &self.problem.distribution(species)?.factors;
        let mut column = self.machine.memory.take(strides.shape[0])?;
        for j in 0..strides.shape[1] {
            column.fill(0.0);
            factors.sides[0].accumulate(&self.machine, &factors.fibre_weights(0, j, 1.0), &mut column);
            out[strides.offset([0, j])..]
                .iter_mut()
                .step_by(strides.steps[0])
                .zip(column.iter())
                .for_each(|(out, value)| *out = *value);
        }
        Ok(())
    }

    /// The spectrum of the whole state, corrections included, and its rank.
    fn spectrum(&self, species: usize) -> Result<(Spectrum<'_>, usize)> {
        let spectrum = Spectrum::new(&self.machine, &self.problem.distribution(species)?.factors, Accuracy::Full)?;
        let rank = spectrum.rank_above(spectrum.round_off());
        Ok((spectrum, rank))
    }

    /// The rank of a species' state, corrections included.
    pub fn rank(&self, species: usize) -> Result<usize> {
        Ok(self.spectrum(species)?.1)
    }

    pub(crate) fn svd(&self, species: usize) -> Result<Factors> {
        let (spectrum, rank) = self.spectrum(species)?;
        spectrum.truncate(&self.machine, rank, 0)
    }

    /// The integral over v of `f`, `v f` or `v^2 f / 2`, for `order` 0, 1 or 2.
    pub(crate) fn moment(&self, species: usize, order: usize) -> Result<Buffer> {
        let (species, state) = self.species(species)?;
        species.moment(&self.machine, &state.f.factors, order)
    }
}
