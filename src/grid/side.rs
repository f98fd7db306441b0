//! A side of the matrix f: the points of space, which are its rows, or of velocity, which are its columns.

use super::{Axis, Boundary};
use crate::error::{Result, ensure, in_range};

pub(crate) const MAX_AXES: usize = 3;
/// With this many points, three components of a vector can still be counted in 32 bits.
const MAX_SIDE_POINTS: u128 = 1 << 28;

/// One to three axes, flattened with the first fastest. Neighbouring indices need not be neighbouring points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Side {
    /// Those beyond `count` repeat the first.
    axes: [Axis; MAX_AXES],
    count: usize,
}

impl Side {
    /// `name` is the argument that gave the axes.
    pub fn new(name: &str, axes: &[Axis]) -> Result<Self> {
        let count = in_range("axes", axes.len() as i64, 1, MAX_AXES)?;
        let points: u128 = axes.iter().map(|axis| axis.n as u128).product();
        ensure!(
            points <= MAX_SIDE_POINTS,
            Argument,
            "the axes {name} have {points} points together, and may have at most {MAX_SIDE_POINTS}"
        );
        let side = Self { axes: std::array::from_fn(|k| *axes.get(k).unwrap_or(&axes[0])), count };
        ensure!(
            side.cell().is_normal(),
            Argument,
            "double precision cannot hold the volume of a cell of the axes {name}"
        );
        Ok(side)
    }

    /// The side that is a single axis.
    pub fn line(axis: Axis) -> Self {
        Self { axes: [axis; MAX_AXES], count: 1 }
    }

    pub fn axes(&self) -> &[Axis] {
        &self.axes[..self.count]
    }

    pub fn axis_count(&self) -> usize {
        self.count
    }

    pub fn points(&self) -> usize {
        self.axes().iter().map(|axis| axis.n).product()
    }

    /// The points along each axis; 1 for an axis that the side lacks.
    pub fn extents(&self) -> [usize; MAX_AXES] {
        std::array::from_fn(|k| if k < self.count { self.axes[k].n } else { 1 })
    }

    /// How far apart the indices of neighbours along `axis` are.
    pub fn stride(&self, axis: usize) -> usize {
        self.extents()[..axis].iter().product()
    }

    /// The place of a point along each axis.
    pub fn places(&self, point: usize) -> [usize; MAX_AXES] {
        let [first, second, _] = self.extents();
        [point % first, point / first % second, point / (first * second)]
    }

    /// The volume of a cell.
    pub fn cell(&self) -> f64 {
        self.axes().iter().map(Axis::spacing).product()
    }

    /// Sets each point of `out` to `value` of its coordinates, which are 0 on an axis that the side lacks.
    #[inline]
    pub fn fill(&self, out: &mut [f64], value: impl Fn([f64; MAX_AXES]) -> f64) {
        self.update(out, |_, point| value(point));
    }

    /// As [`Self::fill`], where `value` is also given what the point holds now.
    #[inline]
    pub fn update(&self, out: &mut [f64], value: impl Fn(f64, [f64; MAX_AXES]) -> f64) {
        for (line, out) in out.chunks_mut(self.axes[0].n).enumerate() {
            let [y, z] = self.line_coordinates(line);
            for (out, x) in out.iter_mut().zip(self.axes[0].points()) {
                *out = value(*out, [x, y, z]);
            }
        }
    }

    /// Shows `visit` each of `values` with its point's coordinates.
    #[inline]
    pub fn visit(&self, values: &[f64], mut visit: impl FnMut(f64, [f64; MAX_AXES])) {
        for (line, values) in values.chunks(self.axes[0].n).enumerate() {
            let [y, z] = self.line_coordinates(line);
            values.iter().zip(self.axes[0].points()).for_each(|(value, x)| visit(*value, [x, y, z]));
        }
    }

    /// The coordinates of a point, which are 0 on an axis that the side lacks.
    pub fn coordinates(&self, point: usize) -> [f64; MAX_AXES] {
        let places = self.places(point);
        std::array::from_fn(|axis| if axis < self.count { self.axes[axis].point(places[axis]) } else { 0.0 })
    }

    /// The second and third coordinate of a line along the first axis.
    fn line_coordinates(&self, line: usize) -> [f64; 2] {
        let [_, y, z] = self.coordinates(line * self.axes[0].n);
        [y, z]
    }

    pub fn has_boundary(&self, boundary: Boundary) -> bool {
        self.axes().iter().any(|axis| axis.boundary == boundary)
    }

    pub fn is_periodic(&self) -> bool {
        self.axes().iter().all(Axis::is_periodic)
    }
}
