//! A few vectors along one velocity axis that span a row of Dougherty's kernel at every point of space.
//!
//! The row depends on space only through u, T and nu, and smoothly, so a handful is enough.

use std::ops::Range;

use super::grid::Grid;
use super::local::Local;
use crate::error::Result;
use crate::lowrank::Columns;
use crate::lowrank::scattering_stride;
use crate::machine::Memory;
use crate::simd::collision::{LANES, Lanes, ZEROS, each, row};
use crate::simd::{Isa, vector};

/// What is left of a row counts as round-off below this share of its length.
const ROUND_OFF: f64 = 1e-14;

pub(super) struct KernelBasis {
    /// Orthonormal.
    pub vectors: Columns,
    /// All of them vanish outside these points.
    pub support: Range<usize>,
    /// For each vector, the largest part that any row has along it.
    pub largest_parts: Vec<f64>,
}

impl KernelBasis {
    /// For the new value at `point` of `axis`. At each point of space, the row may be missed by `allowed` in length.
    pub fn new(
        memory: &Memory,
        grid: &Grid,
        tiles: &[Local],
        allowed: &[Lanes],
        axis: usize,
        point: usize,
    ) -> Result<Self> {
        let (isa, n) = (grid.isa, grid.extents[axis]);
        let mut this =
            Self { vectors: Columns::with_capacity(memory, n, 0)?, support: 0..0, largest_parts: Vec::new() };
        let mut room = memory.take(LANES * n)?;
        let (weights, stride) = (room.as_chunks_mut().0, scattering_stride(tiles.len()));
        // Rows from far apart come first, so that the later vectors have only small parts.
        for tile in (0..tiles.len()).map(|k| k * stride % tiles.len()).filter(|tile| tiles[*tile].has_kernel()) {
            let window = row::weights(isa, weights, &tiles[tile].gather(grid, axis), point);
            if window.is_empty() {
                continue;
            }
            let old = if this.support.is_empty() { &window } else { &this.support };
            let support = old.start.min(window.start)..old.end.max(window.end);
            weights[support.start..window.start].fill(ZEROS);
            weights[window.end..support.end].fill(ZEROS);
            this.include(isa, weights, support, allowed[tile])?;
        }
        Ok(this)
    }

    /// Adds vectors until they span the rows of a tile, which vanish outside `support` and are spoilt.
    fn include(&mut self, isa: Isa, weights: &mut [Lanes], support: Range<usize>, allowed: Lanes) -> Result<()> {
        let rows = &mut weights[support.clone()];
        let squares = row::squared_lengths(isa, rows);
        let limits = each(|l| allowed[l] * allowed[l] + ROUND_OFF * ROUND_OFF * squares[l]);
        let mut removed = 0;
        loop {
            for (k, largest) in self.largest_parts.iter_mut().enumerate().skip(removed) {
                let parts = row::remove(isa, rows, &self.vectors.column(k)[support.clone()]);
                *largest = parts.iter().fold(*largest, |largest, part| largest.max(part.abs()));
            }
            removed = self.vectors.count();
            let left = row::squared_lengths(isa, rows);
            let worst = (0..LANES).filter(|l| left[*l] > limits[*l]).max_by(|a, b| left[*a].total_cmp(&left[*b]));
            let Some(worst) = worst.filter(|_| removed < support.len()) else { return Ok(()) };

            let (earlier, new) = self.vectors.next()?;
            new.fill(0.0);
            let new = &mut new[support.clone()];
            new.iter_mut().zip(rows.iter()).for_each(|(new, lanes)| *new = lanes[worst]);
            // Once more, since cancellation has cost the remainder its orthogonality.
            for earlier in (0..removed).map(|k| &earlier.column(k)[support.clone()]) {
                let part = vector::dot(isa, new, earlier);
                vector::add_multiple(isa, new, -part, earlier);
            }
            vector::normalise(isa, new);
            self.vectors.keep_next();
            self.largest_parts.push(0.0);
            self.support = support.clone();
        }
    }
}
