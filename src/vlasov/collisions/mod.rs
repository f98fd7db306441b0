//! Collisions of a species with itself.

use super::{Array, Species};
use crate::error::{Error, Result};
use crate::lowrank::{Columns, Factors, Fibres};
use crate::machine::Machine;

fn refusal() -> Error {
    Error::State("collisions cannot be stepped yet".into())
}

pub(in crate::vlasov) fn collide_array(_: &Machine, _: &Species, _: &Array, _: f64) -> Result<Array> {
    Err(refusal())
}

pub(in crate::vlasov) struct Collided<'a>(std::marker::PhantomData<&'a Factors>);

impl<'a> Collided<'a> {
    pub fn new(_: &Machine, _: &'a Species, _: &'a Factors, _: f64) -> Result<Self> {
        Err(refusal())
    }
}

impl Fibres for Collided<'_> {
    fn cheap_side(&self) -> usize {
        1
    }

    fn cheap(&self, _: &Machine, _: &[usize], _: &mut Columns) -> Result<()> {
        Err(refusal())
    }

    fn costly(&self, _: &Machine, _: &[usize], _: f64, _: &mut Columns) -> Result<()> {
        Err(refusal())
    }
}
