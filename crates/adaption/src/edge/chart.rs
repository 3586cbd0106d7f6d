//! Coordinates that follow one worn section, so that its outline is a single-valued, nearly level height.
//!
//! A spine runs back along the camber line from a centre that lies `radius` behind the worn tip.
//! A point has a height above the spine and a place `q` round it: `radius` times the polar angle in front
//! of the centre, and then the depth behind it. As on the nominal, `τ = asinh(q / scale)`.
//! The *relief* is the height less that of the nominal flanks.

use std::f64::consts::FRAC_PI_2;

use recontour_geometry::curve::Curve;
use recontour_geometry::{Interval, V2, asinh};

use crate::part::nominal::Nominal;

/// The charts of all sections.
pub struct Atlas<'a> {
    pub nominal: &'a Nominal,
    pub bend: Curve<V2>,
    pub apex_mm: Curve<f64>,
    pub radius_mm: Curve<f64>,
    pub scale_mm: f64,
}

impl<'a> Atlas<'a> {
    pub fn chart(&self, s: f64) -> SectionChart<'a> {
        let apex_mm = self.apex_mm.at(s).clamp(-3.0, self.nominal.reach_mm);
        let radius_mm = self.radius_mm.at(s).max(self.scale_mm);
        SectionChart { nominal: self.nominal, s, bend: self.bend.at(s), apex_mm, radius_mm, scale_mm: self.scale_mm }
    }

    /// Returns the range of τ that covers the whole modelled depth of the nominal edge.
    pub fn taus(&self) -> Interval {
        let most = ((self.nominal.reach_mm + self.nominal.edge.scales.high) / self.scale_mm).asinh();
        Interval::new(-most, most)
    }
}

#[derive(Clone, Copy)]
pub struct SectionChart<'a> {
    nominal: &'a Nominal,
    s: f64,
    bend: V2,
    /// The depth of the worn tip.
    pub apex_mm: f64,
    pub radius_mm: f64,
    scale_mm: f64,
}

impl SectionChart<'_> {
    /// Returns the `y` of the bent camber line at a depth.
    pub fn middle(&self, depth: f64) -> f64 {
        self.nominal.camber(self.s, depth).0 + self.bend.x + self.bend.y * depth
    }

    /// How far service and clamping have moved the blade in `y`, at a depth.
    pub fn displacement(&self, depth: f64) -> f64 {
        self.bend.x + self.bend.y * depth
    }

    /// Returns the `y` of a nominal flank at a depth, after the flank has been moved with the bent camber line.
    pub fn nominal_flank(&self, side: f64, depth: f64) -> f64 {
        let (middle, half) = self.nominal.camber(self.s, depth);
        middle + self.bend.x + self.bend.y * depth + side * half
    }

    /// Returns the `y` of the spine at a depth. The spine is the camber line, continued straight in front of the
    /// centre, because a bend there would put a kink in the relief.
    pub fn spine(&self, depth: f64) -> f64 {
        let centre = self.apex_mm + self.radius_mm;
        let step = 0.1 * self.radius_mm;
        let middle = self.middle(depth.max(centre));
        if depth < centre - 1e-9 {
            middle + (self.middle(centre + step) - middle) / step * (depth - centre)
        } else {
            middle
        }
    }

    /// Returns the τ and the relief of a point of the section.
    pub fn locate(&self, point: V2) -> (f64, f64) {
        let centre = self.apex_mm + self.radius_mm;
        let behind = point.x - centre;
        let y = point.y - self.spine(point.x);
        let (q, height) = if behind < 0.0 {
            (self.radius_mm * y.atan2(-behind), V2::new(behind, y).norm())
        } else {
            ((self.radius_mm * FRAC_PI_2 + behind).copysign(y), y.abs())
        };
        (asinh(q / self.scale_mm), height - self.base(q))
    }

    pub fn point(&self, tau: f64, relief: f64) -> V2 {
        let q = self.scale_mm * tau.sinh();
        let depth = self.apex_mm + self.radius_mm + (q.abs() - self.radius_mm * FRAC_PI_2).max(0.0);
        let (sin, cos) = self.polar_angle(tau).sin_cos();
        let height = self.base(q) + relief;
        V2::new(depth - cos * height, self.spine(depth - cos * height) + sin * height)
    }

    /// Returns the polar angle about the centre, in radians. It runs from 0 at the tip to a right angle on the flanks,
    /// and has the sign of τ.
    pub fn polar_angle(&self, tau: f64) -> f64 {
        (self.scale_mm * tau.sinh() / self.radius_mm).clamp(-FRAC_PI_2, FRAC_PI_2)
    }

    /// Returns the τ range of the outline in front of `depth`. A depth ahead of the centre counts as the centre's.
    pub fn front(&self, depth: f64) -> Interval {
        let q = self.radius_mm * FRAC_PI_2 + (depth - self.apex_mm - self.radius_mm).max(0.0);
        Interval::new(-(q / self.scale_mm).asinh(), (q / self.scale_mm).asinh())
    }

    /// Returns the height from which the relief is measured at `q`. It equals half the nominal thickness far back, and
    /// passes smoothly through the tip.
    fn base(&self, q: f64) -> f64 {
        let quarter = self.radius_mm * FRAC_PI_2;
        self.nominal.camber(self.s, self.apex_mm + self.radius_mm + V2::new(q, quarter).norm() - quarter).1
    }
}
