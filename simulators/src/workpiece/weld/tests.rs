use super::*;
use crate::geometry::Vec2;
use crate::workpiece::tests::assert_closed;
use crate::workpiece::{Capsule, Removal, Stock};

const UPRIGHT: Orientation = Orientation { span: [0.0, 0.0, 1.0], edge: [0.0, 1.0, 0.0] };
/// The plate is 2 mm thick, with half-round edges whose centres are this far apart.
const FLAT: f64 = 18.0;
const AREA: f64 = 2.0 * FLAT + std::f64::consts::PI;
const PERIMETER: f64 = 2.0 * FLAT + std::f64::consts::TAU;

/// From z = 20 to z = 50 + `slope` y.
fn plate(slope: f64) -> Mesh {
    let outline = (0..130).map(|k| {
        let angle = std::f64::consts::PI * f64::from(k - k / 65) / 64.0;
        Vec2::new(angle.cos(), angle.sin() + if k < 65 { FLAT / 2.0 } else { -FLAT / 2.0 })
    });
    let row = |z: f64, slope: f64| outline.clone().map(|point| point.push(z + slope * point.y)).collect();
    crate::workpiece::skin::join(&[row(20.0, 0.0), row(50.0, slope)])
}

fn weld(nominal: &Mesh, kind: WeldKind, underfilled: bool) -> (Workpiece, Welded) {
    Workpiece::welded(nominal, UPRIGHT, Welding { seed: 4, kind, underfilled }).unwrap()
}

/// Takes a 6 mm ball round each ring of the ideal blade near the weld, `too_deep` inside it.
fn finish(stock: &mut Stock, truth: &Welded, too_deep: f64) -> usize {
    let mut moves = 0;
    for ring in truth.wall.chunks_exact(RAYS) {
        for pair in (0..RAYS).map(|k| [ring[k], ring[(k + 1) % RAYS]]).filter(|pair| pair[0].within_toe > -0.3) {
            let [from, to] = pair.map(|station| station.point + station.normal * (3.0 - too_deep));
            // Round an edge, a straight move between the two would cut the corner.
            let to = if pair[0].normal.angle(&pair[1].normal) < 0.01 { to } else { from };
            assert_ne!(stock.cut(&Capsule::new(from, to, 3.0)), Removal::Through);
            moves += 1;
        }
    }
    moves
}

/// Cuts the plate's tip to its nominal face in passes 0.25 mm apart.
fn face(stock: &mut Stock, slope: f64) {
    for x in (-12..=12).map(|k| 0.25 * f64::from(k)) {
        let [from, to] = [-15.0, 15.0].map(|y| Vec3::new(x, y, 50.0 + slope * y + 3.0 * slope.hypot(1.0)));
        assert_ne!(stock.cut(&Capsule::new(from, to, 3.0)), Removal::Through);
    }
}

fn form(stock: &Stock, truth: &Welded) -> WeldForm {
    let mesh = stock.mesh();
    assert_closed(&mesh);
    truth.form(&Solid::new(mesh))
}

#[test]
fn a_clad_tip_has_its_excess_and_its_volume() {
    let (piece, truth) = weld(&plate(0.13), WeldKind::Tip, false);
    assert_closed(piece.mesh());
    assert_closed(&truth.prepared);
    let cut_off = (truth.deposit_mm3 - truth.excess_mm3) / AREA;
    assert!((2.95..4.15).contains(&cut_off), "{cut_off}");
    let sleeve = (PERIMETER + std::f64::consts::PI * 0.375) * 0.375 * (cut_off + 0.25 + 0.7);
    assert!((truth.excess_mm3 / (sleeve + 0.7 * AREA) - 1.0).abs() < 0.08, "{}", truth.excess_mm3);

    let form = truth.form(&piece.before.solid);
    assert!((0.4..0.505).contains(&form.left) && (0.7..0.91).contains(&form.length_error), "{form:?}");
    assert!(form.step > 0.25 && form.cut_into_weld < 1e-3 && form.cut_into_parent < 1e-4, "{form:?}");
}

#[test]
fn an_edge_and_a_patch_replace_what_was_cut_out() {
    // An arc of π/2 goes round the edge, and the rest along the flat.
    let area = |arc: f64| 2.0 * arc - std::f64::consts::FRAC_PI_2;
    for (kind, volume) in [(WeldKind::Edge, area(2.0) * 10.0), (WeldKind::Patch, area(8.0) * 60.0 / 7.0)] {
        let (piece, truth) = weld(&plate(0.0), kind, false);
        assert_closed(&truth.prepared);
        truth.patch.iter().for_each(assert_closed);
        assert!(((truth.deposit_mm3 - truth.excess_mm3) / volume - 1.0).abs() < 0.03, "{kind:?}");
        assert_eq!(truth.patch.as_ref().is_some_and(|patch| patch.volume() > volume), kind == WeldKind::Patch);

        let mut stock = piece.stock.unwrap();
        assert!((0.4..0.55).contains(&form(&stock, &truth).left));
        finish(&mut stock, &truth, 0.0);
        let form = form(&stock, &truth);
        assert!(form.left.max(form.cut_into_weld).max(form.cut_into_parent).max(form.step) < 0.002, "{form:?}");
    }
}

#[test]
fn an_underfilled_weld_has_its_hollow() {
    for kind in [WeldKind::Tip, WeldKind::Edge, WeldKind::Patch] {
        let (piece, truth) = weld(&plate(0.0), kind, true);
        let form = truth.form(&piece.before.solid);
        assert!((form.cut_into_weld - 0.12).abs() < 0.002 && form.cut_into_parent < 1e-4, "{form:?}");
    }
}

#[test]
fn a_tip_is_cut_all_round_and_to_length_whether_welded_or_given_as_a_mesh() {
    for (slope, as_mesh) in [(0.0, false), (0.13, true)] {
        let (piece, truth) = weld(&plate(slope), WeldKind::Tip, false);
        let piece = if as_mesh { Workpiece::from_mesh(piece.mesh().clone(), UPRIGHT).unwrap() } else { piece };
        let mut stock = piece.stock.unwrap();
        face(&mut stock, slope);
        finish(&mut stock, &truth, 0.0);
        let exact = form(&stock, &truth);
        let worst = exact.left.max(exact.cut_into_weld).max(exact.cut_into_parent);
        assert!(worst < 0.002 && exact.step < 0.003 && exact.length_error.abs() < 0.005, "{slope} {as_mesh} {exact:?}");
        let above = |by: f64| [-15.0, 15.0].map(|y| Vec3::new(0.0, y, 50.0 + slope * y + 3.0 * slope.hypot(1.0) + by));
        let [clear, deep] = [0.01, -0.3].map(above).map(|[from, to]| stock.penetration(&Capsule::new(from, to, 3.0)));
        assert!(clear == 0.0 && deep > 0.15, "{clear} {deep}");

        finish(&mut stock, &truth, 0.02);
        let deep = form(&stock, &truth);
        assert!((deep.cut_into_weld - 0.02).abs() < 0.002 && (deep.cut_into_parent - 0.02).abs() < 0.002, "{deep:?}");
        let through = Capsule::new(Vec3::new(-9.0, 0.0, 47.0), Vec3::new(9.0, 0.0, 47.0), 3.0);
        assert_eq!(stock.cut(&through), Removal::Through);
    }
}

#[test]
fn the_stock_of_a_thin_twisted_blade_is_true_to_its_parent() {
    use crate::test_blade::{Blade, LYING};
    let nominal = Blade { half_length: 12.0, twist: 7.0, stations: 97, ..Blade::THIN }.mesh();
    let welding = Welding { seed: 1, kind: WeldKind::Tip, underfilled: false };
    let (piece, truth) = Workpiece::welded(&nominal, LYING, welding).unwrap();
    let form = form(&piece.stock.unwrap(), &truth);
    assert!(form.cut_into_parent < 0.001 && form.left > 0.4, "{form:?}");
}
