//! The unsplit step of arXiv 2411.17963, for one axis of space and one of velocity: one cross carries
//! f along whole characteristics.

mod flow;
mod integrator;
mod step;
mod streaming;
#[cfg(test)]
mod tests;
