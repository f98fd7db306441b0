//! Setting the state from a function, an array or factors.

use fastrand::Rng;

use super::{Problem, Solver, Strides};
use crate::callback::{ProfileFn, invoke};
use crate::error::{Result, all_finite, ensure};
use crate::grid::Grid;
use crate::lowrank::{Entry, Factors, Matrix, PIECE, fibre_entry};
use crate::simd::products::View;
use crate::transport::{Background, Distribution};
use crate::vlasov::{Contents, Watch};

/// A profile is looked at in every point of a grid up to this size, and in this many of a larger one.
const PROFILE_POINTS: usize = 1 << 24;

struct Profile<'a> {
    grid: Grid,
    callback: &'a mut ProfileFn<'a>,
}

impl Profile<'_> {
    fn fill(&mut self, entry: impl Fn(usize) -> Entry, out: &mut [f64]) -> Result<()> {
        let [mut x, mut y] = [[0.0; PIECE]; 2];
        let axes = self.grid.map(|axis| (axis.lo, axis.spacing()));
        for (piece, out) in out.chunks_mut(PIECE).enumerate() {
            let (x, y) = (&mut x[..out.len()], &mut y[..out.len()]);
            for (k, (x, y)) in x.iter_mut().zip(y.iter_mut()).enumerate() {
                let entry = entry(piece * PIECE + k);
                [*x, *y] = [0, 1].map(|side| axes[side].0 + (f64::from(entry[side] as i32) + 0.5) * axes[side].1);
            }
            invoke(
                "profile",
                [("f", out)],
                |i| format!("x = {:?}, y = {:?}", x[i], y[i]),
                |[f]| (self.callback)(x, y, f),
            )?;
        }
        Ok(())
    }
}

impl Matrix for Profile<'_> {
    fn shape(&self) -> [usize; 2] {
        self.grid.map(|axis| axis.n)
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        self.fill(|i| fibre_entry(along, index, i), out)
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        self.fill(|i| entries[i], out)
    }
}

struct Dense<'a> {
    values: &'a [f64],
    strides: Strides,
}

impl Dense<'_> {
    fn at(&self, entry: Entry) -> Result<f64> {
        let value = self.values[self.strides.offset(entry)];
        ensure!(
            value.is_finite(),
            Argument,
            "f = {value:?} at entry ({}, {}), counted from 0, must be finite",
            entry[0],
            entry[1]
        );
        Ok(value)
    }
}

impl Matrix for Dense<'_> {
    fn shape(&self) -> [usize; 2] {
        self.strides.shape
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        out.iter_mut()
            .enumerate()
            .try_for_each(|(i, out)| self.at(fibre_entry(along, index, i)).map(|value| *out = value))
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        out.iter_mut().zip(entries).try_for_each(|(out, entry)| self.at(*entry).map(|value| *out = value))
    }
}

impl Solver {
    /// Sets the state of a species to `profile(x, y)`, to the cross tolerance.
    #[cfg(test)]
    pub fn init(&mut self, species: usize, mut profile: impl FnMut(f64, f64) -> f64) -> Result<()> {
        self.init_batched(species, &mut |x, y, f| {
            f.iter_mut().zip(x.iter().zip(y)).for_each(|(f, (x, y))| *f = profile(*x, *y));
            Ok(())
        })
    }

    pub(crate) fn init_batched<'a>(&mut self, species: usize, callback: &'a mut ProfileFn<'a>) -> Result<()> {
        let grid = self.problem.grid(species)?;
        self.init_matrix(species, &mut Profile { grid, callback }, PROFILE_POINTS)
    }

    pub(crate) fn init_dense(&mut self, species: usize, values: &[f64], strides: Strides) -> Result<()> {
        self.init_matrix(species, &mut Dense { values, strides }, usize::MAX)
    }

    fn init_matrix(&mut self, species: usize, matrix: &mut dyn Matrix, budget: usize) -> Result<()> {
        self.machine.memory.begin_round()?;
        let background = if self.problem.vlasov().is_ok() { Background::UniformInX } else { Background::Constant };
        // A stream of its own, so that the run does not depend on how often a state was set.
        let mut rng = Rng::with_seed(!(self.seed as u64));
        let f = Distribution::from_matrix(&self.machine, &self.settings, background, matrix, budget, &mut rng)?;
        self.install(species, f)
    }

    pub(crate) fn init_factors(&mut self, species: usize, u: View<'_>, sigma: &[f64], v: View<'_>) -> Result<()> {
        self.machine.memory.begin_round()?;
        all_finite("sigma", sigma)?;
        let mut factors = Factors::zero(&self.machine.memory, self.problem.shape(species)?, sigma.len())?;
        for (k, weight) in sigma.iter().enumerate() {
            all_finite(&format!("column {k} of u"), u.column(k))?;
            all_finite(&format!("column {k} of v"), v.column(k))?;
            factors.add_term(&self.machine, *weight, [u.column(k), v.column(k)])?;
        }
        ensure!(
            factors.weights.iter().all(|weight| weight.is_finite()),
            Argument,
            "the product of u, sigma and v overflows"
        );
        let f = Distribution::from_factors(&self.machine, &self.settings, &factors)?;
        self.install(species, f)
    }

    fn install(&mut self, species: usize, f: Distribution) -> Result<()> {
        match &mut self.problem {
            Problem::Advection(advection) => advection.f = Some(f),
            Problem::Vlasov(vlasov) => {
                let mut f = Contents::LowRank(f);
                if vlasov.starts_as_array(&self.machine, &vlasov.species[species])? {
                    f = f.converted(&self.machine, &self.settings)?;
                }
                vlasov.species[species].state = Some(vlasov.species[species].start(&self.machine, &vlasov.space, f)?);
                vlasov.watch = Watch::default();
                vlasov.totals = None;
            }
        }
        Ok(())
    }
}
