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

thread_local! {
    /// A plain array: it needs no allocation, and no destructor that could outlive the library.
    static MESSAGE: UnsafeCell<[u8; MESSAGE_BYTES]> = const { UnsafeCell::new([0; MESSAGE_BYTES]) };
}

/// Records this thread's last failure, and returns `status`.
pub(super) fn fail(function: &str, status: slar_status, reason: &str) -> slar_status {
    let mut message = [0; MESSAGE_BYTES];
    // A reason that does not fit is mostly a long path, so its middle goes.
    let keep = |from: usize| (from..reason.len()).find(|i| reason.is_char_boundary(*i)).unwrap_or(reason.len());
    let (head, gap, tail) = match reason.len() {
        ..900 => (reason, "", ""),
        len => (&reason[..keep(400)], "...", &reason[keep(len - 400)..]),
    };
    let _ = write!(&mut message[..MESSAGE_BYTES - 1], "{function}: {head}{gap}{tail}");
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
            Ok(Err(error)) => match &error {
                Error::Argument(reason) => fail(function, SLAR_ERROR_ARGUMENT, reason),
                Error::State(reason) => fail(function, SLAR_ERROR_STATE, reason),
                Error::Callback(reason) => fail(function, SLAR_ERROR_CALLBACK, reason),
                Error::Memory(reason) => {
                    fail(function, SLAR_ERROR_MEMORY, if reason.is_empty() { "out of memory" } else { reason })
                }
                Error::Numerical(reason) => fail(function, SLAR_ERROR_NUMERICAL, reason),
                Error::Io(reason) => fail(function, SLAR_ERROR_IO, reason),
                Error::Checkpoint(reason) => fail(function, SLAR_ERROR_CHECKPOINT, reason),
            },
            Err(panic) => {
                let reason =
                    panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                fail(
                    function,
                    SLAR_ERROR_INTERNAL,
                    &format!("a fault in the library: {}", reason.unwrap_or("no reason given")),
                )
            }
        }
    })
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
