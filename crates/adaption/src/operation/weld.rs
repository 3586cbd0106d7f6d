//! Builds the stock model of a welded blade and its restored surface.

use rayon::prelude::*;
use recontour_geometry::chart::Foot;
use recontour_geometry::stock::{DEXEL_FAN_RAD, DEXEL_PITCH_MM, Dexel, ROW_STEP_MM, Row, Stock, StockModel};
use recontour_geometry::{Interval, V2, V3};

use super::BODY_GAP_MM;
use crate::weld::Restored;

/// A flank's dexel ends this far below the end face, so that the passes which cut to length do not graze it.
const BELOW_CAP_MM: f64 = 0.01;

pub fn stock_model<'a>(restored: &'a Restored) -> StockModel<'a> {
    let (model, stock) = rayon::join(|| without_stock(restored), || stock(restored));
    StockModel { stock, ..model }
}

fn without_stock<'a>(restored: &'a Restored) -> StockModel<'a> {
    let Restored { blade, location, target, cap, .. } = restored;
    let grid = blade.grid();
    let airfoil = &blade.airfoil;
    let model = blade.solid.body().to_vec();
    let below = model.iter().filter(|point| point.dot(&airfoil.span) < airfoil.levels.low);
    let body: Vec<V3> = below.map(|&point| location.to_scan(point)).collect();

    let mut uncut: Vec<V3> = model.iter().map(|&point| location.to_scan(point)).collect();
    let is_there =
        |&cell: &usize| restored.repaired[cell] && (grid.is_on_blade(cell) || restored.relief.gap(cell) < 0.3);
    let on_weld = |cell: usize| {
        let (s, t) = grid.middle(cell);
        target.above(s, t, restored.standing[cell])
    };
    uncut.par_extend((0..grid.cells()).into_par_iter().filter(is_there).map(on_weld));
    uncut.extend(cap.sites.iter().map(|site| {
        cap.face.above(site.place.x, site.place.y, cap.highest_mm.map_or(0.0, |_| cap.height(site.place)))
    }));

    // The restored blade is all that lies both inside the flanks and below the end face.
    let distance = move |point: V3| {
        let model = location.to_model(point);
        let flank = target.foot(point);
        // Well below the end face, only the flanks count.
        if airfoil.tip.beyond(model) < -3.0 && flank.height_mm > -1.0 {
            return flank.height_mm;
        }
        let Foot { height_mm: end, normal, .. } = cap.face.foot_near(point, airfoil.tip.flatten(model));
        let side = flank.height_mm;
        let cosine = flank.normal.dot(&normal);
        // Outside the rim, the nearest point lies on the line where the flank meets the end face.
        if side > end * cosine && end > side * cosine {
            ((side * side + end * end - 2.0 * side * end * cosine) / (1.0 - cosine * cosine)).sqrt()
        } else {
            side.max(end)
        }
    };
    StockModel {
        target_distance: Box::new(distance),
        stock: Stock::new(Vec::new()),
        parent: Vec::new(),
        body,
        body_gap_mm: BODY_GAP_MM,
        unexplained: Vec::new(),
        uncut,
        nominal: &blade.solid.mesh.vertices,
        span_axis: blade.file.nominal.span_axis.vector().abs(),
    }
}

/// Builds the dexel stock. Its rows run across the tool's passes: along the span on the flanks, and across the camber
/// line on the end face.
fn stock(restored: &Restored) -> Stock {
    let grid = restored.blade.grid();
    let airfoil = &restored.blade.airfoil;
    let cap = &restored.cap;
    let extent = restored.extent();
    let surface = &restored.target.surface;
    let stagger = |i: usize| (0.569_840_291 * i as f64).fract() * DEXEL_PITCH_MM;
    let mut lines = vec![0.0];
    for t in Interval::new(0.0, 1.0).divided(4 * airfoil.columns) {
        let [last, here] = [lines[lines.len() - 1], t].map(|t| surface.tangents(extent.at(0.5), t));
        if (here.point - last.point).norm() > ROW_STEP_MM || here.normal().angle(&last.normal()) > 4.0 * DEXEL_FAN_RAD {
            lines.push(t);
        }
    }
    let of_line = |(i, &t): (usize, &f64)| {
        let dexel = |s: f64| {
            let on = surface.tangents(s, t);
            let cell = grid.cell(s, t).filter(|&cell| restored.repaired[cell])?;
            let length_mm = below_cap_mm(restored, on.point, on.normal(), restored.standing[cell]);
            Some(Dexel { t: s, foot: on.point, direction: on.normal(), length_mm })
        };
        let stations = Interval::new(extent.low + stagger(i), extent.high - DEXEL_PITCH_MM).stepped(DEXEL_PITCH_MM);
        let dexels: Vec<Option<Dexel>> = stations.into_iter().map(dexel).collect();
        let normal = surface.tangents(extent.at(0.5), t).across.normalize();
        dexels
            .split(Option::is_none)
            .map(|run| Row::new(t, normal, run.iter().flatten().copied().collect()))
            .collect::<Vec<Row>>()
    };
    let mut rows: Vec<Row> = lines.par_iter().enumerate().flat_map_iter(of_line).collect();

    let chord = Interval::around(cap.sites.iter().map(|site| site.place.x));
    for (i, c) in cap.highest_mm.map_or(Vec::new(), |_| chord.stepped(ROW_STEP_MM)).into_iter().enumerate() {
        let near = cap.sites.iter().filter(|site| (site.place.x - c).abs() < 0.5 * ROW_STEP_MM);
        let across = Interval::around(near.map(|site| site.place.y));
        let dexel = |v: f64| {
            let on = cap.face.surface.tangents(c, v);
            Dexel { t: v, foot: on.point, direction: on.normal(), length_mm: cap.height(V2::new(c, v)) }
        };
        if across.length() > DEXEL_PITCH_MM {
            let dexels =
                Interval::new(across.low + stagger(i), across.high).stepped(DEXEL_PITCH_MM).into_iter().map(dexel);
            rows.push(Row::new(c, cap.face.surface.tangents(c, 0.0).along.normalize(), dexels.collect()));
        }
    }
    Stock::new(rows)
}

/// Returns how much of a flank's dexel is the flank's own. On a leaning flank it rises through the end face, and what
/// stands above that face belongs to the cap's dexels.
fn below_cap_mm(restored: &Restored, foot: V3, direction: V3, length_mm: f64) -> f64 {
    let beyond_mm = |point: V3| restored.blade.airfoil.tip.beyond(restored.location.to_model(point)) + BELOW_CAP_MM;
    let [at_foot, at_top] = [foot, foot + direction * length_mm].map(beyond_mm);
    if restored.cap.highest_mm.is_some() && at_top > at_foot.max(0.0) {
        length_mm * (at_foot / (at_foot - at_top)).max(0.0)
    } else {
        length_mm
    }
}
