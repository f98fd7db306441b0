//! The weights with which Dougherty's step gathers a new value from the old ones along one axis.
//!
//! With `s = exp(-nu dt)`, the new f at v is `1 / s` times the mean of the old f under a Gaussian round the foot
//! `u + (v - u) / s`, of variance `(T / m) (1 - s^2) / s^2`. A wide Gaussian is sampled. One that is narrower than a
//! cell cannot be, so it averages the Lagrange polynomial through the points round the foot.

use std::ops::Range;

use pulp::Simd;

use super::{LANES, Lanes, ONES, ZEROS, each, exp, mul_add, plus, ramp, times};
use crate::simd::{ROUNDER, clamp, kernel};

/// The points on either side of the middle one of the Lagrange stencil.
const REACH: usize = 4;
const WIDTH: usize = 2 * REACH + 1;
/// Between these variances, in squared cells, one form fades into the other: a jump along x would be rank.
/// At the first, sampling is off by `exp(-2 pi^2 0.9) = 2e-8`.
const FADE: [f64; 2] = [0.9, 1.3];
/// A Gaussian is below 1e-14 of its peak beyond this many widths.
const TAIL: f64 = 8.0;

/// The coefficient of `t^power` in the Lagrange polynomial of each point, as `[point][power]`.
const LAGRANGE: [[f64; WIDTH]; WIDTH] = {
    let (mut all, mut point) = ([[0.0; WIDTH]; WIDTH], 0);
    while point < WIDTH {
        // Whole numbers, which are exact until the one division.
        let (mut product, mut denominator, mut other) = ([0.0; WIDTH], 1.0, 0);
        product[0] = 1.0;
        while other < WIDTH {
            if other != point {
                let (root, mut power) = (other as f64 - REACH as f64, WIDTH - 1);
                while power > 0 {
                    product[power] = product[power - 1] - root * product[power];
                    power -= 1;
                }
                product[0] *= -root;
                denominator *= point as f64 - other as f64;
            }
            other += 1;
        }
        let mut power = 0;
        while power < WIDTH {
            all[point][power] = product[power] / denominator;
            power += 1;
        }
        point += 1;
    }
    all
};

/// The eighth difference over 280: what an upwind stencil subtracts from a centred one, for each cell of shift.
const UPWIND: [f64; WIDTH] = {
    let (mut weights, mut point) = ([1.0 / 280.0; WIDTH], 1);
    while point < WIDTH {
        weights[point] = -weights[point - 1] * (WIDTH - point) as f64 / point as f64;
        point += 1;
    }
    weights
};

/// How much of [`UPWIND`] a stencil gets. In the far tails of a cold plasma the drag outweighs the diffusion over
/// a cell, and a centred stencil would let a sawtooth grow there. Where f is resolved this is next to nothing.
#[inline(always)]
fn upwinding(shift: f64, variance: f64) -> f64 {
    /// The cell's Peclet number, `2 shift / variance`, at which half is applied.
    const PECLET: f64 = 4.0;
    /// A longer shift damps by itself, and more would overshoot.
    const MOST: f64 = 0.25;
    let drag = shift.abs();
    let balance = 0.5 * PECLET * variance / (drag + f64::MIN_POSITIVE);
    drag / ((1.0 + drag / MOST) * (1.0 + balance * balance * balance))
}

/// Dougherty's step along one axis.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gather {
    mean: Lanes,
    /// `1 / s - 1`.
    stretch: Lanes,
    variance: Lanes,
    width: Lanes,
    /// What the Lagrange weights are multiplied by.
    narrow: Lanes,
    /// The peak of the sampled Gaussian.
    wide: Lanes,
    /// Point j of the axis is at `j scale + margin` on the row. The widths are in the row's cells.
    scale: f64,
    margin: f64,
}

impl Gather {
    /// `thermal` is `T / m` in squared cells. A lane whose `gain` is 0 gathers nothing.
    pub fn new(mean: Lanes, thermal: Lanes, stretch: Lanes, gain: Lanes) -> Self {
        let variance = each(|l| thermal[l] * stretch[l] * (2.0 + stretch[l]));
        let (width, sampled) = (each(|l| variance[l].sqrt()), each(|l| ramp(variance[l], FADE[0], FADE[1])));
        let total = each(|l| gain[l] * (1.0 + stretch[l]));
        let area = each(|l| (std::f64::consts::TAU * variance[l].max(FADE[0])).sqrt());
        let (narrow, wide) = (each(|l| total[l] * (1.0 - sampled[l])), each(|l| total[l] * sampled[l] / area[l]));
        Self { mean, stretch, variance, width, narrow, wide, scale: 1.0, margin: 0.0 }
    }

    /// The same step in the `wanted` lanes alone.
    pub fn only(&self, wanted: [bool; LANES]) -> Self {
        let kept = |values: Lanes| each(|l| if wanted[l] { values[l] } else { 0.0 });
        Self { narrow: kept(self.narrow), wide: kept(self.wide), ..*self }
    }

    /// What is left of a wide step after a blur of variance `blur`, for a row that has every `stride`th point and
    /// `margin` more in front. The blur is in squared cells of that row.
    pub fn coarsened(&self, stride: usize, margin: usize, blur: f64) -> Self {
        let scale = 1.0 / stride as f64;
        let variance = each(|l| (self.variance[l] * scale * scale - blur).max(FADE[1]));
        let width = each(|l| variance[l].sqrt());
        let wide = each(|l| self.wide[l] * self.width[l] / width[l]);
        Self { variance, width, wide, scale, margin: margin as f64, ..*self }
    }

    pub fn width(&self) -> Lanes {
        self.width
    }

    /// The foot, variance and peak of the sampled Gaussian for the new value at `point`.
    pub fn gaussian(&self, point: usize) -> [Lanes; 3] {
        [each(|l| point as f64 + (point as f64 - self.mean[l]) * self.stretch[l]), self.variance, self.wide]
    }

    /// The Lagrange weights, averaged over a Gaussian round `offset` from the middle point.
    /// `shift` is the whole way to the foot.
    #[inline(always)]
    fn lagrange<S: Simd>(&self, simd: S, offset: Lanes, shift: Lanes) -> [Lanes; WIDTH] {
        // The moments of a Gaussian: m[k] = offset m[k - 1] + (k - 1) variance m[k - 2].
        let variance = each(|l| clamp(self.variance[l], 0.0, FADE[1]));
        let mut moments = [self.narrow; WIDTH];
        moments[1] = times(self.narrow, offset);
        for k in 2..WIDTH {
            let spread = times(moments[k - 2], times(variance, [(k - 1) as f64; LANES]));
            moments[k] = mul_add(simd, offset, moments[k - 1], spread);
        }
        let (mut weights, damping) = ([ZEROS; WIDTH], each(|l| -self.narrow[l] * upwinding(shift[l], variance[l])));
        for ((weight, coefficients), upwind) in weights.iter_mut().zip(&LAGRANGE).zip(UPWIND) {
            *weight = times(damping, [upwind; LANES]);
            for (moment, coefficient) in moments.iter().zip(coefficients).rev() {
                *weight = mul_add(simd, *moment, [*coefficient; LANES], *weight);
            }
        }
        weights
    }

    /// Sets `row` to the sampled Gaussian at the points from `first` on.
    #[inline(always)]
    fn sample<S: Simd>(&self, simd: S, row: &mut [Lanes], first: usize, foot: Lanes) {
        /// The ratio of neighbours changes by a constant factor. That gives this many values to round-off from one,
        const RUN: usize = 32;
        /// if the exponent of that one is not so low that `exp` has cut it off.
        const LOWEST_START: f64 = -150.0;
        let curvature = each(|l| if self.wide[l] != 0.0 { -0.5 / self.variance[l] } else { 0.0 });
        let bend = exp(simd, plus(curvature, curvature));
        for (index, run) in row.chunks_mut(RUN).enumerate() {
            let mut distance = each(|l| (first + index * RUN) as f64 - foot[l]);
            let exponent = times(curvature, times(distance, distance));
            if exponent.iter().all(|exponent| *exponent > LOWEST_START) {
                let mut value = times(self.wide, exp(simd, exponent));
                let mut ratio = exp(simd, each(|l| curvature[l] * (2.0 * distance[l] + 1.0)));
                for weight in run {
                    *weight = value;
                    // These are products, written so that they stay whole vectors.
                    value = mul_add(simd, value, ratio, ZEROS);
                    ratio = mul_add(simd, ratio, bend, ZEROS);
                }
                continue;
            }
            for weight in run {
                *weight = times(self.wide, exp(simd, times(curvature, times(distance, distance))));
                distance = plus(distance, ONES);
            }
        }
    }
}

kernel! {
    /// The weights for the new value at `point`. `row` has a place for each point of the axis.
    /// Returns the places that were written; the other weights are 0.
    pub(crate) fn weights(simd, row: &mut [Lanes], gather: &Gather, point: usize) -> Range<usize> {
        let (n, point) = (row.len() as f64, point as f64);
        let shift = each(|l| (point - gather.mean[l]) * gather.stretch[l]);
        let cells = each(|l| (shift[l] + ROUNDER) - ROUNDER);
        let foot = each(|l| (point + shift[l]) * gather.scale + gather.margin);
        let middle = each(|l| ((point + cells[l]) * gather.scale + gather.margin + ROUNDER) - ROUNDER);

        let (mut lo, mut hi) = (n, 0.0);
        for l in (0..LANES).filter(|l| gather.wide[*l] != 0.0 || gather.narrow[*l] != 0.0) {
            let reach = if gather.wide[l] != 0.0 { TAIL * gather.width[l] + 1.0 } else { REACH as f64 };
            lo = clamp(middle[l] - reach, 0.0, lo);
            hi = clamp(middle[l] + reach + 1.0, hi, n);
        }
        if lo >= hi {
            return 0..0;
        }
        let window = lo as usize..hi as usize;
        if gather.wide == ZEROS {
            row[window.clone()].fill(ZEROS);
        } else {
            gather.sample(simd, &mut row[window.clone()], window.start, foot);
        }
        if gather.narrow == ZEROS {
            return window;
        }

        let stencil = gather.lagrange(simd, each(|l| shift[l] - cells[l]), shift);
        // A place below 0 wraps round, and so is beyond the row as well.
        let place = |l: usize, k: usize| (middle[l] as isize + k as isize - REACH as isize) as usize;
        if middle == [middle[0]; LANES] {
            for (k, weight) in stencil.iter().enumerate() {
                if let Some(entry) = row.get_mut(place(0, k)) {
                    *entry = plus(*entry, *weight);
                }
            }
            return window;
        }
        for l in (0..LANES).filter(|l| gather.narrow[*l] != 0.0) {
            for (k, weight) in stencil.iter().enumerate() {
                if let Some(entry) = row.get_mut(place(l, k)) {
                    entry[l] += weight[l];
                }
            }
        }
        window
    }
}

kernel! {
    /// The product of each lane of `row` with `vector`.
    pub(crate) fn project(simd, row: &[Lanes], vector: &[f64]) -> Lanes {
        /// Several sums, so that each addition need not wait for the last.
        const SUMS: usize = 4;
        let len = row.len().min(vector.len());
        let (rows, last_weights) = row[..len].as_chunks::<SUMS>();
        let (values, last_values) = vector[..len].as_chunks::<SUMS>();
        let mut sums = [ZEROS; SUMS];
        for (weights, values) in rows.iter().zip(values) {
            for k in 0..sums.len() {
                sums[k] = mul_add(simd, weights[k], [values[k]; LANES], sums[k]);
            }
        }
        for (weight, value) in last_weights.iter().zip(last_values) {
            sums[0] = mul_add(simd, *weight, [*value; LANES], sums[0]);
        }
        plus(plus(sums[0], sums[1]), plus(sums[2], sums[3]))
    }
}

kernel! {
    /// The product of each lane of `row` with the same lane of `values`.
    pub(crate) fn apply(simd, row: &[Lanes], values: &[Lanes]) -> Lanes {
        let mut sum = ZEROS;
        for (weight, value) in row.iter().zip(values) {
            sum = mul_add(simd, *weight, *value, sum);
        }
        sum
    }
}

kernel! {
    /// Takes from each lane of `row` its part along a unit `vector`, and returns the sizes of those parts.
    pub(crate) fn remove(simd, row: &mut [Lanes], vector: &[f64]) -> Lanes {
        let mut parts = ZEROS;
        for (weight, value) in row.iter().zip(vector) {
            parts = mul_add(simd, *weight, [*value; LANES], parts);
        }
        for (weight, value) in row.iter_mut().zip(vector) {
            *weight = mul_add(simd, parts, [-*value; LANES], *weight);
        }
        parts
    }
}

kernel! {
    pub(crate) fn squared_lengths(simd, row: &[Lanes]) -> Lanes {
        let mut sum = ZEROS;
        for weight in row {
            sum = mul_add(simd, *weight, *weight, sum);
        }
        sum
    }
}
