//! Moving particles through a frozen field, by the two-stage Runge-Kutta-Nystrom method of order 3.
//!
//! For a sub-step h and the acceleration a:
//!
//! ```text
//! a1 = a(x),    a2 = a(x + (2/3) h v + (2/9) h^2 a1)
//! x += h v + h^2 (a1 + a2) / 4,    v += h (a1 + 3 a2) / 4
//! ```

use pulp::Simd;

use super::{BATCH, Fold, fma, kernel, round_to_index};

/// One sub-step, in cells: x moves by `drift + shear y`, and y by `kick E(x)`.
#[derive(Clone, Copy)]
pub(crate) struct Push<'a> {
    /// The coefficients of a cubic for each interval between points, from the one left of point 0.
    pub cubics: &'a [[f64; 4]],
    /// Keeps positions within half a cell of the points.
    pub fold: Fold,
    pub drift: f64,
    pub shear: f64,
    pub kick: f64,
}

/// Where the particles start in x. At grid points the first stage needs no interpolation.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    Anywhere,
    /// All at this point.
    At(usize),
    /// At consecutive points from this one on.
    From(usize),
}

struct Scratch {
    cell: [u64; BATCH],
    offset: [f64; BATCH],
}

impl Push<'_> {
    #[inline(always)]
    fn field<S: Simd>(&self, scratch: &mut Scratch, x: &[f64], e: &mut [f64]) {
        for ((x, cell), offset) in x.iter().zip(&mut scratch.cell).zip(&mut scratch.offset) {
            let x = self.fold.apply::<S>(*x);
            let (index, left) = round_to_index(x - 0.5, 1);
            (*cell, *offset) = (index, x - left);
        }
        let cells = &scratch.cell[..x.len()];
        for ((e, &cell), &t) in e.iter_mut().zip(cells).zip(&scratch.offset) {
            let c = &self.cubics[cell as usize];
            *e = fma::<S>(fma::<S>(fma::<S>(c[3], t, c[2]), t, c[1]), t, c[0]);
        }
    }
}

kernel! {
    pub(crate) fn push(_simd, push: Push<'_>, start: Start, steps: usize, x: &mut [f64], y: &mut [f64]) {
        let Push { drift, shear, kick, .. } = push;
        let mut scratch = Scratch { cell: [0; BATCH], offset: [0.0; BATCH] };
        let [mut first, mut middle, mut second] = [[0.0; BATCH]; 3];
        let at_points = &push.cubics[1..];
        for (batch, (x, y)) in x.chunks_mut(BATCH).zip(y.chunks_mut(BATCH)).enumerate() {
            let n = x.len();
            let (y, first, middle, second) = (&mut y[..n], &mut first[..n], &mut middle[..n], &mut second[..n]);
            for step in 0..steps {
                match start {
                    Start::At(i) if step == 0 => first.fill(at_points[i % at_points.len()][0]),
                    Start::From(i) if step == 0 && i + batch * BATCH + n <= at_points.len() => {
                        for (e, cubic) in first.iter_mut().zip(&at_points[i + batch * BATCH..]) {
                            *e = cubic[0];
                        }
                    }
                    _ => push.field::<S>(&mut scratch, x, first),
                }
                for p in 0..n {
                    let speed = fma::<S>(shear, y[p], drift);
                    middle[p] = fma::<S>(2.0 / 9.0 * shear * kick, first[p], fma::<S>(2.0 / 3.0, speed, x[p]));
                }
                push.field::<S>(&mut scratch, middle, second);
                for p in 0..n {
                    x[p] += fma::<S>(0.25 * shear * kick, first[p] + second[p], fma::<S>(shear, y[p], drift));
                    y[p] = fma::<S>(0.25 * kick, fma::<S>(3.0, second[p], first[p]), y[p]);
                }
            }
        }
    }
}
