//! The exact motion in velocity under fields that stand still, as a list of sweeps along single axes.
//!
//! `dv/dt = a + v x Omega`, with `a = (q/m) E` and `Omega = (q/m) B`. About any velocity c this is
//! `v - c -> R (v - c) + d`: a rotation R by the vector `-Omega dt`, and a shift d. A rotation is made of
//! turns in planes, and each turn of three shears, which keep every moment exactly. c is the velocity that
//! particles gyrate about, so that f stays near its true orbit in between, and so on its grid.
//!
//! The mean rotation comes first and alone. It is the same at every point of space, so it costs factors no
//! rank, and what is left of R is small.

use std::f64::consts::FRAC_PI_4;

use super::check_distance;
use super::turn::{Rotation, Turn, Vector, cross, dot};
use crate::error::Result;
use crate::grid::{MAX_AXES, Side};
use crate::lowrank::solve_semidefinite;
use crate::machine::{Buffer, Machine};
use crate::simd::lagrange::{Stencil, nodes_before};
use crate::simd::{clamp, vector};
use crate::vlasov::Species;

/// The shears of a larger turn would stretch f out of its grid on the way.
const LARGEST_TURN: f64 = FRAC_PI_4;
/// The share of the narrowest axis by which f may leave its orbit within a kick, and the most parts that this may cost.
const LONGEST_DETOUR: f64 = 0.03;
const MOST_PARTS: f64 = 64.0;
/// A turn by less than this is the round-off of no turn.
const NO_TURN: f64 = 1e-15;
/// Below this angle, a series is more exact than a difference of sines.
const SMALL_ANGLE: f64 = 1e-2;

/// A shift along one velocity axis that depends on the point of space.
pub(super) struct Sweep {
    pub axis: usize,
    /// For a shear: the axis along which the shift grows.
    pub lever: Option<usize>,
    /// The position along the lever, in cells, that a shear does not move.
    pivot: f64,
    /// At each point of space, the shift in cells; for a shear, for each cell along the lever from its pivot.
    pub amounts: Buffer,
    /// Whether they are all the same.
    pub is_uniform: bool,
    /// The largest shift, in cells; at most `farthest`.
    pub largest: f64,
    /// A shift by this many cells leaves nothing on the axis.
    pub farthest: f64,
    /// The nodes of its stencils.
    pub width: usize,
}

impl Sweep {
    /// What an amount is multiplied by at a point of velocity.
    pub fn arm(&self, velocity: &Side, point: usize) -> f64 {
        self.lever.map_or(1.0, |lever| velocity.places(point)[lever] as f64 - self.pivot)
    }

    pub fn stencil(&self, shift: f64) -> Stencil {
        Stencil::new(shift.clamp(-self.farthest, self.farthest), self.width)
    }

    /// No stencil reads further from its point than this.
    pub fn reach(&self) -> i64 {
        self.largest as i64 + nodes_before(self.width) as i64
    }
}

/// The fields that act on one species for a time `dt`. Each holds its components one after another,
/// and those that it lacks are zero.
#[derive(Clone, Copy)]
pub(super) struct Kick<'a> {
    pub species: &'a Species,
    pub points: usize,
    pub e: &'a [f64],
    pub b: &'a [f64],
    pub dt: f64,
}

impl Kick<'_> {
    /// `(q/m) dt` times a field at a point.
    fn impulse(&self, field: &[f64], point: usize) -> Vector {
        let factor = self.species.charge / self.species.mass * self.dt;
        std::array::from_fn(|k| field.get(k * self.points + point).map_or(0.0, |value| factor * value))
    }

    fn turn(&self, point: usize) -> Turn {
        Turn::new(self.impulse(self.b, point).map(|component| -component))
    }

    /// With a single velocity axis, B can only point along it.
    fn turns(&self) -> bool {
        self.species.velocity.axis_count() > 1 && self.species.charge != 0.0 && self.b.iter().any(|b| *b != 0.0)
    }

    /// `(q/m) dt (E + v x B)` at a point.
    fn gain(&self, point: usize, v: Vector) -> Vector {
        let (electric, magnetic) = (self.impulse(self.e, point), cross(v, self.impulse(self.b, point)));
        std::array::from_fn(|k| electric[k] + magnetic[k])
    }

    /// The velocity on the grid at which the force is least in the mean square over space: across a uniform
    /// B it is the E x B drift, and along it the middle of the grid.
    ///
    /// With the gain g at the middle and `w = Omega dt`, the offset solves `sum (|w|^2 - w w^T) offset = sum g x w`.
    fn gyration_centre(&self) -> Vector {
        /// Added to the diagonal as a share of the trace, so that the offset along a uniform B is zero.
        const DAMPING: f64 = 1e-6;
        let axes = self.species.velocity.axes();
        let middle: Vector = std::array::from_fn(|k| axes.get(k).map_or(0.0, |v| 0.5 * (v.lo + v.hi)));
        let (mut matrix, mut offset) = ([[0.0; MAX_AXES]; MAX_AXES], [0.0; MAX_AXES]);
        for point in 0..self.points {
            let w = self.impulse(self.b, point);
            let pull = cross(self.gain(point, middle), w);
            for (k, (row, offset)) in matrix.iter_mut().zip(&mut offset).enumerate() {
                row.iter_mut().zip(w).for_each(|(entry, other)| *entry -= w[k] * other);
                row[k] += (1.0 + DAMPING) * dot(w, w);
                *offset += pull[k];
            }
        }
        solve_semidefinite(matrix.as_flattened_mut(), &mut offset);
        std::array::from_fn(|k| axes.get(k).map_or(0.0, |v| clamp(middle[k] + offset[k], v.lo, v.hi)))
    }

    /// Where the local drift differs from `centre`, the rotation takes f off its orbit and the shift brings
    /// it back. These are the parts that keep that detour short.
    fn parts_for_detours(&self, centre: Vector) -> f64 {
        let widths = || self.species.velocity.axes().iter().map(|v| v.hi - v.lo);
        let (narrowest, widest) = (widths().fold(f64::INFINITY, f64::min), widths().fold(0.0, f64::max));
        let detour = |point: usize| {
            let turn = self.turn(point);
            let across = turn.mix(self.gain(point, centre), turn.integral(turn.reduced(), 0.0));
            // A shift beyond what a turn can make on this grid is true motion.
            dot(across, across).sqrt().min(0.5 * turn.reduced().abs() * widest)
        };
        let longest = (0..self.points).map(detour).fold(0.0, f64::max);
        clamp((longest / (LONGEST_DETOUR * narrowest)).ceil(), 1.0, MOST_PARTS)
    }

    /// The flux at a point, averaged over the kick, from the density and the flux before it.
    pub fn mean_flux(&self, point: usize, density: f64, flux: Vector) -> Vector {
        let (turn, gain) = (self.turn(point), self.impulse(self.e, point));
        let angle = turn.angle;
        // The rotation integrated twice: (1 - cos) / angle^2 and (angle - sin) / angle^2.
        let twice = if angle < SMALL_ANGLE {
            [0.5, 0.5 - angle * angle / 24.0, angle / 6.0 - angle.powi(3) / 120.0]
        } else {
            [0.5, (1.0 - angle.cos()) / (angle * angle), (angle - angle.sin()) / (angle * angle)]
        };
        let (turned, gained) = (turn.mix(flux, turn.integral(angle, 1.0)), turn.mix(gain, twice));
        std::array::from_fn(|k| turned[k] + density * gained[k])
    }

    /// The sweeps of the kick, and how many times they are to be repeated.
    pub fn sweeps(&self, machine: &Machine, width: usize) -> Result<(Vec<Sweep>, usize)> {
        let mut list = Sweeps {
            machine,
            velocity: &self.species.velocity,
            points: self.points,
            width,
            centre: [0.0; MAX_AXES],
            sweeps: Vec::new(),
        };
        let axes = self.species.velocity.axes();
        if !self.turns() {
            for ((axis, v), e) in axes.iter().enumerate().zip(self.e.chunks(self.points)) {
                let cells = self.species.charge / self.species.mass * self.dt / v.spacing();
                list.push(axis, None, machine.memory.collect(self.points, e.iter().map(|e| cells * e))?)?;
            }
            return Ok((list.sweeps, 1));
        }

        let is_uniform = self.b.chunks(self.points).all(|component| component.iter().all(|b| *b == component[0]));
        let distinct = if is_uniform { 1 } else { self.points };
        let (mut largest, mut mean) = (0.0f64, [0.0; MAX_AXES]);
        for turn in (0..distinct).map(|point| self.turn(point)) {
            check_distance(turn.angle)?;
            largest = largest.max(turn.reduced().abs());
            mean = std::array::from_fn(|k| mean[k] + turn.axis[k] * turn.reduced() / distinct as f64);
        }
        list.centre = self.gyration_centre();
        let centre = list.centre;
        let parts = (largest / LARGEST_TURN).ceil().max(self.parts_for_detours(centre));
        let mean = Turn::new(mean);
        let mean_rotation = mean.rotation(mean.angle / parts);
        list.push_rotations(1, |_| mean_rotation)?;
        if !is_uniform {
            list.push_rotations(self.points, |point| {
                let turn = self.turn(point);
                turn.rotation(turn.reduced() / parts).map(|row| mean_rotation.map(|mean_row| dot(row, mean_row)))
            })?;
        }

        let mut shifts = axes.iter().map(|_| machine.memory.take(self.points)).collect::<Result<Vec<_>>>()?;
        for point in 0..self.points {
            let (turn, gain) = (self.turn(point), self.gain(point, centre));
            let shift = turn.mix(gain, turn.integral(turn.reduced() / parts, 1.0 / parts));
            for ((shifts, shift), v) in shifts.iter_mut().zip(shift).zip(axes) {
                shifts[point] = shift / v.spacing();
            }
        }
        shifts.into_iter().enumerate().try_for_each(|(axis, shifts)| list.push(axis, None, shifts))?;
        Ok((list.sweeps, parts as usize))
    }
}

/// A list of sweeps in the making.
struct Sweeps<'a> {
    machine: &'a Machine,
    velocity: &'a Side,
    points: usize,
    width: usize,
    /// The velocity that rotations leave alone.
    centre: Vector,
    sweeps: Vec<Sweep>,
}

impl Sweeps<'_> {
    /// A sweep that moves nothing is left out.
    fn push(&mut self, axis: usize, lever: Option<usize>, amounts: Buffer) -> Result<()> {
        let (extents, size) = (self.velocity.extents(), vector::magnitude(self.machine.isa, &amounts));
        // The mean shows a NaN, which the largest may not.
        check_distance(size.absolute_sum / self.points as f64)?;
        if size.largest > 0.0 {
            let farthest = (extents[axis] + self.width) as f64;
            let axes = self.velocity.axes();
            let pivot = lever.map_or(0.0, |lever| (self.centre[lever] - axes[lever].lo) / axes[lever].spacing() - 0.5);
            let longest_arm = lever.map_or(1.0, |lever| pivot.abs().max(((extents[lever] - 1) as f64 - pivot).abs()));
            let largest = (size.largest * longest_arm).min(farthest);
            let is_uniform = amounts.iter().all(|amount| *amount == amounts[0]);
            self.sweeps.push(Sweep { axis, lever, pivot, amounts, is_uniform, largest, farthest, width: self.width });
        }
        Ok(())
    }

    /// Each rotation as turns about x, then y, then z. There is one for all of space, or one for each point.
    fn push_rotations(&mut self, count: usize, rotation: impl Fn(usize) -> Rotation) -> Result<()> {
        let (memory, axes) = (&self.machine.memory, self.velocity.axes());
        let mut angles = [memory.take(count)?, memory.take(count)?, memory.take(count)?];
        for point in 0..count {
            let r = rotation(point);
            // The Euler angles of r = Rz Ry Rx.
            let euler = [r[2][1].atan2(r[2][2]), (-r[2][0]).atan2(r[2][1].hypot(r[2][2])), r[1][0].atan2(r[0][0])];
            angles.iter_mut().zip(euler).for_each(|(angles, angle)| angles[point] = angle);
        }
        for (about, angles) in angles.iter().enumerate() {
            // The turn takes the axis p towards the axis q.
            let (p, q) = ((about + 1) % MAX_AXES, (about + 2) % MAX_AXES);
            if p.max(q) >= axes.len() || vector::largest(self.machine.isa, angles) < NO_TURN {
                continue;
            }
            // p -= tan(angle / 2) q; q += sin(angle) p; p -= tan(angle / 2) q.
            let aspect = axes[q].spacing() / axes[p].spacing();
            let outer = memory.collect(count, angles.iter().map(|angle| -(0.5 * angle).tan() * aspect))?;
            let inner = memory.collect(count, angles.iter().map(|angle| angle.sin() / aspect))?;
            for (axis, lever, amounts) in [(p, q, &outer), (q, p, &inner), (p, q, &outer)] {
                self.push(axis, Some(lever), memory.collect(self.points, amounts.iter().copied().cycle())?)?;
            }
        }
        Ok(())
    }
}
