//! Kernels for collisions. They work on a tile: eight points of space side by side, at every point of velocity.
//! Velocities are counted in cells.

pub(crate) mod bell;
pub(crate) mod row;
pub(crate) mod tile;

use pulp::Simd;

use super::{ROUNDER, clamp};

/// The points of space in a tile.
pub(crate) const LANES: usize = 8;
/// One number for each of them.
pub(crate) type Lanes = [f64; LANES];
pub(crate) const ZEROS: Lanes = [0.0; LANES];
pub(crate) const ONES: Lanes = [1.0; LANES];

/// `value` of each lane.
#[inline(always)]
pub(crate) fn each(value: impl Fn(usize) -> f64) -> Lanes {
    [value(0), value(1), value(2), value(3), value(4), value(5), value(6), value(7)]
}

/// `a b + c` in each lane.
#[inline(always)]
fn mul_add<S: Simd>(simd: S, a: Lanes, b: Lanes, mut c: Lanes) -> Lanes {
    if S::F64_LANES == 1 {
        return each(|l| a[l] * b[l] + c[l]);
    }
    let (a, b) = (S::as_simd_f64s(&a).0, S::as_simd_f64s(&b).0);
    for ((c, a), b) in S::as_mut_simd_f64s(&mut c).0.iter_mut().zip(a).zip(b) {
        *c = simd.mul_add_e_f64s(*a, *b, *c);
    }
    c
}

#[inline(always)]
fn times(a: Lanes, b: Lanes) -> Lanes {
    each(|l| a[l] * b[l])
}

#[inline(always)]
fn plus(a: Lanes, b: Lanes) -> Lanes {
    each(|l| a[l] + b[l])
}

/// `exp(x)` to round-off, for x up to a few hundred.
#[inline(always)]
fn exp<S: Simd>(simd: S, x: Lanes) -> Lanes {
    /// Lower exponents are raised to this, so that a product of three is still a normal number.
    const LOWEST: f64 = -200.0;
    const HIGHEST: f64 = 700.0;
    /// `ln 2` in two parts, the first so short that its multiples are exact.
    const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    /// Adding this leaves the nearest whole number, with the bias of an exponent, in the low bits.
    const BIASED_ROUNDER: f64 = ROUNDER + 1023.0;
    const MANTISSA_BITS: u32 = 52;
    /// `1 / k!`.
    const SERIES: [f64; 13] = {
        let (mut series, mut k) = ([1.0; 13], 1);
        while k < series.len() {
            series[k] = series[k - 1] / k as f64;
            k += 1;
        }
        series
    };
    // exp(x) = 2^n exp(x - n ln 2), with the whole number n that makes the second factor nearest to 1.
    let x = each(|l| clamp(x[l], LOWEST, HIGHEST));
    let rounded = mul_add(simd, x, [std::f64::consts::LOG2_E; LANES], [BIASED_ROUNDER; LANES]);
    let minus_n = each(|l| BIASED_ROUNDER - rounded[l]);
    let rest = mul_add(simd, minus_n, [LN_2[1]; LANES], mul_add(simd, minus_n, [LN_2[0]; LANES], x));
    let mut series = ZEROS;
    for coefficient in SERIES.iter().rev() {
        series = mul_add(simd, series, rest, [*coefficient; LANES]);
    }
    times(series, each(|l| f64::from_bits(rounded[l].to_bits() << MANTISSA_BITS)))
}

/// Goes from 0 at `from` to 1 at `to`, with no kink at either. NaN gives 0.
#[inline(always)]
pub(crate) fn ramp(x: f64, from: f64, to: f64) -> f64 {
    let t = clamp((x - from) / (to - from), 0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
