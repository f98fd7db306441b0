//! How many sub-steps a characteristic needs.

use std::ops::RangeInclusive;

use super::flow::{Direction, Flow, Points};
use crate::error::{Error, Result};
use crate::simd::{Isa, vector};

/// A velocity with jumps converges too slowly to meet a tolerance. It is taken to have stalled if,
/// with this many sub-steps or more, doubling them gains less than `STALL_GAIN`, where a smooth one
/// gains 8 or 16.
const STALL_STEPS: usize = 16;
const STALL_GAIN: f64 = 5.0;
/// The gap, in cells, that is then enough. It is finer than the grid can place the jump.
const STALL_GAP: f64 = 0.01;
/// An end is astray if it is off by more than a cell and this share of its journey.
const ASTRAY_SHARE: f64 = 0.05;
/// One point in this many may be astray, as those on a separatrix always are.
const POINTS_PER_STRAY: usize = 10;
/// The fewest sub-steps of an audit. It then reads the velocity at least every 0.47% of the step.
const AUDIT_STEPS: usize = 128;
/// It follows this many of the points, which begin with the pivots that matter most.
const AUDIT_POINTS: usize = 16;
/// An audit sees the whole error, where doubling sees as little as half, and it has its own.
const AUDIT_ALLOWANCE: f64 = 3.0;

/// Points at which tracing is tested, and how much an error at each would change f.
pub(super) struct Gauge {
    points: Points,
    /// Squares of f at the points, which add up to 1.
    weights: Vec<f64>,
    /// The norm of the change in f that a shift by one cell along each axis makes.
    pub roughness: [f64; 2],
}

/// How two tracings of the gauge's points differ.
struct Gap {
    /// The weighted mean distance between their ends.
    cells: f64,
    /// The norm of the change in f that this makes.
    error: f64,
    /// Even where f is zero, a foot must not stray into where it is not.
    too_many_astray: bool,
}

impl Gauge {
    pub fn new(isa: Isa, points: Points, mut values: Vec<f64>, roughness: [f64; 2]) -> Self {
        vector::normalise(isa, &mut values);
        values.iter_mut().for_each(|value| *value *= *value);
        Self { points, weights: values, roughness }
    }

    /// The gauge of the first `count` points alone.
    fn leading(&self, count: usize) -> Self {
        let weights = self.weights.iter().take(count);
        let total = weights.clone().sum::<f64>().max(f64::MIN_POSITIVE);
        let weights = weights.map(|weight| weight / total).collect();
        Self { points: self.points.iter().take(count).collect(), weights, roughness: self.roughness }
    }

    fn ends(&self, flow: &mut dyn Flow, steps: usize) -> Result<Points> {
        self.points.clone().traced(flow, Direction::Forward, steps)
    }

    /// The error in f that round-off in the feet makes, from one trial of the flow.
    pub fn noise(&self, flow: &mut dyn Flow, steps: usize, shape: [usize; 2]) -> Result<f64> {
        let mut noise = 0.0;
        for (axis, ends) in self.ends(flow, steps)?.0.iter().enumerate() {
            let mean_square: f64 = ends.iter().zip(&self.weights).map(|(end, weight)| weight * end * end).sum();
            let reach = mean_square.sqrt().max(shape[axis] as f64);
            // Each sub-step rounds the position once, and the errors add up as a random walk.
            noise += 0.5 * f64::EPSILON * (steps as f64).sqrt() * reach * self.roughness[axis];
        }
        Ok(noise)
    }

    fn compare(&self, coarse: &Points, fine: &Points) -> Gap {
        let mut squares = [0.0; 2];
        let mut astray = 0;
        for (i, weight) in self.weights.iter().enumerate() {
            let (mut distance, mut journey) = (0.0, 0.0);
            for (axis, squares) in squares.iter_mut().enumerate() {
                let gap = (coarse.0[axis][i] - fine.0[axis][i]).abs();
                *squares += weight * gap * gap;
                distance += gap;
                journey += (fine.0[axis][i] - self.points.0[axis][i]).abs();
            }
            astray += usize::from(distance > 1.0 + ASTRAY_SHARE * journey);
        }
        let [in_x, in_y] = squares.map(f64::sqrt);
        Gap {
            cells: in_x + in_y,
            error: in_x * self.roughness[0] + in_y * self.roughness[1],
            too_many_astray: POINTS_PER_STRAY * astray > self.weights.len(),
        }
    }

    /// The sub-steps that keep the error in f below `tolerance`. A flow that needs many may have jumps in time.
    pub fn choose_steps(&self, flow: &mut dyn Flow, tolerance: f64) -> Result<usize> {
        if let Some(steps) = self.audited_steps(flow, tolerance, STALL_STEPS / 2)? {
            return Ok(steps);
        }
        let [x, y] = self.leading(AUDIT_POINTS).points.0;
        flow.cut_at_jumps(&x, &y)?;
        let most = *flow.sensible_steps().end();
        self.audited_steps(flow, tolerance, most)?.ok_or_else(|| no_convergence(most))
    }

    /// None if `most` sub-steps are too few.
    ///
    /// Two tracings with even sub-steps can agree because both miss a pulse, or meet an oscillation
    /// at the same phase. So where the velocity depends on time, a finer one with uneven sub-steps
    /// audits them.
    fn audited_steps(&self, flow: &mut dyn Flow, tolerance: f64, most: usize) -> Result<Option<usize>> {
        let auditor = self.leading(AUDIT_POINTS);
        let mut audit: Option<(usize, Points)> = None;
        let mut steps = 1;
        loop {
            let Some(settled) = self.double_until_settled(flow, steps..=most, tolerance)? else { return Ok(None) };
            steps = settled.steps;
            let audit_steps = AUDIT_STEPS.max(2 * steps);
            if audit.as_ref().is_none_or(|(made_with, _)| *made_with != audit_steps) {
                audit = auditor.points.clone().traced_unevenly(flow, audit_steps)?.map(|ends| (audit_steps, ends));
            }
            let Some((_, audited_ends)) = &audit else { return Ok(Some(steps)) };
            let gap = auditor.compare(&settled.ends, audited_ends);
            let is_accurate = gap.error <= AUDIT_ALLOWANCE * tolerance;
            let has_stalled = settled.has_stalled && gap.cells < AUDIT_ALLOWANCE * STALL_GAP;
            let is_round_off = gap.cells < (audit_steps as f64).sqrt() * self.round_off();
            if (is_accurate || has_stalled || is_round_off) && !gap.too_many_astray {
                return Ok(Some(steps.max(*flow.sensible_steps().start())));
            }
            steps *= 2;
        }
    }

    /// `steps`, which were chosen at other points, or more if these points need more.
    pub fn confirm_steps(&self, flow: &mut dyn Flow, steps: usize, tolerance: f64) -> Result<usize> {
        let most = *flow.sensible_steps().end();
        Ok(self.double_until_settled(flow, steps..=most, tolerance)?.ok_or_else(|| no_convergence(most))?.steps)
    }

    /// The gap, in cells, that a few roundings of the positions make.
    fn round_off(&self) -> f64 {
        let farthest = self.points.0.iter().flatten().fold(0.0, |far, position| position.max(far));
        4.0 * f64::EPSILON * farthest
    }

    /// Doubles the sub-steps, within `allowed`, until doing so changes f by less than `tolerance`.
    fn double_until_settled(
        &self,
        flow: &mut dyn Flow,
        allowed: RangeInclusive<usize>,
        tolerance: f64,
    ) -> Result<Option<Settled>> {
        let mut steps = *allowed.start();
        // An earlier choice of many sub-steps may have stalled already.
        let mut last_gap = if steps == 1 { f64::INFINITY } else { 0.0 };
        let mut coarse = self.ends(flow, steps)?;
        while allowed.contains(&steps) {
            let fine = self.ends(flow, 2 * steps)?;
            let gap = self.compare(&coarse, &fine);
            let converges_slowly = steps >= STALL_STEPS && last_gap < STALL_GAIN * gap.cells;
            let has_stalled = converges_slowly && gap.cells < STALL_GAP;
            let is_round_off = gap.cells < self.round_off();
            if (gap.error <= tolerance || has_stalled || is_round_off) && !gap.too_many_astray {
                return Ok(Some(Settled { steps, ends: coarse, has_stalled }));
            }
            steps *= 2;
            last_gap = gap.cells;
            coarse = fine;
        }
        Ok(None)
    }
}

fn no_convergence(most: usize) -> Error {
    Error::Numerical(format!(
        "the step is too long for this flow: its characteristics do not converge in {most} sub-steps"
    ))
}

/// A number of sub-steps that doubling does not improve on, and where they take the points.
struct Settled {
    steps: usize,
    ends: Points,
    has_stalled: bool,
}
