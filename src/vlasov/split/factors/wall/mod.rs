//! The drift along an axis with walls, as a matrix.

mod moments;

use std::collections::btree_map::{BTreeMap, Entry};

use crate::error::Result;
use crate::lowrank::{Columns, Factors, Fibres};
use crate::machine::{Buffer, Lease, Machine};
use crate::simd::vector::add_product;
use crate::simd::{Isa, vector};
use crate::vlasov::split::drift::Drift;
use crate::vlasov::split::wall::{Flight, Tap, Upstream};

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
    /// With one axis of space, [`Self::along_lines`] of its only line.
    only_line: Option<Columns>,
    /// With one axis of velocity, the terms' values at each point of it, as a column.
    by_velocity: Option<Columns>,
}

fn transposed(machine: &Machine, matrix: &Columns) -> Result<Columns> {
    let mut result = Columns::unset(&machine.memory, matrix.count(), matrix.rows(), 0)?;
    result.as_faer_mut().copy_from(matrix.as_faer().transpose());
    Ok(result)
}

/// For one cell and one velocity, the factors of the terms' own vectors, of their mirror images, and of the inflow.
struct Recipe<'a> {
    own: &'a mut [f64],
    mirror: &'a mut [f64],
    inflow: f64,
    uses_own: bool,
    uses_mirror: bool,
}

impl<'a> Recipe<'a> {
    /// `line` is [`Flown::along_lines`] through the cell, and `room` has two places for each term.
    fn new(isa: Isa, flight: &Flight, line: &Columns, cell: usize, room: &'a mut [f64]) -> Self {
        let (own, mirror) = room.split_at_mut(line.rows());
        if let Some(run) = flight.plain_row(isa, cell, own, |cell| line.column(cell)) {
            let (own, mirror) = if run.is_mirrored { (mirror, own) } else { (own, mirror) };
            return Self { own, mirror, inflow: 0.0, uses_own: !run.is_mirrored, uses_mirror: run.is_mirrored };
        }
        let mut this = Self { own, mirror, inflow: 0.0, uses_own: false, uses_mirror: false };
        flight.row(cell, &mut |tap, weight| {
            let (factors, is_used, cell) = match tap {
                Tap::Own(cell) => (&mut *this.own, &mut this.uses_own, cell),
                Tap::Mirror(cell) => (&mut *this.mirror, &mut this.uses_mirror, cell),
                Tap::Inflow => return this.inflow += weight,
            };
            if !std::mem::replace(is_used, true) {
                factors.fill(0.0);
            }
            vector::add_multiple(isa, factors, weight, line.column(cell));
        });
        this
    }
}

/// A point of space, as a cell of [`Flown::along_lines`] through it.
#[derive(Clone, Copy)]
struct Place<'a> {
    line: &'a Columns,
    cell: usize,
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
        let by_velocity = (velocity.axis_count() == 1).then(|| transposed(machine, &f.sides[1])).transpose()?;
        let reflects = drift.reflects(axis);
        let mut this = Self { drift, axis, f, flights, _flights, reflects, inflow, only_line: None, by_velocity };
        if drift.space.axis_count() == 1 {
            let mut line = transposed(machine, &f.sides[0])?;
            line.iter_mut().for_each(|cell| cell.iter_mut().zip(&f.weights).for_each(|(u, weight)| *u *= weight));
            this.only_line = Some(line);
        }
        Ok(this)
    }

    /// The new f in a cell of a line, where `by_velocity` holds the terms on the only velocity axis.
    fn row_on_one_axis(&self, isa: Isa, row: &mut [f64], place: Place<'_>, by_velocity: &Columns, room: &mut [f64]) {
        let last = self.flights.len() - 1;
        for (j, (value, flight)) in row.iter_mut().zip(&self.flights).enumerate() {
            let recipe = Recipe::new(isa, flight, place.line, place.cell, room);
            *value = recipe.inflow * self.inflow[j];
            if recipe.uses_own {
                *value += vector::dot(isa, recipe.own, by_velocity.column(j));
            }
            if recipe.uses_mirror {
                *value += vector::dot(isa, recipe.mirror, by_velocity.column(last - j));
            }
        }
    }

    /// The same on several velocity axes. `table` has room for the recipes of all velocities along the axis.
    fn row_on_several_axes(&self, isa: Isa, row: &mut [f64], place: Place<'_>, table: &mut [f64], room: &mut [f64]) {
        let (n, terms) = (self.flights.len(), self.f.terms());
        let (own, rest) = table.split_at_mut(terms * n);
        let (mirror, inflow) = rest.split_at_mut(terms * n);
        let mut uses_mirror = false;
        for (j, flight) in self.flights.iter().enumerate() {
            let recipe = Recipe::new(isa, flight, place.line, place.cell, room);
            for term in 0..terms {
                own[term * n + j] = if recipe.uses_own { recipe.own[term] } else { 0.0 };
                mirror[term * n + j] = if recipe.uses_mirror { recipe.mirror[term] } else { 0.0 };
            }
            inflow[j] = recipe.inflow;
            uses_mirror |= recipe.uses_mirror;
        }
        row.fill(0.0);
        for ((w, own), mirror) in self.f.sides[1].iter().zip(own.chunks(n)).zip(mirror.chunks(n)) {
            self.add_to_row(isa, row, own, w, false);
            if uses_mirror {
                self.add_to_row(isa, row, mirror, w, true);
            }
        }
        self.add_to_row(isa, row, inflow, &self.inflow, false);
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
        let (isa, space, terms, n) = (machine.isa, self.drift.space, self.f.terms(), self.flights.len());
        let cell_of = |point: usize| space.places(point)[self.axis];
        let start_of = |point: usize| point - cell_of(point) * space.stride(self.axis);
        let mut lines = BTreeMap::new();
        for start in indices.iter().map(|point| start_of(*point)).filter(|_| self.only_line.is_none()) {
            if let Entry::Vacant(line) = lines.entry(start) {
                line.insert(self.along_lines(machine, std::iter::once(start))?);
            }
        }
        let table_len = if self.by_velocity.is_some() { 0 } else { (2 * terms + 1) * n };
        let work = (self.drift.width * n + out.rows()) * terms * indices.len();
        let rows = out.iter_mut().zip(indices);
        machine.for_each_with_scratch(work, 2 * terms + table_len, rows, |(row, point), scratch| {
            let line = self.only_line.as_ref().unwrap_or_else(|| &lines[&start_of(*point)]);
            let place = Place { line, cell: cell_of(*point) };
            let (room, table) = scratch.split_at_mut(2 * terms);
            match &self.by_velocity {
                Some(by_velocity) => self.row_on_one_axis(isa, row, place, by_velocity, room),
                None => self.row_on_several_axes(isa, row, place, &mut table[..table_len], room),
            }
        })
    }
}
