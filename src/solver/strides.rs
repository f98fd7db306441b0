//! The layout of a host's array.

use crate::error::{Result, ensure};

/// Entry `(i, j)` is at `i x + j y`.
#[derive(Clone, Copy)]
pub(crate) struct Strides {
    pub shape: [usize; 2],
    pub steps: [usize; 2],
}

impl Strides {
    pub fn new(shape: [usize; 2], x: i64, y: i64) -> Result<Self> {
        ensure!(x > 0, Argument, "stride_x = {x} must be positive");
        ensure!(y > 0, Argument, "stride_y = {y} must be positive");
        let (mut divisor, mut rest) = (x, y);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        // The nearest entries at one address are y / divisor rows and x / divisor columns apart.
        ensure!(
            y / divisor >= shape[0] as i64 || x / divisor >= shape[1] as i64,
            Argument,
            "stride_x = {x} and stride_y = {y} make entries of the {} x {} array overlap",
            shape[0],
            shape[1]
        );
        Ok(Self { shape, steps: [x as usize, y as usize] })
    }

    pub fn offset(&self, [i, j]: [usize; 2]) -> usize {
        i * self.steps[0] + j * self.steps[1]
    }

    /// The doubles from the first entry to the last.
    pub fn span(&self) -> usize {
        self.offset(self.shape.map(|n| n - 1)) + 1
    }
}
