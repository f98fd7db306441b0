//! EXTERNAL subroutines as callbacks. Each gets its own copies of the scalars, and an IERR of 0.

use std::mem::transmute;
use std::ptr::null_mut;

use libc::c_void;

use super::{Handle, entry_points};
use crate::ffi::constants::SLAR_OK;
use crate::ffi::types::{slar_axis, slar_field_fn, slar_status};
use crate::ffi::{lifecycle, state, vlasov};

type Subroutine = *mut c_void;
type Profile = unsafe extern "C" fn(*mut i32, *const f64, *const f64, *mut f64, *mut i32);
type Velocity = unsafe extern "C" fn(*mut f64, *mut i32, *const f64, *const f64, *mut f64, *mut f64, *mut i32);
type Field = unsafe extern "C" fn(*mut f64, *mut i32, *const f64, *mut f64, *mut i32);

unsafe extern "C" fn call_profile(mut n: i32, x: *const f64, y: *const f64, f: *mut f64, user: Subroutine) -> i32 {
    let mut ierr = 0;
    // SAFETY: `user` is the host's subroutine, and the library passes arrays of n.
    unsafe { transmute::<Subroutine, Profile>(user)(&mut n, x, y, f, &mut ierr) };
    ierr
}

unsafe extern "C" fn call_velocity(
    mut t: f64,
    mut n: i32,
    x: *const f64,
    y: *const f64,
    a: *mut f64,
    b: *mut f64,
    user: Subroutine,
) -> i32 {
    let mut ierr = 0;
    // SAFETY: `user` is the host's subroutine, and the library passes arrays of n.
    unsafe { transmute::<Subroutine, Velocity>(user)(&mut t, &mut n, x, y, a, b, &mut ierr) };
    ierr
}

/// A field solver or a drive, which have one signature.
unsafe extern "C" fn call_field(mut t: f64, mut n: i32, input: *const f64, e: *mut f64, user: Subroutine) -> i32 {
    let mut ierr = 0;
    // SAFETY: `user` is the host's subroutine, and the library passes arrays of n.
    unsafe { transmute::<Subroutine, Field>(user)(&mut t, &mut n, input, e, &mut ierr) };
    ierr
}

/// Fortran 77 cannot hold a subroutine in a variable, so its getters tell only whether there is one.
///
/// # Safety
/// `attached` may be written.
unsafe fn tell_if_attached(
    attached: *mut i32,
    getter: impl FnOnce(*mut slar_field_fn, *mut *mut c_void) -> slar_status,
) -> slar_status {
    let (mut callback, mut user) = (None, null_mut());
    let status = getter(&mut callback, &mut user);
    if status == SLAR_OK {
        // SAFETY: the caller's promise.
        unsafe { attached.write_unaligned(callback.is_some().into()) }
    }
    status
}

entry_points! {
    fn slar_advection_create_(
        x_lo: f64, x_hi: f64, x_n: i32, x_boundary: i32,
        y_lo: f64, y_hi: f64, y_n: i32, y_boundary: i32,
        velocity: Subroutine, solver: *mut Handle
    ) {
        let x = slar_axis { lo: x_lo, hi: x_hi, n: x_n, boundary: x_boundary };
        let y = slar_axis { lo: y_lo, hi: y_hi, n: y_n, boundary: y_boundary };
        lifecycle::slar_advection_create(&x, &y, Some(call_velocity), velocity, solver)
    }

    fn slar_init_profile_(solver: Handle, species: i32, profile: Subroutine) {
        state::slar_init_profile(solver, species, Some(call_profile), profile)
    }

    fn slar_vlasov_set_field_solver_(solver: Handle, field: Subroutine) {
        vlasov::slar_vlasov_set_field_solver(solver, Some(call_field), field)
    }

    fn slar_vlasov_clear_field_solver_(solver: Handle) {
        vlasov::slar_vlasov_set_field_solver(solver, None, null_mut())
    }

    fn slar_vlasov_get_field_solver_(solver: Handle, attached: *mut i32) {
        tell_if_attached(attached, |field, user| vlasov::slar_vlasov_get_field_solver(solver, field, user))
    }

    fn slar_vlasov_set_drive_(solver: Handle, drive: Subroutine) {
        vlasov::slar_vlasov_set_drive(solver, Some(call_field), drive)
    }

    fn slar_vlasov_clear_drive_(solver: Handle) {
        vlasov::slar_vlasov_set_drive(solver, None, null_mut())
    }

    fn slar_vlasov_get_drive_(solver: Handle, attached: *mut i32) {
        tell_if_attached(attached, |drive, user| vlasov::slar_vlasov_get_drive(solver, drive, user))
    }
}
