//! The drift along an axis with walls, as a matrix.

use super::Targets;
use super::tables::{Along, tables};
use crate::error::Result;
use crate::grid::MAX_AXES;
use crate::lowrank::{Columns, Factors, Fibres};
use crate::machine::{Buffer, Lease, Machine};
use crate::simd::vector::add_product;
use crate::simd::{Isa, vector};
use crate::vlasov::split::drift::Drift;
use crate::vlasov::split::wall::{Flight, Tap, Upstream};
use crate::vlasov::{Amounts, Crossings, Moment, Wall};

/// The velocities along the axis whose sums over the other velocity axes are formed at once.
const BATCH: usize = 16;

pub(super) struct Flown<'a> {
    drift: &'a Drift<'a>,
    axis: usize,
    f: &'a Factors,
    /// For each velocity along the axis.
    flights: Vec<Flight>,
    _flights: Lease,
    reflects: bool,
    /// For each point of velocity, the f that enters its unfolded line.
    pub inflow: Buffer,
}

/// f and the inflow, summed over the other velocity axes with some weight. The vectors run along the axis.
struct Reduced {
    /// Those of the terms, and last that of the inflow.
    vectors: Columns,
}

impl<'a> Flown<'a> {
    /// `f` is in multiples of `unit`.
    pub fn new(machine: &Machine, drift: &'a Drift<'a>, axis: usize, f: &'a Factors, unit: f64) -> Result<Self> {
        let velocity = &drift.species.velocity;
        let _flights = machine.memory.lease(velocity.extents()[axis] * size_of::<Flight>())?;
        let flights: Vec<Flight> = (0..velocity.extents()[axis]).map(|place| drift.flight(axis, place)).collect();
        let inflow = (0..velocity.points())
            .map(|point| drift.inflow(axis, &flights[velocity.places(point)[axis]], point) / unit);
        let inflow = machine.memory.collect(velocity.points(), inflow)?;
        let reflects = drift.species.walls[axis].iter().any(|wall| matches!(wall, Wall::Reflecting));
        Ok(Self { drift, axis, f, flights, _flights, reflects, inflow })
    }

    /// Adds `factors` times `w` to `row`, where there is one factor for each velocity along the axis.
    /// If `mirrored`, each velocity takes `w` at its mirror image.
    fn add_to_row(&self, isa: Isa, row: &mut [f64], factors: &[f64], w: &[f64], mirrored: bool) {
        let (n, stride) = (self.flights.len(), self.drift.species.velocity.stride(self.axis));
        for (row, w) in row.chunks_mut(n * stride).zip(w.chunks(n * stride)) {
            match (stride, mirrored) {
                (1, false) => add_product(isa, row, factors, w),
                (1, true) => {
                    row.iter_mut().zip(factors).zip(w.iter().rev()).for_each(|((row, factor), w)| *row += factor * w)
                }
                _ => {
                    for (place, (row, factor)) in row.chunks_mut(stride).zip(factors).enumerate() {
                        vector::add_multiple(
                            isa,
                            row,
                            *factor,
                            &w[if mirrored { n - 1 - place } else { place } * stride..],
                        );
                    }
                }
            }
        }
    }

    /// The vectors of U along the lines through `starts`, summed and times their weights: a column for each cell.
    fn along_lines(&self, machine: &Machine, starts: impl Iterator<Item = usize> + Clone) -> Result<Columns> {
        let (space, f) = (self.drift.space, self.f);
        let (n, stride) = (space.extents()[self.axis], space.stride(self.axis));
        Columns::from_fn(&machine.memory, f.terms(), n, |term, cell| {
            let u = f.sides[0].column(term);
            f.weights[term] * starts.clone().map(|start| u[start + cell * stride]).sum::<f64>()
        })
    }

    /// Sums over the other velocity axes, for the part of a moment's weight that does not depend on this one.
    fn reduced(&self, machine: &Machine, moment: Moment) -> Result<Option<Reduced>> {
        let velocity = &self.drift.species.velocity;
        let mut monomials = moment.monomials(velocity.axis_count());
        monomials.retain(|(_, powers)| powers[self.axis] == 0);
        if monomials.is_empty() {
            return Ok(None);
        }
        let plan: [Along; MAX_AXES] = std::array::from_fn(|k| if k == self.axis { Along::Kept } else { Along::SUMMED });
        let vectors: Vec<&[f64]> = self.f.sides[1].iter().chain([&self.inflow[..]]).collect();
        Ok(Some(Reduced { vectors: tables(machine, velocity, &vectors, &plan, &monomials)? }))
    }

    /// How a reduced f at a velocity along the axis counts in each moment. That of the density also
    /// carries the powers of this velocity.
    fn shares(&self, reduced_for: Moment, place: usize) -> Amounts {
        let (mut shares, mut v) = (Amounts::default(), [0.0; MAX_AXES]);
        v[self.axis] = self.drift.species.velocity.axes()[self.axis].point(place);
        shares[reduced_for] = 1.0;
        if reduced_for == Moment::Density { Amounts::at_velocity(1.0, v) } else { shares }
    }

    /// Flies a reduced f as a full array would be flown, and adds it to the moments.
    fn add_moments(
        &self,
        machine: &Machine,
        (moment, reduced): (Moment, &Reduced),
        targets: &mut Targets,
    ) -> Result<()> {
        let (isa, memory, f, n) = (machine.isa, &machine.memory, self.f, self.flights.len());
        let (cell, mut flown) = (self.drift.species.velocity.cell(), memory.take(f.shape()[0])?);
        for first in (0..n).step_by(BATCH) {
            let count = BATCH.min(n - first);
            let place = |column: usize| if column < count { first + column } else { n - 1 - (first + column - count) };
            let weights =
                Columns::from_fn(memory, f.terms(), if self.reflects { 2 * count } else { count }, |term, column| {
                    f.weights[term] * reduced.vectors.column(term)[place(column)]
                })?;
            let columns = f.sides[0].times(machine, &weights, 0)?;
            for (column, flight) in self.flights[first..first + count].iter().enumerate() {
                let (own, mirror) =
                    (columns.column(column), columns.column(if self.reflects { column + count } else { column }));
                flight.apply(
                    isa,
                    &mut flown,
                    Upstream { own, mirror, inflow: reduced.vectors.column(f.terms())[first + column] },
                );
                let shares = self.shares(moment, first + column);
                for (target, values) in targets.iter_mut().filter(|(target, _)| shares[*target] != 0.0) {
                    vector::add_multiple(isa, values, cell * shares[*target], &flown);
                }
            }
        }
        Ok(())
    }

    /// The exact moments, and the sums of the entries of f that cross each wall.
    pub fn moments(&self, machine: &Machine, moments: &[Moment]) -> Result<(Targets, [Crossings; 2])> {
        let (isa, space, terms, n) = (machine.isa, self.drift.space, self.f.terms(), self.flights.len());
        let zeros = |moment: &Moment| Ok((*moment, machine.memory.zeros(space.points())?));
        let (mut targets, mut walls) =
            (moments.iter().map(zeros).collect::<Result<Targets>>()?, [Crossings::default(); 2]);
        let (cells, stride) = (space.extents()[self.axis], space.stride(self.axis));
        let starts = (0..space.points()).step_by(cells * stride).flat_map(|block| block..block + stride);
        let (over_wall, wall_points) = (self.along_lines(machine, starts)?, (space.points() / cells) as f64);

        for moment in Moment::all(self.drift.species.velocity.axis_count()) {
            let Some(reduced) = self.reduced(machine, moment)? else { continue };
            if moments.contains(&moment) {
                self.add_moments(machine, (moment, &reduced), &mut targets)?;
            }
            for (place, flight) in self.flights.iter().enumerate() {
                let [own, mirror] = [place, n - 1 - place].map(|place| reduced.vectors.row(place).collect::<Vec<_>>());
                for (end, wall) in walls.iter_mut().enumerate() {
                    let mut crossed = 0.0;
                    flight.crossing(end, &mut |tap, weight| {
                        crossed += weight
                            * match tap {
                                Tap::Own(cell) => vector::dot(isa, over_wall.column(cell), &own),
                                Tap::Mirror(cell) => vector::dot(isa, over_wall.column(cell), &mirror),
                                Tap::Inflow => wall_points * own[terms],
                            };
                    });
                    let total = if end == flight.entry { &mut wall.inward } else { &mut wall.outward };
                    total.add(crossed, &self.shares(moment, place));
                }
            }
        }
        Ok((targets, walls))
    }
}

impl Fibres for Flown<'_> {
    fn cheap_side(&self) -> usize {
        0
    }

    fn cheap(&self, machine: &Machine, indices: &[usize], out: &mut Columns) -> Result<()> {
        let (isa, count, mut points) = (machine.isa, indices.len(), indices.to_vec());
        points.extend(indices.iter().filter(|_| self.reflects).map(|point| self.drift.mirrored(self.axis, *point)));
        let mut old = Columns::unset(&machine.memory, out.rows(), points.len(), 0)?;
        self.f.fibres(machine, 0, &points, &mut old)?;
        machine.workers.for_each(
            self.drift.width * out.rows() * count,
            out.iter_mut().zip(indices).enumerate(),
            |(k, (out, point))| {
                let (own, mirror) = (old.column(k), old.column(if self.reflects { k + count } else { k }));
                let flight = &self.flights[self.drift.species.velocity.places(*point)[self.axis]];
                flight.apply(isa, out, Upstream { own, mirror, inflow: self.inflow[*point] });
            },
        );
        Ok(())
    }

    fn costly(&self, machine: &Machine, indices: &[usize], _: f64, out: &mut Columns) -> Result<()> {
        let (isa, space, f, n) = (machine.isa, self.drift.space, self.f, self.flights.len());
        let (terms, stride) = (f.terms(), space.stride(self.axis));
        let start = |point: &usize| point - space.places(*point)[self.axis] * stride;
        let (mut lines, mut line_of) = (Vec::<(usize, Columns)>::new(), Vec::new());
        for start in indices.iter().map(start) {
            line_of.push(lines.iter().position(|(known, _)| *known == start).unwrap_or(lines.len()));
            if line_of.last() == Some(&lines.len()) {
                lines.push((start, self.along_lines(machine, std::iter::once(start))?));
            }
        }
        // For each velocity along the axis: the factors of the terms' own vectors, of their mirror images, and of the inflow.
        let (factors, work) = (2 * terms + 1, (self.drift.width * n + out.rows()) * terms * indices.len());
        let rows = out.iter_mut().zip(indices).zip(line_of);
        machine.for_each_with_scratch(work, (factors + 1) * n, rows, |((row, point), line), scratch| {
            let (line, cell) = (&lines[line].1, space.places(*point)[self.axis]);
            let (table, gathered) = scratch.split_at_mut(factors * n);
            let mut is_mirrored = false;
            table.fill(0.0);
            for (sums, flight) in table.chunks_mut(factors).zip(&self.flights) {
                flight.row(cell, &mut |tap, weight| match tap {
                    Tap::Own(cell) => vector::add_multiple(isa, sums, weight, line.column(cell)),
                    Tap::Mirror(cell) => {
                        vector::add_multiple(isa, &mut sums[terms..], weight, line.column(cell));
                        is_mirrored = true;
                    }
                    Tap::Inflow => sums[2 * terms] += weight,
                });
            }
            let own = f.sides[1].iter().enumerate().map(|(k, w)| (k, w, false));
            let mirrored = f.sides[1].iter().enumerate().map(|(k, w)| (terms + k, w, true)).filter(|_| is_mirrored);
            row.fill(0.0);
            for (factor, w, mirrored) in own.chain(mirrored).chain([(2 * terms, &self.inflow[..], false)]) {
                gathered.iter_mut().zip(table[factor..].iter().step_by(factors)).for_each(|(out, value)| *out = *value);
                self.add_to_row(isa, row, gathered, w, mirrored);
            }
        })
    }
}
