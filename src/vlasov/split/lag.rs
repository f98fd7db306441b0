//! The correction that makes the split step third order: the second kick uses the field that particles
//! would make, and would feel, if each were moved by its lag `d = (dt^2 / 18) (q/m) E`.

use super::shift::{Beyond, scratch_len, shift_box};
use crate::error::Result;
use crate::grid::{Boundary, MAX_AXES, Side};
use crate::machine::{Buffer, Machine};
use crate::simd::Isa;
use crate::simd::lagrange::Stencil;
use crate::simd::vector::{self, add_product, product};
use crate::vlasov::{Species, Wall};

/// The lag is this times `dt^2` times the acceleration.
pub(super) const LAG: f64 = 1.0 / 18.0;
/// The central difference of sixth order.
const DIFFERENCE: [f64; 7] = [-1.0 / 60.0, 0.15, -0.75, 0.0, 0.75, -0.15, 1.0 / 60.0];

/// The value on each cell's upper face less that on its lower one, where neighbours are `stride` apart. A face has
/// the mean of its two cells, and a wall the straight line through the last two, or 0 if it is `closed`.
/// A wall leaves the step second order, so differences of second order do here.
fn difference_between_walls(out: &mut [f64], values: &[f64], stride: usize, closed: [bool; 2]) {
    let between = |i: usize, j: usize| 0.5 * (values[i] + values[j]);
    let on_wall =
        |end: usize, last: usize, next: usize| if closed[end] { 0.0 } else { 1.5 * values[last] - 0.5 * values[next] };
    for (i, out) in out.iter_mut().enumerate() {
        let lower = if i < stride { on_wall(0, i, i + stride) } else { between(i - stride, i) };
        let upper = if i + stride >= values.len() { on_wall(1, i, i - stride) } else { between(i, i + stride) };
        *out = upper - lower;
    }
}

/// The change of `values` over a cell along an axis of space. On a wall that is `closed` they are 0.
fn difference(
    isa: Isa,
    out: &mut [f64],
    values: &[f64],
    (space, axis): (&Side, usize),
    closed: [bool; 2],
    scratch: &mut [f64],
) {
    let (x, stride) = (&space.axes()[axis], space.stride(axis));
    if x.boundary == Boundary::Periodic {
        let mut stencils = [Stencil::IDENTITY; MAX_AXES];
        stencils[axis] = Stencil::centred(&DIFFERENCE);
        return shift_box(isa, out, values, space.extents(), stencils.each_ref(), Beyond::OtherEnd, scratch);
    }
    for (out, values) in out.chunks_mut(stride * x.n).zip(values.chunks(stride * x.n)) {
        difference_between_walls(out, values, stride, closed);
    }
}

/// The lag of one species.
#[derive(Clone, Copy)]
pub(super) struct Lag<'a> {
    pub machine: &'a Machine,
    pub space: &'a Side,
    pub species: &'a Species,
    /// The field of the present state, with the drive.
    pub e: &'a [f64],
    pub dt: f64,
}

impl Lag<'_> {
    /// The lag along an axis in a field of 1, in cells.
    fn cells_per_field(&self, axis: usize) -> f64 {
        LAG * (self.species.charge / self.species.mass * self.dt) * (self.dt / self.space.axes()[axis].spacing())
    }

    /// For each of `parts`, a vector over space that `fill` sets. It is given a place for one more, and scratch space.
    fn in_parts(&self, parts: usize, fill: impl Fn(usize, [&mut [f64]; 2], &mut [f64]) + Sync) -> Result<Buffer> {
        /// Rough multiply-adds for a point.
        const WORK: usize = 10;
        let (machine, points) = (self.machine, self.space.points());
        let (mut all, padded) = (machine.memory.take(parts * points)?, points.next_multiple_of(8));
        let (work, items) = (WORK * all.len(), all.chunks_mut(points).enumerate());
        machine.for_each_with_scratch(work, padded + scratch_len(self.space), items, |(part, out), scratch| {
            let (spare, scratch) = scratch.split_at_mut(padded);
            fill(part, [out, &mut spare[..points]], scratch);
        })?;
        Ok(all)
    }

    /// `n - div(n d)`.
    pub fn displaced_density(&self, density: &[f64]) -> Result<Buffer> {
        let (isa, points, Self { space, species, e, .. }) = (self.machine.isa, density.len(), *self);
        let changes = self.in_parts(space.axis_count(), |axis, [change, flux], scratch| {
            product(isa, flux, density, &e[axis * points..]);
            let closed = species.walls[axis].each_ref().map(|wall| matches!(wall, Wall::Reflecting));
            difference(isa, change, flux, (space, axis), closed, scratch);
        })?;
        let mut displaced = self.machine.copy(density)?;
        for (axis, change) in changes.chunks(points).enumerate() {
            vector::add_multiple(isa, &mut displaced, -self.cells_per_field(axis), change);
        }
        Ok(displaced)
    }

    /// `field + (d . grad) field`.
    pub fn felt(&self, field: &[f64]) -> Result<Buffer> {
        let (isa, points, Self { space, e, .. }) = (self.machine.isa, self.space.points(), *self);
        let lags: Vec<f64> = (0..space.axis_count()).map(|axis| self.cells_per_field(axis)).collect();
        self.in_parts(space.axis_count(), |component, [felt, change], scratch| {
            let component = &field[component * points..][..points];
            felt.copy_from_slice(component);
            for (axis, (e, lag)) in e.chunks(points).zip(&lags).enumerate() {
                difference(isa, change, component, (space, axis), [false; 2], scratch);
                vector::scale(isa, change, *lag);
                add_product(isa, felt, change, e);
            }
        })
    }
}
