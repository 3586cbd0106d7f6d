//! The part file's `[[operation]]`s: several repairs of one blade in one clamping.
//!
//! Each becomes a part file of its own, with itself as `[repair]`. It gets those of the file's other tables that suit
//! its kind, unless it has its own.

use recontour_formats::ParseError;
use recontour_formats::settings::require;

use super::file::PartFile;
use super::limits::{Inspection, Zone};
use super::repair::{BladeEdge, RepairKind, RepairLimit, RepairSettings};

const MOST_OPERATIONS: usize = 8;

/// An operation's place in its list.
#[derive(Clone, Debug)]
pub struct Listed {
    /// It is counted from 1.
    pub number: usize,
    pub all: Vec<RepairSettings>,
}

impl Listed {
    pub fn has_weld(&self) -> bool {
        self.all.iter().any(RepairSettings::is_weld)
    }

    /// Tells whether sensor and tool must get all round the blade.
    pub fn goes_all_round(&self) -> bool {
        self.has_weld() || self.all.array_windows().any(|[one, next]| one.edge() != next.edge())
    }

    /// Tells whether a later operation is to restore an edge at a place along the span.
    pub fn restores(&self, edge: BladeEdge, span_mm: f64) -> bool {
        let is_here =
            |repair: &RepairSettings| repair.span_mm.is_none_or(|[low, high]| (low..=high).contains(&span_mm));
        let is_whole_edge = |repair: &RepairSettings| {
            matches!(repair.kind, RepairKind::LeadingEdge | RepairKind::TrailingEdge) && !repair.only_measures
        };
        self.all[self.number..].iter().any(|repair| is_whole_edge(repair) && repair.edge() == edge && is_here(repair))
    }

    /// Returns the greatest chord loss that an operation from this one on allows to an edge, if any cuts that edge.
    pub fn chord_limit_mm(&self, edge: BladeEdge) -> Option<f64> {
        let limit_mm = |repair: &RepairSettings| match repair.limit() {
            Ok(RepairLimit::Edge { max_chord_loss_mm }) if repair.edge() == edge && !repair.only_measures => {
                Some(max_chord_loss_mm)
            }
            _ => None,
        };
        self.all[self.number - 1..].iter().filter_map(limit_mm).reduce(f64::max)
    }
}

/// Returns the file once for each of its repairs, not yet checked.
pub(super) fn split(mut file: PartFile) -> Result<Vec<PartFile>, ParseError> {
    let mut all = std::mem::take(&mut file.operation);
    match (file.given_repair.take(), all.is_empty()) {
        (Some(repair), true) if repair.has_own_tables() => {
            let cause = "only an [[operation]] has tables of its own";
            return Err(ParseError::new(cause, "leave out `repair.` in that table's name").at("[repair]"));
        }
        (Some(repair), true) => all.push(repair),
        (None, false) => require("the number of operations", all.len(), 1..=MOST_OPERATIONS)?,
        (Some(_), false) => {
            return Err(ParseError::new("it has both [repair] and [[operation]]", "make the repair an operation too"));
        }
        (None, true) => return Err(ParseError::new("missing field `repair`", "add [repair], or [[operation]] tables")),
    }
    let is_finished_later =
        |index: usize| all[index].is_weld() && all.get(index + 1).is_some_and(RepairSettings::is_weld);
    if (0..all.len()).any(|index| all[index].rough_stock_mm.is_some() && !is_finished_later(index)) {
        let cause = "it is for a weld that the next [[operation]] finishes";
        return Err(ParseError::new(cause, "add that operation, or leave it out").at("rough_stock_mm"));
    }
    if all.array_windows().any(|[one, next]| !one.is_weld() && next.is_weld()) {
        let cause = "an edge cannot be measured while a weld stands on the blade";
        return Err(ParseError::new(cause, "list the weld first").at("[[operation]]"));
    }
    let has_edge = !all.iter().all(RepairSettings::is_weld);
    if let Some(weld) = all.last().filter(|last| last.is_weld()) {
        let inspection = weld.inspection.as_ref().unwrap_or(&file.inspection);
        if *inspection != Inspection::default() || weld.zone.as_ref().unwrap_or(&file.zone).iter().any(Zone::has_limits)
        {
            all.push(weld.inspection_after());
        }
    }
    let of = |(number, repair): (usize, &RepairSettings)| {
        let mut own = file.clone();
        if !repair.is_weld() {
            own.distortion.compensate &= !all[0].is_weld();
        } else if has_edge {
            own.cutting.trial_cut = false;
            own.cutting.two_way = false;
        }
        if repair.kind != RepairKind::Blend && all.iter().any(|other| other.kind == RepairKind::Blend) {
            own.zone.iter_mut().for_each(Zone::drop_blend_limits);
        }
        own.tool = repair.tool.clone().unwrap_or(own.tool);
        own.cutting = repair.cutting.clone().unwrap_or(own.cutting);
        own.inspection = repair.inspection.clone().unwrap_or(own.inspection);
        own.zone = repair.zone.clone().unwrap_or(own.zone);
        if repair.is_weld() {
            // A later operation judges the blade as it leaves.
            own.inspection = Inspection::default();
            own.zone.retain(|zone| zone.no_cut || zone.limits_blends());
        }
        let listed = (all.len() > 1).then(|| Listed { number, all: all.clone() });
        PartFile { repair: repair.clone(), listed, ..own }
    };
    let files: Vec<PartFile> = (1..).zip(&all).map(of).collect();
    check_tool_numbers(&files)?;
    Ok(files)
}

/// A program calls its tool by number, so one number for two tools would run one of the programs with the wrong tool.
fn check_tool_numbers(files: &[PartFile]) -> Result<(), ParseError> {
    for (index, PartFile { tool, .. }) in files.iter().enumerate() {
        let is_mistaken = |earlier: &PartFile| earlier.tool.number == tool.number && earlier.tool != *tool;
        if let Some(earlier) = files[..index].iter().position(is_mistaken) {
            let cause =
                format!("operations {} and {} describe tool {} differently", earlier + 1, index + 1, tool.number);
            return Err(ParseError::new(cause, "give each tool its own `number`").at("[operation.tool]"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use recontour_testing::Edit;

    use super::*;

    const LIST: &str = "name = 'a'\n[nominal]\nfile = 'a.csv'\nspan_axis = 'z'\nleading_edge = '+x'\n\
                        [tool]\ndiameter_mm = 6\n[cutting]\ntrial_cut = true\n[inspection.tolerance]\nchord_mm = 0.5\n\
                        [[operation]]\nkind = 'weld'\ntolerance_mm = 0.05\n\
                        [[operation]]\nkind = 'leading-edge'\nmax_chord_loss_mm = 0.6\n[operation.tool]\n\
                        number = 2\ndiameter_mm = 4\n";

    #[test]
    fn each_operation_gets_its_own_tables_and_those_that_suit_it() {
        let [weld, edge] = &PartFile::parse_all(LIST).unwrap()[..] else { panic!("there are two") };
        assert_eq!([weld.tool.diameter_mm, edge.tool.diameter_mm], [6.0, 4.0]);
        assert_eq!([weld.cutting.trial_cut, edge.cutting.trial_cut], [false, true]);
        assert!(weld.inspection == Default::default() && edge.inspection != Default::default());
        let listed = weld.listed.as_ref().unwrap();
        assert_eq!([BladeEdge::Leading, BladeEdge::Trailing].map(|it| listed.chord_limit_mm(it)), [Some(0.6), None]);
    }

    #[test]
    fn a_mistake_in_any_operation_refuses_the_file() {
        let said = |text: String| PartFile::parse(&text).unwrap_err().to_string();
        assert!(said(LIST.edit("= 0.6", "= 60")).starts_with("operation 2: max_chord_loss_mm: 60 is out of range"));
        assert!(
            said(format!("{LIST}[[operation]]\nkind = 'weld'\ntolerance_mm = 0.05")).contains("list the weld first")
        );
        assert!(said(format!("{LIST}[repair]\nkind = 'weld'")).contains("both [repair] and [[operation]]"));
        assert!(said(LIST.edit("number = 2", "")).contains("operations 1 and 2 describe tool 1 differently"));
        assert!(said(LIST.edit("[operation.tool]", "[operation.tools]")).contains("unknown field `tools`"));
    }
}
