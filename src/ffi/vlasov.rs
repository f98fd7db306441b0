//! The calls that only a Vlasov solver takes.

use libc::c_void;

use super::callbacks;
use super::constants::{CONSERVATION_MODES, PRECONDITIONERS, SCHEMES, STORAGES};
use super::handle::{slar_solver, with_contents, with_solver};
use super::pointers::{Out, put};
use super::types::{read_axes, read_axis, slar_axis, slar_drive_fn, slar_field_fn, slar_status};
use crate::error::{Result, ensure};
use crate::solver::Solver;

/// The length of an array over space.
pub(super) fn over_space(solver: &Solver, n: i32) -> Result<usize> {
    let space = solver.problem.vlasov()?.space;
    let (points, name) = (space.points(), if space.axis_count() == 1 { "the x axis" } else { "space" });
    ensure!(i64::from(n) == points as i64, Argument, "n = {n} must be the {points} points of {name}");
    Ok(points)
}

/// The length of an array over a species' velocities.
pub(super) fn over_velocity(solver: &Solver, species: usize, nv: i32) -> Result<usize> {
    let points = solver.problem.shape(species)?[1];
    ensure!(
        i64::from(nv) == points as i64,
        Argument,
        "nv = {nv} must be the {points} points of velocity of species {species}"
    );
    Ok(points)
}

/// Adds a species, whose v axis must have the boundary SLAR_ZERO. Species are numbered from 0 in the
/// order of these calls; species receives the number unless it is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_add_species(
    solver: *mut slar_solver,
    v: *const slar_axis,
    charge: f64,
    mass: f64,
    species: *mut i32,
) -> slar_status {
    // SAFETY: the host passes a live handle, an axis, and room for the number.
    unsafe {
        with_solver("slar_vlasov_add_species", solver, |solver| {
            let index = solver.add_species(read_axis("v", v)?, charge, mass)?;
            if species.is_null() { Ok(()) } else { put("species", species, index as i32) }
        })
    }
}

/// As slar_vlasov_add_species, with at least as many velocity axes as there are space axes, and at most
/// 3. Space axis k goes with velocity axis k.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_add_species_nd(
    solver: *mut slar_solver,
    axes: i32,
    v: *const slar_axis,
    charge: f64,
    mass: f64,
    species: *mut i32,
) -> slar_status {
    // SAFETY: the host passes a live handle, that many axes, and room for the number.
    unsafe {
        with_solver("slar_vlasov_add_species_nd", solver, |solver| {
            let index = solver.add_species_on(&read_axes("v", axes, v)?, charge, mass)?;
            if species.is_null() { Ok(()) } else { put("species", species, index as i32) }
        })
    }
}

/// Reads a species' charge and mass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_species(
    solver: *mut slar_solver,
    species: i32,
    charge: *mut f64,
    mass: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_solver("slar_vlasov_get_species", solver, |solver| {
            let (charge, mass) = (Out::new("charge", charge)?, Out::new("mass", mass)?);
            let species = &solver.problem.vlasov()?.species[solver.problem.index(species.into())?];
            charge.set(species.charge);
            mass.set(species.mass);
            Ok(())
        })
    }
}

/// Sets the host's field solver, or with NULL the built-in one. A step calls it three times, at t,
/// t + dt/3 and t + 2 dt/3. With it, SLAR_CONSERVE_ALL keeps only its local part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_field_solver(
    solver: *mut slar_solver,
    field: slar_field_fn,
    user: *mut c_void,
) -> slar_status {
    // SAFETY: the host passes a live handle and a callback that outlives its use.
    unsafe {
        with_contents("slar_vlasov_set_field_solver", solver, |contents| {
            contents.solver.set_field_solver(callbacks::field(field, user))?;
            contents.field = (field, user);
            Ok(())
        })
    }
}

/// Reads the field callback, which is NULL for the built-in solver, and its pointer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_field_solver(
    solver: *mut slar_solver,
    field: *mut slar_field_fn,
    user: *mut *mut c_void,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_contents("slar_vlasov_get_field_solver", solver, |contents| {
            contents.solver.problem.vlasov()?;
            let outs = (Out::new("field", field)?, Out::new("user", user)?);
            outs.0.set(contents.field.0);
            outs.1.set(contents.field.1);
            Ok(())
        })
    }
}

/// Sets an external field that is added to the plasma's own, or with NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_drive(
    solver: *mut slar_solver,
    drive: slar_drive_fn,
    user: *mut c_void,
) -> slar_status {
    // SAFETY: the host passes a live handle and a callback that outlives its use.
    unsafe {
        with_contents("slar_vlasov_set_drive", solver, |contents| {
            contents.solver.problem.vlasov_mut()?.fields.drive = callbacks::field(drive, user);
            contents.drive = (drive, user);
            Ok(())
        })
    }
}

/// Reads the drive callback and its pointer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_drive(
    solver: *mut slar_solver,
    drive: *mut slar_drive_fn,
    user: *mut *mut c_void,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_contents("slar_vlasov_get_drive", solver, |contents| {
            contents.solver.problem.vlasov()?;
            let outs = (Out::new("drive", drive)?, Out::new("user", user)?);
            outs.0.set(contents.drive.0);
            outs.1.set(contents.drive.1);
            Ok(())
        })
    }
}

/// Sets what a step restores: SLAR_CONSERVE_NONE, SLAR_CONSERVE_MASS (default) or SLAR_CONSERVE_ALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_conservation(solver: *mut slar_solver, mode: i32) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_vlasov_set_conservation", solver, |solver| {
            solver.set_conservation(CONSERVATION_MODES.decode("mode", mode)?)
        })
    }
}

/// Reads the conservation mode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_conservation(solver: *mut slar_solver, mode: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_vlasov_get_conservation", solver, |solver| {
            put("mode", mode, CONSERVATION_MODES.encode(solver.problem.vlasov()?.options.conservation))
        })
    }
}

/// Sets the length over which the mass correction is smoothed, in units of dt times the rms speed.
/// The default is 2; 0 is the paper, and unstable at large CFL numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_filter(solver: *mut slar_solver, factor: f64) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_vlasov_set_filter", solver, |solver| {
            solver.change_options(|options| options.set_filter(factor))
        })
    }
}

/// Reads the filter's factor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_filter(solver: *mut slar_solver, factor: *mut f64) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_vlasov_get_filter", solver, |solver| {
            put("factor", factor, solver.problem.vlasov()?.options.filter)
        })
    }
}

/// Sets the preconditioner of the mass correction's GMRES, and the iterations after which a solve
/// fails. The defaults are SLAR_PRECONDITIONER_ILU and 500.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_linear_solver(
    solver: *mut slar_solver,
    preconditioner: i32,
    max_iterations: i32,
) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_vlasov_set_linear_solver", solver, |solver| {
            solver.change_options(|options| {
                options
                    .set_linear_solver(PRECONDITIONERS.decode("preconditioner", preconditioner)?, max_iterations.into())
            })
        })
    }
}

/// Reads the linear solver's settings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_linear_solver(
    solver: *mut slar_solver,
    preconditioner: *mut i32,
    max_iterations: *mut i32,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_solver("slar_vlasov_get_linear_solver", solver, |solver| {
            let outs = (Out::new("preconditioner", preconditioner)?, Out::new("max_iterations", max_iterations)?);
            let settings = solver.problem.vlasov()?.options.linear_solver;
            outs.0.set(PRECONDITIONERS.encode(settings.precondition));
            outs.1.set(settings.max_iterations as i32);
            Ok(())
        })
    }
}

/// Sets the scheme: SLAR_SCHEME_AUTO (default), SLAR_SCHEME_SPLIT or SLAR_SCHEME_PAPER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_scheme(solver: *mut slar_solver, scheme: i32) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_vlasov_set_scheme", solver, |solver| solver.set_scheme(SCHEMES.decode("scheme", scheme)?))
    }
}

/// Reads the scheme that is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_scheme(solver: *mut slar_solver, scheme: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_vlasov_get_scheme", solver, |solver| {
            put("scheme", scheme, SCHEMES.encode(solver.problem.vlasov()?.options.scheme))
        })
    }
}

/// Sets how species are held: SLAR_STORAGE_LOW_RANK (the default of slar_vlasov_create),
/// SLAR_STORAGE_FULL or SLAR_STORAGE_AUTO (that of slar_vlasov_create_nd). Set it before the state,
/// which low rank holds only to the cross tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_storage(solver: *mut slar_solver, storage: i32) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_vlasov_set_storage", solver, |solver| {
            solver.set_storage(STORAGES.decode("storage", storage)?)
        })
    }
}

/// Reads the storage that is set. SLAR_DIAG_STORAGE gives that which a species has now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_storage(solver: *mut slar_solver, storage: *mut i32) -> slar_status {
    // SAFETY: the host passes a live handle and room for the result.
    unsafe {
        with_solver("slar_vlasov_get_storage", solver, |solver| {
            put("storage", storage, STORAGES.encode(solver.problem.vlasov()?.options.storage))
        })
    }
}
