//! Systems of a few equations, such as those that match moments.

/// An unknown is dropped when less than this share of its diagonal is left by those before it.
const DEPENDENT: f64 = 1e-8;

/// Solves `matrix x = values` in place for a symmetric matrix that is not negative, which is spoilt.
///
/// An unknown that nearly depends on those before it is set to zero, and its equation is not met.
/// The result says which equations are.
pub(crate) fn solve_semidefinite(matrix: &mut [f64], values: &mut [f64]) -> Vec<bool> {
    let n = values.len();
    let diagonal: Vec<f64> = (0..n).map(|k| matrix[k * n + k]).collect();
    let mut met = vec![false; n];
    for k in 0..n {
        let pivot = matrix[k * n + k];
        met[k] = pivot.is_normal() && pivot > DEPENDENT * diagonal[k];
        for row in (k + 1..n).filter(|_| met[k]) {
            let factor = matrix[row * n + k] / pivot;
            for column in k..n {
                matrix[row * n + column] -= factor * matrix[k * n + column];
            }
            values[row] -= factor * values[k];
        }
    }
    for k in (0..n).rev() {
        let known: f64 = (k + 1..n).map(|column| matrix[k * n + column] * values[column]).sum();
        values[k] = if met[k] { (values[k] - known) / matrix[k * n + k] } else { 0.0 };
    }
    met
}
