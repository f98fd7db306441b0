use std::f64::consts::TAU;

use super::streaming::Streaming;
use crate::grid::{Axis, Boundary, Side};
use crate::lowrank::{Columns, Factors};
use crate::machine::Machine;
use crate::vlasov::fourier::Fourier;
use crate::vlasov::{Moment, Species};

/// The errors of the expansion's density and flux against finely traced characteristics, each over
/// the norm of the density; none if it does not promise `tolerance`.
fn streaming_errors(h: f64, wave_number: f64, tolerance: f64) -> Option<[f64; 2]> {
    let machine = Machine::new();
    let (x, v) =
        (Axis::new(0.0, TAU, 135, Boundary::Periodic).unwrap(), Axis::new(-9.0, 11.0, 160, Boundary::Zero).unwrap());
    let terms: [fn(f64, f64) -> [f64; 2]; 2] = [
        |x, v| [1.0 + 0.4 * x.cos(), (-0.5 * v * v).exp()],
        |x, v| [0.3 + 0.2 * (2.0 * x).sin(), (-(v - 2.0).powi(2)).exp()],
    ];
    let side = |side: usize, axis: &Axis| {
        Columns::from_fn(&machine.memory, axis.n, 2, |i, k| terms[k](axis.point(i), axis.point(i))[side]).unwrap()
    };
    let mut f = Factors::zero(&machine.memory, [x.n, v.n], 2).unwrap();
    side(0, &x).iter().zip(side(1, &v).iter()).for_each(|(u, w)| f.add_term(&machine, 1.0, [u, w]).unwrap());
    let (species, field) = (Species::new(Side::line(v), -3.0, 2.0), |x: f64| 0.2 + (wave_number * x).sin());
    let (e, start) =
        (x.points().map(field).collect::<Vec<_>>(), species.moment(&machine, &f, Moment::Density).unwrap());
    let energy = species.moment(&machine, &f, Moment::Energy).unwrap();
    let streaming = Streaming::new(&machine, &x, &species, &f, &e, h).unwrap()?;
    let (density, flux) = streaming
        .moments(Fourier::cached(&mut None, &machine, x.n).unwrap(), &start, &energy, tolerance, true)
        .unwrap()?;

    let exact = |mut x: f64, mut v: f64| {
        for _ in 0..200 {
            x -= v * h / 400.0;
            v += 1.5 * field(x) * h / 200.0;
            x -= v * h / 400.0;
        }
        terms.iter().map(|term| term(x, v).iter().product::<f64>()).sum::<f64>()
    };
    let norm = start.iter().fold(0.0, |norm, density| density.hypot(norm));
    Some([(0, density), (1, flux.unwrap())].map(|(power, got)| {
        let gaps = x
            .points()
            .zip(got.iter())
            .map(|(x, got)| got - v.points().map(|u| u.powi(power) * exact(x, u) * v.spacing()).sum::<f64>());
        gaps.fold(0.0, f64::hypot) / norm
    }))
}

#[test]
fn the_streaming_expansion_has_its_orders() {
    let [coarse, fine] = [0.1, 0.05].map(|h| streaming_errors(h, 1.0, 1.0).unwrap());
    assert!((coarse[0] / fine[0]).log2() > 3.8 && (coarse[1] / fine[1]).log2() > 2.8, "{coarse:?}, then {fine:?}");
}

#[test]
fn the_streaming_expansion_keeps_its_promise_or_declines() {
    let mut accepted = 0;
    for (h, wave_number) in [(0.02, 1.0), (0.05, 1.0), (0.2, 1.0), (0.6, 1.0), (0.02, 5.0), (0.1, 5.0), (0.3, 5.0)] {
        for tolerance in [1e-6, 1e-5, 1e-4, 1e-3] {
            let Some([error, _]) = streaming_errors(h, wave_number, tolerance) else { continue };
            assert!(error <= tolerance, "h = {h}, k = {wave_number}: {error:e} for {tolerance:e}");
            accepted += 1;
        }
    }
    assert!((8..24).contains(&accepted), "{accepted}");
}
