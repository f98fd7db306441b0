//! A matrix in the host's memory.
//!
//! The gaps between its entries are not ours: they may hold another argument, or be written by another thread. So no
//! slice may cover them.

use std::marker::PhantomData;

use super::pointers::{check, column_major};
use crate::error::Result;
use crate::lowrank::Entry;
use crate::solver::Strides;

pub(super) struct Strided<'a> {
    first: *mut f64,
    strides: Strides,
    call: PhantomData<&'a f64>,
}

impl<'a> Strided<'a> {
    /// An empty matrix may be null.
    ///
    /// # Safety
    /// `first` is null, or every entry that `strides` reach from it may be read, and nothing else changes them
    /// during the call.
    pub unsafe fn new(name: &str, first: *const f64, strides: Strides) -> Result<Self> {
        if strides.span() > 0 {
            check(name, first, strides.span())?;
        }
        Ok(Self { first: first.cast_mut(), strides, call: PhantomData })
    }

    /// A matrix as in LAPACK. `names` are those of the array and of its leading dimension.
    ///
    /// # Safety
    /// As for [`Self::new`].
    pub unsafe fn column_major(names: [&str; 2], first: *const f64, leading: i32, shape: [usize; 2]) -> Result<Self> {
        let (leading, _) = column_major(names[1], leading, shape[0], shape[1])?;
        // SAFETY: the caller's promise.
        unsafe { Self::new(names[0], first, Strides { shape, steps: [1, leading] }) }
    }

    #[inline]
    pub fn get(&self, [i, j]: Entry) -> f64 {
        assert!(i < self.strides.shape[0] && j < self.strides.shape[1]);
        // SAFETY: it is an entry, as promised to `new`.
        unsafe { self.first.add(self.strides.offset([i, j])).read() }
    }

    /// A column of a matrix whose columns have no gaps.
    pub fn column(&self, j: usize) -> &'a [f64] {
        assert!(self.strides.steps[0] == 1 && j < self.strides.shape[1]);
        // SAFETY: these are all entries, as promised to `new`.
        unsafe { std::slice::from_raw_parts(self.first.add(self.strides.offset([0, j])), self.strides.shape[0]) }
    }

    /// # Safety
    /// The entries may be written, and no slice covers them.
    pub unsafe fn set_column(&self, j: usize, values: &[f64]) {
        assert!(values.len() == self.strides.shape[0] && j < self.strides.shape[1]);
        for (i, value) in values.iter().enumerate() {
            // SAFETY: it is an entry, and the caller's promise.
            unsafe { self.first.add(self.strides.offset([i, j])).write(*value) }
        }
    }
}
