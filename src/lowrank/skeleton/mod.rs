//! Cross approximation of a matrix whose fibres are cheap along one side and costly along the other.

use super::Columns;
use crate::error::Result;
use crate::machine::Machine;

/// A matrix that gives its fibres a batch at a time, each as a column of `out`, which has one for each index.
pub(crate) trait Fibres {
    /// The side along which the cheap fibres run: 0 if they are columns, 1 if they are rows.
    fn cheap_side(&self) -> usize;

    /// The cheap fibres at these indices of the other side.
    fn cheap(&self, machine: &Machine, indices: &[usize], out: &mut Columns) -> Result<()>;

    /// The fibres across them, at these indices of the cheap side. Each may be off by `slack` in its norm.
    fn costly(&self, machine: &Machine, indices: &[usize], slack: f64, out: &mut Columns) -> Result<()>;
}
