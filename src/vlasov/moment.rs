//! The moments of f that the physics conserves: density, flux and energy.

use std::ops::{Index, IndexMut};

use crate::error::Result;
use crate::grid::{MAX_AXES, Side};
use crate::machine::{Buffer, Machine};

/// An integral of f over velocity. None includes the particle mass.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Moment {
    /// Of f.
    Density,
    /// Of `v f`, along one velocity axis.
    Flux(usize),
    /// Of `|v|^2 f / 2`.
    Energy,
}

impl Moment {
    /// Every moment of a species with this many velocity axes, the density first.
    pub fn all(axes: usize) -> Vec<Self> {
        [Self::Density].into_iter().chain((0..axes).map(Self::Flux)).chain([Self::Energy]).collect()
    }

    /// What f is multiplied by at the velocity `v`.
    #[inline]
    pub fn weight(self, v: [f64; MAX_AXES]) -> f64 {
        match self {
            Self::Density => 1.0,
            Self::Flux(axis) => v[axis],
            Self::Energy => 0.5 * (v[0] * v[0] + v[1] * v[1] + v[2] * v[2]),
        }
    }

    /// The weight as a sum of terms `factor v_x^a v_y^b v_z^c`, each given as `(factor, [a, b, c])`.
    pub fn monomials(self, axes: usize) -> Vec<(f64, [usize; MAX_AXES])> {
        let along = |axis: usize, power: usize| std::array::from_fn(|k| if k == axis { power } else { 0 });
        match self {
            Self::Density => vec![(1.0, [0; MAX_AXES])],
            Self::Flux(axis) => vec![(1.0, along(axis, 1))],
            Self::Energy => (0..axes).map(|axis| (0.5, along(axis, 2))).collect(),
        }
    }

    /// The weight at each point of velocity, times the volume of a cell.
    pub fn quadrature(self, machine: &Machine, velocity: &Side) -> Result<Buffer> {
        let cell = velocity.cell();
        if self == Self::Density {
            return machine.filled(velocity.points(), |_, piece| piece.fill(cell));
        }
        let mut weights = machine.memory.take(velocity.points())?;
        velocity.fill(&mut weights, |v| cell * self.weight(v));
        Ok(weights)
    }

    fn slot(self) -> usize {
        match self {
            Self::Density => 0,
            Self::Flux(axis) => 1 + axis,
            Self::Energy => 1 + MAX_AXES,
        }
    }
}

/// One number for each [`Moment`]: what a group of particles carries.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Amounts(pub [f64; MAX_AXES + 2]);

impl Amounts {
    /// `self += factor other`.
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own += factor * other);
    }

    /// What `particles` carry that all have the velocity `v`.
    pub fn at_velocity(particles: f64, v: [f64; MAX_AXES]) -> Self {
        Self([1.0, v[0], v[1], v[2], Moment::Energy.weight(v)].map(|weight| particles * weight))
    }
}

impl Index<Moment> for Amounts {
    type Output = f64;

    fn index(&self, moment: Moment) -> &f64 {
        &self.0[moment.slot()]
    }
}

impl IndexMut<Moment> for Amounts {
    fn index_mut(&mut self, moment: Moment) -> &mut f64 {
        &mut self.0[moment.slot()]
    }
}
