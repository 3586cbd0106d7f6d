//! Turns blocks into the steps that the machine has to take, reading ahead of it.

use std::sync::Arc;

use super::kinematics::{Datum, Pose, nearest_turn, rotary_angles};
use super::klartext::{Block, Line, parse};
use super::motion::Move;
use super::probing::{Cycle, Presets, Probing, Scene};
use super::timeline::Snapshot;
use crate::geometry::Vec3;
use crate::{BallTool, Config};

const MAX_CALL_DEPTH: usize = 8;

#[derive(Debug, Clone)]
pub(super) enum Action {
    Move(Box<Move>),
    Dwell(f64),
    ChangeTool(u32),
    Spindle {
        turning: bool,
    },
    OrientSpindle(f64),
    SetPresets(Presets),
    /// Reading ahead ends here until the machine has caught up.
    Hold(Hold),
    Fail(String),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Hold {
    Sync,
    Call(String),
    Stop,
    End,
}

#[derive(Debug, Clone)]
pub(super) struct Step {
    pub program: Arc<str>,
    pub block: u32,
    pub datum: Datum,
    pub action: Action,
}

struct OpenProgram {
    path: Arc<str>,
    blocks: std::vec::IntoIter<(u32, Block)>,
}

/// The modal state of one program run.
pub(super) struct Interpreter {
    config: Arc<Config>,
    ball: BallTool,
    stack: Vec<OpenProgram>,
    pose: Pose,
    datum: Datum,
    presets: Presets,
    tool: u32,
    feed: Option<f64>,
    speed: f64,
    orientation_angle: f64,
    shorter_way: bool,
}

impl Interpreter {
    pub fn new(config: Arc<Config>, ball: BallTool, from: &Snapshot) -> Self {
        let pose = from.pose;
        let tool = from.context.tool;
        let presets = from.context.presets.clone();
        let tool_length = tool_length(&config, &ball, tool).unwrap_or(0.0);
        let datum = Datum { shift: presets.active, tool_length, follows_table: false };
        let stack = Vec::new();
        Self {
            config,
            ball,
            stack,
            pose,
            datum,
            presets,
            tool,
            feed: None,
            speed: 0.0,
            orientation_angle: 0.0,
            shorter_way: false,
        }
    }

    /// Continues in the program `file`, and returns to the caller at its end.
    pub fn open(&mut self, path: &str, file: &[u8]) -> Result<(), String> {
        if self.stack.len() == MAX_CALL_DEPTH {
            return Err(format!("calls are nested more than {MAX_CALL_DEPTH} deep"));
        }
        let blocks = parse(file);
        if !matches!(blocks[..], [(_, Block::Begin), .., (_, Block::End)]) {
            return Err(format!("{path} does not run from BEGIN PGM to END PGM, in MM"));
        }
        self.stack.push(OpenProgram { path: path.into(), blocks: blocks.into_iter() });
        Ok(())
    }

    /// Interprets blocks, and returns their steps up to and including the next hold or failure.
    pub fn read_ahead(&mut self, scene: Scene) -> Vec<Step> {
        let mut steps = Vec::<Step>::new();
        let mut actions = Vec::new();
        while let Some(open) = self.stack.last_mut()
            && let Some((number, block)) = open.blocks.next()
        {
            let program = open.path.clone();
            if let Err(reason) = self.block(block, scene, &mut actions) {
                actions.push(Action::Fail(reason));
            }
            let step = |action| Step { program: program.clone(), block: number, datum: self.datum, action };
            steps.extend(actions.drain(..).map(step));
            if steps.last().is_some_and(|step| matches!(step.action, Action::Hold(_) | Action::Fail(_))) {
                break;
            }
        }
        steps
    }

    fn block(&mut self, block: Block, scene: Scene, actions: &mut Vec<Action>) -> Result<(), String> {
        match block {
            Block::Begin | Block::Inert => {}
            Block::End => {
                self.stack.pop();
                if self.stack.is_empty() {
                    actions.push(Action::Hold(Hold::End));
                }
            }
            Block::Line(line) => self.line(&line, actions)?,
            Block::ToolCall { .. } if self.datum.follows_table => return Err("TOOL CALL while M128 is on".into()),
            Block::ToolCall { number, speed } => {
                self.datum.tool_length = tool_length(&self.config, &self.ball, number)
                    .ok_or_else(|| format!("tool {number} is not in the magazine"))?;
                self.speed = speed.unwrap_or(self.speed);
                if std::mem::replace(&mut self.tool, number) != number {
                    actions.extend([Action::Spindle { turning: false }, Action::ChangeTool(number)]);
                }
            }
            Block::Preset(row) => {
                self.presets.active =
                    *self.presets.rows.get(&row).ok_or_else(|| format!("preset row {row} is empty"))?;
                self.datum.shift = self.presets.active;
                actions.push(Action::SetPresets(self.presets.clone()));
            }
            Block::DatumShift { axis, value } => self.datum.shift[axis] = self.presets.active[axis] + value,
            Block::Probe(cycle) => self.probe(&cycle?, scene, actions)?,
            Block::Dwell(seconds) => actions.push(Action::Dwell(seconds)),
            Block::OrientationAngle(angle) => self.orientation_angle = angle,
            Block::Call(path) => actions.push(Action::Hold(Hold::Call(path))),
            Block::WaitForSync => actions.push(Action::Hold(Hold::Sync)),
            Block::Unknown(text) => return Err(format!("unknown block `{text}`")),
        }
        Ok(())
    }

    fn probe(&mut self, cycle: &Cycle, scene: Scene, actions: &mut Vec<Action>) -> Result<(), String> {
        let machine = &self.config.machine;
        if self.tool != machine.probe.number {
            return Err(format!("the touch probe, tool {}, is not in the spindle", machine.probe.number));
        }
        if self.datum.follows_table {
            return Err("TCH PROBE while M128 is on".into());
        }
        let mut probing = Probing { machine, scene, datum: self.datum, pose: self.pose, moves: Vec::new() };
        let found = probing.run(cycle);
        self.pose = probing.pose;
        actions.extend(probing.moves.into_iter().map(|motion| Action::Move(motion.into())));
        let found = found?;

        // Axes that were not probed keep the row's values, or in a new row the active ones.
        let row = cycle.row();
        let Presets { rows, active } = &mut self.presets;
        let old = rows.get(&row).filter(|_| row != 0).unwrap_or(active);
        let new = Vec3::from_fn(|axis, _| found[axis].unwrap_or(old[axis]));
        rows.insert(row, new);
        if row == 0 {
            self.datum.shift += new - std::mem::replace(active, new);
        }
        actions.push(Action::SetPresets(self.presets.clone()));
        Ok(())
    }

    fn line(&mut self, line: &Line, actions: &mut Vec<Action>) -> Result<(), String> {
        // M words that switch something on act before the move, the others after it.
        for &m in &line.m {
            match m {
                3 | 4 if self.tool == self.config.sensor.tool_number => {
                    return Err("the spindle must not turn with the sensor in it".into());
                }
                3 | 4 if self.tool == self.config.machine.probe.number => {
                    return Err("the spindle must not turn with the touch probe in it".into());
                }
                3 | 4 if self.speed <= 0.0 => return Err("no spindle speed has been programmed".into()),
                3 | 4 => actions.push(Action::Spindle { turning: true }),
                126 => self.shorter_way = true,
                128 => self.datum.follows_table = true,
                0 | 2 | 5 | 8 | 9 | 19 | 30 | 91 | 127 | 129 => {}
                _ => return Err(format!("unknown function M{m}")),
            }
        }
        self.feed = line.feed.or(self.feed);
        let target = self.target(line)?;
        if (target.gauge - self.pose.gauge).norm() > 1e-9 || (target.a, target.c) != (self.pose.a, self.pose.c) {
            let feed = match self.feed {
                _ if line.rapid => None,
                Some(feed) if feed > 0.0 => Some(feed),
                _ => return Err("no feed rate has been programmed".into()),
            };
            actions.push(Action::Move(Box::new(Move::new(&self.config.machine, self.pose, target, self.datum, feed))));
            self.pose = target;
        }
        for &m in &line.m {
            match m {
                5 => actions.push(Action::Spindle { turning: false }),
                19 => {
                    actions.extend([Action::Spindle { turning: false }, Action::OrientSpindle(self.orientation_angle)])
                }
                127 => self.shorter_way = false,
                129 => self.datum.follows_table = false,
                _ => {}
            }
        }
        if line.m.contains(&2) || line.m.contains(&30) {
            actions.push(Action::Hold(Hold::End));
        } else if line.m.contains(&0) {
            actions.push(Action::Hold(Hold::Stop));
        }
        Ok(())
    }

    fn target(&self, line: &Line) -> Result<Pose, String> {
        let machine = &self.config.machine;
        let [.., a, c] = line.axes;
        let (a, c) = match (line.direction, c) {
            // Without M128 a control ignores the tool direction.
            (Some(direction), _) if self.datum.follows_table => rotary_angles(machine, direction, &self.pose),
            (_, Some(c)) if self.shorter_way => (a.unwrap_or(self.pose.a), nearest_turn(c, self.pose.c)),
            _ => (a.unwrap_or(self.pose.a), c.unwrap_or(self.pose.c)),
        };
        let programmed = |current: Vec3| Vec3::from_fn(|axis, _| line.axes[axis].unwrap_or(current[axis]));
        match (line.m.contains(&91), self.datum.follows_table) {
            (true, true) => Err("M91 while M128 is on".into()),
            (true, false) => Ok(Pose { gauge: programmed(self.pose.gauge), a, c }),
            (false, _) => Ok(self.datum.pose(machine, programmed(self.datum.tip(machine, &self.pose)), a, c)),
        }
    }
}

/// The length of tool `number` in millimetres, or `None` if the magazine has no such tool. Tool 0 is the empty spindle.
fn tool_length(config: &Config, ball: &BallTool, number: u32) -> Option<f64> {
    let probe = &config.machine.probe;
    let magazine = [
        (0, 0.0),
        (ball.number, ball.length),
        (probe.number, probe.length),
        (config.sensor.tool_number, -config.sensor.origin[2]),
    ];
    magazine.into_iter().find_map(|(tool, length)| (tool == number).then_some(length))
}
