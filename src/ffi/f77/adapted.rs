//! The entry points that differ from C: grid indices count from 1, and a capacity of 0 stands for NULL.

use std::ptr::null_mut;

use super::{Handle, entry_points};
use crate::ffi::constants::{SLAR_ERROR_BUSY, SLAR_OK};
use crate::ffi::{inspect, lifecycle, moments, plasma};

/// # Safety
/// The first `count` entries at `indices` may be read and written.
unsafe fn count_from_one(indices: *mut i32, count: i32) {
    for i in 0..count as usize {
        // SAFETY: the caller's promise.
        unsafe { indices.add(i).write_unaligned(indices.add(i).read_unaligned() + 1) }
    }
}

entry_points! {
    fn slar_destroy_(solver: *mut Handle) {
        lifecycle::slar_destroy(solver);
        if solver.read_unaligned().is_null() { SLAR_OK } else { SLAR_ERROR_BUSY }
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

    /// Capacity 0 stands for C's null arrays.
    fn slar_vlasov_get_source_(
        solver: Handle, species: i32, capacity: i32, rank: *mut i32, u: *mut f64, ldu: i32, v: *mut f64, ldv: i32
    ) {
        let (u, v) = if capacity == 0 { (null_mut(), null_mut()) } else { (u, v) };
        plasma::slar_vlasov_get_source(solver, species, capacity, rank, u, ldu, v, ldv)
    }

    /// All three arrays are needed.
    fn slar_vlasov_get_moments_(
        solver: Handle, species: i32, n: i32, density: *mut f64, flux: *mut f64, energy: *mut f64
    ) {
        moments::slar_vlasov_get_moments(solver, species, n, density, flux, energy)
    }
}
