//! A species' budget since its state was set.

use super::{Amounts, Moment};
use crate::grid::MAX_AXES;

/// What has crossed one wall. A reflecting wall sends back in all that it meets.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Crossings {
    pub outward: Amounts,
    pub inward: Amounts,
}

impl Crossings {
    /// `self += factor other`.
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.outward.add(factor, &other.outward);
        self.inward.add(factor, &other.inward);
    }
}

/// A mass within this share of the books differs from them by round-off.
const ROUND_OFF: f64 = 1e-12;
/// To meet the books, f is never scaled by more than this share.
const LARGEST_ADJUSTMENT: f64 = 0.5;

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
    /// Whether the species began without negative parts and was fed none, so that nothing negative can truly leave it.
    pub non_negative: bool,
    /// Negative outflow that [`Self::book_outflow`] has refused, and will take off later outflow.
    pub refused: f64,
    /// For each space axis, at its lower and its upper end.
    pub walls: [[Crossings; 2]; MAX_AXES],
    /// As `refused`, for each of them.
    pub refused_at_walls: [[f64; 2]; MAX_AXES],
    pub sourced: Amounts,
}

/// The part of an outflow that is left after making up for what was `refused` before.
fn never_negative(outflow: f64, refused: &mut f64) -> f64 {
    let counted = (outflow - *refused).max(0.0);
    *refused += counted - outflow;
    counted
}

impl Ledger {
    /// Books the mass that a flow carried through the ends of v, and returns the part that counts.
    ///
    /// Ringing and truncation leave noise of both signs there. A species that began non-negative
    /// must not gain by it, and to book only its positive half would lose mass steadily. So the loss
    /// on the books is the most that the signed sum has ever been.
    pub fn book_outflow(&mut self, outflow: f64) -> f64 {
        let counted = if self.non_negative { never_negative(outflow, &mut self.refused) } else { outflow };
        self.lost += counted;
        self.mass -= counted;
        counted
    }

    /// Books what crossed one end of a space axis. Outflow counts as in [`Self::book_outflow`], and the
    /// result is how much more was booked than left.
    pub fn book_crossings(&mut self, axis: usize, end: usize, crossings: &Crossings, reflected: bool) -> f64 {
        let (left, entered) = (crossings.outward[Moment::Density], crossings.inward[Moment::Density]);
        let mut booked = *crossings;
        if !reflected {
            let counted =
                if self.non_negative { never_negative(left, &mut self.refused_at_walls[axis][end]) } else { left };
            booked.outward[Moment::Density] = counted;
            self.lost += counted;
            self.gained += entered;
            self.mass += entered - counted;
        }
        self.walls[axis][end].add(1.0, &booked);
        booked.outward[Moment::Density] - left
    }

    /// The factor for an f whose integral is `found`, when `withheld` more has been booked as lost than left it.
    /// If the flows were `exact`, it also takes out their round-off. The books then hold the integral of f.
    ///
    /// When a box has all but emptied, what is left of f is ringing, whose integral has either sign. A species
    /// that cannot be negative then loses no more than it has, and f is scaled down as far as need be. `exit` is
    /// the axis and the end through which most has left, if any has; its account takes these amendments.
    pub fn reconcile(&mut self, found: f64, mut withheld: f64, exact: bool, exit: Option<[usize; 2]>) -> f64 {
        let exit = exit.filter(|_| self.non_negative);
        if let Some(exit) = exit.filter(|_| self.mass < 0.0) {
            withheld += self.mass;
            self.amend_loss(self.mass, exit);
        }
        let wanted = if exit.is_some() { (found - withheld).max(0.0) } else { found - withheld };
        if !exact || (self.mass - wanted).abs() > ROUND_OFF * wanted.abs() {
            self.mass = wanted;
        }
        let factor = self.mass / found;
        if (factor - 1.0).abs() <= LARGEST_ADJUSTMENT {
            return factor;
        }
        let Some(exit) = exit else {
            self.mass = found;
            return 1.0;
        };
        let factor = if found > 0.0 { factor.min(1.0) } else { 0.0 };
        self.amend_loss((self.mass - factor * found).max(0.0), exit);
        factor
    }

    fn amend_loss(&mut self, more: f64, [axis, end]: [usize; 2]) {
        self.lost += more;
        self.mass -= more;
        self.walls[axis][end].outward[Moment::Density] += more;
    }

    /// The particles that have gone out through each wall.
    pub fn particles_out(&self) -> [[f64; 2]; MAX_AXES] {
        self.walls.map(|ends| ends.map(|wall| wall.outward[Moment::Density]))
    }

    /// Particles that a wall has booked beyond the `unamended` ones come from scaling an f with these `totals`.
    /// So they carry its mean momentum and energy, which this books too.
    pub fn book_amendments(&mut self, unamended: &[[f64; 2]; MAX_AXES], mut totals: Amounts) {
        let mass = std::mem::take(&mut totals[Moment::Density]);
        for (wall, unamended) in self.walls.as_flattened_mut().iter_mut().zip(unamended.as_flattened()) {
            wall.outward.add((wall.outward[Moment::Density] - unamended) / mass, &totals);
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
