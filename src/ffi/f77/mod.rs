//! The Fortran 77 entry points: the C functions, with every argument by reference and a last one, IERR.
//!
//! The INTEGER*8 handle holds the C handle, and a callback's address travels as the C user pointer,
//! so this layer keeps no state of its own.

mod adapted;
mod axes;
mod callbacks;
mod forwarded;
mod messages;
mod text;

use super::constants::SLAR_OK;
use super::handle::slar_solver;
use super::types::slar_status;

type Handle = *mut slar_solver;

/// A value that an entry point makes from the one address that Fortran passes for it.
trait Argument {
    const MAY_BE_NULL: bool = false;

    /// # Safety
    /// `address` is that of a Fortran variable, array or subroutine of the documented kind.
    unsafe fn at(address: *mut u8) -> Self;
}

/// Scalars are read at once. Old COMMON blocks do not always align their members.
macro_rules! scalar_arguments {
    ($($scalar:ty),*) => {$(
        impl Argument for $scalar {
            unsafe fn at(address: *mut u8) -> Self {
                // SAFETY: the caller's promise.
                unsafe { address.cast::<Self>().read_unaligned() }
            }
        }
    )*};
}
scalar_arguments!(i32, i64, f64, Handle);

/// Arrays, results and subroutines stay addresses.
macro_rules! address_arguments {
    ($($pointer:ty),*) => {$(
        impl Argument for $pointer {
            unsafe fn at(address: *mut u8) -> Self {
                address.cast()
            }
        }
    )*};
}
address_arguments!(*const f64, *mut f64, *mut i32, *mut i64, *mut Handle, *mut libc::c_void, *mut u8);

/// An array that C allows to be NULL. Fortran 77 says so with a null address or, where the array has a count of
/// its own, with a count of 0.
struct Optional(*mut f64);

impl Optional {
    fn with_count(self, count: i32) -> *mut f64 {
        if count == 0 { std::ptr::null_mut() } else { self.0 }
    }
}

impl Argument for Optional {
    const MAY_BE_NULL: bool = true;

    unsafe fn at(address: *mut u8) -> Self {
        Self(address.cast())
    }
}

const _: () = assert!(size_of::<Handle>() == 8, "the Fortran 77 handle is an INTEGER*8");

/// Runs `body` unless an argument is missing, as an unallocated array is, and sets IERR.
///
/// # Safety
/// `ierr` is null or may be written.
unsafe fn report(symbol: &str, missing: &[(&str, bool)], ierr: *mut slar_status, body: impl FnOnce() -> slar_status) {
    let status = match missing.iter().find(|(_, is_missing)| *is_missing) {
        Some((name, _)) => messages::refuse(format_args!("{name} is a null pointer")),
        None => body(),
    };
    if status != SLAR_OK {
        messages::name_call(symbol.trim_end_matches('_'));
    }
    if !ierr.is_null() {
        // SAFETY: the caller's promise.
        unsafe { ierr.write_unaligned(status) }
    }
}

/// Defines entry points from bodies that see their arguments as values and give a status. What follows
/// a semicolon is the hidden length of a string, which comes after IERR.
macro_rules! entry_points {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),* $(; $length:ident: $size:ty)?) $body:block)*) => {$(
        $(#[$doc])*
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: *mut u8,)* ierr: *mut i32 $(, $length: $size)?) {
            let missing = [$(
                (stringify!($argument), $argument.is_null() && !<$type as super::Argument>::MAY_BE_NULL)
            ),*];
            // SAFETY: the host passes what docs/fortran77.md asks for, which is what the C function needs.
            unsafe {
                super::report(stringify!($name), &missing, ierr, || {
                    $(let $argument = <$type as super::Argument>::at($argument);)*
                    $body
                })
            }
        }
    )*};
}
use entry_points;
