//! The split scheme, for any number of axes: a step is made of drifts, which move f in space, kicks,
//! which move it in velocity, and collisions and sources. Each of these has one form for factors and
//! one for a full array, and both apply the same stencils.

mod array;
mod drift;
mod factors;
mod lag;
mod mover;
mod orbit;
mod shift;
mod step;
#[cfg(test)]
mod tests;
mod turn;
mod wall;

use crate::error::{Result, ensure};
use crate::simd::stencil::Interpolation;

/// Beyond this many cells, a double no longer holds a position to a thousandth of a cell.
const FARTHEST: f64 = 1e12;

fn check_distance(cells: f64) -> Result<()> {
    ensure!(
        cells.abs() < FARTHEST,
        Numerical,
        "the step is too long for this flow: a characteristic moves by more than {FARTHEST:e} cells"
    );
    Ok(())
}

/// The nodes of a stencil in space.
fn space_width(interpolation: Interpolation) -> usize {
    interpolation as usize + 1
}

/// The nodes of a stencil in velocity: an odd number, since a stencil that changes sides with the sign
/// of the field puts a kink into f, and a kink is rank.
fn velocity_width(interpolation: Interpolation) -> usize {
    space_width(interpolation) | 1
}
