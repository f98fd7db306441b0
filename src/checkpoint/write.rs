//! Writing a checkpoint.

use std::io::{self, Write};

use super::{
    ADVECTION, BOUNDARIES, HEADER_BYTES, MAGIC, MODES, OPERATORS, SCHEMES, STORAGES, TRAILER_BYTES, VERSION, VLASOV,
    WALL_ABSORBS, WALL_INFLOW, WALL_REFLECTS,
};
use crate::grid::Side;
use crate::solver::{Problem, Solver};
use crate::transport::Distribution;
use crate::vlasov::{Contents, Species, State, Vlasov, Wall, WallField};

/// Where the words go: to a count, or to a stream.
trait Sink {
    fn words(&mut self, words: impl ExactSizeIterator<Item = u64>);

    fn integers<const N: usize>(&mut self, values: [usize; N]) {
        self.words(values.into_iter().map(|value| value as u64));
    }

    fn numbers(&mut self, values: &[f64]) {
        self.words(values.iter().map(|value| value.to_bits()));
    }
}

impl Sink for u64 {
    fn words(&mut self, words: impl ExactSizeIterator<Item = u64>) {
        *self += 8 * words.len() as u64;
    }
}

struct Stream<'a> {
    out: &'a mut dyn Write,
    hasher: crc32fast::Hasher,
    /// The first failure; nothing is written after it.
    status: io::Result<()>,
}

impl Sink for Stream<'_> {
    fn words(&mut self, mut words: impl ExactSizeIterator<Item = u64>) {
        while self.status.is_ok() && words.len() > 0 {
            let mut block = [[0; 8]; 128];
            let count = block
                .iter_mut()
                .zip(&mut words)
                .map(|(slot, word)| *slot = word.to_le_bytes())
                .fold(0, |count, ()| count + 1);
            self.hasher.update(block[..count].as_flattened());
            self.status = self.out.write_all(block[..count].as_flattened());
        }
    }
}

pub(super) fn length(solver: &Solver) -> u64 {
    let mut bytes = HEADER_BYTES + TRAILER_BYTES;
    body(&mut bytes, solver);
    bytes
}

pub(super) fn checkpoint(solver: &Solver, length: u64, out: &mut dyn Write) -> io::Result<()> {
    let mut stream = Stream { out, hasher: crc32fast::Hasher::new(), status: Ok(()) };
    stream.words([u64::from_le_bytes(MAGIC), VERSION, length].into_iter());
    body(&mut stream, solver);
    stream.words([u64::from(stream.hasher.clone().finalize())].into_iter());
    stream.status
}

/// The place of `value` in a list of the format.
fn code<T: PartialEq>(list: &[T], value: T) -> usize {
    list.iter().position(|entry| *entry == value).unwrap_or_default()
}

fn side(out: &mut impl Sink, side: &Side) {
    out.integers([side.axis_count()]);
    for axis in side.axes() {
        out.numbers(&[axis.lo, axis.hi]);
        out.integers([axis.n, code(&BOUNDARIES, axis.boundary)]);
    }
}

/// A flag, and the values if there are any.
fn optional(out: &mut impl Sink, values: Option<&[f64]>) {
    out.integers([usize::from(values.is_some())]);
    out.numbers(values.unwrap_or_default());
}

fn body(out: &mut impl Sink, solver: &Solver) {
    let settings = &solver.settings;
    out.words([if solver.problem.vlasov().is_ok() { VLASOV } else { ADVECTION }].into_iter());
    side(out, &solver.problem.space());
    out.numbers(&[solver.time]);
    out.words([solver.steps, solver.seed as u64, solver.random].into_iter());
    out.numbers(&[settings.cross, settings.svd]);
    out.integers([
        usize::from(settings.relative),
        settings.max_rank,
        settings.interpolation as usize,
        settings.trace_steps,
    ]);
    match &solver.problem {
        Problem::Advection(advection) => {
            side(out, &Side::line(advection.grid[1]));
            advection.f.iter().for_each(|f| distribution(out, f));
        }
        Problem::Vlasov(problem) => vlasov(out, problem),
    }
}

fn vlasov(out: &mut impl Sink, vlasov: &Vlasov) {
    let (options, totals) = (&vlasov.options, vlasov.totals.unwrap_or_default());
    let mode = code(&MODES, options.conservation);
    out.integers([
        vlasov.species.len(),
        usize::from(vlasov.fields.solver.is_some()),
        usize::from(vlasov.fields.drive.is_some()),
        mode,
    ]);
    out.numbers(&[options.filter]);
    out.integers([
        usize::from(options.linear_solver.precondition),
        options.linear_solver.max_iterations,
        usize::from(vlasov.totals.is_some()),
    ]);
    out.numbers(&[totals.momentum[0], totals.energy, totals.momentum[1], totals.momentum[2]]);
    out.integers([code(&SCHEMES, options.scheme), code(&STORAGES, options.storage)]);
    out.numbers(&[vlasov.watch.field_phase, vlasov.watch.energy_restored, vlasov.fields.background]);
    for end in vlasov.fields.wall_fields {
        let (WallField::Potential(value) | WallField::Field(value)) = end;
        out.integers([usize::from(matches!(end, WallField::Field(_)))]);
        out.numbers(&[value]);
    }
    optional(out, vlasov.fields.magnetic.as_deref());
    let space_axes = vlasov.space.axis_count();
    for species in &vlasov.species {
        side(out, &species.velocity);
        out.numbers(&[species.charge, species.mass]);
        surroundings(out, species, space_axes);
        species.state.iter().for_each(|species| state(out, species, space_axes));
    }
}

/// A species' walls, source and collisions.
fn surroundings(out: &mut impl Sink, species: &Species, space_axes: usize) {
    for wall in species.walls[..space_axes].as_flattened() {
        match wall {
            Wall::Absorbing => out.integers([WALL_ABSORBS]),
            Wall::Reflecting => out.integers([WALL_REFLECTS]),
            Wall::Inflow(f) => {
                out.integers([WALL_INFLOW]);
                out.numbers(f);
            }
        }
    }
    out.integers([species.source.as_ref().map_or(0, |source| source.terms())]);
    for side in species.source.iter().flat_map(|source| &source.sides) {
        side.iter().for_each(|vector| out.numbers(vector));
    }
    out.integers([code(&OPERATORS, species.collisions.as_ref().map(|collisions| collisions.operator))]);
    species.collisions.iter().for_each(|collisions| out.numbers(&collisions.frequency));
}

fn state(out: &mut impl Sink, state: &State, space_axes: usize) {
    let ledger = &state.ledger;
    out.integers([usize::from(state.f.low_rank().is_none())]);
    match &state.f {
        Contents::LowRank(f) => distribution(out, f),
        Contents::Full(f) => {
            out.numbers(&[f.report.error_sum, f.report.pace, f.scale]);
            optional(out, f.density.as_deref());
            f.values.iter().for_each(|column| out.numbers(column));
        }
    }
    out.numbers(&[ledger.mass, ledger.lost, ledger.drive_work]);
    out.integers([state.iterations, usize::from(state.earlier.is_some())]);
    if let Some(earlier) = &state.earlier {
        out.numbers(&[earlier.time]);
        out.numbers(&earlier.density);
        out.numbers(&earlier.flux);
    }
    out.numbers(&[ledger.gained, ledger.refused]);
    out.integers([usize::from(ledger.non_negative)]);
    for wall in ledger.walls[..space_axes].as_flattened() {
        out.numbers(&wall.outward.0);
        out.numbers(&wall.inward.0);
    }
    out.numbers(ledger.refused_at_walls[..space_axes].as_flattened());
    out.numbers(&ledger.sourced.0);
    out.integers([state.review.steps, state.review.returns]);
}

fn distribution(out: &mut impl Sink, f: &Distribution) {
    out.integers([f.factors.terms(), f.svd_rank, f.pivots.len()]);
    out.integers(f.window.first);
    out.integers(f.window.shape);
    out.words([f.report.samples].into_iter());
    out.numbers(&[f.report.error, f.report.tolerance]);
    out.integers([usize::from(f.report.capped), f.report.trace_steps]);
    out.numbers(&[f.report.error_sum, f.report.pace]);
    out.numbers(&f.factors.weights);
    f.factors.sides.iter().flat_map(|side| side.iter()).for_each(|vector| out.numbers(vector));
    f.pivots.iter().for_each(|pivot| out.integers(*pivot));
}
