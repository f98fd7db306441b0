//! Noting the range of the host's f while it is sampled. Its approximation may dip below zero where f does not.

use crate::error::Result;
use crate::lowrank::{Entry, Extents, Matrix};
use crate::vlasov::ValueRange;

/// A matrix, and the range of the entries that have been asked of it.
pub(super) struct Watched<'a> {
    pub matrix: &'a mut dyn Matrix,
    pub range: ValueRange,
}

impl Matrix for Watched<'_> {
    fn shape(&self) -> [usize; 2] {
        self.matrix.shape()
    }

    fn extents(&self) -> [Extents; 2] {
        self.matrix.extents()
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        self.matrix.fibre(along, index, out).inspect(|()| self.range.include(out))
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        self.matrix.entries(entries, out).inspect(|()| self.range.include(out))
    }

    fn landmark_count(&self) -> usize {
        self.matrix.landmark_count()
    }

    fn landmark(&self, number: usize) -> Entry {
        self.matrix.landmark(number)
    }
}
