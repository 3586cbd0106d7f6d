//! Draws an airfoil's surface onto the points of its scan.

use rayon::prelude::*;
use recontour_formats::ParseError;
use recontour_geometry::chart::Foot;
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::polyline::Polyline;
use recontour_geometry::stats::{biweight, spread, subsample};
use recontour_geometry::surface_fit::SurfaceFit;
use recontour_geometry::{Interval, V3};

use super::frame::Level;
use crate::part::airfoil;
use crate::part::airfoil::Airfoil;

const ROUNDS: usize = 6;
const MOST_POINTS: usize = 600_000;
/// In the first round, points count up to this share of the perimeter from the surface. Then that is halved each round,
/// down to this many times the noise.
const FIRST_REACH_SHARE: f64 = 0.008;
const LAST_REACH_SIGMAS: f64 = 5.0;
/// Points this near to an end may be of the end face.
const END_BAND_MM: f64 = 0.4;
const RINGS: usize = 60;
/// The surface has so many spans of a spline from root to tip, and the rough one has the second number.
const KNOTS_ALONG: usize = 8;
const ROUGH_KNOTS_ALONG: usize = 2;
/// The first rings have so many points each, at about this pitch on a flank.
const ROUGH_POINTS: usize = 300;
const ROUGH_PITCH_MM: f64 = 0.45;
/// The fit extends this far past each end of the range of `t`, so that it closes smoothly.
const OVERLAP_SHARE: f64 = 0.1;
/// The scan must have a point in each cell of this many columns and one knot's length.
const CELL_COLUMNS: usize = 4;
/// A scan that scatters more makes no model for a repair to 10 µm.
const MOST_NOISE_MM: f64 = 0.03;

/// Returns the airfoil, and the scatter of the points about it. They must stand upright, as the `outlines` do.
pub fn fit(outlines: &[Level], points: &[V3]) -> Result<(Airfoil, f64), ParseError> {
    let sites = &Interval::new(0.0, 1.0).divided(ROUGH_POINTS)[..ROUGH_POINTS];
    let ring = |(z, hull): &Level| {
        let outline = Polyline::new(hull.0.iter().map(|corner| corner.push(*z)).collect(), true)?;
        Some(airfoil::ring(&outline, V3::z(), V3::x(), ROUGH_PITCH_MM, sites))
    };
    let mut airfoil = through(&outlines.iter().filter_map(ring).collect::<Vec<_>>(), ROUGH_KNOTS_ALONG)?;
    let points = subsample(points, MOST_POINTS);
    let mut reach_mm = FIRST_REACH_SHARE * airfoil.girth();
    for _ in 0..ROUNDS {
        let feet = feet(&airfoil, &points, reach_mm);
        airfoil = drawn_onto(&airfoil, &feet, reach_mm)?;
        reach_mm = (0.5 * reach_mm).max(LAST_REACH_SIGMAS * noise_mm(&feet));
    }
    let feet = feet(&airfoil, &points, reach_mm);
    let noise_mm = noise_mm(&feet);
    if noise_mm > MOST_NOISE_MM {
        let cause =
            format!("it scatters by {noise_mm:.3} mm about a smooth airfoil, and {MOST_NOISE_MM} mm is the most");
        return Err(ParseError::new(cause, "scan a clean, undamaged blade again, with its views well joined"));
    }
    check_covered(&airfoil, &feet)?;
    Ok((airfoil, noise_mm))
}

/// Fairs rings, from root to tip, with no more than so many spans of a spline along the blade.
fn through(rings: &[Vec<V3>], spans: usize) -> Result<Airfoil, ParseError> {
    let levels = Interval::around(rings.iter().map(|ring| ring[0].z));
    let rail = |j: usize| {
        let points = rings.iter().map(|ring| (ring[j].z, ring[j]));
        Curve::fit(Knots::new(levels.divided(spans)), points, Smoothing::fairing(0.05 * levels.length()))
    };
    let rails: Vec<Curve<V3>> = (0..rings.first().map_or(0, Vec::len)).into_par_iter().map(rail).collect();
    let ring = |z: f64| rails.iter().map(|rail| rail.at(z).xy().push(z)).collect();
    let rings: Vec<Vec<V3>> = levels.divided(RINGS).into_iter().map(ring).collect();
    let no_airfoil = |_| ParseError::new("its sections make no smooth airfoil", "remove the fixture and stray points");
    Airfoil::facing(&Mesh::tube(&rings), V3::z(), V3::x()).map_err(no_airfoil)
}

fn feet(airfoil: &Airfoil, points: &[V3], reach_mm: f64) -> Vec<Foot> {
    let inner = airfoil.levels.grown(-END_BAND_MM);
    let between_ends = points.par_iter().filter(|point| inner.contains(point.z));
    between_ends.map(|&point| airfoil.foot(point)).filter(|foot| foot.height_mm.abs() < reach_mm).collect()
}

fn noise_mm(feet: &[Foot]) -> f64 {
    spread(feet.iter().map(|foot| foot.height_mm)).unwrap_or(f64::INFINITY)
}

/// Returns the airfoil that lies at the smoothed height of the points above this one.
fn drawn_onto(airfoil: &Airfoil, feet: &[Foot], reach_mm: f64) -> Result<Airfoil, ParseError> {
    let Airfoil { levels, columns, chart, .. } = airfoil;
    let across = Interval::new(0.0, 1.0).grown(OVERLAP_SHARE);
    let mut fit = SurfaceFit::new(Knots::new(levels.divided(KNOTS_ALONG)), Knots::new(across.divided(columns / 2)));
    for turn in [-1.0, 0.0, 1.0] {
        let weighted = |foot: &Foot| (foot.s, foot.t + turn, foot.height_mm, biweight(foot.height_mm, reach_mm));
        fit.add(feet, |foot| across.contains(foot.t + turn).then(|| weighted(foot)));
    }
    // Few of the points lie on the edges, where the columns crowd. So the smoothing is weighed as for a tenth of them.
    let density = 0.1 * feet.len() as f64 / levels.length();
    let heights =
        fit.solve(density, Smoothing::bending(0.02 * levels.length()), Smoothing::bending(0.5 / *columns as f64));
    let sites = &Interval::new(0.0, 1.0).divided(8 * columns)[..8 * columns];
    let ring = |s: f64| {
        let height = heights.section(s);
        sites.iter().map(|&t| chart.above(s, t, height.at(t)).xy().push(s)).collect()
    };
    through(&levels.divided(RINGS).into_par_iter().map(ring).collect::<Vec<_>>(), KNOTS_ALONG)
}

/// Refuses a scan with a hole, in which the surface would be a guess.
fn check_covered(airfoil: &Airfoil, feet: &[Foot]) -> Result<(), ParseError> {
    let Airfoil { levels, columns, .. } = airfoil;
    let width = columns / CELL_COLUMNS;
    let mut is_seen = vec![false; KNOTS_ALONG * width];
    for foot in feet {
        let row = (((foot.s - levels.low) / levels.length() * KNOTS_ALONG as f64) as usize).min(KNOTS_ALONG - 1);
        is_seen[row * width + (foot.t * width as f64) as usize % width] = true;
    }
    let Some(cell) = is_seen.iter().position(|is_seen| !is_seen) else { return Ok(()) };
    let s = levels.at(((cell / width) as f64 + 0.5) / KNOTS_ALONG as f64);
    let face = airfoil.face(((cell % width) as f64 + 0.5) / width as f64).name();
    let cause = format!("it has no points on the {face}, {:.0} mm from the tip", levels.high - s);
    Err(ParseError::new(cause, "scan that part again, and more finely if it is an edge"))
}
