//! Measures the deviation of the unrolled edge, cell by cell.

use rayon::prelude::*;
use recontour_adaption::edge::profile;
use recontour_adaption::edge::profile::Profile;
use recontour_adaption::part::outline::SIDES;
use recontour_formats::number::rounded as round;
use recontour_geometry::Interval;
use recontour_geometry::polyline::arc_lengths;

use crate::map::Map;
use crate::scanned::Scanned;

/// Cells are half a millimetre of span wide, unless that makes more columns than this.
const MOST_COLUMNS: f64 = 320.0;
/// The number of cells round the section. It is odd, so that one row lies on the apex of the nose.
const ROWS: usize = 61;

impl Map {
    pub(super) fn measure(blade: Scanned) -> Self {
        let nominal = blade.surface.nominal;
        let span = profile::spans(nominal, nominal.edge.domain());
        let around = Interval::new(-nominal.reach_mm, nominal.reach_mm);
        let middles =
            |range: Interval, count: usize| (0..count).map(move |i| range.at((i as f64 + 0.5) / count as f64));
        let column = |span: f64| {
            let s = profile::station(nominal, span);
            let actual = Profile::of(blade.surface, None, s);
            let frame = nominal.edge.frame(s);
            let planned = blade.plan.map(|(worn, target)| Profile::of(worn, Some(target), s));
            let reference = planned.unwrap_or_else(|| blade.bent_nominal(s));
            let arcs = arc_lengths(&actual.0.iter().map(|corner| corner.at.push(0.0)).collect::<Vec<_>>());
            // The middle corner is taken as the apex, since it is on the camber line. On a blunt front the foremost
            // corner wanders.
            let tip = arcs[arcs.len() / 2];
            let cell = |arc: f64| {
                let i = Some(arcs.partition_point(|&at| at < tip + arc)).filter(|&i| i > 0)?;
                let deviation = actual.deviation(i, &reference)?;
                Some(((1e3 * deviation).round() as i32, frame.place(actual.0[i].at)))
            };
            middles(around, ROWS).map(|arc| cell(arc).unzip()).unzip()
        };
        let columns: Vec<f64> = middles(span, (2.0 * span.length()).ceil().min(MOST_COLUMNS) as usize).collect();
        let (deviation_um, places) = columns.into_par_iter().map(column).unzip();
        Self {
            span_mm: [span.low, span.high].map(round),
            round_mm: [around.low, around.high].map(round),
            sides: SIDES.map(|side| nominal.side_name(side)),
            deviation_um,
            places,
        }
    }
}
