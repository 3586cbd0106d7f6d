//! The input from which figures are measured: one scan, and the surface fitted through it.

use recontour_adaption::edge::limits::Finding;
use recontour_adaption::edge::profile::Profile;
use recontour_adaption::edge::target::Target;
use recontour_adaption::edge::worn::Worn;
use recontour_geometry::{V2, V3};

use crate::figure::Figure;

/// One scan, and the surface fitted through it.
#[derive(Clone, Copy)]
pub(crate) struct Scanned<'a> {
    pub surface: &'a Worn<'a>,
    pub points: &'a [V3],
    /// For a rescan: the blade before the cut, and the target.
    pub plan: Option<(&'a Worn<'a>, &'a Target)>,
    /// For a prediction: the target to which the scanned blade is yet to be cut.
    pub to_cut: Option<&'a Target>,
    /// The ratio of the size that the nose should have to the nominal size.
    pub scale: f64,
    /// The stock that should stand on that nose, for polishing.
    pub polish_mm: f64,
    /// The uncertainty of one point of the surface.
    pub surface_mm: f64,
}

impl Scanned<'_> {
    pub fn limit(&self, finding: &Finding) -> Figure {
        Figure::of_limit(finding, self.surface_mm, self.surface.datum.source)
    }

    /// Returns the nominal section at `s`, moved to where service has bent the blade, so that only shapes are compared.
    pub fn bent_nominal(&self, s: f64) -> Profile {
        Profile::nominal(self.surface.nominal, s)
            .mapped(|point| point + V2::y() * self.surface.displacement(s, point.x))
    }

    /// Returns the section that the cut should have left at `s`. The result is `None` unless this is a rescan and the
    /// section was cut.
    pub fn planned(&self, s: f64) -> Option<Profile> {
        let (worn, target) = self.plan.filter(|(_, target)| target.covers(s))?;
        Some(Profile::of(worn, Some(target), s))
    }
}
