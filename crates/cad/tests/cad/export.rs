use std::io::ErrorKind;

use recontour_cad::{Surface, read_step, write_step};

use crate::{area, assert_near, corners, deviation, doubled_normal};

/// The parabola y = 5x², whose nose has a radius of 0.1, drawn out 80 along z. Its knots are not clamped.
pub fn nose(scale: f64) -> Surface {
    // A uniform quadratic's poles for x² are the products of neighbouring knots.
    let row = |x: f64| [0.0, 80.0].map(|z| [x, 5.0 * (x * x - 0.25), z].map(|mm| mm * scale)).to_vec();
    Surface {
        degrees: [2, 1],
        knots: [(-4..=4).map(f64::from).collect(), vec![0.0, 0.0, 1.0, 1.0]],
        poles: [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5].map(row).to_vec(),
    }
}

pub fn written(name: &str, surface: &Surface) -> Vec<u8> {
    let mut bytes = Vec::new();
    assert!(write_step(&mut bytes, name, surface).is_ok());
    bytes
}

#[test]
fn a_nose_comes_back_true_even_in_the_wrong_unit() {
    for scale in [1.0, 0.001] {
        let model = read_step(&written("nose", &nose(scale))).unwrap();
        let distance = |x: f64, y: f64| (y - 5.0 * x * x) / (10.0 * x).hypot(1.0);
        let within = |reach: f64| {
            deviation(&model, |[x, y, _]| if x.abs() < reach * scale { distance(x / scale, y / scale) } else { 0.0 })
        };
        assert!(within(0.25) < 0.0005 && within(3.0) < 0.002, "{} {}", within(0.25), within(3.0));
        assert_near(area(&model) / (scale * scale), 80.0 * (2.0 * 401f64.sqrt() + 20f64.asinh() / 10.0));
        assert!(corners(&model).all(|triangle| doubled_normal(triangle)[1] < 0.0));
    }
}

#[test]
fn a_closed_surface_gets_a_seam() {
    let ring = [[9.0, 0.0], [0.0, 9.0], [-9.0, 0.0], [0.0, -9.0], [9.0, 0.0]];
    let surface = Surface {
        degrees: [1, 1],
        knots: [vec![0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 4.0], vec![0.0, 0.0, 1.0, 1.0]],
        poles: ring.map(|[x, y]| vec![[x, y, 0.0], [x, y, 50.0]]).to_vec(),
    };
    let bytes = written("ring", &surface);
    assert_eq!(String::from_utf8_lossy(&bytes).matches("EDGE_CURVE").count(), 3);
    assert_near(area(&read_step(&bytes).unwrap()), 200.0 * 9f64.hypot(9.0));
}

#[test]
fn a_name_stays_inside_its_string() {
    let bytes = written("a');\nENDSEC; /* \\ é🔧", &nose(1.0));
    assert!(String::from_utf8_lossy(&bytes).contains(r"'a''); ENDSEC; /* \\ \X2\00E9\X0\\X4\0001F527\X0\'"));
    assert_eq!(read_step(&bytes).unwrap(), read_step(&written("", &nose(1.0))).unwrap());
}

#[test]
fn a_malformed_surface_is_refused_before_anything_is_written() {
    let faults: [fn(&mut Surface); 5] = [
        |surface| surface.degrees[0] = 3,
        |surface| surface.knots[0].reverse(),
        |surface| surface.poles[1][0][0] = f64::NAN,
        |surface| surface.poles[2].clear(),
        |surface| surface.poles.clear(),
    ];
    for fault in faults {
        let mut surface = nose(1.0);
        let mut bytes = Vec::new();
        fault(&mut surface);
        assert_eq!(write_step(&mut bytes, "", &surface).unwrap_err().kind(), ErrorKind::InvalidInput);
        assert!(bytes.is_empty());
    }
}
