//! A seeded property test: whatever narrow features f has, a step agrees with the same scheme on the
//! full grid, and its error estimate is of the right size.
//!
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` widen the search.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use slar::{Axis, Boundary, Diagnostic, Solver};

const SHAPE: [usize; 2] = [384, 320];

#[derive(Debug, Clone)]
enum Feature {
    Blob {
        width: f64,
    },
    /// A blob of rank one at each corner of a rectangle: together they are still of rank one.
    Corners {
        width: f64,
        sides: [f64; 2],
    },
    Ridge {
        width: f64,
        length: f64,
        angle: f64,
    },
    TopHat {
        half_sides: [f64; 2],
    },
    Disc {
        radius: f64,
    },
}

/// Positions are in cells, from the middle of the grid.
#[derive(Debug, Clone)]
struct Case {
    features: Vec<(Feature, [f64; 2], f64)>,
    background: f64,
    periodic: bool,
    /// Shear along x by `sin y` on a periodic grid, with a drift; and else rotation.
    rate: f64,
    drift: f64,
    seed: i64,
}

impl Case {
    fn value(&self, x: f64, y: f64) -> f64 {
        let one = |(feature, centre, height): &(Feature, [f64; 2], f64)| {
            let offset = |side: usize, position: f64| {
                let (gap, n) = (position - centre[side], SHAPE[side] as f64);
                if self.periodic { gap - n * (gap / n).round() } else { gap }
            };
            let bell = |distance: f64, width: f64| (-0.5 * (distance / width).powi(2)).exp();
            let (dx, dy) = (offset(0, x), offset(1, y));
            height
                * match *feature {
                    Feature::Blob { width } => bell(dx.hypot(dy), width),
                    Feature::Corners { width, sides } => {
                        (bell(dx, width) + bell(offset(0, x - sides[0]), width))
                            * (bell(dy, width) - bell(offset(1, y - sides[1]), width))
                    }
                    Feature::Ridge { width, length, angle } => {
                        bell(dx * angle.cos() + dy * angle.sin(), width)
                            * bell(dy * angle.cos() - dx * angle.sin(), length)
                    }
                    Feature::Disc { radius } => f64::from(dx.hypot(dy) < radius),
                    Feature::TopHat { half_sides } => f64::from(dx.abs() < half_sides[0] && dy.abs() < half_sides[1]),
                }
        };
        self.background + self.features.iter().map(one).sum::<f64>()
    }

    fn velocity(&self, x: f64, y: f64) -> [f64; 2] {
        if self.periodic {
            [self.drift + 100.0 * self.rate * (std::f64::consts::TAU * y / SHAPE[1] as f64).sin(), 0.0]
        } else {
            [-self.rate * y, self.rate * x]
        }
    }

    /// By one step of the classical Runge-Kutta method.
    fn foot(&self, x: f64, y: f64) -> [f64; 2] {
        let velocity = |[x, y]: [f64; 2]| {
            let inside =
                |position: f64, side: usize| position.clamp(-0.5 * SHAPE[side] as f64, 0.5 * SHAPE[side] as f64);
            self.velocity(inside(x, 0), inside(y, 1))
        };
        let (mut k, mut foot) = ([0.0; 2], [x, y]);
        for (advance, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            k = velocity([x - advance * k[0], y - advance * k[1]]);
            foot = [foot[0] - weight / 6.0 * k[0], foot[1] - weight / 6.0 * k[1]];
        }
        foot
    }

    /// One step of quintic interpolation on the full grid.
    fn full_grid_step(&self, old: &[f64]) -> Vec<f64> {
        let stencil = |position: f64, side: usize| {
            let (cell, n) = (position + 0.5 * SHAPE[side] as f64 - 0.5, SHAPE[side] as i64);
            [-2, -1, 0, 1, 2, 3].map(|m| {
                let weight: f64 =
                    (-2..=3).filter(|l| *l != m).map(|l| (cell - cell.floor() - l as f64) / (m - l) as f64).product();
                let i = cell.floor() as i64 + m;
                (i.rem_euclid(n) as usize, if self.periodic || (0..n).contains(&i) { weight } else { 0.0 })
            })
        };
        let entry = |k: usize| {
            let [x, y] = self.foot(
                (k % SHAPE[0]) as f64 + 0.5 - 0.5 * SHAPE[0] as f64,
                (k / SHAPE[0]) as f64 + 0.5 - 0.5 * SHAPE[1] as f64,
            );
            let rows = stencil(x, 0);
            stencil(y, 1)
                .iter()
                .map(|(j, wy)| rows.iter().map(|(i, wx)| wx * wy * old[i + j * SHAPE[0]]).sum::<f64>())
                .sum()
        };
        (0..old.len()).map(entry).collect()
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let feature = prop_oneof![
        6 => (1.5..5.0).prop_map(|width| Feature::Blob { width }),
        2 => (1.5..5.0, 20.0..120.0, 20.0..120.0).prop_map(|(width, a, b)| Feature::Corners { width, sides: [a, b] }),
        1 => (1.5..4.0, 8.0..25.0, 0.0..3.2).prop_map(|(width, length, angle)| Feature::Ridge { width, length, angle }),
        1 => (1.0..40.0).prop_map(|radius| Feature::Disc { radius }),
        1 => (1.0..30.0, 1.0..30.0).prop_map(|(a, b)| Feature::TopHat { half_sides: [a, b] }),
    ];
    // Few places along each axis, so that features often share a row or a column.
    let place = |n: usize| {
        prop_oneof![(-4..4).prop_map(move |k| f64::from(k) * n as f64 / 8.0), -0.5 * n as f64..0.5 * n as f64]
    };
    let height = prop_oneof![Just(1.0), Just(-1.0), Just(0.002), -1.0..1.0];
    let features = prop::collection::vec((feature, [place(SHAPE[0]), place(SHAPE[1])], height), 1..7);
    (features, any::<bool>(), prop_oneof![Just(0.0), Just(0.0), Just(3.0)], -0.03..0.03, -900.0..900.0, any::<i64>())
        .prop_map(|(features, periodic, background, rate, drift, seed)| Case {
            features,
            background: if periodic { background } else { 0.0 },
            periodic,
            rate,
            drift,
            seed,
        })
}

fn norm(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}

fn config() -> ProptestConfig {
    let default = ProptestConfig::default();
    let rng_seed = if default.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { default.rng_seed };
    ProptestConfig { rng_seed, failure_persistence: None, max_shrink_iters: 64, ..default }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_feature_is_lost(case in cases()) {
        let boundary = if case.periodic { Boundary::Periodic } else { Boundary::Zero };
        let [x, y] = SHAPE.map(|n| Axis::new(-0.5 * n as f64, 0.5 * n as f64, n, boundary).unwrap());
        let flow = case.clone();
        let mut solver = Solver::advection(x, y, move |_, x, y| flow.velocity(x, y));
        solver.set_seed(case.seed);
        solver.set_trace_steps(1).unwrap();
        solver.init(0, |x, y| case.value(x, y)).unwrap();

        let mut exact: Vec<f64> = (0..SHAPE[0] * SHAPE[1]).map(|k| case.value(x.point(k % SHAPE[0]), y.point(k / SHAPE[0]))).collect();
        let mut f = vec![0.0; exact.len()];
        let mut old = exact.clone();
        for step in 0..3 {
            if step > 0 {
                exact = case.full_grid_step(&f);
                old.copy_from_slice(&f);
                solver.step(1.0).unwrap();
            }
            solver.dense(0, &mut f).unwrap();
            let mean = old.iter().sum::<f64>() / old.len() as f64;
            let fluctuation = norm(old.iter().map(|f| f - mean));
            let error = norm(f.iter().zip(&exact).map(|(f, exact)| f - exact));
            // The truncation drops a few singular values, each below 1e-5 of the fluctuation.
            prop_assert!(error <= 5e-5 * fluctuation, "step {step}: error {:e}", error / fluctuation);
            let estimate = solver.diagnostic(0, Diagnostic::ErrorEstimate).unwrap() * norm(exact.iter().copied());
            // Far below the cross tolerance, the tails that the window cuts off are the error.
            let floor = 2e-7 * fluctuation;
            prop_assert!(estimate <= 10.0 * error.max(floor) && error <= 10.0 * estimate.max(floor), "step {step}: {estimate:e} for {error:e}");
        }
    }
}
