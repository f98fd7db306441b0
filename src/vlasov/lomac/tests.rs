use std::f64::consts::TAU;

use super::band::Band;
use super::continuity::Continuity;
use super::correction::filter;
use super::ilu::Ilu;
use super::{LinearSolver, gmres};
use crate::grid::{Axis, Boundary};
use crate::machine::Machine;
use crate::vlasov::Moments;

/// Backward Euler for the third-order upwind scheme, with a velocity that changes sign.
fn upwind_row(n: usize, cfl: f64, i: usize) -> [f64; 5] {
    let u = (TAU * i as f64 / n as f64).sin() * 0.5 + 0.3;
    let (plus, minus) = ([1.0, -6.0, 3.0, 2.0, 0.0], [0.0, -2.0, -3.0, 6.0, -1.0]);
    std::array::from_fn(|k| f64::from(k == 2) + cfl / 12.0 * ((u + 0.8) * plus[k] + (u - 0.8) * minus[k]))
}

#[test]
fn gmres_recovers_a_known_solution() {
    let machine = Machine::new();
    for (n, cfl) in [(5, 3.0), (6, 0.1), (7, 50.0), (200, 0.5), (200, 10.0), (3000, 30.0)] {
        let mut matrix = Band::new(&machine, n).unwrap();
        matrix.assemble((0..n).map(|i| upwind_row(n, cfl, i)));
        let exact: Vec<f64> = (0..n).map(|i| 2.0 + (i as f64).cos()).collect();
        let b: Vec<f64> = (0..n)
            .map(|i| upwind_row(n, cfl, i).iter().enumerate().map(|(k, a)| a * exact[(i + n + k - 2) % n]).sum())
            .collect();
        let ilu = Ilu::new(&machine, &matrix).unwrap();
        for ilu in [Some(&ilu), None] {
            let mut x = vec![0.0; n];
            let iterations = gmres::solve(&machine, &matrix, ilu, &b, &mut x, 5000).unwrap();
            assert!(x.iter().zip(&exact).all(|(x, exact)| (x - exact).abs() < 1e-10), "n = {n}, cfl = {cfl}");
            // Each iteration gains about the drop tolerance.
            assert!(ilu.is_none() || iterations <= 4, "{iterations} iterations for n = {n}, cfl = {cfl}");
        }
        assert!(gmres::solve(&machine, &matrix, None, &b, &mut vec![0.0; n], 1).is_err());
    }
}

#[test]
fn the_filter_solves_its_equation() {
    let isa = Machine::new().isa;
    for boundary in [Boundary::Periodic, Boundary::Zero] {
        for l in [0.0, 0.3, 7.0, 500.0] {
            let x = Axis::new(0.0, 1.0, 41, boundary).unwrap();
            let given: Vec<f64> = (0..41).map(|i| f64::from(i * i).sin()).collect();
            let mut y = given.clone();
            filter(isa, &x, l, &mut y);
            for (i, given) in given.iter().enumerate() {
                let [left, right] = [-1.0, 1.0].map(|shift| y[x.nearest(i as f64 + shift)]);
                assert!((y[i] - l * l * (left - 2.0 * y[i] + right) - given).abs() < 1e-10, "{boundary:?}, l = {l}");
            }
            assert!((y.iter().sum::<f64>() - given.iter().sum::<f64>()).abs() < 1e-14);
        }
    }
}

fn continuity_error(n: usize, dt: f64, third: f64, fifth_order: bool) -> f64 {
    let machine = Machine::new();
    let (x, v) =
        (Axis::new(0.0, TAU, n, Boundary::Periodic).unwrap(), Axis::new(-9.0, 9.0, 8, Boundary::Zero).unwrap());
    // rho = 2 + sin(x - t) and J = 1 + sin(x - t) satisfy the equation.
    let exact = |time: f64| {
        let wave = |mean: f64| machine.memory.collect(x.n, x.points().map(|x| mean + (x - time).sin())).unwrap();
        Moments { time, density: wave(2.0), flux: wave(1.0) }
    };
    let mut matrix = Band::new(&machine, x.n).unwrap();
    let solver = LinearSolver { precondition: true, max_iterations: 10 };
    let mut continuity = Continuity { machine: &machine, x: &x, v: &v, solver, fifth_order, matrix: &mut matrix };
    let (density, _) =
        continuity.advance(dt, [(0.0, &exact(0.0)), (1.0, &exact(dt)), (third, &exact(third * dt))], None).unwrap();
    density.iter().zip(exact(dt).density.iter()).map(|(got, exact)| (got - exact).abs()).fold(0.0, f64::max)
}

#[test]
fn the_continuity_step_has_a_local_error_of_fourth_order_in_time() {
    for third in [-1.0, -0.3, -2.5, 2.0 / 3.0] {
        let [coarse, fine] = [0.04, 0.02].map(|dt| continuity_error(4000, dt, third, true));
        assert!((coarse / fine).log2() > 3.8, "third level at {third}: {coarse:e}, then {fine:e}");
    }
}

#[test]
fn the_flux_is_of_third_or_fifth_order_in_x() {
    for (fifth_order, order) in [(false, 3.0), (true, 5.0)] {
        let [coarse, fine] = [32, 64].map(|n| continuity_error(n, 1e-4, -1.0, fifth_order));
        assert!(((coarse / fine).log2() - order).abs() < 0.2, "{coarse:e}, then {fine:e}");
    }
}
