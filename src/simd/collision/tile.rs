//! Passes over a whole tile. The first velocity axis is the fastest, and a missing axis has one point.

use super::bell::Bell;
use super::{Lanes, ONES, ZEROS, mul_add, plus, times};
use crate::grid::MAX_AXES;
use crate::simd::kernel;

/// A function of velocity along each axis.
pub(crate) type Tables<'a> = [&'a [Lanes]; MAX_AXES];

/// The sum of a tile, and its sums with the k and q of [`Bell`] along each axis.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    pub mass: Lanes,
    pub k: [Lanes; MAX_AXES],
    pub q: [Lanes; MAX_AXES],
}

impl Sums {
    /// Adds a part that lies at one `position` of `axis`, and has been summed over the axes before that.
    #[inline(always)]
    fn add_slice(&mut self, part: &Self, axis: usize, node: Lanes, position: usize) {
        let [k, q] = Bell::powers(node, position as f64);
        self.mass = plus(self.mass, part.mass);
        for earlier in 0..axis {
            self.k[earlier] = plus(self.k[earlier], part.k[earlier]);
            self.q[earlier] = plus(self.q[earlier], part.q[earlier]);
        }
        self.k[axis] = plus(self.k[axis], times(part.mass, k));
        self.q[axis] = plus(self.q[axis], times(part.mass, q));
    }
}

kernel! {
    /// k is counted from `nodes`.
    pub(crate) fn sums(simd, tile: &[Lanes], extents: [usize; MAX_AXES], nodes: &[Lanes; MAX_AXES]) -> Sums {
        let mut whole = Sums::default();
        for (z, plane) in tile.chunks(extents[0] * extents[1]).enumerate() {
            let mut of_plane = Sums::default();
            for (y, line) in plane.chunks(extents[0]).enumerate() {
                let (mut of_line, [mut k, mut q]) = (Sums::default(), Bell::powers(nodes[0], 0.0));
                for value in line {
                    of_line.mass = mul_add(simd, *value, ONES, of_line.mass);
                    of_line.k[0] = mul_add(simd, *value, k, of_line.k[0]);
                    of_line.q[0] = mul_add(simd, *value, q, of_line.q[0]);
                    q = plus(q, plus(k, k));
                    k = plus(k, ONES);
                }
                of_plane.add_slice(&of_line, 1, nodes[1], y);
            }
            whole.add_slice(&of_plane, 2, nodes[2], z);
        }
        whole
    }
}

kernel! {
    /// `tile = keep tile + amount` times the product of the `factors`.
    pub(crate) fn mix(simd, tile: &mut [Lanes], keep: Lanes, amount: Lanes, factors: Tables<'_>) {
        let [along_x, along_y, along_z] = factors;
        for (index, line) in tile.chunks_mut(along_x.len()).enumerate() {
            let amount = times(amount, times(along_y[index % along_y.len()], along_z[index / along_y.len()]));
            for (value, factor) in line.iter_mut().zip(along_x) {
                *value = mul_add(simd, amount, *factor, times(keep, *value));
            }
        }
    }
}

kernel! {
    /// Adds the product of the `factors` times the sum of the `terms`.
    pub(crate) fn add_shape(simd, tile: &mut [Lanes], factors: Tables<'_>, terms: Tables<'_>) {
        for (index, line) in tile.chunks_mut(factors[0].len()).enumerate() {
            let (y, z) = (index % factors[1].len(), index / factors[1].len());
            let (outer_factor, outer_term) = (times(factors[1][y], factors[2][z]), plus(terms[1][y], terms[2][z]));
            for ((value, factor), term) in line.iter_mut().zip(factors[0]).zip(terms[0]) {
                *value = mul_add(simd, times(outer_factor, *factor), plus(outer_term, *term), *value);
            }
        }
    }
}

/// One new point of an axis, on every line along that axis.
pub(crate) struct Sweep<'a> {
    pub point: usize,
    /// For the old points from `first` on.
    pub weights: &'a [Lanes],
    pub first: usize,
    /// The points of the axis, and the distance between them in the tile.
    pub n: usize,
    pub stride: usize,
}

kernel! {
    pub(crate) fn gather(simd, new: &mut [Lanes], old: &[Lanes], sweep: &Sweep<'_>) {
        let Sweep { point, weights, first, n, stride } = *sweep;
        for (new, old) in new.chunks_mut(n * stride).zip(old.chunks(n * stride)) {
            if stride == 1 {
                let mut sum = ZEROS;
                for (weight, old) in weights.iter().zip(&old[first..]) {
                    sum = mul_add(simd, *weight, *old, sum);
                }
                new[point] = sum;
                continue;
            }
            let new = &mut new[point * stride..][..stride];
            new.fill(ZEROS);
            for (weight, old) in weights.iter().zip(old[first * stride..].chunks(stride)) {
                for (new, old) in new.iter_mut().zip(old) {
                    *new = mul_add(simd, *weight, *old, *new);
                }
            }
        }
    }
}
