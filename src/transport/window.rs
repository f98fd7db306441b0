//! The block of rows and columns outside which f is negligible.

use super::flow::Points;
use super::{Direction, Flow};
use crate::error::Result;
use crate::grid::Grid;
use crate::lowrank::{Columns, Entry, Factors, PIECE};
use crate::machine::{Buffer, Machine};
use crate::simd::stencil::REACH;

/// Points on each edge at which a predicted window is checked.
const EDGE_POINTS: usize = 32;

/// On a periodic axis the window may run past the last point and on from the first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Window {
    pub first: [usize; 2],
    pub shape: [usize; 2],
    pub grid_shape: [usize; 2],
}

impl Window {
    pub fn whole(shape: [usize; 2]) -> Self {
        Self { first: [0, 0], shape, grid_shape: shape }
    }

    pub fn is_whole(&self) -> bool {
        self.shape == self.grid_shape
    }

    /// The smallest window that holds every row and column whose `strengths` are above `least`.
    pub(super) fn around(grid: &Grid, strengths: [&[f64]; 2], least: [f64; 2]) -> Self {
        let mut window = Self::whole(grid.map(|axis| axis.n));
        for (side, axis) in grid.iter().enumerate() {
            let matters = |strength: &f64| *strength > least[side];
            let (Some(first), Some(last)) =
                (strengths[side].iter().position(matters), strengths[side].iter().rposition(matters))
            else {
                continue;
            };
            // The longest run that does not matter, and where it ends; the one at the seam first.
            let (mut longest, mut run) = ((axis.n - 1 - last + first, first), 0);
            if axis.is_periodic() {
                for (i, strength) in strengths[side].iter().enumerate().take(last + 1).skip(first) {
                    if matters(strength) && run > longest.0 {
                        longest = (run, i);
                    }
                    run = if matters(strength) { 0 } else { run + 1 };
                }
            }
            (window.first[side], window.shape[side]) = (longest.1, axis.n - longest.0);
        }
        window
    }

    /// Points along the four edges in turn, just outside the window.
    pub(super) fn rim(&self) -> impl Iterator<Item = [f64; 2]> {
        let at =
            |side: usize, fraction: f64| self.first[side] as f64 - 1.0 + fraction * (self.shape[side] as f64 + 1.0);
        let fractions = || (0..EDGE_POINTS).map(|k| k as f64 / (EDGE_POINTS - 1) as f64);
        let along_x = [0.0, 1.0].into_iter().flat_map(move |end| fractions().map(move |s| [s, end]));
        let along_y = [0.0, 1.0].into_iter().flat_map(move |end| fractions().map(move |s| [end, s]));
        along_x.chain(along_y).map(move |[s, t]| [at(0, s), at(1, t)])
    }

    /// The window that holds this one's image: a flow keeps the inside of a rim inside. The rim is
    /// traced at every cell, since a jet may be no wider.
    pub(super) fn predict(&self, grid: &Grid, flow: &mut dyn Flow, steps: usize) -> Result<Self> {
        let mut window = Self::whole(self.grid_shape);
        if self.is_whole() {
            return Ok(window);
        }
        let ends = [0, 1].map(|side| {
            [self.first[side] as f64 - REACH as f64, (self.first[side] + self.shape[side] - 1 + REACH) as f64]
        });
        let mut bounds = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        // A window that goes all the way round one axis has no edges across it.
        let is_ring = |side: usize| grid[side].is_periodic() && self.shape[side] == grid[side].n;
        for (along, end) in [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter(|(along, _)| !is_ring(1 - along)) {
            let len = self.shape[along] + 2 * REACH;
            for first in (0..len).step_by(PIECE) {
                let count = PIECE.min(len - first);
                let mut edge = Points([vec![ends[1 - along][end]; count], vec![ends[1 - along][end]; count]]);
                edge.0[along]
                    .iter_mut()
                    .zip(first as i32..)
                    .for_each(|(position, i)| *position = ends[along][0] + f64::from(i));
                for (positions, [lo, hi]) in edge.traced(flow, Direction::Forward, steps)?.0.iter().zip(&mut bounds) {
                    for &position in positions {
                        (*lo, *hi) =
                            (if position < *lo { position } else { *lo }, if position > *hi { position } else { *hi });
                    }
                }
            }
        }
        for (side, axis) in grid.iter().enumerate().filter(|(side, _)| !is_ring(*side)) {
            let (mut lo, mut hi) = ((bounds[side][0] - 2.0).floor(), (bounds[side][1] + 2.0).ceil());
            if !axis.is_periodic() {
                (lo, hi) = (lo.clamp(0.0, axis.n as f64 - 1.0), hi.clamp(0.0, axis.n as f64 - 1.0));
            }
            if hi - lo + 1.0 < axis.n as f64 && lo <= hi {
                (window.first[side], window.shape[side]) = (axis.nearest(lo), (hi - lo) as usize + 1);
            }
        }
        Ok(window)
    }

    pub fn to_grid(self, entry: Entry) -> Entry {
        [0, 1].map(|side| (self.first[side] + entry[side]) % self.grid_shape[side])
    }

    /// The place in the window of an entry of the grid, if it has one.
    pub(super) fn locate(&self, entry: Entry) -> Option<Entry> {
        let local = [0, 1].map(|side| (entry[side] + self.grid_shape[side] - self.first[side]) % self.grid_shape[side]);
        (local[0] < self.shape[0] && local[1] < self.shape[1]).then_some(local)
    }

    /// The part of a vector along `side` that lies in the window.
    pub(super) fn gather(&self, machine: &Machine, side: usize, whole: &[f64]) -> Result<Buffer> {
        let mut part = machine.memory.take(self.shape[side])?;
        let (head, tail) = part.split_at_mut(self.shape[side].min(whole.len() - self.first[side]));
        head.copy_from_slice(&whole[self.first[side]..][..head.len()]);
        tail.copy_from_slice(&whole[..tail.len()]);
        Ok(part)
    }

    /// The reverse of [`Self::gather`], with zeros outside.
    pub(super) fn scatter(&self, side: usize, part: &[f64], whole: &mut [f64]) {
        let (head, tail) = part.split_at(part.len().min(whole.len() - self.first[side]));
        whole.fill(0.0);
        whole[self.first[side]..][..head.len()].copy_from_slice(head);
        whole[..tail.len()].copy_from_slice(tail);
    }

    /// Factors over the window as factors over the grid, with room for `spare` more terms.
    pub(super) fn embed(&self, machine: &Machine, mut factors: Factors, spare: usize) -> Result<Factors> {
        for side in (0..2).filter(|side| self.shape[*side] < self.grid_shape[*side]) {
            let mut whole = Columns::unset(&machine.memory, self.grid_shape[side], factors.terms(), spare)?;
            whole.iter_mut().zip(factors.sides[side].iter()).for_each(|(whole, part)| self.scatter(side, part, whole));
            factors.sides[side] = whole;
        }
        Ok(factors)
    }
}
