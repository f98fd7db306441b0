//! Applying a flight to f over all of space: whole runs of cells at once, and those near a wall one by one.

use super::{Flight, Run, Tap};
use crate::simd::lagrange::combine;
use crate::simd::{Isa, vector};

/// f over space at one velocity and at its mirror image, and the value that flows in.
#[derive(Clone, Copy)]
pub(in crate::vlasov::split) struct Upstream<'a> {
    pub own: &'a [f64],
    pub mirror: &'a [f64],
    pub inflow: f64,
}

impl Upstream<'_> {
    /// The value that a tap stands for, where space is a single line.
    #[inline]
    fn on_line(&self, tap: Tap) -> f64 {
        match tap {
            Tap::Own(cell) => self.own[cell],
            Tap::Mirror(cell) => self.mirror[cell],
            Tap::Inflow => self.inflow,
        }
    }

    /// The `stride` values that a tap stands for in the block that begins at `first`; none for the inflow.
    #[inline]
    fn slab(&self, tap: Tap, first: usize, stride: usize) -> Option<&[f64]> {
        match tap {
            Tap::Own(cell) => Some(&self.own[first + cell * stride..][..stride]),
            Tap::Mirror(cell) => Some(&self.mirror[first + cell * stride..][..stride]),
            Tap::Inflow => None,
        }
    }
}

impl Flight {
    /// Sets `out` to the new f over all of space.
    pub fn apply(&self, isa: Isa, out: &mut [f64], old: Upstream<'_>) {
        // The first cells may hold nothing but what has come in.
        let flooded = self.ends.map_or(0, |[start, _]| (start + self.distance as i64).clamp(0, self.n));
        if flooded > 0 {
            self.for_each_stretch(out, 0, flooded, |_, out| out.fill(old.inflow));
        }
        let mut cell = flooded;
        while cell < self.n {
            match self.run_from(cell) {
                Some(run) => {
                    self.apply_to_run(isa, out, old, cell, &run);
                    cell += run.len;
                }
                None => {
                    self.apply_near_wall(isa, out, old, cell);
                    cell += 1;
                }
            }
        }
    }

    /// Visits `len` cells from `cell` on, in each block of `out` that spans the axis, with the block's first point.
    #[inline(always)]
    fn for_each_stretch(&self, out: &mut [f64], cell: i64, len: i64, mut visit: impl FnMut(usize, &mut [f64])) {
        let lowest = self.along_axis(cell).min(self.along_axis(cell + len - 1));
        let mut block = 0;
        while block < out.len() {
            visit(block, &mut out[block + lowest * self.stride..][..len as usize * self.stride]);
            block += self.n as usize * self.stride;
        }
    }

    fn apply_to_run(&self, isa: Isa, out: &mut [f64], old: Upstream<'_>, cell: i64, run: &Run) {
        let values = if run.is_mirrored { old.mirror } else { old.own };
        // The cell whose stencil lies lowest along the axis. The mirrored fold runs the other way.
        let lowest = if (self.entry == 0) != run.is_mirrored { cell } else { cell + run.len - 1 };
        self.for_each_stretch(out, cell, run.len, |block, out| {
            combine(isa, out, self.weights(), &self.sources(lowest, |place| &values[block + place * self.stride..]));
            if run.is_mirrored {
                out.reverse();
                if self.stride > 1 {
                    out.chunks_mut(self.stride).for_each(<[f64]>::reverse);
                }
            }
        });
    }

    fn apply_near_wall(&self, isa: Isa, out: &mut [f64], old: Upstream<'_>, cell: i64) {
        let place = self.along_axis(cell);
        if out.len() == self.n as usize {
            let mut sum = 0.0;
            self.row(place, &mut |tap, weight| sum += weight * old.on_line(tap));
            out[place] = sum;
            return;
        }
        self.for_each_stretch(out, cell, 1, |_, out| out.fill(0.0));
        self.row(place, &mut |tap, weight| {
            self.for_each_stretch(out, cell, 1, |block, out| match (old.slab(tap, block, self.stride), out) {
                (Some([value]), [out]) => *out += weight * value,
                (Some(values), out) => vector::add_multiple(isa, out, weight, values),
                (None, out) => out.iter_mut().for_each(|out| *out += weight * old.inflow),
            });
        });
    }

    /// [`Self::crossing`] at the lower and the upper end, summed over the wall.
    pub fn crossings(&self, isa: Isa, old: Upstream<'_>) -> [f64; 2] {
        let block = self.n as usize * self.stride;
        [0, 1].map(|end| {
            let mut total = 0.0;
            if old.own.len() == self.n as usize {
                self.crossing(end, &mut |tap, weight| total += weight * old.on_line(tap));
                return total;
            }
            self.crossing(end, &mut |tap, weight| {
                for first in (0..old.own.len()).step_by(block) {
                    total += weight
                        * match old.slab(tap, first, self.stride) {
                            Some([value]) => *value,
                            Some(values) => vector::sum(isa, values),
                            None => self.stride as f64 * old.inflow,
                        };
                }
            });
            total
        })
    }
}
