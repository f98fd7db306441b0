//! The moments after a short time in a frozen field, without sampling f.
//!
//! Let `S[g]` be the density of g after free flight for a time h. For a term `u(x) w(v)` of f it is a
//! convolution of u with w, so it costs two Fourier transforms. With the acceleration `a(x)`,
//!
//! ```text
//! rho = S[f - (h^2/3) (a f)_x] - (h^2/6) (a rho)_x + O(h^4)
//! J   = S[v f] + (h/2) (S[a f] + a rho) - (h^2/2) (a J)_x + O(h^3)
//! ```
//!
//! The caller samples f instead whenever the `h^4` term is not within the tolerance.

use num_complex::Complex64;

use crate::error::Result;
use crate::grid::Axis;
use crate::lowrank::Factors;
use crate::machine::{Buffer, Machine};
use crate::simd::shapes::{Landings, SPREAD, add_slope, spread, spreading_weights};
use crate::simd::{Isa, vector};
use crate::vlasov::fourier::Fourier;
use crate::vlasov::{Moment, Species};

/// The terms are summed in this many groups, whatever the number of threads.
const GROUPS: usize = 2;

pub(super) struct Streaming<'a> {
    machine: &'a Machine,
    x: &'a Axis,
    species: &'a Species,
    f: &'a Factors,
    /// The acceleration times `h^2`, in cells of x.
    bend: Buffer,
    h: f64,
}

/// Where free flight takes the particles of each v, from `lowest` cells on and over `width` cells.
struct Flight {
    first: Buffer,
    shares: Buffer,
    lowest: i64,
    width: usize,
}

impl<'a> Streaming<'a> {
    /// None where free flight is not a short convolution.
    pub fn new(
        machine: &'a Machine,
        x: &'a Axis,
        species: &'a Species,
        f: &'a Factors,
        e: &[f64],
        h: f64,
    ) -> Result<Option<Self>> {
        if !x.is_periodic() || f.terms() == 0 || species.top_speed(0) * h / x.spacing() > x.n as f64 {
            return Ok(None);
        }
        let scale = species.charge / species.mass * h * h / x.spacing();
        Ok(Some(Self { machine, x, species, f, bend: machine.memory.collect(x.n, e.iter().map(|e| scale * e))?, h }))
    }

    /// The density, and the flux if it is wanted; none unless they are within `tolerance` times the
    /// norm of the density.
    ///
    /// The error depends on the density at the end. That at the `start` only saves a hopeless try.
    pub fn moments(
        &self,
        fourier: &Fourier,
        start: &[f64],
        tolerance: f64,
        with_flux: bool,
    ) -> Result<Option<(Buffer, Option<Buffer>)>> {
        let isa = self.machine.isa;
        let speed_squared = 2.0 * vector::length(isa, &self.species.moment(self.machine, self.f, Moment::Energy)?)
            / vector::length(isa, start);
        if self.error(start, speed_squared)? <= tolerance {
            let moments = self.expand(fourier, with_flux)?;
            return Ok((self.error(&moments.0, speed_squared)? <= tolerance).then_some(moments));
        }
        Ok(None)
    }

    /// The `h^4` terms, `(a_xx v^2 rho)_x / 24` and the one quadratic in a, and what leaves through
    /// the ends of v; over the norm of the density.
    fn error(&self, density: &[f64], speed_squared: f64) -> Result<f64> {
        let Self { machine, x, species, f, h, .. } = *self;
        let (isa, n, bend) = (machine.isa, x.n, &self.bend);
        let mut density = machine.memory.copy(density)?;
        let norm = vector::normalise(isa, &mut density);
        let mut curvature = machine.memory.take(n)?;
        curvature[1..].iter_mut().zip(bend.windows(3)).for_each(|(curvature, a)| *curvature = a[0] - 2.0 * a[1] + a[2]);
        (curvature[0], curvature[n - 1]) =
            (bend[n - 1] - 2.0 * bend[0] + bend[1], bend[n - 2] - 2.0 * bend[n - 1] + bend[0]);
        let linear = self.slope(speed_squared * (h / x.spacing()).powi(2) / 24.0, &curvature, &density)?;
        let quadratic = self.slope(1.0 / 12.0, bend, &self.slope(1.0, bend, &density)?)?;

        let (v, kick) = (species.v(), vector::largest(isa, bend) * x.spacing() / (h * species.v().spacing()));
        let depth = (kick.min(v.n as f64) as usize + 1).min(v.n);
        let at_ends = |w: &[f64]| {
            vector::magnitude(isa, &w[..depth]).absolute_sum + vector::magnitude(isa, &w[v.n - depth..]).absolute_sum
        };
        let leaving: f64 = f.sides[1].iter().zip(&f.weights).map(|(w, weight)| weight.abs() * at_ends(w)).sum();

        Ok(vector::length(isa, &linear)
            + vector::length(isa, &quadratic)
            + leaving * kick.min(1.0) * v.spacing() / norm)
    }

    /// `factor` times the difference of `a b` over a cell.
    fn slope(&self, factor: f64, a: &[f64], b: &[f64]) -> Result<Buffer> {
        let mut slope = self.machine.memory.zeros(self.x.n)?;
        add_slope(self.machine.isa, &mut slope, factor, a, b, &mut self.machine.memory.take(self.x.n + 6)?);
        Ok(slope)
    }

    fn flight(&self) -> Result<Flight> {
        let (memory, v, cells) = (&self.machine.memory, self.species.v(), self.h / self.x.spacing());
        let lowest = (v.point(0) * cells).floor() - SPREAD as f64;
        let (mut first, mut shares) = (memory.take(v.n)?, memory.take(SPREAD * v.n)?);
        spreading_weights(
            self.machine.isa,
            v.point(0) * cells - lowest,
            v.spacing() * cells,
            &mut first,
            shares.as_chunks_mut().0,
        );
        Ok(Flight { width: first[v.n - 1] as usize + SPREAD, first, shares, lowest: lowest as i64 })
    }

    /// `S` of f, with each term's `w` times `weights`, and its `u` passed through `change`, which
    /// gets scratch space for [`add_slope`].
    fn stream(
        &self,
        flight: &Flight,
        weights: &[f64],
        change: impl Fn(Isa, &[f64], &mut [f64], &mut [f64]) + Sync,
        fourier: &Fourier,
    ) -> Result<Buffer> {
        let Self { machine, x, f, .. } = *self;
        let (isa, memory, unit) = (machine.isa, &machine.memory, f.unit());
        let landings = Landings { first: &flight.first, shares: flight.shares.as_chunks().0 };
        let mut groups = Vec::new();
        for _ in 0..GROUPS {
            let arrays = [memory.take(x.n)?, memory.take((x.n + 6).max(flight.width))?, memory.take(weights.len())?];
            groups.push((Ok(()), [fourier.modes(machine)?, fourier.modes(machine)?, fourier.modes(machine)?], arrays));
        }
        machine.workers.for_each(
            40 * x.n * f.terms(),
            groups.iter_mut().enumerate(),
            |(group, (outcome, [sum, left, right], [line, scratch, masses]))| {
                sum.values().fill(Complex64::ZERO);
                *outcome = (group..f.terms()).step_by(GROUPS).try_for_each(|k| {
                    change(isa, f.sides[0].column(k), line, &mut scratch[..x.n + 6]);
                    fourier.forward(line, left)?;
                    let scale = f.weights[k] / unit;
                    masses
                        .iter_mut()
                        .zip(f.sides[1].column(k))
                        .zip(weights)
                        .for_each(|((mass, w), weight)| *mass = scale * w * weight);
                    let landed = &mut scratch[..flight.width];
                    landed.fill(0.0);
                    spread(isa, landed, &landings, masses);
                    line.fill(0.0);
                    let start = flight.lowest.rem_euclid(x.n as i64) as usize;
                    (start..x.n).chain((0..x.n).cycle()).zip(landed).for_each(|(i, mass)| line[i] += *mass);
                    fourier.forward(line, right)?;
                    sum.values()
                        .iter_mut()
                        .zip(left.values())
                        .zip(right.values())
                        .for_each(|((sum, left), right)| *sum += *left * *right);
                    Ok(())
                });
            },
        );
        let (outcome, [mut sum, ..], [mut line, ..]) = groups.remove(0);
        outcome?;
        for (outcome, [mut part, ..], _) in groups {
            outcome?;
            sum.values().iter_mut().zip(part.values()).for_each(|(sum, part)| *sum += *part);
        }
        fourier.inverse(&mut sum, &mut line)?;
        vector::scale(isa, &mut line, unit / x.n as f64);
        Ok(line)
    }

    fn expand(&self, fourier: &Fourier, with_flux: bool) -> Result<(Buffer, Option<Buffer>)> {
        let (machine, isa, bend, flight) = (self.machine, self.machine.isa, &self.bend[..], self.flight()?);
        let plain = Moment::Density.quadrature(machine, &self.species.velocity)?;
        let bent = |isa: Isa, u: &[f64], out: &mut [f64], scratch: &mut [f64]| {
            out.copy_from_slice(u);
            add_slope(isa, out, -1.0 / 3.0, bend, u, scratch);
        };
        let mut density = self.stream(&flight, &plain, bent, fourier)?;
        let change = self.slope(-1.0 / 6.0, bend, &density)?;
        vector::add_multiple(isa, &mut density, 1.0, &change);
        if !with_flux {
            return Ok((density, None));
        }
        let mut flux = self.stream(
            &flight,
            &Moment::Flux(0).quadrature(machine, &self.species.velocity)?,
            |_, u, out, _| out.copy_from_slice(u),
            fourier,
        )?;
        let accelerated = |_, u: &[f64], out: &mut [f64], _: &mut [f64]| {
            out.iter_mut().zip(u).zip(bend).for_each(|((out, u), bend)| *out = u * bend)
        };
        let (early, change) = (self.stream(&flight, &plain, accelerated, fourier)?, self.slope(-0.5, bend, &flux)?);
        let half = 0.5 * self.x.spacing() / self.h;
        for (i, flux) in flux.iter_mut().enumerate() {
            *flux += half * (early[i] + bend[i] * density[i]) + change[i];
        }
        Ok((density, Some(flux)))
    }
}
