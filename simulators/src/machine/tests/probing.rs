use super::*;

/// Where the blade really is, from where the programs expect it.
const OFF: Vec3 = Vec3::new(1.25, -0.75, 0.5);
/// Round the blade at its thickest, and then on its edge.
const BLOCK: &str = "TCH PROBE 411 DATUM OUTS. RECTAN. Q321=+0 Q322=+0 Q323=+30 Q324=+5 Q261=+85 Q320=+3 Q260=+130 \
    Q301=+1 Q305=+2 Q331=+0 Q332=+10 Q303=+1 Q381=+1 Q382=+0 Q383=-0.75 Q384=+100 Q333=+100";

fn displaced() -> Workpiece {
    let mut mesh = Blade::PRISM.mesh();
    for vertex in mesh.vertices.iter_mut() {
        *vertex = (Vec3::from(*vertex) + OFF).into();
    }
    Workpiece::from_mesh(mesh, LYING).unwrap()
}

fn probe(workpiece: &Workpiece, body: &str) -> Bench {
    Bench::new(workpiece.clone(), program(&format!("TOOL CALL 98 Z\n{body}")))
}

fn row(bench: &Bench, row: u32) -> Vec3 {
    bench.assert_finished();
    bench.last().context.presets.rows[&row]
}

#[test]
fn cycle_411_writes_the_row_that_cycle_247_activates() {
    let workpiece = displaced();
    let datum = OFF - Vec3::y() * 10.0;
    let centre = Vec3::from(BuiltMill::default().table_centre);
    let tip = |bench: &Bench| bench.last().pose.gauge - centre - Vec3::z() * 150.0;
    let park = "L X+0 Y+0 Z+200 FMAX";
    let continued = BLOCK.replace(" Q", " ;TEXT ~\r    Q");
    for cycle in [BLOCK.into(), BLOCK.replace("Q301=+1", "Q301=+0"), continued] {
        let text = program(&format!("TOOL CALL 98 Z\n{cycle}\n{park}")).replace("~\r", "~\r\n");
        let bench = Bench::new(workpiece.clone(), text);
        assert!((row(&bench, 2) - datum).norm() < 1e-6, "{}", row(&bench, 2));
        assert!((tip(&bench) - Vec3::z() * 200.0).norm() < 1e-9);
    }

    let mut bench = probe(&workpiece, &format!("{BLOCK}\nCYCL DEF 247 DATUM Q339=+2"));
    // The preset outlasts the program, and a datum shift adds to it.
    bench.files = vec![("MAIN", program(&format!("CYCL DEF 7.1 X+3\n{park}")))];
    bench.start();
    assert!((tip(&bench) - datum - Vec3::new(3.0, 0.0, 200.0)).norm() < 1e-6);

    let direct = probe(&workpiece, &format!("{}\n{park}", BLOCK.replace("Q305=+2", "Q305=+0")));
    assert!((tip(&direct) - datum - Vec3::z() * 200.0).norm() < 1e-6);
}

#[test]
fn single_faces_of_the_clamp_and_a_sphere_are_found() {
    let workpiece = displaced();
    let [low, high] = workpiece.clamp_box();
    let cycles =
        "TCH PROBE 419 SIDE Q263=+10 Q264=+7 Q261=+70 Q320=+2 Q260=+130 Q272=+1 Q267=-1 Q305=+3 Q333=+0 Q303=+1
        TCH PROBE 419 SIDE Q263=+0 Q264=-11 Q261=+70 Q320=+2 Q260=+130 Q272=+2 Q267=+1 Q305=+3 Q333=+0 Q303=+1
        TCH PROBE 417 TOP Q263=+0 Q264=+7 Q294=+78 Q320=+2 Q260=+130 Q305=+3 Q333=+0 Q303=+1";
    assert!((row(&probe(&workpiece, cycles), 3) - Vec3::new(high[0], low[1], high[2])).norm() < 1e-9);

    let sphere = Workpiece::sphere([1.0, -0.75, 85.5], 25.0).unwrap();
    let found = row(&probe(&sphere, &BLOCK.replace("Q324=+5", "Q324=+25").replace("Q382=+0", "Q382=+1")), 2);
    assert!((found - Vec3::new(1.0, -10.75, -2.0)).norm() < 1e-9, "{found}");
    let cut = Bench::new(sphere, program("TOOL CALL 5 Z S9000\nL X+1 Y+0 Z+97 F500 M3"));
    assert!(cut.last().context.error.as_ref().unwrap().contains("hits the reference sphere"));
}

#[test]
fn a_failed_cycle_writes_nothing() {
    let workpiece = displaced();
    for (from, to, expected) in [
        ("Q261=+85", "Q261=+110", "block 2: touch point inaccessible"),
        ("Q382=+0", "Q382=+50", "touch point inaccessible"),
        ("Q323=+30", "Q323=+10", "the stylus is deflected"),
        ("Q260=+130", "Q260=+95", "the stylus is deflected"),
        // The ball would clear the clamp's end, but the blade juts out above.
        ("Q323=+30 Q324=+5 Q261=+85", "Q323=+14 Q324=+20 Q261=+55", "the stylus is deflected"),
        ("Q321=+0 Q322=+0", "Q322=+0 Q321=+0", "in this order"),
        (" Q333=+100", "", "in this order"),
        ("Q303=+1", "Q303=-1", "Q303=-1 is not allowed"),
        ("Q305=+2", "Q305=+2.5", "Q305=2.5 is not allowed"),
        ("Q320=+3", "Q320=+3 X", "unknown block"),
        ("411", "400", "not simulated"),
        ("TCH", "TOOL CALL 5 Z\nTCH", "is not in the spindle"),
        ("TCH", "M128\nTCH", "while M128"),
        ("TCH", "TOOL CALL 98 Z S10\nM3\nTCH", "must not turn"),
        ("TCH", "CYCL DEF 247 DATUM Q339=+2\nTCH", "row 2 is empty"),
    ] {
        let context = probe(&workpiece, &BLOCK.replace(from, to)).last().context;
        assert!(context.error.as_ref().is_some_and(|error| error.contains(expected)), "{to}: {:?}", context.error);
        assert_eq!(context.presets, crate::machine::probing::Presets::new(&BuiltMill::default()));
    }
}
