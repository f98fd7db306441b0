//! Real Fourier transforms along x.

use std::sync::Arc;

use num_complex::Complex64;
use realfft::{ComplexToReal, FftError, RealFftPlanner, RealToComplex};

use crate::error::{Error, Result};
use crate::machine::{Buffer, Lease, Machine};

pub(in crate::vlasov) struct Fourier {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    _plans: Lease,
}

/// The modes of one real vector, with the scratch space to transform it.
pub(in crate::vlasov) struct Modes {
    modes: Buffer,
    scratch: Buffer,
}

impl Modes {
    pub fn values(&mut self) -> &mut [Complex64] {
        bytemuck::cast_slice_mut(&mut self.modes)
    }
}

fn failed(error: FftError) -> Error {
    Error::Numerical(format!("the Fourier transform failed: {error}"))
}

impl Fourier {
    /// The transform kept in `slot`, which is planned on first use.
    pub fn cached<'a>(slot: &'a mut Option<Self>, machine: &Machine, n: usize) -> Result<&'a Self> {
        if let Some(fourier) = slot {
            return Ok(fourier);
        }
        let _plans = machine.memory.lease(super::plan_bytes(n))?;
        let mut planner = RealFftPlanner::new();
        Ok(slot.insert(Self { forward: planner.plan_fft_forward(n), inverse: planner.plan_fft_inverse(n), _plans }))
    }

    pub fn modes(&self, machine: &Machine) -> Result<Modes> {
        let scratch = 2 * self.forward.get_scratch_len().max(self.inverse.get_scratch_len());
        Ok(Modes {
            modes: machine.memory.take(2 * self.forward.complex_len())?,
            scratch: machine.memory.take(scratch)?,
        })
    }

    /// Spoils `values`.
    pub fn forward(&self, values: &mut [f64], out: &mut Modes) -> Result<()> {
        let (modes, scratch) = (bytemuck::cast_slice_mut(&mut out.modes), bytemuck::cast_slice_mut(&mut out.scratch));
        self.forward.process_with_scratch(values, modes, scratch).map_err(failed)
    }

    /// Gives `n` times the vector whose transform this is, and spoils `modes`.
    pub fn inverse(&self, modes: &mut Modes, out: &mut [f64]) -> Result<()> {
        let (modes, scratch) =
            (bytemuck::cast_slice_mut(&mut modes.modes), bytemuck::cast_slice_mut(&mut modes.scratch));
        self.inverse.process_with_scratch(modes, out, scratch).map_err(failed)
    }
}
