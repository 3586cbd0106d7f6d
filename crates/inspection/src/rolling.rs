//! The content of `rolling.json`, and the page and the table that go with it. docs/rolling.md describes them.

use std::io;
use std::io::Write;

use maud::{Markup, html};
use recontour_cam::rolling::flanks::Flanks;
use recontour_cam::rolling::path::{Mode, RollerContact};
use recontour_cam::rolling::program::VerifiedRolling;
use recontour_cam::rolling::region::{Placed, Side};
use recontour_formats::number::{rounded, rounded as round};
use recontour_geometry::stats::subsample;
use recontour_geometry::{Interval, V3};
use serde::{Deserialize, Serialize};

use crate::html::{details, document, micrometres, paragraphs};
use crate::plot::{PlotLine, extent, legend, plot, to_scale};
use crate::report::{Series, Verdict};

const FORMAT: u32 = 1;
const DRAWN_PASSES: usize = 40;

#[derive(Deserialize, Serialize)]
pub struct RollingReport {
    format: u32,
    software: String,
    verdict: Verdict,
    reasons: Vec<String>,
    pub warnings: Vec<String>,
    pub path: Option<PathFigures>,
}

#[derive(Deserialize, Serialize)]
pub struct PathFigures {
    side: Side,
    mode: Mode,
    pub passes: usize,
    pub points: usize,
    pub minutes: f64,
    fastest_deg_per_s: f64,
    span_mm: [f64; 2],
    omega_deg: [f64; 2],
    thickness_mm: [f64; 2],
    /// The least distance from an edge of the blade, for head 1 and for head 2.
    margins_mm: [f64; 2],
    scatter_mm: f64,
}

/// The curves that the rolling page draws.
#[derive(Default)]
pub struct Drawing {
    /// The scan's outline, seen square on to the chord of the middle section. `passes` has some of the passes in that
    /// view.
    outline: Series,
    passes: Series,
    /// The blade's middle section. The fields that follow give, for that section, the heads' axis through it, and the
    /// rotation ω and the thickness along the chord.
    section: Series,
    heads: Series,
    omega: Series,
    thickness: Series,
}

impl RollingReport {
    pub fn new(outcome: Result<PathFigures, String>, warnings: Vec<String>) -> Self {
        let verdict = if outcome.is_ok() { Verdict::Ok } else { Verdict::Refused };
        let reasons = outcome.as_ref().err();
        let software = super::report::SOFTWARE.into();
        Self {
            format: FORMAT,
            software,
            verdict,
            reasons: reasons.into_iter().cloned().collect(),
            warnings,
            path: outcome.ok(),
        }
    }
}

impl PathFigures {
    pub fn new(
        passes: &[Vec<RollerContact>],
        placed: &Placed,
        mode: Mode,
        flanks: &Flanks,
        program: &VerifiedRolling,
    ) -> Self {
        let range = |value: fn(&RollerContact) -> f64| {
            let Interval { low, high } = Interval::around(passes.iter().flatten().map(value));
            [low, high].map(round)
        };
        Self {
            side: placed.name,
            mode,
            passes: passes.len(),
            points: passes.iter().map(Vec::len).sum(),
            minutes: program.minutes,
            fastest_deg_per_s: program.fastest_deg_per_s,
            span_mm: range(|it| it.point.z),
            omega_deg: range(|it| it.omega_deg),
            thickness_mm: range(|it| it.thickness_mm),
            margins_mm: [range(|it| it.margins[0])[0], range(|it| it.margins[1])[0]],
            scatter_mm: flanks.scatter_mm,
        }
    }
}

impl Drawing {
    pub fn new(scan: &[V3], passes: &[Vec<RollerContact>], flanks: &Flanks, middle: f64) -> Self {
        let section = flanks.section(middle);
        let all = || passes.iter().flatten();
        let seen = |point: &V3| [point.z, section.chord.flatten(point.xy()).x];
        let scan = subsample(scan, 400_000);
        let span = Interval::around(all().map(|it| it.point.z));
        let span = span.grown(span.length().max(section.chord.length_mm));
        let mut slabs = [Interval::around([]); 100];
        for [z, u] in scan.iter().map(seen).filter(|&[z, _]| span.contains(z)) {
            let slab = &mut slabs[(((z - span.low) / span.length() * 100.0) as usize).min(99)];
            *slab = Interval::new(slab.low.min(u), slab.high.max(u));
        }
        let levels =
            || (0..100).map(|i| (span.at((i as f64 + 0.5) / 100.0), slabs[i])).filter(|(_, slab)| slab.length() > 0.0);
        let outline = levels().map(|(z, it)| [z, it.low]).chain(levels().rev().map(|(z, it)| [z, it.high]));
        // Only some passes are drawn. An odd stride keeps their directions alternating, so the zigzag still shows.
        let drawn = passes.iter().step_by((passes.len() / DRAWN_PASSES) | 1);
        let ends = |pass: &Vec<RollerContact>| {
            Interval::new(0.0, pass.len() as f64 - 1.0)
                .divided(20)
                .into_iter()
                .map(|i| seen(&pass[i as usize].point))
                .collect::<Series>()
        };

        let level = all().map(|it| it.point.z).min_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()));
        let mut row: Vec<RollerContact> = all().copied().filter(|it| Some(it.point.z) == level).collect();
        row.sort_by(|a, b| a.u.total_cmp(&b.u));
        let through = |it: &RollerContact| {
            let (sin, cos) = it.omega_deg.to_radians().sin_cos();
            let at = |depth: f64| section.chord.flatten((it.point + V3::new(cos, -sin, 0.0) * depth).xy()).into();
            [at(0.0), at(-2.0), at(it.thickness_mm + 2.0), at(0.0)]
        };
        let sites = Interval::new(0.0, section.chord.length_mm).grown(-0.25).divided(300);
        let sides = sites.iter().map(|&u| (0, u)).chain(sites.iter().rev().map(|&u| (1, u))).chain([(0, sites[0])]);
        Self {
            outline: outline.clone().chain(outline.take(1)).collect(),
            passes: drawn.flat_map(ends).collect(),
            section: sides.map(|(side, u)| section.flat(side, u).into()).collect(),
            heads: row.iter().step_by(row.len() / 40 + 1).flat_map(through).collect(),
            omega: row.iter().map(|it| [it.u, it.omega_deg]).collect(),
            thickness: row.iter().map(|it| [it.u, it.thickness_mm]).collect(),
        }
    }

    fn sections(&self) -> Markup {
        let face: [PlotLine; 2] =
            [("nominal", "The scan's outline", &self.outline), ("comb", "Path, thinned out", &self.passes)];
        let cut: [PlotLine; 2] = [("comb", "The heads' axis", &self.heads), ("cut", "Section", &self.section)];
        let along = |series: &Series, title: &str| {
            let lines = [("cut", "", &series[..])];
            let [u, values] = [0, 1].map(|axis| extent(&lines, axis));
            plot(
                [440.0, 150.0],
                [u, values.grown(0.01 + 0.08 * values.length())],
                ["Along the chord, mm", title],
                f64::INFINITY,
                &lines,
            )
        };
        html! {
            section {
                h2 { "Path on the blade" }
                (legend(&face))
                (to_scale([960.0, 420.0], ["Z, mm", "Along the chord, mm"], &face))
            }
            section {
                h2 { "In the middle" }
                (legend(&cut))
                (to_scale([960.0, 260.0], ["Along the chord, mm", "Across, mm"], &cut))
                div.two { (along(&self.omega, "Rotation, degrees")) (along(&self.thickness, "Thickness, mm")) }
            }
        }
    }
}

pub fn page(report: &RollingReport, drawing: Option<&Drawing>) -> String {
    let (class, title) =
        if report.verdict == Verdict::Ok { ("ok", "Program verified") } else { ("refused", "Refused") };
    let figures = report.path.as_ref().map(|path| {
        let range = |[low, high]: [f64; 2], unit: &str| format!("{low:.2} to {high:.2}{unit}");
        let table = [
            ("Time at feed", format!("{:.1} min", path.minutes)),
            (
                "Head 1 rolls",
                format!(
                    "the {:?} side, in {} {:?} passes of {} points in all",
                    path.side, path.passes, path.mode, path.points
                )
                .to_lowercase(),
            ),
            ("Z", range(path.span_mm, " mm")),
            ("Rotation", format!("{}, at up to {:.0} °/s", range(path.omega_deg, "°"), path.fastest_deg_per_s)),
            ("Thickness", range(path.thickness_mm, " mm")),
            (
                "Least distance from an edge",
                format!("{:.2} mm for head 1, and {:.2} mm for head 2", path.margins_mm[0], path.margins_mm[1]),
            ),
            ("The scan's scatter about the flanks", micrometres(path.scatter_mm)),
        ];
        details(table.map(|(name, value)| (name, Some(value))))
    });
    let body = html! {
        section class={ "verdict " (class) } {
            h2 { (title) }
            (paragraphs("reason", &report.reasons))
            (paragraphs("warning", &report.warnings))
        }
        @if let Some(figures) = figures { section { (figures) } }
        @if let Some(drawing) = drawing { (drawing.sections()) }
    };
    document("Two-sided rolling", body)
}

pub fn write_table(out: &mut dyn Write, contacts: &[RollerContact]) -> io::Result<()> {
    writeln!(out, "x,y,z,omega_deg,thickness,x1,y1,x2,y2")?;
    recontour_formats::cloud::write_rows(out, contacts.len(), ',', &|i, row| {
        let RollerContact { point, omega_deg: omega, thickness_mm, .. } = contacts[i];
        let [x1, y1, x2, y2, ..] = contacts[i].axes();
        row.extend([point.x, point.y, point.z, omega, thickness_mm, x1, y1, x2, y2].map(rounded));
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_stored_sample_opens_whole() {
        let report = recontour_testing::reopened(include_str!("../../../tests/samples/rolling-1.json"));
        assert!(super::page(&report, None).contains("in 151 transverse passes"));
    }
}
