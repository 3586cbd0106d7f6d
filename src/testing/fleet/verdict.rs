//! What became of one blade, held against the truth.

use std::fmt;
use std::path::Path;

use nalgebra::Rotation2;

use super::blade::Blade;
use super::shop::Rehearsed;
use crate::cell::Failure;
use crate::cell::folder::Folder;
use crate::cell::repair::Job;
use crate::cell::shop::{Pass, Shop};
use crate::geometry::frames::Point;
use crate::geometry::mesh::Mesh;
use crate::geometry::polyline::Polyline;
use crate::geometry::slice::Slicer;
use crate::geometry::{Interval, V2, V3, bisect};
use crate::machine::{MachineFile, Setup};
use crate::refusal::Refusal;
use crate::simulated::on_table;

/// Of the nose's form, of a ledge where the cut ends, and of the chord limit.
const TOLERANCE: f64 = 0.010;
/// Sections this near to an end run out through the end face, and are not judged.
const END_MARGIN: f64 = 1.0;
/// A smooth edge costs about this much more chord than its worst section needs.
const FOR_SMOOTHNESS: f64 = 0.05;

pub enum Verdict {
    Cut(Cut),
    /// The mill stopped in the finishing program.
    Crashed(String),
    Refused {
        kind: &'static str,
        is_true: bool,
        message: String,
    },
}

#[derive(Clone, Copy, Default)]
pub struct Cut {
    form: f64,
    ledge: f64,
    uncut_share: f64,
    /// The most chord that is lost, less the limit.
    past_limit: f64,
    /// The nose form by the product's rescan, if it could be measured.
    rescanned: Option<f64>,
}

pub fn of(blade: &Blade) -> Verdict {
    let refused = |kind, is_true, message: String| Verdict::Refused { kind, is_true, message };
    let (scratch, out) = (tempfile::tempdir().unwrap(), std::env::var_os("FLEET_OUT"));
    let path = out.as_deref().map_or(scratch.path(), Path::new).join(blade.seed.to_string());
    let folder = Folder::prepare(&path).unwrap();
    let setup = match blade.part(&path) {
        Ok(part) => Setup::new(MachineFile::load(None).unwrap(), part),
        Err(error) => return refused("model", false, error.to_string()),
    };
    let mut shop = Rehearsed::clamp(blade, &setup).unwrap();
    shop.kept = out.map(|_| &folder);
    let outcome = shop.scan(Pass::First).and_then(|cloud| Job::new(&setup, &folder).repair(&cloud, &mut shop));
    let failure = match outcome {
        Ok(report) => {
            // The cell is calibrated, so any offset is the product's error.
            let offsets = report.scan.iter().flat_map(|scan| &scan.view_offsets_mm).filter(|it| **it != [0.0; 3]);
            offsets.for_each(|offset| println!("seed {}: a view was moved by {offset:.4?}", blade.seed));
            return Verdict::Cut(measure(blade, &setup, &shop, report.after.map(|after| after.nose_form_mm)));
        }
        Err(Failure::Cell(message)) if message.contains("halted") => return Verdict::Crashed(message),
        Err(failure) if shop.has_cut => {
            println!("seed {}: {failure}", blade.seed);
            return Verdict::Cut(measure(blade, &setup, &shop, None));
        }
        Err(failure) => failure,
    };

    let (repair, message) = (&setup.part.file.repair, failure.to_string());
    let lost_mm = blade.outage.map_or(0.0, |(_, count)| f64::from(count) * setup.machine.scan.feed_mm_min / 60e3);
    // A raster line needs profiles on both sides, so a hole grows by a step. On the nose it may be as wide as that is.
    let is_hole = |width: f64, limit: f64| width + setup.machine.scan.step_mm > limit.min(repair.max_gap_mm);
    let is_outage = is_hole(lost_mm, f64::INFINITY);
    let is_dull = blade.spot.is_some_and(|(_, depth, diameter)| {
        is_hole(diameter, if depth.abs() < blade.nose + 0.5 * diameter { blade.nose } else { f64::INFINITY })
    });
    let is_noisy = blade.noise > 0.025;
    match failure {
        Failure::Gap(_) if message.contains("were lost") => refused("lost profiles", is_outage, message),
        Failure::Gap(_) | Failure::Refused(Refusal::NotScanned { .. }) => {
            refused("hole", is_outage || is_dull, message)
        }
        Failure::Refused(Refusal::ChordLoss { .. } | Refusal::NoseDoesNotFit { .. }) => {
            let needed = least_loss(&setup, &shop.worn);
            refused("chord limit", needed + FOR_SMOOTHNESS > blade.limit, format!("{needed:.3} mm in truth; {message}"))
        }
        Failure::Refused(Refusal::NoisyScan { .. } | Refusal::ViewsScatter { .. }) => {
            refused("scatter", is_noisy, message)
        }
        // The cell is calibrated.
        Failure::Refused(Refusal::ViewsDisagree { .. } | Refusal::ViewAlone { .. }) => refused("views", false, message),
        _ => refused("other", false, message),
    }
}

fn measure(blade: &Blade, setup: &Setup, shop: &Rehearsed, rescanned: Option<f64>) -> Cut {
    let along = |x: f64| setup.placement.transform().point(Point::new(blade.on_surface(x, 0.0))).coordinates();
    let way = setup.placement.transform().direction(V3::x());
    let [from, to] = [END_MARGIN, blade.span - END_MARGIN].map(|x| along(x).dot(&way));
    let form = shop.cell.nose_form(&on_table(setup, &blade.mesh()), from..=to).unwrap();
    for section in form.sections.iter().filter(|section| section.deviation.max(section.ledge) > TOLERANCE) {
        println!("seed {}: {section:?}", blade.seed);
    }
    Cut {
        form: form.deviation,
        ledge: Interval::around(form.sections.iter().map(|section| section.ledge)).high,
        uncut_share: form.uncut_share,
        past_limit: Interval::around(form.sections.iter().map(|section| section.recession)).high - blade.limit,
        rescanned,
    }
}

/// The chord that the worst section of the true worn blade must lose for the nose and its stock to fit into it.
fn least_loss(setup: &Setup, worn: &Mesh) -> f64 {
    let (nominal, slicer) = (&setup.part.nominal, Slicer::new(worn, V3::x()));
    let of_section = |s: f64| {
        let (frame, outline, stock) = (nominal.edge.frame(s), nominal.outline(s), setup.part.file.repair.min_stock_mm);
        let lines = slicer.slice(frame.origin, frame.along, nominal.reach);
        let corners = |line: &Polyline| line.corners().map(|(_, at)| frame.flatten(at)).collect();
        let lines: Vec<Vec<V2>> = lines.iter().map(corners).collect();
        let sides = lines.iter().flat_map(|line| line.array_windows()).filter(|[a, _]| a.x < nominal.reach);
        let sides: Vec<&[V2; 2]> = sides.collect();
        let width = |depth: f64| {
            let crossed = sides.iter().filter(|[a, b]| (a.x < depth) != (b.x < depth));
            Interval::around(crossed.map(|[a, b]| a.lerp(b, (depth - a.x) / (b.x - a.x)).y))
        };
        let taus = outline.front(nominal.nose_depth(s)).divided(20).into_iter();
        let nose: Vec<V2> = taus.map(|tau| outline.at(tau) + outline.normal(tau) * stock).collect();
        // At any place sideways, and turned by up to a degree.
        let fits = |loss: f64| {
            [0.0, -0.017, 0.017].into_iter().any(|turn| {
                let points = nose.iter().map(|point| Rotation2::new(turn) * point);
                let rooms = points.map(|point| (width(point.x + loss), point.y));
                let rooms = rooms.map(|(width, y)| Interval::new(width.low - y, width.high - y));
                rooms.reduce(Interval::within).is_some_and(|room| room.length() >= 0.0)
            })
        };
        // A section in which it never fits has left the blade through its end.
        let first = Interval::new(-0.5, 0.5 * nominal.reach).stepped(0.1).into_iter().find(|&loss| fits(loss))?;
        Some(bisect(first - 0.1, first, 0.002, fits))
    };
    Interval::around(nominal.edge.domain().grown(-0.3).stepped(0.25).into_iter().filter_map(of_section)).high
}

impl Verdict {
    pub fn is_wrong(&self) -> bool {
        match self {
            Self::Cut(cut) => cut.form.max(cut.ledge).max(cut.past_limit) > TOLERANCE || cut.uncut_share > 0.01,
            Self::Crashed(_) => true,
            Self::Refused { .. } => false,
        }
    }

    pub fn class(&self) -> String {
        match self {
            Self::Refused { kind, is_true: true, .. } => format!("refused for a true reason: {kind}"),
            Self::Refused { kind, .. } => format!("refused falsely: {kind}"),
            Self::Cut(Cut { rescanned: None, .. }) if !self.is_wrong() => "in tolerance, rescan not measured".into(),
            _ => if self.is_wrong() { "CUT WRONGLY" } else { "in tolerance" }.into(),
        }
    }
}

/// The largest of each figure.
pub fn worst(verdicts: &[Verdict]) -> Cut {
    let cuts = verdicts.iter().filter_map(|verdict| if let Verdict::Cut(cut) = verdict { Some(*cut) } else { None });
    let worse = |a: Cut, b: Cut| Cut {
        form: a.form.max(b.form),
        ledge: a.ledge.max(b.ledge),
        uncut_share: a.uncut_share.max(b.uncut_share),
        past_limit: a.past_limit.max(b.past_limit),
        rescanned: a.rescanned.into_iter().chain(b.rescanned).reduce(f64::max),
    };
    cuts.reduce(worse).unwrap_or_default()
}

impl fmt::Display for Cut {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [form, ledge, past_limit] = [self.form, self.ledge, self.past_limit].map(|mm| 1e3 * mm);
        let (uncut, rescanned) = (100.0 * self.uncut_share, self.rescanned.map_or(f64::NAN, |mm| 1e3 * mm));
        write!(out, "form {form:.1} µm (rescanned {rescanned:.1}), ledge {ledge:.1} µm, {uncut:.1} % uncut, ")?;
        write!(out, "{past_limit:+.0} µm from the chord limit")
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Cut(cut) => write!(out, "{}: {cut}", self.class()),
            Self::Crashed(message) | Self::Refused { message, .. } => write!(out, "{}: {message}", self.class()),
        }
    }
}
