//! The step on a tile, which holds all velocities at a few points of space.

use super::grid::Grid;
use super::line;
use super::local::Local;
use super::maxwellian::Moments;
use crate::grid::MAX_AXES;
use crate::simd::collision::bell::{self, Bell, Statistics};
use crate::simd::collision::tile::{self, Sums, Sweep};
use crate::simd::collision::{LANES, Lanes, ONES, ZEROS, each, row};
use crate::simd::vector;
use crate::vlasov::Operator;

/// Whether the little that Dougherty's kernel does to the moments is undone.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repair {
    Here,
    /// Factors get their moments back after truncation.
    Later,
}

pub(super) fn moments(grid: &Grid, operator: Operator, f: &[Lanes]) -> Moments {
    let sums = tile::sums(grid.isa, f, grid.extents, &grid.origin.map(|origin| [origin; LANES]));
    let q = each(|l| (0..grid.axes).map(|axis| grid.metric[axis] * sums.q[axis][l]).sum());
    let at_ends = if operator == Operator::Dougherty { sum_at_ends(grid, f) } else { ZEROS };
    Moments { mass: sums.mass, k: sums.k, q, at_ends }
}

/// The sum over the first and the last point of each axis.
fn sum_at_ends(grid: &Grid, f: &[Lanes]) -> Lanes {
    let (mut sum, mut stride) = (ZEROS, 1);
    for n in &grid.extents[..grid.axes] {
        for block in f.chunks(n * stride) {
            let ends = block[..stride].iter().chain(&block[(n - 1) * stride..]);
            sum = ends.fold(sum, |sum, value| each(|l| sum[l] + value[l]));
        }
        stride *= n;
    }
    sum
}

/// Room for two functions along each axis, or for a row and the values that it is applied to.
fn tables_len(grid: &Grid) -> usize {
    2 * grid.table_len().max(line::row_len(grid.extents[0]))
}

/// The doubles that [`collide`] needs to work in.
pub(super) fn scratch_len(grid: &Grid, operator: Operator) -> usize {
    let tiles = if operator == Operator::Dougherty { 2 } else { 0 };
    LANES * (tables_len(grid) + tiles * grid.points())
}

/// Sets each table to its axis's bell, or to 1 for a missing axis.
fn tabulate<'a>(grid: &Grid, bells: &[Bell; MAX_AXES], room: &'a mut [Lanes]) -> tile::Tables<'a> {
    let mut tables = grid.tables(room);
    for (axis, table) in tables.iter_mut().enumerate() {
        if axis < grid.axes { bell::tabulate(grid.isa, table, &bells[axis], 0) } else { table.fill(ONES) }
    }
    tables.map(|table| &*table)
}

pub(super) fn collide(grid: &Grid, local: &Local, f: &mut [Lanes], repair: Repair, scratch: &mut [f64]) {
    if local.share == ZEROS {
        return;
    }
    let (isa, mass) = (grid.isa, local.maxwellian.mass);
    let (tables, tiles) = scratch.as_chunks_mut().0.split_at_mut(tables_len(grid));
    let maxwellian = tabulate(grid, &local.maxwellian.bells, tables);
    if local.has_kernel() {
        let departure = &mut tiles[..f.len()];
        departure.copy_from_slice(f);
        tile::mix(isa, departure, ONES, mass.map(|mass| -mass), maxwellian);
    }
    tile::mix(isa, f, local.share.map(|share| 1.0 - share), each(|l| local.share[l] * mass[l]), maxwellian);
    if !local.has_kernel() {
        return;
    }

    let (mut departure, mut spare) = tiles.split_at_mut(f.len());
    let before = (repair == Repair::Here).then(|| sums_about_mean(grid, local, departure));
    for axis in 0..grid.axes {
        if grid.axes == 1 {
            line::sweep(grid, local, spare, departure, tables);
        } else {
            sweep(grid, local, axis, spare, departure, tables);
        }
        std::mem::swap(&mut departure, &mut spare);
    }
    if let Some(before) = before {
        restore_moments(grid, local, departure, &before, tables);
    }
    vector::add_multiple(isa, f.as_flattened_mut(), 1.0, departure.as_flattened());
}

/// Applies Dougherty's kernel along one of several axes.
fn sweep(grid: &Grid, local: &Local, axis: usize, new: &mut [Lanes], old: &[Lanes], room: &mut [Lanes]) {
    let (gather, n, stride) = (local.gather(grid, axis), grid.extents[axis], grid.extents[..axis].iter().product());
    for point in 0..n {
        let window = row::weights(grid.isa, &mut room[..n], &gather, point);
        tile::gather(grid.isa, new, old, &Sweep { point, first: window.start, weights: &room[window], n, stride });
    }
}

fn sums_about_mean(grid: &Grid, local: &Local, values: &[Lanes]) -> Sums {
    tile::sums(grid.isa, values, grid.extents, &local.maxwellian.bells.map(|bell| bell.node))
}

/// Adds the Gaussian times a polynomial that gives `departure` the density, momentum and energy that it had `before`
/// the kernel, times the kernel's gain.
///
/// Under the Gaussian, 1 and the polynomials `P = k - mean k` and `Q = q - mean q - tilt P` of all axes are
/// orthogonal. The moments are the sums with 1, with each P, and with the sum of `metric Q`.
fn restore_moments(grid: &Grid, local: &Local, departure: &mut [Lanes], before: &Sums, room: &mut [Lanes]) {
    let (mut bells, mut statistics) = ([Bell::default(); MAX_AXES], [Statistics::default(); MAX_AXES]);
    for (axis, bell) in bells[..grid.axes].iter_mut().enumerate() {
        let Bell { node, fraction, .. } = local.maxwellian.bells[axis];
        let curvature = local.thermal(grid, axis).map(|thermal| -0.5 / thermal);
        *bell = Bell { node, curvature, slope: each(|l| curvature[l] * (1.0 - 2.0 * fraction[l])), ..Bell::default() };
        statistics[axis] = grid.measure(axis, bell, local.gain.map(|gain| gain > 0.0));
    }
    let after = sums_about_mean(grid, local, departure);
    let excess = |after: Lanes, before: Lanes| each(|l| after[l] - local.gain[l] * before[l]);
    let sums = Sums {
        mass: excess(after.mass, before.mass),
        k: std::array::from_fn(|axis| excess(after.k[axis], before.k[axis])),
        q: std::array::from_fn(|axis| excess(after.q[axis], before.q[axis])),
    };

    // For each axis, the coefficients of 1, k and q.
    let mut parabolas = [[ZEROS; 3]; MAX_AXES];
    for l in (0..LANES).filter(|l| local.gain[*l] > 0.0) {
        let (mass, statistics) = (sums.mass[l], &statistics[..grid.axes]);
        let with_p = |axis: usize| sums.k[axis][l] - statistics[axis].k[l] * mass;
        let tilt = |axis: usize| statistics[axis].kq[l] / statistics[axis].kk[l];
        let (mut with_q, mut q_squared, mut scale) = (0.0, 0.0, -1.0);
        for (axis, s) in statistics.iter().enumerate() {
            with_q += grid.metric[axis] * (sums.q[axis][l] - s.q[l] * mass - tilt(axis) * with_p(axis));
            q_squared += grid.metric[axis].powi(2) * (s.qq[l] - tilt(axis) * s.kq[l]);
            scale /= s.sum[l];
        }
        for (axis, s) in statistics.iter().enumerate() {
            let quadratic = grid.metric[axis] * with_q / q_squared;
            let linear = with_p(axis) / s.kk[l] - quadratic * tilt(axis);
            let constant = mass / grid.axes as f64 - linear * s.k[l] - quadratic * s.q[l];
            for (lanes, coefficient) in parabolas[axis].iter_mut().zip([constant, linear, quadratic]) {
                lanes[l] = scale * coefficient;
            }
        }
    }
    let (factors, terms) = room.split_at_mut(grid.table_len());
    let mut terms = grid.tables(terms);
    for ((table, bell), parabola) in terms.iter_mut().zip(&bells).zip(parabolas) {
        bell::tabulate_parabola(grid.isa, table, bell.node, parabola);
    }
    tile::add_shape(grid.isa, departure, tabulate(grid, &bells, factors), terms.map(|table| &*table));
}
