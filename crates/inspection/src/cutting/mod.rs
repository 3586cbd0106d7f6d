//! The parts of a page that show cutting conditions and the choice of angles.

mod pictures;

use recontour_cam::engagement::{Engagement, Flank};
use recontour_cam::toolpath::weld::Compensation;
use recontour_cutting::{Balance, Material, Process, Side};
use recontour_geometry::Interval;

use crate::html::{capitalised, document, escaped, micrometres, numbers, rows, sentence};
use crate::plot::{Line, extent, legend, plot};
use crate::report::{Report, Series};

pub fn sections(report: &Report) -> String {
    let weld = report.weld.as_ref();
    let compensation = weld.and_then(|weld| weld.compensation.as_ref()).map(compensation);
    let measured = weld.and_then(|weld| weld.distortion_mm).map(|mm| {
        let note = "The scan after the cut against the one before, on both flanks outside the cut, as medians over 3 mm. \
                    A rigid move is taken out. The scans' own errors are included.";
        let table = rows([("From peak to valley", Some(micrometres(mm)))]);
        format!(r#"<section><h2>Distortion, as measured</h2><p class="note">{note}</p>{table}</section>"#)
    });
    [report.cutting.as_ref().map(conditions), compensation, measured].into_iter().flatten().collect()
}

/// A page with nothing but a choice of angles.
pub fn page(chosen: &Compensation) -> String {
    let Compensation { table, balance, names, .. } = chosen;
    let flank = |(side, name): (Side, &String)| Flank::new(table.process, name, side.angles);
    let flanks: Vec<Flank> = [balance.side1, balance.side2].into_iter().zip(names).map(flank).collect();
    let (angles, surfaces) = (compensation(chosen), surfaces(&table.process, &flanks));
    document("Tool angles", &format!("{angles}<section><h2>Cutting conditions</h2>{surfaces}</section>"))
}

fn conditions(engagement: &Engagement) -> String {
    let Engagement { process, flanks, min_chip_mm, least_depth_mm, thin_share, thin_span_mm, .. } = engagement;
    let thin = thin_span_mm.map(|[low, high]| {
        let depth = least_depth_mm.map_or(String::new(), |mm| format!(", where less than {} stands", micrometres(mm)));
        let place = format!(
            "{:.1} % of the material's area, between span {low:.1} and {high:.1} mm{depth}",
            100.0 * thin_share
        );
        format!(
            r#"<p class="warning">The chip stays below the tool's least, {}, on {place}.</p>"#,
            micrometres(*min_chip_mm)
        )
    });
    let thickest =
        format!("<p>In the deepest cut, it is up to {} thick.</p>", micrometres(engagement.thickest_chip_mm));
    let (surfaces, thin, seam) = (surfaces(process, flanks), thin.unwrap_or_default(), seam(engagement));
    format!(r#"<section class="long"><h2>Cutting conditions</h2>{surfaces}{thin}{thickest}{seam}</section>"#)
}

fn surfaces(process: &Process, flanks: &[Flank]) -> String {
    let row = |Flank { name, angles, conditions: it, .. }: &Flank| {
        let cells = [
            format!("{:.0}°", angles.lead + 0.01),
            format!("{:.0}°", angles.tilt + 0.01),
            format!("{:.2} µm", 1e3 * it.sa_mm),
            format!("{:.2} µm", 1e3 * it.sz_mm),
            format!("{:.0} %", 100.0 * it.negative_share),
            format!("{:.3}", 1e3 * it.sgcv),
            format!("{:.1} × {:.1} µm", 1e3 * it.dexel_mm[0], 1e3 * it.dexel_mm[1]),
            format!("{:.1} %{}", 100.0 * it.change, if it.has_settled() { "" } else { ", not settled" }),
        ];
        format!("<tr><th>{}</th>{}</tr>", capitalised(name), numbers("td", cells))
    };
    let head = ["Lead", "Tilt", "Sa", "Sz", "Negative cuts", "SGCV, µm³/µm²", "Dexels", "Change at last doubling"];
    let Process { diameter_mm, flutes, feed_per_tooth_mm, stepover_mm, step_deg, .. } = process;
    format!(
        r#"<p class="note">Simulated on a flat patch in steps of {step_deg}°: a {diameter_mm} mm ball with {flutes} sharp flutes
and no run-out, {feed_per_tooth_mm:.3} mm per tooth and a stepover of {stepover_mm:.3} mm.</p>
<table class="figures"><thead><tr><th></th>{}</tr></thead><tbody>{}</tbody></table>{}"#,
        numbers("th", head.map(Into::into)),
        flanks.iter().map(row).collect::<String>(),
        flanks.iter().map(|flank| pictures::surface(process, flank)).collect::<String>(),
    )
}

fn seam(Engagement { seam, min_chip_mm, .. }: &Engagement) -> String {
    if seam.len() < 2 {
        return String::new();
    }
    let [filler, patch, base] = [Material::Filler, Material::Patch, Material::Base].map(|material| {
        seam.iter().filter(|it| it.material == material).map(|it| [it.at_mm, 1e3 * it.thickest_mm]).collect::<Series>()
    });
    let across = Interval::around(seam.iter().map(|chip| chip.at_mm).chain([0.2]));
    let least: Series = across.stepped(0.05).into_iter().map(|at| [at, 1e3 * min_chip_mm]).collect();
    let lines: [Line; 4] = [
        ("worn", "In filler", &filler),
        ("target", "In the patch", &patch),
        ("cut", "In base material", &base),
        ("limit", "The tool's least", &least),
    ];
    let ranges = [across, Interval::new(0.0, 1.1 * extent(&lines, 1).high)];
    let titles = ["Across the seam, from the border of the repair, mm", "Thickest chip, µm"];
    legend(&lines) + &plot([960.0, 140.0], ranges, titles, f64::INFINITY, &lines)
}

fn compensation(chosen: &Compensation) -> String {
    let Balance { side1, side2, imbalance, imbalance_at_start, balanceable: [low, high], .. } = chosen.balance;
    let side = |Side { angles, area_mm2, sgcv }: Side, name: &str| {
        let (lead, tilt) = (angles.lead, angles.tilt);
        let name = if matches!(name, "side 1" | "side 2") { String::new() } else { format!("{}: ", escaped(name)) };
        Some(format!("{name}{area_mm2:.1} mm², lead {lead:.0}°, tilt {tilt:.0}°, {sgcv:.5} mm³"))
    };
    let table = rows([
        ("Side 1", side(side1, &chosen.names[0])),
        ("Side 2", side(side2, &chosen.names[1])),
        ("Imbalance", Some(format!("{imbalance:.5} mm³"))),
        ("The same at the start", Some(format!("{imbalance_at_start:.5} mm³"))),
        ("Ratios of area that balance", Some(format!("{low:.2} to {high:.2}"))),
        ("Distortion, by your correlation", chosen.expected_distortion_mm.map(micrometres)),
    ]);
    let warning =
        chosen.warning().map_or(String::new(), |text| format!(r#"<p class="warning">{}</p>"#, sentence(&text)));
    let note = "The surface-generating cut volume (SGCV) in µm³/µm², with the search radius round the start. \
                It stands in for residual stress, and is no distortion in itself.";
    format!(
        r#"<section><h2>Tool angles against distortion</h2><p class="note">{note}</p>
<div class="two">{}<div>{table}{warning}</div></div></section>"#,
        pictures::table(chosen)
    )
}
