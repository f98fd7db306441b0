//! A species' f at every point of its grid.

use super::Integrand;
use crate::error::Result;
use crate::lowrank::{Columns, Entry, Factors, Matrix};
use crate::machine::{Buffer, Machine};
use crate::simd::{Isa, vector};
use crate::transport::Report;

/// f is `scale` times `values`, which has a row for each point of space and a column for each of velocity.
pub(crate) struct Array {
    pub values: Columns,
    /// Next to 1. It lets the mass be adjusted without a pass over the array.
    pub scale: f64,
    pub report: Report,
    /// The integral over velocity, if the pass that wrote the values summed it on the way.
    pub density: Option<Buffer>,
}

impl Integrand for Array {
    fn over_velocity(&self, machine: &Machine, weights: &[f64]) -> Result<Buffer> {
        /// Columns are summed in blocks, so that round-off does not grow with their number.
        const BLOCK: usize = 256;
        let (isa, rows) = (machine.isa, self.values.rows());
        let (mut sums, mut block_sums) = (machine.memory.zeros(rows)?, machine.memory.take(rows)?);
        for (block, weights) in weights.chunks(BLOCK).enumerate() {
            block_sums.fill(0.0);
            self.values.accumulate_from(machine, block * BLOCK, weights, &mut block_sums);
            vector::add_multiple(isa, &mut sums, self.scale, &block_sums);
        }
        Ok(sums)
    }
}

impl Matrix for &Array {
    fn shape(&self) -> [usize; 2] {
        Array::shape(self)
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        if along == 0 {
            out.iter_mut().zip(self.values.column(index)).for_each(|(out, value)| *out = self.scale * value);
        } else {
            out.iter_mut().zip(self.values.row(index)).for_each(|(out, value)| *out = self.scale * value);
        }
        Ok(())
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        out.iter_mut().zip(entries).for_each(|(out, [i, j])| *out = self.scale * self.values.column(*j)[*i]);
        Ok(())
    }
}

impl Array {
    pub fn new(values: Columns) -> Self {
        Self { values, scale: 1.0, report: Report::default(), density: None }
    }

    /// Multiplies the factors out.
    pub fn from_factors(machine: &Machine, factors: &Factors) -> Result<Self> {
        let [u, v] = &factors.sides;
        let weighted =
            Columns::from_fn(&machine.memory, factors.terms(), v.rows(), |k, j| factors.weights[k] * v.column(k)[j])?;
        Ok(Self::new(u.times(machine, &weighted, 0)?))
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.values.rows(), self.values.count()]
    }

    /// `value` of each column of the unscaled values.
    pub fn per_column(&self, machine: &Machine, value: impl Fn(Isa, &[f64]) -> f64 + Sync) -> Result<Buffer> {
        const COLUMNS_PER_JOB: usize = 32;
        let (isa, values, mut results) = (machine.isa, &self.values, machine.memory.take(self.values.count())?);
        let jobs = results.chunks_mut(COLUMNS_PER_JOB).enumerate();
        machine.workers.for_each(values.rows() * values.count(), jobs, |(job, results)| {
            for (j, result) in results.iter_mut().enumerate() {
                *result = value(isa, values.column(job * COLUMNS_PER_JOB + j));
            }
        });
        Ok(results)
    }

    pub fn norm(&self, machine: &Machine) -> f64 {
        self.scale * self.values.iter().fold(0.0, |norm, column| vector::length(machine.isa, column).hypot(norm))
    }

    /// Multiplies f by a factor that is not negative. Only a tiny one costs a pass over the values.
    pub fn multiply(&mut self, machine: &Machine, factor: f64) {
        /// What is added to f is divided by the scale, which must therefore stay far from 0.
        const LEAST_SCALE: f64 = 1e-30;
        self.scale *= factor;
        self.density.iter_mut().for_each(|density| vector::scale(machine.isa, density, factor));
        if self.scale < LEAST_SCALE {
            self.values.iter_mut().for_each(|column| vector::scale(machine.isa, column, self.scale));
            self.scale = 1.0;
        }
    }

    /// Adds `weight left right^T`.
    pub fn add_term(&mut self, machine: &Machine, weight: f64, [left, right]: [&[f64]; 2]) {
        let (isa, weight, work) = (machine.isa, weight / self.scale, left.len() * right.len());
        machine.workers.for_each(work, self.values.iter_mut().zip(right), |(column, right)| {
            vector::add_multiple(isa, column, weight * right, left);
        });
        self.density = None;
    }
}
