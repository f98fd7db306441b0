//! Collisions of a species with itself, at the frequency nu:
//!
//! - BGK: `df/dt = nu (M - f)`
//! - Dougherty: `df/dt = nu div((v - u) f + (T / m) grad f)`
//!
//! Neither changes the density, the mean velocity u or the temperature T, so both are linear over a step, and are
//! solved exactly in time. The step is `M + K (f - M)`. M is the Maxwellian that has the moments of f on the grid.
//! K is `exp(-nu dt)` for BGK, and one Gaussian kernel along each axis for Dougherty. So M stays as it is even where
//! the grid cuts off its tails or cannot resolve it. Dougherty's step is also exact with any multiple of M in
//! place of M, and takes a smaller one while the tails of f are fainter than those of M.

mod array;
mod factors;
mod grid;
mod kernel_basis;
mod kernel_column;
mod line;
mod local;
mod maxwellian;
mod tile;
mod vacuum;

pub(in crate::vlasov) use array::collide_array;
pub(in crate::vlasov) use factors::Collided;
pub(in crate::vlasov) use vacuum::magnification;
