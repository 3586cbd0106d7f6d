//! Builds the stock model of a worn edge and its target.

use rayon::iter::Either;
use rayon::prelude::*;
use recontour_geometry::stock::{DEXEL_FAN_RAD, DEXEL_PITCH_MM, Dexel, ROW_STEP_MM, Row, SpanLine, Stock, StockModel};
use recontour_geometry::{Interval, V3, bisect};

use super::BODY_GAP_MM;
use crate::edge::target::Target;
use crate::edge::worn::Worn;
use crate::part::EdgePart;

/// The scan, and not the nominal model, describes the blade up to the tool's radius plus this margin past the target.
const MEASURED_MARGIN_MM: f64 = 3.0;
/// The limit on the number of rows, and on the number of dexels in a row. It applies only to a very large target.
const MOST_ROWS: f64 = 1200.0;
/// The number of places in a row at which the measured surface is looked up. Dexels are interpolated between them.
const SITES_PER_ROW: usize = 160;
/// The steps that stagger the rows and their dexels. The fractional parts of each step's multiples fill the range from
/// 0 to 1 evenly, and independently of the other's.
const STAGGER_STEPS: [f64; 2] = [0.754_877_666, 0.569_840_291];

pub fn stock_model<'a>(part: &'a EdgePart, worn: &Worn, target: &'a Target) -> StockModel<'a> {
    let (Surfaces { parent, body, uncut }, stock) =
        rayon::join(|| surfaces(part, worn, target), || stock(worn, target));
    StockModel {
        target_distance: Box::new(signed_distance(target)),
        stock,
        parent,
        body,
        body_gap_mm: BODY_GAP_MM,
        unexplained: Vec::new(),
        uncut,
        nominal: &part.nominal.solid.mesh.vertices,
        span_axis: part.nominal.edge.span_axis,
    }
}

fn signed_distance(target: &Target) -> impl Fn(V3) -> f64 + Send + Sync + use<> {
    let chart = target.chart();
    move |point: V3| {
        let foot = chart.foot(point);
        let away = point - chart.surface.at(foot.s, foot.t);
        // A point beyond the surface's border is beside the surface and not under it, so it counts as outside.
        let is_inside = foot.height_mm < -0.9 * away.norm();
        if is_inside { -away.norm() } else { away.norm() }
    }
}

struct Surfaces {
    parent: Vec<SpanLine>,
    body: Vec<V3>,
    uncut: Vec<V3>,
}

fn surfaces(part: &EdgePart, worn: &Worn, target: &Target) -> Surfaces {
    let nominal = &part.nominal;
    let surface = &target.surface;
    let stretch = surface.along.domain();
    let measured = stretch.grown(part.file.tool.radius() + MEASURED_MARGIN_MM);

    // Away from the repair, the nominal model stands in for the scan. It is bent as the blade is. It also gives the end
    // faces, and the corner of a swept blade that lies past the last section. The tool may cut those.
    let body_point = |point: V3| {
        let (s, flat) = nominal.edge.locate(point);
        let (middle, half) = nominal.camber(s, flat.x.max(nominal.nose_depth(s)).min(nominal.reach_mm));
        let is_measured = measured.contains(s) && flat.x < nominal.reach_mm && (flat.y - middle).abs() < half + 0.5;
        let is_at_end = !nominal.edge.domain().grown(-BODY_GAP_MM).contains(s);
        let s = nominal.edge.domain().clamp(s);
        let displacement = nominal.edge.frame(s).across * worn.displacement(s, flat.x.clamp(0.0, nominal.reach_mm));
        match is_measured {
            false => Some(Either::Left(point + displacement)),
            true => (is_at_end && flat.x > worn.tip_depth(s)).then(|| Either::Right(point + displacement)),
        }
    };
    let (body, ends): (Vec<V3>, Vec<V3>) =
        nominal.solid.body().par_iter().copied().filter_map(body_point).partition_map(|point| point);

    let stations = measured.within(nominal.edge.domain()).stepped(0.5);
    let section_at = |&s: &f64| {
        let frame = nominal.edge.frame(s);
        let cut_depths = [0.0, 1.0].map(|t| frame.flatten(surface.at(s, t)).x);
        (frame, worn.section(s), cut_depths)
    };
    let sections: Vec<_> = stations.par_iter().map(section_at).collect();
    // Gives a place of the section in this row, if it is scanned and is not to be cut.
    let stays = |row: usize, tau: f64| {
        let (frame, section, cut_depths) = sections.get(row)?;
        let sound = section.sound_at(tau);
        let is_cut = target.covers(stations[row]) && sound.x < cut_depths[usize::from(tau > 0.0)];
        (!is_cut && section.is_scanned(tau)).then(|| frame.place(sound))
    };
    let outlines = |row: usize| {
        let (frame, section, _) = &sections[row];
        let front = section.front(nominal.reach_mm);
        let line = |tau: f64| {
            let point = stays(row, tau)?;
            let ends = [row.saturating_sub(1), row + 1].map(|beside| stays(beside, tau).unwrap_or(point));
            Some(SpanLine { point, ends })
        };
        // Steps in τ grow with the depth, so far back they are divided.
        let corners: Vec<V3> = front.stepped(0.1).into_iter().map(|tau| frame.place(section.at(tau))).collect();
        let divided = |&[from, to]: &[V3; 2]| {
            let pieces = ((to - from).norm() / BODY_GAP_MM).ceil().clamp(1.0, 20.0);
            (0..pieces as u32).map(move |piece| from.lerp(&to, f64::from(piece) / pieces))
        };
        let uncut = corners.array_windows().flat_map(divided).chain(corners.last().copied());
        (uncut.collect(), front.stepped(0.04).into_iter().filter_map(line).collect())
    };
    let (uncut, parent): (Vec<Vec<V3>>, Vec<Vec<SpanLine>>) = (0..stations.len()).into_par_iter().map(outlines).unzip();
    Surfaces { parent: parent.concat(), uncut: [&body[..], &ends, &uncut.concat()].concat(), body }
}

/// Builds the dexel stock on the target. Each row runs round the edge at one `s`.
fn stock(worn: &Worn, target: &Target) -> Stock {
    let pieces = target.pieces.iter().map(|piece| piece.within(worn.nominal.edge.domain()));
    let stations = |piece: Interval| {
        let count = (piece.length() / ROW_STEP_MM).ceil().clamp(1.0, MOST_ROWS);
        (0..count as u32).map(move |number| {
            let [along, across] = STAGGER_STEPS.map(|step| (step * f64::from(number)).fract());
            (piece.at((f64::from(number) + along) / count), across)
        })
    };
    let stations: Vec<(f64, f64)> = pieces.flat_map(stations).collect();
    Stock::new(stations.into_par_iter().map(|(s, stagger)| row(worn, target, s, stagger)).collect())
}

/// Builds the row of dexels at `s`. The first dexel stands `stagger` times the pitch from the row's start.
fn row(worn: &Worn, target: &Target, s: f64, stagger: f64) -> Row {
    let frame = worn.nominal.edge.frame(s);
    let section = worn.section(s);
    let dexel_at = |t: f64, length: f64| {
        let on = target.surface.tangents(s, t);
        Dexel { t, foot: on.point, direction: on.normal(), length_mm: length }
    };
    let measured = |t: f64| {
        let dexel = dexel_at(t, 0.0);
        let cover = |height: f64| section.cover(frame.flatten(dexel.at(height)));
        let at_foot = cover(0.0);
        if at_foot <= 0.0 {
            return Dexel { length_mm: at_foot, ..dexel };
        }
        let mut heights = (0..12).map(|doubled| (1.2 * at_foot + 0.001) * f64::from(1 << doubled));
        let outside = heights.find(|&height| cover(height) <= 0.0).unwrap_or(at_foot);
        Dexel { length_mm: bisect(0.0, outside, 0.0005, |height| cover(height) <= 0.0), ..dexel }
    };
    let sites: Vec<Dexel> = Interval::new(0.0, 1.0).divided(SITES_PER_ROW).into_iter().map(measured).collect();
    let row_length_mm: f64 = sites.array_windows().map(|[a, b]| (b.foot - a.foot).norm()).sum();
    let pitch_mm = DEXEL_PITCH_MM.max(row_length_mm / MOST_ROWS);

    let mut dexels = Vec::new();
    let mut next = stagger;
    for [a, b] in sites.array_windows() {
        let pitches = ((b.foot - a.foot).norm() / pitch_mm).max((b.direction - a.direction).norm() / DEXEL_FAN_RAD);
        while next < pitches {
            let between = |a: f64, b: f64| a + (b - a) * next / pitches;
            dexels.push(dexel_at(between(a.t, b.t), between(a.length_mm, b.length_mm)));
            next += 1.0;
        }
        next -= pitches;
    }
    Row::new(s, frame.along, dexels)
}
