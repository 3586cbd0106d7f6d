use rand::{Rng, SeedableRng};
use recontour_geometry::axes::{Axes, Rotary};
use recontour_geometry::frames::Point;
use recontour_machine::sensor::Counts;

use super::*;
use crate::rig::setup;

/// Two views of a level plane, the second with the table tilted by 90°.
fn scan() -> RawScan {
    let line = |(view, index): (u32, i64)| {
        let rotary = Rotary { tilt: 90.0 * f64::from(view), turn: 0.0 };
        Line {
            view,
            index,
            axes: Axes { linear: V3::new(index as f64, 0.0, -300.0), rotary },
            velocity: V3::x(),
            heights: vec![0; 8],
        }
    };
    let lines = (0..2).flat_map(|view| (0..5).map(move |index| (view, index))).map(line).collect();
    RawScan { setup: setup(8), lines, fine_lines: Vec::new(), counts: Counts::default() }
}

#[test]
fn views_are_turned_offset_and_cropped() {
    let filter = Filter { view_offsets_mm: vec![[0.0; 3], [0.0, 0.5, 0.0]], crop: Crop::None, ..Filter::default() };
    let points = filter.apply(&scan()).points;
    // The sensor's origin is 50 mm above the A axis, which lies 50 mm above the table.
    assert!((points[0].position - V3::new(0.0, -0.2, 100.0)).norm() < 1e-9);
    assert!((points[40].position - V3::new(0.0, -49.5, 49.8)).norm() < 1e-9);
    assert_eq!((points.len(), points[79].line, points[79].area, points[79].rotary.tilt), (80, 5, 2, 90.0));
    let crop = Crop::Box { min_mm: [0.5, -1.0, 90.0], max_mm: [2.5, 1.0, 110.0] };
    assert_eq!(Filter { crop, ..filter }.apply(&scan()).points.len(), 16);
}

#[test]
fn each_cleaning_step_can_be_turned_off() {
    let mut scan = scan();
    scan.lines[0].heights[..4].copy_from_slice(&Invalid::ALL.map(Invalid::code));
    (1..4).for_each(|line| scan.lines[line].heights[5..7].fill(30_000));
    scan.lines[7].heights[..3].fill(50_000);
    let count = |filter: Filter| Filter { crop: Crop::None, ..filter }.apply(&scan).points.len();
    assert_eq!(count(Filter::default()), 80 - 4 - 6 - 3);
    assert_eq!(count(Filter { run_along_line: 0, ..Filter::default() }), 80 - 4 - 3);
    assert_eq!(count(Filter { run_across_lines: 0, ..Filter::default() }), 80 - 4 - 6);
    let kept = Filter { remove_error_codes: false, crop: Crop::None, ..Filter::default() }.apply(&scan).points;
    assert_eq!(kept[..4].iter().map(|point| point.value).collect::<Vec<_>>(), [-999.999, -999.998, -999.997, -999.996]);
    assert_eq!(measured(&kept).len(), 80 - 4 - 6 - 3);
}

#[test]
fn a_nick_that_is_one_line_wide_is_no_reflection() {
    let mut scan = scan();
    scan.lines[7].heights.fill(-50_000);
    assert_eq!(Filter { crop: Crop::None, ..Filter::default() }.apply(&scan).points.len(), 80);
}

#[test]
fn heights_outside_the_accurate_band_are_dropped() {
    let mut scan = scan();
    for line in scan.lines[..5].iter_mut() {
        line.heights.fill(510_000);
    }
    assert_eq!(Filter { crop: Crop::None, ..Filter::default() }.apply(&scan).points.len(), 40);
}

/// Three views of a rod of radius 0.7 along the A axis; the second sees it displaced by `error`.
fn rod(error: V3) -> RawScan {
    let mut setup = setup(60);
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    setup.devices.first_x = -150_000;
    let mut lines = Vec::new();
    for (view, a) in [(0, 0.0), (1, 60.0), (2, -60.0)] {
        for index in 0..100 {
            let axes =
                Axes { linear: V3::new(0.25 * index as f64, 0.01, -350.0), rotary: Rotary { tilt: a, turn: 0.0 } };
            let axis = Point::new(V3::z() * 50.0 + if view == 1 { error } else { V3::zeros() });
            let axis = setup.station.sensor_to_workpiece(view, axes).inverse().point(axis).coordinates();
            let height = |column: usize| {
                let height =
                    axis.z + (0.49 - (setup.x_mm(column) - axis.x).powi(2)).sqrt() + rng.random_range(-0.005..0.005);
                if height.is_nan() { Invalid::NoPeak.code() } else { (height * HEIGHT_UNITS_PER_MM) as i32 }
            };
            lines.push(Line { view, index, axes, velocity: V3::x(), heights: (0..60).map(height).collect() });
        }
    }
    RawScan { setup, lines, fine_lines: Vec::new(), counts: Counts::default() }
}

#[test]
fn a_small_offset_between_views_is_found_and_taken_out() {
    let filter = Filter::default();
    let error = V3::new(0.0, 0.025, -0.015);
    let Filtered { points, views, .. } = filter.apply(&rod(error));
    assert!((views[1].offset + error).norm() < 0.002 && views[2].offset.norm() < 0.002, "{views:?}");
    assert!(points.iter().all(|point| ((point.position - V3::z() * 50.0).yz().norm() - 0.7).abs() < 0.008));
    filter.judge(&views).unwrap();
}

#[test]
fn a_large_offset_between_views_asks_for_calibration() {
    for error in [0.07, 0.2, 0.5, 1.2] {
        let refusal = Filter::default().judge(&Filter::default().apply(&rod(V3::y() * error)).views).unwrap_err();
        assert!(
            matches!(refusal, Refusal::ViewsDisagree { view: 2, .. } | Refusal::ViewAlone { view: 2 })
                && refusal.to_string().contains("calibrate")
        );
    }
}

#[test]
fn noise_is_not_reported_as_an_offset() {
    let filter = Filter::default();
    let mut scan = rod(V3::zeros());
    let mut rng = rand_pcg::Pcg64::seed_from_u64(2);
    let heights = scan.lines.iter_mut().flat_map(|line| &mut line.heights);
    heights.filter(|height| Invalid::from_code(**height).is_none()).for_each(|it| *it += rng.random_range(-7000..7000));
    let refusal = filter.judge(&filter.apply(&scan).views).unwrap_err();
    assert!(matches!(refusal, Refusal::ViewsScatter { scatter_mm: 0.017..0.07, .. }), "{refusal}");
}

#[test]
fn views_that_were_cleaned_ahead_count_only_if_they_have_stayed_the_same() {
    let filter = Filter { crop: Crop::None, ..Filter::default() };
    let mut scan = scan();
    let mut cleaned = Cleaned::default();
    scan.lines.chunks(5).for_each(|view| filter.clean_view(view, scan.setup.pitch_mm(), &mut cleaned));
    scan.lines[7].heights[3] = 1000;
    let [ahead, after] = [filter.finish(&scan, cleaned), filter.apply(&scan)].map(|it| measured(&it.points));
    assert!(ahead == after && ahead != measured(&filter.apply(&self::scan()).points));
}
