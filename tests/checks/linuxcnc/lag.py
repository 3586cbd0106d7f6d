#!/usr/bin/env python3
"""Measure how late the FIFO's lines come, and how old linuxcncrsh's positions are.

Usage: run.py -- lag.py

Moves X at 50 mm/s and polls at 125 Hz. A reply's age is the time from the servo cycle
that produced its value to the middle of the query. Prints one line of JSON, in ms.
Fails if a reply holds a position that no cycle had.
"""

import json
import multiprocessing
import os
import sys
import time
from contextlib import closing
from itertools import pairwise
from pathlib import Path

from panel import Panel

END_MM = 400.0
POLL_S = 0.008
TIMEOUT_S = 120.0


def read_cycles() -> list[tuple[float, float, str]]:
    """Give each cycle's time, its line's arrival and its X, until the move's end."""
    cycles = []
    with Path(os.environ["LINUXCNC_JOINTS"]).open() as fifo:
        for line in fifo:
            stamp, x = line.split()[:2]
            cycles.append((float(stamp), time.time(), x))
            if float(x) == END_MM:
                break
    return cycles


def poll(panel: Panel) -> list[tuple[float, str]]:
    """Give each query's middle and its X, during the move."""
    replies = []
    deadline = time.monotonic() + TIMEOUT_S
    while time.monotonic() < deadline:
        time.sleep(POLL_S)
        sent = time.time()
        x = panel.ask("get joint_pos").split()[1]
        if float(x) == END_MM:
            break
        if float(x) > 0:
            replies.append(((sent + time.time()) / 2, x))
    return replies


def spread(seconds: list[float]) -> dict[str, float]:
    """Give the least, the median, the 99th percentile and the most, in ms."""
    ordered = sorted(seconds)
    shares = {"min": 0.0, "median": 0.5, "p99": 0.99, "max": 1.0}
    return {
        name: round(1000 * ordered[round(share * (len(ordered) - 1))], 2)
        for name, share in shares.items()
    }


def main() -> int:
    """Run the measurement."""
    program = Path(os.environ["LINUXCNC_PROGRAMS"], "lag.ngc")
    program.write_text(f"G4 P0.5\nG21 G90 G1 X{END_MM} F3000\nM2\n")
    with multiprocessing.Pool(1) as pool, closing(Panel()) as panel:
        reader = pool.apply_async(read_cycles)
        panel.set("mode auto", f"open {program}", "run")
        replies = poll(panel)
        cycles = reader.get(TIMEOUT_S)
    stamps = {x: stamp for stamp, _, x in cycles}
    if strays := [x for _, x in replies if x not in stamps]:
        print(f"failed: no servo cycle had X at {strays}", file=sys.stderr)
        return 1
    figures = {
        "cycle_ms": spread([b[0] - a[0] for a, b in pairwise(cycles)]),
        "line_late_ms": spread([arrived - stamp for stamp, arrived, _ in cycles]),
        "reply_age_ms": spread([middle - stamps[x] for middle, x in replies]),
    }
    print(json.dumps(figures))
    return 0


if __name__ == "__main__":
    sys.exit(main())
