//! f between the grid's points. Points come one component after another.

use super::cloud::{Cloud, Rule, in_cells, products};
use super::{Held, Solver};
use crate::error::{Result, all_finite, finite};
use crate::grid::{Boundary, Grid, Side};
use crate::lowrank::{Columns, Factors, PIECE};
use crate::machine::Buffer;
use crate::simd::cloud::to_positions;
use crate::simd::stencil::{GHOSTS, REACH, interpolate};
use crate::simd::{Isa, products as kernels, vector};
use crate::transport::Table;
use crate::vlasov::Array;

/// Laying the factors out in a table pays if they have at most this many rows for each point that is asked for.
const TABLE_ROWS_PER_POINT: usize = 32;
/// The vectors that one call of the kernel interpolates at a single point.
const VECTORS: usize = 8;

/// f at every pair of some points of space and some of velocity: `left right`.
pub(crate) struct Product {
    left: Columns,
    right: Columns,
}

/// Interpolated values that need no more memory to be written out, so that a failure leaves the host's array alone.
pub(crate) enum GridValues {
    Product(Product),
    Whole(Buffer),
}

impl Solver {
    /// f at the point `(x, y)` of a species with two axes, by the solver's interpolation. Outside the domain it is 0.
    pub fn evaluate(&self, species: usize, x: f64, y: f64) -> Result<f64> {
        finite("x", x)?;
        finite("y", y)?;
        self.problem.grid(species)?;
        let mut value = [0.0];
        self.evaluate_singly(self.problem.sides(species)?, self.problem.held(species)?, [&[x], &[y]], &mut value);
        Ok(value[0])
    }

    pub(crate) fn evaluate_many(&self, species: usize, x: &[f64], y: &[f64]) -> Result<Buffer> {
        let (sides, f) = (self.problem.sides(species)?, self.problem.held(species)?);
        self.check_points([x, y])?;
        let mut values = self.machine.memory.take(x.len() / sides[0].axis_count())?;
        let has_two_axes = sides.iter().all(|side| side.axis_count() == 1);
        let table_rows: usize = sides.iter().map(|side| side.points() + 2 * GHOSTS).sum();
        if let Held::LowRank(f) = f
            && has_two_axes
            && table_rows <= TABLE_ROWS_PER_POINT * values.len()
        {
            self.evaluate_by_table(sides.map(|side| side.axes()[0]), &f.factors, [x, y], &mut values, species)?;
        } else {
            self.evaluate_singly(sides, f, [x, y], &mut values);
        }
        Ok(values)
    }

    fn check_points(&self, points: [&[f64]; 2]) -> Result<()> {
        for (name, points) in ["x", "y"].into_iter().zip(points) {
            // A finite sum has finite terms, and is found faster than a search.
            if !vector::sum(self.machine.isa, points).is_finite() {
                all_finite(name, points)?;
            }
        }
        Ok(())
    }

    /// For any axes and either storage.
    fn evaluate_singly(&self, sides: [Side; 2], f: Held<'_>, [x, y]: [&[f64]; 2], out: &mut [f64]) {
        let kind = self.settings.interpolation;
        let (mut space, mut velocity) = (Cloud::new(sides[0], kind), Cloud::new(sides[1], kind));
        out.fill(0.0);
        for rules in products(&sides, kind) {
            for (p, out) in out.iter_mut().enumerate() {
                space.place(rules[0], x, p);
                velocity.place(rules[1], y, p);
                *out += match f {
                    Held::LowRank(f) => factors_at(self.machine.isa, &f.factors, [&space, &velocity]),
                    Held::Full(array) => array_at(self.machine.isa, array, [&space, &velocity]),
                };
            }
        }
    }

    /// For factors on two axes, with the step's own kernel.
    fn evaluate_by_table(
        &self,
        grid: Grid,
        factors: &Factors,
        points: [&[f64]; 2],
        out: &mut [f64],
        species: usize,
    ) -> Result<()> {
        let (isa, table) = (self.machine.isa, Table::new(&self.machine, grid, factors, 1.0)?);
        // The kernel takes a position from the first point, in cells. It serves the coordinates in these ranges: it
        // does not know that f is 0 outside, nor that a stencil must not cross a wall.
        let served = grid.map(|axis| {
            let margin = match axis.boundary {
                Boundary::Periodic | Boundary::Zero => 0.0,
                Boundary::Wall => REACH as f64 * axis.spacing(),
            };
            axis.lo + margin..=axis.hi - margin
        });
        let mut positions = [[0.0; PIECE]; 2];
        let (mut outside, mut left_over) = (Vec::new(), Vec::new());
        let (mut singles, mut single_values) = ([Vec::new(), Vec::new()], Vec::new());
        for (piece, out) in out.chunks_mut(PIECE).enumerate() {
            let points = points.map(|points| &points[piece * PIECE..][..out.len()]);
            outside.clear();
            left_over.clear();
            for (side, axis) in grid.iter().enumerate() {
                if to_positions(isa, axis, &served[side], points[side], &mut positions[side]) {
                    continue;
                }
                for (p, coordinate) in
                    points[side].iter().enumerate().filter(|(_, value)| !served[side].contains(*value))
                {
                    match in_cells(axis, *coordinate) {
                        None => outside.push(p),
                        Some(position) if axis.is_periodic() => positions[side][p] = position,
                        Some(_) => left_over.push(p),
                    }
                }
            }
            let [x, y] = positions.each_ref().map(|positions| &positions[..out.len()]);
            interpolate(isa, table.planes(), self.settings.interpolation, x, y, out);
            outside.iter().for_each(|p| out[*p] = 0.0);
            if !left_over.is_empty() {
                for (singles, points) in singles.iter_mut().zip(points) {
                    singles.clear();
                    singles.extend(left_over.iter().map(|p| points[*p]));
                }
                single_values.resize(left_over.len(), 0.0);
                let f = self.problem.held(species)?;
                self.evaluate_singly(grid.map(Side::line), f, [&singles[0], &singles[1]], &mut single_values);
                left_over.iter().zip(&single_values).for_each(|(p, value)| out[*p] = *value);
            }
        }
        Ok(())
    }

    /// f at every pair of a point of `x` and one of `y`.
    pub(crate) fn evaluate_grid(&self, species: usize, x: &[f64], y: &[f64]) -> Result<GridValues> {
        let (sides, f) = (self.problem.sides(species)?, self.problem.held(species)?);
        self.check_points([x, y])?;
        if x.is_empty() || y.is_empty() {
            return Ok(GridValues::Whole(self.machine.memory.take(0)?));
        }
        match f {
            Held::LowRank(f) => self.factors_on_grid(sides, &f.factors, [x, y]).map(GridValues::Product),
            Held::Full(array) => self.array_on_grid(sides, array, [x, y]).map(GridValues::Whole),
        }
    }

    /// Each factor is interpolated by itself.
    fn factors_on_grid(&self, sides: [Side; 2], factors: &Factors, [x, y]: [&[f64]; 2]) -> Result<Product> {
        let (memory, isa, kind) = (&self.machine.memory, self.machine.isa, self.settings.interpolation);
        let (rules, terms) = (products(&sides, kind), factors.terms());
        let [mut space, mut velocity] = sides.map(|side| Cloud::new(side, kind));
        let [u, v] = factors.sides.each_ref().map(|side| side.iter().collect::<Vec<_>>());
        let mut left = Columns::unset(memory, x.len() / sides[0].axis_count(), rules.len() * terms, 0)?;
        let mut right = Columns::unset(memory, rules.len() * terms, y.len() / sides[1].axis_count(), 0)?;
        let mut values = vec![0.0; terms];
        for (part, rules) in rules.iter().enumerate() {
            for p in 0..left.rows() {
                space.place(rules[0], x, p);
                space.interpolate(isa, &u, &mut values);
                for (k, (value, weight)) in values.iter().zip(&factors.weights).enumerate() {
                    left.column_mut(part * terms + k)[p] = weight * value;
                }
            }
            for (p, column) in right.iter_mut().enumerate() {
                velocity.place(rules[1], y, p);
                velocity.interpolate(isa, &v, &mut column[part * terms..][..terms]);
            }
        }
        Ok(Product { left, right })
    }

    /// First in space, for just the columns that are needed, and then in velocity.
    fn array_on_grid(&self, sides: [Side; 2], array: &Array, [x, y]: [&[f64]; 2]) -> Result<Buffer> {
        /// Points of space are taken in groups, which bounds the memory between the two stages.
        const GROUP: usize = 256;
        /// The columns that the points of a group visit together, so that they stay in the cache.
        const COLUMNS: usize = 64;
        let (memory, isa, kind) = (&self.machine.memory, self.machine.isa, self.settings.interpolation);
        let (nx, ny) = (x.len() / sides[0].axis_count(), y.len() / sides[1].axis_count());
        let mut velocity = Cloud::new(sides[1], kind);
        let mut clouds: Vec<_> = (0..GROUP.min(nx)).map(|_| Cloud::new(sides[0], kind)).collect();
        let mut out = memory.zeros(nx * ny)?;
        for &[space_rule, velocity_rule] in products(&sides, kind) {
            let _lease = memory.lease(sides[1].points() * size_of::<(usize, &[f64])>())?;
            let (needed, slots) = needed_columns(array, &mut velocity, velocity_rule, y, ny);
            let mut halfway = Columns::unset(memory, clouds.len(), needed.len(), 0)?;
            for first in (0..nx).step_by(GROUP) {
                let clouds = &mut clouds[..GROUP.min(nx - first)];
                clouds.iter_mut().enumerate().for_each(|(p, cloud)| cloud.place(space_rule, x, first + p));
                let mut values = [0.0; COLUMNS];
                for (block, columns) in needed.chunks(COLUMNS).enumerate() {
                    for (p, cloud) in clouds.iter().enumerate() {
                        cloud.interpolate(isa, columns, &mut values);
                        for (k, value) in values[..columns.len()].iter().enumerate() {
                            halfway.column_mut(block * COLUMNS + k)[p] = *value;
                        }
                    }
                }
                for (p, column) in out.chunks_mut(nx).enumerate() {
                    let out = &mut column[first..first + clouds.len()];
                    velocity.place(velocity_rule, y, p);
                    velocity.visit(|j, weight| {
                        vector::add_multiple(isa, out, array.scale * weight, halfway.column(slots[j]));
                    });
                }
            }
        }
        Ok(out)
    }

    /// Writes `values` to `out`, with the points of space varying fastest.
    pub(crate) fn write_grid(&self, values: &GridValues, out: &mut [f64]) {
        /// The columns and rows of one call of the kernel, whose operands then stay in the cache.
        const COLUMNS: usize = 16;
        const ROWS: usize = 2 * crate::lowrank::PRODUCT_ROWS;
        let Product { left, right } = match values {
            GridValues::Whole(values) => return out.copy_from_slice(values),
            GridValues::Product(product) => product,
        };
        let (isa, rows, work) = (self.machine.isa, left.rows(), out.len() * left.count());
        self.machine.workers.for_each(work, out.chunks_mut(COLUMNS * rows).enumerate(), |(block, out)| {
            let weights = right.view_of(block * COLUMNS..block * COLUMNS + out.len() / rows);
            for first in (0..rows).step_by(ROWS) {
                let end = rows.min(first + ROWS);
                let mut pieces: Vec<_> = out.chunks_mut(rows).map(|column| &mut column[first..end]).collect();
                kernels::multiply(isa, &mut pieces, left.view().rows(first, ROWS), weights);
            }
        });
    }
}

/// The sum over the terms of the weight times each vector's value in its cloud.
fn factors_at(isa: Isa, factors: &Factors, clouds: [&Cloud; 2]) -> f64 {
    let mut sum = 0.0;
    for (group, weights) in factors.weights.chunks(VECTORS).enumerate() {
        let mut values = [[0.0; VECTORS]; 2];
        for ((side, cloud), values) in factors.sides.iter().zip(clouds).zip(&mut values) {
            let mut vectors: [&[f64]; VECTORS] = [&[]; VECTORS];
            for (k, vector) in vectors[..weights.len()].iter_mut().enumerate() {
                *vector = side.column(group * VECTORS + k);
            }
            cloud.interpolate(isa, &vectors[..weights.len()], values);
        }
        sum += weights.iter().enumerate().map(|(k, weight)| weight * values[0][k] * values[1][k]).sum::<f64>();
    }
    sum
}

/// The sum over the columns in the cloud of velocity of their weight times their value in the cloud of space.
fn array_at(isa: Isa, array: &Array, [space, velocity]: [&Cloud; 2]) -> f64 {
    let mut sum = 0.0;
    velocity.visit(|j, weight| {
        let mut value = [0.0];
        space.interpolate(isa, &[array.values.column(j)], &mut value);
        sum += weight * value[0];
    });
    array.scale * sum
}

/// The columns of `array` that interpolation at the `count` points `y` draws on, and each column's place among them.
fn needed_columns<'a>(
    array: &'a Array,
    velocity: &mut Cloud,
    rule: Rule,
    y: &[f64],
    count: usize,
) -> (Vec<&'a [f64]>, Vec<usize>) {
    const UNUSED: usize = usize::MAX;
    let (mut needed, mut slots) = (Vec::new(), vec![UNUSED; array.values.count()]);
    for p in 0..count {
        velocity.place(rule, y, p);
        velocity.visit(|j, _| {
            if slots[j] == UNUSED {
                slots[j] = needed.len();
                needed.push(array.values.column(j));
            }
        });
    }
    (needed, slots)
}
