//! Creating, stepping and destroying a solver.

use libc::{c_char, c_void};

use super::callbacks;
use super::guard::{guarded, guarded_without_memory, last_message};
use super::handle::{slar_solver, with_solver};
use super::pointers::{Out, put};
use super::types::{read_axes, read_axis, slar_axis, slar_status, slar_velocity_fn};
use crate::solver::{Solver, check_advection_axes};

/// Creates a solver for f_t + a f_x + b f_y = 0. Its one distribution is species 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_advection_create(
    x: *const slar_axis,
    y: *const slar_axis,
    velocity: slar_velocity_fn,
    user: *mut c_void,
    solver: *mut *mut slar_solver,
) -> slar_status {
    guarded("slar_advection_create", || {
        // SAFETY: the host passes two axes, a callback that outlives the handle, and room for the handle.
        let (out, grid, velocity) = unsafe {
            (
                Out::new("solver", solver)?,
                [read_axis("x", x)?, read_axis("y", y)?],
                callbacks::velocity(velocity, user)?,
            )
        };
        check_advection_axes(&grid)?;
        out.set(slar_solver::create(Solver::with_batched_velocity(grid, velocity)));
        Ok(())
    })
}

/// Creates a solver for f_t + v f_x + (charge/mass)(E + drive) f_v = 0, where E_x is the sum of
/// charge times density, less its mean. It has no species yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_create(x: *const slar_axis, solver: *mut *mut slar_solver) -> slar_status {
    guarded("slar_vlasov_create", || {
        // SAFETY: the host passes an axis and room for the handle.
        let (out, x) = unsafe { (Out::new("solver", solver)?, read_axis("x", x)?) };
        out.set(slar_solver::create(Solver::vlasov(x)));
        Ok(())
    })
}

/// As slar_vlasov_create, on 1 to 3 space axes and with SLAR_STORAGE_AUTO. Space is flattened into the
/// rows of f and velocity into its columns, the first axis fastest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_create_nd(
    axes: i32,
    x: *const slar_axis,
    solver: *mut *mut slar_solver,
) -> slar_status {
    guarded("slar_vlasov_create_nd", || {
        // SAFETY: the host passes that many axes and room for the handle.
        let (out, x) = unsafe { (Out::new("solver", solver)?, read_axes("x", axes, x)?) };
        out.set(slar_solver::create(Solver::vlasov_on(&x)?));
        Ok(())
    })
}

/// Frees a solver and nulls the handle. Harmless on a null one. From one of the solver's own
/// callbacks it does nothing but set the last error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_destroy(solver: *mut *mut slar_solver) {
    if solver.is_null() {
        return;
    }
    // SAFETY: the host passes the address of a handle that is null or live. Once acquired, the
    // handle has no other user, and it came from `Box::into_raw`.
    unsafe {
        let handle = solver.read_unaligned();
        if !handle.is_null() && (*handle).acquire("slar_destroy").is_ok() {
            solver.write_unaligned(std::ptr::null_mut());
            guarded_without_memory("slar_destroy", || {
                drop(Box::from_raw(handle));
                Ok(())
            });
        }
    }
}

/// Takes one step, of any positive length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_step(solver: *mut slar_solver, dt: f64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_step", solver, |solver| solver.step(dt)) }
}

/// Takes equal steps of at most dt_max that end on t_end. If one fails, those before it stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_advance(solver: *mut slar_solver, t_end: f64, dt_max: f64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_advance", solver, |solver| solver.advance(t_end, dt_max)) }
}

/// The step cfl / (max|a|/dx + max|b|/dy) at the present time. For Vlasov it calls the field solver
/// once. For advection it seeks each maximum on a 65 x 65 lattice and then along grid lines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_cfl_step(solver: *mut slar_solver, cfl: f64, dt: *mut f64) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_cfl_step", solver, |solver| {
            let out = Out::new("dt", dt)?;
            solver.cfl_step(cfl).map(|dt| out.set(dt))
        })
    }
}

/// Sets the clock, which starts at 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_set_time(solver: *mut slar_solver, t: f64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_set_time", solver, |solver| solver.set_time(t)) }
}

/// The time of the present solution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_time(solver: *mut slar_solver, t: *mut f64) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe { with_solver("slar_get_time", solver, |solver| put("t", t, solver.time())) }
}

/// The message of this thread's last failure, or "". The next failure on the thread overwrites it.
#[unsafe(no_mangle)]
pub extern "C" fn slar_last_error() -> *const c_char {
    last_message()
}

/// The library's version, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn slar_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
