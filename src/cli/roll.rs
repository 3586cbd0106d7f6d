//! `roll`: plans two-sided ultrasonic rolling from a scan.

use recontour_adaption::Measurement;
use std::path::{Path, PathBuf};

use recontour_adaption::part::file::Direction;
use recontour_cam::rolling::flanks::Flanks;
use recontour_cam::rolling::machine::RollingMachine;
use recontour_cam::rolling::path::{Mode, PathSpacing};
use recontour_cam::rolling::region::{RollingRegion, Shape, Side};
use recontour_cam::rolling::{path, program};
use recontour_formats::{InputError, ParseError};
use recontour_geometry::{Interval, V2, V3};
use recontour_inspection::report::Report as RepairReport;
use recontour_inspection::rolling as rolling_report;
use recontour_inspection::rolling::{Drawing, RollingReport};
use recontour_inspection::weld::PatchReport;
use recontour_refusal::Refusal;
use recontour_refusal::rolling::RollingRefusal;

use super::scans::Layout;
use super::steps::Steps;
use super::values::{list, within};
use super::{say, scans};
use crate::error::JobError;
use crate::job::folder;
use crate::job::folder::Folder;
use crate::machine_file::MachineFile;

const FILES: [&str; 4] = ["rolling.csv", "rolling.ngc", "rolling.json", "rolling.html"];
const MAX_SPAN_MM: f64 = 3000.0;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("region").required(true), group = clap::ArgGroup::new("strip").conflicts_with_all(["circle", "weld"]))]
pub struct Arguments {
    /// The clamped blade, in the machine's frame at ω = 0, with its span along Z
    #[arg(long, value_name = "FILE")]
    scan: PathBuf,
    /// Roll a band between these two values of Z
    #[arg(long, value_name = "A,B", group = "region", value_parser = list::<2>, allow_hyphen_values = true)]
    span: Option<[f64; 2]>,
    /// Of that band, only a strip this wide along the leading edge
    #[arg(long, value_name = "MM", group = "strip", value_parser = |text: &str| within(text, 0.1, 1000.0))]
    leading_strip: Option<f64>,
    /// Or along the trailing edge
    #[arg(long, value_name = "MM", group = "strip", value_parser = |text: &str| within(text, 0.1, 1000.0))]
    trailing_strip: Option<f64>,
    /// Roll what lies within R of a point on the blade
    #[arg(long, value_name = "X,Y,Z,R", group = "region", value_parser = list::<4>, allow_hyphen_values = true)]
    circle: Option<[f64; 4]>,
    /// Roll what a weld repair has cut, by its report.json
    #[arg(long, value_name = "FILE", group = "region")]
    weld: Option<PathBuf>,
    /// Head 1's side [default: the circle's, or the one that faces -X]
    #[arg(long)]
    side: Option<Side>,
    /// Roughly where the leading edge faces, such as +y [default: the thicker edge]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, value_parser = |text: &str| Direction::try_from(text.to_owned()))]
    leading_edge: Option<Direction>,
    /// What is kept from each edge, along the chord
    #[arg(long, value_name = "MM", default_value = "0.5", value_parser = |text: &str| within(text, 0.1, 100.0))]
    margin: f64,
    /// The most between the points of a row
    #[arg(long, value_name = "MM", default_value = "0.1", value_parser = |text: &str| within(text, 0.02, 5.0))]
    step: f64,
    /// The most between rows
    #[arg(long, value_name = "MM", default_value = "0.1", value_parser = |text: &str| within(text, 0.02, 5.0))]
    row: f64,
    /// The way that the rows run
    #[arg(long, default_value = "transverse")]
    mode: Mode,
    /// The widest hole in the scan that is rolled across
    #[arg(long, value_name = "MM", default_value = "1", value_parser = |text: &str| within(text, 0.1, 5.0))]
    max_gap: f64,
    /// The rolling machine's axis letters, travel and speeds [default: those of config/rolling.toml]
    #[arg(long, value_name = "FILE")]
    machine: Option<PathBuf>,
    /// Folder for the table, the program and the reports
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    steps: Steps,
}

fn welded(path: &Path) -> Result<PatchReport, InputError> {
    let flaw = || ParseError::new("it names no weld", "give the report.json of a weld's repair").in_file(path);
    RepairReport::load(path)?.weld.and_then(|weld| weld.region).ok_or_else(flaw)
}

impl Arguments {
    fn region(&self) -> Result<RollingRegion, JobError> {
        let strip =
            |from_leading: bool, [low, high]: [f64; 2]| Shape::Strip { from_leading, depth: Interval::new(low, high) };
        let (span, shape) = match (self.weld.as_deref().map(welded).transpose()?, self.circle) {
            (Some(PatchReport { span_mm, depth_mm }), _) => {
                (span_mm, depth_mm.map_or(Shape::Band, |depth| strip(true, depth)))
            }
            (_, Some([x, y, z, radius])) => {
                ([z - radius, z + radius], Shape::Circle { centre: V3::new(x, y, z), radius })
            }
            _ => {
                let strips = [(true, self.leading_strip), (false, self.trailing_strip)];
                let shape = strips.into_iter().find_map(|(is_leading, width)| Some(strip(is_leading, [0.0, width?])));
                (self.span.unwrap_or_default(), shape.unwrap_or(Shape::Band))
            }
        };
        let span = Interval::around(span);
        let leading_edge = self.leading_edge.map(|facing| facing.vector().xy());
        if !(0.01..=MAX_SPAN_MM).contains(&span.length()) || leading_edge == Some(V2::zeros()) {
            return Err(JobError::Usage(format!(
                "give a region of 0.01 to {MAX_SPAN_MM} mm along Z, and an edge that faces X or Y"
            )));
        }
        Ok(RollingRegion { span, shape, side: self.side, leading_edge, margin_mm: self.margin })
    }
}

pub fn run(arguments: &Arguments) -> Result<(), JobError> {
    let &Arguments { mode, step, row, max_gap, margin, .. } = arguments;
    let folder = Folder::claim(&arguments.out)?;
    let clear = || FILES.into_iter().try_for_each(|name| folder.remove(name));
    clear()?;
    let region = arguments.region()?;
    let machine = RollingMachine::load(arguments.machine.as_deref())?;
    let mill = MachineFile::load(None)?;
    let read = |path: &Path| scans::points(path, &arguments.layout, &mill, scans::WHOLE_MESH);
    let scan = arguments.steps.apply(Measurement::new(read(&arguments.scan)?), &read)?.points;
    let [table, nc, json, page] = FILES.map(|name| folder.path(name));
    let save = |report: &RollingReport, drawing: Option<&Drawing>| {
        folder::write(&page, |out| out.write_all(rolling_report::page(report, drawing).as_bytes()))?;
        folder::write(&json, |out| Ok(serde_json::to_writer(out, report)?))
    };
    let plan = || -> Result<_, RollingRefusal> {
        let flanks = Flanks::fit(&scan, region.span, 0.5 * margin, max_gap)?;
        tracing::info!("fitted both flanks; the scan scatters by {:.1} µm about them", 1e3 * flanks.scatter_mm);
        let placed = region.place(&flanks.section(region.span.at(0.5)))?;
        let passes = path::plan(
            &flanks,
            &placed,
            PathSpacing { mode, step, row, max_gap, turn_deg_per_mm: machine.turn_deg_per_mm },
        )?;
        let contacts = passes.concat();
        let program = program::post(&machine, &contacts, &flanks, placed.side)?;
        Ok((flanks, placed, passes, contacts, program))
    };
    let (flanks, placed, passes, contacts, program) = match plan() {
        Ok(plan) => plan,
        Err(fault) => {
            return save(&RollingReport::new(Err(fault.to_string()), Vec::new()), None)
                .and(Err(Refusal::from(fault).into()));
        }
    };
    let warnings = path::remarks(&flanks, &placed, &contacts);
    for warning in warnings.iter() {
        tracing::warn!("{warning}");
    }
    let report =
        RollingReport::new(Ok(rolling_report::PathFigures::new(&passes, &placed, mode, &flanks, &program)), warnings);
    // The report is written last. If any write fails, neither the report nor the program is left.
    folder::write(&table, |out| rolling_report::write_table(out, &contacts))
        .and_then(|()| folder::write(&nc, |out| out.write_all(program.text.as_bytes())))
        .and_then(|()| save(&report, Some(&Drawing::new(&scan, &passes, &flanks, region.span.at(0.5)))))
        .inspect_err(|_| _ = clear())?;
    say(format_args!(
        "{} points in {} passes, {:.1} min: {}",
        contacts.len(),
        passes.len(),
        program.minutes,
        page.display()
    ));
    Ok(())
}
