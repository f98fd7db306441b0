//! What the library asks of the C library. It imports nothing from this crate, so any layer may use it.

use std::ffi::{CStr, c_int, c_void};
use std::fs::File;
use std::io::Read;
use std::mem::MaybeUninit;
use std::os::fd::AsRawFd;
use std::time::Duration;

/// The bytes of thread-local data in the program and its libraries. glibc takes them out of each thread's stack.
pub(crate) fn thread_local_bytes() -> usize {
    unsafe extern "C" fn add(object: *mut libc::dl_phdr_info, _size: usize, total: *mut c_void) -> c_int {
        // SAFETY: the loader describes a loaded object and its headers, and hands back the `total` of below.
        unsafe {
            for index in 0..usize::from((*object).dlpi_phnum) {
                let header = &*(*object).dlpi_phdr.add(index);
                if header.p_type == libc::PT_TLS {
                    *total.cast::<usize>() += (header.p_memsz + header.p_align) as usize;
                }
            }
        }
        0
    }
    let mut total = 0usize;
    // SAFETY: `add` takes its last argument for a usize, which outlives the call.
    unsafe { libc::dl_iterate_phdr(Some(add), (&raw mut total).cast()) };
    total
}

/// Whether `ulimit -v` or `ulimit -d` is in force, or the system promises no more memory than it has.
pub(crate) fn has_memory_limit() -> bool {
    fn is_strict() -> bool {
        const NEVER_OVERCOMMIT: u8 = b'2';
        let mut mode = [0];
        let read = File::open("/proc/sys/vm/overcommit_memory").and_then(|mut file| file.read_exact(&mut mode));
        read.is_err() || mode == [NEVER_OVERCOMMIT]
    }
    thread_local!(static IS_STRICT: bool = is_strict());
    let is_set = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call gets room for its result. If it fails, the limit stays 0.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        limit.rlim_cur != libc::RLIM_INFINITY
    };
    is_set(libc::RLIMIT_AS) || is_set(libc::RLIMIT_DATA) || IS_STRICT.with(|is_strict| *is_strict)
}

/// How a thread has fared since it started.
#[derive(Clone, Copy)]
pub(crate) struct ThreadUsage {
    pub thread: usize,
    /// The time for which it has had a core.
    pub running: Duration,
    /// How often it has given up its core of its own accord, to sleep or to wait.
    pub sleeps: i64,
}

impl ThreadUsage {
    /// That of the calling thread.
    pub fn now() -> Self {
        let (mut time, mut usage) = (MaybeUninit::<libc::timespec>::zeroed(), MaybeUninit::<libc::rusage>::zeroed());
        // SAFETY: each call gets room for its result. Both hold only integers, so they are valid if a call fails.
        let (thread, time, usage) = unsafe {
            libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, time.as_mut_ptr());
            libc::getrusage(libc::RUSAGE_THREAD, usage.as_mut_ptr());
            (libc::pthread_self(), time.assume_init(), usage.assume_init())
        };
        let running = Duration::new(time.tv_sec as u64, time.tv_nsec as u32);
        Self { thread: thread as usize, running, sleeps: usage.ru_nvcsw }
    }
}

/// Gives `to` the access control list of `from`, or none if that has none. Not every file system has such lists.
pub(crate) fn copy_access_list(from: &File, to: &File) {
    const NAME: &CStr = c"system.posix_acl_access";
    /// Room for 500 entries.
    const MOST_BYTES: usize = 4096;
    let mut list = [0u8; MOST_BYTES];
    // SAFETY: both files are open, the name is terminated, and no call gets a length beyond the array.
    unsafe {
        let length = libc::fgetxattr(from.as_raw_fd(), NAME.as_ptr(), list.as_mut_ptr().cast(), list.len());
        match usize::try_from(length) {
            Ok(length) => libc::fsetxattr(to.as_raw_fd(), NAME.as_ptr(), list.as_ptr().cast(), length, 0),
            Err(_) => libc::fremovexattr(to.as_raw_fd(), NAME.as_ptr()),
        };
    }
}
