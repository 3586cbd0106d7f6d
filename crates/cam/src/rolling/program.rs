//! The rolling path as G-code, and the check of that text against the blade and the machine.

use std::fmt;

use rayon::prelude::*;
use recontour_formats::number::{append, fixed, rounded};
use recontour_geometry::V3;

use super::flanks::Flanks;
use super::machine::RollingMachine;
use super::path::RollerContact;
use super::read::RollingBlock;
use super::{RollingRefusal, read};

/// The heads approach and leave the blade at feed over this distance.
const APPROACH_MM: f64 = 2.0;
/// A rapid that closes the heads must leave each of them at least this distance to go at feed.
const LEAST_APPROACH_MM: f64 = 1.0;
/// The greatest distance allowed between a head and its flank: at the end of a block, and halfway through it.
const ON_FLANK_MM: [f64; 2] = [0.005, 0.05];
/// Open heads stay this far outside the circle that the blade sweeps.
const CLEARANCE_MM: f64 = 5.0;
const HEADS: [usize; 2] = [0, 2];
const OTHERS: [usize; 4] = [1, 3, 4, 5];

/// A rolling program that has passed verification.
pub struct VerifiedRolling {
    pub text: String,
    pub minutes: f64,
    pub fastest_deg_per_s: f64,
}

/// Writes the rolling program, and verifies its text. `side` is the index of the flank that head 1 rolls.
pub fn post(
    machine: &RollingMachine,
    contacts: &[RollerContact],
    flanks: &Flanks,
    side: usize,
) -> Result<VerifiedRolling, RollingRefusal> {
    let text = write(machine, contacts);
    let (minutes, fastest_deg_per_s) = verify(machine, &text, flanks, side)?;
    Ok(VerifiedRolling { text, minutes, fastest_deg_per_s })
}

/// Writes the contacts as G-code. Feeds are in inverse time (G93), which means the same on any six axes.
pub(super) fn write(machine: &RollingMachine, contacts: &[RollerContact]) -> String {
    let Some((first, last)) = contacts.first().zip(contacts.last()) else { return String::new() };
    let letters = machine.letters.as_bytes();
    let travel = machine.travel();
    let words = |axes: [f64; 6], which: &'static [usize]| {
        fmt::from_fn(move |out| {
            which.iter().try_for_each(|&i| write!(out, " {}{}", char::from(letters[i]), fixed(axes[i], 4)))
        })
    };
    let rapid = |text: &mut String, axes, which| append(text, format_args!("G0{}\n", words(axes, which)));
    let feed = |text: &mut String, axes, minutes: f64| {
        append(text, format_args!("G1{} F{}\n", words(axes, &[0, 1, 2, 3, 4, 5]), fixed(minutes.max(1e-5).recip(), 3)));
    };
    let apart = |[x1, y1, x2, y2, z, omega]: [f64; 6]| [x1 - APPROACH_MM, y1, x2 + APPROACH_MM, y2, z, omega];
    let [before, after] = [first, last].map(|at| apart(at.axes()));
    let open = [travel[0].1.low, 0.0, travel[2].1.high, 0.0, 0.0, 0.0];

    let mut text = String::from("(TWO-SIDED ROLLING. FOR ONE SCAN OF ONE CLAMPING)\nG21 G90 G93\n");
    rapid(&mut text, open, &HEADS);
    rapid(&mut text, before, &OTHERS);
    rapid(&mut text, before, &HEADS);
    feed(&mut text, first.axes(), APPROACH_MM / machine.feed_mm_min);
    for [from, to] in contacts.array_windows() {
        let turn = (rounded(to.omega_deg) - rounded(from.omega_deg)).abs() / (59.9 * machine.turn_deg_per_s);
        feed(&mut text, to.axes(), turn.max((to.point - from.point).norm() / machine.feed_mm_min));
    }
    feed(&mut text, after, APPROACH_MM / machine.feed_mm_min);
    rapid(&mut text, open, &HEADS);
    text + "G94\nM2\n"
}

/// Checks a program's text against the blade and the machine. Returns the minutes at feed, and the blade's fastest
/// rotation in °/s.
pub(super) fn verify(
    machine: &RollingMachine,
    text: &str,
    flanks: &Flanks,
    side: usize,
) -> Result<(f64, f64), RollingRefusal> {
    let blocks = read::blocks(machine, text)?;
    let judge = Judge { machine, flanks, side };
    let fault = |at: &RollingBlock, cause: String| RollingRefusal::Program { line: at.line, cause };
    let Some((first, last)) = blocks.first().zip(blocks.last()) else { return Err(RollingRefusal::Empty) };
    judge.start(first).map_err(|cause| fault(first, cause))?;
    let check = |i: usize| judge.block(&blocks[i - 1], &blocks[i], blocks.get(i + 1)).err().map(|cause| (i, cause));
    if let Some((i, cause)) = (1..blocks.len()).into_par_iter().find_map_first(check) {
        return Err(fault(&blocks[i], cause));
    }
    if !judge.is_open(last) {
        return Err(fault(last, "is the last move, and does not leave the heads open".into()));
    }
    let fastest = blocks.array_windows().map(|[from, to]| rate(from, to)).fold(0.0, f64::max);
    Ok((blocks.iter().filter_map(|block| block.minutes).sum(), fastest))
}

/// The speed of the blade's rotation during a feed move, in °/s. It is zero for a rapid.
fn rate(from: &RollingBlock, to: &RollingBlock) -> f64 {
    to.minutes.map_or(0.0, |minutes| (to.axes[5] - from.axes[5]).abs() / (60.0 * minutes))
}

/// Returns how far each head moves towards the blade, in millimetres, or `None` if another axis moves too.
fn closing(from: &RollingBlock, to: &RollingBlock) -> Option<[f64; 2]> {
    let only_heads = OTHERS.iter().all(|&i| from.axes[i] == to.axes[i]);
    only_heads.then(|| [to.axes[0] - from.axes[0], from.axes[2] - to.axes[2]])
}

struct Judge<'a> {
    machine: &'a RollingMachine,
    flanks: &'a Flanks,
    side: usize,
}

impl Judge<'_> {
    /// Checks the first move. The heads may start anywhere, so they must open before any other axis moves.
    fn start(&self, first: &RollingBlock) -> Result<(), String> {
        if OTHERS.iter().any(|&i| !first.axes[i].is_nan()) || HEADS.iter().any(|&i| first.axes[i].is_nan()) {
            return Err("is the first move, and must open both heads and move nothing else".into());
        }
        self.within_travel(first, &HEADS)?;
        if self.is_open(first) { Ok(()) } else { Err(self.not_open()) }
    }

    fn block(&self, from: &RollingBlock, to: &RollingBlock, next: Option<&RollingBlock>) -> Result<(), String> {
        if to.axes.iter().any(|value| value.is_nan()) {
            return Err("leaves an axis at an unknown position".into());
        }
        self.within_travel(to, &[0, 1, 2, 3, 4, 5])?;
        let closes = |from: &RollingBlock, to: &RollingBlock, least: f64| {
            closing(from, to).is_some_and(|[a, b]| a.min(b) >= least)
        };
        match to.minutes {
            // A move that only takes the heads apart is always safe.
            _ if closes(to, from, 0.0) => Ok(()),
            None if self.is_open(from) && self.is_open(to) => Ok(()),
            // The next move must end on the flanks, so its length is how far from them this rapid ends.
            None if closes(from, to, 0.0) => match next {
                Some(next) if next.minutes.is_some() && closes(to, next, LEAST_APPROACH_MM) => Ok(()),
                _ => Err(format!("closes the heads at rapid, and leaves them no {LEAST_APPROACH_MM} mm to go at feed")),
            },
            None => Err(self.not_open()),
            Some(_) if closes(from, to, 0.0) => self.on_flanks(to.axes, ON_FLANK_MM[0]),
            Some(_) if rate(from, to) > self.machine.turn_deg_per_s => {
                Err(format!("turns the blade at {:.0} °/s", rate(from, to)))
            }
            Some(_) => {
                self.on_flanks(to.axes, ON_FLANK_MM[0])?;
                self.on_flanks(std::array::from_fn(|i| 0.5 * (from.axes[i] + to.axes[i])), ON_FLANK_MM[1])
            }
        }
    }

    fn within_travel(&self, at: &RollingBlock, axes: &[usize]) -> Result<(), String> {
        let travel = self.machine.travel();
        axes.iter().find(|&&i| !travel[i].1.contains(at.axes[i])).map_or(Ok(()), |&i| {
            let value = at.axes[i];
            let key = travel[i].0;
            Err(format!("goes to {value:.1}, which is outside the machine's {key}; check the scan's frame"))
        })
    }

    fn is_open(&self, at: &RollingBlock) -> bool {
        at.axes[2].min(-at.axes[0]) > self.flanks.swing + CLEARANCE_MM
    }

    fn not_open(&self) -> String {
        let swing = self.flanks.swing;
        format!("turns the blade, which sweeps a radius of {swing:.1} mm, between heads that do not open so far")
    }

    fn on_flanks(&self, [x1, y1, x2, y2, z, omega]: [f64; 6], most: f64) -> Result<(), String> {
        if x1 >= x2 {
            return Err("takes the heads past each other".into());
        }
        let (sin, cos) = omega.to_radians().sin_cos();
        let head = |side, x: f64, y: f64| self.flanks.distance(side, V3::new(x * cos + y * sin, y * cos - x * sin, z));
        let offs = [head(self.side, x1, y1), head(1 - self.side, x2, y2)];
        offs.into_iter().find(|&off| off.is_nan() || off > most).map_or(Ok(()), |off| {
            Err(format!("takes a head {off:.3} mm off the blade; shorten the step, or roll further from the edge"))
        })
    }
}
