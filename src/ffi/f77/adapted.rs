//! The entry points that differ from C: an axis is four arguments, and grid indices count from 1.

use std::ptr::null_mut;

use super::{Handle, entry_points};
use crate::ffi::constants::{SLAR_ERROR_BUSY, SLAR_OK};
use crate::ffi::types::slar_axis;
use crate::ffi::{inspect, lifecycle, vlasov};

/// # Safety
/// The first `count` entries at `indices` may be read and written.
unsafe fn count_from_one(indices: *mut i32, count: i32) {
    for i in 0..count as usize {
        // SAFETY: the caller's promise.
        unsafe { indices.add(i).write_unaligned(indices.add(i).read_unaligned() + 1) }
    }
}

/// # Safety
/// All four may be written.
unsafe fn write_axis(axis: slar_axis, lo: *mut f64, hi: *mut f64, n: *mut i32, boundary: *mut i32) {
    // SAFETY: the caller's promise.
    unsafe {
        lo.write_unaligned(axis.lo);
        hi.write_unaligned(axis.hi);
        n.write_unaligned(axis.n);
        boundary.write_unaligned(axis.boundary);
    }
}

entry_points! {
    fn slar_vlasov_create_(lo: f64, hi: f64, n: i32, boundary: i32, solver: *mut Handle) {
        lifecycle::slar_vlasov_create(&slar_axis { lo, hi, n, boundary }, solver)
    }

    fn slar_vlasov_add_species_(
        solver: Handle, lo: f64, hi: f64, n: i32, boundary: i32, charge: f64, mass: f64, species: *mut i32
    ) {
        vlasov::slar_vlasov_add_species(solver, &slar_axis { lo, hi, n, boundary }, charge, mass, species)
    }

    fn slar_destroy_(solver: *mut Handle) {
        lifecycle::slar_destroy(solver);
        if solver.read_unaligned().is_null() { SLAR_OK } else { SLAR_ERROR_BUSY }
    }

    /// Species -1 stands for C's null y.
    fn slar_get_axes_(
        solver: Handle, species: i32,
        x_lo: *mut f64, x_hi: *mut f64, x_n: *mut i32, x_boundary: *mut i32,
        y_lo: *mut f64, y_hi: *mut f64, y_n: *mut i32, y_boundary: *mut i32
    ) {
        let [mut x, mut y] = [slar_axis { lo: 0.0, hi: 0.0, n: 0, boundary: 0 }; 2];
        let status = inspect::slar_get_axes(solver, species, &mut x, if species == -1 { null_mut() } else { &mut y });
        if status == SLAR_OK {
            write_axis(x, x_lo, x_hi, x_n, x_boundary);
            if species != -1 {
                write_axis(y, y_lo, y_hi, y_n, y_boundary);
            }
        }
        status
    }

    /// Capacity 0 stands for C's null arrays.
    fn slar_get_pivots_(
        solver: Handle, species: i32, capacity: i32, count: *mut i32, rows: *mut i32, columns: *mut i32
    ) {
        if capacity == 0 {
            return inspect::slar_get_pivots(solver, species, 0, count, null_mut(), null_mut());
        }
        let status = inspect::slar_get_pivots(solver, species, capacity, count, rows, columns);
        if status == SLAR_OK {
            let count = count.read_unaligned();
            count_from_one(rows, count);
            count_from_one(columns, count);
        }
        status
    }

    fn slar_get_window_(
        solver: Handle, species: i32, first_row: *mut i32, rows: *mut i32, first_column: *mut i32, columns: *mut i32
    ) {
        let status = inspect::slar_get_window(solver, species, first_row, rows, first_column, columns);
        if status == SLAR_OK {
            count_from_one(first_row, 1);
            count_from_one(first_column, 1);
        }
        status
    }
}
