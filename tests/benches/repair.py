#!/usr/bin/env python3
"""Time `repair`: beside Open3D, in a live cycle, and as its input grows.

Usage: repair.py BINARY [--case FOLDER] [--only peer|live|growth]

The folder holds part.toml and scan.xyz. Without it, the peer gets a made-up blade.
"""

import argparse
import math
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

PART = """name = "bench"
[nominal]
file = "blade.csv"
span_axis = "x"
leading_edge = "+z"
[repair]
kind = "leading-edge"
max_chord_loss_mm = 2.0
[cutting]
stepover_mm = {}
"""
RADIUS, WEDGE, CHORD, LOSS, SEEN = 0.6, 0.06, 45.0, 0.5, 14.0
ROUNDS = 3
MOST_GROWTH = 12
# Span, points and stepover. The second of each pair has ten times as much of one thing.
PAIRS = {
    "points": [(110, 400_000, 0.08), (110, 4_000_000, 0.08)],
    "span": [(40, 150_000, 0.08), (400, 1_500_000, 0.08)],
    "program": [(110, 400_000, 0.05), (110, 400_000, 0.005)],
}


def half_thickness(depth: float) -> float:
    """Behind a round nose the flanks part at the wedge angle, and later close again."""
    start = RADIUS * (1 - math.sin(WEDGE))
    if depth < start:
        return math.sqrt(max(0, depth * (2 * RADIUS - depth)))
    rear = max(0, 2 * depth / CHORD - 1)
    half = RADIUS * math.cos(WEDGE) + (depth - start) * math.tan(WEDGE)
    return half * (1 - rear * rear)


def make(folder: Path, span: int, points: int, stepover: float) -> Path:
    """Write a straight blade, and a scan of it with a wavy worn edge."""
    folder.mkdir()
    (folder / "part.toml").write_text(PART.format(stepover))
    nose = [RADIUS * (1 - math.cos(i * math.pi / 80)) for i in range(39)]
    depths = nose + [RADIUS + (CHORD - RADIUS) * (i / 80) ** 2 for i in range(81)]
    side = [(half_thickness(depth), 60 - depth) for depth in depths]
    ring = side + [(-y, z) for y, z in side[-2:0:-1]]
    rows = [f"{x},{x},{y:.5f},{z:.5f}" for x in (0, span / 2, span) for y, z in ring]
    (folder / "blade.csv").write_text("\n".join(rows))

    random = np.random.default_rng(1)
    x = np.sort(random.uniform(0, span, points))
    arc = random.uniform(-SEEN, SEEN, points)
    angle = np.clip(arc / RADIUS, -math.pi / 2, math.pi / 2)
    behind = np.maximum(np.abs(arc) - RADIUS * math.pi / 2, 0)
    centre = RADIUS + LOSS + 0.1 * np.sin(x / 9)
    depth = centre - RADIUS * np.cos(angle) + behind
    half = np.interp(centre + behind, depths, [y for y, _ in side])
    scan = np.column_stack([x, np.sin(angle) * half, 60 - depth])
    np.savetxt(folder / "scan.xyz", scan + random.normal(0, 0.005, scan.shape), "%.4f")
    return folder


def repair(binary: Path, case: Path, out: Path) -> tuple[float, float, int]:
    """The least seconds and megabytes of a few runs, and the program's blocks."""
    files = ["--part", case / "part.toml", "--scan", case / "scan.xyz", "--out", out]
    command = ["time", "-f", "%M", str(binary), "repair", *map(str, files)]
    runs = []
    for _ in range(ROUNDS):
        began = time.perf_counter()
        said = subprocess.run(command, check=True, capture_output=True, text=True)
        runs.append((time.perf_counter() - began, int(said.stderr.split()[-1]) / 1e3))
    seconds, megabytes = map(min, zip(*runs, strict=True))
    return seconds, megabytes, (out / "program.h").read_text().count("\n")


def peer(binary: Path, case: Path, scratch: Path) -> bool:
    """The whole repair against Open3D's reading, outliers and normals."""
    import open3d  # type: ignore[import-not-found,import-untyped,unused-ignore]

    runs = []
    for _ in range(ROUNDS):
        began = time.perf_counter()
        cloud = open3d.io.read_point_cloud(case / "scan.xyz")
        kept, _ = cloud.remove_statistical_outlier(20, 2.0)
        kept.estimate_normals(open3d.geometry.KDTreeSearchParamKNN(20))
        runs.append(time.perf_counter() - began)
    ours, megabytes, _ = repair(binary, case, scratch / "out")
    print(
        f"{len(cloud.points)} points: repair {ours:.2f} s and {megabytes:.0f} MB, "
        f"Open3D {min(runs):.2f} s; ratio {ours / min(runs):.2f}"
    )
    return ours <= min(runs)


def live(binary: Path, scratch: Path) -> bool:
    """From the last profile of the test piece to its verified programs."""
    runs = []
    for seed in range(1, ROUNDS + 1):
        command = [
            str(binary),
            "demo",
            "--ideal",
            "--seed",
            str(seed),
            "--out",
            str(scratch),
        ]
        log = subprocess.run(command, check=True, capture_output=True, text=True).stderr
        runs.append(
            re.findall(r"([\d.]+) s after the last profile \(([\d.]+) s", log)[0]
        )
    last, blade = (statistics.median(float(run[i]) for run in runs) for i in (0, 1))
    print(f"live: {last} s from the last profile, {blade} s from the blade's; {runs}")
    return last < 1


def growth(binary: Path, scratch: Path) -> bool:
    """Time and memory for ten times the points, the span or the program."""
    holds = True
    for name, sizes in PAIRS.items():
        cases = [make(scratch / f"{name}{i}", *size) for i, size in enumerate(sizes)]
        small, large = (repair(binary, case, scratch / "out") for case in cases)
        seconds, memory, blocks = (b / a for a, b in zip(small, large, strict=True))
        print(
            f"{name}: time x {seconds:.1f} to {large[0]:.1f} s, memory x {memory:.1f} "
            f"to {large[1]:.0f} MB, blocks x {blocks:.1f} to {large[2]}"
        )
        holds &= max(seconds, memory) <= MOST_GROWTH
    return holds


def main() -> int:
    """Exit with 1 if a target is missed."""
    parser = argparse.ArgumentParser(description="Time `repair`.")
    parser.add_argument("binary", type=Path, help="the recontour executable")
    parser.add_argument("--case", type=Path, help="the job for the peer's comparison")
    parser.add_argument("--only", choices=["peer", "live", "growth"])
    arguments = parser.parse_args()
    binary, held = arguments.binary.resolve(), []
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if arguments.only in (None, "peer"):
            case = arguments.case or make(scratch / "peer", 110, 800_000, 0.08)
            held.append(peer(binary, case, scratch))
        if arguments.only in (None, "live"):
            held.append(live(binary, scratch / "demo"))
        if arguments.only in (None, "growth"):
            held.append(growth(binary, scratch))
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
