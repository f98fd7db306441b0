//! Semi-Lagrangian adaptive-rank solver for advection in 2D and Vlasov from 1D1V to 3D3V, after Zheng,
//! Hayes, Christlieb and Qiu, arXiv 2411.17963.
//!
//! The whole interface is the C one, in `include/slar.h`. This is its everyday part, for Rust:
//!
//! ```
//! use slar::{Axis, Boundary, Diagnostic, Solver};
//! use std::f64::consts::{PI, TAU};
//!
//! let mut solver = Solver::vlasov(Axis::new(0.0, 4.0 * PI, 64, Boundary::Periodic)?);
//! let electrons = solver.add_species(Axis::new(-8.0, 8.0, 128, Boundary::Zero)?, -1.0, 1.0)?;
//! solver.init(electrons, |x, v| (1.0 + 0.01 * (0.5 * x).cos()) * (-0.5 * v * v).exp() / TAU.sqrt())?;
//! solver.advance(5.0, 0.1)?;
//! assert!((solver.diagnostic(electrons, Diagnostic::Mass)? - 4.0 * PI).abs() < 1e-10);
//! # Ok::<(), slar::Error>(())
//! ```

mod advection;
mod api;
mod callback;
mod checkpoint;
mod error;
mod ffi;
mod grid;
mod lowrank;
mod machine;
mod simd;
mod solver;
mod transport;
mod vlasov;

pub use api::Solver;
pub use error::Error;
pub use grid::{Axis, Boundary};
pub use solver::Diagnostic;
pub use vlasov::Conservation;
