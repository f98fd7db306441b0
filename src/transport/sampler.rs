//! The new solution as a matrix: each entry is the old solution at the foot of its characteristic.

use super::flow::Points;
use super::{Direction, Flow, Window};
use crate::error::Result;
use crate::lowrank::{Entry, Matrix, PIECE};
use crate::machine::Machine;
use crate::simd::stencil::{self, Interpolation, Rows};

/// Rough multiply-adds for an entry: for its foot and weights, and for each term.
const WORK_PER_ENTRY: usize = 80;
const WORK_PER_TERM: usize = 13;
/// Feet that a thread keeps on its stack.
const RUN: usize = 256;

pub(super) struct Sampler<'a> {
    pub machine: &'a Machine,
    pub old: Rows<'a>,
    pub interpolation: Interpolation,
    pub flow: &'a mut dyn Flow,
    pub steps: usize,
    pub window: Window,
}

/// Writes the positions of consecutive points of a fibre, starting at `start`.
fn lay_out(along: usize, start: [f64; 2], positions: [&mut [f64]; 2]) {
    for (side, positions) in positions.into_iter().enumerate() {
        let stride = if side == along { 1.0 } else { 0.0 };
        positions.iter_mut().zip(0..).for_each(|(position, i)| *position = start[side] + stride * f64::from(i));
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
            [0, 1].map(|side| (window.first[side] + entry[side]) as f64)
        };
        if let Some(flow) = self.flow.shared() {
            machine.workers.for_each(work, out.chunks_mut(PIECE).enumerate(), |(piece, out)| {
                let (mut x, mut y) = ([0.0; RUN], [0.0; RUN]);
                for (run, out) in out.chunks_mut(RUN).enumerate() {
                    let (x, y) = (&mut x[..out.len()], &mut y[..out.len()]);
                    lay_out(along, start(piece * PIECE + run * RUN), [x, y]);
                    flow.carry(Direction::Backward, steps, x, y);
                    stencil::interpolate(isa, old, interpolation, x, y, out);
                }
            });
            return Ok(());
        }
        let (mut x, mut y) = (machine.memory.take(len)?, machine.memory.take(len)?);
        lay_out(along, start(0), [&mut x, &mut y]);
        self.flow.trace(Direction::Backward, steps, &mut x, &mut y)?;
        let pieces = out.chunks_mut(PIECE).zip(x.chunks(PIECE).zip(y.chunks(PIECE)));
        machine
            .workers
            .for_each(work, pieces, |(out, (x, y))| stencil::interpolate(isa, old, interpolation, x, y, out));
        Ok(())
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        let first = self.window.first;
        out.copy_from_slice(&self.values(Points::of(entries.iter().map(|[i, j]| [first[0] + i, first[1] + j])))?);
        Ok(())
    }
}
