//! Approximating a matrix of which nothing is known, by looking at all of it without storing it.

use fastrand::Rng;

use super::{Columns, Cross, Entry, Factors, Goal, Matrix};
use crate::error::{Result, ensure};
use crate::machine::Machine;
use crate::simd::vector;

/// Each pass reports the worst entry of each of this many groups of columns.
const GROUPS: usize = 2048;

/// Frobenius norms of a matrix.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Norms {
    pub whole: f64,
    /// Less the mean of each column.
    pub within_columns: f64,
    /// Less the mean of all entries.
    pub about_mean: f64,
}

/// A matrix after a first pass over it. As a [`Matrix`] it is divided by `unit`.
pub(crate) struct Scan<'a> {
    matrix: &'a mut dyn Matrix,
    /// The rows and columns that a pass visits, evenly spread.
    lattice: [usize; 2],
    pub unit: f64,
    /// In multiples of `unit`.
    pub norms: Norms,
    worst: Vec<Entry>,
}

impl Matrix for Scan<'_> {
    fn shape(&self) -> [usize; 2] {
        self.matrix.shape()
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
    /// A pass visits every entry, or an even lattice of about `budget` if there are more.
    pub fn new(machine: &Machine, matrix: &'a mut dyn Matrix, budget: usize) -> Result<Self> {
        let [m, n] = matrix.shape();
        let rows = m.min(budget.isqrt().max(budget / n));
        let mut scan = Self {
            matrix,
            lattice: [rows, n.min(budget / rows)],
            unit: 1.0,
            norms: Norms::default(),
            worst: Vec::new(),
        };
        let (mut norms, mut largest, mut mean_of_means, mut between, mut seen) = (Norms::default(), 0.0, 0.0, 0.0, 0.0);
        scan.pass(machine, None, |column, peak| {
            let unit = vector::unit_for(peak);
            vector::scale(machine.isa, column, 1.0 / unit);
            let mean = vector::sum(machine.isa, column) / column.len() as f64;
            let spread = vector::squared_distance(machine.isa, column, None, mean).sqrt();
            norms.within_columns = norms.within_columns.hypot(spread * unit);
            largest = peak.max(largest);
            // Welford's update, on norms so that nothing is squared.
            let gap = mean * unit - mean_of_means;
            seen += 1.0;
            mean_of_means += gap / seen;
            between = (gap * (1.0 - 1.0 / seen).sqrt()).hypot(between);
        })?;
        norms.about_mean = norms.within_columns.hypot(between * (rows as f64).sqrt());
        norms.whole = norms.about_mean.hypot(mean_of_means * (rows as f64 * seen).sqrt());
        ensure!(norms.whole.is_finite(), Numerical, "the norm of f overflows");
        scan.unit = vector::unit_for(largest);
        let rescale = |norm: f64| norm / scan.unit * scan.thinning();
        scan.norms = Norms {
            whole: rescale(norms.whole),
            within_columns: rescale(norms.within_columns),
            about_mean: rescale(norms.about_mean),
        };
        Ok(scan)
    }

    /// Turns a norm over the lattice into one over the matrix.
    fn thinning(&self) -> f64 {
        let shape = self.shape();
        (shape[0] as f64 / self.lattice[0] as f64 * shape[1] as f64 / self.lattice[1] as f64).sqrt()
    }

    /// Shows `visit` each column of the residual on the lattice with its largest magnitude, and notes
    /// the worst entries.
    fn pass(
        &mut self,
        machine: &Machine,
        factors: Option<&Factors>,
        mut visit: impl FnMut(&mut [f64], f64),
    ) -> Result<()> {
        let (shape, lattice) = (self.shape(), self.lattice);
        let place = |axis: usize, k: usize| (2 * k + 1) * shape[axis] / (2 * lattice[axis]);
        let _lease = machine.memory.lease(if lattice[0] < shape[0] { lattice[0] * size_of::<Entry>() } else { 0 })?;
        let mut entries: Vec<Entry> =
            (0..if lattice[0] < shape[0] { lattice[0] } else { 0 }).map(|k| [place(0, k), 0]).collect();
        let thinned = match factors.filter(|_| !entries.is_empty()) {
            Some(f) => Some(Columns::from_fn(&machine.memory, lattice[0], f.terms(), |i, k| {
                f.sides[0].column(k)[entries[i][0]]
            })?),
            None => None,
        };
        let mut column = machine.memory.take(lattice[0])?;
        let mut worst = vec![(0.0, [0, 0]); GROUPS.min(lattice[1])];
        for k in 0..lattice[1] {
            let j = place(1, k);
            if entries.is_empty() {
                self.fibre(0, j, &mut column)?;
            } else {
                entries.iter_mut().for_each(|entry| entry[1] = j);
                self.entries(&entries, &mut column)?;
            }
            if let Some(factors) = factors {
                thinned.as_ref().unwrap_or(&factors.sides[0]).accumulate(
                    machine,
                    &factors.fibre_weights(0, j, -1.0),
                    &mut column,
                );
            }
            let (peak, group) = (vector::largest(machine.isa, &column), k * worst.len() / lattice[1]);
            if peak > worst[group].0 {
                worst[group] = (peak, [place(0, column.iter().position(|value| value.abs() == peak).unwrap_or(0)), j]);
            }
            visit(&mut column, peak);
        }
        self.worst = worst.into_iter().filter(|(peak, _)| *peak > 0.0).map(|(_, entry)| entry).collect();
        Ok(())
    }

    /// Grows a cross until a whole pass confirms it. Its error is the one that pass measured.
    pub fn approximate(&mut self, machine: &Machine, goal: Goal, rng: &mut Rng) -> Result<Cross> {
        let mut cross = Cross::new(machine, self.shape(), 0)?;
        let visited = self.lattice[0] as u64 * self.lattice[1] as u64;
        cross.samples = visited;
        while !self.worst.is_empty() {
            let (rank, hints) = (cross.pivots.len(), std::mem::take(&mut self.worst));
            cross.grow(machine, self, &hints, goal, rng)?;
            let mut squares = 0.0;
            self.pass(machine, Some(&cross.factors), |column, _| squares += vector::dot(machine.isa, column, column))?;
            cross.samples += visited;
            cross.error = squares.sqrt() * self.thinning();
            let short = cross.error > 3.0 * goal.tolerance;
            cross.capped = short && cross.pivots.len() == goal.max_rank;
            if !short || cross.capped || cross.pivots.len() == rank {
                break;
            }
        }
        Ok(cross)
    }
}
