//! Restarted GMRES, preconditioned on the right.

use super::band::Band;
use super::ilu::Ilu;
use crate::error::{Result, ensure};
use crate::machine::{Buffer, Machine};
use crate::simd::vector::{add_multiple, dot, scale};

const RELATIVE_RESIDUAL: f64 = 1e-14;
const RESTART: usize = 50;
/// A solution whose round-off is above this share of the right-hand side is not accepted.
const MOST_ROUND_OFF: f64 = 1e-6;

/// Improves `x` until `matrix x = b`, and returns the iterations taken.
pub(super) fn solve(
    machine: &Machine,
    matrix: &Band,
    ilu: Option<&Ilu>,
    b: &[f64],
    x: &mut [f64],
    max_iterations: usize,
) -> Result<usize> {
    let (isa, n) = (machine.isa, b.len());
    let norm = |vector: &[f64]| dot(isa, vector, vector).sqrt();
    let (size, mut iterations) = (norm(b), 0);
    if size == 0.0 {
        x.fill(0.0);
    }
    loop {
        let mut residual = machine.memory.take(n)?;
        matrix.apply(x, &mut residual);
        add_multiple(isa, &mut residual, -1.0, b);
        // Forming the residual has a round-off of its own, which grows with the CFL number.
        let (length, floor) = (norm(&residual), f64::EPSILON * matrix.norm() * norm(x));
        let has_converged = length <= (RELATIVE_RESIDUAL * size).max(2.0 * floor);
        if has_converged && floor <= MOST_ROUND_OFF * size {
            return Ok(iterations);
        }
        ensure!(
            iterations < max_iterations && length.is_normal(),
            Numerical,
            "the linear solve of the mass correction did not converge: the relative residual is {:.1e} after {iterations} iterations (max_iterations = {max_iterations}); take a shorter step",
            length / size
        );
        scale(isa, &mut residual, -1.0 / length);

        let mut basis = vec![residual];
        let mut directions: Vec<Buffer> = Vec::new();
        // The least-squares problem, kept triangular by Givens rotations.
        let mut triangle: Vec<Vec<f64>> = Vec::new();
        let mut rotations: Vec<[f64; 2]> = Vec::new();
        let mut right = vec![length];
        for k in 0..RESTART.min(max_iterations - iterations) {
            if let Some(ilu) = ilu {
                directions.push(machine.memory.take(n)?);
                ilu.solve(&basis[k], &mut directions[k]);
            }
            let mut next = machine.memory.take(n)?;
            matrix.apply(directions.get(k).unwrap_or(&basis[k]), &mut next);
            let mut column = Vec::with_capacity(k + 1);
            for vector in &basis {
                let overlap = dot(isa, vector, &next);
                add_multiple(isa, &mut next, -overlap, vector);
                column.push(overlap);
            }
            for (i, [cos, sin]) in rotations.iter().enumerate() {
                (column[i], column[i + 1]) =
                    (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
            }
            let rest = norm(&next);
            let diagonal = column[k].hypot(rest);
            let [cos, sin] = [column[k] / diagonal, rest / diagonal];
            column[k] = diagonal;
            triangle.push(column);
            rotations.push([cos, sin]);
            right.push(-sin * right[k]);
            right[k] *= cos;
            iterations += 1;
            if right[k + 1].abs() <= (0.5 * RELATIVE_RESIDUAL * size).max(0.5 * floor) || !rest.is_normal() {
                break;
            }
            scale(isa, &mut next, 1.0 / rest);
            basis.push(next);
        }
        for (k, column) in triangle.iter().enumerate().rev() {
            let weight = right[k] / column[k];
            right.iter_mut().zip(column).for_each(|(right, entry)| *right -= weight * entry);
            add_multiple(isa, x, weight, directions.get(k).unwrap_or(&basis[k]));
        }
    }
}
