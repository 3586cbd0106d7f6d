//! Trimmed faces: what the readers make and the mesher takes.

use recontour_geometry::V3;

use crate::curve::Piece;
use crate::error::{Error, Result};
use crate::surface::Surface;
use crate::vector::Placement;

#[derive(Clone, Debug)]
pub struct Edge {
    piece: Piece,
    /// The surface in whose parameters the piece is defined, or `None` if the piece is defined in space.
    on: Option<Surface>,
    /// The vertices, which neighbouring edges share even where their curves do not quite meet.
    ends: [V3; 2],
    placement: Placement,
}

impl Edge {
    pub fn new(piece: Piece, on: Option<&Surface>) -> Self {
        let edge = Self { piece, on: on.cloned(), ends: [V3::zeros(); 2], placement: Placement::IDENTITY };
        Self { ends: [0.0, 1.0].map(|end| edge.local(end)), ..edge }
    }

    pub fn with_ends(piece: Piece, ends: [V3; 2]) -> Self {
        Self { ends, ..Self::new(piece, None) }
    }

    /// Returns the four sides of a bounded surface as a loop of edges.
    pub fn outline(surface: &Surface) -> Result<Vec<Self>> {
        if !surface.is_bounded() {
            return Err(Error::damaged("an endless surface has no outer boundary"));
        }
        let [u, v] = surface.domain;
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].map(|(i, j)| V3::new(u[i], v[j], 0.0));
        Ok(Piece::polyline(&corners).into_iter().map(|side| Self::new(side, Some(surface))).collect())
    }

    fn local(&self, fraction: f64) -> V3 {
        let point = self.piece.at(fraction);
        self.on.as_ref().map_or(point, |surface| surface.at([point[0], point[1]])[0])
    }

    /// Returns the point at a fraction of the edge's curve. At the ends it may miss the vertex slightly.
    pub fn at(&self, fraction: f64) -> V3 {
        self.placement.point(self.local(fraction))
    }

    pub fn ends(&self) -> [V3; 2] {
        self.ends.map(|end| self.placement.point(end))
    }

    /// Returns the surface's (u, v) at a fraction of the edge, if the file defined the edge in those parameters.
    pub fn parameters(&self, fraction: f64) -> Option<[f64; 2]> {
        self.on.as_ref().map(|_| self.piece.at(fraction).xy().into())
    }

    pub fn breaks(&self) -> Vec<f64> {
        self.piece.breaks()
    }

    pub fn cost(&self) -> usize {
        self.piece.curve.cost() + self.on.as_ref().map_or(0, Surface::cost)
    }

    pub fn reversed(self) -> Self {
        Self { piece: self.piece.reversed(), ends: [self.ends[1], self.ends[0]], ..self }
    }
}

/// Reverses the direction of a loop.
pub fn reversed(edges: Vec<Edge>) -> Vec<Edge> {
    edges.into_iter().rev().map(Edge::reversed).collect()
}

#[derive(Clone, Debug)]
pub struct Face {
    /// How messages name the face.
    pub place: String,
    pub surface: Surface,
    /// Closed loops. Their direction matters only on a surface closed all round, such as a sphere: there the face
    /// is on their left, seen from the side of the surface's normal.
    pub loops: Vec<Vec<Edge>>,
    /// Whether the face's outward direction is opposite to the surface's normal.
    pub flipped: bool,
}

impl Face {
    pub fn placed(mut self, placement: &Placement) -> Self {
        for edge in self.loops.iter_mut().flatten() {
            edge.placement = placement.after(&edge.placement);
        }
        Self { surface: self.surface.placed(placement), flipped: self.flipped != placement.mirrors(), ..self }
    }
}
