//! The built-in solvers of `div E = rho`, `E = -grad phi`: by Fourier series on periodic axes, and by
//! quadrature between two walls.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::fourier::{Fourier, Transform};
use crate::error::{Result, ensure, finite};
use crate::grid::{Axis, Side};
use crate::machine::{Buffer, Machine};
use crate::simd::vector;

/// What is given at a wall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum WallField {
    Potential(f64),
    Field(f64),
}

impl WallField {
    /// Fails unless the two ends determine the potential.
    pub fn check(ends: [Self; 2]) -> Result<()> {
        ends.iter().try_for_each(|(Self::Potential(value) | Self::Field(value))| finite("value", *value))?;
        ensure!(
            !matches!(ends, [Self::Field(_), Self::Field(_)]),
            State,
            "SLAR_FIXED_FIELD cannot hold at both ends, since the charge between them fixes the difference; give one end SLAR_FIXED_POTENTIAL"
        );
        Ok(())
    }
}

/// Turns the charge density in `values` into the E with `E_x = rho - mean` that has no mean.
pub(super) fn field_on_a_ring(machine: &Machine, x: &Axis, fourier: &Fourier, values: &mut [f64]) -> Result<()> {
    let mut modes = fourier.modes(machine)?;
    fourier.forward(values, &mut modes)?;
    let scale = x.spacing() / TAU;
    for (m, mode) in modes.values().iter_mut().enumerate() {
        // The mean has no field, and that of the shortest wave vanishes at every point.
        *mode = if m == 0 || 2 * m == x.n {
            Complex64::ZERO
        } else {
            Complex64::new(mode.im, -mode.re) * (scale / f64::from(m as i32))
        };
    }
    fourier.inverse(&mut modes, values)
}

/// The Fourier modes of the potential on periodic axes: `phi_k = rho_k / |k|^2`.
pub(super) struct PeriodicPotential<'a> {
    machine: &'a Machine,
    space: &'a Side,
    transform: &'a Transform,
    modes: Buffer,
}

/// The wave number of mode `m`.
fn wave_number(axis: &Axis, m: usize) -> f64 {
    let signed = if 2 * m > axis.n { m as f64 - axis.n as f64 } else { m as f64 };
    TAU * signed / (axis.hi - axis.lo)
}

impl<'a> PeriodicPotential<'a> {
    pub fn new(machine: &'a Machine, space: &'a Side, transform: &'a Transform, charge: &[f64]) -> Result<Self> {
        let mut modes = Transform::pack(machine, charge, None)?;
        transform.forward(machine, &mut modes)?;
        let mut this = Self { machine, space, transform, modes };
        let squares = this.per_mode(|axis, m| wave_number(axis, m).powi(2))?;
        let (points, first) = (space.points() as f64, space.extents()[0]);
        let modes: &mut [Complex64] = bytemuck::cast_slice_mut(&mut this.modes);
        for (line, modes) in modes.chunks_mut(first).enumerate() {
            let [_, second, third] = space.places(line * first);
            let across = squares[1][second] + squares[2][third];
            for (mode, along) in modes.iter_mut().zip(squares[0].iter()) {
                *mode *= 1.0 / (points * (along + across));
            }
        }
        modes[0] = Complex64::ZERO;
        Ok(this)
    }

    /// For each of three axes, `value` of its modes; a single 0 for an axis that space lacks.
    fn per_mode(&self, value: impl Fn(&Axis, usize) -> f64) -> Result<[Buffer; 3]> {
        let table = |k: usize| match self.space.axes().get(k) {
            Some(axis) => self.machine.memory.collect(axis.n, (0..axis.n).map(|m| value(axis, m))),
            None => self.machine.memory.zeros(1),
        };
        Ok([table(0)?, table(1)?, table(2)?])
    }

    pub fn potential(mut self) -> Result<Buffer> {
        self.transform.inverse(self.machine, &mut self.modes)?;
        self.machine.memory.collect(self.space.points(), self.modes.iter().step_by(2).copied())
    }

    /// `E_k = -i k phi_k`. One complex transform gives two components, as its real and imaginary part.
    pub fn field(&self) -> Result<Buffer> {
        let Self { machine, space, .. } = *self;
        let (points, first) = (space.points(), space.extents()[0]);
        // The slope of the shortest wave vanishes at every point.
        let slopes = self.per_mode(|axis, m| if 2 * m == axis.n { 0.0 } else { wave_number(axis, m) })?;
        let (mut e, mut pair) = (machine.memory.take(points * space.axis_count())?, machine.memory.take(2 * points)?);
        for (which, components) in e.chunks_mut(2 * points).enumerate() {
            let potential: &[Complex64] = bytemuck::cast_slice(&self.modes);
            let modes: &mut [Complex64] = bytemuck::cast_slice_mut(&mut pair);
            let lines = modes.chunks_mut(first).zip(potential.chunks(first)).enumerate();
            machine.workers.for_each(4 * points, lines, |(line, (modes, potential))| {
                let [_, second, third] = space.places(line * first);
                let (ky, kz) = (slopes[1][second], slopes[2][third]);
                for ((mode, phi), kx) in modes.iter_mut().zip(potential).zip(slopes[0].iter()) {
                    *mode = phi * if which == 0 { Complex64::new(ky, -kx) } else { Complex64::new(0.0, -kz) };
                }
            });
            self.transform.inverse(machine, &mut pair)?;
            machine.workers.for_each(4 * points, components.chunks_mut(points).enumerate(), |(part, component)| {
                component.iter_mut().zip(pair.as_chunks::<2>().0).for_each(|(e, pair)| *e = pair[part]);
            });
        }
        Ok(e)
    }
}

/// The integral of g from the lower wall to each point, and to the upper wall, to fourth order.
///
/// The midpoint sum of g up to a face falls short of its integral by `dx^2 / 24` times the change in
/// `g'`, and the half cell from there to the next point adds `g dx / 2 - g' dx^2 / 8`. Together, up to point i:
///
/// `dx (g[0] + ... + g[i-1] + g[i] / 2 - (g[i+1] - g[i-1] + g[0] - g[-1]) / 24)`
fn integrate_from_wall(machine: &Machine, dx: f64, g: &[f64]) -> Result<(Buffer, f64)> {
    /// Of the Euler-Maclaurin formula for the midpoint rule.
    const END_CORRECTION: f64 = 1.0 / 24.0;
    // Beyond a wall g goes on as the parabola through the last three points.
    let beyond = |last: f64, second: f64, third: f64| 3.0 * (last - second) + third;
    let n = g.len();
    let before = beyond(g[0], g[1], g[2]);
    let after = beyond(g[n - 1], g[n - 2], g[n - 3]);
    let rise_at_lower_wall = g[0] - before;
    let rise_at_upper_wall = after - g[n - 1];

    let (mut integral, mut sum) = (machine.memory.take(n)?, 0.0);
    for (i, integral) in integral.iter_mut().enumerate() {
        let below = if i == 0 { before } else { g[i - 1] };
        let above = if i + 1 == n { after } else { g[i + 1] };
        *integral = dx * (sum + 0.5 * g[i] - END_CORRECTION * (above - below + rise_at_lower_wall));
        sum += g[i];
    }
    let whole = dx * (vector::sum(machine.isa, g) + END_CORRECTION * (rise_at_upper_wall - rise_at_lower_wall));
    Ok((integral, whole))
}

/// E and phi at the points between two walls. The mean charge is kept, and at least one of the `ends` is a potential.
pub(super) fn between_walls(machine: &Machine, x: &Axis, ends: [WallField; 2], rho: &[f64]) -> Result<[Buffer; 2]> {
    let (dx, length) = (x.spacing(), x.hi - x.lo);
    // First for E = 0 and phi = 0 on the lower wall. Then `phi` holds the drop of the potential from there.
    let (mut e, charge) = integrate_from_wall(machine, dx, rho)?;
    let (mut phi, drop) = integrate_from_wall(machine, dx, &e)?;
    let lower_field = match ends {
        [WallField::Field(lower), _] => lower,
        [_, WallField::Field(upper)] => upper - charge,
        [WallField::Potential(lower), WallField::Potential(upper)] => (lower - upper - drop) / length,
    };
    let lower_potential = match ends {
        [WallField::Potential(lower), _] => lower,
        [_, WallField::Potential(upper) | WallField::Field(upper)] => upper + drop + lower_field * length,
    };
    for (i, (e, phi)) in e.iter_mut().zip(phi.iter_mut()).enumerate() {
        *e += lower_field;
        *phi = lower_potential - *phi - lower_field * (i as f64 + 0.5) * dx;
    }
    Ok([e, phi])
}
