//! Shared jobs that need room of their own to work in.

use std::sync::{Mutex, PoisonError};

use super::{Buffer, Machine};
use crate::error::Result;

impl Machine {
    /// As [`super::Workers::for_each`], where each job is lent `len` doubles with arbitrary contents.
    pub fn for_each_with_scratch<T>(
        &self,
        work: usize,
        len: usize,
        items: impl Iterator<Item = T> + Send,
        job: impl Fn(T, &mut [f64]) + Sync,
    ) -> Result<()> {
        let at_once = self.workers.count().min(items.size_hint().1.unwrap_or(usize::MAX)).max(1);
        let spare: Mutex<Vec<Buffer>> = Mutex::new((0..at_once).map(|_| self.memory.take(len)).collect::<Result<_>>()?);
        let shelf = || spare.lock().unwrap_or_else(PoisonError::into_inner);
        self.workers.for_each(work, items, |item| {
            let mut scratch = shelf().pop().expect("there is an array for each thread");
            job(item, &mut scratch);
            shelf().push(scratch);
        });
        Ok(())
    }
}
