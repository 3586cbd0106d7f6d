//! `distortion`: balanced tool angles for two areas.

use std::path::PathBuf;

use recontour_adaption::part::Part;
use recontour_adaption::part::distortion::{ANGLES_DEG, DistortionSettings};
use recontour_cam::toolpath::weld::Compensation;
use recontour_cutting::{Angles, Balance, Process, Side};
use recontour_formats::ParseError;
use recontour_inspection::cutting;

use super::say;
use super::values::{list, within};
use crate::error::JobError;
use crate::job::folder;
use crate::job::folder::Folder;

const PAGE: &str = "distortion.html";

#[derive(clap::Args)]
pub struct Arguments {
    /// What is cut on side 1 and on side 2, in mm²
    #[arg(long, value_name = "A1,A2", value_parser = areas)]
    areas: [f64; 2],
    /// The lead at which the search starts, in degrees
    #[arg(long, value_name = "DEG", value_parser = |text: &str| within(text, ANGLES_DEG.low, ANGLES_DEG.high))]
    lead: f64,
    /// The tilt at which it starts
    #[arg(long, value_name = "DEG", value_parser = |text: &str| within(text, ANGLES_DEG.low, ANGLES_DEG.high))]
    tilt: f64,
    /// How far side 1's angles may lie from those [default: the part file's, or 10]
    #[arg(long, value_name = "DEG", value_parser = |text: &str| within(text, 0.0, 90.0))]
    radius: Option<f64>,
    /// Part file with the tool, its feed and any correlation [default: 10 mm, two flutes, 0.2 mm feed and stepover]
    #[arg(long, value_name = "FILE")]
    part: Option<PathBuf>,
    /// Balance what the angles cannot by a smaller feed per tooth and stepover on one side
    #[arg(long)]
    with_feed: bool,
    /// Simulate rounded edges, which take no thinner chip than this [default: the part file's, or 0]
    #[arg(long, value_name = "MM", value_parser = |text: &str| within(text, 0.0, 0.01))]
    least_chip: Option<f64>,
    /// Print JSON, with the whole table
    #[arg(long)]
    json: bool,
    /// Folder for a page with the heat map and the patterns of cut
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn areas(text: &str) -> Result<[f64; 2], String> {
    Some(list(text)?).filter(|&[first, second]| first > 0.0 && second >= 0.0).ok_or("give areas above zero".into())
}

pub fn run(
    Arguments { areas, lead, tilt, radius, part, with_feed, least_chip, json, out }: &Arguments,
) -> Result<(), JobError> {
    let (process, mut settings) = match part {
        Some(path) => {
            let file = Part::load(path)?.file().clone();
            let remedy = "give a feed per tooth from 0.002 mm to a quarter of the tool's diameter";
            let unusable = || ParseError::new("its cut cannot be simulated", remedy).at("feed_mm_min").in_file(path);
            (file.cutting.process(&file.tool).ok_or_else(unusable)?, file.distortion)
        }
        None => (Process::PUBLISHED, DistortionSettings::default()),
    };
    settings.least_chip_mm = least_chip.unwrap_or(settings.least_chip_mm);
    let table = settings.table(process);
    let start = Angles { lead: *lead, tilt: *tilt };
    let radius_deg = radius.unwrap_or(settings.radius_deg);
    let mut balance = Balance::choose(&table, *areas, start, radius_deg, |_, _| true)
        .ok_or_else(|| JobError::Usage("no angles lie within the radius; widen it".into()))?;
    let by_feed = || balance.refine_by_feed(&table, settings.least_chip_mm, true);
    let feeds = (*with_feed || settings.with_feed).then(by_feed);
    let names = ["side 1", "side 2"].map(Into::into);
    let expected_distortion_mm = settings.expected_mm(balance.imbalance);
    let chosen = Compensation { table, start, radius_deg, names, balance, feeds, expected_distortion_mm };
    for warning in chosen.warning().iter() {
        tracing::warn!("{warning}");
    }
    if let Some(out) = out {
        folder::write(&Folder::create(out)?.path(PAGE), |out| out.write_all(cutting::page(&chosen).as_bytes()))?;
    }
    if *json {
        say(format_args!("{}", serde_json::json!(chosen)));
        return Ok(());
    }
    let Balance { side1, side2, imbalance, imbalance_at_start, .. } = chosen.balance;
    for (Side { angles, sgcv, .. }, name) in [side1, side2].into_iter().zip(&chosen.names) {
        say(format_args!("{name}: lead {}°, tilt {}°, SGCV {sgcv:.6} mm³", angles.lead, angles.tilt));
    }
    for (feed, name) in feeds.iter().flatten().zip(&chosen.names) {
        say(format_args!("{name}: {:.4} mm per tooth, stepover {:.4} mm", feed.feed_per_tooth_mm, feed.stepover_mm));
    }
    say(format_args!("imbalance: {imbalance:.6} mm³, and {imbalance_at_start:.6} mm³ at the starting angles"));
    expected_distortion_mm
        .iter()
        .for_each(|mm| say(format_args!("distortion by your correlation: {:.1} µm", 1e3 * mm)));
    Ok(())
}
