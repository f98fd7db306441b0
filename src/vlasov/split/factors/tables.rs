//! Sums of a vector over velocity, after it is shifted by whole cells and cut off at the ends of its axes.
//!
//! A stencil is a weighted sum of such shifts. So a moment after a kick, with all that leaves the grid, is
//! the table of these sums, interpolated like any other values.

use std::ops::Range;

use crate::error::Result;
use crate::grid::{Axis, MAX_AXES, Side};
use crate::lowrank::Columns;
use crate::machine::Machine;
use crate::simd::{fma, kernel, vector};

/// The sums of w times 1, v and v^2.
const POWERS: usize = 3;

/// What a table has along one velocity axis.
#[derive(Clone)]
pub(super) enum Along {
    /// Each velocity, unsummed.
    Kept,
    /// For each of these offsets m, which include 0, the sum over j of the weight at j times `w[j + m]`.
    Offsets(Range<i64>),
}

impl Along {
    pub const SUMMED: Self = Self::Offsets(0..1);

    pub fn len(&self, n: usize) -> usize {
        match self {
            Self::Kept => n,
            Self::Offsets(offsets) => (offsets.end - offsets.start) as usize,
        }
    }
}

kernel! {
    /// The table of one line along `axis`, for the weight `v^power`. A slab of values belongs to each velocity.
    fn tabulate(_simd, out: &mut [f64], values: &[f64], axis: &Axis, offsets: Range<i64>, power: usize, scratch: &mut [f64]) {
        let (n, len) = (axis.n as i64, values.len() / axis.n);
        let (whole, rest) = scratch.split_at_mut(POWERS * len);
        let (whole, sums) = (&mut whole[..(power + 1) * len], &mut rest[..(power + 1) * len]);
        #[inline(always)]
        fn add<S: pulp::Simd>(sums: &mut [f64], slab: &[f64], v: f64, mut weight: f64) {
            for sums in sums.chunks_exact_mut(slab.len()) {
                for (sum, value) in sums.iter_mut().zip(slab) {
                    *sum = fma::<S>(weight, *value, *sum);
                }
                weight *= v;
            }
        }
        whole.fill(0.0);
        for (slab, v) in values.chunks_exact(len).zip(axis.points()) {
            add::<S>(whole, slab, v, 1.0);
        }
        for (direction, count) in [(1, offsets.end), (-1, 1 - offsets.start)] {
            sums.copy_from_slice(whole);
            for cells in 0..count {
                if cells >= n {
                    sums.fill(0.0);
                } else if cells > 0 {
                    let gone = (if direction > 0 { cells - 1 } else { n - cells }) as usize;
                    add::<S>(sums, &values[gone * len..][..len], axis.point(gone), -1.0);
                }
                // The value at v has moved to v - s, and (v - s)^p is expanded in powers of v.
                let s = (direction * cells) as f64 * axis.spacing();
                let expansions = [[1.0, 0.0, 0.0], [-s, 1.0, 0.0], [s * s, -2.0 * s, 1.0]];
                let out = &mut out[(direction * cells - offsets.start) as usize * len..][..len];
                out.fill(0.0);
                for (sums, weight) in sums.chunks_exact(len).zip(expansions[power]) {
                    add::<S>(out, sums, 0.0, weight);
                }
            }
        }
    }
}

/// A table for each of `vectors`, for a weight that is a sum of [`crate::vlasov::Moment::monomials`].
/// A table is a box with the first axis fastest.
pub(super) fn tables(
    machine: &Machine,
    velocity: &Side,
    vectors: &[&[f64]],
    plan: &[Along; MAX_AXES],
    monomials: &[(f64, [usize; MAX_AXES])],
) -> Result<Columns> {
    let (isa, extents) = (machine.isa, velocity.extents());
    // The size of the box when the axes from `done` on have been dealt with.
    let size = |done: usize| {
        (0..MAX_AXES).map(|k| if k < done { extents[k] } else { plan[k].len(extents[k]) }).product::<usize>()
    };
    let stage_len = (0..velocity.axis_count()).map(size).max().unwrap_or(0).next_multiple_of(8);
    let sums_len = 2 * POWERS * velocity.stride(velocity.axis_count() - 1);
    let mut tables = Columns::unset(&machine.memory, size(0), vectors.len(), 0)?;
    let (work, items) = (4 * velocity.points() * vectors.len() * monomials.len(), tables.iter_mut().zip(vectors));
    machine.for_each_with_scratch(work, 2 * stage_len + sums_len, items, |(table, vector), scratch| {
        let (stages, sums) = scratch.split_at_mut(2 * stage_len);
        let (mut latest, mut next) = stages.split_at_mut(stage_len);
        table.fill(0.0);
        for (factor, powers) in monomials {
            for (k, axis) in velocity.axes().iter().enumerate().rev() {
                let (source, slab) =
                    (if k + 1 == velocity.axis_count() { vector } else { &latest[..size(k + 1)] }, velocity.stride(k));
                for (out, line) in next.chunks_mut(slab * plan[k].len(axis.n)).zip(source.chunks(slab * axis.n)) {
                    match &plan[k] {
                        Along::Offsets(offsets) => tabulate(isa, out, line, axis, offsets.clone(), powers[k], sums),
                        Along::Kept => {
                            for ((out, values), v) in out.chunks_mut(slab).zip(line.chunks(slab)).zip(axis.points()) {
                                let weight = [1.0, v, v * v][powers[k]];
                                out.iter_mut().zip(values).for_each(|(out, value)| *out = weight * value);
                            }
                        }
                    }
                }
                std::mem::swap(&mut latest, &mut next);
            }
            vector::add_multiple(isa, table, *factor, latest);
        }
    })?;
    Ok(tables)
}
