//! What an update needs of a flow.

use std::ops::RangeInclusive;

use crate::error::{Result, ensure};
use crate::lowrank::Entry;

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

    /// Traces forward in sub-steps of differing lengths, which no oscillation can be in time with.
    /// Returns false, and does nothing, if the flow cannot vary in time in an unknown way.
    fn trace_unevenly(&mut self, _steps: usize, _x: &mut [f64], _y: &mut [f64]) -> Result<bool> {
        Ok(false)
    }

    /// Looks at these points for times at which the flow jumps, and from then on traces the parts between them alone.
    fn cut_at_jumps(&mut self, _x: &[f64], _y: &[f64]) -> Result<()> {
        Ok(())
    }

    /// The sub-steps that make sense, from what [`Self::cut_at_jumps`] and [`Self::trace_unevenly`] have found so far.
    fn sensible_steps(&self) -> RangeInclusive<usize> {
        1..=MAX_TRACE_STEPS
    }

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
        self.within_reach()
    }

    /// See [`Flow::trace_unevenly`].
    pub fn traced_unevenly(mut self, flow: &mut dyn Flow, steps: usize) -> Result<Option<Self>> {
        let [x, y] = &mut self.0;
        flow.trace_unevenly(steps, x, y)?.then(|| self.within_reach()).transpose()
    }

    fn within_reach(self) -> Result<Self> {
        ensure!(
            self.0.iter().flatten().all(|end| end.abs() < FARTHEST),
            Numerical,
            "the step is too long for this flow: a characteristic moves by more than {FARTHEST:e} cells"
        );
        Ok(self)
    }
}
