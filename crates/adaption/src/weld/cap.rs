//! Measures the cap: the weld that stands on the blade's end face and makes the blade too long.

use std::collections::BTreeMap;
use std::num::NonZero;

use recontour_geometry::chart::Chart;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::stats::median;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V2, V3};
use recontour_refusal::weld::WeldRefusal;

use super::grid::ROW_MM;
use super::location::Location;
use super::relief::Relief;
use crate::part::WeldPart;

/// The side of the square cells in which the end face is sampled.
const CELL_MM: f64 = 0.25;
/// A cell's height is the median of this many nearest cells, itself included.
const NEIGHBOURS: NonZero<usize> = NonZero::<usize>::MIN.saturating_add(4);
/// A cap lower than this is not cut, because the model's end face is known no more accurately.
const LEAST_CUT_MM: f64 = 0.02;
/// A flank has a weld on top if it has this many samples at least this far, in millimetres, past the end face.
const OVERHANG: (usize, f64) = (12, 0.2);
/// The surface of the end face is extended this far beyond the blade, so that the ball cutter can stand over it.
const MARGIN_MM: f64 = 12.0;

/// The top of the blade as scanned. It holds heights beyond the model's end face, indexed by the face's coordinates:
/// `c` along the chord and `v` across the camber line.
pub struct Top {
    places: PointIndex<2>,
    heights: Vec<f64>,
}

impl Top {
    pub fn measure(blade: &WeldPart, location: &Location, relief: &Relief) -> Self {
        let tip = &blade.airfoil.tip;
        let mut cells = BTreeMap::<[i32; 2], Vec<(V2, f64)>>::new();
        for point in relief.on_tip.iter().map(|&point| location.to_model(point)) {
            let at = tip.flatten(point);
            cells
                .entry(at.map(|value| (value / CELL_MM).floor() as i32).into())
                .or_default()
                .push((at, tip.beyond(point)));
        }
        let middle = |mut cell: Vec<(V2, f64)>| {
            cell.sort_by(|a, b| a.1.total_cmp(&b.1));
            (<[f64; 2]>::from(cell[cell.len() / 2].0), cell[cell.len() / 2].1)
        };
        let (places, heights): (Vec<[f64; 2]>, Vec<f64>) = cells.into_values().map(middle).unzip();
        // A stray reflection has no neighbours that agree with it, so the median of the nearest cells removes it.
        let index = PointIndex::new(&places);
        let reach = blade.file.repair.max_gap_mm;
        let steady = |&place: &[f64; 2]| {
            let near = index.several(place, NEIGHBOURS).into_iter().filter(|&(_, distance)| distance < reach);
            let mut near: Vec<f64> = near.map(|(other, _)| heights[other]).collect();
            Some((place, median(&mut near).filter(|_| near.len() == NEIGHBOURS.get())?))
        };
        let (places, heights): (Vec<[f64; 2]>, Vec<f64>) = places.iter().filter_map(steady).unzip();
        Self { places: PointIndex::new(&places), heights }
    }

    /// Returns the measured height nearest to `place`, if it was measured within `reach`. Both are in millimetres.
    pub fn at(&self, place: V2, reach: f64) -> Option<f64> {
        self.places.nearest(place.into()).filter(|&(_, gap)| gap < reach).map(|(nearest, _)| self.heights[nearest])
    }
}

/// A small piece of the welded part of the end face.
#[derive(Clone, Copy)]
pub struct CapSite {
    pub place: V2,
    /// The `t` of the nearest point of a flank. `outside_mm` is how far the site lies outside that flank, and is
    /// negative inside it.
    pub t: f64,
    pub outside_mm: f64,
    /// The site's area, projected onto a plane normal to the span.
    pub area_mm2: f64,
    /// Whether it lies over a squealer's pocket, where the end face has no material of its own.
    pub is_over_pocket: bool,
}

pub struct Cap {
    /// The end face in the scan's frame, parametrised by `c` and `v`.
    pub face: Chart,
    /// The welded pieces of the end face. The list is empty if the weld does not reach the blade's tip.
    pub sites: Vec<CapSite>,
    top: Top,
    /// The greatest height of the weld above the end face, or `None` if there is too little to cut.
    pub highest_mm: Option<f64>,
    /// Whether some of the welded part of the end face was not scanned.
    pub is_unseen: bool,
    has_overhang: bool,
}

impl Cap {
    pub fn measure(blade: &WeldPart, location: &Location, relief: &Relief, repaired: &[bool]) -> Self {
        let airfoil = &blade.airfoil;
        let grid = blade.grid();
        let tip = &blade.airfoil.tip;
        let last = grid.rows_on_blade - 1;
        let mut sites = Vec::new();
        for (cell, wedge) in (last * grid.columns..).zip(grid.wedges(last)).filter(|&(cell, _)| repaired[cell]) {
            let over = (cell..grid.cells()).step_by(grid.columns).filter(|&cell| relief.gap(cell) < 1.0);
            let proud = over.filter_map(|cell| relief.height(cell)).fold(0.01, f64::max);
            let steps =
                [Interval::new(-wedge.depth_mm, 0.0), Interval::new(0.0, proud)].map(|part| part.stepped(CELL_MM));
            for &[low, high] in steps.iter().flat_map(|steps| steps.array_windows()) {
                let t = grid.middle(cell).1;
                let outside_mm = 0.5 * (low + high);
                let place = tip.flatten(airfoil.chart.above(airfoil.levels.high, t, outside_mm));
                let rise = airfoil.chart.surface.tangents(airfoil.levels.high, t).along.dot(&airfoil.span);
                let area_mm2 = wedge.volume(low, high) / (ROW_MM * rise);
                let is_over_pocket = airfoil.pocket.is_some_and(|pocket| pocket.is_under(outside_mm));
                sites.push(CapSite { place, t, outside_mm, area_mm2, is_over_pocket });
            }
        }
        let top = Top::measure(blade, location, relief);
        let reach = blade.file.repair.max_gap_mm + CELL_MM;
        // Sites near the rim are not checked, because points of the end face there are taken for points of the flanks.
        let mut inner = sites.iter().filter(|site| site.outside_mm < -0.5 * CELL_MM && !site.is_over_pocket);
        let is_unseen = inner.any(|site| top.at(site.place, reach).is_none());
        let highest_mm =
            sites.iter().filter_map(|site| top.at(site.place, reach)).reduce(f64::max).filter(|&it| it > LEAST_CUT_MM);
        let beyond = relief.samples.iter().filter(|it| it.s > airfoil.levels.high + OVERHANG.1);
        let has_overhang =
            beyond.filter(|it| grid.cell(it.s, it.t).is_some_and(|cell| repaired[cell])).count() >= OVERHANG.0;

        let stations = tip.chord().grown(MARGIN_MM).stepped(1.5);
        let across = Interval::new(-MARGIN_MM, MARGIN_MM).stepped(2.0);
        let row = |&c: &f64| across.iter().map(|&v| location.to_scan(tip.place(c, v))).collect::<Vec<V3>>();
        let face = Surface::through(&stations, &across, &stations.iter().map(row).collect::<Vec<_>>());
        Self { face: Chart::new(face, &stations, &across), sites, top, highest_mm, is_unseen, has_overhang }
    }

    pub fn height(&self, place: V2) -> f64 {
        self.top.at(place, f64::INFINITY).unwrap_or(0.0)
    }

    /// Returns each site that `top` shows and that is clear of the end face's rim, with its height in millimetres.
    pub fn measured(&self, top: &Top) -> Vec<(CapSite, f64)> {
        let inner = self.sites.iter().filter(|site| site.outside_mm < -CELL_MM && !site.is_over_pocket);
        inner.filter_map(|&site| Some((site, top.at(site.place, CELL_MM)?))).collect()
    }

    pub fn check_length(&self, blade: &WeldPart) -> Result<(), WeldRefusal> {
        let lowest = self.measured(&self.top).into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        match lowest.filter(|&(_, height)| height < -blade.tolerance_mm) {
            Some((site, height)) => Err(WeldRefusal::TooShort {
                depth_mm: blade.airfoil.place(blade.airfoil.levels.high, site.t)[1],
                by_mm: -height,
            }),
            None => Ok(()),
        }
    }

    pub fn check_cuttable(&self, blade: &WeldPart) -> Result<(), WeldRefusal> {
        match blade.airfoil.tip.misfit_mm {
            _ if self.is_unseen && (self.has_overhang || self.highest_mm.is_some()) => Err(WeldRefusal::TopNotScanned),
            misfit_mm if misfit_mm > LEAST_CUT_MM && self.highest_mm.is_some() => {
                Err(WeldRefusal::OddTip { misfit_mm })
            }
            _ => Ok(()),
        }
    }
}
