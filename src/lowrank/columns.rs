//! A column-major matrix that can gain columns.

use faer::{MatMut, MatRef};

use super::PIECE;
use crate::error::Result;
use crate::machine::{Buffer, Machine, Memory};
use crate::simd::products::{self, View};

/// Doubles in a cache line.
const LINE: usize = 8;
/// A full matrix grows by half its columns and this many more.
const LEAST_GROWTH: usize = 4;

/// The distance between columns, chosen so that they do not compete for the same sets of the caches.
///
/// An odd number of lines spreads one row over the first cache. But products work on pieces of up to 64 lines, and
/// with 2^k rows those would still overlap in the second cache, so long columns are staggered by more than a piece.
pub(crate) fn stride_for(rows: usize) -> usize {
    const LONG: usize = 1024;
    const PERIOD: usize = 128;
    const STAGGER: usize = 67;
    let lines = rows.div_ceil(LINE);
    LINE * if lines < LONG { lines | 1 } else { (lines - STAGGER).next_multiple_of(PERIOD) + STAGGER }
}

/// The rows that a product takes at once: a whole number of the kernel's tiles for every vector width.
pub(crate) const PRODUCT_ROWS: usize = 264;

pub(crate) struct Columns {
    data: Buffer,
    rows: usize,
    stride: usize,
    count: usize,
}

impl Columns {
    /// No columns yet, and room for `capacity`.
    pub fn with_capacity(memory: &Memory, rows: usize, capacity: usize) -> Result<Self> {
        let stride = stride_for(rows);
        Ok(Self { data: memory.take(stride * capacity)?, rows, stride, count: 0 })
    }

    /// `count` columns with arbitrary contents, and room for `spare` more.
    pub fn unset(memory: &Memory, rows: usize, count: usize, spare: usize) -> Result<Self> {
        Ok(Self { count, ..Self::with_capacity(memory, rows, count + spare)? })
    }

    pub fn from_fn(memory: &Memory, rows: usize, count: usize, entry: impl Fn(usize, usize) -> f64) -> Result<Self> {
        let mut matrix = Self::unset(memory, rows, count, 0)?;
        for (j, column) in matrix.iter_mut().enumerate() {
            column.iter_mut().enumerate().for_each(|(i, value)| *value = entry(i, j));
        }
        Ok(matrix)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn column(&self, k: usize) -> &[f64] {
        &self.data[k * self.stride..][..self.rows]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[f64]> {
        self.data.chunks(self.stride).take(self.count).map(|column| &column[..self.rows])
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let rows = self.rows;
        self.data.chunks_mut(self.stride).take(self.count).map(move |column| &mut column[..rows])
    }

    /// The columns in groups of `size`.
    pub fn groups_mut(&mut self, size: usize) -> impl Iterator<Item = impl Iterator<Item = &mut [f64]>> {
        let (rows, stride) = (self.rows, self.stride);
        let groups = self.data[..self.count * stride].chunks_mut(size * stride);
        groups.map(move |group| group.chunks_mut(stride).map(move |column| &mut column[..rows]))
    }

    pub fn row(&self, i: usize) -> impl Iterator<Item = f64> {
        self.iter().map(move |column| column[i])
    }

    pub fn view(&self) -> View<'_> {
        View::new(&self.data, self.rows, self.stride, self.count)
    }

    /// Some of the columns.
    pub fn view_of(&self, columns: std::ops::Range<usize>) -> View<'_> {
        View::new(&self.data[columns.start * self.stride..], self.rows, self.stride, columns.len())
    }

    #[inline]
    pub fn column_mut(&mut self, k: usize) -> &mut [f64] {
        &mut self.data[k * self.stride..][..self.rows]
    }

    pub fn as_faer(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice_with_stride(&self.data, self.rows, self.count, self.stride)
    }

    pub fn as_faer_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_column_major_slice_with_stride_mut(&mut self.data, self.rows, self.count, self.stride)
    }

    /// The columns so far, and the place of the next, which [`Self::keep_next`] makes one of them.
    pub fn next(&mut self) -> Result<(View<'_>, &mut [f64])> {
        let used = self.count * self.stride;
        if used == self.data.len() {
            let mut grown = self.data.memory().take(used + (LEAST_GROWTH + self.count / 2) * self.stride)?;
            grown[..used].copy_from_slice(&self.data);
            self.data = grown;
        }
        let (old, new) = self.data.split_at_mut(used);
        Ok((View::new(old, self.rows, self.stride, self.count), &mut new[..self.rows]))
    }

    pub fn keep_next(&mut self) {
        self.count += 1;
    }

    pub fn keep_first(&mut self, count: usize) {
        self.count = self.count.min(count);
    }

    /// `out += self weights`.
    pub fn accumulate(&self, machine: &Machine, weights: &[f64], out: &mut [f64]) {
        self.accumulate_from(machine, 0, &weights[..self.count], out);
    }

    /// `out +=` as many columns from `first` on as there are `weights`, each times its own.
    pub fn accumulate_from(&self, machine: &Machine, first: usize, weights: &[f64], out: &mut [f64]) {
        let (isa, view) = (machine.isa, self.view_of(first..first + weights.len()));
        machine.workers.for_each(self.rows * weights.len(), out.chunks_mut(PIECE).enumerate(), |(piece, out)| {
            products::accumulate(isa, out, view.rows(piece * PIECE, PIECE), weights);
        });
    }

    /// `self weights`, with room for `spare` more columns.
    pub fn times(&self, machine: &Machine, weights: &Self, spare: usize) -> Result<Self> {
        let mut product = Self::unset(&machine.memory, self.rows, weights.count, spare)?;
        self.multiply_into(machine, weights, &mut product);
        Ok(product)
    }

    /// `product = self weights`.
    pub fn multiply_into(&self, machine: &Machine, weights: &Self, product: &mut Self) {
        let (isa, view, work) = (machine.isa, self.view(), self.rows * self.count * weights.count);
        machine.workers.for_each(work, product.pieces_mut(0), |(first, mut out)| {
            products::multiply(isa, &mut out, view.rows(first, PRODUCT_ROWS), weights.view());
        });
    }

    /// The columns from `skipped` on, cut into pieces of [`PRODUCT_ROWS`], each with its first row.
    pub fn pieces_mut(&mut self, skipped: usize) -> impl Iterator<Item = (usize, Vec<&mut [f64]>)> + Send {
        let firsts = (0..self.rows).step_by(PRODUCT_ROWS);
        let mut columns: Vec<_> = self.iter_mut().skip(skipped).map(|column| column.chunks_mut(PRODUCT_ROWS)).collect();
        firsts.map(move |first| (first, columns.iter_mut().filter_map(Iterator::next).collect()))
    }

    /// The sum of each column.
    pub fn sums(&self, machine: &Machine) -> Vec<f64> {
        let (isa, mut sums) = (machine.isa, vec![0.0; self.count]);
        machine.workers.for_each(2 * self.rows * self.count, sums.iter_mut().enumerate(), |(k, sum)| {
            *sum = crate::simd::vector::sum(isa, self.column(k));
        });
        sums
    }

    /// Every `step`th column from `first` on, as one slice and the distance between their starts in it.
    pub fn strided(&self, first: usize, step: usize) -> (&[f64], usize) {
        (&self.data[first * self.stride..], step * self.stride)
    }

    /// `self^T self`.
    pub fn gram(&self, machine: &Machine) -> Result<Self> {
        /// The rows that the kernel takes at once, so that they stay in the cache.
        const ROWS: usize = 512;
        const MOST_RANGES: usize = 16;
        /// With this many rows for each column, a range is much larger than the partial sum that it needs.
        const ROWS_PER_COLUMN: usize = 8;
        let (isa, view, n) = (machine.isa, self.view(), self.count);
        // Partial sums over a fixed set of row ranges, added in order.
        let ranges = (self.rows / (2 * ROWS).max(ROWS_PER_COLUMN * n)).clamp(1, MOST_RANGES);
        let span = self.rows.div_ceil(ranges).next_multiple_of(LINE);
        let mut partial = machine.memory.zeros(ranges * n * n)?;
        machine.workers.for_each(self.rows * n * n, partial.chunks_mut((n * n).max(1)).enumerate(), |(range, out)| {
            let end = self.rows.min((range + 1) * span);
            for first in (range * span..end).step_by(ROWS) {
                products::gram(isa, out, view.rows(first, ROWS.min(end - first)));
            }
        });
        let partial = &partial[..];
        Self::from_fn(&machine.memory, n, n, |i, j| {
            (0..ranges).map(|range| partial[range * n * n + i.max(j) + i.min(j) * n]).sum()
        })
    }
}
