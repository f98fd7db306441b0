//! The constants of the interface. Each family has its own range, so that a mix-up is an error.

use crate::error::{Error, Result};
use crate::machine::Phase;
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
const _: () =
    assert!(SLAR_MIN_POINTS as usize == crate::grid::MIN_POINTS && SLAR_MAX_POINTS as usize == crate::grid::MAX_POINTS);

/// The axis wraps round.
pub const SLAR_PERIODIC: i32 = 101;
/// Nothing flows in at the ends of the axis, and what flows out is gone.
pub const SLAR_ZERO: i32 = 102;

/// Tolerances multiply the norm of f less its average: over x for Vlasov, over the grid for advection.
pub const SLAR_TOL_RELATIVE: i32 = 201;
/// Tolerances bound the root of the sum of squares over the grid, as in the paper.
pub const SLAR_TOL_ABSOLUTE: i32 = 202;

/// No correction.
pub const SLAR_CONSERVE_NONE: i32 = 301;
/// Each species' mass, locally.
pub const SLAR_CONSERVE_MASS: i32 = 302;
/// Local mass, and globally the total momentum and energy.
pub const SLAR_CONSERVE_ALL: i32 = 303;

/// Plain GMRES.
pub const SLAR_PRECONDITIONER_NONE: i32 = 351;
/// GMRES with an incomplete LU.
pub const SLAR_PRECONDITIONER_ILU: i32 = 352;

/// The integral of f.
pub const SLAR_DIAG_MASS: i32 = 401;
/// Vlasov: the particle mass times the integral of v f.
pub const SLAR_DIAG_MOMENTUM: i32 = 402;
/// Vlasov: the particle mass times the integral of v^2 f / 2.
pub const SLAR_DIAG_KINETIC_ENERGY: i32 = 403;
/// Vlasov: the integral of E^2 / 2, without the drive. Calls the field solver once.
pub const SLAR_DIAG_FIELD_ENERGY: i32 = 404;
/// The root of the integral of f^2.
pub const SLAR_DIAG_L2_NORM: i32 = 405;
/// Vlasov: the integral of f that has left through zero boundaries since the state was set.
pub const SLAR_DIAG_MASS_LOST: i32 = 406;
/// Vlasov: the work of the drive on the species since its state was set.
pub const SLAR_DIAG_DRIVE_WORK: i32 = 407;
/// The steps taken.
pub const SLAR_DIAG_STEPS: i32 = 408;
/// The bytes of arrays that the handle holds.
pub const SLAR_DIAG_MEMORY: i32 = 409;
/// Last step: the rank that the truncation kept.
pub const SLAR_DIAG_SVD_RANK: i32 = 421;
/// Last step: the rank of the cross.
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
    members: &[(SLAR_PERIODIC, Boundary::Periodic), (SLAR_ZERO, Boundary::Zero)],
    expected: "SLAR_PERIODIC or SLAR_ZERO",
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

pub(super) static DIAGNOSTICS: Family<Diagnostic> = Family {
    members: &[
        (SLAR_DIAG_MASS, Diagnostic::Mass),
        (SLAR_DIAG_MOMENTUM, Diagnostic::Momentum),
        (SLAR_DIAG_KINETIC_ENERGY, Diagnostic::KineticEnergy),
        (SLAR_DIAG_FIELD_ENERGY, Diagnostic::FieldEnergy),
        (SLAR_DIAG_L2_NORM, Diagnostic::L2Norm),
        (SLAR_DIAG_MASS_LOST, Diagnostic::MassLost),
        (SLAR_DIAG_DRIVE_WORK, Diagnostic::DriveWork),
        (SLAR_DIAG_STEPS, Diagnostic::Steps),
        (SLAR_DIAG_MEMORY, Diagnostic::Memory),
        (SLAR_DIAG_SVD_RANK, Diagnostic::SvdRank),
        (SLAR_DIAG_CROSS_RANK, Diagnostic::CrossRank),
        (SLAR_DIAG_SAMPLES, Diagnostic::Samples),
        (SLAR_DIAG_GMRES_ITERATIONS, Diagnostic::GmresIterations),
        (SLAR_DIAG_ERROR_ESTIMATE, Diagnostic::ErrorEstimate),
        (SLAR_DIAG_RANK_CAPPED, Diagnostic::RankCapped),
        (SLAR_DIAG_TRACE_STEPS, Diagnostic::TraceSteps),
        (SLAR_DIAG_TOLERANCE, Diagnostic::Tolerance),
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
