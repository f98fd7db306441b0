//! Uniform cell-centred axes, and the sides of the matrix f that they make up.
//!
//! Inside the library a position is measured in cells: point `i` is at `i`, and the axis spans
//! `[-1/2, n - 1/2]`.

mod axis;
mod side;

pub use axis::{Axis, Boundary};
pub(crate) use axis::{MAX_POINTS, MIN_POINTS};
pub(crate) use side::{MAX_AXES, Side};

/// A problem on two axes: x, which numbers the rows of f, and y or v, which numbers its columns.
pub(crate) type Grid = [Axis; 2];
