//! Reading the set-up, the diagnostics and what the last step chose.

use super::constants::{DIAGNOSTICS, PHASES, SLAR_DIAG_STORAGE, STORAGES};
use super::handle::{slar_solver, with_solver};
use super::pointers::{Out, array_mut, put};
use super::types::{slar_axis, slar_status};
use crate::error::ensure;
use crate::grid::Side;
use crate::transport::Window;
use crate::vlasov::Storage;

/// The number of species; 1 for advection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_species_count(solver: *mut slar_solver, count: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_get_species_count", solver, |solver| {
            put("count", count, solver.problem.species_count() as i32)
        })
    }
}

/// The x axis, and a species' y or v axis. Either may be NULL; without y, species is ignored.
/// It refuses where there are several axes; slar_get_axes_nd reads those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_axes(
    solver: *mut slar_solver,
    species: i32,
    x: *mut slar_axis,
    y: *mut slar_axis,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_solver("slar_get_axes", solver, |solver| {
            let space = solver.problem.space();
            ensure!(space.axis_count() == 1, State, "the solver has several space axes; use slar_get_axes_nd");
            if !y.is_null() {
                put("y", y, solver.problem.grid(solver.problem.index(species.into())?)?[1].into())?;
            }
            if x.is_null() { Ok(()) } else { put("x", x, space.axes()[0].into()) }
        })
    }
}

/// The number of space axes and of a species' velocity axes, and the axes themselves; x and y need room
/// for as many, at most SLAR_MAX_AXES. Any may be NULL; without y_axes and y, species is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_axes_nd(
    solver: *mut slar_solver,
    species: i32,
    x_axes: *mut i32,
    x: *mut slar_axis,
    y_axes: *mut i32,
    y: *mut slar_axis,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_solver("slar_get_axes_nd", solver, |solver| {
            let write = |side: Side, count: *mut i32, axes: *mut slar_axis| {
                for (k, axis) in side.axes().iter().enumerate().filter(|_| !axes.is_null()) {
                    put("an axis", axes.add(k), (*axis).into())?;
                }
                if count.is_null() { Ok(()) } else { put("a count", count, side.axis_count() as i32) }
            };
            if !(y_axes.is_null() && y.is_null()) {
                write(solver.problem.sides(solver.problem.index(species.into())?)?[1], y_axes, y)?;
            }
            write(solver.problem.space(), x_axes, x)
        })
    }
}

/// Reads one of the SLAR_DIAG values. Those of the last step describe the initial state at first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_diagnostic(
    solver: *mut slar_solver,
    species: i32,
    which: i32,
    value: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_get_diagnostic", solver, |solver| {
            let out = Out::new("value", value)?;
            if which == SLAR_DIAG_STORAGE {
                let factors = solver.problem.low_rank(solver.problem.index(species.into())?)?;
                out.set(STORAGES.encode(if factors.is_some() { Storage::LowRank } else { Storage::Full }).into());
                return Ok(());
            }
            let which = DIAGNOSTICS.decode("which", which)?;
            solver.reading(solver.problem.index(species.into())?, which).map(|value| out.set(value))
        })
    }
}

/// The rows (x) and columns (y or v) that the last step chose, in order and counted from 0. Their
/// count is the cross rank; with rows and columns both NULL, only the count is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_pivots(
    solver: *mut slar_solver,
    species: i32,
    capacity: i32,
    count: *mut i32,
    rows: *mut i32,
    columns: *mut i32,
) -> slar_status {
    // SAFETY: the host passes a live handle, room for the count, and two separate arrays of `capacity`.
    unsafe {
        with_solver("slar_get_pivots", solver, |solver| {
            let (out, capacity) = (Out::new("count", count)?, super::pointers::count("capacity", capacity)?);
            let factors = solver.problem.low_rank(solver.problem.index(species.into())?)?;
            let pivots = factors.map_or(&[][..], |f| &f.pivots);
            if !(rows.is_null() && columns.is_null()) {
                ensure!(
                    capacity >= pivots.len(),
                    Argument,
                    "capacity = {capacity} is below the {} pivots",
                    pivots.len()
                );
                let (rows, columns) =
                    (array_mut("rows", rows, pivots.len())?, array_mut("columns", columns, pivots.len())?);
                for ((row, column), pivot) in rows.iter_mut().zip(columns).zip(pivots) {
                    [*row, *column] = pivot.map(|index| index as i32);
                }
            }
            out.set(pivots.len() as i32);
            Ok(())
        })
    }
}

/// The block of the grid that the last step predicted to hold f, and sampled. Indices count from 0,
/// and on a periodic axis the block may run past the last point and on from the first. The split scheme
/// samples the whole grid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_window(
    solver: *mut slar_solver,
    species: i32,
    first_row: *mut i32,
    rows: *mut i32,
    first_column: *mut i32,
    columns: *mut i32,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_solver("slar_get_window", solver, |solver| {
            let firsts = [Out::new("first_row", first_row)?, Out::new("first_column", first_column)?];
            let sizes = [Out::new("rows", rows)?, Out::new("columns", columns)?];
            let species = solver.problem.index(species.into())?;
            let whole = Window::whole(solver.problem.shape(species)?);
            let window = solver.problem.low_rank(species)?.map_or(whole, |f| f.window);
            let values = window.first.into_iter().chain(window.shape);
            firsts.into_iter().chain(sizes).zip(values).for_each(|(out, value)| out.set(value as i32));
            Ok(())
        })
    }
}

/// The wall-clock seconds that this handle has spent in one of the SLAR_PHASE parts of its steps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_timing(solver: *mut slar_solver, phase: i32, seconds: *mut f64) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_get_timing", solver, |solver| {
            put("seconds", seconds, solver.machine.seconds(PHASES.decode("phase", phase)?))
        })
    }
}
