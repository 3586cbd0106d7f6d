//! The state of a control, whatever its dialect, and the steps that its machine has made.
//!
//! A finishing program may leave things unsaid: each assumption is kept, for the user to see. A scan or datum
//! program may not.

use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, Rotary, wrapped};
use recontour_geometry::frames::{MachineFrame, Point, Transform, WorkpieceFrame};
use recontour_machine::{Chain, DialectId, Machine, Placement, SetupSheet, Speed};
use recontour_refusal::Refusal;

use super::heading;
use super::orient::RotarySolver;
use super::step::Step;
use super::tally::Tally;

/// The greatest angle allowed between two interpolations of the tool axis: turning in a plane (great circle), and
/// turning A and C evenly.
const SAME_TURN_DEG: f64 = 0.01;
/// A control that may round corners by more than this could cut what was not verified.
const FINE_TOLERANCE_MM: f64 = 0.005;

/// What one block asks for.
#[derive(Clone, Copy, Default)]
pub struct MoveCommand {
    /// The block's X, Y, Z, A and C, as they are written.
    pub axes: [Option<f64>; 5],
    /// The tool vector, if the block gives one. It points from the tool's tip to its holder, in the program's frame.
    pub tool_axis: Option<V3>,
    pub is_rapid: bool,
    pub in_machine: bool,
}

#[derive(Clone, Copy)]
pub enum Feed {
    PerMinute(f64),
    /// The inverse of the block's time in minutes.
    InverseTime(f64),
}

pub struct Interpreter<'a> {
    pub dialect: DialectId,
    pub machine: &'a Machine,
    /// The setup sheet of a finishing program. It is `None` for a scan or datum program.
    pub sheet: Option<SetupSheet<'a>>,
    pub kinematics: Chain,
    /// The number of the tool that the program may call. It is `None` for a tool that is put in by hand.
    pub tool: Option<u16>,
    pub has_tool: bool,
    /// The distance from the spindle's gauge point to the programmed point.
    pub tool_point_mm: f64,
    /// The offset in millimetres of the program's datum from the table's centre. It is `None` until the program has
    /// selected the preset or work offset that holds the table's centre.
    pub datum: Option<V3>,
    pub feed: Option<Feed>,
    pub tcp_active: bool,
    /// Whether C takes the shorter way round to its target, as under M126.
    pub shortest: bool,
    /// Whether the tool axis turns in a plane during a move (great-circle interpolation).
    pub great_circle: bool,
    pub spindle_on: bool,
    pub spindle_deg: f64,
    pub block: usize,
    pub orienter: RotarySolver,
    pub steps: Vec<Step>,
    pub assumed: Vec<(usize, &'static str)>,
    /// Whether the programmed spindle speed is zero, so that the spindle stands still even when it is on.
    stands: bool,
    tally: Tally,
    /// X, Y, Z, A and C, as far as the program has set them.
    axes: [Option<f64>; 5],
}

impl<'a> Interpreter<'a> {
    pub fn new(dialect: DialectId, machine: &'a Machine, tool: Option<u16>, tool_point_mm: f64) -> Self {
        Self {
            dialect,
            machine,
            sheet: None,
            kinematics: machine.chain_for(dialect),
            tool,
            has_tool: tool.is_none(),
            tool_point_mm,
            datum: None,
            feed: None,
            tcp_active: false,
            shortest: false,
            great_circle: false,
            spindle_on: false,
            spindle_deg: 0.0,
            block: 0,
            orienter: RotarySolver::new(machine.travel.a(), 1.0),
            steps: Vec::new(),
            assumed: Vec::new(),
            stands: false,
            tally: Tally::default(),
            axes: [None; 5],
        }
    }

    /// Creates the interpreter for a finishing program. A takes the sign of `sign` where the program leaves that open.
    pub fn finishing(dialect: DialectId, sheet: SetupSheet<'a>, sign: f64) -> Self {
        let tool_point = sheet.tool_length() - if dialect == DialectId::Clsf { 0.0 } else { sheet.programmed_point() };
        let plain = Self::new(dialect, sheet.machine, Some(sheet.cutter.number), tool_point);
        Self { sheet: Some(sheet), orienter: RotarySolver::new(sheet.machine.travel.a(), sign), ..plain }
    }

    pub fn run(
        mut self,
        interpret: fn(&mut Interpreter, &str) -> Result<(), String>,
        text: &str,
        place: &impl Fn(usize) -> String,
    ) -> Result<Self, Refusal> {
        match interpret(&mut self, text) {
            Ok(()) => Ok(self),
            Err(cause) => Err(Refusal::Unverifiable { place: place(self.block), cause }),
        }
    }

    pub fn assume(&mut self, what: &'static str) -> Result<SetupSheet<'a>, String> {
        let sheet = self.sheet.ok_or_else(|| format!("it is only safe if {what}"))?;
        if self.assumed.iter().all(|&(_, known)| known != what) {
            self.assumed.push((self.block, what));
        }
        Ok(sheet)
    }

    pub fn comment(&self, text: &str) -> Result<(), String> {
        self.sheet.map_or(Ok(()), |sheet| heading::check_comment(self.dialect, sheet, text))
    }

    pub fn round_corners(&mut self, tolerance: f64) -> Result<(), String> {
        if tolerance > FINE_TOLERANCE_MM {
            self.assume("the control keeps to the path, though the program lets it round corners by over 5 µm")?;
        }
        Ok(())
    }

    pub fn change_tool(&mut self, number: &str) -> Result<(), String> {
        if self.tool.is_none() || number.parse().ok() != self.tool {
            let planned = self.tool.map_or("none".to_owned(), |tool| tool.to_string());
            return Err(format!("it calls tool {number:.32}, and the settings give {planned}; make the two agree"));
        }
        if self.tcp_active || (self.axes[2].is_some() && !self.is_retracted()) {
            return Err(
                "it changes the tool with the spindle down or tool-centre-point control on; retract first".into()
            );
        }
        (self.has_tool, self.spindle_on) = (true, false);
        self.lose_position();
        Ok(())
    }

    /// Marks all axis positions as unknown, as after a cycle that moves the axes by itself.
    pub fn lose_position(&mut self) {
        self.axes = [None; 5];
    }

    /// Marks these axes as unknown, after a move to a position that only the control knows. Such a move is accepted
    /// only with the spindle retracted.
    pub fn lose_axes(&mut self, axes: impl IntoIterator<Item = usize>) -> Result<(), String> {
        if self.axes[2].is_none() {
            self.assume("the spindle starts retracted")?;
            self.retract()?;
        }
        if self.tcp_active || !self.is_retracted() {
            return Err("only the control knows where it goes; end tool-centre-point control and retract first".into());
        }
        for axis in axes {
            self.axes[axis] = None;
        }
        Ok(())
    }

    pub fn set_speed(&mut self, rpm: f64) -> Result<(), String> {
        self.stands = rpm == 0.0;
        if rpm < 0.0 { Err("its spindle speed is negative; remove the sign".into()) } else { Ok(()) }
    }

    pub fn orient_spindle(&mut self, degrees: f64) -> Result<(), String> {
        (self.spindle_on, self.spindle_deg) = (false, degrees);
        if self.is_retracted() { Ok(()) } else { Err("it orients the spindle without being retracted".into()) }
    }

    /// Records a rapid up the tool axis to the retract height. Z stays where it is if it is already higher.
    pub fn retract(&mut self) -> Result<(), String> {
        self.axes[2] = Some(self.machine.travel.retract_z_mm.max(self.axes[2].unwrap_or(f64::MIN)));
        self.record(Speed::Rapid, false, None)
    }

    pub fn go(&mut self, mut motion: MoveCommand) -> Result<(), String> {
        if motion.axes == [None; 5] && motion.tool_axis.is_none() {
            return Ok(());
        }
        if motion.tool_axis.is_some() && !(self.tcp_active && motion.axes[3..] == [None; 2]) {
            return Err("a tool vector needs tool-centre-point control, and neither A nor C beside it".into());
        }
        let ([.., a, c], signs) = (&mut motion.axes, self.kinematics.signed(Rotary { a: 1.0, c: 1.0 }));
        (*a, *c) = (a.map(|a| a * signs.a), c.map(|c| c * signs.c));
        if let (Some(c), Some(held), true) = (c, self.axes[4], self.shortest) {
            *c = held + wrapped(*c - held, 360.0);
        }
        let before = self.position();
        match (self.tcp_active, motion.in_machine) {
            (true, true) => {
                return Err("it gives machine coordinates under tool-centre-point control; end that first".into());
            }
            (false, true) => self.move_axes(motion.axes)?,
            (false, _) if motion.axes[..3] == [None; 3] => self.move_axes(motion.axes)?,
            (_, false) => self.move_tool(motion)?,
        }
        let seconds = if motion.is_rapid { None } else { self.seconds(before)? };
        self.record(if motion.is_rapid { Speed::Rapid } else { Speed::Feed }, self.tcp_active, seconds)
    }

    fn position(&self) -> Option<Axes> {
        let [x, y, z, a, c] = self.axes;
        Some(Axes { linear: V3::new(x?, y?, z?), rotary: Rotary { a: a?, c: c? } })
    }

    fn set_position(&mut self, Axes { linear, rotary }: Axes) {
        self.axes = [linear.x, linear.y, linear.z, rotary.a, rotary.c].map(Some);
    }

    fn is_retracted(&self) -> bool {
        self.axes[2].is_some_and(|z| z >= self.machine.travel.retract_z_mm - 1e-4)
    }

    fn record(&mut self, speed: Speed, tcp_active: bool, seconds: Option<f64>) -> Result<(), String> {
        let Self { block, spindle_deg, tool_point_mm, .. } = *self;
        let spindle_on = self.spindle_on && !self.stands;
        let Some(axes) = self.position() else { return Ok(()) };
        self.steps.push(Step { block, axes, speed, tcp_active, spindle_on, spindle_deg, seconds, tool_point_mm });
        self.tally.add(self.on_table(axes), axes.rotary)
    }

    /// Returns the programmed point in the table frame, for these axis positions.
    fn on_table(&self, at: Axes) -> V3 {
        let point = Point::new(at.linear - V3::z() * self.tool_point_mm);
        self.kinematics.machine_to_table(at.rotary).point(point).coordinates()
    }

    fn need_tool(&mut self) -> Result<(), String> {
        if !self.has_tool {
            self.assume("the part file's tool is in the spindle")?;
        }
        Ok(())
    }

    /// Moves the axes to positions in machine coordinates. Until all five axes are known, Z must stay retracted.
    fn move_axes(&mut self, given: [Option<f64>; 5]) -> Result<(), String> {
        if self.axes[2].is_none() && !matches!(given, [None, None, Some(_), None, None]) {
            self.assume("the spindle starts retracted")?;
            self.retract()?;
        }
        let was_known = self.position().is_some();
        self.axes = std::array::from_fn(|axis| given[axis].or(self.axes[axis]));
        match (self.is_retracted(), was_known) {
            (true, _) => Ok(()),
            (false, true) => self.need_tool(),
            (false, false) => {
                Err("it goes below retract_z_mm from an unknown position; give all five axes first".into())
            }
        }
    }

    /// Moves the tool to a position in the program's coordinates, and works out the axis positions for it.
    fn move_tool(&mut self, MoveCommand { axes: given, tool_axis, .. }: MoveCommand) -> Result<(), String> {
        self.need_tool()?;
        let origin = match self.datum {
            Some(datum) => Placement { rotate_deg: [0.0; 3], shift_mm: datum.into() },
            None => self.assume("its coordinates are the workpiece's, as the part file places it")?.placement,
        };
        let origin = origin.transform();
        let before = self.position();
        let length = V3::z() * self.tool_point_mm;
        let unknown = "it starts from an unknown position; give X, Y, Z and the table's angles in the first move";
        let [.., a, c] = self.axes;
        let rotary = match tool_axis {
            Some(axis) => {
                self.orienter.rotary(origin.direction(axis), Rotary { a: a.unwrap_or(0.0), c: c.unwrap_or(0.0) })
            }
            None => Rotary { a: given[3].or(a).ok_or(unknown)?, c: given[4].or(c).ok_or(unknown)? },
        };
        let turns =
            self.tcp_active && (self.dialect != DialectId::Fanuc || self.machine.programs.fanuc_turns_with_table);
        let kinematics = self.kinematics;
        let frame = |rotary: Rotary| -> Transform<MachineFrame, WorkpieceFrame> {
            kinematics.machine_to_table(if turns { rotary } else { Rotary::default() }).then(&origin.inverse())
        };
        let held = before.map(|at| frame(at.rotary).point(Point::new(at.linear - length)).coordinates());
        let [x, y, z] = [0, 1, 2].map(|axis| given[axis].or(held.map(|held| held[axis])).ok_or(unknown));
        let linear = frame(rotary).inverse().point(Point::new(V3::new(x?, y?, z?))).coordinates() + length;
        match before {
            Some(before) if self.great_circle && self.tcp_active => check_even(before.rotary, rotary)?,
            Some(_) => {}
            None => {
                self.assume("the table turns first, and the tool comes to its first point straight down its axis")?;
                self.set_position(Axes { linear, rotary });
                self.retract()?;
            }
        }
        self.set_position(Axes { linear, rotary });
        Ok(())
    }

    /// Returns the duration of the feed move that has just been made from `before`.
    fn seconds(&self, before: Option<Axes>) -> Result<Option<f64>, String> {
        let point = |at: Axes| if self.tcp_active { self.on_table(at) } else { at.linear };
        // Where only the table turns, the feed is in degrees.
        let way = |(from, to): (Axes, Axes)| match (point(to) - point(from)).norm() {
            ..1e-6 => from.rotary.distance(to.rotary),
            way => way,
        };
        match self.feed {
            Some(Feed::PerMinute(feed @ 1e-4..)) => Ok(before.zip(self.position()).map(|ends| 60.0 * way(ends) / feed)),
            Some(Feed::InverseTime(feed @ 1e-4..)) => Ok(Some(60.0 / feed)),
            _ => Err("no feed has been given; add an F above zero".into()),
        }
    }
}

/// Checks a move whose tool axis the control turns in a plane. A `Step` turns A and C evenly, which matches such a turn
/// only over a small angle.
fn check_even(from: Rotary, to: Rotary) -> Result<(), String> {
    let apart = from.lerp(to, 0.5).tool_axis().angle(&(from.tool_axis() + to.tool_axis())).to_degrees();
    if apart <= SAME_TURN_DEG {
        return Ok(());
    }
    Err(format!("its tool axis turns in a plane, {apart:.2}° from where A and C lead; use PATHCTRL AXIS or ORIAXES"))
}
