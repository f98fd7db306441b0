//! The settings of an update, and what its tolerances come to for a given f.

use crate::grid::MAX_POINTS;
use crate::lowrank::Norms;
use crate::simd::stencil::Interpolation;

/// The share of the norm of f that round-off in the samples can reach.
const ROUND_OFF: f64 = 1e-14;
/// Truncation cuts this many times above the noise of the samples, so that it keeps none of it.
const SVD_OVER_NOISE: f64 = 3.0;
/// No threshold is loosened beyond this share of the fluctuation.
const LOOSEST: f64 = 1e-3;
/// Relative tolerances apply as given to a step that changes f by this share of its fluctuation, or more.
const ORDINARY_CHANGE: f64 = 0.05;
/// They shrink by this factor at most, so that a steady state is not resolved down to round-off.
const TIGHTEST: f64 = 1e-4;

/// The part of f that relative tolerances leave out of its norm, so that a small wave on a large
/// background is resolved as well as a large one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Background {
    /// The average over the grid.
    Constant,
    /// The average over x.
    UniformInX,
}

impl Background {
    pub fn fluctuation(self, norms: &Norms) -> f64 {
        match self {
            Self::Constant => norms.about_mean,
            Self::UniformInX => norms.within_columns,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    /// The paper's `eps_C` and `eps_S`.
    pub cross: f64,
    pub svd: f64,
    pub relative: bool,
    pub max_rank: usize,
    pub interpolation: Interpolation,
    /// Sub-steps along a characteristic; 0 chooses them to meet the tolerance.
    pub trace_steps: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            cross: 1e-6,
            svd: 1e-5,
            relative: true,
            max_rank: MAX_POINTS,
            interpolation: Interpolation::Quintic,
            trace_steps: 0,
        }
    }
}

/// Bounds on Frobenius norms, in the same unit as f.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Thresholds {
    pub cross: f64,
    pub svd: f64,
}

impl Thresholds {
    /// The SVD threshold times `factor`, unless that is too much of the fluctuation.
    pub fn loosened(&self, factor: f64, fluctuation: f64) -> f64 {
        (factor * self.svd).min(LOOSEST * fluctuation).max(self.svd)
    }
}

impl Settings {
    /// The settings for a step that changes f by `relative_change` times its fluctuation. Zero stands
    /// for a change that is not known.
    ///
    /// Truncation drops any part of a step's change that is below the tolerance, however short the
    /// step. So relative tolerances shrink with the change, which bounds the error per unit of time.
    pub fn tightened(self, relative_change: f64) -> Self {
        let is_small = relative_change > 0.0 && relative_change < ORDINARY_CHANGE;
        if is_small { self.tightened_by((relative_change / ORDINARY_CHANGE).max(TIGHTEST)) } else { self }
    }

    /// With relative tolerances times `factor`. Absolute ones stay as the host set them.
    pub fn tightened_by(self, factor: f64) -> Self {
        if self.relative { Self { cross: factor * self.cross, svd: factor * self.svd, ..self } } else { self }
    }

    /// For an f measured in multiples of `unit`. `noise` is any error known to be in its samples.
    pub fn thresholds(&self, unit: f64, norm: f64, fluctuation: f64, noise: f64) -> Thresholds {
        let scale = if self.relative { fluctuation } else { 1.0 / unit };
        let floor = ROUND_OFF * norm + noise;
        Thresholds { cross: floor.max(self.cross * scale), svd: (SVD_OVER_NOISE * floor).max(self.svd * scale) }
    }
}
