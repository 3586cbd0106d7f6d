//! Finds stretches of constant feed in positions whose times are only roughly known.
//!
//! A polled position's coordinates are exact, but its time is off by a millisecond or so. While the feed is constant,
//! time is a linear function of the distance travelled, and the longer that line is, the better it is known. So samples
//! are gathered into one stretch until they leave its line. An abrupt change shows as three outliers ("strays") in a
//! row. A gentle change shows when two lines fit significantly better than one.

use std::collections::VecDeque;

use recontour_geometry::Interval;

const MAX_OPEN: usize = 1024;
const MAX_CLOSED: usize = 128;
/// How many samples at each end of a stretch may belong to an acceleration ramp. They are not fitted, and get no pose.
const GUARD: usize = 4;
/// The fewest samples to which a stretch's line is fitted.
const LEAST_FITTED: usize = 8;
/// A sample is an outlier if it lies more than this many standard deviations off the line.
const OUTLIER_SIGMAS: f64 = 4.0;
/// A stretch is split in two if that lowers χ² by more than this.
const SPLIT_CHI_SQUARED: f64 = 25.0;
/// How many samples come between two searches for a split.
const SPLIT_EVERY: usize = 8;
/// A longer gap between samples ends the stretch, since the feed may have changed in any way during it.
const LONGEST_GAP_S: f64 = 0.3;
/// The relative accuracy with which a machine keeps its feed, as measured by the host's clock.
const FEED_ACCURACY_RATIO: f64 = 100e-6;

#[derive(Clone, Copy)]
pub struct Timed {
    pub time: f64,
    /// The inverse of the time's variance.
    pub weight: f64,
    pub travelled: f64,
}

/// Where on its path the machine was.
#[derive(Clone, Copy)]
pub struct Progress {
    pub travelled: f64,
    pub speed: f64,
    /// The standard error of `travelled`, in millimetres.
    pub doubt: f64,
}

/// A weighted regression of time on distance, by running means and central moments.
#[derive(Clone, Copy, Default)]
struct Regression {
    count: f64,
    weight: f64,
    distance: f64,
    time: f64,
    dd: f64,
    dt: f64,
    tt: f64,
}

impl Regression {
    fn of(samples: &[Timed]) -> Self {
        samples.iter().fold(Self::default(), Self::with)
    }

    fn with(mut self, sample: &Timed) -> Self {
        let d = sample.travelled - self.distance;
        let t = sample.time - self.time;
        let share = sample.weight / (self.weight + sample.weight);
        let pull = self.weight * share;
        (self.count, self.weight) = (self.count + 1.0, self.weight + sample.weight);
        (self.distance, self.time) = (self.distance + share * d, self.time + share * t);
        (self.dd, self.dt, self.tt) = (self.dd + pull * d * d, self.dt + pull * d * t, self.tt + pull * t * t);
        self
    }

    /// Returns the line's slope, in seconds per millimetre.
    fn pace(&self) -> f64 {
        if self.dd > 0.0 { self.dt / self.dd } else { 0.0 }
    }

    fn misfit(&self) -> f64 {
        (self.tt - self.pace() * self.dt).max(0.0)
    }

    /// Returns the ratio of the samples' actual variance to the variance that their weights imply. With few samples the
    /// weights are trusted, so the ratio stays near 1.
    fn scatter(&self) -> f64 {
        const BELIEF: f64 = 8.0;
        (self.misfit() + BELIEF) / (self.count - 2.0 + BELIEF)
    }

    fn is_stray(&self, sample: &Timed) -> bool {
        let ahead = sample.travelled - self.distance;
        let variance = sample.weight.recip() + self.weight.recip() + ahead * ahead / self.dd;
        let off = sample.time - self.time - self.pace() * ahead;
        self.count >= 3.0 && off * off > OUTLIER_SIGMAS * OUTLIER_SIGMAS * variance * self.scatter().clamp(1.0, 9.0)
    }
}

#[derive(Clone, Copy)]
struct Stretch {
    times: Interval,
    line: Regression,
    pace: f64,
    pace_variance: f64,
}

impl Stretch {
    /// Fits a line to the samples, less the `GUARD` samples at each end. `programmed` is the pace at the programmed
    /// feed, in seconds per millimetre. If the fitted pace cannot be distinguished from that of a whole percentage of
    /// the programmed feed, it is drawn towards that pace.
    fn fit(samples: &[Timed], programmed: f64) -> Option<Self> {
        let inner =
            samples.get(GUARD..samples.len().checked_sub(GUARD)?).filter(|inner| inner.len() >= LEAST_FITTED)?;
        let line = Regression::of(inner);
        let mut pace = line.pace();
        let mut pace_variance = line.scatter() / line.dd;
        let set = 100.0 * programmed / (100.0 * programmed / pace).round();
        let error = pace_variance.sqrt();
        let set_variance = (FEED_ACCURACY_RATIO * set).powi(2);
        if error < 0.003 * pace && (pace - set).abs() < 3.0 * error {
            let trust = pace_variance / (pace_variance + set_variance);
            (pace, pace_variance) = (pace + trust * (set - pace), trust * set_variance);
        }
        let times = Interval::new(inner[0].time, inner[inner.len() - 1].time);
        (pace > 0.0).then_some(Self { times, line, pace, pace_variance })
    }

    fn at(&self, time: f64) -> Progress {
        let ahead = (time - self.line.time) / self.pace;
        let variance = self.line.scatter() / self.line.weight + ahead * ahead * self.pace_variance;
        Progress { travelled: self.line.distance + ahead, speed: self.pace.recip(), doubt: variance.sqrt() / self.pace }
    }
}

pub struct Stretches {
    /// Seconds per millimetre at the programmed feed.
    programmed: f64,
    closed: VecDeque<Stretch>,
    open: Vec<Timed>,
    running: Regression,
    current: Option<Stretch>,
    strays: Vec<Timed>,
    pushed: usize,
    /// A scratch buffer for the search for a split.
    misfits: Vec<f64>,
}

impl Stretches {
    pub fn new(feed_mm_min: f64) -> Self {
        Self {
            programmed: 60.0 / feed_mm_min,
            closed: VecDeque::with_capacity(MAX_CLOSED),
            open: Vec::with_capacity(MAX_OPEN + 4),
            running: Regression::default(),
            current: None,
            strays: Vec::with_capacity(3),
            pushed: 0,
            misfits: Vec::with_capacity(MAX_OPEN + 4),
        }
    }

    pub fn push(&mut self, sample: Timed) {
        if self.strays.last().or(self.open.last()).is_some_and(|last| sample.time - last.time > LONGEST_GAP_S) {
            self.close();
        }
        if !self.running.is_stray(&sample) {
            self.strays.clear();
            self.open.push(sample);
            self.running = self.running.with(&sample);
        } else if let [first, second] = self.strays[..] {
            self.close();
            self.open.extend([first, second, sample]);
            self.running = Regression::of(&self.open);
        } else {
            self.strays.push(sample);
        }
        self.pushed += 1;
        if self.pushed.is_multiple_of(SPLIT_EVERY) {
            if self.open.len() > MAX_OPEN - SPLIT_EVERY - 3 {
                self.open.drain(..2 * SPLIT_EVERY);
            }
            while let Some(split) = self.split(self.open.len()) {
                self.close_front(split);
            }
            (self.running, self.current) = (Regression::of(&self.open), Stretch::fit(&self.open, self.programmed));
        }
    }

    /// Ends the open stretch.
    pub fn close(&mut self) {
        self.close_front(self.open.len());
        self.strays.clear();
        (self.running, self.current) = (Regression::default(), None);
    }

    fn close_front(&mut self, mut count: usize) {
        while count > 0 {
            let mut end = count;
            while let Some(split) = self.split(end) {
                end = split;
            }
            if let Some(stretch) = Stretch::fit(&self.open[..end], self.programmed) {
                if self.closed.len() == MAX_CLOSED {
                    self.closed.pop_front();
                }
                self.closed.push_back(stretch);
            }
            self.open.drain(..end);
            count -= end;
        }
    }

    /// Returns the index at which the first `count` open samples break into two lines, or `None` if one line fits them.
    fn split(&mut self, count: usize) -> Option<usize> {
        let samples = &self.open[..count];
        let mut line = Regression::default();
        self.misfits.clear();
        for sample in samples {
            self.misfits.push(line.misfit());
            line = line.with(sample);
        }
        let whole = line.misfit();
        let mut rear = Regression::default();
        let both = (1..count).rev().map(|split| {
            rear = rear.with(&samples[split]);
            (split, self.misfits[split] + rear.misfit())
        });
        let (split, misfit) = both.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| count >= LEAST_FITTED)?;
        (whole - misfit > SPLIT_CHI_SQUARED * (misfit / (count - 4) as f64).max(1.0)).then_some(split)
    }

    /// Returns the progress along the path at `time`, or `None` unless the feed was constant round that time.
    ///
    /// Between two stretches that follow each other closely, the progress is interpolated, and its uncertainty includes
    /// how far their lines diverge. They hardly diverge where only a spell of bad timing has split them.
    pub fn at(&self, time: f64) -> Option<Progress> {
        let index = self.closed.partition_point(|stretch| stretch.times.high < time);
        let next = self.closed.get(index).or(self.current.as_ref()).filter(|next| time <= next.times.high)?;
        if time >= next.times.low {
            return Some(next.at(time));
        }
        let last = self.closed.get(index.checked_sub(1)?)?;
        let gap = Some(Interval::new(last.times.high, next.times.low)).filter(|gap| gap.length() < LONGEST_GAP_S)?;
        let [early, late] = [gap.low, gap.high].map(|time| (last.at(time).travelled - next.at(time).travelled).abs());
        let before = last.at(time);
        let after = next.at(time);
        let share = (time - gap.low) / gap.length();
        let doubt = before.doubt.max(after.doubt).hypot(0.3 * early.max(late));
        Some(Progress { travelled: before.travelled + share * (after.travelled - before.travelled), doubt, ..after })
    }
}
