//! Builds the surface to cut: the located model, offset to the thickness that was measured on the clean blade.

use rayon::prelude::*;
use recontour_geometry::chart::Chart;
use recontour_geometry::curve::Smoothing;
use recontour_geometry::knots::Knots;
use recontour_geometry::surface::Surface;
use recontour_geometry::surface_fit::SurfaceFit;
use recontour_geometry::{Interval, V3, smoothstep};

use super::location::Location;
use super::regions::Spot;
use super::relief::ReliefSample;
use crate::part::airfoil;
use crate::part::airfoil::Airfoil;

/// The fit extends this far past each end of the range of `t`. Its two ends are blended, so that it closes smoothly.
const OVERLAP_SHARE: f64 = 0.1;
const KNOT_STEP_MM: f64 = 2.0;
const STATION_STEP_MM: f64 = 1.5;

/// The height of the clean blade above the located model, in millimetres, as a function of `s` and `t`. Under a weld it
/// is stretched like a membrane from the seam. It therefore meets the blade there with no step, and never overshoots
/// what was measured.
pub struct Skin(Surface<f64>);

impl Skin {
    pub fn fit(airfoil: &Airfoil, samples: &[ReliefSample], spots: &[Spot]) -> Self {
        let along = airfoil.chart.surface.along.domain();
        let across = Interval::new(0.0, 1.0).grown(OVERLAP_SHARE);
        let knots = Knots::uniform(along, KNOT_STEP_MM.max(along.length() / 60.0));
        let mut fit = SurfaceFit::new(knots, Knots::new(across.divided(48)));
        let clean: Vec<&ReliefSample> =
            samples.iter().zip(spots).filter(|(_, spot)| spot.is_clean()).map(|it| it.0).collect();
        for turn in [-1.0, 0.0, 1.0] {
            fit.add(&clean, |it| across.contains(it.t + turn).then_some((it.s, it.t + turn, it.height_mm, 1.0)));
        }
        let density = clean.len() as f64 / Interval::around(clean.iter().map(|it| it.s)).length().max(1.0);
        // The smoothing length grows with the spacing of the points, so that a sparse scan is smoothed more.
        let length = (1.5 * (airfoil.girth() / density).sqrt()).max(0.8);
        let [along, across] = [length, 0.6 * length / airfoil.girth()].map(|length| Smoothing { order: 1, length });
        Self(fit.solve(density, along, across))
    }

    pub fn at(&self, s: f64, t: f64) -> f64 {
        let t = (t + 0.5 * OVERLAP_SHARE).rem_euclid(1.0) - 0.5 * OVERLAP_SHARE;
        let share = smoothstep(t / OVERLAP_SHARE + 0.5);
        if share >= 1.0 { self.0.at(s, t) } else { Interval::new(self.0.at(s, t + 1.0), self.0.at(s, t)).at(share) }
    }
}

/// Returns the target surface in the scan's frame, parametrised by the airfoil's `s` and `t`.
pub fn surface(airfoil: &Airfoil, location: &Location, skin: &Skin) -> Chart {
    let along = airfoil.chart.surface.along.domain();
    let stations = along.stepped(STATION_STEP_MM);
    let sites = airfoil::sites(airfoil.columns);
    let ring = |&s: &f64| sites.iter().map(|&t| location.to_scan(airfoil.chart.above(s, t, skin.at(s, t)))).collect();
    let grid: Vec<Vec<V3>> = stations.par_iter().map(ring).collect();
    airfoil::closed_chart(Surface::through(&stations, &sites, &grid), airfoil.columns)
}
