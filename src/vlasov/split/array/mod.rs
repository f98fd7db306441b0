//! The flows on a full array. Each is one pass that writes a new array and sums its density on the way.

mod pass;

use super::drift::Drift;
use super::orbit::Sweep;
use super::shift::scratch_len;
use super::wall::Upstream;
use crate::error::Result;
use crate::grid::Side;
use crate::lowrank::{Factors, stride_for};
use crate::machine::Machine;
use crate::simd::lagrange::{BLOCK, Bundle, Scaling, Stencils, shift_bundle, shift_bundle_block};
use crate::simd::{Isa, products, vector};
use crate::vlasov::{Amounts, Array, Crossings};
use pass::Pass;

/// The part of a drift that a sweep applies to each column while that is in the cache.
#[derive(Clone, Copy)]
pub(super) enum Then<'a> {
    Nothing,
    Periodic(&'a Drift<'a>),
    /// The flight along the first axis, whose walls must not reflect: that needs another column.
    Flight(&'a Drift<'a>),
}

/// What a pass has carried off the grid, as entries of f.
#[derive(Default)]
pub(super) struct Carried {
    pub through_v: f64,
    pub walls: [Crossings; 2],
}

impl Carried {
    /// The sum over the jobs of a pass, for an array with this scale.
    fn total(parts: &[Self], scale: f64) -> Self {
        let mut total =
            Self { through_v: scale * parts.iter().map(|part| part.through_v).sum::<f64>(), ..Self::default() };
        for part in parts {
            total.walls.iter_mut().zip(&part.walls).for_each(|(wall, part)| wall.add(scale, part));
        }
        total
    }

    /// Flies the column of a point of velocity, given with its mirror image, of an array with this scale.
    fn fly(
        &mut self,
        isa: Isa,
        (drift, axis): (&Drift<'_>, usize),
        point: usize,
        old: ([&[f64]; 2], f64),
        out: &mut [f64],
    ) {
        let (velocity, ([own, mirror], scale)) = (&drift.species.velocity, old);
        let flight = drift.flight(axis, velocity.places(point)[axis]);
        let old = Upstream { own, mirror, inflow: drift.inflow(axis, &flight, point) / scale };
        flight.apply(isa, out, old);
        let (crossed, one) = (flight.crossings(isa, old), Amounts::at_velocity(1.0, velocity.coordinates(point)));
        self.walls[flight.entry].inward.add(crossed[flight.entry], &one);
        self.walls[flight.exit].outward.add(crossed[flight.exit], &one);
    }
}

/// Applies a sweep, and `then` a part of a drift.
pub(super) fn sweep(
    machine: &Machine,
    [space, velocity]: [&Side; 2],
    f: &Array,
    sweep: &Sweep,
    then: Then<'_>,
) -> Result<(Array, Carried)> {
    let (isa, points, axis) = (machine.isa, space.points(), sweep.axis);
    let (n, step, line_len) = (velocity.extents()[axis], velocity.stride(axis), stride_for(points));
    let (zeros, room_len) = (machine.memory.zeros(points)?, Stencils::room(points, sweep.width));
    let pass = Pass { machine, velocity, f, axis, scratch_len: room_len + BLOCK * line_len + scratch_len(space) };
    let (new, parts) = pass.run(|lines, scratch| {
        let (room, rest) = scratch.split_at_mut(room_len);
        let (swept, scratch) = rest.split_at_mut(BLOCK * line_len);
        let (mut columns, mut carried) = (swept.chunks_mut(line_len), Carried::default());
        let mut swept: [&mut [f64]; BLOCK] = std::array::from_fn(|_| &mut columns.next().unwrap_or_default()[..points]);
        while let Some(start) = lines.peek() {
            let arm = sweep.arm(velocity, start);
            let stencils =
                Stencils::new(isa, room, sweep.width, &sweep.amounts, Scaling { lever: arm, farthest: sweep.farthest });
            let reach = stencils.reach();
            while let Some(mut line) = lines.next_if(|start| sweep.arm(velocity, start) == arm) {
                let (data, stride) = f.values.strided(line.start, step);
                let (old, mut places) = (Bundle { data, stride, n, zeros: &zeros }, velocity.places(line.start));
                // What is shifted beyond the ends is counted by the job that has the line's first point.
                for k in (1 - reach.end..0).chain(n as i64..n as i64 - reach.start).filter(|_| line.first == 0) {
                    shift_bundle(isa, swept[0], &stencils, old, k);
                    carried.through_v += vector::sum(isa, swept[0]);
                }
                let (start, first) = (line.start, line.first);
                line.write(|k, out| {
                    let in_block = (k - first) % BLOCK;
                    if in_block == 0 {
                        shift_bundle_block(isa, &mut swept, &stencils, old, k as i64);
                    }
                    places[axis] = k;
                    let column = &*swept[in_block];
                    match then {
                        Then::Nothing => out.copy_from_slice(column),
                        Then::Periodic(drift) => drift.shift_column(isa, out, column, places, scratch),
                        Then::Flight(drift) => {
                            carried.fly(isa, (drift, 0), start + k * step, ([column; 2], f.scale), out)
                        }
                    }
                });
            }
        }
        carried
    })?;
    Ok((new, Carried::total(&parts, f.scale)))
}

/// The periodic part of a drift.
pub(super) fn drift(machine: &Machine, f: &Array, drift: &Drift<'_>) -> Result<Array> {
    let (isa, velocity) = (machine.isa, &drift.species.velocity);
    let pass = Pass { machine, velocity, f, axis: 0, scratch_len: scratch_len(drift.space) };
    let (new, _) = pass.run(|lines, scratch| {
        lines.write_each(|point, out| {
            drift.shift_column(isa, out, f.values.column(point), velocity.places(point), scratch)
        });
    })?;
    Ok(new)
}

/// The part of a drift along an axis with walls, and what crosses each of them, as entries of f.
pub(super) fn fly(machine: &Machine, f: &Array, drift: &Drift<'_>, axis: usize) -> Result<(Array, [Crossings; 2])> {
    let (isa, velocity) = (machine.isa, &drift.species.velocity);
    let (new, parts) = Pass { machine, velocity, f, axis: 0, scratch_len: 0 }.run(|lines, _| {
        let mut carried = Carried::default();
        lines.write_each(|point, out| {
            let columns = [point, drift.mirrored(axis, point)].map(|point| f.values.column(point));
            carried.fly(isa, (drift, axis), point, (columns, f.scale), out);
        });
        carried
    })?;
    Ok((new, Carried::total(&parts, f.scale).walls))
}

/// `f + dt source`.
pub(super) fn add_source(machine: &Machine, velocity: &Side, f: &Array, source: &Factors, dt: f64) -> Result<Array> {
    let isa = machine.isa;
    let (new, _) = Pass { machine, velocity, f, axis: 0, scratch_len: 0 }.run(|lines, _| {
        lines.write_each(|point, out| {
            out.copy_from_slice(f.values.column(point));
            products::accumulate(isa, out, source.sides[0].view(), &source.fibre_weights(0, point, dt / f.scale));
        });
    })?;
    Ok(new)
}
