//! What a step costs in either storage, from sizes and ranks alone, so that runs repeat.
//!
//! The unit is about a nanosecond of one core with AVX-512. The constants are fitted to the crossover
//! table of `make bench`, and only their ratios matter.

use crate::grid::Boundary;
use crate::vlasov::{Operator, Species, Vlasov, Wall};

/// For an entry of an array in one pass: while three arrays fit the last cache, and beyond.
const PASS_IN_CACHE: f64 = 1.05;
const PASS_IN_MEMORY: f64 = 2.0;
const CACHED_ENTRIES: f64 = 5e5;
/// What each further space axis adds to that.
const PER_SPACE_AXIS: f64 = 0.3;
/// What a pass spends on setting out a column, in entries.
const COLUMN_OVERHEAD: f64 = 60.0;
/// The flows on factors that a drift between walls is worth if one of them reflects.
const REFLECTING_FLOWS: f64 = 1.5;

/// The cost of a cross of rank k on n rows and columns together: `fixed + n (linear k + square k^2) + cube k^3`.
struct CrossCost {
    fixed: f64,
    linear: f64,
    square: f64,
    cube: f64,
}

/// A whole unsplit step, and one flow of a split step.
const UNSPLIT_STEP: CrossCost = CrossCost { fixed: 1.3e5, linear: 36.0, square: 0.37, cube: 1.5 };
const SPLIT_FLOW: CrossCost = CrossCost { fixed: 1.3e5, linear: 14.0, square: 0.25, cube: 5.0 };

impl CrossCost {
    fn at(&self, points: f64, rank: f64) -> f64 {
        self.fixed + points * rank * (self.linear + rank * self.square) + self.cube * rank.powi(3)
    }
}

/// Half a step of collisions: its cost for an entry of an array, and the flows on factors that it is worth.
fn collisions(species: &Species) -> (f64, f64) {
    match species.collisions.as_ref().map(|collisions| collisions.operator) {
        None => (0.0, 0.0),
        Some(Operator::Bgk) => (3.0, 1.2),
        Some(Operator::Dougherty) if species.velocity.axis_count() == 1 => (25.0, 2.0),
        Some(Operator::Dougherty) => (12.0, 3.0),
    }
}

impl Vlasov {
    /// The shears of one rotation by the magnetic field, and whether they vary in space.
    fn shears(&self, species: &Species) -> (f64, bool) {
        let Some(b) = self.fields.magnetic.as_ref().filter(|_| species.charge != 0.0) else { return (0.0, false) };
        let components = || b.chunks(self.space.points());
        let shears = match components().filter(|component| component.iter().any(|b| *b != 0.0)).count() {
            0 => 0.0,
            1 => 3.0,
            _ => 9.0,
        };
        (shears, components().any(|component| component.iter().any(|b| *b != component[0])))
    }

    /// The cost of a step on factors over that on an array, as a function of the rank of the crosses.
    pub(super) fn cost_ratio(&self, species: &Species) -> impl Fn(usize) -> f64 + use<> {
        let (rows, columns) = (self.space.points() as f64, species.velocity.points() as f64);
        let axes = self.space.axes();
        let (shears, shears_vary) = self.shears(species);
        let varying_shears = if shears_vary { shears } else { 0.0 };
        let walls = axes.iter().filter(|x| x.boundary != Boundary::Periodic).count() as f64;
        let periodic = f64::from(self.space.has_boundary(Boundary::Periodic));
        let reflects = species.walls.as_flattened().iter().any(|wall| matches!(wall, Wall::Reflecting));
        let is_charged = f64::from(species.charge != 0.0);
        let source = f64::from(species.source.is_some());
        let (collisions_per_entry, collision_flows) = collisions(species);

        // These are for half a step. On an array, the first part of the drift shares a pass with the last sweep.
        let shifts = is_charged * if shears > 0.0 { species.velocity.axis_count() } else { axes.len() } as f64;
        let passes = (shifts + shears + varying_shears).max(1.0) + (periodic + walls - 1.0) + source;
        let drifts = periodic + walls * if reflects { REFLECTING_FLOWS } else { 1.0 };
        let flows = is_charged + drifts + varying_shears + source + collision_flows;

        let pass = if rows * columns <= CACHED_ENTRIES { PASS_IN_CACHE } else { PASS_IN_MEMORY };
        let per_entry = passes * (pass + PER_SPACE_AXIS * (axes.len() - 1) as f64) + collisions_per_entry;
        let on_array = 2.0 * per_entry * (rows + COLUMN_OVERHEAD) * columns;
        let (cost, times) = if self.prefers_unsplit() { (UNSPLIT_STEP, 1.0) } else { (SPLIT_FLOW, 2.0 * flows) };
        move |rank| times * cost.at(rows + columns, rank as f64) / on_array
    }
}
