//! Shared jobs that need room of their own to work in.

use std::sync::{Mutex, PoisonError};

use super::{Buffer, Machine, Workers};
use crate::error::Result;

/// One thread's array. Its lock is on cache lines that no other thread writes to.
#[repr(align(128))]
struct Room(Mutex<Buffer>);

impl Machine {
    /// As [`Workers::for_each`], where each job is lent `len` doubles with arbitrary contents.
    pub fn for_each_with_scratch<T>(
        &self,
        work: usize,
        len: usize,
        items: impl Iterator<Item = T> + Send,
        job: impl Fn(T, &mut [f64]) + Sync,
    ) -> Result<()> {
        let at_once = self.workers.count().min(items.size_hint().1.unwrap_or(usize::MAX)).max(1);
        let room = |_| Ok(Room(Mutex::new(self.memory.take(len)?)));
        let rooms: Vec<Room> = (0..at_once).map(room).collect::<Result<_>>()?;
        self.workers.for_each(work, items, |item| {
            // A thread keeps to its own array, which then stays in the cache of its core. In a shared job every
            // thread's number is below `at_once`, and a job within a job has only one thread.
            let Room(own) = &rooms[Workers::thread_number() % at_once];
            job(item, &mut own.lock().unwrap_or_else(PoisonError::into_inner));
        });
        Ok(())
    }
}
