//! Finding the times at which the host's velocity jumps, as it does when a pulse is switched on.
//!
//! A Runge-Kutta step across a jump is only of first order. So the step is cut there, and each part is traced alone.

use crate::error::Result;

/// The velocity is read at the ends of this many intervals, so a pulse of 0.2% of the step holds one of them.
const INTERVALS: usize = 512;
/// Halving an interval halves a smooth change, and keeps a jump whole. One half must keep this share of the change.
const KEPT_BY_A_JUMP: f64 = 0.75;
/// After so many halvings, the two ends are neighbouring numbers.
const HALVINGS: usize = 44;
/// A point takes part in a jump if its velocity changes by this share of the largest change.
const TAKES_PART: f64 = 1e-6;

/// The velocities of some fixed points, at a fraction of the step.
#[derive(Clone)]
struct Reading {
    when: f64,
    velocities: Vec<[f64; 2]>,
}

impl Reading {
    fn changes<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = f64> {
        self.velocities.iter().zip(&other.velocities).map(|(a, b)| (a[0] - b[0]).abs() + (a[1] - b[1]).abs())
    }

    fn largest_change(&self, other: &Self) -> f64 {
        self.changes(other).fold(0.0, f64::max)
    }
}

/// The fractions of the step at which each part between two jumps begins and ends.
///
/// `velocities` gives those of some fixed points at a fraction of the step. A jump at a single one of several points
/// is a front that passes it. That comes at another time for each characteristic, so it makes no cut.
pub(super) fn smooth_parts(mut velocities: impl FnMut(f64) -> Result<Vec<[f64; 2]>>) -> Result<Vec<[f64; 2]>> {
    let mut read = |when: f64| Ok(Reading { when, velocities: velocities(when)? });
    let (mut parts, mut part_start, mut earlier) = (Vec::new(), 0.0, read(0.0)?);
    for interval in 1..=INTERVALS {
        let later = read(interval as f64 / INTERVALS as f64)?;
        if let Some([before, after]) = bracket_jump([earlier, later.clone()], &mut read)? {
            let least = TAKES_PART * before.largest_change(&after);
            if before.changes(&after).filter(|change| *change > least).count() >= later.velocities.len().min(2) {
                parts.push([part_start, before.when]);
                part_start = after.when;
            }
        }
        earlier = later;
    }
    parts.push([part_start, 1.0]);
    parts.retain(|[start, end]| start < end);
    Ok(parts)
}

/// The readings just before and just after a jump between two others, if there is one.
fn bracket_jump(mut ends: [Reading; 2], read: &mut impl FnMut(f64) -> Result<Reading>) -> Result<Option<[Reading; 2]>> {
    for _ in 0..HALVINGS {
        let whole = ends[0].largest_change(&ends[1]);
        if whole == 0.0 {
            return Ok(None);
        }
        let middle = read(0.5 * (ends[0].when + ends[1].when))?;
        let [first_half, second_half] = ends.each_ref().map(|end| end.largest_change(&middle));
        if first_half.max(second_half) < KEPT_BY_A_JUMP * whole {
            return Ok(None);
        }
        ends[usize::from(first_half > second_half)] = middle;
    }
    Ok(Some(ends))
}
