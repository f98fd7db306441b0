//! Passes over single vectors.

use pulp::Simd;

use super::{Isa, kernel};

#[inline(always)]
fn dot_block<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_tail), (b, b_tail)) = (S::as_simd_f64s(a), S::as_simd_f64s(&b[..a.len()]));
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [simd.splat_f64s(0.0); 4];
    for (a, b) in a.iter().zip(b) {
        for k in 0..4 {
            sums[k] = simd.mul_add_e_f64s(a[k], b[k], sums[k]);
        }
    }
    for (a, b) in a_rest.iter().zip(b_rest) {
        sums[0] = simd.mul_add_e_f64s(*a, *b, sums[0]);
    }
    let mut sum = simd.reduce_sum_f64s(simd.add_f64s(simd.add_f64s(sums[0], sums[1]), simd.add_f64s(sums[2], sums[3])));
    for (a, b) in a_tail.iter().zip(b_tail) {
        sum += a * b;
    }
    sum
}

/// Long sums are added up block by block with Kahan's compensation, so that conserved totals stay
/// at round-off on any grid.
const SUM_BLOCK: usize = 256;

#[derive(Default)]
struct Total {
    sum: f64,
    lost: f64,
}

impl Total {
    #[inline(always)]
    fn add(&mut self, term: f64) {
        let term = term + self.lost;
        let sum = self.sum + term;
        (self.lost, self.sum) = (term - (sum - self.sum), sum);
    }
}

kernel! {
    pub(crate) fn dot(simd, a: &[f64], b: &[f64]) -> f64 {
        let mut total = Total::default();
        for (a, b) in a.chunks(SUM_BLOCK).zip(b.chunks(SUM_BLOCK)) {
            total.add(dot_block(simd, a, b));
        }
        total.sum
    }
}

kernel! {
    pub(crate) fn sum(simd, a: &[f64]) -> f64 {
        let mut total = Total::default();
        for a in a.chunks(SUM_BLOCK) {
            total.add(dot_block(simd, a, &[1.0; SUM_BLOCK]));
        }
        total.sum
    }
}

kernel! {
    /// The sum of `(a - b - offset)^2`, where `b` is zero if absent.
    pub(crate) fn squared_distance(simd, a: &[f64], b: Option<&[f64]>, offset: f64) -> f64 {
        let (mut gaps, mut total) = ([0.0; SUM_BLOCK], 0.0);
        for (block, a) in a.chunks(SUM_BLOCK).enumerate() {
            let b = b.map_or(&[0.0; SUM_BLOCK][..], |b| &b[block * SUM_BLOCK..]);
            let gaps = &mut gaps[..a.len()];
            for ((gap, a), b) in gaps.iter_mut().zip(a).zip(b) {
                *gap = a - b - offset;
            }
            total += dot_block(simd, gaps, gaps);
        }
        total
    }
}

kernel! {
    /// `y += factor x`.
    pub(crate) fn add_multiple(_simd, y: &mut [f64], factor: f64, x: &[f64]) {
        for (y, x) in y.iter_mut().zip(x) {
            *y = super::fma::<S>(factor, *x, *y);
        }
    }
}

kernel! {
    /// `y += factor x^2`.
    pub(crate) fn add_squares(_simd, y: &mut [f64], factor: f64, x: &[f64]) {
        for (y, x) in y.iter_mut().zip(x) {
            *y = super::fma::<S>(factor * x, *x, *y);
        }
    }
}

kernel! {
    pub(crate) fn scale(_simd, x: &mut [f64], factor: f64) {
        for x in x {
            *x *= factor;
        }
    }
}

kernel! {
    pub(crate) fn take_roots(_simd, values: &mut [f64]) {
        for value in values {
            *value = value.sqrt();
        }
    }
}

/// The size of a stretch of a vector.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Magnitude {
    pub largest: f64,
    pub absolute_sum: f64,
    pub squares: f64,
}

#[inline(always)]
fn measure<S: Simd>(simd: S, x: &[f64]) -> Magnitude {
    let (vectors, tail) = S::as_simd_f64s(x);
    let [mut largest, mut absolute_sum, mut squares] = [simd.splat_f64s(0.0); 3];
    for &x in vectors {
        largest = simd.max_f64s(largest, simd.abs_f64s(x));
        absolute_sum = simd.add_f64s(absolute_sum, simd.abs_f64s(x));
        squares = simd.mul_add_e_f64s(x, x, squares);
    }
    let mut size = Magnitude {
        largest: simd.reduce_max_f64s(largest),
        absolute_sum: simd.reduce_sum_f64s(absolute_sum),
        squares: simd.reduce_sum_f64s(squares),
    };
    for x in tail {
        size.largest = size.largest.max(x.abs());
        size.absolute_sum += x.abs();
        size.squares += x * x;
    }
    size
}

kernel! {
    pub(crate) fn magnitude(simd, x: &[f64]) -> Magnitude {
        measure(simd, x)
    }
}

kernel! {
    /// One magnitude for each `block` entries.
    pub(crate) fn magnitudes(simd, x: &[f64], block: usize, out: &mut [Magnitude]) {
        for (x, out) in x.chunks(block).zip(out) {
            *out = measure(simd, x);
        }
    }
}

pub(crate) fn largest(isa: Isa, x: &[f64]) -> f64 {
    magnitude(isa, x).largest
}

/// The power of two nearest below `size`, or 1 for zero. Dividing by it is exact, and brings data
/// in any units to where squares neither overflow nor underflow.
pub(crate) fn unit_for(size: f64) -> f64 {
    // The cap keeps the reciprocal a normal number.
    if size.is_normal() { f64::from_bits(size.abs().min(1e307).to_bits() & 0x7ff0_0000_0000_0000) } else { 1.0 }
}

/// The Euclidean norm, whatever the units.
pub(crate) fn length(isa: Isa, x: &[f64]) -> f64 {
    let size = magnitude(isa, x);
    if (1e-100..1e100).contains(&size.largest) {
        return size.squares.sqrt();
    }
    let unit = unit_for(size.largest);
    x.iter().map(|x| (x / unit).powi(2)).sum::<f64>().sqrt() * unit
}

/// Scales `x` to unit length, and returns the length that it had.
pub(crate) fn normalise(isa: Isa, x: &mut [f64]) -> f64 {
    let unit = unit_for(largest(isa, x));
    scale(isa, x, 1.0 / unit);
    let length = dot(isa, x, x).sqrt();
    if length > 0.0 {
        scale(isa, x, 1.0 / length);
    }
    length * unit
}

kernel! {
    /// `out = a b`, point by point.
    pub(crate) fn product(_simd, out: &mut [f64], a: &[f64], b: &[f64]) {
        for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
            *out = a * b;
        }
    }
}

kernel! {
    /// `out += a b`, point by point.
    pub(crate) fn add_product(_simd, out: &mut [f64], a: &[f64], b: &[f64]) {
        for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
            *out = super::fma::<S>(*a, *b, *out);
        }
    }
}
