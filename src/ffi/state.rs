//! Setting and reading the distribution function.

use libc::c_void;

use super::callbacks;
use super::handle::{slar_solver, with_solver};
use super::pointers::{Out, array, array_mut, column_major, count};
use super::types::{slar_profile_fn, slar_status};
use crate::error::{Result, ensure, in_range};
use crate::grid::MAX_POINTS;
use crate::simd::products::View;
use crate::solver::{Solver, Strides};

/// The index of a species, and the shape of its grid.
fn shape_of(solver: &Solver, species: i32) -> Result<(usize, [usize; 2])> {
    let species = solver.problem.index(species.into())?;
    Ok((species, solver.problem.shape(species)?))
}

/// Sets a species' state from a function, which may be asked for a point more than once. It looks
/// at every point of a grid of up to 2^24 points, and at an even lattice of that many in a larger one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_init_profile(
    solver: *mut slar_solver,
    species: i32,
    profile: slar_profile_fn,
    user: *mut c_void,
) -> slar_status {
    // SAFETY: the host passes a live handle and a sound callback.
    unsafe {
        with_solver("slar_init_profile", solver, |solver| {
            solver.init_batched(solver.problem.index(species.into())?, &mut callbacks::profile(profile, user)?)
        })
    }
}

/// Sets a species' state from an array. Entry (i, j) is f[i * stride_x + j * stride_y].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_init_dense(
    solver: *mut slar_solver,
    species: i32,
    f: *const f64,
    stride_x: i32,
    stride_y: i32,
) -> slar_status {
    // SAFETY: the host passes a live handle and an array that the strides stay within.
    unsafe {
        with_solver("slar_init_dense", solver, |solver| {
            let (species, shape) = shape_of(solver, species)?;
            let strides = Strides::new(shape, stride_x.into(), stride_y.into())?;
            solver.init_dense(species, array("f", f, strides.span())?, strides)
        })
    }
}

/// Sets a species' state to u diag(sigma) v^T, column-major as in LAPACK. u and v need not be
/// orthonormal. Rank 0 is f = 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_init_factors(
    solver: *mut slar_solver,
    species: i32,
    rank: i32,
    u: *const f64,
    ldu: i32,
    sigma: *const f64,
    v: *const f64,
    ldv: i32,
) -> slar_status {
    // SAFETY: the host passes a live handle and arrays of `rank` columns.
    unsafe {
        with_solver("slar_init_factors", solver, |solver| {
            let ((species, [nx, ny]), rank) =
                (shape_of(solver, species)?, in_range("rank", rank.into(), 0, MAX_POINTS)?);
            let ((ldu, u_span), (ldv, v_span)) =
                (column_major("ldu", ldu, nx, rank)?, column_major("ldv", ldv, ny, rank)?);
            let (u, v) =
                (View::new(array("u", u, u_span)?, nx, ldu, rank), View::new(array("v", v, v_span)?, ny, ldv, rank));
            solver.init_factors(species, u, array("sigma", sigma, rank)?, v)
        })
    }
}

/// The rank that slar_get_factors writes. It costs a QR; SLAR_DIAG_SVD_RANK costs nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_rank(solver: *mut slar_solver, species: i32, rank: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_get_rank", solver, |solver| {
            let out = Out::new("rank", rank)?;
            solver.rank(solver.problem.index(species.into())?).map(|rank| out.set(rank as i32))
        })
    }
}

/// Writes a species' state to an array. Entry (i, j) is f[i * stride_x + j * stride_y].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_dense(
    solver: *mut slar_solver,
    species: i32,
    f: *mut f64,
    stride_x: i32,
    stride_y: i32,
) -> slar_status {
    // SAFETY: the host passes a live handle and an array that the strides stay within.
    unsafe {
        with_solver("slar_get_dense", solver, |solver| {
            let (species, shape) = shape_of(solver, species)?;
            let strides = Strides::new(shape, stride_x.into(), stride_y.into())?;
            solver.write_dense(species, array_mut("f", f, strides.span())?, strides)
        })
    }
}

/// Writes the SVD of a species' whole state, column-major. capacity is the columns that u and v
/// have room for; it must be at least the rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_get_factors(
    solver: *mut slar_solver,
    species: i32,
    capacity: i32,
    u: *mut f64,
    ldu: i32,
    sigma: *mut f64,
    v: *mut f64,
    ldv: i32,
) -> slar_status {
    // SAFETY: the host passes a live handle and three separate arrays of `capacity` columns.
    unsafe {
        with_solver("slar_get_factors", solver, |solver| {
            let ((species, [nx, ny]), capacity) = (shape_of(solver, species)?, count("capacity", capacity)?);
            let svd = solver.svd(species)?;
            let rank = svd.terms();
            ensure!(capacity >= rank, Argument, "capacity = {capacity} is below the rank, {rank}");
            let ((ldu, u_span), (ldv, v_span)) =
                (column_major("ldu", ldu, nx, rank)?, column_major("ldv", ldv, ny, rank)?);
            let (u, v) = (array_mut("u", u, u_span)?, array_mut("v", v, v_span)?);
            array_mut("sigma", sigma, rank)?.copy_from_slice(&svd.weights);
            for (out, side) in [u.chunks_mut(ldu), v.chunks_mut(ldv)].into_iter().zip(&svd.sides) {
                out.zip(side.iter()).for_each(|(out, vector)| out[..vector.len()].copy_from_slice(vector));
            }
            Ok(())
        })
    }
}

/// Interpolates f at n points. A periodic axis wraps; beyond a zero boundary f is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_evaluate(
    solver: *mut slar_solver,
    species: i32,
    n: i32,
    x: *const f64,
    y: *const f64,
    f: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and three arrays of n; f is borrowed after x and y.
    unsafe {
        with_solver("slar_evaluate", solver, |solver| {
            let (species, n) = (solver.problem.index(species.into())?, count("n", n)?);
            let values = solver.evaluate_many(species, array("x", x, n)?, array("y", y, n)?)?;
            array_mut("f", f, n)?.copy_from_slice(&values);
            Ok(())
        })
    }
}
