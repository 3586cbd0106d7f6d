//! The rolling path as G-code, and the check of that text against the blade and the machine.

use rayon::prelude::*;

use super::Fault;
use super::flanks::Flanks;
use super::machine::Machine;
use super::path::Contact;
use crate::geometry::V3;
use crate::post::rounded;

/// The heads come and go at feed from this far.
const APPROACH: f64 = 2.0;
/// How far a head may be from its flank at a block's end, and halfway through it.
const ON_FLANK: [f64; 2] = [0.005, 0.05];
/// Open heads stay this far outside the circle that the blade sweeps.
const CLEARANCE: f64 = 5.0;
const HEADS: [usize; 2] = [0, 2];

/// A program that has passed.
pub struct Verified {
    pub text: String,
    pub minutes: f64,
    pub fastest_deg_per_s: f64,
}

/// `side` is head 1's, and `swing` the radius that the blade sweeps.
pub fn post(
    machine: &Machine,
    contacts: &[Contact],
    flanks: &Flanks,
    side: usize,
    swing: f64,
) -> Result<Verified, Fault> {
    let text = write(machine, contacts);
    verify(machine, &text, flanks, side, swing).map(|(minutes, fastest_deg_per_s)| Verified {
        text,
        minutes,
        fastest_deg_per_s,
    })
}

/// Feeds are inverse time, which means the same on any six axes.
pub(super) fn write(machine: &Machine, contacts: &[Contact]) -> String {
    let Some((first, last)) = contacts.first().zip(contacts.last()) else { return String::new() };
    let (letters, travel) = (machine.letters.as_bytes(), machine.travel());
    let words = |axes: [f64; 6], which: &[usize]| {
        which.iter().map(|&i| format!(" {}{:.4}", char::from(letters[i]), rounded(axes[i]))).collect::<String>()
    };
    let feed = |axes: [f64; 6], minutes: f64| {
        format!("G1{} F{:.3}\n", words(axes, &[0, 1, 2, 3, 4, 5]), minutes.max(1e-5).recip())
    };
    let apart = |[x1, y1, x2, y2, z, omega]: [f64; 6]| [x1 - APPROACH, y1, x2 + APPROACH, y2, z, omega];
    let [before, after] = [first, last].map(|at| apart(at.axes()));
    let open = format!("G0{}\n", words([travel[0].1.low, 0.0, travel[2].1.high, 0.0, 0.0, 0.0], &HEADS));
    let rolled = |pair: &[Contact]| {
        let turn = (rounded(pair[1].omega) - rounded(pair[0].omega)).abs() / (59.9 * machine.turn_deg_per_s);
        feed(pair[1].axes(), turn.max((pair[1].point - pair[0].point).norm() / machine.feed_mm_min))
    };
    [
        "(TWO-SIDED ROLLING. FOR ONE SCAN OF ONE CLAMPING)\nG21 G90 G93\n",
        &open,
        &format!("G0{}\nG0{}\n", words(before, &[1, 3, 4, 5]), words(before, &HEADS)),
        &feed(first.axes(), APPROACH / machine.feed_mm_min),
        &contacts.par_windows(2).map(rolled).collect::<String>(),
        &feed(after, APPROACH / machine.feed_mm_min),
        &open,
        "G94\nM2\n",
    ]
    .concat()
}

struct Block {
    line: usize,
    /// NaN until an axis has been moved.
    axes: [f64; 6],
    /// Nothing at rapid.
    minutes: Option<f64>,
}

fn read(machine: &Machine, text: &str) -> Result<Vec<Block>, Fault> {
    let (mut blocks, mut axes) = (Vec::new(), [f64::NAN; 6]);
    for (line, words) in
        (1..).zip(text.lines()).filter(|(_, words)| words.starts_with("G0 ") || words.starts_with("G1 "))
    {
        let mut minutes = None;
        for word in words.split(' ').skip(1) {
            let (letter, value) = word.split_at_checked(1).unwrap_or_default();
            match (machine.letters.find(letter), value.parse::<f64>()) {
                (Some(axis), Ok(value)) => axes[axis] = value,
                (None, Ok(value)) if letter == "F" && value > 0.0 => minutes = Some(value.recip()),
                _ => return Err(Fault::Program { line, cause: format!("has `{word}`, which is not understood") }),
            }
        }
        blocks.push(Block { line, axes, minutes });
    }
    Ok(blocks)
}

/// The minutes at feed, and the fastest turn.
pub(super) fn verify(
    machine: &Machine,
    text: &str,
    flanks: &Flanks,
    side: usize,
    swing: f64,
) -> Result<(f64, f64), Fault> {
    let (blocks, travel) = (read(machine, text)?, machine.travel());
    let off = |[x1, y1, x2, y2, z, omega]: [f64; 6]| {
        let (sin, cos) = omega.to_radians().sin_cos();
        let head =
            |side: usize, x: f64, y: f64| flanks.distance(side, V3::new(x * cos + y * sin, y * cos - x * sin, z));
        head(side, x1, y1).max(head(1 - side, x2, y2))
    };
    let rate = |from: &Block, to: &Block| {
        to.minutes.map_or(0.0, |minutes| (to.axes[5] - from.axes[5]).abs() / (60.0 * minutes))
    };
    let fault = |pair: &[Block]| {
        let ([from, to], fail) =
            ([&pair[0], &pair[1]], |cause: String| Some(Fault::Program { line: pair[1].line, cause }));
        if let Some((value, (key, _))) = to.axes.iter().zip(travel).find(|&(&value, (_, range))| !range.contains(value))
        {
            return fail(format!("goes to {value:.1}, which is outside the machine's {key}; check the scan's frame"));
        }
        let (only_heads, is_open) = ([1, 3, 4, 5].iter().all(|&i| from.axes[i] == to.axes[i]), |it: &Block| {
            it.axes[2].min(-it.axes[0]) > swing + CLEARANCE
        });
        let halfway = std::array::from_fn(|i| 0.5 * (from.axes[i] + to.axes[i]));
        match to.minutes {
            _ if only_heads && (from.axes[0] - to.axes[0]) * (from.axes[2] - to.axes[2]) < -1.0 => None,
            None if is_open(from) && is_open(to) => None,
            None => fail(format!(
                "turns the blade, which sweeps a radius of {swing:.1} mm, between heads that do not open so far"
            )),
            Some(_) if rate(from, to) > machine.turn_deg_per_s => {
                fail(format!("turns the blade at {:.0} °/s", rate(from, to)))
            }
            Some(_) => [off(to.axes), off(halfway)].into_iter().zip(ON_FLANK).find(|&(off, most)| off > most).and_then(
                |(off, _)| {
                    fail(format!(
                        "takes a head {off:.3} mm off the blade; shorten the step, or roll further from the edge"
                    ))
                },
            ),
        }
    };
    blocks.par_windows(2).find_map_first(fault).map_or(Ok(()), Err)?;
    let fastest = blocks.array_windows().map(|[from, to]| rate(from, to)).fold(0.0, f64::max);
    Ok((blocks.iter().filter_map(|block| block.minutes).sum(), fastest))
}
