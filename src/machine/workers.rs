//! A solver's own threads. The calling thread works too, so `n` threads need `n - 1` helpers.
//!
//! The caller offers a job to the helpers and starts on its items. When none is left it withdraws the offer, so it
//! waits only for helpers that joined in.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Barrier, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{hint, io};

use super::balance::{Balance, Receipt};
use super::headroom::system_has;
use super::product_buffer;
use crate::error::{Error, Result};
use crate::ffi::desk::{Desk, lend};
use crate::ffi::system::thread_local_bytes;

/// Work of fewer multiply-adds than this is over before another thread could join in.
const WORTH_SHARING: usize = 60_000;

/// glibc maps 128 MiB to give a new thread a heap. Without one, each of the thread's small
/// allocations would need fresh address space, and abort the host when there is none.
const ADDRESS_SPACE: usize = 144 << 20;
/// The stack that a helper has for itself.
const STACK: usize = 2 << 20;

/// How long a helper stays awake without an offer. On a virtual machine, waking it can take longer than a job.
const PATIENCE: Duration = Duration::from_millis(2);
/// How often an idle helper looks at its desk before it lets any other thread have its core: about a microsecond.
const LOOKS: usize = 32;

thread_local! {
    /// From 1 up for the helpers of a solver, and 0 for any thread of the host.
    static NUMBER: Cell<usize> = const { Cell::new(0) };
}

/// Prepares a thread, if there is room for one.
pub(super) fn spawner() -> io::Result<thread::Builder> {
    // Every thread gets a copy of the host's thread-local data, such as OpenMP's threadprivate arrays.
    let host_data = thread_local_bytes();
    if !system_has(ADDRESS_SPACE + host_data) {
        return Err(io::ErrorKind::OutOfMemory.into());
    }
    Ok(thread::Builder::new().name("slar".into()).stack_size(STACK + host_data))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `job` on items until none is left, and returns on how many.
///
/// Neighbouring items mostly lie side by side in memory, and a core that reads one fetches the next ahead. So a
/// thread takes a run of them at a time. The runs shorten towards the end, so that all threads finish together.
fn drain<T>(items: &Mutex<impl Iterator<Item = T>>, threads: usize, job: &impl Fn(T)) -> usize {
    const LONGEST_RUN: usize = 32;
    const RUNS_PER_THREAD: usize = 3;
    let mut done = 0;
    loop {
        let mut run: [Option<T>; LONGEST_RUN] = std::array::from_fn(|_| None);
        let mut waiting = lock(items);
        let len = (waiting.size_hint().0 / (RUNS_PER_THREAD * threads)).clamp(1, LONGEST_RUN);
        run[..len].iter_mut().for_each(|slot| *slot = waiting.next());
        drop(waiting);
        match run.into_iter().flatten().map(job).fold(0, |count, ()| count + 1) {
            0 => return done,
            count => done += count,
        }
    }
}

/// What the caller and its helpers share.
struct Office {
    desks: Vec<Desk>,
    /// A new helper meets the caller here when it has made its first allocations.
    started: Barrier,
    closed: AtomicBool,
}

impl Office {
    /// The life of a helper.
    fn attend(&self, index: usize) {
        let desk = &self.desks[index];
        NUMBER.set(index + 1);
        // This also sets up the thread's heap, before the next thread or the host takes the room.
        product_buffer::allocate();
        self.started.wait();
        let mut idle_since = None;
        while !self.closed.load(Ordering::Acquire) {
            if idle_since.is_none_or(|since: Instant| since.elapsed() > PATIENCE) {
                thread::park();
                idle_since = Some(Instant::now());
            }
            for _ in 0..LOOKS {
                if desk.serve() {
                    idle_since = Some(Instant::now());
                }
                hint::spin_loop();
            }
            thread::yield_now();
        }
    }
}

#[derive(Default)]
pub(crate) struct Workers {
    office: Option<Arc<Office>>,
    threads: Vec<JoinHandle<()>>,
    /// The helpers for which the process has cores. More would only take turns with the others.
    usable: usize,
    /// Locked while a job is shared.
    balance: Mutex<Balance>,
    process: u32,
}

impl Workers {
    /// The helpers inherit the caller's floating-point environment and signal mask.
    pub fn new(threads: usize) -> Result<Self> {
        let mut workers = Self::default();
        if threads <= 1 {
            return Ok(workers);
        }
        let desks = (1..threads).map(|_| Desk::default()).collect();
        let office = Arc::new(Office { desks, started: Barrier::new(2), closed: AtomicBool::new(false) });
        workers.office = Some(office.clone());
        workers.process = std::process::id();
        workers.usable = thread::available_parallelism().map_or(threads, |cores| threads.min(cores.get())) - 1;
        for index in 0..threads - 1 {
            let shared = office.clone();
            let thread = spawner()
                .and_then(|spawner| spawner.spawn(move || shared.attend(index)))
                .map_err(|error| Error::Memory(format!("threads = {threads} could not be started: {error}")))?;
            workers.threads.push(thread);
            office.started.wait();
        }
        Ok(workers)
    }

    pub fn is_worker() -> bool {
        Self::thread_number() > 0
    }

    /// That of the running thread, below [`Self::count`].
    pub(super) fn thread_number() -> usize {
        NUMBER.get()
    }

    pub fn count(&self) -> usize {
        self.threads.len() + 1
    }

    /// After a fork the helpers exist only in the parent.
    fn alive(&self) -> bool {
        self.process == std::process::id()
    }

    /// Runs `job` on every item, in any order. `work` is a rough count of multiply-adds.
    ///
    /// Items must be cut without regard to the thread count, or the bits would depend on it.
    pub fn for_each<T>(&self, work: usize, items: impl Iterator<Item = T> + Send, job: impl Fn(T) + Sync) {
        let spare_items = items.size_hint().1.map_or(usize::MAX, |count| count.saturating_sub(1));
        let helpers = self.usable.min(spare_items).min(work / (WORTH_SHARING / 2));
        let worth_sharing = work >= WORTH_SHARING && helpers > 0;
        // A job within a job finds the balance locked, and stays on its thread.
        if worth_sharing
            && let Some(office) = &self.office
            && let Ok(mut balance) = self.balance.try_lock()
            && balance.allows_sharing(Instant::now())
            && self.alive()
        {
            let items = Mutex::new(items);
            let outcome = self.share(&office.desks[..helpers], &|| drain(&items, helpers + 1, &job));
            match outcome {
                Ok(receipt) => balance.record(&receipt, Instant::now()),
                Err(payload) => {
                    drop(balance);
                    panic::resume_unwind(payload);
                }
            }
        } else {
            items.for_each(job);
        }
    }

    /// Runs `drain`, which returns the number of items that it took, here and on the helpers that come in time.
    fn share(&self, desks: &[Desk], drain: &(dyn Fn() -> usize + Sync)) -> thread::Result<Receipt> {
        let panicked = Mutex::new(None);
        let guarded_drain = || {
            panic::catch_unwind(AssertUnwindSafe(drain)).unwrap_or_else(|payload| {
                *lock(&panicked) = Some(payload);
                0
            })
        };
        let helpers_items = AtomicUsize::new(0);
        let help = || {
            helpers_items.fetch_add(guarded_drain(), Ordering::Relaxed);
        };
        let (mut own_items, mut working) = (0, Duration::ZERO);
        let start = Instant::now();
        let naps = lend(desks, &help, || {
            self.threads[..desks.len()].iter().for_each(|helper| helper.thread().unpark());
            let woken = Instant::now();
            own_items = guarded_drain();
            working = woken.elapsed();
        });
        let receipt = Receipt {
            helpers: desks.len(),
            naps,
            own_items,
            helpers_items: helpers_items.into_inner(),
            working: working.as_secs_f64(),
            overhead: start.elapsed().saturating_sub(working).as_secs_f64(),
        };
        lock(&panicked).take().map_or(Ok(receipt), Err)
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        let Some(office) = &self.office else { return };
        let threads = std::mem::take(&mut self.threads);
        if !self.alive() {
            // Their handles name threads of the parent.
            return std::mem::forget(threads);
        }
        office.closed.store(true, Ordering::Release);
        threads.iter().for_each(|helper| helper.thread().unpark());
        threads.into_iter().for_each(|helper| drop(helper.join()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With a helper that is used even if the machine has one core.
    fn two_threads() -> Workers {
        let mut workers = Workers::new(2).unwrap();
        workers.usable = 1;
        workers
    }

    #[test]
    fn a_job_does_not_wait_for_a_helper_that_never_comes() {
        let workers = two_threads();
        workers.office.as_ref().unwrap().closed.store(true, Ordering::Release);
        workers.threads[0].thread().unpark();
        while !workers.threads[0].is_finished() {
            thread::yield_now();
        }
        let mut values = [0; 100];
        workers.for_each(WORTH_SHARING, values.iter_mut(), |value| *value += 1);
        assert_eq!(values, [1; 100]);
    }

    #[test]
    fn every_item_runs_once_also_in_a_job_within_a_job() {
        let (workers, mut values) = (two_threads(), [0; 64]);
        for _ in 0..20_000 {
            *lock(&workers.balance) = Balance::default();
            workers.for_each(WORTH_SHARING, values.chunks_mut(8), |chunk| {
                workers.for_each(WORTH_SHARING, chunk.iter_mut(), |value| *value += 1);
            });
        }
        assert_eq!(values, [20_000; 64]);
    }

    #[test]
    fn a_helper_takes_part_and_its_panic_reaches_the_caller() {
        let (workers, both) = (two_threads(), Barrier::new(2));
        let job = |_| {
            both.wait();
            assert!(!Workers::is_worker());
        };
        assert!(panic::catch_unwind(AssertUnwindSafe(|| workers.for_each(WORTH_SHARING, 0..2, job))).is_err());
        *lock(&workers.balance) = Balance::default();
        workers.for_each(WORTH_SHARING, 0..2, |_| _ = both.wait());
    }
}
