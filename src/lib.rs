//! Semi-Lagrangian adaptive-rank solver.

mod error;
mod grid;
mod machine;
mod simd;

pub use error::Error;
