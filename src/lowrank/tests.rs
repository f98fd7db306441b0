use std::f64::consts::PI;

use fastrand::Rng;

use super::*;
use crate::machine::Machine;

struct Formula<F>([usize; 2], F);

impl<F: Fn(usize, usize) -> f64> Matrix for Formula<F> {
    fn shape(&self) -> [usize; 2] {
        self.0
    }

    fn fibre(&mut self, along: usize, index: usize, out: &mut [f64]) -> Result<()> {
        self.entries(&(0..out.len()).map(|i| fibre_entry(along, index, i)).collect::<Vec<_>>(), out)
    }

    fn entries(&mut self, entries: &[Entry], out: &mut [f64]) -> Result<()> {
        out.iter_mut().zip(entries).for_each(|(out, [i, j])| *out = self.1(*i, *j));
        Ok(())
    }
}

fn distance(factors: &Factors, exact: impl Fn(usize, usize) -> f64) -> f64 {
    let [m, n] = factors.shape();
    let entry = |i, j| factors.sides[0].row(i).zip(factors.fibre_weights(0, j, 1.0)).map(|(u, w)| u * w).sum::<f64>();
    (0..m * n).map(|k| (entry(k % m, k / m) - exact(k % m, k / m)).powi(2)).sum::<f64>().sqrt()
}

/// Entry `i` of the `k`th of `n` orthonormal sines.
fn sine(n: usize, k: usize, i: usize) -> f64 {
    (2.0 / (n + 1) as f64).sqrt() * (PI * ((k + 1) * (i + 1) % (2 * n + 2)) as f64 / (n + 1) as f64).sin()
}

#[test]
fn the_spectrum_of_mixed_sines_is_their_weights() {
    let machine = Machine::new();
    for (shape, rank, accuracy) in [
        ([40, 31], 6, Accuracy::Fast { threshold: 0.0 }),
        ([40, 31], 6, Accuracy::Full),
        ([260, 300], 200, Accuracy::Fast { threshold: 0.0 }),
        ([260, 300], 200, Accuracy::Full),
    ] {
        let sigma = |k: usize| 1e-10f64.powf(k as f64 / rank as f64);
        // U S V^T, written as the sum of s_k (u_k + u_(k+1) / 2) times a right vector that undoes it.
        let left = Columns::from_fn(&machine.memory, shape[0], rank, |i, k| {
            sine(shape[0], k, i) + if k + 1 < rank { 0.5 * sine(shape[0], k + 1, i) } else { 0.0 }
        });
        let right = Columns::from_fn(&machine.memory, shape[1], rank, |j, k| {
            (0..=k).map(|l| (-0.5f64).powi((k - l) as i32) * sigma(l) * sine(shape[1], l, j)).sum()
        });
        let factors = Factors { sides: [left.unwrap(), right.unwrap()], weights: vec![1.0; rank] };
        let spectrum = Spectrum::new(&machine, &factors, accuracy).unwrap();
        let svd = spectrum.truncate(&machine, rank, 0).unwrap();
        for (k, value) in svd.weights.iter().enumerate() {
            assert!((value - sigma(k)).abs() < 1e-13, "{rank} {k}: {value} is not {}", sigma(k));
        }
        for gram in svd.sides.iter().map(|side| side.gram(&machine).unwrap()) {
            let error = (0..rank * rank)
                .map(|k| (gram.column(k / rank)[k % rank] - f64::from(k / rank == k % rank)).abs())
                .fold(0.0, f64::max);
            assert!(error < if accuracy == Accuracy::Full { 1e-13 } else { 1e-9 }, "{rank}: {error}");
        }
        let sines = shape.map(|n| Columns::from_fn(&machine.memory, n, rank, |i, k| sine(n, k, i)).unwrap());
        let exact = Factors { sides: sines, weights: (0..rank).map(sigma).collect() };
        let entry = |i, j| exact.sides[0].row(i).zip(exact.fibre_weights(0, j, 1.0)).map(|(u, w)| u * w).sum::<f64>();
        assert!(distance(&svd, entry) < 1e-13);
    }
}

#[test]
fn dependent_and_nearly_dependent_vectors_lose_nothing() {
    let (machine, n) = (Machine::new(), 20_000);
    let wave = |i: usize| (i as f64 * 0.01).cos();
    // 1 (x) a + (1 + eps wave) (x) (-a) + 1 (x) b leaves a part that only the small difference holds.
    for accuracy in [Accuracy::Fast { threshold: 0.0 }, Accuracy::Full] {
        let left =
            Columns::from_fn(&machine.memory, n, 3, |i, k| if k == 1 { 1.0 + 1e-11 * wave(i) } else { 1.0 }).unwrap();
        let right =
            Columns::from_fn(&machine.memory, 6, 3, |j, k| [sine(6, 0, j), -sine(6, 0, j), sine(6, 1, j)][k]).unwrap();
        let factors = Factors { sides: [left, right], weights: vec![1.0; 3] };
        let spectrum = Spectrum::new(&machine, &factors, accuracy).unwrap();
        let svd = spectrum.truncate(&machine, spectrum.rank_above(spectrum.round_off()), 0).unwrap();
        assert_eq!(svd.terms(), 2);
        assert!(distance(&svd, |i, j| sine(6, 1, j) - 1e-11 * wave(i) * sine(6, 0, j)) < 1e-13 * (n as f64).sqrt());
    }
}

#[test]
fn the_cross_meets_its_tolerance_and_knows_its_error() {
    let machine = Machine::new();
    let kernel = |i: usize, j: usize| 1.0 / (1.0 + ((i as f64 - 0.7 * j as f64) / 60.0).powi(2));
    for seed in 0..10 {
        for goal in [Goal::new(1e-6, usize::MAX), Goal::new(1e-6, 5)] {
            let mut cross = Cross::new(&machine, [200, 310], 0).unwrap();
            cross.grow(&machine, &mut Formula([200, 310], kernel), &[], goal, &mut Rng::with_seed(seed)).unwrap();
            let error = distance(&cross.factors, kernel);
            assert_eq!(cross.capped, goal.max_rank == 5);
            assert!(cross.capped || error < 4e-6, "{error}");
            assert!(cross.error < 3.0 * error && error < 3.0 * cross.error, "{} for {error}", cross.error);
        }
    }
}

#[test]
fn a_scan_finds_single_entries() {
    let machine = Machine::new();
    let spikes = |i: usize, j: usize| {
        if [(3, 3), (3, 250), (170, 41), (171, 42)].contains(&(i, j)) { 1e-200 * (i + j) as f64 } else { 0.0 }
    };
    let mut matrix = Formula([200, 310], spikes);
    let mut scan = Scan::new(&machine, &mut matrix, usize::MAX).unwrap();
    assert!(
        (scan.norms.whole * scan.unit / 1e-200 - [6.0, 253.0, 211.0, 213.0].into_iter().fold(0.0, f64::hypot)).abs()
            < 1e-9
    );
    let cross = scan.approximate(&machine, Goal::new(1e-9, usize::MAX), &mut Rng::with_seed(0)).unwrap();
    assert!(distance(&cross.factors, |i, j| spikes(i, j) / scan.unit) < 1e-14);
}

#[test]
fn derived_left_vectors_are_orthonormal() {
    let (machine, rank) = (Machine::new(), 30);
    let sigma = |k: usize| 0.5f64.powi(k as i32);
    let left = Columns::from_fn(&machine.memory, 50, rank, |i, k| {
        (0..rank).map(|l| sine(50, l, i) * sigma(l) * sine(rank, l, k)).sum()
    });
    let right = Columns::from_fn(&machine.memory, 40, rank, |j, k| sine(40, k, j));
    let factors = Factors { sides: [left.unwrap(), right.unwrap()], weights: vec![1.0; rank] };
    let spectrum = Spectrum::new(&machine, &factors, Accuracy::Fast { threshold: 3e-6 }).unwrap();
    let svd = spectrum.truncate(&machine, spectrum.rank_above(3e-6), 0).unwrap();
    assert_eq!(svd.terms(), 19);
    for (k, u) in svd.sides[0].iter().enumerate() {
        for l in 0..19 {
            let overlap: f64 = u.iter().enumerate().map(|(i, u)| u * sine(50, l, i)).sum();
            assert!((overlap.abs() - f64::from(k == l)).abs() < 1e-9, "{k}, {l}: {overlap}");
        }
    }
}

#[test]
fn neighbours_are_found_along_each_direction() {
    // Row 3 is the end of the first line of a 4 x 5 box, so row 4 is no neighbour.
    let neighbours = diagonal_neighbours([3, 0], 1, [Extents([4, 5, 1]), Extents::from(7)]);
    assert_eq!(neighbours, [[2, 6], [2, 1], [0, 6], [0, 1], [19, 6], [19, 1], [7, 6], [7, 1]]);
}

#[test]
fn a_lattice_meets_every_box_as_wide_as_its_gaps_and_every_place_of_the_first_directions() {
    let (n, gap) = (32, 4);
    let lattice = lattice::Lattice::single(&Machine::new().memory, Extents([n; 3]), (n / gap).pow(3)).unwrap();
    let places = |index: usize, n: usize| [index % n, index / n % n, index / n / n];
    let points: Vec<_> = (0..lattice.len()).map(|k| places(lattice.index(k), n)).collect();
    assert_eq!(points.len(), (n / gap).pow(3));
    // A box is named by its last corner, and wraps round.
    let mut is_met = vec![false; n * n * n];
    for point in &points {
        for offset in (0..gap.pow(3)).map(|k| places(k, gap)) {
            let [i, j, k] = [0, 1, 2].map(|direction| (point[direction] + offset[direction]) % n);
            is_met[i + n * (j + n * k)] = true;
        }
    }
    assert!(is_met.iter().all(|is_met| *is_met));
    for direction in 0..2 {
        assert!((0..n).all(|place| points.iter().any(|point| point[direction] == place)));
    }
}
