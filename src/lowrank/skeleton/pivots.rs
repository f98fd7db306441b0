//! Choosing pivots in a tall batch of columns, by Gaussian elimination with complete pivoting.
//!
//! Elimination passes over the batch once for each pivot. So it is first done on pieces that fit the
//! cache, and then only on the rows that won there: the tournament of Grigori, Demmel and Xiang.

use crate::error::Result;
use crate::lowrank::Columns;
use crate::machine::Machine;
use crate::simd::elimination::{eliminate, place_of};
use crate::simd::{Isa, vector};

/// The rows of a piece.
const HEAT: usize = 1024;

pub(super) struct Pivot {
    pub row: usize,
    pub column: usize,
    /// The weighted entry, once the pivots before it are eliminated.
    pub value: f64,
    /// The combination of the batch's columns that is 1 at this pivot and 0 at those before it.
    pub recipe: Vec<f64>,
}

/// Eliminates in a column-major `matrix` until `most` pivots are found or nothing is above `least`.
/// `found` is given each pivot's row, column and value, and the multiple of that column taken off each other.
fn run(
    isa: Isa,
    matrix: &mut [f64],
    rows: usize,
    (most, least): (usize, f64),
    mut found: impl FnMut(usize, usize, f64, &[f64]),
) {
    let mut columns: Vec<&mut [f64]> = matrix.chunks_exact_mut(rows).collect();
    let mut sizes: Vec<f64> = columns.iter().map(|column| vector::largest(isa, column)).collect();
    let mut multiples = vec![0.0; columns.len()];
    for _ in 0..most {
        let size = vector::largest(isa, &sizes);
        if size.is_nan() || size <= least {
            return;
        }
        let chosen = place_of(isa, &sizes, size);
        let pivot_column = std::mem::take(&mut columns[chosen]);
        let row = place_of(isa, pivot_column, size);
        for ((column, size), multiple) in columns.iter_mut().zip(&mut sizes).zip(&mut multiples) {
            (*size, *multiple) = (0.0, 0.0);
            if !column.is_empty() {
                *multiple = column[row] / pivot_column[row];
                // Set exactly, so that round-off cannot make this row a pivot again.
                column[row] = 0.0;
                let value = std::mem::replace(&mut pivot_column[row], 0.0);
                *size = eliminate(isa, column, -*multiple, pivot_column);
                pivot_column[row] = value;
            }
        }
        found(row, chosen, pivot_column[row], &multiples);
    }
}

/// Up to `most` pivots above `least` in `batch`, each of whose columns counts times its weight.
pub(super) fn choose(
    machine: &Machine,
    batch: &Columns,
    weights: &[f64],
    most: usize,
    least: f64,
) -> Result<Vec<Pivot>> {
    let (isa, len, count) = (machine.isa, batch.rows(), batch.count());
    let mut finalists: Vec<usize> = Vec::new();
    let _lease = machine.memory.lease(2 * size_of::<usize>() * (len.div_ceil(HEAT) * count).max(2 * HEAT))?;
    if len <= 2 * HEAT {
        finalists.extend(0..len);
    } else {
        let mut winners = vec![None; len.div_ceil(HEAT) * count];
        let heats = winners.chunks_mut(count).enumerate();
        machine.for_each_with_scratch(len * count * count, HEAT * count, heats, |(heat, winners), scratch| {
            let (first, rows) = (heat * HEAT, HEAT.min(len - heat * HEAT));
            let matrix = &mut scratch[..rows * count];
            for ((copy, column), weight) in matrix.chunks_mut(rows).zip(batch.iter()).zip(weights) {
                crate::simd::lagrange::combine(isa, copy, &[*weight], &[&column[first..]]);
            }
            run(isa, matrix, rows, (most, least), |row, column, _, _| winners[column] = Some((first + row) as u32));
        })?;
        finalists.extend(winners.into_iter().flatten().map(|row| row as usize));
    }
    if finalists.is_empty() {
        return Ok(Vec::new());
    }

    let mut matrix = machine.memory.take(finalists.len() * count)?;
    // Each entry is a miss of the cache, which is worth a few tens of multiply-adds.
    let (work, columns) = (32 * matrix.len(), matrix.chunks_mut(finalists.len()).zip(batch.iter()).zip(weights));
    machine.workers.for_each(work, columns, |((entries, column), weight)| {
        entries.iter_mut().zip(&finalists).for_each(|(entry, row)| *entry = weight * column[*row]);
    });
    let mut recipes: Vec<Vec<f64>> =
        (0..count).map(|k| (0..count).map(|l| if l == k { weights[k] } else { 0.0 }).collect()).collect();
    let mut pivots = Vec::new();
    run(isa, &mut matrix, finalists.len(), (most, least), |row, column, value, multiples| {
        let mut recipe = std::mem::take(&mut recipes[column]);
        for (other, multiple) in recipes.iter_mut().zip(multiples) {
            vector::add_multiple(isa, other, -multiple, &recipe);
        }
        vector::scale(isa, &mut recipe, 1.0 / value);
        pivots.push(Pivot { row: finalists[row], column, value, recipe });
    });
    Ok(pivots)
}
