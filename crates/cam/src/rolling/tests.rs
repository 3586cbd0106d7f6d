use std::f64::consts::{PI, TAU};

use nalgebra::{Isometry3, Point3};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use recontour_adaption::testing::Vane;
use recontour_geometry::{Interval, V2, V3, bisect};
use recontour_testing::Edit;

use super::flanks::Flanks;
use super::machine::RollingMachine;
use super::path::{Mode, PathSpacing, RollerContact};
use super::region::{RollingRegion, Shape, Side};
use super::{RollingRefusal, path, program};

const GRID: PathSpacing =
    PathSpacing { mode: Mode::Transverse, step: 0.1, row: 0.5, max_gap: 1.0, turn_deg_per_mm: 100.0 };
const BAND: RollingRegion = RollingRegion {
    span: Interval::new(10.0, 30.0),
    shape: Shape::Band,
    side: None,
    leading_edge: None,
    margin_mm: 0.5,
};

fn clamping() -> Isometry3<f64> {
    Isometry3::new(V3::new(0.4, -0.7, 0.2), V3::new(0.01, -0.008, 1.6))
}

fn clamped(point: V3) -> V3 {
    (clamping() * Point3::from(point)).coords
}

/// About a hundred points to a square millimetre, in no order, with 10 µm of noise and a few reflections.
fn scan(surface: impl Fn(f64, f64) -> V3) -> Vec<V3> {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let mut points = Vec::new();
    while points.len() < 160_000 {
        let z = rng.random_range(8.0..32.0);
        let u = rng.random_range(0.0..TAU);
        if rng.random_range(0.0..0.02) < (surface(z, u + 0.001) - surface(z, u)).norm() {
            let noise =
                V3::from_fn(|_, _| rng.sample(StandardNormal)) * if points.len() % 1000 == 0 { 1.0 } else { 0.01 };
            points.push(clamped(surface(z, u)) + noise);
        }
    }
    points
}

fn vane() -> Vec<V3> {
    scan(|z, u| Vane::NEW.at(z, u))
}

fn plan(
    points: &[V3],
    region: RollingRegion,
    grid: PathSpacing,
) -> Result<(Vec<Vec<RollerContact>>, Flanks, usize), RollingRefusal> {
    let flanks = Flanks::fit(points, region.span, 0.5 * region.margin_mm, grid.max_gap)?;
    let placed = region.place(&flanks.section(region.span.at(0.5)))?;
    Ok((path::plan(&flanks, &placed, grid)?, flanks, placed.side))
}

/// The worst errors of the point, the thickness, the rotation and the margin, against the true sections.
fn errors(surface: impl Fn(f64, f64) -> V3, passes: &[Vec<RollerContact>]) -> [f64; 4] {
    let mut worst = [0.0_f64; 4];
    for pass in passes.iter().step_by(4) {
        let level =
            |u: f64| clamped(surface(bisect(0.0, 40.0, 1e-7, |z| clamped(surface(z, u)).z > pass[0].point.z), u)).xy();
        let outline: Vec<V2> = Interval::new(0.0, TAU).divided(4000).into_iter().map(level).collect();
        let farthest =
            |from: V2| *outline.iter().max_by(|a, b| (*a - from).norm().total_cmp(&(*b - from).norm())).unwrap();
        let front = farthest(farthest(farthest(outline[0])));
        let chord = farthest(front) - front;
        for (i, contact) in pass.iter().enumerate() {
            let at = contact.point.xy();
            let (sin, cos) = contact.omega_deg.to_radians().sin_cos();
            let way = V2::new(cos, -sin);
            let crossed = outline.array_windows().filter(|[a, b]| way.perp(&(a - at)) * way.perp(&(b - at)) < 0.0);
            let mut crossings: Vec<(f64, V2)> =
                crossed.map(|[a, b]| ((a - at).perp(&(b - a)) / way.perp(&(b - a)), b - a)).collect();
            crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
            let [(near, tangent), (far, _)] = [crossings[0], crossings[1]];
            let along = (at - front).dot(&chord.normalize());
            // A strip's inner end has no margin to hold.
            let kept = along.min(chord.norm() - along);
            let margin = if (i == 0 || i + 1 == pass.len()) && kept < 5.0 { kept - 0.5 } else { 0.0 };
            let errors =
                [near, far - near - contact.thickness_mm, tangent.normalize().dot(&way).asin().to_degrees(), margin];
            worst = [0, 1, 2, 3].map(|i| worst[i].max(errors[i].abs()));
        }
    }
    worst
}

#[test]
fn a_noisy_twisted_blade_in_a_crooked_clamp_is_rolled_to_its_margin() {
    // One has elliptic edges, and the other a round nose that meets straight flanks.
    let outline = recontour_adaption::testing::Shape::THIN.outline(2000);
    let wedge = |z: f64, u: f64| {
        let at = u.rem_euclid(TAU) / TAU * outline.len() as f64;
        let flat = outline[at as usize % outline.len()].lerp(&outline[(at as usize + 1) % outline.len()], at.fract());
        (nalgebra::Rotation2::new(0.01 * z) * V2::new(14.0 - flat.x, flat.y + 0.004 * (flat.x - 14.0).powi(2))).push(z)
    };
    let surfaces: [&dyn Fn(f64, f64) -> V3; 2] = [&|z, u| Vane::NEW.at(z, u), &wedge];
    for (surface, side) in surfaces.into_iter().zip([Side::Suction, Side::Pressure]) {
        let nose = Shape::Strip { from_leading: true, depth: Interval::new(0.0, 10.0) };
        let shape = if side == Side::Suction { Shape::Band } else { nose };
        let region = RollingRegion { side: Some(side), shape, leading_edge: Some(V2::y()), ..BAND };
        let (passes, ..) = plan(&scan(surface), region, GRID).unwrap();
        let [point, thickness, rotation, margin] = errors(surface, &passes);
        eprintln!("point {point:.4} mm, thickness {thickness:.4} mm, rotation {rotation:.2}°, margin {margin:.3} mm");
        assert!(point < 0.02 && thickness < 0.02 && rotation < 0.5 && margin < 0.05);
        // Across a convex side the blade turns one way only.
        let turns = |pass: &[RollerContact]| {
            pass.array_windows()
                .filter(|[a, b, c]| (b.omega_deg - a.omega_deg) * (c.omega_deg - b.omega_deg) < 0.0)
                .count()
        };
        assert!(passes.len() == 41 && (side == Side::Pressure || passes.iter().all(|pass| turns(pass) == 0)));
    }
}

#[test]
fn strips_and_circles_keep_to_their_side_and_size_in_both_modes() {
    let points = vane();
    let centre = clamped(Vane::NEW.at(20.0, 1.5 * PI));
    let unclamped = |contact: &RollerContact| clamping().inverse_transform_point(&contact.point.into()).coords;
    for mode in [Mode::Transverse, Mode::Longitudinal] {
        let circle = RollingRegion {
            span: Interval::new(centre.z, centre.z).grown(5.0),
            shape: Shape::Circle { centre, radius: 5.0 },
            ..BAND
        };
        let (passes, flanks, side) = plan(&points, circle, PathSpacing { mode, row: 0.1, ..GRID }).unwrap();
        let contacts = passes.concat();
        let farthest = Interval::around(passes.iter().flatten().map(|it| (it.point - centre).norm()));
        assert!(
            farthest.low < 0.1 && (farthest.high - 5.0).abs() < 0.01 && (7700..8200).contains(&contacts.len()),
            "{}",
            contacts.len()
        );
        assert!(
            contacts.iter().all(|it| unclamped(it).y < 1.0)
                && ((passes[50][9].point.z == passes[50][0].point.z) == (mode == Mode::Transverse))
        );
        let verified = program::post(&RollingMachine::load(None).unwrap(), &contacts, &flanks, side).unwrap();
        assert!((verified.minutes / (25.0 * PI / 0.1 / 720.0) - 1.0).abs() < 0.06, "{}", verified.minutes);

        let strip = Shape::Strip { from_leading: false, depth: Interval::new(0.0, 4.0) };
        let contacts =
            plan(&points, RollingRegion { shape: strip, ..BAND }, PathSpacing { mode, ..GRID }).unwrap().0.concat();
        let behind = Interval::around(
            contacts.iter().map(unclamped).filter(|at| (at.z - 20.0).abs() < 0.3).map(|at| at.x + 15.0),
        );
        assert!((behind.low - 0.5).abs() < 0.1 && (behind.high - 4.0).abs() < 0.1, "{behind:?}");
        assert!(contacts.iter().all(|it| it.omega_deg.abs() < 60.0 && it.axes()[2] > it.axes()[0]));
    }
}

#[test]
fn a_region_with_either_side_unscanned_is_refused() {
    let (points, said) =
        (vane(), |points: &[V3], region: RollingRegion| plan(points, region, GRID).err().map(|it| it.to_string()));
    for u in [0.5 * PI, 1.5 * PI] {
        let hole = clamped(Vane::NEW.at(25.0, u));
        let holed: Vec<V3> = points.iter().copied().filter(|point| (point - hole).norm() > 1.5).collect();
        assert!(said(&holed, BAND).unwrap().contains("does not show both sides"));
        assert_eq!(said(&holed, RollingRegion { span: Interval::new(10.0, 22.0), ..BAND }), None);
    }
    assert!(said(&scan(|z, u| Vane::NEW.at(z, 0.5 * u)), BAND).unwrap().contains("does not show both sides"));
    assert!(
        said(&points, RollingRegion { span: Interval::new(20.0, 45.0), ..BAND })
            .unwrap()
            .contains("no airfoil at Z = 3")
    );
}

#[test]
fn the_posted_text_is_held_to_the_blade_and_the_machine() {
    let (passes, mut flanks, side) =
        plan(&vane(), RollingRegion { span: Interval::new(19.0, 20.0), ..BAND }, GRID).unwrap();
    let sample = include_str!("../../../../tests/samples/rolling-machine-1.toml").edit("XYUVZC", "x y u v w a");
    let machine = RollingMachine::parse(&sample).unwrap();
    let contacts = passes.concat();
    let text = program::write(&machine, &contacts);
    let said =
        |machine: &RollingMachine, text: &str| program::verify(machine, text, &flanks, side).unwrap_err().to_string();
    let (_, fastest) = program::verify(&machine, &text, &flanks, side).unwrap();
    assert!(text.contains(" W19.0000 A") && (89.0..=90.0).contains(&fastest), "{fastest}");

    let mut pressed = contacts.clone();
    pressed[100].thickness_mm -= 0.02;
    assert!(said(&machine, &program::write(&machine, &pressed)).starts_with("line 106 of the program takes a head"));
    let other = |from: &str, to: &str| RollingMachine::parse(&sample.edit(from, to));
    assert!(said(&other("= 90.0", "= 30.0").unwrap(), &text).contains("turns the blade at"));
    assert!(
        said(&other("y_mm = [-200.0, 200.0]", "y_mm = [-5, 5]").unwrap(), &text).contains("outside the machine's y_mm")
    );
    assert!(other("v w a", "v w x").is_err());

    let lines: Vec<&str> = text.lines().collect();
    let end = lines.len();
    let [x1, _, x2, ..] = contacts[0].axes();
    let heads = |code: &str, gap: f64| format!("{code} X{:.4} U{:.4}", x1 - gap, x2 + gap);
    let changes = [
        (2, "G90 G93".to_owned(), 3, "before G21"),
        (2, "G21 G93".into(), 3, "before G90"),
        (2, "G21 G90".into(), 6, "without G93"),
        (2, "G20 G90 G93".into(), 2, "`G20`"),
        (3, format!("{} A0", lines[2]), 3, "move nothing else"),
        (3, "G0 X-999 U250".into(), 3, "x1_mm"),
        (4, "G0 Y0".into(), 4, "unknown position"),
        (5, heads("G0", -0.1), 5, "closes the heads at rapid"),
        (5, heads("G0", 0.5), 5, "closes the heads at rapid"),
        (6, heads("G1", -0.1) + " F360", 6, "off the blade"),
        (6, heads("G1", 0.5) + " F360", 6, "off the blade"),
        (6, heads("G1", 0.0), 6, "has no F"),
        (9, lines[8].replace("G1", "G0"), 9, "feed to a rapid"),
        (9, "G91".into(), 9, "`G91`"),
        (9, "G94".into(), 10, "without G93"),
        (9, "X5".into(), 9, "neither G0 nor G1"),
        (9, "(A) G0 X5 (B)".into(), 9, "not understood"),
        (9, "G1 Xnan F1".into(), 9, "`Xnan`"),
        (9, "G1 X1 X2 F1".into(), 9, "`X2`"),
        (9, "M2".into(), 10, "after M2"),
        (end - 2, String::new(), end - 3, "leave the heads open"),
        (end, String::new(), end - 1, "no M2"),
    ];
    for (line, new, named, cause) in changes {
        let mut lines = lines.clone();
        lines[line - 1] = &new;
        let said = said(&machine, &lines.join("\n"));
        assert!(said.starts_with(&format!("line {named} ")) && said.contains(cause), "{new}: {said}");
    }
    flanks.swing = 300.0;
    assert!(program::verify(&machine, &text, &flanks, side).unwrap_err().to_string().contains("do not open so far"));
}

#[test]
fn fuzz_rolling_program() {
    let machine = RollingMachine::load(None).unwrap();
    let contact = |x: f64| RollerContact {
        point: V3::new(x, 1.0, 20.0),
        omega_deg: x,
        thickness_mm: 1.0,
        u: x,
        margins: [1.0; 2],
        misfit_mm: 0.0,
    };
    recontour_fuzz::fuzz(&[program::write(&machine, &[0.0, 0.1, 0.2].map(contact))], 2000, |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let mut blocks = None;
        let used = allocation_counter::measure(|| blocks = super::read::blocks(&machine, &text).ok());
        assert!(used.bytes_total < 4096 + 128 * bytes.len() as u64, "{used:?}");
        for block in blocks.iter().flatten() {
            assert!(block.axes.iter().all(|axis| axis.is_nan() || axis.abs() <= 1e5));
            assert!(block.minutes.is_none_or(|minutes| minutes > 0.0 && minutes.is_finite()));
        }
        blocks.is_some()
    });
}
