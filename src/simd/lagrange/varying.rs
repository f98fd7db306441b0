//! Shifting many parallel lines at once, each by its own amount. A vector holds one point of several lines.
#![allow(unsafe_code)]

use pulp::Simd;

use super::{WIDEST, anchor, as_vectors, nodes_before, weights};
use crate::simd::{Isa, clamp, fma, kernel};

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
        // Not `fold`: that is not always inlined, and would then call the C library for each multiply-add.
        let mut sum = 0.0;
        for m in 0..W {
            sum = fma::<S>(weights[m][done + i], sources[m][done + i], sum);
        }
        *out = sum;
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
            let foot = clamp(-scaling.lever * feet[lane], -scaling.farthest, scaling.farthest);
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
fn shift_block_nodes<S: Simd, const W: usize>(
    simd: S,
    out: &mut [&mut [f64]; BLOCK],
    stencils: &Stencils<'_>,
    old: Bundle<'_>,
    k: i64,
) {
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
