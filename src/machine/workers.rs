//! A solver's own threads. The calling thread works too, so `n` threads need `n - 1` workers.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder, Yield};

use super::memory::system_has;
use crate::error::{Error, Result};

/// Work of fewer multiply-adds than this is over before another thread could join in.
const WORTH_SHARING: usize = 60_000;

/// glibc maps 128 MiB to give a new thread a heap. Without one, each of the thread's small
/// allocations would need fresh address space, and abort the host when there is none.
const ADDRESS_SPACE: usize = 144 << 20;
const NAME: &str = "slar";

/// How long a thread waits without sleeping. A shared job ends only when its helpers have woken, which
/// on a virtual machine can take far longer than the job.
const PATIENCE: Duration = Duration::from_millis(2);

thread_local!(static LINGERING: Cell<bool> = const { Cell::new(false) });

/// Keeps a worker taking the pool's jobs until none has come for a while.
fn linger() {
    if LINGERING.replace(true) {
        return;
    }
    let mut last_job = Instant::now();
    while last_job.elapsed() < PATIENCE {
        match rayon_core::yield_now() {
            Some(Yield::Executed) => last_job = Instant::now(),
            _ => thread::yield_now(),
        }
    }
    LINGERING.set(false);
}

#[derive(Default)]
pub(crate) struct Workers {
    pool: Option<ThreadPool>,
    threads: Vec<JoinHandle<()>>,
    process: u32,
}

impl Workers {
    /// The workers inherit the caller's floating-point environment and signal mask.
    pub fn new(threads: usize) -> Result<Self> {
        let mut workers = Self::default();
        if threads > 1 {
            workers.process = std::process::id();
            let pool = ThreadPoolBuilder::new()
                .num_threads(threads - 1)
                .spawn_handler(|worker| {
                    if !system_has(ADDRESS_SPACE) {
                        return Err(std::io::ErrorKind::OutOfMemory.into());
                    }
                    let (started, wait) = mpsc::channel();
                    workers.threads.push(thread::Builder::new().name(NAME.into()).spawn(move || {
                        // The first allocation sets up the thread's heap, before the next thread takes the room.
                        let _ = started.send(Box::new(0u8));
                        worker.run();
                    })?);
                    wait.recv().map(drop).map_err(std::io::Error::other)
                })
                .build()
                .map_err(|error| Error::Memory(format!("threads = {threads} could not be started: {error}")))?;
            // A thread allocates as it starts, which must be over before memory can run short.
            pool.broadcast(|_| ());
            workers.pool = Some(pool);
        }
        Ok(workers)
    }

    pub fn is_worker() -> bool {
        thread::current().name() == Some(NAME)
    }

    pub fn count(&self) -> usize {
        self.threads.len() + 1
    }

    /// After a fork the workers exist only in the parent.
    fn alive(&self) -> bool {
        self.process == std::process::id()
    }

    /// Runs `job` on every item, in any order. `work` is a rough count of multiply-adds.
    ///
    /// Items must be cut without regard to the thread count, or the bits would depend on it.
    pub fn for_each<T>(&self, work: usize, items: impl Iterator<Item = T> + Send, job: impl Fn(T) + Sync) {
        let spare_items = items.size_hint().1.map_or(usize::MAX, |count| count.saturating_sub(1));
        let Some(pool) = self.pool.as_ref().filter(|_| work >= WORTH_SHARING && spare_items > 0 && self.alive()) else {
            return items.for_each(job);
        };
        let helpers = self.threads.len().min(work / (WORTH_SHARING / 2)).min(spare_items);
        let (items, finished) = (Mutex::new(items), AtomicUsize::new(0));
        let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || std::iter::from_fn(next).for_each(&job);
        pool.in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| {
                    drain();
                    if !LINGERING.get() {
                        pool.spawn(linger);
                    }
                    finished.fetch_add(1, Ordering::Release);
                });
            }
            drain();
            let drained = Instant::now();
            while finished.load(Ordering::Acquire) < helpers && drained.elapsed() < PATIENCE {
                thread::yield_now();
            }
        });
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        let (pool, threads) = (self.pool.take(), std::mem::take(&mut self.threads));
        if threads.is_empty() || self.alive() {
            drop(pool);
            threads.into_iter().for_each(|thread| drop(thread.join()));
        } else {
            // Their locks may have been held at the fork.
            std::mem::forget((pool, threads));
        }
    }
}
