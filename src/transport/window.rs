//! The block of rows and columns outside which f is negligible.

use super::flow::Points;
use super::{Direction, Flow};
use crate::error::Result;
use crate::grid::Grid;
use crate::lowrank::{Columns, Entry, Factors};
use crate::machine::{Buffer, Machine};
use crate::simd::stencil::REACH;

/// Points traced along each edge of the window.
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

    /// Points along the four edges in turn, `margin` cells outside the window.
    pub(super) fn rim(&self, margin: f64) -> Points {
        let at = |side: usize, fraction: f64| {
            self.first[side] as f64 - margin + fraction * (self.shape[side] as f64 - 1.0 + 2.0 * margin)
        };
        let fractions = || (0..EDGE_POINTS).map(|k| k as f64 / (EDGE_POINTS - 1) as f64);
        let along_x = [0.0, 1.0].into_iter().flat_map(|end| fractions().map(move |s| [s, end]));
        let along_y = [0.0, 1.0].into_iter().flat_map(|end| fractions().map(move |s| [end, s]));
        along_x.chain(along_y).map(|[s, t]| [at(0, s), at(1, t)]).collect()
    }

    /// The window that holds this one's image: a flow keeps the inside of a rim inside.
    pub(super) fn predict(&self, grid: &Grid, flow: &mut dyn Flow, steps: usize) -> Result<Self> {
        let mut window = Self::whole(self.grid_shape);
        if self.is_whole() {
            return Ok(window);
        }
        let rim = self.rim(REACH as f64).traced(flow, Direction::Forward, steps)?;
        for (side, axis) in grid.iter().enumerate() {
            // Between two traced points an edge can bulge by about its second difference.
            let bends = rim.0[side]
                .chunks(EDGE_POINTS)
                .flat_map(|edge| edge.windows(3))
                .map(|p| (p[0] - 2.0 * p[1] + p[2]).abs());
            let margin = 2.0 + bends.fold(0.0, f64::max);
            let mut lo = (rim.0[side].iter().copied().fold(f64::INFINITY, f64::min) - margin).floor();
            let mut hi = (rim.0[side].iter().copied().fold(f64::NEG_INFINITY, f64::max) + margin).ceil();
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
