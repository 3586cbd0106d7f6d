#!/usr/bin/env python3
"""Time `repair` on a welded tip and on a worn edge, from scans of equal size.

Usage: weld.py BINARY

Both are of the built-in test piece, scanned on the simulated cell.
"""

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PARTS = Path(__file__).resolve().parents[1] / "config/parts"
MOST_RATIO = 10


def main() -> int:
    """Scan both, thin the larger scan, and take the best of three runs of each."""
    parser = argparse.ArgumentParser(description="Time a weld against an edge.")
    parser.add_argument("binary", type=Path, help="the recontour executable")
    binary = parser.parse_args().binary.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(PARTS, Path(scratch, "parts")))

        def run(*arguments: str) -> float:
            start = time.perf_counter()
            command = [str(binary), *arguments]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            return time.perf_counter() - start

        edge = (folder / "coupon.toml").read_text()
        weld = edge.replace('"leading-edge"', '"weld"\ntolerance_mm = 0.05')
        rows = {}
        for kind, text in {"edge": edge, "weld": weld}.items():
            (folder / f"{kind}.toml").write_text(text)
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
