//! The clamp and its pedestal, as blocks built around the blade.

use super::capsule::Capsule;
use super::stock::Stock;
use crate::geometry::{Frame, Mesh, Solid, Sphere, Vec3, bounds};

/// The jaws end this many millimetres behind the leading edge, or half the chord if that is more. They come nearer only
/// where they would otherwise have too little to grip.
const FREE_CHORD: f64 = 22.0;
/// How many millimetres of an upright blade's root the jaws hold. Of a lying blade's rear they hold at least this much,
/// or 8 % of the chord if that is less.
const GRIP: f64 = 3.0;
const JAW_THICKNESS: f64 = 8.0;
/// A blade with a chord under this many millimetres gets thin jaws, since the ball comes down beside them.
const SMALL_CHORD: f64 = 16.0;
const THIN_JAW: f64 = 1.0;
/// The width of a reference sphere's stem, as a share of the sphere's diameter.
const STEM_SHARE: f64 = 0.15;

#[derive(Debug, Clone)]
struct Block {
    frame: Frame,
    low: Vec3,
    high: Vec3,
}

#[derive(Debug)]
pub(crate) struct Fixture {
    /// The clamp and its pedestal, if there are any.
    blocks: Vec<Block>,
    /// All that holds the blade or stands beside it.
    pub solid: Solid,
    has_neighbours: bool,
}

impl Fixture {
    pub(super) fn new(stock: &Stock) -> Self {
        Self::on_pedestal(if stock.frame.z.z.abs() > 0.7 && has_root(stock) {
            root_clamp(stock)
        } else {
            rear_clamp(stock)
        })
    }

    /// Clamps an upright blade by its foot, with or without a root, so that it can be reached all round. Any other
    /// blade is clamped as by [`Self::new`].
    pub(super) fn leaving_airfoil_free(stock: &Stock) -> Self {
        if stock.frame.z.z > 0.7 { Self::on_pedestal(root_clamp(stock)) } else { Self::new(stock) }
    }

    /// A square stem from the table up into the sphere.
    pub(super) fn stem(Sphere { centre, radius }: Sphere) -> Self {
        let half = Vec3::new(1.0, 1.0, 0.0) * radius * STEM_SHARE;
        Self::on_pedestal(Block { frame: Frame::TABLE, low: centre.xy().push(0.0) - half, high: centre + half })
    }

    /// The lowest and highest corner of the box around the clamp.
    pub(super) fn clamp_box(&self) -> (Vec3, Vec3) {
        self.blocks.first().map_or_else(Default::default, |clamp| bounds(clamp.corners()))
    }

    fn on_pedestal(clamp: Block) -> Self {
        let (low, high) = bounds(clamp.corners());
        let pedestal =
            Block { frame: Frame::TABLE, low: low.xy().push((low.z - 1.0).min(0.0)), high: high.xy().push(low.z) };
        let blocks = vec![clamp, pedestal];

        let mut mesh = Mesh::default();
        for block in &blocks {
            let first = mesh.vertices.len() as u32;
            mesh.vertices.extend(block.corners().map(<[f64; 3]>::from));
            for face in [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]] {
                let [a, b, c, d] = face.map(|corner| first + corner);
                mesh.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
        Self { blocks, solid: Solid::new(mesh), has_neighbours: false }
    }

    pub(super) fn none() -> Self {
        Self { blocks: Vec::new(), solid: Solid::new(Mesh::default()), has_neighbours: false }
    }

    pub(super) fn among(&self, neighbours: &Mesh) -> Self {
        let mut mesh = self.solid.mesh().clone();
        let first = mesh.vertices.len() as u32;
        mesh.vertices.extend(&neighbours.vertices);
        mesh.triangles.extend(neighbours.triangles.iter().map(|corners| corners.map(|corner| first + corner)));
        Self { blocks: self.blocks.clone(), solid: Solid::new(mesh), has_neighbours: true }
    }

    /// Returns the solid if it holds more than the blocks, which [`Self::touches`] does not know of.
    pub fn neighbours(&self) -> Option<&Solid> {
        self.has_neighbours.then_some(&self.solid)
    }

    pub fn touches(&self, capsule: &Capsule) -> bool {
        self.blocks.iter().any(|block| {
            let local = capsule.in_frame(&block.frame);
            block.within(local.start, local.end, capsule.radius)
        })
    }
}

/// Whether the blade has a root, that is, its lowest section has more than twice the area of the middle one. Jaws on
/// the end of a bare airfoil would be in the tool's way.
fn has_root(stock: &Stock) -> bool {
    let base = if stock.frame.z.z > 0.0 { stock.part(0.02, 1.0).next() } else { stock.part(0.0, 0.98).last() };
    base.zip(stock.part(0.5, 1.0).next()).is_some_and(|(base, middle)| base.area() > 2.0 * middle.area())
}

/// Jaws on the rear of the middle 60 % of the span.
fn rear_clamp(stock: &Stock) -> Block {
    let held = || stock.part(0.2, 0.8).flat_map(|section| section.rays.iter().map(|ray| ray.tip.push(section.z)));
    let lowest_edge = stock.part(0.2, 0.8).map(|section| section.nose.apex.y).fold(f64::INFINITY, f64::min);
    let (rear, front) = bounds(held());
    let top = (lowest_edge - FREE_CHORD.max(0.5 * (lowest_edge - rear.y)))
        .max(rear.y + GRIP.min(0.08 * (lowest_edge - rear.y)));
    let (low, high) = bounds(held().filter(|point| point.y <= top));
    let jaw = if lowest_edge - rear.y < SMALL_CHORD { THIN_JAW } else { JAW_THICKNESS };
    Block {
        frame: stock.frame,
        low: Vec3::new(low.x - jaw, rear.y - JAW_THICKNESS, rear.z),
        high: Vec3::new(high.x + jaw, top, front.z),
    }
}

/// Jaws round the lowest part of an upright blade.
fn root_clamp(stock: &Stock) -> Block {
    let points = || {
        let tips = stock.sections.iter().flat_map(|section| section.rays.iter().map(|ray| ray.tip.push(section.z)));
        tips.map(|tip| stock.frame.table(tip))
    };
    let top = bounds(points()).0.z + GRIP;
    let (low, high) = bounds(points().filter(|point| point.z <= top));
    Block {
        frame: Frame::TABLE,
        low: low.add_scalar(-JAW_THICKNESS),
        high: high.xy().add_scalar(JAW_THICKNESS).push(top),
    }
}

impl Block {
    /// The block's corners in the table frame. Bit k of a corner's index says whether it is the high one on axis k.
    fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|corner| {
            let pick = |axis: usize, _| if corner >> axis & 1 == 1 { self.high[axis] } else { self.low[axis] };
            self.frame.table(Vec3::from_fn(pick))
        })
    }

    /// Whether the line segment between two points in the block's frame comes within `radius` of the block. It is
    /// resolved to 10 µm.
    fn within(&self, start: Vec3, end: Vec3, radius: f64) -> bool {
        let middle = (start + end) / 2.0;
        let gap = (middle - middle.sup(&self.low).inf(&self.high)).norm() - radius;
        let half_length = (end - middle).norm();
        gap < 0.0
            || (half_length > gap.max(0.01) && (self.within(start, middle, radius) || self.within(middle, end, radius)))
    }
}
