//! Every variant of every kernel that this machine can run, against plain scalar formulas.

use fastrand::Rng;

use super::nystrom::{Push, Start, push};
use super::stencil::{Interpolation, interpolate};
use super::{Fold, Isa, vector};
use crate::grid::{Axis, Boundary};
use crate::lowrank::{Columns, Factors};
use crate::machine::Machine;
use crate::transport::{Table, value_at};

const KINDS: [Interpolation; 4] =
    [Interpolation::Quadratic, Interpolation::Cubic, Interpolation::Quintic, Interpolation::Septic];

fn machines() -> impl Iterator<Item = Machine> {
    Isa::available().into_iter().map(|isa| {
        let mut machine = Machine::new();
        machine.isa = isa;
        machine
    })
}

fn noise(rng: &mut Rng, n: usize) -> Vec<f64> {
    (0..n).map(|_| 2.0 * rng.f64() - 1.0).collect()
}

fn random_columns(machine: &Machine, rng: &mut Rng, rows: usize, count: usize) -> Columns {
    let values = noise(rng, rows * count);
    Columns::from_fn(&machine.memory, rows, count, |i, j| values[i + j * rows]).unwrap()
}

#[track_caller]
fn close(machine: &Machine, got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance, "{:?}: {got} is not {expected}", machine.isa);
}

#[test]
fn interpolation_matches_the_scalar_formulas() {
    for machine in machines() {
        let rng = &mut Rng::with_seed(1);
        for (terms, shape) in [(0, [5, 5]), (1, [5, 37]), (7, [64, 9]), (8, [33, 20]), (19, [21, 50])] {
            for boundaries in [[Boundary::Periodic, Boundary::Zero], [Boundary::Zero, Boundary::Periodic]] {
                let grid = [0, 1].map(|side| Axis::new(0.0, 1.0, shape[side], boundaries[side]).unwrap());
                let factors = Factors {
                    sides: shape.map(|n| random_columns(&machine, rng, n, terms)),
                    weights: noise(rng, terms),
                };
                let table = Table::new(&machine, grid, &factors, 1.0).unwrap();
                let [x, y] = grid.map(|axis| {
                    let spread = axis.n as f64 * if axis.is_periodic() { 5.0 } else { 0.5 } + 7.0;
                    noise(rng, 203).iter().map(|s| 0.5 * axis.n as f64 + spread * s).collect::<Vec<_>>()
                });
                for kind in KINDS {
                    let mut values = vec![f64::NAN; x.len()];
                    interpolate(machine.isa, table.planes(), kind, &x, &y, &mut values);
                    for ((value, x), y) in values.iter().zip(&x).zip(&y) {
                        close(&machine, *value, value_at(&factors, &grid, kind, [*x, *y]), 1e-12);
                    }
                }
            }
        }
    }
}

#[test]
fn interpolation_is_exact_for_polynomials_of_its_degree() {
    let machine = Machine::new();
    let grid = [Axis::new(0.0, 1.0, 20, Boundary::Zero).unwrap(); 2];
    for kind in KINDS {
        // The quadratic holds total degree 2; the others hold their degree in each variable.
        let powers = if kind == Interpolation::Quadratic {
            [[2, 0], [1, 1], [0, 2]]
        } else {
            [[kind as i32; 2], [1, 2], [0, 3]]
        };
        let side = |side: usize| {
            Columns::from_fn(&machine.memory, 20, 3, |i, k| (i as f64 / 10.0).powi(powers[k][side])).unwrap()
        };
        let factors = Factors { sides: [side(0), side(1)], weights: vec![1.0; 3] };
        let exact: f64 = powers.iter().map(|[p, q]| 0.937f64.powi(*p) * 1.181f64.powi(*q)).sum();
        close(&machine, value_at(&factors, &grid, kind, [9.37, 11.81]), exact, 1e-13);
    }
}

#[test]
fn wild_positions_stay_inside_the_table() {
    let wild = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e300, 4.5e15, -4.5e15, -4.0, 8.0, -0.5, 4.5];
    for machine in machines() {
        for boundary in [Boundary::Periodic, Boundary::Zero] {
            let grid = [Axis::new(0.0, 1.0, 5, boundary).unwrap(); 2];
            let ones = || Columns::from_fn(&machine.memory, 5, 1, |_, _| 1.0).unwrap();
            // Whatever lies around the table is NaN in a test build.
            let table =
                Table::new(&machine, grid, &Factors { sides: [ones(), ones()], weights: vec![1.0] }, 1.0).unwrap();
            for kind in KINDS {
                let mut values = wild;
                interpolate(machine.isa, table.planes(), kind, &wild, &wild, &mut values);
                assert!(values.iter().all(|value| value.abs() < 2.0), "{values:?}");
            }
        }
    }
}

#[test]
fn the_push_matches_the_scalar_method() {
    let (n, rng) = (150, &mut Rng::with_seed(2));
    let knots = noise(rng, n);
    // A piecewise linear field, with a cubic bump in each interval.
    let cubic = |k: usize| [knots[(k + n - 1) % n], knots[k % n] - knots[(k + n - 1) % n] + 0.25, 0.5, -0.75];
    let cubics: Vec<[f64; 4]> = (0..=n).map(cubic).collect();
    let field = |x: f64| {
        let x = x.rem_euclid(n as f64);
        cubics[x as usize + 1].iter().rev().fold(0.0, |sum, c| sum * x.fract() + c)
    };
    let fold = Fold::new(&Axis::new(0.0, 1.0, n, Boundary::Periodic).unwrap(), 0.0);
    let (drift, shear, kick) = (-41.3, 0.7, 0.9);
    let cases = [
        (Start::Anywhere, noise(rng, 131).iter().map(|s| 400.0 * s).collect::<Vec<_>>()),
        (Start::At(170), vec![170.0; 131]),
        (Start::From(60), (60..191).map(f64::from).collect()),
    ];
    for machine in machines() {
        for (start, from) in &cases {
            let (mut x, mut y) = (from.clone(), (0..131).map(f64::from).collect::<Vec<_>>());
            push(machine.isa, Push { cubics: &cubics, fold, drift, shear, kick }, *start, 2, &mut x, &mut y);
            for p in 0..131 {
                let (mut q, mut v) = (from[p], p as f64);
                for _ in 0..2 {
                    let (speed, k1) = (drift + shear * v, kick * field(q));
                    let k2 = kick * field(q + 2.0 / 3.0 * speed + 2.0 / 9.0 * shear * k1);
                    (q, v) = (q + speed + shear * (k1 + k2) / 4.0, v + (k1 + 3.0 * k2) / 4.0);
                }
                close(&machine, x[p], q, 1e-10);
                close(&machine, y[p], v, 1e-10);
            }
        }
    }
}

#[test]
fn products_match_plain_loops() {
    for machine in machines() {
        let rng = &mut Rng::with_seed(3);
        for (rows, count, outputs) in [(1, 1, 1), (23, 5, 3), (300, 13, 9), (2500, 7, 4)] {
            let (a, w) = (random_columns(&machine, rng, rows, count), random_columns(&machine, rng, count, outputs));
            let (gram, product) = (a.gram(&machine).unwrap(), a.times(&machine, &w, 0).unwrap());
            let plain = |u: &mut dyn Iterator<Item = f64>, v: &[f64]| u.zip(v).map(|(u, v)| u * v).sum::<f64>();
            for (p, q) in (0..count).flat_map(|p| (0..count).map(move |q| (p, q))) {
                close(&machine, gram.column(q)[p], plain(&mut a.column(p).iter().copied(), a.column(q)), 1e-11);
            }
            let mut sum = vec![1.0; rows];
            a.accumulate(&machine, w.column(0), &mut sum);
            for (i, sum) in sum.iter().enumerate() {
                close(&machine, *sum, 1.0 + plain(&mut a.row(i), w.column(0)), 1e-14);
                (0..outputs)
                    .for_each(|j| close(&machine, product.column(j)[i], plain(&mut a.row(i), w.column(j)), 1e-14));
            }
        }
    }
}

#[test]
fn reductions_match_plain_loops() {
    for machine in machines() {
        let (isa, rng) = (machine.isa, &mut Rng::with_seed(4));
        for n in [0, 1, 7, 64, 1001] {
            let (a, b) = (noise(rng, n), noise(rng, n));
            let total = |term: &dyn Fn(f64, f64) -> f64| a.iter().zip(&b).map(|(a, b)| term(*a, *b)).sum::<f64>();
            close(&machine, vector::dot(isa, &a, &b), total(&|a, b| a * b), 1e-12);
            close(&machine, vector::sum(isa, &a), total(&|a, _| a), 1e-12);
            close(
                &machine,
                vector::squared_distance(isa, &a, Some(&b), 0.3),
                total(&|a, b| (a - b - 0.3).powi(2)),
                1e-11,
            );
            let size = vector::magnitude(isa, &a);
            close(&machine, size.absolute_sum, total(&|a, _| a.abs()), 1e-11);
            close(&machine, size.squares, total(&|a, _| a * a), 1e-11);
            close(&machine, size.largest, a.iter().fold(0.0, |most, a| a.abs().max(most)), 0.0);
        }
        close(&machine, vector::sum(isa, &vec![0.1; 1 << 22]) / (0.1 * f64::from(1 << 22)), 1.0, 2e-15);
    }
}

#[test]
fn a_whole_run_agrees_across_variants() {
    use crate::solver::{Diagnostic, Solver};
    let energies: Vec<f64> = machines()
        .map(|machine| {
            let mut solver =
                Solver::vlasov(Axis::new(0.0, 4.0 * std::f64::consts::PI, 50, Boundary::Periodic).unwrap());
            solver.machine = machine;
            solver.add_species(Axis::new(-8.0, 8.0, 99, Boundary::Zero).unwrap(), 1.0, 1.0).unwrap();
            solver.set_tolerances(1e-11, 1e-10).unwrap();
            solver.init(0, |x, v| 0.4 * (1.0 + 0.3 * (0.5 * x).cos()) * (-0.5 * v * v).exp()).unwrap();
            solver.advance(1.0, 0.1).unwrap();
            solver.diagnostic(0, Diagnostic::FieldEnergy).unwrap()
        })
        .collect();
    assert!(energies.iter().all(|energy| (energy / energies[0] - 1.0).abs() < 1e-7), "{energies:?}");
}

#[test]
fn shapes_match_their_definitions() {
    use super::shapes::{Landings, add_slope, exponential, spread, spreading_weights};
    for machine in machines() {
        let (isa, rng) = (machine.isa, &mut Rng::with_seed(5));
        let exponents: Vec<f64> = noise(rng, 99).iter().map(|s| -600.0 * s.powi(4)).collect();
        let mut values = exponents.clone();
        exponential(isa, &mut values);
        values.iter().zip(&exponents).for_each(|(value, x)| close(&machine, value / x.exp(), 1.0, 2e-11));

        // Spreading keeps the moments of the particles up to the stencil's degree.
        let (masses, mut first, mut shares, mut out) = (noise(rng, 77), [0.0; 77], [[0.0; 8]; 77], [0.0; 30]);
        spreading_weights(isa, 4.0, 0.25, &mut first, &mut shares);
        spread(isa, &mut out, &Landings { first: &first, shares: &shares }, &masses);
        for power in 0..8 {
            let moment = |masses: &[f64], start: f64, step: f64| {
                masses.iter().zip(0..).map(|(m, j)| m * ((start + step * f64::from(j)) / 20.0).powi(power)).sum()
            };
            close(&machine, moment(&out, 0.0, 1.0), moment(&masses, 4.0, 0.25), 1e-12);
        }

        let k = std::f64::consts::TAU / 101.0;
        let [sine, cosine] =
            [f64::sin, f64::cos].map(|wave| (0..101).map(|i| wave(k * f64::from(i))).collect::<Vec<_>>());
        let mut slope = [1.0; 101];
        add_slope(isa, &mut slope, 2.0 / k, &sine, &cosine, &mut [0.0; 107]);
        slope
            .iter()
            .zip(0..)
            .for_each(|(slope, i)| close(&machine, *slope, 1.0 + 2.0 * (2.0 * k * f64::from(i)).cos(), 1e-7));
    }
}
