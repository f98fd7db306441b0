//! The exact moments after a drift along periodic axes.
//!
//! A term `u(x) w(v)` gives the moment `sum over m of K(m) u(x + m)`, where the kernel `K(m)` is the sum
//! over v of w, times the moment's weight, times the weight that v's stencil has at the offset m. That is
//! a convolution. One complex transform serves two terms, since `(u1 + i u2) * (K1 - i K2)` has the real
//! part `u1 * K1 + u2 * K2`.

use fastrand::Rng;
use num_complex::Complex64;

use super::Targets;
use super::drift::Drifted;
use crate::error::Result;
use crate::grid::MAX_AXES;
use crate::lowrank::PIECE;
use crate::machine::{Buffer, Machine};
use crate::simd::{Isa, kernel, vector};
use crate::vlasov::Moment;
use crate::vlasov::fourier::Transform;

/// The terms are summed in this many groups, whatever the number of threads.
const GROUPS: usize = 2;
/// Rough multiply-adds for a point and a term.
const WORK: usize = 100;

/// A weight over velocity that is a product of one factor for each axis.
type Product = [Buffer; MAX_AXES];

kernel! {
    /// `sum += a b`, for complex numbers.
    fn add_complex_product(_simd, sum: &mut [Complex64], a: &[Complex64], b: &[Complex64]) {
        for ((sum, a), b) in sum.iter_mut().zip(a).zip(b) {
            *sum += a * b;
        }
    }
}

impl Drifted<'_> {
    /// Spreads the values along one axis over its window, each times its factor. A slab of `len` values
    /// belongs to each velocity.
    fn spread(&self, isa: Isa, out: &mut [f64], values: &[f64], (axis, len): (usize, usize), factors: &[f64]) {
        let (stencils, window) = (&self.drift.stencils[axis], self.windows[axis]);
        for (out, values) in out.chunks_mut(window.len * len).zip(values.chunks(stencils.len() * len)) {
            out.fill(0.0);
            for ((stencil, slab), factor) in stencils.iter().zip(values.chunks(len)).zip(factors) {
                let out = &mut out[window.place(stencil) * len..];
                if let [value] = slab {
                    out.iter_mut().zip(stencil.weights()).for_each(|(out, weight)| *out += weight * (factor * value));
                } else {
                    for (out, weight) in out.chunks_mut(len).zip(stencil.weights()) {
                        vector::add_multiple(isa, out, weight * factor, slab);
                    }
                }
            }
        }
    }

    /// Adds `factor` times the kernel of `w`, for a weight that is a product, to one part of a complex array.
    fn add_kernel(
        &self,
        isa: Isa,
        (kernel, part): (&mut [f64], usize),
        w: &[f64],
        (factor, along): (f64, &Product),
        scratch: &mut [f64],
    ) {
        let (space, lens, windows) = (self.drift.space, self.stage_lens(), self.windows);
        let [n_first, n_second, _] = self.drift.species.velocity.extents();
        let (near, rest) = scratch.split_at_mut(lens[0]);
        let (lines, planes) = rest.split_at_mut(lens[1]);
        self.spread(isa, planes, w, (2, n_first * n_second), &along[2]);
        self.spread(isa, lines, &planes[..n_first * n_second * windows[2].len], (1, n_first), &along[1]);
        self.spread(isa, near, &lines[..n_first * windows[1].len * windows[2].len], (0, 1), &along[0]);

        // An offset m stands at -m. Along an axis that is not transformed, the kernel stands at every point.
        let extents = space.extents();
        let places = |axis: usize, m: usize| {
            let place = (-windows[axis].first - m as i64).rem_euclid(extents[axis] as i64) as usize;
            if space.axes().get(axis).is_some_and(|x| x.is_periodic()) { place..place + 1 } else { 0..extents[axis] }
        };
        for (line, near) in near.chunks(windows[0].len).take(windows[1].len * windows[2].len).enumerate() {
            for z in places(2, line / windows[1].len) {
                for y in places(1, line % windows[1].len) {
                    let kernel = &mut kernel[2 * (y + extents[1] * z) * extents[0]..];
                    for (m, value) in near.iter().enumerate() {
                        places(0, m).for_each(|x| kernel[2 * x + part] += factor * value);
                    }
                }
            }
        }
    }

    /// The exact moments; and random weights over velocity, with the exact sum of each row for them.
    pub(super) fn moments(
        &self,
        machine: &Machine,
        transform: &Transform,
        moments: &[Moment],
        rng: &mut Rng,
    ) -> Result<(Targets, [Buffer; 2])> {
        let (memory, velocity) = (&machine.memory, &self.drift.species.velocity);
        let extents = velocity.extents();
        let product = |factor: &mut dyn FnMut(usize, f64) -> f64| -> Result<Product> {
            let mut along = |axis: usize| {
                let speeds = (0..extents[axis]).map(|place| velocity.coordinates(place * velocity.stride(axis))[axis]);
                memory.collect(extents[axis], speeds.map(|v| factor(axis, v)))
            };
            Ok([along(0)?, along(1)?, along(2)?])
        };
        let mut weights = Vec::new();
        for moment in moments {
            let monomials = moment.monomials(velocity.axis_count()).into_iter();
            let products =
                monomials.map(|(factor, powers)| Ok((factor, product(&mut |axis, v| [1.0, v, v * v][powers[axis]])?)));
            weights.push(products.collect::<Result<Vec<_>>>()?);
        }

        let random = product(&mut |_, _| rng.f64() - 0.5)?;
        let mut quadrature = memory.take(velocity.points())?;
        machine.workers.for_each(
            velocity.points(),
            quadrature.chunks_mut(extents[0]).enumerate(),
            |(line, quadrature)| {
                let factor = velocity.cell() * random[1][line % extents[1]] * random[2][line / extents[1]];
                quadrature.iter_mut().zip(random[0].iter()).for_each(|(weight, along)| *weight = factor * along);
            },
        );
        weights.push(vec![(1.0, random)]);
        let mut integrals = self.integrals(machine, transform, &weights)?;
        let checksum = [quadrature, integrals.remove(moments.len())];
        Ok((moments.iter().copied().zip(integrals).collect(), checksum))
    }

    /// The integrals over velocity with each of `weights`, which are sums of factors times products.
    fn integrals(
        &self,
        machine: &Machine,
        transform: &Transform,
        weights: &[Vec<(f64, Product)>],
    ) -> Result<Vec<Buffer>> {
        let (isa, f, velocity) = (machine.isa, self.f, &self.drift.species.velocity);
        let (points, pairs) = (f.shape()[0], f.terms().div_ceil(2));
        let complex_len = (2 * points).next_multiple_of(8);
        let zeros = |_| weights.iter().map(|_| machine.zeros(2 * points)).collect::<Result<Vec<Buffer>>>();
        let mut sums = (0..GROUPS.min(pairs)).map(zeros).collect::<Result<Vec<_>>>()?;
        let scratch_len = 2 * complex_len + transform.scratch_len().max(self.stage_lens().iter().sum());
        let work = WORK * points * f.terms();
        machine.for_each_with_scratch(work, scratch_len, sums.iter_mut().enumerate(), |(group, sums), scratch| {
            let (modes, rest) = scratch.split_at_mut(complex_len);
            let (kernel, scratch) = rest.split_at_mut(complex_len);
            let (modes, kernel) = (&mut modes[..2 * points], &mut kernel[..2 * points]);
            for pair in (group..pairs).step_by(GROUPS) {
                let terms = 2 * pair..f.terms().min(2 * pair + 2);
                Transform::pack_into(
                    modes,
                    f.sides[0].column(terms.start),
                    terms.clone().nth(1).map(|k| f.sides[0].column(k)),
                );
                transform.run(false, modes, scratch);
                for (products, sum) in weights.iter().zip(sums.iter_mut()) {
                    kernel.fill(0.0);
                    for (part, k) in terms.clone().enumerate() {
                        let weight = if part == 0 { f.weights[k] } else { -f.weights[k] };
                        for (factor, along) in products {
                            self.add_kernel(
                                isa,
                                (kernel, part),
                                f.sides[1].column(k),
                                (weight * factor, along),
                                scratch,
                            );
                        }
                    }
                    transform.run(false, kernel, scratch);
                    add_complex_product(
                        isa,
                        bytemuck::cast_slice_mut(sum),
                        bytemuck::cast_slice(modes),
                        bytemuck::cast_slice(kernel),
                    );
                }
            }
        })?;

        let (mut totals, scale) = (sums.remove(0), velocity.cell() / transform.gain());
        let mut integrals = Vec::new();
        for (k, total) in totals.iter_mut().enumerate() {
            machine.workers.for_each(
                total.len() * sums.len(),
                total.chunks_mut(PIECE).enumerate(),
                |(piece, total)| {
                    sums.iter().for_each(|group| vector::add_multiple(isa, total, 1.0, &group[k][piece * PIECE..]));
                },
            );
            transform.inverse(machine, total)?;
            integrals.push(machine.filled(points, |first, piece| {
                piece.iter_mut().zip(total[2 * first..].iter().step_by(2)).for_each(|(out, real)| *out = scale * real);
            })?);
        }
        Ok(integrals)
    }
}
