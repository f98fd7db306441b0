//! The two storages are held against each other, and the line between walls against exact solutions.

use std::f64::consts::TAU;

use super::wall::{Flight, Upstream};
use crate::Diagnostic;
use crate::grid::{Axis, Boundary, Side};
use crate::lowrank::Columns;
use crate::simd::Isa;
use crate::solver::{Solver, WallKind};
use crate::vlasov::{Conservation, Moment, Storage};

/// Three skew waves on drifting Maxwellians that do not vanish at the ends of v.
fn plasma(space: &[(usize, Boundary)], velocity: &[usize], storage: Storage) -> Solver {
    let x: Vec<Axis> = space.iter().map(|(n, boundary)| Axis::new(0.0, TAU, *n, *boundary).unwrap()).collect();
    let v: Vec<Axis> = velocity.iter().map(|n| Axis::new(-4.0, 4.0, *n, Boundary::Zero).unwrap()).collect();
    let mut solver = Solver::vlasov_on(&x).unwrap();
    solver.add_species_on(&v, -1.5, 2.0).unwrap();
    solver.set_storage(storage).unwrap();
    solver.set_conservation(Conservation::All).unwrap();
    solver.set_tolerances(1e-7, 1e-6).unwrap();
    let [x, v] = [x, v].map(|axes| Side::new("side", &axes).unwrap());
    let wave = |i: usize, k: usize| {
        let ([x, y, z], k) = (x.coordinates(i), k as f64);
        1.0 + 0.3 * (k * x + y - z + k).sin()
    };
    let maxwellian = |j: usize, k: usize| (-Moment::Energy.weight(v.coordinates(j).map(|v| v - 0.3 * k as f64))).exp();
    let memory = solver.machine.memory.clone();
    let (u, w) = (
        Columns::from_fn(&memory, x.points(), 3, wave).unwrap(),
        Columns::from_fn(&memory, v.points(), 3, maxwellian).unwrap(),
    );
    solver.init_factors(0, u.view(), &[1.0, 0.5, 0.2], w.view()).unwrap();
    solver
}

/// A field with three components, of which those in `used` are `mean` plus a wave.
fn field(solver: &Solver, used: std::ops::Range<usize>, mean: f64, wave: f64) -> Vec<f64> {
    let space = solver.problem.space();
    let value = |k: usize| {
        let (component, [x, y, z]) = (k / space.points(), space.coordinates(k % space.points()));
        if used.contains(&component) { mean + wave * (x - y + z + component as f64).cos() } else { 0.0 }
    };
    (0..3 * space.points()).map(value).collect()
}

fn values(solver: &Solver) -> Vec<f64> {
    let [rows, columns] = solver.problem.shape(0).unwrap();
    let mut values = vec![0.0; rows * columns];
    solver.dense(0, &mut values).unwrap();
    values
}

fn norm(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |norm, value| value.hypot(norm))
}

fn gap(a: &[f64], b: &[f64]) -> f64 {
    norm(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>()) / norm(b)
}

/// After one flow, f agrees to the tolerance and the moments and budgets to round-off.
fn compare(name: &str, space: &[(usize, Boundary)], velocity: &[usize], moments_to: f64, act: impl Fn(&mut Solver)) {
    let mut solvers = [Storage::LowRank, Storage::Full].map(|storage| plasma(space, velocity, storage));
    let start = values(&solvers[1]);
    solvers.iter_mut().for_each(act);
    let [factors, array] = solvers.each_ref().map(values);
    let name = format!("{name} on {space:?} x {velocity:?}");
    assert!(gap(&start, &array) > 1e-4, "{name} did nothing");
    // The tolerance is relative to the old f, of which a long kick may leave little.
    let left = (norm(&array) / norm(&start)).min(1.0);
    assert!(left * gap(&factors, &array) < 1e-5, "{name}: f differs by {:e}", gap(&factors, &array));
    for moment in Moment::all(velocity.len()) {
        let [a, b] = solvers.each_ref().map(|solver| {
            let (species, state) = solver.species(0).unwrap();
            species.moment(&solver.machine, &state.f, moment).unwrap()
        });
        assert!(gap(&a, &b) < moments_to, "{name}: {moment:?} differs by {:e}", gap(&a, &b));
    }
    let [a, b] = solvers.each_ref().map(|solver| solver.species(0).unwrap().1.ledger);
    for (a, b) in a.walls.as_flattened().iter().zip(b.walls.as_flattened()) {
        for (own, other) in [a.outward.0, a.inward.0].concat().iter().zip([b.outward.0, b.inward.0].concat()) {
            assert!((own - other).abs() <= moments_to * (1.0 + other.abs()) * 100.0, "{name}: {a:?} against {b:?}");
        }
    }
    for (solver, ledger) in solvers.iter_mut().zip([a, b]) {
        let cell: f64 = solver.problem.sides(0).unwrap().iter().map(Side::cell).product();
        let balance = solver.diagnostic(0, Diagnostic::Mass).unwrap() + ledger.lost - ledger.gained;
        assert!((balance / (cell * start.iter().sum::<f64>()) - 1.0).abs() < 1e-13, "{name}: the mass budget is open");
    }
}

const RING: Boundary = Boundary::Periodic;
const GRIDS: [(&[usize], &[usize]); 6] = [
    (&[37], &[45]),
    (&[19], &[17, 22]),
    (&[12], &[11, 13, 12]),
    (&[9, 14], &[18, 13]),
    (&[8, 7], &[10, 9, 11]),
    (&[5, 7, 6], &[9, 10, 8]),
];

fn periodic(space: &[usize]) -> Vec<(usize, Boundary)> {
    space.iter().map(|n| (*n, RING)).collect()
}

#[test]
fn a_drift_is_the_same_in_both_storages() {
    for (space, velocity) in GRIDS {
        for (dt, degree) in [(0.01, 5), (-0.3, 2), (0.4, 7), (1000.1, 3)] {
            compare("drift", &periodic(space), velocity, 1e-12, |solver| {
                solver.settings.set_interpolation(degree).unwrap();
                solver.drift(dt).unwrap();
            });
        }
    }
}

#[test]
fn an_electric_kick_is_the_same_in_both_storages() {
    for (space, velocity) in GRIDS {
        // Short shifts and uniform ones are one flow; long ones are one for each axis.
        for (mean, wave, moments_to) in
            [(0.0, 0.02, 1e-12), (0.05, 0.1, 1e-12), (2.0, 0.0, 1e-12), (0.5, 3.0, 1e-12), (0.0, 12.0, 1e-5)]
        {
            compare(&format!("kick by {mean} + {wave}"), &periodic(space), velocity, moments_to, |solver| {
                solver.kick(0.7, Some(&field(solver, 0..velocity.len(), mean, wave)), None).unwrap();
            });
        }
    }
}

#[test]
fn a_magnetic_kick_is_the_same_in_both_storages() {
    for (space, velocity) in &GRIDS[1..5] {
        for (mean, wave) in [(0.6, 0.0), (9.0, 0.0), (0.5, 0.05), (0.0, 1.5)] {
            compare(&format!("turn by {mean} + {wave}"), &periodic(space), velocity, 1e-5, |solver| {
                let b = field(solver, if velocity.len() == 2 { 2..3 } else { 0..3 }, mean, wave);
                solver.kick(0.7, Some(&field(solver, 0..1, 0.0, 0.1)), Some(&b)).unwrap();
            });
        }
    }
}

#[test]
fn flight_between_walls_is_the_same_in_both_storages() {
    let kinds = [WallKind::Absorbing, WallKind::Reflecting, WallKind::Inflow];
    for (space, velocity) in GRIDS {
        for (k, dt) in (0..9).zip([0.05, 0.4, 7.0, 0.3].into_iter().cycle()) {
            let (axis, mut space) = (k % space.len(), periodic(space));
            space[axis].1 = Boundary::Wall;
            // With a periodic axis as well there are two flows, and the second starts from a truncated f.
            let moments_to = if space.len() == 1 { 1e-12 } else { 1e-5 };
            compare(&format!("walls {k}"), &space, velocity, moments_to, |solver| {
                let inflow: Vec<f64> =
                    (0..velocity.iter().product()).map(|j: usize| 0.2 + 0.1 * (j as f64).sin()).collect();
                for (end, kind) in [kinds[k / 3], kinds[k % 3]].into_iter().enumerate() {
                    solver.set_wall(0, [axis as i64, end as i64], kind, &inflow).unwrap();
                }
                solver.drift(dt).unwrap();
            });
        }
    }
}

fn fly(line: &[f64], shift: f64, width: usize, inflow: f64) -> Vec<f64> {
    let mut out = vec![0.0; line.len()];
    Flight::new((line.len(), 1), shift, [false; 2], width).apply(
        Isa::best(),
        &mut out,
        Upstream { own: line, mirror: line, inflow },
    );
    out
}

#[test]
fn a_parabola_flows_out_exactly_and_a_constant_flows_in_exactly() {
    let parabola = |x: f64| 1.0 + x * (0.3 - 0.02 * x);
    for shift in [0.001, 0.4, 2.0, 3.7] {
        let flown = fly(&(0..20).map(|i| parabola(f64::from(i))).collect::<Vec<_>>(), shift, 6, 0.0);
        assert!((10..20).all(|i| (flown[i] - parabola(i as f64 - shift)).abs() < 1e-12), "shift {shift}: {flown:?}");
        assert!(fly(&[0.7; 20], -shift, 6, 0.7).iter().all(|value| (value - 0.7).abs() < 1e-13));
    }
}

#[test]
fn noise_between_open_walls_never_grows_and_leaves() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (n, width) in [5, 8, 40].into_iter().flat_map(|n| [3, 4, 6, 8].map(|width| (n, width))) {
        for shift in [0.01, 0.1, 0.3, 0.5, 0.77, 0.99, 1.01, 1.5, 2.4] {
            let mut line: Vec<f64> = (0..n).map(|_| rng.f64() - 0.5).collect();
            let mut largest = 0.0;
            for _ in 0..(100.0 * n as f64 / shift) as usize {
                line = fly(&line, shift, width, 0.0);
                largest = line.iter().fold(largest, |largest, value| value.abs().max(largest));
            }
            let left = line.iter().fold(0.0, |norm, value| value.hypot(norm));
            assert!(largest < 5.0 && left < 0.01, "{n} cells, {width} nodes, shift {shift}: {largest}, then {left:e}");
        }
    }
}
