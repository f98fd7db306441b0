//! Reading the field and the moments of a plasma.

use super::handle::{slar_solver, with_solver};
use super::pointers::{array, array_mut};
use super::types::slar_status;
use super::vlasov::{over_space, over_velocity};
use crate::error::{all_finite, ensure};
use crate::vlasov::{Integrand, Moment};

/// The field, without the drive, at the n points of space: a component for each space axis, one after
/// another. Calls the field solver once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_field(solver: *mut slar_solver, n: i32, e: *mut f64) -> slar_status {
    // SAFETY: the host passes a live handle and an array of n for each space axis, which is not
    // borrowed while the callback runs.
    unsafe {
        with_solver("slar_vlasov_get_field", solver, |solver| {
            let len = over_space(solver, n)? * solver.problem.space().axis_count();
            array_mut("e", e, len)?;
            let field = solver.problem.vlasov_mut()?.field(&solver.machine, solver.time)?;
            array_mut("e", e, len)?.copy_from_slice(&field);
            Ok(())
        })
    }
}

/// The integrals over v of f, v f and |v|^2 f / 2 at the n points of space. flux holds a component for
/// each velocity axis, one after another. Any of the three may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_get_moments(
    solver: *mut slar_solver,
    species: i32,
    n: i32,
    density: *mut f64,
    flux: *mut f64,
    energy: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and arrays of n for each component, which are borrowed one at a time.
    unsafe {
        with_solver("slar_vlasov_get_moments", solver, |solver| {
            let (n, index) = (over_space(solver, n)?, solver.problem.index(species.into())?);
            let (species, state) = solver.species(index)?;
            let mut results = Vec::new();
            for moment in Moment::all(species.velocity.axis_count()) {
                let (name, first, component) = match moment {
                    Moment::Density => ("density", density, 0),
                    Moment::Flux(axis) => ("flux", flux, axis),
                    Moment::Energy => ("energy", energy, 0),
                };
                if !first.is_null() {
                    let out = first.add(component * n);
                    array_mut(name, out, n)?;
                    let values = match moment {
                        Moment::Density => species.density(&solver.machine, &state.f)?,
                        _ => species.moment(&solver.machine, &state.f, moment)?,
                    };
                    results.push((name, out, values));
                }
            }
            for (name, out, values) in results {
                array_mut(name, out, n)?.copy_from_slice(&values);
            }
            Ok(())
        })
    }
}

/// Any moment, such as pressure or heat flux: the integral over v of weights times f, at the n points
/// of space. weights are given at the species' nv velocities, without the volume of a cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn slar_vlasov_integrate(
    solver: *mut slar_solver,
    species: i32,
    nv: i32,
    weights: *const f64,
    n: i32,
    moment: *mut f64,
) -> slar_status {
    // SAFETY: the host passes a live handle and arrays of nv and n; moment is borrowed after weights.
    unsafe {
        with_solver("slar_vlasov_integrate", solver, |solver| {
            let (n, index) = (over_space(solver, n)?, solver.problem.index(species.into())?);
            let weights = array("weights", weights, over_velocity(solver, index, nv)?)?;
            all_finite("weights", weights)?;
            let (species, state) = solver.species(index)?;
            let cell = species.velocity.cell();
            let quadrature =
                solver.machine.memory.collect(weights.len(), weights.iter().map(|weight| cell * weight))?;
            let values = state.f.over_velocity(&solver.machine, &quadrature)?;
            ensure!(values.iter().all(|value| value.is_finite()), Numerical, "the moment overflows");
            array_mut("moment", moment, n)?.copy_from_slice(&values);
            Ok(())
        })
    }
}
