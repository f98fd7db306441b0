//! Interpolating clouds along up to three axes at once, for shifts of at most a cell.
//!
//! The interpolant is then one polynomial in the shifts `(s1, s2, s3)`, so the result is a sum of the
//! features `u(x) s1(x)^a s2(x)^b s3(x)^c`, each times a coefficient. Most of these are negligible, since
//! shifts are small and the terms' weights fall quickly. The rest make a matrix product, which in three
//! dimensions costs about a hundredth of the stencils' sums.

use super::kick::Cloud;
use crate::error::Result;
use crate::grid::MAX_AXES;
use crate::lowrank::{Columns, PRODUCT_ROWS};
use crate::machine::Machine;
use crate::simd::lagrange::{WIDEST, combine, weights_as_polynomials};
use crate::simd::products::{self, View};
use crate::simd::vector::{self, product};
use crate::vlasov::split::orbit::Sweep;

/// A feature is dropped below this share of the slack, which leaves room for many of them.
const NEGLIGIBLE: f64 = 0.1;
/// The features that are formed at once.
const GROUP: usize = 48;

pub(super) fn fits(sweep: &Sweep) -> bool {
    sweep.lever.is_none() && sweep.largest <= 1.0
}

/// The features that matter.
struct Expansion {
    /// The power of each sweep's shift, and the term.
    features: Vec<([usize; MAX_AXES], usize)>,
    /// A row for each feature, and a column for each cloud.
    coefficients: Columns,
}

impl Expansion {
    fn new(machine: &Machine, terms: usize, sweeps: &[Sweep], clouds: &[Cloud<'_>], slack: f64) -> Result<Self> {
        let (isa, width, count) = (machine.isa, sweeps[0].width, clouds.len());
        let (polynomials, nodes) = (weights_as_polynomials(width), width.pow(sweeps.len() as u32));
        // Node or monomial number n has one digit for each sweep.
        let digits: Vec<[usize; MAX_AXES]> =
            (0..nodes).map(|n| [n % width, n / width % width, n / width / width]).collect();
        let largest = |powers: &[usize; MAX_AXES]| {
            sweeps.iter().zip(powers).map(|(sweep, p)| sweep.largest.powi(*p as i32)).product::<f64>()
        };
        let bounds: Vec<f64> = digits.iter().map(largest).collect();

        let (mut values, mut turned) = (machine.memory.take(nodes * count)?, machine.memory.take(nodes * count)?);
        let (mut kept, mut features) = (Columns::with_capacity(&machine.memory, count, 4 * terms)?, Vec::new());
        for term in 0..terms {
            for (values, digits) in values.chunks_mut(count).zip(&digits) {
                let mut offsets = [0; MAX_AXES];
                sweeps
                    .iter()
                    .zip(digits)
                    .for_each(|(sweep, digit)| offsets[sweep.axis] = *digit as i64 - (width / 2) as i64);
                values.iter_mut().zip(clouds).for_each(|(value, cloud)| *value = (cloud.value)(term, offsets));
            }
            // Values at nodes become coefficients of powers, one sweep at a time.
            for slab in (0..sweeps.len()).map(|k| count * width.pow(k as u32)) {
                for (turned, values) in turned.chunks_mut(slab * width).zip(values.chunks(slab * width)) {
                    let sources: [&[f64]; WIDEST] = std::array::from_fn(|m| &values[m.min(width - 1) * slab..]);
                    turned
                        .chunks_mut(slab)
                        .zip(&polynomials)
                        .for_each(|(out, weights)| combine(isa, out, &weights[..width], &sources));
                }
                std::mem::swap(&mut values, &mut turned);
            }
            for ((coefficients, powers), bound) in values.chunks(count).zip(&digits).zip(&bounds) {
                if coefficients.iter().any(|coefficient| coefficient.abs() * bound > NEGLIGIBLE * slack) {
                    kept.next()?.1.copy_from_slice(coefficients);
                    kept.keep_next();
                    features.push((*powers, term, features.len()));
                }
            }
        }
        // Features with the same powers share their product.
        features.sort_unstable();
        let coefficients =
            Columns::from_fn(&machine.memory, features.len(), count, |k, cloud| kept.column(features[k].2)[cloud])?;
        Ok(Self { features: features.into_iter().map(|(powers, term, _)| (powers, term)).collect(), coefficients })
    }
}

/// `u` holds the terms' vectors over space, which have unit length. Each cloud has its own target.
pub(super) fn interpolate(
    machine: &Machine,
    u: &Columns,
    sweeps: &[Sweep],
    clouds: &[Cloud<'_>],
    slack: f64,
    out: &mut Columns,
) -> Result<()> {
    let (isa, count) = (machine.isa, clouds.len());
    let Expansion { features, coefficients } = Expansion::new(machine, u.count(), sweeps, clouds, slack)?;
    let (work, scratch_len) = (u.rows() * features.len() * (count + 2), (GROUP + count + 2) * PRODUCT_ROWS);
    machine.for_each_with_scratch(work, scratch_len, out.pieces_mut(0), |(first, mut out), scratch| {
        let (formed, rest) = scratch.split_at_mut(GROUP * PRODUCT_ROWS);
        let (sums, rest) = rest.split_at_mut(count * PRODUCT_ROWS);
        let (len, (mut monomial, mut next)) = (out[0].len(), rest.split_at_mut(PRODUCT_ROWS));
        let mut powers = [usize::MAX; MAX_AXES];
        if features.is_empty() {
            out.iter_mut().for_each(|out| out.fill(0.0));
        }
        for (group, features) in features.chunks(GROUP).enumerate() {
            for ((wanted, term), formed) in features.iter().zip(formed.chunks_mut(PRODUCT_ROWS)) {
                if (0..MAX_AXES).any(|k| powers[k] > wanted[k]) {
                    monomial.fill(1.0);
                    powers = [0; MAX_AXES];
                }
                for (k, sweep) in sweeps.iter().enumerate() {
                    for _ in powers[k]..wanted[k] {
                        product(isa, &mut next[..len], monomial, &sweep.amounts[first..]);
                        std::mem::swap(&mut monomial, &mut next);
                    }
                }
                powers = *wanted;
                product(isa, &mut formed[..len], monomial, &u.column(*term)[first..]);
            }
            let formed = View::new(formed, len, PRODUCT_ROWS, features.len());
            let weights = coefficients.view().rows(group * GROUP, features.len());
            if group == 0 {
                products::multiply(isa, &mut out, formed, weights);
            } else {
                let mut sums: Vec<_> = sums.chunks_mut(PRODUCT_ROWS).map(|sums| &mut sums[..len]).collect();
                products::multiply(isa, &mut sums, formed, weights);
                out.iter_mut().zip(sums).for_each(|(out, sums)| vector::add_multiple(isa, out, 1.0, sums));
            }
        }
    })
}
