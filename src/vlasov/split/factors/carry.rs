//! Carrying factors through one flow: sample it, truncate, and restore the moments.

use fastrand::Rng;

use super::{Context, Factored, SPARE_TERMS, Targets};
use crate::error::Result;
use crate::lowrank::{Accuracy, Chances, Checksum, Columns, Fibres, Guide, Spectrum, approximate};
use crate::machine::{Buffer, Machine, Phase};
use crate::simd::elimination::place_of;
use crate::simd::vector;
use crate::transport::Report;
use crate::vlasov::restore::restore;
use crate::vlasov::{Conservation, Moment};

/// The share of the norm of f that interpolating from the pivots makes of round-off.
const NOISE: f64 = 3e-14;
/// Below this share of its norm, the fluctuation of the old f says little about that of the new.
const NEARLY_UNIFORM: f64 = 1e-4;
/// The fibres that measure the new f in that case, and the share of what they find that is trusted.
const PILOT_DRAWS: usize = 16;
const PILOT_TRUST: f64 = 0.3;
/// A term below this share of the cross tolerance is no guide to where the features are.
const NO_GUIDE: f64 = 0.1;

/// A relative SVD threshold is held to this share of what a step feeds in, but is lowered by no more than this factor.
const FEED_SHARE: f64 = 0.01;
const TIGHTEST_FOR_FEED: f64 = 1e-4;

/// What only some flows have.
#[derive(Default)]
pub(super) struct Extras<'a> {
    /// Whether a source is among the terms.
    pub has_source: bool,
    /// The shape in velocity of what flows in.
    pub inflow: Option<&'a [f64]>,
    /// The weights and the sums of a [`Checksum`]. The default, the density, misses a feature that is odd in velocity.
    pub checksum: Option<[Buffer; 2]>,
}

/// Frobenius norms of f, and of f less its mean over space.
#[derive(Clone, Copy)]
struct Sizes {
    whole: f64,
    fluctuation: f64,
}

impl Sizes {
    /// From a few cheap fibres of a flow.
    fn sampled(machine: &Machine, flow: &dyn Fibres, len: usize, drawn: &[(usize, f64)]) -> Result<Self> {
        let (isa, indices): (_, Vec<usize>) = (machine.isa, drawn.iter().map(|(index, _)| *index).collect());
        let mut fibres = Columns::unset(&machine.memory, len, drawn.len(), 0)?;
        flow.cheap(machine, &indices, &mut fibres)?;
        let squares: Vec<f64> = drawn.iter().map(|(_, weight)| weight * weight).collect();
        let (total, mut mean_row) = (squares.iter().sum::<f64>(), machine.memory.zeros(len)?);
        fibres.accumulate(machine, &squares.iter().map(|square| square / total).collect::<Vec<_>>(), &mut mean_row);
        let (mut whole, mut fluctuation) = (0.0, 0.0);
        for (fibre, square) in fibres.iter().zip(squares) {
            whole += square * vector::dot(isa, fibre, fibre);
            fluctuation += square
                * match flow.cheap_side() {
                    0 => vector::squared_distance(isa, fibre, None, vector::sum(isa, fibre) / len as f64),
                    _ => vector::squared_distance(isa, fibre, Some(&mean_row), 0.0),
                };
        }
        Ok(Self { whole: whole.sqrt(), fluctuation: fluctuation.sqrt() })
    }
}

impl Factored {
    /// The terms are taken as orthogonal, which all but the small ones are.
    fn sizes(&self, machine: &Machine) -> Sizes {
        /// The squared length of a vector less its mean has to be summed if it is below this.
        const CANCELS: f64 = 1e-6;
        let (isa, u, weights) = (machine.isa, &self.factors.sides[0], &self.factors.weights);
        let mut fluctuation = 0.0;
        for ((vector, sum), weight) in u.iter().zip(u.sums(machine)).zip(weights) {
            let mean = sum / u.rows() as f64;
            let squares = 1.0 - mean * sum;
            fluctuation += weight
                * weight
                * if squares > CANCELS { squares } else { vector::squared_distance(isa, vector, None, mean) };
        }
        Sizes { whole: vector::length(isa, weights), fluctuation: fluctuation.sqrt() }
    }

    /// Where to draw cheap fibres, and the peak of each term above `least`, which must be looked at.
    fn guidance(
        &self,
        machine: &Machine,
        side: usize,
        least: f64,
        inflow: Option<&[f64]>,
    ) -> Result<(Chances, Vec<usize>)> {
        let (isa, vectors) = (machine.isa, &self.factors.sides[side]);
        let mut inflow = inflow.map(|inflow| machine.memory.copy(inflow)).transpose()?;
        let inflow = inflow
            .as_mut()
            .map(|inflow| (vector::normalise(isa, inflow), inflow))
            .map(|(size, inflow)| (&inflow[..], size));
        let terms = vectors.iter().zip(self.factors.weights.iter().copied());
        let terms: Vec<(&[f64], f64)> = terms.filter(|(_, weight)| weight.abs() > least).chain(inflow).collect();
        let mut peaks = vec![0; terms.len()];
        machine.workers.for_each(
            4 * vectors.rows() * terms.len(),
            peaks.iter_mut().zip(&terms),
            |(peak, (vector, _))| {
                *peak = place_of(isa, vector, vector::largest(isa, vector));
            },
        );
        Ok((Chances::of_terms(machine, vectors.rows(), &terms)?, peaks))
    }

    /// What f becomes under `flow`, which is a matrix in f's own unit, with the exact moments `targets`.
    pub(super) fn carried(
        &self,
        context: &Context<'_>,
        rng: &mut Rng,
        flow: &dyn Fibres,
        targets: &Targets,
        extras: Extras<'_>,
    ) -> Result<Self> {
        let (machine, settings, shape, cheap_side) =
            (context.machine, &context.settings, self.factors.shape(), flow.cheap_side());
        let thresholds = |sizes: Sizes| {
            let usual = settings.svd * sizes.fluctuation;
            let for_feed =
                if settings.relative { (FEED_SHARE * context.feed / self.unit / usual).min(1.0) } else { 1.0 };
            settings.thresholds(
                self.unit,
                sizes.whole,
                for_feed.max(TIGHTEST_FOR_FEED) * sizes.fluctuation,
                NOISE * sizes.whole,
            )
        };
        let restored = if context.conservation == Conservation::None { &[][..] } else { &targets[..] };

        let (chances, mut hints, sizes) = machine.timed(Phase::Prepare, || {
            let mut sizes = self.sizes(machine);
            let (chances, hints) =
                self.guidance(machine, 1 - cheap_side, NO_GUIDE * thresholds(sizes).cross, extras.inflow)?;
            if extras.has_source || extras.inflow.is_some() || sizes.fluctuation <= NEARLY_UNIFORM * sizes.whole {
                let new = Sizes::sampled(machine, flow, shape[cheap_side], &chances.draw(PILOT_DRAWS, rng))?;
                sizes.whole = sizes.whole.max(new.whole);
                sizes.fluctuation = sizes.fluctuation.max(PILOT_TRUST * new.fluctuation);
            }
            Ok((chances, hints, sizes))
        })?;
        let thresholds = thresholds(sizes);

        let quadrature;
        let checksum = match &extras.checksum {
            Some([weights, sums]) => Checksum { weights, sums },
            None => {
                quadrature = Moment::Density.quadrature(machine, &context.species.velocity)?;
                Checksum { weights: &quadrature, sums: &targets[0].1 }
            }
        };
        hints.extend(flow.landmarks(machine));
        let guide = Guide {
            shape,
            chances,
            hints,
            checksum,
            expected_rank: self.pivots.len().max(self.factors.terms()),
            max_rank: settings.max_rank,
            // Where the spectrum is flat, a residual far below what the truncation drops would buy nothing.
            goal: (0.5 * thresholds.svd).max(2.0 * thresholds.cross),
            norm: sizes.whole,
        };
        let skeleton = machine.timed(Phase::Cross, || approximate(machine, flow, guide, rng))?;

        let max_svd_rank = settings.max_rank.saturating_sub(restored.len() + context.spare_terms).max(1);
        let (factors, norm, dropped, wanted) = machine.timed(Phase::Truncate, || {
            let spectrum = Spectrum::new(machine, &skeleton.factors, Accuracy::Fast { threshold: thresholds.svd })?;
            let wanted = spectrum.rank_above(thresholds.svd);
            let factors = spectrum.truncate(machine, wanted.min(max_svd_rank), SPARE_TERMS)?;
            let dropped = spectrum.norm_beyond(factors.terms());
            Ok((factors, spectrum.norm_beyond(0).hypot(skeleton.error), dropped, wanted))
        })?;
        drop(skeleton.factors);

        let relative = |size: f64| if norm > 0.0 { (size / norm).min(f64::MAX) } else { 0.0 };
        let report = Report {
            samples: self.report.samples + skeleton.samples,
            error: self.report.error.hypot(relative(dropped.hypot(skeleton.error))),
            tolerance: relative(thresholds.svd),
            capped: self.report.capped || skeleton.capped || wanted > factors.terms(),
            ..Report::default()
        };
        let mut new = Self {
            svd_rank: factors.terms(),
            factors,
            unit: self.unit,
            pivots: skeleton.pivots,
            report,
            has_changed: true,
        };
        machine.timed(Phase::Correction, || restore(machine, &context.species.velocity, &mut new.factors, restored))?;
        new.choose_unit(0.0);
        Ok(new)
    }
}
