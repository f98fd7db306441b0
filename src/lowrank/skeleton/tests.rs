use fastrand::Rng;

use super::{Chances, Checksum, Fibres, Guide, approximate};
use crate::error::Result;
use crate::lowrank::{Columns, fibre_entry};
use crate::machine::Machine;

struct Formula<F> {
    side: usize,
    entry: F,
}

impl<F: Fn(usize, usize) -> f64> Formula<F> {
    fn fill(&self, along: usize, indices: &[usize], out: &mut Columns) -> Result<()> {
        for (fibre, index) in out.iter_mut().zip(indices) {
            for (k, value) in fibre.iter_mut().enumerate() {
                let [i, j] = fibre_entry(along, *index, k);
                *value = (self.entry)(i, j);
            }
        }
        Ok(())
    }
}

impl<F: Fn(usize, usize) -> f64> Fibres for Formula<F> {
    fn cheap_side(&self) -> usize {
        self.side
    }

    fn cheap(&self, _: &Machine, indices: &[usize], out: &mut Columns) -> Result<()> {
        self.fill(self.side, indices, out)
    }

    fn costly(&self, _: &Machine, indices: &[usize], _: f64, out: &mut Columns) -> Result<()> {
        self.fill(1 - self.side, indices, out)
    }
}

/// The true error and its estimate, when nothing but the row sums is known beforehand.
fn errors(shape: [usize; 2], side: usize, goal: f64, seed: u64, entry: impl Fn(usize, usize) -> f64) -> [f64; 2] {
    let machine = Machine::new();
    let row_sums: Vec<f64> = (0..shape[0]).map(|i| (0..shape[1]).map(|j| entry(i, j)).sum()).collect();
    let chances = Chances::of_terms(&machine, shape[1 - side], &[]).unwrap();
    let guide = Guide {
        shape,
        chances,
        hints: Vec::new(),
        checksum: Checksum { weights: &vec![1.0; shape[1]], sums: &row_sums },
        expected_rank: 0,
        max_rank: 1000,
        goal,
        norm: 1.0,
    };
    let skeleton = approximate(&machine, &Formula { side, entry: &entry }, guide, &mut Rng::with_seed(seed)).unwrap();
    let mut squares = 0.0;
    for j in 0..shape[1] {
        let mut column: Vec<f64> = (0..shape[0]).map(|i| entry(i, j)).collect();
        skeleton.factors.sides[0].accumulate(&machine, &skeleton.factors.fibre_weights(0, j, -1.0), &mut column);
        squares += column.iter().map(|value| value * value).sum::<f64>();
    }
    [squares.sqrt(), skeleton.error]
}

fn smooth(i: usize, j: usize) -> f64 {
    (1e-5 * (i * j) as f64).cos() * (-(j as f64 / 300.0 - 1.0).powi(2)).exp()
}

#[test]
fn a_smooth_matrix_meets_its_goal_and_knows_its_error() {
    for (shape, side) in [([3001, 700], 0), ([3001, 700], 1), ([7, 2500], 1), ([7, 2500], 0)] {
        for goal in [1e-2, 1e-5, 1e-8] {
            let [error, estimate] = errors(shape, side, goal, 1, smooth);
            assert!(
                error <= 3.0 * goal && error <= 5.0 * estimate + 1e-10,
                "{shape:?}, {goal}: {error:e}, estimate {estimate:e}"
            );
        }
    }
}

#[test]
fn a_spot_that_no_draw_meets_is_found_by_the_row_sums() {
    for seed in 0..10 {
        let spot =
            |i: usize, j: usize| smooth(i, j) + if i / 2 == 100 + 77 * seed && j / 2 == 31 * seed { 1e-4 } else { 0.0 };
        let [error, _] = errors([2500, 700], seed % 2, 1e-6, seed as u64, spot);
        assert!(error <= 3e-6, "seed {seed}: {error:e}");
    }
}

#[test]
fn a_zero_matrix_has_no_terms() {
    assert_eq!(errors([50, 60], 0, 0.0, 0, |_, _| 0.0), [0.0, 0.0]);
}
