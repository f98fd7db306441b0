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
use crate::simd::{products, vector};
use crate::vlasov::{Amounts, Array, Crossings};
use pass::Pass;

/// Applies a sweep, and then to each column while it is in the cache the periodic part of a drift.
/// Returns the sum of the values that leave through the ends of v, as entries of f.
pub(super) fn sweep(
    machine: &Machine,
    [space, velocity]: [&Side; 2],
    f: &Array,
    sweep: &Sweep,
    drift: Option<&Drift<'_>>,
) -> Result<(Array, f64)> {
    let (isa, points, axis) = (machine.isa, space.points(), sweep.axis);
    let (n, step, line_len) = (velocity.extents()[axis], velocity.stride(axis), stride_for(points));
    let (zeros, room_len) = (machine.memory.zeros(points)?, Stencils::room(points, sweep.width));
    let pass = Pass { machine, velocity, f, axis, scratch_len: room_len + BLOCK * line_len + scratch_len(space) };
    let (new, outflows) = pass.run(|lines, scratch| {
        let (room, rest) = scratch.split_at_mut(room_len);
        let (swept, scratch) = rest.split_at_mut(BLOCK * line_len);
        let (mut columns, mut outflow) = (swept.chunks_mut(line_len), 0.0);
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
                    outflow += vector::sum(isa, swept[0]);
                }
                let first = line.first;
                line.write(|k, out| {
                    let in_block = (k - first) % BLOCK;
                    if in_block == 0 {
                        shift_bundle_block(isa, &mut swept, &stencils, old, k as i64);
                    }
                    places[axis] = k;
                    match drift {
                        Some(drift) => drift.shift_column(isa, out, swept[in_block], places, scratch),
                        None => out.copy_from_slice(swept[in_block]),
                    }
                });
            }
        }
        outflow
    })?;
    Ok((new, f.scale * outflows.iter().sum::<f64>()))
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
        let mut walls = [Crossings::default(); 2];
        lines.write_each(|point, out| {
            let flight = drift.flight(axis, velocity.places(point)[axis]);
            let (own, mirror) = (f.values.column(point), f.values.column(drift.mirrored(axis, point)));
            let old = Upstream { own, mirror, inflow: drift.inflow(axis, &flight, point) / f.scale };
            flight.apply(isa, out, old);
            let (crossed, one) =
                (flight.crossings(isa, old), Amounts::at_velocity(f.scale, velocity.coordinates(point)));
            walls[flight.entry].inward.add(crossed[flight.entry], &one);
            walls[flight.exit].outward.add(crossed[flight.exit], &one);
        });
        walls
    })?;
    let mut walls = [Crossings::default(); 2];
    for part in parts {
        walls.iter_mut().zip(&part).for_each(|(wall, part)| wall.add(1.0, part));
    }
    Ok((new, walls))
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
