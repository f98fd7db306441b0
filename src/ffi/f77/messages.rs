//! The last error, for both Fortran interfaces. Nothing here allocates, since it runs outside the guard.

use std::ffi::CStr;
use std::fmt::Arguments;
use std::io::Write;

use libc::c_char;

use crate::ffi::constants::SLAR_ERROR_ARGUMENT;
use crate::ffi::guard::{fail, last_message};
use crate::ffi::types::slar_status;

/// Room for any reason that the library keeps.
const REASON_BYTES: usize = 1024;

/// The text up to its first byte that is not UTF-8.
fn valid_part(bytes: &[u8]) -> &str {
    bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
}

fn record(function: &str, reason: Arguments) -> slar_status {
    let mut text = [0; REASON_BYTES];
    let mut room = &mut text[..];
    // A reason that does not fit is cut.
    let _ = room.write_fmt(reason);
    let used = REASON_BYTES - room.len();
    fail(function, SLAR_ERROR_ARGUMENT, valid_part(&text[..used]))
}

/// Records a bad argument. [`name_call`] then says whose it was.
pub(super) fn refuse(reason: Arguments) -> slar_status {
    record("slar", reason)
}

/// Makes the last message begin with the call that the user made, which may not be the C function that failed.
pub(super) fn name_call(function: &str) {
    // SAFETY: the message is terminated, and `record` has copied it before it is overwritten.
    let message = valid_part(unsafe { CStr::from_ptr(last_message()) }.to_bytes());
    if let Some((named, reason)) = message.split_once(": ")
        && named != function
    {
        record(function, format_args!("{reason}"));
    }
}

/// For include/slar.f90, so that slar_last_error also gives what the module itself refuses.
///
/// # Safety
/// `message` is null or terminated.
#[unsafe(no_mangle)]
unsafe extern "C" fn slar_fortran_record_error(message: *const c_char) {
    if !message.is_null() {
        // SAFETY: the caller's promise.
        refuse(format_args!("{}", valid_part(unsafe { CStr::from_ptr(message) }.to_bytes())));
    }
}

/// [`name_call`], for include/slar.f90.
///
/// # Safety
/// `name` is null or terminated.
#[unsafe(no_mangle)]
unsafe extern "C" fn slar_fortran_name_call(name: *const c_char) {
    if !name.is_null() {
        // SAFETY: the caller's promise.
        name_call(valid_part(unsafe { CStr::from_ptr(name) }.to_bytes()));
    }
}
