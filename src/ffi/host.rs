//! Leaving the host's process as it was: its floating-point environment, signals and stderr.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::panic::{self, PanicHookInfo};
use std::ptr;

use once_cell::sync::OnceCell;

/// Room for a `fenv_t`.
const ENVIRONMENT_BYTES: usize = 128;

#[repr(C, align(16))]
struct Environment([u8; ENVIRONMENT_BYTES]);

unsafe extern "C" {
    fn host_environment_save(host: *mut Environment);
    fn host_environment_restore(host: *const Environment);
}

thread_local! {
    /// The host's environment while this thread runs library code, and else null.
    static SAVED: Cell<*mut Environment> = const { Cell::new(ptr::null_mut()) };
}

/// Keeps the compiler from moving arithmetic across a change of environment.
#[inline(never)]
fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Runs `work` in the library's floating-point environment.
pub(crate) fn as_library<T>(work: impl FnOnce() -> T) -> T {
    struct Leave {
        host: *mut Environment,
        outer: *mut Environment,
    }
    impl Drop for Leave {
        fn drop(&mut self) {
            SAVED.set(self.outer);
            // SAFETY: `host` was filled below, or again after a callback, and is dropped after this.
            unsafe { host_environment_restore(self.host) };
        }
    }
    let mut host = Environment([0; ENVIRONMENT_BYTES]);
    let host = &raw mut host;
    // SAFETY: `host` is large enough for a `fenv_t`, as host.c asserts.
    unsafe { host_environment_save(host) };
    let _leave = Leave { host, outer: SAVED.replace(host) };
    run(work)
}

/// Runs a callback in the host's environment. What the callback changes of it, the host keeps.
pub(crate) fn as_host<T>(callback: impl FnOnce() -> T) -> T {
    /// A Rust closure may come back by a panic.
    struct ComeBack(*mut Environment);
    impl Drop for ComeBack {
        fn drop(&mut self) {
            // SAFETY: as for the restoring below.
            unsafe { host_environment_save(self.0) };
            SAVED.set(self.0);
        }
    }
    let host = SAVED.replace(ptr::null_mut());
    assert!(!host.is_null(), "a callback ran outside a call into the library");
    // SAFETY: `host` points into the frame of `as_library`, further up this thread's stack.
    unsafe { host_environment_restore(host) };
    let _come_back = ComeBack(host);
    run(callback)
}

/// Runs `work` with all signals blocked, so that threads it starts never receive the host's.
pub(crate) fn without_signals<T>(work: impl FnOnce() -> T) -> T {
    struct Unblock(MaybeUninit<libc::sigset_t>);
    impl Drop for Unblock {
        fn drop(&mut self) {
            // SAFETY: the set is the mask that `pthread_sigmask` wrote below.
            unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, self.0.as_ptr(), ptr::null_mut()) };
        }
    }
    let (mut all, mut old) = (MaybeUninit::uninit(), MaybeUninit::zeroed());
    // SAFETY: both pointers have room for a set, and `sigfillset` fills the first before it is read.
    unsafe {
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), old.as_mut_ptr());
    }
    let _unblock = Unblock(old);
    work()
}

/// Keeps a panic in the library from printing. Any other Rust code in the process keeps its hook.
pub(super) fn silence_panics() {
    type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;
    static OTHERS: OnceCell<Hook> = OnceCell::new();
    OTHERS.get_or_init(|| {
        let others = panic::take_hook();
        panic::set_hook(Box::new(|info| {
            let in_library = !SAVED.get().is_null() || crate::machine::Workers::is_worker();
            if !in_library && let Some(hook) = OTHERS.get() {
                hook(info);
            }
        }));
        others
    });
}
