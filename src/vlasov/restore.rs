//! Giving truncated factors their exact moments at every point of space.
//!
//! Each moment adds one term, `defect(x) w(v) p(v)`. The weight w is the envelope of f, so nothing is put
//! where there are no particles, and the polynomial p changes that one moment and no other.

use crate::error::{Result, ensure};
use crate::grid::{MAX_AXES, Side};
use crate::lowrank::{Factors, solve_semidefinite};
use crate::machine::{Buffer, Machine};
use crate::simd::elimination::place_of;
use crate::simd::vector::{self, product};
use crate::vlasov::Moment;
use crate::vlasov::contents::{envelope_of, to_unit_sum};

/// A term below this share of the norm of f would only add round-off.
const ROUND_OFF: f64 = 2e-16;
/// An envelope narrower than this many cells cannot carry a change of energy, and is widened to twice that.
const NARROWEST: f64 = 0.6;

/// Adds a Gaussian round the peak of the envelope, which then adds up to 1 again.
fn widen(machine: &Machine, velocity: &Side, envelope: &mut [f64]) {
    let (axes, peak) = (velocity.axes(), vector::largest(machine.isa, envelope));
    let centre = velocity.coordinates(place_of(machine.isa, envelope, peak));
    let height = if peak > 0.0 { 0.5 * peak } else { 1.0 };
    velocity.update(envelope, |w, v| {
        let widths = axes.iter().enumerate().map(|(k, axis)| (v[k] - centre[k]) / (2.0 * NARROWEST * axis.spacing()));
        w + height * (-0.5 * widths.map(|width| width * width).sum::<f64>()).exp()
    });
    to_unit_sum(machine, envelope);
}

/// The moments' weights in the frame that moves with the envelope, with their products under it.
struct Frame {
    velocity: [f64; MAX_AXES],
    /// For each moment, the envelope times its weight.
    shapes: Vec<Buffer>,
    products: Vec<f64>,
}

impl Frame {
    fn new(machine: &Machine, side: &Side, envelope: &[f64], moments: &[Moment]) -> Result<Self> {
        let (isa, mut weights) = (machine.isa, machine.memory.take(envelope.len())?);
        let mut velocity = [0.0; MAX_AXES];
        for (axis, mean) in velocity.iter_mut().enumerate().take(side.axis_count()) {
            side.fill(&mut weights, |v| v[axis]);
            *mean = vector::dot(isa, envelope, &weights);
        }
        let count = moments.len();
        let (mut shapes, mut products) = (Vec::<Buffer>::new(), vec![0.0; count * count]);
        for (k, moment) in moments.iter().enumerate() {
            side.fill(&mut weights, |v| moment.weight([v[0] - velocity[0], v[1] - velocity[1], v[2] - velocity[2]]));
            shapes.push(machine.memory.take(envelope.len())?);
            product(isa, &mut shapes[k], envelope, &weights);
            for (l, shape) in shapes.iter().enumerate() {
                products[k * count + l] = vector::dot(isa, shape, &weights);
                products[l * count + k] = products[k * count + l];
            }
        }
        Ok(Self { velocity, shapes, products })
    }

    /// The combination of the shapes that changes moment `k` by 1 and no other; none if there is none.
    fn dual(&self, k: usize) -> Option<Vec<f64>> {
        let mut weights: Vec<f64> = (0..self.shapes.len()).map(|l| f64::from(l == k)).collect();
        solve_semidefinite(&mut self.products.clone(), &mut weights).iter().all(|met| *met).then_some(weights)
    }

    fn is_wide_enough(&self, side: &Side) -> bool {
        let variance = |axis: usize| self.products[(1 + axis) * (self.shapes.len() + 1)];
        let is_wide = side.axes().iter().enumerate().all(|(k, axis)| variance(k).sqrt() >= NARROWEST * axis.spacing());
        is_wide && self.dual(0).is_some()
    }
}

/// `targets` are none, the density, or all of [`Moment::all`].
pub(super) fn restore(machine: &Machine, velocity: &Side, f: &mut Factors, targets: &[(Moment, Buffer)]) -> Result<()> {
    if targets.is_empty() {
        return Ok(());
    }
    let (isa, cell) = (machine.isa, velocity.cell());
    let least = ROUND_OFF * vector::length(isa, &f.weights);
    let mut defects = Vec::new();
    for (moment, target) in targets {
        let mut defect = f.apply(machine, &moment.quadrature(machine, velocity)?)?;
        defect.iter_mut().zip(target.iter()).for_each(|(defect, target)| *defect = target - *defect);
        defects.push(defect);
    }
    let mut envelope = envelope_of(machine, f, f.terms())?;
    if f.terms() == 0 {
        widen(machine, velocity, &mut envelope);
    }
    let mut add = |defect: &[f64], shape: &[f64]| {
        let size = vector::length(isa, defect) / cell * vector::length(isa, shape);
        ensure!(size.is_finite(), Numerical, "the correction of the moments overflows");
        if size > least { f.add_term(machine, 1.0 / cell, [defect, shape]) } else { Ok(()) }
    };
    if let [density] = &defects[..] {
        return add(density, &envelope);
    }

    let moments: Vec<Moment> = targets.iter().map(|(moment, _)| *moment).collect();
    let mut frame = Frame::new(machine, velocity, &envelope, &moments)?;
    if !frame.is_wide_enough(velocity) {
        widen(machine, velocity, &mut envelope);
        frame = Frame::new(machine, velocity, &envelope, &moments)?;
    }
    // In a frame that moves with u, the flux is J' = J - u n, and the energy is W' = W - u . J' - |u|^2 n / 2.
    if let [density, fluxes @ .., energy] = &mut defects[..] {
        for (flux, u) in fluxes.iter_mut().zip(frame.velocity) {
            vector::add_multiple(isa, flux, -u, density);
            vector::add_multiple(isa, energy, -u, flux);
            vector::add_multiple(isa, energy, -0.5 * u * u, density);
        }
    }
    for (k, defect) in defects.iter().enumerate() {
        let weights = frame.dual(k);
        ensure!(weights.is_some(), Numerical, "the moments cannot be restored: f is too narrow for its velocity grid");
        envelope.fill(0.0);
        for (shape, weight) in frame.shapes.iter().zip(weights.unwrap_or_default()) {
            vector::add_multiple(isa, &mut envelope, weight, shape);
        }
        add(defect, &envelope)?;
    }
    Ok(())
}
