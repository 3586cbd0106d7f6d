//! A fine patch of dexels, and the passes that cut it.
//!
//! As in verification, each dexel stands on the target along the normal. An edge that passes it between two states
//! of the tool shortens it to where the ball then is.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::mill::{Angles, Mill, PHASES, Process, State};

/// What a dexel is made of where it meets the target.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Material {
    /// The blade's own material.
    Base,
    /// A plate that is welded in.
    Patch,
    /// The filler metal of the weld.
    Filler,
}

/// What an edge did to one dexel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    /// The edge's direction of motion as a unit vector: along the feed, across it, and along the normal. The cut is
    /// called negative if the last component is negative.
    pub direction: [f64; 3],
    /// The chip thickness, measured towards the ball's centre.
    pub chip: f64,
    /// The length that the cut took off the dexel.
    pub removed: f64,
    /// The material in which the cut was made.
    pub material: Material,
}

/// A needle of material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dexel {
    /// The height of the dexel's top above the target.
    pub height: f64,
    /// The dexel's latest cut, which formed the surface. It is `None` if the dexel has not been cut.
    pub last: Option<Cut>,
    /// The greatest chip thickness of all the dexel's cuts.
    pub thickest_chip: f64,
    material: Material,
}

/// The rectangle of the surface that is simulated. It starts at X = Y = 0.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The window's lengths along X and Y.
    pub size: [f64; 2],
    /// The numbers of dexels along X and Y.
    pub counts: [usize; 2],
}

impl Window {
    /// Creates the window that covers one period of the pattern that a uniform cut leaves. It has `count` dexels per
    /// feed per tooth and per stepover.
    pub fn period(process: &Process, count: usize) -> Self {
        Self { size: [process.feed_per_tooth_mm, PHASES as f64 * process.stepover_mm], counts: [count, PHASES * count] }
    }

    /// Returns the spacing of the dexels along X and Y.
    pub fn spacing(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.size[axis] / self.counts[axis] as f64)
    }

    /// Returns the X and Y of the dexel with this index. Dexels are numbered in rows along X. The rows are staggered,
    /// so that the dexels do not fall into step with the flutes.
    pub fn place(&self, dexel: usize) -> [f64; 2] {
        let [x, y] = self.spacing();
        let column = (dexel % self.counts[0]) as f64;
        let row = (dexel / self.counts[0]) as f64;
        [(column + (0.5 + 0.618_033_989 * row).fract()) * x, (row + 0.5) * y]
    }
}

/// A field of dexels that covers a window.
#[derive(Clone)]
pub struct Patch {
    /// The window on which the dexels stand.
    pub window: Window,
    /// The dexels, in rows along X.
    pub dexels: Vec<Dexel>,
    process: Process,
    least_chip_mm: f64,
}

impl Patch {
    /// Creates an uncut patch. `stock` gives the height and the material at an X and Y.
    pub fn new(process: Process, window: Window, stock: impl Fn([f64; 2]) -> (f64, Material)) -> Self {
        let dexel = |i: usize| {
            let (height, material) = stock(window.place(i));
            Dexel { height: height.min(process.max_depth()), last: None, thickest_chip: 0.0, material }
        };
        Self {
            window,
            dexels: (0..window.counts[0] * window.counts[1]).map(dexel).collect(),
            process,
            least_chip_mm: 0.0,
        }
    }

    /// Has the patch cut by rounded edges, which take no chip that is thinner than this.
    pub fn with_least_chip(self, least_chip_mm: f64) -> Self {
        Self { least_chip_mm, ..self }
    }

    /// Creates an uncut patch of base material with a uniform `depth` of stock, covering one period of the pattern.
    pub fn even(process: Process, depth: f64, count: usize) -> Self {
        Self::new(process, Window::period(&process, count), |_| (depth, Material::Base))
    }

    /// Runs all passes over the patch. Each dexel is simulated independently, and skips the steps in which no edge can
    /// reach it.
    pub fn cut(mut self, angles: Angles) -> Self {
        let mill = Mill::new(self.process, angles, self.least_chip_mm);
        let window = self.window;
        let stepover = self.process.stepover_mm;
        self.dexels.par_iter_mut().enumerate().with_min_len(64).for_each(|(i, dexel)| {
            let [x, y] = window.place(i);
            let reach = mill.reach_squared(dexel.height.max(0.0)).sqrt();
            for [start, level] in passes(y - reach, y + reach, stepover).map(|pass| mill.start(pass)) {
                dexel.follow(&mill, x - start, y - level);
            }
        });
        self
    }

    /// Gives the same result as [`Self::cut`] by sweeping every dexel at every step, on one thread. It is the reference
    /// against which that method is checked.
    pub fn cut_plainly(mut self, angles: Angles) -> Self {
        let mill = Mill::new(self.process, angles, self.least_chip_mm);
        let window = self.window;
        let reach = mill.reach_squared(self.dexels.iter().map(|dexel| dexel.height).fold(0.0, f64::max)).sqrt();
        let places: Vec<[f64; 2]> = (0..self.dexels.len()).map(|i| window.place(i)).collect();
        for pass in passes(-reach, window.size[1] + reach, self.process.stepover_mm) {
            let [start, level] = mill.start(pass);
            let mut states = vec![None; places.len()];
            let [first, last] = [-reach, window.size[0] + reach].map(|x| ((x - start) / mill.feed) as i64);
            for step in first - 2..last + 2 {
                for ((dexel, [x, y]), known) in self.dexels.iter_mut().zip(&places).zip(&mut states) {
                    let ahead = x - start - step as f64 * mill.feed;
                    let aside = y - level;
                    let nearest = (ahead.abs() - mill.feed).max(0.0);
                    *known = (nearest * nearest + aside * aside < mill.reach_squared(dexel.height)).then(|| {
                        let from = known.unwrap_or_else(|| mill.state(step, ahead, aside));
                        dexel.step(&mill, from, step, x - start, aside)
                    });
                }
            }
        }
        self
    }
}

/// Returns a range of pass numbers that includes every pass that runs between `low` and `high` in Y.
fn passes(low: f64, high: f64, stepover: f64) -> RangeInclusive<i64> {
    (low / stepover - 0.5).floor() as i64..=(high / stepover - 0.5).ceil() as i64
}

impl Dexel {
    /// Simulates one pass over this dexel. At step 0 the dexel lies `at_start` ahead of the ball's centre, and `aside`
    /// to its side.
    fn follow(&mut self, mill: &Mill, at_start: f64, aside: f64) {
        let reach_squared = |height: f64| mill.reach_squared(height) - aside * aside;
        if reach_squared(self.height) <= 0.0 {
            return;
        }
        let highest = self.height;
        let ahead = |step: i64| at_start - step as f64 * mill.feed;
        let mut step = ((at_start - reach_squared(highest).sqrt()) / mill.feed).floor() as i64;
        let mut state = mill.state(step, ahead(step), aside);
        while ahead(step) > 0.0 || ahead(step).powi(2) < reach_squared(self.height) {
            (state, step) = match mill.idle_steps(state, highest) {
                0 => (self.step(mill, state, step, at_start, aside), step + 1),
                idle => (mill.state(step + idle, ahead(step + idle), aside), step + idle),
            };
        }
    }

    /// Simulates one step from the state `from`, and shortens the dexel if an edge cuts it. Returns the next state.
    fn step(&mut self, mill: &Mill, from: State, step: i64, at_start: f64, aside: f64) -> State {
        let to = mill.state(step + 1, at_start - (step + 1) as f64 * mill.feed, aside);
        let Some(share) = mill.passing(from, to) else { return to };
        let on = mill.underside(at_start - (step as f64 + share) * mill.feed, aside);
        let height = mill.radius + on.z;
        if height < self.height {
            let chip = mill.radius - (on.x * on.x + on.y * on.y + (mill.radius - self.height).powi(2)).sqrt();
            if mill.least_chip > 0.0 && chip < mill.least_chip {
                return to;
            }
            let direction = mill.direction(on);
            let removed = self.height - height;
            self.last = Some(Cut { direction, chip, removed, material: self.material });
            (self.height, self.thickest_chip) = (height, self.thickest_chip.max(chip));
        }
        to
    }
}
