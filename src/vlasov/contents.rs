//! The two ways to hold a species' f, and what the physics may ask of either.

use super::Array;
use crate::error::Result;
use crate::lowrank::{Factors, PIECE};
use crate::machine::{Buffer, Machine};
use crate::simd::vector;
use crate::transport::{Distribution, Report};

/// An f that can be integrated over velocity.
pub(crate) trait Integrand {
    /// For each point of space, the sum over velocity of f times `weights`.
    fn over_velocity(&self, machine: &Machine, weights: &[f64]) -> Result<Buffer>;

    /// The same, summed over space too.
    fn over_all(&self, machine: &Machine, weights: &[f64]) -> Result<f64> {
        Ok(vector::sum(machine.isa, &self.over_velocity(machine, weights)?))
    }
}

impl Integrand for Factors {
    fn over_velocity(&self, machine: &Machine, weights: &[f64]) -> Result<Buffer> {
        self.apply(machine, weights)
    }

    fn over_all(&self, machine: &Machine, weights: &[f64]) -> Result<f64> {
        Ok(self.total(machine, weights))
    }
}

pub(crate) enum Contents {
    LowRank(Distribution),
    Full(Array),
}

impl Integrand for Contents {
    fn over_velocity(&self, machine: &Machine, weights: &[f64]) -> Result<Buffer> {
        match self {
            Self::LowRank(f) => f.factors.over_velocity(machine, weights),
            Self::Full(f) => f.over_velocity(machine, weights),
        }
    }

    fn over_all(&self, machine: &Machine, weights: &[f64]) -> Result<f64> {
        match self {
            Self::LowRank(f) => f.factors.over_all(machine, weights),
            Self::Full(f) => f.over_all(machine, weights),
        }
    }
}

impl Contents {
    pub fn low_rank(&self) -> Option<&Distribution> {
        match self {
            Self::LowRank(f) => Some(f),
            Self::Full(_) => None,
        }
    }

    pub fn report(&self) -> &Report {
        match self {
            Self::LowRank(f) => &f.report,
            Self::Full(f) => &f.report,
        }
    }

    pub fn report_mut(&mut self) -> &mut Report {
        match self {
            Self::LowRank(f) => &mut f.report,
            Self::Full(f) => &mut f.report,
        }
    }

    /// Where the particles are in velocity: the norm of each column of f, scaled to add up to 1.
    pub fn envelope(&self, machine: &Machine) -> Result<Buffer> {
        match self {
            Self::LowRank(f) => envelope(machine, f),
            Self::Full(f) => {
                let mut lengths = f.per_column(machine, vector::length)?;
                to_unit_sum(machine, &mut lengths);
                Ok(lengths)
            }
        }
    }

    /// Adds `weight` times the product of a function of space and one of velocity.
    pub fn add_term(&mut self, machine: &Machine, weight: f64, vectors: [&[f64]; 2]) -> Result<()> {
        match self {
            Self::LowRank(f) => f.factors.add_term(machine, weight, vectors),
            Self::Full(f) => {
                f.add_term(machine, weight, vectors);
                Ok(())
            }
        }
    }
}

/// [`Contents::envelope`] of an f of low rank.
pub(super) fn envelope(machine: &Machine, f: &Distribution) -> Result<Buffer> {
    envelope_of(machine, &f.factors, f.svd_rank)
}

/// The same from the first `terms` of some factors, which are orthogonal.
pub(super) fn envelope_of(machine: &Machine, f: &Factors, terms: usize) -> Result<Buffer> {
    let (isa, unit, vectors, weights) = (machine.isa, f.unit(), &f.sides[1], &f.weights[..terms]);
    let mut envelope = machine.memory.take(vectors.rows())?;
    machine.workers.for_each(
        2 * vectors.rows() * terms,
        envelope.chunks_mut(PIECE).enumerate(),
        |(piece, envelope)| {
            envelope.fill(0.0);
            for (vector, weight) in vectors.iter().zip(weights) {
                vector::add_squares(isa, envelope, (weight / unit).powi(2), &vector[piece * PIECE..]);
            }
            vector::take_roots(isa, envelope);
        },
    );
    to_unit_sum(machine, &mut envelope);
    Ok(envelope)
}

/// Scales values that are not negative to add up to 1. False if they are all zero.
pub(super) fn to_unit_sum(machine: &Machine, values: &mut [f64]) -> bool {
    let sum = vector::sum(machine.isa, values);
    if sum.is_normal() {
        vector::scale(machine.isa, values, 1.0 / sum);
    }
    sum.is_normal()
}
