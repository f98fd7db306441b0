//! The drift along periodic axes, as a matrix.
//!
//! A column is one vector over space, shifted. The feet of a row form a grid round its point, one foot
//! for each velocity, so each vector of U is interpolated onto them one axis at a time.

use std::ops::Range;

use super::move_each;
use crate::error::Result;
use crate::grid::MAX_AXES;
use crate::lowrank::{Columns, Factors, Fibres, stride_for};
use crate::machine::Machine;
use crate::simd::Isa;
use crate::simd::lagrange::{Fan, Slabs, Stencil, WIDEST, add_interpolated_products, interpolate_slabs};
use crate::vlasov::split::drift::Drift;

/// The points in a strip, of which the first cache holds as many as a stencil has nodes.
const STRIP_POINTS: usize = 256;

/// The lines that should share the weights along the first axis, once those are in the cache.
const FEWEST_LINES: usize = 8;

/// The offsets along one axis that the stencils of all velocities read.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub first: i64,
    pub len: usize,
}

impl Window {
    fn of(stencils: &[Stencil]) -> Self {
        let first = stencils.iter().map(|stencil| stencil.first).min().unwrap_or(0);
        let end = stencils.iter().map(|stencil| stencil.first + stencil.weights().len() as i64).max().unwrap_or(1);
        Self { first, len: (end - first) as usize }
    }

    /// The place in the window of a stencil's first node.
    #[inline]
    pub fn place(&self, stencil: &Stencil) -> usize {
        (stencil.first - self.first) as usize
    }
}

pub(super) struct Drifted<'a> {
    pub drift: &'a Drift<'a>,
    pub f: &'a Factors,
    pub windows: [Window; MAX_AXES],
    /// The stencils along the first axis.
    fan: Fan<'a>,
}

impl<'a> Drifted<'a> {
    pub fn new(machine: &Machine, drift: &'a Drift<'a>, f: &'a Factors) -> Result<Self> {
        let windows = drift.stencils.each_ref().map(|stencils| Window::of(stencils));
        Ok(Self { drift, f, windows, fan: Fan::new(&machine.memory, &drift.stencils[0], windows[0].first)? })
    }

    /// The sizes of a box that has velocities along the first 0, 1 and 2 axes, and windows along the rest.
    pub fn stage_lens(&self) -> [usize; MAX_AXES] {
        let extents = self.drift.species.velocity.extents();
        let len = |done: usize| {
            (0..MAX_AXES)
                .map(|axis| if axis < done { extents[axis] } else { self.windows[axis].len })
                .product::<usize>()
        };
        [0, 1, 2].map(|done| len(done).next_multiple_of(8))
    }

    /// Sets `out` to `weight` times the values of `u` in the windows round a point.
    fn gather(&self, out: &mut [f64], u: &[f64], weight: f64, point: usize) {
        let (space, [along, across, above]) = (self.drift.space, self.windows);
        let (extents, places) = (space.extents(), space.places(point));
        let wrapped =
            |axis: usize, offset: i64| (places[axis] as i64 + offset).rem_euclid(extents[axis] as i64) as usize;
        let (start, mut lines) = (wrapped(0, along.first), out.chunks_mut(along.len));
        for z in (above.first..).take(above.len).map(|offset| wrapped(2, offset)) {
            for (y, out) in (across.first..).take(across.len).map(|offset| wrapped(1, offset)).zip(&mut lines) {
                let line = &u[(y + extents[1] * z) * extents[0]..][..extents[0]];
                let (mut source, mut out) = (&line[start..], out);
                while !out.is_empty() {
                    let (head, rest) = out.split_at_mut(out.len().min(source.len()));
                    head.iter_mut().zip(source).for_each(|(out, value)| *out = weight * value);
                    (source, out) = (line, rest);
                }
            }
        }
    }

    /// The vectors over space of some terms, one after another: at the feet along the first axis, and in
    /// the windows along the others.
    fn first_axis(&self, isa: Isa, lines: &mut [f64], terms: Range<usize>, point: usize, near: &mut [f64]) {
        let ([along, across, above], n) = (self.windows, self.drift.stencils[0].len());
        let (per_term, count) = (across.len * above.len, terms.len());
        for (k, near) in terms.zip(near.chunks_mut(along.len * per_term)) {
            self.gather(near, self.f.sides[0].column(k), self.f.weights[k], point);
        }
        self.fan.interpolate(isa, &mut lines[..n * per_term * count], near, along.len);
    }

    /// The terms that [`Self::flat_row`] takes along the first axis together.
    fn terms_at_once(&self) -> usize {
        (FEWEST_LINES / self.windows[1].len).max(1)
    }

    /// The row at a point of space, for one or two velocity axes.
    fn flat_row(&self, isa: Isa, row: &mut [f64], point: usize, scratch: &mut [f64]) {
        let (at_once, n, stencils) = (self.terms_at_once(), self.drift.stencils[0].len(), &self.drift.stencils[1]);
        let (near, lines) = scratch.split_at_mut(at_once * self.stage_lens()[0]);
        for first in (0..self.f.terms()).step_by(at_once) {
            let terms = first..self.f.terms().min(first + at_once);
            self.first_axis(isa, lines, terms.clone(), point, near);
            for (k, lines) in terms.zip(lines.chunks(n * self.windows[1].len)) {
                let window = Slabs { values: lines, stride: n, origin: self.windows[1].first };
                add_interpolated_products(isa, row, self.f.sides[1].column(k), [n, n], stencils, window);
            }
        }
    }

    /// The lines along the first velocity axis that make a strip, and the distance between strips in scratch space.
    fn strip(&self) -> (usize, usize) {
        let n = self.drift.stencils[0].len();
        let lines = (STRIP_POINTS / n).max(1);
        (lines, stride_for(lines * n))
    }

    /// The row at a point of space, for three velocity axes. It is made a strip of each plane at a time,
    /// which stays in the cache while all terms are added to it.
    fn deep_row(&self, isa: Isa, row: &mut [f64], point: usize, scratch: &mut [f64]) {
        let (stencils, windows, lens) = (&self.drift.stencils, &self.windows, self.stage_lens());
        let (near, rest) = scratch.split_at_mut(lens[0]);
        let (all_lines, strips) = rest.split_at_mut(lens[1] * self.f.terms());
        for (k, lines) in all_lines.chunks_mut(lens[1]).enumerate() {
            self.first_axis(isa, lines, k..k + 1, point, near);
        }
        let (n, (strip_lines, stride)) = (stencils[0].len(), self.strip());
        for (number, second) in stencils[1].chunks(strip_lines).enumerate() {
            let start = number * strip_lines * n;
            for (lines, v) in all_lines.chunks(lens[1]).zip(self.f.sides[1].iter()) {
                for (strip, lines) in
                    strips.chunks_mut(stride).zip(lines.chunks(n * windows[1].len)).take(windows[2].len)
                {
                    interpolate_slabs(
                        isa,
                        strip,
                        n,
                        second,
                        Slabs { values: lines, stride: n, origin: windows[1].first },
                    );
                }
                let window = Slabs { values: strips, stride, origin: windows[2].first };
                let shape = [second.len() * n, stencils[1].len() * n];
                add_interpolated_products(isa, &mut row[start..], &v[start..], shape, &stencils[2], window);
            }
        }
    }
}

impl Fibres for Drifted<'_> {
    fn cheap_side(&self) -> usize {
        0
    }

    fn cheap(&self, machine: &Machine, indices: &[usize], out: &mut Columns) -> Result<()> {
        let (isa, drift) = (machine.isa, self.drift);
        self.f.fibres(machine, 0, indices, out)?;
        move_each(machine, drift.space, out, |k, out, old, scratch| {
            drift.shift_column(isa, out, old, drift.species.velocity.places(indices[k]), scratch);
        })
    }

    fn costly(&self, machine: &Machine, indices: &[usize], _: f64, out: &mut Columns) -> Result<()> {
        let (isa, work) = (machine.isa, WIDEST * out.rows() * self.f.terms() * indices.len());
        let ([near, lines, _], is_deep) = (self.stage_lens(), self.drift.species.velocity.axis_count() == MAX_AXES);
        let scratch_len = if is_deep {
            near + lines * self.f.terms() + self.strip().1 * self.windows[2].len
        } else {
            (near + lines) * self.terms_at_once()
        };
        machine.for_each_with_scratch(work, scratch_len, out.iter_mut().zip(indices), |(row, point), scratch| {
            row.fill(0.0);
            if is_deep { self.deep_row(isa, row, *point, scratch) } else { self.flat_row(isa, row, *point, scratch) }
        })
    }
}
