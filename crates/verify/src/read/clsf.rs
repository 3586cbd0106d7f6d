//! Reads straight moves from a cutter-location file. They are tool tips in the workpiece's frame.

use nalgebra::Matrix3;
use recontour_formats::clsf;
use recontour_formats::clsf::{Fields, INERT, Record};
use recontour_geometry::V3;
use recontour_machine::dialect::FIRST_TILT;

use super::heading::check_ball;
use super::interpreter::{Feed, Interpreter, MoveCommand};
use super::words::not_understood;

struct ClsfReader<'r, 'a> {
    control: &'r mut Interpreter<'a>,
    /// The machining system's origin and axes, in the workpiece's frame.
    system: (V3, Matrix3<f64>),
    tool_axis: V3,
    is_rapid: bool,
    /// The tool number that LOAD has given. It is the CAM system's number, so it need not match the part file's.
    tool: Option<f64>,
}

pub(super) fn run(control: &mut Interpreter, text: &str) -> Result<(), String> {
    // A cutter-location file is made for no particular machine, and often leaves the spindle to the post-processor.
    (control.tcp_active, control.has_tool, control.spindle_on) = (true, true, true);
    let mut reader = ClsfReader {
        control,
        system: (V3::zeros(), Matrix3::identity()),
        tool_axis: V3::z(),
        is_rapid: false,
        tool: None,
    };
    clsf::records(text).try_for_each(|(record, form)| {
        reader.control.block = record.line;
        form.map_err(|flaw| flaw.to_string())?;
        record.comments.iter().try_for_each(|comment| reader.control.comment(comment))?;
        if let Some(tilt_deg) = record.comments.iter().find_map(|comment| first_tilt_deg(comment)) {
            reader.control.orienter.first_tilt_deg = Some(tilt_deg);
        }
        reader.record(&record)
    })
}

fn first_tilt_deg(comment: &str) -> Option<f64> {
    comment.trim().strip_prefix(FIRST_TILT)?.get(1..)?.parse().ok()
}

/// Whether a LOAD record gives the tool an offset other than zero.
fn is_offset(record: &str) -> bool {
    let fields: Vec<String> = record.split(',').map(|field| field.trim().to_ascii_uppercase()).collect();
    let names_offset = |at: usize| ["XOFF", "YOFF", "ZOFF"].contains(&fields[at].as_str());
    (0..fields.len()).any(|at| names_offset(at) && fields.get(at + 1).and_then(|it| it.parse().ok()) != Some(0.0))
}

impl ClsfReader<'_, '_> {
    fn record(&mut self, record: &Record) -> Result<(), String> {
        let control = &mut *self.control;
        let again = |cause: &str| format!("{cause}; export the file again");
        let Fields { word, names, numbers } = record.fields().map_err(|flaw| flaw.to_string())?;
        match (word, &names[..], &numbers[..]) {
            ("RAPID", [], []) => self.is_rapid = true,
            ("UNIT" | "UNITS", ["MM"], []) | ("CUTCOM", ["OFF"], []) => {}
            ("LOAD", ["TOOL", ..], &[tool, ..]) if *self.tool.get_or_insert(tool) != tool => {
                return Err("it loads a second tool; export only the finishing operations".into());
            }
            ("LOAD", ..) if is_offset(&record.text) => {
                return Err("it offsets the tool, and so every point; export it with no XOFF, YOFF or ZOFF".into());
            }
            ("FEDRAT", [] | ["MMPM"], &[feed]) => control.feed = Some(Feed::PerMinute(feed)),
            ("SPINDL", ["OFF"], []) => control.spindle_on = false,
            ("SPINDL", ["ON"] | ["RPM"] | ["CLW"] | ["RPM", "CLW"], speed) => {
                control.spindle_on = true;
                speed.first().map_or(Ok(()), |&rpm| control.set_speed(rpm))?;
            }
            ("TLDATA", ["MILL"], &[diameter, corner, ..]) | ("CUTTER", [], &[diameter, corner, ..]) => {
                control.sheet.map_or(Ok(()), |sheet| check_ball(sheet, diameter, corner))?;
                if numbers.get(if word == "TLDATA" { 3 } else { 5 }).is_some_and(|taper| taper.abs() > 1e-3) {
                    return Err("its tool is tapered, and the part file's is not; post it for that tool".into());
                }
            }
            ("MSYS", [], all) if all.len() == 9 => self.system = clsf::system(all).map_err(again)?,
            (word @ ("GOTO" | "FROM" | "GOHOME"), [], &[x, y, z, ref axis @ ..]) if matches!(axis.len(), 0 | 3) => {
                if !axis.is_empty() {
                    self.tool_axis = clsf::tool_axis(axis).map_err(again)?;
                }
                let (origin, turn) = self.system;
                let is_rapid = std::mem::take(&mut self.is_rapid) || word != "GOTO";
                if !is_rapid && control.feed.is_none() {
                    let sheet = control.assume("the feed is the part file's")?;
                    control.feed = Some(Feed::PerMinute(sheet.feed_mm_min));
                }
                let tip = origin + turn * V3::new(x, y, z);
                let axes = [Some(tip.x), Some(tip.y), Some(tip.z), None, None];
                let tool_axis = Some(turn * self.tool_axis);
                // In a machine's program this move would rest on assumptions. In this format they hold by definition,
                // so they are dropped and not reported.
                let known = control.assumed.len();
                control.go(MoveCommand { axes, tool_axis, is_rapid, ..MoveCommand::default() })?;
                control.assumed.truncate(known);
            }
            (word, ..) if INERT.contains(&word) => {}
            _ => return Err(not_understood(&record.text)),
        }
        Ok(())
    }
}
