//! Applying a stencil that is the same for many points.

use pulp::Simd;

use super::{Stencil, as_vectors};
use crate::simd::{fma, kernel, products};

/// A plain loop: `fold` is not always inlined, and would then call the C library for each multiply-add.
#[inline(always)]
fn weighted_sum<S: Simd, const W: usize>(weights: &[f64], sources: &[&[f64]], i: usize) -> f64 {
    let mut sum = 0.0;
    for m in 0..W {
        sum = fma::<S>(weights[m], sources[m][i], sum);
    }
    sum
}

#[inline(always)]
fn combine_nodes<S: Simd, const W: usize>(simd: S, out: &mut [f64], weights: &[f64], sources: &[&[f64]]) {
    let (weights, sources) = (&weights[..W], &sources[..W]);
    let (vectors, tail) = S::as_mut_simd_f64s(out);
    let (wide, done) = (as_vectors::<S, W>(sources, vectors.len()), vectors.len() * S::F64_LANES);
    let mut splats = [simd.splat_f64s(0.0); W];
    for m in 0..W {
        splats[m] = simd.splat_f64s(weights[m]);
    }
    for (i, out) in vectors.iter_mut().enumerate() {
        let mut sum = simd.mul_f64s(splats[0], wide[0][i]);
        for m in 1..W {
            sum = simd.mul_add_e_f64s(splats[m], wide[m][i], sum);
        }
        *out = sum;
    }
    for (i, out) in tail.iter_mut().enumerate() {
        *out = weighted_sum::<S, W>(weights, sources, done + i);
    }
}

kernel! {
    /// `out[i] = sum over m of weights[m] sources[m][i]`.
    pub(crate) fn combine(simd, out: &mut [f64], weights: &[f64], sources: &[&[f64]]) {
        for_width!(weights.len(), combine_nodes(simd, out, weights, sources));
    }
}

#[inline(always)]
fn combine_product_nodes<S: Simd, const W: usize>(
    simd: S,
    out: &mut [f64],
    factor: &[f64],
    weights: &[f64],
    sources: &[&[f64]],
) {
    let (weights, sources) = (&weights[..W], &sources[..W]);
    let (vectors, tail) = S::as_mut_simd_f64s(out);
    let (wide, done) = (as_vectors::<S, W>(sources, vectors.len()), vectors.len() * S::F64_LANES);
    let [factors] = as_vectors::<S, 1>(&[factor], vectors.len());
    let mut splats = [simd.splat_f64s(0.0); W];
    for m in 0..W {
        splats[m] = simd.splat_f64s(weights[m]);
    }
    for (i, out) in vectors.iter_mut().enumerate() {
        let mut sum = simd.mul_f64s(splats[0], wide[0][i]);
        for m in 1..W {
            sum = simd.mul_add_e_f64s(splats[m], wide[m][i], sum);
        }
        *out = simd.mul_add_e_f64s(sum, factors[i], *out);
    }
    for (i, out) in tail.iter_mut().enumerate() {
        let sum = weighted_sum::<S, W>(weights, sources, done + i);
        *out = fma::<S>(sum, factor[done + i], *out);
    }
}

/// Values at consecutive offsets along an axis, from `origin` on: a slab of them begins every `stride`.
#[derive(Clone, Copy)]
pub(crate) struct Slabs<'a> {
    pub values: &'a [f64],
    pub stride: usize,
    pub origin: i64,
}

impl<'a> Slabs<'a> {
    #[inline(always)]
    fn under<const W: usize>(&self, stencil: &Stencil) -> [&'a [f64]; W] {
        let mut slabs: [&[f64]; W] = [&[]; W];
        for (m, slab) in slabs.iter_mut().enumerate() {
            *slab = &self.values[((stencil.first - self.origin) as usize + m) * self.stride..];
        }
        slabs
    }
}

#[inline(always)]
fn interpolate_slab_nodes<S: Simd, const W: usize>(
    simd: S,
    out: &mut [f64],
    len: usize,
    stencils: &[Stencil],
    slabs: Slabs<'_>,
) {
    for (k, stencil) in stencils.iter().enumerate() {
        combine_nodes::<S, W>(simd, &mut out[k * len..][..len], &stencil.weights, &slabs.under::<W>(stencil));
    }
}

kernel! {
    /// Applies each of `stencils`, which have one width, to the slabs, and so fills the next `len` of `out`.
    pub(crate) fn interpolate_slabs(simd, out: &mut [f64], len: usize, stencils: &[Stencil], slabs: Slabs<'_>) {
        for_width!(stencils[0].width, interpolate_slab_nodes(simd, out, len, stencils, slabs));
    }
}

#[inline(always)]
fn interpolated_product_nodes<S: Simd, const W: usize>(
    simd: S,
    out: &mut [f64],
    factor: &[f64],
    [len, stride]: [usize; 2],
    stencils: &[Stencil],
    slabs: Slabs<'_>,
) {
    for (k, stencil) in stencils.iter().enumerate() {
        if len < stride {
            // The processor cannot foresee the jump to the stretches ahead.
            products::prefetch(factor, (k + 2) * stride, len);
        }
        combine_product_nodes::<S, W>(
            simd,
            &mut out[k * stride..][..len],
            &factor[k * stride..],
            &stencil.weights,
            &slabs.under::<W>(stencil),
        );
    }
}

kernel! {
    /// Adds `factor` times what [`interpolate_slabs`] gives to `out`. `shape` is the length of a stencil's
    /// stretch of those two, and the distance from one to the next.
    pub(crate) fn add_interpolated_products(simd, out: &mut [f64], factor: &[f64], shape: [usize; 2], stencils: &[Stencil], slabs: Slabs<'_>) {
        for_width!(stencils[0].width, interpolated_product_nodes(simd, out, factor, shape, stencils, slabs));
    }
}

#[inline(always)]
fn slide_nodes<S: Simd, const W: usize>(simd: S, out: &mut [f64], weights: &[f64], padded: &[f64], n: usize) {
    for (out, padded) in out.chunks_exact_mut(n).zip(padded.chunks_exact(n + W - 1)) {
        let mut sources: [&[f64]; W] = [&[]; W];
        for m in 0..W {
            sources[m] = &padded[m..m + n];
        }
        combine_nodes::<S, W>(simd, out, weights, &sources);
    }
}

kernel! {
    /// For lines of `n` points: `out[i] = sum over m of weights[m] padded[i + m]`, where each line of
    /// `padded` is longer by one less than the stencil.
    pub(crate) fn slide(simd, out: &mut [f64], weights: &[f64], padded: &[f64], n: usize) {
        for_width!(weights.len(), slide_nodes(simd, out, weights, padded, n));
    }
}
