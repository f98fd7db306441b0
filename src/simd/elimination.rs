//! The inner loop of Gaussian elimination with a search for the next pivot.

use super::{fma, kernel};

kernel! {
    /// `y += factor x`. Returns the largest magnitude in y.
    pub(crate) fn eliminate(simd, y: &mut [f64], factor: f64, x: &[f64]) -> f64 {
        let ((x, x_tail), (y, y_tail)) = (S::as_simd_f64s(&x[..y.len()]), S::as_mut_simd_f64s(y));
        let ((x, x_rest), (y, y_rest)) = (x.as_chunks::<2>(), y.as_chunks_mut::<2>());
        let (splat, mut largest) = (simd.splat_f64s(factor), [simd.splat_f64s(0.0); 2]);
        for (y, x) in y.iter_mut().zip(x) {
            for k in 0..2 {
                y[k] = simd.mul_add_e_f64s(splat, x[k], y[k]);
                largest[k] = simd.max_f64s(largest[k], simd.abs_f64s(y[k]));
            }
        }
        for (y, x) in y_rest.iter_mut().zip(x_rest) {
            *y = simd.mul_add_e_f64s(splat, *x, *y);
            largest[0] = simd.max_f64s(largest[0], simd.abs_f64s(*y));
        }
        let mut largest = simd.reduce_max_f64s(simd.max_f64s(largest[0], largest[1]));
        for (y, x) in y_tail.iter_mut().zip(x_tail) {
            *y = fma::<S>(factor, *x, *y);
            largest = largest.max(y.abs());
        }
        largest
    }
}

kernel! {
    /// The first place where `x` has the magnitude `size`, or 0 if there is none.
    pub(crate) fn place_of(_simd, x: &[f64], size: f64) -> usize {
        /// A block is tested whole, which vectorises where a search that can stop early does not.
        const BLOCK: usize = 32;
        for (block, x) in x.chunks(BLOCK).enumerate() {
            if x.iter().fold(false, #[inline(always)] |found, value| found | (value.abs() == size)) {
                return block * BLOCK + x.iter().position(|value| value.abs() == size).unwrap_or(0);
            }
        }
        0
    }
}
