//! Setting up a Vlasov solver: its species, fields, walls, sources and collisions.

use super::Solver;
use crate::error::{Result, all_finite, ensure, finite, in_range, positive};
use crate::grid::{Axis, Boundary, MAX_AXES, Side};
use crate::lowrank::{Columns, Factors};
use crate::vlasov::{Collisions, Operator, Part, Species, Vlasov, Wall, WallField};

/// What a host asks a wall to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum WallKind {
    Absorbing,
    Reflecting,
    Inflow,
}

impl Vlasov {
    /// The numbers of a space axis that has walls, and of one of its ends.
    pub(crate) fn wall_place(&self, axis: i64, end: i64) -> Result<(usize, usize)> {
        let axis = in_range("axis", axis, 0, self.space.axis_count() - 1)?;
        let end = in_range("end", end, 0, 1)?;
        let has_walls = self.space.axes()[axis].boundary == Boundary::Wall;
        ensure!(has_walls, State, "axis = {axis} has no walls: create it with the boundary SLAR_WALL");
        Ok((axis, end))
    }

    /// Fails unless space is a single axis with walls, where the built-in solver takes wall fields.
    pub(crate) fn check_wall_fields_apply(&self) -> Result<()> {
        ensure!(
            matches!(self.space.axes(), [x] if x.boundary == Boundary::Wall),
            State,
            "wall fields are for the built-in solver on a single space axis with the boundary SLAR_WALL; with more axes, use a field callback"
        );
        Ok(())
    }
}

impl Solver {
    /// Adds a species to a Vlasov solver and returns its number. `v` must have a zero boundary.
    pub fn add_species(&mut self, v: Axis, charge: f64, mass: f64) -> Result<usize> {
        let space_axes = self.problem.vlasov()?.space.axis_count();
        ensure!(
            space_axes == 1,
            State,
            "the solver has {space_axes} space axes, so a species needs as many velocity axes; use slar_vlasov_add_species_nd"
        );
        self.add_species_on(&[v], charge, mass)
    }

    pub(crate) fn add_species_on(&mut self, v: &[Axis], charge: f64, mass: f64) -> Result<usize> {
        let vlasov = self.problem.vlasov_mut()?;
        let velocity = Side::new("v", v)?;
        for (k, axis) in v.iter().enumerate() {
            let name = if v.len() == 1 { "v".into() } else { format!("v[{k}]") };
            let (periodic, wall) = (axis.boundary == Boundary::Periodic, axis.boundary == Boundary::Wall);
            ensure!(
                !periodic,
                Argument,
                "{name}.boundary = SLAR_PERIODIC must be SLAR_ZERO: velocity does not wrap round"
            );
            ensure!(!wall, Argument, "{name}.boundary = SLAR_WALL must be SLAR_ZERO: walls stand in space");
        }
        let (axes, space_axes) = (v.len(), vlasov.space.axis_count());
        ensure!(axes >= space_axes, Argument, "axes = {axes} must be at least the {space_axes} axes of space");
        finite("charge", charge)?;
        positive("mass", mass)?;
        finite("charge / mass", charge / mass)?;
        if axes > 1 {
            vlasov.options.allow_split_feature(&self.settings, "several velocity axes")?;
        }
        let species = Species::new(velocity, charge, mass);
        if let Some(b) = &vlasov.fields.magnetic {
            species.check_magnetic_field(vlasov.species.len(), b)?;
        }
        vlasov.species.push(species);
        vlasov.totals = None;
        Ok(vlasov.species.len() - 1)
    }

    /// `b` holds three components over space.
    pub(crate) fn set_magnetic_field(&mut self, b: Option<&[f64]>) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        if let Some(b) = b {
            vlasov.options.allow_split_feature(&self.settings, "a magnetic field")?;
            vlasov.check_magnetic_field(b)?;
        }
        let magnetic = b.map(|b| self.machine.memory.copy(b)).transpose()?;
        if magnetic.is_some() != vlasov.fields.magnetic.is_some() {
            vlasov.totals = None;
        }
        vlasov.fields.magnetic = magnetic;
        Ok(())
    }

    pub(crate) fn set_background(&mut self, charge_density: f64) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        finite("charge_density", charge_density)?;
        vlasov.fields.background = charge_density;
        Ok(())
    }

    /// `inflow` is f at every point of velocity, for [`WallKind::Inflow`] alone.
    pub(crate) fn set_wall(
        &mut self,
        species: usize,
        [axis, end]: [i64; 2],
        kind: WallKind,
        inflow: &[f64],
    ) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        let (axis, end) = vlasov.wall_place(axis, end)?;
        let species = &mut vlasov.species[species];
        species.walls[axis][end] = match kind {
            WallKind::Absorbing => Wall::Absorbing,
            WallKind::Reflecting => {
                species.check_reflection(axis)?;
                Wall::Reflecting
            }
            WallKind::Inflow => {
                all_finite("inflow", inflow)?;
                Wall::Inflow(self.machine.memory.copy(inflow)?)
            }
        };
        Ok(())
    }

    pub(crate) fn set_wall_field(&mut self, end: i64, given: WallField) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        vlasov.check_wall_fields_apply()?;
        ensure!(
            vlasov.fields.solver.is_none(),
            State,
            "wall fields are for the built-in solver, and cannot be combined with a field callback"
        );
        let mut ends = vlasov.fields.wall_fields;
        ends[in_range("end", end, 0, 1)?] = given;
        WallField::check(ends)?;
        vlasov.fields.wall_fields = ends;
        Ok(())
    }

    /// f gains `u v^T` in unit time, where each is given by its columns. No columns remove the source.
    pub(crate) fn set_source(&mut self, species: usize, u: &[&[f64]], v: &[&[f64]]) -> Result<()> {
        let (vlasov, rank) = (self.problem.vlasov_mut()?, u.len());
        let mut source = None;
        if rank > 0 {
            vlasov.options.allow_split_feature(&self.settings, "a source")?;
            let copy = |name: &str, given: &[&[f64]]| {
                (0..rank).try_for_each(|k| all_finite(&format!("column {k} of {name}"), given[k]))?;
                Columns::from_fn(&self.machine.memory, given[0].len(), rank, |i, k| given[k][i])
            };
            source = Some(Factors { sides: [copy("u", u)?, copy("v", v)?], weights: vec![1.0; rank] });
        }
        vlasov.species[species].source = source;
        Ok(())
    }

    /// `frequency` has one value, or one for each point of space.
    pub(crate) fn set_collisions(
        &mut self,
        species: usize,
        operator: Option<Operator>,
        frequency: &[f64],
    ) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        let mut collisions = None;
        if let Some(operator) = operator {
            vlasov.options.allow_split_feature(&self.settings, "collisions")?;
            Collisions::check_frequency(frequency)?;
            let frequency = self.machine.memory.collect(vlasov.space.points(), frequency.iter().copied().cycle())?;
            collisions = Some(Collisions { operator, frequency });
        }
        vlasov.species[species].collisions = collisions;
        Ok(())
    }

    /// Moves every species by `v dt`, and the clock by `dt`.
    pub(crate) fn drift(&mut self, dt: f64) -> Result<()> {
        finite("dt", dt)?;
        let end = self.time + dt;
        ensure!(end.is_finite(), Argument, "dt = {dt:?} cannot be added to the time {:?}", self.time);
        self.run_part("slar_vlasov_drift", Part::Drift, dt)?;
        self.time = end;
        Ok(())
    }

    /// Accelerates every species in `e` and `b`, which have [`MAX_AXES`] components over space.
    pub(crate) fn kick(&mut self, dt: f64, e: Option<&[f64]>, b: Option<&[f64]>) -> Result<()> {
        finite("dt", dt)?;
        let vlasov = self.problem.vlasov()?;
        if let Some(e) = e {
            all_finite("e", e)?;
            let axes = vlasov.species.iter().map(|species| species.velocity.axis_count()).max().unwrap_or(MAX_AXES);
            let first_unused = axes * vlasov.space.points();
            for (i, value) in e.iter().enumerate().skip(first_unused) {
                ensure!(
                    *value == 0.0,
                    Argument,
                    "e[{i}] = {value:?} must be 0: no species has a velocity axis along that component"
                );
            }
        }
        b.map_or(Ok(()), |b| vlasov.check_magnetic_field(b))?;
        self.run_part("slar_vlasov_kick", Part::Kick { e, b }, dt)
    }

    /// Lets collisions and sources act for `dt`.
    pub(crate) fn collide(&mut self, dt: f64) -> Result<()> {
        finite("dt", dt)?;
        self.run_part("slar_vlasov_collide", Part::Collide, dt)
    }

    fn run_part(&mut self, name: &str, part: Part<'_>, dt: f64) -> Result<()> {
        let vlasov = self.problem.vlasov_mut()?;
        vlasov.options.allow_beside_paper(name)?;
        self.machine.memory.begin_round()?;
        let mut rng = fastrand::Rng::with_seed(self.random);
        vlasov.run_part(&self.machine, self.settings, &mut rng, part, dt)?;
        self.random = rng.get_seed();
        Ok(())
    }
}
