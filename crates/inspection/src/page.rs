//! `report.html`: one page that needs no other file and no script.

use recontour_geometry::{Interval, V3};

use crate::conformance::Conformance;
use crate::figure::{Sheet, State};
use crate::html::{css_string, escaped, micrometres, sentence};
use crate::plot::{Line, equally_scaled, extent, legend, plot};
use crate::report::{ChordLoss, Correction, Report, Scan, Section, Verdict};
use crate::tables::Tables;
use crate::{cutting, damage, html, round, weld};

const SIGNATURE: &str = r#"<section><h2>Sign-off</h2><p class="choice"><span>Accepted</span><span>Rework</span>
<span>Rejected</span></p><div class="sign"><p>Inspector</p><p>Date</p><p>Signature and stamp</p></div></section>"#;

pub fn render(report: &Report) -> String {
    let (part, job) = (escaped(&report.part), if report.measured_only { "inspection" } else { "repair" });
    let kind = if report.weld.is_some() { "Weld" } else { "Leading-edge" };
    let simulated = if report.simulated { " Scanned, cut and measured on the simulated cell." } else { "" };
    let serial = report.serial.as_deref().map_or(r#"<span class="blank"></span>"#.into(), escaped);
    let tables = Tables::new(report);
    let body = [
        verdict(report),
        tiles(report),
        tables.limits(),
        tables.worst(),
        damage::section(report),
        chord_loss(report),
        weld::page::location(report),
        maps(report),
        nose_form(report),
        sections(report, &tables),
        cutting::sections(report),
        tables.methods(),
        details(report),
        SIGNATURE.into(),
    ];
    let on_each_page = [Some(report.part.as_str()), report.serial.as_deref()].into_iter().flatten();
    let foot = css_string(&on_each_page.collect::<Vec<&str>>().join(", serial "));
    let main = format!(
        "<header><div><p class=\"note\">{kind} {job}</p><h1>{part}</h1></div>\
         <div><p class=\"note\">Serial number</p><p class=\"serial\">{serial}</p></div></header>\n{}\n\
         <footer>{}.{simulated}</footer>",
        body.join("\n"),
        escaped(&report.software),
    );
    let title = format!("{}: {} {job}", report.part, kind.to_lowercase());
    super::html::shell(&title, &format!("@page {{ @bottom-left {{ content: {foot}; }} }}"), &main)
}

fn verdict(report: &Report) -> String {
    let measured_only = "Nothing was planned or cut. Any program in this folder is another job's.";
    let (title, detail) = match (report.verdict, report.measured_only, &report.after) {
        (Verdict::Refused, true, _) => ("Not measured", measured_only),
        (Verdict::Refused, false, _) => ("Refused", "No program was released, and the blade was not cut."),
        (Verdict::Ok, true, _) => ("Measured", measured_only),
        (Verdict::Ok, false, _) if report.no_repair_needed => {
            ("No repair needed", "The blade meets its tolerances as it came. It has no program, and was not cut.")
        }
        (Verdict::Ok, false, Some(_)) => {
            ("Repaired and measured", "The verified program was run, and the blade scanned again.")
        }
        (Verdict::Ok, false, None) => {
            ("Program verified", "It belongs to this scan of this clamping, and to no other.")
        }
    };
    // Green is for a blade that was measured and is in tolerance, and for nothing else.
    let class = match (report.verdict, report.conformance) {
        (Verdict::Refused, _) | (_, Conformance::Out) => "refused",
        (_, Conformance::Undecided) => "open",
        (_, Conformance::In) => "ok",
        (_, Conformance::NotJudged) => "plain",
    };
    let is_measured = report.measured_only || report.no_repair_needed || report.after.is_some();
    let but = match &report.predicted {
        _ if report.verdict == Verdict::Refused => String::new(),
        _ if is_measured => format!(": {}", report.conformance.name()),
        Some(predicted) if predicted.conformance != Conformance::NotJudged => {
            format!(": predicted {}", predicted.conformance.name())
        }
        _ => String::new(),
    };
    let has_no_tolerance = is_measured && report.verdict == Verdict::Ok && report.conformance == Conformance::NotJudged;
    let unjudged = has_no_tolerance
        .then_some("no tolerance was given for the blade as it leaves, so nothing says that its shape is good");
    let paragraph = |class: &str, text: &str| format!(r#"<p class="{class}">{}</p>"#, sentence(text));
    let reasons = report.reasons.iter().chain(&report.conformance_reasons).map(String::as_str).chain(unjudged);
    let reasons = reasons.map(|reason| paragraph("reason", reason));
    let warnings = report.warnings.iter().map(|text| paragraph("warning", text));
    let text: String = reasons.chain(warnings).collect();
    format!(r#"<section class="verdict {class}"><h2>{title}{but}</h2>{text}<p class="note">{detail}</p></section>"#)
}

fn maps(report: &Report) -> String {
    let draw = |sheet: &Sheet| {
        let (map, state) = (sheet.map.as_ref()?, sheet.state.name());
        let reference = match sheet.state {
            State::Cut => "the planned surface (where nothing was cut, from the first scan)",
            _ => "the nominal, laid on the measured camber line",
        };
        let (note, title) = match report.weld {
            Some(_) => {
                ("The airfoil unrolled: each point's height above the target.".into(), "From the leading edge, mm")
            }
            None => (
                format!("The edge unrolled about its tip: each point's distance from {reference}, along its normal."),
                "From the tip, mm",
            ),
        };
        Some(format!(r#"<section><h2>Deviation, {state}</h2><p class="note">{note}</p>{}</section>"#, map.svg(title)))
    };
    report.inspection.iter().filter_map(draw).collect()
}

fn tiles(report: &Report) -> String {
    let tile = |name: &str, value: String, note: String| {
        format!(r#"<div class="tile"><dt>{name}</dt><dd><b>{value}</b><span class="note">{note}</span></dd></div>"#)
    };
    let form = report.after.as_ref().map(|after| {
        let doubt = after.nose_form_uncertainty_mm.map(|by| format!("± {}; ", micrometres(by)));
        tile(
            if report.weld.is_some() { "Form, as rescanned" } else { "Nose form, as rescanned" },
            micrometres(after.nose_form_mm),
            format!("{}worst, at span {:.1} mm", doubt.unwrap_or_default(), after.worst_at_span_mm),
        )
    });
    let loss = report.chord_loss.as_ref().and_then(|loss| {
        let states = [
            ("Chord loss, as cut", loss.greatest_as_cut_mm),
            ("Chord loss, as planned", loss.greatest_mm),
            ("Chord loss, as worn", loss.greatest_worn_mm),
        ];
        let (name, loss_mm) = states.into_iter().find_map(|(name, loss_mm)| Some((name, loss_mm?)))?;
        let doubt = loss.uncertainty_mm.map(|by| format!("± {by:.2} mm, by {}; ", loss.datum.name()));
        Some(tile(name, format!("{loss_mm:.3} mm"), format!("{}limit {} mm", doubt.unwrap_or_default(), loss.limit_mm)))
    });
    let program = report.program.as_ref().map(|program| {
        let note = format!("{} passes, up to {:.2} mm deep", program.passes, program.deepest_cut_mm);
        tile("Time at feed", format!("{:.1} min", program.feed_minutes), note)
    });
    let noise = report.scan.as_ref().and_then(|scan| {
        let on = if report.weld.is_some() { "samples of the blade" } else { "points on the edge" };
        Some(tile("Scan noise", micrometres(scan.noise_mm?), format!("{} {on}", scan.points_on_edge)))
    });
    let loss = loss.or_else(|| {
        let volumes = report.weld.as_ref()?.volumes.as_ref()?;
        let note = format!("of {:.1} mm³ deposited", volumes.deposit_mm3);
        Some(tile(
            "Weld to cut",
            format!("{:.1} mm³", volumes.excess_mm3),
            if volumes.subtracted { note } else { "above the target".into() },
        ))
    });
    format!(r#"<dl class="tiles">{}</dl>"#, [form, loss, program, noise].into_iter().flatten().collect::<String>())
}

fn chord_loss(report: &Report) -> String {
    let Some(ChordLoss { limit_mm, worn, least_possible, target, as_cut, .. }) = &report.chord_loss else {
        return String::new();
    };
    let mut lines: Vec<Line> = vec![
        ("target", "Target", target),
        ("least", "Least that each section needs", least_possible),
        ("worn", "Worn", worn),
        ("cut", "As cut", as_cut),
    ];
    let (span, losses) = (extent(&lines, 0), extent(&lines, 1));
    if span.length() <= 0.0 {
        return String::new();
    }
    // A limit far above the wear would flatten the lines; the tile states it in any case.
    let near = *limit_mm < 1.5 * losses.high;
    let limit: Vec<[f64; 2]> = span.stepped(1.0).into_iter().filter(|_| near).map(|span| [span, *limit_mm]).collect();
    lines.push(("limit", "Limit", &limit));
    let losses = extent(&lines, 1);
    let ranges = [span, losses.grown(0.01 + 0.08 * losses.length())];
    let plot = plot([960.0, 230.0], ranges, ["Span, mm", "Chord lost, mm"], 1.9, &lines);
    format!("<section><h2>Chord loss along the span</h2>{}{plot}</section>", legend(&lines))
}

fn nose_form(report: &Report) -> String {
    let Some(after) = report.after.as_ref().filter(|after| !after.nose_form.is_empty()) else { return String::new() };
    let form: Vec<[f64; 2]> = after.nose_form.iter().map(|&[span, form]| [span, 1e3 * form]).collect();
    let lines = [("cut", "", &form[..])];
    let ranges = [extent(&lines, 0), Interval::new(0.0, (1.2e3 * after.nose_form_mm).max(10.0))];
    let plot = plot([960.0, 120.0], ranges, ["Span, mm", "Nose form, µm"], f64::INFINITY, &lines);
    let note = "The largest distance of the rescanned nose from the nominal one after a best fit, the sensor's error included.";
    format!(r#"<section><h2>Nose form after the cut</h2><p class="note">{note}</p>{plot}</section>"#)
}

fn outlines<'a>(section: &'a Section, as_found: &'a str) -> [Line<'a>; 4] {
    let Section { nominal, worn, target, as_cut, .. } = section;
    [("nominal", "Nominal", nominal), ("target", "Target", target), ("worn", as_found, worn), ("cut", "As cut", as_cut)]
}

fn sections(report: &Report, tables: &Tables) -> String {
    let note = match report.weld {
        Some(_) => "Drawn to scale, with the nominal where it would lie on a straight blade.",
        None => {
            "Drawn normal to the edge and to scale, with the nominal on the blade as it is bent. Numbers in brackets name the methods."
        }
    };
    let draw = |(i, section): (usize, &Section)| {
        let lines = outlines(section, if report.weld.is_some() { "Welded" } else { "Worn" });
        // Both axes have one scale, so the plot shows the true shape.
        let to_scale = |size: [f64; 2], depth: f64| {
            let shown = lines.iter().flat_map(|line| line.2).filter(|point| point[0] <= depth);
            let ranges = equally_scaled(size, [0, 1].map(|axis| Interval::around(shown.clone().map(|at| at[axis]))));
            plot(size, ranges, ["Depth, mm", "Across, mm"], 0.12 * depth.max(5.0), &lines)
        };
        let (nose, whole) =
            (to_scale([300.0, 200.0], 1.15 * section.nose_end_mm), to_scale([660.0, 200.0], extent(&lines, 0).high));
        let (span, legend, table) = (section.span_mm, legend(&lines), tables.section(i) + &weld::page::comb(report, i));
        let title = format!(r#"<h2>Section at span {span:.1} mm</h2><p class="note">{note}</p>"#);
        format!(r#"<section>{title}{legend}<div class="pair">{nose}{whole}</div>{table}</section>"#)
    };
    report.sections.iter().enumerate().map(draw).collect()
}

fn details(report: &Report) -> String {
    let scanned = |Scan { points, profiles, .. }: &Scan| match profiles {
        Some(n) => format!(
            "{points} points from {} profiles; {} lost, {} dropped for an uncertain pose",
            n.placed, n.lost, n.unsteady
        ),
        None => format!("{points} points"),
    };
    let moved = |scan: &Scan| scan.view_offsets_mm.iter().map(|&offset| V3::from(offset).norm()).reduce(f64::max);
    let corrected = |Correction { for_left_mm, program }: &Correction| {
        format!("planned for {} that the first cut left; {} passes", micrometres(*for_left_mm), program.passes)
    };
    let program = report.program.as_ref();
    let (turn, shift) = (report.placement.rotate_deg.map(round), report.placement.shift_mm.map(round));
    let rows = [
        ("Scan", report.scan.as_ref().map(scanned)),
        ("Views moved together by at most", report.scan.as_ref().and_then(moved).map(micrometres)),
        ("Rescan", report.rescan.as_ref().map(scanned)),
        ("Corrective pass", report.correction.as_ref().map(corrected)),
        ("Left on the planned surface, as rescanned", report.after.as_ref().and_then(|it| it.left_mm).map(micrometres)),
        (
            "Chord that the stock costs",
            report.chord_loss.as_ref().and_then(|loss| loss.stock_cost_mm).map(|mm| format!("{mm:.3} mm")),
        ),
        ("Repaired fully", report.repaired_span_mm.map(|[low, high]| format!("span {low:.1} to {high:.1} mm"))),
        ("Nominal sections faired by at most", Some(micrometres(report.nominal_fairing_mm))),
        ("Placement on the table", Some(format!("turned by {turn:?}°, shifted by {shift:?} mm"))),
    ];
    let verified = program.into_iter().flat_map(|program| program.rows()).map(|(name, value)| (name, Some(value)));
    format!("<section><h2>Details</h2>{}</section>", html::rows(rows.into_iter().chain(verified)))
}

#[cfg(test)]
mod tests {
    use recontour_testing::reopened;

    use super::*;

    fn sample() -> Report {
        serde_json::from_str(include_str!("../../../tests/samples/report-1.json")).unwrap()
    }

    #[test]
    fn the_stored_sample_opens_whole_and_draws_every_line() {
        let page = render(&reopened(include_str!("../../../tests/samples/report-1.json")));
        for class in ["nominal", "worn", "target", "cut"] {
            assert!(page.contains(&format!(r#"class="line {class}" d="M "#)), "{class}");
        }
        assert!(!["NaN", "inf", "http", "<script"].iter().any(|word| page.contains(word)));
    }

    #[test]
    fn the_stored_sample_of_a_weld_opens_whole_and_has_its_sections() {
        let page = render(&reopened(include_str!("../../../tests/samples/report-weld-1.json")));
        let titles =
            ["Location", "Repair case", "Cutting conditions", "Tool angles against distortion", "Distortion, as"];
        assert!(titles.iter().all(|title| page.contains(&format!("<h2>{title}"))) && !page.contains("NaN"));
    }

    #[test]
    fn users_text_stays_text() {
        let hostile = "</title><script>alert(\"&\")</script>".to_owned();
        let page = render(&Report {
            part: hostile.clone(),
            serial: Some(format!("</style>{hostile}")),
            reasons: vec![hostile],
            ..sample()
        });
        assert!(!page.contains("<script") && page.contains("&lt;script&gt;alert(&quot;&amp;&quot;)"));
        assert_eq!(page.matches("</style>").count(), 1);
    }
}
