//! The simulated cell without its sockets, as the shop of a job.

use recontour_hal::{Invalid, Layout};
use recontour_simulators::sensor::DullSpot;
use recontour_simulators::{Config, Reading, Rehearsal, Wear, Workpiece};

use super::blade::Blade;
use crate::acquire::Event;
use crate::acquire::assembler::Assembler;
use crate::acquire::setup::{Devices, ScanSetup};
use crate::cell::cloud::Cloud;
use crate::cell::folder::{self, Folder};
use crate::cell::plan::Release;
use crate::cell::scan::{self, ScanProgram};
use crate::cell::shop::{Pass, Shop};
use crate::cell::{Failure, gaps};
use crate::formats::stl;
use crate::geometry::frames::Point;
use crate::geometry::kinematics::{Axes, Rotary};
use crate::geometry::mesh::Mesh;
use crate::geometry::{V3, moved};
use crate::machine::Setup;
use crate::simulated::{ball, off_table, on_table, orientation};

pub struct Rehearsed<'a> {
    setup: &'a Setup,
    program: ScanProgram,
    pub cell: Rehearsal,
    /// As it is clamped, in the workpiece frame.
    pub worn: Mesh,
    outage: Option<(f64, u32)>,
    /// A finishing program has been started.
    pub has_cut: bool,
    /// Keeps the scans and the true workpiece.
    pub kept: Option<&'a Folder>,
}

impl<'a> Rehearsed<'a> {
    pub fn clamp(blade: &Blade, setup: &'a Setup) -> Result<Self, Failure> {
        let middle = blade.on_surface(0.5 * blade.span, 0.0);
        let clamped = |point: V3| middle + moved(&blade.clamping, point - middle);
        let wear = Wear { seed: blade.seed, max_loss: blade.wear };
        let workpiece = Workpiece::worn(&on_table(setup, &blade.mesh().mapped(clamped)), orientation(setup), wear)?;
        let worn = off_table(setup, workpiece.mesh());

        let mut config = Config { seed: blade.seed, ..Config::default() };
        (config.sensor.noise, config.sensor.outliers) = (blade.noise, blade.outliers);
        config.sensor.dull_spot = blade.spot.map(|(x, depth, diameter)| {
            let designed = clamped(blade.on_surface(x, depth));
            let nearest = worn.vertices.iter().min_by(|a, b| (*a - designed).norm().total_cmp(&(*b - designed).norm()));
            let centre = setup.placement.transform().point(Point::new(*nearest.unwrap())).coordinates().into();
            DullSpot { centre, diameter }
        });
        let cell = Rehearsal::new(config, workpiece, ball(&setup.machine, &setup.part.file.tool))?;
        Ok(Self {
            setup,
            program: ScanProgram::plan(setup)?,
            cell,
            worn,
            outage: blade.outage,
            has_cut: false,
            kept: None,
        })
    }
}

impl Shop for Rehearsed<'_> {
    fn scan(&mut self, pass: Pass) -> Result<Cloud, Failure> {
        let (machine, path, Layout { first_x, pitch, columns }) =
            (&self.setup.machine, self.program.path(), Rehearsal::LAYOUT);
        let position_period_s = Config::default().quirks.refresh;
        let devices = Devices { columns, first_x, pitch, trigger_period_s: Rehearsal::PERIOD, position_period_s };
        let mut assembler =
            Assembler::new(ScanSetup { station: self.program.station(), devices }, machine.scan.step_mm);

        let seconds = 60.0 * path.views.iter().map(|view| view.sees.length()).sum::<f64>() / path.feed_mm_min;
        let first_lost = |share: f64| (share * seconds / Rehearsal::PERIOD) as u32;
        let lost = self.outage.take().map_or(0..0, |(share, count)| first_lost(share)..first_lost(share) + count);
        let mut lit = 0;
        self.cell.scan(self.program.text(), |reading| match reading {
            Reading::Profile { arrived, trigger, heights } => {
                lit += u32::from(heights.iter().any(|&height| Invalid::from_code(height).is_none()));
                if !lost.contains(&lit) {
                    assembler.feed(Event::Profile { arrived, trigger, encoder: 0, heights });
                }
            }
            Reading::Position { sent, arrived, axes: recontour_hal::Axes { x, y, z, a, c } } => {
                let axes = Axes { linear: V3::new(x, y, z), rotary: Rotary { a, c } };
                assembler.feed(Event::Position { sent, arrived, axes, tick: None });
            }
        })?;
        let scan = assembler.finish();
        gaps::check(&scan, path, machine.scan.step_mm)?;
        let Some(kept) = self.kept else { return Ok(Cloud::filtered(&machine.filter.apply(&scan), &scan)) };
        let (stage, truth) = (pass.stages()[usize::from(self.has_cut)], off_table(self.setup, &self.cell.workpiece()));
        folder::write(&kept.path(&format!("{stage}-truth.stl")), |out| stl::write(out, &truth))?;
        scan::store(machine, kept, stage, &scan)
    }

    fn cut(&mut self, pass: Pass, release: &Release) -> Result<Option<Cloud>, Failure> {
        self.has_cut = true;
        self.cell.run(release.klartext())?;
        self.scan(pass).map(Some)
    }
}
