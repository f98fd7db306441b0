//! A local Maxwellian, from a fluid code's arrays, as a matrix.
//!
//! `f(x, v) = amplitude(x) exp(-|z|^2 / 2)`, where `z = (v - velocity(x)) / thermal_speed(x)` along each axis. The
//! amplitude is such that the sum over the grid, and not the integral, is the density.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use crate::error::{Result, ensure, finite, positive};
use crate::grid::{Axis, MAX_AXES, Side};
use crate::lowrank::{Entry, Extents, Matrix};
use crate::machine::{Buffer, Machine};

/// The least thermal speed, in cells. Here the temperature on the grid is off by up to 14%, and below it soon by all of itself.
const LEAST_WIDTH: f64 = 0.5;
/// The largest share of the particles that may lie beyond the ends of a velocity axis.
const MOST_CUT_OFF: f64 = 0.05;
/// From this thermal speed on, in cells, a formula gives the sum over an axis to 1e-11.
const WIDE: f64 = 16.0;
/// Beyond this many thermal speeds a Gaussian is below round-off.
const TAIL: f64 = 9.0;

/// The host's arrays over the points of space. The vectors hold one component after another.
#[derive(Clone, Copy)]
pub(crate) struct Fluid<'a> {
    pub density: &'a [f64],
    /// At rest if there is none.
    pub velocity: Option<&'a [f64]>,
    pub thermal_speed: &'a [f64],
}

/// `exp(-z^2 / 2)` along one velocity axis, where `z = (v - centre) / width`.
#[derive(Clone, Copy, PartialEq)]
struct Bell {
    centre: f64,
    width: f64,
}

impl Bell {
    fn z(self, v: f64) -> f64 {
        (v - self.centre) / self.width
    }

    /// The share of its integral that lies beyond the ends of `axis`.
    fn cut_off(self, axis: &Axis) -> f64 {
        let tail = |z: f64| 0.5 * libm::erfc(z * FRAC_1_SQRT_2);
        tail(-self.z(axis.lo)) + tail(self.z(axis.hi))
    }

    /// Its sum over the points of `axis`, times their spacing.
    fn sum(self, axis: &Axis) -> f64 {
        // The spacing, in z.
        let h = axis.spacing() / self.width;
        if h * WIDE <= 1.0 {
            // Euler-Maclaurin for the midpoint rule: the integral, and -h^2 g' / 24 + 7 h^4 g''' / 5760 between the ends.
            let end_term = |z: f64| {
                let z = z.clamp(-TAIL, TAIL);
                let g = (-0.5 * z * z).exp();
                let first_derivative = -z * g;
                let third_derivative = z * (3.0 - z * z) * g;
                -h * h / 24.0 * first_derivative + 7.0 * h.powi(4) / 5760.0 * third_derivative
            };
            let integral = TAU.sqrt() * (1.0 - self.cut_off(axis));
            return self.width * (integral + end_term(self.z(axis.hi)) - end_term(self.z(axis.lo)));
        }
        // Outward from the peak. Each term is the last times a ratio, which itself falls by exp(-h^2) a point.
        let peak = nearest_point(axis, self.centre);
        let z = self.z(axis.point(peak));
        let (top, fall, reach) = ((-0.5 * z * z).exp(), (-h * h).exp(), (TAIL / h) as usize + 1);
        let mut sum = top;
        for (direction, points) in [(-1.0, peak), (1.0, axis.n - 1 - peak)] {
            let mut term = top;
            let mut ratio = (-h * (direction * z + 0.5 * h)).exp();
            for _ in 0..points.min(reach) {
                term *= ratio;
                ratio *= fall;
                sum += term;
            }
        }
        sum * axis.spacing()
    }

    /// Fails unless `axis` can hold it. It came from entry `i` of the host's vectors.
    fn check(self, axis: &Axis, i: usize) -> Result<()> {
        let (Self { centre, width }, Axis { lo, hi, .. }) = (self, *axis);
        if !(centre.is_finite() && width.is_finite() && width > 0.0) {
            finite(&format!("velocity[{i}]"), centre)?;
            positive(&format!("thermal_speed[{i}]"), width)?;
        }
        ensure!(
            (lo..=hi).contains(&centre),
            Argument,
            "velocity[{i}] = {centre:?} is outside its velocity axis, which runs from {lo:?} to {hi:?}"
        );
        ensure!(
            width >= LEAST_WIDTH * axis.spacing(),
            Argument,
            "thermal_speed[{i}] = {width:?} must be at least {LEAST_WIDTH} cells of its velocity axis, which are {:?} wide; use more points or a narrower range",
            axis.spacing()
        );
        let cut_off = self.cut_off(axis);
        ensure!(
            cut_off <= MOST_CUT_OFF,
            Argument,
            "thermal_speed[{i}] = {width:?} and velocity[{i}] = {centre:?} put {:.1}% of the particles outside their velocity axis, which runs from {lo:?} to {hi:?}; widen it",
            100.0 * cut_off
        );
        Ok(())
    }
}

fn nearest_point(axis: &Axis, v: f64) -> usize {
    // The cast brings a negative place to 0.
    (((v - axis.lo) / axis.spacing()) as usize).min(axis.n - 1)
}

impl Fluid<'_> {
    fn bell(&self, point: usize, axis: usize) -> Bell {
        let i = point + self.density.len() * axis;
        Bell { centre: self.velocity.map_or(0.0, |velocity| velocity[i]), width: self.thermal_speed[i] }
    }
}

pub(super) struct Maxwellian<'a> {
    sides: [Side; 2],
    fluid: Fluid<'a>,
    /// Zero in a vacuum, where the velocity and the thermal speed may be anything.
    amplitudes: Buffer,
}

impl<'a> Maxwellian<'a> {
    /// Fails if the grid cannot hold it.
    pub fn new(machine: &Machine, sides: [Side; 2], fluid: Fluid<'a>) -> Result<Self> {
        let mut amplitudes = machine.memory.copy(fluid.density)?;
        // Along each axis, the last bell and its sum. Neighbours often have the same.
        let mut known: [Option<(Bell, f64)>; MAX_AXES] = [None; MAX_AXES];
        for (point, amplitude) in amplitudes.iter_mut().enumerate() {
            let density = *amplitude;
            ensure!(
                density.is_finite() && density >= 0.0,
                Argument,
                "density[{point}] = {density:?} must be finite and not negative"
            );
            if density == 0.0 {
                continue;
            }
            for (k, axis) in sides[1].axes().iter().enumerate() {
                let bell = fluid.bell(point, k);
                let sum = match known[k] {
                    Some((last, sum)) if last == bell => sum,
                    _ => {
                        bell.check(axis, point + fluid.density.len() * k)?;
                        bell.sum(axis)
                    }
                };
                known[k] = Some((bell, sum));
                *amplitude /= sum;
            }
            ensure!(amplitude.is_finite(), Argument, "density[{point}] = {density:?} makes f overflow");
        }
        Ok(Self { sides, fluid, amplitudes })
    }

    fn value(&self, point: usize, v: [f64; MAX_AXES]) -> f64 {
        if self.amplitudes[point] == 0.0 {
            return 0.0;
        }
        let squares: f64 = (0..self.sides[1].axis_count()).map(|k| self.fluid.bell(point, k).z(v[k]).powi(2)).sum();
        self.amplitudes[point] * (-0.5 * squares).exp()
    }

    /// A row is the outer product of one bell for each axis.
    fn row(&self, point: usize, out: &mut [f64]) {
        if self.amplitudes[point] == 0.0 {
            return out.fill(0.0);
        }
        out[0] = self.amplitudes[point];
        for (k, axis) in self.sides[1].axes().iter().enumerate() {
            let (bell, stride) = (self.fluid.bell(point, k), self.sides[1].stride(k));
            let height = |place: usize| (-0.5 * bell.z(axis.point(place)).powi(2)).exp();
            let (first, others) = out[..stride * axis.n].split_at_mut(stride);
            for (place, slab) in others.chunks_mut(stride).enumerate() {
                let height = height(place + 1);
                slab.iter_mut().zip(&*first).for_each(|(out, value)| *out = height * value);
            }
            let height = height(0);
            first.iter_mut().for_each(|value| *value *= height);
        }
    }

    /// The peak of a row, and a thermal speed to either side of it along each axis.
    fn landmarks_per_row(&self) -> usize {
        1 + 2 * self.sides[1].axis_count()
    }
}

impl Matrix for Maxwellian<'_> {
    fn shape(&self) -> [usize; 2] {
        self.sides.map(|side| side.points())
    }

    fn extents(&self) -> [Extents; 2] {
        self.sides.map(|side| Extents(side.extents()))
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        if along == 0 {
            let v = self.sides[1].coordinates(index);
            out.iter_mut().enumerate().for_each(|(point, out)| *out = self.value(point, v));
        } else {
            self.row(index, out);
        }
        Ok(())
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        for (out, [i, j]) in out.iter_mut().zip(entries) {
            *out = self.value(*i, self.sides[1].coordinates(*j));
        }
        Ok(())
    }

    fn landmark_count(&self) -> usize {
        self.amplitudes.len() * self.landmarks_per_row()
    }

    fn landmark(&self, number: usize) -> Entry {
        let (point, kind) = (number / self.landmarks_per_row(), number % self.landmarks_per_row());
        let mut column = 0;
        for (k, axis) in self.sides[1].axes().iter().enumerate() {
            let Bell { centre, width } = self.fluid.bell(point, k);
            let v = match kind.checked_sub(2 * k) {
                Some(1) => centre - width,
                Some(2) => centre + width,
                _ => centre,
            };
            column += nearest_point(axis, v) * self.sides[1].stride(k);
        }
        [point, column]
    }
}
