//! The handle, which lets one call at a time at its solver.

use std::cell::UnsafeCell;
use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, Ordering};

use super::constants::SLAR_ERROR_BUSY;
use super::guard::{fail, guarded};
use super::pointers::null;
use super::types::{slar_drive_fn, slar_field_fn, slar_status};
use crate::error::Result;
use crate::solver::Solver;

pub(super) struct Contents {
    pub solver: Solver,
    /// The callbacks as the host gave them, for the getters.
    pub field: (slar_field_fn, *mut c_void),
    pub drive: (slar_drive_fn, *mut c_void),
}

/// An advection or Vlasov-Poisson problem and its present solution.
pub struct slar_solver {
    busy: AtomicBool,
    contents: UnsafeCell<Contents>,
}

impl slar_solver {
    pub(super) fn create(solver: Solver) -> *mut Self {
        let contents = Contents { solver, field: (None, std::ptr::null_mut()), drive: (None, std::ptr::null_mut()) };
        Box::into_raw(Box::new(Self { busy: AtomicBool::new(false), contents: UnsafeCell::new(contents) }))
    }

    /// Marks the handle as in use, or reports that it is already.
    pub(super) fn acquire(&self, function: &str) -> Result<(), slar_status> {
        if self.busy.swap(true, Ordering::Acquire) {
            return Err(fail(
                function,
                SLAR_ERROR_BUSY,
                "solver is busy: a callback called back into its own handle, or another thread is using it",
            ));
        }
        Ok(())
    }
}

/// Runs the body of an entry point that takes a handle.
///
/// # Safety
/// `handle` is null or live.
pub(super) unsafe fn with_contents(
    function: &str,
    handle: *mut slar_solver,
    body: impl FnOnce(&mut Contents) -> Result<()>,
) -> slar_status {
    // SAFETY: the caller's promise.
    let Some(handle) = (unsafe { handle.as_ref() }) else {
        return guarded(function, || Err(null("solver")));
    };
    if let Err(status) = handle.acquire(function) {
        return status;
    }
    // SAFETY: the flag makes this the only reference to the contents until it is cleared.
    let status = guarded(function, || body(unsafe { &mut *handle.contents.get() }));
    handle.busy.store(false, Ordering::Release);
    status
}

/// As [`with_contents`], for the many calls that need only the solver.
///
/// # Safety
/// `handle` is null or live.
pub(super) unsafe fn with_solver(
    function: &str,
    handle: *mut slar_solver,
    body: impl FnOnce(&mut Solver) -> Result<()>,
) -> slar_status {
    // SAFETY: the caller's promise.
    unsafe { with_contents(function, handle, |contents| body(&mut contents.solver)) }
}
