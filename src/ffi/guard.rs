//! What surrounds every call: errors become a status and a message, and no panic gets out.

use std::cell::UnsafeCell;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use libc::c_char;

use super::constants::*;
use super::host;
use super::types::slar_status;
use crate::error::{Error, Result};

const MESSAGE_BYTES: usize = 1024;
/// A reason of this many bytes might not fit after the name of the function.
const LONG_REASON: usize = 900;
const KEPT_AT_EACH_END: usize = 400;

thread_local! {
    /// A plain array: it needs no allocation, and no destructor that could outlive the library.
    static MESSAGE: UnsafeCell<[u8; MESSAGE_BYTES]> = const { UnsafeCell::new([0; MESSAGE_BYTES]) };
}

/// Records this thread's last failure, and returns `status`. It allocates nothing.
pub(super) fn fail(function: &str, status: slar_status, reason: &str) -> slar_status {
    fail_with_preface(function, status, "", reason)
}

fn fail_with_preface(function: &str, status: slar_status, preface: &str, reason: &str) -> slar_status {
    let mut message = [0; MESSAGE_BYTES];
    // A reason that does not fit is mostly a long path, so its middle goes.
    let boundary = |from: usize| (from..reason.len()).find(|i| reason.is_char_boundary(*i)).unwrap_or(reason.len());
    let (head, gap, tail) = match reason.len() {
        ..LONG_REASON => (reason, "", ""),
        len => (&reason[..boundary(KEPT_AT_EACH_END)], "...", &reason[boundary(len - KEPT_AT_EACH_END)..]),
    };
    let _ = write!(&mut message[..MESSAGE_BYTES - 1], "{function}: {preface}{head}{gap}{tail}");
    // SAFETY: only this thread reaches the array, and no Rust reference to it is ever made.
    MESSAGE.with(|cell| unsafe { cell.get().write(message) });
    status
}

pub(super) fn last_message() -> *const c_char {
    MESSAGE.with(|cell| cell.get().cast_const().cast())
}

/// Runs the body of the entry point `function`.
pub(super) fn guarded(function: &str, body: impl FnOnce() -> Result<()>) -> slar_status {
    guarded_without_memory(function, || crate::machine::check_headroom().and_then(|()| body()))
}

/// As [`guarded`], for a body that allocates nothing, and so can run when the heap is full.
pub(super) fn guarded_without_memory(function: &str, body: impl FnOnce() -> Result<()>) -> slar_status {
    host::as_library(|| {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            host::silence_panics();
            body()
        }));
        match outcome {
            Ok(Ok(())) => SLAR_OK,
            Ok(Err(error)) => {
                let (status, reason) = status_and_reason(&error);
                // A message is empty if there was no memory to write it in.
                fail(function, status, if reason.is_empty() { "out of memory" } else { reason })
            }
            Err(panic) => {
                let formatted = panic.downcast_ref::<String>().map(String::as_str);
                let reason = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
                fail_with_preface(function, SLAR_ERROR_INTERNAL, "a fault in the library: ", reason)
            }
        }
    })
}

fn status_and_reason(error: &Error) -> (slar_status, &str) {
    match error {
        Error::Argument(reason) => (SLAR_ERROR_ARGUMENT, reason),
        Error::State(reason) => (SLAR_ERROR_STATE, reason),
        Error::Callback(reason) => (SLAR_ERROR_CALLBACK, reason),
        Error::Memory(reason) => (SLAR_ERROR_MEMORY, reason),
        Error::Numerical(reason) => (SLAR_ERROR_NUMERICAL, reason),
        Error::Io(reason) => (SLAR_ERROR_IO, reason),
        Error::Checkpoint(reason) => (SLAR_ERROR_CHECKPOINT, reason),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(guarded("slar_example", || panic!("index {}", 7)), SLAR_ERROR_INTERNAL);
        // SAFETY: the message is terminated, and this thread does not change it meanwhile.
        let message = unsafe { std::ffi::CStr::from_ptr(last_message()) };
        assert_eq!(message, c"slar_example: a fault in the library: index 7");
    }
}
