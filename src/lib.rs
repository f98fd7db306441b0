//! Semi-Lagrangian adaptive-rank solver.

mod error;
mod grid;
mod lowrank;
mod machine;
mod simd;

pub use error::Error;
