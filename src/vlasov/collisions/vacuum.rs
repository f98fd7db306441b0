//! How much collisions magnify the error of a truncation where the gas is thin.
//!
//! That error is of one size everywhere, so it changes the local temperature in proportion to `peak density / density`.
//! Collisions then turn the thin gas into a Maxwellian of the wrong temperature, which flows back into the bulk.

use crate::simd::{Isa, vector};

/// Above this share of the peak density, the usual tolerances serve.
const THIN: f64 = 0.1;
/// A gas so thin that it would need more than this holds too few particles to matter.
const GREATEST: f64 = 1e3;

/// The largest `min(nu dt, 1) THIN peak / density` at any point of space, and at least 1.
pub(in crate::vlasov) fn magnification(isa: Isa, density: &[f64], frequency: &[f64], dt: f64) -> f64 {
    let thin = THIN * vector::largest(isa, density);
    let at_point = |(density, nu): (&f64, &f64)| {
        let thinness = if *density * GREATEST > thin { thin / density } else { GREATEST };
        (nu * dt.abs()).min(1.0) * thinness
    };
    density.iter().zip(frequency).map(at_point).fold(1.0, f64::max)
}
