//! The nominal model, sampled as points with the normals of their faces. Each sample records where it lies relative to
//! the edge.

use rayon::prelude::*;
use recontour_geometry::scatter::{Scatter, area};
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::voxels::VoxelGrid;
use recontour_geometry::{Interval, V3};

use super::patch::OrientedPoint;
use crate::part::EdgePart;

const MIN_SPACING_MM: f64 = 0.5;
const MAX_SAMPLES: f64 = 200_000.0;
/// The band of the flanks by which a blade is recognised. Its bounds are depths behind the edge, as shares of the
/// nominal's `reach_mm`.
const BAND_SHARES: Interval = Interval::new(0.4, 1.5);

#[derive(Clone, Copy)]
pub struct ModelSample {
    pub spot: OrientedPoint,
    /// The sample's weight in the fit. It rises from 0, where the edge may be worn away, to 1 well behind the edge.
    pub trust: f64,
    /// For a sample on a flank within [`BAND_SHARES`]: its position as a share of the edge's length, and the index of
    /// its side, which is 0 or 1.
    pub on_flank: Option<(f64, usize)>,
}

pub struct SampledModel<'a> {
    pub part: &'a EdgePart,
    pub spacing_mm: f64,
    pub samples: Vec<ModelSample>,
    index: PointIndex<3>,
    /// The two ends of the edge, root first. The three fields that follow are the edge's mean directions.
    pub ends: [V3; 2],
    pub along: V3,
    pub depth: V3,
    pub across: V3,
    /// What [`Self::extent`] gives for the model itself.
    pub span: Option<[V3; 2]>,
}

impl<'a> SampledModel<'a> {
    pub fn new(part: &'a EdgePart) -> Self {
        let mesh = &part.nominal.solid.mesh;
        let edge = &part.nominal.edge;
        let whole: f64 = mesh.triangles.iter().map(|&triangle| area(mesh.corners(triangle))).sum();
        let spacing_mm = (whole / MAX_SAMPLES).sqrt().max(MIN_SPACING_MM);
        let mut scatter = Scatter::default();
        let mut places = Vec::new();
        let mut normals = Vec::new();
        for &triangle in &mesh.triangles {
            let corners = mesh.corners(triangle);
            let normal = mesh.normal(triangle);
            scatter.over(corners, 3.0 * area(corners) / (spacing_mm * spacing_mm), |at| {
                places.push(at);
                normals.push(normal);
            });
        }
        let kept = VoxelGrid::aligned(&places, spacing_mm).one_per_cube(places.len(), |index| index);
        let spots: Vec<_> = kept.into_iter().map(|i| OrientedPoint { at: places[i], normal: normals[i] }).collect();
        let samples: Vec<ModelSample> = spots.par_iter().map(|&spot| sample(part, spot)).collect();
        let index = PointIndex::new(&spots.iter().map(|spot| spot.at.into()).collect::<Vec<_>>());

        let ends = [edge.domain().low, edge.domain().high].map(|s| edge.frame(s).origin);
        let along = (ends[1] - ends[0]).normalize();
        let across = along.cross(&edge.domain().divided(10).into_iter().map(|s| edge.frame(s).depth).sum()).normalize();
        let model =
            Self { part, spacing_mm, samples, index, ends, along, depth: across.cross(&along), across, span: None };
        Self { span: model.extent(spots.into_iter()), ..model }
    }

    pub fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).norm()
    }

    /// Returns the nearest sample and its distance in millimetres.
    pub fn nearest(&self, to: V3) -> Option<(&ModelSample, f64)> {
        self.index.nearest(to.into()).map(|(index, distance)| (&self.samples[index], distance))
    }

    /// Returns the first and the last point, along the span, of the flanks behind the nose. The flanks are followed
    /// past the ends of the model. The outermost point at each end is skipped.
    pub fn extent(&self, spots: impl Iterator<Item = OrientedPoint>) -> Option<[V3; 2]> {
        let nominal = &self.part.nominal;
        let domain = nominal.edge.domain();
        let depths = Interval::new(0.4 * nominal.reach_mm, 0.8 * nominal.reach_mm);
        let tips = domain.divided(10).into_iter().map(|s| nominal.edge.frame(s).origin.dot(&self.depth));
        let roughly = Interval::around(tips).grown(nominal.reach_mm);
        let on_flank = |spot: &OrientedPoint| {
            let (s, flat) = nominal.edge.locate(spot.at);
            let (middle, half) = nominal.camber(domain.clamp(s), depths.clamp(flat.x));
            let is_near = depths.contains(flat.x) && ((flat.y - middle).abs() - half).abs() < 1.0;
            is_near && spot.normal.dot(&nominal.edge.frame(s).across).abs() > 0.6
        };
        let near = spots.filter(|spot| roughly.contains(spot.at.dot(&self.depth))).filter(on_flank);
        let mut points: Vec<V3> = near.map(|spot| spot.at).collect();
        points.sort_by(|a, b| a.dot(&nominal.edge.span_axis).total_cmp(&b.dot(&nominal.edge.span_axis)));
        Some([*points.get(1)?, points[points.len() - 2]])
    }
}

fn sample(part: &EdgePart, spot: OrientedPoint) -> ModelSample {
    let nominal = &part.nominal;
    let domain = part.nominal.edge.domain();
    let (s, flat) = nominal.edge.locate(spot.at);
    let is_at_edge = domain.grown(nominal.reach_mm).contains(s) && flat.norm() < 2.0 * nominal.reach_mm;
    if !is_at_edge {
        return ModelSample { spot, trust: 1.0, on_flank: None };
    }
    // Erosion thins the flanks too, but less so further behind the edge. So the weight rises gradually.
    let worn = Interval::new(nominal.nose_depth(domain.clamp(s)) + part.max_chord_loss_mm, 2.0 * nominal.reach_mm);
    let trust = ((flat.norm() - worn.low) / worn.length()).clamp(0.0, 1.0).powi(2);
    let in_band = domain.contains(s) && BAND_SHARES.contains(flat.x / nominal.reach_mm);
    let is_flank = in_band && spot.normal.dot(&nominal.edge.frame(s).across).abs() > 0.5;
    let side = usize::from(flat.y > nominal.camber(s, flat.x).0);
    ModelSample { spot, trust, on_flank: is_flank.then_some(((s - domain.low) / domain.length(), side)) }
}
