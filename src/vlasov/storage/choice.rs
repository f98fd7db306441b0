//! What [`Storage::Auto`] chooses for each species: the cheaper storage, as far as the memory allows.

use super::probe::has_rank_within;
use crate::error::Result;
use crate::lowrank::stride_for;
use crate::machine::{Machine, Phase};
use crate::transport::Settings;
use crate::vlasov::species::states;
use crate::vlasov::{Contents, Species, State, Storage, Vlasov};

/// What the arrays of a handle may take under [`Storage::Auto`] when it has no memory limit.
const DEFAULT_CAP: usize = 2 << 30;
/// A step holds a species' old array, which a failure must leave as it is, and two that its passes write.
pub(super) const ARRAYS_IN_A_STEP: usize = 3;
/// Beside them: a share for partial sums and for the factors that an array is made from, and vectors over each side.
const EXTRA_SHARE: f64 = 0.4;
const EXTRA_VECTORS: usize = 64;
/// A step on factors takes up to this many times their size, if they are counted with the terms that it may add.
const FACTORS_IN_A_STEP: usize = 12;
const NEW_TERMS: usize = 12;
/// A species takes up an array only if those on factors could grow by this factor, so that it can keep it for a while.
const NEWCOMER_MARGIN: usize = 2;
/// An array goes back to factors if they cost less than this share. The gap up to 1 keeps the choice from flapping.
const RETURN_RATIO: f64 = 0.6;
/// The steps on an array between two looks at its rank.
const REVIEW_PERIOD: usize = 24;
/// Each time that factors made from an array prove too costly after all, the period grows by this factor, up to so many times.
const BACK_OFF: usize = 4;
const MOST_BACK_OFFS: usize = 8;
/// Even a smooth wave has a cross of this rank after a few steps, so a lower one is no bargain.
const LEAST_LASTING_RANK: usize = 7;
/// About how many times the rank of its SVD the rank of a cross is.
const CROSS_OVER_SVD: f64 = 1.6;

/// What [`Storage::Auto`] remembers of a species.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Review {
    /// Steps on an array since its rank was last looked at.
    pub steps: usize,
    /// How often it has gone back from an array to factors.
    pub returns: usize,
}

impl Review {
    fn period(&self) -> usize {
        REVIEW_PERIOD * BACK_OFF.pow(self.returns.min(MOST_BACK_OFFS) as u32)
    }

    /// After a step that began in one storage and ran in another, or in the same.
    fn after_step(self, began: Storage, ran: Storage) -> Self {
        match (began, ran) {
            (_, Storage::Full) => Self { steps: self.steps % self.period() + 1, ..self },
            (Storage::Full, _) => Self { steps: 0, returns: (self.returns + 1).min(MOST_BACK_OFFS) },
            _ => self,
        }
    }
}

/// The bytes that [`Storage::Auto`] may spend on arrays.
fn cap(machine: &Machine) -> usize {
    match machine.memory.limit() {
        0 => DEFAULT_CAP,
        limit => limit,
    }
}

impl Species {
    fn is_held_as_array(&self) -> bool {
        self.state.as_ref().is_some_and(|state| state.f.storage() == Storage::Full)
    }
}

impl Vlasov {
    /// Whether a new state of this species is made as an array from the start. Under
    /// [`Storage::Full`] it fails if the arrays of a step cannot be had.
    pub fn starts_as_array(&self, machine: &Machine, species: &Species) -> Result<bool> {
        if self.options.storage == Storage::Full {
            self.check_room_for_arrays(machine, species)?;
        }
        let others = self.species.iter().filter(|other| !std::ptr::eq(*other, species));
        let taken: usize = others
            .filter(|other| other.is_held_as_array())
            .map(|other| self.array_bytes(other))
            .fold(0, usize::saturating_add);
        let is_cheaper = || self.cost_ratio(species)(LEAST_LASTING_RANK) > 1.0;
        Ok(match self.options.storage {
            Storage::Full => true,
            Storage::LowRank => false,
            Storage::Auto => taken.saturating_add(self.array_bytes(species)) <= cap(machine) && is_cheaper(),
        })
    }

    /// What a step takes for a species that is held as an array.
    pub(super) fn array_bytes(&self, species: &Species) -> usize {
        let (rows, columns) = (self.space.points(), species.velocity.points());
        let numbers = (ARRAYS_IN_A_STEP as f64 + EXTRA_SHARE) * stride_for(rows) as f64 * columns as f64;
        (numbers as usize).saturating_add(EXTRA_VECTORS * (rows + columns)).saturating_mul(size_of::<f64>())
    }

    /// Whether an array is the cheaper storage for a species now.
    fn prefers_array(&self, machine: &Machine, settings: &Settings, species: &Species, state: &State) -> Result<bool> {
        let ratio = self.cost_ratio(species);
        Ok(match &state.f {
            Contents::LowRank(f) => ratio(f.pivots.len().max(f.svd_rank).max(LEAST_LASTING_RANK)) > 1.0,
            Contents::Full(_) if state.review.steps < state.review.period() => true,
            Contents::Full(array) => {
                let bargains = (LEAST_LASTING_RANK..=settings.max_rank).take_while(|rank| ratio(*rank) <= RETURN_RATIO);
                match bargains.last() {
                    Some(rank) => {
                        !has_rank_within(machine, settings, array, (rank as f64 / CROSS_OVER_SVD).round() as usize)?
                    }
                    None => true,
                }
            }
        })
    }

    /// What a step takes if each species starts from its entry of `contents`, and runs on an array where `on_array`.
    /// The default cap is for arrays alone, but a host's limit must also hold the work on factors.
    fn step_bytes(&self, machine: &Machine, contents: &[&Contents], on_array: &[bool]) -> usize {
        let is_newcomer = |(f, on_array): (&&Contents, &bool)| *on_array && f.low_rank().is_some();
        let margin = if contents.iter().zip(on_array).any(is_newcomer) { NEWCOMER_MARGIN } else { 1 };
        let mut bytes = 0usize;
        for (f, (species, on_array)) in contents.iter().zip(self.species.iter().zip(on_array)) {
            let terms = f.low_rank().filter(|_| machine.memory.limit() > 0).map(|f| f.factors.terms() + NEW_TERMS);
            let copies = if *on_array { 1 } else { margin * FACTORS_IN_A_STEP };
            let vectors = copies * terms.unwrap_or(0);
            let in_factors = vectors * (self.space.points() + species.velocity.points()) * size_of::<f64>();
            let in_arrays = if *on_array { self.array_bytes(species) } else { 0 };
            bytes = bytes.saturating_add(in_factors).saturating_add(in_arrays);
        }
        bytes
    }

    /// For each species, its f in the other storage if [`Storage::Auto`] is to change to that.
    fn review(&self, machine: &Machine, settings: &Settings) -> Result<Vec<Option<Contents>>> {
        let states = states(&self.species)?;
        let converted = |index: usize| {
            states[index].f.converted(machine, settings, &self.species[index], self.options.conservation).map(Some)
        };
        // The default cap only keeps arrays from being made. One that exists may have a rank that factors cannot afford.
        let is_granted = |index: usize| machine.memory.limit() == 0 && self.species[index].is_held_as_array();
        let (mut on_array, mut changes) = (Vec::new(), Vec::new());
        for (index, (species, state)) in self.species.iter().zip(&states).enumerate() {
            let fits = is_granted(index) || self.array_bytes(species) <= cap(machine);
            on_array.push(fits && self.prefers_array(machine, settings, species, state)?);
            changes.push(if species.is_held_as_array() && !on_array[index] { converted(index)? } else { None });
        }

        // While memory is short, species give up their arrays: first those that do not have one yet.
        let mut yielding: Vec<usize> =
            (0..states.len()).rev().filter(|index| on_array[*index] && !is_granted(*index)).collect();
        yielding.sort_by_key(|index| self.species[*index].is_held_as_array());
        for index in yielding {
            let contents = changes.iter().zip(&states).map(|(change, state)| change.as_ref().unwrap_or(&state.f));
            if self.step_bytes(machine, &contents.collect::<Vec<_>>(), &on_array) <= cap(machine) {
                break;
            }
            on_array[index] = false;
            if self.species[index].is_held_as_array() {
                changes[index] = converted(index)?;
            }
        }
        for (index, species) in self.species.iter().enumerate() {
            if on_array[index] && !species.is_held_as_array() {
                changes[index] = converted(index)?;
            }
        }
        Ok(changes)
    }

    /// Runs `step` with each species in the storage that is best for it now. If that fails, all is as before.
    pub(in crate::vlasov) fn with_storage_reviewed(
        &mut self,
        machine: &Machine,
        settings: &Settings,
        step: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.options.storage != Storage::Auto {
            return step(self);
        }
        let mut changes = machine.timed(Phase::Prepare, || self.review(machine, settings))?;
        let before: Vec<_> = states(&self.species)?.iter().map(|state| (state.review, state.f.storage())).collect();
        let mut exchange = |all: &mut [Species]| {
            for (state, change) in all.iter_mut().filter_map(|species| species.state.as_mut()).zip(&mut changes) {
                change.iter_mut().for_each(|other| std::mem::swap(&mut state.f, other));
            }
        };
        exchange(&mut self.species);
        step(self).inspect_err(|_| exchange(&mut self.species))?;
        for (state, (review, began)) in self.species.iter_mut().filter_map(|species| species.state.as_mut()).zip(before)
        {
            state.review = review.after_step(began, state.f.storage());
        }
        Ok(())
    }
}
