//! Free flight, `f(x - v dt, v)`. Each velocity has its own shift along each axis of space.

use super::check_distance;
use super::shift::{Beyond, shift_box};
use crate::error::Result;
use crate::grid::{Boundary, MAX_AXES, Side};
use crate::machine::{Lease, Machine};
use crate::simd::Isa;
use crate::simd::lagrange::Stencil;
use crate::vlasov::Species;

/// The drift of one species. It goes along all periodic axes at once, and then along each other axis.
pub(super) struct Drift<'a> {
    pub space: &'a Side,
    pub species: &'a Species,
    pub dt: f64,
    /// The nodes of a stencil.
    pub width: usize,
    /// For each velocity along each axis. They move nothing unless the axis is a periodic one of space.
    pub stencils: [Vec<Stencil>; MAX_AXES],
    _stencils: Lease,
}

impl<'a> Drift<'a> {
    pub fn new(machine: &Machine, space: &'a Side, species: &'a Species, dt: f64, width: usize) -> Result<Self> {
        let extents = species.velocity.extents();
        let _stencils = machine.memory.lease(extents.iter().sum::<usize>() * size_of::<Stencil>())?;
        let mut stencils = extents.map(|n| vec![Stencil::IDENTITY; n]);
        for (axis, (x, v)) in space.axes().iter().zip(species.velocity.axes()).enumerate() {
            check_distance(species.top_speed(axis) * dt / x.spacing())?;
            let (period, cells) = (x.n as f64, dt / x.spacing());
            for (stencil, v) in stencils[axis].iter_mut().zip(v.points()).filter(|_| x.boundary == Boundary::Periodic) {
                let shift = v * cells;
                let within_period =
                    if shift.abs() <= 0.5 * period { shift } else { shift - period * (shift / period).round() };
                *stencil = Stencil::new(within_period, width);
            }
        }
        Ok(Self { space, species, dt, width, stencils, _stencils })
    }

    pub fn has_periodic_axis(&self) -> bool {
        self.space.has_boundary(Boundary::Periodic)
    }

    /// The axes that end at walls. A zero boundary is a wall that absorbs.
    pub fn wall_axes(&self) -> impl Iterator<Item = usize> {
        self.space.axes().iter().enumerate().filter_map(|(axis, x)| match x.boundary {
            Boundary::Periodic => None,
            Boundary::Wall | Boundary::Zero => Some(axis),
        })
    }

    /// Shifts f at the velocity with these places along the periodic axes.
    pub fn shift_column(&self, isa: Isa, out: &mut [f64], old: &[f64], places: [usize; MAX_AXES], scratch: &mut [f64]) {
        let stencils = std::array::from_fn(|axis| &self.stencils[axis][places[axis]]);
        shift_box(isa, out, old, self.space.extents(), stencils, Beyond::OtherEnd, scratch);
    }
}
