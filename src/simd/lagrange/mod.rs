//! Shifting values along an axis by Lagrange interpolation: `new[i] = sum over m of w[m] old[i + first + m]`.
#![allow(clippy::needless_range_loop, reason = "loops over the nodes follow the formulas, and unroll")]

use pulp::Simd;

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

mod fan;
mod uniform;
mod varying;

pub(crate) use fan::Fan;
pub(crate) use uniform::{Slabs, add_interpolated_products, combine, interpolate_slabs, slide};
pub(crate) use varying::{BLOCK, Bundle, Scaling, Stencils, shift_bundle, shift_bundle_block};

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
