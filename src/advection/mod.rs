//! The linear problem `f_t + a f_x + b f_y = 0`, with the host's velocity.

mod jumps;

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::callback::{VelocityFn, invoke};
use crate::error::{Error, Result};
use crate::grid::Grid;
use crate::machine::{Machine, Phase};
use crate::simd::stencil::{OUT_OF_REACH, is_out_of_reach};
use crate::simd::{Fold, Isa, fma, kernel};
use crate::transport::{
    Background, Direction, Distribution, Flow, MAX_TRACE_STEPS, Purpose, Settings, SharedFlow, Source,
};

/// The most points in one call of the velocity callback.
const CALL: usize = 512;
/// Uneven sub-steps shrink steadily, from this share above their mean length to this share below.
/// It is irrational, so that their ends share no period.
const UNEVENNESS: f64 = 0.6 / std::f64::consts::PI;
/// Only the ends of sub-steps show that a characteristic is outside. If it comes back, it needs so many at least.
const STEPS_TO_SEE_EXITS: usize = 32;
/// Over all the parts between jumps, so that a step that cannot converge is refused soon.
const MOST_STEPS_IN_ALL: usize = 8 * MAX_TRACE_STEPS;

pub(crate) struct Advection {
    pub grid: Grid,
    pub velocity: VelocityFn,
    pub f: Option<Distribution>,
}

impl Advection {
    pub fn step(&mut self, machine: &Machine, settings: Settings, rng: &mut Rng, time: f64, dt: f64) -> Result<()> {
        let f = self.f.as_ref().ok_or_else(|| crate::error::unset(0))?;
        let source = machine.timed(Phase::Prepare, || {
            Source::new(machine, self.grid, settings, Background::Constant, f, f.report.pace * dt, rng)
        })?;
        let mut work = machine.memory.take(6 * CALL)?;
        let field = Field { isa: machine.isa, grid: self.grid, velocity: &mut self.velocity };
        let mut flow = RungeKutta { field, time, dt, parts: vec![[0.0, 1.0]], comes_back: false, work: &mut work };
        let sampled = machine.timed(Phase::Cross, || source.sample(machine, &mut flow, Purpose::Advection, rng))?;
        drop(source);
        let yardstick = sampled.yardstick;
        let mut new = machine.timed(Phase::Truncate, || sampled.truncate(machine, settings.max_rank))?;
        machine.timed(Phase::Truncate, || new.follow(machine, f, dt, yardstick, rng))?;
        self.f = Some(new);
        Ok(())
    }

    /// `max |a| / dx + max |b| / dy`. Each maximum is sought on a lattice, then along the row and
    /// the column through the best point, so that the cost stays O(N).
    pub fn cells_per_time(&mut self, isa: Isa, time: f64) -> Result<f64> {
        const LATTICE: usize = 64;
        let grid = self.grid;
        let mut field = Field { isa, grid, velocity: &mut self.velocity };
        let mut best = [(0.0, [0.0; 2]); 2];
        let mut visit = |best: &mut [(f64, [f64; 2]); 2], points: &mut dyn Iterator<Item = [f64; 2]>| loop {
            let (x, y): (Vec<f64>, Vec<f64>) = points.take(CALL).map(|[x, y]| (x, y)).unzip();
            if x.is_empty() {
                return Ok::<(), Error>(());
            }
            let (mut a, mut b) = (x.clone(), y.clone());
            field.evaluate(time, [&mut x.clone(), &mut y.clone()], [&mut a, &mut b])?;
            for (best, speeds) in best.iter_mut().zip([a, b]) {
                for (i, speed) in speeds.iter().enumerate() {
                    if speed.abs() > best.0 {
                        *best = (speed.abs(), [x[i], y[i]]);
                    }
                }
            }
        };
        let lattice = |side: usize| (0..=LATTICE).map(move |k| (k * (grid[side].n - 1) / LATTICE) as f64);
        visit(&mut best, &mut lattice(0).flat_map(|x| lattice(1).map(move |y| [x, y])))?;
        for component in 0..2 {
            for along in [0, 1, 0, 1] {
                let [x, y] = best[component].1;
                visit(
                    &mut best,
                    &mut (0..grid[along].n).map(|i| if along == 0 { [i as f64, y] } else { [x, i as f64] }),
                )?;
            }
        }
        Ok(best[0].0 / grid[0].spacing() + best[1].0 / grid[1].spacing())
    }
}

kernel! {
    /// Turns positions in cells into coordinates from `lo` up to, but short of, `hi`.
    fn to_coordinates(_simd, axis: &crate::grid::Axis, positions: &mut [f64]) {
        let (fold, spacing, last) = (Fold::new(axis, 0.0), axis.spacing(), axis.hi.next_down());
        for position in positions {
            *position = crate::simd::clamp(fma::<S>(fold.apply::<S>(*position) + 0.5, spacing, axis.lo), axis.lo, last);
        }
    }
}

/// The host's velocity. Beyond a zero boundary it is that of the nearest point inside.
struct Field<'a> {
    isa: Isa,
    grid: Grid,
    velocity: &'a mut VelocityFn,
}

impl Field<'_> {
    /// Overwrites the positions, given in cells, with their coordinates.
    fn evaluate(&mut self, t: f64, [x, y]: [&mut [f64]; 2], [a, b]: [&mut [f64]; 2]) -> Result<()> {
        to_coordinates(self.isa, &self.grid[0], x);
        to_coordinates(self.isa, &self.grid[1], y);
        let place = |i: usize| format!("t = {t:?}, x = {:?}, y = {:?}", x[i], y[i]);
        invoke("velocity", [("a", a), ("b", b)], place, |[a, b]| (self.velocity)(t, x, y, a, b))
    }
}

/// The classical fourth-order method.
struct RungeKutta<'a> {
    field: Field<'a>,
    time: f64,
    dt: f64,
    /// The fractions of the step between which the velocity does not jump. Each part takes all the sub-steps.
    parts: Vec<[f64; 2]>,
    /// Whether a characteristic has been seen to leave through a zero boundary, and to come back within the step.
    comes_back: bool,
    work: &'a mut [f64],
}

kernel! {
    /// `end += weight speed`, and the next stage is at `start + advance speed`.
    fn take_stage(_simd, start: &[f64], speed: &[f64], stage: &mut [f64], end: &mut [f64], advance: f64, weight: f64) {
        for (((start, speed), stage), end) in start.iter().zip(speed).zip(stage).zip(end) {
            *stage = fma::<S>(advance, *speed, *start);
            *end = fma::<S>(weight, *speed, *end);
        }
    }
}

/// The first and the last fraction of the step in each sub-step, in the order of time.
/// `spacing` maps even shares of a part to those at which its sub-steps end.
fn sub_steps(parts: &[[f64; 2]], steps: usize, spacing: fn(f64) -> f64) -> impl DoubleEndedIterator<Item = [f64; 2]> {
    parts.iter().flat_map(move |&[start, end]| {
        let fraction =
            move |k: usize| if k == steps { end } else { start + (end - start) * spacing(k as f64 / steps as f64) };
        (0..steps).map(move |k| [fraction(k), fraction(k + 1)])
    })
}

impl RungeKutta<'_> {
    /// One sub-step between two fractions of the step.
    fn sub_step(&mut self, from: f64, to: f64, mut positions: [&mut [f64]; 2]) -> Result<()> {
        let n = positions[0].len();
        let mut arrays = self.work.chunks_mut(CALL).map(|array| &mut array[..n]);
        let mut pair = || -> [&mut [f64]; 2] { std::array::from_fn(|_| arrays.next().unwrap_or_default()) };
        let (mut stage, mut speed, shift) = (pair(), pair(), pair());
        for side in 0..2 {
            stage[side].copy_from_slice(positions[side]);
            shift[side].fill(0.0);
        }
        let middle = 0.5 * (from + to);
        // For each stage: its time, how far its speed carries the next stage, and its weight in sixths.
        for (when, advance, weight) in [(from, 0.5, 1.0), (middle, 0.5, 2.0), (middle, 1.0, 2.0), (to, 0.0, 1.0)] {
            self.field.evaluate(
                self.time + when * self.dt,
                stage.each_mut().map(|a| &mut **a),
                speed.each_mut().map(|a| &mut **a),
            )?;
            for side in 0..2 {
                let cells = (to - from) * self.dt / self.field.grid[side].spacing();
                take_stage(
                    self.field.isa,
                    positions[side],
                    speed[side],
                    stage[side],
                    shift[side],
                    advance * cells,
                    weight / 6.0 * cells,
                );
            }
        }
        for (positions, shift) in positions.iter_mut().zip(shift) {
            crate::simd::vector::add_multiple(self.field.isa, positions, 1.0, shift);
        }
        Ok(())
    }
}

impl Flow for RungeKutta<'_> {
    fn trace(&mut self, direction: Direction, steps: usize, x: &mut [f64], y: &mut [f64]) -> Result<()> {
        let (grid, parts) = (self.field.grid, self.parts.clone());
        let count = steps * parts.len();
        for (x, y) in x.chunks_mut(CALL).zip(y.chunks_mut(CALL)) {
            // A characteristic that came in through a zero boundary carries nothing, even if it had
            // been inside before.
            let mut entered_through = Vec::new();
            let mut ahead = sub_steps(&parts, steps, |even| even);
            let in_order = std::iter::from_fn(|| match direction {
                Direction::Forward => ahead.next(),
                Direction::Backward => ahead.next_back().map(|[first, last]| [last, first]),
            });
            for (k, [from, to]) in in_order.enumerate() {
                self.sub_step(from, to, [x, y])?;
                let is_on_the_way_back = direction == Direction::Backward && k + 1 < count;
                for side in (0..2).filter(|side| is_on_the_way_back && !grid[*side].is_periodic()) {
                    entered_through.resize(x.len(), None);
                    let positions = if side == 0 { &*x } else { &*y };
                    for (entered, position) in entered_through.iter_mut().zip(positions) {
                        if is_out_of_reach(&grid[side], *position) {
                            *entered = Some(side);
                        }
                    }
                }
            }
            for (i, side) in entered_through.into_iter().enumerate() {
                match side {
                    Some(0) => x[i] = OUT_OF_REACH,
                    Some(_) => y[i] = OUT_OF_REACH,
                    None => {}
                }
            }
        }
        Ok(())
    }

    fn trace_unevenly(&mut self, steps: usize, x: &mut [f64], y: &mut [f64]) -> Result<bool> {
        let (parts, spacing) = (self.parts.clone(), |even: f64| even + UNEVENNESS * even * (1.0 - even));
        let grid = self.field.grid;
        let is_outside = |position: [f64; 2]| {
            grid.iter().zip(position).any(|(axis, at)| !axis.is_periodic() && is_out_of_reach(axis, at))
        };
        for (x, y) in x.chunks_mut(CALL).zip(y.chunks_mut(CALL)) {
            let mut has_left = vec![false; x.len()];
            for [from, to] in sub_steps(&parts, steps, spacing) {
                self.sub_step(from, to, [x, y])?;
                has_left.iter_mut().enumerate().for_each(|(i, has_left)| *has_left |= is_outside([x[i], y[i]]));
            }
            self.comes_back |= has_left.iter().enumerate().any(|(i, has_left)| *has_left && !is_outside([x[i], y[i]]));
        }
        Ok(true)
    }

    fn cut_at_jumps(&mut self, x: &[f64], y: &[f64]) -> Result<()> {
        let spacings = self.field.grid.map(|axis| axis.spacing());
        self.parts = jumps::smooth_parts(|when| {
            let (mut a, mut b) = (vec![0.0; x.len()], vec![0.0; x.len()]);
            self.field.evaluate(self.time + when * self.dt, [&mut x.to_vec(), &mut y.to_vec()], [&mut a, &mut b])?;
            Ok(a.iter().zip(b).map(|(a, b)| [a / spacings[0], b / spacings[1]]).collect())
        })?;
        Ok(())
    }

    fn sensible_steps(&self) -> RangeInclusive<usize> {
        let least = if self.comes_back { STEPS_TO_SEE_EXITS } else { 1 };
        least..=(MOST_STEPS_IN_ALL / self.parts.len()).min(MAX_TRACE_STEPS)
    }

    fn shared(&self) -> Option<&dyn SharedFlow> {
        None
    }
}
