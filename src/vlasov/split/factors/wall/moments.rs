//! The exact moments after a drift between walls, and what crosses the walls, from the old factors.

use fastrand::Rng;

use super::{Flown, transposed};
use crate::error::Result;
use crate::grid::MAX_AXES;
use crate::lowrank::Columns;
use crate::machine::{Buffer, Machine};
use crate::simd::vector;
use crate::vlasov::split::factors::Targets;
use crate::vlasov::split::factors::tables::{Along, tables};
use crate::vlasov::split::wall::{Flight, Tap, Upstream};
use crate::vlasov::{Amounts, Crossings, Moment};

/// The parcels whose vectors over space are formed at once.
const BATCH: usize = 16;

/// Velocities along the axis that are summed first, and then flown together.
struct Parcel {
    flight: Flight,
    places: std::ops::Range<usize>,
    /// If they are several: the node of the stencil whose weight each counts with.
    node: Option<usize>,
}

impl Flown<'_> {
    /// The reduced f: sums over the other velocity axes, for the part of a moment's weight that does not depend on
    /// this one. Each velocity along the axis has a column, which holds the terms' sums and last that of the inflow.
    fn reduced(&self, machine: &Machine, moment: Moment) -> Result<Option<Columns>> {
        let velocity = &self.drift.species.velocity;
        let mut monomials = moment.monomials(velocity.axis_count());
        monomials.retain(|(_, powers)| powers[self.axis] == 0);
        if monomials.is_empty() {
            return Ok(None);
        }
        let plan: [Along; MAX_AXES] = std::array::from_fn(|k| if k == self.axis { Along::Kept } else { Along::SUMMED });
        let vectors: Vec<&[f64]> = self.f.sides[1].iter().chain([&self.inflow[..]]).collect();
        let sums = tables(machine, velocity, &vectors, &plan, &monomials)?;
        transposed(machine, &sums).map(Some)
    }

    /// How a reduced f at a velocity along the axis counts in each moment. That of the density also
    /// carries the powers of this velocity.
    fn shares(&self, reduced_for: Moment, place: usize) -> Amounts {
        let (mut shares, mut v) = (Amounts::default(), [0.0; MAX_AXES]);
        v[self.axis] = self.drift.species.velocity.axes()[self.axis].point(place);
        shares[reduced_for] = 1.0;
        if reduced_for == Moment::Density { Amounts::at_velocity(1.0, v) } else { shares }
    }

    /// Velocities that cross the same number of whole cells differ only in their stencils' weights. So the
    /// sum of their flights takes one flight for each node, however many they are.
    fn parcels(&self) -> impl Iterator<Item = Parcel> {
        let mut end = 0;
        self.flights.chunk_by(Flight::has_the_taps_of).flat_map(move |group| {
            let (first, nodes) = (end, group[0].weights().len());
            end += group.len();
            (0..group.len().min(nodes)).map(move |k| {
                if group.len() > nodes {
                    Parcel { flight: group[0].of_node(k), places: first..first + group.len(), node: Some(k) }
                } else {
                    Parcel { flight: group[k], places: first + k..first + k + 1, node: None }
                }
            })
        })
    }

    /// Flies a reduced f as a full array would be flown, and adds `share(place)` of each velocity to `moment`.
    fn add_to_moment(
        &self,
        machine: &Machine,
        reduced: &Columns,
        share: impl Fn(usize) -> f64,
        moment: &mut [f64],
    ) -> Result<()> {
        let (isa, memory, f, last) = (machine.isa, &machine.memory, self.f, self.flights.len() - 1);
        // A parcel has a column for its own f and, with a reflecting wall, the next one for the mirrored f.
        let folds = if self.reflects { 2 } else { 1 };
        let (mut parcels, mut flown) = (self.parcels().peekable(), memory.take(moment.len())?);
        while parcels.peek().is_some() {
            let batch: Vec<Parcel> = parcels.by_ref().take(BATCH).collect();
            let mut weights = Columns::from_fn(memory, f.terms(), folds * batch.len(), |_, _| 0.0)?;
            let mut inflows = [0.0; BATCH];
            for (k, parcel) in batch.iter().enumerate() {
                for place in parcel.places.clone() {
                    let factor = share(place) * parcel.node.map_or(1.0, |node| self.flights[place].weights()[node]);
                    for (fold, source) in [place, last - place].into_iter().enumerate().take(folds) {
                        let sums = &reduced.column(source)[..f.terms()];
                        vector::add_multiple(isa, weights.column_mut(folds * k + fold), factor, sums);
                    }
                    inflows[k] += factor * reduced.column(place)[f.terms()];
                }
            }
            for column in weights.iter_mut() {
                column.iter_mut().zip(&f.weights).for_each(|(sum, weight)| *sum *= weight);
            }
            let columns = f.sides[0].times(machine, &weights, 0)?;
            for (k, parcel) in batch.iter().enumerate() {
                let (own, mirror) = (columns.column(folds * k), columns.column(folds * k + folds - 1));
                parcel.flight.apply(isa, &mut flown, Upstream { own, mirror, inflow: inflows[k] });
                vector::add_multiple(isa, moment, self.drift.species.velocity.cell(), &flown);
            }
        }
        Ok(())
    }

    /// Random weights over velocity, and the exact sum of each row with them. A wall cuts each velocity along
    /// the axis at its own place, so one may need a term of its own, and weights of no symmetry show if it is missing.
    pub fn random_checksum(&self, machine: &Machine, rng: &mut Rng) -> Result<[Buffer; 2]> {
        let (memory, velocity, n) = (&machine.memory, &self.drift.species.velocity, self.flights.len());
        let (stride, mut random) = (velocity.stride(self.axis), std::iter::repeat_with(|| rng.f64() - 0.5));
        // A weight is the product of one for the velocity along the axis and one for the rest of it.
        let along = memory.collect(n, &mut random)?;
        let across = memory.collect(velocity.points() / n, &mut random)?;
        let mut weights = memory.take(velocity.points())?;
        let mut reduced = Columns::from_fn(memory, self.f.terms() + 1, n, |_, _| 0.0)?;
        for (number, weights) in weights.chunks_mut(stride).enumerate() {
            let (place, across) = (number % n, &across[number / n * stride..][..stride]);
            weights
                .iter_mut()
                .zip(across)
                .for_each(|(weight, across)| *weight = velocity.cell() * along[place] * across);
            let vectors = self.f.sides[1].iter().chain([&self.inflow[..]]);
            for (sum, vector) in reduced.column_mut(place).iter_mut().zip(vectors) {
                *sum += across.iter().zip(&vector[number * stride..]).map(|(a, b)| a * b).sum::<f64>();
            }
        }
        let mut sums = memory.zeros(self.drift.space.points())?;
        self.add_to_moment(machine, &reduced, |place| along[place], &mut sums)?;
        Ok([weights, sums])
    }

    /// The sums of the entries of a reduced f that cross the lower and the upper wall at one velocity.
    fn crossed(&self, machine: &Machine, over_wall: &Columns, reduced: &Columns, place: usize) -> [f64; 2] {
        let (isa, terms, wall_points) = (machine.isa, self.f.terms(), self.drift.space.points() / over_wall.count());
        let (own, mirror) = (reduced.column(place), reduced.column(self.flights.len() - 1 - place));
        [0, 1].map(|end| {
            let mut total = 0.0;
            self.flights[place].crossing(end, &mut |tap, weight| {
                let value = match tap {
                    Tap::Own(cell) => vector::dot(isa, over_wall.column(cell), &own[..terms]),
                    Tap::Mirror(cell) => vector::dot(isa, over_wall.column(cell), &mirror[..terms]),
                    Tap::Inflow => wall_points as f64 * own[terms],
                };
                total += weight * value;
            });
            total
        })
    }

    /// The exact moments, and the sums of the entries of f that cross each wall.
    pub fn moments(&self, machine: &Machine, moments: &[Moment]) -> Result<(Targets, [Crossings; 2])> {
        let space = self.drift.space;
        let zeros = |moment: &Moment| Ok((*moment, machine.memory.zeros(space.points())?));
        let mut targets = moments.iter().map(zeros).collect::<Result<Targets>>()?;
        let mut walls = [Crossings::default(); 2];

        let (cells, stride) = (space.extents()[self.axis], space.stride(self.axis));
        let starts = (0..space.points()).step_by(cells * stride).flat_map(|block| block..block + stride);
        let all_lines;
        let over_wall = match &self.only_line {
            Some(line) => line,
            None => {
                all_lines = self.along_lines(machine, starts)?;
                &all_lines
            }
        };

        for moment in Moment::all(self.drift.species.velocity.axis_count()) {
            let Some(reduced) = self.reduced(machine, moment)? else { continue };
            for (target, values) in &mut targets {
                let share = |place: usize| self.shares(moment, place)[*target];
                if (0..self.flights.len()).any(|place| share(place) != 0.0) {
                    self.add_to_moment(machine, &reduced, share, values)?;
                }
            }
            for (place, flight) in self.flights.iter().enumerate() {
                let (crossed, shares) = (self.crossed(machine, over_wall, &reduced, place), self.shares(moment, place));
                walls[flight.entry].inward.add(crossed[flight.entry], &shares);
                walls[flight.exit].outward.add(crossed[flight.exit], &shares);
            }
        }
        Ok((targets, walls))
    }
}
