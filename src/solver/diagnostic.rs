//! The numbers that describe a species. Reading them changes nothing that the next step computes.

use super::{Held, Solver};
use crate::error::{Result, unset};
use crate::transport::Report;
use crate::vlasov::{Integrand, Moment, Species, State};

/// A number that describes one species. Those of "the last step" describe the initial state until a
/// step is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnostic {
    /// The integral of f.
    Mass,
    /// The particle mass times the integral of `v f`, along the first velocity axis.
    Momentum,
    /// The particle mass times the integral of `v^2 f / 2`.
    KineticEnergy,
    /// The integral of `E^2 / 2`, without the drive. It is the same for every species.
    FieldEnergy,
    /// The root of the integral of `f^2`.
    L2Norm,
    /// The integral of f that has left through zero boundaries and walls of a Vlasov solver.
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
    /// The sum of [`Self::ErrorEstimate`] over the steps since the state was set.
    ErrorSum,
    /// The radians through which the field turned in the last step.
    FieldPhase,
    /// The energy that [`crate::Conservation::All`] has added since a state was last set.
    EnergyRestored,
}

/// A [`Diagnostic`], or one of those that only the C interface has a use for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Common(Diagnostic),
    /// Along a velocity axis.
    Momentum(usize),
    /// From inflow and sources.
    MassGained,
}

impl Solver {
    pub(crate) fn species(&self, species: usize) -> Result<(&Species, &State)> {
        let all = &self.problem.vlasov()?.species;
        self.problem.sides(species)?;
        Ok((&all[species], all[species].state.as_ref().ok_or_else(|| unset(species))?))
    }

    fn report(&self, species: usize) -> Result<Report> {
        Ok(match self.problem.held(species)? {
            Held::LowRank(f) => f.report,
            Held::Full(f) => f.report,
        })
    }

    /// A moment over all of space, times the particle mass.
    fn total(&self, species: usize, moment: Moment) -> Result<f64> {
        let (species, state) = self.species(species)?;
        Ok(species.mass * species.total(&self.machine, self.problem.space().cell(), &state.f, moment)?)
    }

    pub(crate) fn reading(&mut self, species: usize, which: Reading) -> Result<f64> {
        match which {
            Reading::Common(which) => self.diagnostic(species, which),
            Reading::Momentum(axis) => self.total(species, Moment::Flux(axis)),
            Reading::MassGained => Ok(self.species(species)?.1.ledger.gained),
        }
    }

    /// Reads one number about a species.
    pub fn diagnostic(&mut self, species: usize, which: Diagnostic) -> Result<f64> {
        let (machine, [rows, columns]) = (&self.machine, self.problem.sides(species)?);
        Ok(match which {
            Diagnostic::Mass => {
                let weights = Moment::Density.quadrature(machine, &columns)?;
                let sum = match self.problem.held(species)? {
                    Held::LowRank(f) => f.factors.over_all(machine, &weights)?,
                    Held::Full(f) => f.over_all(machine, &weights)?,
                };
                sum * rows.cell()
            }
            Diagnostic::Momentum => self.total(species, Moment::Flux(0))?,
            Diagnostic::KineticEnergy => self.total(species, Moment::Energy)?,
            Diagnostic::FieldEnergy => self.problem.vlasov_mut()?.field_energy(machine, self.time)?,
            Diagnostic::L2Norm => {
                let norm = match self.problem.held(species)? {
                    Held::LowRank(f) => f.factors.norm(machine)?,
                    Held::Full(f) => f.norm(machine),
                };
                norm * rows.cell().sqrt() * columns.cell().sqrt()
            }
            Diagnostic::MassLost => self.species(species)?.1.ledger.lost,
            Diagnostic::DriveWork => self.species(species)?.1.ledger.drive_work,
            Diagnostic::Steps => self.steps as f64,
            Diagnostic::Memory => machine.memory.held() as f64,
            // An array drops nothing, so it has the highest rank that its grid can hold, and no cross.
            Diagnostic::SvdRank => {
                self.problem.low_rank(species)?.map_or(rows.points().min(columns.points()), |f| f.svd_rank) as f64
            }
            Diagnostic::CrossRank => self.problem.low_rank(species)?.map_or(0, |f| f.pivots.len()) as f64,
            Diagnostic::Samples => self.report(species)?.samples as f64,
            Diagnostic::GmresIterations => self.species(species)?.1.iterations as f64,
            Diagnostic::ErrorEstimate => self.report(species)?.error,
            Diagnostic::RankCapped => f64::from(self.report(species)?.capped),
            Diagnostic::TraceSteps => self.report(species)?.trace_steps as f64,
            Diagnostic::Tolerance => self.report(species)?.tolerance,
            Diagnostic::ErrorSum => self.report(species)?.error_sum,
            Diagnostic::FieldPhase => self.problem.vlasov()?.watch.field_phase,
            Diagnostic::EnergyRestored => self.problem.vlasov()?.watch.energy_restored,
        })
    }
}
