//! How far a probing has come: the touches so far, and the moves whose log is awaited. It is stored as `probing.json`.

use recontour_formats::{ParseError, probe_log};
use recontour_geometry::V3;
use recontour_geometry::axes::Axes;
use recontour_machine::probe::{Pretravel, Stroke};
use recontour_machine::{DialectId, Machine, Scene};
use recontour_refusal::probe::ProbeRefusal;
use serde::{Deserialize, Serialize};

const FORMAT: u32 = 1;
/// A logged position may lie this far beside its move, for the lag of the axes.
const BESIDE_MM: f64 = 0.02;
/// A touch this near to the start of its move is of a probe that was triggered already.
const LEAST_WAY_MM: f64 = 0.05;

#[derive(Deserialize, Serialize)]
pub struct Progress {
    format: u32,
    /// The part's name.
    pub subject: String,
    pub radius_mm: f64,
    /// The number of rounds whose log has been taken.
    pub rounds: usize,
    touches: Vec<Touch>,
    run: u32,
    awaited: Vec<Awaited>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
struct Touch {
    /// The ball's centre in the workpiece frame, less the pretravel.
    centre: [f64; 3],
    direction: [f64; 3],
}

/// A measuring move, by its two ends.
#[derive(Deserialize, Serialize)]
struct Awaited {
    /// As the control logs a position.
    logged: [[f64; 3]; 2],
    /// As the ball's centre in the workpiece frame.
    centres: [[f64; 3]; 2],
    pretravel_mm: f64,
}

impl Progress {
    pub(super) fn new(subject: &str, radius_mm: f64) -> Self {
        Self {
            format: FORMAT,
            subject: subject.into(),
            radius_mm,
            rounds: 0,
            touches: Vec::new(),
            run: 0,
            awaited: Vec::new(),
        }
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, ParseError> {
        let read: Self =
            serde_json::from_slice(bytes).map_err(|error| ParseError::new(error, "begin the probing again"))?;
        if read.format > FORMAT { Err(ParseError::newer(read.format, FORMAT)) } else { Ok(read) }
    }

    pub fn centres(&self) -> impl Iterator<Item = V3> {
        self.touches.iter().map(|touch| touch.centre.into())
    }

    pub(super) fn directions(&self) -> impl Iterator<Item = V3> {
        self.touches.iter().map(|touch| touch.direction.into())
    }

    pub fn awaits_log(&self) -> bool {
        !self.awaited.is_empty()
    }

    pub(super) fn expect(
        &mut self,
        run: u32,
        machine: &Machine,
        scene: &Scene,
        (length_mm, pretravel): (f64, Option<Pretravel>),
        strokes: &[Stroke],
    ) {
        let logs_in_machine = machine.scan_dialect == DialectId::Klartext;
        let datum = if logs_in_machine { V3::zeros() } else { machine.kinematics.table_centre_mm.into() };
        let awaited = |&Stroke { rotary, from, to }: &Stroke| {
            let in_spindle = machine.kinematics.head(rotary).inverse().direction((to - from).normalize());
            Awaited {
                logged: [from, to].map(|linear| (linear - datum).into()),
                centres: [from, to].map(|linear| scene.tool_pose(Axes { linear, rotary }, length_mm).centre.into()),
                pretravel_mm: pretravel.map_or(0.0, |pretravel| pretravel.along(in_spindle)),
            }
        };
        self.run = run;
        self.awaited = strokes.iter().map(awaited).collect();
    }

    /// Takes the log of the awaited round. Nothing changes if it is refused.
    pub fn take_log(&mut self, text: &str) -> Result<(), ProbeRefusal> {
        let all = probe_log::read(text);
        // Some controls append to their log. Only the last start of this program counts.
        let start = all.iter().rposition(|record| record.run == self.run && record.number == 1);
        if let (None, Some(last)) = (start, all.last().filter(|last| last.run != self.run)) {
            return Err(ProbeRefusal::StaleLog { logged: last.run, wanted: self.run });
        }
        let records = all[start.unwrap_or(all.len())..].iter().zip(1..);
        let records = records.take_while(|(record, number)| record.run == self.run && record.number == *number);
        let touches = records.zip(&self.awaited).map(|((record, _), awaited)| awaited.touch(record));
        let touches = touches.collect::<Result<Vec<Touch>, ProbeRefusal>>()?;
        if touches.len() < self.awaited.len() {
            return Err(ProbeRefusal::ShortLog { logged: touches.len(), wanted: self.awaited.len() });
        }
        self.touches.extend(touches);
        self.awaited.clear();
        self.rounds += 1;
        Ok(())
    }
}

impl Awaited {
    fn touch(&self, record: &probe_log::Record) -> Result<Touch, ProbeRefusal> {
        let number = record.number;
        if !record.has_touched {
            return Err(ProbeRefusal::Missed { number });
        }
        let [from, to] = self.logged.map(V3::from);
        let along = (to - from).normalize();
        let way_mm = (record.position - from).dot(&along).min((to - from).norm()).max(LEAST_WAY_MM);
        let off_mm = (record.position - from - along * way_mm).norm();
        if off_mm.is_nan() || off_mm > BESIDE_MM {
            return Err(ProbeRefusal::OffItsLine { number, off_mm });
        }
        let [start, end] = self.centres.map(V3::from);
        let direction = (end - start).normalize();
        Ok(Touch { centre: (start + direction * (way_mm - self.pretravel_mm)).into(), direction: direction.into() })
    }
}
