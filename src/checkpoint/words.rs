//! The envelope of a checkpoint, and the eight-byte little-endian words inside it.

use std::io::{self, Read, Seek, SeekFrom};

use super::{HEADER_BYTES, MAGIC, TRAILER_BYTES, VERSION};
use crate::error::{Error, Result, ensure};

/// The checksum is taken over blocks of this many bytes.
const BLOCK_BYTES: usize = 8192;

fn unreadable(error: io::Error) -> Error {
    Error::Io(format!("cannot be read: {error}"))
}

/// Reads the body of a checkpoint whose length and checksum are right.
pub(super) struct Words<R> {
    source: R,
    /// Words not yet read.
    left: u64,
    version: u64,
}

impl<R: Read + Seek> Words<R> {
    pub fn open(mut source: R) -> Result<Self> {
        let size = source.seek(SeekFrom::End(0)).map_err(unreadable)?;
        let mut header = [0; HEADER_BYTES as usize];
        let present = size.min(HEADER_BYTES) as usize;
        source.rewind().and_then(|()| source.read_exact(&mut header[..present])).map_err(unreadable)?;
        let [magic, version, length] = [0, 1, 2].map(|word| header.as_chunks::<8>().0[word]);
        let (version, length) = (u64::from_le_bytes(version), u64::from_le_bytes(length));
        ensure!(magic[..present.min(8)] == MAGIC[..present.min(8)], Checkpoint, "is not a slar checkpoint");
        ensure!(size >= HEADER_BYTES + TRAILER_BYTES, Checkpoint, "is truncated: it has only {size} bytes");
        ensure!(
            (1..=VERSION).contains(&version),
            Checkpoint,
            "has format version {version}, and this library reads versions 1 to {VERSION}: it is damaged, or from a later release"
        );
        ensure!(length <= size, Checkpoint, "is truncated or damaged: it has {size} of its {length} bytes");
        ensure!(
            length == size && size % 8 == 0,
            Checkpoint,
            "is damaged: it has {size} bytes, and its header says {length}"
        );

        let (mut hasher, mut block) = (crc32fast::Hasher::new(), [0; BLOCK_BYTES]);
        let mut left = size - HEADER_BYTES - TRAILER_BYTES;
        hasher.update(&header);
        let words = left / 8;
        while left > 0 {
            let block = &mut block[..left.min(BLOCK_BYTES as u64) as usize];
            source.read_exact(block).map_err(unreadable)?;
            hasher.update(block);
            left -= block.len() as u64;
        }
        let mut this = Self { source, left: 1, version };
        ensure!(this.integer()? == u64::from(hasher.finalize()), Checkpoint, "is damaged: its checksum is wrong");
        this.source.seek(SeekFrom::Start(HEADER_BYTES)).map_err(unreadable)?;
        Ok(Self { left: words, ..this })
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    /// Fails unless that many words are left. It comes before any allocation for them.
    pub fn expect(&self, words: u64) -> Result<()> {
        ensure!(words <= self.left, Checkpoint, "is damaged: it declares {words} more numbers and holds {}", self.left);
        Ok(())
    }

    pub fn integer(&mut self) -> Result<u64> {
        self.expect(1)?;
        let mut word = [0; 8];
        self.source.read_exact(&mut word).map_err(unreadable)?;
        self.left -= 1;
        Ok(u64::from_le_bytes(word))
    }

    pub fn up_to(&mut self, name: &str, most: usize) -> Result<usize> {
        let value = self.integer()?;
        ensure!(value <= most as u64, Checkpoint, "is damaged: {name} = {value} is above {most}");
        Ok(value as usize)
    }

    pub fn flag(&mut self, name: &str) -> Result<bool> {
        Ok(self.up_to(name, 1)? == 1)
    }

    pub fn number(&mut self) -> Result<f64> {
        let value = f64::from_bits(self.integer()?);
        ensure!(value.is_finite(), Checkpoint, "is damaged: it holds the number {value:?}");
        Ok(value)
    }

    pub fn numbers(&mut self, out: &mut [f64]) -> Result<()> {
        out.iter_mut().try_for_each(|out| self.number().map(|value| *out = value))
    }

    pub fn finish(self) -> Result<()> {
        ensure!(self.left == 0, Checkpoint, "is damaged: {} numbers are left over", self.left);
        Ok(())
    }
}
