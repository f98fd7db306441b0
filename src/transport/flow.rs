//! What an update needs of a flow, and how finely to trace it.

use crate::error::{Error, Result, ensure};
use crate::lowrank::Entry;
use crate::simd::{Isa, vector};

pub(crate) const MAX_TRACE_STEPS: usize = 1 << 14;
/// Beyond this many cells, a double no longer holds a position to a thousandth of a cell.
const FARTHEST: f64 = 1e12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    /// From the start of the step to its end.
    Forward,
    Backward,
}

/// The motion over one step. Positions are in cells, and are not wrapped.
pub(crate) trait Flow {
    fn trace(&mut self, direction: Direction, steps: usize, x: &mut [f64], y: &mut [f64]) -> Result<()>;

    /// The same flow, if it calls no host code and so may run on any thread.
    fn shared(&self) -> Option<&dyn SharedFlow>;
}

pub(crate) trait SharedFlow: Sync {
    /// Traces backward from consecutive grid points along axis `along`, the first at `start`.
    fn find_feet(&self, along: usize, start: Entry, steps: usize, x: &mut [f64], y: &mut [f64]);
}

/// Positions in cells: all the x, and all the y.
#[derive(Clone, Default)]
pub(super) struct Points(pub [Vec<f64>; 2]);

impl FromIterator<[f64; 2]> for Points {
    fn from_iter<I: IntoIterator<Item = [f64; 2]>>(points: I) -> Self {
        let (x, y) = points.into_iter().map(|[x, y]| (x, y)).unzip();
        Self([x, y])
    }
}

impl Points {
    pub fn of(entries: impl IntoIterator<Item = Entry>) -> Self {
        entries.into_iter().map(|entry| entry.map(|i| i as f64)).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0[0].iter().zip(&self.0[1]).map(|(x, y)| [*x, *y])
    }

    pub fn traced(mut self, flow: &mut dyn Flow, direction: Direction, steps: usize) -> Result<Self> {
        let [x, y] = &mut self.0;
        flow.trace(direction, steps, x, y)?;
        ensure!(
            x.iter().chain(y.iter()).all(|end| end.abs() < FARTHEST),
            Numerical,
            "the step is too long for this flow: a characteristic moves by more than {FARTHEST:e} cells"
        );
        Ok(self)
    }
}

/// Points at which tracing is tested, and how much an error at each would change f.
pub(super) struct Gauge {
    points: Points,
    /// Squares of f at the points, which add up to 1.
    weights: Vec<f64>,
    /// The norm of the change in f that a shift by one cell along each axis makes.
    pub roughness: [f64; 2],
}

impl Gauge {
    pub fn new(isa: Isa, points: Points, mut values: Vec<f64>, roughness: [f64; 2]) -> Self {
        vector::normalise(isa, &mut values);
        values.iter_mut().for_each(|value| *value *= *value);
        Self { points, weights: values, roughness }
    }
    /// The error in f that round-off in the feet makes, from one trial of the flow.
    pub fn noise(&self, flow: &mut dyn Flow, steps: usize, shape: [usize; 2]) -> Result<f64> {
        let ends = self.points.clone().traced(flow, Direction::Forward, steps)?;
        let mut noise = 0.0;
        for (axis, ends) in ends.0.iter().enumerate() {
            let reach = ends.iter().zip(&self.weights).map(|(end, weight)| weight * end * end).sum::<f64>().sqrt();
            noise += 0.5 * f64::EPSILON * (steps as f64).sqrt() * reach.max(shape[axis] as f64) * self.roughness[axis];
        }
        Ok(noise)
    }

    /// Doubles the sub-steps, from `steps`, until doing so changes f by less than `tolerance`.
    pub fn choose_steps(&self, flow: &mut dyn Flow, mut steps: usize, tolerance: f64) -> Result<usize> {
        // An earlier choice of many sub-steps may have stalled already.
        let mut last_gap = if steps == 1 { f64::INFINITY } else { 0.0 };
        let mut coarse = self.points.clone().traced(flow, Direction::Forward, steps)?;
        let round_off =
            4.0 * f64::EPSILON * self.points.0.iter().flatten().fold(0.0, |far, position| position.max(far));
        while steps <= MAX_TRACE_STEPS {
            let fine = self.points.clone().traced(flow, Direction::Forward, 2 * steps)?;
            let (mut squares, mut astray) = ([0.0; 2], 0);
            for (((start, coarse), fine), weight) in
                self.points.iter().zip(coarse.iter()).zip(fine.iter()).zip(&self.weights)
            {
                let gaps = [0, 1].map(|axis| (coarse[axis] - fine[axis]).abs());
                squares = [0, 1].map(|axis| squares[axis] + weight * gaps[axis] * gaps[axis]);
                // Even where f is zero, a foot must not stray into where it is not.
                let travel = (fine[0] - start[0]).abs() + (fine[1] - start[1]).abs();
                astray += usize::from(gaps[0] + gaps[1] > 1.0 + 0.05 * travel);
            }
            let gaps = squares.map(f64::sqrt);
            let (gap, error) = (gaps[0] + gaps[1], gaps[0] * self.roughness[0] + gaps[1] * self.roughness[1]);
            // A velocity with jumps converges too slowly to meet the tolerance; a hundredth of a
            // cell is then finer than the grid can place the jump.
            let stalled = steps >= 16 && gap < 0.01 && last_gap < 5.0 * gap || gap < round_off;
            if (error <= tolerance || stalled) && 10 * astray <= self.weights.len() {
                return Ok(steps);
            }
            (steps, last_gap, coarse) = (2 * steps, gap, fine);
        }
        Err(Error::Numerical(format!(
            "the step is too long for this flow: its characteristics do not converge in {MAX_TRACE_STEPS} sub-steps"
        )))
    }
}
