//! Saving and restoring.

use libc::{c_char, c_void};

use super::handle::{slar_solver, with_solver};
use super::pointers::{self, Out, array, array_mut, count, put};
use super::types::slar_status;

/// Writes a checkpoint. Whatever happens, the file holds either its old contents or all the new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_save(solver: *mut slar_solver, path: *const c_char) -> slar_status {
    // SAFETY: the host passes a live handle and a terminated string.
    unsafe { with_solver("slar_save", solver, |solver| solver.save(pointers::path(path)?)) }
}

/// Reads a checkpoint into a solver that has the same axes, species and callbacks. It brings back
/// the state and all settings but the threads and the memory limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_restore(solver: *mut slar_solver, path: *const c_char) -> slar_status {
    // SAFETY: the host passes a live handle and a terminated string.
    unsafe { with_solver("slar_restore", solver, |solver| solver.restore(pointers::path(path)?)) }
}

/// The bytes that a checkpoint of the present state takes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_checkpoint_size(solver: *mut slar_solver, bytes: *mut i64) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_checkpoint_size", solver, |solver| put("bytes", bytes, solver.checkpoint_size()? as i64))
    }
}

/// Writes to memory what slar_save writes to a file, and its size to bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_save_buffer(
    solver: *mut slar_solver,
    buffer: *mut c_void,
    capacity: i64,
    bytes: *mut i64,
) -> slar_status {
    // SAFETY: the host passes a live handle, a buffer of `capacity`, and room for the size.
    unsafe {
        with_solver("slar_save_buffer", solver, |solver| {
            let (out, capacity) = (Out::new("bytes", bytes)?, count("capacity", capacity)?);
            solver.save_to(array_mut("buffer", buffer.cast(), capacity)?).map(|bytes| out.set(bytes as i64))
        })
    }
}

/// As slar_restore, from memory. bytes must be the size of the checkpoint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_restore_buffer(
    solver: *mut slar_solver,
    buffer: *const c_void,
    bytes: i64,
) -> slar_status {
    // SAFETY: the host passes a live handle and a buffer of `bytes`.
    unsafe {
        with_solver("slar_restore_buffer", solver, |solver| {
            solver.restore_from(array("buffer", buffer.cast(), count("bytes", bytes)?)?)
        })
    }
}
