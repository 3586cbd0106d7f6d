//! Writes one B-spline surface as an AP214 surface model: a product with one open shell of one face.

use std::io::{self, Write};

use recontour_geometry::V3;
use recontour_geometry::nurbs::KnotVector;

use crate::error::OrDamaged;

/// A non-rational B-spline surface in millimetres. Its face's normal is the cross product of the u and v tangents.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    /// The degrees in u and v.
    pub degrees: [usize; 2],
    /// The full knot vectors in u and v, repeats included: each as long as its poles plus its degree plus one.
    /// They need not be clamped.
    pub knots: [Vec<f64>; 2],
    /// The control points: `poles[i][j]` is the `i`th in u and the `j`th in v.
    pub poles: Vec<Vec<[f64; 3]>>,
}

/// Boundary poles closer than this, in millimetres, are one point. The file declares it as its uncertainty.
const UNCERTAINTY: f64 = 1e-6;

/// Writes `surface` as a STEP file whose product is called `name`.
///
/// # Errors
/// Returns any error of `out`. If the surface is malformed, returns [`io::ErrorKind::InvalidInput`] before anything is
/// written.
pub fn write_step(mut out: impl Write, name: &str, surface: &Surface) -> io::Result<()> {
    let (bases, poles) = clamped(surface).map_err(|cause| io::Error::new(io::ErrorKind::InvalidInput, cause))?;
    let name = quoted(name);
    let mut data = Data::default();
    let face = data.face(&name, &bases, &poles);
    data.product(&name, &face);
    write!(
        out,
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('B-spline surface'),'2;1');\n\
         FILE_NAME({name},'',(''),(''),'recontour','recontour','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n\
         {}ENDSEC;\nEND-ISO-10303-21;\n",
        data.text
    )?;
    out.flush()
}

type Net = Vec<Vec<V3>>;

/// Returns the same surface with clamped knots, so that its outer poles are those of its boundary curves.
fn clamped(surface: &Surface) -> Result<([KnotVector; 2], Net), String> {
    let counts = [surface.poles.len(), surface.poles.first().map_or(0, Vec::len)];
    if surface.poles.iter().any(|row| row.len() != counts[1] || row.iter().flatten().any(|x| !x.is_finite())) {
        return Err("the poles are not a full grid of finite points".into());
    }
    let mut net: Net = surface.poles.iter().map(|row| row.iter().map(|&p| V3::from(p)).collect()).collect();
    let mut clamp = |axis: usize| {
        let basis = KnotVector::new(surface.degrees[axis], surface.knots[axis].clone(), counts[axis]).or_damaged();
        let basis = basis.map_err(|error| error.cause().to_owned())?.clamp(&mut net);
        net = (0..net[0].len()).map(|j| net.iter().map(|row| row[j]).collect()).collect();
        Ok::<_, String>(basis)
    };
    let bases = [clamp(0)?, clamp(1)?];
    Ok((bases, net))
}

/// The text of the file's DATA section, as far as it has been built.
#[derive(Default)]
struct Data {
    text: String,
    count: usize,
}

impl Data {
    /// Adds an entity and returns the reference to it.
    fn add(&mut self, entity: impl AsRef<str>) -> String {
        self.count += 1;
        self.text += &format!("#{}={};\n", self.count, entity.as_ref());
        format!("#{}", self.count)
    }

    fn point(&mut self, point: V3) -> String {
        self.add(format!("CARTESIAN_POINT('',{})", list([point.x, point.y, point.z].map(real))))
    }

    fn points(&mut self, points: &[V3]) -> String {
        list(points.iter().map(|&point| self.point(point)))
    }

    fn face(&mut self, name: &str, bases: &[KnotVector; 2], net: &Net) -> String {
        let column = |j: usize| net.iter().map(|row| row[j]).collect::<Vec<_>>();
        // The four sides are listed anticlockwise in (u, v). Each runs in the direction of its parameter, so the loop
        // uses the last two backwards.
        let sides = [column(0), net[net.len() - 1].clone(), column(net[0].len() - 1), net[0].clone()];
        let near = |a: V3, b: V3| a.metric_distance(&b) < UNCERTAINTY;
        let meet = |a: usize, b: usize| sides[a].iter().zip(&sides[b]).all(|(&p, &q)| near(p, q));
        let knots = bases.each_ref().map(knot_lists);
        let rows = list(net.iter().map(|row| self.points(row)));
        let [(u_repeats, u_knots), (v_repeats, v_knots)] = &knots;
        let surface = self.add(format!(
            "B_SPLINE_SURFACE_WITH_KNOTS('',{},{},{rows},.UNSPECIFIED.,{},{},.F.,\n\
             {u_repeats},{v_repeats},\n{u_knots},{v_knots},.UNSPECIFIED.)",
            bases[0].degree,
            bases[1].degree,
            logical(meet(1, 3)),
            logical(meet(0, 2)),
        ));

        let mut vertices: Vec<(V3, String)> = Vec::new();
        let mut edges: [Option<String>; 4] = Default::default();
        for (side, poles) in sides.iter().enumerate() {
            if poles.iter().all(|&pole| near(pole, poles[0])) {
                continue;
            }
            if side >= 2 && meet(side, side - 2) {
                edges[side] = edges[side - 2].clone();
                continue;
            }
            let [start, end] = [poles[0], poles[poles.len() - 1]].map(|corner| {
                if let Some((_, vertex)) = vertices.iter().find(|(known, _)| near(*known, corner)) {
                    return vertex.clone();
                }
                let point = self.point(corner);
                let vertex = self.add(format!("VERTEX_POINT('',{point})"));
                vertices.push((corner, vertex.clone()));
                vertex
            });
            let points = self.points(poles);
            let (repeats, values) = &knots[side % 2];
            let curve = self.add(format!(
                "B_SPLINE_CURVE_WITH_KNOTS('',{},{points},.UNSPECIFIED.,{},.F.,\n{repeats},\n{values},.UNSPECIFIED.)",
                bases[side % 2].degree,
                logical(start == end),
            ));
            edges[side] = Some(self.add(format!("EDGE_CURVE('',{start},{end},{curve},.T.)")));
        }
        let uses = list(edges.iter().enumerate().filter_map(|(side, edge)| {
            Some(self.add(format!("ORIENTED_EDGE('',*,*,{},{})", edge.as_ref()?, logical(side < 2))))
        }));
        let outline = self.add(format!("EDGE_LOOP('',{uses})"));
        let bound = self.add(format!("FACE_OUTER_BOUND('',{outline},.T.)"));
        self.add(format!("ADVANCED_FACE({name},({bound}),{surface},.T.)"))
    }

    /// Adds the product structure and the units, without which CAD systems find nothing to import.
    fn product(&mut self, name: &str, face: &str) {
        let shell = self.add(format!("OPEN_SHELL('',({face}))"));
        let model = self.add(format!("SHELL_BASED_SURFACE_MODEL({name},({shell}))"));
        let length = self.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))");
        let angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
        let solid_angle = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");
        let uncertainty = self.add(format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            real(UNCERTAINTY)
        ));
        let context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('','3D'))"
        ));
        let shape = self.add(format!("MANIFOLD_SURFACE_SHAPE_REPRESENTATION({name},({model}),{context})"));
        let application = self.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        self.add(format!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        ));
        let discipline = self.add(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let product = self.add(format!("PRODUCT({name},{name},'',({discipline}))"));
        self.add(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let stage = self.add(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',{formation},{stage})"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
    }
}

/// Formats a knot vector as STEP's two lists: the multiplicities and the distinct knots.
fn knot_lists(basis: &KnotVector) -> (String, String) {
    let runs = || basis.knots.chunk_by(|a, b| a == b);
    (list(runs().map(|run| run.len().to_string())), list(runs().map(|run| real(run[0]))))
}

/// Formats a list over several short lines, since some importers limit the length of a line.
fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    format!("({})", items.chunks(6).map(|line| line.join(",")).collect::<Vec<_>>().join(",\n"))
}

fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// Formats a number as the shortest text that reads back exactly, with the decimal point that Part 21 demands.
fn real(value: f64) -> String {
    let text = format!("{value:E}");
    if text.contains('.') { text } else { text.replace('E', ".E") }
}

/// Formats a name as a Part 21 string of printable ASCII. Long names are cut, as the header allows 256 characters.
fn quoted(name: &str) -> String {
    let escape = |c: char| match c {
        '\'' | '\\' => format!("{c}{c}"),
        ' '..='~' => c.to_string(),
        _ if c.is_control() => " ".into(),
        '\u{80}'..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", u32::from(c)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(c)),
    };
    format!("'{}'", name.chars().take(256).map(escape).collect::<String>())
}
