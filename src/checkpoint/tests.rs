//! Seeded mutations of good checkpoints.

use fastrand::Rng;

use crate::solver::Solver;
use crate::{Axis, Boundary, Conservation, Error};

fn solvers() -> [Solver; 2] {
    let (x, y) =
        (Axis::new(0.0, 6.0, 9, Boundary::Periodic).unwrap(), Axis::new(-6.0, 6.0, 12, Boundary::Zero).unwrap());
    let mut vlasov = Solver::vlasov(x);
    vlasov.add_species(y, -1.0, 1.0).unwrap();
    vlasov.add_species(y, 1.0, 4.0).unwrap();
    vlasov.set_conservation(Conservation::All).unwrap();
    [vlasov, Solver::advection(x, y, |_, _, y| [y, 0.1])].map(|mut solver| {
        for species in 0..solver.problem.species_count() {
            solver.init(species, |x, v| (1.0 + 0.1 * (x + species as f64).cos()) * (-v * v).exp()).unwrap();
        }
        solver.advance(0.3, 0.1).unwrap();
        solver
    })
}

fn bytes_of(solver: &Solver) -> Vec<u8> {
    let mut bytes = vec![0; solver.checkpoint_size().unwrap() as usize];
    solver.save_to(&mut bytes).unwrap();
    bytes
}

/// Makes the length and the checksum fit, so that the reader gets as far as the contents.
fn reseal(bytes: &mut [u8]) {
    let (length, end) = (bytes.len() as u64, bytes.len() - 8);
    bytes[16..24].copy_from_slice(&length.to_le_bytes());
    let checksum = u64::from(crc32fast::hash(&bytes[..end]));
    bytes[end..].copy_from_slice(&checksum.to_le_bytes());
}

#[test]
fn every_cut_and_every_flipped_byte_is_refused_and_changes_nothing() {
    for mut solver in solvers() {
        let good = bytes_of(&solver);
        let mut rng = Rng::with_seed(1);
        for place in 0..good.len() {
            let mut flipped = good.clone();
            flipped[place] ^= 1 << rng.u8(..8);
            for bad in [&good[..place], &flipped] {
                assert!(matches!(solver.restore_from(bad), Err(Error::Checkpoint(_))), "byte {place}");
            }
        }
        assert_eq!(bytes_of(&solver), good);
    }
}

#[test]
fn resealed_mutations_are_refused_or_restored_whole_and_never_panic() {
    let nasty = [
        0,
        1,
        2,
        7,
        1 << 24,
        1 << 40,
        u64::MAX,
        f64::NAN.to_bits(),
        1e300f64.to_bits(),
        (-1e-300f64).to_bits(),
        (-1f64).to_bits(),
    ];
    for mut solver in solvers() {
        let good = bytes_of(&solver);
        let (mut rng, mut outcomes) = (Rng::with_seed(2), [0; 2]);
        solver.machine.memory.set_limit(4 << 20);
        for _ in 0..4000 {
            let mut bad = good.clone();
            for _ in 0..rng.usize(1..3) {
                let words = bad.len() / 8 - 1;
                let place = 8 * if rng.bool() { rng.usize(3..56) } else { rng.usize(3..words) };
                match rng.u8(..8) {
                    0 => drop(bad.drain(place..place + 8)),
                    1..4 => bad[place + rng.usize(..8)] ^= 1 << rng.u8(..8),
                    _ => bad[place..place + 8].copy_from_slice(&nasty[rng.usize(..nasty.len())].to_le_bytes()),
                }
            }
            reseal(&mut bad);
            match solver.restore_from(&bad) {
                Ok(()) => {
                    outcomes[0] += 1;
                    let restored = bytes_of(&solver);
                    assert_eq!(restored.len(), bad.len());
                    if solver.step(0.1).is_err() {
                        assert_eq!(bytes_of(&solver), restored);
                    }
                    solver.restore_from(&good).unwrap();
                }
                Err(error) => {
                    outcomes[1] += 1;
                    assert!(matches!(error, Error::Checkpoint(_)), "{error}");
                    assert_eq!(bytes_of(&solver), good);
                }
            }
        }
        assert!(outcomes.iter().all(|count| *count > 100), "{outcomes:?}");
    }
}
