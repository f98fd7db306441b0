//! Cross approximation of a matrix whose fibres are cheap along one side and costly along the other.
//!
//! Cheap fibres are drawn at random, a batch at a time. Gaussian elimination turns what is new in them
//! into a basis, with one pivot for each vector, and any cheap fibre is then interpolated from its
//! values at the pivots. What that misses of a fresh batch is the error. Once it is small, the costly
//! fibres through the pivots give those values for all cheap fibres at once. A few more fibres, of
//! both kinds, look for what the draws have missed.
//!
//! Every pass over the long vectors handles a whole batch, so it runs at the speed of a matrix product.

mod basis;
mod chances;
mod pivots;
mod search;
#[cfg(test)]
mod tests;

use super::Columns;
use crate::error::Result;
use crate::machine::Machine;
pub(crate) use chances::Chances;
pub(crate) use search::{Checksum, Guide, approximate};

/// A matrix that gives its fibres a batch at a time, each as a column of `out`, which has one for each index.
pub(crate) trait Fibres {
    /// The side along which the cheap fibres run: 0 if they are columns, 1 if they are rows.
    fn cheap_side(&self) -> usize;

    /// Cheap fibres that may be unlike all others, for a reason that only the matrix knows.
    fn landmarks(&self, _machine: &Machine) -> Vec<usize> {
        Vec::new()
    }

    /// The cheap fibres at these indices of the other side.
    fn cheap(&self, machine: &Machine, indices: &[usize], out: &mut Columns) -> Result<()>;

    /// The fibres across them, at these indices of the cheap side. Each may be off by `slack` in its norm.
    fn costly(&self, machine: &Machine, indices: &[usize], slack: f64, out: &mut Columns) -> Result<()>;
}
