//! A matrix as a weighted sum of outer products.

use super::Columns;
use crate::error::Result;
use crate::machine::{Buffer, Machine, Memory};
use crate::simd::vector;

/// `U diag(weights) V^T`, where `sides` is `[U, V]`.
pub(crate) struct Factors {
    pub sides: [Columns; 2],
    pub weights: Vec<f64>,
}

impl Factors {
    /// The zero matrix, with room for `capacity` terms.
    pub fn zero(memory: &Memory, shape: [usize; 2], capacity: usize) -> Result<Self> {
        let side = |axis: usize| Columns::with_capacity(memory, shape[axis], capacity);
        Ok(Self { sides: [side(0)?, side(1)?], weights: Vec::new() })
    }

    pub fn terms(&self) -> usize {
        self.weights.len()
    }

    pub fn shape(&self) -> [usize; 2] {
        self.sides.each_ref().map(Columns::rows)
    }

    /// A power of two of the size of the weights.
    pub fn unit(&self) -> f64 {
        vector::unit_for(self.weights.iter().fold(0.0, |largest, weight| weight.abs().max(largest)))
    }

    /// Adds `weight left right^T`, stored with vectors of unit length. A zero term is left out.
    pub fn add_term(&mut self, machine: &Machine, mut weight: f64, vectors: [&[f64]; 2]) -> Result<()> {
        let mut lengths = [0.0; 2];
        for ((side, vector), length) in self.sides.iter_mut().zip(vectors).zip(&mut lengths) {
            let column = side.next()?.1;
            column.copy_from_slice(vector);
            *length = vector::normalise(machine.isa, column);
        }
        // The largest of the three times the smallest cannot overflow unless the product does.
        let mut sizes = [weight.abs(), lengths[0], lengths[1]];
        sizes.sort_by(f64::total_cmp);
        weight = (sizes[0] * sizes[2] * sizes[1]).copysign(weight);
        if weight != 0.0 {
            self.keep_next(weight);
        }
        Ok(())
    }

    /// Makes a term of the vectors written to [`Columns::next`].
    pub fn keep_next(&mut self, weight: f64) {
        self.sides.iter_mut().for_each(Columns::keep_next);
        self.weights.push(weight);
    }

    /// The weights of the vectors of side `along` in the fibre at `index`, times `factor`.
    pub fn fibre_weights(&self, along: usize, index: usize, factor: f64) -> Vec<f64> {
        self.sides[1 - along].row(index).zip(&self.weights).map(|(value, weight)| factor * weight * value).collect()
    }

    /// Sets the columns of `out` to the fibres along side `along` at these indices.
    pub fn fibres(&self, machine: &Machine, along: usize, indices: &[usize], out: &mut Columns) -> Result<()> {
        let weights = Columns::from_fn(&machine.memory, self.terms(), indices.len(), |term, k| {
            self.weights[term] * self.sides[1 - along].column(term)[indices[k]]
        })?;
        self.sides[along].multiply_into(machine, &weights, out);
        Ok(())
    }

    /// For each term, `value` of its weight and its two vectors.
    fn per_term(&self, machine: &Machine, value: impl Fn(f64, &[f64], &[f64]) -> f64 + Sync) -> Vec<f64> {
        let ([left, right], mut values) = (&self.sides, self.weights.clone());
        machine.workers.for_each(right.rows() * self.terms(), values.iter_mut().enumerate(), |(k, weight)| {
            *weight = value(*weight, left.column(k), right.column(k));
        });
        values
    }

    /// The product of the matrix and `vector`.
    pub fn apply(&self, machine: &Machine, vector: &[f64]) -> Result<Buffer> {
        let isa = machine.isa;
        let weights = self.per_term(machine, |weight, _, v| weight * vector::dot(isa, v, vector));
        let mut result = machine.zeros(self.sides[0].rows())?;
        self.sides[0].accumulate(machine, &weights, &mut result);
        Ok(result)
    }

    /// The sum of all entries, each times `vector` at its column.
    pub fn total(&self, machine: &Machine, vector: &[f64]) -> f64 {
        let isa = machine.isa;
        self.per_term(machine, |weight, u, v| weight * vector::sum(isa, u) * vector::dot(isa, v, vector)).iter().sum()
    }

    /// The Frobenius norm.
    pub fn norm(&self, machine: &Machine) -> Result<f64> {
        let (unit, left, right) = (self.unit(), self.sides[0].gram(machine)?, self.sides[1].gram(machine)?);
        let mut squares = 0.0;
        for ((left, right), outer) in left.iter().zip(right.iter()).zip(&self.weights) {
            squares += outer / unit
                * left.iter().zip(right).zip(&self.weights).map(|((a, b), inner)| a * b * (inner / unit)).sum::<f64>();
        }
        Ok(squares.max(0.0).sqrt() * unit)
    }
}
