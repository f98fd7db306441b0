//! Walls, the field between them, and the budgets of walls and sources.

use super::constants::{SLAR_FIXED_FIELD, SLAR_FIXED_POTENTIAL, WALL_FIELD_KINDS, WALL_KINDS};
use super::handle::{slar_solver, with_solver};
use super::pointers::{Out, array, array_mut};
use super::types::slar_status;
use super::vlasov::{over_space, over_velocity};
use crate::error::{Result, ensure, in_range};
use crate::solver::WallKind;
use crate::vlasov::{Amounts, Moment, Species, Wall, WallField};

/// Sets what a wall does to a species. axis counts from 0; end is 0 at lo and 1 at hi. kind is
/// SLAR_WALL_ABSORBING (default), SLAR_WALL_REFLECTING, or SLAR_WALL_INFLOW, which absorbs and takes
/// f on the wall at the species' nv velocities. For the other kinds inflow is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_wall(
    solver: *mut slar_solver,
    species: i32,
    axis: i32,
    end: i32,
    kind: i32,
    nv: i32,
    inflow: *const f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and an array of nv.
    unsafe {
        with_solver("slar_vlasov_set_wall", solver, |solver| {
            solver.problem.vlasov()?;
            let (species, kind) = (solver.problem.index(species.into())?, WALL_KINDS.decode("kind", kind)?);
            let has_inflow = kind == WallKind::Inflow;
            ensure!(has_inflow || inflow.is_null(), Argument, "inflow must be NULL unless kind is SLAR_WALL_INFLOW");
            let len = if has_inflow { over_velocity(solver, species, nv)? } else { 0 };
            solver.set_wall(species, [axis.into(), end.into()], kind, array("inflow", inflow, len)?)
        })
    }
}

/// Reads a wall's kind and, unless inflow is NULL, the f that it sends in; zeros if it sends none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_wall(
    solver: *mut slar_solver,
    species: i32,
    axis: i32,
    end: i32,
    kind: *mut i32,
    nv: i32,
    inflow: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle, room for the kind, and an array of nv.
    unsafe {
        with_solver("slar_vlasov_get_wall", solver, |solver| {
            let (out, vlasov) = (Out::new("kind", kind)?, solver.problem.vlasov()?);
            let (species, (axis, end)) =
                (solver.problem.index(species.into())?, vlasov.wall_place(axis.into(), end.into())?);
            let len = if inflow.is_null() { 0 } else { over_velocity(solver, species, nv)? };
            let inflow = array_mut("inflow", inflow, len)?;
            inflow.fill(0.0);
            out.set(WALL_KINDS.encode(match &vlasov.species[species].walls[axis][end] {
                Wall::Absorbing => WallKind::Absorbing,
                Wall::Reflecting => WallKind::Reflecting,
                Wall::Inflow(f) => {
                    inflow.copy_from_slice(&f[..len]);
                    WallKind::Inflow
                }
            }));
            Ok(())
        })
    }
}

/// For the built-in solver on one axis with walls, which keeps the mean charge: fixes the potential
/// (SLAR_FIXED_POTENTIAL, the default, at 0) or E (SLAR_FIXED_FIELD) at one end. One end must have a potential.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_set_wall_field(
    solver: *mut slar_solver,
    end: i32,
    kind: i32,
    value: f64,
) -> slar_status {
    // SAFETY: the host passes a live handle.
    unsafe {
        with_solver("slar_vlasov_set_wall_field", solver, |solver| {
            let is_potential = WALL_FIELD_KINDS.decode("kind", kind)?;
            solver.set_wall_field(
                end.into(),
                if is_potential { WallField::Potential(value) } else { WallField::Field(value) },
            )
        })
    }
}

/// Reads what is fixed at one end, and its value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_wall_field(
    solver: *mut slar_solver,
    end: i32,
    kind: *mut i32,
    value: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and room for the results.
    unsafe {
        with_solver("slar_vlasov_get_wall_field", solver, |solver| {
            let (outs, vlasov) = ((Out::new("kind", kind)?, Out::new("value", value)?), solver.problem.vlasov()?);
            vlasov.check_wall_fields_apply()?;
            let (kind, value) = match vlasov.fields.wall_fields[in_range("end", end.into(), 0, 1)?] {
                WallField::Potential(value) => (SLAR_FIXED_POTENTIAL, value),
                WallField::Field(value) => (SLAR_FIXED_FIELD, value),
            };
            outs.0.set(kind);
            outs.1.set(value);
            Ok(())
        })
    }
}

/// The built-in solver's potential at the n points of space. On periodic axes its mean is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_potential(solver: *mut slar_solver, n: i32, phi: *mut f64) -> slar_status {
    // SAFETY: the host passes a live handle and an array of n.
    unsafe {
        with_solver("slar_vlasov_get_potential", solver, |solver| {
            let out = array_mut("phi", phi, over_space(solver, n)?)?;
            out.copy_from_slice(&solver.problem.vlasov_mut()?.potential(&solver.machine)?);
            Ok(())
        })
    }
}

/// Writes budgets as a host reads them, with the particle mass in momentum and energy.
///
/// # Safety
/// Each pointer is null or has room for SLAR_BUDGET_SIZE values.
unsafe fn write_budgets(species: &Species, budgets: &[(&str, *mut f64, Amounts)]) -> Result<()> {
    for (name, pointer, amounts) in budgets {
        // SAFETY: the caller's promise; the borrow ends at once.
        unsafe { array_mut(name, *pointer, amounts.0.len()) }?;
    }
    for (name, pointer, amounts) in budgets {
        let mut budget = Amounts(amounts.0.map(|amount| species.mass * amount));
        budget[Moment::Density] = amounts[Moment::Density];
        // SAFETY: as above.
        unsafe { array_mut(name, *pointer, budget.0.len()) }?.copy_from_slice(&budget.0);
    }
    Ok(())
}

/// What has gone out through one end of a space axis, and what has come in, since the species' state
/// was set. Each has SLAR_BUDGET_SIZE values: particles, three components of momentum, and kinetic
/// energy. A reflecting wall counts each particle both ways, so the wall took up outward less inward.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_wall_budget(
    solver: *mut slar_solver,
    species: i32,
    axis: i32,
    end: i32,
    outward: *mut f64,
    inward: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and two arrays of SLAR_BUDGET_SIZE.
    unsafe {
        with_solver("slar_vlasov_get_wall_budget", solver, |solver| {
            let (axis, end) = solver.problem.vlasov()?.wall_place(axis.into(), end.into())?;
            let (species, state) = solver.species(solver.problem.index(species.into())?)?;
            let wall = state.ledger.walls[axis][end];
            write_budgets(species, &[("outward", outward, wall.outward), ("inward", inward, wall.inward)])
        })
    }
}

/// What the source has added since the species' state was set, as for a wall.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_source_budget(
    solver: *mut slar_solver,
    species: i32,
    added: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and an array of SLAR_BUDGET_SIZE.
    unsafe {
        with_solver("slar_vlasov_get_source_budget", solver, |solver| {
            let (species, state) = solver.species(solver.problem.index(species.into())?)?;
            write_budgets(species, &[("added", added, state.ledger.sourced)])
        })
    }
}
