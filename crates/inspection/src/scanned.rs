//! One scan, and the surface through it, as the figures take them.

use recontour_adaption::edge::limits::Finding;
use recontour_adaption::edge::profile::Profile;
use recontour_adaption::edge::target::Target;
use recontour_adaption::edge::worn::Worn;
use recontour_geometry::{V2, V3};

use crate::figure::Figure;

/// One scan, and the surface through it.
#[derive(Clone, Copy)]
pub(crate) struct Scanned<'a> {
    pub surface: &'a Worn<'a>,
    pub points: &'a [V3],
    /// For a rescan: the blade before the cut, and the target.
    pub plan: Option<(&'a Worn<'a>, &'a Target)>,
    /// For a prediction: the target that is yet to be cut from it.
    pub to_cut: Option<&'a Target>,
    /// The size that its nose should have, over the nominal one's.
    pub scale: f64,
    /// The uncertainty of one place of the surface.
    pub surface_mm: f64,
}

impl Scanned<'_> {
    pub fn limit(&self, finding: &Finding) -> Figure {
        Figure::of_limit(finding, self.surface_mm, self.surface.datum.source)
    }

    /// The nominal section where service has bent it to, so that shapes are compared.
    pub fn bent_nominal(&self, s: f64) -> Profile {
        Profile::nominal(self.surface.nominal, s)
            .mapped(|point| point + V2::y() * self.surface.displacement(s, point.x))
    }

    /// What the cut should have left, in a section that was cut.
    pub fn planned(&self, s: f64) -> Option<Profile> {
        let (worn, target) = self.plan.filter(|(_, target)| target.surface.along.domain().contains(s))?;
        Some(Profile::of(worn, Some(target), s))
    }
}
