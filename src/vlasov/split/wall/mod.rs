//! Free flight along an axis that ends at walls.
//!
//! Cells are counted in the direction of flight. A reflecting wall is unfolded: beyond it the line goes
//! on through the cells of the mirrored velocity, and between two such walls it is a ring of `2 n` cells.
//!
//! The shift is that of the running sum F of f, whose differences are the new f. So what crosses a face
//! is `F(face) - F(foot)`, and the budget closes exactly. Inside, that is the usual stencil on f. Where
//! the line flows out, F is interpolated from inside alone, so outflow does not ring. Where it flows in
//! with the value g, all that comes from outside is exactly g, and `f - g` is continued as an odd function.

mod apply;

use super::drift::Drift;
use crate::simd::Isa;
use crate::simd::lagrange::{Stencil, WIDEST, combine};
use crate::vlasov::Wall;
pub(super) use apply::Upstream;

/// The most cells that a stencil reaches beyond the end at which a line flows out.
const GHOSTS: usize = WIDEST / 2;

/// `EXTRAPOLATION[count][ghost][back]` is the weight of the cell `back` places before the last, in the
/// polynomial through the last `count` cells, at the cell `ghost + 1` places beyond the last.
static EXTRAPOLATION: [[[f64; WIDEST]; GHOSTS]; WIDEST] = {
    let mut table = [[[1.0; WIDEST]; GHOSTS]; WIDEST];
    let mut entry = 0;
    while entry < WIDEST * GHOSTS * WIDEST {
        let (count, ghost, back) = (entry / (GHOSTS * WIDEST), entry / WIDEST % GHOSTS, entry % WIDEST);
        // Lagrange's formula: the product over the other cells of `(ghost + 1 + other) / (other - back)`.
        let (mut numerator, mut denominator, mut other) = (1.0, 1.0, 0);
        while other < count {
            if other != back {
                numerator *= (ghost + 1 + other) as f64;
                denominator *= other as f64 - back as f64;
            }
            other += 1;
        }
        table[count][ghost][back] = numerator / denominator;
        entry += 1;
    }
    table
};

/// Where a value on the unfolded line comes from. Cells are counted along the axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Tap {
    Own(usize),
    /// f at the mirrored velocity.
    Mirror(usize),
    Inflow,
}

/// The flight of the particles of one velocity along one axis.
#[derive(Clone, Copy)]
pub(super) struct Flight {
    n: i64,
    /// How far apart neighbours along the axis are in a vector over space.
    stride: usize,
    /// The ends of the axis through which they enter and leave.
    pub entry: usize,
    pub exit: usize,
    /// The faces at which the unfolded line begins and ends; none for a ring.
    ends: Option<[i64; 2]>,
    /// In cells, less `laps` of a ring.
    distance: f64,
    laps: f64,
    stencil: Stencil,
}

/// Cells in a row whose stencils lie wholly in one fold of the line.
pub(super) struct Run {
    len: i64,
    pub is_mirrored: bool,
}

impl Drift<'_> {
    /// The flight of the velocity at `place` along `axis`.
    pub fn flight(&self, axis: usize, place: usize) -> Flight {
        let (x, v) = (&self.space.axes()[axis], &self.species.velocity.axes()[axis]);
        let reflects = self.species.walls[axis].each_ref().map(|wall| matches!(wall, Wall::Reflecting));
        Flight::new((x.n, self.space.stride(axis)), v.point(place) * self.dt / x.spacing(), reflects, self.width)
    }

    pub fn reflects(&self, axis: usize) -> bool {
        self.species.walls[axis].iter().any(|wall| matches!(wall, Wall::Reflecting))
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
        let n = n as i64;
        let ends = match [reflects[entry], reflects[1 - entry]] {
            [true, true] => None,
            [true, false] => Some([-n, n]),
            [false, true] => Some([0, 2 * n]),
            [false, false] => Some([0, n]),
        };
        Self { n, stride, entry, exit: 1 - entry, ends, distance, laps, stencil: Stencil::new(distance, width) }
    }

    pub fn weights(&self) -> &[f64] {
        self.stencil.weights()
    }

    /// Whether two flights differ only in their weights, in which the new f is linear.
    pub fn has_the_taps_of(&self, other: &Self) -> bool {
        let whole_cells = |flight: &Self| [flight.distance.floor(), flight.distance.ceil()];
        self.entry == other.entry && whole_cells(self) == whole_cells(other)
    }

    /// The same flight with all the weight on one node of its stencil.
    pub fn of_node(&self, node: usize) -> Self {
        let weights: [f64; WIDEST] = std::array::from_fn(|other| f64::from(other == node));
        let mut stencil = Stencil::centred(&weights[..self.weights().len()]);
        stencil.first = self.stencil.first;
        Self { stencil, ..*self }
    }

    /// Turns a count in the direction of flight into one along the axis, and back.
    fn along_axis(&self, cell: i64) -> usize {
        (if self.entry == 0 { cell } else { self.n - 1 - cell }) as usize
    }

    /// The same cell among the first `2 n`: the particles' own, and then those of the mirrored velocity.
    #[inline]
    fn on_ring(&self, cell: i64) -> i64 {
        if (0..2 * self.n).contains(&cell) { cell } else { cell.rem_euclid(2 * self.n) }
    }

    /// A cell of the unfolded line.
    #[inline]
    fn inside(&self, cell: i64) -> Tap {
        let cell = self.on_ring(cell);
        if cell < self.n {
            Tap::Own(self.along_axis(cell))
        } else {
            Tap::Mirror(self.along_axis(2 * self.n - 1 - cell))
        }
    }

    /// `weight` times the value in a cell that is on the unfolded line or a few cells beyond its ends.
    #[inline(always)]
    fn value(&self, cell: i64, weight: f64, visit: &mut impl FnMut(Tap, f64)) {
        match self.ends {
            Some([start, _]) if cell < start => {
                visit(Tap::Inflow, 2.0 * weight);
                visit(self.inside(2 * start - 1 - cell), -weight);
            }
            Some([start, end]) if cell >= end => {
                // The polynomial through the last cells, of one degree less than F's.
                let count = (self.weights().len() - 1).min((end - start) as usize);
                for (back, share) in (0..).zip(&EXTRAPOLATION[count][(cell - end) as usize][..count]) {
                    visit(self.inside(end - 1 - back), weight * share);
                }
            }
            _ => visit(self.inside(cell), weight),
        }
    }

    /// The new f in a cell, counted along the axis, as a sum of taps times weights.
    pub fn row(&self, cell: usize, visit: &mut impl FnMut(Tap, f64)) {
        let cell = self.along_axis(cell as i64) as i64;
        match self.ends.map(|[start, _]| (start, (cell - start) as f64)) {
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
        match self.ends {
            _ if self.distance == 0.0 => {}
            Some([start, _]) if (face - start) as f64 <= self.distance => {
                (start..face).for_each(|cell| visit(self.inside(cell), 1.0));
                visit(Tap::Inflow, self.distance - (face - start) as f64);
            }
            _ => {
                // A cell counts in F(face) if it lies before the face, and in F(foot) by the nodes beyond it.
                let (first, weights) = (face + self.stencil.first, self.weights());
                for cell in first..face.max(first + weights.len() as i64 - 1) {
                    let in_foot: f64 = weights.iter().skip((cell - first) as usize + 1).sum();
                    self.value(cell, f64::from(cell < face) - in_foot, visit);
                }
            }
        }
    }

    /// The run that begins at a cell, counted in the direction of flight; none if its stencil meets a wall.
    #[inline]
    fn run_from(&self, cell: i64) -> Option<Run> {
        let foot = cell + self.stencil.first;
        if self.ends.is_some_and(|[start, end]| !(start..end).contains(&foot)) {
            return None;
        }
        let foot = self.on_ring(foot);
        let is_mirrored = foot >= self.n;
        let fold_end = if is_mirrored { 2 * self.n } else { self.n };
        let len = (fold_end + 1 - foot - self.weights().len() as i64).min(self.n - cell);
        (len > 0).then_some(Run { len, is_mirrored })
    }

    /// For each node of a cell in a run, what `source` gives for its place along the axis.
    #[inline]
    fn sources<'a>(&self, cell: i64, source: impl Fn(usize) -> &'a [f64]) -> [&'a [f64]; WIDEST] {
        let mut sources: [&[f64]; WIDEST] = [&[]; WIDEST];
        for (slot, (offset, _)) in sources.iter_mut().zip(self.stencil.nodes()) {
            if let Tap::Own(place) | Tap::Mirror(place) = self.inside(cell + offset) {
                *slot = source(place);
            }
        }
        sources
    }

    /// [`Self::row`] at once for a vector in each cell, if the stencil meets no wall.
    pub fn plain_row<'a>(
        &self,
        isa: Isa,
        cell: usize,
        out: &mut [f64],
        vector_in: impl Fn(usize) -> &'a [f64],
    ) -> Option<Run> {
        let cell = self.along_axis(cell as i64) as i64;
        self.run_from(cell).inspect(|_| combine(isa, out, self.weights(), &self.sources(cell, vector_in)))
    }
}
