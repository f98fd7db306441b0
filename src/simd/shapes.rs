//! Kernels for functions of v: Gaussians, and the spread of particles by free flight.

use super::{ROUNDER, clamp, fma, kernel, round_to_index};

/// Far enough from underflow that the exponential can still be multiplied by small numbers.
const LEAST_EXPONENT: f64 = -600.0;
/// The layout of a double.
const EXPONENT_BIAS: f64 = 1023.0;
const FRACTION_BITS: u32 = 52;

kernel! {
    /// Replaces each `x <= 0` by `exp(x)`, to about 1e-11; below [`LEAST_EXPONENT`] it stays at that value.
    ///
    /// `exp(x) = 2^k exp(rest)`, where k is the whole number nearest `x / ln 2`, and the second factor
    /// is its Taylor series of degree 9.
    pub(crate) fn exponential(_simd, values: &mut [f64]) {
        for value in values {
            let x = clamp(*value, LEAST_EXPONENT, 0.0);
            let rounded = fma::<S>(x, std::f64::consts::LOG2_E, ROUNDER + EXPONENT_BIAS);
            let rest = fma::<S>(rounded - (ROUNDER + EXPONENT_BIAS), -std::f64::consts::LN_2, x);
            let mut series = 1.0 / 362_880.0;
            for factorial in [40_320.0, 5_040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0] {
                series = fma::<S>(series, rest, 1.0 / factorial);
            }
            *value = series * f64::from_bits(rounded.to_bits() << FRACTION_BITS);
        }
    }
}

/// The nodes of the Lagrange stencil of [`spreading_weights`].
pub(crate) const SPREAD: usize = 8;
/// How many of them lie below the cell in which the particle lands.
const NODES_BELOW: f64 = (SPREAD / 2 - 1) as f64;

/// Where a particle lands: its first node, and its share on each of [`SPREAD`] nodes.
pub(crate) struct Landings<'a> {
    pub first: &'a [f64],
    pub shares: &'a [[f64; SPREAD]],
}

kernel! {
    /// For particles at `start + j step` cells, which must be at least 4: the parts of [`Landings`].
    pub(crate) fn spreading_weights(_simd, start: f64, step: f64, first: &mut [f64], shares: &mut [[f64; SPREAD]]) {
        /// Factor `l` of node `m`'s polynomial as `slope t + offset`.
        const FACTORS: [[[f64; SPREAD]; 2]; SPREAD - 1] = {
            let (mut factors, mut k) = ([[[0.0; SPREAD]; 2]; SPREAD - 1], 0);
            while k < SPREAD * (SPREAD - 1) {
                let (l, m) = (k / SPREAD, k % SPREAD);
                let other = ((m + l + 1) % SPREAD) as f64;
                factors[l][0][m] = 1.0 / (m as f64 - other);
                factors[l][1][m] = (NODES_BELOW - other) / (m as f64 - other);
                k += 1;
            }
            factors
        };
        for (j, (first, shares)) in first.iter_mut().zip(shares).enumerate() {
            let position = fma::<S>(f64::from(j as i32), step, start);
            let cell = round_to_index(position - 0.5, 0).1;
            let mut product = [1.0; SPREAD];
            for [slopes, offsets] in &FACTORS {
                for m in 0..SPREAD {
                    product[m] *= fma::<S>(slopes[m], position - cell, offsets[m]);
                }
            }
            *first = cell - NODES_BELOW;
            *shares = product;
        }
    }
}

kernel! {
    /// Adds each particle's `mass` to the nodes where it lands.
    pub(crate) fn spread(_simd, out: &mut [f64], landings: &Landings<'_>, masses: &[f64]) {
        let mut j = 0;
        // Neighbours mostly land in the same cell, and are summed in registers.
        while let Some(&first) = landings.first.get(j) {
            let mut sums = [0.0; SPREAD];
            for ((cell, shares), mass) in landings.first[j..].iter().zip(&landings.shares[j..]).zip(&masses[j..]) {
                if *cell != first {
                    break;
                }
                for m in 0..SPREAD {
                    sums[m] = fma::<S>(shares[m], *mass, sums[m]);
                }
                j += 1;
            }
            for (out, sum) in out[first as usize..][..SPREAD].iter_mut().zip(sums) {
                *out += sum;
            }
        }
    }
}

/// The points that [`central_slope`] reaches on each side.
pub(crate) const SLOPE_GHOSTS: usize = 3;

/// The sixth-order central difference at the middle of seven points, per cell:
/// `(45 (p[4] - p[2]) - 9 (p[5] - p[1]) + (p[6] - p[0])) / 60`.
#[inline(always)]
pub(crate) fn central_slope(p: &[f64]) -> f64 {
    (45.0 / 60.0) * (p[4] - p[2]) - (9.0 / 60.0) * (p[5] - p[1]) + (1.0 / 60.0) * (p[6] - p[0])
}

kernel! {
    /// `out += factor` times the [`central_slope`] of `a b`, on a periodic axis.
    /// `scratch` is longer than the rest by the ghosts at both ends.
    pub(crate) fn add_slope(_simd, out: &mut [f64], factor: f64, a: &[f64], b: &[f64], scratch: &mut [f64]) {
        let n = out.len();
        for ((product, a), b) in scratch[SLOPE_GHOSTS..][..n].iter_mut().zip(a).zip(b) {
            *product = a * b;
        }
        scratch.copy_within(n..n + SLOPE_GHOSTS, 0);
        scratch.copy_within(SLOPE_GHOSTS..2 * SLOPE_GHOSTS, n + SLOPE_GHOSTS);
        for (out, products) in out.iter_mut().zip(scratch.windows(2 * SLOPE_GHOSTS + 1)) {
            *out = fma::<S>(factor, central_slope(products), *out);
        }
    }
}
