//! Saving and restoring the whole state. `docs/checkpoint.md` gives the format.

mod file;
mod read;
#[cfg(test)]
mod tests;
mod vlasov;
mod words;
mod write;

use std::io::Cursor;
use std::path::Path;

use crate::error::{Error, Result, ensure};
use crate::grid::Boundary;
use crate::solver::Solver;
use crate::vlasov::{Conservation, Operator, Scheme, Storage};

const MAGIC: [u8; 8] = *b"SLARCKPT";
const VERSION: u64 = 2;
/// The magic, the version and the length; and the checksum.
const HEADER_BYTES: u64 = 24;
const TRAILER_BYTES: u64 = 8;

/// The codes of the format. The code of an entry of a list is its place, counted from 0.
const ADVECTION: u64 = 1;
const VLASOV: u64 = 2;
const WALL_ABSORBS: usize = 0;
const WALL_REFLECTS: usize = 1;
const WALL_INFLOW: usize = 2;
const BOUNDARIES: [Boundary; 3] = [Boundary::Zero, Boundary::Periodic, Boundary::Wall];
const MODES: [Conservation; 3] = [Conservation::None, Conservation::Mass, Conservation::All];
const SCHEMES: [Scheme; 3] = [Scheme::Auto, Scheme::Split, Scheme::Paper];
const STORAGES: [Storage; 3] = [Storage::LowRank, Storage::Full, Storage::Auto];
const OPERATORS: [Option<Operator>; 3] = [None, Some(Operator::Bgk), Some(Operator::Dougherty)];

impl Solver {
    /// Writes a checkpoint. Whatever happens, `path` holds either its old contents or all the new.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let length = self.checkpoint_size()?;
        file::replace(path.as_ref(), |out| write::checkpoint(self, length, out))
    }

    /// Reads a checkpoint into a solver that has the same axes, species and callbacks.
    pub fn restore(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.machine.memory.begin_round()?;
        read::checkpoint(self, &format!("path = {:?}", path.as_ref()), file::open(path.as_ref())?)
    }

    /// Reads a checkpoint from memory.
    pub fn restore_from(&mut self, bytes: &[u8]) -> Result<()> {
        self.machine.memory.begin_round()?;
        read::checkpoint(self, "buffer", Cursor::new(bytes))
    }

    pub(crate) fn checkpoint_size(&self) -> Result<u64> {
        (0..self.problem.species_count().max(1)).try_for_each(|species| self.check_ready(species))?;
        Ok(write::length(self))
    }

    /// Returns the bytes written.
    pub(crate) fn save_to(&self, mut buffer: &mut [u8]) -> Result<u64> {
        let length = self.checkpoint_size()?;
        ensure!(
            buffer.len() as u64 >= length,
            Argument,
            "capacity = {} is below the {length} bytes of the checkpoint",
            buffer.len()
        );
        write::checkpoint(self, length, &mut buffer).map_err(|error| Error::Io(error.to_string()))?;
        Ok(length)
    }
}
