//! Kernels for functions of v: Gaussians, and the spread of particles by free flight.

use super::{ROUNDER, clamp, fma, kernel, round_to_index};

kernel! {
    /// Replaces each `x <= 0` by `exp(x)`, to about 1e-11; below -600 it stays at that value.
    pub(crate) fn exponential(_simd, values: &mut [f64]) {
        for value in values {
            let x = clamp(*value, -600.0, 0.0);
            let rounded = fma::<S>(x, std::f64::consts::LOG2_E, ROUNDER + 1023.0);
            let rest = fma::<S>(rounded - (ROUNDER + 1023.0), -std::f64::consts::LN_2, x);
            let mut series = 1.0 / 362_880.0;
            for factorial in [40_320.0, 5_040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0] {
                series = fma::<S>(series, rest, 1.0 / factorial);
            }
            *value = series * f64::from_bits(rounded.to_bits() << 52);
        }
    }
}

/// The nodes of the Lagrange stencil of [`spreading_weights`].
pub(crate) const SPREAD: usize = 8;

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
                (factors[l][0][m], factors[l][1][m]) = (1.0 / (m as f64 - other), (3.0 - other) / (m as f64 - other));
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
            (*first, *shares) = (cell - 3.0, product);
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

kernel! {
    /// `out += factor` times the sixth-order central difference of `a b`, on a periodic axis.
    /// `scratch` has six entries more than the rest.
    pub(crate) fn add_slope(_simd, out: &mut [f64], factor: f64, a: &[f64], b: &[f64], scratch: &mut [f64]) {
        let n = out.len();
        for ((product, a), b) in scratch[3..n + 3].iter_mut().zip(a).zip(b) {
            *product = a * b;
        }
        scratch.copy_within(n..n + 3, 0);
        scratch.copy_within(3..6, n + 3);
        for (out, p) in out.iter_mut().zip(scratch.windows(7)) {
            let slope = fma::<S>(0.75, p[4] - p[2], fma::<S>(-0.15, p[5] - p[1], (1.0 / 60.0) * (p[6] - p[0])));
            *out = fma::<S>(factor, slope, *out);
        }
    }
}
