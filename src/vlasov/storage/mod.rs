//! How a species is held, as factors or as a full array, and changing from one to the other.

mod choice;
mod cost;
mod probe;

use fastrand::Rng;

use super::restore::restore;
use super::{Array, Conservation, Contents, Moment, Options, Species, Storage, Vlasov};
use crate::error::{Error, Result};
use crate::machine::Machine;
use crate::transport::{Background, Distribution, Report, Settings};
use choice::ARRAYS_IN_A_STEP;
pub(crate) use choice::Review;

impl Contents {
    /// The same f in the other storage: to the cross tolerance, with the moments that `conservation` keeps.
    pub fn converted(
        &self,
        machine: &Machine,
        settings: &Settings,
        species: &Species,
        conservation: Conservation,
    ) -> Result<Self> {
        let mut converted = match self {
            Self::LowRank(f) => Self::Full(Array::from_factors(machine, &f.factors)?),
            Self::Full(array) => {
                let moments = match conservation {
                    Conservation::All => Moment::all(species.velocity.axis_count()),
                    // The budget of an array closes in any mode, and a change of storage is not to open it.
                    Conservation::Mass | Conservation::None => vec![Moment::Density],
                };
                let settings =
                    Settings { max_rank: settings.max_rank.saturating_sub(moments.len()).max(1), ..*settings };
                // A stream of its own, so that the run's random numbers do not depend on the storage.
                let (mut rng, mut matrix) = (Rng::with_seed(0), array);
                let mut f = Distribution::from_matrix(
                    machine,
                    &settings,
                    Background::UniformInX,
                    &mut matrix,
                    usize::MAX,
                    &mut rng,
                )?;
                let targets = moments.into_iter().map(|moment| Ok((moment, species.moment(machine, array, moment)?)));
                restore(machine, &species.velocity, &mut f.factors, &targets.collect::<Result<Vec<_>>>()?)?;
                Self::LowRank(f)
            }
        };
        let (old, new) = (self.report(), converted.report_mut());
        *new = Report { error_sum: old.error_sum + new.error, pace: old.pace, ..*new };
        Ok(converted)
    }

    pub fn storage(&self) -> Storage {
        match self {
            Self::LowRank(_) => Storage::LowRank,
            Self::Full(_) => Storage::Full,
        }
    }
}

impl Vlasov {
    fn check_room_for_arrays(&self, machine: &Machine, species: &Species) -> Result<()> {
        let (rows, columns) = (self.space.points(), species.velocity.points());
        machine.memory.lease(self.array_bytes(species).min(usize::MAX / 4)).map(drop).map_err(|error| {
            Error::Memory(format!(
                "storage = SLAR_STORAGE_FULL needs {ARRAYS_IN_A_STEP} arrays of {rows} x {columns} numbers: {error}"
            ))
        })
    }

    /// Brings every state into a fixed storage at once. [`Storage::Auto`] chooses at the next step.
    pub fn set_storage(&mut self, machine: &Machine, settings: &Settings, storage: Storage) -> Result<()> {
        let options = Options { storage, ..self.options };
        self.check_options(&options, settings, self.fields.solver.is_some())?;
        let mut converted = Vec::new();
        for species in &self.species {
            let f = species.state.as_ref().map(|state| &state.f);
            if storage == Storage::Full && f.is_none_or(|f| f.storage() != storage) {
                self.check_room_for_arrays(machine, species)?;
            }
            let misfit = f.filter(|f| storage != Storage::Auto && f.storage() != storage);
            converted.push(misfit.map(|f| f.converted(machine, settings, species, options.conservation)).transpose()?);
        }
        for (species, f) in self.species.iter_mut().zip(converted) {
            if let (Some(state), Some(f)) = (&mut species.state, f) {
                (state.f, state.review) = (f, Review::default());
            }
        }
        self.options = options;
        Ok(())
    }
}
