//! Vector kernels. Each is compiled once for every instruction set, and chosen at run time.

pub(crate) mod cloud;
pub(crate) mod collision;
pub(crate) mod elimination;
pub(crate) mod lagrange;
pub(crate) mod nystrom;
pub(crate) mod products;
pub(crate) mod shapes;
pub(crate) mod stencil;
#[cfg(test)]
mod tests;
pub(crate) mod vector;

use once_cell::sync::Lazy;
use pulp::Simd;

/// An instruction set that this processor is known to have.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    /// Eight lanes on AVX2, so that the AVX-512 layout is tested on machines without it.
    #[cfg(all(test, target_arch = "x86_64"))]
    PairedAvx2(pulp::x86::V3),
}

impl Isa {
    pub fn best() -> Self {
        static BEST: Lazy<Isa> = Lazy::new(|| {
            #[cfg(target_arch = "x86_64")]
            if let Some(isa) = pulp::x86::V4::try_new().map(Isa::Avx512).or(pulp::x86::V3::try_new().map(Isa::Avx2)) {
                return isa;
            }
            Isa::Portable
        });
        *BEST
    }

    #[cfg(test)]
    pub fn available() -> Vec<Self> {
        let mut all = vec![Self::Portable];
        #[cfg(target_arch = "x86_64")]
        {
            all.extend(pulp::x86::V3::try_new().into_iter().flat_map(|v3| [Self::Avx2(v3), Self::PairedAvx2(v3)]));
            all.extend(pulp::x86::V4::try_new().map(Self::Avx512));
        }
        all
    }
}

/// Makes a closure `FnOnce` only. One that is also `Fn` is called through a shim, which may not be
/// inlined into the function that has the instruction set enabled.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn once<T>(closure: impl FnOnce() -> T) -> impl FnOnce() -> T {
    closure
}

/// Declares a function whose first argument is an [`Isa`], and whose body sees it as a `S: Simd`.
/// All that the body calls must be `#[inline(always)]`, or it is compiled for the baseline.
macro_rules! kernel {
    ($(#[$doc:meta])* $vis:vis fn $name:ident($simd:ident $(, $arg:ident: $type:ty)* $(,)?) $(-> $out:ty)? $body:block) => {
        $(#[$doc])*
        $vis fn $name(isa: $crate::simd::Isa $(, $arg: $type)*) $(-> $out)? {
            #[inline(always)]
            fn body<S: pulp::Simd>($simd: S $(, $arg: $type)*) $(-> $out)? $body

            match isa {
                $crate::simd::Isa::Portable => body(pulp::Scalar $(, $arg)*),
                #[cfg(target_arch = "x86_64")]
                $crate::simd::Isa::Avx2(simd) => simd.vectorize($crate::simd::once(#[inline(always)] move || body(simd $(, $arg)*))),
                #[cfg(target_arch = "x86_64")]
                $crate::simd::Isa::Avx512(simd) => simd.vectorize($crate::simd::once(#[inline(always)] move || body(simd $(, $arg)*))),
                #[cfg(all(test, target_arch = "x86_64"))]
                $crate::simd::Isa::PairedAvx2(simd) => {
                    simd.vectorize($crate::simd::once(#[inline(always)] move || body(pulp::x86::V3_512b(simd) $(, $arg)*)))
                }
            }
        }
    };
}
pub(crate) use kernel;

kernel! {
    /// Doubles in a vector.
    pub(crate) fn lanes(_simd) -> usize {
        S::F64_LANES
    }
}

/// Points that a kernel takes through all its passes at once, so that they stay in the first cache.
pub(crate) const BATCH: usize = 64;

/// Adding this to a double below 2^51 rounds it to a whole number, held in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// `a b + c`, fused only where the processor can do so.
#[inline(always)]
pub(crate) fn fma<S: Simd>(a: f64, b: f64, c: f64) -> f64 {
    if S::F64_LANES > 1 { a.mul_add(b, c) } else { a * b + c }
}

/// Like `f64::clamp`, but NaN becomes `lo`, and it is two instructions.
#[inline(always)]
pub(crate) fn clamp(x: f64, lo: f64, hi: f64) -> f64 {
    let x = if x > lo { x } else { lo };
    if x < hi { x } else { hi }
}

/// Brings any position, NaN too, onto an axis: wrapped if it is periodic, and clamped always.
#[derive(Clone, Copy)]
pub(crate) struct Fold {
    period: f64,
    /// Zero on an axis that does not wrap.
    frequency: f64,
    lo: f64,
    hi: f64,
}

impl Fold {
    /// Positions end up at most `margin` cells outside the axis.
    pub fn new(axis: &crate::grid::Axis, margin: f64) -> Self {
        let period = axis.n as f64;
        let frequency = if axis.is_periodic() { 1.0 / period } else { 0.0 };
        Self { period, frequency, lo: -0.5 - margin, hi: period - 0.5 + margin }
    }

    #[inline(always)]
    pub fn apply<S: Simd>(&self, x: f64) -> f64 {
        let turns = (fma::<S>(x, self.frequency, 0.5 * self.frequency - 0.5) + ROUNDER) - ROUNDER;
        clamp(fma::<S>(-turns, self.period, x), self.lo, self.hi)
    }
}

/// The whole number nearest to `x`, as an index after adding `offset`, and as a double.
/// Needs `0 <= x + offset < 2^32`.
#[inline(always)]
fn round_to_index(x: f64, offset: usize) -> (u64, f64) {
    let shift = ROUNDER + offset as f64;
    let rounded = x + shift;
    (rounded.to_bits() & 0xffff_ffff, rounded - shift)
}
