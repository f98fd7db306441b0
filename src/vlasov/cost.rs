//! What a step costs in either storage, from sizes and ranks alone, so that runs repeat.
//!
//! The unit is about a nanosecond of one core with AVX-512. The constants are fitted to the crossover
//! table of `make bench`, and only their ratios matter.

use super::{Species, Vlasov, Wall};
use crate::grid::Boundary;

/// For an entry of an array in one pass: while three arrays fit the last cache, and beyond.
const PASS_IN_CACHE: f64 = 1.0;
const PASS_IN_MEMORY: f64 = 1.5;
const CACHED_ENTRIES: f64 = 1e6;
/// What a pass spends on setting out a column, in entries.
const COLUMN_OVERHEAD: f64 = 60.0;
/// The passes that half a step of collisions is worth.
const COLLISION_PASSES: f64 = 3.0;

/// A cost at rank r on n rows and columns together: `fixed + n (a + b r + c r^2) + cubic r^3`.
struct LowRankCost {
    fixed: f64,
    per_point: [f64; 3],
    cubic: f64,
}

/// A whole unsplit step, and one flow of a split step.
const UNSPLIT_STEP: LowRankCost = LowRankCost { fixed: 1e5, per_point: [80.0, 25.0, 1.0], cubic: 20.0 };
const SPLIT_FLOW: LowRankCost = LowRankCost { fixed: 1e5, per_point: [60.0, 15.0, 0.6], cubic: 10.0 };

impl LowRankCost {
    fn at(&self, points: f64, rank: f64) -> f64 {
        let [a, b, c] = self.per_point;
        self.fixed + points * (a + rank * (b + rank * c)) + self.cubic * rank.powi(3)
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

    /// The cost of a step on factors of a rank, over that on an array, as a function of the rank.
    pub(super) fn cost_ratio(&self, species: &Species) -> impl Fn(usize) -> f64 + use<> {
        let (rows, columns) = (self.space.points() as f64, species.velocity.points() as f64);
        let (axes, (shears, shears_vary)) = (self.space.axes(), self.shears(species));
        let walls = axes.iter().filter(|x| x.boundary != Boundary::Periodic).count() as f64;
        let reflects = species.walls.as_flattened().iter().any(|wall| matches!(wall, Wall::Reflecting));
        let (source, collisions) = (f64::from(species.source.is_some()), f64::from(species.collisions.is_some()));
        let (is_charged, varying_shears) = (f64::from(species.charge != 0.0), if shears_vary { shears } else { 0.0 });

        // In half a step.
        let shifts = is_charged * if shears > 0.0 { species.velocity.axis_count() } else { axes.len() } as f64;
        let passes = (shifts + shears + varying_shears).max(f64::from(walls == 0.0))
            + walls
            + source
            + COLLISION_PASSES * collisions;
        let drifts = f64::from(self.space.has_boundary(Boundary::Periodic)) + walls * if reflects { 1.5 } else { 1.0 };
        let flows = is_charged + drifts + varying_shears + source + collisions;

        let per_entry = if rows * columns <= CACHED_ENTRIES { PASS_IN_CACHE } else { PASS_IN_MEMORY };
        let on_array = 2.0 * passes * per_entry * (rows + COLUMN_OVERHEAD) * columns;
        let (cost, times) = if self.prefers_unsplit() { (UNSPLIT_STEP, 1.0) } else { (SPLIT_FLOW, 2.0 * flows) };
        move |rank| times * cost.at(rows + columns, rank as f64) / on_array
    }
}
