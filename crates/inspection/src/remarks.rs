//! The warnings of an edge's report: what is amiss, though not enough to refuse the blade.

use recontour_adaption::damage::marks::GAP_SPACINGS;
use recontour_adaption::edge::datum::Source;
use recontour_adaption::edge::profile;
use recontour_adaption::edge::worn::Views;
use recontour_geometry::Interval;

use crate::Survey;

/// How far short of the repair's end a scan may stop without a warning, beyond one line spacing. A scan's first line
/// may lie one spacing inside the blade's end, and clamping may add this much.
const END_SLACK_MM: f64 = 0.25;
/// Views that lie further apart than this cause a warning. Those of a calibrated sensor agree better.
const VIEWS_APART_MM: f64 = 0.012;
/// A warning is given if the minimum stock costs more than this multiple of its own thickness in chord.
const DEAR_STOCK_RATIO: f64 = 5.0;

impl Survey<'_> {
    pub(super) fn warnings(&self) -> Vec<String> {
        let single = [
            self.shortened(),
            self.views_aside(),
            self.misplaced(),
            self.other_thickness(),
            self.ends_early(),
            self.dear_stock(),
            self.resized(),
        ];
        self.missed_sections().chain(single.into_iter().flatten()).collect()
    }

    fn missed_sections(&self) -> impl Iterator<Item = String> {
        let nominal = &self.part.nominal;
        let Interval { low, high } = profile::spans(nominal, nominal.edge.domain());
        let missed = self.part.file.inspection.sections_mm.iter().filter(|&&span| !self.is_on_edge(span));
        missed.map(move |span| {
            format!("the section at {span} mm is left out: the edge runs from span {low:.1} to {high:.1} mm")
        })
    }

    /// Says which part of the edge is repaired fully, if the tool cannot reach all that was asked for, and why not.
    fn shortened(&self) -> Option<String> {
        let file = &self.part.file;
        let asked = file.repair.span_mm.map_or(self.part.nominal.edge.domain(), |_| self.part.repaired);
        let repaired_mm: f64 = self.repaired().iter().map(|stretch| stretch.length()).sum();
        self.target.filter(|_| repaired_mm < asked.length() - 0.01 && !self.is_blend())?;
        let spans = self.repaired_spans().into_iter().map(|Interval { low, high }| format!("{low:.1} to {high:.1} mm"));
        let spans = spans.collect::<Vec<String>>().join(" and ");
        let obstacles = [
            ("zones that must not be cut", file.no_cut_zones().next().is_some()),
            ("a snubber", !self.part.nominal.snubbers.is_empty()),
            ("a platform, hub or shroud", asked != self.part.repaired),
        ];
        let met: Vec<&str> = obstacles.into_iter().filter_map(|(name, is_met)| is_met.then_some(name)).collect();
        let obstacle = if met.is_empty() { "a fillet".into() } else { met.join(" and of ") };
        Some(format!(
            "to keep clear of {obstacle}, only span {spans} is repaired fully; the rest is the room for the ball of {} \
             mm and for a run-out of {} to 1, and a smaller ball gets nearer",
            file.tool.diameter_mm, file.repair.blend_ratio
        ))
    }

    fn views_aside(&self) -> Option<String> {
        let Views { moved_mm, apart_mm, .. } = self.worn.views;
        if apart_mm > VIEWS_APART_MM {
            return Some(format!(
                "the scan's views lie up to {apart_mm:.3} mm apart, which may leave a ledge; calibrate the scanner"
            ));
        }
        (moved_mm > 0.0)
            .then(|| format!("one of the scan's views lay {moved_mm:.3} mm beside the others, and was moved onto them"))
    }

    fn misplaced(&self) -> Option<String> {
        let datum = &self.worn.datum;
        let clamping = &self.part.file.clamping;
        let way = |forward_mm: f64| {
            format!("{:.2} mm {}", forward_mm.abs(), if forward_mm > 0.0 { "forward" } else { "back" })
        };
        if datum.source.is_scanned() {
            let forward_mm = Some(datum.farthest_mm())
                .filter(|forward_mm| forward_mm.abs() > clamping.repeatability_mm + datum.more.values().high)?;
            let source = datum.source.name();
            return Some(format!(
                "by {source}, the blade sits up to {} of its place; the chord loss allows for that",
                way(forward_mm)
            ));
        }
        let (forward_mm, thicker_mm) =
            datum.by_flanks(&self.part.nominal).filter(|_| datum.source != Source::Registration)?;
        let (shape, effect) =
            if forward_mm > 0.0 { ("thicker", "counts the former") } else { ("thinner", "is taken as clamped") };
        Some(format!(
            "either the blade sits up to {} of its place, or each flank is {:.3} mm {shape} than the model's, as on \
             another part; the chord loss {effect}, and a scan of the {} would tell",
            way(forward_mm),
            thicker_mm.abs(),
            self.part.file.repair.edge().opposite().name()
        ))
    }

    fn other_thickness(&self) -> Option<String> {
        let tolerance_mm = self.part.file.clamping.flank_tolerance_mm;
        let thicker_mm = self.worn.datum.thicker_mm(&self.part.nominal).filter(|by_mm| by_mm.abs() > tolerance_mm)?;
        let way = if thicker_mm > 0.0 { "thicker" } else { "thinner" };
        let may_be_worn = thicker_mm < 0.0 && self.worn.datum.source.is_opposite_edge();
        let source = self.worn.datum.source.name();
        let other_cause = if may_be_worn { format!("look at {source} for wear, and ") } else { String::new() };
        Some(format!(
            "each flank is {:.3} mm {way} than the model's, and flank_tolerance_mm is {tolerance_mm}; {other_cause}check \
             that the scan and the part file belong together",
            thicker_mm.abs()
        ))
    }

    /// Warns if the scanned nose ends before the repair does. A scan whose scale is too small has this symptom.
    fn ends_early(&self) -> Option<String> {
        let damage = &self.worn.damage;
        let repaired = self.part.repaired;
        let short_mm = (damage.searched.low - repaired.low).max(repaired.high - damage.searched.high);
        (short_mm > END_SLACK_MM + damage.least_width_mm / GAP_SPACINGS).then(|| {
            format!(
                "the scanned nose ends {short_mm:.2} mm before the repair does; check the blade's length and its corner, \
                 the clamping and the scan's scale"
            )
        })
    }

    fn dear_stock(&self) -> Option<String> {
        let stock_mm = self.part.file.repair.min_stock_mm;
        let cost_mm = self
            .seat
            .map(|seat| seat.stock_cost_mm())
            .filter(|&cost_mm| cost_mm > DEAR_STOCK_RATIO * stock_mm.max(0.01))?;
        Some(format!(
            "the stock of {stock_mm} mm costs {cost_mm:.2} mm of chord on this thin wedge; lower min_stock_mm, or allow \
             a range of nose_radius_mm"
        ))
    }

    fn resized(&self) -> Option<String> {
        let scale = self.seat.map(|seat| seat.scale).filter(|&scale| scale != 1.0)?;
        Some(format!(
            "within nose_radius_mm, the new nose has {:.0} % of the nominal radius, and its form is judged as that",
            100.0 * scale
        ))
    }
}
