//! Checks that the scan shows everything that would be cut.

use rayon::prelude::*;
use recontour_geometry::Interval;
use recontour_refusal::Refusal;

use super::worn::Worn;

/// This much of the blade at either end need not be scanned, because a raster line may just miss it.
const END_MARGIN_MM: f64 = 0.5;

/// The unscanned part of one section.
struct Hole {
    s: f64,
    taus: Interval,
    /// The depths that the hole covers, in millimetres behind the worn tip.
    depths: Interval,
}

/// Refuses, naming the longest hole, unless every section in `stretch` is scanned back to `depth(s)`.
pub fn check(worn: &Worn, stretch: Interval, depth: impl Fn(f64) -> f64 + Sync, max_gap: f64) -> Result<(), Refusal> {
    let nominal = worn.nominal;
    let step = 0.2 * max_gap;
    let stations = stretch.within(nominal.edge.domain().grown(-END_MARGIN_MM)).stepped(step);
    let hole_at = |s: f64| {
        let section = worn.section(s);
        let front = section.front(depth(s).min(nominal.reach_mm));
        let next = |&tau: &f64| Some(tau + step / (worn.scale() * tau.cosh() + max_gap / 1.5));
        let taus = std::iter::successors(Some(front.low), next).take_while(|&tau| tau <= front.high);
        let on_blade = |&(tau, depth): &(f64, f64)| {
            [-END_MARGIN_MM, END_MARGIN_MM].iter().all(|by| nominal.has_material(s + by, tau.signum(), depth))
        };
        let unseen = taus.filter(|&tau| !section.is_scanned(tau)).map(|tau| (tau, section.at(tau).x));
        let (taus, depths): (Vec<f64>, Vec<f64>) = unseen.filter(on_blade).unzip();
        let behind_tip = depths.iter().map(|depth| (depth - worn.tip_depth(s)).max(0.0));
        (!taus.is_empty()).then(|| Hole { s, taus: Interval::around(taus), depths: Interval::around(behind_tip) })
    };
    let holes: Vec<Hole> = stations.into_par_iter().filter_map(hole_at).collect();
    let Some(longest) = holes.chunk_by(|a, b| b.s - a.s < 1.5 * step).max_by_key(|run| run.len()) else {
        return Ok(());
    };

    let extent =
        |of: fn(&Hole) -> Interval| Interval::around(longest.iter().map(of).flat_map(|one| [one.low, one.high]));
    let along = extent(|hole| Interval::new(hole.s, hole.s)).grown(0.5 * max_gap);
    let taus = extent(|hole| hole.taus);
    let side = if taus.contains(0.0) {
        "round the nose".to_owned()
    } else {
        format!("the flank facing {}", nominal.side_name(taus.low.signum()))
    };
    let span_mm = Interval::around([along.low, along.high].map(|s| nominal.span_at(s)));
    Err(Refusal::NotScanned { side, span_mm, depth_mm: extent(|hole| hole.depths), limit_mm: max_gap })
}
