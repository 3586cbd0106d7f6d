//! The nominal model, prepared without help: directional curve, sections normal to it, nose and flanks.
//!
//! The mesh is sliced along the edge, and the slices are faired into one spline surface in edge
//! coordinates. Its parameter across is `τ = asinh(arc / scale)`, with the arc measured from the tip
//! and positive on the `+y` side, so even steps of τ crowd round the nose. Where a slice runs out
//! through the blade's end, the surface goes on straight.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::edge::{Edge, SectionFrame};
use super::file::PartFile;
use super::nose;
use crate::formats::Flaw;
use crate::geometry::curve::{Curve, Smoothing};
use crate::geometry::knots::Knots;
use crate::geometry::mesh::Mesh;
use crate::geometry::slice::Slicer;
use crate::geometry::spatial::MeshIndex;
use crate::geometry::surface::Surface;
use crate::geometry::{Interval, V2, V3, bisect};

const STATION_STEP: f64 = 1.0;
const MAX_STATIONS: f64 = 200.0;
/// The spacing of knots across, in τ. Three samples fall between two knots.
const KNOT_STEP: f64 = 0.12;
/// Depth that is modelled behind the deepest cut that the limits allow.
const SPARE_DEPTH: f64 = 2.5;
/// The nose ends where curvature times half the thickness falls below this; a circle has about 1.
const FLANK_CURVATURE: f64 = 0.1;

/// The two flanks, as the sign of `y` and of τ.
pub const SIDES: [f64; 2] = [-1.0, 1.0];

pub struct Nominal {
    pub mesh: Mesh,
    /// Seldom needed, and dear to build.
    index: OnceLock<MeshIndex>,
    pub edge: Edge,
    /// The unit vector along which span positions are given.
    pub span_axis: V3,
    /// The depth behind the tip up to which sections are known.
    pub reach: f64,
    /// How far the faired sections lie from the model's own, at most.
    pub fairing: f64,
    outlines: Surface<V2>,
    /// By `s` and depth: the middle between the flanks, and half the thickness.
    camber: Surface<V2>,
    nose_depth: Curve<f64>,
}

/// One section's outline, by τ.
pub struct Outline(Curve<V2>);

impl Outline {
    pub fn at(&self, tau: f64) -> V2 {
        self.0.at(tau)
    }

    /// The unit normal, pointing out of the material.
    pub fn normal(&self, tau: f64) -> V2 {
        let tangent = self.0.derivative(tau, 1).normalize();
        V2::new(-tangent.y, tangent.x)
    }

    pub fn domain(&self) -> Interval {
        self.0.domain()
    }

    /// The τ at which one side reaches a depth.
    pub fn at_depth(&self, side: f64, depth: f64) -> f64 {
        bisect(0.0, side * (self.domain().high + 1.0), 1e-8, |tau| self.at(tau).x >= depth)
    }

    /// The τ range of everything in front of a depth.
    pub fn front(&self, depth: f64) -> Interval {
        Interval::new(self.at_depth(-1.0, depth), self.at_depth(1.0, depth))
    }

    /// The depth at which the nose has turned into flanks.
    fn nose_depth(&self, scale: f64) -> f64 {
        let ends = SIDES.map(|side| {
            let is_flank = |&tau: &f64| {
                let (first, second) = (self.0.derivative(tau, 1), self.0.derivative(tau, 2));
                let half = 0.5 * (self.at(tau).y - self.at(-tau).y).abs();
                let convexity = -first.perp(&second) / first.norm().powi(3);
                let turned = self.normal(tau).x > -0.7;
                (turned && convexity * half < FLANK_CURVATURE) || self.at(tau).x > 3.0 * half.max(scale)
            };
            let taus = Interval::new(0.0, self.domain().high).stepped(0.01).into_iter().map(|tau| side * tau);
            self.at({ taus }.find(is_flank).unwrap_or(0.0)).x
        });
        0.5 * (ends[0] + ends[1])
    }
}

impl Nominal {
    pub fn prepare(mesh: Mesh, file: &PartFile) -> Result<Self, Flaw> {
        let (span, repair) = (file.nominal.span_axis.vector(), &file.repair);
        let slicer = Slicer::new(&mesh, span);
        let edge = Edge::trace(&slicer, mesh.extent(span), span, file.nominal.leading_edge.vector())?;
        let nose = repair.nose_mm.unwrap_or(2.0 * edge.scales.high);
        let reach = repair.max_chord_loss_mm + nose + repair.transition_mm + SPARE_DEPTH;

        let stations = edge.domain().stepped(STATION_STEP.max(edge.domain().length() / MAX_STATIONS));
        let (outlines, fairing) = fair_sections(&slicer, &edge, &stations, reach)?;
        let sparse: Vec<f64> = edge.domain().divided(stations.len() / 4 + 3);
        let sections: Vec<Outline> = sparse.iter().map(|&s| Outline(outlines.section(s))).collect();
        let depths =
            sections.iter().map(|section| repair.nose_mm.unwrap_or_else(|| section.nose_depth(edge.scales.high)));
        let smoothing = Smoothing::bending(0.1 * edge.domain().length());
        let nose_depth =
            Curve::fit(Knots::new(edge.domain().divided(6)), sparse.iter().copied().zip(depths), smoothing);
        let camber = camber(&sparse, &sections, edge.scales.low, reach);
        let index = OnceLock::new();
        Ok(Self { mesh, index, edge, span_axis: span.abs(), reach, fairing, outlines, camber, nose_depth })
    }

    pub fn outline(&self, s: f64) -> Outline {
        Outline(self.outlines.section(s))
    }

    /// The depth that keeps the nominal shape.
    pub fn nose_depth(&self, s: f64) -> f64 {
        self.nose_depth.at(s)
    }

    /// At a depth behind the nose: the middle between the flanks, and half the thickness.
    pub fn camber(&self, s: f64, depth: f64) -> (f64, f64) {
        let camber = self.camber.at(s, depth);
        (camber.x, camber.y)
    }

    /// The span position of a section, as people give it: the tip's coordinate on the span axis.
    pub fn span_at(&self, s: f64) -> f64 {
        self.edge.frame(s).origin.dot(&self.span_axis)
    }

    /// Whether the blade has a flank at this place, or has ended.
    pub fn has_material(&self, s: f64, side: f64, depth: f64) -> bool {
        let outline = self.outline(s);
        let point = self.edge.frame(s).place(outline.at(outline.at_depth(side, depth)));
        self.index.get_or_init(|| MeshIndex::new(&self.mesh)).distance(point) < 0.05 + self.fairing
    }

    /// The sections that hold the nose and the transition of every span position in `span`.
    pub(super) fn stretch(&self, span: Option<[f64; 2]>, transition: f64) -> Result<Interval, Flaw> {
        let domain = self.edge.domain();
        let Some([low, high]) = span else { return Ok(domain) };
        let touches = |&s: &f64| {
            let frame = self.edge.frame(s);
            let ends =
                [0.0, self.nose_depth(s) + transition].map(|x| frame.place(V2::new(x, 0.0)).dot(&self.span_axis));
            Interval::around(ends).within(Interval::new(low, high)).length() >= 0.0
        };
        let stretch = Interval::around(domain.stepped(0.02).into_iter().filter(touches));
        if stretch.length() < 1.0 {
            let blade = Interval::around([domain.low, domain.high].map(|s| self.span_at(s)));
            let cause = format!(
                "it takes in less than 1 mm of the edge, which runs from {:.1} to {:.1}",
                blade.low, blade.high
            );
            return Err(Flaw::new(cause, "give coordinates along the span axis, in millimetres").at("span_mm"));
        }
        Ok(stretch.grown(0.02).within(domain))
    }
}

/// The surface through all slices, and its greatest distance from them.
fn fair_sections(slicer: &Slicer, edge: &Edge, stations: &[f64], reach: f64) -> Result<(Surface<V2>, f64), Flaw> {
    let (scale, longest) = (edge.scales.low, 1.05 * reach + edge.scales.high);
    let across = Interval::new(-(longest / scale).asinh(), (longest / scale).asinh());
    let taus = across.stepped(KNOT_STEP / 3.0);
    let arcs: Vec<f64> = taus.iter().map(|tau| scale * tau.sinh()).collect();
    let slices: Vec<Vec<Option<V2>>> = stations.par_iter().map(|&s| sample(slicer, &edge.frame(s), &arcs)).collect();

    let step = stations[1] - stations[0];
    let rail = |j: usize| {
        let known: Vec<(f64, V2)> =
            stations.iter().zip(&slices).filter_map(|(&s, slice)| Some((s, slice[j]?))).collect();
        if 2 * known.len() < stations.len() {
            let cause = format!("the airfoil is not {reach:.1} mm deep along most of its edge, as this repair needs");
            return Err(Flaw::new(cause, "check `unit`, or lower `transition_mm` or `max_chord_loss_mm`"));
        }
        Ok(Curve::fit(Knots::uniform(edge.domain(), 3.0 * step), known, Smoothing::bending(0.7 * step)))
    };
    let rails = (0..taus.len()).map(rail).collect::<Result<Vec<_>, Flaw>>()?;
    let knots = Knots::uniform(across, KNOT_STEP);
    let surface = Surface::join(&rails, |row| {
        Curve::fit(knots.clone(), taus.iter().copied().zip(row.iter().copied()), Smoothing::fairing(0.25 * KNOT_STEP))
    });
    let misfit = |(&s, slice): (&f64, &Vec<Option<V2>>)| {
        let outline = Outline(surface.section(s));
        let off =
            |(&tau, point): (&f64, &Option<V2>)| Some(((*point)? - outline.at(tau)).dot(&outline.normal(tau)).abs());
        taus.iter().zip(slice).filter_map(off).fold(0.0, f64::max)
    };
    let fairing = stations.iter().zip(&slices).map(misfit).fold(0.0, f64::max);
    Ok((surface, fairing))
}

/// One slice at signed arc lengths from its tip, as far as it goes before it ends or turns back.
fn sample(slicer: &Slicer, frame: &SectionFrame, arcs: &[f64]) -> Vec<Option<V2>> {
    let longest = arcs[arcs.len() - 1];
    let outlines = slicer.slice(frame.origin, frame.along, longest + 1.0);
    let noses = outlines.iter().filter_map(|outline| Some((outline, nose::find(outline, -frame.depth)?)));
    let nearest = noses.min_by(|a, b| (a.1.tip - frame.origin).norm().total_cmp(&(b.1.tip - frame.origin).norm()));
    let Some((outline, nose)) = nearest.filter(|(_, nose)| (nose.tip - frame.origin).norm() < 1.0 + nose.scale) else {
        return vec![None; arcs.len()];
    };
    let at = |arc: f64| outline.at(nose.arc + arc).map(|point| frame.flatten(point));
    let sense = at(nose.scale).zip(at(-nose.scale)).map_or(1.0, |(ahead, behind)| (ahead.y - behind.y).signum());
    let on_flank = |arc: f64, point: &V2| {
        arc.abs() < 3.0 * nose.scale
            || at(sense * arc * 0.98).is_some_and(|before| point.x - before.x > 0.004 * arc.abs())
    };
    arcs.iter().map(|&arc| at(sense * arc).filter(|point| on_flank(arc, point))).collect()
}

fn camber(stations: &[f64], sections: &[Outline], scale: f64, reach: f64) -> Surface<V2> {
    let graded = Interval::new(0.5_f64.asinh(), (reach / scale).asinh()).stepped(0.25);
    let depths: Vec<f64> = graded.into_iter().map(|graded| scale * graded.sinh()).collect();
    let row = |section: &Outline| -> Vec<V2> {
        let flanks = depths.iter().map(|&depth| SIDES.map(|side| section.at(section.at_depth(side, depth)).y));
        flanks.map(|[low, high]| V2::new(0.5 * (high + low), 0.5 * (high - low))).collect()
    };
    Surface::through(stations, &depths, &sections.iter().map(row).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use crate::geometry::V2;
    use crate::testing::Shape;

    #[test]
    fn a_twisted_swept_blade_is_prepared_to_a_micrometre() {
        let shape = Shape::THIN;
        let nominal = shape.part("").nominal;
        assert!(nominal.fairing < 0.001, "{}", nominal.fairing);
        assert!(
            nominal.span_at(0.0).abs() < 0.01
                && (nominal.span_at(nominal.edge.domain().high) - shape.span).abs() < 0.01
        );
        for s in nominal.edge.domain().divided(7) {
            let (frame, outline) = (nominal.edge.frame(s), nominal.outline(s));
            for tau in outline.front(5.0).divided(50) {
                let point = frame.place(outline.at(tau));
                assert!(shape.height(point).abs() < 0.001, "{} at {s}, {tau}", shape.height(point));
                let (found, flat) = nominal.edge.locate(point);
                assert!((found - s).abs() < 1e-4 && (flat - outline.at(tau)).norm() < 1e-5);
            }
            assert!((outline.normal(0.0) - V2::new(-1.0, 0.0)).norm() < 0.05);
            assert!((nominal.nose_depth(s) / shape.nose_depth() - 1.0).abs() < 0.25, "{}", nominal.nose_depth(s));
        }
    }

    #[test]
    fn a_part_that_cannot_be_prepared_says_why() {
        let said = |from: &str, to: &str| {
            Shape::THIN.try_part(&Shape::part_file("").replace(from, to)).err().unwrap().to_string()
        };
        assert!(said("[repair]", "unit = 'm'\n[repair]").contains("check `unit`"));
        assert!(said("[repair]", "[repair]\nspan_mm = [200, 300]").contains("runs from 0.0 to 40.0"));
        assert!(said("max_chord_loss_mm = 1.5", "max_chord_loss_mm = 20").contains("mm deep"));
    }
}
