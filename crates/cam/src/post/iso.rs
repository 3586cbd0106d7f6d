//! Finishing programs in G-code: for LinuxCNC, Sinumerik and Fanuc.
//!
//! Each undoes what the last program may have left on, runs its guards, retracts, changes the tool, turns the rotary
//! axes, and comes down along Z. The work offset is the table's centre, and the tool's length is the control's.

use recontour_geometry::frames::Point;
use std::fmt::Display;

use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, Rotary};
use recontour_machine::scan_path::ScanPath;
use recontour_machine::{DialectId, Machine, Speed};

use super::angles::AngleWriter;
use super::guard::Guards;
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
/// On a Fanuc, tool-centre-point control begins and ends this far below the retract height. The margin leaves room for
/// a longer tool.
const HEADROOM_MM: f64 = 10.0;
/// Under tool-centre-point control, a Fanuc indexes in steps of this angle, so that its slides all but stand still.
const INDEX_STEP_DEG: f64 = 5.0;
const LAST_NUMBER: usize = 99_999;

/// Builds the text of a G-code program. Each block's N number is the number of its line.
struct GcodeWriter<'a> {
    dialect: DialectId,
    setup: &'a Setup,
    angles: AngleWriter,
    guards: Guards<'a>,
    text: String,
    lines: usize,
    feed_mm_min: Option<f64>,
}

impl<'a> GcodeWriter<'a> {
    fn begin(dialect: DialectId, setup: &'a Setup, first: &[&str]) -> Self {
        let angles = AngleWriter::new(&setup.machine, dialect);
        let guards = Guards::new(&setup.machine, dialect);
        let mut out = Self { dialect, setup, angles, guards, text: String::new(), lines: 0, feed_mm_min: None };
        for line in first.iter() {
            out.line(line);
        }
        for line in heading(dialect, setup) {
            out.comment(line);
        }
        out.comment(format_args!("G{} IS THE CENTRE OF THE TABLE TOP", setup.machine.programs.work_offset));
        let axes = setup.machine.chain_for(dialect).both();
        let [tilt, turn] = axes.map(|axis| axis.letter.char());
        let [tilting, turning] = axes.map(|axis| if axis.reversed { "AGAINST" } else { "AS IN" });
        out.comment(format_args!("{tilt} COUNTS {tilting} ISO 841, {turn} {turning} ISO 841"));
        out.plain_lines(setup.machine.programs.measure_tool.call(dialect, Some(setup.cutter.number)));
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

    /// Writes lines that must not have a number, as those of a guard.
    fn plain_lines(&mut self, lines: Vec<String>) {
        for line in lines {
            self.line(line);
        }
    }

    /// Writes the guards of the datum and the tool, on a control that tells all before the tool is loaded.
    fn guard(&mut self) {
        let sheet = self.setup.sheet();
        let lines = [self.guards.datum(), self.guards.length(sheet), self.guards.radius(sheet)];
        self.plain_lines(lines.concat());
    }

    /// Writes a rapid move in machine coordinates. `axes` starts with a blank.
    fn position(&mut self, axes: impl Display) {
        self.block(match self.dialect {
            DialectId::Sinumerik => format!("SUPA G0{axes} D0"),
            _ => format!("G53 G0{axes}"),
        });
    }

    fn retract(&mut self) {
        self.position(format_args!(" {}", words([('Z', self.setup.machine.travel.retract_z_mm)])));
    }

    fn index(&mut self, rotary: Rotary) {
        let angles = self.angles.index(rotary);
        self.position(angles);
    }

    fn load_tool(&mut self) {
        let tool = &self.setup.cutter;
        match tool.name.as_ref().filter(|_| self.dialect == DialectId::Sinumerik) {
            Some(name) => self.block(format_args!("T=\"{name}\" M6")),
            None => self.block(format_args!("T{} M6", tool.number)),
        }
        self.retract();
    }

    /// Turns the rotary axes to `rotary`, brings X and Y to where the first move needs them, and starts the spindle.
    fn prepare(&mut self, moves: &[Move], rotary: Option<Rotary>) {
        let cutting = &self.setup.part.file().cutting;
        if let Some(first) = moves.first() {
            let above = Programmed::of(self.setup, first).linear(self.setup);
            self.index(rotary.unwrap_or(first.rotary));
            self.position(format_args!(" {}", words([('X', above.x), ('Y', above.y)])));
        }
        self.block(format_args!("G{} S{:.0} M3", self.setup.machine.programs.work_offset, self.setup.spindle_rpm()));
        if cutting.coolant {
            self.block("M8");
        }
    }

    /// Formats the axis words of a point. Depending on the dialect, X, Y and Z are in a frame that turns with the
    /// table, or in one that stays as it is with the rotary axes at zero.
    fn axes(&mut self, at: Programmed) -> impl Display + use<> {
        let Setup { machine, .. } = self.setup;
        let centre = V3::from(machine.kinematics.table_centre_mm);
        let point = match self.dialect {
            DialectId::LinuxCncJoints => at.linear(self.setup) - V3::z() * self.setup.sheet().listed_length() - centre,
            DialectId::Fanuc if !machine.programs.fanuc_turns_with_table => {
                machine.kinematics.machine_to_table(at.rotary).inverse().point(Point::new(at.point)).coordinates()
                    - centre
            }
            _ => at.point,
        };
        let linear = words([('X', point.x), ('Y', point.y), ('Z', point.z)]);
        let rotary = self.angles.words(at.rotary);
        std::fmt::from_fn(move |out| write!(out, "{linear}{rotary}"))
    }

    /// Writes one move, with its feed in millimetres a minute.
    fn go(&mut self, to: &Move) {
        let axes = self.axes(Programmed::of(self.setup, to));
        if to.speed == Speed::Rapid {
            return self.block(format_args!("G0 {axes}"));
        }
        match changed(&mut self.feed_mm_min, feed(self.setup, to)) {
            Some(feed) => self.block(format_args!("G1 {axes} F{feed}.")),
            None => self.block(format_args!("G1 {axes}")),
        }
    }

    /// Writes one move with an inverse-time feed (G93). In joint coordinates the move is split into as many blocks as
    /// it needs to stay within tolerance.
    fn go_timed(&mut self, from: Programmed, to: &Move) {
        let setup = self.setup;
        let end = Programmed::of(self.setup, to);
        let is_rapid = to.speed == Speed::Rapid;
        let slides = from.slides(end, setup);
        let turn = from.rotary.distance(end.rotary);
        let at_feed = (!is_rapid).then(|| (end.point - from.point).norm().max(SHORTEST_MOVE_MM) / feed(setup, to));
        let (pieces, minutes) = if self.dialect == DialectId::LinuxCncJoints {
            let allowed = if is_rapid { RAPID_SAG_MM } else { setup.part.file().cutting.chord_tolerance_mm };
            ((slides.sag_mm / allowed).sqrt().ceil().max(1.0), at_feed)
        } else {
            // Under M428 nothing holds the slides to their speed, so a rapid that turns the table is given a time.
            let speeds = &setup.machine.speeds;
            let turning = setup.machine.seconds_to_turn(from.rotary, end.rotary) / 60.0;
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
        let opening = super::gcode::opening_guards(setup.sheet(), &mut out.guards);
        out.plain_lines(opening);
        out.retract();
        out.load_tool();
        let radius = out.guards.radius(setup.sheet());
        out.plain_lines(radius);
        out.prepare(moves, None);
        out.block(format_args!("G43 H{}", setup.cutter.number));
        out.block("G61");
        if dialect == DialectId::LinuxCnc {
            out.block("M428");
        }
        moves.iter().take(1).for_each(|first| out.go(first));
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
    fn scan(&self, machine: &Machine, title: &str, path: &ScanPath) -> Option<String> {
        Some(super::iso_scan::sinumerik(machine, title, path))
    }

    fn finishing(&self, setup: &Setup, moves: &[Move]) -> String {
        let mut out = GcodeWriter::begin(DialectId::Sinumerik, setup, &[]);
        ["G17 G40 G90 G94 G710 RTLION", "TRAFOOF", "CYCLE800()", "TRANS"]
            .into_iter()
            .for_each(|block| out.block(block));
        out.block(format_args!("G{}", setup.machine.programs.work_offset));
        out.guard();
        out.retract();
        out.load_tool();
        out.prepare(moves, None);
        out.block("D1");
        out.block("TRAORI");
        out.block(format_args!("G{} ORIWKS ORIAXES", setup.machine.programs.work_offset));
        out.block("FGROUP(X,Y,Z)");
        out.block(format_args!("G642 CTOL={:.4} OTOL=0.05", tolerance(setup)));
        for to in moves.iter() {
            out.go(to);
        }
        out.block("TRAFOOF");
        out.end(&[])
    }
}

pub struct Fanuc;

impl Dialect for Fanuc {
    fn scan(&self, machine: &Machine, title: &str, path: &ScanPath) -> Option<String> {
        Some(super::iso_scan::fanuc(machine, title, path))
    }

    fn finishing(&self, setup: &Setup, moves: &[Move]) -> String {
        let name = format!("O{:04} (RECONTOUR)", setup.machine.programs.fanuc_number);
        let mut out = GcodeWriter::begin(DialectId::Fanuc, setup, &["%", &name]);
        for block in ["G17 G21 G40 G80 G90 G94", "G64", "G69", "G52 X0. Y0. Z0."] {
            out.block(block);
        }
        out.guard();
        // On some controls G49 by itself lowers the spindle by the tool's length. Here the retraction takes that up.
        let retract_z_mm = setup.machine.travel.retract_z_mm;
        out.block(format_args!("G49 G53 G0 {}", words([('Z', retract_z_mm)])));
        out.load_tool();
        out.prepare(moves, Some(Rotary::default()));
        let above = |at: &Move, rotary: Rotary| {
            let mut linear = Programmed::of(setup, at).linear(setup);
            linear.z = linear.z.max(retract_z_mm - HEADROOM_MM);
            Programmed::at(setup, Axes { linear, rotary })
        };
        if let Some(first) = moves.first() {
            // G43.4 may fix the program's frame to the table as that stands, so it comes before the table is turned.
            let level = out.axes(above(first, Rotary::default()));
            out.block(format_args!("G43.4 H{} G0 {level}", setup.cutter.number));
            let steps = (Rotary::default().distance(first.rotary) / INDEX_STEP_DEG).ceil();
            for step in 1..=steps as u32 {
                let axes = out.axes(above(first, Rotary::default().lerp(first.rotary, f64::from(step) / steps)));
                out.block(format_args!("G0 {axes}"));
            }
        }
        for to in moves {
            out.go(to);
        }
        // For the same reason as at the start, G49 must not come just above the blade.
        if let Some(last) = moves.last() {
            let axes = out.axes(above(last, last.rotary));
            out.block(format_args!("G0 {axes}"));
        }
        out.block("G49");
        out.end(&["%"])
    }
}
