//! Places the rigid nominal nose inside the worn sections, for the least loss of chord.
//!
//! The nose slides back along the measured camber line and turns with it. It leaves that line sideways
//! only where one-sided wear would otherwise cost chord. Both motions are smooth along the span.

use nalgebra::{Isometry2, Point2, Rotation2};
use rayon::prelude::*;

use super::envelope::{Limits, envelope};
use super::fit::STATION_STEP;
use super::worn::{Worn, WornSection};
use crate::geometry::curve::{Curve, Smoothing};
use crate::geometry::knots::Knots;
use crate::geometry::stats::running_median;
use crate::geometry::{Interval, V2, bisect};
use crate::part::Part;
use crate::refusal::Refusal;

/// Chord that is given away to keep the nose on the camber line.
const FOR_CAMBER: f64 = 0.01;
/// The last of the blade at either end, where the scan has little to say.
const END_MARGIN: f64 = 0.3;
/// The most that the design's own camber turns the nose, in radians: more would change the inlet angle.
const MAX_TURN: f64 = 0.02;
const TOLERANCE: f64 = 2e-4;

pub struct Seat {
    /// The stretch that is repaired fully: the part's, less what zones that must not be cut take from it.
    pub repaired: Interval,
    recession: Curve<f64>,
    sideways: Curve<f64>,
    /// Each station with the least recession that its own section needs.
    pub needs: Vec<(f64, f64)>,
}

impl Seat {
    pub fn find(part: &Part, worn: &Worn, repaired: Interval) -> Result<Self, Refusal> {
        let stretch = repaired.within(part.nominal.edge.domain().grown(-END_MARGIN));
        // Twice as close as the tip is resolved, so that the floor of a nick is not stepped over.
        let stations = stretch.stepped(0.5 * STATION_STEP);
        let trials: Vec<Trial> = stations.par_iter().map(|&s| Trial::new(part, worn, s)).collect();

        let offsets: Vec<f64> = trials.par_iter().step_by(6).map(|trial| trial.sideways().unwrap_or(0.0)).collect();
        let offsets = stations.iter().copied().step_by(6).zip(running_median(&offsets, 2));
        let sideways = Curve::fit(Knots::uniform(stretch, 4.0), offsets, Smoothing::bending(3.0));

        let limits = Limits { blend_ratio: part.file.repair.blend_ratio, least_radius: 3.0 * part.file.tool.radius() };
        let need = |trial: &Trial, from: f64| {
            let fits = |recession: f64| trial.margin(recession, sideways.at(trial.s)) >= 0.0;
            trial.least(from, fits).ok_or_else(|| trial.does_not_fit())
        };
        let first_needs = trials.par_iter().map(|trial| need(trial, worn.tip_depth(trial.s) - 0.1));
        let mut needs = first_needs.collect::<Vec<_>>().into_iter().collect::<Result<Vec<f64>, Refusal>>()?;
        // A deeper seat usually has more room, but not where it reaches a dent in a flank.
        let mut rounds = 0;
        loop {
            let recession = envelope(&stations, &needs, &limits)?;
            let is_tight = |trial: &Trial| trial.margin(recession.at(trial.s), sideways.at(trial.s)) < -0.002;
            let tight: Vec<usize> = (0..trials.len()).into_par_iter().filter(|&i| is_tight(&trials[i])).collect();
            rounds += 1;
            match tight.first() {
                None => {
                    return Ok(Self {
                        repaired,
                        recession,
                        sideways,
                        needs: stations.into_iter().zip(needs).collect(),
                    });
                }
                Some(&i) if rounds > 5 => return Err(trials[i].does_not_fit()),
                Some(_) => {}
            }
            for i in tight {
                needs[i] = need(&trials[i], recession.at(stations[i]))?;
            }
        }
    }

    /// The chord that is lost: how far the new tip lies behind the nominal one.
    pub fn recession(&self, s: f64) -> f64 {
        self.recession.at(s)
    }

    /// The `s` of the greatest recession, and that recession.
    pub fn worst(&self) -> (f64, f64) {
        let all = self.recession.domain().stepped(0.1).into_iter().map(|s| (s, self.recession(s)));
        all.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// The motion that takes the nominal section to its seat.
    pub(super) fn pose(&self, part: &Part, worn: &WornSection, s: f64) -> Pose {
        Pose::new(part, worn, s, self.recession(s), self.sideways.at(s))
    }
}

pub(super) struct Pose(Isometry2<f64>);

impl Pose {
    fn new(part: &Part, worn: &WornSection, s: f64, recession: f64, sideways: f64) -> Self {
        let (nose, run) = (part.nominal.nose_depth(s), 0.5 * part.file.repair.transition_mm);
        let nominal = |depth: f64| V2::new(depth, part.nominal.camber(s, depth).0);
        let seated = |depth: f64| V2::new(depth + recession, worn.middle(depth + recession) + sideways);
        let way = |line: &dyn Fn(f64) -> V2, from: f64| line(from + run) - line(from);
        let angle_to = |to: V2| Rotation2::rotation_between(&way(&nominal, nose), &to).angle();
        let cambered = angle_to(way(&nominal, nose + recession));
        let turn = Rotation2::new(angle_to(way(&seated, nose)) - cambered + cambered.clamp(-MAX_TURN, MAX_TURN));
        Self(Isometry2::new(seated(nose) - turn * nominal(nose), turn.angle()))
    }

    pub fn apply(&self, point: V2) -> V2 {
        (self.0 * Point2::from(point)).coords
    }
}

/// One worn section, and the nose with its stock to try in it.
struct Trial<'a> {
    part: &'a Part,
    s: f64,
    worn: WornSection<'a>,
    tip: f64,
    nose: Vec<V2>,
}

impl<'a> Trial<'a> {
    fn new(part: &'a Part, worn: &'a Worn, s: f64) -> Self {
        let outline = part.nominal.outline(s);
        let with_stock = |tau: f64| outline.at(tau) + outline.normal(tau) * part.file.repair.min_stock_mm;
        let nose = outline.front(part.nominal.nose_depth(s)).divided(40).into_iter().map(with_stock).collect();
        Self { part, s, worn: worn.section(s), tip: worn.tip_depth(s), nose }
    }

    /// The least cover over the nose; negative where it stands out of the material.
    fn margin(&self, recession: f64, sideways: f64) -> f64 {
        let pose = Pose::new(self.part, &self.worn, self.s, recession, sideways);
        self.nose.iter().map(|&point| self.worn.cover(pose.apply(point))).fold(f64::INFINITY, f64::min)
    }

    fn deepest(&self) -> f64 {
        self.part.nominal.reach - self.part.nominal.nose_depth(self.s)
    }

    fn does_not_fit(&self) -> Refusal {
        Refusal::NoseDoesNotFit { span_mm: self.part.nominal.span_at(self.s), searched_mm: self.deepest() }
    }

    /// The first recession after `from` at which the nose fits.
    fn least(&self, mut from: f64, fits: impl Fn(f64) -> bool) -> Option<f64> {
        let mut step = 0.05;
        while from + step < self.deepest() {
            if fits(from + step) {
                return Some(bisect(from, from + step, TOLERANCE, fits));
            }
            (from, step) = (from + step, (1.5 * step).min(0.3));
        }
        None
    }

    /// The sideways offset with the most cover. The cover rises to one peak, so its slope tells the way.
    fn roomiest(&self, recession: f64) -> f64 {
        let most = self.part.nominal.camber(self.s, recession.max(0.0) + self.part.nominal.nose_depth(self.s)).1;
        bisect(-most, most, TOLERANCE, |y| self.margin(recession, y + TOLERANCE) < self.margin(recession, y))
    }

    /// The smallest offset from the camber line that costs next to no chord.
    fn sideways(&self) -> Option<f64> {
        let fits_anywhere = |recession: f64| self.margin(recession, self.roomiest(recession)) >= 0.0;
        let centred = self.least(self.tip - 0.1, |recession| self.margin(recession, 0.0) >= 0.0);
        if centred.is_some_and(|recession| !fits_anywhere(recession - FOR_CAMBER)) {
            return Some(0.0);
        }
        let recession = self.least(self.tip - 0.1, fits_anywhere)? + FOR_CAMBER;
        Some(bisect(0.0, self.roomiest(recession), TOLERANCE, |y| self.margin(recession, y) >= 0.0))
    }
}
