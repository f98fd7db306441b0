//! Evenly spread indices of a matrix that is too large to look at whole.

use super::extents::{DIRECTIONS, Extents};
use crate::error::Result;
use crate::machine::{Lease, Memory};

/// Each line and plane of a lattice is shifted from the last by this share of the gap between its points: the golden
/// ratio's, whose multiples never repeat. So all places along a direction are seen, and no wave is sampled in step.
const SHEAR: f64 = 0.618_033_988_749_895;

/// Indices of one side. If the gaps along each direction are g, every box that is g wide holds one of them.
pub(super) struct Lattice {
    /// None if it has every index.
    indices: Option<(Vec<u32>, Lease)>,
    len: usize,
}

/// How many places to take along each of `extents`: as nearly equal as they can be, with a product up to `budget`.
fn share_out(extents: &[usize], mut budget: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..extents.len()).collect();
    order.sort_by_key(|k| extents[*k]);
    let mut counts = vec![1; extents.len()];
    for (done, k) in order.into_iter().enumerate() {
        let root = (budget as f64).powf(1.0 / (extents.len() - done) as f64);
        // A whole root may come out just below itself.
        counts[k] = ((root + 1e-6) as usize).clamp(1, extents[k]);
        budget /= counts[k];
    }
    counts
}

impl Lattice {
    /// Rows and columns that meet in up to `budget` entries.
    pub fn pair(memory: &Memory, extents: [Extents; 2], budget: usize) -> Result<[Self; 2]> {
        let all = extents.map(|extents| extents.0);
        let counts = share_out(all.as_flattened(), budget);
        Ok([
            Self::new(memory, extents[0], &counts[..DIRECTIONS])?,
            Self::new(memory, extents[1], &counts[DIRECTIONS..])?,
        ])
    }

    /// Up to `budget` indices, and at least one.
    pub fn single(memory: &Memory, extents: Extents, budget: usize) -> Result<Self> {
        Self::new(memory, extents, &share_out(&extents.0, budget))
    }

    fn new(memory: &Memory, Extents(extents): Extents, counts: &[usize]) -> Result<Self> {
        let len = counts.iter().product();
        if counts == extents {
            return Ok(Self { indices: None, len });
        }
        let lease = memory.lease(len * size_of::<u32>())?;
        // Point `k` along a direction, on its line or plane `number`.
        let place = |direction: usize, k: usize, number: usize| {
            let (extent, count) = (extents[direction], counts[direction]);
            let shift = (number as f64 * SHEAR).fract() * extent as f64 / count as f64;
            ((2 * k + 1) * extent / (2 * count) + shift as usize) % extent
        };
        let mut indices = Vec::with_capacity(len);
        for plane in 0..counts[2] {
            for line in 0..counts[1] {
                let start = extents[0] * (place(1, line, plane) + extents[1] * place(2, plane, 0));
                indices.extend((0..counts[0]).map(|k| (start + place(0, k, line + counts[1] * plane)) as u32));
            }
        }
        Ok(Self { indices: Some((indices, lease)), len })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_whole(&self) -> bool {
        self.indices.is_none()
    }

    pub fn index(&self, k: usize) -> usize {
        self.indices.as_ref().map_or(k, |(indices, _)| indices[k] as usize)
    }
}
