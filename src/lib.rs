//! Semi-Lagrangian adaptive-rank solver.

mod advection;
mod callback;
mod error;
mod grid;
mod lowrank;
mod machine;
mod simd;
mod transport;
mod vlasov;

pub use error::Error;
