//! Drawing the indices of fibres where the error is likely to be.

use fastrand::Rng;

use crate::error::Result;
use crate::lowrank::PIECE;
use crate::machine::{Buffer, Machine};
use crate::simd::vector;

/// The indices whose chances are summed together, so that a draw need not walk through all of them.
const BLOCK: usize = 256;
/// The share of the draws that falls evenly, so that no index is out of reach.
const EVEN_SHARE: f64 = 0.1;
/// The share that follows the size of the matrix, where there is also a leverage to follow.
const SIZE_SHARE: f64 = 0.3;

/// For each index, the chance that one draw gives it.
pub(crate) struct Chances {
    chances: Buffer,
    /// The sum up to the end of each block.
    sums: Buffer,
}

impl Chances {
    /// For a matrix that is near the sum of terms with these vectors of unit length and these weights.
    ///
    /// Most draws follow the leverage, in which every term counts alike, so a faint but distinct feature
    /// is drawn as often as the bulk.
    pub fn of_terms(machine: &Machine, len: usize, terms: &[(&[f64], f64)]) -> Result<Self> {
        let (isa, mut leverage, mut size) = (machine.isa, machine.memory.take(len)?, machine.memory.take(len)?);
        let pieces = leverage.chunks_mut(PIECE).zip(size.chunks_mut(PIECE)).enumerate();
        machine.workers.for_each(4 * len * terms.len(), pieces, |(piece, (leverage, size))| {
            leverage.fill(0.0);
            size.fill(0.0);
            for (vector, weight) in terms {
                vector::add_squares(isa, leverage, 1.0, &vector[piece * PIECE..]);
                vector::add_squares(isa, size, weight * weight, &vector[piece * PIECE..]);
            }
            vector::take_roots(isa, size);
        });
        Self::mixed(machine, len, &[(&leverage, 1.0 - EVEN_SHARE - SIZE_SHARE), (&size, SIZE_SHARE)])
    }

    /// In proportion to the sum of the squares of these vectors, each times its weight.
    pub(super) fn of_residuals(machine: &Machine, len: usize, residuals: &[(&[f64], f64)]) -> Result<Self> {
        let (isa, mut squares) = (machine.isa, machine.zeros(len)?);
        machine.workers.for_each(
            2 * len * residuals.len(),
            squares.chunks_mut(PIECE).enumerate(),
            |(piece, squares)| {
                for (vector, weight) in residuals {
                    vector::add_squares(isa, squares, weight * weight, &vector[piece * PIECE..]);
                }
            },
        );
        Self::mixed(machine, len, &[(&squares, 1.0 - EVEN_SHARE)])
    }

    /// Half of these, and half of `other`.
    pub(super) fn joined(&self, machine: &Machine, other: &Self) -> Result<Self> {
        Self::mixed(machine, self.chances.len(), &[(&self.chances, 0.5), (&other.chances, 0.5)])
    }

    /// Each shape gets its share of the draws, and the rest fall evenly.
    fn mixed(machine: &Machine, len: usize, shapes: &[(&[f64], f64)]) -> Result<Self> {
        let isa = machine.isa;
        let sums = shapes.iter().map(|(shape, share)| (*shape, *share, vector::sum(isa, shape)));
        let shapes: Vec<_> = sums.filter(|(_, _, sum)| sum.is_normal()).collect();
        let even = (1.0 - shapes.iter().map(|(_, share, _)| share).sum::<f64>()).max(0.0) / len as f64;
        let mut chances = machine.memory.take(len)?;
        let mut sums = machine.memory.take(len.div_ceil(BLOCK))?;
        let blocks = chances.chunks_mut(BLOCK).zip(sums.iter_mut()).enumerate();
        machine.workers.for_each(4 * len, blocks, |(block, (chances, sum))| {
            chances.fill(even);
            for (shape, share, sum) in &shapes {
                vector::add_multiple(isa, chances, share / sum, &shape[block * BLOCK..]);
            }
            *sum = vector::sum(isa, chances);
        });
        for block in 1..sums.len() {
            sums[block] += sums[block - 1];
        }
        Ok(Self { chances, sums })
    }

    /// What a fibre is multiplied by, so that the squares of `draws` of them add up to those of the matrix.
    pub(super) fn weight(&self, index: usize, draws: usize) -> f64 {
        (draws as f64 * self.chances[index]).sqrt().recip()
    }

    /// Distinct indices with their weights, from one draw in each of `draws` equally likely stretches.
    /// A side that is hardly longer than that is taken whole.
    pub fn draw(&self, draws: usize, rng: &mut Rng) -> Vec<(usize, f64)> {
        let len = self.chances.len();
        if len <= 2 * draws {
            return (0..len).map(|index| (index, 1.0)).collect();
        }
        let mut drawn: Vec<(usize, f64)> = Vec::new();
        for stretch in 0..draws {
            let level = (stretch as f64 + rng.f64()) / draws as f64;
            let block = self.sums.partition_point(|sum| *sum <= level).min(self.sums.len() - 1);
            let mut sum = if block == 0 { 0.0 } else { self.sums[block - 1] };
            let last = len.min((block + 1) * BLOCK) - 1;
            let reaches_level = |index: &usize| {
                sum += self.chances[*index];
                sum > level
            };
            let index = (block * BLOCK..last).find(reaches_level).unwrap_or(last);
            let weight = self.weight(index, draws);
            match drawn.last_mut() {
                Some((previous, total)) if *previous == index => *total = total.hypot(weight),
                _ => drawn.push((index, weight)),
            }
        }
        drawn
    }
}
