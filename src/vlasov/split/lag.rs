//! The correction that makes the split step third order: the second kick uses the field that particles
//! would make, and would feel, if each were moved by its lag `d = (dt^2 / 18) (q/m) E`.

use super::shift::{Beyond, scratch_len, shift_box};
use crate::error::Result;
use crate::grid::{Boundary, MAX_AXES, Side};
use crate::machine::{Buffer, Machine};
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

/// The lag of one species.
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

    /// The change of `values` over a cell along `axis`. On a wall that is `closed` they are 0.
    fn difference(&self, axis: usize, values: &[f64], closed: [bool; 2]) -> Result<Buffer> {
        let (machine, x) = (self.machine, &self.space.axes()[axis]);
        let mut out = machine.memory.take(values.len())?;
        if x.boundary == Boundary::Periodic {
            let mut scratch = machine.memory.take(scratch_len(self.space))?;
            let mut stencils = [Stencil::IDENTITY; MAX_AXES];
            stencils[axis] = Stencil::centred(&DIFFERENCE);
            let extents = self.space.extents();
            shift_box(machine.isa, &mut out, values, extents, stencils.each_ref(), Beyond::OtherEnd, &mut scratch);
        } else {
            let stride = self.space.stride(axis);
            for (out, values) in out.chunks_mut(stride * x.n).zip(values.chunks(stride * x.n)) {
                difference_between_walls(out, values, stride, closed);
            }
        }
        Ok(out)
    }

    /// `n - div(n d)`.
    pub fn displaced_density(&self, density: &[f64]) -> Result<Buffer> {
        let (isa, memory) = (self.machine.isa, &self.machine.memory);
        let (mut displaced, mut flux) = (memory.copy(density)?, memory.take(density.len())?);
        for (axis, e) in self.e.chunks(density.len()).enumerate() {
            product(isa, &mut flux, density, e);
            let closed = self.species.walls[axis].each_ref().map(|wall| matches!(wall, Wall::Reflecting));
            vector::add_multiple(
                isa,
                &mut displaced,
                -self.cells_per_field(axis),
                &self.difference(axis, &flux, closed)?,
            );
        }
        Ok(displaced)
    }

    /// `field + (d . grad) field`.
    pub fn felt(&self, field: &[f64]) -> Result<Buffer> {
        let (isa, points, mut felt) = (self.machine.isa, self.space.points(), self.machine.memory.copy(field)?);
        for (felt, component) in felt.chunks_mut(points).zip(field.chunks(points)) {
            for (axis, e) in self.e.chunks(points).enumerate() {
                let mut change = self.difference(axis, component, [false; 2])?;
                vector::scale(isa, &mut change, self.cells_per_field(axis));
                add_product(isa, felt, &change, e);
            }
        }
        Ok(felt)
    }
}
