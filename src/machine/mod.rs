//! What one solver uses of the computer: memory, threads, instruction set and clock.

mod account;
mod balance;
mod headroom;
mod memory;
mod product_buffer;
mod scratch;
mod shared;
mod workers;

use std::cell::Cell;
use std::time::{Duration, Instant};

use crate::simd::Isa;
pub(crate) use headroom::{Headroom, check_headroom};
pub(crate) use memory::{Buffer, Lease, Memory};
pub(crate) use product_buffer::with_product_buffer;
pub(crate) use workers::Workers;

/// The parts of a step that are timed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    Prepare,
    Stages,
    Cross,
    Truncate,
    Field,
    Correction,
}

pub(crate) struct Machine {
    pub memory: Memory,
    pub workers: Workers,
    pub isa: Isa,
    spent: [Cell<Duration>; 6],
}

impl Machine {
    pub fn new() -> Self {
        Self { memory: Memory::default(), workers: Workers::default(), isa: Isa::best(), spent: Default::default() }
    }

    pub fn timed<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.spent[phase as usize].update(|spent| spent + start.elapsed());
        result
    }

    pub fn seconds(&self, phase: Phase) -> f64 {
        self.spent[phase as usize].get().as_secs_f64()
    }
}
