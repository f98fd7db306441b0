//! Approximating a matrix of which nothing is known, by looking at all of it without storing it.
//!
//! A matrix that is too large for that is looked at on a lattice, along a few whole rows and columns, and at its
//! landmarks. From the worst entries that those show, the scan climbs to the peaks that they may be the foot of.

use fastrand::Rng;

use super::lattice::Lattice;
use super::norms::{Norms, mean_and_spread};
use super::{Columns, Cross, Entry, Extents, Factors, Goal, Matrix, PIECE, fibre_entry};
use crate::error::{Result, ensure};
use crate::machine::Machine;
use crate::simd::vector;

/// Each pass reports the worst entry of each of this many groups of columns.
const GROUPS: usize = 2048;
/// A cross is confirmed if a pass finds a residual of at most this many tolerances.
const ACCEPTED: f64 = 3.0;
/// The whole rows together, and the whole columns, cost the lattice's budget divided by this.
const FIBRE_DIVISOR: usize = 4;
/// The worst entries from which the scan climbs.
const CLIMBS: usize = 3;
/// The rows and columns along which it climbs to the peak of the matrix itself.
const CLIMB_LEGS: usize = 4;

/// The largest magnitude among some entries, and where it is.
#[derive(Clone, Copy, Default)]
struct Peak {
    size: f64,
    entry: Entry,
}

impl Peak {
    /// Becomes the peak of `values` if that is larger, and returns their largest magnitude. `entry` places a value.
    fn raise(&mut self, machine: &Machine, values: &[f64], entry: impl Fn(usize) -> Entry) -> f64 {
        let size = vector::largest(machine.isa, values);
        if size > self.size {
            *self = Self { size, entry: entry(values.iter().position(|value| value.abs() == size).unwrap_or(0)) };
        }
        size
    }
}

/// A matrix after a first pass over it. As a [`Matrix`] it is divided by `unit`.
pub(crate) struct Scan<'a> {
    matrix: &'a mut dyn Matrix,
    budget: usize,
    pub unit: f64,
    /// In multiples of `unit`. They are estimates if the scan is thinned.
    pub norms: Norms,
    /// What the last pass found.
    worst: Vec<Peak>,
    /// The entries that a pass looks at.
    visited: u64,
}

impl Matrix for Scan<'_> {
    fn shape(&self) -> [usize; 2] {
        self.matrix.shape()
    }

    fn extents(&self) -> [Extents; 2] {
        self.matrix.extents()
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        self.matrix.fibre(along, index, out)?;
        out.iter_mut().for_each(|value| *value /= self.unit);
        Ok(())
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        self.matrix.entries(entries, out)?;
        out.iter_mut().for_each(|value| *value /= self.unit);
        Ok(())
    }
}

impl<'a> Scan<'a> {
    /// A pass visits every entry, or a lattice of about `budget` if there are more.
    pub fn new(machine: &Machine, matrix: &'a mut dyn Matrix, budget: usize) -> Result<Self> {
        let mut scan = Self { matrix, budget, unit: 1.0, norms: Norms::default(), worst: Vec::new(), visited: 0 };
        let (mut within_columns, mut between, mut mean_of_means) = (0.0, 0.0, 0.0);
        let mut seen = 0.0;
        let lattice = scan.pass_lattice(machine, None, |column, peak| {
            let (mean, spread) = mean_and_spread(machine, column, peak);
            within_columns = spread.hypot(within_columns);
            // Welford's update, on norms so that nothing is squared.
            let gap = mean - mean_of_means;
            seen += 1.0;
            mean_of_means += gap / seen;
            between = (gap * (1.0 - 1.0 / seen).sqrt()).hypot(between);
        })?;
        let norms = Norms::from_parts(within_columns, between, mean_of_means, lattice);
        let least = if scan.is_thinned() { scan.climb_to_peak(machine)? } else { Norms::default() };
        ensure!(norms.whole.is_finite() && least.whole.is_finite(), Numerical, "the norm of f overflows");

        scan.unit = vector::unit_for(scan.worst.iter().fold(0.0, |largest, peak| peak.size.max(largest)));
        let norms = norms.map(|norm| norm / scan.unit * scan.thinning(lattice));
        let least = least.map(|norm| norm / scan.unit);
        scan.norms = Norms {
            whole: norms.whole.max(least.whole),
            within_columns: norms.within_columns.max(least.within_columns),
            about_mean: norms.about_mean.max(least.about_mean),
        };
        Ok(scan)
    }

    /// Whether a pass leaves entries out.
    pub fn is_thinned(&self) -> bool {
        let [rows, columns] = self.shape();
        rows.saturating_mul(columns) > self.budget
    }

    /// Turns a norm over a lattice of this shape into one over the matrix.
    fn thinning(&self, lattice: [usize; 2]) -> f64 {
        let shape = self.shape();
        (shape[0] as f64 / lattice[0] as f64 * shape[1] as f64 / lattice[1] as f64).sqrt()
    }

    /// A lattice may see only the far tail of a narrow matrix. This notes its peak, and returns lower bounds of its norms.
    fn climb_to_peak(&mut self, machine: &Machine) -> Result<Norms> {
        let mut least = Norms { whole: self.pass_between(machine, None)?, ..Norms::default() };
        let Some(mut peak) = self.worst.iter().copied().max_by(|a, b| a.size.total_cmp(&b.size)) else {
            return Ok(least);
        };
        for leg in 1..=CLIMB_LEGS {
            let along = leg % 2;
            let (index, mut fibre) = (peak.entry[1 - along], machine.memory.take(self.shape()[along])?);
            self.fibre(along, index, &mut fibre)?;
            let size = peak.raise(machine, &fibre, |i| fibre_entry(along, index, i));
            least.whole = least.whole.max(vector::length(machine.isa, &fibre));
            let (_, spread) = mean_and_spread(machine, &mut fibre, size);
            least.about_mean = least.about_mean.max(spread);
            if along == 0 {
                least.within_columns = least.within_columns.max(spread);
            }
        }
        self.worst.push(peak);
        Ok(least)
    }

    /// Shows `visit` each column of the residual on the lattice with its largest magnitude, and notes the worst
    /// entries. It returns the lattice's shape.
    fn pass_lattice(
        &mut self,
        machine: &Machine,
        factors: Option<&Factors>,
        mut visit: impl FnMut(&mut [f64], f64),
    ) -> Result<[usize; 2]> {
        let memory = &machine.memory;
        let [rows, columns] = Lattice::pair(memory, self.extents(), self.budget)?;
        let thinned_u = match factors {
            Some(Factors { sides: [u, _], .. }) if !rows.is_whole() => {
                Some(Columns::from_fn(memory, rows.len(), u.count(), |i, k| u.column(k)[rows.index(i)])?)
            }
            _ => None,
        };
        let (mut column, mut entries) = (memory.take(rows.len())?, Vec::new());
        let mut worst = vec![Peak::default(); GROUPS.min(columns.len())];
        for k in 0..columns.len() {
            let j = columns.index(k);
            if rows.is_whole() {
                self.fibre(0, j, &mut column)?;
            } else {
                for (piece, out) in column.chunks_mut(PIECE).enumerate() {
                    entries.clear();
                    entries.extend((0..out.len()).map(|i| [rows.index(piece * PIECE + i), j]));
                    self.entries(&entries, out)?;
                }
            }
            if let Some(factors) = factors {
                let u = thinned_u.as_ref().unwrap_or(&factors.sides[0]);
                u.accumulate(machine, &factors.fibre_weights(0, j, -1.0), &mut column);
            }
            let group = k * worst.len() / columns.len();
            let peak = worst[group].raise(machine, &column, |i| [rows.index(i), j]);
            visit(&mut column, peak);
        }
        worst.retain(|peak| peak.size > 0.0);
        self.worst = worst;
        self.visited = rows.len() as u64 * columns.len() as u64;
        Ok([rows.len(), columns.len()])
    }

    /// Looks between the lattice's points, for what is thin on one side and wide on the other, and at the landmarks.
    /// It adds to the worst entries, and returns the norm of the part of the residual that it saw.
    fn pass_between(&mut self, machine: &Machine, factors: Option<&Factors>) -> Result<f64> {
        let (shape, mut norm) = (self.shape(), self.pass_landmarks(machine, factors)?);
        for (along, len) in shape.into_iter().enumerate() {
            let count = self.budget / FIBRE_DIVISOR / len;
            let indices = Lattice::single(&machine.memory, self.extents()[1 - along], count)?;
            let mut worst = vec![Peak::default(); GROUPS.min(indices.len())];
            let (mut fibre, mut side_norm) = (machine.memory.take(len)?, 0.0);
            for k in 0..indices.len() {
                let (index, group) = (indices.index(k), k * worst.len() / indices.len());
                self.fibre(along, index, &mut fibre)?;
                if let Some(factors) = factors {
                    factors.sides[along].accumulate(machine, &factors.fibre_weights(along, index, -1.0), &mut fibre);
                }
                worst[group].raise(machine, &fibre, |i| fibre_entry(along, index, i));
                side_norm = vector::length(machine.isa, &fibre).hypot(side_norm);
            }
            self.worst.extend(worst.into_iter().filter(|peak| peak.size > 0.0));
            self.visited += indices.len() as u64 * shape[along] as u64;
            norm = norm.max(side_norm);
        }
        Ok(norm)
    }

    /// As [`Self::pass_between`], for the landmarks alone.
    fn pass_landmarks(&mut self, machine: &Machine, factors: Option<&Factors>) -> Result<f64> {
        let count = self.matrix.landmark_count();
        let pieces = count.div_ceil(PIECE);
        let mut worst = vec![Peak::default(); GROUPS.min(pieces)];
        let (mut entries, mut values, mut norm) = (Vec::new(), [0.0; PIECE], 0.0);
        for piece in 0..pieces {
            entries.clear();
            entries.extend((piece * PIECE..count.min((piece + 1) * PIECE)).map(|number| self.matrix.landmark(number)));
            let values = &mut values[..entries.len()];
            self.entries(&entries, values)?;
            if let Some(Factors { sides: [u, v], weights }) = factors {
                for ((u, v), weight) in u.iter().zip(v.iter()).zip(weights) {
                    values.iter_mut().zip(&entries).for_each(|(value, [i, j])| *value -= u[*i] * weight * v[*j]);
                }
            }
            let group = piece * worst.len() / pieces;
            worst[group].raise(machine, values, |k| entries[k]);
            norm = vector::length(machine.isa, values).hypot(norm);
        }
        self.worst.extend(worst.into_iter().filter(|peak| peak.size > 0.0));
        self.visited += count as u64;
        Ok(norm)
    }

    /// The norm of the residual, as far as a pass can tell.
    fn measure(&mut self, machine: &Machine, cross: &mut Cross) -> Result<f64> {
        let (factors, mut squares) = (Some(&cross.factors), 0.0);
        let add_squares = |column: &mut [f64], _| squares += vector::dot(machine.isa, column, column);
        let lattice = self.pass_lattice(machine, factors, add_squares)?;
        let mut error = squares.sqrt() * self.thinning(lattice);
        if self.is_thinned() {
            error = error.max(self.pass_between(machine, factors)?);
            self.worst.sort_by(|a, b| b.size.total_cmp(&a.size));
            for k in 0..CLIMBS.min(self.worst.len()) {
                let start = self.worst[k].entry;
                let term = cross.search(machine, self, start)?;
                self.worst.push(Peak { size: term.value.abs(), entry: term.pivot });
                error = error.max(term.longest_fibre());
            }
        }
        cross.samples += self.visited;
        Ok(error)
    }

    /// Grows a cross until a whole pass confirms it. Its error is the one that pass measured.
    pub fn approximate(&mut self, machine: &Machine, goal: Goal, rng: &mut Rng) -> Result<Cross> {
        let mut cross = Cross::new(machine, self.shape(), 0)?;
        cross.samples = self.visited;
        self.refine(machine, &mut cross, goal, rng)?;
        Ok(cross)
    }

    /// Carries on with the cross from [`Self::approximate`], to a tighter goal.
    pub fn refine(&mut self, machine: &Machine, cross: &mut Cross, goal: Goal, rng: &mut Rng) -> Result<()> {
        while !self.worst.is_empty() {
            let rank = cross.pivots.len();
            let hints: Vec<Entry> = self.worst.iter().map(|peak| peak.entry).collect();
            cross.grow(machine, self, &hints, goal, rng)?;
            cross.error = self.measure(machine, cross)?;
            let falls_short = cross.error > ACCEPTED * goal.tolerance;
            cross.capped = falls_short && cross.pivots.len() == goal.max_rank;
            if !falls_short || cross.capped || cross.pivots.len() == rank {
                break;
            }
        }
        Ok(())
    }
}
