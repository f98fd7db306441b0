//! 1D1V Vlasov-Poisson for any number of species.

mod field;
mod fourier;
mod invariants;
mod lomac;
mod species;
mod unsplit;

use crate::grid::Axis;
pub(crate) use field::Fields;
pub(crate) use invariants::Totals;
pub(crate) use lomac::LinearSolver;
pub(crate) use species::{Ledger, Moments, Species, State};

/// What a Vlasov step restores after sampling and truncation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conservation {
    /// Nothing.
    None,
    /// Each species' mass, locally.
    Mass,
    /// Local mass, and the total momentum and energy.
    All,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Options {
    pub conservation: Conservation,
    /// The length over which the density defect is smoothed, in rms speeds times the step.
    pub filter: f64,
    pub linear_solver: LinearSolver,
}

pub(crate) struct Vlasov {
    pub x: Axis,
    pub species: Vec<Species>,
    pub fields: Fields,
    pub options: Options,
    /// What the totals should be, while they are being conserved.
    pub totals: Option<Totals>,
    /// The continuity matrix, whose pattern is built once.
    matrix: Option<lomac::Band>,
}

impl Vlasov {
    pub fn new(x: Axis) -> Self {
        let linear_solver = LinearSolver { precondition: true, max_iterations: 500 };
        let options = Options { conservation: Conservation::Mass, filter: 2.0, linear_solver };
        Self { x, species: Vec::new(), fields: Fields::new(x), options, totals: None, matrix: None }
    }
}
