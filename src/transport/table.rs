//! The factors laid out for the interpolation kernel.

use crate::error::Result;
use crate::grid::Grid;
use crate::lowrank::Factors;
use crate::machine::{Buffer, Machine};
use crate::simd::stencil::{GHOSTS, Rows};

/// Rows transposed at a time, so that they stay in the first cache.
const TILE: usize = 128;

pub(crate) struct Table {
    grid: Grid,
    factors: [Buffer; 2],
    stride: usize,
    terms: usize,
}

impl Table {
    /// Holds `factors / unit`.
    pub fn new(machine: &Machine, grid: Grid, factors: &Factors, unit: f64) -> Result<Self> {
        let terms = factors.terms();
        let stride = terms.max(1).next_multiple_of(crate::simd::lanes(machine.isa));
        let side = |side: usize| -> Result<Buffer> {
            let (axis, columns, weights) = (&grid[side], factors.sides[side].view(), &factors.weights);
            let mut rows = machine.memory.take((axis.n + 2 * GHOSTS) * stride)?;
            let tiles = rows[GHOSTS * stride..][..axis.n * stride].chunks_mut(TILE * stride).enumerate();
            machine.workers.for_each(4 * axis.n * stride, tiles, |(tile, rows)| {
                rows.fill(0.0);
                for (k, weight) in weights.iter().enumerate() {
                    let scale = if side == 0 { weight / unit } else { 1.0 };
                    for (row, value) in rows.chunks_exact_mut(stride).zip(&columns.column(k)[tile * TILE..]) {
                        row[k] = scale * value;
                    }
                }
            });
            for ghost in (0..GHOSTS).chain(axis.n + GHOSTS..axis.n + 2 * GHOSTS) {
                match axis.resolve(ghost as i64 - GHOSTS as i64) {
                    Some(i) => rows.copy_within((i + GHOSTS) * stride..(i + GHOSTS + 1) * stride, ghost * stride),
                    None => rows[ghost * stride..][..stride].fill(0.0),
                }
            }
            Ok(rows)
        };
        Ok(Self { grid, factors: [side(0)?, side(1)?], stride, terms })
    }

    pub fn rows(&self) -> Rows<'_> {
        Rows { grid: &self.grid, factors: [&self.factors[0], &self.factors[1]], stride: self.stride, terms: self.terms }
    }
}
