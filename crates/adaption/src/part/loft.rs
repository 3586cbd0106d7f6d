//! Lofts section loops into a closed mesh. They need not be planar, evenly spaced or alike in sampling.
//!
//! Every loop is splined and sampled anew from its tip, at arc lengths in proportion to its own
//! nose's size, so that points which are joined along the span play the same part in each section.

use recontour_formats::ParseError;
use recontour_formats::sections::Loop;
use recontour_geometry::curve::Curve;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::polyline::{Polyline, arc_lengths};
use recontour_geometry::{Interval, V3};

use super::repair::BladeEdge;
use super::{nose, square};

/// The number of points on the front third of each side. It keeps the facets there within 0.2 µm.
const FRONT_POINTS: usize = 130;
/// The number of points on the remaining two thirds of each side.
const REAR_POINTS: usize = 45;
const RING_STEP_MM: f64 = 0.5;
const MAX_RINGS: f64 = 500.0;
/// Away from the nose, a loop that turns by more than this at one point has a corner there.
const CORNER_DEG: f64 = 40.0;
/// At a trailing edge it must turn by more than this, since a round one may be given by few points.
const BASE_CORNER_DEG: f64 = 65.0;

/// Lofts the loops, most finely round the `edge` that faces towards `facing`.
pub fn loft(loops: &[Loop], span: V3, facing: V3, edge: BladeEdge) -> Result<Mesh, ParseError> {
    let resample = |section: &Loop| {
        let remedy = "check that it is an airfoil, `leading_edge` and `span_axis`, and the order of the points";
        let no_nose = || match (edge, ring(&section.points, span, -facing, BladeEdge::Leading)) {
            (BladeEdge::Leading, Some(_)) => super::edge::trailing_edge(),
            (BladeEdge::Leading, None) => ParseError::new(
                "the section that starts here has no rounded edge on the side given as `leading_edge`",
                remedy,
            ),
            (BladeEdge::Trailing, _) => ParseError::new(
                "the section that starts here has no round or square-cut trailing edge, and a knife edge cannot be milled",
                remedy,
            ),
        };
        ring(&section.points, span, facing, edge)
            .ok_or_else(|| no_nose().on_line(section.line))
            .map(|ring| (section.line, ring))
    };
    let mut rings = loops.iter().map(resample).collect::<Result<Vec<_>, ParseError>>()?;
    rings.sort_by(|a, b| a.1[0].dot(&span).total_cmp(&b.1[0].dot(&span)));
    let sites: Vec<f64> = rings.iter().map(|(_, ring)| ring[0].dot(&span)).collect();
    if let Some(i) = sites.windows(2).position(|pair| pair[1] - pair[0] < 1e-3) {
        let cause = format!("this section lies at the same span as the one from line {}", rings[i].0);
        return Err(ParseError::new(cause, "delete one, or correct `span_axis`").on_line(rings[i + 1].0));
    }
    let rail = |j: usize| Curve::through(&sites, &rings.iter().map(|(_, ring)| ring[j]).collect::<Vec<V3>>());
    let rails: Vec<Curve<V3>> = (0..rings[0].1.len()).map(rail).collect();
    let extent = Interval::around(sites.iter().copied());
    let stations = extent.stepped(RING_STEP_MM.max(extent.length() / MAX_RINGS));
    Ok(Mesh::tube(&stations.iter().map(|&at| rails.iter().map(|rail| rail.at(at)).collect()).collect::<Vec<_>>()))
}

/// Resamples a loop, starting at its tip and running counter-clockwise about the span. Returns `None` if it has no
/// nose.
fn ring(points: &[V3], span: V3, facing: V3, edge: BladeEdge) -> Option<Vec<V3>> {
    let mut points = points.to_vec();
    let turning: f64 =
        points.windows(2).map(|pair| (pair[0] - points[0]).cross(&(pair[1] - points[0])).dot(&span)).sum();
    if turning < 0.0 {
        points.reverse();
    }
    let outline = splined(&Polyline::new(points, true)?, facing, edge)?;
    let base = (edge == BladeEdge::Trailing).then(|| square::find(&outline, facing, outline.length())).flatten();
    let nose = base.or_else(|| nose::find(&outline, facing, outline.length()))?;
    let chord = outline.corners().map(|(_, point)| point - nose.apex).max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
    let rear = nose::centred(&outline, nose::foremost(&outline, chord)?, chord.normalize(), 0.02 * chord.norm())?;
    let ahead = (rear - nose.arc_mm).rem_euclid(outline.length());
    let out = side(ahead, nose.scale_mm).into_iter().map(|run| nose.arc_mm + run);
    let back =
        side(outline.length() - ahead, nose.scale_mm).into_iter().skip(1).rev().skip(1).map(|run| nose.arc_mm - run);
    out.chain(back).map(|arc| outline.at(arc)).collect()
}

/// Returns the arc lengths at which one side is sampled, from the tip to the rear. They are dense at both ends.
fn side(length: f64, scale: f64) -> Vec<f64> {
    let front = Interval::new(0.0, (length / 3.0 / scale).asinh()).divided(FRONT_POINTS);
    let rear = Interval::new(0.0, 1.0).divided(REAR_POINTS).into_iter().skip(1);
    let rear = rear.map(|share| Interval::new(length / 3.0, length).at(1.0 - (1.0 - share).powi(2)));
    front.into_iter().map(|graded| scale * graded.sinh()).chain(rear).collect()
}

/// A dense outline along splines through the loop's points, broken at its corners and opposite its front.
fn splined(coarse: &Polyline, facing: V3, edge: BladeEdge) -> Option<Polyline> {
    let front = nose::foremost(coarse, facing)?;
    let mut corners: Vec<(f64, V3)> = coarse.corners().skip(1).collect();
    for (arc, _) in corners.iter_mut() {
        *arc = (*arc - front).rem_euclid(coarse.length()) / coarse.length();
    }
    let opposite =
        (0..corners.len()).min_by(|&i, &j| (corners[i].0 - 0.5).abs().total_cmp(&(corners[j].0 - 0.5).abs()))?;
    corners.rotate_left(opposite);
    corners.push(corners[0]);
    let points: Vec<V3> = corners.iter().map(|&(_, point)| point).collect();
    let is_corner = |&i: &usize| {
        let turn = (points[i] - points[i - 1]).angle(&(points[i + 1] - points[i]));
        let is_of_base = edge == BladeEdge::Trailing && turn > BASE_CORNER_DEG.to_radians();
        is_of_base || turn > CORNER_DEG.to_radians() && (0.2..0.8).contains(&corners[i].0)
    };
    let last = points.len() - 1;
    let breaks: Vec<usize> = [0].into_iter().chain((1..last).filter(is_corner)).chain([last]).collect();
    let mut dense = Vec::new();
    for piece in breaks.windows(2).map(|ends| &points[ends[0]..=ends[1]]) {
        let sites = arc_lengths(piece);
        let curve = Curve::through(&sites, piece);
        for pair in sites.windows(2) {
            dense.extend(Interval::new(pair[0], pair[1]).divided(24)[..24].iter().map(|&at| curve.at(at)));
        }
    }
    Polyline::new(dense, true)
}
