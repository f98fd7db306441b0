//! The solver that a host holds: a problem, its settings, its clock and its random state.

mod cloud;
mod diagnostic;
mod evaluate;
mod init;
mod maxwellian;
mod options;
mod plasma;
mod profile;
mod read;
mod strides;
mod watched;

use fastrand::Rng;

use crate::advection::Advection;
use crate::callback::VelocityFn;
use crate::error::{Error, Result, ensure, finite, positive, unset};
use crate::grid::{Axis, Boundary, Grid, Side};
use crate::machine::Machine;
use crate::transport::{Distribution, Settings};
use crate::vlasov::{Array, Contents, Storage, Vlasov};
pub use diagnostic::Diagnostic;
pub(crate) use diagnostic::Reading;
pub(crate) use maxwellian::Fluid;
pub(crate) use plasma::WallKind;
pub(crate) use strides::{Strides, check_dense_size};

#[allow(clippy::large_enum_variant, reason = "there is one for each handle")]
pub(crate) enum Problem {
    Advection(Advection),
    Vlasov(Vlasov),
}

fn not_vlasov() -> Error {
    Error::State("this call needs a Vlasov solver, and the handle is one for advection".into())
}

impl Problem {
    pub fn vlasov(&self) -> Result<&Vlasov> {
        match self {
            Self::Vlasov(vlasov) => Ok(vlasov),
            Self::Advection(_) => Err(not_vlasov()),
        }
    }

    pub fn vlasov_mut(&mut self) -> Result<&mut Vlasov> {
        match self {
            Self::Vlasov(vlasov) => Ok(vlasov),
            Self::Advection(_) => Err(not_vlasov()),
        }
    }

    pub fn space(&self) -> Side {
        match self {
            Self::Advection(advection) => Side::line(advection.grid[0]),
            Self::Vlasov(vlasov) => vlasov.space,
        }
    }

    pub fn species_count(&self) -> usize {
        self.vlasov().map_or(1, |vlasov| vlasov.species.len())
    }

    /// The index of a species that exists.
    pub fn index(&self, species: i64) -> Result<usize> {
        let count = self.species_count();
        ensure!(
            (0..count as i64).contains(&species),
            Argument,
            "species = {species} is unknown: species are numbered from 0, and the solver has {count}"
        );
        Ok(species as usize)
    }

    /// The sides that number the rows and the columns of a species' f.
    pub fn sides(&self, species: usize) -> Result<[Side; 2]> {
        let species = self.index(i64::try_from(species).unwrap_or(i64::MAX))?;
        Ok(match self {
            Self::Advection(advection) => advection.grid.map(Side::line),
            Self::Vlasov(vlasov) => [vlasov.space, vlasov.species[species].velocity],
        })
    }

    /// The rows and columns of a species' f.
    pub fn shape(&self, species: usize) -> Result<[usize; 2]> {
        Ok(self.sides(species)?.map(|side| side.points()))
    }

    /// The two axes of a species that has no more.
    pub fn grid(&self, species: usize) -> Result<Grid> {
        let sides = self.sides(species)?;
        ensure!(
            sides.iter().all(|side| side.axis_count() == 1),
            State,
            "species {species} has more than two axes; use slar_get_axes_nd"
        );
        Ok(sides.map(|side| side.axes()[0]))
    }

    pub fn held(&self, species: usize) -> Result<Held<'_>> {
        self.sides(species)?;
        match self {
            Self::Advection(advection) => advection.f.as_ref().map(Held::LowRank),
            Self::Vlasov(vlasov) => vlasov.species[species].state.as_ref().map(|state| match &state.f {
                Contents::LowRank(f) => Held::LowRank(f),
                Contents::Full(f) => Held::Full(f),
            }),
        }
        .ok_or_else(|| unset(species))
    }

    /// A species' factors; none if it is held as an array.
    pub fn low_rank(&self, species: usize) -> Result<Option<&Distribution>> {
        Ok(match self.held(species)? {
            Held::LowRank(f) => Some(f),
            Held::Full(_) => None,
        })
    }
}

/// Advection has no walls.
pub(crate) fn check_advection_axes(grid: &Grid) -> Result<()> {
    for (name, axis) in ["x", "y"].into_iter().zip(grid) {
        ensure!(
            axis.boundary != Boundary::Wall,
            Argument,
            "{name}.boundary = SLAR_WALL is for Vlasov solvers; advection takes SLAR_PERIODIC or SLAR_ZERO"
        );
    }
    Ok(())
}

/// A species' f, as it is held.
#[derive(Clone, Copy)]
pub(crate) enum Held<'a> {
    LowRank(&'a Distribution),
    Full(&'a Array),
}

/// An advection or Vlasov problem and its present solution.
///
/// A call that fails leaves the solver as it was.
pub struct Solver {
    pub(crate) problem: Problem,
    pub(crate) settings: Settings,
    pub(crate) time: f64,
    pub(crate) steps: u64,
    pub(crate) seed: i64,
    /// The state of the random numbers.
    pub(crate) random: u64,
    pub(crate) machine: Machine,
}

/// The slack is the share of a step by which an interval may exceed a whole number of steps without
/// taking one more. These bound what double precision adds to it.
const LEAST_SLACK: f64 = 1e-9;
const MOST_SLACK: f64 = 1e-3;
/// And this what single precision adds.
const MOST_SINGLE_SLACK: f64 = 0.05;
/// No step is taken to a time that is within both this share of itself and this share of a step.
const SAME_TIME: f64 = 1e-12;
const NEGLIGIBLE_STEP: f64 = 1e-6;

/// The slack for a host that keeps its output times in single precision. Both ends of the interval
/// are then rounded, and perhaps the step too, each by up to half a unit in the last place.
fn single_precision_slack(t_end: f64, dt_max: f64) -> f64 {
    let is_single = f64::from(t_end as f32) == t_end;
    let rounding = 1.5 * f64::from(f32::EPSILON) * t_end.abs();
    if is_single { (rounding / dt_max).min(MOST_SINGLE_SLACK) } else { 0.0 }
}

/// The share by which a step may exceed `dt_max` if it, or the interval between outputs, was written in single
/// precision and then kept in double. A multiple of such an interval ends in many zero bits.
fn single_precision_stretch(t_end: f64, dt_max: f64) -> f64 {
    /// A single has 29 fewer bits than a double, which leaves room for a factor of up to a million.
    const ZERO_BITS: u32 = 9;
    let has_few_bits = |value: f64| value.to_bits().trailing_zeros() >= ZERO_BITS;
    if has_few_bits(t_end) || has_few_bits(dt_max) { f64::from(f32::EPSILON) } else { 0.0 }
}

impl Solver {
    fn new(problem: Problem) -> Self {
        Self {
            problem,
            settings: Settings::default(),
            time: 0.0,
            steps: 0,
            seed: 0,
            random: 0,
            machine: Machine::new(),
        }
    }

    /// For `f_t + a f_x + b f_y = 0`, where `velocity(t, x, y)` is `[a, b]`. Its f is species 0.
    #[cfg(test)]
    pub fn advection(x: Axis, y: Axis, mut velocity: impl FnMut(f64, f64, f64) -> [f64; 2] + Send + 'static) -> Self {
        Self::with_batched_velocity(
            [x, y],
            Box::new(move |t, x, y, a, b| {
                for (((x, y), a), b) in x.iter().zip(y).zip(a).zip(b) {
                    [*a, *b] = velocity(t, *x, *y);
                }
                Ok(())
            }),
        )
    }

    pub(crate) fn with_batched_velocity(grid: Grid, velocity: VelocityFn) -> Self {
        Self::new(Problem::Advection(Advection { grid, velocity, f: None }))
    }

    /// For `f_t + v f_x + (charge / mass) E f_v = 0`, where `E_x` is the charge density less its mean.
    pub fn vlasov(x: Axis) -> Self {
        Self::new(Problem::Vlasov(Vlasov::new(Side::line(x), Storage::LowRank)))
    }

    /// The same on one to three space axes. Each species is held in whichever way is cheaper.
    pub(crate) fn vlasov_on(x: &[Axis]) -> Result<Self> {
        Ok(Self::new(Problem::Vlasov(Vlasov::new(Side::new("x", x)?, Storage::Auto))))
    }

    /// Takes one step, of any length.
    pub fn step(&mut self, dt: f64) -> Result<()> {
        positive("dt", dt)?;
        self.step_to(self.time + dt, dt)
    }

    fn step_to(&mut self, end: f64, dt: f64) -> Result<()> {
        ensure!(
            end.is_finite() && end > self.time,
            Argument,
            "dt = {dt:?} cannot be added to the time {:?}",
            self.time
        );
        self.machine.memory.begin_round()?;
        let mut rng = Rng::with_seed(self.random);
        match &mut self.problem {
            Problem::Advection(advection) => {
                check_advection_axes(&advection.grid)?;
                advection.step(&self.machine, self.settings, &mut rng, self.time, dt)?;
            }
            Problem::Vlasov(vlasov) => vlasov.step(&self.machine, self.settings, &mut rng, self.time, dt)?,
        }
        (self.time, self.steps, self.random) = (end, self.steps.saturating_add(1), rng.get_seed());
        Ok(())
    }

    /// Takes equal steps of at most `dt_max` that end on `t_end`. If one fails, those before it stay.
    ///
    /// Steps may exceed `dt_max` by the rounding of the times, in single precision if they seem to come from there.
    pub fn advance(&mut self, t_end: f64, dt_max: f64) -> Result<()> {
        finite("t_end", t_end)?;
        positive("dt_max", dt_max)?;
        // Times that differ by the round-off of summed steps are the same time.
        let slack = LEAST_SLACK + 8.0 * f64::EPSILON * t_end.abs().max(self.time.abs()) / dt_max;
        let round_off = (SAME_TIME * t_end.abs()).min(NEGLIGIBLE_STEP * dt_max);
        ensure!(
            t_end >= self.time - round_off,
            Argument,
            "t_end = {t_end:?} is before the present time {:?}",
            self.time
        );
        ensure!(
            slack < MOST_SLACK,
            Argument,
            "dt_max = {dt_max:?} is too small for times as large as t_end = {t_end:?}"
        );
        (0..self.problem.species_count().max(1)).try_for_each(|species| self.check_ready(species))?;
        let slack = slack + single_precision_slack(t_end, dt_max);
        let longest = dt_max * (1.0 + single_precision_stretch(t_end, dt_max));
        while t_end - self.time > round_off {
            // Each step follows from the time alone, so a run that is broken off resumes with the same bits.
            let steps = ((t_end - self.time) / longest - slack).ceil().max(1.0);
            let dt = (t_end - self.time) / steps;
            self.step_to(if steps == 1.0 { t_end } else { self.time + dt }, dt)?;
        }
        Ok(())
    }

    /// Fails unless the species exists and has a state.
    pub(crate) fn check_ready(&self, species: usize) -> Result<()> {
        ensure!(self.problem.species_count() > 0, State, "the solver has no species; add one first");
        self.problem.held(species).map(drop)
    }

    /// The paper's step for a CFL number: `cfl / (max |a| / dx + max |b| / dy)`, at the present time.
    /// With the built-in field solver it is at most one over the largest plasma frequency.
    pub fn cfl_step(&mut self, cfl: f64) -> Result<f64> {
        positive("cfl", cfl)?;
        let rate = match &mut self.problem {
            Problem::Advection(advection) => advection.cells_per_time(self.machine.isa, self.time)?,
            Problem::Vlasov(vlasov) => vlasov.cells_per_time(&self.machine, self.time)?,
        };
        ensure!(
            rate > 0.0,
            State,
            "the velocity is zero everywhere at t = {:?}, so cfl = {cfl:?} gives no step",
            self.time
        );
        let mut dt = cfl / rate;
        if let Problem::Vlasov(vlasov) = &self.problem
            && let Some(frequency) = vlasov.plasma_frequency(&self.machine)?
        {
            dt = dt.min(1.0 / frequency);
        }
        ensure!(dt.is_normal(), Argument, "cfl = {cfl:?} gives the step {dt:?}");
        Ok(dt)
    }

    /// The time of the present solution.
    pub fn time(&self) -> f64 {
        self.time
    }
}
