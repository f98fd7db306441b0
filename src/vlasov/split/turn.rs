//! Rotations of a velocity about any axis.

use std::f64::consts::TAU;

use crate::grid::MAX_AXES;

pub(super) type Vector = [f64; MAX_AXES];
/// By rows.
pub(super) type Rotation = [Vector; MAX_AXES];

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// A rotation by `angle` about a unit vector, which is zero if the angle is.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub axis: Vector,
    pub angle: f64,
}

impl Turn {
    pub fn new(vector: Vector) -> Self {
        let angle = dot(vector, vector).sqrt();
        Self { axis: if angle > 0.0 { vector.map(|component| component / angle) } else { [0.0; MAX_AXES] }, angle }
    }

    /// The angle less whole turns, between -pi and pi.
    pub fn reduced(&self) -> f64 {
        self.angle - TAU * (self.angle / TAU).round()
    }

    /// `along` times the part of v along the axis, `across` times the rest, and `sideways` times `axis x v`.
    pub fn mix(&self, v: Vector, [along, across, sideways]: Vector) -> Vector {
        let (parallel, normal) = (dot(self.axis, v), cross(self.axis, v));
        std::array::from_fn(|k| (along - across) * parallel * self.axis[k] + across * v[k] + sideways * normal[k])
    }

    /// Rodrigues' formula, for another angle about the same axis.
    pub fn rotation(&self, angle: f64) -> Rotation {
        let (sin, cos) = angle.sin_cos();
        // Row k is the unit vector k turned the other way.
        std::array::from_fn(|k| self.mix(std::array::from_fn(|l| f64::from(l == k)), [1.0, cos, -sin]))
    }

    /// The weights, for [`Self::mix`], of the integral of the rotation up to `angle`, over the whole angle.
    /// Along the axis it is `share`.
    pub fn integral(&self, angle: f64, share: f64) -> Vector {
        if self.angle == 0.0 {
            return [share, share, 0.0];
        }
        [share, angle.sin() / self.angle, 2.0 * (0.5 * angle).sin().powi(2) / self.angle]
    }
}
