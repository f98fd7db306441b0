//! Collisions on a full array, a strip of tiles at a time.

use super::grid::Grid;
use super::local::Local;
use super::tile::{self, Repair};
use crate::error::Result;
use crate::lowrank::Columns;
use crate::machine::Machine;
use crate::simd::collision::{LANES, Lanes, ZEROS};
use crate::vlasov::{Array, Species};

/// A strip has about this many doubles for each thread, so that it is still in the cache when it is written out.
const STRIP: usize = 1 << 16;
/// Under a memory limit an array has at least this many strips. One, with its scratch space, then fits in the
/// room that the choice of storage has left, however many threads there are.
const FEWEST_STRIPS: usize = 12;
/// The columns that a job writes.
const COLUMNS_PER_JOB: usize = 64;
/// Rough multiply-adds for an entry.
const WORK: usize = 20;

/// f after the species' collisions have acted for `dt`.
pub(in crate::vlasov) fn collide_array(machine: &Machine, species: &Species, f: &Array, dt: f64) -> Result<Array> {
    let collisions = species.collisions.as_ref().expect("only a species with collisions collides");
    let (grid, [rows, columns]) = (Grid::new(machine.isa, &machine.memory, &species.velocity)?, f.shape());
    // Each tile is on its own, so the bits do not depend on how many a strip has.
    let tiles = (machine.workers.count() * (STRIP / (LANES * columns)).max(1)).min(rows.div_ceil(LANES));
    let tiles = if machine.memory.limit() == 0 { tiles } else { tiles.min(rows / (LANES * FEWEST_STRIPS)).max(1) };
    let mut strip = Columns::unset(&machine.memory, LANES * columns, tiles, 0)?;
    let (old, mut new) = (&f.values, Columns::unset(&machine.memory, rows, columns, 0)?);
    let scratch_len = tile::scratch_len(&grid, collisions.operator);

    for first in (0..rows).step_by(LANES * tiles) {
        let end = rows.min(first + LANES * tiles);
        let (jobs, entries) = (strip.iter_mut().zip((first..end).step_by(LANES)), (end - first) * columns);
        machine.for_each_with_scratch(WORK * entries, scratch_len, jobs, |(values, row), scratch| {
            let values: &mut [Lanes] = values.as_chunks_mut().0;
            for (value, column) in values.iter_mut().zip(old.iter()) {
                *value = padded(&column[row..]);
            }
            let moments = tile::moments(&grid, collisions.operator, values);
            let local = Local::new(&grid, &moments, collisions.operator, &collisions.frequency[row..], dt);
            tile::collide(&grid, &local, values, Repair::Here, scratch);
        })?;

        let strip = &strip;
        machine.workers.for_each(entries, new.groups_mut(COLUMNS_PER_JOB).enumerate(), |(job, group)| {
            for (j, column) in (job * COLUMNS_PER_JOB..).zip(group) {
                let (whole, rest) = column[first..end].as_chunks_mut::<LANES>();
                let lanes = |tile: usize| strip.column(tile).as_chunks::<LANES>().0[j];
                whole.iter_mut().enumerate().for_each(|(tile, out)| *out = lanes(tile));
                if !rest.is_empty() {
                    rest.copy_from_slice(&lanes(whole.len())[..rest.len()]);
                }
            }
        });
    }
    Ok(Array { scale: f.scale, ..Array::new(new) })
}

/// The first values, with zeros in any lanes that they do not fill.
#[inline]
pub(super) fn padded(values: &[f64]) -> Lanes {
    if let Some(lanes) = values.first_chunk() {
        return *lanes;
    }
    let mut lanes = ZEROS;
    lanes.iter_mut().zip(values).for_each(|(lane, value)| *lane = *value);
    lanes
}
