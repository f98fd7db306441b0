//! The local mass correction (LoMaC) of the unsplit step: solve the continuity equation beside the
//! Vlasov equation, and give f the density that it predicts.

mod band;
mod continuity;
mod correction;
mod gmres;
mod ilu;
mod maxwellian;
mod midpoint;
mod outflow;
#[cfg(test)]
mod tests;

pub(super) use band::Band;
pub(crate) use continuity::LinearSolver;
pub(super) use correction::{Correction, Prediction, history};
