use proptest::prelude::*;
use recontour_testing::seeded;

use super::*;
use crate::Machine;
use crate::testing::LAYOUTS;

fn chain(name: &str) -> Chain {
    Machine::example(name, &[]).kinematics
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_tool_axis_follows_iso_841(tilt in -120.0..120.0f64, turn in -400.0..400.0f64) {
        let (sin_tilt, cos_tilt) = tilt.to_radians().sin_cos();
        let (sin_turn, cos_turn) = turn.to_radians().sin_cos();
        let about_b_then_c = V3::new(sin_tilt * cos_turn, sin_tilt * sin_turn, cos_tilt);
        let slanted = V3::new(sin_tilt / 2_f64.sqrt(), 0.5 * (1.0 - cos_tilt), 0.5 * (1.0 + cos_tilt));
        let expected = [
            ("ac-table", V3::new(sin_tilt * sin_turn, -sin_tilt * cos_turn, cos_tilt)),
            ("bc-table", about_b_then_c),
            ("b-head-c-table", about_b_then_c),
            ("fork-head", about_b_then_c),
            ("b-head-a-rotary", V3::new(sin_tilt, -sin_turn * cos_tilt, cos_turn * cos_tilt)),
            ("45-degree-table", UnitQuaternion::from_euler_angles(0.0, 0.0, turn.to_radians()) * slanted),
        ];
        for (name, axis) in expected {
            prop_assert!((chain(name).tool_axis(Rotary { tilt, turn }) - axis).norm() < 1e-12, "{name}");
        }
    }

    #[test]
    fn both_solutions_give_the_tool_axis_and_the_slides_give_the_point(tilt in -170.0..170.0f64, turn in -400.0..400.0f64) {
        let point = V3::new(30.0, -20.0, 110.0);
        for (name, _) in LAYOUTS {
            let chain = chain(name);
            let rotary = Rotary { tilt, turn };
            let axis = chain.tool_axis(rotary);
            let solutions = Side::BOTH.map(|side| chain.solution(axis, side));
            prop_assert!(solutions.iter().all(|&it| (chain.tool_axis(it) - axis).norm() < 1e-9), "{name}");
            prop_assert!(solutions.iter().any(|it| (it.tilt - tilt).abs() < 1e-6), "{name}");
            prop_assert!((chain.tilted_towards(axis, turn).tilt - tilt).abs() < 1e-9, "{name}");
            prop_assert!((chain.tool_point(chain.reaching(point, rotary, 120.0), 120.0) - point).norm() < 1e-9);

            let in_machine = chain.machine_to_table(rotary).inverse().point(Point::new(point)).coordinates();
            prop_assert!(in_machine.z <= chain.highest(point) + 1e-9, "{name}");
            prop_assert!(-chain.head(rotary).point(Point::new(-point)).coordinates().z <= chain.hang(-point) + 1e-9);
        }
    }
}

#[test]
fn the_crossing_of_a_trunnions_axes_stays_put() {
    let trunnion = Chain::trunnion([1.0, 2.0, -500.0], [0.0, 2.0, -450.0]);
    let to_table = trunnion.machine_to_table(Rotary { tilt: 70.0, turn: -130.0 });
    assert!((to_table.point(Point::new(V3::new(1.0, 2.0, -450.0))).coordinates() - V3::z() * 50.0).norm() < 1e-9);
}

#[test]
fn every_layout_is_stored_and_read_back() {
    for (name, _) in LAYOUTS {
        let chain = chain(name).reversed(true, false);
        let stored: Chain = toml::from_str(&toml::to_string(&chain).unwrap()).unwrap();
        let axes = Axes { linear: V3::zeros(), rotary: stored.to_iso(ControlAngles { tilt: -30.0, turn: 40.0 }) };
        assert_eq!((axes.rotary, stored.letters()), (Rotary { tilt: 30.0, turn: 40.0 }, chain.letters()));
        assert!((stored.tool_point(axes, 100.0) - chain.tool_point(axes, 100.0)).norm() < 1e-9, "{name}");
    }
}

#[test]
fn a_chain_that_is_no_machine_is_refused() {
    let head = "letter = 'B', carries = 'tool', point_mm = [0, 0, 200]";
    let table = "letter = 'C', carries = 'work'";
    let cases = [
        (head, "letter = 'B', carries = 'work'", "different letters"),
        (head, "letter = 'C', carries = 'work', direction = [0, 1, 0.1]", "nearly parallel"),
        (head, "letter = 'C', carries = 'work', direction = [0, 0, 0]", "no vector"),
        (head, "letter = 'C', carries = 'work', point_mm = [0, 0, 0]", "no point_mm"),
        ("letter = 'B', carries = 'tool'", table, "needs point_mm"),
        ("letter = 'B', carries = 'tool', point_mm = [0, 0, nan]", table, "must be numbers"),
        ("letter = 'C', carries = 'work', point_mm = [0, 0, 0]", "letter = 'A', carries = 'work'", "change places"),
        ("letter = 'A', carries = 'work', point_mm = [0, 0, 0]", head, "change places"),
    ];
    for (tilt, turn, said) in cases {
        let text = format!("table_centre_mm = [0, 0, 0]\ntilt = {{ {tilt} }}\nturn = {{ {turn} }}");
        let error = toml::from_str::<Chain>(&text).unwrap_err().to_string();
        assert!(error.contains(said), "{error}");
    }
}
