//! Sharing a pass over an array between threads.
//!
//! The columns are visited line by line along one velocity axis, so that a stencil along it finds them in
//! the cache. That sequence is cut into jobs by the size of the array alone, and each job sums its own
//! density, so the bits do not depend on the threads.

use crate::error::Result;
use crate::grid::Side;
use crate::lowrank::Columns;
use crate::machine::Machine;
use crate::simd::{Isa, vector};
use crate::vlasov::Array;

/// A job has at least this many entries and columns, or setting it up would cost as much as doing it.
const JOB_ENTRIES: usize = 1 << 16;
const JOB_COLUMNS: usize = 64;
const MOST_JOBS: usize = 32;
/// Rough multiply-adds for an entry.
const WORK_PER_ENTRY: usize = 16;

pub(super) struct Pass<'a> {
    pub machine: &'a Machine,
    pub velocity: &'a Side,
    pub f: &'a Array,
    /// The velocity axis that lines run along.
    pub axis: usize,
    pub scratch_len: usize,
}

/// The new columns that are left to one job.
pub(super) struct Lines<'a, 'b> {
    isa: Isa,
    /// The points on a line, and how far apart their indices are.
    n: usize,
    step: usize,
    /// The place of the next column in the sequence.
    position: usize,
    columns: &'a mut [&'b mut [f64]],
    density: &'a mut [f64],
}

/// The new columns of one line, or of the part of it that is one job's.
pub(super) struct Line<'a, 'b> {
    isa: Isa,
    /// The point of velocity at which the whole line starts.
    pub start: usize,
    /// The place along the line of the first of these columns.
    pub first: usize,
    columns: &'a mut [&'b mut [f64]],
    density: &'a mut [f64],
}

impl<'b> Lines<'_, 'b> {
    /// The point at which the next line starts.
    pub fn peek(&self) -> Option<usize> {
        let line = self.position / self.n;
        (!self.columns.is_empty()).then(|| line % self.step + line / self.step * self.step * self.n)
    }

    /// The next line, if its start is `wanted`.
    pub fn next_if(&mut self, wanted: impl FnOnce(usize) -> bool) -> Option<Line<'_, 'b>> {
        let (start, first) = (self.peek().filter(|start| wanted(*start))?, self.position % self.n);
        let count = self.columns.len().min(self.n - first);
        let (columns, rest) = std::mem::take(&mut self.columns).split_at_mut(count);
        (self.columns, self.position) = (rest, self.position + count);
        Some(Line { isa: self.isa, start, first, columns, density: self.density })
    }

    /// Has `write` set each column, given its point of velocity.
    pub fn write_each(&mut self, mut write: impl FnMut(usize, &mut [f64])) {
        let step = self.step;
        while let Some(mut line) = self.next_if(|_| true) {
            let start = line.start;
            line.write(|place, out| write(start + place * step, out));
        }
    }
}

impl Line<'_, '_> {
    /// Has `write` set each column, given its place along the line.
    pub fn write(&mut self, mut write: impl FnMut(usize, &mut [f64])) {
        for (place, column) in (self.first..).zip(self.columns.iter_mut()) {
            write(place, column);
            vector::add_multiple(self.isa, self.density, 1.0, column);
        }
    }
}

impl Pass<'_> {
    /// The array that the jobs write, with the scale of the old one, and what each job returns.
    pub fn run<T: Default + Send>(
        &self,
        job: impl Fn(&mut Lines<'_, '_>, &mut [f64]) -> T + Sync,
    ) -> Result<(Array, Vec<T>)> {
        let Self { machine, velocity, f, axis, .. } = *self;
        let (isa, memory, [rows, count]) = (machine.isa, &machine.memory, f.shape());
        let (n, step) = (velocity.extents()[axis], velocity.stride(axis));
        let mut values = Columns::unset(memory, rows, count, 0)?;

        let _lease = memory.lease(count * size_of::<&mut [f64]>())?;
        let mut sequence: Vec<&mut [f64]> = std::iter::repeat_with(Default::default).take(count).collect();
        let mut columns = values.iter_mut();
        for block in sequence.chunks_mut(n * step) {
            for place in 0..n {
                block[place..].iter_mut().step_by(n).zip(&mut columns).for_each(|(slot, column)| *slot = column);
            }
        }

        let jobs = (rows * count / JOB_ENTRIES).min(count / JOB_COLUMNS).clamp(1, MOST_JOBS);
        let per_job = count.div_ceil(jobs);
        let mut densities = Columns::unset(memory, rows, count.div_ceil(per_job), 0)?;
        let mut results: Vec<T> = std::iter::repeat_with(T::default).take(densities.count()).collect();
        let items = sequence.chunks_mut(per_job).zip(densities.iter_mut()).zip(&mut results).enumerate();
        machine.for_each_with_scratch(
            WORK_PER_ENTRY * rows * count,
            self.scratch_len,
            items,
            |(k, ((columns, density), result)), scratch| {
                density.fill(0.0);
                *result = job(&mut Lines { isa, n, step, position: k * per_job, columns, density }, scratch);
            },
        )?;
        drop((sequence, columns));

        let mut density = memory.zeros(rows)?;
        densities.accumulate(machine, &vec![f.scale * velocity.cell(); densities.count()], &mut density);
        Ok((Array { values, scale: f.scale, report: f.report, density: Some(density) }, results))
    }
}
