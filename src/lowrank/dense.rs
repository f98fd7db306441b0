//! The SVD of a matrix whose entries are all stored.

use faer::diag::DiagMut;
use faer::linalg::svd::{ComputeSvdVectors, SvdParams, svd, svd_scratch};
use faer::{Auto, Par};
use fastrand::Rng;

use super::qr::with_scratch;
use super::truncate::ROUND_OFF;
use super::{Accuracy, Columns, Factors, Goal, Matrix, Scan, Spectrum};
use crate::error::{Result, ensure};
use crate::machine::Machine;
use crate::simd::vector;

/// A cross is tried up to this fraction of the full rank. Beyond it, the SVD of the whole is cheaper.
const CROSS_FRACTION: usize = 4;

/// The terms of the SVD that stand above round-off.
pub(crate) fn dense_svd(machine: &Machine, matrix: &mut dyn Matrix) -> Result<Factors> {
    let mut scan = Scan::new(machine, matrix, usize::MAX)?;
    let mut svd = match exact_cross(machine, &mut scan)? {
        Some(factors) => {
            let spectrum = Spectrum::new(machine, &factors, Accuracy::Full)?;
            spectrum.truncate(machine, spectrum.rank_above(spectrum.round_off()), 0)?
        }
        None => {
            // The values differ in their last bits when vectors are asked for, and the rank must be that of `dense_rank`.
            let rank = decompose(machine, &mut scan, ComputeSvdVectors::No)?.rank();
            let Decomposition { mut sides, mut values } = decompose(machine, &mut scan, ComputeSvdVectors::Thin)?;
            sides.iter_mut().for_each(|side| side.keep_first(rank));
            values.truncate(rank);
            Factors { sides, weights: values }
        }
    };
    vector::scale(machine.isa, &mut svd.weights, scan.unit);
    Ok(svd)
}

/// The number of terms of [`dense_svd`], at less cost.
pub(crate) fn dense_rank(machine: &Machine, matrix: &mut dyn Matrix) -> Result<usize> {
    let mut scan = Scan::new(machine, matrix, usize::MAX)?;
    match exact_cross(machine, &mut scan)? {
        Some(factors) => {
            let spectrum = Spectrum::new(machine, &factors, Accuracy::Full)?;
            Ok(spectrum.rank_above(spectrum.round_off()))
        }
        None => Ok(decompose(machine, &mut scan, ComputeSvdVectors::No)?.rank()),
    }
}

/// Factors that equal the matrix to round-off, if its rank is low.
fn exact_cross(machine: &Machine, scan: &mut Scan<'_>) -> Result<Option<Factors>> {
    let [rows, columns] = scan.shape();
    let allowed = ROUND_OFF * scan.norms.whole;
    // A scan accepts a few times its tolerance.
    let goal = Goal::new(0.25 * allowed, rows.min(columns) / CROSS_FRACTION);
    let cross = scan.approximate(machine, goal, &mut Rng::with_seed(0))?;
    Ok((cross.error <= allowed).then_some(cross.factors))
}

struct Decomposition {
    /// Without columns if no vectors were asked for.
    sides: [Columns; 2],
    values: Vec<f64>,
}

impl Decomposition {
    fn rank(&self) -> usize {
        self.values.partition_point(|value| *value > ROUND_OFF * self.values[0])
    }
}

fn decompose(machine: &Machine, matrix: &mut dyn Matrix, vectors: ComputeSvdVectors) -> Result<Decomposition> {
    let (memory, [rows, columns]) = (&machine.memory, matrix.shape());
    let mut whole = Columns::unset(memory, rows, columns, 0)?;
    for (j, column) in whole.iter_mut().enumerate() {
        matrix.fibre(0, j, column)?;
    }
    let mut values = vec![0.0; rows.min(columns)];
    let has_vectors = vectors != ComputeSvdVectors::No;
    let count = if has_vectors { values.len() } else { 0 };
    let (mut u, mut v) = (Columns::unset(memory, rows, count, 0)?, Columns::unset(memory, columns, count, 0)?);
    // faer would reduce a tall matrix by its QR first, which skips columns that are nearly dependent.
    let params = SvdParams { qr_ratio_threshold: f64::INFINITY, ..Auto::<f64>::auto() };
    let request = svd_scratch::<f64>(rows, columns, vectors, vectors, Par::Seq, params.into());
    let outcome = with_scratch(machine, request, |stack| {
        let (u, v) = (has_vectors.then(|| u.as_faer_mut()), has_vectors.then(|| v.as_faer_mut()));
        svd(whole.as_faer(), DiagMut::from_slice_mut(&mut values), u, v, Par::Seq, stack, params.into())
    })?;
    ensure!(outcome.is_ok(), Numerical, "the SVD of a {rows} x {columns} matrix did not converge");
    Ok(Decomposition { sides: [u, v], values })
}
