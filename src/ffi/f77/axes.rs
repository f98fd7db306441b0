//! The entry points with axes. Fortran 77 has no structures, so an axis is four arguments, and several are four arrays.

use std::ptr::null_mut;

use super::{Handle, entry_points};
use crate::ffi::constants::SLAR_OK;
use crate::ffi::types::slar_axis;
use crate::ffi::{inspect, lifecycle, vlasov};
use crate::grid::MAX_AXES;

/// The species for which a getter reads only the space axes, as with C's null y.
const NO_SPECIES: i32 = -1;

const UNSET: slar_axis = slar_axis { lo: 0.0, hi: 0.0, n: 0, boundary: 0 };

/// The host's four arrays.
struct AxisArrays(*mut f64, *mut f64, *mut i32, *mut i32);

impl AxisArrays {
    /// Reads nothing if `count` is out of range, which the C function then refuses.
    ///
    /// # Safety
    /// Each array has `count` entries.
    unsafe fn read(&self, count: i32) -> [slar_axis; MAX_AXES] {
        let Self(lo, hi, n, boundary) = self;
        let mut axes = [UNSET; MAX_AXES];
        for (k, axis) in axes.get_mut(..count as usize).unwrap_or_default().iter_mut().enumerate() {
            // SAFETY: the caller's promise.
            unsafe {
                axis.lo = lo.add(k).read_unaligned();
                axis.hi = hi.add(k).read_unaligned();
                axis.n = n.add(k).read_unaligned();
                axis.boundary = boundary.add(k).read_unaligned();
            }
        }
        axes
    }

    /// # Safety
    /// Each array has room for all of `axes`.
    unsafe fn write(&self, axes: &[slar_axis]) {
        let Self(lo, hi, n, boundary) = self;
        for (k, axis) in axes.iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe {
                lo.add(k).write_unaligned(axis.lo);
                hi.add(k).write_unaligned(axis.hi);
                n.add(k).write_unaligned(axis.n);
                boundary.add(k).write_unaligned(axis.boundary);
            }
        }
    }
}

entry_points! {
    fn slar_vlasov_create_(lo: f64, hi: f64, n: i32, boundary: i32, solver: *mut Handle) {
        lifecycle::slar_vlasov_create(&slar_axis { lo, hi, n, boundary }, solver)
    }

    fn slar_vlasov_create_nd_(
        axes: i32, lo: *mut f64, hi: *mut f64, n: *mut i32, boundary: *mut i32, solver: *mut Handle
    ) {
        let x = AxisArrays(lo, hi, n, boundary).read(axes);
        lifecycle::slar_vlasov_create_nd(axes, x.as_ptr(), solver)
    }

    fn slar_vlasov_add_species_(
        solver: Handle, lo: f64, hi: f64, n: i32, boundary: i32, charge: f64, mass: f64, species: *mut i32
    ) {
        vlasov::slar_vlasov_add_species(solver, &slar_axis { lo, hi, n, boundary }, charge, mass, species)
    }

    fn slar_vlasov_add_species_nd_(
        solver: Handle, axes: i32, lo: *mut f64, hi: *mut f64, n: *mut i32, boundary: *mut i32,
        charge: f64, mass: f64, species: *mut i32
    ) {
        let v = AxisArrays(lo, hi, n, boundary).read(axes);
        vlasov::slar_vlasov_add_species_nd(solver, axes, v.as_ptr(), charge, mass, species)
    }

    fn slar_get_axes_(
        solver: Handle, species: i32,
        x_lo: *mut f64, x_hi: *mut f64, x_n: *mut i32, x_boundary: *mut i32,
        y_lo: *mut f64, y_hi: *mut f64, y_n: *mut i32, y_boundary: *mut i32
    ) {
        let [mut x, mut y] = [UNSET; 2];
        let with_y = species != NO_SPECIES;
        let status = inspect::slar_get_axes(solver, species, &mut x, if with_y { &mut y } else { null_mut() });
        if status == SLAR_OK {
            AxisArrays(x_lo, x_hi, x_n, x_boundary).write(&[x]);
            if with_y {
                AxisArrays(y_lo, y_hi, y_n, y_boundary).write(&[y]);
            }
        }
        status
    }

    fn slar_get_axes_nd_(
        solver: Handle, species: i32,
        x_axes: *mut i32, x_lo: *mut f64, x_hi: *mut f64, x_n: *mut i32, x_boundary: *mut i32,
        y_axes: *mut i32, y_lo: *mut f64, y_hi: *mut f64, y_n: *mut i32, y_boundary: *mut i32
    ) {
        let [mut x, mut y] = [[UNSET; MAX_AXES]; 2];
        let [mut x_count, mut y_count] = [0; 2];
        let with_y = species != NO_SPECIES;
        let (y_count_out, y_out) = if with_y { (&raw mut y_count, y.as_mut_ptr()) } else { (null_mut(), null_mut()) };
        let status = inspect::slar_get_axes_nd(solver, species, &mut x_count, x.as_mut_ptr(), y_count_out, y_out);
        if status == SLAR_OK {
            x_axes.write_unaligned(x_count);
            AxisArrays(x_lo, x_hi, x_n, x_boundary).write(&x[..x_count as usize]);
            if with_y {
                y_axes.write_unaligned(y_count);
                AxisArrays(y_lo, y_hi, y_n, y_boundary).write(&y[..y_count as usize]);
            }
        }
        status
    }
}
