//! Turning the host's pointers into checked Rust values.

use std::ffi::{CStr, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::NonNull;

use libc::c_char;

use crate::error::{Error, Result, ensure};

pub(super) fn null(name: &str) -> Error {
    Error::Argument(format!("{name} is a null pointer (NULL)"))
}

/// A place for one result. All of a call's are checked before any is written.
pub(super) struct Out<T>(NonNull<T>);

impl<T> Out<T> {
    /// # Safety
    /// `pointer` is null, or may be written for as long as the result lives.
    pub unsafe fn new(name: &str, pointer: *mut T) -> Result<Self> {
        NonNull::new(pointer).map(Self).ok_or_else(|| null(name))
    }

    pub fn set(self, value: T) {
        // SAFETY: promised to `new`. Old COMMON blocks do not always align their members.
        unsafe { self.0.write_unaligned(value) }
    }
}

/// Writes the result of a getter that has only one.
///
/// # Safety
/// `pointer` is null or may be written.
pub(super) unsafe fn put<T>(name: &str, pointer: *mut T, value: T) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe { Out::new(name, pointer) }.map(|out| out.set(value))
}

pub(super) fn check<T>(name: &str, pointer: *const T, len: usize) -> Result<()> {
    if pointer.is_null() {
        return Err(null(name));
    }
    ensure!(pointer.is_aligned(), Argument, "{name} = {pointer:p} is not aligned to {} bytes", align_of::<T>());
    ensure!(
        len <= isize::MAX as usize / size_of::<T>(),
        Argument,
        "{name} would have {len} entries, which no array can"
    );
    Ok(())
}

/// An empty array may be null.
///
/// # Safety
/// `pointer` is null, or points to `len` values that do not change during the call.
pub(super) unsafe fn array<'a, T>(name: &str, pointer: *const T, len: usize) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(name, pointer, len)?;
    // SAFETY: the checks and the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

/// # Safety
/// `pointer` is null, or points to `len` values that nothing else uses during the call.
pub(super) unsafe fn array_mut<'a, T>(name: &str, pointer: *mut T, len: usize) -> Result<&'a mut [T]> {
    if len == 0 {
        return Ok(&mut []);
    }
    check(name, pointer, len)?;
    // SAFETY: the checks and the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, len) })
}

/// # Safety
/// `pointer` is null or a terminated string.
pub(super) unsafe fn path<'a>(pointer: *const c_char) -> Result<&'a Path> {
    check("path", pointer, 1)?;
    // SAFETY: the check and the caller's promise.
    Ok(Path::new(OsStr::from_bytes(unsafe { CStr::from_ptr(pointer) }.to_bytes())))
}

/// A count or a size.
pub(super) fn count(name: &str, value: impl Into<i64>) -> Result<usize> {
    let value = value.into();
    usize::try_from(value).map_err(|_| Error::Argument(format!("{name} = {value} must not be negative")))
}

/// The leading dimension of a column-major matrix, and the doubles from its first entry to its last.
pub(super) fn column_major(name: &str, leading: i32, rows: usize, columns: usize) -> Result<(usize, usize)> {
    ensure!(
        i64::from(leading) >= rows as i64,
        Argument,
        "{name} = {leading} must be at least the {rows} points of its axis"
    );
    Ok((leading as usize, if columns == 0 { 0 } else { (columns - 1) * leading as usize + rows }))
}
