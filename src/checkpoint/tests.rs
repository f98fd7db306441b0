//! Seeded mutations of good checkpoints.

use fastrand::Rng;

use crate::lowrank::Columns;
use crate::solver::{Solver, WallKind};
use crate::vlasov::{Operator, Storage, WallField};
use crate::{Axis, Boundary, Conservation, Error};

const WORD: usize = 8;
const HEADER_WORDS: usize = super::HEADER_BYTES as usize / WORD;

fn space(n: usize, boundary: Boundary) -> Axis {
    Axis::new(0.0, 6.0, n, boundary).unwrap()
}

fn velocity(n: usize) -> Axis {
    Axis::new(-4.0, 4.0, n, Boundary::Zero).unwrap()
}

/// Gives every species a state, and takes a few steps.
fn started(mut solver: Solver) -> Solver {
    for species in 0..solver.problem.species_count() {
        let [x, v] = solver.problem.sides(species).unwrap();
        let value = |[i, j]: [usize; 2]| {
            let phase = x.coordinates(i).iter().sum::<f64>() + species as f64;
            (1.0 + 0.1 * phase.cos()) * (-0.5 * v.coordinates(j).iter().map(|v| v * v).sum::<f64>()).exp()
        };
        solver.init_dense(species, value).unwrap();
    }
    solver.advance(0.15, 0.05).unwrap();
    solver
}

fn two_species() -> Solver {
    let mut solver = Solver::vlasov(space(9, Boundary::Periodic));
    solver.add_species(velocity(12), -1.0, 1.0).unwrap();
    solver.add_species(velocity(12), 1.0, 4.0).unwrap();
    solver.set_conservation(Conservation::All).unwrap();
    started(solver)
}

fn magnetised(storage: Storage) -> Solver {
    let mut solver = Solver::vlasov_on(&[space(5, Boundary::Periodic), space(6, Boundary::Periodic)]).unwrap();
    solver.add_species_on(&[velocity(6), velocity(7)], -1.0, 1.0).unwrap();
    solver.set_storage(storage).unwrap();
    solver.set_conservation(Conservation::All).unwrap();
    solver.set_magnetic_field(Some([[0.0; 30], [0.0; 30], [0.7; 30]].as_flattened())).unwrap();
    started(solver)
}

/// Walls of both kinds that hold data, a wall field, a source and collisions.
fn bounded(storage: Storage, operator: Operator) -> Solver {
    let (nx, nv) = (8, 12);
    let mut solver = Solver::vlasov_on(&[space(nx, Boundary::Wall)]).unwrap();
    solver.add_species(velocity(nv), -1.0, 1.0).unwrap();
    solver.set_storage(storage).unwrap();
    solver.set_background(2.5).unwrap();
    solver.set_wall(0, [0, 0], WallKind::Reflecting, &[]).unwrap();
    solver.set_wall(0, [0, 1], WallKind::Inflow, &vec![0.1; nv]).unwrap();
    solver.set_wall_field(0, WallField::Field(0.1)).unwrap();
    let [u, v] = [nx, nv].map(|n| Columns::from_fn(&solver.machine.memory, n, 1, |i, _| 0.01 * i as f64).unwrap());
    solver.set_source(0, &[u.column(0)], &[v.column(0)]).unwrap();
    let mut solver = started(solver);
    solver.set_collisions(0, Some(operator), &[0.3]).unwrap();
    solver
}

fn solvers() -> Vec<Solver> {
    vec![
        started(Solver::advection(space(9, Boundary::Periodic), velocity(12), |_, _, y| [y, 0.1])),
        two_species(),
        magnetised(Storage::LowRank),
        magnetised(Storage::Auto),
        bounded(Storage::LowRank, Operator::Dougherty),
        bounded(Storage::Full, Operator::Bgk),
    ]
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

/// Changes or removes one word of the body.
fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let integers = [0, 1, 2, 7, 1 << 24, 1 << 40, u64::MAX];
    let numbers = [f64::NAN, 1e300, -1e-300, -1.0].map(f64::to_bits);
    let words = bytes.as_chunks::<WORD>().0;
    let body = HEADER_WORDS..words.len() - 1;
    // Most words are values of f. The counts, codes and flags, and the numbers beside them, deserve more than their share.
    let structure: Vec<usize> = body.clone().filter(|k| u64::from_le_bytes(words[*k]) <= u32::MAX.into()).collect();
    let word = match rng.choice(structure) {
        Some(word) if rng.bool() => (word + rng.usize(..3)).min(body.end - 1),
        _ => rng.usize(body),
    };
    let place = word * WORD..(word + 1) * WORD;
    match rng.u8(..8) {
        0 => drop(bytes.drain(place)),
        1..4 => bytes[rng.usize(place)] ^= 1 << rng.u8(..8),
        4..6 => bytes[place].copy_from_slice(&rng.choice(integers).unwrap().to_le_bytes()),
        _ => bytes[place].copy_from_slice(&rng.choice(numbers).unwrap().to_le_bytes()),
    }
}

#[test]
fn resealed_mutations_are_refused_or_restored_whole_and_never_panic() {
    for mut solver in solvers() {
        let good = bytes_of(&solver);
        let (mut rng, mut restored_count, mut refused_count) = (Rng::with_seed(2), 0, 0);
        solver.machine.memory.set_limit(16 << 20);
        for _ in 0..2000 {
            let mut bad = good.clone();
            for _ in 0..rng.usize(1..3) {
                mutate(&mut bad, &mut rng);
            }
            reseal(&mut bad);
            match solver.restore_from(&bad) {
                Ok(()) => {
                    restored_count += 1;
                    let restored = bytes_of(&solver);
                    assert_eq!(restored.len(), bad.len());
                    if solver.step(0.05).is_err() {
                        assert_eq!(bytes_of(&solver), restored);
                    }
                    solver.restore_from(&good).unwrap();
                }
                Err(error) => {
                    refused_count += 1;
                    assert!(matches!(error, Error::Checkpoint(_)), "{error}");
                    assert_eq!(bytes_of(&solver), good);
                }
            }
        }
        assert!(restored_count > 100 && refused_count > 100, "{restored_count} restored, {refused_count} refused");
    }
}

#[test]
fn wall_fields_are_not_restored_beside_a_field_callback() {
    let mut solver = bounded(Storage::Full, Operator::Bgk);
    let saved = bytes_of(&solver);
    solver.set_wall_field(0, WallField::Potential(0.0)).unwrap();
    solver.set_field_solver(Some(Box::new(|_, _, _, _| Ok(())))).unwrap();
    assert!(matches!(solver.restore_from(&saved), Err(Error::Checkpoint(reason)) if reason.contains("wall fields")));
}
