//! The update itself: prepare the old solution, sample its image under a flow, truncate.

use fastrand::Rng;

use super::features::{Survey, occupied};
use super::flow::Points;
use super::gauge::Gauge;
use super::pace::Yardstick;
use super::sampler::Sampler;
use super::settings::Thresholds;
use super::table::Table;
use super::{Background, Direction, Distribution, Flow, Settings, Window};
use crate::error::Result;
use crate::grid::Grid;
use crate::lowrank::{Cross, Entry, Goal, Norms, diagonal_neighbours, random_entry};
use crate::machine::{Buffer, Machine};
use crate::simd::vector;

/// Random points at which tracing and the window are tested.
const GAUGE_POINTS: usize = 32;
/// A cross is made again if tracing is found to miss its tolerance by this factor.
const REDO: f64 = 4.0;
/// Probes on each zero boundary, where inflow can cut a notch that the old solution gives no sign of.
const EDGE_PROBES: usize = 8;
/// The most random probes for eddies in a host's flow.
const MOST_EDDY_PROBES: usize = 8192;
/// The share of the tolerance that may lie outside the window. It is smaller for a velocity
/// distribution, whose tails can matter far below the tolerance.
const NEGLECTED: f64 = 0.1;
const NEGLECTED_IN_TAILS: f64 = 1e-3;
/// The window is given up if f outside it is this many times what was meant to be neglected.
const WINDOW_LEAK: f64 = 10.0;
/// Below this share of the norm of f, a fluctuation may be dwarfed by what one step adds to it.
const FAINT: f64 = 1e-4;
/// It is dwarfed if it grows by this factor. The new one is then known only from a few samples, so
/// tolerances rest on a cautious share of it.
const DWARFED: f64 = 1e3;
const CAUTIOUS_SHARE: f64 = 0.1;

/// What a sample is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The new solution under a flow of the host's, which may have small features anywhere.
    Advection,
    /// The moments at a stage of a Vlasov step, to this many times the SVD tolerance.
    Moments(f64),
    /// The new solution of a Vlasov step.
    Vlasov,
}

/// The solution at the start of a step, ready to be sampled. Sizes are in multiples of `unit`.
pub(crate) struct Source {
    grid: Grid,
    /// Tightened for the change that the step is expected to make.
    settings: Settings,
    /// As the host set them. An error in a stage's moments reaches f only through the field, in
    /// proportion to the step, so it needs no tightening.
    stage_settings: Settings,
    background: Background,
    table: Table,
    unit: f64,
    norms: Norms,
    support: Window,
    /// The norm of what lies outside the support is below this.
    neglected: f64,
    /// Points that the cross must look at again, wherever the flow takes them.
    landmarks: Points,
    gauge: Gauge,
    last_rank: usize,
}

/// A cross approximation of the new solution.
pub(crate) struct Sampled {
    cross: Cross,
    window: Window,
    unit: f64,
    thresholds: Thresholds,
    pub yardstick: Yardstick,
    trace_steps: usize,
}

impl Source {
    /// Prepares `f` for a step that is expected to change it by this share of its fluctuation; 0 if unknown.
    pub fn new(
        machine: &Machine,
        grid: Grid,
        settings: Settings,
        background: Background,
        f: &Distribution,
        expected_change: f64,
        rng: &mut Rng,
    ) -> Result<Self> {
        let stage_settings = settings;
        let settings = settings.tightened(expected_change);
        let (unit, shape) = (f.factors.unit(), f.factors.shape());
        let survey = Survey::new(machine, &grid, f, unit)?;
        let table = Table::new(machine, grid, &f.factors, unit)?;
        let tolerance = settings.thresholds(unit, survey.norms.whole, background.fluctuation(&survey.norms), 0.0).cross;

        let pairs = survey.peak_pairs(tolerance);
        let values = table.values(machine, &Points::of(pairs.iter().copied()));
        let mut landmarks = f.pivots.clone();
        landmarks.extend(occupied(pairs, &values, tolerance, rng));

        let some_pairs = landmarks[f.pivots.len()..].iter().take(GAUGE_POINTS / 4);
        let random = (0..GAUGE_POINTS).map(|_| random_entry(rng, shape));
        let points = Points::of(f.pivots.iter().chain(some_pairs).copied().chain(random));
        let values = table.values(machine, &points);
        let gauge = Gauge::new(machine.isa, points, values, survey.roughness());

        // The pivot of a flat feature is at its corner, and could be rounded off it after tracing.
        landmarks.extend(f.pivots.iter().take(f.svd_rank).flat_map(|pivot| diagonal_neighbours(*pivot, 2, shape)));

        let neglected = tolerance * if background == Background::UniformInX { NEGLECTED_IN_TAILS } else { NEGLECTED };
        Ok(Self {
            grid,
            settings,
            stage_settings,
            background,
            unit,
            norms: survey.norms,
            support: Window::around(&grid, survey.strengths(), shape.map(|n| neglected * neglected / n as f64)),
            neglected,
            landmarks: Points::of(landmarks),
            gauge,
            last_rank: f.pivots.len(),
            table,
        })
    }

    /// Approximates the old solution carried along `flow`.
    pub fn sample(&self, machine: &Machine, flow: &mut dyn Flow, purpose: Purpose, rng: &mut Rng) -> Result<Sampled> {
        let unit = self.unit;
        let settings = if matches!(purpose, Purpose::Moments(_)) { self.stage_settings } else { self.settings };
        let whole = Window::whole(self.support.grid_shape);
        let (old, interpolation, steps) = (self.table.planes(), settings.interpolation, settings.trace_steps.max(1));
        let mut sampler = Sampler { machine, old, interpolation, flow, steps, window: whole };

        let fluctuation = self.fluctuation(&mut sampler, rng)?;
        let thresholds = |noise: f64| settings.thresholds(unit, self.norms.whole, fluctuation, noise);
        // In a Vlasov step the error of freezing the field is the larger one.
        let tracing_tolerance = if purpose == Purpose::Advection { thresholds(0.0).cross } else { thresholds(0.0).svd };
        if settings.trace_steps == 0 {
            sampler.steps = self.gauge.choose_steps(sampler.flow, tracing_tolerance)?;
        }
        let mut wasted = 0;
        loop {
            let thresholds = thresholds(self.gauge.noise(sampler.flow, sampler.steps, whole.shape)?);
            let hints = self.place_window(&mut sampler, purpose, rng)?;
            // Where the spectrum is flat, a residual far below what the truncation drops would buy nothing.
            let residual = (0.5 * thresholds.svd).max(2.0 * thresholds.cross);
            let goal = match purpose {
                Purpose::Moments(looseness) => {
                    Goal::new(thresholds.loosened(looseness, fluctuation), settings.max_rank)
                }
                _ => Goal { residual, ..Goal::new(thresholds.cross, settings.max_rank) },
            };
            let mut cross = Cross::new(machine, sampler.window.shape, self.last_rank)?;
            cross.grow(machine, &mut sampler, &hints, goal, rng)?;
            cross.samples += wasted;

            // The new pivots find any narrow feature of the flow that the old solution did not know of.
            let traced_with = sampler.steps;
            if settings.trace_steps == 0 {
                let pivots = Points::of(cross.pivots.iter().map(|pivot| sampler.window.to_grid(*pivot)));
                let feet = pivots.traced(sampler.flow, Direction::Backward, traced_with)?;
                let values = self.table.values(machine, &feet);
                let gauge = Gauge::new(machine.isa, feet, values, self.gauge.roughness);
                sampler.steps =
                    gauge.confirm_steps(sampler.flow, traced_with, REDO * tracing_tolerance.max(goal.tolerance))?;
            }
            if sampler.steps == traced_with {
                let yardstick = Yardstick { background: self.background, fluctuation: fluctuation * unit };
                return Ok(Sampled {
                    cross,
                    window: sampler.window,
                    unit,
                    thresholds,
                    yardstick,
                    trace_steps: traced_with,
                });
            }
            (sampler.window, wasted) = (whole, cross.samples);
        }
    }

    /// The error that [`Purpose::Moments`] allows, over the norm of f.
    pub fn relative_tolerance(&self, looseness: f64) -> f64 {
        let (norm, fluctuation) = (self.norms.whole, self.background.fluctuation(&self.norms));
        self.stage_settings.thresholds(self.unit, norm, fluctuation, 0.0).loosened(looseness, fluctuation) / norm
    }

    /// The norm that relative tolerances multiply. It is the old solution's, unless that had next to
    /// no fluctuation and this step gives it one, as when a drive meets a uniform plasma.
    fn fluctuation(&self, sampler: &mut Sampler<'_>, rng: &mut Rng) -> Result<f64> {
        const PAIRS: usize = 32;
        let (old, shape) = (self.background.fluctuation(&self.norms), self.support.grid_shape);
        if old > FAINT * self.norms.whole {
            return Ok(old);
        }
        let pairs = (0..PAIRS).flat_map(|_| {
            let (a, b) = (random_entry(rng, shape), random_entry(rng, shape));
            [a, if self.background == Background::UniformInX { [b[0], a[1]] } else { b }]
        });
        let squares: f64 = sampler.values(Points::of(pairs))?.chunks(2).map(|pair| (pair[0] - pair[1]).powi(2)).sum();
        let new = (squares / (2 * PAIRS) as f64 * shape[0] as f64 * shape[1] as f64).sqrt();
        Ok(if new > DWARFED * old { CAUTIOUS_SHARE * new } else { old })
    }

    /// Narrows the sampler to the predicted window, unless f shows outside it. Returns the probes.
    fn place_window(&self, sampler: &mut Sampler<'_>, purpose: Purpose, rng: &mut Rng) -> Result<Vec<Entry>> {
        let shape = self.support.grid_shape;
        let nearest = |point: [f64; 2]| [0, 1].map(|side| self.grid[side].nearest(point[side]));
        let mut probes: Vec<Entry> = self
            .landmarks
            .clone()
            .traced(sampler.flow, Direction::Forward, sampler.steps)?
            .iter()
            .map(nearest)
            .collect();

        let window = self.support.predict(&self.grid, sampler.flow, sampler.steps)?;
        if !window.is_whole() {
            let trials = window
                .rim()
                .map(nearest)
                .chain(probes.iter().copied())
                .chain((0..GAUGE_POINTS).map(|_| random_entry(rng, shape)));
            let outside = sampler.values(Points::of(trials.filter(|entry| window.locate(*entry).is_none())))?;
            if vector::largest(sampler.machine.isa, &outside)
                <= WINDOW_LEAK * self.neglected / (shape[0].min(shape[1]) as f64).sqrt()
            {
                sampler.window = window;
            }
        }

        for side in (0..2).filter(|side| !self.grid[*side].is_periodic()) {
            for end in [0, shape[side] - 1].repeat(EDGE_PROBES) {
                probes.push(crate::lowrank::fibre_entry(1 - side, end, random_entry(rng, shape)[1 - side]));
            }
        }
        let window = sampler.window;
        let mut probes: Vec<Entry> = probes.into_iter().filter_map(|entry| window.locate(entry)).collect();
        if purpose == Purpose::Advection {
            // An eddy makes a new feature where the old solution was smooth.
            let count = (window.shape[0] + window.shape[1]).min(MOST_EDDY_PROBES);
            probes.extend((0..count).map(|_| random_entry(rng, window.shape)));
        }
        Ok(probes)
    }
}

impl Sampled {
    pub fn samples(&self) -> u64 {
        self.cross.samples
    }

    pub fn capped(&self) -> bool {
        self.cross.capped
    }

    /// For each x, the sum over y of f times `weights`.
    pub fn integrate(&self, machine: &Machine, weights: &[f64]) -> Result<Buffer> {
        let part = self.cross.factors.apply(machine, &self.window.gather(machine, 1, weights)?)?;
        let mut whole = machine.memory.take(self.window.grid_shape[0])?;
        self.window.scatter(0, &part, &mut whole);
        vector::scale(machine.isa, &mut whole, self.unit);
        Ok(whole)
    }

    pub fn truncate(self, machine: &Machine, max_rank: usize) -> Result<Distribution> {
        let mut f =
            Distribution::from_cross(machine, self.cross, self.window, self.unit, self.thresholds.svd, max_rank)?;
        f.report.trace_steps = self.trace_steps;
        Ok(f)
    }
}
