//! The factors laid out for the interpolation kernel.

use super::flow::Points;
use crate::error::Result;
use crate::grid::Grid;
use crate::lowrank::Factors;
use crate::machine::{Buffer, Machine};
use crate::simd::stencil::{GHOSTS, Interpolation, Planes, interpolate};
use crate::simd::{kernel, lanes};

pub(crate) struct Table {
    grid: Grid,
    factors: [Buffer; 2],
    terms: usize,
}

kernel! {
    /// Interleaves a vector's worth of columns, each times its scale.
    fn interleave(_simd, out: &mut [f64], columns: &[&[f64]], scales: &[f64]) {
        let (columns, scales) = (&columns[..S::F64_LANES], &scales[..S::F64_LANES]);
        for (i, row) in out.chunks_exact_mut(S::F64_LANES).enumerate() {
            for ((out, column), scale) in row.iter_mut().zip(columns).zip(scales) {
                *out = scale * column[i];
            }
        }
    }
}

impl Table {
    /// Holds `factors / unit`.
    pub fn new(machine: &Machine, grid: Grid, factors: &Factors, unit: f64) -> Result<Self> {
        let (isa, terms, lanes) = (machine.isa, factors.terms(), lanes(machine.isa));
        let side = |side: usize| -> Result<Buffer> {
            let (axis, vectors, weights) = (&grid[side], factors.sides[side].view(), &factors.weights);
            let plane_len = (axis.n + 2 * GHOSTS) * lanes;
            let mut planes = machine.memory.take(terms.div_ceil(lanes) * plane_len)?;
            machine.workers.for_each(4 * planes.len(), planes.chunks_mut(plane_len).enumerate(), |(plane, rows)| {
                let range = plane * lanes..(plane + 1) * lanes;
                let columns: Vec<_> = range.clone().map(|k| vectors.column(k.min(terms - 1))).collect();
                let scale = |k: usize| weights.get(k).map_or(0.0, |weight| if side == 0 { weight / unit } else { 1.0 });
                interleave(
                    isa,
                    &mut rows[GHOSTS * lanes..][..axis.n * lanes],
                    &columns,
                    &range.map(scale).collect::<Vec<_>>(),
                );
                for ghost in (0..GHOSTS).chain(axis.n + GHOSTS..axis.n + 2 * GHOSTS) {
                    match axis.resolve(ghost as i64 - GHOSTS as i64) {
                        Some(i) => rows.copy_within((i + GHOSTS) * lanes..(i + GHOSTS + 1) * lanes, ghost * lanes),
                        None => rows[ghost * lanes..][..lanes].fill(0.0),
                    }
                }
            });
            Ok(planes)
        };
        Ok(Self { grid, factors: [side(0)?, side(1)?], terms })
    }

    pub fn planes(&self) -> Planes<'_> {
        Planes { grid: &self.grid, factors: [&self.factors[0], &self.factors[1]], terms: self.terms }
    }

    /// The values at `points`, by a cheap interpolation.
    pub(super) fn values(&self, machine: &Machine, Points([x, y]): &Points) -> Vec<f64> {
        let mut values = vec![0.0; x.len()];
        interpolate(machine.isa, self.planes(), Interpolation::Cubic, x, y, &mut values);
        values
    }
}
