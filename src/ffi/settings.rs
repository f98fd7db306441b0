//! The settings that both problems have.

use super::constants::TOLERANCE_MODES;
use super::handle::{slar_solver, with_solver};
use super::host::without_signals;
use super::pointers::{Out, count, put};
use super::types::slar_status;

/// Sets the tolerances of the cross and the SVD, with 0 < cross <= svd. The defaults are 1e-6,
/// 1e-5 and SLAR_TOL_RELATIVE. Set them before the state, which is approximated to cross.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_set_tolerances(solver: *mut slar_solver, cross: f64, svd: f64, mode: i32) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_set_tolerances", solver, |solver| {
            solver.settings.set_tolerances(cross, svd, TOLERANCE_MODES.decode("mode", mode)?)
        })
    }
}

/// Reads the tolerances and their mode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_tolerances(
    solver: *mut slar_solver,
    cross: *mut f64,
    svd: *mut f64,
    mode: *mut i32,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_solver("slar_get_tolerances", solver, |solver| {
            let (cross, svd, mode) = (Out::new("cross", cross)?, Out::new("svd", svd)?, Out::new("mode", mode)?);
            cross.set(solver.settings.cross);
            svd.set(solver.settings.svd);
            mode.set(TOLERANCE_MODES.encode(solver.settings.relative));
            Ok(())
        })
    }
}

/// Caps the rank, at 1 or more. The default, SLAR_MAX_POINTS, never binds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_set_max_rank(solver: *mut slar_solver, rank: i32) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_set_max_rank", solver, |solver| solver.settings.set_max_rank(rank.into())) }
}

/// Reads the rank cap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_max_rank(solver: *mut slar_solver, rank: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe { with_solver("slar_get_max_rank", solver, |solver| put("rank", rank, solver.settings.max_rank as i32)) }
}

/// Sets the interpolation: Lagrange of degree 3, 5 (default) or 7, or 2 for the paper's quadratic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_set_interpolation(solver: *mut slar_solver, degree: i32) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_set_interpolation", solver, |solver| solver.settings.set_interpolation(degree.into())) }
}

/// Reads the degree of the interpolation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_interpolation(solver: *mut slar_solver, degree: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_get_interpolation", solver, |solver| {
            put("degree", degree, solver.settings.interpolation as i32)
        })
    }
}

/// Sets the Runge-Kutta sub-steps along a characteristic, up to 16384. With 0 (default) each step
/// chooses them to meet the tolerance; 1 is the paper.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_set_trace_steps(solver: *mut slar_solver, steps: i32) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_set_trace_steps", solver, |solver| solver.set_trace_step_count(steps.into())) }
}

/// Reads the setting for the sub-steps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_trace_steps(solver: *mut slar_solver, steps: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_get_trace_steps", solver, |solver| put("steps", steps, solver.settings.trace_steps as i32))
    }
}

/// Sets the threads that a step may use, the caller's included: 1 (default) to 1024. The results do
/// not depend on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_set_threads(solver: *mut slar_solver, threads: i32) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_set_threads", solver, |solver| without_signals(|| solver.set_thread_count(threads.into())))
    }
}

/// Reads the number of threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_threads(solver: *mut slar_solver, threads: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_get_threads", solver, |solver| put("threads", threads, solver.machine.workers.count() as i32))
    }
}

/// Restarts the random numbers from a seed. The default is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_set_seed(solver: *mut slar_solver, seed: i64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_set_seed", solver, |solver| {
            solver.set_seed(seed);
            Ok(())
        })
    }
}

/// Reads the seed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_seed(solver: *mut slar_solver, seed: *mut i64) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe { with_solver("slar_get_seed", solver, |solver| put("seed", seed, solver.seed)) }
}

/// Limits the bytes of arrays that the handle may hold; 0 (default) is no limit. A call that needs
/// more fails with SLAR_ERROR_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_set_memory_limit(solver: *mut slar_solver, bytes: i64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_set_memory_limit", solver, |solver| {
            count("bytes", bytes).map(|bytes| solver.machine.memory.set_limit(bytes))
        })
    }
}

/// Reads the memory limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_memory_limit(solver: *mut slar_solver, bytes: *mut i64) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_get_memory_limit", solver, |solver| put("bytes", bytes, solver.machine.memory.limit() as i64))
    }
}
