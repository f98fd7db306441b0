//! The drift along periodic axes, as a matrix.
//!
//! A column is one vector over space, shifted. The feet of a row form a grid round its point, one foot
//! for each velocity, so each vector of U is interpolated onto them one axis at a time.

use super::move_each;
use crate::error::Result;
use crate::grid::MAX_AXES;
use crate::lowrank::{Columns, Factors, Fibres};
use crate::machine::Machine;
use crate::simd::Isa;
use crate::simd::lagrange::{Stencil, WIDEST, add_combined_product, add_product, combine, interpolate_line};
use crate::vlasov::split::drift::Drift;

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

    /// The slabs of `len` values each that a stencil reads.
    fn slabs<'a>(&self, stencil: &Stencil, values: &'a [f64], len: usize) -> [&'a [f64]; WIDEST] {
        let (mut slabs, first) = ([values; WIDEST], self.place(stencil));
        (0..stencil.weights().len()).for_each(|m| slabs[m] = &values[(first + m) * len..]);
        slabs
    }
}

pub(super) struct Drifted<'a> {
    pub drift: &'a Drift<'a>,
    pub f: &'a Factors,
    pub windows: [Window; MAX_AXES],
}

impl<'a> Drifted<'a> {
    pub fn new(drift: &'a Drift<'a>, f: &'a Factors) -> Self {
        Self { drift, f, windows: drift.stencils.each_ref().map(|stencils| Window::of(stencils)) }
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

    /// Adds term `k` to the row at a point of space.
    fn add_to_row(&self, isa: Isa, row: &mut [f64], k: usize, point: usize, scratch: &mut [f64]) {
        let (velocity, stencils, windows) = (&self.drift.species.velocity, &self.drift.stencils, &self.windows);
        let ([n_first, n_second, _], lens, v) = (velocity.extents(), self.stage_lens(), self.f.sides[1].column(k));
        let (near, rest) = scratch.split_at_mut(lens[0]);
        let (lines, planes) = rest.split_at_mut(lens[1]);
        self.gather(near, self.f.sides[0].column(k), self.f.weights[k], point);

        let line_count = windows[1].len * windows[2].len;
        for (line, near) in lines.chunks_mut(n_first).zip(near.chunks(windows[0].len)).take(line_count) {
            interpolate_line(isa, line, near, &stencils[0], windows[0].first);
        }
        let (last, plane) = (velocity.axis_count() - 1, n_first * n_second);
        if last == 0 {
            return add_product(isa, row, lines, v);
        }
        if last == 2 {
            for (plane, lines) in
                planes.chunks_mut(plane).zip(lines.chunks(n_first * windows[1].len)).take(windows[2].len)
            {
                for (line, stencil) in plane.chunks_mut(n_first).zip(&stencils[1]) {
                    combine(isa, line, stencil.weights(), &windows[1].slabs(stencil, lines, n_first));
                }
            }
        }
        let (values, slab) = if last == 1 { (&*lines, n_first) } else { (&*planes, plane) };
        for ((row, v), stencil) in row.chunks_mut(slab).zip(v.chunks(slab)).zip(&stencils[last]) {
            add_combined_product(isa, row, v, stencil.weights(), &windows[last].slabs(stencil, values, slab));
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
        machine.for_each_with_scratch(
            work,
            self.stage_lens().iter().sum(),
            out.iter_mut().zip(indices),
            |(row, point), scratch| {
                row.fill(0.0);
                (0..self.f.terms()).for_each(|k| self.add_to_row(isa, row, k, *point, scratch));
            },
        )
    }
}
