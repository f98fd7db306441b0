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
}

impl Gather {
    /// `thermal` is `T / m` in squared cells. A lane whose `gain` is 0 gathers nothing.
    pub fn new(mean: Lanes, thermal: Lanes, stretch: Lanes, gain: Lanes) -> Self {
        let variance = each(|l| thermal[l] * stretch[l] * (2.0 + stretch[l]));
        let (width, sampled) = (each(|l| variance[l].sqrt()), each(|l| ramp(variance[l], FADE[0], FADE[1])));
        let total = each(|l| gain[l] * (1.0 + stretch[l]));
        let area = each(|l| (std::f64::consts::TAU * variance[l].max(FADE[0])).sqrt());
        let (narrow, wide) = (each(|l| total[l] * (1.0 - sampled[l])), each(|l| total[l] * sampled[l] / area[l]));
        Self { mean, stretch, variance, width, narrow, wide }
    }

    /// The Lagrange weights, averaged over a Gaussian round `offset` from the middle point.
    #[inline(always)]
    fn lagrange<S: Simd>(&self, simd: S, offset: Lanes) -> [Lanes; WIDTH] {
        // The moments of a Gaussian: m[k] = offset m[k - 1] + (k - 1) variance m[k - 2].
        let variance = each(|l| clamp(self.variance[l], 0.0, FADE[1]));
        let mut moments = [self.narrow; WIDTH];
        moments[1] = times(self.narrow, offset);
        for k in 2..WIDTH {
            let spread = times(moments[k - 2], times(variance, [(k - 1) as f64; LANES]));
            moments[k] = mul_add(simd, offset, moments[k - 1], spread);
        }
        let mut weights = [ZEROS; WIDTH];
        for (weight, coefficients) in weights.iter_mut().zip(&LAGRANGE) {
            for (moment, coefficient) in moments.iter().zip(coefficients).rev() {
                *weight = mul_add(simd, *moment, [*coefficient; LANES], *weight);
            }
        }
        weights
    }

    /// Sets `row` to the sampled Gaussian at the points from `first` on.
    #[inline(always)]
    fn sample<S: Simd>(&self, simd: S, row: &mut [Lanes], first: usize, foot: Lanes) {
        let curvature = each(|l| -0.5 / self.variance[l].max(FADE[0]));
        let mut distance = each(|l| first as f64 - foot[l]);
        for weight in row {
            *weight = times(self.wide, exp(simd, times(curvature, times(distance, distance))));
            distance = plus(distance, ONES);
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
        let (foot, middle) = (each(|l| point + shift[l]), each(|l| point + cells[l]));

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

        let stencil = gather.lagrange(simd, each(|l| shift[l] - cells[l]));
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
        let mut sum = ZEROS;
        for (weight, value) in row.iter().zip(vector) {
            sum = mul_add(simd, *weight, [*value; LANES], sum);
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
