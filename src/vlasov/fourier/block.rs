//! Complex Fourier transforms along all the periodic axes of space. An array holds the real and the
//! imaginary part of each point in turn.

use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::plan_bytes;
use crate::error::Result;
use crate::grid::Side;
use crate::machine::{Buffer, Lease, Machine};

/// Lines along a slow axis are gathered this many at a time, so that whole cache lines are read.
const LINES_PER_TILE: usize = 16;

struct AxisPlan {
    n: usize,
    stride: usize,
    /// Forward and inverse.
    plans: [Arc<dyn Fft<f64>>; 2],
}

pub(in crate::vlasov) struct Transform {
    axes: Vec<AxisPlan>,
    _plans: Lease,
}

impl Transform {
    /// The transform kept in `slot`, which is planned on first use.
    pub fn cached(slot: &mut Option<Arc<Self>>, machine: &Machine, space: &Side) -> Result<Arc<Self>> {
        if let Some(transform) = slot {
            return Ok(transform.clone());
        }
        let periodic = || space.axes().iter().enumerate().filter(|(_, axis)| axis.is_periodic());
        let _plans = machine.memory.lease(periodic().map(|(_, axis)| 2 * plan_bytes(axis.n)).sum())?;
        let mut planner = FftPlanner::new();
        let axes = periodic().map(|(k, axis)| AxisPlan {
            n: axis.n,
            stride: space.stride(k),
            plans: [planner.plan_fft_forward(axis.n), planner.plan_fft_inverse(axis.n)],
        });
        Ok(slot.insert(Arc::new(Self { axes: axes.collect(), _plans })).clone())
    }

    /// The complex array with these parts.
    pub fn pack(machine: &Machine, real: &[f64], imaginary: Option<&[f64]>) -> Result<Buffer> {
        let mut packed = machine.memory.take(2 * real.len())?;
        Self::pack_into(&mut packed, real, imaginary);
        Ok(packed)
    }

    pub fn pack_into(packed: &mut [f64], real: &[f64], imaginary: Option<&[f64]>) {
        let points = packed.as_chunks_mut::<2>().0.iter_mut().zip(real);
        match imaginary {
            Some(imaginary) => points.zip(imaginary).for_each(|((point, re), im)| *point = [*re, *im]),
            None => points.for_each(|(point, re)| *point = [*re, 0.0]),
        }
    }

    /// The points that are transformed together, by which a forward and an inverse transform multiply.
    pub fn gain(&self) -> f64 {
        self.axes.iter().map(|axis| axis.n as f64).product()
    }

    /// The doubles of scratch space that [`Self::run`] needs.
    pub fn scratch_len(&self) -> usize {
        let needs = |axis: &AxisPlan| {
            let tile = if axis.stride == 1 { 0 } else { LINES_PER_TILE * axis.n };
            tile + axis.plans.iter().map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0)
        };
        2 * self.axes.iter().map(needs).max().unwrap_or(0)
    }

    pub fn forward(&self, machine: &Machine, values: &mut [f64]) -> Result<()> {
        self.run_shared(machine, false, values)
    }

    pub fn inverse(&self, machine: &Machine, values: &mut [f64]) -> Result<()> {
        self.run_shared(machine, true, values)
    }

    /// Transforms in place, on all threads.
    fn run_shared(&self, machine: &Machine, inverse: bool, values: &mut [f64]) -> Result<()> {
        /// The points that a job has at least, and rough multiply-adds for one.
        const JOB_POINTS: usize = 4096;
        const WORK: usize = 20;
        let values: &mut [Complex64] = bytemuck::cast_slice_mut(values);
        let (work, scratch_len) = (WORK * values.len(), self.scratch_len());
        for axis in &self.axes {
            let block_len = axis.n * axis.stride;
            if block_len < values.len() || axis.stride == 1 {
                let jobs = values.chunks_mut(JOB_POINTS.next_multiple_of(block_len));
                machine.for_each_with_scratch(work, scratch_len, jobs, |blocks, scratch| {
                    axis.run(inverse, blocks, scratch)
                })?;
                continue;
            }
            // Along the slowest axis, a job takes a stretch of every plane.
            let stretch = (JOB_POINTS / axis.n).next_multiple_of(LINES_PER_TILE).max(LINES_PER_TILE);
            let _lease = machine.memory.lease(axis.n * 8 * size_of::<usize>())?;
            let mut planes: Vec<_> = values.chunks_mut(axis.stride).map(|plane| plane.chunks_mut(stretch)).collect();
            let jobs = (0..axis.stride)
                .step_by(stretch)
                .map(|_| planes.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>());
            machine.for_each_with_scratch(work, scratch_len, jobs, |mut stretches, scratch| {
                axis.across(inverse, &mut stretches, scratch)
            })?;
        }
        Ok(())
    }

    /// Transforms in place, on this thread.
    pub fn run(&self, inverse: bool, values: &mut [f64], scratch: &mut [f64]) {
        self.axes.iter().for_each(|axis| axis.run(inverse, bytemuck::cast_slice_mut(values), scratch));
    }
}

impl AxisPlan {
    /// Transforms whole blocks of `n stride` points.
    fn run(&self, inverse: bool, values: &mut [Complex64], scratch: &mut [f64]) {
        if self.stride == 1 {
            return self.plans[usize::from(inverse)].process_with_scratch(values, as_complex(scratch));
        }
        for block in values.chunks_mut(self.n * self.stride) {
            self.across(inverse, &mut block.chunks_mut(self.stride).collect::<Vec<_>>(), scratch);
        }
    }

    /// Transforms the lines that have one point in each of `planes`.
    fn across(&self, inverse: bool, planes: &mut [&mut [Complex64]], scratch: &mut [f64]) {
        let (n, count) = (self.n, planes[0].len());
        let (tile, scratch) = as_complex(scratch).split_at_mut(LINES_PER_TILE * n);
        for first in (0..count).step_by(LINES_PER_TILE) {
            let lines = first..count.min(first + LINES_PER_TILE);
            let tile = &mut tile[..lines.len() * n];
            for (i, plane) in planes.iter().enumerate() {
                tile.chunks_exact_mut(n).zip(&plane[lines.clone()]).for_each(|(line, value)| line[i] = *value);
            }
            self.plans[usize::from(inverse)].process_with_scratch(tile, scratch);
            for (i, plane) in planes.iter_mut().enumerate() {
                tile.chunks_exact(n).zip(&mut plane[lines.clone()]).for_each(|(line, value)| *value = line[i]);
            }
        }
    }
}

fn as_complex(values: &mut [f64]) -> &mut [Complex64] {
    bytemuck::cast_slice_mut(values.as_chunks_mut::<2>().0)
}
