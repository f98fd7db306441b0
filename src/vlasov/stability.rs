//! How long a step the plasma's own field allows.
//!
//! Particles may cross any number of cells in a step. But the field is advanced explicitly, so the
//! step must follow the plasma oscillation.

use super::Species;
use super::field::blend;
use crate::error::{Result, ensure};
use crate::grid::Side;
use crate::machine::Machine;
use crate::simd::vector;

/// The largest plasma frequency over space, from one density for each species.
///
/// In the built-in field solver's units, `omega_p^2 = sum of charge^2 density / mass`.
pub(super) fn plasma_frequency(machine: &Machine, species: &[Species], densities: &[&[f64]]) -> Result<f64> {
    // Each species is weighed against the most responsive one, so that no square overflows.
    let response = |species: &Species| species.charge.abs() / species.mass.sqrt();
    let strongest = species.iter().map(response).fold(0.0, f64::max);
    if strongest == 0.0 {
        return Ok(0.0);
    }
    let mut squares = machine.memory.zeros(densities.first().map_or(0, |density| density.len()))?;
    for (species, density) in species.iter().zip(densities) {
        vector::add_multiple(machine.isa, &mut squares, (response(species) / strongest).powi(2), density);
    }
    Ok(strongest * squares.iter().fold(0.0, |largest, square| square.max(largest)).sqrt())
}

/// Refuses a step in which the plasma oscillation turns by more than `limit` radians.
pub(super) fn check_step(dt: f64, limit: f64, plasma_frequency: f64) -> Result<()> {
    let longest = limit / plasma_frequency;
    ensure!(
        dt <= longest,
        Argument,
        "dt = {dt:?} is beyond the stability limit {longest:.4e} = {limit} / omega_p, where omega_p = {plasma_frequency:.4e} is the largest plasma frequency; plasma waves would grow, so take shorter steps"
    );
    Ok(())
}

/// The largest cyclotron frequency over space and species, if gyration moves particles along a space axis; else 0.
/// `b` holds three components at the points of `space`.
pub(super) fn cyclotron_frequency(space: &Side, species: &[Species], b: Option<&[f64]>) -> f64 {
    let (Some(b), points) = (b, space.points()) else { return 0.0 };
    let is_along_the_only_axis = space.axis_count() == 1 && b[points..].iter().all(|b| *b == 0.0);
    if is_along_the_only_axis {
        return 0.0;
    }
    let strengths = (0..points).map(|point| b[point].hypot(b[point + points]).hypot(b[point + 2 * points]));
    let responses = species.iter().map(|species| (species.charge / species.mass).abs());
    strengths.fold(0.0, f64::max) * responses.fold(0.0, f64::max)
}

/// As [`check_step`] across a magnetic field, where the plasma oscillates at the upper hybrid frequency.
pub(super) fn check_magnetised_step(
    dt: f64,
    limit: f64,
    plasma_frequency: f64,
    cyclotron_frequency: f64,
) -> Result<()> {
    /// With a smaller `omega_p dt` no wave gains a millionth in a step, however far the particles turn.
    const TEST_PARTICLES: f64 = 1e-3;
    let upper_hybrid = plasma_frequency.hypot(cyclotron_frequency);
    let longest = (limit / upper_hybrid).max(TEST_PARTICLES / plasma_frequency);
    ensure!(
        dt <= longest,
        Argument,
        "dt = {dt:?} is beyond the stability limit {longest:.4e}: the upper hybrid frequency is {upper_hybrid:.4e}, and its waves would grow if they turned by more than {limit} radians in a step, so take shorter steps"
    );
    Ok(())
}

/// The radians through which the field turns in a step, from its values a third of the step apart.
///
/// `own` holds the plasma's field at the three times, and `pull` is the whole field, with the drive,
/// that moved the particles about the middle one. An oscillation obeys `E'' = -omega^2 pull`, so
/// `own[0] - 2 own[1] + own[2] = -(omega dt / 3)^2 pull`.
pub(super) fn field_phase(machine: &Machine, own: [&[f64]; 3], pull: &[f64]) -> Result<f64> {
    let isa = machine.isa;
    let mut second_difference = blend(machine, [1.0, 1.0], own[0], own[2])?;
    vector::add_multiple(isa, &mut second_difference, -2.0, own[1]);
    let bend = vector::length(isa, &second_difference);
    let slope = vector::length(isa, &blend(machine, [-0.5, 0.5], own[0], own[2])?);
    // Where a standing wave passes through zero, its slope stands in for its size.
    let size = vector::length(isa, pull).max(slope - bend);
    let phase = 3.0 * (bend / size).sqrt();
    Ok(if phase.is_finite() { phase } else { 0.0 })
}
