//! Interpolation at one point of up to three axes, on vectors as they are stored.

use std::ops::RangeInclusive;

use super::{fma, kernel};
use crate::grid::Axis;

/// The entries that are read at once along the first axis: enough for the widest stencil.
pub(crate) const WINDOW: usize = 8;

/// Weights for consecutive entries along the first axis.
#[derive(Clone, Copy, Default)]
pub(crate) struct Window {
    pub start: usize,
    pub weights: [f64; WINDOW],
}

/// A line along the first axis: the index of its first entry, and the product of the other axes' weights.
#[derive(Clone, Copy, Default)]
pub(crate) struct Line {
    pub start: usize,
    pub weight: f64,
}

kernel! {
    /// Sets `out[k]` to the weighted sum of `vectors[k]` over every window on every line. A window may overhang the
    /// end of a vector, with weights of zero there.
    pub(crate) fn contract(_simd, windows: &[Window], lines: &[Line], vectors: &[&[f64]], out: &mut [f64]) {
        const HALF: usize = WINDOW / 2;
        for (out, vector) in out.iter_mut().zip(vectors) {
            let mut totals = [0.0; HALF];
            for window in windows {
                let mut sums = [0.0; WINDOW];
                for line in lines {
                    let rest = &vector[line.start + window.start..];
                    let values = match rest.first_chunk::<WINDOW>() {
                        Some(values) => *values,
                        None => padded(rest),
                    };
                    for m in 0..WINDOW {
                        sums[m] = fma::<S>(line.weight, values[m], sums[m]);
                    }
                }
                for m in 0..HALF {
                    totals[m] += fma::<S>(window.weights[m], sums[m], window.weights[m + HALF] * sums[m + HALF]);
                }
            }
            *out = (totals[0] + totals[2]) + (totals[1] + totals[3]);
        }
    }
}

kernel! {
    /// Turns coordinates into cells from the first point of `axis`, and tells whether they were all in `range`.
    pub(crate) fn to_positions(_simd, axis: &Axis, range: &RangeInclusive<f64>, coordinates: &[f64], out: &mut [f64]) -> bool {
        let (lo, cells_per_length) = (axis.lo, 1.0 / axis.spacing());
        let (least, most) = (*range.start(), *range.end());
        let mut strays = 0;
        for (out, coordinate) in out.iter_mut().zip(coordinates) {
            *out = fma::<S>(coordinate - lo, cells_per_length, -0.5);
            strays += u64::from((*coordinate < least) | (*coordinate > most));
        }
        strays == 0
    }
}

#[inline(always)]
fn padded(values: &[f64]) -> [f64; WINDOW] {
    std::array::from_fn(|m| values.get(m).copied().unwrap_or(0.0))
}
