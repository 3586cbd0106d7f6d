//! Small files that describe vast models, and files that are large or cut short.

use recontour_cad::{Error, Model, read_iges, read_step};

use crate::iges::{self, GLOBAL, PART, SQUARE};
use crate::step::{self, PIN, pin_with};

#[track_caller]
fn refuses(read: fn(&[u8]) -> Result<Model, Error>, file: impl AsRef<[u8]>, cause: &str) {
    let mut said = None;
    let used = allocation_counter::measure(|| said = read(file.as_ref()).err());
    assert!(said.as_ref().is_some_and(|said| said.cause().contains(cause)), "{said:?}");
    assert!(used.bytes_max < 8 << 20, "{used:?}");
}

/// Entities from #101 on, each of which `link` makes from the number of the one before.
fn chain(count: u32, link: impl Fn(u32) -> String) -> String {
    (100..100 + count).map(|before| format!("#{}={};\n", before + 1, link(before))).collect()
}

#[test]
fn a_large_file_is_refused_unread() {
    let large = vec![0; (256 << 20) + 1];
    refuses(read_step, &large, "256 MiB");
    refuses(read_iges, &large, "256 MiB");
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    let step = step::assembly();
    let iges = iges::plate();
    assert!((0..step.len() - 2).all(|end| read_step(&step.as_bytes()[..end]).is_err()));
    assert!((0..iges.len() - 8).all(|end| read_iges(&iges.as_bytes()[..end]).is_err()));
}

#[test]
fn lists_and_assemblies_are_limited_in_depth() {
    refuses(read_step, pin_with(&format!("#40=A{};", "(".repeat(100_000))), "nested too deeply");
    let placed = |inner: u32| {
        let map = inner + 1000;
        let item = inner + 2000;
        format!(
            "SHAPE_REPRESENTATION('',(#{item}),#31); #{map}=REPRESENTATION_MAP(#4,#{inner});
             #{item}=MAPPED_ITEM('',#{map},#4)"
        )
    };
    let nested = |depth: u32| pin_with(&chain(depth, placed).replace("#100)", "#32)"));
    assert!(read_step(nested(32).as_bytes()).is_ok());
    refuses(read_step, nested(33), "nested too deeply");
}

#[test]
fn offsets_of_offsets_are_limited() {
    let offsets = chain(25, |base| format!("OFFSET_SURFACE('',#{base},.1,.F.)")).replace("#100,", "#24,");
    refuses(read_step, pin_with(&offsets).replace("(#29,#4)", "(#125)"), "offset more than 3 times");
    let offsets: Vec<String> = (0..25).map(|k| format!("140,0,0,1,.1,{};", 2 * k + 1)).collect();
    let entities: Vec<_> = [(PART, 0, SQUARE)].into_iter().chain(offsets.iter().map(|it| (0, 0, &it[..]))).collect();
    refuses(read_iges, iges::file(GLOBAL, &entities), "offset more than 3 times");
}

#[test]
fn trimming_beyond_its_ends_does_not_multiply_a_curve() {
    let trimmed = |base: u32| {
        let length = 2.0 * 4.5_f64.powi(base as i32 - 100);
        format!("TRIMMED_CURVE('',#{base},({:E}),({:E}),.T.,.PARAMETER.)", -1.7 * length, 2.8 * length)
    };
    let surface =
        "#100=POLYLINE('',(#6,#7,#2)); #40=AXIS1_PLACEMENT('',#1,#3); #41=SURFACE_OF_REVOLUTION('',#120,#40);";
    let read = |entities: &str| read_step(pin_with(entities).replace("(#29,#4)", "(#41)").as_bytes()).unwrap();
    let once = read(&surface.replace("#120", "#100"));
    crate::assert_near(crate::area(&read(&(chain(20, trimmed) + surface))), crate::area(&once));
}

#[test]
fn knots_are_not_repeated_beyond_what_the_poles_need() {
    let list = |item: &str| vec![item; 40_000].join(",");
    let spline = format!("B_SPLINE_CURVE_WITH_KNOTS('',1,(#6,#7),$,$,$,({}),({}),$)", list("32"), list("0"));
    refuses(read_step, PIN.replace("CIRCLE('',#4,2.)", &spline), "too many knots");
}
