#!/usr/bin/env python3
"""Open an exported STEP surface with Open CASCADE, and compare it with the STL of the same surface.

Usage: step_export.py STEP STL
"""

import argparse
import importlib
import sys
from pathlib import Path
from typing import Any

import numpy as np
from checking import CheckError
from numpy.typing import NDArray

# The bindings carry no type information.
OCP: Any = importlib.import_module("OCP")

LIMIT_MM = 0.001
STL_HEADER = 84
STL_FACET = np.dtype(
    [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")]
)

Points = NDArray[np.float64]


def read_face(path: Path) -> Any:
    """The file's only face, in millimetres."""
    reader = OCP.STEPControl.STEPControl_Reader()
    if (
        reader.ReadFile(str(path)) != OCP.IFSelect.IFSelect_RetDone
        or not reader.TransferRoots()
    ):
        raise CheckError(f"Open CASCADE finds no shape in {path}")
    shape = reader.OneShape()
    faces = []
    explorer = OCP.TopExp.TopExp_Explorer(shape, OCP.TopAbs.TopAbs_FACE)
    while explorer.More():
        faces.append(OCP.TopoDS.TopoDS.Face(explorer.Current()))
        explorer.Next()
    if len(faces) != 1:
        raise CheckError(f"{path} has {len(faces)} faces, not one")
    if not OCP.BRepCheck.BRepCheck_Analyzer(shape).IsValid():
        raise CheckError(f"the face in {path} is not valid")
    # The importer makes a bad boundary valid by widening its tolerance.
    slack = OCP.BRep.BRep_Tool.MaxTolerance_s(shape, OCP.TopAbs.TopAbs_VERTEX)
    if slack > LIMIT_MM:
        raise CheckError(f"the face's boundary is {slack:.4f} mm off its surface")
    return faces[0]


def read_vertices(path: Path) -> Points:
    """The distinct vertices of a binary STL."""
    data = path.read_bytes()
    count = int.from_bytes(data[STL_HEADER - 4 : STL_HEADER], "little")
    if count == 0 or len(data) != STL_HEADER + count * STL_FACET.itemsize:
        raise CheckError(f"{path} is not a binary STL with triangles")
    corners = np.frombuffer(data, STL_FACET, offset=STL_HEADER)["corners"].reshape(
        -1, 3
    )
    if not np.isfinite(corners).all():
        raise CheckError(f"{path} has a vertex that is not finite")
    _, first = np.unique(corners, axis=0, return_index=True)
    return np.asarray(corners[np.sort(first)], dtype=np.float64)


def farthest_vertex(face: Any, vertices: Points) -> float:
    """The greatest distance of a vertex from the face, within the face's range of parameters."""
    surface = OCP.BRep.BRep_Tool.Surface_s(face)
    analysis = OCP.ShapeAnalysis.ShapeAnalysis_Surface(surface)
    u_low, u_high, v_low, v_high = OCP.BRepTools.BRepTools.UVBounds_s(face)

    def gap(point: Any, uv: Any) -> float:
        u, v = min(max(uv.X(), u_low), u_high), min(max(uv.Y(), v_low), v_high)
        return float(point.Distance(surface.Value(u, v)))

    worst, uv = 0.0, OCP.gp.gp_Pnt2d(u_low, v_low)
    for vertex in vertices:
        point = OCP.gp.gp_Pnt(*vertex)
        # Searches from the quickest to the surest: each can only overstate the distance.
        uv = analysis.NextValueOfUV(uv, point, 1e-7)
        if gap(point, uv) > LIMIT_MM / 10:
            uv = analysis.ValueOfUV(point, 1e-7)
        distance = gap(point, uv)
        if distance > LIMIT_MM:
            probe = OCP.BRepBuilderAPI.BRepBuilderAPI_MakeVertex(point).Vertex()
            exact = OCP.BRepExtrema.BRepExtrema_DistShapeShape(probe, face)
            distance = min(distance, exact.Value())
        if distance > LIMIT_MM:
            raise CheckError(
                f"the STL's vertex {vertex} is {distance:.4f} mm from the face"
            )
        worst = max(worst, distance)
    return worst


def farthest_corner(face: Any, vertices: Points) -> float:
    """The greatest distance of a corner of the face from the nearest vertex."""
    surface = OCP.BRep.BRep_Tool.Surface_s(face)
    bounds = OCP.BRepTools.BRepTools.UVBounds_s(face)
    corners = [surface.Value(u, v).Coord() for u in bounds[:2] for v in bounds[2:]]
    worst = max(
        float(np.linalg.norm(vertices - corner, axis=1).min()) for corner in corners
    )
    if worst > LIMIT_MM:
        raise CheckError(
            f"a corner of the face is {worst:.4f} mm from the STL's nearest vertex"
        )
    return worst


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", type=Path)
    parser.add_argument("stl", type=Path)
    arguments = parser.parse_args()
    try:
        face, vertices = read_face(arguments.step), read_vertices(arguments.stl)
        corner, vertex = (
            farthest_corner(face, vertices),
            farthest_vertex(face, vertices),
        )
    except (CheckError, OSError) as error:
        print(f"FAIL: {error}", file=sys.stderr)
        return 1
    print(
        f"one valid face; {len(vertices)} vertices within {vertex * 1000:.3f} µm of it, "
        f"its corners within {corner * 1000:.3f} µm of them"
    )
    return 0


if __name__ == "__main__":
    sys.exit(main())
