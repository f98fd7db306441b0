//! The host's function pointers as closures. Each runs in the host's floating-point environment.

use libc::c_void;

use super::host::as_host;
use super::pointers::null;
use super::types::{slar_field_fn, slar_profile_fn, slar_velocity_fn};
use crate::callback::{FieldFn, Outcome, ProfileFn, VelocityFn};
use crate::error::Result;

/// The host's own pointer, which is only ever handed back.
#[derive(Clone, Copy)]
struct User(*mut c_void);

// SAFETY: the library never reads through it, and calls back only on the thread that called in.
unsafe impl Send for User {}

impl User {
    fn call(self, callback: impl FnOnce(*mut c_void) -> i32) -> Outcome {
        match as_host(|| callback(self.0)) {
            0 => Ok(()),
            code => Err(code),
        }
    }
}

/// # Safety
/// `callback` keeps to its documented arrays for as long as the result is used.
pub(super) unsafe fn velocity(callback: slar_velocity_fn, user: *mut c_void) -> Result<VelocityFn> {
    let (callback, user) = (callback.ok_or_else(|| null("velocity"))?, User(user));
    Ok(Box::new(move |t, x, y, a, b| {
        // SAFETY: the caller's promise; the core passes four arrays of one length.
        user.call(|user| unsafe {
            callback(t, x.len() as i32, x.as_ptr(), y.as_ptr(), a.as_mut_ptr(), b.as_mut_ptr(), user)
        })
    }))
}

/// A field solver or a drive, which have one signature.
///
/// # Safety
/// As for [`velocity`].
pub(super) unsafe fn field(callback: slar_field_fn, user: *mut c_void) -> Option<FieldFn> {
    let (callback, user) = (callback?, User(user));
    Some(Box::new(move |t, points, input, e| {
        // SAFETY: the caller's promise; the core passes whole arrays over `points` points.
        user.call(|user| unsafe { callback(t, points as i32, input.as_ptr(), e.as_mut_ptr(), user) })
    }))
}

/// # Safety
/// As for [`velocity`].
pub(super) unsafe fn profile(callback: slar_profile_fn, user: *mut c_void) -> Result<Box<ProfileFn<'static>>> {
    let (callback, user) = (callback.ok_or_else(|| null("profile"))?, User(user));
    Ok(Box::new(move |x, y, f| {
        // SAFETY: the caller's promise; the core passes every coordinate of each point of `f`.
        user.call(|user| unsafe { callback(f.len() as i32, x.as_ptr(), y.as_ptr(), f.as_mut_ptr(), user) })
    }))
}
