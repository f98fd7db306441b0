//! Shifting one vector over a side, which is a box of points, along its axes.

use super::orbit::Sweep;
use crate::grid::{MAX_AXES, Side};
use crate::simd::Isa;
use crate::simd::lagrange::{Bundle, Scaling, Stencil, Stencils, WIDEST, combine, shift_bundle, slide};

/// Lines along the first axis are padded about this many points at a time, which the first cache holds.
const PADDED_POINTS: usize = 1536;

/// What a stencil finds beyond the ends of an axis.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beyond {
    OtherEnd,
    Zero,
}

/// Sets `out` to the points from `first` on of an axis of `n` points that lie `stride` apart in `old`.
/// It goes as far as it can without a node crossing an end, and returns how many points that was.
fn shift_stretch(
    isa: Isa,
    out: &mut [f64],
    old: &[f64],
    (n, stride): (usize, usize),
    first: usize,
    stencil: &Stencil,
    beyond: Beyond,
) -> usize {
    let (mut weights, mut sources) = ([0.0; WIDEST], [old; WIDEST]);
    let (n, mut points) = (n as i64, (out.len() / stride) as i64);
    let mut node = first as i64 + stencil.first;
    if beyond == Beyond::OtherEnd {
        node = node.rem_euclid(n);
    }
    for (m, weight) in stencil.weights().iter().enumerate() {
        if node < 0 {
            points = points.min(-node);
        } else if node < n {
            points = points.min(n - node);
            (weights[m], sources[m]) = (*weight, &old[node as usize * stride..]);
        }
        node = if beyond == Beyond::OtherEnd && node + 1 == n { 0 } else { node + 1 };
    }
    combine(isa, &mut out[..points as usize * stride], &weights[..stencil.weights().len()], &sources);
    points as usize
}

/// Sets `padded` to the points of `line` from `first` on.
#[inline]
fn pad(mut padded: &mut [f64], line: &[f64], mut first: i64, beyond: Beyond) {
    let n = line.len() as i64;
    while !padded.is_empty() {
        let inside = (0..n).contains(&first);
        let stretch = if inside {
            n - first
        } else if first < 0 {
            -first
        } else {
            i64::MAX
        };
        let (head, rest) = padded.split_at_mut(padded.len().min(stretch as usize));
        if inside {
            head.copy_from_slice(&line[first as usize..][..head.len()]);
        } else {
            head.fill(0.0);
        }
        first = if beyond == Beyond::OtherEnd { 0 } else { first + head.len() as i64 };
        padded = rest;
    }
}

/// Shifts lines of `n` points that follow one another.
fn shift_lines(
    isa: Isa,
    out: &mut [f64],
    old: &[f64],
    n: usize,
    stencil: &Stencil,
    beyond: Beyond,
    scratch: &mut [f64],
) {
    let padded_len = n + stencil.weights().len() - 1;
    let at_once = if out.len() == n { n } else { n * (PADDED_POINTS / padded_len).max(1) };
    let first = if beyond == Beyond::OtherEnd { stencil.first.rem_euclid(n as i64) } else { stencil.first };
    for (out, old) in out.chunks_mut(at_once).zip(old.chunks(at_once)) {
        for (line, padded) in old.chunks(n).zip(scratch.chunks_mut(padded_len)) {
            pad(padded, line, first, beyond);
        }
        slide(isa, out, stencil.weights(), scratch, n);
    }
}

/// The scratch space that [`shift_box`] and [`shift_by`] need.
pub(super) fn scratch_len(side: &Side) -> usize {
    let [first, second, _] = side.extents();
    let plane = (first * second).next_multiple_of(8);
    let shear = if side.axis_count() > 1 { Stencils::room(side.stride(side.axis_count() - 1), WIDEST) } else { 0 };
    2 * plane + shear.max(PADDED_POINTS.max(first + WIDEST))
}

/// Shifts a box along each axis by its own stencil. It works a plane at a time, so that only `old` and
/// `out` go through memory.
pub(super) fn shift_box(
    isa: Isa,
    out: &mut [f64],
    old: &[f64],
    extents: [usize; MAX_AXES],
    stencils: [&Stencil; MAX_AXES],
    beyond: Beyond,
    scratch: &mut [f64],
) {
    let [n_first, n_second, n_third] = extents;
    let (plane, moves) = (n_first * n_second, stencils.map(|stencil| !stencil.is_identity()));
    let (after_third, rest) = scratch.split_at_mut(plane.next_multiple_of(8));
    let (after_second, padded) = rest.split_at_mut(plane.next_multiple_of(8));
    for (k, out) in out.chunks_mut(plane).enumerate() {
        let mut source = &old[k * plane..][..plane];
        if moves[2] || moves == [false; MAX_AXES] {
            let is_last = !moves[1] && !moves[0];
            let target = if is_last { &mut *out } else { &mut after_third[..plane] };
            shift_stretch(isa, target, old, (n_third, plane), k, stencils[2], beyond);
            source = &after_third[..plane];
        }
        if moves[1] {
            let (target, mut line) = (if moves[0] { &mut after_second[..plane] } else { &mut *out }, 0);
            while line < n_second {
                line += shift_stretch(
                    isa,
                    &mut target[line * n_first..],
                    source,
                    (n_second, n_first),
                    line,
                    stencils[1],
                    beyond,
                );
            }
            source = &after_second[..plane];
        }
        if moves[0] {
            shift_lines(isa, out, source, n_first, stencils[0], beyond, padded);
        }
    }
}

/// Applies sweeps to f at one point of space. They are a single shear, or plain shifts along different axes.
pub(super) fn shift_by(
    isa: Isa,
    out: &mut [f64],
    old: &[f64],
    velocity: &Side,
    (sweeps, point): (&[Sweep], usize),
    scratch: &mut [f64],
) {
    let (extents, mut stencils) = (velocity.extents(), [Stencil::IDENTITY; MAX_AXES]);
    let [sweep @ Sweep { lever: Some(lever), .. }] = sweeps else {
        for sweep in sweeps {
            stencils[sweep.axis] = sweep.stencil(sweep.amounts[point]);
        }
        return shift_box(isa, out, old, extents, stencils.each_ref(), Beyond::Zero, scratch);
    };
    let (axis, amount) = (sweep.axis, sweep.amounts[point]);
    if *lever > axis {
        // The shift is the same throughout each slice across the lever.
        let (slice, n_lever) = (velocity.stride(*lever), extents[*lever]);
        let slice_extents = std::array::from_fn(|k| if k < *lever { extents[k] } else { 1 });
        for place in 0..n_lever {
            stencils[axis] = sweep.stencil(amount * sweep.arm(velocity, place * slice));
            for (out, old) in out.chunks_mut(slice).zip(old.chunks(slice)).skip(place).step_by(n_lever) {
                shift_box(isa, out, old, slice_extents, stencils.each_ref(), Beyond::Zero, scratch);
            }
        }
        return;
    }
    // The shift differs among the parallel lines.
    let (lines, n) = (velocity.stride(axis), extents[axis]);
    let (arms, rest) = scratch.split_at_mut(lines.next_multiple_of(8));
    let (zeros, room) = rest.split_at_mut(lines.next_multiple_of(8));
    arms[..lines].iter_mut().enumerate().for_each(|(line, arm)| *arm = sweep.arm(velocity, line));
    zeros.fill(0.0);
    let stencils =
        Stencils::new(isa, room, sweep.width, &arms[..lines], Scaling { lever: amount, farthest: sweep.farthest });
    for (out, old) in out.chunks_mut(lines * n).zip(old.chunks(lines * n)) {
        for (k, out) in out.chunks_mut(lines).enumerate() {
            shift_bundle(isa, out, &stencils, Bundle { data: old, stride: lines, n, zeros }, k as i64);
        }
    }
}
