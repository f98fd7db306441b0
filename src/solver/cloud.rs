//! The grid points of one side that interpolation at a point draws on, and their weights.

use crate::grid::{Axis, Boundary, MAX_AXES, Side};
use crate::simd::Isa;
use crate::simd::cloud::{Line, WINDOW, Window, contract};
use crate::simd::stencil::{Interpolation, TIE};

/// What is taken from the nodes of a stencil.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// The polynomial through them.
    Polynomial,
    /// The middle one of three.
    Centre,
    /// The polynomial, less the centre.
    Departure,
    /// The central difference of three, times the distance from the centre.
    Slope,
}

/// An interpolation as a sum of products, each of a rule on either side.
pub(super) fn products(sides: &[Side; 2], kind: Interpolation) -> &'static [[Rule; 2]] {
    let has_two_axes = sides.iter().all(|side| side.axis_count() == 1);
    if kind == Interpolation::Quadratic && has_two_axes {
        // The paper's quadratic: the two parabolas through the centre, and the least-squares mixed term.
        &[[Rule::Polynomial, Rule::Centre], [Rule::Centre, Rule::Departure], [Rule::Slope, Rule::Slope]]
    } else {
        &[[Rule::Polynomial; 2]]
    }
}

/// A coordinate in cells from the first point, within half a cell of the points. None beyond an end that does not wrap.
#[inline]
pub(super) fn in_cells(axis: &Axis, coordinate: f64) -> Option<f64> {
    let length = axis.hi - axis.lo;
    let distance = match axis.boundary {
        _ if (axis.lo..=axis.hi).contains(&coordinate) => coordinate - axis.lo,
        Boundary::Periodic => (coordinate % length - axis.lo % length).rem_euclid(length),
        Boundary::Zero | Boundary::Wall => return None,
    };
    Some(distance / axis.spacing() - 0.5)
}

/// `FACTORIALS[m]` is m!.
const FACTORIALS: [f64; WINDOW] = [1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0, 5040.0];

/// Lagrange's weights at `offset`, for the nodes 0 to `width - 1`.
fn lagrange(offset: f64, width: usize) -> [f64; WINDOW] {
    // Weight m is the product of (offset - l) over l < m and of (l - offset) over l > m, over m! (width - 1 - m)!.
    let mut weights = [0.0; WINDOW];
    let mut below = 1.0;
    for (m, weight) in weights[..width].iter_mut().enumerate() {
        *weight = below;
        below *= offset - m as f64;
    }
    let mut above = 1.0;
    for (m, weight) in weights[..width].iter_mut().enumerate().rev() {
        *weight = *weight * above / (FACTORIALS[m] * FACTORIALS[width - 1 - m]);
        above *= m as f64 - offset;
    }
    weights
}

/// Consecutive nodes along one axis, which may lie beyond its ends.
struct Stencil {
    first: i64,
    width: usize,
    weights: [f64; WINDOW],
}

impl Stencil {
    fn new(axis: &Axis, kind: Interpolation, rule: Rule, position: f64) -> Self {
        let mut width = kind as usize + 1;
        let tie = if kind == Interpolation::Quadratic { TIE } else { 0.0 };
        let mut first = (position - 0.5 * width as f64 + 1.0 + tie).floor() as i64;
        match axis.boundary {
            Boundary::Periodic | Boundary::Zero => {}
            // f does not vanish at a wall, so the stencil stays inside.
            Boundary::Wall => {
                width = width.min(axis.n);
                first = first.clamp(0, (axis.n - width) as i64);
            }
        }
        let offset = position - first as f64;
        let mut weights = match rule {
            Rule::Polynomial | Rule::Departure => lagrange(offset, width),
            Rule::Centre | Rule::Slope => [0.0; WINDOW],
        };
        match rule {
            Rule::Polynomial => {}
            Rule::Centre => weights[1] = 1.0,
            Rule::Departure => weights[1] -= 1.0,
            Rule::Slope => {
                weights[2] = 0.5 * (offset - 1.0);
                weights[0] = -weights[2];
            }
        }
        Self { first, width, weights }
    }

    /// The stored points that count, and their weights.
    fn nodes<'a>(&'a self, axis: &'a Axis) -> impl Iterator<Item = (usize, f64)> + 'a {
        let nodes = (self.first..).zip(&self.weights[..self.width]).filter(|(_, weight)| **weight != 0.0);
        nodes.filter_map(|(node, weight)| Some((axis.resolve(node)?, *weight)))
    }
}

const FIRST_LINE: Line = Line { start: 0, weight: 1.0 };

/// The stencils of all axes of a side round one point. It is empty if the point is outside.
pub(super) struct Cloud {
    side: Side,
    kind: Interpolation,
    /// Along the first axis: two if the stencil wraps.
    windows: [Window; 2],
    window_count: usize,
    /// Unused if the side has a single axis, so that a call for one point allocates little.
    lines: Vec<Line>,
}

impl Cloud {
    pub fn new(side: Side, kind: Interpolation) -> Self {
        Self { side, kind, windows: Default::default(), window_count: 0, lines: Vec::new() }
    }

    /// Moves to point `p` of `points`, which hold one component after another.
    pub fn place(&mut self, rule: Rule, points: &[f64], p: usize) {
        self.window_count = 0;
        self.lines.clear();
        let (side, kind) = (self.side, self.kind);
        let count = points.len() / side.axis_count();
        let mut positions = [0.0; MAX_AXES];
        for (k, axis) in side.axes().iter().enumerate() {
            let Some(position) = in_cells(axis, points[p + count * k]) else { return };
            positions[k] = position;
        }
        self.cover(&side.axes()[0], &Stencil::new(&side.axes()[0], kind, rule, positions[0]));
        if side.axis_count() > 1 {
            self.lines.push(FIRST_LINE);
        }
        for (k, axis) in side.axes().iter().enumerate().skip(1) {
            let (earlier, stride) = (self.lines.len(), side.stride(k));
            for (place, factor) in Stencil::new(axis, kind, rule, positions[k]).nodes(axis) {
                for line in 0..earlier {
                    let Line { start, weight } = self.lines[line];
                    self.lines.push(Line { start: start + place * stride, weight: weight * factor });
                }
            }
            self.lines.drain(..earlier);
        }
    }

    /// Makes the windows that hold the stencil of the first axis.
    fn cover(&mut self, axis: &Axis, stencil: &Stencil) {
        let last_start = axis.n.saturating_sub(WINDOW);
        if let Some(start) = usize::try_from(stencil.first).ok().filter(|first| first + WINDOW <= axis.n) {
            return self.add_window(Window { start, weights: stencil.weights });
        }
        for (place, weight) in stencil.nodes(axis) {
            let is_covered =
                self.windows().last().is_some_and(|last| (last.start..last.start + WINDOW).contains(&place));
            if !is_covered {
                self.add_window(Window { start: place.min(last_start), ..Window::default() });
            }
            let window = &mut self.windows[self.window_count - 1];
            window.weights[place - window.start] += weight;
        }
    }

    fn add_window(&mut self, window: Window) {
        self.windows[self.window_count] = window;
        self.window_count += 1;
    }

    fn windows(&self) -> &[Window] {
        &self.windows[..self.window_count]
    }

    fn lines(&self) -> &[Line] {
        if self.side.axis_count() == 1 { &[FIRST_LINE] } else { &self.lines }
    }

    /// Sets `out[k]` to the value of `vectors[k]` at the point.
    pub fn interpolate(&self, isa: Isa, vectors: &[&[f64]], out: &mut [f64]) {
        contract(isa, self.windows(), self.lines(), vectors, out);
    }

    /// Shows `visit` each grid point that counts, with its weight.
    pub fn visit(&self, mut visit: impl FnMut(usize, f64)) {
        for line in self.lines() {
            for window in self.windows() {
                for (m, weight) in window.weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
                    visit(line.start + window.start + m, line.weight * weight);
                }
            }
        }
    }
}
