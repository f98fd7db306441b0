//! Growing a skeleton until fresh fibres confirm it.

use fastrand::Rng;

use super::basis::{Basis, Update, update};
use super::{Chances, Fibres};
use crate::error::Result;
use crate::lowrank::{Columns, Entry, Factors, fibre_entry};
use crate::machine::Machine;
use crate::simd::elimination::place_of;
use crate::simd::vector;

/// The random fibres in a batch: enough for an estimate, and more where the rank is high.
const FEWEST_DRAWS: usize = 12;
const MOST_DRAWS: usize = 32;
/// A batch is fitted to this share of the goal, since the next one will fit less well.
const LEFTOVER: f64 = 0.3;
/// The costly fibres may add this share of the goal to the error.
const SLACK: f64 = 0.1;
/// The costly fibres that are drawn as a check, and the rows that are checked for their sums.
const CROSS_CHECKS: usize = 2;
const SUSPECTS: usize = 2;
/// One more check lies beside one of so many latest basis vectors.
const LATEST_VECTORS: usize = 4;
/// An estimate from so few fibres, or from one that was chosen as the worst, may be this many times too large.
const CHECK_MARGIN: f64 = 3.0;
/// No single fibre may hold more than this share of the goal.
const ONE_FIBRE: f64 = 0.5;
/// Below this share of the norm, a residual that has stopped falling is round-off.
const NOISE: f64 = 1e-11;

/// The exact sum of each row, with a weight for each column. A feature that no draw meets is missing from these.
#[derive(Clone, Copy)]
pub(crate) struct Checksum<'a> {
    pub weights: &'a [f64],
    pub sums: &'a [f64],
}

/// What is known of the matrix beforehand.
pub(crate) struct Guide<'a> {
    pub shape: [usize; 2],
    /// Of the cheap fibres.
    pub chances: Chances,
    /// Cheap fibres that must be looked at.
    pub hints: Vec<usize>,
    pub checksum: Checksum<'a>,
    pub expected_rank: usize,
    pub max_rank: usize,
    /// On the Frobenius norm of the residual.
    pub goal: f64,
    /// Roughly that of the matrix.
    pub norm: f64,
}

pub(crate) struct Skeleton {
    pub factors: Factors,
    pub pivots: Vec<Entry>,
    /// Entries of the matrix that were computed.
    pub samples: u64,
    /// The Frobenius norm of the residual, estimated from fibres that it was not built on.
    pub error: f64,
    /// The rank cap stopped it short of the goal.
    pub capped: bool,
}

struct Search<'a> {
    machine: &'a Machine,
    matrix: &'a dyn Fibres,
    guide: Guide<'a>,
    /// The lengths of a cheap and of a costly fibre.
    lens: [usize; 2],
    basis: Basis,
    /// The costly fibres through the pivots.
    through_pivots: Columns,
    draws: usize,
    samples: u64,
}

/// What the last batch of cheap fibres showed.
struct Verdict {
    error: f64,
    /// Where along them its residual lies.
    spread: Chances,
}

pub(crate) fn approximate(machine: &Machine, matrix: &dyn Fibres, guide: Guide<'_>, rng: &mut Rng) -> Result<Skeleton> {
    let side = matrix.cheap_side();
    let lens = [guide.shape[side], guide.shape[1 - side]];
    let draws = (guide.expected_rank / 3).next_multiple_of(4).clamp(FEWEST_DRAWS, MOST_DRAWS);
    let mut search = Search {
        machine,
        matrix,
        lens,
        basis: Basis::new(machine, lens[0], (guide.expected_rank + 2 * draws).next_multiple_of(8))?,
        through_pivots: Columns::with_capacity(&machine.memory, lens[1], 0)?,
        draws,
        samples: 0,
        guide,
    };
    let mut checked_rank = None;
    loop {
        let verdict = search.grow(rng)?;
        // The last check's hints have added nothing, so another round would add nothing either.
        let is_stuck = checked_rank == Some(search.basis.rank());
        checked_rank = Some(search.basis.rank());
        search.complete()?;
        let error = search.check(&verdict, rng)?;
        if search.guide.hints.is_empty() || is_stuck || search.room() == 0 {
            return search.finish(error);
        }
    }
}

/// The place of the largest magnitude.
fn peak(machine: &Machine, values: &[f64]) -> usize {
    place_of(machine.isa, values, vector::largest(machine.isa, values))
}

impl Search<'_> {
    /// The vectors that the basis may still gain.
    fn room(&self) -> usize {
        self.guide.max_rank.min(self.lens[0]).min(self.lens[1]) - self.basis.rank()
    }

    /// The weight of a fibre that was chosen and not drawn. Above the goal, it shows a missing feature.
    fn chosen_weight(&self, chances: &Chances, index: usize) -> f64 {
        (chances.weight(index, self.draws) / CHECK_MARGIN).max(1.0 / ONE_FIBRE)
    }

    /// What the basis misses of some cheap fibres, and the weighted lengths of that.
    fn cheap_residuals(&mut self, fibres: &[(usize, f64)]) -> Result<(Columns, Vec<f64>)> {
        let indices: Vec<usize> = fibres.iter().map(|(index, _)| *index).collect();
        let mut batch = Columns::unset(&self.machine.memory, self.lens[0], indices.len(), 0)?;
        self.matrix.cheap(self.machine, &indices, &mut batch)?;
        self.samples += (indices.len() * self.lens[0]) as u64;
        let lengths = self.basis.reduce(self.machine, &mut batch)?;
        Ok((batch, lengths.iter().zip(fibres).map(|(length, (_, weight))| length * weight).collect()))
    }

    fn costly(&mut self, indices: &[usize]) -> Result<Columns> {
        let slack = SLACK * self.guide.goal / (self.basis.longest * (self.basis.rank().max(1) as f64).sqrt());
        let mut fibres = Columns::unset(&self.machine.memory, self.lens[1], indices.len(), 0)?;
        self.matrix.costly(self.machine, indices, slack, &mut fibres)?;
        self.samples += (indices.len() * self.lens[1]) as u64;
        Ok(fibres)
    }

    /// Extends the basis until it holds the hints and a fresh batch.
    fn grow(&mut self, rng: &mut Rng) -> Result<Verdict> {
        let (machine, goal, mut last_error) = (self.machine, self.guide.goal, f64::INFINITY);
        loop {
            // A rank that has doubled shows many new features, each of which may lie in few fibres.
            if self.basis.rank() > 2 * self.guide.expected_rank {
                self.draws = MOST_DRAWS;
            }
            let mut fibres = self.guide.chances.draw(self.draws, rng);
            let drawn = fibres.len();
            let hints: Vec<usize> = self.guide.hints.drain(..self.guide.hints.len().min(MOST_DRAWS)).collect();
            for hint in hints {
                if fibres.iter().all(|(index, _)| *index != hint) {
                    fibres.push((hint, self.chosen_weight(&self.guide.chances, hint)));
                }
            }
            let (residuals, sizes) = self.cheap_residuals(&fibres)?;
            let error = vector::length(machine.isa, &sizes[..drawn]);
            let is_met = error <= goal && sizes[drawn..].iter().all(|size| *size <= goal);
            if is_met && !self.guide.hints.is_empty() {
                continue;
            }
            let is_noise = error > goal && error < NOISE * self.guide.norm && error > 0.5 * last_error;
            if is_met || is_noise || self.basis.extend(machine, &residuals, &fibres, self.room(), LEFTOVER * goal)? == 0
            {
                self.guide.hints.clear();
                let weighted: Vec<_> =
                    residuals.iter().zip(&fibres[..drawn]).map(|(fibre, (_, weight))| (fibre, *weight)).collect();
                return Ok(Verdict { error, spread: Chances::of_residuals(machine, self.lens[0], &weighted)? });
            }
            last_error = error;
        }
    }

    /// Computes the costly fibres through the pivots that have none yet.
    fn complete(&mut self) -> Result<()> {
        let known = self.through_pivots.count();
        let indices: Vec<usize> = self.basis.pivots[known..].iter().map(|(pivot, _)| *pivot).collect();
        if indices.is_empty() {
            return Ok(());
        }
        let fibres = self.costly(&indices)?;
        if known == 0 {
            self.through_pivots = fibres;
            return Ok(());
        }
        for fibre in fibres.iter() {
            self.through_pivots.next()?.1.copy_from_slice(fibre);
            self.through_pivots.keep_next();
        }
        Ok(())
    }

    /// The matrix that turns values at the pivots into weights of the basis.
    fn inverse(&self) -> Result<Columns> {
        let rank = self.basis.rank();
        let mut inverse = Columns::from_fn(&self.machine.memory, rank, rank, |i, j| f64::from(i == j))?;
        self.basis.solve(self.machine, &mut inverse)?;
        Ok(inverse)
    }

    /// The checksum of each of `rows`.
    fn weighted_sums(&self, rows: &Columns) -> Vec<f64> {
        let (isa, weights, mut sums) = (self.machine.isa, self.guide.checksum.weights, vec![0.0; rows.count()]);
        self.machine.workers.for_each(2 * rows.rows() * rows.count(), sums.iter_mut().enumerate(), |(k, sum)| {
            *sum = vector::dot(isa, rows.column(k), weights);
        });
        sums
    }

    /// A place, off the pivots, where the latest basis vectors are large. A sharp feature needs a vector for each
    /// of its shifts, and one that the draws have missed lies beside those that they have met.
    fn beside_latest(&self, rng: &mut Rng) -> Result<Option<usize>> {
        let rank = self.basis.rank();
        if rank == 0 {
            return Ok(None);
        }
        let latest = self.basis.vectors.column(rank - 1 - rng.u32(..rank.min(LATEST_VECTORS) as u32) as usize);
        let mut off_pivots = self.machine.copy(latest)?;
        self.basis.pivots.iter().for_each(|(pivot, _)| off_pivots[*pivot] = 0.0);
        Ok(Some(peak(self.machine, &off_pivots)))
    }

    /// The rows whose sums are furthest from the exact ones.
    fn suspects(&self, inverse: &Columns) -> Result<Vec<usize>> {
        let (machine, isa, rank) = (self.machine, self.machine.isa, self.basis.rank());
        let mut defect = machine.copy(self.guide.checksum.sums)?;
        let mut weights = vec![0.0; rank];
        if self.matrix.cheap_side() == 0 {
            let sums: Vec<f64> = self.weighted_sums(&self.through_pivots).iter().map(|sum| -sum).collect();
            inverse.accumulate(machine, &sums, &mut weights);
            self.basis.vectors.accumulate(machine, &weights, &mut defect);
        } else {
            let sums = self.weighted_sums(&self.basis.vectors);
            weights
                .iter_mut()
                .zip(inverse.iter())
                .for_each(|(weight, column)| *weight = -vector::dot(isa, column, &sums));
            self.through_pivots.accumulate(machine, &weights, &mut defect);
        }
        let worst = (0..SUSPECTS).map(|_| {
            let row = peak(machine, &defect);
            defect[row] = 0.0;
            row
        });
        Ok(worst.collect())
    }

    /// Looks across the cheap fibres for what their draws have missed, and makes hints of that.
    /// Returns the error, as all the evidence has it.
    fn check(&mut self, verdict: &Verdict, rng: &mut Rng) -> Result<f64> {
        let (machine, goal, inverse) = (self.machine, self.guide.goal, self.inverse()?);
        let mut fibres = verdict.spread.draw(CROSS_CHECKS, rng);
        let (drawn, suspects) = (fibres.len(), self.suspects(&inverse)?);
        fibres.extend(self.beside_latest(rng)?.map(|index| (index, self.chosen_weight(&verdict.spread, index))));
        // The largest single fibre of the residual, which its norm cannot be below.
        let mut at_least = 0.0f64;
        if self.matrix.cheap_side() == 0 {
            fibres.extend(suspects.iter().map(|row| (*row, self.chosen_weight(&verdict.spread, *row))));
        } else {
            let rows: Vec<_> =
                suspects.iter().map(|row| (*row, self.chosen_weight(&self.guide.chances, *row))).collect();
            for ((row, weight), size) in rows.iter().zip(self.cheap_residuals(&rows)?.1) {
                at_least = at_least.max(size / weight);
                self.guide.hints.extend((size > goal).then_some(*row));
            }
        }

        let indices: Vec<usize> = fibres.iter().map(|(index, _)| *index).collect();
        let mut residuals = self.costly(&indices)?;
        let basis_rows: Vec<Vec<f64>> = indices.iter().map(|index| self.basis.vectors.row(*index).collect()).collect();
        let weights = Columns::from_fn(&machine.memory, self.basis.rank(), indices.len(), |pivot, k| {
            vector::dot(machine.isa, inverse.column(pivot), &basis_rows[k])
        })?;
        let lengths = update(machine, Update::Subtract, (&mut residuals, 0), self.through_pivots.view(), &weights)?;
        let sizes: Vec<f64> = lengths.iter().zip(&fibres).map(|(length, (_, weight))| length * weight).collect();
        let across = vector::length(machine.isa, &sizes[..drawn]);

        let is_serious = |k: &usize| if *k < drawn { across > CHECK_MARGIN * goal } else { sizes[*k] > goal };
        let serious: Vec<_> =
            (0..fibres.len()).filter(is_serious).map(|k| (residuals.column(k), fibres[k].1)).collect();
        if !serious.is_empty() {
            self.guide.hints.extend(serious.iter().map(|(residual, _)| peak(machine, residual)));
            let found = Chances::of_residuals(machine, self.lens[1], &serious)?;
            self.guide.chances = self.guide.chances.joined(machine, &found)?;
        }
        let both = (0.5 * (verdict.error.powi(2) + across.powi(2))).sqrt();
        Ok(lengths.into_iter().fold(both.max(at_least), f64::max))
    }

    fn finish(self, error: f64) -> Result<Skeleton> {
        let (machine, side, rank) = (self.machine, self.matrix.cheap_side(), self.basis.rank());
        let capped = rank == self.guide.max_rank && rank < self.lens[0].min(self.lens[1]) && error > self.guide.goal;
        let inverse = self.inverse()?;
        let transposed = Columns::from_fn(&machine.memory, rank, rank, |i, j| inverse.column(i)[j])?;
        // Each of these is of the size of what its vector adds, which keeps them far from dependent.
        let mut sides = [self.basis.vectors, self.through_pivots.times(machine, &transposed, 0)?];
        sides.rotate_left(side);
        let pivots = self.basis.pivots.iter().map(|(pivot, fibre)| fibre_entry(side, *fibre, *pivot)).collect();
        Ok(Skeleton {
            factors: Factors { sides, weights: vec![1.0; rank] },
            pivots,
            samples: self.samples,
            error,
            capped,
        })
    }
}
