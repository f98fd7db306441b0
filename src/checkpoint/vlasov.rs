//! Reading the part of a checkpoint that holds a plasma.

use std::io::{Read, Seek};

use super::read::{columns, distribution, report_additions, same_side};
use super::words::Words;
use super::{MODES, OPERATORS, SCHEMES, STORAGES, WALL_ABSORBS, WALL_INFLOW, WALL_REFLECTS};
use crate::error::{Result, ensure};
use crate::grid::{Boundary, MAX_AXES, MAX_POINTS};
use crate::lowrank::Factors;
use crate::machine::{Buffer, Machine};
use crate::transport::{Report, Settings};
use crate::vlasov::{
    Array, Collisions, Conservation, Contents, Ledger, Moments, Species, State, Storage, Totals, Vlasov, Wall,
    WallField, Watch,
};

/// Reads into a plasma of its own, which takes the place of `vlasov` only if all is sound.
pub(super) fn read(
    mut words: Words<impl Read + Seek>,
    machine: &Machine,
    settings: &Settings,
    vlasov: &mut Vlasov,
) -> Result<()> {
    let count = words.integer()?;
    ensure!(
        count == vlasov.species.len() as u64 && count > 0,
        Checkpoint,
        "holds {count} species, and the solver has {}",
        vlasov.species.len()
    );
    let has_field_callback = vlasov.fields.solver.is_some();
    for (name, attached) in [("field solver", has_field_callback), ("drive", vlasov.fields.drive.is_some())] {
        ensure!(
            !words.flag(name)? || attached,
            Checkpoint,
            "was saved with a {name} callback, which is missing now; attach it before restoring"
        );
    }
    let mut saved = Vlasov::new(vlasov.space, vlasov.options.storage);
    saved.options = vlasov.options;
    saved.options.conservation = MODES[words.up_to("the conservation mode", MODES.len() - 1)?];
    saved.options.set_filter(words.number()?)?;
    saved.options.set_linear_solver(words.flag("the preconditioner")?, words.integer()? as i64)?;
    let conserving = saved.options.conservation == Conservation::All;
    let has_totals = words.up_to("the flag of the totals", usize::from(conserving))? == 1;
    let mut totals = Totals { momentum: [words.number()?, 0.0, 0.0], energy: words.number()? };
    let is_version_1 = words.version() == 1;
    if !is_version_1 {
        words.numbers(&mut totals.momentum[1..])?;
        plasma_additions(&mut words, machine, &mut saved)?;
    }
    for (index, own) in vlasov.species.iter().enumerate() {
        let species = species(&mut words, machine, &saved, index, own)?;
        saved.species.push(species);
    }
    words.finish()?;

    // Version 1 knows nothing of the rest of the set-up, which stays as the host has made it.
    (if is_version_1 { &*vlasov } else { &saved }).check_options(&saved.options, settings, has_field_callback)?;
    if is_version_1 && saved.options.storage == Storage::Full {
        saved.set_storage(machine, settings, Storage::Full)?;
    }
    if saved.fields.wall_fields != [WallField::Potential(0.0); 2] {
        saved.check_wall_fields_apply()?;
        ensure!(!has_field_callback, State, "it has wall fields, which cannot be combined with a field callback");
    }
    if let Some(b) = &saved.fields.magnetic {
        saved.check_magnetic_field(b)?;
    }
    (vlasov.options, vlasov.watch) = (saved.options, saved.watch);
    vlasov.totals = has_totals.then_some(totals).filter(|_| !has_field_callback);
    if is_version_1 {
        vlasov.species.iter_mut().zip(saved.species).for_each(|(own, saved)| own.state = saved.state);
    } else {
        vlasov.species = saved.species;
        vlasov.fields.magnetic = saved.fields.magnetic;
        vlasov.fields.wall_fields = saved.fields.wall_fields;
        vlasov.fields.background = saved.fields.background;
    }
    Ok(())
}

fn numbers(words: &mut Words<impl Read + Seek>, machine: &Machine, len: usize) -> Result<Buffer> {
    words.expect(len as u64)?;
    let mut values = machine.memory.take(len)?;
    words.numbers(&mut values)?;
    Ok(values)
}

/// What version 2 adds for the plasma as a whole.
fn plasma_additions(words: &mut Words<impl Read + Seek>, machine: &Machine, saved: &mut Vlasov) -> Result<()> {
    saved.options.scheme = SCHEMES[words.up_to("the scheme", SCHEMES.len() - 1)?];
    saved.options.storage = STORAGES[words.up_to("the storage", STORAGES.len() - 1)?];
    saved.watch = Watch { field_phase: words.number()?, energy_restored: words.number()? };
    saved.fields.background = words.number()?;
    for end in &mut saved.fields.wall_fields {
        let is_field = words.flag("the flag of a wall field")?;
        *end = if is_field { WallField::Field(words.number()?) } else { WallField::Potential(words.number()?) };
    }
    WallField::check(saved.fields.wall_fields)?;
    if words.flag("the flag of the magnetic field")? {
        saved.fields.magnetic = Some(numbers(words, machine, MAX_AXES * saved.space.points())?);
    }
    Ok(())
}

fn species(
    words: &mut Words<impl Read + Seek>,
    machine: &Machine,
    saved: &Vlasov,
    index: usize,
    own: &Species,
) -> Result<Species> {
    same_side(words, &format!("v of species {index}"), &own.velocity)?;
    for (name, own) in [("charge", own.charge), ("mass", own.mass)] {
        let saved = words.number()?;
        ensure!(saved == own, Checkpoint, "has {name} = {saved:?} for species {index}, and the solver has {own:?}");
    }
    let mut species = Species::new(own.velocity, own.charge, own.mass);
    let shape = [saved.space.points(), own.velocity.points()];
    let mut is_array = false;
    if words.version() > 1 {
        surroundings(words, machine, saved, &mut species)?;
        is_array = words.flag("the flag of the full array")?;
        let misfit = saved.options.storage == if is_array { Storage::LowRank } else { Storage::Full };
        ensure!(!misfit, Checkpoint, "is damaged: species {index} is not held in the storage that is set");
    }
    let f = if is_array {
        Contents::Full(array(words, machine, shape)?)
    } else {
        Contents::LowRank(distribution(words, machine, shape)?)
    };

    let ledger =
        Ledger { mass: words.number()?, lost: words.number()?, drive_work: words.number()?, ..Ledger::default() };
    let mut state = State {
        f,
        earlier: None,
        ledger,
        iterations: words.up_to("the iterations", i32::MAX as usize)?,
        review: Default::default(),
    };
    if words.flag("the flag of the history")? {
        let time = words.number()?;
        let (density, flux) = (numbers(words, machine, shape[0])?, numbers(words, machine, shape[0])?);
        state.earlier = Some(Moments { time, density, flux });
    }
    if words.version() == 1 {
        state.ledger.non_negative = state.f.is_non_negative(machine)?;
    } else {
        let ledger = &mut state.ledger;
        (ledger.gained, ledger.refused) = (words.number()?, words.number()?);
        ledger.non_negative = words.flag("the flag of the sign")?;
        for wall in ledger.walls[..saved.space.axis_count()].as_flattened_mut() {
            words.numbers(&mut wall.outward.0)?;
            words.numbers(&mut wall.inward.0)?;
        }
        words.numbers(ledger.refused_at_walls[..saved.space.axis_count()].as_flattened_mut())?;
        words.numbers(&mut ledger.sourced.0)?;
        state.review.steps = words.up_to("the steps since the storage was reviewed", i32::MAX as usize)?;
        state.review.returns = words.up_to("the returns to low rank", i32::MAX as usize)?;
    }
    species.state = Some(state);
    Ok(species)
}

/// A species' walls, source and collisions.
fn surroundings(
    words: &mut Words<impl Read + Seek>,
    machine: &Machine,
    saved: &Vlasov,
    species: &mut Species,
) -> Result<()> {
    let (nx, nv) = (saved.space.points(), species.velocity.points());
    for (axis, x) in saved.space.axes().iter().enumerate() {
        for end in 0..2 {
            let most = if x.boundary == Boundary::Wall { WALL_INFLOW } else { WALL_ABSORBS };
            species.walls[axis][end] = match words.up_to("the kind of a wall", most)? {
                WALL_ABSORBS => Wall::Absorbing,
                WALL_REFLECTS => species.check_reflection(axis).map(|()| Wall::Reflecting)?,
                _ => Wall::Inflow(numbers(words, machine, nv)?),
            };
        }
    }
    let rank = words.up_to("the rank of the source", MAX_POINTS)?;
    if rank > 0 {
        let sides = [columns(words, machine, nx, rank)?, columns(words, machine, nv, rank)?];
        species.source = Some(Factors { sides, weights: vec![1.0; rank] });
    }
    if let Some(operator) = OPERATORS[words.up_to("the collision model", OPERATORS.len() - 1)?] {
        let frequency = numbers(words, machine, nx)?;
        Collisions::check_frequency(&frequency)?;
        species.collisions = Some(Collisions { operator, frequency });
    }
    Ok(())
}

fn array(words: &mut Words<impl Read + Seek>, machine: &Machine, [nx, nv]: [usize; 2]) -> Result<Array> {
    let mut report = Report::default();
    report_additions(words, &mut report)?;
    let scale = words.number()?;
    ensure!(scale.is_normal() && scale > 0.0, Checkpoint, "is damaged: the scale of an array is {scale:?}");
    let density = if words.flag("the flag of the density")? { Some(numbers(words, machine, nx)?) } else { None };
    Ok(Array { values: columns(words, machine, nx, nv)?, scale, report, density })
}
