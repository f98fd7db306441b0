//! Fourier transforms over space: a real one along a single axis, and a complex one along several.

mod block;
mod line;

pub(super) use block::Transform;
pub(super) use line::{Fourier, Modes};

/// The bytes that the plans for `n` points may take. A length with a large prime factor is planned as
/// a convolution of up to four times its size.
fn plan_bytes(n: usize) -> usize {
    let mut rough = n;
    while let Some(prime) = [2, 3, 5, 7].into_iter().find(|prime| rough.is_multiple_of(*prime)) {
        rough /= prime;
    }
    n * if rough == 1 { 64 } else { 512 }
}
