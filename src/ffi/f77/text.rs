//! Fortran strings, which are padded with blanks and come with a hidden length.
//!
//! That length is an int in some compilers and a size_t in others. It arrives in a register, so
//! reading it as an int suits both.

use std::ffi::CStr;
use std::slice;

use libc::{c_char, c_int};

use super::{Handle, entry_points, messages};
use crate::ffi::constants::SLAR_OK;
use crate::ffi::types::slar_status;
use crate::ffi::{checkpoint, lifecycle};

/// Calls `body` with the path as a C string.
///
/// # Safety
/// `path` points to `length` bytes.
unsafe fn with_path(path: *mut u8, length: c_int, body: impl FnOnce(*const c_char) -> slar_status) -> slar_status {
    // SAFETY: the caller's promise.
    let padded = unsafe { slice::from_raw_parts(path, length.max(0) as usize) };
    let used = padded.iter().rposition(|&letter| letter != b' ').map_or(0, |last| last + 1);
    let mut terminated = [0; libc::PATH_MAX as usize];
    if used >= terminated.len() {
        return messages::refuse(format_args!("path has {used} characters, more than the system allows"));
    }
    terminated[..used].copy_from_slice(&padded[..used]);
    body(terminated.as_ptr().cast())
}

/// # Safety
/// `source` is terminated, and `length` bytes at `text` may be written.
unsafe fn assign(text: *mut u8, length: c_int, source: *const c_char) -> slar_status {
    // SAFETY: the caller's promise.
    let (text, source) = unsafe { (slice::from_raw_parts_mut(text, length.max(0) as usize), CStr::from_ptr(source)) };
    let mut letters = source.to_bytes().iter();
    text.fill_with(|| *letters.next().unwrap_or(&b' '));
    SLAR_OK
}

entry_points! {
    fn slar_save_(solver: Handle, path: *mut u8; length: c_int) {
        with_path(path, length, |path| checkpoint::slar_save(solver, path))
    }

    fn slar_restore_(solver: Handle, path: *mut u8; length: c_int) {
        with_path(path, length, |path| checkpoint::slar_restore(solver, path))
    }

    fn slar_last_error_(text: *mut u8; length: c_int) {
        assign(text, length, lifecycle::slar_last_error())
    }

    fn slar_version_(text: *mut u8; length: c_int) {
        assign(text, length, lifecycle::slar_version())
    }
}
