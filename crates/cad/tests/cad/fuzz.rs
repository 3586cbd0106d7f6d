//! Whatever is done to a file, the answer is a sound mesh or an error, and memory is bounded.

use recontour_cad::{Error, Model, read_iges, read_step};
use recontour_fuzz::fuzz;

use crate::iges::{GLOBAL, PART, SQUARE};
use crate::{export, iges, step};

/// A changed number may ask for the largest mesh that is allowed.
const MEMORY: u64 = 1 << 30;

fn is_sound(read: fn(&[u8]) -> Result<Model, Error>, bytes: &[u8]) -> bool {
    let mut answer = None;
    let used = allocation_counter::measure(|| answer = read(bytes).ok());
    assert!(used.bytes_max < MEMORY, "{used:?}");
    answer
        .inspect(|model| {
            assert!(model.unit_mm > 0.0 && model.vertices.iter().flatten().all(|x| x.is_finite()));
            assert!(model.triangles.iter().flatten().all(|&id| (id as usize) < model.vertices.len()));
        })
        .is_some()
}

/// The pin, thin enough for few triangles, with these surfaces beside it.
fn with_surfaces(items: &str, entities: &str) -> String {
    let points = "#50=CARTESIAN_POINT('',(.02,0.,0.)); #51=CARTESIAN_POINT('',(.03,0.,.02));
        #52=CARTESIAN_POINT('',(.02,0.,.04)); #53=VECTOR('',#3,1.); #54=AXIS1_PLACEMENT('',#1,#3);";
    let set = format!("{points}\n{entities}\n#49=GEOMETRIC_SET('',({items}));");
    thin(&step::pin_with(&set)).replace("(#29,#4)", "(#29,#49)")
}

fn thin(pin: &str) -> String {
    pin.replace(",2.)", ",.02)").replace(",2.,", ",.02,").replace("(-2.,", "(-.02,")
}

#[test]
fn fuzz_step() {
    let revolved = "#60=(BOUNDED_CURVE()B_SPLINE_CURVE(2,(#50,#51,#52),.UNSPECIFIED.,.F.,.F.)
        B_SPLINE_CURVE_WITH_KNOTS((3,3),(0.,1.),.UNSPECIFIED.)RATIONAL_B_SPLINE_CURVE((1.,.7,1.)));
        #61=TRIMMED_CURVE('',#60,(PARAMETER_VALUE(.1)),(PARAMETER_VALUE(.9)),.T.,.PARAMETER.);
        #62=SURFACE_OF_REVOLUTION('',#61,#54); #63=TOROIDAL_SURFACE('',#4,.03,.01);";
    let extruded = "#60=POLYLINE('',(#50,#6,#7)); #61=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#60);
        #62=COMPOSITE_CURVE('',(#61),.F.); #63=SURFACE_OF_LINEAR_EXTRUSION('',#62,#53);
        #64=RECTANGULAR_TRIMMED_SURFACE('',#63,0.,1.,0.,5.,.T.,.T.); #65=OFFSET_SURFACE('',#24,.01,.F.);";
    let samples = [
        thin(&step::assembly()).into_bytes(),
        export::written("nose", &export::nose(1.0)),
        with_surfaces("#62,#63", revolved).into(),
        with_surfaces("#64,#65", extruded).into(),
    ];
    fuzz(&samples, 200, |bytes| is_sound(read_step, bytes));
}

#[test]
fn fuzz_iges_records() {
    fuzz(&[iges::plate(), iges::tube()], 200, |bytes| is_sound(read_iges, bytes));
}

/// The samples are an entity to a line, and are set in columns after the damage, which so reaches the geometry.
#[test]
fn fuzz_iges_entities() {
    let samples = [
        format!("{SQUARE}\n100,0,.5,.5,.52,.5,.52,.5;\n142,0,1,3,0,1;\n144,1,0,1,0,5;\n308,0,1Ha,1,7;\n408,9,1,2,3,1;"),
        "126,2,2,0,0,0,0,0,0,0,1,1,1,1,.7,1,0,0,0,1,1,0,2,0,0,0,1;\n110,0,0,80,2,0,80;\n118,1,3,0,0;".into(),
        "104,1,0,4,0,0,-1,0,1,0,0,.5;\n106,1,3,0,0,.5,0,0,1,0;\n102,2,1,3;\n122,5,1,0,80;".into(),
        "110,0,0,0,0,0,1;\n110,1,0,0,1,0,80;\n120,1,3,0,6.283185307;".into(),
        "116,0,0,0;\n123,0,0,1;\n190,1,3;\n100,0,0,0,1,0,1,0;\n502,1,1,0,0;\n504,1,7,9,1,9,1;\n508,1,0,11,1,1,0;\n\
         510,5,1,1,13;\n514,1,15,1;\n186,17,1,0;"
            .into(),
    ];
    fuzz(&samples, 200, |bytes| {
        let text: String = bytes.iter().filter(|byte| byte.is_ascii()).map(|&byte| char::from(byte)).collect();
        let mut entities: Vec<_> = text.lines().filter(|line| line.len() > 3).map(|line| (PART, 0, line)).collect();
        if let Some(root) = entities.last_mut() {
            root.0 = 0;
        }
        is_sound(read_iges, iges::file(GLOBAL, &entities).as_bytes())
    });
}
