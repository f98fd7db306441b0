//! The Fortran 77 entry points: the C functions, with every argument by reference and a last one, IERR.
//!
//! The INTEGER*8 handle holds the C handle, and a callback's address travels as the C user pointer,
//! so this layer keeps no state of its own.

mod adapted;
mod callbacks;
mod forwarded;
mod text;

use super::constants::SLAR_ERROR_ARGUMENT;
use super::guard::fail;
use super::handle::slar_solver;
use super::types::slar_status;

type Handle = *mut slar_solver;

/// A value that an entry point makes from the one address that Fortran passes for it.
trait Argument {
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

const _: () = assert!(size_of::<Handle>() == 8, "the Fortran 77 handle is an INTEGER*8");

/// Runs `body` unless an address is null, as that of an unallocated array is, and sets IERR.
///
/// # Safety
/// `ierr` is null or may be written.
unsafe fn report(
    function: &str,
    arguments: &[(&str, *mut u8)],
    ierr: *mut slar_status,
    body: impl FnOnce() -> slar_status,
) {
    let status = match arguments.iter().find(|(_, address)| address.is_null()) {
        Some((name, _)) => fail(function, SLAR_ERROR_ARGUMENT, &format!("{name} is a null pointer")),
        None => body(),
    };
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
            // SAFETY: the host passes what docs/fortran77.md asks for, which is what the C function needs.
            unsafe {
                super::report(stringify!($name), &[$((stringify!($argument), $argument)),*], ierr, || {
                    $(let $argument = <$type as super::Argument>::at($argument);)*
                    $body
                })
            }
        }
    )*};
}
use entry_points;
