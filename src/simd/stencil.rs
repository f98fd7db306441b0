//! Interpolation on the factors.
//!
//! Cells and weights are found for a batch of points at a time, vectorised across the points. The
//! stencil sums are then vectorised across the rank.
#![allow(unsafe_code)]

use pulp::Simd;

use super::{BATCH, Fold, fma, kernel, round_to_index};
use crate::grid::Axis;

/// Rows stored beyond each end of a factor: enough for the widest stencil to lie wholly outside.
pub(crate) const GHOSTS: usize = 8;
/// No stencil sees further than this many cells from its point.
pub(crate) const REACH: usize = 4;

/// A position where f is zero, on an axis with a zero boundary.
pub(crate) const OUT_OF_REACH: f64 = -2.0 * REACH as f64;

/// Whether no stencil at `position` touches a point of an axis that has a zero boundary.
pub(crate) fn is_out_of_reach(axis: &Axis, position: f64) -> bool {
    !(-(REACH as f64)..=(axis.n - 1 + REACH) as f64).contains(&position)
}

/// The quadratic jumps at a cell's edge. Feet this close below one count as beyond it, so that
/// round-off does not scatter a whole line of feet over both sides, which would add rank.
pub(crate) const TIE: f64 = 1e-9;

/// How f is read between grid points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Interpolation {
    /// The paper's least-squares quadratic on nine points.
    Quadratic = 2,
    Cubic = 3,
    Quintic = 5,
    Septic = 7,
}

/// Both factors, cut into planes of one vector's worth of terms. A plane holds one vector for each
/// row, ghosts included, so the rows under a stencil are contiguous.
#[derive(Clone, Copy)]
pub(crate) struct Planes<'a> {
    pub grid: &'a [Axis; 2],
    pub factors: [&'a [f64]; 2],

    pub terms: usize,
}

/// For each point of a batch, the first row of its stencil and the `P` weights.
#[repr(C, align(64))]
struct Stencils<const P: usize> {
    first: [u64; BATCH],
    weights: [[f64; BATCH]; P],
}

/// The reciprocals of Lagrange's denominators on `P` equidistant nodes.
const fn denominators<const P: usize>() -> [f64; P] {
    let mut result = [1.0; P];
    let mut pair = 0;
    while pair < P * P {
        let (i, j) = (pair / P, pair % P);
        if i != j {
            result[i] *= i as f64 - j as f64;
        }
        if j == P - 1 {
            result[i] = 1.0 / result[i];
        }
        pair += 1;
    }
    result
}

impl<const P: usize> Stencils<P> {
    const EMPTY: Self = Self { first: [0; BATCH], weights: [[0.0; BATCH]; P] };

    /// For any input, `first + P <= n + 2 GHOSTS`: positions are clamped to `[-4, n + 3]`.
    #[inline(always)]
    fn locate<S: Simd>(&mut self, fold: Fold, positions: &[f64]) {
        // Two short loops overlap better in the processor than one long chain of dependent operations.
        let offsets = &mut self.weights[0][..positions.len()];
        for ((position, first), offset) in positions.iter().zip(&mut self.first).zip(offsets) {
            let x = fold.apply::<S>(*position) - if P == 3 { 0.0 } else { 0.5 };
            let (index, centre) = round_to_index(if P == 3 { x + TIE } else { x }, GHOSTS - (P - 1) / 2);
            (*first, *offset) = (index, x - centre);
        }
        for p in 0..positions.len().min(BATCH) {
            // The offset from the middle of the stencil.
            let t = self.weights[0][p];
            if P == 3 {
                (self.weights[0][p], self.weights[1][p]) = (0.5 * t, 0.5 * t * t);
                continue;
            }
            // The nodes come in pairs at -a and a, each of which gives a factor t^2 - a^2.
            let node = |pair: usize| pair as f64 + 0.5;
            for pair in 0..P / 2 {
                let mut others = 1.0;
                for other in 0..P / 2 {
                    if other != pair {
                        others *= fma::<S>(t, t, -node(other) * node(other));
                    }
                }
                for (m, opposite) in [(P / 2 - 1 - pair, node(pair)), (P / 2 + pair, -node(pair))] {
                    let scale = const { denominators::<P>() }[m];
                    self.weights[m][p] = others * fma::<S>(scale, t, -scale * opposite);
                }
            }
        }
    }
}

/// One vector of terms, from the `P` rows of each factor under the stencil.
#[inline(always)]
fn add_terms<S: Simd, const P: usize>(
    simd: S,
    sum: S::f64s,
    rows: [[S::f64s; P]; 2],
    weights: &[[S::f64s; P]; 2],
) -> S::f64s {
    let mut line = [sum; 2];
    if P == 3 {
        // u(x) v(0) + u(0) (v(y) - v(0)) + (x u')(y v'), with parabolas u and v.
        let mut slope = line;
        for side in 0..2 {
            let (f, w) = (rows[side], weights[side]);
            slope[side] = simd.mul_f64s(w[0], simd.sub_f64s(f[2], f[0]));
            let curvature = simd.add_f64s(simd.sub_f64s(f[2], f[1]), simd.sub_f64s(f[0], f[1]));
            line[side] = simd.mul_add_e_f64s(w[1], curvature, slope[side]);
        }
        let sum = simd.mul_add_e_f64s(simd.add_f64s(rows[0][1], line[0]), rows[1][1], sum);
        return simd.mul_add_e_f64s(slope[0], slope[1], simd.mul_add_e_f64s(rows[0][1], line[1], sum));
    }
    for side in 0..2 {
        line[side] = simd.mul_f64s(weights[side][0], rows[side][0]);
        for m in 1..P {
            line[side] = simd.mul_add_e_f64s(weights[side][m], rows[side][m], line[side]);
        }
    }
    simd.mul_add_e_f64s(line[0], line[1], sum)
}

#[inline(always)]
fn interpolate_with<S: Simd, const P: usize>(simd: S, table: Planes<'_>, x: &[f64], y: &[f64], out: &mut [f64]) {
    let (planes, rows) = (table.terms.div_ceil(S::F64_LANES), table.grid.map(|axis| axis.n + 2 * GHOSTS));
    assert!(x.len() == out.len() && y.len() == out.len());
    assert!((0..2).all(|side| planes * rows[side] * S::F64_LANES <= table.factors[side].len()));
    let folds = table.grid.each_ref().map(|axis| Fold::new(axis, REACH as f64 - 0.5));
    let zero = simd.splat_f64s(0.0);
    let (mut stencils, mut sums) = ([Stencils::<P>::EMPTY, Stencils::<P>::EMPTY], [zero; BATCH]);
    for ((x, y), out) in x.chunks(BATCH).zip(y.chunks(BATCH)).zip(out.chunks_mut(BATCH)) {
        stencils[0].locate::<S>(folds[0], x);
        stencils[1].locate::<S>(folds[1], y);
        for (p, sum) in sums[..out.len()].iter_mut().enumerate() {
            let mut weights = [[zero; P]; 2];
            for (weights, stencils) in weights.iter_mut().zip(&stencils) {
                for (weight, batch) in weights.iter_mut().zip(&stencils.weights) {
                    *weight = simd.splat_f64s(batch[p]);
                }
            }
            let mut total = zero;
            for plane in 0..planes {
                let mut values = [[zero; P]; 2];
                for side in 0..2 {
                    let first = plane * rows[side] + stencils[side].first[p] as usize;
                    // SAFETY: `locate` keeps rows first..first + P within the plane, and the
                    // assertion above that the factor holds the plane.
                    values[side] = unsafe {
                        table.factors[side]
                            .as_ptr()
                            .cast::<S::f64s>()
                            .add(first)
                            .cast::<[S::f64s; P]>()
                            .read_unaligned()
                    };
                }
                total = add_terms(simd, total, values, &weights);
            }
            *sum = total;
        }
        for (out, sum) in out.iter_mut().zip(&sums) {
            *out = simd.reduce_sum_f64s(*sum);
        }
    }
}

kernel! {
    /// f at positions given in cells.
    pub(crate) fn interpolate(simd, table: Planes<'_>, kind: Interpolation, x: &[f64], y: &[f64], out: &mut [f64]) {
        match kind {
            Interpolation::Quadratic => interpolate_with::<S, 3>(simd, table, x, y, out),
            Interpolation::Cubic => interpolate_with::<S, 4>(simd, table, x, y, out),
            Interpolation::Quintic => interpolate_with::<S, 6>(simd, table, x, y, out),
            Interpolation::Septic => interpolate_with::<S, 8>(simd, table, x, y, out),
        }
    }
}
