//! Dougherty's `K (f - M)` at one velocity and every point of space, from factors with several velocity axes.
//!
//! Along each axis the row of K is a combination of the vectors of a [`KernelBasis`]. So the vectors of f over
//! velocity are multiplied with products of those once, and each point of space only combines the results.

use super::grid::Grid;
use super::kernel_basis::KernelBasis;
use super::local::Local;
use crate::error::Result;
use crate::grid::MAX_AXES;
use crate::lowrank::{Columns, Factors};
use crate::machine::{Buffer, Memory};
use crate::simd::collision::{LANES, Lanes, ONES, bell, each, row};
use crate::simd::{products, vector};

/// The points of space that go through a product together: whole tiles of the product's kernel.
const BLOCK: usize = 12 * LANES;
/// The share of the slack that goes to products of vectors that are left out.
const PRUNING: f64 = 0.3;

/// What all columns share.
pub(super) struct KernelColumns<'a> {
    pub memory: &'a Memory,
    pub grid: &'a Grid,
    pub tiles: &'a [Local],
    pub f: &'a Factors,
    /// How far a row of K may be off at each point of space.
    pub allowed: &'a [Lanes],
    pub slack: f64,
}

/// The products of one vector from each basis that matter.
struct Core {
    /// The vector along each axis.
    choices: Vec<[usize; MAX_AXES]>,
    /// A row for each product, and a column for each term of f.
    values: Columns,
}

impl KernelColumns<'_> {
    /// The product of each term's weight and vector over velocity with each choice of vectors, the first axis fastest.
    fn contract(&self, bases: &[KernelBasis]) -> Result<Columns> {
        let (isa, count) = (self.grid.isa, bases.iter().map(|basis| basis.vectors.count()).product());
        let mut all = Columns::unset(self.memory, count, self.f.terms(), 0)?;
        for ((out, term), weight) in all.iter_mut().zip(self.f.sides[1].iter()).zip(&self.f.weights) {
            // The slowest axis that is left goes first, and the choices made so far are slower still.
            let (mut partial, mut stride) = (None::<Buffer>, term.len());
            for (basis, n) in bases.iter().zip(self.grid.extents).rev() {
                let old = partial.as_deref().unwrap_or(term);
                stride /= n;
                let mut new = self.memory.zeros(old.len() / n * basis.vectors.count())?;
                let pairs =
                    old.chunks(n * stride).flat_map(|old| basis.vectors.iter().map(move |vector| (old, vector)));
                for (new, (old, vector)) in new.chunks_mut(stride).zip(pairs) {
                    let (old, vector) = (&old[basis.support.start * stride..], &vector[basis.support.clone()]);
                    match new {
                        [single] => *single = vector::dot(isa, vector, old),
                        _ => products::accumulate(
                            isa,
                            new,
                            products::View::new(old, stride, stride, vector.len()),
                            vector,
                        ),
                    }
                }
                partial = Some(new);
            }
            out.iter_mut().zip(partial.as_deref().unwrap_or(term)).for_each(|(out, value)| *out = weight * value);
        }
        Ok(all)
    }

    fn core(&self, bases: &[KernelBasis]) -> Result<Core> {
        let all = self.contract(bases)?;
        let least = PRUNING * self.slack / (all.rows() as f64).sqrt();
        let (mut kept, mut choices) = (Vec::new(), Vec::new());
        for index in 0..all.rows() {
            let (mut choice, mut rest) = ([0; MAX_AXES], index);
            let mut size = all.row(index).map(|value| value * value).sum::<f64>().sqrt();
            for (vector, basis) in choice.iter_mut().zip(bases) {
                *vector = rest % basis.vectors.count();
                rest /= basis.vectors.count();
                size *= basis.largest_parts[*vector];
            }
            if size > least {
                kept.push(index);
                choices.push(choice);
            }
        }
        let values = Columns::from_fn(self.memory, kept.len(), all.count(), |row, term| all.column(term)[kept[row]])?;
        Ok(Core { choices, values })
    }

    /// Adds the column at the velocity with these `places` to `out`.
    pub fn add(&self, places: [usize; MAX_AXES], out: &mut [f64]) -> Result<()> {
        let Self { memory, grid, tiles, f, allowed, .. } = *self;
        let bases = (0..grid.axes).map(|axis| KernelBasis::new(memory, grid, tiles, allowed, axis, places[axis]));
        let bases = bases.collect::<Result<Vec<_>>>()?;
        let (isa, core) = (grid.isa, self.core(&bases)?);

        let block_of = |count: usize| Columns::from_fn(memory, BLOCK, count, |_, _| 0.0);
        let mut parts = bases.iter().map(|basis| block_of(basis.vectors.count())).collect::<Result<Vec<_>>>()?;
        let (mut chosen, mut per_term) = (block_of(core.choices.len())?, block_of(f.terms())?);
        let mut room = memory.take(LANES * grid.table_len())?;
        for (block, (out, tiles)) in out.chunks_mut(BLOCK).zip(tiles.chunks(BLOCK / LANES)).enumerate() {
            for (tile, (out, local)) in out.chunks_mut(LANES).zip(tiles).enumerate() {
                let mut of_maxwellian = ONES;
                for (axis, (basis, parts)) in bases.iter().zip(&mut parts).enumerate() {
                    let weights = &mut room.as_chunks_mut().0[..grid.extents[axis]];
                    let window = row::weights(isa, weights, &local.gather(grid, axis), places[axis]);
                    let (first, weights) = (window.start, &weights[window]);
                    for (parts, vector) in parts.iter_mut().zip(basis.vectors.iter()) {
                        parts.as_chunks_mut().0[tile] = row::project(isa, weights, &vector[first..]);
                    }
                    let of_bell = bell::weighted_sum(isa, &local.maxwellian.bells[axis], weights, first);
                    of_maxwellian = each(|l| of_maxwellian[l] * of_bell[l]);
                }
                out.iter_mut().enumerate().for_each(|(l, out)| *out -= local.maxwellian.mass[l] * of_maxwellian[l]);
            }
            if core.choices.is_empty() {
                continue;
            }
            for (product, choice) in chosen.iter_mut().zip(&core.choices) {
                product.copy_from_slice(parts[0].column(choice[0]));
                for (parts, vector) in parts.iter().zip(choice).skip(1) {
                    product.iter_mut().zip(parts.column(*vector)).for_each(|(product, part)| *product *= part);
                }
            }
            products::multiply(isa, &mut per_term.iter_mut().collect::<Vec<_>>(), chosen.view(), core.values.view());
            for (values, over_space) in per_term.iter().zip(f.sides[0].iter()) {
                vector::add_product(isa, out, values, &over_space[block * BLOCK..]);
            }
        }
        Ok(())
    }
}
