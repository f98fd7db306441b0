//! A basis that interpolates: each vector is 1 at its own pivot, and 0 at the pivots before it.

use super::pivots;
use crate::error::{Result, ensure};
use crate::lowrank::{Columns, PRODUCT_ROWS};
use crate::machine::Machine;
use crate::simd::products::{self, View};
use crate::simd::vector;

/// Whether a product replaces its target, or is taken off it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Update {
    Set,
    Subtract,
}

/// Updates the columns of `target` from `first` on with `matrix weights`, and returns their lengths.
pub(super) fn update(
    machine: &Machine,
    how: Update,
    (target, first): (&mut Columns, usize),
    matrix: View<'_>,
    weights: &Columns,
) -> Result<Vec<f64>> {
    let (isa, rows, count) = (machine.isa, target.rows(), weights.count());
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut squares = machine.memory.take(rows.div_ceil(PRODUCT_ROWS) * count)?;
    let work = rows * count * (matrix.count() + 2);
    machine.for_each_with_scratch(
        work,
        PRODUCT_ROWS * count,
        squares.chunks_mut(count).zip(target.pieces_mut(first)),
        |(squares, (first_row, mut out)), scratch| {
            let matrix = matrix.rows(first_row, PRODUCT_ROWS);
            if how == Update::Set {
                products::multiply(isa, &mut out, matrix, weights.view());
            } else if matrix.count() > 0 {
                let mut product: Vec<_> =
                    scratch.chunks_mut(PRODUCT_ROWS).map(|column| &mut column[..out[0].len()]).collect();
                products::multiply(isa, &mut product, matrix, weights.view());
                out.iter_mut().zip(product).for_each(|(out, product)| vector::add_multiple(isa, out, -1.0, product));
            }
            squares.iter_mut().zip(out).for_each(|(squares, out)| *squares = vector::dot(isa, out, out));
        },
    )?;
    let lengths: Vec<f64> = (0..count).map(|k| squares.iter().skip(k).step_by(count).sum::<f64>().sqrt()).collect();
    ensure!(lengths.iter().all(|length| length.is_finite()), Numerical, "f overflowed while it was sampled");
    Ok(lengths)
}

pub(super) struct Basis {
    pub vectors: Columns,
    /// For each vector, its pivot, and the index of the fibre that it was made from.
    pub pivots: Vec<(usize, usize)>,
    /// The greatest length of a vector.
    pub longest: f64,
}

impl Basis {
    pub fn new(machine: &Machine, len: usize, capacity: usize) -> Result<Self> {
        Ok(Self { vectors: Columns::with_capacity(&machine.memory, len, capacity)?, pivots: Vec::new(), longest: 1.0 })
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// Turns each column of `values`, which are given at the pivots, into the weights of the vectors
    /// that interpolate it.
    pub fn solve(&self, machine: &Machine, values: &mut Columns) -> Result<()> {
        let (isa, rank) = (machine.isa, self.rank());
        let at_pivots = Columns::from_fn(&machine.memory, rank, rank, |i, k| self.vectors.column(k)[self.pivots[i].0])?;
        machine.workers.for_each(rank * rank * values.count(), values.iter_mut(), |values| {
            for (k, vector) in at_pivots.iter().enumerate() {
                values[k] /= vector[k];
                let weight = values[k];
                vector::add_multiple(isa, &mut values[k + 1..], -weight, &vector[k + 1..]);
            }
        });
        Ok(())
    }

    /// Leaves of each fibre what interpolation misses, and returns the lengths of that.
    pub fn reduce(&self, machine: &Machine, fibres: &mut Columns) -> Result<Vec<f64>> {
        let mut weights =
            Columns::from_fn(&machine.memory, self.rank(), fibres.count(), |i, k| fibres.column(k)[self.pivots[i].0])?;
        self.solve(machine, &mut weights)?;
        let lengths = update(machine, Update::Subtract, (fibres, 0), self.vectors.view(), &weights)?;
        for fibre in fibres.iter_mut() {
            self.pivots.iter().for_each(|(pivot, _)| fibre[*pivot] = 0.0);
        }
        Ok(lengths)
    }

    /// Adds at most `most` vectors from reduced fibres, given with their indices and weights, until what
    /// is left of them has a weighted norm below `leftover`. Returns how many.
    pub fn extend(
        &mut self,
        machine: &Machine,
        residuals: &Columns,
        drawn: &[(usize, f64)],
        most: usize,
        leftover: f64,
    ) -> Result<usize> {
        let (rank, len, count) = (self.rank(), residuals.rows(), residuals.count());
        let weights: Vec<f64> = drawn.iter().map(|(_, weight)| *weight).collect();
        let negligible = leftover / (len as f64 * count as f64).sqrt();
        let pivots = pivots::choose(machine, residuals, &weights, most, negligible)?;
        let recipes = Columns::from_fn(&machine.memory, count, pivots.len(), |i, k| pivots[k].recipe[i])?;
        for _ in &pivots {
            self.vectors.next()?;
            self.vectors.keep_next();
        }
        let lengths = update(machine, Update::Set, (&mut self.vectors, rank), residuals.view(), &recipes)?;

        // A vector times its pivot is what was left of its fibre when its turn came.
        let (mut kept, mut dropped) = (pivots.len(), 0.0);
        while kept > 1 {
            dropped = (lengths[kept - 1] * pivots[kept - 1].value).hypot(dropped);
            if dropped > leftover {
                break;
            }
            kept -= 1;
        }
        self.vectors.keep_first(rank + kept);
        self.pivots.extend(pivots[..kept].iter().map(|pivot| (pivot.row, drawn[pivot.column].0)));
        self.longest = lengths[..kept].iter().fold(self.longest, |longest, length| length.max(longest));
        Ok(kept)
    }
}
