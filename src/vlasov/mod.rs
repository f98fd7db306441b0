//! The Vlasov equation for any number of species, on one to three axes of space and of velocity.

mod collisions;
mod contents;
mod field;
mod fourier;
mod full;
mod invariants;
mod ledger;
mod lomac;
mod moment;
mod poisson;
mod restore;
mod scheme;
mod sign;
mod species;
mod split;
mod stability;
mod storage;
mod unsplit;

use crate::grid::Side;
pub(crate) use contents::{Contents, Integrand};
pub(crate) use field::Fields;
pub(crate) use full::Array;
pub(crate) use invariants::Totals;
pub(crate) use ledger::{Crossings, Ledger};
pub(crate) use lomac::LinearSolver;
pub(crate) use moment::{Amounts, Moment};
pub(crate) use poisson::WallField;
pub(crate) use scheme::{Part, Scheme, Storage};
pub(crate) use sign::{ValueRange, has_negative_parts};
pub(crate) use species::{Collisions, Moments, Operator, Species, State, Wall};
pub(crate) use storage::Review;

/// What a Vlasov step restores after sampling and truncation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conservation {
    /// Nothing.
    None,
    /// Each species' mass, locally.
    Mass,
    /// Local mass, and the total momentum and energy. The split scheme keeps those locally too.
    All,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Options {
    pub scheme: Scheme,
    pub storage: Storage,
    pub conservation: Conservation,
    /// The length over which the density defect is smoothed, in rms speeds times the step.
    pub filter: f64,
    pub linear_solver: LinearSolver,
}

impl Options {
    /// The defaults.
    const FILTER: f64 = 2.0;
    const LINEAR_SOLVER: LinearSolver = LinearSolver { precondition: true, max_iterations: 500 };
}

/// What the steps have found about the plasma as a whole.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Watch {
    /// The radians through which the field turned in the last step.
    pub field_phase: f64,
    /// The energy that restoring the totals has added since a state was last set.
    pub energy_restored: f64,
}

pub(crate) struct Vlasov {
    pub space: Side,
    pub species: Vec<Species>,
    pub fields: Fields,
    pub options: Options,
    /// What the totals should be, while they are being conserved.
    pub totals: Option<Totals>,
    pub watch: Watch,
    /// The continuity matrix, whose pattern is built once.
    matrix: Option<lomac::Band>,
}

impl Vlasov {
    pub fn new(space: Side, storage: Storage) -> Self {
        let (filter, linear_solver) = (Options::FILTER, Options::LINEAR_SOLVER);
        let options =
            Options { scheme: Scheme::Auto, storage, conservation: Conservation::Mass, filter, linear_solver };
        let (fields, watch) = (Fields::new(space), Watch::default());
        Self { space, species: Vec::new(), fields, options, totals: None, watch, matrix: None }
    }
}
