//! Interpolating clouds for shifts of any length and for shears.
//!
//! For a piece of space at a time, the terms are summed at the nodes that its stencils read, which is a
//! matrix product, and each point then applies its own stencil.

use super::kick::Cloud;
use crate::error::Result;
use crate::grid::MAX_AXES;
use crate::lowrank::{Columns, PRODUCT_ROWS};
use crate::machine::Machine;
use crate::simd::lagrange::{Bundle, Scaling, Stencil, Stencils, shift_bundle};
use crate::simd::{products, vector};
use crate::vlasov::split::orbit::Sweep;

/// `u` holds the terms' vectors over space.
pub(super) fn interpolate(
    machine: &Machine,
    u: &Columns,
    sweep: &Sweep,
    clouds: &[Cloud<'_>],
    out: &mut Columns,
) -> Result<()> {
    let (isa, reach) = (machine.isa, sweep.reach());
    let nodes = 2 * reach as usize + 1;
    let values = Columns::from_fn(&machine.memory, u.count(), nodes * clouds.len(), |term, column| {
        let mut offsets = [0; MAX_AXES];
        offsets[sweep.axis] = (column % nodes) as i64 - reach;
        (clouds[column / nodes].value)(term, offsets)
    })?;
    let (room_len, work) =
        (Stencils::room(PRODUCT_ROWS, sweep.width), u.rows() * u.count() * sweep.width * clouds.len());
    machine.for_each_with_scratch(
        work,
        room_len + (1 + nodes) * PRODUCT_ROWS,
        out.pieces_mut(0),
        |(first, mut out), scratch| {
            let (room, rest) = scratch.split_at_mut(room_len);
            let (result, at_nodes) = rest.split_at_mut(PRODUCT_ROWS);
            let (len, mut column) = (out[0].len(), 0);
            out.iter_mut().for_each(|out| out.fill(0.0));
            for clouds in clouds.chunk_by(|a, b| a.arm == b.arm) {
                let scaling = Scaling { lever: clouds[0].arm, farthest: sweep.farthest };
                let stencils = Stencils::new(isa, room, sweep.width, &sweep.amounts[first..first + len], scaling);
                let read = stencils.reach();
                let (start, n) = ((read.start + reach) as usize, (read.end - read.start) as usize);
                for cloud in clouds {
                    let mut sums: Vec<_> =
                        at_nodes.chunks_mut(PRODUCT_ROWS).take(n).map(|sums| &mut sums[..len]).collect();
                    products::multiply(
                        isa,
                        &mut sums,
                        u.view().rows(first, len),
                        values.view_of(column + start..column + start + n),
                    );
                    let bundle = Bundle { data: at_nodes, stride: PRODUCT_ROWS, n, zeros: &[] };
                    shift_bundle(isa, &mut result[..len], &stencils, bundle, -read.start);
                    vector::add_multiple(isa, out[cloud.target], 1.0, result);
                    column += nodes;
                }
            }
        },
    )
}

/// As [`interpolate`], for one cloud and plain shifts along several axes. Each point visits the whole box of its
/// stencils' nodes, which is affordable for a few moments but not for the fibres of a cross.
pub(super) fn interpolate_in_box(
    machine: &Machine,
    u: &Columns,
    sweeps: &[Sweep],
    cloud: &Cloud<'_>,
    out: &mut [f64],
) -> Result<()> {
    let (isa, mut reach) = (machine.isa, [0; MAX_AXES]);
    sweeps.iter().for_each(|sweep| reach[sweep.axis] = sweep.reach());
    let ([nx, ny, nz], terms) = (reach.map(|reach| 2 * reach + 1), u.count());
    // The terms at a node lie together, and the nodes follow each other with the first axis fastest.
    let nodes = (0..nx * ny * nz).map(|node| [node % nx, node / nx % ny, node / (nx * ny)]);
    let offsets = nodes.map(|places| std::array::from_fn(|k| places[k] - reach[k]));
    let values = offsets.flat_map(|offsets| (0..terms).map(move |term| (cloud.value)(term, offsets)));
    let values = machine.memory.collect((nx * ny * nz) as usize * terms, values)?;

    let work = u.rows() * terms * sweeps.iter().map(|sweep| sweep.width).product::<usize>();
    machine.for_each_with_scratch(work, terms, out.chunks_mut(PRODUCT_ROWS).enumerate(), |(piece, out), scratch| {
        let at_foot = &mut scratch[..terms];
        for (point, out) in (piece * PRODUCT_ROWS..).zip(out) {
            let mut stencils = [Stencil::IDENTITY; MAX_AXES];
            sweeps.iter().for_each(|sweep| stencils[sweep.axis] = sweep.stencil(sweep.amounts[point]));
            at_foot.fill(0.0);
            for (z, z_weight) in stencils[2].nodes() {
                for (y, y_weight) in stencils[1].nodes() {
                    for (x, x_weight) in stencils[0].nodes() {
                        let node = (x + reach[0]) + nx * ((y + reach[1]) + ny * (z + reach[2]));
                        let at_node = &values[node as usize * terms..][..terms];
                        vector::add_multiple(isa, at_foot, x_weight * y_weight * z_weight, at_node);
                    }
                }
            }
            *out = u.row(point).zip(at_foot.iter()).map(|(u, value)| u * value).sum();
        }
    })
}
