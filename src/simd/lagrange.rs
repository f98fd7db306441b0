//! Shifting values along an axis by Lagrange interpolation: `new[i] = sum over m of w[m] old[i + first + m]`.
#![allow(unsafe_code)]

use pulp::Simd;

use super::{Isa, fma, kernel};

/// The most nodes in a stencil.
pub(crate) const WIDEST: usize = 9;

/// Calls a function that is generic over the number of nodes.
macro_rules! for_width {
    ($width:expr, $function:ident($($argument:expr),*)) => {
        match $width {
            1 => $function::<S, 1>($($argument),*),
            3 => $function::<S, 3>($($argument),*),
            4 => $function::<S, 4>($($argument),*),
            5 => $function::<S, 5>($($argument),*),
            6 => $function::<S, 6>($($argument),*),
            7 => $function::<S, 7>($($argument),*),
            8 => $function::<S, 8>($($argument),*),
            9 => $function::<S, 9>($($argument),*),
            width => unreachable!("no stencil has {width} nodes"),
        }
    };
}

/// The nodes of a stencil that lie before its anchor.
pub(crate) const fn nodes_before(width: usize) -> usize {
    (width - 1) / 2
}

/// The node from which the foot of a characteristic is measured.
///
/// An even number of nodes lie evenly round the foot. An odd number are centred on the next node
/// towards the point itself: then the result is continuous in the shift, and one polynomial of it up
/// to a whole cell either way, so that a shift which varies in space adds little rank.
#[inline(always)]
fn anchor(foot: f64, width: usize) -> f64 {
    if width.is_multiple_of(2) { foot.floor() } else { foot.trunc() }
}

/// The reciprocals of `product over l != m of (m - l)`.
const fn denominators<const W: usize>() -> [f64; W] {
    let (mut result, mut m) = ([1.0; W], 0);
    while m < W {
        let mut l = 0;
        while l < W {
            if l != m {
                result[m] *= m as f64 - l as f64;
            }
            l += 1;
        }
        result[m] = 1.0 / result[m];
        m += 1;
    }
    result
}

/// `w[m] = product over l != m of (t - l) / (m - l)`, for a foot `fraction` cells past the anchor.
/// The anchor's own weight is what the others leave of 1, so that round-off makes no steady drift in mass.
#[inline(always)]
fn weights<const W: usize>(fraction: f64) -> [f64; W] {
    let centre = nodes_before(W);
    let mut weights = const { denominators::<W>() };
    let (mut from_below, mut from_above) = (1.0, 1.0);
    for m in 0..W {
        weights[m] *= from_below;
        from_below *= fraction + (centre as f64 - m as f64);
        weights[W - 1 - m] *= from_above;
        from_above *= fraction + (centre as f64 - (W - 1 - m) as f64);
    }
    weights[centre] = 0.0;
    let mut others = 0.0;
    for weight in weights {
        others += weight;
    }
    weights[centre] = 1.0 - others;
    weights
}

/// The weights that shift a line by the same amount everywhere.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stencil {
    pub first: i64,
    width: usize,
    weights: [f64; WIDEST],
}

impl Stencil {
    pub const IDENTITY: Self = Self { first: 0, width: 1, weights: [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0] };

    /// Moves values up the axis by `shift` cells.
    pub fn new(shift: f64, width: usize) -> Self {
        #[allow(clippy::extra_unused_type_parameters)]
        fn fill<S, const W: usize>(out: &mut [f64; WIDEST], fraction: f64) {
            out[..W].copy_from_slice(&weights::<W>(fraction));
        }
        type S = ();
        let (anchor, mut weights) = (anchor(-shift, width), [0.0; WIDEST]);
        for_width!(width, fill(&mut weights, -shift - anchor));
        Self { first: anchor as i64 - nodes_before(width) as i64, width, weights }
    }

    /// Any odd number of weights, round the point itself.
    pub fn centred(given: &[f64]) -> Self {
        let mut weights = [0.0; WIDEST];
        weights[..given.len()].copy_from_slice(given);
        Self { first: -(nodes_before(given.len()) as i64), width: given.len(), weights }
    }

    pub fn is_identity(&self) -> bool {
        self.width == 1
    }

    #[inline(always)]
    pub fn weights(&self) -> &[f64] {
        &self.weights[..self.width]
    }

    /// Each node's offset and weight.
    pub fn nodes(&self) -> impl Iterator<Item = (i64, f64)> {
        (self.first..).zip(self.weights().iter().copied())
    }
}

/// For an odd `width` and a shift of at most a cell, the weight of node m is the sum over p of
/// `result[p][m] shift^p`.
pub(crate) fn weights_as_polynomials(width: usize) -> [[f64; WIDEST]; WIDEST] {
    let (centre, mut result) = (nodes_before(width) as f64, [[0.0; WIDEST]; WIDEST]);
    for m in 0..width {
        let mut product = [0.0; WIDEST];
        product[0] = 1.0;
        for l in (0..width).filter(|l| *l != m) {
            // The foot is at `centre - shift`, so this factor is `(centre - l - shift) / (m - l)`.
            for p in (0..width).rev() {
                let lower = if p == 0 { 0.0 } else { product[p - 1] };
                product[p] = ((centre - l as f64) * product[p] - lower) / (m as f64 - l as f64);
            }
        }
        (0..width).for_each(|p| result[p][m] = product[p]);
    }
    result
}

/// The vectors in the first `count` vectors' worth of each slice.
#[inline(always)]
fn as_vectors<'a, S: Simd, const W: usize>(slices: &[&'a [f64]], count: usize) -> [&'a [S::f64s]; W] {
    let mut vectors: [&[S::f64s]; W] = [&[]; W];
    for m in 0..W {
        vectors[m] = &S::as_simd_f64s(slices[m]).0[..count];
    }
    vectors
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
        *out = (0..W).fold(
            0.0,
            #[inline(always)]
            |sum, m| fma::<S>(weights[m], sources[m][done + i], sum),
        );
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
        let sum = (0..W).fold(
            0.0,
            #[inline(always)]
            |sum, m| fma::<S>(weights[m], sources[m][done + i], sum),
        );
        *out = fma::<S>(sum, factor[done + i], *out);
    }
}

kernel! {
    /// `out[i] += factor[i]` times what [`combine`] gives.
    pub(crate) fn add_combined_product(simd, out: &mut [f64], factor: &[f64], weights: &[f64], sources: &[&[f64]]) {
        for_width!(weights.len(), combine_product_nodes(simd, out, factor, weights, sources));
    }
}

#[inline(always)]
fn combine_varying_nodes<S: Simd, const W: usize>(simd: S, out: &mut [f64], weights: &[&[f64]], sources: &[&[f64]]) {
    let (weights, sources) = (&weights[..W], &sources[..W]);
    let (vectors, tail) = S::as_mut_simd_f64s(out);
    let (count, done) = (vectors.len(), vectors.len() * S::F64_LANES);
    let (wide_weights, wide) = (as_vectors::<S, W>(weights, count), as_vectors::<S, W>(sources, count));
    for (i, out) in vectors.iter_mut().enumerate() {
        let mut sum = simd.mul_f64s(wide_weights[0][i], wide[0][i]);
        for m in 1..W {
            sum = simd.mul_add_e_f64s(wide_weights[m][i], wide[m][i], sum);
        }
        *out = sum;
    }
    for (i, out) in tail.iter_mut().enumerate() {
        *out = (0..W).fold(
            0.0,
            #[inline(always)]
            |sum, m| fma::<S>(weights[m][done + i], sources[m][done + i], sum),
        );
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

#[inline(always)]
#[allow(clippy::extra_unused_type_parameters)]
fn fill_weights<S: Simd, const W: usize>(rows: &mut [f64], anchors: &mut [f64], amounts: &[f64], scaling: Scaling) {
    /// Points whose weights are found together, in arrays whose size the compiler knows.
    const GROUP: usize = 8;
    let stride = rows.len() / W;
    for (group, (amounts, anchors)) in amounts.chunks(GROUP).zip(anchors.chunks_exact_mut(GROUP)).enumerate() {
        let mut feet = [0.0; GROUP];
        match <[f64; GROUP]>::try_from(amounts) {
            Ok(whole) => feet = whole,
            Err(_) => feet[..amounts.len()].copy_from_slice(amounts),
        }
        let mut found = [[0.0; GROUP]; W];
        for lane in 0..GROUP {
            let foot = super::clamp(-scaling.lever * feet[lane], -scaling.farthest, scaling.farthest);
            anchors[lane] = anchor(foot, W);
            let weights = weights::<W>(foot - anchors[lane]);
            for m in 0..W {
                found[m][lane] = weights[m];
            }
        }
        for m in 0..W {
            rows[m * stride + group * GROUP..][..GROUP].copy_from_slice(&found[m]);
        }
    }
}

kernel! {
    fn find_weights(_simd, width: usize, rows: &mut [f64], anchors: &mut [f64], amounts: &[f64], scaling: Scaling) {
        for_width!(width, fill_weights(rows, anchors, amounts, scaling));
    }
}

/// How amounts become shifts and weights.
#[derive(Clone, Copy)]
pub(crate) struct Scaling {
    /// A shift is this times its amount.
    pub lever: f64,
    /// Shifts are cut to this many cells, which must carry everything off the axis.
    pub farthest: f64,
}

/// A stencil for each of many parallel lines, which are shifted by different amounts.
pub(crate) struct Stencils<'a> {
    width: usize,
    /// A row for each node.
    weights: &'a [f64],
    /// For each run of lines whose stencils start at the same offset: that offset, and where the run ends.
    runs: &'a [[f64; 2]],
}

/// An odd number of cache lines, so that rows of weights fall into different sets of the cache.
fn row_len(lines: usize) -> usize {
    8 * (lines.div_ceil(8) | 1)
}

impl<'a> Stencils<'a> {
    /// The doubles that the stencils of so many lines need.
    pub fn room(lines: usize, width: usize) -> usize {
        (width + 3) * row_len(lines)
    }

    pub fn new(isa: Isa, room: &'a mut [f64], width: usize, amounts: &[f64], scaling: Scaling) -> Self {
        let stride = row_len(amounts.len());
        let (weights, rest) = room.split_at_mut(width * stride);
        let (anchors, runs) = rest.split_at_mut(stride);
        find_weights(isa, width, weights, anchors, amounts, scaling);
        let (runs, mut count, mut end) = (runs.as_chunks_mut::<2>().0, 0, 0);
        for run in anchors[..amounts.len()].chunk_by(|a, b| a == b) {
            end += run.len();
            runs[count] = [run[0] - nodes_before(width) as f64, end as f64];
            count += 1;
        }
        Self { width, weights, runs: &runs[..count] }
    }

    /// Each run of lines, with the offset of its first node.
    #[inline(always)]
    pub fn runs(&self) -> impl Iterator<Item = (std::ops::Range<usize>, i64)> {
        let mut start = 0;
        self.runs
            .iter()
            .map(move |[first, end]| (std::mem::replace(&mut start, *end as usize)..*end as usize, *first as i64))
    }

    /// The offsets that any of the stencils reads.
    pub fn reach(&self) -> std::ops::Range<i64> {
        let (least, most) =
            self.runs().fold((i64::MAX, i64::MIN), |(least, most), (_, first)| (least.min(first), most.max(first)));
        least..most + self.width as i64
    }

    /// The weight of a node on each line.
    #[inline(always)]
    pub fn weights(&self, node: usize) -> &'a [f64] {
        let stride = self.weights.len() / self.width;
        &self.weights[node * stride..][..stride]
    }
}

/// The values on parallel lines: point k of line i is `data[k stride + i]`, and is 0 unless `0 <= k < n`.
#[derive(Clone, Copy)]
pub(crate) struct Bundle<'a> {
    pub data: &'a [f64],
    pub stride: usize,
    pub n: usize,
    /// As many zeros as there are lines.
    pub zeros: &'a [f64],
}

impl<'a> Bundle<'a> {
    #[inline(always)]
    pub fn point(&self, k: i64) -> &'a [f64] {
        if (0..self.n as i64).contains(&k) { &self.data[k as usize * self.stride..] } else { self.zeros }
    }
}

#[inline(always)]
fn shift_bundle_nodes<S: Simd, const W: usize>(
    simd: S,
    out: &mut [f64],
    stencils: &Stencils<'_>,
    old: Bundle<'_>,
    k: i64,
) {
    let mut rows: [&[f64]; W] = [&[]; W];
    for m in 0..W {
        rows[m] = stencils.weights(m);
    }
    for (run, first) in stencils.runs() {
        let (mut weights, mut sources): ([&[f64]; W], [&[f64]; W]) = ([&[]; W], [&[]; W]);
        for m in 0..W {
            weights[m] = &rows[m][run.start..];
            sources[m] = &old.point(k + first + m as i64)[run.start..];
        }
        combine_varying_nodes::<S, W>(simd, &mut out[run], &weights, &sources);
    }
}

kernel! {
    /// Point `k` of each line of `old` after its shift. It may lie beyond the ends.
    pub(crate) fn shift_bundle(simd, out: &mut [f64], stencils: &Stencils<'_>, old: Bundle<'_>, k: i64) {
        for_width!(stencils.width, shift_bundle_nodes(simd, out, stencils, old, k));
    }
}

/// The points of a line that [`shift_bundle_block`] finds at once.
pub(crate) const BLOCK: usize = 8;

#[inline(always)]
fn shift_block_nodes<S: Simd, const W: usize>(simd: S, out: &mut [&mut [f64]; BLOCK], stencils: &Stencils<'_>, old: Bundle<'_>, k: i64) {
    const MOST_SOURCES: usize = WIDEST + BLOCK - 1;
    for (run, first) in stencils.runs() {
        let (mut weights, mut sources): ([&[f64]; W], [&[f64]; MOST_SOURCES]) = ([&[]; W], [&[]; MOST_SOURCES]);
        for m in 0..W {
            weights[m] = &stencils.weights(m)[run.clone()];
        }
        for m in 0..W + BLOCK - 1 {
            sources[m] = &old.point(k + first + m as i64)[run.clone()];
        }
        if run.len() < S::F64_LANES {
            for point in 0..BLOCK {
                combine_varying_nodes::<S, W>(simd, &mut out[point][run.clone()], &weights, &sources[point..]);
            }
            continue;
        }
        let mut targets = [std::ptr::null_mut::<f64>(); BLOCK];
        for point in 0..BLOCK {
            targets[point] = out[point][run.clone()].as_mut_ptr();
        }
        // The last vector overlaps the one before it.
        for line in (0..run.len()).step_by(S::F64_LANES) {
            let line = line.min(run.len() - S::F64_LANES);
            let mut sums = [simd.splat_f64s(0.0); BLOCK];
            let mut wide = [simd.splat_f64s(0.0); W];
            for m in 0..W {
                // SAFETY: this slice has the length of the run, and a vector from `line` on lies within that.
                wide[m] = unsafe { weights[m].as_ptr().add(line).cast::<S::f64s>().read_unaligned() };
            }
            for point in 0..BLOCK {
                for m in 0..W {
                    // SAFETY: as above.
                    let value = unsafe { sources[point + m].as_ptr().add(line).cast::<S::f64s>().read_unaligned() };
                    sums[point] = simd.mul_add_e_f64s(wide[m], value, sums[point]);
                }
            }
            for point in 0..BLOCK {
                // SAFETY: as above, and the targets are separate slices that `out` has lent.
                unsafe { targets[point].add(line).cast::<S::f64s>().write_unaligned(sums[point]) };
            }
        }
    }
}

kernel! {
    /// [`shift_bundle`] for [`BLOCK`] points from `k` on. They share their weights and most of their
    /// nodes, so this reads a fifth as much.
    pub(crate) fn shift_bundle_block(simd, out: &mut [&mut [f64]; BLOCK], stencils: &Stencils<'_>, old: Bundle<'_>, k: i64) {
        for_width!(stencils.width, shift_block_nodes(simd, out, stencils, old, k));
    }
}

#[inline(always)]
fn interpolate_line_nodes<S: Simd, const W: usize>(out: &mut [f64], values: &[f64], stencils: &[Stencil], origin: i64) {
    for (out, stencil) in out.iter_mut().zip(stencils) {
        let (values, mut sums) = (&values[(stencil.first - origin) as usize..][..W], [0.0; 2]);
        for m in 0..W {
            sums[m % 2] = fma::<S>(stencil.weights[m], values[m], sums[m % 2]);
        }
        *out = sums[0] + sums[1];
    }
}

kernel! {
    /// Applies each of `stencils`, which have one width, to `values`, whose first is at the offset `origin`.
    pub(crate) fn interpolate_line(_simd, out: &mut [f64], values: &[f64], stencils: &[Stencil], origin: i64) {
        for_width!(stencils[0].width, interpolate_line_nodes(out, values, stencils, origin));
    }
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
            *out = fma::<S>(*a, *b, *out);
        }
    }
}
