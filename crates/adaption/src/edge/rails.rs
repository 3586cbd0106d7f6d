//! Sorts the points of an edge into the rails that are searched for damage.
//!
//! The *front* is the middle of the thickness, seen from ahead: a point there is of the nose or of a notch's floor,
//! however deep it lies. The rest is *flank*, seen along its normal.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, binned};
use recontour_geometry::stats::median;
use recontour_geometry::table::Table;
use recontour_geometry::{Interval, V2, asinh};

use super::fit::Fit;
use super::sample::{Charted, Sample};
use crate::damage::rail::{Rail, Reading};
use crate::damage::sites::RAIL_WIDTH_MM;

/// The front extends to either side by this share of the half thickness. No flank is eroded as thin as that.
const FRONT_SHARE: f64 = 0.6;
/// The width of a rail on the front. Several views see the front, and a wider rail takes in points from each of them.
const FRONT_RAIL_MM: f64 = 0.4;
/// The nose's shape is tabulated at stations this far apart.
const SHAPE_STEP_MM: f64 = 0.5;
/// The largest polar angle at which the nose's shape is tabulated, in radians.
const SHAPE_ANGLE: f64 = 1.2;
/// At an end of the blade, front points more than this far behind the tip may belong to the end face.
const END_FACE_DEPTH_MM: f64 = 2.5;
/// The fewest such deep points that make an end face.
const END_FACE_POINTS: usize = 20;
/// Points within this distance of the fitted end face belong to it.
const END_FACE_MM: f64 = 0.1;

pub struct Rails {
    pub front: Vec<Rail>,
    /// The rails of each flank, from the nose backwards. An entry is `None` where too little was scanned.
    pub flanks: [Vec<Option<Rail>>; 2],
}

enum RailPlace {
    Front(i32),
    /// The rail's number is counted from the tip, and is negative on the `−y` side.
    Flank(i32),
}

impl Rails {
    /// Builds the rails. The flank rails extend for `arc_mm` round the section from the tip.
    pub fn new(fit: &Fit, samples: &[Sample], charted: &[Charted], arc_mm: f64) -> Self {
        let atlas = &fit.atlas;
        let domain = fit.atlas.nominal.edge.domain();
        let stations = domain.stepped(SHAPE_STEP_MM);
        let shapes: Vec<Table> = stations.par_iter().map(|&s| nose_shape(fit, s)).collect();
        let stoutest = Interval::around(stations.iter().map(|&s| atlas.chart(s).radius_mm)).high;
        let front_rails = (2.0 * FRONT_SHARE * stoutest / FRONT_RAIL_MM).floor().max(1.0);

        let placed = |(&Sample { s, point, .. }, on_chart): (&Sample, &Charted)| {
            let chart = Some(atlas.chart(s)).filter(|_| domain.contains(s))?;
            let aside = (point.y - chart.spine(point.x)) / chart.radius_mm;
            if aside.abs() < FRONT_SHARE {
                let place = (s - domain.low) / domain.length() * (stations.len() - 1) as f64;
                let index = (place as usize).min(stations.len() - 2);
                let shape =
                    Interval::new(shapes[index].at(aside), shapes[index + 1].at(aside)).at(place - index as f64);
                let rail = bin(aside + FRONT_SHARE, 2.0 * FRONT_SHARE / front_rails);
                return Some((RailPlace::Front(rail), Reading { s, inward_mm: point.x - shape, at: point }));
            }
            let arc = Some(atlas.scale_mm * on_chart.tau.sinh()).filter(|arc| arc.abs() < arc_mm)?;
            let rail = bin(arc, RAIL_WIDTH_MM);
            // The residual is free of the surface's slope across the rail. The smooth relief is then added back, with
            // its value at the middle of the rail.
            let middle = asinh((f64::from(rail) + 0.5) * RAIL_WIDTH_MM / atlas.scale_mm);
            let inward_mm = -(on_chart.residual_mm + fit.relief.at(s, middle));
            Some((RailPlace::Flank(rail), Reading { s, inward_mm, at: point }))
        };
        let all: Vec<(RailPlace, Reading)> = samples.par_iter().zip(charted).filter_map(placed).collect();
        let front = binned(all.iter().filter_map(|&(ref place, reading)| match *place {
            RailPlace::Front(rail) => Some((rail, reading)),
            RailPlace::Flank(_) => None,
        }));
        let flanks = binned(all.iter().filter_map(|&(ref place, reading)| match *place {
            RailPlace::Flank(rail) => Some((rail, reading)),
            RailPlace::Front(_) => None,
        }));

        let front = front.par_iter().filter_map(|(_, readings)| without_end_faces(fit, Rail::new(readings)?)).collect();
        let count = (arc_mm / RAIL_WIDTH_MM).ceil() as i32;
        let rail = |number: i32| Rail::new(&flanks.iter().find(|(rail, _)| *rail == number)?.1);
        let flanks =
            [(-1, -1), (0, 1)].map(|(first, way)| (0..count).into_par_iter().map(|i| rail(first + way * i)).collect());
        Self { front, flanks }
    }
}

/// Tabulates the depth of the smooth nose behind its own tip against the distance from the camber line, in radii.
fn nose_shape(fit: &Fit, s: f64) -> Table {
    let chart = fit.atlas.chart(s);
    let relief = fit.relief.section(s);
    let corner = |angle: f64| {
        let tau = asinh(angle * chart.radius_mm / fit.atlas.scale_mm);
        let point = chart.point(tau, relief.at(tau));
        ((point.y - chart.spine(point.x)) / chart.radius_mm, point.x - chart.apex_mm)
    };
    Table::new(Interval::new(-SHAPE_ANGLE, SHAPE_ANGLE).divided(40).into_iter().map(corner))
}

/// Takes out what a front rail shows of the blade's end faces, which would pass for broken corners.
fn without_end_faces(fit: &Fit, rail: Rail) -> Option<Rail> {
    let nominal = fit.atlas.nominal;
    let behind_tip = |point: &Reading| point.at.x - fit.atlas.chart(point.s).apex_mm;
    let face = |end: f64| {
        let near_end =
            rail.points_in(Interval::new(end, end).grown(nominal.reach_mm.min(0.25 * nominal.edge.domain().length())));
        let is_deep = |point: &&Reading| behind_tip(point) > END_FACE_DEPTH_MM.min(0.4 * nominal.reach_mm);
        let mut deep: Vec<V2> = near_end.iter().filter(is_deep).map(|point| V2::new(point.at.x, point.s)).collect();
        deep.sort_by(|a, b| a.x.total_cmp(&b.x));
        let (fore, aft) = deep.split_at_checked(deep.len() / 2).filter(|_| deep.len() >= END_FACE_POINTS)?;
        let middle = |half: &[V2], axis: usize| median(&mut half.iter().map(|point| point[axis]).collect::<Vec<f64>>());
        let from = V2::new(middle(fore, 0)?, middle(fore, 1)?);
        let to = V2::new(middle(aft, 0)?, middle(aft, 1)?);
        let s_at = move |depth: f64| from.y + (to.y - from.y) * (depth - from.x) / (to.x - from.x).max(END_FACE_MM);
        let on_face = deep.iter().filter(|point| (point.y - s_at(point.x)).abs() < END_FACE_MM).count();
        // A deep notch has a floor too, but it does not run on to the blade's end.
        let reaches_end = (s_at(fit.atlas.chart(end).apex_mm) - end).abs() < END_FACE_DEPTH_MM;
        (2 * on_face > deep.len() && reaches_end).then_some(s_at)
    };
    let [first, last] = [nominal.edge.domain().low, nominal.edge.domain().high].map(face);
    if first.is_none() && last.is_none() {
        return Some(rail);
    }
    let is_between = |point: &Reading| {
        first.is_none_or(|s_at| point.s > s_at(point.at.x) + END_FACE_MM)
            && last.is_none_or(|s_at| point.s < s_at(point.at.x) - END_FACE_MM)
    };
    Rail::new(&rail.points.iter().copied().filter(is_between).collect::<Vec<Reading>>())
}
