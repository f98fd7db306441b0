//! The SVD of a matrix given by factors: QR of each side, then the SVD of the small core.

use faer::Par;
use faer::diag::DiagMut;
use faer::linalg::svd::{
    ComputeSvdVectors::{No, Thin},
    svd, svd_scratch,
};

use super::qr::{Qr, with_scratch};
use super::{Columns, Factors};
use crate::error::{Result, ensure};
use crate::machine::Machine;
use crate::simd::vector;

/// Left vectors are derived from right ones only for singular values above this fraction of the core's largest entry.
const LEAST_DERIVED: f64 = 1e-6;
/// Singular values below this fraction of the largest may be round-off.
pub(super) const ROUND_OFF: f64 = 1e-14;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Accuracy {
    /// Only the vectors of singular values above `threshold` can be had, orthonormal to about 1e-9 at
    /// worst. Meant for the fibres of a cross.
    Fast { threshold: f64 },
    /// They are orthonormal to round-off.
    Full,
}

/// An SVD whose long vectors have not been formed yet.
pub(crate) struct Spectrum<'a> {
    shape: [usize; 2],
    /// Per side, its QR and the singular vectors of the core. None for the zero matrix.
    sides: Option<[(Qr<'a>, Columns); 2]>,
    /// In descending order.
    values: Vec<f64>,
}

impl<'a> Spectrum<'a> {
    pub fn new(machine: &Machine, factors: &'a Factors, accuracy: Accuracy) -> Result<Self> {
        let (memory, shape, unit) = (&machine.memory, factors.shape(), factors.unit());
        if factors.terms() == 0 {
            return Ok(Self { shape, sides: None, values: Vec::new() });
        }
        let qr = |side: &'a Columns| {
            let fast = if accuracy == Accuracy::Full { None } else { Qr::cholesky(machine, side)? };
            fast.map_or_else(|| Qr::householder(machine, side), Ok)
        };
        let (left, right) = (qr(&factors.sides[0])?, qr(&factors.sides[1])?);
        let (m, n) = (left.r.rows(), right.r.rows());
        // f = Q_left core Q_right^T, where core = R_left diag(weights) R_right^T.
        let weighted =
            Columns::from_fn(memory, factors.terms(), n, |k, j| factors.weights[k] / unit * right.r.column(k)[j])?;
        let mut core = left.r.times(machine, &weighted, 0)?;
        let core_unit = vector::unit_for(core.as_faer().norm_max());
        core.iter_mut().for_each(|column| vector::scale(machine.isa, column, 1.0 / core_unit));

        // `U = core V / sigma` is far cheaper than U from the SVD, and loses a digit for each by which
        // sigma is below the largest.
        let least = if let Accuracy::Fast { threshold } = accuracy { threshold / unit / core_unit } else { 0.0 };
        let derive_left = least > LEAST_DERIVED * core.as_faer().norm_max();
        let mut values = vec![0.0; m.min(n)];
        let (mut u, mut v) = (Columns::unset(memory, m, m.min(n), 0)?, Columns::unset(memory, n, m.min(n), 0)?);
        let request = svd_scratch::<f64>(m, n, if derive_left { No } else { Thin }, Thin, Par::Seq, Default::default());
        let outcome = with_scratch(machine, request, |stack| {
            let (values, u) = (DiagMut::from_slice_mut(&mut values), (!derive_left).then(|| u.as_faer_mut()));
            svd(core.as_faer(), values, u, Some(v.as_faer_mut()), Par::Seq, stack, Default::default())
        })?;
        ensure!(outcome.is_ok(), Numerical, "the SVD of a {m} x {n} matrix did not converge");
        if derive_left {
            // Half the threshold, so that round-off cannot drop a vector that is asked for later.
            v.keep_first(values.partition_point(|value| *value >= 0.5 * least));
            u = core.times(machine, &v, 0)?;
            u.iter_mut().zip(&values).for_each(|(column, value)| vector::scale(machine.isa, column, 1.0 / value));
        }
        values.iter_mut().for_each(|value| *value = *value * core_unit * unit);
        ensure!(values.iter().all(|value| value.is_finite()), Numerical, "the norm of f overflows");
        Ok(Self { shape, sides: Some([(left, u), (right, v)]), values })
    }

    /// The number of singular values above `threshold`.
    pub fn rank_above(&self, threshold: f64) -> usize {
        self.values.partition_point(|value| *value > threshold)
    }

    /// The largest singular value that round-off can explain.
    pub fn round_off(&self) -> f64 {
        ROUND_OFF * self.values.first().unwrap_or(&0.0)
    }

    /// The Frobenius norm of what a truncation to `rank` drops; at 0, of the whole.
    pub fn norm_beyond(&self, rank: usize) -> f64 {
        self.values[rank..].iter().fold(0.0, |norm, value| value.hypot(norm))
    }

    /// The leading `rank` terms, with room for `spare` more.
    pub fn truncate(&self, machine: &Machine, rank: usize, spare: usize) -> Result<Factors> {
        let Some(sides) = self.sides.as_ref().filter(|_| rank > 0) else {
            return Factors::zero(&machine.memory, self.shape, spare);
        };
        let side = |(qr, vectors): &(Qr<'_>, Columns)| {
            qr.expand(
                machine,
                &Columns::from_fn(&machine.memory, vectors.rows(), rank, |i, j| vectors.column(j)[i])?,
                spare,
            )
        };
        Ok(Factors { sides: [side(&sides[0])?, side(&sides[1])?], weights: self.values[..rank].to_vec() })
    }
}
