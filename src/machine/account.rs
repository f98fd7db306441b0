//! What one solver holds of the memory, and which of its spare arrays it keeps.

use super::headroom::{self, Headroom, system_has};
use super::product_buffer;
use crate::error::{Error, Result, try_format};
use crate::ffi::block::Block;

/// Lists that do not come from here, such as those of pivots, are allowed this fraction of the arrays' size.
const LISTS_FRACTION: usize = 16;

/// Spare arrays may take the total above the most that was in use at once by that much again, up to this many bytes,
const SMALL_EXCESS: usize = 16 << 20;
/// or by this fraction of it, if that is more.
const EXCESS_FRACTION: usize = 3;

const ADVICE: &str = "use fewer points, or in low rank loosen the tolerances or cap the rank";

fn shortage(message: std::fmt::Arguments<'_>) -> Error {
    Error::Memory(try_format(message))
}

/// An array that waits to be reused.
struct Spare {
    block: Block,
    /// The round in which it came back.
    round: u64,
}

/// All sizes are in bytes.
#[derive(Default)]
pub(super) struct Account {
    pub limit: usize,
    /// Arrays in use, spare ones and leases.
    pub held: usize,
    round: u64,
    /// The most that was in use at once, in the last round and in this one.
    peaks: [usize; 2],
    /// The oldest comes first.
    spare: Vec<Spare>,
    spare_bytes: usize,
}

impl Account {
    fn remove_spare(&mut self, index: usize) -> Block {
        let block = self.spare.remove(index).block;
        self.spare_bytes -= block.bytes();
        block
    }

    /// Frees spare arrays, the oldest first, as long as `go_on` says so.
    fn release_while(&mut self, go_on: impl Fn(&Self, &Spare) -> bool) {
        while self.spare.first().is_some_and(|oldest| go_on(self, oldest)) {
            let block = self.remove_spare(0);
            self.held -= block.bytes();
        }
    }

    pub fn release_all(&mut self) {
        self.release_while(|_, _| true);
    }

    /// Notes that `bytes` more are about to be in use, and returns the most that should then be held.
    fn ceiling(&mut self, bytes: usize) -> usize {
        let in_use = (self.held - self.spare_bytes).saturating_add(bytes);
        self.peaks[1] = self.peaks[1].max(in_use);
        let peak = self.peaks[0].max(self.peaks[1]);
        peak.saturating_add(peak.min(SMALL_EXCESS).max(peak / EXCESS_FRACTION))
    }

    fn within_limit(&self, bytes: usize) -> bool {
        self.limit == 0 || self.held.saturating_add(bytes) <= self.limit
    }

    /// Counts `bytes` more as held, if the limit allows them and the system would still have `headroom` after them.
    fn admit(&mut self, bytes: usize, headroom: usize) -> Result<()> {
        let margin = |held: usize| headroom + held.saturating_add(bytes) / LISTS_FRACTION;
        let available = |held: usize| system_has(bytes.saturating_add(margin(held)));
        if !(self.within_limit(bytes) && available(self.held)) {
            self.release_all();
            self.peaks = [self.held; 2];
            let (held, limit) = (self.held, self.limit);
            if !self.within_limit(bytes) {
                return Err(shortage(format_args!(
                    "memory limit = {limit} bytes is too low: {held} are in use and {bytes} more are needed; raise it, {ADVICE}"
                )));
            }
            if !available(held) {
                return Err(shortage(format_args!(
                    "out of memory: {held} bytes are in use and the system refuses more; {ADVICE}"
                )));
            }
        }
        Headroom::promise(margin(self.held));
        self.held += bytes;
        Ok(())
    }

    /// As [`Self::admit`], before code that may allocate on its own.
    fn admit_widely(&mut self, bytes: usize) -> Result<()> {
        if product_buffer::is_missing() {
            self.admit(0, headroom::WIDE)?;
            product_buffer::allocate();
        }
        self.admit(bytes, headroom::WIDE)
    }

    pub fn begin_round(&mut self) -> Result<()> {
        self.release_while(|account, oldest| oldest.round < account.round);
        self.round += 1;
        self.peaks = [self.peaks[1], 0];
        self.admit_widely(0)
    }

    pub fn lease(&mut self, bytes: usize) -> Result<()> {
        let ceiling = self.ceiling(bytes);
        self.release_while(|account, _| account.held.saturating_add(bytes) > ceiling);
        self.admit_widely(bytes)
    }

    /// The smallest spare array of `len` numbers, or of up to half as many more. Of equals, the last to be used.
    fn fitting_spare(&self, len: usize) -> Option<usize> {
        let sizes = self.spare.iter().map(|spare| spare.block.len()).enumerate().rev();
        let fitting = sizes.filter(|(_, size)| (len..=len.saturating_add(len / 2)).contains(size));
        fitting.min_by_key(|(_, size)| *size).map(|(index, _)| index)
    }

    /// The large spare array that is nearest to `len` numbers. Resizing it keeps its pages, while a new one would
    /// take a page fault for each.
    fn resizable_spare(&self, len: usize) -> Option<usize> {
        let sizes = self.spare.iter().map(|spare| spare.block.len()).enumerate();
        let large = sizes.filter(|(_, size)| Block::is_large(len.min(*size)));
        large.min_by_key(|(_, size)| size.abs_diff(len)).map(|(index, _)| index)
    }

    /// At least `len` numbers, from a spare array if possible.
    pub fn block(&mut self, len: usize) -> Result<Block> {
        let bytes = len.saturating_mul(size_of::<f64>());
        let ceiling = self.ceiling(bytes);
        if let Some(index) = self.fitting_spare(len) {
            let mut block = self.remove_spare(index);
            // Much unused room in a large array would count as in use, and raise the peak.
            if block.bytes() - bytes > SMALL_EXCESS.max(bytes / EXCESS_FRACTION) {
                self.shrink(&mut block, len);
            }
            return Ok(block);
        }
        let crowded = self.held.saturating_add(bytes) > ceiling;
        let Some(index) = self.resizable_spare(len).filter(|_| crowded) else {
            return self.grown(Block::default(), len, ceiling);
        };
        let mut block = self.remove_spare(index);
        if block.len() < len {
            return self.grown(block, len, ceiling);
        }
        self.shrink(&mut block, len);
        Ok(block)
    }

    fn shrink(&mut self, block: &mut Block, len: usize) {
        let before = block.bytes();
        block.resize(len);
        self.held -= before - block.bytes();
    }

    /// Takes `block`, which counts as held, up to `len` numbers. Spare arrays give way to stay under `ceiling`.
    fn grown(&mut self, mut block: Block, len: usize, ceiling: usize) -> Result<Block> {
        let more = (len - block.len()).saturating_mul(size_of::<f64>());
        self.release_while(|account, _| account.held.saturating_add(more) > ceiling);
        self.admit(more, headroom::AFTER_ARRAY).inspect_err(|_| self.held -= block.bytes())?;
        let counted = block.bytes() + more;
        if block.resize(len) {
            return Ok(block);
        }
        drop(block);
        // The trial may have been met by room inside the heap, which a mapping cannot use.
        let without_spares = || {
            self.release_all();
            Block::zeros(len)
        };
        Block::zeros(len).or_else(without_spares).ok_or_else(|| {
            self.held -= counted;
            shortage(format_args!("out of memory: the system refuses {len} more numbers"))
        })
    }

    pub fn give_back(&mut self, block: Block) {
        if self.spare.try_reserve(1).is_ok() {
            self.spare_bytes += block.bytes();
            self.spare.push(Spare { block, round: self.round });
        } else {
            self.held -= block.bytes();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_arrays_of_varying_size_neither_raise_the_peak_nor_lose_their_pages() {
        const MEGABYTE: usize = (1 << 20) / size_of::<f64>();
        const MARK: f64 = 7.0;
        // In megabytes.
        let stages = [[100, 200], [210, 110], [240, 120], [60, 130], [250, 90], [140, 220]];
        let (smallest, most_in_use) = (60, 360);
        let excess = most_in_use / EXCESS_FRACTION;
        // Not through `take`, which in tests writes to every page.
        let mut account = Account::default();
        let mut new_arrays = 0;
        for (stage, sizes) in stages.iter().enumerate() {
            for mut block in sizes.map(|size| account.block(size * MEGABYTE).unwrap()) {
                new_arrays += usize::from(block[0] != MARK);
                block[0] = MARK;
                assert!(account.held <= (most_in_use + excess) << 20, "stage {stage} holds {}", account.held);
                account.give_back(block);
            }
        }
        // Two are in use at once, and more are made only while they fit under the ceiling.
        assert!(new_arrays <= 2 + excess.div_ceil(smallest), "{new_arrays} of 12 arrays were new");
        account.release_all();
        assert_eq!(account.held, 0);
    }
}
