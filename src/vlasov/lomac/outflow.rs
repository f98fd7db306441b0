//! The mass that leaves through zero boundaries in one step.

use crate::error::Result;
use crate::grid::{Axis, Grid};
use crate::lowrank::Factors;
use crate::machine::{Buffer, Machine};
use crate::simd::products::accumulate;
use crate::simd::stencil::REACH;
use crate::simd::{clamp, vector};
use crate::vlasov::{Species, Totals};

/// The most points that are worked on at once.
const RUN: usize = 128;
/// Mass is in doubt up to this many times the estimated travel from an end, and a stencil's reach more.
const TRAVEL_MARGIN: f64 = 1.25;

/// What crosses the two ends of one axis.
pub(in crate::vlasov) struct Outflow {
    /// For each point of the other axis, f integrated over what leaves.
    pub profile: Buffer,
    /// The mass through the lower and the upper end.
    pub ends: [f64; 2],
    /// The mass near enough to an end that the discrete step may lose it.
    pub doubt: f64,
}

impl Outflow {
    /// Through the ends of v, under the mean field `e` of the step.
    pub fn in_v(
        machine: &Machine,
        grid: &Grid,
        species: &Species,
        f: &Factors,
        e: &[f64],
        dt: f64,
    ) -> Result<Option<Self>> {
        let kick = dt * species.charge / species.mass / grid[1].spacing();
        let travel = machine.memory.collect(e.len(), e.iter().map(|e| kick * e))?;
        // What leaves at x set out half a step's drift before it.
        let lag = [grid[1].lo, grid[1].hi].map(|v| (0.5 * v * dt / grid[0].spacing()).round() as i64);
        Self::new(machine, grid, f, 1, &travel, lag)
    }

    /// Through the ends of x, where the field can add up to `bend` cells to a particle's flight.
    pub fn in_x(machine: &Machine, grid: &Grid, f: &Factors, dt: f64, bend: f64) -> Result<Option<Self>> {
        if grid[0].is_periodic() {
            return Ok(None);
        }
        let flight = |bend: f64| {
            let travel =
                machine.memory.collect(grid[1].n, grid[1].points().map(|v| v * dt / grid[0].spacing() + bend))?;
            Self::new(machine, grid, f, 0, &travel, [0, 0])
        };
        let extremes = [flight(-bend)?, flight(bend)?];
        let doubt = extremes.iter().flatten().map(|flow| flow.doubt).sum();
        Ok(flight(0.0)?.or(extremes.into_iter().flatten().next()).map(|flow| Self { doubt, ..flow }))
    }

    /// Keeps only `share` of what left.
    pub(super) fn scale(&mut self, machine: &Machine, share: f64) {
        vector::scale(machine.isa, &mut self.profile, share);
        self.ends = self.ends.map(|mass| share * mass);
    }

    /// Takes off the totals what particles carry through the ends of v, their energy in the field `e` included.
    pub fn deduct(&self, machine: &Machine, x: &Axis, species: &Species, e: &[f64], totals: &mut Totals) -> Result<()> {
        for (mass, v) in self.ends.iter().zip([species.v().lo, species.v().hi]) {
            totals.momentum[0] -= species.mass * mass * v;
            totals.energy -= 0.5 * species.mass * mass * v * v;
        }
        let potential = e.iter().scan(0.0, |at_face, e| {
            *at_face -= e * x.spacing();
            Some(*at_face + 0.5 * e * x.spacing())
        });
        let potential = machine.memory.collect(x.n, potential)?;
        let mean = vector::sum(machine.isa, &potential) / x.n as f64;
        let weighted =
            vector::dot(machine.isa, &potential, &self.profile) * x.spacing() - mean * (self.ends[0] + self.ends[1]);
        totals.energy -= species.charge * weighted;
        Ok(())
    }

    /// At each point of the other axis f moves `travel` cells along `side`. None if f is zero there.
    fn new(
        machine: &Machine,
        grid: &Grid,
        f: &Factors,
        side: usize,
        travel: &[f64],
        lag: [i64; 2],
    ) -> Result<Option<Self>> {
        let (n, other) = (grid[side].n, &grid[1 - side]);
        let margin = |cells: f64| ((TRAVEL_MARGIN * cells).min(n as f64) as usize + REACH).min(n);
        let depth = margin(vector::largest(machine.isa, travel));
        let near_ends = |vector: &[f64]| {
            vector::largest(machine.isa, &vector[..depth]).max(vector::largest(machine.isa, &vector[n - depth..]))
        };
        if f.sides[side].iter().all(|vector| near_ends(vector) == 0.0) {
            return Ok(None);
        }

        // For each end and depth, the sums of the vectors over that many cells, times their weights.
        let terms = f.terms();
        let mut sums = machine.memory.zeros(2 * (depth + 2) * terms)?;
        for (end, sums) in sums.chunks_mut((depth + 2) * terms).enumerate() {
            for (k, (vector, weight)) in f.sides[side].iter().zip(&f.weights).enumerate() {
                for cell in 0..=depth {
                    let value = if cell == n { 0.0 } else { vector[if end == 0 { cell } else { n - 1 - cell }] };
                    sums[(cell + 1) * terms + k] = sums[cell * terms + k] + weight * grid[side].spacing() * value;
                }
            }
        }
        // Runs of points that lose the same whole cells share their weights.
        let reach = |travel: f64| (usize::from(travel > 0.0), travel.abs().min(n as f64) as usize);
        let mut outflow = Self { profile: machine.memory.zeros(other.n)?, ends: [0.0; 2], doubt: 0.0 };
        let mut first = 0;
        while first < other.n {
            let (end, whole) = reach(travel[first]);
            let Some(origin) = other.resolve((first as i64).saturating_sub(lag[end])) else {
                first += 1;
                continue;
            };
            let (least, most) =
                if end == 1 { (whole as f64, whole as f64 + 1.0) } else { (-1.0 - whole as f64, -(whole as f64)) };
            let limit = RUN.min(other.n - first.max(origin));
            let len = 1 + travel[first + 1..first + limit]
                .iter()
                .take_while(|travel| (least..=most).contains(*travel))
                .count();
            let mut parts = [[0.0; RUN]; 3];
            for (part, cells) in parts.iter_mut().zip([whole, whole + 1, margin(whole as f64 + 1.0).min(depth)]) {
                let weights = &sums[(end * (depth + 2) + cells) * terms..][..terms];
                accumulate(machine.isa, &mut part[..len], f.sides[1 - side].view().rows(origin, len), weights);
            }
            let (lost, [below, above, far]) = (&mut outflow.profile[first..first + len], &mut parts);
            for ((((lost, travel), below), above), far) in
                lost.iter_mut().zip(&travel[first..]).zip(below).zip(above).zip(far.iter_mut())
            {
                *lost = *below + clamp(travel.abs() - whole as f64, 0.0, 1.0) * (*above - *below);
                *far = far.abs() * clamp(travel.abs(), 0.0, 1.0);
            }
            outflow.ends[end] += vector::sum(machine.isa, lost) * other.spacing();
            outflow.doubt += vector::sum(machine.isa, &far[..len]) * other.spacing();
            first += len;
        }
        Ok(Some(outflow))
    }
}

/// The mass to report as lost, when the step was `observed` to lose this much.
///
/// The observation is exact but includes the error of sampling and truncation, so it counts only
/// when the boundaries can explain it.
pub(super) fn loss<'a>(outflows: impl Iterator<Item = &'a Outflow>, observed: f64) -> f64 {
    let (expected, doubt) = outflows
        .fold((0.0, 0.0), |(expected, doubt), flow| (expected + flow.ends[0] + flow.ends[1], doubt + flow.doubt));
    if (observed - expected).abs() <= doubt { observed } else { expected }
}
