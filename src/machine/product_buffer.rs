//! The 4 MiB that faer's matrix product keeps for each thread.
//!
//! faer allocates them in a thread's first large product, and aborts if it cannot. So that product is made here, at
//! a moment when the memory is known to be free. The buffer goes when the thread ends.

use std::cell::Cell;
use std::{panic, thread};

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use super::workers::spawner;
use crate::error::{Error, Result, try_format};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Missing,
    Present,
    /// The thread is ending. It can still call the library, from a destructor or an `atexit` handler.
    Gone,
}

/// Thread-local values are dropped in reverse order, so this one is dropped just before faer's buffer.
struct Witness;

impl Drop for Witness {
    fn drop(&mut self) {
        STATE.set(State::Gone);
    }
}

thread_local! {
    static STATE: Cell<State> = const { Cell::new(State::Missing) };
    static WITNESS: Witness = const { Witness };
}

pub(super) fn is_missing() -> bool {
    STATE.get() == State::Missing
}

/// Needs [`super::headroom::WIDE`] bytes to be free.
pub(super) fn allocate() {
    /// faer uses no buffer up to 16 x 16.
    const SIZE: usize = 24;
    let (zeros, mut product) = ([0.0; SIZE * SIZE], [0.0; SIZE * SIZE]);
    let factor = MatRef::from_column_major_slice(&zeros, SIZE, SIZE);
    let product = MatMut::from_column_major_slice_mut(&mut product, SIZE, SIZE);
    matmul(product, Accum::Replace, factor, factor, 1.0, Par::Seq);
    WITNESS.with(|_| STATE.set(State::Present));
}

/// Runs `work`, which may call faer's products. If this thread has lost its buffer, a thread is started for the
/// purpose, so that a host can still write its results as it exits.
pub(crate) fn with_product_buffer<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    if STATE.get() != State::Gone {
        return Ok(work());
    }
    thread::scope(|scope| match spawner().and_then(|spawner| spawner.spawn_scoped(scope, work)) {
        Ok(thread) => Ok(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))),
        Err(error) => {
            Err(Error::Memory(try_format(format_args!("out of memory as the thread ends: {}", error.kind()))))
        }
    })
}
