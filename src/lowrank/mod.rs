//! Low-rank matrices: factors, cross approximation and truncation. Nothing here knows of a PDE.

mod check;
mod columns;
mod cross;
mod dense;
mod extents;
mod factors;
mod fibre;
mod lattice;
mod norms;
mod qr;
mod scan;
mod skeleton;
mod small;
#[cfg(test)]
mod tests;
mod truncate;

pub(crate) use columns::{Columns, PRODUCT_ROWS, stride_for};
pub(crate) use cross::{Cross, Goal};
pub(crate) use dense::{dense_rank, dense_svd};
pub(crate) use extents::Extents;
pub(crate) use factors::Factors;
pub(crate) use norms::Norms;
pub(crate) use scan::Scan;
pub(crate) use skeleton::{Chances, Checksum, Fibres, Guide, approximate};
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

    /// The layout of the rows and of the columns. A matrix with several directions on a side must say so.
    fn extents(&self) -> [Extents; 2] {
        self.shape().map(Extents::from)
    }

    /// The entries along side `along` at `index` of the other side: a column for 0, a row for 1.
    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()>;

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()>;

    /// How many entries the matrix can name as those where an error would show.
    fn landmark_count(&self) -> usize {
        0
    }

    /// One of those entries.
    fn landmark(&self, _number: usize) -> Entry {
        [0, 0]
    }
}

/// Entry `i` of the fibre along side `along` at `index`.
pub(crate) fn fibre_entry(along: usize, index: usize, i: usize) -> Entry {
    if along == 0 { [i, index] } else { [index, i] }
}

/// The entries `distance` away along one direction of each side, wrapped round the edges: four for each pair of directions.
pub(crate) fn diagonal_neighbours(entry: Entry, distance: usize, extents: [impl Into<Extents>; 2]) -> Vec<Entry> {
    let [rows, columns] = extents.map(Into::into);
    let mut neighbours = Vec::new();
    for i in rows.directions().flat_map(|direction| direction.either_side(entry[0], distance)) {
        for j in columns.directions().flat_map(|direction| direction.either_side(entry[1], distance)) {
            neighbours.push([i, j]);
        }
    }
    neighbours
}

/// A random entry. The draw is the same for any width of `usize`.
pub(crate) fn random_entry(rng: &mut fastrand::Rng, shape: [usize; 2]) -> Entry {
    shape.map(|n| rng.u32(..n as u32) as usize)
}

/// A stride that visits each of `count` items once, and spreads the first few over all of them.
pub(crate) fn scattering_stride(count: usize) -> usize {
    const GOLDEN_SECTION: f64 = 0.618;
    let is_coprime = |stride: &usize| {
        let (mut a, mut b) = (*stride, count);
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    ((GOLDEN_SECTION * count as f64) as usize..).find(is_coprime).unwrap_or(1)
}
