//! Low-rank matrices: factors, cross approximation and truncation. Nothing here knows of a PDE.

mod check;
mod columns;
mod cross;
mod factors;
mod fibre;
mod qr;
mod scan;
mod skeleton;
mod small;
#[cfg(test)]
mod tests;
mod truncate;

pub(crate) use columns::{Columns, PRODUCT_ROWS, stride_for};
pub(crate) use cross::{Cross, Goal};
pub(crate) use factors::Factors;
pub(crate) use scan::{Norms, Scan};
pub(crate) use skeleton::{Chances, Fibres, Guide, approximate};
pub(crate) use small::solve_semidefinite;
pub(crate) use truncate::{Accuracy, Spectrum};

use crate::error::Result;

/// A row and a column.
pub(crate) type Entry = [usize; 2];

/// Long vectors are cut into pieces of this length, which fit the first cache and go to threads.
pub(crate) const PIECE: usize = 1024;

/// A matrix whose entries are computed on demand.
pub(crate) trait Matrix {
    fn shape(&self) -> [usize; 2];

    /// The entries along axis `along` at `index` of the other axis: a column for 0, a row for 1.
    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()>;

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()>;
}

/// Entry `i` of the fibre along axis `along` at `index`.
pub(crate) fn fibre_entry(along: usize, index: usize, i: usize) -> Entry {
    if along == 0 { [i, index] } else { [index, i] }
}

/// The four entries `distance` away in both directions, wrapped round the edges.
pub(crate) fn diagonal_neighbours(entry: Entry, distance: usize, shape: [usize; 2]) -> [Entry; 4] {
    let [[up, down], [left, right]] = [0, 1]
        .map(|side| [entry[side] + distance * (shape[side] - 1), entry[side] + distance].map(|i| i % shape[side]));
    [[up, left], [up, right], [down, left], [down, right]]
}

/// A random entry. The draw is the same for any width of `usize`.
pub(crate) fn random_entry(rng: &mut fastrand::Rng, shape: [usize; 2]) -> Entry {
    shape.map(|n| rng.u32(..n as u32) as usize)
}
