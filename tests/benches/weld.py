#!/usr/bin/env python3
"""Time `repair` on a welded tip and on a worn edge, from scans of equal size.

Usage: weld.py BINARY

Both are of one twisted blade of 80 by 40 mm, scanned on the simulated cell.
"""

import argparse
import cmath
import math
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PART = """name = "bench"
[nominal]
file = "blade.csv"
span_axis = "z"
leading_edge = "+x"
[repair]
"""
KINDS = {
    "edge": 'kind = "leading-edge"\nmax_chord_loss_mm = 1.5',
    "weld": 'kind = "weld"\ntolerance_mm = 0.05',
}
MOST_RATIO = 10


def sections() -> str:
    """The model, as rows of section, x, y and z."""
    rows = []
    for z in range(0, 81, 10):
        for u in (math.tau * j / 240 for j in range(240)):
            across = math.sin(u) * (2.5 + 0.6 * math.cos(u) + 3 * math.sin(u))
            at = complex(20 * math.cos(u), across) * cmath.exp(0.004j * (z - 40))
            rows.append(f"{z},{at.real:.5f},{at.imag:.5f},{z}")
    return "\n".join(rows)


def main() -> int:
    """Scan both, thin the larger scan, and take the best of three runs of each."""
    parser = argparse.ArgumentParser(description="Time a weld against an edge.")
    parser.add_argument("binary", type=Path, help="the recontour executable")
    binary = parser.parse_args().binary.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def run(*arguments: str) -> float:
            start = time.perf_counter()
            command = [str(binary), *arguments]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE)
            return time.perf_counter() - start

        (folder / "blade.csv").write_text(sections())
        rows = {}
        for kind, keys in KINDS.items():
            (folder / f"{kind}.toml").write_text(PART + keys)
            run("scan", "--part", f"{kind}.toml", "--out", kind)
            run("cloud", f"{kind}/scan.ply", f"{kind}.xyz")
            rows[kind] = (folder / f"{kind}.xyz").read_text().splitlines()
        count, seconds = min(map(len, rows.values())), {}
        for kind, points in rows.items():
            kept = sorted(random.Random(1).sample(range(len(points)), count))
            (folder / f"{kind}.xyz").write_text("\n".join(points[i] for i in kept))
            job = ["--part", f"{kind}.toml", "--scan", f"{kind}.xyz", "--out", kind]
            seconds[kind] = min(run("repair", *job) for _ in range(3))
    ratio = seconds["weld"] / seconds["edge"]
    times = ", ".join(f"{kind} {took:.1f} s" for kind, took in seconds.items())
    print(f"{count} points: {times}; ratio {ratio:.1f}")
    return 0 if ratio < MOST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
