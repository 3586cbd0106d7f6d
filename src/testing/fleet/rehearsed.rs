//! The simulated cell without its sockets, as the executor of a job.

use recontour_acquisition::cloud::Filter;
use recontour_adaption::Measurement;
use recontour_adaption::register::Policy;
use recontour_cam::Setup;
use recontour_formats::stl;
use recontour_geometry::V3;
use recontour_geometry::frames::Point;
use recontour_geometry::mesh::Mesh;
use recontour_machine::DialectId;
use recontour_release::{Release, ScanProgram};
use recontour_simulators::sensor::DullSpot;
use recontour_simulators::{
    Config, Damaged, ErrorSizes, NoseForm, Rehearsal, Wear, WeldForm, Welded, Welding, Workpiece,
};

use super::blade::{Blade, Cell};
use super::truth::Solid;
use crate::error::JobError;
use crate::job::executor::Executor;
use crate::job::folder::Folder;
use crate::job::pass::Pass;
use crate::job::{folder, scans};
use crate::simulated::{mill, off_table, on_table, orientation};
use crate::testing::scanning::scanned;

/// Sections this near to an end run out through the end face, and their form is not judged.
const END_MARGIN_MM: f64 = 1.0;

pub struct Rehearsed<'a> {
    blade: &'a Blade,
    setup: &'a Setup,
    filter: &'a Filter,
    program: ScanProgram,
    cell: Rehearsal,
    /// As designed and clamped, on the table.
    designed: recontour_simulators::Mesh,
    damaged: Option<Damaged>,
    welded: Option<Welded>,
    outage: Option<(f64, u32)>,
    /// The last pass whose program has been started.
    pub last_cut: Option<Pass>,
    /// Keeps the scans and the true workpiece.
    pub kept: Option<&'a Folder>,
}

impl<'a> Rehearsed<'a> {
    pub fn clamp(blade: &'a Blade, setup: &'a Setup, filter: &'a Filter) -> Result<Self, JobError> {
        let designed = on_table(setup, &Mesh::tube(&blade.rings()));
        let orientation = orientation(setup);
        let (workpiece, damaged, welded) = match blade.weld {
            Some((kind, underfilled)) => {
                let (workpiece, welded) =
                    Workpiece::welded(&designed, orientation, Welding { seed: blade.seed, kind, underfilled })?;
                (workpiece, None, Some(welded))
            }
            None => {
                let wear = Wear { seed: blade.seed, max_loss: blade.wear };
                let (workpiece, damaged) = Workpiece::damaged(&designed, orientation, wear, &blade.damage)?;
                (workpiece, Some(damaged), None)
            }
        };

        let mut config = Config { seed: blade.seed, ..Config::default() };
        (config.sensor.noise, config.sensor.outliers) = (blade.noise, blade.outliers);
        config.sensor.dull_spot = blade.spot.map(|(x, depth, diameter)| {
            let aim = table_point(setup, blade.clamped(blade.on_surface(x, depth)));
            let distance = |vertex: &&[f64; 3]| (V3::from(**vertex) - aim).norm();
            DullSpot {
                centre: *workpiece.mesh().vertices.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap(),
                diameter,
            }
        });
        let mut build = mill::build(&setup.machine, &setup.cutter, &mut config);
        build.errors = if blade.cell == Cell::Ideal { ErrorSizes::IDEAL } else { blade.shop_errors };
        let cell = Rehearsal::built(config, build, workpiece, mill::ball(&setup.machine, &setup.cutter))?;
        let program = ScanProgram::plan(setup)?;
        Ok(Self {
            blade,
            setup,
            filter,
            program,
            cell,
            designed,
            damaged,
            welded,
            outage: blade.outage,
            last_cut: None,
            kept: None,
        })
    }

    /// The true workpiece as it now is.
    pub fn solid(&self) -> Solid<'a> {
        let mesh = off_table(self.setup, &self.cell.workpiece());
        Solid::new(self.blade, &mesh.vertices, &mesh.triangles)
    }

    pub fn nose_form(&self) -> NoseForm {
        let blade = self.blade;
        let way = V3::from(orientation(self.setup).span);
        let along = |x: f64| table_point(self.setup, blade.clamped(blade.on_surface(x, 0.0))).dot(&way);
        self.cell.nose_form(&self.designed, along(END_MARGIN_MM)..=along(blade.span - END_MARGIN_MM)).unwrap()
    }

    pub fn damage_clearances(&self) -> Vec<f64> {
        self.cell.damage_clearances(self.damaged.as_ref().unwrap())
    }

    pub fn weld_form(&self) -> WeldForm {
        self.cell.weld_form(self.welded.as_ref().unwrap())
    }
}

fn table_point(setup: &Setup, point: V3) -> V3 {
    setup.placement.transform().point(Point::new(point)).coordinates()
}

impl Executor for Rehearsed<'_> {
    fn scan(&mut self, pass: Pass) -> Result<Measurement, JobError> {
        let (cloud, filtered) = scanned(self.setup, self.filter, &self.program, &mut self.cell, self.outage.take())?;
        if let Some(kept) = self.kept {
            let name = if self.last_cut == Some(pass) { pass.rescan_name() } else { pass.scan_name() };
            let truth = off_table(self.setup, &self.cell.workpiece());
            folder::write(&kept.path(&format!("{name}-truth.stl")), |out| stl::write(out, &truth))?;
            scans::write(self.setup, kept, name, &filtered.points)?;
        }
        if !self.blade.is_plain || self.last_cut.is_some() {
            return Ok(cloud);
        }
        let mut plain = Measurement::new(cloud.points);
        plain.register(&self.setup.part, Policy::IfElsewhere);
        Ok(plain)
    }

    fn runs(&self, _: Pass) -> bool {
        true
    }

    fn cut(&mut self, pass: Pass, release: &Release) -> Result<(), JobError> {
        self.last_cut = Some(pass);
        Ok(self.cell.run(&release.program(DialectId::Klartext).unwrap().text)?)
    }

    fn rescan(&mut self, pass: Pass) -> Result<Measurement, JobError> {
        self.scan(pass)
    }

    fn corrects(&self) -> bool {
        self.blade.cell == Cell::ShopWithTrial
    }
}
