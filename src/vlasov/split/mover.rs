//! One species on its way through a step. Its old state is not touched, so a failure changes nothing.

use fastrand::Rng;

use super::array::Then;
use super::drift::Drift;
use super::factors::{Context, Factored, faintest_feed};
use super::orbit::{Kick, Sweep};
use super::{array, space_width, velocity_width};
use crate::error::{Result, ensure};
use crate::grid::{MAX_AXES, Side};
use crate::machine::{Buffer, Machine, Phase};
use crate::simd::vector;
use crate::transport::{Report, Settings};
use crate::vlasov::collisions::{collide_array, magnification};
use crate::vlasov::fourier::Transform;
use crate::vlasov::{Amounts, Array, Conservation, Contents, Crossings, Ledger, Moment, Species, State, Wall};

/// However steady a plasma is, its pace counts as at least this share of that of free flight.
const STEADIEST: f64 = 0.02;
/// A step truncates after each of its two kicks and drifts, so the tolerances follow the change in half of it.
const HALF_STEP: f64 = 0.5;

/// What is the same for all species.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub machine: &'a Machine,
    pub space: &'a Side,
    pub transform: &'a Transform,
    pub settings: Settings,
    pub conservation: Conservation,
    /// Whether a term will be added to restore the totals.
    pub keeps_totals: bool,
    /// Of the whole step, or of the part that a host runs alone.
    pub dt: f64,
}

impl Setting<'_> {
    /// Tolerances tighten if the step changes f little, or if collisions act near a vacuum. The tighter of the two counts.
    fn tightened_for(&self, species: &Species, f: &Contents) -> Result<Settings> {
        let Self { machine, space, settings, dt, .. } = *self;
        // Free flight changes the longest wave at about the top speed over the length of the box.
        let free_flight =
            space.axes().iter().enumerate().map(|(k, x)| species.top_speed(k) / (x.hi - x.lo)).fold(0.0, f64::max);
        let pace = match f.report().pace {
            0.0 => free_flight,
            pace => pace.max(STEADIEST * free_flight),
        };
        let for_pace = settings.tightened(HALF_STEP * pace * dt.abs());
        let (Some(collisions), Contents::LowRank(_)) = (&species.collisions, f) else { return Ok(for_pace) };
        let density = species.density(machine, f)?;
        let for_vacuum = settings.tightened_by(magnification(machine.isa, &density, &collisions.frequency, dt).recip());
        Ok(if for_vacuum.svd < for_pace.svd { for_vacuum } else { for_pace })
    }
}

enum Moving<'a> {
    Factored(Factored),
    /// The array at the start, and the latest one since.
    Array(&'a Array, Option<Array>),
}

pub(super) struct Mover<'a> {
    setting: Setting<'a>,
    pub species: &'a Species,
    old: &'a State,
    context: Context<'a>,
    f: Moving<'a>,
    pub ledger: Ledger,
}

/// What a kick and a drift carried off the grid, as entries of f.
#[derive(Default)]
struct Departures {
    through_v: f64,
    walls: [[Crossings; 2]; MAX_AXES],
}

impl<'a> Mover<'a> {
    pub fn new(setting: Setting<'a>, species: &'a Species, old: &'a State) -> Result<Self> {
        let Setting { machine, space, transform, .. } = setting;
        let settings = setting.tightened_for(species, &old.f)?;
        let spare_terms = usize::from(setting.keeps_totals);
        let is_factored = old.f.low_rank().is_some();
        let feed = if is_factored { faintest_feed(machine, space, species, setting.dt)? } else { f64::INFINITY };
        let context =
            Context { machine, transform, species, settings, conservation: setting.conservation, spare_terms, feed };
        let mut ledger = old.ledger;
        ledger.non_negative = ledger.non_negative && !species.is_fed_negative_f(machine)?;
        let f = match &old.f {
            Contents::LowRank(f) => Moving::Factored(machine.timed(Phase::Prepare, || Factored::new(machine, f))?),
            Contents::Full(f) => Moving::Array(f, None),
        };
        Ok(Self { setting, species, old, context, f, ledger })
    }

    pub fn moment(&self, moment: Moment) -> Result<Buffer> {
        let machine = self.setting.machine;
        match &self.f {
            Moving::Factored(f) => self.species.moment(machine, f, moment),
            Moving::Array(old, new) => match (moment, new.as_ref().unwrap_or(old)) {
                (Moment::Density, Array { density: Some(density), .. }) => machine.memory.copy(density),
                (_, f) => self.species.moment(machine, f, moment),
            },
        }
    }

    /// The moments of f, integrated over space.
    fn totals(&self) -> Result<Amounts> {
        let (machine, cell) = (self.setting.machine, self.setting.space.cell());
        match &self.f {
            Moving::Factored(f) => self.species.totals(machine, cell, f),
            Moving::Array(old, new) => self.species.totals(machine, cell, new.as_ref().unwrap_or(old)),
        }
    }

    /// A kick and then a drift for `flight_time`, which may be 0. Returns the density after them.
    pub fn advance(&mut self, rng: &mut Rng, kick: Option<&Kick<'_>>, flight_time: f64) -> Result<Buffer> {
        let Setting { machine, space, settings, .. } = self.setting;
        let (sweeps, repeats) = match kick {
            Some(kick) => {
                machine.timed(Phase::Prepare, || kick.sweeps(machine, velocity_width(settings.interpolation)))?
            }
            None => (Vec::new(), 0),
        };
        let drift = (flight_time != 0.0)
            .then(|| Drift::new(machine, space, self.species, flight_time, space_width(settings.interpolation)));
        let (drift, mut departures) = (drift.transpose()?, Departures::default());
        match &mut self.f {
            Moving::Factored(f) => {
                for _ in 0..repeats {
                    departures.through_v += f.kick(&self.context, rng, &sweeps)?;
                }
                if let Some(drift) = &drift {
                    departures.walls = f.drift(&self.context, rng, drift)?;
                }
            }
            Moving::Array(old, new) => {
                let sweeps: Vec<&Sweep> = std::iter::repeat_n(&sweeps, repeats).flatten().collect();
                let sides = [space, &self.species.velocity];
                departures = machine
                    .timed(Phase::Cross, || advance_array(machine, sides, (old, new), &sweeps, drift.as_ref()))?;
            }
        }
        self.settle(&departures)
    }

    /// Books the departures, and scales f so that its mass is what the books say. Returns the density.
    fn settle(&mut self, departures: &Departures) -> Result<Buffer> {
        let Setting { machine, space, conservation, .. } = self.setting;
        let (cell, mut density) = (space.cell() * self.species.velocity.cell(), self.moment(Moment::Density)?);
        let outflow = cell * departures.through_v;
        let mut withheld = self.ledger.book_outflow(outflow) - outflow;
        let (mut exit, mut most_leaving) = (None, 0.0);
        // What each wall's account would hold, if it took the outflow just as it came.
        let mut unamended = self.ledger.particles_out();
        for (axis, walls) in departures.walls.iter().enumerate() {
            for (end, entries) in walls.iter().enumerate() {
                let (mut crossings, reflects) =
                    (Crossings::default(), matches!(self.species.walls[axis][end], Wall::Reflecting));
                crossings.add(cell, entries);
                withheld += self.ledger.book_crossings(axis, end, &crossings, reflects);
                unamended[axis][end] += crossings.outward[Moment::Density];
                let leaving = crossings.outward[Moment::Density].abs();
                if !reflects && leaving > most_leaving {
                    (exit, most_leaving) = (Some([axis, end]), leaving);
                }
            }
        }
        let found = vector::sum(machine.isa, &density) * space.cell();
        ensure!(found.is_finite() && self.ledger.is_finite(), Numerical, "f or its budget overflows");
        let factor = self.ledger.reconcile(found, withheld, conservation != Conservation::None, exit);
        if self.ledger.particles_out() != unamended && found != 0.0 {
            self.ledger.book_amendments(&unamended, self.totals()?);
        }
        match &mut self.f {
            Moving::Factored(f) => f.scale(factor),
            Moving::Array(_, Some(f)) => f.multiply(machine, factor),
            Moving::Array(_, None) => return Ok(density),
        }
        vector::scale(machine.isa, &mut density, factor);
        Ok(density)
    }

    pub fn add_source(&mut self, rng: &mut Rng, dt: f64) -> Result<()> {
        let (Setting { machine, space, .. }, species) = (self.setting, self.species);
        let Some(source) = &species.source else { return Ok(()) };
        let mut added = Amounts::default();
        added.add(dt, &species.totals(machine, space.cell(), source)?);
        match &mut self.f {
            Moving::Factored(f) => f.add_source(&self.context, rng, source, dt)?,
            Moving::Array(old, new) => {
                *new = Some(array::add_source(machine, &species.velocity, new.as_ref().unwrap_or(old), source, dt)?)
            }
        }
        self.ledger.book_source(&added);
        self.settle(&Departures::default()).map(drop)
    }

    pub fn collide(&mut self, rng: &mut Rng, dt: f64) -> Result<()> {
        if self.species.collisions.is_none() {
            return Ok(());
        }
        let (machine, species) = (self.setting.machine, self.species);
        match &mut self.f {
            Moving::Factored(f) => f.collide(&self.context, rng, dt)?,
            Moving::Array(old, new) => {
                *new = Some(
                    machine.timed(Phase::Cross, || collide_array(machine, species, new.as_ref().unwrap_or(old), dt))?,
                );
            }
        }
        self.settle(&Departures::default()).map(drop)
    }

    /// The new state, or none if nothing has acted on the old one. `elapsed` is how far the clock has moved.
    pub fn finish(self, elapsed: f64) -> Result<Option<State>> {
        let (machine, old) = (self.setting.machine, self.old);
        let f = match (self.f, &old.f) {
            (Moving::Factored(f), Contents::LowRank(start)) => {
                f.finish(machine, start, elapsed)?.map(Contents::LowRank)
            }
            (Moving::Array(start, new), _) => {
                let report = Report { error_sum: start.report.error_sum, pace: start.report.pace, ..Report::default() };
                new.map(|new| Contents::Full(Array { report, ..new }))
            }
            (Moving::Factored(_), Contents::Full(_)) => unreachable!("factors come from factors"),
        };
        Ok(f.map(|f| State { f, earlier: None, ledger: self.ledger, iterations: 0, review: old.review }))
    }
}

/// The last sweep and the first part of the drift share a pass.
fn advance_array(
    machine: &Machine,
    sides: [&Side; 2],
    (old, new): (&Array, &mut Option<Array>),
    sweeps: &[&Sweep],
    drift: Option<&Drift<'_>>,
) -> Result<Departures> {
    let fused = match drift.filter(|_| !sweeps.is_empty()) {
        Some(drift) if drift.has_periodic_axis() => Then::Periodic(drift),
        Some(drift) if !drift.reflects(0) => Then::Flight(drift),
        _ => Then::Nothing,
    };
    let mut departures = Departures::default();
    for (k, sweep) in sweeps.iter().enumerate() {
        let then = if k + 1 == sweeps.len() { fused } else { Then::Nothing };
        let (f, carried) = array::sweep(machine, sides, new.as_ref().unwrap_or(old), sweep, then)?;
        *new = Some(f);
        departures.through_v += carried.through_v;
        departures.walls[0] = carried.walls;
    }
    let Some(drift) = drift else { return Ok(departures) };
    if drift.has_periodic_axis() && sweeps.is_empty() {
        *new = Some(array::drift(machine, new.as_ref().unwrap_or(old), drift)?);
    }
    for axis in drift.wall_axes().skip(usize::from(matches!(fused, Then::Flight(_)))) {
        let (f, walls) = array::fly(machine, new.as_ref().unwrap_or(old), drift, axis)?;
        (*new, departures.walls[axis]) = (Some(f), walls);
    }
    Ok(departures)
}
