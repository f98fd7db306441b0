//! The longest step that an explicit scheme can take through plasma oscillations.

use super::Species;
use crate::error::{Result, ensure};
use crate::machine::Machine;
use crate::simd::vector;

/// The largest over space of `omega_p = sqrt(sum over species of charge^2 density / mass)`.
pub(super) fn plasma_frequency(machine: &Machine, species: &[Species], densities: &[&[f64]]) -> Result<f64> {
    let mut squares = machine.memory.zeros(densities.first().map_or(0, |density| density.len()))?;
    for (species, density) in species.iter().zip(densities) {
        vector::add_multiple(machine.isa, &mut squares, species.charge / species.mass * species.charge, density);
    }
    Ok(squares.iter().fold(0.0, |largest, square| square.max(largest)).sqrt())
}

/// Refuses a step beyond `limit / frequency`.
pub(super) fn check_step(dt: f64, limit: f64, frequency: f64) -> Result<()> {
    ensure!(
        dt * frequency <= limit,
        Argument,
        "dt = {dt:?} is beyond the stability limit {:.4e}, which is {limit} over the plasma frequency",
        limit / frequency
    );
    Ok(())
}
