//! The memory behind an array. It imports nothing from this crate, so any layer may use it.
//!
//! A large block is a mapping of its own. The system hands out its pages as zeros when they are first written, so
//! the threads that fill it share that cost, and resizing keeps the pages that it has. The C heap would have the
//! calling thread clear them all, and would keep them from the host after they are freed.

use std::alloc::{self, Layout};
use std::ops::{Deref, DerefMut};
use std::ptr::{self, NonNull};
use std::slice;

/// From this many numbers on, a block is a mapping.
const LARGE: usize = (1 << 20) / size_of::<f64>();

/// `len` initialised numbers, which it owns.
pub(crate) struct Block {
    start: NonNull<f64>,
    len: usize,
}

// SAFETY: a block is the only owner of its numbers, as a `Vec<f64>` is.
unsafe impl Send for Block {}
// SAFETY: a shared block only lends them to be read.
unsafe impl Sync for Block {}

/// What `mmap` or `mremap` returned, unless that means failure.
fn mapped(address: *mut libc::c_void) -> Option<NonNull<f64>> {
    NonNull::new(address.cast()).filter(|_| address != libc::MAP_FAILED)
}

impl Default for Block {
    fn default() -> Self {
        Self { start: NonNull::dangling(), len: 0 }
    }
}

impl Block {
    /// Whether a block of `len` numbers can be resized.
    pub fn is_large(len: usize) -> bool {
        len >= LARGE
    }

    /// None if the system refuses.
    pub fn zeros(len: usize) -> Option<Self> {
        let layout = Layout::array::<f64>(len).ok()?;
        let start = if len == 0 {
            NonNull::dangling()
        } else if Self::is_large(len) {
            let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
            // SAFETY: the system chooses the place, so no memory in use is affected.
            mapped(unsafe { libc::mmap(ptr::null_mut(), layout.size(), access, kind, -1, 0) })?
        } else {
            // SAFETY: the size is not zero.
            NonNull::new(unsafe { alloc::alloc_zeroed(layout) }.cast())?
        };
        Some(Self { start, len })
    }

    /// Changes the length of a large block to another large one, and tells whether it could.
    /// Numbers that are gained have arbitrary values.
    pub fn resize(&mut self, len: usize) -> bool {
        let Ok(layout) = Layout::array::<f64>(len) else { return false };
        if !(Self::is_large(self.len) && Self::is_large(len)) {
            return false;
        }
        // SAFETY: this is the whole of the block's own mapping, and nothing borrows it. A failure leaves it as it was.
        let address =
            unsafe { libc::mremap(self.start.as_ptr().cast(), self.bytes(), layout.size(), libc::MREMAP_MAYMOVE) };
        let Some(start) = mapped(address) else { return false };
        (self.start, self.len) = (start, len);
        true
    }

    pub fn bytes(&self) -> usize {
        self.len * size_of::<f64>()
    }
}

impl Deref for Block {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        // SAFETY: the block owns `len` numbers, and any bits are a number.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl DerefMut for Block {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if Self::is_large(self.len) {
            // SAFETY: this is the whole of the block's own mapping, which is not used again.
            unsafe { libc::munmap(self.start.as_ptr().cast(), self.bytes()) };
        } else if self.len > 0 {
            // SAFETY: a small block is never resized, so this is the layout that it was allocated with.
            unsafe { alloc::dealloc(self.start.as_ptr().cast(), Layout::for_value::<[f64]>(self)) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_block_keeps_its_numbers_through_a_resize_and_through_a_refused_one() {
        let mut block = Block::zeros(LARGE + 1).unwrap();
        assert!(block.iter().all(|value| *value == 0.0));
        block[LARGE - 1] = 3.0;
        assert!(block.resize(5 * LARGE + 3));
        block[5 * LARGE + 2] = 4.0;
        assert!(block.resize(LARGE));
        for impossible in [LARGE - 1, usize::MAX / 32, usize::MAX] {
            assert!(!block.resize(impossible));
        }
        assert_eq!((block.len(), block[LARGE - 1]), (LARGE, 3.0));
    }

    #[test]
    fn small_blocks_are_zero_and_impossible_ones_are_refused() {
        for len in [0, 1, LARGE - 1] {
            let mut block = Block::zeros(len).unwrap();
            assert!(block.len() == len && block.iter().all(|value| *value == 0.0));
            assert!(!block.resize(LARGE));
        }
        assert!(Block::zeros(usize::MAX / 32).is_none() && Block::zeros(usize::MAX).is_none());
    }
}
