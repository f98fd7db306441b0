//! The local mass correction (LoMaC) of one species.

use fastrand::Rng;

use super::band::Band;
use super::continuity::Continuity;
use super::maxwellian::{Bulk, Maxwellian};
use super::midpoint::{End, Midpoint};
use super::outflow::{Outflow, loss};
use crate::error::{Result, ensure};
use crate::grid::Axis;
use crate::machine::{Buffer, Machine};
use crate::simd::stencil::REACH;
use crate::simd::{Isa, vector};
use crate::transport::Distribution;
use crate::vlasov::{Conservation, Contents, Moment, Moments, Options, Scheme, Species, State};

/// A last step shorter than this share of the present one would magnify the noise in its moments.
const SHORTEST_HISTORY: f64 = 0.2;
/// The midpoint's moments hold derivatives, which magnify noise on scales below a step's flight. If
/// the defect's filter is shorter than this many flights, they are smoothed over that length.
const MIDPOINT_SMOOTHING: f64 = 1.0;
/// The most times that [`restrain`] smooths a defect.
const MOST_RESTRAINTS: usize = 8;
/// A filter this many times as long as the axis gives the mean, to round-off.
const LONGEST_FILTER: f64 = 1e9;

/// The moments of the step before, with their time in steps of `dt` from now, if they are of use.
/// They are the third time level of the paper's scheme, which else takes one from inside the step.
pub(in crate::vlasov) fn history(old: &State, time: f64, dt: f64) -> Option<(f64, &Moments)> {
    old.earlier
        .as_ref()
        .map(|earlier| ((earlier.time - time) / dt, earlier))
        .filter(|(when, _)| -when >= SHORTEST_HISTORY)
}

/// One species at the end of the step, before any correction.
pub(in crate::vlasov) struct Prediction {
    pub f: Distribution,
    pub start: Moments,
    pub start_energy: Buffer,
    /// At `t + 2 dt/3`, if they were asked for.
    pub late: Option<Moments>,
}

/// What is the same for all species.
pub(in crate::vlasov) struct Correction<'a> {
    pub machine: &'a Machine,
    pub x: Axis,
    pub options: Options,
    pub matrix: &'a mut Option<Band>,
    pub dt: f64,
    /// The frozen fields of the step's two legs, with the drive.
    pub legs: [&'a [f64]; 2],
    /// The field, with the drive, averaged over the step.
    pub mean_field: &'a [f64],
    pub max_rank: usize,
    pub fifth_order: bool,
}

impl Correction<'_> {
    /// The state that follows `old`, and what left through the ends of v.
    pub fn apply(
        &mut self,
        species: &Species,
        (old, old_f): (&State, &Distribution),
        prediction: Prediction,
        rng: &mut Rng,
    ) -> Result<(State, Option<Outflow>)> {
        let Prediction { mut f, start, start_energy, late } = prediction;
        let Self { machine, x, options, dt, .. } = *self;
        let grid = [x, *species.v()];
        let predicted_mass = species.total(machine, x.spacing(), &f.factors, Moment::Density)?;
        let mut in_v = Outflow::in_v(machine, &grid, species, &old_f.factors, self.mean_field, dt)?;
        let in_x = Outflow::in_x(machine, &grid, &old_f.factors, dt, self.bend(species))?;
        let outflow = loss(in_v.iter().chain(&in_x), old.ledger.mass - predicted_mass);
        let mut ledger = old.ledger;
        // Ringing can carry out more than there was, which would leave a negative mass.
        let most = if ledger.non_negative { ledger.mass + ledger.refused } else { f64::INFINITY };
        let counted = ledger.book_outflow(outflow.min(most));
        if let Some(in_v) = in_v.as_mut().filter(|_| counted != outflow) {
            in_v.scale(machine, if outflow > 0.0 { counted / outflow } else { 0.0 });
        }

        let mut iterations = 0;
        if options.conservation == Conservation::None {
            ledger.mass = predicted_mass;
        } else if f.svd_rank == 0 {
            // Nothing is left that could carry the mass: f has gone, or is below the absolute tolerances.
            ledger.lost += std::mem::take(&mut ledger.mass);
        } else {
            let predicted = species.moments(machine, &f.factors, start.time + dt)?;
            let energy = species.moment(machine, &f.factors, Moment::Energy)?;
            let bulk = Bulk::new(machine, species.v(), &predicted, &energy);
            // The cells that a typical particle crosses in the step.
            let flight = dt * bulk.rms_speed() / x.spacing();

            let from_paper = history(old, start.time, dt).or(late.as_ref().map(|late| (2.0 / 3.0, late)));
            let midpoint;
            let third = match from_paper {
                Some(level) if options.scheme == Scheme::Paper => level,
                _ => {
                    midpoint = self.midpoint(species, flight).between(
                        End { moments: &start, energy: &start_energy },
                        End { moments: &predicted, energy: &energy },
                    )?;
                    (0.5, &midpoint)
                }
            };
            let sink = in_v.as_ref().map(|flow| &*flow.profile);
            let mut defect;
            (defect, iterations) = self.solve_continuity(species, [(0.0, &start), (1.0, &predicted), third], sink)?;
            vector::add_multiple(machine.isa, &mut defect, -1.0, &predicted.density);
            self.clear_open_ends(species, &mut defect);
            set_sum(machine.isa, &mut defect, (ledger.mass - predicted_mass) / x.spacing(), &predicted.density);
            if options.filter > 0.0 {
                filter(machine.isa, &x, options.filter * flight, &mut defect);
                restrain(machine.isa, &x, f.report.error.max(f.report.tolerance), &predicted.density, &mut defect);
            }
            ensure!(vector::sum(machine.isa, &defect).is_finite(), Numerical, "the mass correction overflows");
            if vector::largest(machine.isa, &defect).is_normal() {
                let shape = Maxwellian { v: species.v(), moments: &predicted, energy: &energy, bulk };
                shape.add(machine, &mut f, &mut defect, self.max_rank, rng)?;
            }
        }
        Ok((State { f: Contents::LowRank(f), earlier: Some(start), ledger, iterations, review: old.review }, in_v))
    }

    /// The most cells that the field adds to a particle's flight: `|a| dt^2 / (2 dx)`.
    fn bend(&self, species: &Species) -> f64 {
        let acceleration = (species.charge / species.mass).abs() * vector::largest(self.machine.isa, self.mean_field);
        0.5 * acceleration * self.dt * self.dt / self.x.spacing()
    }

    fn midpoint(&self, species: &Species, flight: f64) -> Midpoint<'_> {
        let smoothing = if self.options.filter < MIDPOINT_SMOOTHING { MIDPOINT_SMOOTHING * flight } else { 0.0 };
        let charge_to_mass = species.charge / species.mass;
        Midpoint { machine: self.machine, x: &self.x, dt: self.dt, charge_to_mass, legs: self.legs, smoothing }
    }

    /// See [`Continuity::advance`].
    fn solve_continuity(
        &mut self,
        species: &Species,
        levels: [(f64, &Moments); 3],
        sink: Option<&[f64]>,
    ) -> Result<(Buffer, usize)> {
        let Self { machine, x, options, dt, fifth_order, .. } = *self;
        let matrix = match &mut *self.matrix {
            Some(matrix) => matrix,
            none => none.insert(Band::new(machine, x.n)?),
        };
        let solver = options.linear_solver;
        Continuity { machine, x: &x, v: species.v(), solver, fifth_order, matrix }.advance(dt, levels, sink)
    }

    /// Within a step's flight of an open end, one mean velocity cannot describe the flux.
    fn clear_open_ends(&self, species: &Species, defect: &mut [f64]) {
        let x = &self.x;
        if x.is_periodic() {
            return;
        }
        let longest_flight = species.top_speed(0) * self.dt / x.spacing() + self.bend(species);
        let zone = (longest_flight.min(x.n as f64) as usize + 2 * REACH).min(x.n);
        defect[..zone].fill(0.0);
        defect[x.n - zone..].fill(0.0);
    }
}

/// Makes the defect add up to `sum`, changing it where it is large, or else where the density is.
/// The gap is round-off, and what the estimate of the outflow missed.
fn set_sum(isa: Isa, defect: &mut [f64], sum: f64, density: &[f64]) {
    let gap = sum - vector::sum(isa, defect);
    let [in_defect, in_density] = [&*defect, density].map(|values| vector::magnitude(isa, values).absolute_sum);
    if in_defect.is_normal() && 2.0 * in_defect >= gap.abs() {
        defect.iter_mut().for_each(|defect| *defect += gap / in_defect * defect.abs());
    } else if in_density.is_normal() {
        defect.iter_mut().zip(density).for_each(|(defect, density)| *defect += gap / in_density * density.abs());
    }
}

/// Smooths the defect further while it varies by more than `allowed` times the density's norm.
///
/// Sampling and truncation cannot have made such a defect. It is the continuity solver's own error,
/// which is large for a beam that moves by its own width in a step, and must not go into f.
fn restrain(isa: Isa, x: &Axis, allowed: f64, density: &[f64], defect: &mut [f64]) {
    let unit = vector::unit_for(vector::largest(isa, density));
    let limit = allowed * vector::length(isa, density) / unit;
    vector::scale(isa, defect, 1.0 / unit);
    for _ in 0..MOST_RESTRAINTS {
        let variance = vector::squared_distance(isa, defect, None, vector::sum(isa, defect) / x.n as f64);
        let excess = variance / (limit * limit);
        if excess.is_nan() || excess <= 1.0 {
            break;
        }
        // At the defect's own wave number this divides it by `1 + excess`, so that the further the
        // continuity solver is off, the less of it remains.
        let wave_number_squared = vector::squared_distance(isa, &defect[1..], Some(defect), 0.0) / variance;
        filter(isa, x, (excess / wave_number_squared).sqrt(), defect);
    }
    vector::scale(isa, defect, unit);
}

/// Applies `(I - l^2 D_xx)^-1` for a length of `l` cells, with no flux through the ends of an open
/// axis. It keeps the sum, and is the product of two running means in opposite directions.
pub(super) fn filter(isa: Isa, x: &Axis, l: f64, values: &mut [f64]) {
    let l = l.min(LONGEST_FILTER * x.n as f64);
    let gain = 2.0 / (1.0 + (1.0 + 4.0 * l * l).sqrt());
    let decay = 1.0 - gain;
    if decay == 0.0 {
        return;
    }
    let mean = |mean: f64, value: &f64| decay * mean + gain * value;
    // A running mean that has gone round `period` points for ever, from the one that did so once.
    let settled = |once: f64, period: usize| once / -(period as f64 * (-gain).ln_1p()).exp_m1();
    let smooth = |last: f64, value: &mut f64| {
        *value = mean(last, value);
        *value
    };
    let sum = vector::sum(isa, values);
    if x.is_periodic() {
        let start = settled(values.iter().fold(0.0, mean), x.n);
        values.iter_mut().fold(start, smooth);
        let start = settled(values.iter().rev().fold(0.0, mean), x.n);
        values.iter_mut().rev().fold(start, smooth);
    } else {
        // An open axis is half of a periodic one that is mirrored at the ends.
        let start = settled(values.iter().chain(values.iter().rev()).fold(0.0, mean), 2 * x.n);
        let last = values.iter_mut().fold(start, smooth);
        values.iter_mut().rev().fold(last, smooth);
    }
    // Rounding in `decay` shifts the sum by up to l units in the last place.
    set_sum(isa, values, sum, &[]);
}
