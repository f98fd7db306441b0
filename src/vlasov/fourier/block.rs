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
        self.run(false, values, &mut machine.memory.take(self.scratch_len())?);
        Ok(())
    }

    pub fn inverse(&self, machine: &Machine, values: &mut [f64]) -> Result<()> {
        self.run(true, values, &mut machine.memory.take(self.scratch_len())?);
        Ok(())
    }

    /// Transforms in place, on this thread.
    pub fn run(&self, inverse: bool, values: &mut [f64], scratch: &mut [f64]) {
        let values: &mut [Complex64] = bytemuck::cast_slice_mut(values);
        let scratch: &mut [Complex64] = bytemuck::cast_slice_mut(scratch);
        for AxisPlan { n, stride, plans } in &self.axes {
            let (n, stride, plan) = (*n, *stride, &plans[usize::from(inverse)]);
            if stride == 1 {
                plan.process_with_scratch(values, scratch);
                continue;
            }
            let (tile, scratch) = scratch.split_at_mut(LINES_PER_TILE * n);
            for block in values.chunks_mut(n * stride) {
                for first in (0..stride).step_by(LINES_PER_TILE) {
                    let lines = LINES_PER_TILE.min(stride - first);
                    let tile = &mut tile[..lines * n];
                    for (i, plane) in block.chunks(stride).enumerate() {
                        for (line, value) in plane[first..first + lines].iter().enumerate() {
                            tile[line * n + i] = *value;
                        }
                    }
                    plan.process_with_scratch(tile, scratch);
                    for (i, plane) in block.chunks_mut(stride).enumerate() {
                        for (line, value) in plane[first..first + lines].iter_mut().enumerate() {
                            *value = tile[line * n + i];
                        }
                    }
                }
            }
        }
    }
}
