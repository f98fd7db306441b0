//! Lending a closure to a thread that outlives it. It imports nothing from this crate, so any layer may use it.
//!
//! Scoped thread pools wait until each of their threads has run the closure. An offer made here can be withdrawn.

use std::sync::atomic::{AtomicPtr, Ordering};
use std::time::{Duration, Instant};
use std::{hint, ptr, thread};

/// How long the lender waits on its core. It must not yield, which would give any other process a whole time slice.
const PATIENCE: Duration = Duration::from_micros(500);
/// After that it waits in naps, which leave its core to a borrower that has lost its own.
const NAP: Duration = Duration::from_micros(30);

type Task<'a> = &'a (dyn Fn() + Sync);

const EMPTY: *mut () = ptr::null_mut();
const TAKEN: *mut () = ptr::without_provenance_mut(1);

/// Where one thread finds its work: `EMPTY`, `TAKEN`, or the address of a [`Task`] on offer.
/// It has a cache line to itself, since its thread watches it.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Desk(AtomicPtr<()>);

impl Desk {
    /// Runs the task on offer, and tells whether there was one. The task must not unwind.
    pub fn serve(&self) -> bool {
        let offer = self.0.load(Ordering::Relaxed);
        if offer == EMPTY || offer == TAKEN {
            return false;
        }
        let Ok(task) = self.0.compare_exchange(offer, TAKEN, Ordering::Acquire, Ordering::Relaxed) else {
            return false;
        };
        // SAFETY: only `lend` stores addresses here, each of a `Task`. It neither returns nor unwinds while the desk
        // holds that address or `TAKEN`, so the task lives until the store below.
        unsafe { (*task.cast::<Task<'_>>())() };
        self.0.store(EMPTY, Ordering::Release);
        true
    }
}

/// The naps that a lender took while it waited.
#[derive(Default, Clone, Copy)]
pub(crate) struct Naps {
    pub count: i64,
    pub time: Duration,
}

/// Offers `task` at each desk while `meanwhile` runs. Then withdraws the offers that nobody took, and waits until
/// the others are done.
pub(crate) fn lend(desks: &[Desk], task: Task<'_>, meanwhile: impl FnOnce()) -> Naps {
    struct Recall<'a> {
        desks: &'a [Desk],
        offer: *mut (),
        naps: &'a mut Naps,
    }

    impl Drop for Recall<'_> {
        fn drop(&mut self) {
            for desk in self.desks {
                let _ = desk.0.compare_exchange(self.offer, EMPTY, Ordering::Acquire, Ordering::Acquire);
            }
            let start = Instant::now();
            for desk in self.desks {
                while desk.0.load(Ordering::Acquire) == TAKEN {
                    let waited = start.elapsed();
                    if waited < PATIENCE {
                        hint::spin_loop();
                    } else {
                        thread::sleep(NAP);
                        self.naps.count += 1;
                        self.naps.time += start.elapsed().saturating_sub(waited);
                    }
                }
            }
        }
    }

    let mut naps = Naps::default();
    let recall = Recall { desks, offer: ptr::from_ref(&task).cast_mut().cast(), naps: &mut naps };
    for desk in desks {
        let _ = desk.0.compare_exchange(EMPTY, recall.offer, Ordering::Release, Ordering::Relaxed);
    }
    meanwhile();
    drop(recall);
    naps
}
