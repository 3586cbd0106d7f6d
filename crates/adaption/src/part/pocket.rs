//! The pocket of a squealer tip. A repair restores the outer wall and the top of the rim, and leaves the pocket alone.

use recontour_formats::ParseError;
use recontour_formats::settings::require;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::{Interval, V3};
use serde::Deserialize;

use super::airfoil::Airfoil;

/// A point that lies further than this inside the flanks is not of them.
const INSIDE_MM: f64 = 0.1;
/// A point this near to the pocket may be of it, for the blade's own errors.
const MARGIN_MM: f64 = 0.1;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pocket {
    /// The width of the rim where it is narrowest.
    pub rim_mm: f64,
    pub depth_mm: f64,
}

impl Pocket {
    /// Measures the pocket of a model whose end face has a floor below it.
    pub(super) fn of(mesh: &Mesh, airfoil: &Airfoil) -> Option<Self> {
        let depth_mm = airfoil.tip.floor_depth_mm?;
        let inset_mm = |corner: V3| -airfoil.foot(corner).height_mm;
        let is_near_tip = |corners: &[V3; 3]| corners.iter().all(|&it| airfoil.tip.beyond(it) > -depth_mm - MARGIN_MM);
        let insets = mesh.triangles.iter().map(|&triangle| mesh.corners(triangle)).filter(is_near_tip);
        let nearest_mm = insets.map(|corners| Interval::around(corners.map(inset_mm)).low);
        let rim_mm = nearest_mm.filter(|&inset_mm| inset_mm > INSIDE_MM + airfoil.fairing_mm).reduce(f64::min)?;
        Some(Self { rim_mm, depth_mm })
    }

    pub(super) fn check(&self) -> Result<(), ParseError> {
        require("rim_mm", self.rim_mm, 0.2..=10.0).and(require("depth_mm", self.depth_mm, 0.1..=20.0))
    }

    /// Tells whether a place lies over the pocket, from its height above the flanks.
    pub fn is_under(&self, height_mm: f64) -> bool {
        height_mm < MARGIN_MM - self.rim_mm
    }

    /// Tells whether a point is on the pocket's wall or floor, from its height above the flanks and how far it lies
    /// beyond the end face.
    pub fn holds(&self, height_mm: f64, beyond_mm: f64) -> bool {
        self.is_under(height_mm) && (-self.depth_mm - 1.0..-0.5 * MARGIN_MM).contains(&beyond_mm)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::testing::Vane;

    fn airfoil(pocket_rings: &[f64]) -> Airfoil {
        let angles = || (0..400).map(|j| TAU * f64::from(j) / 400.0);
        let outer = |z: f64| angles().map(|u| Vane::NEW.at(z, u)).collect::<Vec<V3>>();
        // The pocket's outline is that of the blade, drawn in by 0.7 mm and kept off its thin ends.
        let inner = |&z: &f64| {
            let kept_off = |u: f64| u.cos().clamp(-0.75, 0.8).acos().copysign(u.sin());
            angles().map(|u| Vane::NEW.above(Vane::SPAN, kept_off(u), -0.7).xy().push(z)).collect()
        };
        let levels = Interval::new(0.0, Vane::SPAN).divided(40).into_iter();
        let rings: Vec<Vec<V3>> = levels.map(outer).chain(pocket_rings.iter().map(inner)).collect();
        Airfoil::facing(&Mesh::tube(&rings), V3::z(), V3::x()).unwrap()
    }

    #[test]
    fn a_models_pocket_is_measured_and_its_rim_is_the_end_face() {
        let squealer = airfoil(&[Vane::SPAN, Vane::SPAN - 1.5]);
        let Pocket { rim_mm, depth_mm } = squealer.pocket.unwrap();
        // The blade twists by 0.012 rad over the depth of the upright wall, which ends 12 mm from its axis.
        assert!((rim_mm - (0.7 - 0.012 * 12.0)).abs() < 0.01 && (depth_mm - 1.5).abs() < 0.001, "{rim_mm} {depth_mm}");
        assert!(squealer.tip.misfit_mm < 0.001 && (squealer.levels.high - Vane::SPAN).abs() < 0.001);
        assert!(airfoil(&[]).pocket.is_none());
    }
}
