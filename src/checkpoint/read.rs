//! Reading a checkpoint. The solver changes only once all of it has been read and found sound.

use std::io::{Read, Seek};

use super::words::Words;
use super::{ADVECTION, BOUNDARIES, VLASOV, vlasov};
use crate::error::{Error, Result, ensure};
use crate::grid::{Boundary, MAX_POINTS, Side};
use crate::lowrank::{Columns, Factors};
use crate::machine::Machine;
use crate::simd::vector;
use crate::solver::{Problem, Solver};
use crate::transport::{Distribution, MAX_TRACE_STEPS, Report, Settings, Window};

/// How far the squared length of a vector of the factors may be from 1.
const LENGTH_SLACK: f64 = 1e-3;

/// `name` says in a message what was read.
pub(super) fn checkpoint(solver: &mut Solver, name: &str, source: impl Read + Seek) -> Result<()> {
    Words::open(source).and_then(|words| body(solver, words)).map_err(|error| match error {
        Error::Io(reason) => Error::Io(format!("{name} {reason}")),
        Error::Checkpoint(reason) => Error::Checkpoint(format!("{name} {reason}")),
        Error::Argument(reason) => Error::Checkpoint(format!("{name} is damaged: {reason}")),
        Error::State(reason) => Error::Checkpoint(format!("{name} does not fit this solver: {reason}")),
        other => other,
    })
}

fn body(solver: &mut Solver, mut words: Words<impl Read + Seek>) -> Result<()> {
    let (kind, is_vlasov) = (words.integer()?, solver.problem.vlasov().is_ok());
    ensure!(kind == ADVECTION || kind == VLASOV, Checkpoint, "is damaged: kind = {kind} is unknown");
    let names = ["an advection", "a Vlasov"];
    ensure!(
        (kind == VLASOV) == is_vlasov,
        Checkpoint,
        "was saved by {} solver, and this is {} solver",
        names[usize::from(!is_vlasov)],
        names[usize::from(is_vlasov)]
    );
    same_side(&mut words, "x", &solver.problem.space())?;
    let (time, steps, seed, random) = (words.number()?, words.integer()?, words.integer()? as i64, words.integer()?);
    let mut settings = Settings::default();
    settings.set_tolerances(words.number()?, words.number()?, words.flag("the tolerance mode")?)?;
    settings.set_max_rank(words.integer()? as i64)?;
    settings.set_interpolation(words.integer()? as i64)?;
    settings.set_trace_steps(words.integer()? as i64)?;
    match &mut solver.problem {
        Problem::Advection(advection) => {
            same_side(&mut words, "y", &Side::line(advection.grid[1]))?;
            let f = distribution(&mut words, &solver.machine, advection.grid.map(|axis| axis.n))?;
            words.finish()?;
            advection.f = Some(f);
        }
        Problem::Vlasov(problem) => vlasov::read(words, &solver.machine, &settings, problem)?,
    }
    (solver.time, solver.steps, solver.seed, solver.random, solver.settings) = (time, steps, seed, random, settings);
    Ok(())
}

/// Fails unless the saved axes are those of `side`. Version 1 has a single axis, and does not count it.
pub(super) fn same_side(words: &mut Words<impl Read + Seek>, name: &str, side: &Side) -> Result<()> {
    let (count, own_count) = (if words.version() == 1 { 1 } else { words.integer()? }, side.axis_count());
    ensure!(
        count == own_count as u64,
        Checkpoint,
        "is for another grid: it has {count} axes {name}, and the solver has {own_count}"
    );
    let describe = |(lo, hi, n, boundary): (f64, f64, u64, Boundary)| {
        let boundary = match boundary {
            Boundary::Periodic => "periodic",
            Boundary::Zero => "zero",
            Boundary::Wall => "wall",
        };
        format!("n = {n} from lo = {lo:?} to hi = {hi:?} with a {boundary} boundary")
    };
    for (k, axis) in side.axes().iter().enumerate() {
        let (lo, hi, n) = (words.number()?, words.number()?, words.integer()?);
        let saved = (lo, hi, n, BOUNDARIES[words.up_to("a boundary", BOUNDARIES.len() - 1)?]);
        let own = (axis.lo, axis.hi, axis.n as u64, axis.boundary);
        let number = if own_count == 1 { String::new() } else { format!("{k} of ") };
        ensure!(
            saved == own,
            Checkpoint,
            "is for another grid: its axis {number}{name} has {}, and the solver's has {}",
            describe(saved),
            describe(own)
        );
    }
    Ok(())
}

/// A column-major matrix.
pub(super) fn columns(
    words: &mut Words<impl Read + Seek>,
    machine: &Machine,
    rows: usize,
    count: usize,
) -> Result<Columns> {
    words.expect(rows as u64 * count as u64)?;
    let mut matrix = Columns::unset(&machine.memory, rows, count, 0)?;
    matrix.iter_mut().try_for_each(|column| words.numbers(column))?;
    Ok(matrix)
}

/// What version 2 adds to a report.
pub(super) fn report_additions(words: &mut Words<impl Read + Seek>, report: &mut Report) -> Result<()> {
    if words.version() > 1 {
        (report.error_sum, report.pace) = (words.number()?, words.number()?);
        ensure!(report.pace >= 0.0, Checkpoint, "is damaged: the pace of the last step is {:?}", report.pace);
    }
    Ok(())
}

pub(super) fn distribution(
    words: &mut Words<impl Read + Seek>,
    machine: &Machine,
    shape: [usize; 2],
) -> Result<Distribution> {
    let full_rank = shape[0].min(shape[1]);
    // Corrections come on top of the SVD, so there may be more terms than the full rank.
    let terms = words.up_to("the number of terms", full_rank + MAX_POINTS)?;
    let (svd_rank, cross_rank) =
        (words.up_to("the SVD rank", terms.min(full_rank))?, words.up_to("the cross rank", full_rank)?);
    let mut window = Window::whole(shape);
    for (first, n) in window.first.iter_mut().zip(shape) {
        *first = words.up_to("the start of the window", n - 1)?;
    }
    for size in &mut window.shape {
        *size = words.up_to("the size of the window", *size)?;
    }
    let mut report = Report {
        samples: words.integer()?,
        error: words.number()?,
        tolerance: words.number()?,
        capped: words.flag("the flag of the rank cap")?,
        trace_steps: words.up_to("the trace steps", MAX_TRACE_STEPS)?,
        ..Report::default()
    };
    report_additions(words, &mut report)?;

    words.expect(terms as u64 * (1 + shape[0] as u64 + shape[1] as u64) + 2 * cross_rank as u64)?;
    let mut factors = Factors::zero(&machine.memory, shape, terms)?;
    factors.weights.resize(terms, 0.0);
    words.numbers(&mut factors.weights)?;
    for side in &mut factors.sides {
        for _ in 0..terms {
            let vector = side.next()?.1;
            words.numbers(vector)?;
            let squares = vector::dot(machine.isa, vector, vector);
            ensure!(
                (squares - 1.0).abs() < LENGTH_SLACK,
                Checkpoint,
                "is damaged: a vector of the factors has the squared length {squares:?}"
            );
            side.keep_next();
        }
    }
    let mut pivots = vec![[0; 2]; cross_rank];
    for (index, n) in pivots.iter_mut().flat_map(|pivot| pivot.iter_mut().zip(shape)) {
        *index = words.up_to("a pivot", n - 1)?;
    }
    Ok(Distribution { factors, svd_rank, pivots, window, report })
}
