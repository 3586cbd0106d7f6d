//! The examples of `config/parts`, each through scan, cut and rescan in the exact cell.

use std::path::Path;

use recontour_acquisition::cloud::Filter;
use recontour_adaption::Measurement;
use recontour_adaption::edge::datum::Source;
use recontour_adaption::part::Part;
use recontour_adaption::part::file::PartFile;
use recontour_adaption::testing::{Shape, Vane};
use recontour_cam::Setup;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::{Interval, V2, smoothstep};
use recontour_inspection::conformance::Conformance;
use recontour_inspection::page;
use recontour_inspection::report::Report;
use recontour_machine::DialectId;
use recontour_release::{Release, ScanProgram};
use recontour_simulators::{Config, Damage, DamageKind, Rehearsal, WeldKind};

use super::scanning::scanned;
use crate::error::JobError;
use crate::job::Job;
use crate::job::executor::Executor;
use crate::job::folder::Folder;
use crate::job::pass::Pass;
use crate::machine_file::MachineFile;
use crate::simulated::neighbours::among_neighbours;
use crate::simulated::truth::TrueNose;
use crate::simulated::{mill, served};

struct Bench<'a> {
    setup: &'a Setup,
    filter: &'a Filter,
    cell: Rehearsal,
}

impl Executor for Bench<'_> {
    fn scan(&mut self, _: Pass) -> Result<Measurement, JobError> {
        Ok(scanned(self.setup, self.filter, &ScanProgram::plan(self.setup)?, &mut self.cell, None)?.0)
    }

    fn runs(&self, _: Pass) -> bool {
        true
    }

    fn cut(&mut self, _: Pass, release: &Release) -> Result<(), JobError> {
        Ok(self.cell.run(&release.program(DialectId::Klartext).unwrap().text)?)
    }

    fn rescan(&mut self, pass: Pass) -> Result<Measurement, JobError> {
        self.scan(pass)
    }
}

fn example(name: &str) -> Part {
    Part::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("config/parts").join(name)).unwrap()
}

/// Repairs a worn blade with this damage, and holds the true workpiece to 10 µm.
fn repaired(part: Part, machine: MachineFile, damage: &[Damage]) -> Report {
    let setup = Setup::new(machine.machine(), part);
    let part = setup.part.edge();
    let (workpiece, _, damaged) = served::blade(&setup, 1, (WeldKind::Tip, false), damage).unwrap();
    let workpiece = among_neighbours(&setup, workpiece).unwrap();
    let mut config = Config::default();
    let build = mill::build(&setup.machine, &setup.cutter, &mut config);
    let cell = Rehearsal::built(config, build, workpiece, mill::ball(&setup.machine, &setup.cutter)).unwrap();
    let mut bench = Bench { setup: &setup, filter: &machine.filter, cell };

    let scratch = tempfile::tempdir().unwrap();
    let folder = Folder::prepare(scratch.path()).unwrap();
    let report = Job::new(&setup, &folder).repair(&mut bench).unwrap_or_else(|error| panic!("{error}"));
    let nose = TrueNose::of(&setup, part, &report, &|model, span| bench.cell.nose_form(model, span)).unwrap();
    assert!(nose.form_mm > 0.0 && nose.form_mm < 0.01 && nose.uncut_share == 0.0, "{}", nose.form_mm);
    assert!(report.after.as_ref().unwrap().nose_form_mm < 0.01, "{:?}", report.after);
    assert!(bench.cell.damage_clearances(&damaged.unwrap()).iter().all(|&under_mm| under_mm > 0.02));
    report
}

fn usual() -> MachineFile {
    MachineFile::load(None).unwrap()
}

#[test]
fn a_trailing_edge_is_named_so_and_takes_its_chord_from_the_leading_one() {
    let report = repaired(example("trailing-edge.toml"), usual(), &[]);
    assert_eq!((report.chord_loss.as_ref().unwrap().datum, report.conformance), (Source::LeadingEdge, Conformance::In));
    assert!(page::render(&report).contains("Trailing-edge repair"));
}

#[test]
fn a_square_cut_edge_is_restored_and_undecided_without_the_leading_edge() {
    let mut machine = usual();
    machine.scan.trailing_edge = false;
    let report = repaired(example("square-cut.toml"), machine, &[]);
    assert!(
        report.conformance_reasons.concat().contains("wear of the leading edge"),
        "{:?}",
        report.conformance_reasons
    );
}

#[test]
fn blends_take_out_nicks_and_crop_a_corner() {
    let notch = Damage { kind: DamageKind::Notch { skew: 0.0 }, share_of_span: 0.97, width: 1.2, depth: 0.3 };
    let report = repaired(example("blend.toml"), usual(), &[notch]);
    let blended_mm: f64 = report.blends.iter().map(|blend| blend.span_mm[1] - blend.span_mm[0]).sum();
    assert!(
        report.blends.len() > 1 && report.blends.last().unwrap().is_crop && blended_mm < 35.0,
        "{:?}",
        report.blends
    );
}

#[test]
fn an_edge_for_polishing_is_cut_on_both_sides_of_a_zone_and_stays_undecided() {
    let report = repaired(example("polished.toml"), usual(), &[]);
    assert!(matches!(report.repaired_spans_mm[..], [[_, ..46.0], [(64.0..), _]]), "{:?}", report.repaired_spans_mm);
    assert!(report.conformance_reasons.concat().contains("stock for polishing is undecided"));
}

#[test]
fn a_small_blade_needs_no_setting_of_its_views() {
    repaired(example("small.toml"), usual(), &[]);
}

#[test]
fn a_tapered_ball_mill_keeps_its_cone_off_the_blade() {
    assert!(repaired(example("tapered-tool.toml"), usual(), &[]).program.unwrap().shank_clearance_mm >= 0.2);
}

#[test]
fn the_edge_is_cut_up_to_a_snubber_from_both_sides() {
    let shape = Shape { radius: 0.4, span: 80.0 };
    // It stands 6 mm out of each flank, from 8 mm behind the edge and from span 38 to 42.
    let with_snubber = |x: f64, point: V2| {
        let along = smoothstep(2.5 - (x - 40.0).abs());
        let height_mm = 6.0 * along * smoothstep(point.x - 8.0) * smoothstep(0.5 * (18.0 - point.x));
        shape.place(x, point + V2::y() * height_mm.copysign(point.y))
    };
    let ring = |x: f64| shape.outline(240).into_iter().map(|point| with_snubber(x, point)).collect();
    let mesh = Mesh::tube(&Interval::new(0.0, shape.span).stepped(0.25).into_iter().map(ring).collect::<Vec<_>>());
    let file = PartFile::parse(&Shape::part_file("")).unwrap();
    let part = Part::prepare(file, Path::new("fan.toml"), Vane::stl(&mesh), Path::new("fan.stl")).unwrap();
    let report = repaired(part, usual(), &[]);
    let [[from, low], [high, to]] = report.repaired_spans_mm[..] else { panic!("{:?}", report.repaired_spans_mm) };
    assert!(from < 1.0 && (25.0..31.0).contains(&low) && (49.0..55.0).contains(&high) && to > 79.0, "{low} {high}");
    assert!(report.warnings.concat().contains("clear of a snubber"), "{:?}", report.warnings);
    assert!(!report.conformance_reasons.concat().contains("deposit"), "{:?}", report.conformance_reasons);
}
