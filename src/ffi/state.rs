//! Setting and reading the distribution function.

use libc::c_void;

use super::callbacks;
use super::handle::{slar_solver, with_solver};
use super::pointers::{Out, array, array_mut, count};
use super::strided::Strided;
use super::types::{slar_profile_fn, slar_status};
use crate::error::{Result, ensure, in_range};
use crate::grid::MAX_POINTS;
use crate::solver::{Fluid, Solver, Strides, check_dense_size};

/// The index of a species, and the shape of its grid.
fn shape_of(solver: &Solver, species: i32) -> Result<(usize, [usize; 2])> {
    let species = solver.problem.index(species.into())?;
    Ok((species, solver.problem.shape(species)?))
}

/// Sets a species' state from a function, which may be asked for a point more than once. It looks
/// at every point of an array or of a grid of up to 2^24 points, and at a lattice of that many in a larger one.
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
            check_dense_size(shape, "use slar_init_profile or slar_init_factors")?;
            let f = Strided::new("f", f, Strides::new(shape, stride_x.into(), stride_y.into())?)?;
            solver.init_dense(species, |entry| f.get(entry))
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
            let (species, [nx, ny]) = shape_of(solver, species)?;
            let rank = in_range("rank", rank.into(), 0, MAX_POINTS)?;
            let u = Strided::column_major(["u", "ldu"], u, ldu, [nx, rank])?;
            let v = Strided::column_major(["v", "ldv"], v, ldv, [ny, rank])?;
            solver.init_terms(species, array("sigma", sigma, rank)?, |k| [u.column(k), v.column(k)])
        })
    }
}

/// Sets a species' state to a local Maxwellian, given at the n points of space. velocity and thermal_speed, which is
/// sqrt(T / m), have a component for each velocity axis; velocity may be NULL. Where density is 0 they are not used.
/// The state has the given density to round-off. A thermal speed under half a cell is refused, and so is a Maxwellian
/// of which more than 5% lies beyond the ends of an axis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_init_maxwellian(
    solver: *mut slar_solver,
    species: i32,
    n: i32,
    density: *const f64,
    velocity: *const f64,
    thermal_speed: *const f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and arrays over n points.
    unsafe {
        with_solver("slar_vlasov_init_maxwellian", solver, |solver| {
            solver.problem.vlasov()?;
            let (species, [points, _]) = shape_of(solver, species)?;
            ensure!(i64::from(n) == points as i64, Argument, "n = {n} must be the {points} points of space");
            let len = points * solver.problem.sides(species)?[1].axis_count();
            let fluid = Fluid {
                density: array("density", density, points)?,
                velocity: if velocity.is_null() { None } else { Some(array("velocity", velocity, len)?) },
                thermal_speed: array("thermal_speed", thermal_speed, len)?,
            };
            solver.init_maxwellian(species, fluid)
        })
    }
}

/// The rank that slar_get_factors writes. It costs a QR, or the SVD of a full array;
/// SLAR_DIAG_SVD_RANK costs nothing.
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
            check_dense_size(shape, "use slar_get_factors or slar_evaluate_grid")?;
            let f = Strided::new("f", f, Strides::new(shape, stride_x.into(), stride_y.into())?)?;
            solver.visit_columns(species, |j, column| f.set_column(j, column))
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
            let u = Strided::column_major(["u", "ldu"], u, ldu, [nx, rank])?;
            let v = Strided::column_major(["v", "ldv"], v, ldv, [ny, rank])?;
            array_mut("sigma", sigma, rank)?.copy_from_slice(&svd.weights);
            for (out, side) in [u, v].iter().zip(&svd.sides) {
                side.iter().enumerate().for_each(|(k, vector)| out.set_column(k, vector));
            }
            Ok(())
        })
    }
}

/// Interpolates f at n points. A periodic axis wraps; beyond a zero boundary or a wall f is 0.
/// With several axes, component c of point p is at [p + n * c] of x and of y.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_evaluate(
    solver: *mut slar_solver,
    species: i32,
    n: i32,
    x: *const f64,
    y: *const f64,
    f: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and arrays over n points; f is borrowed after x and y.
    unsafe {
        with_solver("slar_evaluate", solver, |solver| {
            let (species, n) = (solver.problem.index(species.into())?, count("n", n)?);
            let [x_axes, y_axes] = solver.problem.sides(species)?.map(|side| side.axis_count());
            let values = solver.evaluate_many(species, array("x", x, n * x_axes)?, array("y", y, n * y_axes)?)?;
            array_mut("f", f, n)?.copy_from_slice(&values);
            Ok(())
        })
    }
}

/// Interpolates f at every pair of nx points of space and ny of velocity, into f[i + nx * j]: a slice, or another grid.
/// It is far faster than slar_evaluate. Component c of point p is at x[p + nx * c] and at y[p + ny * c].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_evaluate_grid(
    solver: *mut slar_solver,
    species: i32,
    nx: i32,
    x: *const f64,
    ny: i32,
    y: *const f64,
    f: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and arrays over nx, ny and nx * ny points; f is borrowed after x and y.
    unsafe {
        with_solver("slar_evaluate_grid", solver, |solver| {
            let (species, nx, ny) = (solver.problem.index(species.into())?, count("nx", nx)?, count("ny", ny)?);
            check_dense_size([nx, ny], "lower nx or ny")?;
            let [x_axes, y_axes] = solver.problem.sides(species)?.map(|side| side.axis_count());
            let values = solver.evaluate_grid(species, array("x", x, nx * x_axes)?, array("y", y, ny * y_axes)?)?;
            solver.write_grid(&values, array_mut("f", f, nx * ny)?);
            Ok(())
        })
    }
}
