//! The constants of the interface. Each family has its own range, so that a mix-up is an error.

use crate::error::{Error, Result};
use crate::machine::Phase;
use crate::solver::{Reading, WallKind};
use crate::vlasov::{Operator, Scheme, Storage};
use crate::{Boundary, Conservation, Diagnostic};

/// The call succeeded.
pub const SLAR_OK: i32 = 0;
/// An argument is null or out of range.
pub const SLAR_ERROR_ARGUMENT: i32 = 1;
/// The call does not fit the handle's kind, set-up or state.
pub const SLAR_ERROR_STATE: i32 = 2;
/// A callback failed, gave a value that is not finite, or left one unwritten.
pub const SLAR_ERROR_CALLBACK: i32 = 3;
/// Another call is using the handle.
pub const SLAR_ERROR_BUSY: i32 = 4;
/// The system's memory, or the handle's limit, ran out.
pub const SLAR_ERROR_MEMORY: i32 = 5;
/// An iteration did not converge, or a value overflowed.
pub const SLAR_ERROR_NUMERICAL: i32 = 6;
/// A file could not be read or written.
pub const SLAR_ERROR_IO: i32 = 7;
/// A checkpoint is cut, damaged or foreign, or does not fit this solver.
pub const SLAR_ERROR_CHECKPOINT: i32 = 8;
/// A fault in the library.
pub const SLAR_ERROR_INTERNAL: i32 = 9;

/// The fewest points on an axis.
pub const SLAR_MIN_POINTS: i32 = 5;
/// The most points on an axis.
pub const SLAR_MAX_POINTS: i32 = 16777216;
/// The most axes of space, and of velocity.
pub const SLAR_MAX_AXES: i32 = 3;
/// The values in a budget: particles, three components of momentum, and kinetic energy.
pub const SLAR_BUDGET_SIZE: i32 = 5;
const _: () = assert!(SLAR_MAX_AXES as usize == crate::grid::MAX_AXES && SLAR_BUDGET_SIZE == SLAR_MAX_AXES + 2);
const _: () =
    assert!(SLAR_MIN_POINTS as usize == crate::grid::MIN_POINTS && SLAR_MAX_POINTS as usize == crate::grid::MAX_POINTS);

/// The axis wraps round.
pub const SLAR_PERIODIC: i32 = 101;
/// Nothing flows in at the ends of the axis, and what flows out is gone.
pub const SLAR_ZERO: i32 = 102;
/// A space axis of a Vlasov solver ends at walls; see slar_vlasov_set_wall.
pub const SLAR_WALL: i32 = 103;

/// Tolerances multiply the norm of f less its average: over x for Vlasov, over the grid for advection.
pub const SLAR_TOL_RELATIVE: i32 = 201;
/// Tolerances bound the root of the sum of squares over the grid, as in the paper.
pub const SLAR_TOL_ABSOLUTE: i32 = 202;

/// No correction.
pub const SLAR_CONSERVE_NONE: i32 = 301;
/// Each species' mass, locally.
pub const SLAR_CONSERVE_MASS: i32 = 302;
/// Local mass, and the total momentum and energy. The split scheme keeps those locally too.
pub const SLAR_CONSERVE_ALL: i32 = 303;

/// Plain GMRES.
pub const SLAR_PRECONDITIONER_NONE: i32 = 351;
/// GMRES with an incomplete LU.
pub const SLAR_PRECONDITIONER_ILU: i32 = 352;

/// The integral of f.
pub const SLAR_DIAG_MASS: i32 = 401;
/// Vlasov: the particle mass times the integral of v f, along the first velocity axis.
pub const SLAR_DIAG_MOMENTUM: i32 = 402;
/// Vlasov: the particle mass times the integral of v^2 f / 2.
pub const SLAR_DIAG_KINETIC_ENERGY: i32 = 403;
/// Vlasov: the integral of |E|^2 / 2, without the drive and with no factor epsilon_0: for E in SI units,
/// multiply by it. Calls the field solver once.
pub const SLAR_DIAG_FIELD_ENERGY: i32 = 404;
/// The root of the integral of f^2.
pub const SLAR_DIAG_L2_NORM: i32 = 405;
/// Vlasov: the integral of f that has left through zero boundaries and walls since the state was set.
pub const SLAR_DIAG_MASS_LOST: i32 = 406;
/// Vlasov: the work of the drive on the species since its state was set.
pub const SLAR_DIAG_DRIVE_WORK: i32 = 407;
/// The steps taken.
pub const SLAR_DIAG_STEPS: i32 = 408;
/// The bytes of arrays that the handle holds.
pub const SLAR_DIAG_MEMORY: i32 = 409;
/// The SLAR_STORAGE constant of what the species is held as now: low rank, or a full array.
pub const SLAR_DIAG_STORAGE: i32 = 410;
/// The sum of SLAR_DIAG_ERROR_ESTIMATE over the steps since the state was set.
pub const SLAR_DIAG_ERROR_SUM: i32 = 411;
/// Vlasov: the energy that SLAR_CONSERVE_ALL has added to the plasma since a state was last set.
pub const SLAR_DIAG_ENERGY_RESTORED: i32 = 412;
/// Vlasov: the integral of f that inflow and sources have brought since the state was set.
pub const SLAR_DIAG_MASS_GAINED: i32 = 413;
/// Vlasov: as SLAR_DIAG_MOMENTUM, along the second velocity axis; 0 without one.
pub const SLAR_DIAG_MOMENTUM_Y: i32 = 414;
/// Vlasov: as SLAR_DIAG_MOMENTUM, along the third velocity axis; 0 without one.
pub const SLAR_DIAG_MOMENTUM_Z: i32 = 415;
/// Last step: the rank that the truncation kept. On a full array, the smaller of its two sizes.
pub const SLAR_DIAG_SVD_RANK: i32 = 421;
/// Last step: the rank of the cross; 0 on a full array.
pub const SLAR_DIAG_CROSS_RANK: i32 = 422;
/// Last step: the values of f that its crosses computed.
pub const SLAR_DIAG_SAMPLES: i32 = 423;
/// Last step, Vlasov: the iterations of the three linear solves together.
pub const SLAR_DIAG_GMRES_ITERATIONS: i32 = 424;
/// Last step: the error of sampling and truncation in the L2 norm, over the norm of f.
pub const SLAR_DIAG_ERROR_ESTIMATE: i32 = 425;
/// Last step: 1 if the rank cap kept it from its tolerance, and else 0.
pub const SLAR_DIAG_RANK_CAPPED: i32 = 426;
/// Last step: the sub-steps along each characteristic.
pub const SLAR_DIAG_TRACE_STEPS: i32 = 427;
/// Last step: the SVD threshold, over the norm of f.
pub const SLAR_DIAG_TOLERANCE: i32 = 428;
/// Last step, Vlasov: the radians through which the field turned. Keep it below 1.
pub const SLAR_DIAG_FIELD_PHASE: i32 = 429;

/// Laying out the factors and finding their features.
pub const SLAR_PHASE_PREPARE: i32 = 501;
/// The two crosses of a Vlasov step that give only moments.
pub const SLAR_PHASE_STAGES: i32 = 502;
/// The cross of the new solution, with any velocity callback.
pub const SLAR_PHASE_CROSS: i32 = 503;
/// QR and SVD.
pub const SLAR_PHASE_TRUNCATE: i32 = 504;
/// Field solves and the drive.
pub const SLAR_PHASE_FIELD: i32 = 505;
/// The corrections of mass, momentum and energy.
pub const SLAR_PHASE_CORRECTION: i32 = 506;

/// The unsplit scheme where it applies, and else the split one.
pub const SLAR_SCHEME_AUTO: i32 = 601;
/// Drifts and kicks in turn; for any number of axes.
pub const SLAR_SCHEME_SPLIT: i32 = 602;
/// The unsplit scheme with the stages of arXiv 2411.17963, under which plasma waves grow.
pub const SLAR_SCHEME_PAPER: i32 = 603;

/// f is held as factors.
pub const SLAR_STORAGE_LOW_RANK: i32 = 651;
/// f is held at every point of its grid.
pub const SLAR_STORAGE_FULL: i32 = 652;
/// Each species is held in whichever way is cheaper at the time.
pub const SLAR_STORAGE_AUTO: i32 = 653;

/// What meets the wall is gone, and nothing comes in.
pub const SLAR_WALL_ABSORBING: i32 = 701;
/// The velocity across the wall changes its sign.
pub const SLAR_WALL_REFLECTING: i32 = 702;
/// What meets the wall is gone, and a given f comes in.
pub const SLAR_WALL_INFLOW: i32 = 703;

/// The potential on a wall is given.
pub const SLAR_FIXED_POTENTIAL: i32 = 751;
/// The electric field on a wall is given.
pub const SLAR_FIXED_FIELD: i32 = 752;

/// No collisions.
pub const SLAR_COLLIDE_NONE: i32 = 801;
/// f relaxes to the local Maxwellian.
pub const SLAR_COLLIDE_BGK: i32 = 802;
/// Drag towards the local mean velocity, and diffusion in velocity.
pub const SLAR_COLLIDE_DOUGHERTY: i32 = 803;

/// Constants with their meanings, and how a message lists them.
pub(super) struct Family<T: 'static> {
    members: &'static [(i32, T)],
    expected: &'static str,
}

impl<T: Copy + PartialEq> Family<T> {
    pub fn decode(&self, name: &str, code: i32) -> Result<T> {
        let member = self.members.iter().find(|member| member.0 == code);
        member
            .map(|member| member.1)
            .ok_or_else(|| Error::Argument(format!("{name} = {code} is unknown: it must be {}", self.expected)))
    }

    pub fn encode(&self, meaning: T) -> i32 {
        self.members.iter().find(|member| member.1 == meaning).map_or(0, |member| member.0)
    }
}

pub(super) static BOUNDARIES: Family<Boundary> = Family {
    members: &[(SLAR_PERIODIC, Boundary::Periodic), (SLAR_ZERO, Boundary::Zero), (SLAR_WALL, Boundary::Wall)],
    expected: "SLAR_PERIODIC, SLAR_ZERO or SLAR_WALL",
};

/// Whether tolerances are relative.
pub(super) static TOLERANCE_MODES: Family<bool> = Family {
    members: &[(SLAR_TOL_RELATIVE, true), (SLAR_TOL_ABSOLUTE, false)],
    expected: "SLAR_TOL_RELATIVE or SLAR_TOL_ABSOLUTE",
};

pub(super) static CONSERVATION_MODES: Family<Conservation> = Family {
    members: &[
        (SLAR_CONSERVE_NONE, Conservation::None),
        (SLAR_CONSERVE_MASS, Conservation::Mass),
        (SLAR_CONSERVE_ALL, Conservation::All),
    ],
    expected: "SLAR_CONSERVE_NONE, SLAR_CONSERVE_MASS or SLAR_CONSERVE_ALL",
};

/// Whether GMRES is preconditioned.
pub(super) static PRECONDITIONERS: Family<bool> = Family {
    members: &[(SLAR_PRECONDITIONER_NONE, false), (SLAR_PRECONDITIONER_ILU, true)],
    expected: "SLAR_PRECONDITIONER_NONE or SLAR_PRECONDITIONER_ILU",
};

pub(super) static DIAGNOSTICS: Family<Reading> = Family {
    members: &[
        (SLAR_DIAG_MASS, Reading::Common(Diagnostic::Mass)),
        (SLAR_DIAG_MOMENTUM, Reading::Common(Diagnostic::Momentum)),
        (SLAR_DIAG_KINETIC_ENERGY, Reading::Common(Diagnostic::KineticEnergy)),
        (SLAR_DIAG_FIELD_ENERGY, Reading::Common(Diagnostic::FieldEnergy)),
        (SLAR_DIAG_L2_NORM, Reading::Common(Diagnostic::L2Norm)),
        (SLAR_DIAG_MASS_LOST, Reading::Common(Diagnostic::MassLost)),
        (SLAR_DIAG_DRIVE_WORK, Reading::Common(Diagnostic::DriveWork)),
        (SLAR_DIAG_STEPS, Reading::Common(Diagnostic::Steps)),
        (SLAR_DIAG_MEMORY, Reading::Common(Diagnostic::Memory)),
        (SLAR_DIAG_SVD_RANK, Reading::Common(Diagnostic::SvdRank)),
        (SLAR_DIAG_CROSS_RANK, Reading::Common(Diagnostic::CrossRank)),
        (SLAR_DIAG_SAMPLES, Reading::Common(Diagnostic::Samples)),
        (SLAR_DIAG_GMRES_ITERATIONS, Reading::Common(Diagnostic::GmresIterations)),
        (SLAR_DIAG_ERROR_ESTIMATE, Reading::Common(Diagnostic::ErrorEstimate)),
        (SLAR_DIAG_RANK_CAPPED, Reading::Common(Diagnostic::RankCapped)),
        (SLAR_DIAG_TRACE_STEPS, Reading::Common(Diagnostic::TraceSteps)),
        (SLAR_DIAG_TOLERANCE, Reading::Common(Diagnostic::Tolerance)),
        (SLAR_DIAG_ERROR_SUM, Reading::Common(Diagnostic::ErrorSum)),
        (SLAR_DIAG_FIELD_PHASE, Reading::Common(Diagnostic::FieldPhase)),
        (SLAR_DIAG_ENERGY_RESTORED, Reading::Common(Diagnostic::EnergyRestored)),
        (SLAR_DIAG_MASS_GAINED, Reading::MassGained),
        (SLAR_DIAG_MOMENTUM_Y, Reading::Momentum(1)),
        (SLAR_DIAG_MOMENTUM_Z, Reading::Momentum(2)),
    ],
    expected: "one of the SLAR_DIAG constants",
};

pub(super) static PHASES: Family<Phase> = Family {
    members: &[
        (SLAR_PHASE_PREPARE, Phase::Prepare),
        (SLAR_PHASE_STAGES, Phase::Stages),
        (SLAR_PHASE_CROSS, Phase::Cross),
        (SLAR_PHASE_TRUNCATE, Phase::Truncate),
        (SLAR_PHASE_FIELD, Phase::Field),
        (SLAR_PHASE_CORRECTION, Phase::Correction),
    ],
    expected: "one of the SLAR_PHASE constants",
};

pub(super) static SCHEMES: Family<Scheme> = Family {
    members: &[
        (SLAR_SCHEME_AUTO, Scheme::Auto),
        (SLAR_SCHEME_SPLIT, Scheme::Split),
        (SLAR_SCHEME_PAPER, Scheme::Paper),
    ],
    expected: "SLAR_SCHEME_AUTO, SLAR_SCHEME_SPLIT or SLAR_SCHEME_PAPER",
};

pub(super) static STORAGES: Family<Storage> = Family {
    members: &[
        (SLAR_STORAGE_LOW_RANK, Storage::LowRank),
        (SLAR_STORAGE_FULL, Storage::Full),
        (SLAR_STORAGE_AUTO, Storage::Auto),
    ],
    expected: "SLAR_STORAGE_LOW_RANK, SLAR_STORAGE_FULL or SLAR_STORAGE_AUTO",
};

pub(super) static WALL_KINDS: Family<WallKind> = Family {
    members: &[
        (SLAR_WALL_ABSORBING, WallKind::Absorbing),
        (SLAR_WALL_REFLECTING, WallKind::Reflecting),
        (SLAR_WALL_INFLOW, WallKind::Inflow),
    ],
    expected: "SLAR_WALL_ABSORBING, SLAR_WALL_REFLECTING or SLAR_WALL_INFLOW",
};

/// Whether it is the potential that is given.
pub(super) static WALL_FIELD_KINDS: Family<bool> = Family {
    members: &[(SLAR_FIXED_POTENTIAL, true), (SLAR_FIXED_FIELD, false)],
    expected: "SLAR_FIXED_POTENTIAL or SLAR_FIXED_FIELD",
};

pub(super) static COLLISION_MODELS: Family<Option<Operator>> = Family {
    members: &[
        (SLAR_COLLIDE_NONE, None),
        (SLAR_COLLIDE_BGK, Some(Operator::Bgk)),
        (SLAR_COLLIDE_DOUGHERTY, Some(Operator::Dougherty)),
    ],
    expected: "SLAR_COLLIDE_NONE, SLAR_COLLIDE_BGK or SLAR_COLLIDE_DOUGHERTY",
};
