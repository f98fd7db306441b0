//! A uniform cell-centred axis.

use crate::error::{Result, ensure, finite, in_range};

/// The widest fixed stencil, that of the continuity equation, needs this many distinct points.
pub(crate) const MIN_POINTS: usize = 5;
pub(crate) const MAX_POINTS: usize = 1 << 24;

/// What lies beyond the ends of an axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// The axis wraps round.
    Periodic,
    /// Nothing flows in, and what flows out is gone.
    Zero,
    /// A space axis of a Vlasov solver ends at walls, which absorb unless they are set otherwise.
    Wall,
}

/// `n` points at `lo + (i + 1/2)(hi - lo)/n`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Axis {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
    pub(crate) n: usize,
    pub(crate) boundary: Boundary,
}

impl Axis {
    /// An axis of 5 to 2^24 points between finite bounds.
    pub fn new(lo: f64, hi: f64, n: usize, boundary: Boundary) -> Result<Self> {
        Self::named("axis", lo, hi, i64::try_from(n).unwrap_or(i64::MAX), boundary)
    }

    pub(crate) fn named(name: &str, lo: f64, hi: f64, n: i64, boundary: Boundary) -> Result<Self> {
        let n = in_range(&format!("{name}.n"), n, MIN_POINTS, MAX_POINTS)?;
        finite(&format!("{name}.lo"), lo)?;
        finite(&format!("{name}.hi"), hi)?;
        ensure!(lo < hi, Argument, "{name}.lo = {lo:?} must be below {name}.hi = {hi:?}");
        let axis = Self { lo, hi, n, boundary };
        ensure!(
            axis.spacing().is_normal() && axis.spacing() > 2.0 * f64::EPSILON * lo.abs().max(hi.abs()),
            Argument,
            "double precision cannot hold {n} distinct points from {name}.lo = {lo:?} to {name}.hi = {hi:?}"
        );
        Ok(axis)
    }

    /// The coordinate of point `i`.
    pub fn point(&self, i: usize) -> f64 {
        self.lo + (i as f64 + 0.5) * self.spacing()
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = f64> + Clone + use<> {
        let (lo, spacing) = (self.lo, self.spacing());
        (0..self.n as i32).map(move |i| lo + (f64::from(i) + 0.5) * spacing)
    }

    pub(crate) fn spacing(&self) -> f64 {
        (self.hi - self.lo) / self.n as f64
    }

    pub(crate) fn is_periodic(&self) -> bool {
        self.boundary == Boundary::Periodic
    }

    /// The stored point that index `i` stands for; none beyond a zero boundary.
    pub(crate) fn resolve(&self, i: i64) -> Option<usize> {
        let n = self.n as i64;
        if (0..n).contains(&i) { Some(i as usize) } else { self.is_periodic().then(|| i.rem_euclid(n) as usize) }
    }

    /// The point nearest to a position in cells.
    pub(crate) fn nearest(&self, position: f64) -> usize {
        let i = (position + 0.5).floor() as i64;
        self.resolve(i).unwrap_or(i.clamp(0, self.n as i64 - 1) as usize)
    }
}
