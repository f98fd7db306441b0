//! Looking for what a cross has missed.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::fibre::Outline;
use super::{Cross, Goal, Matrix, diagonal_neighbours, fibre_entry, random_entry};
use crate::error::Result;
use crate::machine::Machine;

/// Fresh points that each estimate draws uniformly, and at least from each term's own shape.
const UNIFORM_DRAWS: usize = 48;
const DRAWS_PER_TERM: usize = 8;
/// All terms together get about this many at least.
const LEAST_SHAPED_DRAWS: usize = 96;
/// The share of a fibre that may lie at the pivots before draws avoid them.
const MOST_AT_PIVOTS: f64 = 0.25;
/// A fibre of the residual that is shorter than this share of the tolerance needs no second look.
const CLEAR: f64 = 0.1;
/// Where a term fills fewer cells than this, neighbouring fibres may have little in common.
const NARROW: f64 = 8.0;
/// How far from the pivot of such a term every fibre is looked at.
const SWEEP: usize = 3;

impl Cross {
    /// Finds the residual at the probes that have none yet. For each it returns the sum over the
    /// terms of their magnitude there, times their `scales`.
    pub(super) fn measure_new_probes(&mut self, matrix: &mut dyn Matrix, scales: &[f64]) -> Result<Vec<f64>> {
        let first = self.residuals.len();
        self.residuals.resize(self.probes.len(), 0.0);
        let (probes, residuals) = (&self.probes[first..], &mut self.residuals[first..]);
        matrix.entries(probes, residuals)?;
        self.samples += probes.len() as u64;
        let mut sums = vec![0.0; probes.len()];
        let terms = self.factors.sides[0].iter().zip(self.factors.sides[1].iter()).zip(&self.factors.weights);
        for (((column, row), weight), scale) in terms.zip(scales.iter().chain(std::iter::repeat(&0.0))) {
            for ((residual, sum), &[i, j]) in residuals.iter_mut().zip(&mut sums).zip(probes) {
                let product = column[i] * row[j];
                *residual -= weight * product;
                *sum += scale * product.abs();
            }
        }
        Ok(sums)
    }

    /// Draws indices along `side` in proportion to a term's fibre, and returns the sum that they are
    /// proportional to. The residual is zero at the pivots, so if they hold much, they are left out.
    fn draw(
        &self,
        machine: &Machine,
        term: usize,
        side: usize,
        count: usize,
        rng: &mut Rng,
    ) -> Result<(Vec<usize>, f64)> {
        let (fibre, outline) = (self.factors.sides[side].column(term), &self.outlines[term][side]);
        let mut draw = |outline: &Outline, fibre: &[f64]| {
            let count = if outline.absolute_sum.is_normal() { count } else { 0 };
            ((0..count).map(|_| outline.draw(fibre, rng)).collect(), outline.absolute_sum)
        };
        let at_pivots: f64 = self.pivots.iter().map(|pivot| fibre[pivot[side]].abs()).sum();
        if at_pivots < MOST_AT_PIVOTS * outline.absolute_sum {
            return Ok(draw(outline, fibre));
        }
        let mut rest = machine.memory.copy(fibre)?;
        self.pivots.iter().for_each(|pivot| rest[pivot[side]] = 0.0);
        Ok(draw(&Outline::of(machine, &rest), &rest))
    }

    /// Estimates the norm of the residual from fresh points, which then join the probes.
    ///
    /// Uniform points would miss a narrow feature, so most are drawn where the terms are large, and
    /// each is weighted by the reciprocal of its chance.
    pub(super) fn estimate(&mut self, machine: &Machine, matrix: &mut dyn Matrix, rng: &mut Rng) -> Result<f64> {
        let (shape, first, rank) = (matrix.shape(), self.probes.len(), self.pivots.len());
        let (uniform, per_term) = (UNIFORM_DRAWS + rank, DRAWS_PER_TERM.max(LEAST_SHAPED_DRAWS / rank.max(1)));
        self.probes.extend((0..uniform).map(|_| random_entry(rng, shape)));
        let mut scales = Vec::with_capacity(rank);
        for term in 0..rank {
            let ((rows, column_sum), (columns, row_sum)) =
                (self.draw(machine, term, 0, per_term, rng)?, self.draw(machine, term, 1, per_term, rng)?);
            scales.push(if (column_sum * row_sum).is_normal() {
                per_term as f64 / (column_sum * row_sum)
            } else {
                0.0
            });
            self.probes.extend(rows.into_iter().zip(columns).map(|(i, j)| [i, j]));
        }
        let chances = self.measure_new_probes(matrix, &scales)?;
        let background = uniform as f64 / (shape[0] as f64 * shape[1] as f64);
        let weighted = self.residuals[first..].iter().zip(chances);
        Ok(weighted.map(|(residual, chance)| residual * residual / (background + chance)).sum::<f64>().sqrt())
    }

    /// Makes probes of the diagonal neighbours of the pivots from `first` on. They lie just off the
    /// row and the column that a term fits, and so show whether its feature was of rank one.
    pub(super) fn probe_beside_pivots(&mut self, matrix: &mut dyn Matrix, first: usize) -> Result<()> {
        let extents = matrix.extents();
        self.probes.extend(self.pivots[first..].iter().flat_map(|pivot| diagonal_neighbours(*pivot, 1, extents)));
        self.measure_new_probes(matrix, &[]).map(drop)
    }

    /// At a jump or under strong shear the last of the residual can sit in a few cells of one fibre,
    /// where random points do not find it. So this looks at whole fibres beside the narrow terms,
    /// makes probes of those that hold something, and returns their norm.
    ///
    /// `cleared` lists the fibres, by side and index, that need no second look.
    pub(super) fn sweep(
        &mut self,
        machine: &Machine,
        matrix: &mut dyn Matrix,
        goal: Goal,
        cleared: &mut BTreeSet<(usize, usize)>,
    ) -> Result<f64> {
        let (shape, mut squares) = (matrix.shape(), [0.0; 2]);
        for (along, squares) in squares.iter_mut().enumerate() {
            let (across, mut near) = (1 - along, BTreeSet::new());
            for ((pivot, outlines), weight) in self.pivots.iter().zip(&self.outlines).zip(&self.factors.weights) {
                cleared.insert((along, pivot[across]));
                let is_narrow = outlines[across].width() < NARROW;
                let matters = outlines[0].length * weight.abs() * outlines[1].length > goal.residual;
                if is_narrow && matters {
                    let directions = matrix.extents()[across].directions();
                    near.extend(directions.flat_map(|direction| direction.within(pivot[across], SWEEP)));
                }
            }
            near.retain(|index| !cleared.contains(&(along, *index)));
            for index in near {
                let fibre = Outline::of_residual(machine, matrix, &mut self.factors, along, index)?;
                self.samples += shape[along] as u64;
                *squares += fibre.length * fibre.length;
                if fibre.length <= CLEAR * goal.tolerance {
                    cleared.insert((along, index));
                } else {
                    self.probes.push(fibre_entry(along, index, fibre.peak.0));
                    self.residuals.push(fibre.peak.1);
                }
            }
        }
        Ok(squares[0].max(squares[1]).sqrt())
    }
}
