//! Triangulates one face. This is done in grid coordinates, where every cell is a unit square, so that Delaunay
//! triangles keep to their cells however long and thin those are in space.

use std::collections::{HashMap, HashSet};

use recontour_geometry::V3;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::chart::{Chart, Uv};
use super::grid::Grid;
use super::region::Region;
use super::weld::Mesh;
use crate::error::{Error, Result};

/// Boundary positions are rounded to this many steps per cell, which merges those that differ by rounding alone.
const STEPS: f64 = (1u64 << 26) as f64;
/// A grid node gives way to a boundary node within this fraction of a cell.
const CLEARANCE: f64 = 0.1;

#[derive(Clone, Copy)]
struct Site {
    id: usize,
    index: [f64; 2],
    uv: Uv,
    /// The edge's point in space if the site is on the boundary, and `None` for a grid node.
    shared: Option<V3>,
}

impl HasPosition for Site {
    type Scalar = f64;
    fn position(&self) -> Point2<f64> {
        self.index.into()
    }
}

pub fn add(mesh: &mut Mesh, chart: &Chart, region: &Region, grid: &Grid, flipped: bool) -> Result<()> {
    let (mut sites, constraints) = boundary(chart, region, grid);
    add_grid_nodes(&mut sites, chart, region, grid)?;
    chart.job.work.spend(200 * sites.len())?;
    mesh.expect(sites.len())?;
    let mut plane = ConstrainedDelaunayTriangulation::<Site>::bulk_load(sites.clone())
        .map_err(|_| Error::damaged("the face's boundary cannot be drawn on its surface"))?;
    let handles: HashMap<_, _> =
        plane.vertices().filter(|v| v.data().shared.is_some()).map(|v| (v.data().id, v.fix())).collect();
    let mut walls = Some(vec![false; plane.num_undirected_edges()]);
    for [from, to] in constraints {
        let (Some(&from), Some(&to)) = (handles.get(&from), handles.get(&to)) else { continue };
        let edges = plane.try_add_constraint(from, to);
        // Where a boundary crosses itself, as at a cusp, the later segment is left out.
        walls = walls.filter(|_| !edges.is_empty());
        if let Some(walls) = &mut walls {
            for edge in edges.iter() {
                walls[edge.as_undirected().index()] ^= true;
            }
        }
    }
    let inside = classify(&plane, walls.as_deref(), chart, region, grid)?;

    let mut placed = vec![None; sites.len()];
    let mut covered = false;
    for triangle in plane.inner_faces().filter(|triangle| inside[triangle.index()] == Some(true)) {
        let corners = triangle.vertices().map(|vertex| *vertex.data());
        let mut ids = [0; 3];
        for (id, site) in ids.iter_mut().zip(&corners) {
            *id = match placed[site.id] {
                Some(known) => known,
                None => *placed[site.id].insert(place(mesh, chart, site)?),
            };
        }
        if flipped {
            ids.reverse();
        }
        mesh.triangle(ids);
        covered = true;
    }
    if !covered && encloses_area(chart, region) {
        return Err(Error::damaged("the face's boundary encloses nothing of its surface"));
    }
    Ok(())
}

/// Whether each triangle is part of the face.
///
/// The centre of a sliver along the boundary may fall on either side of it by rounding. So only the largest triangle is
/// tested against the region. The answer spreads to its neighbours, and is inverted at each wall, which is an edge on
/// the boundary. If some walls could not be inserted, `walls` is `None` and every triangle is tested.
fn classify(
    plane: &ConstrainedDelaunayTriangulation<Site>,
    walls: Option<&[bool]>,
    chart: &Chart,
    region: &Region,
    grid: &Grid,
) -> Result<Vec<Option<bool>>> {
    let ask = |centre: Point2<f64>| region.contains(chart, grid.uv(centre.into()));
    let mut inside = vec![None; plane.num_all_faces()];
    let (Some(walls), Some(largest)) = (walls, plane.inner_faces().max_by(|a, b| a.area().total_cmp(&b.area()))) else {
        for triangle in plane.inner_faces() {
            inside[triangle.index()] = Some(ask(triangle.center())?);
        }
        return Ok(inside);
    };
    let mut pending = vec![(largest, ask(largest.center())?)];
    while let Some((triangle, covered)) = pending.pop() {
        if inside[triangle.index()].is_none() {
            inside[triangle.index()] = Some(covered);
            pending.extend(triangle.adjacent_edges().into_iter().filter_map(|edge| {
                Some((edge.rev().face().as_inner()?, covered != walls[edge.as_undirected().index()]))
            }));
        }
    }
    Ok(inside)
}

/// Whether the boundary is more than the sliver, under a micrometre wide, that modellers leave behind.
fn encloses_area(chart: &Chart, region: &Region) -> bool {
    let ends = || region.segments.iter().map(|segment| segment.ends.map(|end| end.point));
    let area = ends().fold(V3::zeros(), |sum, [a, b]| sum + a.cross(&b)).norm() / 2.0;
    area > chart.job.micron * ends().map(|[a, b]| a.metric_distance(&b)).sum::<f64>()
}

/// Returns the sites on the boundary, and the pairs of them that the triangulation must join.
fn boundary(chart: &Chart, region: &Region, grid: &Grid) -> (Vec<Site>, Vec<[usize; 2]>) {
    let mut sites = Vec::new();
    let mut known = HashMap::new();
    let mut site = |uv: Uv, point: V3| {
        let index = grid.index(uv).map(|x| (x * STEPS).round() / STEPS);
        *known.entry(index.map(f64::to_bits)).or_insert_with(|| {
            sites.push(Site { id: sites.len(), index, uv, shared: Some(point) });
            sites.len() - 1
        })
    };
    let mut constraints = Vec::new();
    for segment in &region.segments {
        constraints.push(segment.ends.map(|end| site(end.uv, end.point)));
        // A node on a seam is on both sides of the chart.
        for end in segment.ends {
            let twin = |axis: usize| chart.is_closed(axis) && end.uv[axis].fract() == 0.0;
            let [u, v] = [0, 1].map(|axis| if twin(axis) { [0.0, 1.0] } else { [end.uv[axis]; 2] });
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                site([u[i], v[j]], end.point);
            }
        }
    }
    constraints.retain(|[from, to]| from != to);
    (sites, constraints)
}

fn add_grid_nodes(sites: &mut Vec<Site>, chart: &Chart, region: &Region, grid: &Grid) -> Result<()> {
    let last = grid.lines.each_ref().map(|lines| (lines.len() - 1) as f64);
    let displaces = |site: &&Site| {
        (0..2).all(|axis| {
            let index = site.index[axis];
            let node = site.index[axis].round();
            // Only a site on a side can stand in for a node on that side.
            if node == 0.0 || node == last[axis] { index == node } else { (index - node).abs() < CLEARANCE }
        })
    };
    let near_side = |site: &&Site| {
        let on_side = |axis: usize| site.index[axis] == 0.0 || site.index[axis] == last[axis];
        (0..2).any(|axis| on_side(axis) && (site.index[1 - axis] - site.index[1 - axis].round()).abs() < 1e-4)
    };
    let displaced = sites.iter().filter(|site| displaces(site) || near_side(site));
    let displaced: HashSet<_> = displaced.map(|site| site.index.map(|x| x.round() as usize)).collect();
    for (i, &u) in grid.lines[0].iter().enumerate() {
        for (j, &v) in grid.lines[1].iter().enumerate() {
            if region.contains(chart, [u, v])? && !displaced.contains(&[i, j]) {
                sites.push(Site { id: sites.len(), index: [i as f64, j as f64], uv: [u, v], shared: None });
            }
        }
    }
    Ok(())
}

/// Adds a site's vertex to the mesh and returns its index. The edge's point is used if it lies on the surface. If the
/// model has a gap there, the surface's own point is used.
fn place(mesh: &mut Mesh, chart: &Chart, site: &Site) -> Result<u32> {
    let own = chart.point(site.uv)?;
    match site.shared {
        Some(shared) if shared.metric_distance(&own) < chart.job.micron => mesh.welded(shared),
        None if site.uv.iter().all(|x| x.fract() != 0.0) => mesh.vertex(own),
        _ => mesh.welded(own),
    }
}
