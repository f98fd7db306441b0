//! Proving, by a trial allocation, that small allocations will succeed. Rust would abort if one failed.

use std::cell::Cell;

use crate::error::{Error, Result, try_format};
use crate::ffi::system::has_memory_limit;

/// What must be free when a call begins. A trial can be met by a mapping of its own, while glibc
/// grows the heap for even the smallest block by 128 KiB, so the trial must be well above that.
const FOR_A_CALL: usize = 256 << 10;
/// What must still be free after an array is taken, for lists of probes and the like.
pub(super) const AFTER_ARRAY: usize = 2 << 20;
/// The same before a step or a call into another crate: faer's products allocate a cache's worth.
pub(super) const WIDE: usize = 8 << 20;

/// From this size on, the system may refuse a request even if the process has no limit.
const HUGE: usize = 64 << 20;

thread_local! {
    /// Whether the process has a limit on its memory, once the running call has asked.
    static IS_LIMITED: Cell<Option<bool>> = const { Cell::new(None) };
    /// The bytes that the last trial on this thread showed to be free, and on which the running call relies.
    static PROMISED: Cell<usize> = const { Cell::new(FOR_A_CALL) };
}

/// Whether the heap grants `bytes`.
fn heap_grants(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes).is_ok();
    if bytes > FOR_A_CALL {
        // Once glibc has freed a large block, it keeps all smaller ones in its heap, and does not hand them back to
        // the system. That would hold for the host's blocks too, so the trial is small by the time it is freed.
        std::hint::black_box(&mut trial).shrink_to(1);
    }
    std::hint::black_box(&trial);
    granted
}

/// As [`heap_grants`], for frequent use. A large trial takes microseconds, so it is made only where it can fail.
pub(super) fn system_has(bytes: usize) -> bool {
    if bytes <= FOR_A_CALL || bytes >= HUGE {
        return heap_grants(bytes);
    }
    let is_limited = IS_LIMITED.get().unwrap_or_else(has_memory_limit);
    IS_LIMITED.set(Some(is_limited));
    heap_grants(if is_limited { bytes } else { FOR_A_CALL })
}

/// Begins a call. Fails unless there is room for the small allocations of any call, such as its error message.
pub(crate) fn check_headroom() -> Result<()> {
    IS_LIMITED.set(None);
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
