#!/usr/bin/env python3
"""Time each cloud step beside Open3D and small_gicp, and compare the results.

Usage: clouds.py BINARY [--points N ...] [--agree-only]

Needs the packages of tests/benches/requirements.txt. All three use every core. Our times are
those that `recontour cloud` logs; each is the best of its runs.
"""

import argparse
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import open3d as o3d  # type: ignore[import-not-found,import-untyped,unused-ignore]
import small_gicp  # type: ignore[import-not-found,import-untyped,unused-ignore]
from numpy.typing import NDArray

Points = NDArray[np.float64]
Times = dict[str, float]

THREADS = len(os.sched_getaffinity(0))
NEIGHBOURS, VOXEL, REACH, FITTED = 20, 0.3, 1.0, 20_000
AREA = 33_000
CHAIN = ("reading", "outliers", "normals")
# The program's own peak, and not that of this script, which it starts as a copy of.
PEAK = ["/usr/bin/time", "-f", "peak: %M kB"]


def blade(count: int, seed: int) -> Points:
    """A twisted blade of 200 by 80 mm, in no order, with noise and reflections."""
    rng = np.random.default_rng(seed)
    steps = np.linspace(0, math.tau, 4001)
    outline = 40 * np.cos(steps) + 1j * np.sin(steps) * (4 + 5 * np.sin(steps))
    arcs = np.append(0, np.cumsum(abs(np.diff(outline))))
    z = rng.uniform(0, 200, count)
    flat = np.interp(rng.uniform(0, arcs[-1], count), arcs, outline)
    flat *= np.exp(0.003j * z) * (1 - 0.001 * z) * 1.1
    points = np.c_[flat.real, flat.imag, z] + rng.normal(0, 0.01, (count, 3))
    # Its platform keeps it from sliding along its span.
    points[1::20] = rng.uniform([-50, -20, -0.02], [50, 20, 0.02], points[1::20].shape)
    points[::500] += rng.normal(0, 2, points[::500].shape)
    return np.asarray(points.round(4))


def cloud(points: Points) -> Any:
    """As Open3D holds it."""
    return o3d.geometry.PointCloud(o3d.utility.Vector3dVector(points))


def timed(times: Times, step: str, work: Callable[[], Any]) -> Any:
    """Do the work, and keep its time if that is the best so far."""
    start = time.perf_counter()
    result = work()
    times[step] = min(times.get(step, math.inf), time.perf_counter() - start)
    return result


class Race:
    """One cloud, and everyone's times on it."""

    def __init__(self, binary: Path, folder: Path, count: int) -> None:
        self.binary, self.folder, self.peak = binary, folder, 0.0
        self.gap = round(3 * math.sqrt(AREA / count), 3)
        self.ours: Times = {}
        self.open3d: Times = {}
        self.gicp: Times = {}
        self.points = blade(count, 1)
        o3d.io.write_point_cloud(folder / "in.ply", cloud(self.points))
        self.run("in.ply", "in.xyz", {})
        self.view = blade(FITTED, 2)
        self.moved = self.view + [0.1, -0.2, 0.15] + np.cross([0, 0, 0.002], self.view)
        np.savetxt(folder / "view.xyz", self.moved, "%.4f")

    def run(self, source: str, out: str, names: dict[str, str], *flags: object) -> Any:
        """Run `cloud`, keep the times of the named steps, and give its result."""
        command = [*PEAK, str(self.binary), "cloud", source, out, *map(str, flags)]
        log = subprocess.run(
            command, cwd=self.folder, check=True, capture_output=True, text=True
        ).stderr
        for step, took in re.findall(r"(\w+): .*, in ([\d.]+) s", log):
            if name := names.get(step):
                self.ours[name] = min(self.ours.get(name, math.inf), float(took))
        self.peak = max(self.peak, int(re.findall(r"peak: (\d+)", log)[0]) / 1e3)
        return o3d.io.read_point_cloud(self.folder / out) if names else None

    def lap(self) -> list[tuple[str, float, float]]:
        """Run each step once. Give how far the results differ, and the limits."""
        times, folder, k = self.open3d, self.folder, NEIGHBOURS
        names = {step: step for step in CHAIN}
        ours = self.run("in.xyz", "out.ply", names, "--outliers", k, "--normals", k)
        text, binary = folder / "in.xyz", folder / "in.ply"
        timed(times, "reading PLY", lambda: o3d.io.read_point_cloud(binary))
        read = timed(times, "reading", lambda: o3d.io.read_point_cloud(text))
        kept, _ = timed(
            times, "outliers", lambda: read.remove_statistical_outlier(k, 2)
        )
        near = o3d.geometry.KDTreeSearchParamKNN(k)
        timed(times, "normals", lambda: kept.estimate_normals(near))
        # Z and X together tell the points apart.
        keys = [np.asarray(it.points) @ [1, 0, 1000 * math.pi] for it in (ours, kept)]
        both, mine, theirs = np.intersect1d(keys[0], keys[1], return_indices=True)
        normals = np.asarray(ours.normals)[mine] * np.asarray(kept.normals)[theirs]
        turned = abs(normals.sum(axis=1)) < math.cos(math.radians(0.1))
        disputed = sum(len(np.unique(it)) for it in keys) - 2 * len(both)
        found = [
            ("share of points that only one keeps", disputed / len(both), 1e-5),
            ("share of normals over 0.1° apart", float(turned.mean()), 1e-3),
        ]

        names = {"reading": "reading PLY", "voxels": "voxels"}
        ours = self.run("in.ply", "out.ply", names, "--voxel", VOXEL)
        voxels = timed(times, "voxels", lambda: read.voxel_down_sample(VOXEL))
        apart = max(ours.compute_point_cloud_distance(voxels))
        apart += abs(len(ours.points) - len(voxels.points))
        found.append(("voxels' greatest distance, mm", apart, 1e-9))

        names = {"clusters": "clusters"}
        ours = self.run("in.ply", "out.ply", names, "--clusters", self.gap)
        labels = timed(times, "clusters", lambda: read.cluster_dbscan(self.gap, 1))
        sizes = np.bincount(np.asarray(labels))
        large = int(sizes[sizes >= 0.05 * sizes.max()].sum())
        found.append(
            ("difference in clustered points", abs(len(ours.points) - large), 0)
        )
        return found + self.align(kept)

    def align(self, target: Any) -> list[tuple[str, float, float]]:
        """ICP of a thinned view, with the search tree. The peers get normals free."""
        ours = self.run("in.ply", "out.ply", {"views": "ICP"}, "--view", "view.xyz")
        source, register = cloud(self.moved), o3d.pipelines.registration
        plane = register.TransformationEstimationPointToPlane()
        fit = timed(
            self.open3d,
            "ICP",
            lambda: register.registration_icp(source, target, REACH, np.eye(4), plane),
        )
        times, k = self.gicp, NEIGHBOURS
        whole, view = map(small_gicp.PointCloud, (self.points, self.moved))
        timed(
            times,
            "voxels",
            lambda: small_gicp.voxelgrid_sampling(whole, VOXEL, THREADS),
        )

        def tree() -> Any:
            return small_gicp.KdTree(whole, THREADS)

        timed(
            times,
            "normals",
            lambda: small_gicp.estimate_normals(whole, tree(), k, THREADS),
        )
        options = {"registration_type": "PLANE_ICP", "num_threads": THREADS}
        timed(times, "ICP", lambda: small_gicp.align(whole, view, tree(), **options))
        placed = np.asarray(ours.points)[-FITTED:]
        theirs = np.asarray(source.transform(fit.transformation).points)
        return [
            ("ICP's greatest error, mm", abs(placed - self.view).max(), 0.01),
            ("ICP's distance from Open3D's, mm", abs(placed - theirs).max(), 0.02),
        ]

    def table(self) -> bool:
        """Print the times, and tell whether they meet the aims."""
        print(f"{'':12}{'ours':>8}{'Open3D':>8}{'gicp':>8}  to the faster peer")
        ratios = []
        for step, took in self.ours.items():
            peers = [self.open3d[step], self.gicp.get(step, math.inf)]
            ratios.append(took / min(peers))
            seconds = "".join(f"{it:8.2f}" for it in [took, *peers]).replace(
                "inf", "  -"
            )
            print(f"{step:12}{seconds}{ratios[-1]:8.2f}")
        chain = sum(map(self.ours.__getitem__, CHAIN))
        chain /= sum(map(self.open3d.__getitem__, CHAIN))
        print(f"{', '.join(CHAIN)}: {chain:.2f} of Open3D's; peak {self.peak:.0f} MB")
        return max(ratios) <= 1 and chain <= 1 / 3 and self.peak <= 1000


def main() -> int:
    """Race at each size."""
    parser = argparse.ArgumentParser(description="Time cloud steps beside peers.")
    parser.add_argument("binary", type=Path, help="the recontour executable")
    parser.add_argument("--points", type=int, nargs="+", default=[900_000, 9_000_000])
    parser.add_argument("--agree-only", action="store_true", help="judge no time")
    args = parser.parse_args()
    passed, races = [], []
    for count in args.points:
        print(f"{count} points, {THREADS} threads", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            race = Race(args.binary.resolve(), Path(scratch), count)
            laps = 1 if args.agree_only or count > 2e6 else 3
            for name, value, limit in [race.lap() for _ in range(laps)][-1]:
                print(f"  {name}: {value:.2g}, at most {limit:g}")
                passed.append(value <= limit)
        passed.append(args.agree_only or race.table())
        races.append(race.ours)
    if len(races) == 2 and not args.agree_only:
        size = args.points[1] / args.points[0]
        growth = {step: took / races[0][step] for step, took in races[1].items()}
        growth["all"] = sum(races[1].values()) / sum(races[0].values())
        print("growth:", ", ".join(f"{it} {by:.1f}" for it, by in growth.items()))
        passed.append(growth["all"] <= 1.2 * size)
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
