//! Cuts the workpiece along each move, and detects the collisions and travel limits that stop the machine.
//!
//! While a rotary axis turns, the ball's centre runs on a curve over the table. The move is then split into
//! straight pieces that stay within 0.1 µm of that curve.

use std::collections::VecDeque;
use std::sync::Arc;

use super::kinematics::{Pose, Spindle};
use super::motion::Move;
use super::neighbours;
use super::straying::Straying;
use crate::geometry::{Solid, Sphere, Vec3};
use crate::workpiece::{Capsule, Fixture, Removal, Stock};
use crate::{BallTool, BuiltMill, RotaryAxis, Workpiece};

const CHORD_ERROR: f64 = 1e-4;
/// A ball that is not cutting crashes once it is this deep in the blade, in millimetres. Less is a touch within the
/// accuracy of the stock.
const TOUCH: f64 = 0.001;
/// The greatest length of cut over which the load is taken to be even.
const LOADED_PIECE_MM: f64 = 3.0;
/// Axes are checked against their travel at least this often, in degrees of rotation.
const TRAVEL_CHECK_STEP: f64 = 1.0;

pub(super) struct Cutter {
    ball: BallTool,
    stock: Option<Stock>,
    sphere: Option<Sphere>,
    pub fixture: Arc<Fixture>,
    has_cut: bool,
    straying: Straying,
    /// The last millimetres of the present pass, which are not yet taken out of the stock. So the load is that of the
    /// whole depth of the pass, however short its blocks are.
    trailing: VecDeque<Capsule>,
    ahead: Option<Ahead>,
}

/// The cutting moves that may still be in the future, each with its step number, and the stock as it was before them.
/// They allow the cuts to be taken back if the run is halted.
struct Ahead {
    stock: Option<Stock>,
    has_cut: bool,
    straying: Straying,
    trailing: VecDeque<Capsule>,
    moves: Vec<(u64, Move)>,
}

impl Cutter {
    pub fn new(workpiece: Workpiece, ball: BallTool) -> Self {
        Self {
            ball,
            sphere: workpiece.before.solid.sphere,
            stock: workpiece.stock,
            fixture: workpiece.fixture,
            has_cut: false,
            straying: Straying::default(),
            trailing: VecDeque::new(),
            ahead: None,
        }
    }

    /// The blade as it is now, if it has been cut since the last call.
    pub fn new_shape(&mut self) -> Option<Solid> {
        // The ball is still in the cut only if the machine has stopped, so a cut to the middle can stop nothing more.
        let _ = self.take_out_trailing(0.0);
        self.stock.as_ref().filter(|_| std::mem::take(&mut self.has_cut)).map(|stock| Solid::new(stock.mesh()))
    }

    /// Makes the move of the machine's `step`, or returns why the machine stops instead. `turning` says whether the
    /// spindle turns.
    pub fn take(&mut self, machine: &BuiltMill, step: u64, motion: &Move, turning: bool) -> Result<(), String> {
        if turning && motion.feed.is_some() {
            let before = || Ahead {
                stock: self.stock.clone(),
                has_cut: self.has_cut,
                straying: self.straying,
                trailing: self.trailing.clone(),
                moves: Vec::new(),
            };
            self.ahead.get_or_insert_with(before).moves.push((step, *motion));
        }
        self.sweep(machine, motion, turning)
    }

    /// Makes the cuts so far final. Call it once all moves so far lie in the past.
    pub fn settle(&mut self) {
        self.ahead = None;
    }

    /// Takes back the cuts beyond `pose` in `step`, which is as far as the machine got.
    pub fn go_back(&mut self, machine: &BuiltMill, step: u64, pose: Pose) {
        let Some(Ahead { stock, has_cut, straying, trailing, moves }) = self.ahead.take() else { return };
        (self.stock, self.has_cut, self.straying, self.trailing) = (stock, has_cut, straying, trailing);
        for (number, motion) in moves.into_iter().take_while(|(number, _)| *number <= step) {
            let to = if number == step { pose } else { motion.to };
            // The machine has already made these moves, so a collision in them is not reported again.
            let _ = self.sweep(machine, &Move::new(machine, motion.from, to, motion.datum, motion.feed), true);
        }
    }

    fn sweep(&mut self, machine: &BuiltMill, motion: &Move, turning: bool) -> Result<(), String> {
        let cuts = turning && motion.feed.is_some();
        let strays = cuts && !machine.is_ideal();
        if !cuts {
            self.take_out_trailing(0.0)?;
        }
        let pieces: Vec<(Capsule, Vec3)> =
            if strays { self.true_sweeps(machine, motion) } else { sweeps(machine, &self.ball, motion).collect() };
        for (swept @ Capsule { end, radius, .. }, axis) in pieces {
            if self.fixture.touches(&swept) {
                return Err(format!("the ball hits the clamp on its way to {}", place(end)));
            }
            if self.fixture.touches(&Capsule::new(end, end + axis * (self.ball.stickout - radius), radius)) {
                return Err(format!("the shank hits the clamp with the ball at {}", place(end)));
            }
            if let Some(solid) = self.fixture.neighbours() {
                neighbours::check_tool(machine, solid, &swept, axis)?;
            }
            if self.sphere.is_some_and(|it| swept.axis_distance_squared(it.centre) < (it.radius + radius).powi(2)) {
                return Err(format!("the ball hits the reference sphere on its way to {}", place(end)));
            }
            let Some(stock) = &self.stock else { continue };
            if cuts {
                let swept = if strays { self.straying.bitten(machine, stock, swept) } else { swept };
                let given_way =
                    if machine.deflection > 0.0 { machine.deflection * stock.penetration(&swept) } else { 0.0 };
                self.trailing.push_back(Capsule::new(swept.start, end, swept.radius - given_way));
                self.take_out_trailing(if strays { LOADED_PIECE_MM } else { 0.0 })?;
            } else if let depth @ TOUCH.. = stock.penetration(&swept) {
                let how = if motion.feed.is_none() { "at rapid traverse" } else { "with the spindle off" };
                return Err(format!("the ball goes {depth:.3} mm into the blade {how} on its way to {}", place(end)));
            }
        }
        Ok(())
    }

    /// Takes the pass out of the stock, but for its last pieces, which are together no longer than `kept_mm`.
    fn take_out_trailing(&mut self, kept_mm: f64) -> Result<(), String> {
        let Some(stock) = &mut self.stock else { return Ok(()) };
        let length_mm = |piece: &Capsule| (piece.end - piece.start).norm().max(CHORD_ERROR);
        while self.trailing.iter().map(length_mm).sum::<f64>() > kept_mm
            && let Some(piece) = self.trailing.pop_front()
        {
            let removal = stock.cut(&piece);
            self.has_cut |= removal != Removal::Nothing;
            if removal == Removal::Through {
                return Err(format!("the ball cuts to the middle of the blade on its way to {}", place(piece.end)));
            }
        }
        Ok(())
    }

    /// Splits a cutting move as [`sweeps`] does, but along the path that the ball's centre really takes. The pieces are
    /// short, so that each can bend by its own load.
    fn true_sweeps(&mut self, machine: &BuiltMill, motion: &Move) -> Vec<(Capsule, Vec3)> {
        let slides_mm = self.straying.slides(machine, motion);
        let pieces =
            sweeps(machine, &self.ball, motion).count().max((motion.way().norm() / LOADED_PIECE_MM) as usize + 1);
        let pose = |piece: usize| motion.pose(machine, piece as f64 / pieces as f64);
        let centre = |piece: usize| self.straying.centre(machine, &self.ball, pose(piece), slides_mm);
        let piece = |piece: usize| {
            let axis = Spindle::at(machine, &pose(piece)).rotation * Vec3::z();
            (Capsule::new(centre(piece - 1), centre(piece), self.ball.diameter / 2.0), axis)
        };
        (1..=pieces).map(piece).collect()
    }
}

/// Splits `motion` into straight pieces. Yields the capsule that `ball` sweeps on each, and the tool's axis at the
/// piece's end. Both are in the table frame.
pub(super) fn sweeps(machine: &BuiltMill, ball: &BallTool, motion: &Move) -> impl Iterator<Item = (Capsule, Vec3)> {
    let radius = ball.diameter / 2.0;
    let centre_and_axis = move |pose: &Pose| {
        let spindle = Spindle::at(machine, pose);
        (spindle.table_point(Vec3::z() * (radius - ball.length)), spindle.rotation * Vec3::z())
    };
    let (mut start, _) = centre_and_axis(&motion.from);
    let angle = motion.turns().iter().sum::<f64>().to_radians();
    let bend = if motion.datum.follows_table {
        radius * angle * angle
    } else {
        let way = motion.way().norm();
        let reach = |axis: RotaryAxis| {
            let carried = if axis.carries_tool { Vec3::z() * -ball.length } else { machine.table_centre.into() };
            (Vec3::from(axis.point) - carried).norm()
        };
        let pivot_offset = reach(machine.build.tilt) + reach(machine.build.turn);
        (start.norm() + way + 2.0 * pivot_offset) * angle * angle + 2.0 * way * angle
    };
    // `bend` bounds the curve's second derivative. A chord over 1/n of the curve misses it by at most `bend` / (8 n²).
    let pieces = ((bend / (8.0 * CHORD_ERROR)).sqrt().ceil() as u32).max(1);
    (1..=pieces).map(move |piece| {
        let (end, axis) = centre_and_axis(&motion.pose(machine, f64::from(piece) / f64::from(pieces)));
        (Capsule::new(std::mem::replace(&mut start, end), end, radius), axis)
    })
}

/// Fails if `motion` takes an axis beyond its travel. Under M128 the linear axes swing out between the ends of a move,
/// so points along the way are checked too.
pub(super) fn check_travel(machine: &BuiltMill, motion: &Move) -> Result<(), String> {
    let steps = ((motion.turns().iter().sum::<f64>() / TRAVEL_CHECK_STEP).ceil() as u32).max(1);
    for step in (1..=steps).rev() {
        let Pose { gauge, tilt, turn } = motion.pose(machine, f64::from(step) / f64::from(steps));
        let linear = "XYZ".chars().zip(gauge.iter().copied()).zip(machine.travel);
        let rotary = [(machine.build.tilt, tilt), (machine.build.turn, turn)].into_iter();
        let rotary = rotary.filter_map(|(axis, angle)| Some(((axis.letter, axis.signed(angle)), axis.travel?)));
        for ((name, value), [low, high]) in linear.chain(rotary) {
            if !(low - 1e-6..=high + 1e-6).contains(&value) {
                return Err(format!("limit switch: {name} would reach {value:.3}, outside {low} to {high}"));
            }
        }
    }
    Ok(())
}

pub(super) fn place(point: Vec3) -> String {
    format!("table X{:+.3} Y{:+.3} Z{:+.3}", point.x, point.y, point.z)
}
