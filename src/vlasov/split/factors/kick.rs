//! Sweeps in velocity, as a matrix.
//!
//! A row is one vector over velocity, shifted. A column needs each vector of V at a cloud of nodes round
//! one velocity, interpolated to a foot that differs from point to point of space.

use fastrand::Rng;

use super::tables::{Along, tables};
use super::{Targets, long_shifts, move_each, short_shifts};
use crate::error::Result;
use crate::grid::{MAX_AXES, Side};
use crate::lowrank::{Columns, Factors, Fibres};
use crate::machine::{Buffer, Machine};
use crate::simd::elimination::place_of;
use crate::simd::vector;
use crate::vlasov::Moment;
use crate::vlasov::split::orbit::Sweep;
use crate::vlasov::split::shift::shift_by;

/// A moment is exact to this share of its largest table entry.
const ROUND_OFF: f64 = 4e-15;

/// Values that are to be interpolated to the foot of each point of space, and summed over the terms.
pub(super) struct Cloud<'a> {
    /// The vector over space that the result is added to.
    pub target: usize,
    /// What the amounts of a shear are multiplied by.
    pub arm: f64,
    /// The value for a term, its weight included, at offsets along the axes.
    pub value: Box<dyn Fn(usize, [i64; MAX_AXES]) -> f64 + Sync + 'a>,
}

/// The sweeps are one of any kind, or short shifts along different axes. If only the moments are wanted,
/// those shifts may be of any length.
#[derive(Clone, Copy)]
pub(super) struct Kicked<'a> {
    pub velocity: &'a Side,
    pub f: &'a Factors,
    pub sweeps: &'a [Sweep],
}

impl Kicked<'_> {
    /// Sets `out` to the sums of the clouds, each to within `slack` in its norm.
    fn interpolate(&self, machine: &Machine, clouds: &[Cloud<'_>], slack: f64, out: &mut Columns) -> Result<()> {
        match self.sweeps {
            [sweep] if !short_shifts::fits(sweep) => {
                long_shifts::interpolate(machine, &self.f.sides[0], sweep, clouds, out)
            }
            sweeps if !sweeps.iter().all(short_shifts::fits) => {
                let [cloud] = clouds else { unreachable!("long shifts along several axes give only moments") };
                let out = out.iter_mut().next().expect("the cloud has a target");
                long_shifts::interpolate_in_box(machine, &self.f.sides[0], sweeps, cloud, out)
            }
            sweeps => short_shifts::interpolate(machine, &self.f.sides[0], sweeps, clouds, slack, out),
        }
    }

    /// The exact moments, and the sum of the entries of f that leave through the ends of v.
    pub fn moments(&self, machine: &Machine, moments: &[Moment]) -> Result<(Targets, f64)> {
        let (mut targets, mut outflow) = (Vec::new(), 0.0);
        for moment in moments {
            let (values, decrease) = self.integral(machine, &moment.monomials(self.velocity.axis_count()))?;
            if *moment == Moment::Density {
                outflow = decrease;
            }
            targets.push((*moment, values));
        }
        Ok((targets, outflow))
    }

    /// Weights of no symmetry, `1 + sum over the axes of (a v + b v^2)`, and the exact sum of each row with them.
    /// There are none unless a shift is above a cell, so that one point of space may need a term of its own.
    pub fn skew_checksum(&self, machine: &Machine, rng: &mut Rng) -> Result<Option<[Buffer; 2]>> {
        if self.sweeps.iter().all(|sweep| sweep.largest <= 1.0) {
            return Ok(None);
        }
        let (mut monomials, mut coefficients) = (vec![(1.0, [0; MAX_AXES])], [[0.0; 2]; MAX_AXES]);
        for (axis, v) in self.velocity.axes().iter().enumerate() {
            // A tenth of the axis is about a thermal speed.
            let speed = 0.1 * (v.hi - v.lo);
            coefficients[axis] = [(1.0 + rng.f64()) / speed, (1.0 + rng.f64()) / (speed * speed)];
            for (power, coefficient) in (1..).zip(coefficients[axis]) {
                monomials.push((coefficient, std::array::from_fn(|k| if k == axis { power } else { 0 })));
            }
        }
        let (cell, mut weights) = (self.velocity.cell(), machine.memory.take(self.velocity.points())?);
        self.velocity.fill(&mut weights, |v| {
            cell * (1.0 + coefficients.iter().zip(v).map(|([a, b], v)| v * (a + b * v)).sum::<f64>())
        });
        Ok(Some([weights, self.integral(machine, &monomials)?.0]))
    }

    /// The integral over velocity with a weight that is a sum of [`Moment::monomials`], and by how much the
    /// kick lowers the weighted sum of all entries.
    fn integral(&self, machine: &Machine, monomials: &[(f64, [usize; MAX_AXES])]) -> Result<(Buffer, f64)> {
        let Self { velocity, f, sweeps } = *self;
        let (mut plan, mut origin) = ([Along::SUMMED; MAX_AXES], [0; MAX_AXES]);
        for sweep in sweeps {
            (plan[sweep.axis], origin[sweep.axis]) = (Along::Offsets(-sweep.reach()..sweep.reach() + 1), sweep.reach());
        }
        // A shear shifts each slice across its lever by an amount of its own.
        let lever = sweeps[0].lever;
        lever.iter().for_each(|lever| plan[*lever] = Along::Kept);
        let lens: [i64; MAX_AXES] = std::array::from_fn(|k| plan[k].len(velocity.extents()[k]) as i64);
        let (slices, vectors) =
            (lever.map_or(1, |lever| velocity.extents()[lever]), f.sides[1].iter().collect::<Vec<_>>());

        let tables = &tables(machine, velocity, &vectors, &plan, monomials)?;
        let entry = |term: usize, slice: usize, offsets: [i64; MAX_AXES]| {
            let [x, y, z] =
                std::array::from_fn(|k| if lever == Some(k) { slice as i64 } else { origin[k] + offsets[k] });
            f.weights[term] * tables.column(term)[(x + lens[0] * (y + lens[1] * z)) as usize]
        };
        // The change is interpolated, and not the moment, so that it is 0 where nothing leaves.
        let cloud = |slice: usize| Cloud {
            target: 0,
            arm: sweeps[0].arm(velocity, lever.map_or(0, |lever| slice * velocity.stride(lever))),
            value: Box::new(move |term, offsets| entry(term, slice, offsets) - entry(term, slice, [0; MAX_AXES])),
        };
        let sizes =
            tables.iter().zip(&f.weights).map(|(table, weight)| weight.abs() * vector::largest(machine.isa, table));
        let mut change = Columns::unset(&machine.memory, f.shape()[0], 1, 0)?;
        self.interpolate(
            machine,
            &(0..slices).map(cloud).collect::<Vec<_>>(),
            ROUND_OFF * sizes.fold(0.0, f64::max),
            &mut change,
        )?;
        let before: Vec<f64> =
            (0..f.terms()).map(|term| (0..slices).map(|slice| entry(term, slice, [0; MAX_AXES])).sum()).collect();
        let mut values = machine.copy(change.column(0))?;
        f.sides[0].accumulate(machine, &before, &mut values);
        vector::scale(machine.isa, &mut values, velocity.cell());
        Ok((values, -vector::sum(machine.isa, change.column(0))))
    }
}

impl Fibres for Kicked<'_> {
    fn cheap_side(&self) -> usize {
        1
    }

    /// The points of space where each sweep is longest.
    fn landmarks(&self, machine: &Machine) -> Vec<usize> {
        let longest =
            |sweep: &Sweep| place_of(machine.isa, &sweep.amounts, vector::largest(machine.isa, &sweep.amounts));
        self.sweeps.iter().map(longest).collect()
    }

    fn cheap(&self, machine: &Machine, indices: &[usize], out: &mut Columns) -> Result<()> {
        let (isa, Self { velocity, f, sweeps }) = (machine.isa, *self);
        f.fibres(machine, 1, indices, out)?;
        move_each(machine, velocity, out, |k, out, old, scratch| {
            shift_by(isa, out, old, velocity, (sweeps, indices[k]), scratch)
        })
    }

    fn costly(&self, machine: &Machine, indices: &[usize], slack: f64, out: &mut Columns) -> Result<()> {
        let Self { velocity, f, sweeps } = *self;
        let extents = velocity.extents().map(|n| n as i64);
        let cloud = |(target, point): (usize, &usize)| {
            let places = velocity.places(*point);
            let value = move |term: usize, offsets: [i64; MAX_AXES]| {
                let node: [i64; MAX_AXES] = std::array::from_fn(|k| places[k] as i64 + offsets[k]);
                if (0..MAX_AXES).any(|k| !(0..extents[k]).contains(&node[k])) {
                    return 0.0;
                }
                f.weights[term]
                    * f.sides[1].column(term)[(node[0] + extents[0] * (node[1] + extents[1] * node[2])) as usize]
            };
            Cloud { target, arm: sweeps[0].arm(velocity, *point), value: Box::new(value) }
        };
        self.interpolate(machine, &indices.iter().enumerate().map(cloud).collect::<Vec<_>>(), slack, out)
    }
}
