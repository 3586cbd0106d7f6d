//! The sensor's views all round an airfoil and of its end face, for a weld that may be anywhere on it.
//!
//! Each view runs along the span, and keeps one line of the surface at the reference distance.

use rayon::prelude::*;

use super::orient::Follower;
use super::scan::{self, ScanPath, Spot, View};
use crate::acquire::setup::MotionAxis;
use crate::geometry::frames::Point;
use crate::geometry::kinematics::Rotary;
use crate::geometry::polyline::thin;
use crate::geometry::{Interval, V3};
use crate::machine::Setup;
use crate::part::airfoil::Airfoil;
use crate::refusal::Refusal;

/// Unless `span_mm` says otherwise, this share of the airfoil next to the root is left out: the clamp hides it.
const HIDDEN: f64 = 0.3;
/// A weld may stand this far past the tip.
const OVERHANG: f64 = 2.0;
/// How far a view is raised from the surface's normal towards the tip, in degrees. The steep one shows the end face.
const RAISED: [f64; 2] = [10.0, 50.0];
/// The stretch of span that a steep view runs over.
const TOP: f64 = 6.0;
const LINES: usize = 32;
const MAX_VIEWS: usize = 24;
/// Views are checked against each other, so the spots must be seen this many degrees within the incidence limit.
const OVERLAP: f64 = 5.0;

/// The `s` that is scanned, up to the end face.
pub fn stretch(setup: &Setup, airfoil: &Airfoil) -> Interval {
    let (levels, sign) = (airfoil.levels, airfoil.span.sum());
    let given = setup.part.file.repair.span_mm.map(|ends| Interval::around(ends.map(|end| end * sign)).low);
    Interval::new(levels.grown(-TOP.min(0.4 * levels.length())).clamp(given.unwrap_or(levels.at(HIDDEN))), levels.high)
}

pub fn plan(setup: &Setup, airfoil: &Airfoil) -> Result<ScanPath, Refusal> {
    let (machine, surface, stretch) = (&setup.machine, &airfoil.chart.surface, stretch(setup, airfoil));
    let placement = setup.placement.transform();
    let rotary = |t: f64, raised: f64| {
        let (s, raised) = (if raised == RAISED[0] { stretch.at(0.5) } else { stretch.high }, raised.to_radians());
        let normal = surface.tangents(s, t).normal();
        let level = (normal - airfoil.span * normal.dot(&airfoil.span)).normalize();
        let look = placement.direction(level * raised.cos() + airfoil.span * raised.sin());
        let Rotary { a, c } = Follower::new(machine.travel.a()).rotary(look);
        Rotary { a: a.round(), c: c.round() }
    };
    let seen = rotary(0.25, RAISED[0]).rotation().inverse() * placement.direction(airfoil.span);
    let motion = if seen.x.abs() >= seen.y.abs() { MotionAxis::X } else { MotionAxis::Y };
    let view = |(t, raised): (f64, f64)| {
        let (rotary, origin) = (rotary(t, raised), machine.mounting.transform(motion).shift());
        let to_machine = setup.machine_to_workpiece(rotary).inverse();
        let scanned = if raised == RAISED[0] { stretch } else { Interval::new(stretch.high - TOP, stretch.high) };
        // A straight line keeps the feed steady; the band takes up the blade's bow.
        let [root, tip] =
            [scanned.low, scanned.high].map(|s| to_machine.point(Point::new(surface.at(s, t))).coordinates() - origin);
        let bowed = |s: f64| {
            let straight = root.lerp(&tip, (s - scanned.low) / scanned.length());
            let on = scanned.clamp(s);
            let bow = to_machine.point(Point::new(surface.at(on, t))).coordinates()
                - origin
                - root.lerp(&tip, (on - scanned.low) / scanned.length());
            if raised == RAISED[0] { straight + bow } else { straight }
        };
        // From above, the end face reaches further than the line does.
        let beyond = OVERHANG + if raised == RAISED[0] { 0.0 } else { 2.0 * TOP };
        let run_up = scan::run_up(machine.scan.feed_mm_min) / raised.to_radians().cos();
        let dense: Vec<V3> = Interval::new(scanned.low, scanned.high + beyond)
            .grown(run_up)
            .stepped(1.0)
            .into_iter()
            .map(bowed)
            .collect();
        let sees = Interval::around([root, tip].map(|end| motion.of(end))).grown(-3.0);
        View { rotary, motion, points: thin(&dense, 1.0, |_, _| true).into_iter().map(|i| dense[i]).collect(), sees }
    };
    // Lines at even distances, and where the edges turn.
    let even = (0..LINES).map(|i| {
        crate::geometry::bisect(0.0, 1.0, 1e-4, |t| airfoil.arc(t) >= airfoil.girth() * i as f64 / LINES as f64)
    });
    let lines = even.chain([0.5, 0.02, 0.98, 0.48, 0.52, 0.05, 0.95, 0.45, 0.55]);
    let mut candidates: Vec<View> = lines.flat_map(|t| RAISED.map(|raised| view((t, raised)))).collect();
    candidates.retain(|view| machine.travel.a().contains(view.rotary.a));

    let (mut unseen, mut views) = (spots(airfoil, stretch), Vec::new());
    let incidence = machine.scan.max_incidence_deg - OVERLAP;
    while let Some(&Spot { s, depth, .. }) = unseen.first() {
        let left: Vec<Vec<Spot>> =
            candidates.par_iter().map(|view| scan::unseen(setup, view, &unseen, incidence)).collect();
        let best = left.into_iter().enumerate().min_by_key(|(_, left)| left.len());
        let Some((i, left)) = best.filter(|(_, left)| left.len() < unseen.len() && views.len() < MAX_VIEWS) else {
            return Err(Refusal::OutOfSight { span_mm: s * airfoil.span.sum(), depth_mm: depth });
        };
        views.push(candidates.remove(i));
        unseen = left;
    }
    // The table then turns once round.
    views.sort_by(|a, b| a.rotary.c.total_cmp(&b.rotary.c));
    Ok(ScanPath { feed_mm_min: machine.scan.feed_mm_min, views })
}

fn spots(airfoil: &Airfoil, stretch: Interval) -> Vec<Spot> {
    let (surface, sites) = (&airfoil.chart.surface, Interval::new(0.0, 1.0).divided(airfoil.columns / 2));
    let spot = |s: f64, t: f64, is_on_face: bool| {
        let on = surface.tangents(s, t);
        let normal = if is_on_face { airfoil.span } else { on.normal() };
        Spot { s, depth: airfoil.place(s, t)[1], point: on.point + airfoil.span * f64::from(is_on_face) * 0.5, normal }
    };
    let on_flanks = stretch.divided(8).into_iter().flat_map(|s| sites.iter().map(move |&t| (s, t, false)));
    on_flanks
        .chain(sites.iter().map(|&t| (stretch.high, t, true)))
        .map(|(s, t, is_on_face)| spot(s, t, is_on_face))
        .collect()
}
