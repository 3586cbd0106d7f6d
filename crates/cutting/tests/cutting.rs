//! The simulation against closed forms and against the plain sweep, and the choice of angles.
#![cfg(test)]

use std::f64::consts::TAU;

use recontour_cutting::{Angles, Balance, Conditions, Material, Patch, Process, Table, Window};

const STRAIGHT: Process = Process { helix_deg: 0.0, ..Process::PUBLISHED };
const START: Angles = Angles { lead: 50.0, tilt: 10.0 };

fn assert_near(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 0.02, "{found} is not {expected}");
}

#[test]
fn scallops_and_the_removed_volume_are_a_balls() {
    let fine_feed = Process { feed_per_tooth_mm: 0.01, ..STRAIGHT };
    let window = Window { size: [0.01, 0.2], counts: [2, 400] };
    let across = Conditions::of(&Patch::new(fine_feed, window, |_| (0.03, Material::Base)).cut(START));
    assert_near(across.sz_mm, 5.0 - (25.0_f64 - 0.01).sqrt());
    assert_near(across.mean_mm, 0.2 * 0.2 / 120.0);

    let both = Conditions::settled(STRAIGHT, START, 0.03);
    assert_near(0.03 - both.mean_mm, 0.03 - 2.0 * 0.2 * 0.2 / 120.0);
}

#[test]
fn a_flute_marks_the_surface_as_its_trochoid_does() {
    // With no lead, the edge moves along the feed or against it, which flattens or deepens its marks.
    let feed = 0.2;
    let on_its_line = Window { size: [0.2, 2.0], counts: [800, 1] };
    for (climb, sign) in [(true, 1.0), (false, -1.0)] {
        let one_pass = Process { stepover_mm: 2.0, climb, ..STRAIGHT };
        let patch = Patch::new(one_pass, on_its_line, |_| (0.03, Material::Base)).cut(Angles { lead: 0.0, tilt: 60.0 });
        let off_axis = 5.0 * 60_f64.to_radians().sin();
        let per_radian = 2.0 * feed / TAU;
        let height = feed * feed / (8.0 * 5.0) * (off_axis / (off_axis + sign * per_radian)).powi(2);
        assert!((Conditions::of(&patch).sz_mm / height - 1.0).abs() < 0.01, "{:?} {height}", Conditions::of(&patch));
    }
}

#[test]
fn the_direction_of_cut_is_that_of_the_turning_ball() {
    for (lead, tilt, climb) in [(30.0_f64, 0.0_f64, true), (0.0, 45.0, true), (0.0, 45.0, false), (50.0, 10.0, true)] {
        let patch = Patch::even(Process { climb, ..STRAIGHT }, 0.03, 32).cut(Angles { lead, tilt });
        let lowest = patch.dexels.iter().min_by(|a, b| a.height.total_cmp(&b.height)).unwrap();
        let lead = lead.to_radians();
        let tilt = tilt.to_radians();
        let sense = if climb { 5.0 } else { -5.0 };
        let way = [sense * lead.cos() * tilt.sin() + 0.4 / TAU, sense * lead.sin(), 0.0];
        let found = lowest.last.unwrap().direction;
        assert!((0..3).all(|i| (found[i] - way[i] / way[0].hypot(way[1])).abs() < 0.005), "{found:?} {way:?}");
        assert!((Conditions::of(&patch).negative_share - 0.5).abs() < 0.1);
    }
}

#[test]
fn the_volume_has_its_closed_form_and_rests_on_neither_resolution_nor_depth() {
    // At a fine feed, each last cut takes the difference of two parabolas that are one feed apart.
    let wide = Process { stepover_mm: 0.1, feed_per_tooth_mm: 0.01, ..STRAIGHT };
    assert_near(Conditions::settled(wide, START, 0.03).sgcv, 0.01 * 0.01 / 10.0);
    for angles in [START, Angles { lead: 10.0, tilt: 10.0 }, Angles { lead: 60.0, tilt: 60.0 }] {
        let settled = Conditions::settled(Process::PUBLISHED, angles, 0.03);
        let count = (0.2 / settled.dexel_mm[0]).round() as usize;
        let finer = Patch::even(Process { step_deg: 0.25, ..Process::PUBLISHED }, 0.03, 2 * count).cut(angles);
        assert!(settled.has_settled());
        assert_near(Conditions::of(&finer).sgcv, settled.sgcv);
        assert_near(Conditions::of(&Patch::even(Process::PUBLISHED, 0.3, count).cut(angles)).sgcv, settled.sgcv);
    }
}

#[test]
fn leaping_gives_what_the_plain_sweep_gives_even_under_the_tip() {
    let stock =
        |[x, y]: [f64; 2]| (0.06 * y - 0.01 + 0.02 * x, if y > 0.8 { Material::Filler } else { Material::Base });
    for (i, (lead, tilt)) in
        [(0.0, 0.0), (2.0, -3.0), (10.0, 10.0), (-20.0, 40.0), (60.0, 60.0)].into_iter().enumerate()
    {
        let process = Process { flutes: 1 + i as u8, climb: i % 2 == 0, step_deg: 2.0, ..Process::PUBLISHED };
        let patch = Patch::new(process, Window::period(&process, 5), stock);
        let cut = patch.clone().cut(Angles { lead, tilt }).dexels;
        assert!(cut == patch.cut_plainly(Angles { lead, tilt }).dexels, "{lead} {tilt}");
        let materials = [0, 60, 199].map(|dexel| cut[dexel].last.map(|cut| cut.material));
        assert_eq!(materials, [None, Some(Material::Base), Some(Material::Filler)]);
    }
}

#[test]
fn a_shallow_cut_takes_too_thin_a_chip() {
    // One pass by itself: the tooth before has left the ball's shape, one feed behind.
    let process = Process { stepover_mm: 1.0, feed_per_tooth_mm: 0.05, ..STRAIGHT };
    let depth = Conditions::least_depth(process, START, 0.004, 0.5).unwrap();
    let expected = (0.004 * 5.0 / 0.05 + 0.025_f64).powi(2) / 10.0;
    assert!((depth / expected - 1.0).abs() < 0.1, "{depth} {expected}");
    assert_eq!(Conditions::least_depth(process, START, 0.004, 0.01), None);
}

#[test]
fn side_1_takes_the_least_within_the_radius_and_side_2_balances_it() {
    let sgcv = std::array::from_fn(|lead| std::array::from_fn(|tilt| 1.0 + 0.1 * lead as f64 - 0.05 * tilt as f64));
    let table = Table { process: STRAIGHT, depth_mm: 0.03, sgcv, dexel_mm: [0.01; 2], change: 0.0 };
    let free = Balance::choose(&table, [1.0, 1.26], START, 10.0, |_, _| true).unwrap();
    assert_eq!(free.side1.angles, Angles { lead: 42.0, tilt: 16.0 });
    assert!(free.balanced && free.imbalance < 0.02 * free.imbalance_at_start, "{free:?}");
    assert_near(free.balanceable[0], 1.29 / 1.5);
    assert_near(free.balanceable[1], 1.29 / 0.75);

    let cramped = |side: usize, angles: Angles| angles.lead >= [46.0, 40.0][side];
    let held = Balance::choose(&table, [1.0, 1.26], START, 10.0, cramped).unwrap();
    assert!(cramped(0, held.side1.angles) && held.side2.angles == Angles { lead: 40.0, tilt: 60.0 });
    assert!(!Balance::choose(&table, [1.0, 2.0], START, 10.0, |_, _| true).unwrap().balanced);
    assert!(Balance::choose(&table, [1.0, 1.0], START, 10.0, |_, angles| angles.lead < 30.0).is_none());
}

#[test]
fn a_smaller_feed_and_stepover_balance_the_published_ratios_of_area() {
    let process = Process::PUBLISHED;
    let table = Table::cached(process);
    for ratio in [0.75, 1.26, 1.45] {
        let start = Angles { lead: 50.0, tilt: 10.0 };
        let mut balance = Balance::choose(&table, [1.0, ratio], start, 10.0, |_, _| true).unwrap();
        let feeds = balance.refine_by_feed(&table, 0.0, true);
        assert!(feeds.iter().all(|it| it.feed_per_tooth_mm <= 0.2 && it.stepover_mm <= 0.2));
        // Each side is simulated anew with its own feeds, so that the search's own figures prove nothing.
        let [first, second] = [(balance.side1, feeds[0]), (balance.side2, feeds[1])].map(|(side, feed)| {
            let own = Process { feed_per_tooth_mm: feed.feed_per_tooth_mm, stepover_mm: feed.stepover_mm, ..process };
            side.area_mm2 * Conditions::settled(own, side.angles, 0.03).sgcv
        });
        assert!(balance.balanced && (first / second - 1.0).abs() < 0.02, "{ratio}: {first} and {second}");
    }
}

#[test]
fn a_rounded_edge_takes_no_thinner_chip_than_its_least() {
    let patch = Patch::even(Process::PUBLISHED, 0.03, 8).with_least_chip(0.002);
    let angles = Angles { lead: 30.0, tilt: 20.0 };
    let cut = patch.clone().cut(angles);
    assert!(cut.dexels.iter().all(|dexel| dexel.last.is_some_and(|last| last.chip >= 0.002)));
    let sharp = Patch::even(Process::PUBLISHED, 0.03, 8).cut(angles);
    assert!(Conditions::of(&cut).mean_mm > Conditions::of(&sharp).mean_mm);
    assert!((Conditions::of(&cut).sgcv - Conditions::of(&patch.cut_plainly(angles)).sgcv).abs() < 1e-9);
}
