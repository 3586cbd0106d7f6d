//! The examples of `config/parts`, each through scan, cut and rescan in the exact cell.

use std::path::Path;
use std::sync::Arc;

use recontour_acquisition::cloud::Filter;
use recontour_adaption::edge::datum::Source;
use recontour_adaption::edge::worn::Worn;
use recontour_adaption::part::Part;
use recontour_adaption::part::file::PartFile;
use recontour_adaption::testing::{Shape, Vane};
use recontour_adaption::{Measurement, Operation, edge};
use recontour_cam::{Plan, Setup, post, toolpath};
use recontour_geometry::mesh::Mesh;
use recontour_geometry::{Interval, V2, smoothstep};
use recontour_inspection::conformance::Conformance;
use recontour_inspection::page;
use recontour_inspection::report::{Report, Series};
use recontour_machine::{DialectId, RotaryTravel};
use recontour_release::{Release, ScanProgram};
use recontour_simulators::{Config, Damage, DamageKind, Rehearsal, WeldKind, Workpiece};
use recontour_verify::Verifier;

use super::scanning::scanned;
use crate::error::JobError;
use crate::job::executor::Executor;
use crate::job::folder::Folder;
use crate::job::operations::Progress;
use crate::job::pass::Pass;
use crate::job::{Job, operations};
use crate::machine_file::MachineFile;
use crate::simulated::neighbours::among_neighbours;
use crate::simulated::truth::TrueNose;
use crate::simulated::{mill, orientation, served};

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

fn example(name: &str) -> Vec<Part> {
    Part::load_all(&Path::new(env!("CARGO_MANIFEST_DIR")).join("config/parts").join(name)).unwrap()
}

fn rehearsal(setup: &Setup, workpiece: Workpiece) -> Rehearsal {
    let workpiece = among_neighbours(setup, served::clamped(setup, workpiece)).unwrap();
    let mut config = Config::default();
    let build = mill::build(&setup.machine, &setup.cutter, &mut config);
    Rehearsal::built(config, build, workpiece, mill::ball(&setup.machine, &setup.cutter)).unwrap()
}

/// Takes a worn or welded blade with this damage through its operations, and holds the true workpiece to 10 µm after
/// each. Of several airfoils it takes the last that is chosen.
fn repaired(parts: Vec<Part>, machine: MachineFile, damage: &[Damage]) -> Report {
    let mut setups = Setup::for_operations(&machine.machine(), parts);
    if let Some(&number) = setups[0].part.file().airfoils.as_ref().map(|it| it.chosen()).unwrap_or_default().last() {
        setups = setups.iter().map(|setup| setup.at_airfoil(number).unwrap()).collect();
    }
    let (workpiece, welded, mut damaged) = served::blade(&setups[0], 1, (WeldKind::Tip, false), damage).unwrap();
    let mut uncut = Some(workpiece);
    let mut left = Default::default();
    let scratch = tempfile::tempdir().unwrap();
    let folder = Folder::prepare(scratch.path()).unwrap();
    let repair = |setup: &mut Setup, earlier: &[Arc<Report>]| {
        let as_left = || Workpiece::from_mesh(std::mem::take(&mut left), orientation(setup)).unwrap();
        let mut bench =
            Bench { setup, filter: &machine.filter, cell: rehearsal(setup, uncut.take().unwrap_or_else(as_left)) };
        let report = Job { earlier, ..Job::new(setup, &folder) }.repair(&mut bench)?;
        left = bench.cell.workpiece();
        if report.measured_only || setup.part.file().repair.rough_stock_mm.is_some() {
            return Ok(Progress::Finished(report));
        }
        if let Part::Edge(part) = &*setup.part {
            let nose = TrueNose::of(setup, part, &report, &|model, span| bench.cell.nose_form(model, span)).unwrap();
            assert!(nose.form_mm > 0.0 && nose.form_mm < 0.01 && nose.uncut_share == 0.0, "{}", nose.form_mm);
        } else {
            let form = bench.cell.weld_form(welded.as_ref().unwrap());
            assert!(
                [form.left, form.cut_into_weld, form.cut_into_parent, form.step, form.length_error.abs()]
                    .iter()
                    .all(|&it| it < 0.01),
                "{form:?}"
            );
        }
        assert!(report.after.as_ref().unwrap().nose_form_mm < 0.01, "{:?}", report.after);
        let under_roots_mm = damaged.take().map(|damaged| bench.cell.damage_clearances(&damaged));
        assert!(under_roots_mm.unwrap_or_default().iter().all(|&under_mm| under_mm > 0.02));
        Ok(Progress::Finished(report))
    };
    operations::in_turn(&mut setups, &folder, repair).unwrap_or_else(|error| panic!("{error}"))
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
    let report = repaired(vec![part], usual(), &[]);
    let [[from, low], [high, to]] = report.repaired_spans_mm[..] else { panic!("{:?}", report.repaired_spans_mm) };
    assert!(from < 1.0 && (25.0..31.0).contains(&low) && (49.0..55.0).contains(&high) && to > 79.0, "{low} {high}");
    assert!(report.warnings.concat().contains("clear of a snubber"), "{:?}", report.warnings);
    assert!(!report.conformance_reasons.concat().contains("deposit"), "{:?}", report.conformance_reasons);
}

#[test]
fn a_welded_tip_and_an_eroded_edge_are_restored_in_one_job() {
    let report = repaired(example("tip-and-edge.toml"), usual(), &[]);
    let [weld] = &report.earlier_operations[..] else { panic!("there is one before the last") };
    assert!(weld.weld.is_some() && report.repaired_span_mm.unwrap()[1] > 59.0, "{:?}", report.repaired_span_mm);
    // The blade is in tolerance only once both are.
    assert_eq!([weld.own_conformance(), weld.conformance], [Conformance::In, Conformance::NotJudged]);
    assert_eq!(report.conformance, Conformance::In, "{:?}", report.conformance_reasons);
    assert!(page::render(&report).contains("Operation 1: weld repair"));
    assert!(weld.inspection.iter().all(|sheet| sheet.worst.is_empty()), "{:?}", weld.damage);
}

#[test]
fn the_second_edge_counts_the_chord_that_the_first_has_cost() {
    let report = repaired(example("both-edges.toml"), usual(), &[]);
    let [first, second] = [&*report.earlier_operations[0], &report].map(|it| it.chord_loss.as_ref().unwrap());
    let middle_mm = |series: &Series| series.iter().find(|[span_mm, _]| *span_mm >= 55.0).unwrap()[1];
    assert!((middle_mm(&first.as_cut) - middle_mm(&second.worn)).abs() < 0.06, "{:?}", second.worn);
    assert_eq!([first.datum, second.datum], [Source::TrailingEdge, Source::LeadingEdge]);
}

#[test]
fn an_airfoil_of_a_blisk_is_scanned_and_cut_without_touching_the_others() {
    let report = repaired(example("blisk.toml"), usual(), &[]);
    let [from, to] = report.repaired_span_mm.unwrap();
    assert!(report.airfoil == Some(18) && from < 158.0 && to > 208.0, "{from} {to}");
}

#[test]
fn blades_in_a_row_are_repaired_like_a_blisk() {
    assert_eq!(repaired(example("row.toml"), usual(), &[]).airfoil, Some(2));
}

/// Both the verification and the simulated mill must find what the planner keeps clear of.
#[test]
fn programs_that_take_no_heed_of_the_other_airfoils_are_refused_and_stop_the_mill() {
    let machine = usual();
    let among = Setup::for_operations(&machine.machine(), example("blisk.toml")).remove(0);
    let alone = Setup { airfoil: None, ..among.clone() };
    let worn = || served::blade(&among, 1, (WeldKind::Tip, false), &[]).unwrap().0;
    let halts = |text: &str| rehearsal(&among, worn()).run(text).unwrap_err().to_string();

    let heedless = toolpath::scan::plan(&alone).unwrap();
    let said = ScanProgram::of_part(&among, heedless.clone()).err().unwrap().to_string();
    assert!(said.contains("another airfoil or the hub"), "{said}");
    let text = post::dialect(DialectId::Klartext).scan(&alone.machine, "blisk", &heedless).unwrap();
    assert!(halts(&text).contains("the sensor hits another airfoil"));

    let mut cell = rehearsal(&among, worn());
    let (scan, _) = scanned(&among, &machine.filter, &ScanProgram::plan(&among).unwrap(), &mut cell, None).unwrap();
    let part = among.part.edge();
    let measured = Worn::measure(part, &scan.points).unwrap();
    let target = edge::target(part, &measured, &edge::seat(part, &measured).unwrap()).unwrap();
    let operation = Operation::edge(part, &measured, &target);
    let text = post::dialect(DialectId::Klartext).finishing(&alone, &Plan::leaving(&alone, &operation, None).moves);
    let mut roomy = among.clone();
    roomy.machine.travel.a_deg = RotaryTravel::Limited([-180.0, 180.0]);
    let said = Verifier::new(roomy.sheet(), &operation.model).judge(DialectId::Klartext, "it", &text).err().unwrap();
    assert!(said.to_string().contains("another airfoil or the hub"), "{said}");
    let said = rehearsal(&roomy, worn()).run(&text).unwrap_err().to_string();
    assert!(said.contains("hits another airfoil"), "{said}");
}

#[test]
fn a_squealers_outer_wall_and_rim_are_restored_and_its_pocket_stays_undecided() {
    let report = repaired(example("squealer.toml"), usual(), &[]);
    let [reason] = &report.conformance_reasons[..] else { panic!("{:?}", report.conformance_reasons) };
    assert!(reason.contains("weld in the pocket") && report.conformance == Conformance::Undecided, "{reason}");
}

#[test]
fn a_weld_is_roughed_with_one_tool_finished_with_another_and_then_inspected() {
    let report = repaired(example("roughed-weld.toml"), usual(), &[]);
    let [roughed, finished] = &report.earlier_operations[..] else { panic!("there are two before the last") };
    let left_mm = roughed.after.as_ref().unwrap().left_mm.unwrap();
    assert!((0.2..0.26).contains(&left_mm) && finished.program.as_ref().unwrap().deepest_cut_mm < 0.3, "{left_mm}");
    assert!(report.measured_only && report.inspection[0].sections.len() == 2);
    assert_eq!(report.conformance, Conformance::In, "{:?}", report.conformance_reasons);
}
