//! Reading a checkpoint. The solver changes only once all of it has been read and found sound.

use std::io::{Read, Seek};

use super::words::Words;
use super::{ADVECTION, MODES, VLASOV};
use crate::error::{Error, Result, ensure};
use crate::grid::{Axis, Grid};
use crate::lowrank::Factors;
use crate::machine::Machine;
use crate::simd::vector;
use crate::solver::{Problem, Solver};
use crate::transport::{Distribution, MAX_TRACE_STEPS, Report, Settings, Window};
use crate::vlasov::{Ledger, Moments, State, Totals, Vlasov};

/// No step adds more terms than this to its SVD.
const MOST_CORRECTIONS: usize = 16;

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
    same_axis(&mut words, "x", &solver.problem.x())?;
    let (time, steps, seed, random) = (words.number()?, words.integer()?, words.integer()? as i64, words.integer()?);
    let mut settings = Settings::default();
    settings.set_tolerances(words.number()?, words.number()?, words.flag("the tolerance mode")?)?;
    settings.set_max_rank(words.integer()? as i64)?;
    settings.set_interpolation(words.integer()? as i64)?;
    settings.set_trace_steps(words.integer()? as i64)?;
    match &mut solver.problem {
        Problem::Advection(advection) => {
            same_axis(&mut words, "y", &advection.grid[1])?;
            let f = distribution(&mut words, &solver.machine, advection.grid)?;
            words.finish()?;
            advection.f = Some(f);
        }
        Problem::Vlasov(problem) => vlasov(words, &solver.machine, problem)?,
    }
    (solver.time, solver.steps, solver.seed, solver.random, solver.settings) = (time, steps, seed, random, settings);
    Ok(())
}

fn same_axis(words: &mut Words<impl Read + Seek>, name: &str, axis: &Axis) -> Result<()> {
    let saved = (words.number()?, words.number()?, words.integer()?, words.flag("a boundary")?);
    let own = (axis.lo, axis.hi, axis.n as u64, axis.is_periodic());
    let describe = |(lo, hi, n, periodic): (f64, f64, u64, bool)| {
        format!(
            "n = {n} from lo = {lo:?} to hi = {hi:?} with a {} boundary",
            if periodic { "periodic" } else { "zero" }
        )
    };
    ensure!(
        saved == own,
        Checkpoint,
        "is for another grid: its axis {name} has {}, and the solver's has {}",
        describe(saved),
        describe(own)
    );
    Ok(())
}

fn vlasov(mut words: Words<impl Read + Seek>, machine: &Machine, vlasov: &mut Vlasov) -> Result<()> {
    let count = words.integer()?;
    ensure!(
        count == vlasov.species.len() as u64 && count > 0,
        Checkpoint,
        "holds {count} species, and the solver has {}",
        vlasov.species.len()
    );
    for (name, attached) in [("field solver", vlasov.fields.solver.is_some()), ("drive", vlasov.fields.drive.is_some())]
    {
        ensure!(
            !words.flag(name)? || attached,
            Checkpoint,
            "was saved with a {name} callback, which is missing now; attach it before restoring"
        );
    }
    let mut options = vlasov.options;
    options.set_conservation(
        MODES[words.up_to("the conservation mode", MODES.len() - 1)?],
        vlasov.fields.solver.is_some(),
    )?;
    options.set_filter(words.number()?)?;
    options.set_linear_solver(words.flag("the preconditioner")?, words.integer()? as i64)?;
    let conserving = options.conservation == crate::Conservation::All;
    let totals = (
        words.up_to("the flag of the totals", usize::from(conserving))? == 1,
        Totals { momentum: words.number()?, energy: words.number()? },
    );

    let mut states = Vec::new();
    for (index, species) in vlasov.species.iter().enumerate() {
        same_axis(&mut words, &format!("v of species {index}"), &species.v)?;
        for (name, own) in [("charge", species.charge), ("mass", species.mass)] {
            let saved = words.number()?;
            ensure!(saved == own, Checkpoint, "has {name} = {saved:?} for species {index}, and the solver has {own:?}");
        }
        states.push(state(&mut words, machine, [vlasov.x, species.v])?);
    }
    words.finish()?;
    (vlasov.options, vlasov.totals) = (options, totals.0.then_some(totals.1));
    vlasov.species.iter_mut().zip(states).for_each(|(species, state)| species.state = Some(state));
    Ok(())
}

fn state(words: &mut Words<impl Read + Seek>, machine: &Machine, grid: Grid) -> Result<State> {
    let f = distribution(words, machine, grid)?;
    let ledger = Ledger { mass: words.number()?, lost: words.number()?, drive_work: words.number()? };
    let (iterations, mut earlier) = (words.up_to("the iterations", i32::MAX as usize)?, None);
    if words.flag("the flag of the history")? {
        words.expect(1 + 2 * grid[0].n as u64)?;
        let moments = earlier.insert(Moments {
            time: words.number()?,
            density: machine.memory.take(grid[0].n)?,
            flux: machine.memory.take(grid[0].n)?,
        });
        words.numbers(&mut moments.density)?;
        words.numbers(&mut moments.flux)?;
    }
    Ok(State { f, earlier, ledger, iterations })
}

fn distribution(words: &mut Words<impl Read + Seek>, machine: &Machine, grid: Grid) -> Result<Distribution> {
    let shape = grid.map(|axis| axis.n);
    let full_rank = shape[0].min(shape[1]);
    let terms = words.up_to("the number of terms", full_rank + MOST_CORRECTIONS)?;
    let (svd_rank, cross_rank) =
        (words.up_to("the SVD rank", terms.min(full_rank))?, words.up_to("the cross rank", full_rank)?);
    let mut window = Window::whole(shape);
    for (first, n) in window.first.iter_mut().zip(shape) {
        *first = words.up_to("the start of the window", n - 1)?;
    }
    for size in &mut window.shape {
        *size = words.up_to("the size of the window", *size)?;
    }
    let report = Report {
        samples: words.integer()?,
        error: words.number()?,
        tolerance: words.number()?,
        capped: words.flag("the flag of the rank cap")?,
        trace_steps: words.up_to("the trace steps", MAX_TRACE_STEPS)?,
    };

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
                (squares - 1.0).abs() < 1e-3,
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
