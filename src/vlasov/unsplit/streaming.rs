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
use crate::simd::shapes::{Landings, SLOPE_GHOSTS, SPREAD, add_slope, spread, spreading_weights};
use crate::simd::{Isa, vector};
use crate::vlasov::fourier::{Fourier, Modes};
use crate::vlasov::{Moment, Species};

/// The terms are summed in this many groups, whatever the number of threads.
const GROUPS: usize = 2;
/// Rough multiply-adds for each point of x and each term.
const WORK_PER_POINT: usize = 40;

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

/// One group's sum of convolutions, and its work space.
struct Group {
    outcome: Result<()>,
    sum: Modes,
    /// The transforms of a term's u, and of where its w lands.
    of_u: Modes,
    of_landings: Modes,
    line: Buffer,
    scratch: Buffer,
    /// What each v carries.
    masses: Buffer,
}

impl Group {
    fn new(machine: &Machine, fourier: &Fourier, [nx, nv]: [usize; 2], flight: &Flight) -> Result<Self> {
        let mut sum = fourier.modes(machine)?;
        sum.values().fill(Complex64::ZERO);
        Ok(Self {
            outcome: Ok(()),
            sum,
            of_u: fourier.modes(machine)?,
            of_landings: fourier.modes(machine)?,
            line: machine.memory.take(nx)?,
            scratch: machine.memory.take((nx + 2 * SLOPE_GHOSTS).max(flight.width))?,
            masses: machine.memory.take(nv)?,
        })
    }

    /// Adds to the sum the convolution of `line` with the places where `masses` land.
    fn add_convolution(&mut self, isa: Isa, fourier: &Fourier, flight: &Flight) -> Result<()> {
        fourier.forward(&mut self.line, &mut self.of_u)?;

        let landed = &mut self.scratch[..flight.width];
        landed.fill(0.0);
        spread(isa, landed, &Landings { first: &flight.first, shares: flight.shares.as_chunks().0 }, &self.masses);
        // Wrap the landings round the periodic axis.
        let n = self.line.len();
        let start = flight.lowest.rem_euclid(n as i64) as usize;
        self.line.fill(0.0);
        for (i, mass) in (start..n).chain((0..n).cycle()).zip(landed) {
            self.line[i] += *mass;
        }
        fourier.forward(&mut self.line, &mut self.of_landings)?;

        let factors = self.of_u.values().iter().zip(self.of_landings.values());
        for (sum, (u, landings)) in self.sum.values().iter_mut().zip(factors) {
            *sum += *u * *landings;
        }
        Ok(())
    }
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
        start_energy: &[f64],
        tolerance: f64,
        with_flux: bool,
    ) -> Result<Option<(Buffer, Option<Buffer>)>> {
        let isa = self.machine.isa;
        let speed_squared = 2.0 * vector::length(isa, start_energy) / vector::length(isa, start);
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
        for (curvature, a) in curvature[1..].iter_mut().zip(bend.windows(3)) {
            *curvature = a[0] - 2.0 * a[1] + a[2];
        }
        curvature[0] = bend[n - 1] - 2.0 * bend[0] + bend[1];
        curvature[n - 1] = bend[n - 2] - 2.0 * bend[n - 1] + bend[0];
        let linear = self.slope(speed_squared * (h / x.spacing()).powi(2) / 24.0, &curvature, &density)?;
        let quadratic = self.slope(1.0 / 12.0, bend, &self.slope(1.0, bend, &density)?)?;

        let v = species.v();
        // The most cells of v that the field moves a particle by.
        let kick = vector::largest(isa, bend) * x.spacing() / (h * v.spacing());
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
        add_slope(
            self.machine.isa,
            &mut slope,
            factor,
            a,
            b,
            &mut self.machine.memory.take(self.x.n + 2 * SLOPE_GHOSTS)?,
        );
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
        let (isa, unit) = (machine.isa, f.unit());
        let new_group = |_| Group::new(machine, fourier, f.shape(), flight);
        let mut groups = (0..GROUPS).map(new_group).collect::<Result<Vec<_>>>()?;
        let work = WORK_PER_POINT * x.n * f.terms();
        machine.workers.for_each(work, groups.iter_mut().enumerate(), |(first_term, group)| {
            group.outcome = (first_term..f.terms()).step_by(GROUPS).try_for_each(|k| {
                let [u, w] = f.sides.each_ref().map(|side| side.column(k));
                change(isa, u, &mut group.line, &mut group.scratch[..x.n + 2 * SLOPE_GHOSTS]);
                let scale = f.weights[k] / unit;
                for ((mass, w), weight) in group.masses.iter_mut().zip(w).zip(weights) {
                    *mass = scale * w * weight;
                }
                group.add_convolution(isa, fourier, flight)
            });
        });
        let Group { outcome, mut sum, mut line, .. } = groups.remove(0);
        outcome?;
        for mut group in groups {
            group.outcome?;
            sum.values().iter_mut().zip(group.sum.values()).for_each(|(sum, part)| *sum += *part);
        }
        fourier.inverse(&mut sum, &mut line)?;
        vector::scale(isa, &mut line, unit / x.n as f64);
        Ok(line)
    }

    fn expand(&self, fourier: &Fourier, with_flux: bool) -> Result<(Buffer, Option<Buffer>)> {
        let (machine, isa, bend, flight) = (self.machine, self.machine.isa, &self.bend[..], self.flight()?);
        let plain = Moment::Density.quadrature(machine, &self.species.velocity)?;
        // rho = S[f - (h^2/3) (a f)_x] - (h^2/6) (a rho)_x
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
        // J = S[v f] + (h/2) (S[a f] + a rho) - (h^2/2) (a J)_x
        let mut flux = self.stream(
            &flight,
            &Moment::Flux(0).quadrature(machine, &self.species.velocity)?,
            |_, u, out, _| out.copy_from_slice(u),
            fourier,
        )?;
        let accelerated = |_, u: &[f64], out: &mut [f64], _: &mut [f64]| {
            out.iter_mut().zip(u).zip(bend).for_each(|((out, u), bend)| *out = u * bend)
        };
        let early = self.stream(&flight, &plain, accelerated, fourier)?;
        let change = self.slope(-0.5, bend, &flux)?;
        // Turns the bend into `a h / 2`.
        let half = 0.5 * self.x.spacing() / self.h;
        for (i, flux) in flux.iter_mut().enumerate() {
            *flux += half * (early[i] + bend[i] * density[i]) + change[i];
        }
        Ok((density, Some(flux)))
    }
}
