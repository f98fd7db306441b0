//! How much a step feeds into f from outside. Truncation must stay well below that, or it would turn a
//! faint beam into more of the bulk while the budget books it in full.

use crate::error::Result;
use crate::grid::Side;
use crate::machine::Machine;
use crate::simd::vector;
use crate::vlasov::{Species, Wall};

/// The least of the Frobenius norms of what the source and each inflow add in `dt`; infinite if nothing is added.
pub(in crate::vlasov::split) fn faintest_feed(
    machine: &Machine,
    space: &Side,
    species: &Species,
    dt: f64,
) -> Result<f64> {
    let mut feeds = Vec::new();
    if let Some(source) = &species.source {
        let terms = source.sides[0].iter().zip(source.sides[1].iter());
        let sizes = terms.map(|(u, v)| vector::length(machine.isa, u) * vector::length(machine.isa, v));
        feeds.push(dt.abs() * sizes.fold(0.0, f64::hypot));
    }
    for (axis, (x, walls)) in space.axes().iter().zip(&species.walls).enumerate() {
        for (wall, inward) in walls.iter().zip([1.0, -1.0]) {
            let Wall::Inflow(f) = wall else { continue };
            // A velocity fills the cells that it crosses, or a part of the first.
            let mut entering = machine.memory.copy(f)?;
            species.velocity.update(&mut entering, |f, v| {
                let cells = (inward * v[axis] * dt.abs() / x.spacing()).clamp(0.0, x.n as f64);
                f * cells.min(cells.sqrt())
            });
            feeds.push(vector::length(machine.isa, &entering) * ((space.points() / x.n) as f64).sqrt());
        }
    }
    Ok(feeds.into_iter().filter(|feed| *feed > 0.0).fold(f64::INFINITY, f64::min))
}
