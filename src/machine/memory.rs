//! Arrays whose allocation may fail, counted against a limit and reused from step to step.
//!
//! Rust aborts when an ordinary allocation fails. So everything that grows with the grid comes from
//! here, and each request also proves that there is headroom for the small allocations around it.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};

/// Doubles in a cache line. Every array starts on one, so no result depends on an address.
const LINE: usize = 8;
/// What must be free when a call begins. A trial can be met by a mapping of its own, while glibc
/// grows the heap for even the smallest block by 128 KiB, so the trial must be well above that.
const CALL_HEADROOM: usize = 256 << 10;
/// What must still be free after an array is taken, for lists of probes and the like.
const HEADROOM: usize = 2 << 20;
/// The same before a step or a call into another crate: faer's products allocate a cache's worth.
const WIDE_HEADROOM: usize = 8 << 20;

/// A message that can be made when no memory is left at all; it is then empty.
fn shortage(message: std::fmt::Arguments<'_>) -> Error {
    let mut text = String::new();
    if text.try_reserve(512).is_ok() {
        let _ = std::fmt::write(&mut text, message);
    }
    Error::Memory(text)
}

pub(super) fn system_has(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&trial);
    granted
}

/// Fails unless there is room for the small allocations of any call, such as its error message.
pub(crate) fn check_headroom() -> Result<()> {
    if system_has(CALL_HEADROOM) { Ok(()) } else { Err(shortage(format_args!("out of memory"))) }
}

#[derive(Default)]
struct Account {
    limit: usize,
    held: usize,
    round: u64,
    /// Arrays to reuse, each with the round in which it came back.
    spare: Vec<(u64, Box<[f64]>)>,
}

impl Account {
    fn release_spare(&mut self, before_round: u64) {
        let held = &mut self.held;
        self.spare.retain(|(round, block)| {
            if *round < before_round {
                *held -= size_of_val(&**block);
            }
            *round >= before_round
        });
    }

    fn within_limit(&self, bytes: usize) -> bool {
        self.limit == 0 || self.held.saturating_add(bytes) <= self.limit
    }

    fn admit(&mut self, bytes: usize, headroom: usize) -> Result<()> {
        let available = |held: usize| system_has(bytes.saturating_add(headroom + (held + bytes) / 16));
        if !(self.within_limit(bytes) && available(self.held)) {
            self.release_spare(u64::MAX);
            let (held, limit, advice) = (self.held, self.limit, "loosen the tolerances or cap the rank");
            if !self.within_limit(bytes) {
                return Err(shortage(format_args!(
                    "memory limit = {limit} bytes is too low: {held} are in use and {bytes} more are needed; raise it, {advice}"
                )));
            }
            if !available(held) {
                return Err(shortage(format_args!(
                    "out of memory: {held} bytes are in use and the system refuses more; {advice}"
                )));
            }
        }
        self.held += bytes;
        Ok(())
    }
}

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
        account.release_spare(u64::MAX);
    }

    /// Fails unless there is room for small allocations, and frees arrays that have fallen out of use.
    pub fn begin_round(&self) -> Result<()> {
        let mut account = self.account();
        let stale = account.round;
        account.round += 1;
        account.release_spare(stale);
        account.admit(0, WIDE_HEADROOM)
    }

    /// Room for `bytes` that another crate is about to allocate.
    pub fn lease(&self, bytes: usize) -> Result<Lease> {
        self.account().admit(bytes, WIDE_HEADROOM)?;
        Ok(Lease { bytes, memory: self.clone() })
    }

    /// An array with arbitrary contents.
    pub fn take(&self, len: usize) -> Result<Buffer> {
        let mut account = self.account();
        let needed = len + LINE;
        let fitting = account
            .spare
            .iter()
            .enumerate()
            .filter(|(_, (_, block))| (needed..=needed + needed / 2).contains(&block.len()));
        let mut block = match fitting.min_by_key(|(_, (_, block))| block.len()).map(|(i, _)| i) {
            Some(i) => account.spare.swap_remove(i).1,
            None => {
                account.admit(needed * size_of::<f64>(), HEADROOM)?;
                bytemuck::allocation::try_zeroed_slice_box(needed).map_err(|()| {
                    account.held -= needed * size_of::<f64>();
                    shortage(format_args!("out of memory: the system refuses {len} more numbers"))
                })?
            }
        };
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
    block: Box<[f64]>,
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
        let (mut account, block) = (self.memory.account(), std::mem::take(&mut self.block));
        if account.spare.try_reserve(1).is_ok() {
            let round = account.round;
            account.spare.push((round, block));
        } else {
            account.held -= size_of_val(&*block);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
}
