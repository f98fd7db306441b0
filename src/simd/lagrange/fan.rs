//! Interpolating a short line of values at many feet that lie close together.

use super::Stencil;
use crate::error::Result;
use crate::machine::{Buffer, Memory};
use crate::simd::{Isa, fma, kernel};

/// The feet that are found together: a whole number of vectors of any width.
const TILE: usize = 8;
/// A tile whose stencils cover more nodes than this is done a foot at a time.
const WIDEST_BAND: usize = 20;

/// Stencils in tiles. Each tile has a weight for each of its feet at every node that any of them reads,
/// so it is a sum of whole vectors, each times one value.
pub(crate) struct Fan<'a> {
    stencils: &'a [Stencil],
    /// The offset of the first value of a line.
    origin: i64,
    /// The weights of one tile after another, a node at a time.
    weights: Buffer,
    /// For each tile, two 32-bit numbers: the place of its first node in a line, and the number of its nodes; 0 if it has no weights.
    bands: Buffer,
}

/// The first offset and the number of the nodes that some stencils read, if they make a tile.
fn band(stencils: &[Stencil]) -> Option<(i64, usize)> {
    let first = stencils.iter().map(|stencil| stencil.first).min()?;
    let nodes = stencils.iter().map(|stencil| (stencil.first - first) as usize + stencil.width).max()?;
    (stencils.len() == TILE && nodes <= WIDEST_BAND).then_some((first, nodes))
}

kernel! {
    fn interpolate(simd, fan: &Fan<'_>, out: &mut [f64], values: &[f64], line_len: usize) {
        let (n, mut all_weights) = (fan.stencils.len(), fan.weights.as_chunks::<TILE>().0);
        let (lines, bands): (_, &[[u32; 2]]) = (out.len() / n, bytemuck::cast_slice(&fan.bands));
        for (tile, (stencils, [first, nodes])) in fan.stencils.chunks(TILE).zip(bands).enumerate() {
            let weights;
            (weights, all_weights) = all_weights.split_at(*nodes as usize);
            for line in 0..lines {
                let (out, values) = (&mut out[line * n + tile * TILE..][..stencils.len()], &values[line * line_len..]);
                if weights.is_empty() {
                    for (out, stencil) in out.iter_mut().zip(stencils) {
                        *out = 0.0;
                        for (weight, value) in stencil.weights().iter().zip(&values[(stencil.first - fan.origin) as usize..]) {
                            *out = fma::<S>(*weight, *value, *out);
                        }
                    }
                    continue;
                }
                for (part, out) in S::as_mut_simd_f64s(out).0.iter_mut().enumerate() {
                    let mut sum = simd.splat_f64s(0.0);
                    for (weights, value) in weights.iter().zip(&values[*first as usize..]) {
                        sum = simd.mul_add_e_f64s(S::as_simd_f64s(weights).0[part], simd.splat_f64s(*value), sum);
                    }
                    *out = sum;
                }
            }
        }
    }
}

impl<'a> Fan<'a> {
    pub fn new(memory: &Memory, stencils: &'a [Stencil], origin: i64) -> Result<Self> {
        let nodes: usize = stencils.chunks(TILE).filter_map(band).map(|(_, nodes)| nodes).sum();
        let (mut weights, mut bands) = (memory.zeros(nodes * TILE)?, memory.zeros(stencils.len().div_ceil(TILE))?);
        let mut used = 0;
        for (stencils, place) in stencils.chunks(TILE).zip(bytemuck::cast_slice_mut::<f64, [u32; 2]>(&mut bands)) {
            let Some((first, nodes)) = band(stencils) else { continue };
            for (foot, stencil) in stencils.iter().enumerate() {
                stencil
                    .nodes()
                    .for_each(|(offset, weight)| weights[(used + (offset - first) as usize) * TILE + foot] = weight);
            }
            *place = [(first - origin) as u32, nodes as u32];
            used += nodes;
        }
        Ok(Self { stencils, origin, weights, bands })
    }

    /// For each line of `line_len` in `values`, writes one result for each stencil to `out`.
    pub fn interpolate(&self, isa: Isa, out: &mut [f64], values: &[f64], line_len: usize) {
        interpolate(isa, self, out, values, line_len);
    }
}
