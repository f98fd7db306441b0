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
/// A change that turns out smooth only after so many halvings is a steep edge. It gets a part of its own, which reaches
/// this many times the last interval to either side.
const STEEP_HALVINGS: usize = 5;
const EDGE_REACH: f64 = 32.0;
/// Below this share of the largest change over any interval, a change is passed over, as in the far tails of a pulse.
const NEGLIGIBLE: f64 = 1e-6;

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
    let readings = (0..=INTERVALS).map(|k| read(k as f64 / INTERVALS as f64)).collect::<Result<Vec<Reading>>>()?;
    let change = |pair: &[Reading]| pair[0].largest_change(&pair[1]);
    let negligible = NEGLIGIBLE * readings.windows(2).map(change).fold(0.0, f64::max);

    // The fractions at which one part ends, and the next begins.
    let mut cuts = vec![[1.0; 2]];
    for pair in readings.windows(2).filter(|pair| change(pair) > negligible) {
        let ([before, after], halvings) = close_in([pair[0].clone(), pair[1].clone()], &mut read)?;
        let taking_part = before.changes(&after).filter(|change| *change > negligible).count();
        if taking_part < before.velocities.len().min(2) {
            continue;
        }
        if halvings == HALVINGS {
            cuts.push([before.when, after.when]);
        } else if halvings >= STEEP_HALVINGS {
            let reach = EDGE_REACH * (after.when - before.when);
            cuts.extend([before.when - reach, after.when + reach].map(|when| [when.clamp(0.0, 1.0); 2]));
        }
    }
    cuts.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let starts = [0.0].into_iter().chain(cuts.iter().map(|[_, start]| *start));
    Ok(starts.zip(&cuts).map(|(start, [end, _])| [start, *end]).filter(|[start, end]| start < end).collect())
}

/// Halves the interval between two readings for as long as one half keeps its change. Tells how often that was.
fn close_in(mut ends: [Reading; 2], read: &mut impl FnMut(f64) -> Result<Reading>) -> Result<([Reading; 2], usize)> {
    for halvings in 0..HALVINGS {
        let whole = ends[0].largest_change(&ends[1]);
        let middle = read(0.5 * (ends[0].when + ends[1].when))?;
        let [first_half, second_half] = ends.each_ref().map(|end| end.largest_change(&middle));
        if first_half.max(second_half) < KEPT_BY_A_JUMP * whole {
            return Ok((ends, halvings));
        }
        ends[usize::from(first_half > second_half)] = middle;
    }
    Ok((ends, HALVINGS))
}
