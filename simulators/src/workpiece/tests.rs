use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::geometry::{Vec2, bounds};
use crate::test_blade::{Blade, EDGE_Z, LYING};

fn prism() -> Workpiece {
    Workpiece::from_mesh(Blade::PRISM.mesh(), LYING).unwrap()
}

fn section_at(solid: &Solid, x: f64) -> crate::geometry::Outline {
    solid.outline(&LYING.frame().unwrap().raised(x)).unwrap()
}

pub(super) fn assert_closed(mesh: &Mesh) {
    let mut balance = HashMap::new();
    for &[a, b, c] in &mesh.triangles {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
        }
    }
    assert!(balance.values().all(|&sum| sum == 0));
    assert!(mesh.volume() > 0.0);
}

/// The largest distance from `given`'s nose and 5 mm of its flanks to `copy`, between the stock's sections too.
fn nose_distance(given: &Solid, copy: &Solid, half_length: f64) -> f64 {
    let section = |k: i32| {
        let [given, copy] = [given, copy].map(|solid| section_at(solid, half_length * f64::from(k) / 41.3));
        let apex = given.nose().arc;
        let points = (-100..=100).map(|k| given.at(apex + 5.0 * (f64::from(k) / 100.0).powi(3)));
        points.map(|point| (copy.nearest(point).0 - point).norm()).fold(0.0, f64::max)
    };
    (-38..=38).map(section).fold(0.0, f64::max)
}

#[test]
fn stock_reproduces_the_given_nose_within_a_micrometre() {
    for blade in [Blade::PRISM, Blade { radius: 3.0, ..Blade::PRISM }, Blade::THIN] {
        let piece = Workpiece::from_mesh(blade.mesh(), LYING).unwrap();
        assert_eq!(*piece.mesh(), blade.mesh());
        let copy = Solid::new(piece.stock.as_ref().unwrap().mesh());
        assert_closed(copy.mesh());
        let distance = nose_distance(&piece.before.solid, &copy, blade.half_length);
        assert!(distance < 0.001, "radius {}: {distance}", blade.radius);
        assert!((copy.mesh().volume() / piece.mesh().volume() - 1.0).abs() < 1e-3);
    }
}

#[test]
fn a_straight_pass_leaves_the_balls_cylinder() {
    let mut stock = prism().stock.unwrap();
    let centre = EDGE_Z + 4.0 - 0.6;
    let pass = Capsule::new(Vec3::new(-30.0, 0.0, centre), Vec3::new(30.0, 0.0, centre), 4.0);
    assert!((stock.penetration(&pass) - 0.6).abs() < 1e-5);
    assert_eq!(stock.cut(&pass), Removal::Some);
    assert_eq!(stock.cut(&pass), Removal::Nothing);

    let outline = section_at(&Solid::new(stock.mesh()), 1.234);
    for y in [-0.45, -0.2, 0.0, 0.1, 0.45] {
        let expected = Vec2::new(y, centre - (16.0_f64 - y * y).sqrt());
        assert!((outline.nearest(expected).0 - expected).norm() < 1e-4, "{y}");
    }
}

#[test]
fn a_dent_in_the_flank_has_the_volume_of_a_spherical_cap() {
    let blade = Blade::PRISM;
    let mut stock = prism().stock.unwrap();
    let before = stock.mesh().volume();
    let wedge = blade.wedge.to_radians();
    let depth = 0.3;
    let centre = blade.point(0.0, 4.0, 0.0) + Vec3::new(0.0, wedge.cos(), wedge.sin()) * (4.0 - depth);
    stock.cut(&Capsule::new(centre, centre, 4.0));
    let cap = std::f64::consts::PI * depth * depth * (4.0 - depth / 3.0);
    assert!(((before - stock.mesh().volume()) / cap - 1.0).abs() < 0.02);
}

#[test]
fn cutting_to_the_spine_is_reported() {
    let plunge = Capsule::new(Vec3::new(0.0, 0.0, EDGE_Z + 10.0), Vec3::new(0.0, 0.0, EDGE_Z - 1.0), 4.0);
    assert_eq!(prism().stock.unwrap().cut(&plunge), Removal::Through);
}

#[test]
fn wear_flattens_the_nose_within_its_limits() {
    for (blade, max_loss) in [(Blade::PRISM, 2.0), (Blade { radius: 3.0, ..Blade::PRISM }, 1.0), (Blade::THIN, 0.6)] {
        let nominal = blade.mesh();
        let piece = Workpiece::worn(&nominal, LYING, Wear { seed: 3, max_loss }).unwrap();
        assert_closed(piece.mesh());
        let span = -0.9 * blade.half_length..=0.9 * blade.half_length;
        let form = piece.before.nose_form(&piece.before.solid, &nominal, span).unwrap();
        assert_eq!(form.uncut_share, 1.0);
        assert!(form.deviation > 0.1 * blade.radius.min(max_loss), "{form:?}");

        let losses = form.sections.iter().map(|section| section.recession);
        let least = losses.clone().fold(f64::MAX, f64::min);
        let most = losses.fold(0.0, f64::max);
        // The clamping error moves the edge by up to 0.06 mm.
        assert!(least > blade.radius.min(0.2 * max_loss) - 0.06 && most < max_loss + 0.06, "{least} to {most}");
        assert!(most - least > 0.02);
    }
}

#[test]
fn wear_depends_on_the_seed_alone() {
    let nominal = Solid::new(Blade::PRISM.mesh());
    let [a, b, c] =
        [1, 1, 2].map(|seed| Wear { seed, max_loss: 1.0 }.apply(&nominal, LYING.frame().unwrap(), &[]).unwrap().0);
    assert!(a == b && a != c);
}

#[test]
fn form_ignores_a_rigid_setback_and_sees_a_wrong_radius() {
    let nominal = Blade::PRISM.mesh();
    let piece = prism();
    let form = |mesh| piece.before.nose_form(&Solid::new(mesh), &nominal, -10.0..=10.0).unwrap();

    let mut moved = nominal.clone();
    for vertex in moved.vertices.iter_mut() {
        *vertex = [vertex[0], vertex[1] + 0.1, vertex[2] - 0.7];
    }
    let moved = form(moved);
    assert!(moved.deviation < 1e-4 && moved.uncut_share < 0.1, "{moved:?}");
    assert!((moved.sections[0].recession - 0.7).abs() < 1e-4);

    // Fitted over a half circle, a radius error e leaves e (4/π cos φ − 1), which is near e at the shoulders.
    let blunt = form(Blade { radius: 0.53, ..Blade::PRISM }.mesh());
    assert!((0.024..0.032).contains(&blunt.deviation), "{blunt:?}");
}

#[test]
fn form_allows_three_degrees_of_rotation_and_no_more() {
    // An elliptic nose, since a circle is the same at any rotation.
    let mut nominal = Blade::PRISM.mesh();
    for vertex in nominal.vertices.iter_mut() {
        vertex[2] = 2.0 * (vertex[2] - EDGE_Z);
    }
    let piece = Workpiece::from_mesh(nominal.clone(), LYING).unwrap();
    let deviation = |degrees: f64| {
        let turn = nalgebra::Rotation3::from_axis_angle(&Vec3::x_axis(), degrees.to_radians());
        let mesh = Mesh { vertices: nominal.points().map(|point| (turn * point).into()).collect(), ..nominal.clone() };
        piece.before.nose_form(&Solid::new(mesh), &nominal, -5.0..=5.0).unwrap().deviation
    };
    assert!(deviation(2.5) < 2e-4, "{}", deviation(2.5));
    assert!(deviation(12.0) > 0.005, "{}", deviation(12.0));
}

#[test]
fn the_clamp_leaves_the_edge_free() {
    let piece = prism();
    assert_closed(piece.fixture.solid.mesh());
    let (low, high) = bounds(piece.fixture.solid.mesh().points());
    assert!(low.z == 0.0 && (high.z - (EDGE_Z - 22.0)).abs() < 1e-3);
    let ball_at = |z| Capsule::new(Vec3::new(-50.0, 6.0, z), Vec3::new(50.0, 6.0, z), 4.0);
    assert!(piece.fixture.touches(&ball_at(high.z + 3.9)) && !piece.fixture.touches(&ball_at(high.z + 4.1)));

    let mut upright = Blade::PRISM.mesh();
    for v in upright.vertices.iter_mut() {
        *v = [v[2] - 80.0, -v[1], v[0] + 75.0];
    }
    let piece = Workpiece::from_mesh(upright, Orientation { span: [0.0, 0.0, 1.0], edge: [1.0, 0.0, 0.0] }).unwrap();
    // A bare airfoil that stands upright is held by its rear too, so its edge is free down to its foot.
    assert!((bounds(piece.fixture.solid.mesh().points()).1.x - (EDGE_Z - 80.0 - 22.0)).abs() < 1e-3);
}

#[test]
fn unusable_meshes_are_refused() {
    let spoil: [fn(&mut Mesh); 5] = [
        |mesh| mesh.triangles.clear(),
        |mesh| mesh.triangles[0][0] = u32::MAX,
        |mesh| mesh.vertices[0][0] = f64::NAN,
        |mesh| mesh.triangles.iter_mut().for_each(|triangle| triangle.reverse()),
        |mesh| {
            mesh.triangles.retain(|triangle| triangle.iter().any(|&corner| mesh.vertices[corner as usize][1] <= 0.0))
        },
    ];
    for spoil in spoil {
        let mut mesh = Blade::PRISM.mesh();
        spoil(&mut mesh);
        assert!(matches!(Workpiece::from_mesh(mesh, LYING), Err(Error::Mesh(_))));
    }
    let piece = prism();
    let off_the_blade = piece.before.nose_form(&piece.before.solid, piece.mesh(), 0.0..=50.0);
    assert!(matches!(off_the_blade, Err(Error::NoNose { .. })));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_ray_enters_a_capsule_where_it_first_touches(points in prop::array::uniform4(prop::array::uniform3(-5.0..5.0))) {
        let [start, end, origin, aim] = points.map(Vec3::from);
        let capsule = Capsule::new(start, end, 2.0);
        let direction = (aim - origin).normalize();
        let distance = |t: f64| capsule.axis_distance_squared(origin + direction * t).sqrt();
        let entry = capsule.entry(origin, direction);
        prop_assert!(!entry.is_finite() || (distance(entry) - 2.0).abs() < 1e-9 || (entry == 0.0 && distance(0.0) < 2.0));
        prop_assert!((0..2000).map(|k| f64::from(k) / 100.0).take_while(|&t| t < entry).all(|t| distance(t) > 2.0));
    }
}
