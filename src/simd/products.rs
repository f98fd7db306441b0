//! Products with tall, thin matrices.
//!
//! These read their operands in place, while faer's product first packs them. With few columns there is too little
//! arithmetic to pay for that, so these are faster.
#![allow(unsafe_code)]

use pulp::Simd;

use super::{fma, kernel};

/// A borrowed column-major matrix.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    data: &'a [f64],
    rows: usize,
    stride: usize,
    count: usize,
}

impl<'a> View<'a> {
    pub fn new(data: &'a [f64], rows: usize, stride: usize, count: usize) -> Self {
        assert!(count == 0 || (count - 1) * stride + rows <= data.len());
        Self { data, rows, stride, count }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn column(&self, k: usize) -> &'a [f64] {
        &self.data[k * self.stride..][..self.rows]
    }

    /// Up to `len` rows from `first` on.
    pub fn rows(&self, first: usize, len: usize) -> Self {
        Self::new(self.data.get(first..).unwrap_or_default(), len.min(self.rows - first), self.stride, self.count)
    }
}

kernel! {
    /// `out += matrix weights`.
    pub(crate) fn accumulate(_simd, out: &mut [f64], matrix: View<'_>, weights: &[f64]) {
        let (groups, rest) = weights[..matrix.count].as_chunks::<4>();
        for (group, w) in groups.iter().enumerate() {
            let k = 4 * group;
            let columns = matrix.column(k).iter().zip(matrix.column(k + 1)).zip(matrix.column(k + 2)).zip(matrix.column(k + 3));
            for (out, (((a, b), c), d)) in out.iter_mut().zip(columns) {
                *out = fma::<S>(w[3], *d, fma::<S>(w[2], *c, fma::<S>(w[1], *b, fma::<S>(w[0], *a, *out))));
            }
        }
        for (k, w) in rest.iter().enumerate() {
            for (out, a) in out.iter_mut().zip(matrix.column(4 * groups.len() + k)) {
                *out = fma::<S>(*w, *a, *out);
            }
        }
    }
}

/// The sums of products of four columns with three, which fill twelve registers.
#[inline(always)]
fn gram_tile<S: Simd>(simd: S, a: [&[f64]; 4], b: [&[f64]; 3]) -> [[f64; 3]; 4] {
    let vectors = a[0].len() / S::F64_LANES;
    let wide = |column| &S::as_simd_f64s(column).0[..vectors];
    let (wide_a, wide_b) = ([wide(a[0]), wide(a[1]), wide(a[2]), wide(a[3])], [wide(b[0]), wide(b[1]), wide(b[2])]);
    let mut sums = [[simd.splat_f64s(0.0); 3]; 4];
    for row in 0..vectors {
        for (sums, a) in sums.iter_mut().zip(wide_a) {
            for (sum, b) in sums.iter_mut().zip(wide_b) {
                *sum = simd.mul_add_e_f64s(a[row], b[row], *sum);
            }
        }
    }
    let mut tile = [[0.0; 3]; 4];
    for p in 0..4 {
        for q in 0..3 {
            tile[p][q] = simd.reduce_sum_f64s(sums[p][q]);
        }
    }
    for row in vectors * S::F64_LANES..a[0].len() {
        for (tile, a) in tile.iter_mut().zip(a) {
            for (sum, b) in tile.iter_mut().zip(b) {
                *sum += a[row] * b[row];
            }
        }
    }
    tile
}

kernel! {
    /// Adds the lower triangle of `matrix^T matrix` to `out`, which is square and column-major.
    pub(crate) fn gram(simd, out: &mut [f64], matrix: View<'_>) {
        let n = matrix.count;
        let column = |k: usize| matrix.column(k.min(n - 1));
        for p in (0..n).step_by(4) {
            for q in (0..n.min(p + 4)).step_by(3) {
                let a = [column(p), column(p + 1), column(p + 2), column(p + 3)];
                let tile = gram_tile(simd, a, [column(q), column(q + 1), column(q + 2)]);
                for i in p..n.min(p + 4) {
                    for j in q..(i + 1).min(q + 3) {
                        out[i + j * n] += tile[i - p][j - q];
                    }
                }
            }
        }
    }
}

/// Asks for the `len` numbers from `data[first]` on to be brought into the cache. They may lie beyond the end.
#[inline(always)]
pub(in crate::simd) fn prefetch(data: &[f64], first: usize, len: usize) {
    /// Doubles in a cache line.
    const LINE: usize = 8;
    for offset in (0..len).step_by(LINE) {
        let _address = data.as_ptr().wrapping_add(first + offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch is a hint that reads nothing, so any address will do.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address.cast());
        }
    }
}

kernel! {
    /// Sets the columns in `out` to `matrix weights`.
    pub(crate) fn multiply(simd, out: &mut [&mut [f64]], matrix: View<'_>, weights: View<'_>) {
        assert!(weights.rows == matrix.count && weights.count == out.len());
        // A tile is three vectors of rows by four columns, whose sums fill twelve registers.
        let tile_rows = 3 * S::F64_LANES;
        // The last tile overlaps the one before, so only a very short matrix is left to the plain loop.
        let tiled = if matrix.rows >= tile_rows { matrix.rows } else { 0 };
        for (group, out) in out.chunks_mut(4).enumerate() {
            let column = |j: usize| weights.column((4 * group + j).min(weights.count - 1));
            let w = [column(0), column(1), column(2), column(3)];
            for first in (0..tiled).step_by(tile_rows) {
                let first = first.min(tiled - tile_rows);
                let mut sums = [[simd.splat_f64s(0.0); 3]; 4];
                for k in 0..weights.rows {
                    // SAFETY: k < matrix.count and first + tile_rows <= matrix.rows, so `View::new`
                    // has checked that the three vectors lie in the data.
                    let a = unsafe { matrix.data.as_ptr().add(k * matrix.stride + first).cast::<[S::f64s; 3]>().read_unaligned() };
                    // The first group meets the matrix in memory, in more columns than the processor can follow.
                    if group == 0 {
                        prefetch(matrix.data, k * matrix.stride + first + 2 * tile_rows, tile_rows);
                    }
                    for (sums, w) in sums.iter_mut().zip(w) {
                        let w = simd.splat_f64s(w[k]);
                        for (sum, a) in sums.iter_mut().zip(a) {
                            *sum = simd.mul_add_e_f64s(a, w, *sum);
                        }
                    }
                }
                for (j, sums) in sums.into_iter().enumerate() {
                    if let Some(out) = out.get_mut(j) {
                        S::as_mut_simd_f64s(&mut out[first..first + tile_rows]).0.copy_from_slice(&sums);
                    }
                }
            }
            for (out, w) in out.iter_mut().zip(w).filter(|_| tiled == 0) {
                out.fill(0.0);
                for (k, w) in w.iter().enumerate() {
                    for (out, a) in out.iter_mut().zip(matrix.column(k)) {
                        *out = fma::<S>(*w, *a, *out);
                    }
                }
            }
        }
    }
}
