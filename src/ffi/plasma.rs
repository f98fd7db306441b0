//! What acts on a plasma besides its own field, and the parts of a step.

use super::constants::COLLISION_MODELS;
use super::handle::{slar_solver, with_solver};
use super::pointers::{Out, array, array_mut, column_major, count, put};
use super::strided::Strided;
use super::types::slar_status;
use super::vlasov::over_space;
use crate::error::{Result, ensure, in_range};
use crate::grid::{MAX_AXES, MAX_POINTS};
use crate::solver::Solver;

/// Three components over the n points of space, or none for a null pointer.
///
/// # Safety
/// `pointer` is null, or points to `3 n` values that do not change during the call.
unsafe fn vector_field<'a>(solver: &Solver, name: &str, n: i32, pointer: *const f64) -> Result<Option<&'a [f64]>> {
    if pointer.is_null() {
        return Ok(None);
    }
    // SAFETY: the caller's promise.
    unsafe { array(name, pointer, MAX_AXES * over_space(solver, n)?) }.map(Some)
}

/// Sets B at the n points of space, as three components one after another; NULL removes it. The force
/// becomes charge (E + v x B). With two velocity axes B must point along the third.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_magnetic_field(
    solver: *mut slar_solver,
    n: i32,
    b: *const f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and an array of 3 n.
    unsafe {
        with_solver("slar_vlasov_set_magnetic_field", solver, |solver| {
            solver.set_magnetic_field(vector_field(solver, "b", n, b)?)
        })
    }
}

/// Reads the three components of B at the n points of space; zeros if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_magnetic_field(solver: *mut slar_solver, n: i32, b: *mut f64) -> slar_status {
    // SAFETY: the host passes a live handle and an array of 3 n.
    unsafe {
        with_solver("slar_vlasov_get_magnetic_field", solver, |solver| {
            let out = array_mut("b", b, MAX_AXES * over_space(solver, n)?)?;
            match &solver.problem.vlasov()?.fields.magnetic {
                Some(b) => out.copy_from_slice(b),
                None => out.fill(0.0),
            }
            Ok(())
        })
    }
}

/// Sets a uniform charge density that does not move, such as that of fixed ions; 0 at first. It is part
/// of the charge density that any field solver sees. On periodic axes the built-in one has no use for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_background(solver: *mut slar_solver, charge_density: f64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_vlasov_set_background", solver, |solver| solver.set_background(charge_density)) }
}

/// Reads the background's charge density.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_background(solver: *mut slar_solver, charge_density: *mut f64) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_vlasov_get_background", solver, |solver| {
            put("charge_density", charge_density, solver.problem.vlasov()?.fields.background)
        })
    }
}

/// Sets a species' source: f_t gains u v^T, column-major, until it is set again. Rank 0 removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_source(
    solver: *mut slar_solver,
    species: i32,
    rank: i32,
    u: *const f64,
    ldu: i32,
    v: *const f64,
    ldv: i32,
) -> slar_status {
    // SAFETY: the host passes a live handle and arrays of `rank` columns.
    unsafe {
        with_solver("slar_vlasov_set_source", solver, |solver| {
            solver.problem.vlasov()?;
            let species = solver.problem.index(species.into())?;
            let ([nx, nv], rank) = (solver.problem.shape(species)?, in_range("rank", rank.into(), 0, MAX_POINTS)?);
            if rank == 0 {
                return solver.set_source(species, &[], &[]);
            }
            let u = Strided::column_major(["u", "ldu"], u, ldu, [nx, rank])?;
            let v = Strided::column_major(["v", "ldv"], v, ldv, [nv, rank])?;
            let _lease = solver.machine.memory.lease(2 * rank * size_of::<&[f64]>())?;
            let [u, v] = [u, v].map(|matrix| (0..rank).map(|k| matrix.column(k)).collect::<Vec<_>>());
            solver.set_source(species, &u, &v)
        })
    }
}

/// Reads a species' source. capacity is the columns that u and v have room for; with both NULL, only
/// the rank is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_source(
    solver: *mut slar_solver,
    species: i32,
    capacity: i32,
    rank: *mut i32,
    u: *mut f64,
    ldu: i32,
    v: *mut f64,
    ldv: i32,
) -> slar_status {
    // SAFETY: the host passes a live handle, room for the rank, and arrays of `capacity` columns, of
    // which one column is borrowed at a time.
    unsafe {
        with_solver("slar_vlasov_get_source", solver, |solver| {
            let (out, capacity) = (Out::new("rank", rank)?, count("capacity", capacity)?);
            let source = &solver.problem.vlasov()?.species[solver.problem.index(species.into())?].source;
            if let Some(source) = source.as_ref().filter(|_| !(u.is_null() && v.is_null())) {
                let rank = source.terms();
                ensure!(capacity >= rank, Argument, "capacity = {capacity} is below the rank, {rank}");
                let outputs = [("u", u, "ldu", ldu), ("v", v, "ldv", ldv)];
                for ((name, pointer, leading_name, leading), side) in outputs.into_iter().zip(&source.sides) {
                    column_major(leading_name, leading, side.rows(), rank)?;
                    array_mut(name, pointer, side.rows())?;
                }
                for ((name, pointer, _, leading), side) in outputs.into_iter().zip(&source.sides) {
                    for (k, column) in side.iter().enumerate() {
                        array_mut(name, pointer.add(k * leading as usize), column.len())?.copy_from_slice(column);
                    }
                }
            }
            out.set(source.as_ref().map_or(0, |source| source.terms() as i32));
            Ok(())
        })
    }
}

/// The length of an array of collision frequencies.
fn frequencies(solver: &Solver, n: i32) -> Result<usize> {
    let points = solver.problem.vlasov()?.space.points();
    ensure!(n == 1 || i64::from(n) == points as i64, Argument, "n = {n} must be 1 or the {points} points of space");
    Ok(n as usize)
}

/// Sets the collisions of a species with itself: SLAR_COLLIDE_BGK, SLAR_COLLIDE_DOUGHERTY, or
/// SLAR_COLLIDE_NONE (default), which needs no frequency. n is 1 for one frequency, or the points of space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_collisions(
    solver: *mut slar_solver,
    species: i32,
    model: i32,
    n: i32,
    frequency: *const f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and an array of n.
    unsafe {
        with_solver("slar_vlasov_set_collisions", solver, |solver| {
            solver.problem.vlasov()?;
            let (species, operator) = (solver.problem.index(species.into())?, COLLISION_MODELS.decode("model", model)?);
            let len = if operator.is_some() { frequencies(solver, n)? } else { 0 };
            solver.set_collisions(species, operator, array("frequency", frequency, len)?)
        })
    }
}

/// Reads a species' collision model and, unless frequency is NULL, its frequency. n is the points of
/// space, or 1 if the frequency is the same at all of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_collisions(
    solver: *mut slar_solver,
    species: i32,
    model: *mut i32,
    n: i32,
    frequency: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle, room for the model, and an array of n.
    unsafe {
        with_solver("slar_vlasov_get_collisions", solver, |solver| {
            let out = Out::new("model", model)?;
            let collisions = &solver.problem.vlasov()?.species[solver.problem.index(species.into())?].collisions;
            if !frequency.is_null() {
                let frequency = array_mut("frequency", frequency, frequencies(solver, n)?)?;
                match collisions.as_ref().map(|collisions| &collisions.frequency) {
                    Some(own) => {
                        let fits = n > 1 || own.iter().all(|value| *value == own[0]);
                        ensure!(fits, Argument, "n = 1 must be {}: the frequency varies in space", own.len());
                        frequency.copy_from_slice(&own[..frequency.len()]);
                    }
                    None => frequency.fill(0.0),
                }
            }
            out.set(COLLISION_MODELS.encode(collisions.as_ref().map(|collisions| collisions.operator)));
            Ok(())
        })
    }
}

/// Moves every species by v dt and the clock by dt, for a host that keeps its own time loop. It calls
/// no callback. A negative dt runs backward, except through walls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_drift(solver: *mut slar_solver, dt: f64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_vlasov_drift", solver, |solver| solver.drift(dt)) }
}

/// Accelerates every species for dt by charge (e + v x b) / mass, and by nothing else. Each field has
/// three components at the n points of space, or is NULL. The clock stays. A negative dt runs backward.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_kick(
    solver: *mut slar_solver,
    dt: f64,
    n: i32,
    e: *const f64,
    b: *const f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and arrays of 3 n.
    unsafe {
        with_solver("slar_vlasov_kick", solver, |solver| {
            solver.kick(dt, vector_field(solver, "e", n, e)?, vector_field(solver, "b", n, b)?)
        })
    }
}

/// Lets the collisions and sources of every species act for dt. The clock stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_collide(solver: *mut slar_solver, dt: f64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe { with_solver("slar_vlasov_collide", solver, |solver| solver.collide(dt)) }
}
