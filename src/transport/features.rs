//! What the factors of the old solution tell about it: its norms, its extent and its small features.

use fastrand::Rng;

use super::Distribution;
use crate::error::Result;
use crate::grid::Grid;
use crate::lowrank::{Entry, Norms};
use crate::machine::{Buffer, Machine, Memory};
use crate::simd::{Isa, vector};

/// Two maxima of the leverage are separate features if it dips by this factor between them.
const DIP: f64 = 1.1;
/// Beyond these counts f is rich enough for random points to find what is left.
const MOST_PEAKS: usize = 96;
const MOST_PAIRS: usize = 1024;
/// A feature whose peak is below this share of the tolerance is not followed.
const FAINTEST: f64 = 0.03;

/// One pass over one side's vectors. The corrections are small, and count only for `strength`.
struct Side {
    /// For each index, the squared norm of that row or column of f.
    strength: Buffer,
    /// For each index, the squared norm of its row of the orthonormal factor.
    leverage: Buffer,
    means: Vec<f64>,
    /// The norm of f less its average along this side.
    spread: f64,
    /// The norm of the difference between f and f shifted by a cell.
    roughness: f64,
}

impl Side {
    fn empty(memory: &Memory, n: usize, rank: usize) -> Result<Self> {
        let (strength, leverage) = (memory.zeros(n)?, memory.zeros(n)?);
        Ok(Self { strength, leverage, means: vec![0.0; rank], spread: 0.0, roughness: 0.0 })
    }

    fn measure(&mut self, isa: Isa, grid: &Grid, f: &Distribution, unit: f64, side: usize) {
        let (n, mut spread, mut roughness) = (grid[side].n, 0.0, 0.0);
        for (k, (u, weight)) in f.factors.sides[side].iter().zip(&f.factors.weights).enumerate() {
            let weight = (weight / unit).powi(2);
            vector::add_squares(isa, &mut self.strength, weight, u);
            if let Some(mean) = self.means.get_mut(k) {
                vector::add_squares(isa, &mut self.leverage, 1.0, u);
                *mean = vector::sum(isa, u) / n as f64;
                spread += weight * vector::squared_distance(isa, u, None, *mean);
                let ends =
                    if grid[side].is_periodic() { (u[0] - u[n - 1]).powi(2) } else { u[0].powi(2) + u[n - 1].powi(2) };
                roughness += weight * (ends + vector::squared_distance(isa, &u[1..], Some(u), 0.0));
            }
        }
        (self.spread, self.roughness) = (spread.sqrt(), roughness.sqrt());
    }

    /// The local maxima of the leverage where the strength is above `least`, highest first.
    fn peaks(&self, least: f64) -> Vec<usize> {
        let mut peaks = Vec::new();
        let keep_highest = |peaks: &mut Vec<usize>| {
            peaks.sort_by(|a, b| self.leverage[*b].total_cmp(&self.leverage[*a]));
            peaks.truncate(MOST_PEAKS);
        };
        // The top of the present climb, or none on the way down; and the extreme value so far.
        let (mut top, mut extreme) = (None, 0.0);
        for (i, (&leverage, &strength)) in self.leverage.iter().zip(self.strength.iter()).enumerate() {
            let height = if strength > least { leverage } else { 0.0 };
            match top {
                Some(_) if height > extreme => (top, extreme) = (Some(i), height),
                Some(peak) if DIP * height < extreme => {
                    peaks.push(peak);
                    (top, extreme) = (None, height);
                    if peaks.len() == 8 * MOST_PEAKS {
                        keep_highest(&mut peaks);
                    }
                }
                None if height > DIP * extreme => (top, extreme) = (Some(i), height),
                None if height < extreme => extreme = height,
                _ => {}
            }
        }
        peaks.extend(top);
        keep_highest(&mut peaks);
        peaks
    }
}

/// Sizes are in multiples of the unit that it was made with.
pub(super) struct Survey {
    sides: [Side; 2],
    pub norms: Norms,
}

impl Survey {
    pub fn new(machine: &Machine, grid: &Grid, f: &Distribution, unit: f64) -> Result<Self> {
        let empty = |side: usize| Side::empty(&machine.memory, grid[side].n, f.svd_rank);
        let (isa, mut sides) = (machine.isa, [empty(0)?, empty(1)?]);
        let work = 4 * grid[0].n.min(grid[1].n) * f.factors.terms();
        machine.workers.for_each(work, sides.iter_mut().enumerate(), |(k, side)| side.measure(isa, grid, f, unit, k));
        // What remains after averaging over x is a function of y, whose own spread is the rest.
        let weights: Vec<f64> = f
            .factors
            .weights
            .iter()
            .enumerate()
            .map(|(k, w)| sides[0].means.get(k).map_or(0.0, |mean| w / unit * mean))
            .collect();
        let mut average = machine.memory.zeros(grid[1].n)?;
        f.factors.sides[1].accumulate(machine, &weights, &mut average);
        let mean = weights.iter().zip(&sides[1].means).map(|(weight, mean)| weight * mean).sum();
        let between = (grid[0].n as f64 * vector::squared_distance(machine.isa, &average, None, mean)).sqrt();
        let whole = f.factors.weights.iter().fold(0.0, |norm, weight| (weight / unit).hypot(norm));
        let norms = Norms { whole, within_columns: sides[0].spread, about_mean: sides[0].spread.hypot(between) };
        Ok(Self { sides, norms })
    }

    pub fn roughness(&self) -> [f64; 2] {
        self.sides.each_ref().map(|side| side.roughness)
    }

    pub fn strengths(&self) -> [&[f64]; 2] {
        self.sides.each_ref().map(|side| &side.strength[..])
    }

    /// Every pair of a peak in x and a peak in y. Features that share a row or a column share a
    /// mode, and so only the pairs find them all.
    pub fn peak_pairs(&self, tolerance: f64) -> Vec<Entry> {
        let [rows, columns] = self.sides.each_ref().map(|side| side.peaks((FAINTEST * tolerance).powi(2)));
        rows.iter().flat_map(|i| columns.iter().map(move |j| [*i, *j])).collect()
    }
}

/// The pairs at which `values` of f are large enough for a feature there to pass the tolerance.
pub(super) fn occupied(pairs: Vec<Entry>, values: &[f64], tolerance: f64, rng: &mut Rng) -> Vec<Entry> {
    let mut kept: Vec<Entry> = pairs
        .into_iter()
        .zip(values)
        .filter(|(_, value)| value.abs() > FAINTEST * tolerance)
        .map(|(pair, _)| pair)
        .collect();
    while kept.len() > MOST_PAIRS {
        kept.swap_remove(rng.u32(..kept.len() as u32) as usize);
    }
    kept
}
