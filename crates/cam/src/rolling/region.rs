//! The part of one side that is rolled.

use recontour_geometry::{Interval, V2, V3, bisect};
use serde::{Deserialize, Serialize};

use super::RollingRefusal;
use super::flanks::FlankSection;

/// An edge is recognised as the leading edge if it is at least this many times as thick as the other. Each thickness is
/// taken a twentieth of the chord in from its edge.
const THICKER_RATIO: f64 = 1.15;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The hollow one
    Pressure,
    /// The convex one
    Suction,
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// The whole width of the side, from edge to edge.
    Band,
    /// A strip between two distances along the chord, which count from the leading edge or from the trailing edge.
    Strip {
        from_leading: bool,
        depth: Interval,
    },
    Circle {
        centre: V3,
        radius: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct RollingRegion {
    pub span: Interval,
    pub shape: Shape,
    /// The side that head 1 rolls. The default is the side under a circle's centre, or else the side that most nearly
    /// faces −X.
    pub side: Option<Side>,
    /// The rough direction in X and Y in which the leading edge faces.
    pub leading_edge: Option<V2>,
    /// The distance along the chord that head 1 keeps from each edge.
    pub margin_mm: f64,
}

/// A region that has been located on one scanned blade.
pub struct Placed {
    pub region: RollingRegion,
    /// The side that head 1 rolls, as its index in `Flanks`.
    pub side: usize,
    pub name: Side,
    /// Whether a strip's depth counts from the chord's first end, and not from its last.
    from_first: bool,
}

impl RollingRegion {
    /// Locates the region on a blade. `middle` is the blade's section halfway along the region's span.
    pub fn place(self, middle: &FlankSection) -> Result<Placed, RollingRefusal> {
        let chord = middle.chord;
        let length = middle.chord.length_mm;
        let is_bowed_left = middle.flat(0, 0.5 * length).y + middle.flat(1, 0.5 * length).y > 0.0;
        let side = match (self.side, self.shape) {
            (Some(side), _) => usize::from((side == Side::Suction) == is_bowed_left),
            (None, Shape::Circle { centre, .. }) => {
                let [u, v] = chord.flatten(centre.xy()).into();
                usize::from(2.0 * v > middle.flat(0, u).y + middle.flat(1, u).y)
            }
            _ => usize::from(chord.direction(V2::y()).x < 0.0),
        };
        let [first, last] = [0.05, 0.95].map(|share| middle.thickness(share * length));
        let from_first = match (self.shape, self.leading_edge) {
            (Shape::Strip { from_leading, .. }, Some(facing)) => (facing.dot(&chord.along) < 0.0) == from_leading,
            (Shape::Strip { .. }, None) if first.max(last) < THICKER_RATIO * first.min(last) => {
                return Err(RollingRefusal::WhichEdge);
            }
            (Shape::Strip { from_leading, .. }, None) => (first > last) == from_leading,
            _ => true,
        };
        Ok(Placed {
            region: self,
            side,
            name: if (side == 1) == is_bowed_left { Side::Suction } else { Side::Pressure },
            from_first,
        })
    }
}

impl Placed {
    /// Returns the range of `u` that the region covers in a section. Its length is negative if the region misses the
    /// section.
    pub fn stretch(&self, section: &FlankSection) -> Interval {
        let length = section.chord.length_mm;
        let all = Interval::new(0.0, section.chord.length_mm).grown(-self.region.margin_mm);
        match self.region.shape {
            Shape::Band => all,
            Shape::Strip { depth, .. } if self.from_first => depth.within(all),
            Shape::Strip { depth, .. } => Interval::new(length - depth.high, length - depth.low).within(all),
            Shape::Circle { centre, radius } => {
                let distance = |u: f64| (section.point(self.side, u) - centre).norm();
                let nearest = all.divided(200).into_iter().min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
                let inside = nearest.filter(|&u| distance(u) <= radius && all.length() > 0.0);
                let rim = |inside: f64, end: f64| {
                    Interval::new(inside, end)
                        .at(bisect(0.0, 1.0, 1e-6, |share| distance(inside + (end - inside) * share) > radius))
                };
                Interval::around(inside.into_iter().flat_map(|inside| [rim(inside, all.low), rim(inside, all.high)]))
            }
        }
    }
}
