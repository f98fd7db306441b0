//! The Maxwellian whose sums over the grid are the density, momentum and energy of f.
//!
//! It is a product of one [`Bell`] for each axis. Their slopes, and the one curvature that they share in physical
//! units, minimise the convex function `log(sum of the Maxwellian) - slopes . mean k - curvature mean q`.
//! Newton's method finds them from sums along single axes.

use super::grid::Grid;
use crate::grid::MAX_AXES;
use crate::simd::collision::bell::{Bell, Statistics};
use crate::simd::collision::{LANES, Lanes, ramp};

/// Noise in a vacuum has moments that no Maxwellian has. Collisions fade out between each of these pairs of values.
/// The cells from the mean velocity to the last point of an axis:
const EDGE: [f64; 2] = [1.0, 1.5];
/// The variance, as a share of that of two beams at the ends of the axes:
const HOTTEST: [f64; 2] = [0.95, 0.85];
/// The variance in squared cells, which the ripples round a cold beam can make negative:
const COLDEST: [f64; 2] = [-0.5, -0.25];

/// The bells hold at least this mean of q, in squared cells of the finest axis. Their chill takes it back.
const LEAST_EXCESS: f64 = 1e-12;
/// A Newton step that promises to lower the function by less than this leaves only round-off.
const CONVERGED: f64 = 1e-16;
/// A step is halved if the function rises by more than this, which is well above its round-off.
const RISE: f64 = 1e-9;
/// A resolved plasma takes 1 to 3, and a beam in a single cell about 30.
const MOST_ITERATIONS: usize = 200;

/// Sums of f over velocity, with k and q counted from the grid's origin.
#[derive(Default)]
pub(super) struct Moments {
    pub mass: Lanes,
    pub k: [Lanes; MAX_AXES],
    /// Over all axes, each times its metric.
    pub q: Lanes,
    /// Over the first and the last point of each axis. Only Dougherty's operator needs it.
    pub at_ends: Lanes,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Maxwellian {
    /// The sum of the entries. Each bell adds up to 1.
    pub mass: Lanes,
    pub bells: [Bell; MAX_AXES],
    /// `T / m`, in squared cells of the coarsest axis.
    pub thermal: Lanes,
    /// 1 for any plasma, and down to 0 for noise.
    pub trust: Lanes,
}

/// The unknowns, or a change of them.
#[derive(Clone, Copy, Default)]
struct Unknowns {
    slopes: [f64; MAX_AXES],
    curvature: f64,
}

/// The iteration at one point of space.
#[derive(Clone, Copy, Default)]
struct Search {
    /// The mean of q that is sought.
    excess: f64,
    /// The best unknowns so far, the function there, and the step from them that is on trial.
    best: Unknowns,
    lowest: f64,
    step: Unknowns,
}

impl Search {
    fn trial(&self) -> Unknowns {
        Unknowns {
            slopes: std::array::from_fn(|axis| self.best.slopes[axis] + self.step.slopes[axis]),
            curvature: self.best.curvature + self.step.curvature,
        }
    }

    /// Judges the trial by its statistics, and chooses the next. Returns whether that is the solution.
    fn advance(&mut self, grid: &Grid, bells: &[Bell], statistics: &[Statistics], l: usize) -> bool {
        let (trial, axes) = (self.trial(), || bells.iter().zip(statistics).enumerate());
        let mut value = statistics.iter().map(|s| s.sum[l]).product::<f64>().ln() - trial.curvature * self.excess;
        for (axis, (bell, _)) in axes() {
            value -= bell.offset[l] + trial.slopes[axis] * bell.fraction[l];
        }
        let is_no_worse = value <= self.lowest + RISE;
        if !is_no_worse {
            self.step =
                Unknowns { slopes: self.step.slopes.map(|step| 0.5 * step), curvature: 0.5 * self.step.curvature };
            return false;
        }
        (self.best, self.lowest) = (trial, value);

        // Each slope is coupled to the curvature alone, so the slopes are eliminated first.
        let (mut miss, mut stiffness, mut promise) = (self.excess, 0.0, 0.0);
        for (axis, (bell, s)) in axes() {
            let (metric, mean_miss) = (grid.metric[axis], bell.fraction[l] - s.k[l]);
            miss -= metric * (s.q[l] + s.kq[l] / s.kk[l] * mean_miss);
            stiffness += metric * metric * (s.qq[l] - s.kq[l] * s.kq[l] / s.kk[l]).max(0.0);
            promise += mean_miss * mean_miss / s.kk[l];
        }
        self.step.curvature = miss / stiffness.max(f64::MIN_POSITIVE);
        promise += miss * self.step.curvature;
        for (axis, (bell, s)) in axes() {
            let from_curvature = s.kq[l] * grid.metric[axis] * self.step.curvature;
            self.step.slopes[axis] = (bell.fraction[l] - s.k[l] - from_curvature) / s.kk[l];
        }
        promise < CONVERGED
    }
}

/// A first guess at the slope that puts the mean of a bell at `fraction`.
fn guess_slope(fraction: f64, curvature: f64) -> f64 {
    /// Beyond this, nearly all of a bell is on two points, and the slope is the logarithm of their ratio.
    const TWO_POINTS: f64 = -2.0;
    if curvature > TWO_POINTS {
        curvature * (1.0 - 2.0 * fraction)
    } else {
        (fraction / (1.0 - fraction)).ln().clamp(curvature, -curvature)
    }
}

impl Maxwellian {
    /// Lanes that are not `wanted` get no trust.
    pub fn fit(grid: &Grid, moments: &Moments, wanted: [bool; LANES]) -> Self {
        let mut this = Self::default();
        let mut searches: [Option<Search>; LANES] =
            std::array::from_fn(|l| if wanted[l] { this.start(grid, moments, l) } else { None });
        let mut statistics = [Statistics::default(); MAX_AXES];
        let (mut trials, axes) = (this.bells, grid.axes);
        for _ in 0..MOST_ITERATIONS {
            let open = searches.each_ref().map(Option::is_some);
            if open == [false; LANES] {
                break;
            }
            for (axis, bell) in trials[..axes].iter_mut().enumerate() {
                for (l, search) in searches.iter().enumerate() {
                    let trial = search.as_ref().map(Search::trial).unwrap_or_default();
                    bell.slope[l] = trial.slopes[axis];
                    bell.curvature[l] = grid.metric[axis] * trial.curvature;
                }
                statistics[axis] = grid.measure(axis, bell, open);
            }
            for (l, slot) in searches.iter_mut().enumerate() {
                if let Some(search) = slot
                    && search.advance(grid, &trials[..axes], &statistics[..axes], l)
                {
                    this.finish(grid, search, (&trials, &statistics), l);
                    *slot = None;
                }
            }
        }
        for l in (0..LANES).filter(|l| searches[*l].is_some()) {
            this.trust[l] = 0.0;
        }
        this
    }

    /// Sets all of lane `l` that needs no iteration. There is nothing to search for if the moments are noise.
    fn start(&mut self, grid: &Grid, moments: &Moments, l: usize) -> Option<Search> {
        /// Below this `T / m` in squared cells, the grid matters too much for it to give the first guess.
        const RESOLVED: f64 = 0.5;
        /// Nor does a guess start colder than this on the finest axis.
        const COLDEST_GUESS: f64 = 0.1;
        let (mass, metric) = (moments.mass[l], &grid.metric[..grid.axes]);
        if !(mass.is_normal() && mass > 0.0) {
            return None;
        }
        // The variance is the excess, plus the least that a positive f with this mean can have.
        let (mut excess, mut least, mut most, mut trust) = (moments.q[l] / mass, 0.0, 0.0, 1.0);
        let (mut nodes, mut fractions) = ([0.0; MAX_AXES], [0.0; MAX_AXES]);
        for (axis, metric) in metric.iter().enumerate() {
            let (k, last) = (moments.k[axis][l] / mass, (grid.extents[axis] - 1) as f64);
            let (whole, mean) = (k.floor(), grid.origin[axis] + k);
            (nodes[axis], fractions[axis]) = (grid.origin[axis] + whole, k - whole);
            excess -= metric * whole * (2.0 * k - whole - 1.0);
            least += metric * fractions[axis] * (1.0 - fractions[axis]);
            most += metric * mean * (last - mean);
            trust *= ramp(mean.min(last - mean), EDGE[0], EDGE[1]);
        }
        let (variance, cell) = (excess + least, metric.iter().sum::<f64>());
        trust *= ramp(variance / most, HOTTEST[0], HOTTEST[1]) * ramp(variance / cell, COLDEST[0], COLDEST[1]);
        if trust == 0.0 {
            return None;
        }

        let (finest, thermal) = (metric.iter().copied().fold(1.0, f64::min), variance / grid.axes as f64);
        let held = excess.max(LEAST_EXCESS * finest);
        let guess = if thermal > RESOLVED { thermal } else { (held / grid.axes as f64).max(COLDEST_GUESS * finest) };
        let mut best = Unknowns { curvature: -0.5 / guess, ..Unknowns::default() };
        for (axis, bell) in self.bells[..grid.axes].iter_mut().enumerate() {
            (bell.node[l], bell.fraction[l]) = (nodes[axis], fractions[axis]);
            bell.chill[l] = (held - excess) / cell;
            best.slopes[axis] = guess_slope(fractions[axis], metric[axis] * best.curvature);
        }
        self.mass[l] = mass;
        self.thermal[l] = thermal;
        self.trust[l] = trust;
        Some(Search { excess: held, best, lowest: f64::INFINITY, step: Unknowns::default() })
    }

    /// Takes the last step, which is so short that its effect on each sum is linear.
    fn finish(&mut self, grid: &Grid, search: &Search, (trials, statistics): (&[Bell], &[Statistics]), l: usize) {
        let (solution, step) = (search.trial(), search.step);
        for (axis, bell) in self.bells[..grid.axes].iter_mut().enumerate() {
            let (s, metric) = (&statistics[axis], grid.metric[axis]);
            let growth = step.slopes[axis] * s.k[l] + metric * step.curvature * s.q[l];
            bell.offset[l] = trials[axis].offset[l] - s.sum[l].ln() - growth;
            bell.slope[l] = solution.slopes[axis];
            bell.curvature[l] = metric * solution.curvature;
        }
    }
}
