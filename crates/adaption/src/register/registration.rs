//! The motion that brings a scan onto its nominal model.

use nalgebra::Isometry3;
use recontour_geometry::{V3, move_all};
use serde::{Deserialize, Serialize};

pub(crate) type Pose = Isometry3<f64>;

/// The motion from the scan's frame to the nominal model's. It is a rotation about X, Y and Z in that order, followed
/// by a shift.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Registration {
    pub rotate_deg: [f64; 3],
    pub shift_mm: [f64; 3],
    /// The scatter of the flanks about the nominal ones, once bend and twist are allowed for.
    pub residual_mm: f64,
    /// The uncertainty that the registration adds to the measured chord loss.
    pub chord_uncertainty_mm: f64,
    /// If the model is the same end for end: the point of the scan that was taken for the start of the edge.
    pub symmetric_from_mm: Option<[f64; 3]>,
}

impl Registration {
    pub fn pose(&self) -> Isometry3<f64> {
        let [x, y, z] = self.rotate_deg.map(f64::to_radians);
        Isometry3::from_parts(self.shift_mm.into(), nalgebra::UnitQuaternion::from_euler_angles(x, y, z))
    }

    pub fn apply(&self, points: &mut [V3]) {
        move_all(&self.pose(), points);
    }

    /// Returns the warning that tells the operator how the scan was moved, and what that means for a program made from
    /// it.
    pub fn warning(&self) -> String {
        let list = |[x, y, z]: [f64; 3]| format!("{x:.3}, {y:.3}, {z:.3}");
        let ends = self.symmetric_from_mm.map_or(String::new(), |start| {
            format!(
                ". The model is the same end for end: the end at {} mm in the scan was taken for the start of the \
                 span, so do not clamp the blade the other way round",
                list(start)
            )
        });
        let chord = match self.chord_uncertainty_mm {
            0.0 => String::new(),
            off => format!("; chord loss may be off by {off:.2} mm"),
        };
        format!(
            "the scan was registered to the nominal model: turned by {}° about X, Y and Z and shifted by {} mm, with \
             a residual of {:.3} mm{chord}. A program from this scan is in the nominal \
             model's frame, and is right only if the blade is clamped exactly so: any error of clamping is cut into \
             the blade{ends}",
            list(self.rotate_deg),
            list(self.shift_mm),
            self.residual_mm,
        )
    }
}
