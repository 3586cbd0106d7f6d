//! The surface to cut: the located model, made as thick as the clean blade is measured to be.

use rayon::prelude::*;

use super::location::Location;
use super::regions::Spot;
use super::relief::Sample;
use crate::geometry::chart::Chart;
use crate::geometry::curve::Smoothing;
use crate::geometry::knots::Knots;
use crate::geometry::surface::Surface;
use crate::geometry::surface_fit::SurfaceFit;
use crate::geometry::{Interval, V3, smoothstep};
use crate::part::airfoil::{self, Airfoil};

/// The fit goes this far past each end of `t`, and its two ends are faded into each other.
const OVERLAP: f64 = 0.1;
const KNOT_STEP: f64 = 2.0;
const STATION_STEP: f64 = 1.5;

/// How far the clean blade stands above the located model. Under a weld it is stretched like a membrane from
/// the seam, so it meets the blade there with no step, and never swings beyond what was measured.
pub struct Skin(Surface<f64>);

impl Skin {
    pub fn fit(airfoil: &Airfoil, samples: &[Sample], spots: &[Spot]) -> Self {
        let (along, across) = (airfoil.chart.surface.along.domain(), Interval::new(0.0, 1.0).grown(OVERLAP));
        let knots = Knots::uniform(along, KNOT_STEP.max(along.length() / 60.0));
        let mut fit = SurfaceFit::new(knots, Knots::new(across.divided(48)));
        let clean: Vec<&Sample> =
            samples.iter().zip(spots).filter(|(_, spot)| spot.is_clean()).map(|it| it.0).collect();
        for turn in [-1.0, 0.0, 1.0] {
            fit.add(&clean, |it| across.contains(it.t + turn).then_some((it.s, it.t + turn, it.height, 1.0)));
        }
        let density = clean.len() as f64 / Interval::around(clean.iter().map(|it| it.s)).length().max(1.0);
        // Sparse points are smoothed over their own spacing.
        let length = (1.5 * (airfoil.girth() / density).sqrt()).max(0.8);
        let [along, across] = [length, 0.6 * length / airfoil.girth()].map(|length| Smoothing { order: 1, length });
        Self(fit.solve(density, along, across))
    }

    pub fn at(&self, s: f64, t: f64) -> f64 {
        let t = (t + 0.5 * OVERLAP).rem_euclid(1.0) - 0.5 * OVERLAP;
        let share = smoothstep(t / OVERLAP + 0.5);
        if share >= 1.0 { self.0.at(s, t) } else { Interval::new(self.0.at(s, t + 1.0), self.0.at(s, t)).at(share) }
    }
}

/// In the scan's frame, with the airfoil's `s` and `t`.
pub fn surface(airfoil: &Airfoil, location: &Location, skin: &Skin) -> Chart {
    let along = airfoil.chart.surface.along.domain();
    let (stations, sites) = (along.stepped(STATION_STEP), airfoil::sites(airfoil.columns));
    let ring = |&s: &f64| sites.iter().map(|&t| location.to_scan(airfoil.chart.above(s, t, skin.at(s, t)))).collect();
    let grid: Vec<Vec<V3>> = stations.par_iter().map(ring).collect();
    airfoil::closed_chart(Surface::through(&stations, &sites, &grid), airfoil.columns)
}
