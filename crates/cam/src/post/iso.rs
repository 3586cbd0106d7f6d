//! Finishing programs in G-code: for LinuxCNC, Sinumerik and Fanuc.
//!
//! Each undoes what the last program may have left on, retracts, changes the tool, turns the table, and comes down
//! along the tool's axis. The work offset is the table's centre, and the tool's length is the control's.

use std::fmt::Display;

use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_machine::scan_path::ScanPath;
use recontour_machine::{Chain, DialectId, Machine, Speed};

use super::point::Programmed;
use super::{Dialect, append, changed, feed, fixed, heading, tolerance, words};
use crate::Setup;
use crate::toolpath::Move;

/// How far a rapid in joint coordinates may stray from the planned one.
const RAPID_SAG_MM: f64 = 0.01;
/// A move in inverse time counts as at least this long, which keeps its F finite.
const SHORTEST_MOVE_MM: f64 = 0.001;
/// The share of the axes' speeds that a timed move may ask for.
const SPEED_SHARE: f64 = 0.95;
/// On a Fanuc the tool is drawn back to this far below the retract height before its length is cancelled. The margin
/// leaves room for a longer tool.
const HEADROOM_MM: f64 = 10.0;
const LAST_NUMBER: usize = 99_999;

/// Builds the text of a G-code program. Each block's N number is the number of its line.
struct GcodeWriter<'a> {
    dialect: DialectId,
    setup: &'a Setup,
    kinematics: Chain,
    text: String,
    lines: usize,
    feed_mm_min: Option<f64>,
}

impl<'a> GcodeWriter<'a> {
    fn begin(dialect: DialectId, setup: &'a Setup, first: &[&str]) -> Self {
        let kinematics = setup.machine.chain_for(dialect);
        let mut out = Self { dialect, setup, kinematics, text: String::new(), lines: 0, feed_mm_min: None };
        for line in first.iter() {
            out.line(line);
        }
        for line in heading(dialect, setup) {
            out.comment(line);
        }
        out.comment(format_args!("G{} IS THE CENTRE OF THE TABLE TOP", setup.machine.programs.work_offset));
        let sense = |is_reversed| if is_reversed { "AGAINST" } else { "AS IN" };
        let Chain { a_reversed, c_reversed, .. } = out.kinematics;
        out.comment(format_args!("A COUNTS {} ISO 841, C {} ISO 841", sense(a_reversed), sense(c_reversed)));
        out
    }

    fn line(&mut self, content: impl Display) {
        append(&mut self.text, format_args!("{content}\n"));
        self.lines += 1;
    }

    fn comment(&mut self, text: impl Display) {
        self.line(if self.dialect == DialectId::Sinumerik { format!("; {text}") } else { format!("({text})") });
    }

    fn block(&mut self, content: impl Display) {
        match self.lines + 1 {
            number @ ..=LAST_NUMBER => self.line(format_args!("N{number} {content}")),
            _ => self.line(content),
        }
    }

    /// Writes a rapid move in machine coordinates.
    fn position(&mut self, axes: &[(char, f64)]) {
        self.block(match self.dialect {
            DialectId::Sinumerik => format!("SUPA G0 {} D0", words(axes)),
            _ => format!("G53 G0 {}", words(axes)),
        });
    }

    fn retract(&mut self) {
        self.position(&[('Z', self.setup.machine.travel.retract_z_mm)]);
    }

    fn index(&mut self, rotary: Rotary) {
        let Rotary { a, c } = self.kinematics.signed(rotary);
        self.position(&[('A', a), ('C', c)]);
    }

    /// Writes the blocks that load the tool, bring it directly above the first point, and start the spindle.
    fn prepare(&mut self, moves: &[Move]) {
        let file = self.setup.part.file();
        let programs = &self.setup.machine.programs;
        self.retract();
        self.block(format_args!("T{} M6", file.tool.number));
        self.retract();
        if let Some(first) = moves.first() {
            let above = Programmed::of(self.setup, first).in_machine(&self.kinematics);
            self.index(first.rotary);
            self.position(&[('X', above.x), ('Y', above.y)]);
        }
        self.block(format_args!("G{} S{:.0} M3", programs.work_offset, file.cutting.spindle_rpm));
        if file.cutting.coolant {
            self.block("M8");
        }
    }

    /// Formats the axis words of a point. Depending on the dialect, X, Y and Z are in a frame that turns with the
    /// table, or in one that stays as it is at A = C = 0.
    fn axes(&self, at: Programmed) -> impl Display + use<> {
        let stays = self.dialect == DialectId::LinuxCncJoints
            || (self.dialect == DialectId::Fanuc && !self.setup.machine.programs.fanuc_turns_with_table);
        let centre = V3::from(self.kinematics.table_centre_mm);
        let point = if stays { at.in_machine(&self.kinematics) - centre } else { at.point };
        let Rotary { a, c } = self.kinematics.signed(at.rotary);
        words([('X', point.x), ('Y', point.y), ('Z', point.z), ('A', a), ('C', c)])
    }

    /// Writes one move, with its feed in millimetres a minute. The text `before` starts the block.
    fn go(&mut self, before: &str, to: &Move) {
        let axes = self.axes(Programmed::of(self.setup, to));
        if to.speed == Speed::Rapid {
            return self.block(format_args!("{before}G0 {axes}"));
        }
        match changed(&mut self.feed_mm_min, feed(self.setup, to)) {
            Some(feed) => self.block(format_args!("{before}G1 {axes} F{feed}.")),
            None => self.block(format_args!("{before}G1 {axes}")),
        }
    }

    /// Writes one move with an inverse-time feed (G93). In joint coordinates the move is split into as many blocks as
    /// it needs to stay within tolerance.
    fn go_timed(&mut self, from: Programmed, to: &Move) {
        let setup = self.setup;
        let end = Programmed::of(self.setup, to);
        let is_rapid = to.speed == Speed::Rapid;
        let slides = from.slides(end, &self.kinematics);
        let turn = from.rotary.distance(end.rotary);
        let at_feed = (!is_rapid).then(|| (end.point - from.point).norm().max(SHORTEST_MOVE_MM) / feed(setup, to));
        let (pieces, minutes) = if self.dialect == DialectId::LinuxCncJoints {
            let allowed = if is_rapid { RAPID_SAG_MM } else { setup.part.file().cutting.chord_tolerance_mm };
            ((slides.sag_mm / allowed).sqrt().ceil().max(1.0), at_feed)
        } else {
            // Under M428 nothing holds the slides to their speed, so a rapid that turns the table is given a time.
            let speeds = &setup.machine.speeds;
            let turning = speeds.seconds_to_turn(from.rotary, end.rotary) / 60.0;
            let least = turning.max(slides.way_mm.max(SHORTEST_MOVE_MM) / speeds.rapid_mm_min) / SPEED_SHARE;
            (1.0, at_feed.map(|minutes| minutes.max(least)).or((turn > 0.0).then_some(least)))
        };
        for piece in 1..=pieces as usize {
            let axes = self.axes(from.towards(end, piece as f64 / pieces));
            match minutes {
                Some(minutes) => self.block(format_args!("G1 {axes} F{}", fixed(pieces / minutes, 4))),
                None => self.block(format_args!("G0 {axes}")),
            }
        }
    }

    fn end(mut self, last: &[&str]) -> String {
        self.retract();
        self.block("M5");
        self.block("M9");
        self.index(Rotary::default());
        self.block("M30");
        for line in last.iter() {
            self.line(line);
        }
        self.text
    }
}

/// The writer for LinuxCNC. The `DialectId` in it selects output with or without tool-centre-point control.
pub struct LinuxCncDialect(pub DialectId);

impl Dialect for LinuxCncDialect {
    fn scan(&self, machine: &Machine, title: &str, path: &ScanPath) -> Option<String> {
        Some(super::gcode::scan(machine, title, path))
    }

    fn finishing(&self, setup: &Setup, moves: &[Move]) -> String {
        let Self(dialect) = *self;
        let mut out = GcodeWriter::begin(dialect, setup, &[]);
        let has_tcp =
            setup.machine.programs.dialects().contains(&DialectId::LinuxCnc) || dialect == DialectId::LinuxCnc;
        // An abort leaves M428 on, and under it a change of the tool's length makes the slides jump.
        if has_tcp {
            out.block("M429");
        }
        out.block("G17 G21 G40 G49 G80 G90 G94");
        out.block("G92.1");
        out.prepare(moves);
        out.block(format_args!("G43 H{}", setup.part.file().tool.number));
        out.block("G61");
        if dialect == DialectId::LinuxCnc {
            out.block("M428");
        }
        moves.iter().take(1).for_each(|first| out.go("", first));
        out.block("G93");
        let mut speed = Speed::Rapid;
        for [from, to] in moves.array_windows() {
            // LinuxCNC rounds corners by more than the tolerance P: by a little more at feed, and by nearly twice P at
            // the speed of a link. So cuts get half the tolerance, and links run in exact-path mode (G61).
            match (std::mem::replace(&mut speed, to.speed), to.speed) {
                (Speed::Rapid, Speed::Feed) => out.block(format_args!("G64 P{:.4} Q0", 0.5 * tolerance(setup))),
                (Speed::Feed, Speed::Rapid) => out.block("G61"),
                _ => {}
            }
            out.go_timed(Programmed::of(setup, from), to);
        }
        out.block("G94");
        if dialect == DialectId::LinuxCnc {
            out.block("M429");
        }
        out.block("G49");
        out.end(&[])
    }
}

pub struct Sinumerik;

impl Dialect for Sinumerik {
    fn finishing(&self, setup: &Setup, moves: &[Move]) -> String {
        let mut out = GcodeWriter::begin(DialectId::Sinumerik, setup, &[]);
        ["G17 G40 G90 G94 G710 RTLION", "TRAFOOF", "CYCLE800()", "TRANS"]
            .into_iter()
            .for_each(|block| out.block(block));
        out.prepare(moves);
        out.block("D1");
        out.block("TRAORI");
        out.block(format_args!("G{} ORIWKS ORIAXES", setup.machine.programs.work_offset));
        out.block("FGROUP(X,Y,Z)");
        out.block(format_args!("G642 CTOL={:.4} OTOL=0.05", tolerance(setup)));
        for to in moves.iter() {
            out.go("", to);
        }
        out.block("TRAFOOF");
        out.end(&[])
    }
}

pub struct Fanuc;

impl Dialect for Fanuc {
    fn finishing(&self, setup: &Setup, moves: &[Move]) -> String {
        let name = format!("O{:04} (RECONTOUR)", setup.machine.programs.fanuc_number);
        let mut out = GcodeWriter::begin(DialectId::Fanuc, setup, &["%", &name]);
        for block in ["G17 G21 G40 G49 G80 G90 G94", "G69", "G52 X0. Y0. Z0."] {
            out.block(block);
        }
        out.prepare(moves);
        let mut switch_on = format!("G43.4 H{} ", setup.part.file().tool.number);
        for to in moves.iter() {
            out.go(&std::mem::take(&mut switch_on), to);
        }
        // On some controls G49 lowers the spindle by the tool's length, so it must not come just above the blade.
        if let Some(last) = moves.last() {
            let mut at = Programmed::of(setup, last);
            let height =
                at.in_machine(&out.kinematics).z + setup.sheet().tool_length() - setup.sheet().programmed_point();
            at.point += at.rotary.tool_axis() * (setup.machine.travel.retract_z_mm - HEADROOM_MM - height).max(0.0);
            out.block(format_args!("G0 {}", out.axes(at)));
        }
        out.block("G49");
        out.end(&["%"])
    }
}
