//! The factor that a Maxwellian has along one velocity axis.

use std::ops::Range;

use pulp::Simd;

use super::{LANES, Lanes, ONES, ZEROS, each, exp, mul_add, plus, times};
use crate::simd::{clamp, kernel};

/// `exp(offset + slope k + curvature q)`, where k counts cells from `node` and `q = k (k - 1)`.
///
/// q vanishes on the two points next to the mean, so the sums of a beam that is colder than a cell do not cancel.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bell {
    /// The last point that is not above the mean.
    pub node: Lanes,
    /// How far the mean lies above it.
    pub fraction: Lanes,
    pub offset: Lanes,
    pub slope: Lanes,
    pub curvature: Lanes,
    /// A second difference round the mean is added, which lowers the variance by this much. It is 0 unless
    /// f is colder than anything positive can be on this grid.
    pub chill: Lanes,
}

impl Bell {
    #[inline(always)]
    pub fn mean(&self) -> Lanes {
        plus(self.node, self.fraction)
    }

    /// k and q at a position.
    #[inline(always)]
    pub(super) fn powers(node: Lanes, position: f64) -> [Lanes; 2] {
        let k = each(|l| position - node[l]);
        [k, each(|l| k[l] * (k[l] - 1.0))]
    }

    #[inline(always)]
    fn gaussian<S: Simd>(&self, simd: S, [k, q]: [Lanes; 2]) -> Lanes {
        exp(simd, mul_add(simd, self.curvature, q, mul_add(simd, self.slope, k, self.offset)))
    }

    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, simd: S, position: f64) -> Lanes {
        let powers = Self::powers(self.node, position);
        let gaussian = self.gaussian(simd, powers);
        if self.chill == ZEROS {
            return gaussian;
        }
        let hat = |y: f64| clamp(1.0 - y.abs(), 0.0, 1.0);
        let y = each(|l| powers[0][l] - self.fraction[l]);
        mul_add(simd, self.chill, each(|l| hat(y[l]) - 0.5 * (hat(y[l] - 1.0) + hat(y[l] + 1.0))), gaussian)
    }

    /// Makes lane `to` a copy of lane `from` of another bell.
    pub fn copy_lane(&mut self, to: usize, other: &Self, from: usize) {
        self.node[to] = other.node[from];
        self.fraction[to] = other.fraction[from];
        self.offset[to] = other.offset[from];
        self.slope[to] = other.slope[from];
        self.curvature[to] = other.curvature[from];
        self.chill[to] = other.chill[from];
    }
}

/// The sum of a bell without its chill, and the means, variances and covariance of k and q under it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Statistics {
    pub sum: Lanes,
    pub k: Lanes,
    pub q: Lanes,
    pub kk: Lanes,
    pub kq: Lanes,
    pub qq: Lanes,
}

kernel! {
    /// Over a quadrature rule: `nodes` are positions with their weights, and `points` have the weight 1.
    pub(crate) fn statistics(simd, bell: &Bell, nodes: &[[f64; 2]], points: Range<usize>) -> Statistics {
        /// Keeps a bell that sits on a single point from dividing round-off by less.
        const LEAST_VARIANCE: f64 = 1e-14;
        let mut s = Statistics::default();
        for [position, weight] in nodes.iter().copied().chain(points.map(|j| [j as f64, 1.0])) {
            let [k, q] = Bell::powers(bell.node, position);
            let value = times(bell.gaussian(simd, [k, q]), [weight; LANES]);
            let (with_k, with_q) = (times(value, k), times(value, q));
            s.sum = mul_add(simd, value, ONES, s.sum);
            s.k = mul_add(simd, value, k, s.k);
            s.q = mul_add(simd, value, q, s.q);
            s.kk = mul_add(simd, with_k, k, s.kk);
            s.kq = mul_add(simd, with_k, q, s.kq);
            s.qq = mul_add(simd, with_q, q, s.qq);
        }
        let (k, q) = (each(|l| s.k[l] / s.sum[l]), each(|l| s.q[l] / s.sum[l]));
        Statistics {
            sum: s.sum,
            k,
            q,
            kk: each(|l| (s.kk[l] / s.sum[l] - k[l] * k[l]).max(LEAST_VARIANCE)),
            kq: each(|l| s.kq[l] / s.sum[l] - k[l] * q[l]),
            qq: each(|l| s.qq[l] / s.sum[l] - q[l] * q[l]),
        }
    }
}

kernel! {
    /// The bell at the points from `first` on.
    pub(crate) fn tabulate(simd, out: &mut [Lanes], bell: &Bell, first: usize) {
        for (j, out) in out.iter_mut().enumerate() {
            *out = bell.at(simd, (first + j) as f64);
        }
    }
}

kernel! {
    /// The sum of the bell times `weights`, which belong to the points from `first` on.
    pub(crate) fn weighted_sum(simd, bell: &Bell, weights: &[Lanes], first: usize) -> Lanes {
        let mut sum = ZEROS;
        for (j, weight) in weights.iter().enumerate() {
            sum = mul_add(simd, bell.at(simd, (first + j) as f64), *weight, sum);
        }
        sum
    }
}

kernel! {
    /// `constant + linear k + quadratic q` at every point of an axis.
    pub(crate) fn tabulate_parabola(simd, out: &mut [Lanes], node: Lanes, coefficients: [Lanes; 3]) {
        let [constant, linear, quadratic] = coefficients;
        for (j, out) in out.iter_mut().enumerate() {
            let [k, q] = Bell::powers(node, j as f64);
            *out = mul_add(simd, quadratic, q, mul_add(simd, linear, k, constant));
        }
    }
}

kernel! {
    /// `amount` times the product of the bells, each at its own place.
    pub(crate) fn product(simd, amount: Lanes, bells: &[Bell], places: &[usize]) -> Lanes {
        let mut product = amount;
        for (bell, place) in bells.iter().zip(places) {
            product = times(product, bell.at(simd, *place as f64));
        }
        product
    }
}
