//! The continuity equation `rho_t + (rho u)_x = -sink`: upwind flux splitting in x, and Alexander's
//! three-stage DIRK in time.

use super::band::Band;
use super::gmres;
use super::ilu::Ilu;
use crate::error::Result;
use crate::grid::Axis;
use crate::machine::{Buffer, Machine};
use crate::simd::{clamp, fma, kernel, vector};
use crate::vlasov::Moments;

/// The root of `x^3 - 3 x^2 + 3 x / 2 - 1 / 6` between 1/6 and 1/2.
const BETA: f64 = 0.435_866_521_508_459;
/// For each stage, its time and its weights on the stages before. The method ends on the last stage.
const STAGES: [(f64, &[f64]); 3] = [
    (BETA, &[]),
    ((1.0 + BETA) / 2.0, &[(1.0 - BETA) / 2.0]),
    (1.0, &[-(6.0 * BETA * BETA - 16.0 * BETA + 1.0) / 4.0, (6.0 * BETA * BETA - 20.0 * BETA + 5.0) / 4.0]),
];
/// Below this share of the peak density, `J / rho` gives way to the bulk value.
pub(super) const VACUUM: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LinearSolver {
    pub precondition: bool,
    pub max_iterations: usize,
}

/// `J / rho`, which blends into its bulk value in a vacuum and stays within the v axis.
pub(super) fn mean_velocity(machine: &Machine, v: &Axis, moments: &Moments) -> Result<Buffer> {
    let (isa, density) = (machine.isa, &moments.density);
    let size = vector::magnitude(isa, density);
    let scale = if size.largest.is_normal() { 1.0 / size.largest } else { 1.0 };
    let bulk = clamp(vector::sum(isa, &moments.flux) / size.absolute_sum.max(f64::MIN_POSITIVE), v.lo, v.hi);
    // u = (rho J + VACUUM^2 bulk) / (rho^2 + VACUUM^2), with rho and J over the peak density.
    let blend = |(density, flux): (&f64, &f64)| {
        let density = clamp(density * scale, 0.0, 1.0);
        clamp((density * (flux * scale) + VACUUM * VACUUM * bulk) / (density * density + VACUUM * VACUUM), v.lo, v.hi)
    };
    machine.memory.collect(density.len(), density.iter().zip(moments.flux.iter()).map(blend))
}

/// The moments at one time as `J = rho u + remainder`, in multiples of a unit. The remainder is what
/// blending took from u; as an explicit flux it keeps a thin halo moving at its own speed.
struct Level {
    time: f64,
    density: Buffer,
    velocity: Buffer,
    remainder: Buffer,
}

impl Level {
    fn new(machine: &Machine, v: &Axis, moments: &Moments, unit: f64) -> Result<Self> {
        let (n, scale) = (moments.density.len(), 1.0 / unit);
        let velocity = mean_velocity(machine, v, moments)?;
        let density = machine.memory.collect(n, moments.density.iter().map(|density| density * scale))?;
        let remainder = moments
            .flux
            .iter()
            .zip(density.iter())
            .zip(velocity.iter())
            .map(|((flux, density), u)| flux * scale - density * u);
        let remainder = machine.memory.collect(n, remainder)?;
        Ok(Self { time: moments.time, density, velocity, remainder })
    }
}

pub(super) const GHOSTS: usize = 3;

/// Fills the ghost points at each end.
pub(super) fn pad(x: &Axis, values: &mut [f64]) {
    for ghost in (0..GHOSTS).chain(x.n + GHOSTS..x.n + 2 * GHOSTS) {
        values[ghost] = values[x.nearest(ghost as f64 - GHOSTS as f64) + GHOSTS];
    }
}

/// One field of the parabola in time through three levels, with ghost points.
fn interpolate(
    machine: &Machine,
    x: &Axis,
    levels: &[Level; 3],
    field: fn(&Level) -> &Buffer,
    time: f64,
) -> Result<Buffer> {
    let lagrange_weight = |own: usize| -> f64 {
        let others = (0..3).filter(|other| *other != own).map(|other| levels[other].time);
        others.map(|other| (time - other) / (levels[own].time - other)).product()
    };
    let w = [0, 1, 2].map(lagrange_weight);
    let [a, b, c] = levels.each_ref().map(|level| field(level).iter());
    let mut values = machine.memory.take(x.n + 2 * GHOSTS)?;
    for (value, ((a, b), c)) in values[GHOSTS..].iter_mut().zip(a.zip(b).zip(c)) {
        *value = w[0] * a + w[1] * b + w[2] * c;
    }
    pad(x, &mut values);
    Ok(values)
}

kernel! {
    /// The part of each face's flux that is known beforehand, from the three points on either side.
    ///
    /// The remainder r has the fourth-order central flux `(7 (r[2] + r[3]) - (r[1] + r[4])) / 12`.
    ///
    /// With `upgrade` 1, the fifth-order upwind flux of the predicted density n, less the third-order
    /// one, is added. That raises the order in x, and leaves the matrix its five diagonals. With
    /// `J = n u + r`, it is
    ///
    /// ```text
    /// (J[0] - 3 J[1] + 2 J[2] + 2 J[3] - 3 J[4] + J[5] + alpha (n[0] - 5 n[2] + 5 n[3] - n[5])) / 60
    /// ```
    fn explicit_flux(_simd, flux: &mut [f64], fields: [&[f64]; 3], alpha: f64, courant: f64, upgrade: f64) {
        const FLUX_WEIGHTS: [f64; 6] = [1.0, -3.0, 2.0, 2.0, -3.0, 1.0];
        let [density, u, r] = fields;
        for (((flux, n), u), r) in flux.iter_mut().zip(density.windows(6)).zip(u.windows(6)).zip(r.windows(6)) {
            let central = 7.0 * (r[2] + r[3]) - (r[1] + r[4]);
            let mut fifth_less_third = alpha * (n[0] - n[5] - 5.0 * (n[2] - n[3]));
            for (k, weight) in FLUX_WEIGHTS.into_iter().enumerate() {
                fifth_less_third = fma::<S>(weight, fma::<S>(n[k], u[k], r[k]), fifth_less_third);
            }
            *flux = (courant / 12.0) * central + (upgrade * courant / 60.0) * fifth_less_third;
        }
    }
}

/// For each of the `n + 1` faces, the weights of the two densities on either side in its flux.
fn face_weights(machine: &Machine, x: &Axis, u: &[f64], alpha: f64, courant: f64) -> Result<Buffer> {
    let (u, c, n) = (&u[GHOSTS - 2..], courant / 12.0, x.n);
    let mut weights = machine.memory.take(4 * (n + 1))?;
    let faces = weights.as_chunks_mut::<4>().0;
    for (face, u) in faces.iter_mut().zip(u.windows(4)) {
        // (-1, 5, 2, 0) / 6 on (u + alpha) / 2, and (0, 2, 5, -1) / 6 on (u - alpha) / 2.
        *face =
            [-c * (u[0] + alpha), c * (7.0 * u[1] + 3.0 * alpha), c * (7.0 * u[2] - 3.0 * alpha), -c * (u[3] - alpha)];
    }
    if !x.is_periodic() {
        // Nothing comes in through an open end, and a point beyond it has the density of the last one.
        faces[0] = [0.0, 0.0, courant * u[2].min(0.0), 0.0];
        faces[n] = [0.0, courant * u[n + 1].max(0.0), 0.0, 0.0];
        faces[1] = [0.0, faces[1][0] + faces[1][1], faces[1][2], faces[1][3]];
        faces[n - 1] = [faces[n - 1][0], faces[n - 1][1], faces[n - 1][2] + faces[n - 1][3], 0.0];
    }
    Ok(weights)
}

pub(super) struct Continuity<'a> {
    pub machine: &'a Machine,
    pub x: &'a Axis,
    pub v: &'a Axis,
    pub solver: LinearSolver,
    /// Otherwise the flux is the paper's, of third order.
    pub fifth_order: bool,
    pub matrix: &'a mut Band,
}

impl Continuity<'_> {
    /// The density at the end of the step, and the iterations that it took.
    ///
    /// `moments` are those at the start, the predicted ones at the end, and those at a third time;
    /// each is paired with its time as a fraction of the step. `sink` leaves over the whole step.
    pub fn advance(&mut self, dt: f64, moments: [(f64, &Moments); 3], sink: Option<&[f64]>) -> Result<(Buffer, usize)> {
        let Self { machine, x, v, solver, .. } = *self;
        let (isa, n, courant) = (machine.isa, x.n, dt / x.spacing());
        let unit = vector::unit_for(vector::largest(isa, &moments[0].1.density));
        let level = |(time, moments): (f64, &Moments)| {
            Level::new(machine, v, moments, unit).map(|level| Level { time, ..level })
        };
        let levels = [level(moments[0])?, level(moments[1])?, level(moments[2])?];

        let (mut fluxes, mut iterations): (Vec<Buffer>, _) = (Vec::new(), 0);
        // The density that the fluxes found so far lead to. Being a difference of fluxes, it keeps
        // the mass whatever residual the solver leaves.
        let balance = |time: f64, weights: &[f64], fluxes: &[Buffer]| -> Result<Buffer> {
            let mut total = machine.memory.zeros(n + 1)?;
            for (weight, flux) in weights.iter().chain(&[BETA]).zip(fluxes) {
                vector::add_multiple(isa, &mut total, *weight, flux);
            }
            let change = total.iter().zip(&total[1..]).map(|(left, right)| left - right);
            let mut density = machine
                .memory
                .collect(n, levels[0].density.iter().zip(change).map(|(density, change)| density + change))?;
            if let Some(sink) = sink {
                vector::add_multiple(isa, &mut density, -time / unit, sink);
            }
            Ok(density)
        };
        for (stage, (time, weights)) in STAGES.into_iter().enumerate() {
            let mut density = interpolate(machine, x, &levels, |level| &level.density, time)?;
            let u = interpolate(machine, x, &levels, |level| &level.velocity, time)?;
            let remainder = interpolate(machine, x, &levels, |level| &level.remainder, time)?;
            let alpha = vector::largest(isa, &u);
            fluxes.push(machine.memory.take(n + 1)?);
            explicit_flux(
                isa,
                &mut fluxes[stage],
                [&density, &u, &remainder],
                alpha,
                courant,
                f64::from(self.fifth_order),
            );
            let b = balance(time, weights, &fluxes)?;

            let faces = face_weights(machine, x, &u, alpha, courant)?;
            let faces = faces.as_chunks::<4>().0;
            // Row i is `rho[i] + BETA (flux through the right face - flux through the left)`.
            self.matrix.assemble(faces.iter().zip(&faces[1..]).map(|(left, right)| {
                [
                    -BETA * left[0],
                    BETA * (right[0] - left[1]),
                    1.0 + BETA * (right[1] - left[2]),
                    BETA * (right[2] - left[3]),
                    BETA * right[3],
                ]
            }));
            let ilu = solver.precondition.then(|| Ilu::new(machine, self.matrix)).transpose()?;
            iterations += gmres::solve(
                machine,
                self.matrix,
                ilu.as_ref(),
                &b,
                &mut density[GHOSTS..][..n],
                solver.max_iterations,
            )?;

            pad(x, &mut density);
            for ((flux, w), rho) in fluxes[stage].iter_mut().zip(faces).zip(density[GHOSTS - 2..].windows(4)) {
                *flux += (w[0] * rho[0] + w[1] * rho[1]) + (w[2] * rho[2] + w[3] * rho[3]);
            }
        }
        let mut density = balance(1.0, STAGES[2].1, &fluxes)?;
        vector::scale(isa, &mut density, unit);
        Ok((density, iterations))
    }
}
