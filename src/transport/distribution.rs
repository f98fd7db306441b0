//! A distribution function, with a record of how it was made.

use fastrand::Rng;

use super::{Background, Settings, Window};
use crate::error::{Result, ensure};
use crate::lowrank::{Accuracy, Cross, Entry, Factors, Goal, Matrix, Norms, Scan, Spectrum};
use crate::machine::Machine;
use crate::simd::vector;

/// Room that a new distribution leaves for the terms of the corrections.
const SPARE_TERMS: usize = 4;
/// How much too loose the tolerance may be that comes from the estimated norms of a matrix.
const TOLERANCE_SLACK: f64 = 2.0;
/// A cross that ends this many times above its tolerance was given values that changed as it ran.
const INCONSISTENT: f64 = 1e3;

/// How good the last step was.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Report {
    pub samples: u64,
    /// The error of sampling and truncation, over the norm of f.
    pub error: f64,
    /// The SVD threshold, over the norm of f.
    pub tolerance: f64,
    pub capped: bool,
    pub trace_steps: usize,
    /// The sum of `error` over the steps since the state was set.
    pub error_sum: f64,
    /// How fast the last few steps changed f: the norm of the change, over that of f less its average, per
    /// unit time. Zero where it is not known.
    pub pace: f64,
}

pub(crate) struct Distribution {
    /// A truncated SVD, then any small corrections. All vectors have unit length.
    pub factors: Factors,
    /// The terms that belong to the SVD.
    pub svd_rank: usize,
    pub pivots: Vec<Entry>,
    pub window: Window,
    pub report: Report,
}

impl Distribution {
    /// The SVD of a cross over `window`, cut at `threshold` or at `max_rank`. The cross and the
    /// threshold are in multiples of `unit`.
    pub(super) fn from_cross(
        machine: &Machine,
        cross: Cross,
        window: Window,
        unit: f64,
        threshold: f64,
        max_rank: usize,
    ) -> Result<Self> {
        let spectrum = Spectrum::new(machine, &cross.factors, Accuracy::Fast { threshold })?;
        let mut this = Self::from_spectrum(machine, &spectrum, threshold, max_rank, cross.error)?;
        this.factors = window.embed(machine, this.factors, SPARE_TERMS)?;
        this.factors.weights.iter_mut().for_each(|weight| *weight *= unit);
        ensure!(this.factors.weights.iter().all(|weight| weight.is_finite()), Numerical, "the norm of f overflows");
        this.pivots = cross.pivots.iter().map(|pivot| window.to_grid(*pivot)).collect();
        this.window = window;
        this.report.samples = cross.samples;
        this.report.capped |= cross.capped;
        Ok(this)
    }

    /// `error` is what the spectrum already lacks.
    fn from_spectrum(
        machine: &Machine,
        spectrum: &Spectrum<'_>,
        threshold: f64,
        max_rank: usize,
        error: f64,
    ) -> Result<Self> {
        let wanted = spectrum.rank_above(threshold);
        let svd_rank = wanted.min(max_rank);
        let factors = spectrum.truncate(machine, svd_rank, SPARE_TERMS)?;
        let norm = spectrum.norm_beyond(0).hypot(error);
        let relative = |size: f64| if norm > 0.0 { size / norm } else { 0.0 };
        let report = Report {
            error: relative(spectrum.norm_beyond(svd_rank).hypot(error)),
            tolerance: relative(threshold).min(f64::MAX),
            capped: wanted > svd_rank,
            ..Report::default()
        };
        Ok(Self { window: Window::whole(factors.shape()), factors, svd_rank, pivots: Vec::new(), report })
    }

    /// Approximates `matrix` to the cross tolerance, looking at up to `budget` entries.
    pub fn from_matrix(
        machine: &Machine,
        settings: &Settings,
        background: Background,
        matrix: &mut dyn Matrix,
        budget: usize,
        rng: &mut Rng,
    ) -> Result<Self> {
        let window = Window::whole(matrix.shape());
        let mut scan = Scan::new(machine, matrix, budget)?;
        let unit = scan.unit;
        let tolerance_for =
            |norms: &Norms| settings.thresholds(unit, norms.whole, background.fluctuation(norms), 0.0).cross;
        let mut tolerance = tolerance_for(&scan.norms);
        let mut cross = scan.approximate(machine, Goal::new(tolerance, settings.max_rank), rng)?;
        if scan.is_thinned() && cross.factors.terms() > 0 {
            // A lattice that hits a narrow feature takes it for a wide one. The cross knows its size better.
            let due = tolerance_for(&Norms::of_factors(machine, &cross.factors)?);
            if due * TOLERANCE_SLACK < tolerance {
                tolerance = due;
                scan.refine(machine, &mut cross, Goal::new(tolerance, settings.max_rank), rng)?;
            }
        }
        ensure!(
            cross.capped || cross.error <= INCONSISTENT * tolerance,
            Callback,
            "the profile callback gave different values for the same point; it is asked more than once, so any random noise must be a function of position"
        );
        Self::from_cross(machine, cross, window, scan.unit, tolerance, settings.max_rank)
    }

    /// Keeps all of `factors` that stands above round-off.
    pub fn from_factors(machine: &Machine, settings: &Settings, factors: &Factors) -> Result<Self> {
        let spectrum = Spectrum::new(machine, factors, Accuracy::Full)?;
        let mut this = Self::from_spectrum(machine, &spectrum, spectrum.round_off(), settings.max_rank, 0.0)?;
        // In place of a cross's pivots: the peak of the row in which each mode is largest.
        let peak = |values: &[f64]| {
            let largest = vector::largest(machine.isa, values);
            values.iter().position(|value| value.abs() == largest).unwrap_or(0)
        };
        for mode in this.factors.sides[0].iter() {
            let (i, mut row) = (peak(mode), machine.memory.zeros(factors.shape()[1])?);
            this.factors.sides[1].accumulate(machine, &this.factors.fibre_weights(1, i, 1.0), &mut row);
            this.pivots.push([i, peak(&row)]);
        }
        Ok(this)
    }
}
