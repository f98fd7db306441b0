//! What a step of collisions does at the points of space of one tile.

use super::grid::Grid;
use super::maxwellian::{Maxwellian, Moments};
use crate::simd::collision::row::Gather;
use crate::simd::collision::{LANES, Lanes, ONES, ZEROS, bell, each};
use crate::vlasov::Operator;

/// Beyond this `nu dt`, Dougherty's step leaves only the Maxwellian: the slowest mode has fallen by `exp(-2 nu dt)`.
const RELAXED: f64 = 18.0;
/// Dougherty's kernel is never colder than this `T / m` in squared cells, or it would pile f onto a single point.
/// It acts only on `f - M`, so the temperature of f is not raised.
const COLDEST_KERNEL: f64 = 0.5;
/// From this `T / m` on, the kernel has the true one.
const WARM: f64 = 4.0 * COLDEST_KERNEL;
/// A share of the density at the ends of the axes that does not matter. To it comes the kernel's error on M, which is
/// about the second number over the fourth power of `T / m` in squared cells.
const NEGLIGIBLE_ENDS: f64 = 1e-9;
const KERNEL_ERROR: f64 = 1e-2;

/// The step is `(1 - share) f + share M + gain K (f - M)`, where K is Dougherty's kernel.
#[derive(Clone, Copy, Default)]
pub(super) struct Local {
    pub maxwellian: Maxwellian,
    pub share: Lanes,
    pub gain: Lanes,
    /// `exp(nu dt) - 1`.
    stretch: Lanes,
}

impl Local {
    /// Lanes beyond the end of `frequency` are left alone.
    pub fn new(grid: &Grid, moments: &Moments, operator: Operator, frequency: &[f64], dt: f64) -> Self {
        let nu_dt = each(|l| frequency.get(l).map_or(0.0, |nu| nu * dt));
        let maxwellian = Maxwellian::fit(grid, moments, nu_dt.map(|nu_dt| nu_dt > 0.0));
        let mut this = Self { maxwellian, ..Self::default() };
        for l in (0..LANES).filter(|l| maxwellian.trust[*l] > 0.0) {
            let trust = maxwellian.trust[l];
            match operator {
                Operator::Bgk => this.share[l] = -trust * libm::expm1(-nu_dt[l]),
                Operator::Dougherty if nu_dt[l] > RELAXED => this.share[l] = trust,
                Operator::Dougherty => {
                    (this.share[l], this.gain[l]) = (trust, trust);
                    this.stretch[l] = libm::expm1(nu_dt[l]);
                }
            }
        }
        if this.has_kernel() {
            this.match_ends(grid, moments);
        }
        this
    }

    /// Scales M down until it holds no more than f at the ends of the axes.
    ///
    /// K takes what it acts on to be zero beyond the ends, so `f - M` must vanish there. But two narrow beams have
    /// a wide M, and the kernel would turn the edges of that M into spikes.
    fn match_ends(&mut self, grid: &Grid, moments: &Moments) {
        let mut of_maxwellian = ZEROS;
        for (bell, n) in self.maxwellian.bells[..grid.axes].iter().zip(grid.extents) {
            let [first, last] = [0, n - 1].map(|end| bell::product(grid.isa, ONES, &[*bell], &[end]));
            of_maxwellian = each(|l| of_maxwellian[l] + first[l] + last[l]);
        }
        for l in (0..LANES).filter(|l| self.gain[*l] > 0.0) {
            // Without all of M the kernel's own error shows, which is large if the grid hardly resolves M.
            let negligible = NEGLIGIBLE_ENDS + KERNEL_ERROR / self.maxwellian.thermal[l].max(COLDEST_KERNEL).powi(4);
            let of_f = (moments.at_ends[l] / moments.mass[l]).max(0.0);
            let ratio = ((of_f + negligible) / (of_maxwellian[l].max(0.0) + negligible)).min(1.0);
            // A long step fills the tails by itself. This is the share of T/m by which it spreads each velocity.
            let spread = 1.0 - (1.0 + self.stretch[l]).powi(-2);
            self.maxwellian.mass[l] *= 1.0 - (1.0 - ratio) * (1.0 - spread * spread);
        }
    }

    pub fn has_kernel(&self) -> bool {
        self.gain != ZEROS
    }

    /// The `T / m` of the kernel along an axis, in its squared cells.
    pub fn thermal(&self, grid: &Grid, axis: usize) -> Lanes {
        each(|l| {
            let thermal = (self.maxwellian.thermal[l] / grid.metric[axis]).max(0.0);
            thermal + COLDEST_KERNEL * (1.0 - thermal / WARM).max(0.0).powi(4)
        })
    }

    /// The kernel along an axis. That along the first includes the gain.
    pub fn gather(&self, grid: &Grid, axis: usize) -> Gather {
        let gain = if axis == 0 { self.gain } else { self.gain.map(|gain| f64::from(gain > 0.0)) };
        Gather::new(self.maxwellian.bells[axis].mean(), self.thermal(grid, axis), self.stretch, gain)
    }

    /// Makes lane `to` a copy of lane `from` of another tile.
    pub fn copy_lane(&mut self, to: usize, other: &Self, from: usize) {
        let (own, theirs) = (&mut self.maxwellian, &other.maxwellian);
        own.bells.iter_mut().zip(&theirs.bells).for_each(|(own, theirs)| own.copy_lane(to, theirs, from));
        own.mass[to] = theirs.mass[from];
        own.thermal[to] = theirs.thermal[from];
        own.trust[to] = theirs.trust[from];
        self.share[to] = other.share[from];
        self.gain[to] = other.gain[from];
        self.stretch[to] = other.stretch[from];
    }
}
