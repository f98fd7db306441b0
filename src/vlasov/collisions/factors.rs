//! Collisions on factors: the new f as a matrix for the cross. Its rows are cheap.
//!
//! The moments of the factors give the step at every point of space once, and both kinds of fibre use that.

use super::array::padded;
use super::grid::Grid;
use super::kernel_column::KernelColumns;
use super::line;
use super::local::Local;
use super::maxwellian::Moments;
use super::tile::{self, Repair};
use crate::error::{Error, Result};
use crate::grid::Side;
use crate::lowrank::{Columns, Factors, Fibres};
use crate::machine::{Buffer, Lease, Machine};
use crate::simd::collision::{LANES, Lanes, ZEROS, bell, each};
use crate::simd::vector;
use crate::vlasov::{Operator, Species};

/// Rough multiply-adds for a value of a bell, and the values that fitting one takes.
const BELL_WORK: usize = 20;
const FIT_VALUES: usize = 100;
const TILES_PER_JOB: usize = 8;
/// The share of the slack that the row of Dougherty's kernel along one axis may use.
const SLACK_PER_AXIS: f64 = 0.3;

/// f after the species' collisions have acted for some time.
pub(in crate::vlasov) struct Collided<'a> {
    velocity: &'a Side,
    operator: Operator,
    f: &'a Factors,
    grid: Grid,
    /// For all points of space, in order.
    tiles: Vec<Local>,
    _room_for_tiles: Lease,
}

impl<'a> Collided<'a> {
    pub fn new(machine: &Machine, species: &'a Species, f: &'a Factors, dt: f64) -> Result<Self> {
        let collisions = species.collisions.as_ref().expect("only a species with collisions collides");
        let (velocity, [rows, columns]) = (&species.velocity, f.shape());
        let grid = Grid::new(machine.isa, &machine.memory, velocity)?;

        // The sum over velocity of f times `weight` of the cells from the origin along each axis.
        let sum = |weight: &dyn Fn(usize, f64) -> f64| {
            let (mut first, mut weights) = (machine.memory.take(grid.extents[0])?, machine.memory.take(columns)?);
            let along = |axis: usize, j: usize| weight(axis, j as f64 - grid.origin[axis]);
            first.iter_mut().enumerate().for_each(|(j, first)| *first = along(0, j));
            for (line, weights) in weights.chunks_mut(first.len()).enumerate() {
                let others = along(1, line % grid.extents[1]) + along(2, line / grid.extents[1]);
                weights.iter_mut().zip(first.iter()).for_each(|(weight, first)| *weight = first + others);
            }
            f.apply(machine, &weights)
        };
        let mass = sum(&|axis, _| f64::from(axis == 0))?;
        let with_k = (0..grid.axes).map(|own| sum(&|axis, k| if axis == own { k } else { 0.0 }));
        let with_k = with_k.collect::<Result<Vec<_>>>()?;
        let with_q = sum(&|axis, k| grid.metric[axis] * k * (k - 1.0))?;
        let is_end = |axis: usize, k: f64| [0, grid.extents[axis] - 1].contains(&((k + grid.origin[axis]) as usize));
        let at_ends = (collisions.operator == Operator::Dougherty)
            .then(|| sum(&|axis, k| f64::from(axis < grid.axes && is_end(axis, k))))
            .transpose()?;

        let (count, mut tiles) = (rows.div_ceil(LANES), Vec::new());
        let room_for_tiles = machine.memory.lease(count * size_of::<Local>())?;
        tiles.try_reserve_exact(count).map_err(|_| Error::Memory("no memory is left for the collisions".into()))?;
        tiles.resize(count, Local::default());
        let work = rows * grid.axes * FIT_VALUES * BELL_WORK;
        machine.workers.for_each(work, tiles.chunks_mut(TILES_PER_JOB).enumerate(), |(job, tiles)| {
            for (local, row) in tiles.iter_mut().zip((job * TILES_PER_JOB * LANES..).step_by(LANES)) {
                let k = std::array::from_fn(|axis| with_k.get(axis).map_or(ZEROS, |sums| padded(&sums[row..])));
                let at_ends = at_ends.as_ref().map_or(ZEROS, |sums| padded(&sums[row..]));
                let moments = Moments { mass: padded(&mass[row..]), k, q: padded(&with_q[row..]), at_ends };
                *local = Local::new(&grid, &moments, collisions.operator, &collisions.frequency[row..], dt);
            }
        });
        Ok(Self { velocity, operator: collisions.operator, f, grid, tiles, _room_for_tiles: room_for_tiles })
    }

    /// How far a row of the kernel may be off at each point of space: the further, the less of f is there.
    fn allowed_errors(&self, machine: &Machine, slack: f64) -> Result<Buffer> {
        let mut allowed = machine.memory.zeros(LANES * self.tiles.len())?;
        for (over_space, weight) in self.f.sides[0].iter().zip(&self.f.weights) {
            vector::add_squares(machine.isa, &mut allowed, weight * weight, over_space);
        }
        let per_point = SLACK_PER_AXIS * slack / (allowed.len() as f64).sqrt();
        allowed.iter_mut().for_each(|square| *square = per_point / square.max(f64::MIN_POSITIVE).sqrt());
        Ok(allowed)
    }
}

impl Fibres for Collided<'_> {
    fn cheap_side(&self) -> usize {
        1
    }

    fn cheap(&self, machine: &Machine, indices: &[usize], out: &mut Columns) -> Result<()> {
        self.f.fibres(machine, 1, indices, out)?;
        let (grid, tiles) = (&self.grid, &self.tiles);
        let (work, tile_len) = (BELL_WORK * grid.points() * indices.len(), LANES * grid.points());
        let scratch_len = tile_len + tile::scratch_len(grid, self.operator);
        let jobs = out.groups_mut(LANES).zip(indices.chunks(LANES));
        machine.for_each_with_scratch(work, scratch_len, jobs, |(fibres, indices), scratch| {
            let (values, scratch) = scratch.split_at_mut(tile_len);
            let (values, mut fibres): (&mut [Lanes], Vec<_>) = (values.as_chunks_mut().0, fibres.collect());
            let mut local = Local::default();
            for (l, index) in indices.iter().enumerate() {
                local.copy_lane(l, &tiles[index / LANES], index % LANES);
            }
            for (j, value) in values.iter_mut().enumerate() {
                *value = each(|l| fibres.get(l).map_or(0.0, |fibre| fibre[j]));
            }
            tile::collide(grid, &local, values, Repair::Later, scratch);
            for (j, value) in values.iter().enumerate() {
                fibres.iter_mut().zip(value).for_each(|(fibre, value)| fibre[j] = *value);
            }
        })
    }

    fn costly(&self, machine: &Machine, indices: &[usize], slack: f64, out: &mut Columns) -> Result<()> {
        self.f.fibres(machine, 0, indices, out)?;
        let (grid, tiles, velocity) = (&self.grid, &self.tiles[..], self.velocity);
        let work = BELL_WORK * grid.axes * out.rows() * indices.len();
        machine.workers.for_each(work, out.iter_mut().zip(indices), |(column, index)| {
            let places = velocity.places(*index);
            for (values, local) in column.chunks_mut(LANES).zip(tiles) {
                let maxwellian =
                    bell::product(grid.isa, local.maxwellian.mass, &local.maxwellian.bells[..grid.axes], &places);
                for ((value, share), maxwellian) in values.iter_mut().zip(local.share).zip(maxwellian) {
                    *value = (1.0 - share) * *value + share * maxwellian;
                }
            }
        });
        if !tiles.iter().any(Local::has_kernel) {
            return Ok(());
        }

        if grid.axes == 1 {
            return line::add_columns(machine, grid, tiles, self.f, indices, out);
        }

        let allowed = self.allowed_errors(machine, slack)?;
        let columns =
            KernelColumns { memory: &machine.memory, grid, tiles, f: self.f, allowed: allowed.as_chunks().0, slack };
        let mut outcomes = vec![Ok(()); indices.len()];
        let jobs = out.iter_mut().zip(indices).zip(&mut outcomes);
        machine.workers.for_each(BELL_WORK * work, jobs, |((column, index), outcome)| {
            *outcome = columns.add(velocity.places(*index), column);
        });
        outcomes.into_iter().collect()
    }
}
