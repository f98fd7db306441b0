//! The flows on factors. A drift leaves the velocity alone, and a kick or a collision the point of space.
//! So the fibres along the other side are cheap: form one from the factors, and move that one vector.
//! Each flow is then a matrix for [`crate::lowrank::approximate`], whose exact moments follow from the old factors.

mod carry;
mod convolution;
mod drift;
mod feed;
mod kick;
mod long_shifts;
mod short_shifts;
mod sweeps;
mod tables;
mod wall;

use fastrand::Rng;

use super::drift::Drift;
use super::shift::scratch_len;
use crate::error::{Result, ensure};
use crate::grid::{MAX_AXES, Side};
use crate::lowrank::{Columns, Entry, Factors, Fibres};
use crate::machine::{Buffer, Machine, Phase};
use crate::simd::vector;
use crate::transport::{Distribution, Report, Settings, Window};
use crate::vlasov::collisions::Collided;
use crate::vlasov::fourier::Transform;
use crate::vlasov::{Conservation, Crossings, Integrand, Moment, Species, Wall};
use carry::Extras;
pub(super) use feed::faintest_feed;

/// Room for the terms that restore the moments and the totals.
const SPARE_TERMS: usize = MAX_AXES + 3;

/// What the flows of one species share.
pub(super) struct Context<'a> {
    pub machine: &'a Machine,
    pub transform: &'a Transform,
    pub species: &'a Species,
    pub settings: Settings,
    pub conservation: Conservation,
    /// Terms that will be added after the step, and count against the rank cap.
    pub spare_terms: usize,
    /// See [`faintest_feed`].
    pub feed: f64,
}

impl Context<'_> {
    /// The moments that a flow is to find exactly. The density comes first, and is never left out,
    /// since it shows what sampling has missed.
    fn moments(&self) -> Vec<Moment> {
        match self.conservation {
            Conservation::All => Moment::all(self.species.velocity.axis_count()),
            Conservation::Mass | Conservation::None => vec![Moment::Density],
        }
    }
}

/// Exact moments at each point of space.
type Targets = Vec<(Moment, Buffer)>;

/// f during a step: `unit` times the factors, whose largest weight is near 1.
pub(super) struct Factored {
    factors: Factors,
    unit: f64,
    svd_rank: usize,
    pivots: Vec<Entry>,
    /// Over the flows so far.
    report: Report,
    has_changed: bool,
}

impl Integrand for Factored {
    fn over_velocity(&self, machine: &Machine, weights: &[f64]) -> Result<Buffer> {
        let mut sums = self.factors.apply(machine, weights)?;
        vector::scale(machine.isa, &mut sums, self.unit);
        Ok(sums)
    }
}

/// Factors as they are.
struct Unmoved<'a>(&'a Factors);

impl Fibres for Unmoved<'_> {
    fn cheap_side(&self) -> usize {
        1
    }

    fn cheap(&self, machine: &Machine, indices: &[usize], out: &mut Columns) -> Result<()> {
        self.0.fibres(machine, 1, indices, out)
    }

    fn costly(&self, machine: &Machine, indices: &[usize], _: f64, out: &mut Columns) -> Result<()> {
        self.0.fibres(machine, 0, indices, out)
    }
}

/// Replaces each of `vectors`, given with its number, by what `change` makes of it. That gets the place for
/// the result, the vector as it was, and scratch space for shifts over `side`.
fn move_each(
    machine: &Machine,
    side: &Side,
    vectors: &mut Columns,
    change: impl Fn(usize, &mut [f64], &[f64], &mut [f64]) + Sync,
) -> Result<()> {
    /// Rough multiply-adds for a point.
    const WORK: usize = 20;
    let (len, work) = (side.points().next_multiple_of(8), WORK * side.points() * vectors.count());
    machine.for_each_with_scratch(
        work,
        len + scratch_len(side),
        vectors.iter_mut().enumerate(),
        |(k, vector), scratch| {
            let (old, scratch) = scratch.split_at_mut(len);
            let old = &mut old[..vector.len()];
            old.copy_from_slice(vector);
            change(k, vector, old, scratch);
        },
    )
}

impl Factored {
    pub fn new(machine: &Machine, f: &Distribution) -> Result<Self> {
        let copy = |side: &Columns| {
            let mut copy = Columns::unset(&machine.memory, side.rows(), side.count(), SPARE_TERMS)?;
            let pairs = copy.iter_mut().zip(side.iter());
            machine
                .workers
                .for_each(4 * side.rows() * side.count(), pairs, |(copy, vector)| copy.copy_from_slice(vector));
            Ok(copy)
        };
        let factors = Factors {
            sides: [copy(&f.factors.sides[0])?, copy(&f.factors.sides[1])?],
            weights: f.factors.weights.clone(),
        };
        let report = Report { tolerance: f.report.tolerance, ..Report::default() };
        let mut this =
            Self { factors, unit: 1.0, svd_rank: f.svd_rank, pivots: f.pivots.clone(), report, has_changed: false };
        this.choose_unit(0.0);
        Ok(this)
    }

    /// Takes the size of f as the unit, or `newcomer` if that is larger.
    fn choose_unit(&mut self, newcomer: f64) {
        let largest = self.factors.weights.iter().fold(0.0, |largest, weight| weight.abs().max(largest));
        let unit = vector::unit_for((largest * self.unit).max(newcomer));
        self.factors.weights.iter_mut().for_each(|weight| *weight = *weight * self.unit / unit);
        self.unit = unit;
    }

    pub fn scale(&mut self, factor: f64) {
        self.factors.weights.iter_mut().for_each(|weight| *weight *= factor);
    }

    fn own_moments(&self, context: &Context<'_>, moments: Vec<Moment>) -> Result<Targets> {
        let with_values = |moment| Ok((moment, context.species.moment(context.machine, &self.factors, moment)?));
        context.machine.timed(Phase::Correction, || moments.into_iter().map(with_values).collect())
    }

    /// Returns the sums of the entries of f that cross each wall.
    pub fn drift(
        &mut self,
        context: &Context<'_>,
        rng: &mut Rng,
        drift: &Drift<'_>,
    ) -> Result<[[Crossings; 2]; MAX_AXES]> {
        let (machine, mut crossings) = (context.machine, [[Crossings::default(); 2]; MAX_AXES]);
        self.has_changed = true;
        if drift.has_periodic_axis() && self.factors.terms() > 0 {
            let flow = drift::Drifted::new(machine, drift, &self.factors)?;
            let (targets, checksum) = machine
                .timed(Phase::Correction, || flow.moments(machine, context.transform, &context.moments(), rng))?;
            *self =
                self.carried(context, rng, &flow, &targets, Extras { checksum: Some(checksum), ..Extras::default() })?;
        }
        for axis in drift.wall_axes() {
            let inflows = drift.species.walls[axis].iter().map(|wall| match wall {
                Wall::Inflow(f) => vector::largest(machine.isa, f),
                Wall::Absorbing | Wall::Reflecting => 0.0,
            });
            let strongest_inflow = inflows.fold(0.0, f64::max);
            self.choose_unit(strongest_inflow);
            let flow = wall::Flown::new(machine, drift, axis, &self.factors, self.unit)?;
            let (targets, walls) = machine.timed(Phase::Correction, || flow.moments(machine, &context.moments()))?;
            crossings[axis].iter_mut().zip(&walls).for_each(|(total, wall)| total.add(self.unit, wall));
            let checksum = machine.timed(Phase::Correction, || flow.random_checksum(machine, rng))?;
            let inflow = (strongest_inflow > 0.0).then_some(&flow.inflow[..]);
            let extras = Extras { inflow, checksum: Some(checksum), ..Extras::default() };
            *self = self.carried(context, rng, &flow, &targets, extras)?;
        }
        Ok(crossings)
    }

    pub fn add_source(&mut self, context: &Context<'_>, rng: &mut Rng, source: &Factors, dt: f64) -> Result<()> {
        let (machine, pairs) = (context.machine, || source.sides[0].iter().zip(source.sides[1].iter()));
        let sizes = pairs().map(|(u, v)| dt.abs() * vector::length(machine.isa, u) * vector::length(machine.isa, v));
        let largest = sizes.fold(0.0, f64::max);
        ensure!(largest.is_finite(), Numerical, "the source overflows");
        self.choose_unit(largest);
        pairs().try_for_each(|(u, v)| self.factors.add_term(machine, dt / self.unit, [u, v]))?;
        let targets = self.own_moments(context, context.moments())?;
        *self = self.carried(
            context,
            rng,
            &Unmoved(&self.factors),
            &targets,
            Extras { has_source: true, ..Extras::default() },
        )?;
        Ok(())
    }

    /// Collisions keep every moment, whatever else is restored.
    pub fn collide(&mut self, context: &Context<'_>, rng: &mut Rng, dt: f64) -> Result<()> {
        if self.factors.terms() == 0 {
            return Ok(());
        }
        let machine = context.machine;
        let targets = self.own_moments(context, Moment::all(context.species.velocity.axis_count()))?;
        let flow = machine.timed(Phase::Prepare, || Collided::new(machine, context.species, &self.factors, dt))?;
        let collided = self.carried(
            &Context { conservation: Conservation::All, ..*context },
            rng,
            &flow,
            &targets,
            Extras::default(),
        )?;
        drop(flow);
        *self = collided;
        Ok(())
    }

    /// How fast f has changed since `start`, over its departure from its mean in space. Both are taken
    /// where the rows and the columns of the first pivots meet, which is where f has its features.
    fn pace_since(&self, machine: &Machine, start: &Factors, elapsed: f64) -> Option<f64> {
        const PIVOTS: usize = 16;
        let (isa, pivots, [u, _]) = (machine.isa, &self.pivots[..self.pivots.len().min(PIVOTS)], &self.factors.sides);
        let means: Vec<f64> = u.sums(machine).iter().map(|sum| sum / u.rows() as f64).collect();
        let (mut change, mut departure) = (0.0, 0.0);
        for [_, j] in pivots {
            let (new_weights, old_weights) =
                (self.factors.fibre_weights(0, *j, 1.0), start.fibre_weights(0, *j, 1.0 / self.unit));
            let mean = vector::dot(isa, &means, &new_weights);
            for [i, _] in pivots {
                let new: f64 = u.row(*i).zip(&new_weights).map(|(u, weight)| u * weight).sum();
                let old: f64 = start.sides[0].row(*i).zip(&old_weights).map(|(u, weight)| u * weight).sum();
                change += (new - old).powi(2);
                departure += (new - mean).powi(2);
            }
        }
        Some((change / departure).sqrt() / elapsed.abs()).filter(|pace| pace.is_normal())
    }

    /// The f that follows `start` after the time `elapsed`; none if nothing has acted on it.
    pub fn finish(mut self, machine: &Machine, start: &Distribution, elapsed: f64) -> Result<Option<Distribution>> {
        if !self.has_changed {
            return Ok(None);
        }
        let pace = (elapsed != 0.0).then(|| self.pace_since(machine, &start.factors, elapsed)).flatten();
        let report = Report {
            error_sum: start.report.error_sum + self.report.error,
            pace: pace.unwrap_or(start.report.pace),
            ..self.report
        };
        self.scale(self.unit);
        ensure!(self.factors.weights.iter().all(|weight| weight.is_finite()), Numerical, "the norm of f overflows");
        let Self { factors, svd_rank, pivots, .. } = self;
        Ok(Some(Distribution { window: Window::whole(factors.shape()), factors, svd_rank, pivots, report }))
    }
}
