//! Proving, by a trial allocation, that small allocations will succeed. Rust would abort if one failed.

use std::cell::Cell;

use crate::error::{Error, Result, try_format};

/// What must be free when a call begins. A trial can be met by a mapping of its own, while glibc
/// grows the heap for even the smallest block by 128 KiB, so the trial must be well above that.
const FOR_A_CALL: usize = 256 << 10;
/// What must still be free after an array is taken, for lists of probes and the like.
pub(super) const AFTER_ARRAY: usize = 2 << 20;
/// The same before a step or a call into another crate: faer's products allocate a cache's worth.
pub(super) const WIDE: usize = 8 << 20;

thread_local! {
    /// The bytes that the last trial on this thread showed to be free, and on which the running call relies.
    static PROMISED: Cell<usize> = const { Cell::new(FOR_A_CALL) };
}

pub(super) fn system_has(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&trial);
    granted
}

/// Fails unless there is room for the small allocations of any call, such as its error message.
pub(crate) fn check_headroom() -> Result<()> {
    if Headroom(FOR_A_CALL).renew() { Ok(()) } else { Err(Error::Memory(try_format(format_args!("out of memory")))) }
}

/// Free memory on which a call relies. A callback may take it away, so it is proved again after each.
pub(crate) struct Headroom(usize);

impl Headroom {
    pub(super) fn promise(bytes: usize) {
        PROMISED.set(bytes);
    }

    pub fn promised() -> Self {
        Self(PROMISED.get())
    }

    /// Whether it is still there.
    pub fn renew(self) -> bool {
        Self::promise(self.0);
        system_has(self.0)
    }
}
