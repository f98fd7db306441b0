//! Dougherty's kernel on a single velocity axis, where it may be thousands of cells wide.
//!
//! Two Gaussian blurs in turn are one, with the sum of their variances. So a wide kernel is a fixed blur, which is so
//! smooth that every `stride`th point holds it to round-off, and then a Gaussian over a few dozen of those points.
//! The cost of a value then does not grow with the axis.

use super::array::padded;
use super::grid::Grid;
use super::local::Local;
use crate::error::Result;
use crate::lowrank::{Columns, Factors};
use crate::machine::Machine;
use crate::simd::collision::bell::{self, Bell};
use crate::simd::collision::row::{self, Gather};
use crate::simd::collision::{LANES, Lanes, ZEROS, each};
use crate::simd::vector;

/// The least variance of either blur, in squared strides. Aliasing is then `exp(-pi^2 BLUR) = 1e-14`.
const BLUR: f64 = 3.25;
/// The strides after which the fixed blur has fallen as far.
const MARGIN: usize = 15;
/// Rough count of the weights in a row.
const ROW_WORK: usize = 60;

fn coarse_len(n: usize, stride: usize) -> usize {
    if stride == 1 { n } else { n.div_ceil(stride) + 2 * MARGIN + 1 }
}

/// The longest row on an axis of `n` points.
pub(super) fn row_len(n: usize) -> usize {
    n.max(coarse_len(n, 2))
}

/// For each lane, the largest power of two that its kernel allows as a stride; 0 if it has no kernel.
fn strides(local: &Local, gather: &Gather, n: usize) -> [usize; LANES] {
    /// On a shorter axis the margins would outweigh the gain.
    const SHORTEST: usize = 4 * MARGIN;
    // The weights of the fixed blur must fit into the room of a row.
    let most = if n < SHORTEST { 1 } else { n * LANES / Blur::len(1) };
    std::array::from_fn(|l| {
        let allowed = (gather.width()[l] / (2.0 * BLUR).sqrt()) as usize;
        if local.gain[l] > 0.0 { 1 << allowed.clamp(1, most).ilog2() } else { 0 }
    })
}

/// Each stride that some lane has, with those lanes.
fn groups(strides: [usize; LANES]) -> impl Iterator<Item = (usize, [bool; LANES])> {
    let firsts = (0..LANES).filter(move |l| strides[*l] > 0 && !strides[..*l].contains(&strides[*l]));
    firsts.map(move |l| (strides[l], strides.map(|stride| stride == strides[l])))
}

/// The fixed blur at every `stride`th point.
struct Blur<'a> {
    stride: usize,
    /// By distance, from `-MARGIN stride` on.
    weights: &'a [f64],
}

impl<'a> Blur<'a> {
    fn len(stride: usize) -> usize {
        2 * MARGIN * stride + 1
    }

    fn new(stride: usize, room: &'a mut [f64]) -> Self {
        let (variance, reach) = (BLUR * (stride * stride) as f64, MARGIN * stride);
        let peak = 1.0 / (std::f64::consts::TAU * variance).sqrt();
        for distance in 0..=reach {
            let weight = peak * libm::exp(-0.5 * (distance * distance) as f64 / variance);
            (room[reach - distance], room[reach + distance]) = (weight, weight);
        }
        Self { stride, weights: &room[..Self::len(stride)] }
    }

    /// The weights of a coarse point, and the part of `values` that they belong to.
    fn terms<'v, T>(&self, coarse: usize, values: &'v [T]) -> (&[f64], &'v [T]) {
        // The weights end on point `coarse stride`.
        let (end, len) = (coarse * self.stride + 1, self.weights.len());
        let values = &values[end.saturating_sub(len).min(values.len())..end.min(values.len())];
        (&self.weights[len.saturating_sub(end)..][..values.len()], values)
    }
}

/// `new = K old` for a tile. `room` holds two rows.
pub(super) fn sweep(grid: &Grid, local: &Local, new: &mut [Lanes], old: &[Lanes], room: &mut [Lanes]) {
    let (isa, n, whole) = (grid.isa, old.len(), local.gather(grid, 0));
    let (weights, coarse) = room.split_at_mut(row_len(n));
    new.fill(ZEROS);
    for (stride, lanes) in groups(strides(local, &whole, n)) {
        let (mut gather, mut values) = (whole.only(lanes), old);
        if stride > 1 {
            let (blur, coarse) = (Blur::new(stride, weights.as_flattened_mut()), &mut coarse[..coarse_len(n, stride)]);
            for (point, coarse) in coarse.iter_mut().enumerate() {
                let (weights, old) = blur.terms(point, old);
                *coarse = row::project(isa, old, weights);
            }
            (gather, values) = (gather.coarsened(stride, MARGIN, BLUR), coarse);
        }
        for (point, new) in new.iter_mut().enumerate() {
            let window = row::weights(isa, &mut weights[..values.len()], &gather, point);
            let gathered = row::apply(isa, &weights[window.clone()], &values[window]);
            *new = each(|l| new[l] + gathered[l]);
        }
    }
}

/// The sum of a bell times a sampled Gaussian. Their product is a bell too, apart from the chill.
fn gather_bell(grid: &Grid, bell: &Bell, [foot, variance, peak]: [Lanes; 3], wanted: [bool; LANES]) -> Lanes {
    let (mut product, centre) = (*bell, each(|l| foot[l] - bell.node[l]));
    for l in (0..LANES).filter(|l| wanted[*l]) {
        // (k - centre)^2 = q + (1 - 2 centre) k + centre^2.
        product.slope[l] += (centre[l] - 0.5) / variance[l];
        product.curvature[l] -= 0.5 / variance[l];
    }
    let sums = grid.measure(0, &mut product, wanted).sum;
    each(|l| {
        if !wanted[l] {
            return 0.0;
        }
        let exponent = |k: f64| -0.5 * (k - centre[l]).powi(2) / variance[l];
        let mut sum = sums[l] * libm::exp(exponent(0.0) + bell.offset[l] - product.offset[l]);
        if bell.chill[l] != 0.0 {
            let gaussian = |k: f64| libm::exp(exponent(k));
            let dip = |k: f64| gaussian(k) - 0.5 * (gaussian(k - 1.0) + gaussian(k + 1.0));
            sum += bell.chill[l] * ((1.0 - bell.fraction[l]) * dip(0.0) + bell.fraction[l] * dip(1.0));
        }
        peak[l] * sum
    })
}

/// The vectors over velocity after the fixed blur.
fn blurred(machine: &Machine, vectors: &Columns, stride: usize) -> Result<Columns> {
    let (isa, mut room) = (machine.isa, machine.memory.take(Blur::len(stride))?);
    let blur = Blur::new(stride, &mut room);
    let mut coarse = Columns::unset(&machine.memory, coarse_len(vectors.rows(), stride), vectors.count(), 0)?;
    let work = 2 * MARGIN * vectors.rows() * vectors.count();
    machine.workers.for_each(work, coarse.iter_mut().zip(vectors.iter()), |(coarse, vector)| {
        for (point, coarse) in coarse.iter_mut().enumerate() {
            let (weights, values) = blur.terms(point, vector);
            *coarse = vector::dot(isa, weights, values);
        }
    });
    Ok(coarse)
}

/// Adds `K (f - M)` at each of `points` to its column of `out`.
pub(super) fn add_columns(
    machine: &Machine,
    grid: &Grid,
    tiles: &[Local],
    f: &Factors,
    points: &[usize],
    out: &mut Columns,
) -> Result<()> {
    let (isa, n, [over_space, over_velocity]) = (grid.isa, grid.extents[0], &f.sides);
    // Strides are powers of two, so each is one bit of this.
    let used = tiles.iter().flat_map(|local| strides(local, &local.gather(grid, 0), n)).fold(0, |all, own| all | own);
    let is_coarse = |stride: &usize| *stride > 1 && used & stride != 0;
    let levels = (0..=n.ilog2()).map(|level| Some(1 << level).filter(is_coarse));
    let levels = levels.map(|stride| stride.map(|stride| blurred(machine, over_velocity, stride)).transpose());
    let levels = levels.collect::<Result<Vec<_>>>()?;

    let work = ROW_WORK * f.terms() * out.rows() * points.len();
    machine.for_each_with_scratch(work, LANES * row_len(n), out.iter_mut().zip(points), |(column, point), room| {
        for (tile, (values, local)) in column.chunks_mut(LANES).zip(tiles).enumerate() {
            let (whole, own_bell) = (local.gather(grid, 0), &local.maxwellian.bells[0]);
            for (stride, lanes) in groups(strides(local, &whole, n)) {
                let (fine, coarse) = (whole.only(lanes), levels[stride.ilog2() as usize].as_ref());
                let (gather, vectors) = match coarse {
                    Some(coarse) => (fine.coarsened(stride, MARGIN, BLUR), coarse),
                    None => (fine, over_velocity),
                };
                let weights = &mut room.as_chunks_mut().0[..vectors.rows()];
                let window = row::weights(isa, weights, &gather, *point);
                let (first, weights) = (window.start, &weights[window]);
                let of_bell = match coarse {
                    Some(_) => gather_bell(grid, own_bell, fine.gaussian(*point), lanes),
                    None => bell::weighted_sum(isa, own_bell, weights, first),
                };
                let mut sum = each(|l| -local.maxwellian.mass[l] * of_bell[l]);
                for ((u, v), weight) in over_space.iter().zip(vectors.iter()).zip(&f.weights) {
                    let (u, gathered) = (padded(&u[tile * LANES..]), row::project(isa, weights, &v[first..]));
                    sum = each(|l| sum[l] + weight * u[l] * gathered[l]);
                }
                values.iter_mut().zip(sum).for_each(|(value, sum)| *value += sum);
            }
        }
    })
}
