//! A species' budget since its state was set.

use super::{Amounts, Moment};
use crate::grid::MAX_AXES;

/// What has crossed one wall. A reflecting wall sends back in all that it meets.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Crossings {
    pub outward: Amounts,
    pub inward: Amounts,
}

/// `mass + lost - gained` stays constant.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Ledger {
    /// What the integral of f should be. Aiming at this, and not at the last step's, keeps round-off
    /// from adding up.
    pub mass: f64,
    /// Through the ends of v, zero boundaries, and walls that do not reflect.
    pub lost: f64,
    /// From inflow and sources.
    pub gained: f64,
    pub drive_work: f64,
    /// Whether the species began without negative parts, so that nothing negative can truly leave it.
    pub non_negative: bool,
    /// Negative outflow that [`Self::book_outflow`] has refused, and will take off later outflow.
    pub refused: f64,
    /// For each space axis, at its lower and its upper end.
    pub walls: [[Crossings; 2]; MAX_AXES],
    pub sourced: Amounts,
}

impl Ledger {
    /// Books the mass that a flow carried through the ends of v, and returns the part that counts.
    ///
    /// Ringing and truncation leave noise of both signs there. A species that began non-negative
    /// must not gain by it, and to book only its positive half would lose mass steadily. So the loss
    /// on the books is the most that the signed sum has ever been.
    pub fn book_outflow(&mut self, outflow: f64) -> f64 {
        let mut counted = outflow;
        if self.non_negative {
            counted = (outflow - self.refused).max(0.0);
            self.refused += counted - outflow;
        }
        self.lost += counted;
        self.mass -= counted;
        counted
    }

    /// Books what crossed one end of a space axis.
    pub fn book_crossings(&mut self, axis: usize, end: usize, crossings: &Crossings, reflected: bool) {
        let wall = &mut self.walls[axis][end];
        wall.outward.add(1.0, &crossings.outward);
        wall.inward.add(1.0, &crossings.inward);
        if !reflected {
            let (left, entered) = (crossings.outward[Moment::Density], crossings.inward[Moment::Density]);
            self.lost += left;
            self.gained += entered;
            self.mass += entered - left;
        }
    }

    pub fn book_source(&mut self, added: &Amounts) {
        self.sourced.add(1.0, added);
        self.gained += added[Moment::Density];
        self.mass += added[Moment::Density];
    }

    pub fn is_finite(&self) -> bool {
        let walls = self.walls.as_flattened().iter().flat_map(|wall| [wall.outward, wall.inward]);
        let amounts = walls.chain([self.sourced]).flat_map(|amounts| amounts.0);
        amounts.chain([self.mass, self.lost, self.gained, self.drive_work, self.refused]).all(f64::is_finite)
    }
}
