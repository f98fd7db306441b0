//! The new solution as a matrix: each entry is the old solution at the foot of its characteristic.

use super::flow::Points;
use super::{Direction, Flow, Window};
use crate::error::Result;
use crate::lowrank::{Entry, Matrix, PIECE};
use crate::machine::Machine;
use crate::simd::kernel;
use crate::simd::stencil::{self, Interpolation, Planes};

/// Rough multiply-adds for an entry: for its foot and weights, and for each term.
const WORK_PER_ENTRY: usize = 80;
const WORK_PER_TERM: usize = 13;

pub(super) struct Sampler<'a> {
    pub machine: &'a Machine,
    pub old: Planes<'a>,
    pub interpolation: Interpolation,
    pub flow: &'a mut dyn Flow,
    pub steps: usize,
    pub window: Window,
}

kernel! {
    /// Writes the positions of consecutive points of a fibre, starting at `start`.
    fn lay_out(_simd, along: usize, start: Entry, positions: [&mut [f64]; 2]) {
        for (side, positions) in positions.into_iter().enumerate() {
            let (start, stride) = (start[side] as i32, i32::from(side == along));
            for (i, position) in positions.iter_mut().enumerate() {
                *position = f64::from(start + stride * i as i32);
            }
        }
    }
}

impl Sampler<'_> {
    /// The new solution at any positions of the grid.
    pub fn values(&mut self, points: Points) -> Result<Vec<f64>> {
        let Points([x, y]) = points.traced(self.flow, Direction::Backward, self.steps)?;
        let mut values = vec![0.0; x.len()];
        stencil::interpolate(self.machine.isa, self.old, self.interpolation, &x, &y, &mut values);
        Ok(values)
    }
}

impl Matrix for Sampler<'_> {
    fn shape(&self) -> [usize; 2] {
        self.window.shape
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        let Self { machine, old, interpolation, steps, window, .. } = *self;
        let (isa, len) = (machine.isa, out.len());
        let work = len * (WORK_PER_ENTRY + WORK_PER_TERM * old.terms);
        let start = |i: usize| {
            let entry = crate::lowrank::fibre_entry(along, index, i);
            [0, 1].map(|side| window.first[side] + entry[side])
        };
        let (mut x, mut y) = (machine.memory.take(len)?, machine.memory.take(len)?);
        if self.flow.shared().is_none() {
            lay_out(isa, along, start(0), [&mut x, &mut y]);
            self.flow.trace(Direction::Backward, steps, &mut x, &mut y)?;
        }
        let shared = self.flow.shared();
        let pieces = out.chunks_mut(PIECE).zip(x.chunks_mut(PIECE).zip(y.chunks_mut(PIECE))).enumerate();
        machine.workers.for_each(work, pieces, |(piece, (out, (x, y)))| {
            if let Some(flow) = shared {
                lay_out(isa, along, start(piece * PIECE), [x, y]);
                flow.find_feet(along, start(piece * PIECE), steps, x, y);
            }
            stencil::interpolate(isa, old, interpolation, x, y, out);
        });
        Ok(())
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        let first = self.window.first;
        out.copy_from_slice(&self.values(Points::of(entries.iter().map(|[i, j]| [first[0] + i, first[1] + j])))?);
        Ok(())
    }
}
