//! Choosing between factors and a full array, and changing from one to the other.

use fastrand::Rng;

use super::{Array, Contents, Options, Species, Storage, Vlasov};
use crate::error::{Error, Result};
use crate::machine::Machine;
use crate::transport::{Background, Distribution, Report, Settings};

impl Contents {
    /// The same f in the other storage, to the cross tolerance.
    pub fn converted(&self, machine: &Machine, settings: &Settings) -> Result<Self> {
        let mut converted = match self {
            Self::LowRank(f) => Self::Full(Array::from_factors(machine, &f.factors)?),
            Self::Full(array) => {
                // A stream of its own, so that the run's random numbers do not depend on the storage.
                let (mut rng, mut matrix) = (Rng::with_seed(0), array);
                let f = Distribution::from_matrix(
                    machine,
                    settings,
                    Background::UniformInX,
                    &mut matrix,
                    usize::MAX,
                    &mut rng,
                )?;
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
    /// Whether a new state of this species is made as an array from the start. Under
    /// [`Storage::Full`] it fails if the arrays of a step cannot be had.
    pub fn starts_as_array(&self, machine: &Machine, species: &Species) -> Result<bool> {
        if self.options.storage == Storage::Full {
            self.check_room_for_arrays(machine, species)?;
        }
        Ok(self.options.storage == Storage::Full)
    }

    fn check_room_for_arrays(&self, machine: &Machine, species: &Species) -> Result<()> {
        let (rows, columns) = (self.space.points(), species.velocity.points());
        machine.memory.lease(rows * columns * size_of::<f64>()).map(drop).map_err(|error| {
            Error::Memory(format!("storage = SLAR_STORAGE_FULL needs arrays of {rows} x {columns} numbers: {error}"))
        })
    }

    /// Brings every state into a fixed storage at once. [`Storage::Auto`] chooses at the next step.
    pub fn set_storage(&mut self, machine: &Machine, settings: &Settings, storage: Storage) -> Result<()> {
        let options = Options { storage, ..self.options };
        self.check_options(&options, self.fields.solver.is_some())?;
        let mut converted = Vec::new();
        for species in &self.species {
            let f = species.state.as_ref().map(|state| &state.f);
            if storage == Storage::Full && f.is_none_or(|f| f.storage() != storage) {
                self.check_room_for_arrays(machine, species)?;
            }
            let misfit = f.filter(|f| storage != Storage::Auto && f.storage() != storage);
            converted.push(misfit.map(|f| f.converted(machine, settings)).transpose()?);
        }
        for (species, f) in self.species.iter_mut().zip(converted) {
            if let (Some(state), Some(f)) = (&mut species.state, f) {
                (state.f, state.since_review) = (f, 0);
            }
        }
        self.options = options;
        Ok(())
    }
}
