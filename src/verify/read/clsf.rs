//! Reads straight moves from a cutter-location file. They are tool tips in the workpiece's frame.

use nalgebra::Matrix3;

use super::control::{Control, Feed, Motion};
use super::heading::check_ball;
use super::words::{not_understood, number};
use crate::formats::clsf::{self, INERT};
use crate::geometry::V3;

struct Reader<'r, 'a> {
    control: &'r mut Control<'a>,
    /// The machining system's origin and axes, in the workpiece's frame.
    system: (V3, Matrix3<f64>),
    tool_axis: V3,
    is_rapid: bool,
}

pub(super) fn run(control: &mut Control, text: &str) -> Result<(), String> {
    // Such a file knows no machine, and often leaves the spindle to the post-processor.
    (control.follows_table, control.has_tool, control.spindle_on) = (true, true, true);
    let mut reader =
        Reader { control, system: (V3::zeros(), Matrix3::identity()), tool_axis: V3::z(), is_rapid: false };
    clsf::records(text).try_for_each(|record| {
        reader.control.block = record.line;
        record.comments.iter().try_for_each(|comment| reader.control.comment(comment))?;
        reader.record(record.text.trim())
    })
}

impl Reader<'_, '_> {
    fn record(&mut self, record: &str) -> Result<(), String> {
        let (control, capitals) = (&mut *self.control, record.to_ascii_uppercase());
        let (word, values) = capitals.split_once('/').unwrap_or((&capitals, ""));
        let (mut names, mut numbers) = (Vec::new(), Vec::new());
        for value in values.split(',').map(str::trim).filter(|_| !values.trim().is_empty()) {
            number(value).map_or_else(|_| names.push(value), |value| numbers.push(value));
        }
        match (word.trim(), &names[..], &numbers[..]) {
            ("RAPID", [], []) => self.is_rapid = true,
            ("UNIT" | "UNITS", ["MM"], []) => {}
            ("FEDRAT", [] | ["MMPM"], &[feed]) => control.feed = Some(Feed::PerMinute(feed)),
            ("SPINDL", ["OFF"], []) => control.spindle_on = false,
            ("SPINDL", ["ON"] | ["RPM"] | ["CLW"] | ["RPM", "CLW"], _) => control.spindle_on = true,
            ("TLDATA", ["MILL"], &[diameter, corner, ..]) | ("CUTTER", [], &[diameter, corner, ..]) => {
                control.setup.map_or(Ok(()), |setup| check_ball(setup, diameter, corner))?;
            }
            ("MSYS", [], all) if all.len() == 9 => self.system = clsf::system(all)?,
            (word @ ("GOTO" | "FROM" | "GOHOME"), [], &[x, y, z, ref axis @ ..]) if matches!(axis.len(), 0 | 3) => {
                if !axis.is_empty() {
                    self.tool_axis = V3::from_row_slice(axis).try_normalize(0.5).ok_or("it has no tool axis")?;
                }
                let ((origin, turn), is_rapid) = (self.system, std::mem::take(&mut self.is_rapid) || word != "GOTO");
                if !is_rapid && control.feed.is_none() {
                    let setup = control.assume("the feed is the part file's")?;
                    control.feed = Some(Feed::PerMinute(setup.part.file.cutting.feed_mm_min));
                }
                let tip = origin + turn * V3::new(x, y, z);
                let (axes, tool_axis) =
                    ([Some(tip.x), Some(tip.y), Some(tip.z), None, None], Some(turn * self.tool_axis));
                // What a move assumes of a machine's program is the very meaning of this format.
                let known = control.assumed.len();
                control.go(Motion { axes, tool_axis, is_rapid, in_machine: false })?;
                control.assumed.truncate(known);
            }
            (word, ..) if INERT.contains(&word) => {}
            _ => return Err(not_understood(record)),
        }
        Ok(())
    }
}
