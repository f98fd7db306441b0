//! The Rust interface computes in the same floating-point mode as the C one, and leaves the user's alone.
#![cfg(target_arch = "x86_64")]

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};

use slar::{Axis, Boundary, Solver};

/// False in the library's mode, which flushes subnormal numbers to zero.
fn subnormals_survive() -> bool {
    (black_box(f64::MIN_POSITIVE) / 2.0).to_bits() != 0
}

fn axis() -> Axis {
    Axis::new(0.0, 1.0, 16, Boundary::Periodic).unwrap()
}

#[test]
fn the_library_flushes_subnormal_numbers() {
    // f jumps from 1e-300 to -1e-300, so its interpolant is about 3e-311 at 1e-12 from the jump.
    let mut solver = Solver::advection(axis(), axis(), |_, _, _| [1.0, 0.0]);
    let scale = 1e-300;
    solver.init(0, |x, _| if x < 0.5 { scale } else { -scale }).unwrap();
    let near_the_zero = solver.evaluate(0, 0.5 - 1e-12, 0.5).unwrap();
    assert_eq!(near_the_zero.abs().to_bits(), 0, "{near_the_zero:e}");
    assert!(solver.evaluate(0, 0.5 - 1e-4, 0.5).unwrap() > 0.0);
    assert!(subnormals_survive());
}

#[test]
fn closures_run_in_the_users_mode() {
    let mut solver = Solver::advection(axis(), axis(), |_, _, _| {
        assert!(subnormals_survive());
        [1.0, 0.0]
    });
    let profile = |x: f64, _| {
        assert!(subnormals_survive());
        x.sin()
    };
    solver.init(0, profile).unwrap();
    solver.step(0.1).unwrap();
}

#[test]
fn a_closure_may_panic() {
    let mut solver = Solver::advection(axis(), axis(), |_, _, _| [1.0, 0.0]);
    assert!(catch_unwind(AssertUnwindSafe(|| solver.init(0, |_, _| panic!("the user's own")))).is_err());
    assert!(subnormals_survive());
    solver.init(0, |_, _| 1.0).unwrap();
    // A solver can still be moved to another thread.
    std::thread::spawn(move || solver.step(0.1)).join().unwrap().unwrap();
}
