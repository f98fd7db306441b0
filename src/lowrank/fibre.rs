//! One row or column of a residual: computing it, finding its peak, drawing points from it.

use fastrand::Rng;

use super::{Factors, Matrix, PIECE};
use crate::error::{Result, ensure};
use crate::machine::Machine;
use crate::simd::products;
use crate::simd::vector::{self, Magnitude};

/// A fibre is summed up in blocks of this many entries, so that a draw or a search for the peak reads only one.
const BLOCK: usize = 128;

/// What is known of a fibre without its values.
pub(super) struct Outline {
    /// Where its largest entry is, and that entry.
    pub peak: (usize, f64),
    pub length: f64,
    pub absolute_sum: f64,
    /// For each block, the absolute sum up to its end, and its largest magnitude.
    blocks: Vec<[f64; 2]>,
}

impl Outline {
    /// Writes a fibre of `matrix - factors` to the next place of side `along`.
    pub fn of_residual(
        machine: &Machine,
        matrix: &mut dyn Matrix,
        factors: &mut Factors,
        along: usize,
        index: usize,
    ) -> Result<Self> {
        let (isa, weights) = (machine.isa, factors.fibre_weights(along, index, -1.0));
        let (earlier, fibre) = factors.sides[along].next()?;
        matrix.fibre(along, index, fibre)?;

        let mut sizes = vec![Magnitude::default(); fibre.len().div_ceil(BLOCK)];
        let work = fibre.len() * (earlier.count() + 2);
        let pieces = fibre.chunks_mut(PIECE).zip(sizes.chunks_mut(PIECE / BLOCK)).enumerate();
        machine.workers.for_each(work, pieces, |(piece, (values, sizes))| {
            products::accumulate(isa, values, earlier.rows(piece * PIECE, PIECE), &weights);
            vector::magnitudes(isa, values, BLOCK, sizes);
        });

        let outline = Self::from_blocks(fibre, &sizes);
        ensure!(outline.length.is_finite(), Numerical, "f overflowed while it was sampled");
        Ok(outline)
    }

    pub fn of(machine: &Machine, fibre: &[f64]) -> Self {
        let mut sizes = vec![Magnitude::default(); fibre.len().div_ceil(BLOCK)];
        vector::magnitudes(machine.isa, fibre, BLOCK, &mut sizes);
        Self::from_blocks(fibre, &sizes)
    }

    fn from_blocks(fibre: &[f64], sizes: &[Magnitude]) -> Self {
        let (mut absolute_sum, mut squares, mut best) = (0.0, 0.0, 0);
        let mut blocks = Vec::with_capacity(sizes.len());
        for (block, size) in sizes.iter().enumerate() {
            absolute_sum += size.absolute_sum;
            squares += size.squares;
            blocks.push([absolute_sum, size.largest]);
            if size.largest > sizes[best].largest {
                best = block;
            }
        }

        let peak = best * BLOCK
            + fibre[best * BLOCK..].iter().position(|value| value.abs() == sizes[best].largest).unwrap_or(0);
        Self { peak: (peak, fibre[peak]), length: f64::sqrt(squares), absolute_sum, blocks }
    }

    /// The number of cells that the fibre would fill if it were flat.
    pub fn width(&self) -> f64 {
        (self.absolute_sum / self.length).powi(2)
    }

    /// An index drawn with probability proportional to the magnitude of the fibre, which is not zero.
    pub fn draw(&self, fibre: &[f64], rng: &mut Rng) -> usize {
        let level = (1.0 - rng.f64()) * self.absolute_sum;
        let block = self.blocks.partition_point(|[sum, _]| *sum < level).min(self.blocks.len() - 1);
        let values = &fibre[block * BLOCK..fibre.len().min((block + 1) * BLOCK)];
        loop {
            let i = rng.u32(..values.len() as u32) as usize;
            if values[i].abs() >= rng.f64() * self.blocks[block][1] {
                return block * BLOCK + i;
            }
        }
    }
}
