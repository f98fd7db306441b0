//! The host's function of position and velocity, as a matrix.

use crate::callback::{ProfileFn, invoke};
use crate::error::Result;
use crate::grid::{MAX_AXES, Side};
use crate::lowrank::{Entry, Extents, Matrix, PIECE};

pub(super) struct Profile<'a> {
    sides: [Side; 2],
    callback: &'a mut ProfileFn<'a>,
    /// For each side, the coordinates of one batch of points, one component after another.
    coordinates: [Vec<f64>; 2],
}

/// Sets `out` to the coordinates of `points`, one component after another.
fn place_points(side: &Side, points: impl ExactSizeIterator<Item = usize>, out: &mut Vec<f64>) {
    let count = points.len();
    out.resize(count * side.axis_count(), 0.0);
    let spacings: [f64; MAX_AXES] = std::array::from_fn(|k| side.axes().get(k).map_or(0.0, |axis| axis.spacing()));
    for (p, point) in points.enumerate() {
        // A side's points fit in 32 bits, where division is faster.
        let mut rest = point as u32;
        for (k, axis) in side.axes().iter().enumerate() {
            let is_last = k + 1 == side.axis_count();
            let place = if is_last { rest } else { rest % axis.n as u32 };
            rest = if is_last { 0 } else { rest / axis.n as u32 };
            out[p + count * k] = axis.lo + (f64::from(place) + 0.5) * spacings[k];
        }
    }
}

/// Sets `out` to `count` copies of the coordinates of one point, one component after another.
fn repeat_point(side: &Side, point: usize, count: usize, out: &mut Vec<f64>) {
    out.clear();
    for coordinate in &side.coordinates(point)[..side.axis_count()] {
        out.extend(std::iter::repeat_n(coordinate, count));
    }
}

/// Point `p` of `count`, for a message.
fn describe(coordinates: &[f64], p: usize, count: usize) -> String {
    let components: Vec<_> = coordinates[p..].iter().step_by(count).map(|value| format!("{value:?}")).collect();
    match &components[..] {
        [only] => only.clone(),
        _ => format!("({})", components.join(", ")),
    }
}

impl<'a> Profile<'a> {
    pub fn new(sides: [Side; 2], callback: &'a mut ProfileFn<'a>) -> Self {
        Self { sides, callback, coordinates: Default::default() }
    }

    /// Asks the host for f at the present batch of points.
    fn ask(&mut self, out: &mut [f64]) -> Result<()> {
        let ([x, y], count) = (&self.coordinates, out.len());
        let place = |p| format!("x = {}, y = {}", describe(x, p, count), describe(y, p, count));
        invoke("profile", [("f", out)], place, |[f]| (self.callback)(x, y, f))
    }
}

impl Matrix for Profile<'_> {
    fn shape(&self) -> [usize; 2] {
        self.sides.map(|side| side.points())
    }

    fn extents(&self) -> [Extents; 2] {
        self.sides.map(|side| Extents(side.extents()))
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        let across = 1 - along;
        for (piece, out) in out.chunks_mut(PIECE).enumerate() {
            let first = piece * PIECE;
            place_points(&self.sides[along], first..first + out.len(), &mut self.coordinates[along]);
            repeat_point(&self.sides[across], index, out.len(), &mut self.coordinates[across]);
            self.ask(out)?;
        }
        Ok(())
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        for (entries, out) in entries.chunks(PIECE).zip(out.chunks_mut(PIECE)) {
            for (k, (side, coordinates)) in self.sides.iter().zip(&mut self.coordinates).enumerate() {
                if entries.iter().all(|entry| entry[k] == entries[0][k]) {
                    repeat_point(side, entries[0][k], entries.len(), coordinates);
                } else {
                    place_points(side, entries.iter().map(|entry| entry[k]), coordinates);
                }
            }
            self.ask(out)?;
        }
        Ok(())
    }
}
