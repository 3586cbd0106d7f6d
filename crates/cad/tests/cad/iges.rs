use std::f64::consts::PI;

use recontour_cad::read_iges;

use crate::{area, assert_near, deviation};

pub const GLOBAL: &str = ",,4Ha,b;,,,,32,38,6,308,15,,1.,2,2HMM;";

/// A file of entities, each a status, a pointer to a matrix and parameters. The first is entry 1, the next 3.
pub fn file(global: &str, entities: &[(u32, usize, &str)]) -> String {
    let mut directory = String::new();
    let mut parameters = Vec::new();
    for (k, (status, matrix, text)) in entities.iter().enumerate() {
        let kind = &text[..3];
        let id = 2 * k + 1;
        let first = parameters.len() + 1;
        for line in text.as_bytes().chunks(64) {
            parameters.push(format!("{:64}{id:8}P{:7}\n", String::from_utf8_lossy(line), parameters.len() + 1));
        }
        directory += &format!("{kind:>8}{first:8}{:32}{matrix:8}{:8}{status:08}D{id:7}\n", "", "");
        directory += &format!("{kind:>8}{:16}{:8}{:40}D{:7}\n", "", parameters.len() + 1 - first, "", id + 1);
    }
    format!("{:72}S      1\n{global:72}G      1\n{directory}{}{:72}T      1\n", "", parameters.concat(), "")
}

pub const PART: u32 = 10_000;
pub const SQUARE: &str = "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,1.D2,0,0,0,1.D2,0,1.D2,1.D2,0,0,1,0,1;";

/// A square of side 100 with a hole of radius 25 given in parameters, and a hidden copy without the hole.
pub fn plate() -> String {
    file(
        GLOBAL,
        &[
            (0, 0, SQUARE),
            (PART, 0, "100,0,.5,.5,.75,.5,.75,.5;"),
            (PART, 0, "142,0,1,3,0,1;"),
            (0, 9, "144,1,0,1,0,5;"),
            (0, 0, "124,1,0,0,0,0,1,0,0,0,0,1,7;"),
            (1_000_000, 0, SQUARE),
        ],
    )
}

/// A cylinder of radius 1 and length 80, by revolving a line.
pub fn tube() -> String {
    file(GLOBAL, &[(PART, 0, "110,0,0,0,0,0,1;"), (PART, 0, "110,1,0,0,1,0,80;"), (0, 0, "120,1,3,0,6.283185307;")])
}

#[test]
fn a_trimmed_surface_is_placed_and_construction_is_skipped() {
    let model = read_iges(plate().as_bytes()).unwrap();
    assert_near(area(&model), 10_000.0 - 625.0 * PI);
    assert!(deviation(&model, |point| point[2] - 7.0) < 1e-9);
}

#[test]
fn swept_surfaces_are_true() {
    let extruded = file(GLOBAL, &[(PART, 0, "100,0,0,0,1,0,1,0;"), (0, 0, "122,1,1,0,80;")]);
    for text in [tube(), tube().replace('\n', ""), tube().replace('\n', "\r\n"), extruded] {
        let model = read_iges(text.as_bytes()).unwrap();
        assert_near(area(&model), 160.0 * PI);
        assert!(deviation(&model, |[x, y, _]| x.hypot(y) - 1.0) < 0.0005);
    }
}

#[test]
fn a_bounded_plane_follows_the_sense_of_its_curves() {
    let text = file(
        GLOBAL,
        &[
            (PART, 0, "108,0,0,1,0,0,0,0,0,0;"),
            (PART, 0, "100,0,0,0,10,0,-10,0;"),
            (PART, 0, "110,10,0,0,-10,0,0;"),
            (PART, 0, "141,0,1,1,2,3,1,0,5,2,0;"),
            (0, 0, "143,0,1,1,7;"),
        ],
    );
    assert_near(area(&read_iges(text.as_bytes()).unwrap()), 50.0 * PI);
}

#[test]
fn delimiters_scale_and_unit_come_from_the_global_section() {
    let square = SQUARE.replace(',', "/").replace(';', "#");
    let model = read_iges(file("1H//1H#/2H/#////32/38/6/308/15//2./1/2HIN#", &[(0, 0, &square)]).as_bytes()).unwrap();
    assert_eq!(model.unit_mm, 12.7);
    assert_near(area(&model), 10_000.0);
}

#[test]
fn refusals_name_the_place_and_the_cause() {
    for (text, place, cause) in [
        (file(GLOBAL, &[(0, 0, SQUARE), (0, 0, "114,1;")]), "entry 3", "type 114"),
        (file(GLOBAL, &[(PART, 0, "102,1,1;"), (0, 0, "122,1,0,0,1;")]), "entry 1", "refers to itself"),
        (file(GLOBAL, &[(0, 0, "128,99999999,99999999,1,1;")]), "entry 1", "missing"),
        (file(GLOBAL, &[(0, 0, "110,0,0,0,1,1,1;")]), "the file", "no faces"),
        (tube()[..405].into(), "the file", "cut short"),
    ] {
        let error = read_iges(text.as_bytes()).unwrap_err();
        assert!(error.place().contains(place) && error.cause().contains(cause), "{error}");
    }
}
