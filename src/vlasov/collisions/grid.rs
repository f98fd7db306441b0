//! The velocity grid as collisions see it: in cells, so that any units work.

use std::ops::Range;

use crate::error::Result;
use crate::grid::{MAX_AXES, Side};
use crate::machine::{Buffer, Memory};
use crate::simd::Isa;
use crate::simd::collision::bell::{self, Bell, Statistics};
use crate::simd::collision::{LANES, Lanes};

/// A bell is left out of sums where it has fallen by `exp` of this, which is below round-off.
const NEGLIGIBLE_EXPONENT: f64 = 44.0;
/// The Chebyshev nodes that stand for a block of points in a sum.
const NODES: usize = 16;
/// They sum a bell to round-off if it is at least this many times as wide as the block is long.
const WIDTH_PER_BLOCK: f64 = 0.75;
const SHORTEST_BLOCK: usize = 2 * NODES;
/// A bell that fits on the axis is too narrow for longer blocks.
const FEWEST_BLOCKS: usize = 8;

/// Sums smooth functions along an axis from a few nodes in each block of points, so that a fine axis costs no more
/// than a coarse one.
struct Rule {
    block: usize,
    /// A position and a weight for each node of each block. The last block may reach beyond the axis.
    nodes: Buffer,
}

impl Rule {
    fn new(memory: &Memory, n: usize, block: usize) -> Result<Self> {
        let (blocks, half) = (n.div_ceil(block), 0.5 * block as f64);
        let angle = |node: usize| std::f64::consts::PI * (node as f64 + 0.5) / NODES as f64;
        // A node's weight is the sum of its Lagrange polynomial, `(1 + 2 sum of T_m(node) T_m(y)) / NODES`.
        let weights = |points: usize| -> [f64; NODES] {
            let mut sums = [0.0; NODES];
            for y in (0..points).map(|j| (j as f64 + 0.5) / half - 1.0) {
                let (mut chebyshev, mut next) = (1.0, y);
                for sum in &mut sums {
                    *sum += chebyshev;
                    (chebyshev, next) = (next, 2.0 * y * next - chebyshev);
                }
            }
            std::array::from_fn(|node| {
                let higher: f64 = (1..NODES).map(|m| sums[m] * libm::cos(m as f64 * angle(node))).sum();
                (sums[0] + 2.0 * higher) / NODES as f64
            })
        };
        let (whole, last) = (weights(block), weights(n - (blocks - 1) * block));
        let places: [f64; NODES] = std::array::from_fn(|node| half * (1.0 + libm::cos(angle(node))) - 0.5);
        let nodes = (0..blocks).flat_map(|index| {
            let weights = if index + 1 < blocks { whole } else { last };
            places.into_iter().zip(weights).flat_map(move |(place, weight)| [(index * block) as f64 + place, weight])
        });
        Ok(Self { block, nodes: memory.collect(2 * NODES * blocks, nodes)? })
    }

    /// The nodes of the blocks that hold these points.
    fn covering(&self, points: Range<usize>) -> &[[f64; 2]] {
        &self.nodes.as_chunks().0[points.start / self.block * NODES..points.end.div_ceil(self.block) * NODES]
    }
}

pub(super) struct Grid {
    pub isa: Isa,
    pub axes: usize,
    pub extents: [usize; MAX_AXES],
    /// The squared spacing of each axis, over that of the coarsest; 0 for a missing axis.
    pub metric: [f64; MAX_AXES],
    /// The point nearest to v = 0, from which the moments of f are taken.
    pub origin: [f64; MAX_AXES],
    /// For each axis, from short blocks to long ones.
    rules: Vec<Vec<Rule>>,
}

impl Grid {
    pub fn new(isa: Isa, memory: &Memory, velocity: &Side) -> Result<Self> {
        let coarsest = velocity.axes().iter().map(|axis| axis.spacing()).fold(0.0, f64::max);
        let (mut metric, mut origin, mut rules) = ([0.0; MAX_AXES], [0.0; MAX_AXES], Vec::new());
        for (k, axis) in velocity.axes().iter().enumerate() {
            metric[k] = (axis.spacing() / coarsest).powi(2);
            origin[k] = (-axis.lo / axis.spacing()).floor().clamp(0.0, (axis.n - 1) as f64);
            let blocks = std::iter::successors(Some(SHORTEST_BLOCK), |block| Some(2 * block));
            let blocks = blocks.take_while(|block| *block <= axis.n / FEWEST_BLOCKS);
            rules.push(blocks.map(|block| Rule::new(memory, axis.n, block)).collect::<Result<_>>()?);
        }
        Ok(Self { isa, axes: velocity.axis_count(), extents: velocity.extents(), metric, origin, rules })
    }

    pub fn points(&self) -> usize {
        self.extents.iter().product()
    }

    /// The points of all axes, laid end to end.
    pub fn table_len(&self) -> usize {
        self.extents.iter().sum()
    }

    /// Cuts `room` into a table for each axis.
    pub fn tables<'a>(&self, room: &'a mut [Lanes]) -> [&'a mut [Lanes]; MAX_AXES] {
        let (first, rest) = room.split_at_mut(self.extents[0]);
        let (second, rest) = rest.split_at_mut(self.extents[1]);
        [first, second, &mut rest[..self.extents[2]]]
    }

    /// Gives a bell the offset that makes its peak on the axis 1, and sums it. Only the `wanted` lanes are of use.
    pub fn measure(&self, axis: usize, bell: &mut Bell, wanted: [bool; LANES]) -> Statistics {
        let last = (self.extents[axis] - 1) as f64;
        let (mut lo, mut hi, mut narrowest) = (last, 0.0f64, f64::INFINITY);
        for l in (0..LANES).filter(|l| wanted[*l]) {
            let (node, slope, curvature) = (bell.node[l], bell.slope[l], bell.curvature[l]);
            let exponent = |j: f64| (j - node) * (slope + curvature * (j - node - 1.0));
            let gradient = |j: f64| slope + curvature * (2.0 * (j - node) - 1.0);
            let (peak, reach) = if curvature < 0.0 {
                let vertex = node + 0.5 - 0.5 * slope / curvature;
                (vertex.round().clamp(0.0, last), (NEGLIGIBLE_EXPONENT / -curvature).sqrt() + 2.0)
            } else {
                (if exponent(0.0) > exponent(last) { 0.0 } else { last }, last)
            };
            bell.offset[l] = -exponent(peak);
            lo = lo.min(peak - reach);
            hi = hi.max(peak + reach);
            // A bell that peaks at an end of the axis may fall off much faster than its curvature says.
            narrowest = narrowest.min(1.0 / (2.0 * curvature.abs()).sqrt().max(gradient(peak).abs()));
        }
        let points = lo.max(0.0) as usize..hi.min(last) as usize + 1;
        let is_exact = |rule: &&Rule| !points.is_empty() && WIDTH_PER_BLOCK * rule.block as f64 <= narrowest;
        match self.rules[axis].iter().rfind(is_exact) {
            Some(rule) => bell::statistics(self.isa, bell, rule.covering(points), 0..0),
            None => bell::statistics(self.isa, bell, &[], points),
        }
    }
}
