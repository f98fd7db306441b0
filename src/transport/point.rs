//! Interpolation at a single point, straight from the formulas. The kernels are tested against it.

use crate::grid::{Axis, Grid};
use crate::lowrank::Factors;
use crate::simd::stencil::{Interpolation, TIE};

/// The first node of the stencil of `width` nodes round `position`, and the offset from that node.
fn locate(axis: &Axis, position: f64, width: usize) -> (i64, f64) {
    let n = axis.n as f64;
    let position = if axis.is_periodic() { position.rem_euclid(n) } else { position.clamp(-16.0, n + 16.0) };
    let first = (position - 0.5 * width as f64 + 1.0 + if width == 3 { TIE } else { 0.0 }).floor();
    (first as i64, position - first)
}

/// f at a position given in cells.
pub(crate) fn value_at(factors: &Factors, grid: &Grid, kind: Interpolation, position: [f64; 2]) -> f64 {
    let width = kind as usize + 1;
    let places = [0, 1].map(|side| locate(&grid[side], position[side], width));
    let mut nodes = [[(None, 0.0); 8]; 2];
    for (side, (first, offset)) in places.into_iter().enumerate() {
        for (m, node) in nodes[side].iter_mut().enumerate().take(width) {
            let lagrange: f64 =
                (0..width).filter(|l| *l != m).map(|l| (offset - l as f64) / (m as f64 - l as f64)).product();
            *node = (grid[side].resolve(first + m as i64), lagrange);
        }
    }
    let term = |k: usize| {
        let at = |side: usize, m: usize| nodes[side][m].0.map_or(0.0, |i| factors.sides[side].column(k)[i]);
        let [u, v] = [0, 1].map(|side| (0..width).map(|m| nodes[side][m].1 * at(side, m)).sum::<f64>());
        if kind != Interpolation::Quadratic {
            return u * v;
        }
        // The two parabolas through the centre, and the least-squares mixed term.
        let [du, dv] = [0, 1].map(|side| 0.5 * (places[side].1 - 1.0) * (at(side, 2) - at(side, 0)));
        u * at(1, 1) + at(0, 1) * (v - at(1, 1)) + du * dv
    };
    factors.weights.iter().enumerate().map(|(k, weight)| weight * term(k)).sum()
}
