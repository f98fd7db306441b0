//! Adaptive cross approximation.
//!
//! The residual is kept up to date at a set of probes. Each round takes the column through the worst
//! probe and the row through that column's peak, and subtracts their outer product. It ends when the
//! last update, the residual at the probes and the residual at fresh random points are all small.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::fibre::Outline;
use super::{Entry, Factors, Matrix, random_entry};
use crate::error::Result;
use crate::machine::Machine;

/// A pivot is accepted once nothing in its row or column is this many times larger.
const PIVOT_SLACK: f64 = 3.0;
/// Random probes to start from.
const FIRST_PROBES: usize = 48;
/// The estimated residual may be this many tolerances.
const RESIDUAL_SLACK: f64 = 2.0;
/// No single probe's residual may be above this share of the tolerance.
const PROBE_SHARE: f64 = 0.25;
/// A pivot is left out if a matrix full of entries of its size would be below this share of the tolerance.
const NEGLIGIBLE_SHARE: f64 = 1e-3;
/// Rounds that find no pivot, after which the cross gives up.
const MOST_BARREN_ROUNDS: usize = 32;
/// The factors start with room for this many terms more than expected.
const SPARE_TERMS: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// On the Frobenius norm of the last update.
    pub tolerance: f64,
    /// On the estimated Frobenius norm of the residual.
    pub residual: f64,
    pub max_rank: usize,
}

impl Goal {
    pub fn new(tolerance: f64, max_rank: usize) -> Self {
        Self { tolerance, residual: RESIDUAL_SLACK * tolerance, max_rank }
    }
}

pub(crate) struct Cross {
    /// The paper's `E_J`, `E_I` and `D`: fibres of the residual, and the pivots' reciprocals.
    pub factors: Factors,
    pub pivots: Vec<Entry>,
    /// Entries of the matrix computed so far.
    pub samples: u64,
    /// The Frobenius norm of the residual, estimated from entries that no term was built on.
    pub error: f64,
    /// The rank cap stopped it short of the tolerance.
    pub capped: bool,
    pub(super) outlines: Vec<[Outline; 2]>,
    pub(super) probes: Vec<Entry>,
    pub(super) residuals: Vec<f64>,
}

/// A term that waits in the factors' next place.
pub(super) struct Candidate {
    pub pivot: Entry,
    pub value: f64,
    outlines: [Outline; 2],
}

impl Candidate {
    /// A lower bound of the norm of the residual.
    pub fn longest_fibre(&self) -> f64 {
        self.outlines[0].length.max(self.outlines[1].length)
    }

    fn norm(&self) -> f64 {
        if self.value == 0.0 { 0.0 } else { self.outlines[0].length / self.value.abs() * self.outlines[1].length }
    }
}

impl Cross {
    pub fn new(machine: &Machine, shape: [usize; 2], expected_rank: usize) -> Result<Self> {
        Ok(Self {
            factors: Factors::zero(
                &machine.memory,
                shape,
                (expected_rank + SPARE_TERMS).next_multiple_of(SPARE_TERMS),
            )?,
            pivots: Vec::new(),
            samples: 0,
            error: 0.0,
            capped: false,
            outlines: Vec::new(),
            probes: Vec::new(),
            residuals: Vec::new(),
        })
    }

    /// Adds terms until the goal is met. `hints` are entries that must not be overlooked.
    pub fn grow(
        &mut self,
        machine: &Machine,
        matrix: &mut dyn Matrix,
        hints: &[Entry],
        goal: Goal,
        rng: &mut Rng,
    ) -> Result<()> {
        let shape = matrix.shape();
        let full_rank = shape[0].min(shape[1]);
        self.probes.clear();
        self.residuals.clear();
        self.probes.extend(hints);
        self.probes.extend((0..FIRST_PROBES).map(|_| random_entry(rng, shape)));
        self.measure_new_probes(matrix, &[])?;
        let negligible = NEGLIGIBLE_SHARE * goal.tolerance / (shape[0] as f64 * shape[1] as f64).sqrt();
        let mut barren_rounds = 0;
        // The pivots whose neighbours are probes already, and the fibres that a sweep has found empty.
        let mut surrounded = 0;
        let mut cleared = BTreeSet::new();
        loop {
            let worst = self.worst_probe();
            let candidate = self.search(machine, matrix, self.probes[worst])?;
            let update = candidate.norm();
            if self.pivots.len() >= goal.max_rank.min(full_rank) {
                self.error = self.estimate(machine, matrix, rng)?.max(update);
                self.capped = goal.max_rank < full_rank && self.error > goal.residual;
                return Ok(());
            }
            if candidate.value.abs() > negligible {
                self.keep(candidate);
            } else {
                self.residuals[worst] = 0.0;
                barren_rounds += 1;
            }
            // Only a matrix that changes from call to call has probes that its fibres never confirm.
            let stuck = barren_rounds > MOST_BARREN_ROUNDS;
            let looks_done = |cross: &Self| {
                update <= goal.tolerance && cross.residuals[cross.worst_probe()].abs() <= PROBE_SHARE * goal.tolerance
            };
            if looks_done(self) {
                self.probe_beside_pivots(matrix, std::mem::replace(&mut surrounded, self.pivots.len()))?;
            }
            if stuck || looks_done(self) {
                self.error = self.estimate(machine, matrix, rng)?;
                if self.error <= goal.residual {
                    self.error = self.error.max(self.sweep(machine, matrix, goal, &mut cleared)?);
                }
                if stuck || self.error <= goal.residual {
                    return Ok(());
                }
            }
        }
    }

    fn worst_probe(&self) -> usize {
        let mut worst = (0, 0.0);
        for (probe, residual) in self.residuals.iter().enumerate() {
            if residual.abs() > worst.1 {
                worst = (probe, residual.abs());
            }
        }
        worst.0
    }

    /// Walks like a rook from `start` to an entry that nearly dominates its row and column.
    /// Mostly the first column and row do.
    pub(super) fn search(&mut self, machine: &Machine, matrix: &mut dyn Matrix, start: Entry) -> Result<Candidate> {
        let mut fibre = |along: usize, through: Entry| {
            self.samples += matrix.shape()[along] as u64;
            Outline::of_residual(machine, matrix, &mut self.factors, along, through[1 - along])
        };
        let mut pivot = start;
        let column = fibre(0, pivot)?;
        let mut value = column.peak.1;
        if value != 0.0 {
            pivot[0] = column.peak.0;
        }
        let mut outlines = [column, fibre(1, pivot)?];
        let mut along = 1;
        while outlines[along].peak.1.abs() > PIVOT_SLACK * value.abs() {
            (pivot[along], value) = outlines[along].peak;
            along = 1 - along;
            outlines[along] = fibre(along, pivot)?;
        }
        // Round-off can show in one fibre and not in the other.
        if outlines.iter().any(|outline| outline.length == 0.0) {
            value = 0.0;
        }
        Ok(Candidate { pivot, value, outlines })
    }

    fn keep(&mut self, candidate: Candidate) {
        let (term, weight) = (self.pivots.len(), 1.0 / candidate.value);
        self.factors.keep_next(weight);
        self.pivots.push(candidate.pivot);
        self.outlines.push(candidate.outlines);
        let [column, row] = self.factors.sides.each_ref().map(|side| side.column(term));
        for (residual, &[i, j]) in self.residuals.iter_mut().zip(&self.probes) {
            *residual -= column[i] * weight * row[j];
        }
    }
}
