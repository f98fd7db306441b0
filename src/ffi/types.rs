//! The types that cross the boundary.

use libc::c_void;

use super::constants::BOUNDARIES;
use super::pointers::null;
use crate::error::{Result, in_range};
use crate::grid::{Axis, MAX_AXES};

/// SLAR_OK, or one of the SLAR_ERROR constants.
pub type slar_status = i32;

/// n points at lo + (i + 1/2)(hi - lo)/n; boundary is SLAR_PERIODIC, SLAR_ZERO or SLAR_WALL.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct slar_axis {
    pub lo: f64,
    pub hi: f64,
    pub n: i32,
    pub boundary: i32,
}

/// Sets f at n points. With several axes, x and y hold one component after another: component c of
/// point p is at [p + n * c]. Like every callback it returns 0, or any other value to stop the call.
pub type slar_profile_fn =
    Option<unsafe extern "C" fn(n: i32, x: *const f64, y: *const f64, f: *mut f64, user: *mut c_void) -> i32>;

/// Sets the velocity (a, b) at n points at time t.
pub type slar_velocity_fn = Option<
    unsafe extern "C" fn(
        t: f64,
        n: i32,
        x: *const f64,
        y: *const f64,
        a: *mut f64,
        b: *mut f64,
        user: *mut c_void,
    ) -> i32,
>;

/// Sets the field at the n points of space from the charge density at time t, whose mean is still in
/// it. e holds a component for each space axis, one after another.
pub type slar_field_fn =
    Option<unsafe extern "C" fn(t: f64, n: i32, charge_density: *const f64, e: *mut f64, user: *mut c_void) -> i32>;

/// Sets the external field at the n points of space at time t. x and e hold a component for each space axis.
pub type slar_drive_fn =
    Option<unsafe extern "C" fn(t: f64, n: i32, x: *const f64, e: *mut f64, user: *mut c_void) -> i32>;

impl From<Axis> for slar_axis {
    fn from(axis: Axis) -> Self {
        Self { lo: axis.lo, hi: axis.hi, n: axis.n as i32, boundary: BOUNDARIES.encode(axis.boundary) }
    }
}

/// # Safety
/// `pointer` is null or points to an axis.
pub(super) unsafe fn read_axis(name: &str, pointer: *const slar_axis) -> Result<Axis> {
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: the check and the caller's promise.
    let axis = unsafe { pointer.read_unaligned() };
    Axis::named(name, axis.lo, axis.hi, axis.n.into(), BOUNDARIES.decode(&format!("{name}.boundary"), axis.boundary)?)
}

/// # Safety
/// `pointer` is null or points to `axes` axes.
pub(super) unsafe fn read_axes(name: &str, axes: i32, pointer: *const slar_axis) -> Result<Vec<Axis>> {
    let axes = in_range("axes", axes.into(), 1, MAX_AXES)?;
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: the checks and the caller's promise.
    (0..axes).map(|k| unsafe { read_axis(&format!("{name}[{k}]"), pointer.add(k)) }).collect()
}
