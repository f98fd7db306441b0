//! Whether sharing jobs between threads pays.
//!
//! On a busy machine it may not: a helper loses its core while it holds an item, or takes the caller's core. So the
//! time that helpers save is set against the time that they cost, and the caller works alone while the balance is
//! negative. This depends on the clock, but only decides which thread runs an item, which changes no result.

use std::time::Instant;

use crate::ffi::desk::Naps;
use crate::ffi::system::ThreadUsage;

/// The balance grows by this fraction of the time that passes, so this is what failed attempts at sharing may cost.
const ALLOWANCE: f64 = 0.02;
/// The most seconds that can be saved up, so that past gains do not pay for long after the machine has become busy.
const MOST_CREDIT: f64 = 0.2;
/// The most seconds that can be owed, so that one long stall is followed by a second alone at most.
const MOST_DEBT: f64 = 0.02;
/// The seconds to begin with, which pay for waking the helpers.
const FIRST_CREDIT: f64 = 0.001;
/// The least seconds between two looks at the caller's use of its core, each of which takes two system calls.
const REVIEW_INTERVAL: f64 = 0.001;

/// How a shared job went for the calling thread. Times are in seconds.
pub(super) struct Receipt {
    pub helpers: usize,
    pub own_items: usize,
    pub helpers_items: usize,
    /// The time that it spent on its own items.
    pub working: f64,
    /// The time that it spent waking helpers and waiting for them.
    pub overhead: f64,
    /// The part of that wait in which it slept.
    pub naps: Naps,
}

impl Receipt {
    /// The time that the caller would have needed for the helpers' items, less the overhead.
    fn gain(&self) -> f64 {
        let items_ratio = self.helpers_items as f64 / self.own_items.max(1) as f64;
        self.working * items_ratio.min(self.helpers as f64) - self.overhead
    }
}

pub(super) struct Balance {
    /// In seconds.
    credit: f64,
    updated: Instant,
    /// The last look at the caller's use of its core, since sharing was last taken up.
    review: Option<(Instant, ThreadUsage)>,
}

impl Default for Balance {
    fn default() -> Self {
        Self { credit: FIRST_CREDIT, updated: Instant::now(), review: None }
    }
}

impl Balance {
    pub fn allows_sharing(&mut self, now: Instant) -> bool {
        self.credit += ALLOWANCE * (now - self.updated).as_secs_f64();
        self.updated = now;
        if self.credit < 0.0 {
            self.review = None;
            return false;
        }
        self.review.get_or_insert_with(|| (now, ThreadUsage::now()));
        true
    }

    pub fn record(&mut self, receipt: &Receipt, now: Instant) {
        if let Some((then, before)) = &mut self.review {
            // The naps are already in the overhead, so they are taken out of the period under review.
            *then += receipt.naps.time;
            before.sleeps += receipt.naps.count;
        }
        // Time without a core is lost once, and may also have swollen `working`, and so the gain, once for each helper.
        let loss = self.time_without_core(now) * (1 + receipt.helpers) as f64;
        self.credit = (self.credit + receipt.gain() - loss).clamp(-MOST_DEBT, MOST_CREDIT);
    }

    /// The seconds since the last review in which the caller was ready to run, but had to wait for a core.
    fn time_without_core(&mut self, now: Instant) -> f64 {
        let Some((then, before)) = self.review else { return 0.0 };
        let elapsed = (now - then).as_secs_f64();
        if elapsed < REVIEW_INTERVAL {
            return 0.0;
        }
        let usage = ThreadUsage::now();
        self.review = Some((now, usage));
        let was_always_ready = usage.thread == before.thread && usage.sleeps <= before.sleeps;
        let running = usage.running.saturating_sub(before.running).as_secs_f64();
        if was_always_ready { (elapsed - running).max(0.0) } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// The time of many jobs over their time on one thread. Each takes 1 ms alone, and `shared(time)` gives the
    /// seconds that the caller works and waits when it has a helper.
    fn simulated_ratio(shared: impl Fn(f64) -> [f64; 2]) -> f64 {
        const JOBS: usize = 20_000;
        const ALONE: f64 = 1e-3;
        let mut balance = Balance::default();
        let (start, mut time) = (balance.updated, 0.0);
        for _ in 0..JOBS {
            let now = start + Duration::from_secs_f64(time);
            if !balance.allows_sharing(now) {
                time += ALONE;
                continue;
            }
            let [working, overhead] = shared(time);
            time += working + overhead;
            // The clock is made up, so the real use of the core must stay out.
            balance.review = None;
            balance.record(
                &Receipt { helpers: 1, own_items: 8, helpers_items: 8, working, overhead, naps: Naps::default() },
                now,
            );
        }
        time / (JOBS as f64 * ALONE)
    }

    #[test]
    fn sharing_stops_while_it_loses_and_resumes_when_it_gains() {
        let (quiet, stalled) = ([0.5e-3, 0.0], [0.5e-3, 4e-3]);
        assert!(simulated_ratio(|_| quiet) < 0.501);
        assert!(simulated_ratio(|_| stalled) < 1.03);
        // Half of the jobs at the speed of one thread, and half at twice that.
        assert!(simulated_ratio(|time| if time < 10.0 { stalled } else { quiet }) < 0.77);
    }
}
