#!/usr/bin/env python3
"""Have a running LinuxCNC probe the gauge's welded tip, and the gauge judge the repair.

Usage, as root: probing.py BINARY GAUGE [--seed N]

This script reads each probing program itself, and finds where its ball meets the true
blade. LinuxCNC then runs the program, is stopped there through its probe input, and
writes the log from which the product goes on.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
import open3d  # type: ignore[import-not-found,import-untyped,unused-ignore]
from panel import ControlError, Panel
from programs import BEFORE, HERE, TABLE, TO_A_AXIS, Array, call, turned

sys.path.append(str(HERE.parent))
from checking import CheckError, replaced, require

MOST_POINTS = 250
ROUND_TIMEOUT_S = 900
SHIFT = np.array([-12.0, 6.0, 100.0])
# As in linuxcnc-probe.toml and probe.hal.
PROBE_MM = 150.0
BALL_RADIUS_MM = 2.0
TRIGGER_RADIUS_MM = 0.3


def probing_moves(program: str) -> Iterator[tuple[Array, Array, bool]]:
    """Give each G38.3's joints at its start and its end, and whether it is logged."""
    joints = np.zeros(5)
    lines = program.splitlines()
    for line, after in zip(lines, [*lines[1:], ""], strict=True):
        if not line.startswith(("G53 G0", "G0 ", "G38.3")):
            continue
        start = joints.copy()
        datum = np.zeros(5) if line.startswith("G53") else np.r_[TABLE, 0, 0]
        for letter, value in re.findall(r"([XYZAC])(\S+)", line):
            joints["XYZAC".index(letter)] = float(value) + datum["XYZAC".index(letter)]
        if line.startswith("G38.3"):
            yield start, joints.copy(), after.startswith("(LOG,")


def ball_centres(joints: Array) -> Array:
    """Turn joints into the ball's centres in the workpiece's frame."""
    from_a_axis = joints[:, :3] - [0, 0, PROBE_MM] - TABLE - TO_A_AXIS
    level = turned(from_a_axis, 0, -joints[:, 3]) + TO_A_AXIS
    centres: Array = turned(level, 2, -joints[:, 4]) - SHIFT
    return centres


def triggers(program: str, blade: Path) -> Array:
    """Give the centre of the sphere of slide positions for each measuring move."""
    scene = open3d.t.geometry.RaycastingScene()
    mesh = open3d.io.read_triangle_mesh(blade)
    scene.add_triangles(open3d.t.geometry.TriangleMesh.from_legacy(mesh))
    starts, ends, is_logged = map(np.array, zip(*probing_moves(program), strict=True))
    lengths = np.linalg.norm(ends - starts, axis=1)
    ways = (ends - starts) / np.maximum(lengths, 1e-9)[:, None]
    done = np.zeros(len(starts))
    for _ in range(500):
        centres = ball_centres(starts + ways * done[:, None]).astype(np.float32)
        gaps = (
            scene.compute_distance(open3d.core.Tensor.from_numpy(centres)).numpy()
            - BALL_RADIUS_MM
        )
        done = np.minimum(done + gaps, lengths)
    touches = np.abs(gaps) < 1e-4
    require((touches == is_logged).all(), "just the measuring moves meet the blade")
    behind: Array = starts + ways * (done + TRIGGER_RADIUS_MM)[:, None]
    return behind[is_logged, :3]


def run(panel: Panel, text: str, path: Path) -> float:
    """Run a program to its end, and give the seconds that it took."""
    path.write_text(text)
    began = time.monotonic()
    panel.set("set_wait done", "mode auto", f"open {path}", "run")
    while not panel.ask("get program_status").endswith("IDLE"):
        if time.monotonic() > began + ROUND_TIMEOUT_S:
            raise CheckError(f"{path.name} does not end")
        time.sleep(0.2)
    if (said := panel.ask("get error")) != "ERROR OK":
        raise CheckError(f"{path.name}: {said}")
    return time.monotonic() - began


def probe(binary: str, out: Path) -> None:
    """Beside LinuxCNC: run round after round until the product has its points."""
    programs = Path(os.environ["LINUXCNC_PROGRAMS"])
    files = ["--part", "part.toml", "--config", "machine.toml", "--out", "."]
    call(binary, "scan", "--plan-only", *files, home=out)
    contacts, seconds = np.zeros((0, 3)), 0.0
    with closing(Panel()) as panel:
        panel.socket.settimeout(ROUND_TIMEOUT_S)
        run(panel, BEFORE, programs / "before.ngc")
        while (out / "scan.ngc").exists():
            program = (out / "scan.ngc").read_text()
            contacts = np.r_[contacts, triggers(program, out / "worn.stl")]
            np.savetxt(programs / "contacts.new", contacts, "%.6f")
            (programs / "contacts.new").replace(programs / "contacts.txt")
            seconds += run(panel, program, programs / "scan.ngc")
            call(binary, "probe", *files, "--log", programs / "log.txt", home=out)
    points = len(np.loadtxt(out / "probed.txt"))
    require(
        points <= MOST_POINTS, f"LinuxCNC probes {points} points in {seconds:.0f} s"
    )


def check(binary: str, gauge: list[str], out: Path) -> None:
    """Make the blade, have it probed, and judge the program that follows."""
    call(*gauge, "make", "welded-tip", out)
    with (out / "part.toml").open("a") as part:
        part.write(f"\n[placement]\nshift_mm = {SHIFT.tolist()}\n")
    machine = (HERE.parents[2] / "config/machines/linuxcnc-probe.toml").read_text()
    machine = replaced(machine, "probe-log.txt", "programs/log.txt")
    (out / "machine.toml").write_text(machine)
    harness = [sys.executable, str(HERE / "run.py"), "--probe", "--"]
    subprocess.run(
        [*harness, sys.executable, __file__, binary, "--inside", out], check=True
    )
    points = ["--scan", "probed.txt", "--stylus-radius", BALL_RADIUS_MM]
    files = ["--part", "part.toml", "--config", "machine.toml", "--out", "repair"]
    said = call(binary, "repair", *points, *files, home=out)
    require("cannot show nicks" in said, "the probed blade is undecided")
    print(call(*gauge, "judge", "welded-tip", out / "repair/program.cls"))


def main() -> int:
    """Run the check."""
    parser = argparse.ArgumentParser(description="Probe a welded tip on LinuxCNC.")
    parser.add_argument("binary", type=os.path.abspath)
    parser.add_argument("gauge", type=os.path.abspath, nargs="?")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--inside", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    try:
        if args.inside:
            probe(args.binary, args.inside)
        else:
            with tempfile.TemporaryDirectory() as scratch:
                gauge = [sys.executable, args.gauge, "--seed", args.seed]
                check(args.binary, gauge, Path(scratch))
    except (CheckError, ControlError, OSError, subprocess.CalledProcessError) as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
