//! Leaving the host's process as it was: its floating-point environment, signals and stderr.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::panic::{self, PanicHookInfo};
use std::ptr;

use once_cell::sync::OnceCell;

/// Room for a `fenv_t`.
#[repr(C, align(16))]
struct Environment([u8; 128]);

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

/// Runs `work`, which must not unwind, in the library's floating-point environment.
pub(super) fn as_library<T>(work: impl FnOnce() -> T) -> T {
    let mut host = Environment([0; 128]);
    let host = &raw mut host;
    // SAFETY: `host` is large enough for a `fenv_t`, as host.c asserts.
    unsafe { host_environment_save(host) };
    let outer = SAVED.replace(host);
    let result = run(work);
    SAVED.set(outer);
    // SAFETY: `host` was filled above, or again after a callback.
    unsafe { host_environment_restore(host) };
    result
}

/// Runs a callback in the host's environment. What the callback changes of it, the host keeps.
pub(super) fn as_host<T>(callback: impl FnOnce() -> T) -> T {
    let host = SAVED.replace(ptr::null_mut());
    assert!(!host.is_null(), "a callback ran outside a call into the library");
    // SAFETY: `host` points into the frame of `as_library`, further up this thread's stack.
    unsafe { host_environment_restore(host) };
    let result = run(callback);
    // SAFETY: as above.
    unsafe { host_environment_save(host) };
    SAVED.set(host);
    result
}

/// Runs `work` with all signals blocked, so that threads it starts never receive the host's.
pub(super) fn without_signals<T>(work: impl FnOnce() -> T) -> T {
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
            if let Some(hook) = OTHERS.get().filter(|_| SAVED.get().is_null() && !crate::machine::Workers::is_worker())
            {
                hook(info);
            }
        }));
        others
    });
}
