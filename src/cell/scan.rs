//! One scan by itself: its verified program, its run, and its files.

use recontour_hal::Outputs;

use super::folder::{self, Folder};
use super::panel::Panel;
use super::repair::Cloud;
use super::session::{self, Operator, START_TIMEOUT, Session, Until};
use super::{Failure, gaps};
use crate::acquire::RawScan;
use crate::acquire::live::Log;
use crate::acquire::setup::{FineViews, MotionAxis, RearViews, Station};
use crate::cloud::{Cleaned, measured};
use crate::formats::cloud::{self, ScanPoint};
use crate::formats::ply;
use crate::geometry::{Interval, V2, V3};
use crate::machine::{Control, MachineFile, Setup};
use crate::post::{gcode, klartext};
use crate::refusal::Refusal;
use crate::toolpath;
use crate::toolpath::scan::{ScanPath, Subject};
use crate::verify::{self, Scene};

pub const LASER_ON: Outputs = Outputs { program_ready: false, laser_enable: true };
/// Room round the nominal edge in the default bounding box.
const BOX_MARGIN: f64 = 3.0;
/// The same round the trailing edge, whose flanks must be in it however the blade sits.
const REAR_BOX_MARGIN: f64 = 5.0;

/// A scan program that has passed verification.
pub struct ScanProgram {
    path: ScanPath,
    text: String,
    station: Station,
}

impl ScanProgram {
    /// In the table's frame.
    pub fn new(machine: &MachineFile, title: &str, path: ScanPath, scene: &Scene) -> Result<Self, Refusal> {
        let text = match machine.control() {
            Control::Heidenhain(_) => klartext::scan(machine, title, &path),
            Control::LinuxCnc(_) => gcode::scan(machine, title, &path),
        };
        for view in &path.views {
            let needs = |what: &'static str| Err(Refusal::WrongAxis { axis: format!("{:?}", view.motion), what });
            if machine.mounting.by_hand && machine.mounting.spindle_deg(view.motion) != 0.0 {
                return needs("a sensor that is put in by hand cannot be turned across it");
            }
            if machine.encoder().is_some_and(|encoder| encoder.axis != view.motion) {
                return needs("the encoder is on the other axis");
            }
        }
        verify::scan::check(machine, scene, &text)?;
        let motion = path.views.first().map_or(MotionAxis::X, |view| view.motion);
        let station = Station {
            kinematics: machine.kinematics,
            mounting: machine.mounting,
            references: machine.references,
            retract_z_mm: machine.travel.retract_z_mm,
            offset_mm: machine.wiring.offset_mm,
            encoder: machine.encoder(),
            motion,
            crosswise_from: path.views.iter().position(|view| view.motion != motion).map(|view| view as u32),
            feed_mm_min: path.feed_mm_min,
            max_pose_error_mm: machine.scan.max_pose_error_mm,
            rotate_deg: [0.0; 3],
            shift_mm: [0.0; 3],
            edge_box_mm: [[-1e4; 3], [1e4; 3]],
            fine: None,
            rear: None,
        };
        Ok(Self { path, text, station })
    }

    /// With views of a worn blade's trailing edge, if the machine can take those.
    pub fn plan(setup: &Setup) -> Result<Self, Refusal> {
        let path = toolpath::scan::plan(setup)?;
        let is_wanted = setup.machine.scan.trailing_edge && setup.part.weld.is_none();
        if let Some(rear) = is_wanted.then(|| toolpath::rear::views(setup, &path)).flatten() {
            let mut longer = path.clone();
            longer.views.extend(rear);
            match Self::of_part(setup, longer) {
                Ok(program) => return Ok(program),
                Err(refusal) => tracing::debug!("the trailing edge is out of reach: {refusal}"),
            }
        }
        Self::of_part(setup, path)
    }

    /// In the workpiece frame.
    pub fn of_part(setup: &Setup, path: ScanPath) -> Result<Self, Refusal> {
        let mut program = Self::new(&setup.machine, &setup.part.file.name, path, &Scene::of(setup))?;
        let (nominal, station) = (&setup.part.nominal, &mut program.station);
        let corners = |s: f64| {
            let (middle, half) = nominal.camber(s, nominal.reach);
            let corners = [V2::zeros(), V2::new(nominal.reach, middle - half), V2::new(nominal.reach, middle + half)];
            corners.map(|corner| nominal.edge.frame(s).place(corner))
        };
        let corners: Vec<_> = match &setup.part.weld {
            Some(_) => nominal.mesh.vertices.clone(),
            None => nominal.edge.domain().divided(40).into_iter().flat_map(corners).collect(),
        };
        station.edge_box_mm = box_round(&corners, BOX_MARGIN);
        let showing =
            |subject: Subject| (0_u32..).zip(&program.path.views).filter(move |(_, view)| view.subject == subject);
        let mask = showing(Subject::LeadingEdge).filter_map(|(number, _)| 1_u64.checked_shl(number)).sum();
        station.fine = Some(FineViews { step_mm: setup.machine.scan.edge_step_mm, mask });
        station.rear = showing(Subject::TrailingEdge).next().map(|(first, _)| {
            let ends: Vec<V3> = nominal.chords().all().map(|chord| chord.rear).collect();
            RearViews { first, box_mm: box_round(&ends, REAR_BOX_MARGIN) }
        });
        (station.rotate_deg, station.shift_mm) = (setup.placement.rotate_deg, setup.placement.shift_mm);
        Ok(program)
    }

    pub fn path(&self) -> &ScanPath {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn station(&self) -> Station {
        self.station
    }

    /// Runs it, and gives the scan if it has no gap.
    pub fn run(&self, machine: &MachineFile, log: impl Log, operator: &dyn Operator) -> Result<RawScan, Failure> {
        let (scans_in, scans) = crossbeam_channel::bounded(1);
        with_session(machine, async |session| {
            session.provide(klartext::SCAN, &self.text).await?;
            if machine.linuxcnc.is_some() {
                // With no PLC, giving the command is the consent.
                session.set_consent(!machine.wiring.signals);
                let consent = tokio::time::timeout(START_TIMEOUT, session.await_consent("clamp the blade")).await;
                consent.map_err(|_| session::not_started(klartext::SCAN))??;
            }
            session.signal(LASER_ON).await?;
            let mut acquisition = session.acquire(self.station, log, scans_in).await?;
            if !session.start(klartext::SCAN, operator, START_TIMEOUT).await? {
                return Err(session::not_started(klartext::SCAN));
            }
            session.follow(&mut acquisition, Until::End, self.path.views.len()).await
        })?;
        let scan = scans.try_recv().map_err(|_| Failure::Cell("the scan did not finish".into()))?;
        gaps::check(&scan, &self.path, machine.scan.step_mm).map(|()| scan).map_err(Failure::from)
    }
}

fn box_round(points: &[V3], margin: f64) -> [[f64; 3]; 2] {
    let extents = [0, 1, 2].map(|axis| Interval::around(points.iter().map(|point| point[axis])).grown(margin));
    [extents.map(|extent| extent.low), extents.map(|extent| extent.high)]
}

pub(super) fn with_session(
    machine: &MachineFile,
    job: impl AsyncFnOnce(&mut Session) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let runtime = super::runtime()?;
    runtime.block_on(async {
        let panel = Panel::default();
        let mut session = Session::open(machine, &panel).await?;
        session.make_safe().await?;
        let done = tokio::select! {
            done = job(&mut session) => done,
            Ok(()) = tokio::signal::ctrl_c(), if matches!(machine.control(), Control::LinuxCnc(_)) => {
                Err(Failure::Cell("interrupted".into()))
            }
        };
        session.halt().await;
        done
    })
}

/// Removes the files of an earlier scan of this name.
pub fn clear(folder: &Folder, name: &str) -> Result<(), Failure> {
    ["rec", "txt", "ply"].iter().try_for_each(|kind| folder.remove(&format!("{name}.{kind}")))
}

/// Filters a scan and writes its cloud.
pub fn store(machine: &MachineFile, folder: &Folder, name: &str, scan: &RawScan) -> Result<Cloud, Failure> {
    let (cloud, points) = filter(machine, name, scan, Cleaned::default());
    write(folder, name, &points).map(|()| cloud)
}

pub(super) fn filter(machine: &MachineFile, name: &str, scan: &RawScan, cleaned: Cleaned) -> (Cloud, Vec<ScanPoint>) {
    let filtered = machine.filter.finish(scan, cleaned);
    let cloud = Cloud::filtered(&filtered, scan);
    let (points, counts) = (cloud.points.len(), scan.counts);
    tracing::info!("{name}: {points} points from {} profiles, {} lost", counts.placed, counts.lost);
    (cloud, filtered.points)
}

pub(super) fn write(folder: &Folder, name: &str, points: &[ScanPoint]) -> Result<(), Failure> {
    folder::write(&folder.path(&format!("{name}.txt")), |out| cloud::write_eight_columns(out, points))?;
    folder::write(&folder.path(&format!("{name}.ply")), |out| ply::write(out, &measured(points)))
}

/// The touch-probe program, if the part file gives points to touch.
pub fn datum_program(setup: &Setup) -> Result<Option<String>, Refusal> {
    /// Between its points the probe rises this far above all that stands on the table.
    const CLEAR: f64 = 20.0;
    if setup.part.file.datum.is_empty() {
        return Ok(None);
    }
    let scene = Scene::of(setup);
    let text = klartext::datum(setup, (scene.top() + CLEAR).ceil());
    verify::datum::check(&setup.machine, &scene, &text).map(|()| Some(text))
}
