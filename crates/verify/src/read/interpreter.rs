//! The state of a control, whatever its dialect, and the steps that its machine has made.
//!
//! A finishing program may leave things unsaid: each assumption is kept, for the user to see. A scan or datum
//! program may not.

use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, Rotary};
use recontour_geometry::frames::Point;
use recontour_machine::chain::Side;
use recontour_machine::{Chain, DialectId, Machine, Placement, SetupSheet, Speed};
use recontour_refusal::Refusal;

use super::guard::Guarded;
use super::heading;
use super::orient::RotarySolver;
use super::step::Step;
use super::tally::Tally;
use super::winding;
use super::winding::{Angle, Turn};

/// The greatest angle allowed between two interpolations of the tool axis: turning in a plane (great circle), and
/// turning the rotary axes evenly.
const SAME_TURN_DEG: f64 = 0.01;
/// A control that may round corners by more than this could cut what was not verified.
const FINE_TOLERANCE_MM: f64 = 0.005;
/// The rotary axes may stray by the first of these angles with no remark, and by no more than the second. A degree
/// moves the end of a 40 mm stickout by most of the holder's clearance.
const ROTARY_TOLERANCE_DEG: [f64; 2] = [0.1, 1.0];

/// Something that a program leaves unsaid, with the first block that depends on it.
pub type Assumption = (usize, &'static str);

/// What one block asks for.
#[derive(Clone, Copy, Default)]
pub struct MoveCommand {
    /// The block's X, Y, Z, tilt and turn, as they are written.
    pub axes: [Option<f64>; 5],
    /// Whether the block asks for the shorter way round, for the tilt and for the turn.
    pub shorter: [bool; 2],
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
    /// Whether the tool axis turns in a plane during a move (great-circle interpolation).
    pub great_circle: bool,
    pub spindle_on: bool,
    pub spindle_deg: f64,
    pub block: usize,
    pub orienter: RotarySolver<'a>,
    pub steps: Vec<Step>,
    pub assumed: Vec<Assumption>,
    /// The programmed speed. If it is zero, the spindle stands still even when it is on.
    spindle_rpm: Option<f64>,
    /// Whether the program has moved in its own coordinates, which depend on the datum.
    pub has_used_datum: bool,
    /// What the program's guards have checked so far.
    guarded: Vec<Guarded>,
    /// The last programmed tilt and turn, with the control's signs.
    programmed: [f64; 2],
    tally: Tally,
    /// X, Y, Z, the tilt and the turn, as far as the program has set them.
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
            great_circle: false,
            spindle_on: false,
            spindle_deg: 0.0,
            block: 0,
            orienter: RotarySolver::new(machine, Side::Above),
            steps: Vec::new(),
            assumed: Vec::new(),
            spindle_rpm: None,
            has_used_datum: false,
            guarded: Vec::new(),
            programmed: [0.0; 2],
            tally: Tally::default(),
            axes: [None; 5],
        }
    }

    /// Creates the interpreter for a finishing program. It takes the solution `side` where the program leaves that open.
    pub fn finishing(dialect: DialectId, sheet: SetupSheet<'a>, side: Side) -> Self {
        let tool_point = sheet.tool_length() - if dialect == DialectId::Clsf { 0.0 } else { sheet.programmed_point() };
        let plain = Self::new(dialect, sheet.machine, Some(sheet.cutter.number), tool_point);
        Self { sheet: Some(sheet), orienter: RotarySolver::new(sheet.machine, side), ..plain }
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

    /// Takes note of how far the control may let the rotary axes stray.
    pub fn tolerate_turning(&mut self, degrees: f64) -> Result<(), String> {
        let [unremarked, most] = ROTARY_TOLERANCE_DEG;
        if degrees > most {
            return Err(format!("it lets the rotary axes stray by {degrees}°; allow {most}° at most"));
        }
        if degrees > unremarked {
            self.assume("the rotary axes keep to the path, though the program lets them stray by over 0.1°")?;
        }
        Ok(())
    }

    pub fn guard(&mut self, guarded: Guarded) {
        self.guarded.push(guarded);
    }

    /// Returns the angles, if the program has set both.
    pub fn rotary(&self) -> Option<Rotary> {
        Some(Rotary { tilt: self.axes[3]?, turn: self.axes[4]? })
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
        self.spindle_rpm = Some(rpm);
        if rpm < 0.0 { Err("its spindle speed is negative; remove the sign".into()) } else { Ok(()) }
    }

    pub fn orient_spindle(&mut self, degrees: f64) -> Result<(), String> {
        (self.spindle_on, self.spindle_deg) = (false, degrees);
        if self.is_retracted() { Ok(()) } else { Err("it orients the spindle without being retracted".into()) }
    }

    /// Records a rapid of Z up to the retract height. Z stays where it is if it is already higher.
    pub fn retract(&mut self) -> Result<(), String> {
        self.axes[2] = Some(self.machine.travel.retract_z_mm.max(self.axes[2].unwrap_or(f64::MIN)));
        self.record(Speed::Rapid, false, None)
    }

    pub fn go(&mut self, mut motion: MoveCommand) -> Result<(), String> {
        if motion.axes == [None; 5] && motion.tool_axis.is_none() {
            return Ok(());
        }
        if motion.tool_axis.is_some() && !(self.tcp_active && motion.axes[3..] == [None; 2]) {
            return Err("a tool vector needs tool-centre-point control, and no angle beside it".into());
        }
        if self.spindle_on && self.spindle_rpm.is_none() && self.dialect != DialectId::Clsf {
            return Err("the spindle turns at whatever speed was last used; give an S before M3".into());
        }
        for axis in 0..2 {
            let angle = motion.axes[3 + axis].map(|degrees| Angle { degrees, shorter: motion.shorter[axis] });
            motion.axes[3 + axis] = angle.map(|angle| self.wind(axis, angle)).transpose()?;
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

    /// Returns where a programmed angle takes the tilt (0) or the turn (1). The result has the sign of ISO 841, and
    /// counts on past whole turns.
    fn wind(&mut self, axis: usize, to: Angle) -> Result<f64, String> {
        let sign = self.kinematics.both()[axis].sign();
        let travel = self.machine.rotary_travel()[axis];
        let is_modulo = travel == recontour_machine::RotaryTravel::Modulo;
        let needs_position = self.dialect == DialectId::Sinumerik && (is_modulo || to.shorter);
        if needs_position && !(0.0..360.0).contains(&to.degrees) {
            return Err("a Sinumerik takes only 0° to 360° here; post it for a modulo axis".into());
        }
        let last = std::mem::replace(&mut self.programmed[axis], to.degrees);
        let Some(held) = self.axes[3 + axis] else {
            let is_directed = is_modulo && self.dialect != DialectId::Klartext && to.degrees.is_sign_negative();
            let from_zero = winding::turn(self.machine, self.dialect, travel, 0.0, to);
            return Ok(sign * if let (Turn::By(by), true) = (from_zero, is_directed) { by } else { to.degrees });
        };
        // With the spindle retracted, the rotary axes may go anywhere.
        let is_free = self.is_retracted() && !self.tcp_active;
        let by = match winding::turn(self.machine, self.dialect, travel, last, to) {
            Turn::By(by) => by,
            Turn::ByIfModulo(by) | Turn::EitherWay(by, _) if is_free => by,
            Turn::ByIfModulo(by) => self.assume("the axis that passes a whole turn is a modulo axis").map(|_| by)?,
            Turn::EitherWay(_, cause) => return Err(cause.into()),
        };
        // The sum is rounded, so that errors do not pile up over many turns, and an axis at its limit stays within it.
        Ok(((held + sign * by) * 1e9).round() / 1e9)
    }

    fn position(&self) -> Option<Axes> {
        let [x, y, z, ..] = self.axes;
        Some(Axes { linear: V3::new(x?, y?, z?), rotary: self.rotary()? })
    }

    fn set_position(&mut self, Axes { linear, rotary }: Axes) {
        self.axes = [linear.x, linear.y, linear.z, rotary.tilt, rotary.turn].map(Some);
    }

    fn is_retracted(&self) -> bool {
        self.axes[2].is_some_and(|z| z >= self.machine.travel.retract_z_mm - 1e-4)
    }

    fn record(&mut self, speed: Speed, tcp_active: bool, seconds: Option<f64>) -> Result<(), String> {
        let Self { block, spindle_rpm, spindle_deg, tool_point_mm, .. } = *self;
        let spindle_on = self.spindle_on && spindle_rpm != Some(0.0);
        let Some(axes) = self.position() else { return Ok(()) };
        self.steps.push(Step {
            block,
            axes,
            speed,
            tcp_active,
            spindle_on,
            spindle_rpm,
            spindle_deg,
            seconds,
            tool_point_mm,
        });
        self.tally.add(self.on_table(axes), axes.rotary)
    }

    /// Returns the programmed point in the table frame, for these axis positions.
    fn on_table(&self, at: Axes) -> V3 {
        self.kinematics.tool_point(at, self.tool_point_mm)
    }

    fn need_tool(&mut self) -> Result<(), String> {
        if !self.has_tool {
            self.assume("the part file's tool is in the spindle")?;
        }
        let wants_guard = self.sheet.is_some() && self.machine.programs.has_guard();
        if wants_guard && !Guarded::ALL.iter().all(|it| self.guarded.contains(it)) {
            self.assume("the control's tool length, tool radius and datum are right, as no guard checks them all")?;
        }
        Ok(())
    }

    /// Refuses a scan program's move in a work offset, unless a guard has checked that.
    pub fn need_guarded_datum(&self) -> Result<(), String> {
        let is_guarded = (0..3).all(|axis| self.guarded.contains(&Guarded::Datum(axis)));
        if is_guarded || !self.machine.programs.has_guard() { Ok(()) } else { Err("no guard checks its datum".into()) }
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
            None => self.assume("its coordinates are the workpiece's, as the part file places it")?.part_placement,
        };
        let origin = origin.transform();
        let before = self.position();
        self.has_used_datum = true;
        let unknown = "it starts from an unknown position; give X, Y, Z and both angles in the first move";
        let [.., tilt, turn] = self.axes;
        let rotary = match tool_axis {
            Some(axis) => {
                let rotary = self.orienter.rotary(origin.direction(axis), self.rotary())?;
                self.programmed = self.kinematics.to_control(rotary).both();
                rotary
            }
            None => Rotary { tilt: given[3].or(tilt).ok_or(unknown)?, turn: given[4].or(turn).ok_or(unknown)? },
        };
        // The programmed point lies at the slides plus an offset, in a frame that may turn with the table.
        let turns_with_table =
            self.tcp_active && (self.dialect != DialectId::Fanuc || self.machine.programs.fanuc_turns_with_table);
        let chain = self.kinematics;
        let angles_if = |is_followed: bool, rotary: Rotary| if is_followed { rotary } else { Rotary::default() };
        let frame =
            |rotary: Rotary| chain.machine_to_table(angles_if(turns_with_table, rotary)).then(&origin.inverse());
        let tool_point = Point::new(V3::z() * -self.tool_point_mm);
        let offset = |rotary: Rotary| chain.head(angles_if(self.tcp_active, rotary)).point(tool_point).coordinates();
        let held = before.map(|at| frame(at.rotary).point(Point::new(at.linear + offset(at.rotary))).coordinates());
        let [x, y, z] = [0, 1, 2].map(|axis| given[axis].or(held.map(|held| held[axis])).ok_or(unknown));
        let linear = frame(rotary).inverse().point(Point::new(V3::new(x?, y?, z?))).coordinates() - offset(rotary);
        match before {
            Some(before) if self.great_circle && self.tcp_active => {
                check_even(&self.kinematics, before.rotary, rotary)?
            }
            Some(_) => {}
            None => {
                self.assume("the rotary axes turn first, and the tool comes to its first point straight down along Z")?;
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
        // Where only rotary axes move, the feed is in degrees.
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

/// Checks a move whose tool axis the control turns in a plane. A `Step` turns the rotary axes evenly, which matches such a turn
/// only over a small angle.
fn check_even(chain: &Chain, from: Rotary, to: Rotary) -> Result<(), String> {
    let apart = chain.tool_axis(from.lerp(to, 0.5)).angle(&(chain.tool_axis(from) + chain.tool_axis(to))).to_degrees();
    if apart <= SAME_TURN_DEG {
        return Ok(());
    }
    Err(format!("its tool axis turns in a plane, {apart:.2}° from where the angles lead; use PATHCTRL AXIS or ORIAXES"))
}
