//! Setting the state from a function, an array, factors or a fluid's moments.

use fastrand::Rng;

use super::maxwellian::{Fluid, Maxwellian};
use super::profile::Profile;
use super::watched::Watched;
use super::{Problem, Solver, check_advection_axes};
use crate::callback::ProfileFn;
use crate::error::{Result, all_finite, ensure};
use crate::grid::Side;
use crate::lowrank::{Columns, Entry, Extents, Factors, Matrix, fibre_entry};
use crate::simd::vector;
use crate::transport::{Background, Distribution};
use crate::vlasov::{Array, Contents, Moment, ValueRange, Watch, has_negative_parts};

/// A profile is looked at in every point of a grid up to this size, and in this many of a larger one.
const PROFILE_POINTS: usize = 1 << 24;
/// Fewer do for a Maxwellian, since the peak of each of its rows is known and looked at too.
const MAXWELLIAN_POINTS: usize = 1 << 22;
/// A density is right to round-off if it is off by no more than this share of the largest.
const DENSITY_ROUND_OFF: f64 = 16.0 * f64::EPSILON;

/// A state that is yet to be installed.
struct Initial {
    f: Contents,
    /// Of the host's f, before any truncation.
    non_negative: bool,
}

/// The host's array.
struct Dense<F> {
    sides: [Side; 2],
    value: F,
}

impl<F: Fn(Entry) -> f64> Dense<F> {
    fn at(&self, [i, j]: Entry) -> Result<f64> {
        let value = (self.value)([i, j]);
        ensure!(value.is_finite(), Argument, "f = {value:?} at entry ({i}, {j}), counted from 0, must be finite");
        Ok(value)
    }
}

impl<F: Fn(Entry) -> f64> Matrix for Dense<F> {
    fn shape(&self) -> [usize; 2] {
        self.sides.map(|side| side.points())
    }

    fn extents(&self) -> [Extents; 2] {
        self.sides.map(|side| Extents(side.extents()))
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        for (i, out) in out.iter_mut().enumerate() {
            *out = self.at(fibre_entry(along, index, i))?;
        }
        Ok(())
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        for (out, entry) in out.iter_mut().zip(entries) {
            *out = self.at(*entry)?;
        }
        Ok(())
    }
}

impl Solver {
    /// Sets the state of a species with two axes to `profile(x, y)`, to the cross tolerance.
    #[cfg(test)]
    pub fn init(&mut self, species: usize, mut profile: impl FnMut(f64, f64) -> f64) -> Result<()> {
        self.init_batched(species, &mut |x, y, f| {
            f.iter_mut().zip(x.iter().zip(y)).for_each(|(f, (x, y))| *f = profile(*x, *y));
            Ok(())
        })
    }

    pub(crate) fn init_batched<'a>(&mut self, species: usize, callback: &'a mut ProfileFn<'a>) -> Result<()> {
        let mut profile = Profile::new(self.problem.sides(species)?, callback);
        let f = self.sample(species, &mut profile, PROFILE_POINTS)?;
        self.install(species, f)
    }

    /// `value` gives every entry, and is asked for all.
    pub(crate) fn init_dense(&mut self, species: usize, value: impl Fn(Entry) -> f64) -> Result<()> {
        let f = self.sample(species, &mut Dense { sides: self.problem.sides(species)?, value }, usize::MAX)?;
        self.install(species, f)
    }

    pub(crate) fn init_maxwellian(&mut self, species: usize, fluid: Fluid<'_>) -> Result<()> {
        self.problem.vlasov()?;
        let mut maxwellian = Maxwellian::new(&self.machine, self.problem.sides(species)?, fluid)?;
        let mut f = self.contents_of(species, &mut maxwellian, MAXWELLIAN_POINTS)?;
        self.match_density(species, &mut f, fluid.density)?;
        self.install(species, Initial { f, non_negative: true })
    }

    /// Gives `f` the density `wanted`, which it has already but for truncation.
    fn match_density(&self, species: usize, f: &mut Contents, wanted: &[f64]) -> Result<()> {
        let (machine, species) = (&self.machine, &self.problem.vlasov()?.species[species]);
        let mut density = species.moment(machine, f, Moment::Density)?;
        if let Contents::Full(array) = f {
            // Scaling each row keeps f positive, and a thin plasma as exact as a dense one.
            for (density, wanted) in density.iter_mut().zip(wanted) {
                *density = if density.is_normal() { wanted / *density } else { 1.0 };
            }
            for column in array.values.iter_mut() {
                column.iter_mut().zip(density.iter()).for_each(|(value, ratio)| *value *= ratio);
            }
            return Ok(());
        }
        let mut defect = density;
        defect.iter_mut().zip(wanted).for_each(|(defect, wanted)| *defect = wanted - *defect);
        if vector::largest(machine.isa, &defect) <= DENSITY_ROUND_OFF * vector::largest(machine.isa, wanted) {
            return Ok(());
        }
        let envelope = f.envelope(machine)?;
        ensure!(
            vector::sum(machine.isa, &envelope) > 0.0,
            Argument,
            "the density is at most {:?}, and all of f is below the absolute tolerances",
            vector::largest(machine.isa, wanted)
        );
        f.add_term(machine, 1.0 / species.velocity.cell(), [&defect, &envelope])
    }

    /// Sets the state to the sum over k of `sigma[k]` times the outer product of `vectors(k)`.
    pub(crate) fn init_terms<'a>(
        &mut self,
        species: usize,
        sigma: &[f64],
        vectors: impl Fn(usize) -> [&'a [f64]; 2],
    ) -> Result<()> {
        let (machine, as_array) = (&self.machine, self.begin_init(species)?);
        all_finite("sigma", sigma)?;
        let mut factors = Factors::zero(&machine.memory, self.problem.shape(species)?, sigma.len())?;
        for (k, weight) in sigma.iter().enumerate() {
            let [u, v] = vectors(k);
            all_finite(&format!("column {k} of u"), u)?;
            all_finite(&format!("column {k} of v"), v)?;
            factors.add_term(machine, *weight, [u, v])?;
        }
        ensure!(
            factors.weights.iter().all(|weight| weight.is_finite()),
            Argument,
            "the product of u, sigma and v overflows"
        );
        let initial = if as_array {
            let f = Contents::Full(Array::from_factors(machine, &factors)?);
            Initial { non_negative: f.is_non_negative(machine)?, f }
        } else {
            let f = Distribution::from_factors(machine, &self.settings, &factors)?;
            let non_negative = !has_negative_parts(machine, &f.factors, &factors)?;
            Initial { f: Contents::LowRank(f), non_negative }
        };
        self.install(species, initial)
    }

    #[cfg(test)]
    pub(crate) fn init_factors(
        &mut self,
        species: usize,
        u: crate::simd::products::View<'_>,
        sigma: &[f64],
        v: crate::simd::products::View<'_>,
    ) -> Result<()> {
        self.init_terms(species, sigma, |k| [u.column(k), v.column(k)])
    }

    /// Fails if the species can have no state. Tells whether its state starts as an array.
    fn begin_init(&self, species: usize) -> Result<bool> {
        self.problem.sides(species)?;
        self.machine.memory.begin_round()?;
        match &self.problem {
            Problem::Advection(advection) => check_advection_axes(&advection.grid).map(|()| false),
            Problem::Vlasov(vlasov) => vlasov.starts_as_array(&self.machine, &vlasov.species[species]),
        }
    }

    /// [`Self::contents_of`], for an f whose sign is not known.
    fn sample(&self, species: usize, matrix: &mut dyn Matrix, budget: usize) -> Result<Initial> {
        let mut watched = Watched { matrix, range: ValueRange::default() };
        let f = self.contents_of(species, &mut watched, budget)?;
        Ok(Initial { f, non_negative: !watched.range.dips_below_zero() })
    }

    /// All of `matrix` as an array, or else its approximation from a scan of about `budget` entries.
    fn contents_of(&self, species: usize, matrix: &mut dyn Matrix, budget: usize) -> Result<Contents> {
        if self.begin_init(species)? {
            let [rows, columns] = matrix.shape();
            let mut values = Columns::unset(&self.machine.memory, rows, columns, 0)?;
            for (j, column) in values.iter_mut().enumerate() {
                matrix.fibre(0, j, column)?;
            }
            return Ok(Contents::Full(Array::new(values)));
        }
        let background = if self.problem.vlasov().is_ok() { Background::UniformInX } else { Background::Constant };
        // A stream of its own, so that the run does not depend on how often a state was set.
        let mut rng = Rng::with_seed(!(self.seed as u64));
        Distribution::from_matrix(&self.machine, &self.settings, background, matrix, budget, &mut rng)
            .map(Contents::LowRank)
    }

    fn install(&mut self, species: usize, Initial { f, non_negative }: Initial) -> Result<()> {
        if let Contents::Full(array) = &f {
            ensure!(array.norm(&self.machine).is_finite(), Numerical, "the norm of f overflows");
        }
        match (&mut self.problem, f) {
            (Problem::Advection(advection), Contents::LowRank(f)) => advection.f = Some(f),
            (Problem::Advection(_), Contents::Full(_)) => unreachable!("advection never starts as an array"),
            (Problem::Vlasov(vlasov), f) => {
                let species = &mut vlasov.species[species];
                species.state = Some(species.start(&self.machine, &vlasov.space, f, non_negative)?);
                vlasov.watch = Watch::default();
                vlasov.totals = None;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Solver;
    use crate::{Axis, Boundary, Error};

    #[test]
    fn advection_between_walls_gets_no_state() {
        let [x, y] = [Boundary::Periodic, Boundary::Wall].map(|boundary| Axis::new(0.0, 1.0, 8, boundary).unwrap());
        let outcome = Solver::advection(x, y, |_, _, _| [1.0, 0.0]).init(0, |x, y| x * y);
        assert!(matches!(outcome, Err(Error::Argument(reason)) if reason.contains("y.boundary = SLAR_WALL")));
    }
}
