//! The layout of a host's array.

use crate::error::{Result, ensure};

/// A call that takes or gives every entry is refused beyond this many, which fill 275 GB.
const MOST_DENSE_ENTRIES: u128 = 1 << 35;

/// Fails if the host's array `f` would be too large to exist. `advice` says what to do instead.
pub(crate) fn check_dense_size([rows, columns]: [usize; 2], advice: &str) -> Result<()> {
    let entries = rows as u128 * columns as u128;
    ensure!(
        entries <= MOST_DENSE_ENTRIES,
        Argument,
        "f would have {rows} x {columns} entries, or {:.2} TB, which is too large: the most is {MOST_DENSE_ENTRIES} entries; {advice}",
        entries as f64 * size_of::<f64>() as f64 / 1e12
    );
    Ok(())
}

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
        if self.shape.contains(&0) { 0 } else { self.offset(self.shape.map(|n| n - 1)) + 1 }
    }
}
