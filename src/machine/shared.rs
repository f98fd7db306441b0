//! Filling a new array on all threads. In six dimensions even a copy is long enough to hold them up.

use super::{Buffer, Machine};
use crate::error::Result;

/// The numbers in one job.
const PIECE: usize = 8192;

impl Machine {
    /// An array of which `fill` sets each piece, given the index of its first number.
    pub fn filled(&self, len: usize, fill: impl Fn(usize, &mut [f64]) + Sync) -> Result<Buffer> {
        let mut array = self.memory.take(len)?;
        self.workers.for_each(len, array.chunks_mut(PIECE).enumerate(), |(k, piece)| fill(k * PIECE, piece));
        Ok(array)
    }

    pub fn zeros(&self, len: usize) -> Result<Buffer> {
        self.filled(len, |_, piece| piece.fill(0.0))
    }

    pub fn copy(&self, values: &[f64]) -> Result<Buffer> {
        self.filled(values.len(), |first, piece| piece.copy_from_slice(&values[first..][..piece.len()]))
    }
}
