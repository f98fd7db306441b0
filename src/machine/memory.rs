//! Arrays whose allocation may fail, counted against a limit and reused from step to step.
//!
//! Rust aborts when an ordinary allocation fails. So everything that grows with the grid comes from
//! here, and each request also proves that there is headroom for the small allocations around it.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::account::Account;
use crate::error::Result;
use crate::ffi::block::Block;

/// Doubles in a cache line. Every array starts on one, so no result depends on an address.
const LINE: usize = 8;

#[derive(Clone, Default)]
pub(crate) struct Memory(Arc<Mutex<Account>>);

impl Memory {
    fn account(&self) -> MutexGuard<'_, Account> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn held(&self) -> usize {
        self.account().held
    }

    pub fn limit(&self) -> usize {
        self.account().limit
    }

    /// Zero lifts the limit.
    pub fn set_limit(&self, bytes: usize) {
        let mut account = self.account();
        account.limit = bytes;
        account.release_all();
    }

    /// Fails unless there is room for small allocations, and frees arrays that have fallen out of use.
    /// After it, faer's products may be called on this thread.
    pub fn begin_round(&self) -> Result<()> {
        self.account().begin_round()
    }

    /// Room for `bytes` that another crate is about to allocate. After it, faer's products may be called on this thread.
    pub fn lease(&self, bytes: usize) -> Result<Lease> {
        self.account().lease(bytes)?;
        Ok(Lease { bytes, memory: self.clone() })
    }

    /// An array with arbitrary contents.
    pub fn take(&self, len: usize) -> Result<Buffer> {
        let mut block = self.account().block(len.saturating_add(LINE))?;
        if cfg!(test) {
            block.fill(f64::NAN);
        }
        let start = (block.as_ptr().addr() / size_of::<f64>()).wrapping_neg() % LINE;
        Ok(Buffer { block, start, len, memory: self.clone() })
    }

    pub fn zeros(&self, len: usize) -> Result<Buffer> {
        self.collect(len, std::iter::repeat(0.0))
    }

    pub fn copy(&self, values: &[f64]) -> Result<Buffer> {
        self.collect(values.len(), values.iter().copied())
    }

    /// The first `len` of `values`, which must have that many.
    pub fn collect(&self, len: usize, values: impl Iterator<Item = f64>) -> Result<Buffer> {
        let mut buffer = self.take(len)?;
        buffer.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
        Ok(buffer)
    }
}

/// Counts against the limit until it is dropped.
pub(crate) struct Lease {
    bytes: usize,
    memory: Memory,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.memory.account().held -= self.bytes;
    }
}

/// An array that goes back to its [`Memory`] when dropped.
pub(crate) struct Buffer {
    block: Block,
    start: usize,
    len: usize,
    memory: Memory,
}

impl Buffer {
    pub fn memory(&self) -> &Memory {
        &self.memory
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.block[self.start..][..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.block[self.start..][..self.len]
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.memory.account().give_back(std::mem::take(&mut self.block));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn spare_arrays_are_reused_and_give_way_to_the_limit() {
        let memory = Memory::default();
        memory.set_limit(100_000);
        drop(memory.take(10_000).unwrap());
        let held = memory.held();
        let again = memory.take(9_000).unwrap();
        assert_eq!(memory.held(), held);
        assert!(matches!(memory.take(5_000), Err(Error::Memory(_))));
        drop(again);
        assert_eq!(memory.take(5_000).unwrap().as_ptr().addr() % 64, 0);
        memory.begin_round().unwrap();
        memory.begin_round().unwrap();
        assert_eq!(memory.held(), 0);
    }

    #[test]
    fn ever_new_sizes_do_not_pile_up() {
        let (growing, shrinking) = (Memory::default(), Memory::default());
        for len in 1..=6000 {
            drop(growing.take(len).unwrap());
            drop(shrinking.take(6001 - len).unwrap());
        }
        let largest = (6000 + LINE) * size_of::<f64>();
        assert!(growing.held() <= 2 * largest && shrinking.held() <= 2 * largest);
    }
}
