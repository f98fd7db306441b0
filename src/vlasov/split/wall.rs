//! Free flight along an axis that ends at walls.
//!
//! Cells are counted in the direction of flight. A reflecting wall is unfolded: beyond it the line goes
//! on through the cells of the mirrored velocity, and between two such walls it is a ring of `2 n` cells.
//!
//! The shift is that of the running sum F of f, whose differences are the new f. So what crosses a face
//! is `F(face) - F(foot)`, and the budget closes exactly. Inside, that is the usual stencil on f. Where
//! the line flows out, F is interpolated from inside alone, so outflow does not ring. Where it flows in
//! with the value g, all that comes from outside is exactly g, and `f - g` is continued as an odd function.

use super::drift::Drift;
use crate::simd::lagrange::{Stencil, WIDEST, combine};
use crate::simd::{Isa, vector};
use crate::vlasov::Wall;

/// Where a value on the unfolded line comes from. Cells are counted along the axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Tap {
    Own(usize),
    /// f at the mirrored velocity.
    Mirror(usize),
    Inflow,
}

/// f over space at one velocity and at its mirror image, and the value that flows in.
#[derive(Clone, Copy)]
pub(super) struct Upstream<'a> {
    pub own: &'a [f64],
    pub mirror: &'a [f64],
    pub inflow: f64,
}

/// The flight of the particles of one velocity along one axis.
pub(super) struct Flight {
    n: i64,
    /// How far apart neighbours along the axis are in a vector over space.
    stride: usize,
    /// The ends of the axis through which they enter and leave.
    pub entry: usize,
    pub exit: usize,
    entry_reflects: bool,
    exit_reflects: bool,
    /// In cells, less `laps` of a ring.
    distance: f64,
    laps: f64,
    stencil: Stencil,
}

impl Drift<'_> {
    /// The flight of the velocity at `place` along `axis`.
    pub fn flight(&self, axis: usize, place: usize) -> Flight {
        let (x, v) = (&self.space.axes()[axis], &self.species.velocity.axes()[axis]);
        let reflects = self.species.walls[axis].each_ref().map(|wall| matches!(wall, Wall::Reflecting));
        Flight::new((x.n, self.space.stride(axis)), v.point(place) * self.dt / x.spacing(), reflects, self.width)
    }

    /// The point of velocity that a wall across `axis` turns `point` into.
    pub fn mirrored(&self, axis: usize, point: usize) -> usize {
        let velocity = &self.species.velocity;
        let (place, stride) = (velocity.places(point)[axis], velocity.stride(axis));
        point - place * stride + (velocity.extents()[axis] - 1 - place) * stride
    }

    /// The f that a wall sends along the unfolded line of a point of velocity.
    pub fn inflow(&self, axis: usize, flight: &Flight, point: usize) -> f64 {
        match [flight.entry, flight.exit].map(|end| &self.species.walls[axis][end]) {
            [Wall::Inflow(f), _] => f[point],
            [Wall::Reflecting, Wall::Inflow(f)] => f[self.mirrored(axis, point)],
            _ => 0.0,
        }
    }
}

impl Flight {
    /// `shift` is in cells, and `reflects` is for the lower and the upper end.
    pub fn new((n, stride): (usize, usize), shift: f64, reflects: [bool; 2], width: usize) -> Self {
        let entry = usize::from(shift < 0.0);
        let ring = 2.0 * n as f64;
        let laps = if reflects == [true; 2] { (shift.abs() / ring).floor() } else { 0.0 };
        let distance = shift.abs() - laps * ring;
        Self {
            n: n as i64,
            stride,
            entry,
            exit: 1 - entry,
            entry_reflects: reflects[entry],
            exit_reflects: reflects[1 - entry],
            distance,
            laps,
            stencil: Stencil::new(distance, width),
        }
    }

    /// The faces at which the unfolded line begins and ends; none for a ring.
    fn ends(&self) -> Option<[i64; 2]> {
        match (self.entry_reflects, self.exit_reflects) {
            (true, true) => None,
            (true, false) => Some([-self.n, self.n]),
            (false, true) => Some([0, 2 * self.n]),
            (false, false) => Some([0, self.n]),
        }
    }

    /// Turns a count in the direction of flight into one along the axis, and back.
    fn along_axis(&self, cell: i64) -> usize {
        (if self.entry == 0 { cell } else { self.n - 1 - cell }) as usize
    }

    /// A cell of the unfolded line.
    fn inside(&self, cell: i64) -> Tap {
        let cell = if (0..2 * self.n).contains(&cell) { cell } else { cell.rem_euclid(2 * self.n) };
        if cell < self.n {
            Tap::Own(self.along_axis(cell))
        } else {
            Tap::Mirror(self.along_axis(2 * self.n - 1 - cell))
        }
    }

    /// `weight` times the value in a cell that is on the unfolded line or a few cells beyond its ends.
    fn value(&self, cell: i64, weight: f64, visit: &mut impl FnMut(Tap, f64)) {
        match self.ends() {
            Some([start, _]) if cell < start => {
                visit(Tap::Inflow, 2.0 * weight);
                visit(self.inside(2 * start - 1 - cell), -weight);
            }
            Some([start, end]) if cell >= end => {
                // The polynomial through the last cells, of one degree less than F's.
                let count = (self.stencil.weights().len() as i64 - 1).min(end - start);
                for back in 1..=count {
                    let others = (1..=count).filter(|other| *other != back);
                    let (above, below) = others
                        .fold((1, 1), |(above, below), other| (above * (cell - end + other), below * (other - back)));
                    visit(self.inside(end - back), weight * (above / below) as f64);
                }
            }
            _ => visit(self.inside(cell), weight),
        }
    }

    /// The new f in a cell, counted along the axis, as a sum of taps times weights.
    pub fn row(&self, cell: usize, visit: &mut impl FnMut(Tap, f64)) {
        let cell = self.along_axis(cell as i64) as i64;
        match self.ends().map(|[start, _]| (start, (cell - start) as f64)) {
            Some((_, depth)) if depth + 1.0 <= self.distance => visit(Tap::Inflow, 1.0),
            Some((start, depth)) if depth < self.distance => {
                // The cell that the inflow's front is in has g, and F of `f - g` at the foot of its far face.
                visit(Tap::Inflow, 1.0);
                for (offset, weight) in self.stencil.nodes() {
                    for inside in start..start + (cell + 1 + offset - start).abs() {
                        self.value(inside, weight, visit);
                        visit(Tap::Inflow, -weight);
                    }
                }
            }
            _ => self.stencil.nodes().for_each(|(offset, weight)| self.value(cell + offset, weight, visit)),
        }
    }

    /// The sum of f over the cells that pass through one end of the axis, inward at the entry and outward at the exit.
    pub fn crossing(&self, end: usize, visit: &mut impl FnMut(Tap, f64)) {
        let face = if end == self.entry { 0 } else { self.n };
        if self.laps > 0.0 {
            (0..2 * self.n).for_each(|cell| visit(self.inside(cell), self.laps));
        }
        match self.ends() {
            _ if self.distance == 0.0 => {}
            Some([start, _]) if (face - start) as f64 <= self.distance => {
                (start..face).for_each(|cell| visit(self.inside(cell), 1.0));
                visit(Tap::Inflow, self.distance - (face - start) as f64);
            }
            _ => {
                // A cell counts in F(face) if it lies before the face, and in F(foot) by the nodes beyond it.
                let (first, weights) = (face + self.stencil.first, self.stencil.weights());
                for cell in first..face.max(first + weights.len() as i64 - 1) {
                    let in_foot: f64 = weights.iter().skip((cell - first) as usize + 1).sum();
                    self.value(cell, f64::from(cell < face) - in_foot, visit);
                }
            }
        }
    }

    /// Sets `out` to the new f over all of space.
    pub fn apply(&self, isa: Isa, out: &mut [f64], old: Upstream<'_>) {
        let (stride, weights, block) = (self.stride, self.stencil.weights(), self.n as usize * self.stride);
        // The cells whose stencils lie wholly in the particles' own line.
        let plain =
            (-self.stencil.first).min(self.n)..(self.n + 1 - self.stencil.first - weights.len() as i64).min(self.n);
        if !plain.is_empty() {
            let lowest = if self.entry == 0 { plain.start } else { plain.end - 1 };
            for (out, own) in out.chunks_mut(block).zip(old.own.chunks(block)) {
                let mut sources = [own; WIDEST];
                for (source, (offset, _)) in sources.iter_mut().zip(self.stencil.nodes()) {
                    *source = &own[self.along_axis(lowest + offset) * stride..];
                }
                let out = &mut out[self.along_axis(lowest) * stride..][..(plain.end - plain.start) as usize * stride];
                combine(isa, out, weights, &sources);
            }
        }
        for cell in (0..plain.start).chain(plain.end.max(plain.start)..self.n).map(|cell| self.along_axis(cell)) {
            out.chunks_mut(block).for_each(|out| out[cell * stride..][..stride].fill(0.0));
            self.row(cell, &mut |tap, weight| {
                for (first, out) in (0..).step_by(block).zip(out.chunks_mut(block)) {
                    let out = out[cell * stride..][..stride].iter_mut();
                    match old.slab(tap, first, stride) {
                        Some(values) => out.zip(values).for_each(|(out, value)| *out += weight * value),
                        None => out.for_each(|out| *out += weight * old.inflow),
                    }
                }
            });
        }
    }

    /// [`Self::crossing`] at the lower and the upper end, summed over the wall.
    pub fn crossings(&self, isa: Isa, old: Upstream<'_>) -> [f64; 2] {
        let block = self.n as usize * self.stride;
        [0, 1].map(|end| {
            let mut total = 0.0;
            self.crossing(end, &mut |tap, weight| {
                for first in (0..old.own.len()).step_by(block) {
                    total += weight
                        * match old.slab(tap, first, self.stride) {
                            Some([value]) => *value,
                            Some(values) => vector::sum(isa, values),
                            None => self.stride as f64 * old.inflow,
                        };
                }
            });
            total
        })
    }
}

impl Upstream<'_> {
    /// The `stride` values that a tap stands for in the block that begins at `first`; none for the inflow.
    #[inline]
    fn slab(&self, tap: Tap, first: usize, stride: usize) -> Option<&[f64]> {
        match tap {
            Tap::Own(cell) => Some(&self.own[first + cell * stride..][..stride]),
            Tap::Mirror(cell) => Some(&self.mirror[first + cell * stride..][..stride]),
            Tap::Inflow => None,
        }
    }
}
