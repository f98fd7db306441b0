//! Writing a checkpoint.

use std::io::{self, Write};

use super::{ADVECTION, HEADER_BYTES, MAGIC, MODES, TRAILER_BYTES, VERSION, VLASOV};
use crate::grid::Axis;
use crate::solver::{Problem, Solver};
use crate::transport::Distribution;
use crate::vlasov::{State, Vlasov};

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

fn axis(out: &mut impl Sink, axis: &Axis) {
    out.numbers(&[axis.lo, axis.hi]);
    out.integers([axis.n, usize::from(axis.is_periodic())]);
}

fn body(out: &mut impl Sink, solver: &Solver) {
    let settings = &solver.settings;
    out.words([if solver.problem.vlasov().is_ok() { VLASOV } else { ADVECTION }].into_iter());
    axis(out, &solver.problem.x());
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
            axis(out, &advection.grid[1]);
            advection.f.iter().for_each(|f| distribution(out, f));
        }
        Problem::Vlasov(problem) => vlasov(out, problem),
    }
}

fn vlasov(out: &mut impl Sink, vlasov: &Vlasov) {
    let (options, totals) = (&vlasov.options, vlasov.totals.unwrap_or_default());
    let mode = MODES.iter().position(|mode| *mode == options.conservation).unwrap_or_default();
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
    out.numbers(&[totals.momentum, totals.energy]);
    for species in &vlasov.species {
        axis(out, &species.v);
        out.numbers(&[species.charge, species.mass]);
        species.state.iter().for_each(|species| state(out, species));
    }
}

fn state(out: &mut impl Sink, state: &State) {
    distribution(out, &state.f);
    out.numbers(&[state.ledger.mass, state.ledger.lost, state.ledger.drive_work]);
    out.integers([state.iterations, usize::from(state.earlier.is_some())]);
    if let Some(earlier) = &state.earlier {
        out.numbers(&[earlier.time]);
        out.numbers(&earlier.density);
        out.numbers(&earlier.flux);
    }
}

fn distribution(out: &mut impl Sink, f: &Distribution) {
    out.integers([f.factors.terms(), f.svd_rank, f.pivots.len()]);
    out.integers(f.window.first);
    out.integers(f.window.shape);
    out.words([f.report.samples].into_iter());
    out.numbers(&[f.report.error, f.report.tolerance]);
    out.integers([usize::from(f.report.capped), f.report.trace_steps]);
    out.numbers(&f.factors.weights);
    f.factors.sides.iter().flat_map(|side| side.iter()).for_each(|vector| out.numbers(vector));
    f.pivots.iter().for_each(|pivot| out.integers(*pivot));
}
