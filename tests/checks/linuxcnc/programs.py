#!/usr/bin/env python3
"""Check both of our G-codes with LinuxCNC itself.

Usage, as root: programs.py BINARY

Plans the repair of a small blade that lies tilted on the table. `rs274` must accept
each program. Then a running LinuxCNC cuts it, and its joints at every servo cycle,
turned back into the workpiece's frame, must lie on the path of program.cls.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from panel import ControlError, Panel, wait_until

sys.path.append(str(Path(__file__).resolve().parent.parent))
from checking import CheckError, replaced

Array = NDArray[np.float64]

HERE = Path(__file__).resolve().parent
TIMEOUT_S = 400
# As in mill.hal and tools.tbl.
TABLE = np.array([2.5, -1.5, -620.0])
TO_A_AXIS = np.array([0.0, 0.3, 50.0])
TOOL_MM = 120.37
TURN_DEG = (0.0, -15.0, 20.0)
SHIFT = np.array([-12.0, 6.0, 70.0])
CHORD_MM = 0.002
# How far a control may round the path, in every dialect.
TOLERANCE_MM = 2 * CHORD_MM
ROUNDING_MM = 0.0003
BALL_RADIUS_MM = 4.0
# LinuxCNC has no tolerance for A and C. This is half of what a cutting move turns.
AXIS_DEG = 0.25
# How far each program's own blocks may lie from the path, at feed and at rapid.
LINEARISATION_MM = {"program.ngc": (0.0, 0.0), "program.joints.ngc": (CHORD_MM, 0.01)}
PART = f"""name = "check (MSG, out) ;py, %"
serial = "A)G0 Z-500(1"
[nominal]
file = "nominal.csv"
span_axis = "x"
leading_edge = "+z"
[repair]
kind = "leading-edge"
span_mm = [13.0, 17.0]
transition_mm = 1.5
max_chord_loss_mm = 1.0
[cutting]
feed_mm_min = 6000
stepover_mm = 1.0
scallop_mm = 0.05
chord_tolerance_mm = {CHORD_MM}
[placement]
rotate_deg = {list(TURN_DEG)}
shift_mm = {SHIFT.tolist()}
"""
# The work offset, and what an aborted job might leave behind.
BEFORE = "G21 G10 L2 P4 X{} Y{} Z{}\nG92 X3 Y4\nG43 H1\nM428\nM2\n".format(*TABLE)


def call(*command: object, home: Path | None = None) -> str:
    """Run a command that must succeed, and give its output."""
    words = [str(word) for word in command]
    done = subprocess.run(
        words,
        cwd=home,
        env=os.environ | ({"HOME": str(home)} if home else {}),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=TIMEOUT_S,
        check=False,
    )
    if done.returncode:
        said = (done.stdout + done.stderr)[-2000:]
        raise CheckError(f"{words}: exit {done.returncode}\n{said}")
    return done.stdout


def turned(points: Array, axis: int, degrees: Array | float) -> Array:
    """Turn points about a coordinate axis, by the right-hand rule."""
    u, v = (axis + 1) % 3, (axis + 2) % 3
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    result = points.copy()
    result[:, u] = cos * points[:, u] - sin * points[:, v]
    result[:, v] = sin * points[:, u] + cos * points[:, v]
    return result


def section(x: float, depth: Array, wear: float) -> Array:
    """Give a loop of a twisted blade with a round nose, whose tip is worn flat."""
    radius, wedge, chord = 0.6, 0.06, 24.0
    nose = radius * (1 - np.sin(wedge))
    on_nose = np.sqrt(np.maximum(radius**2 - (radius - depth) ** 2, 0))
    flank = radius * np.cos(wedge) + (depth - nose) * np.tan(wedge)
    taper = 1 - (np.maximum(2 * depth / chord - 1, 0)) ** 2
    half = np.where(depth < nose, on_nose, flank * taper)
    y, z = (np.r_[half, -half[-2:0:-1]], -np.r_[depth, depth[-2:0:-1]])
    flat = np.c_[np.full_like(y, x), y, np.minimum(z, -wear)]
    loop = turned(flat, 0, 0.3 * (x - 15))
    loop[:, 2] += chord
    return loop


def plan(binary: Path, out: Path) -> None:
    """Write a blade, its scan and a machine file, and have the repair planned."""
    round_nose = 0.6 * (1 - np.cos(np.linspace(0, np.pi / 2, 30)))
    depth = np.r_[round_nose[:-1], np.geomspace(0.6, 24, 70)]
    nominal = np.vstack([section(x, depth, 0) for x in np.linspace(0, 30, 7)])
    rows = np.c_[nominal[:, 0], nominal]
    np.savetxt(out / "nominal.csv", rows, "%.6f", ",")
    depth = np.r_[round_nose[:-1], np.arange(0.6, 10, 0.05)]
    scan = np.vstack([section(x, depth, 0.1) for x in np.arange(0, 30.1, 0.2)])
    scan += np.random.default_rng(1).normal(0, 0.002, scan.shape)
    np.savetxt(out / "scan.xyz", scan, "%.5f")
    (out / "part.toml").write_text(PART)
    machine = (HERE.parents[2] / "config/simulated.toml").read_text()
    keys = '[programs]\ndialects = ["linuxcnc", "linuxcnc-joints"]'
    (out / "machine.toml").write_text(replaced(machine, "\n[programs]", f"\n{keys}"))
    files = ["--part", "part.toml", "--scan", "scan.xyz", "--config", "machine.toml"]
    call(binary, "repair", *files, "--out", ".", home=out)


def interpret(program: Path) -> None:
    """Have the stand-alone interpreter make every feed move of a program."""
    with tempfile.TemporaryDirectory() as home:
        shutil.copytree(HERE, home, dirs_exist_ok=True)
        options = ["-g", "-i", "mill.ini", "-t", "tools.tbl"]
        calls = call("rs274", *options, program, home=Path(home))
    if calls.count("STRAIGHT_FEED") != program.read_text().count(" G1 "):
        raise CheckError(f"rs274 did not make every move of {program.name}")
    if "MESSAGE(" in calls:
        raise CheckError(f"a comment of {program.name} is active")


def execute(panel: Panel, text: str, name: str) -> None:
    """Run a program to its end."""
    path = Path(os.environ["LINUXCNC_PROGRAMS"], name)
    path.write_text(text)
    panel.set("set_wait done", "mode auto", f"open {path}", "run")
    wait_until("it ends", lambda: panel.ask("get program_status").endswith("IDLE"))
    if (said := panel.ask("get error")) != "ERROR OK":
        raise CheckError(f"{name}: {said}")


def record(program: Path) -> None:
    """Beside LinuxCNC: run a program, and keep the joints in a file next to it."""
    with closing(Panel()) as panel, Path(f"{program}.samples").open("wb") as samples:
        panel.socket.settimeout(TIMEOUT_S)
        execute(panel, BEFORE, "before.ngc")
        with subprocess.Popen(
            ["cat", os.environ["LINUXCNC_JOINTS"]], stdout=samples
        ) as reader:
            try:
                execute(panel, program.read_text(), program.name)
            finally:
                reader.terminate()


def in_workpiece(joints: Array, height: float) -> Array:
    """Give the point that is `height` above the tool's tip, in the workpiece frame."""
    from_a_axis = joints[:, :3] - [0, 0, TOOL_MM - height] - TABLE - TO_A_AXIS
    level = turned(from_a_axis, 0, -joints[:, 3]) + TO_A_AXIS
    points: Array = turned(level, 2, -joints[:, 4]) - SHIFT
    for axis in (2, 1, 0):
        points = turned(points, axis, -TURN_DEG[axis])
    return points


def planned(text: str) -> tuple[Array, NDArray[np.bool_]]:
    """Give each cutter location, and whether each move between two is a rapid."""
    found = re.findall(r"^(RAPID\n)?GOTO/(.*)", text, re.MULTILINE)
    poses = np.array([numbers.split(",") for _, numbers in found], dtype=float)
    return poses, np.array([bool(rapid) for rapid, _ in found[1:]])


def nearest(tips: Array, path: Array, allowed: Array) -> Array:
    """Give each tip's move, its share of that move, and its distance from it."""
    way = np.diff(path, axis=0)
    square = np.maximum((way * way).sum(1), 1e-12)
    found = []
    for tip in tips:
        share = np.clip(((tip - path[:-1]) * way).sum(1) / square, 0, 1)
        distance = np.linalg.norm(tip - path[:-1] - share[:, None] * way, axis=1)
        move = np.argmin(distance / allowed)
        found.append((move, share[move], distance[move]))
    return np.array(found)


def judge(program: Path) -> str:
    """Compare the recorded joints with the planned path."""
    lines = Path(f"{program}.samples").read_text().splitlines()[:-1]
    joints = np.loadtxt(lines)[:, 1:]
    poses, rapid = planned(program.with_name("program.cls").read_text())
    at_feed, at_rapid = LINEARISATION_MM[program.name]
    allowed = TOLERANCE_MM + ROUNDING_MM + np.where(rapid, at_rapid, at_feed)
    tips = in_workpiece(joints, 0)
    found = nearest(tips, poses[:, :3], allowed)
    move, share, distance = found[:, 0].astype(int), found[:, 1:2], found[:, 2]
    on_path = distance <= allowed[move]

    # A busy computer may drop some samples, so a few moves may go unseen.
    long = ~rapid & (np.linalg.norm(np.diff(poses[:, :3], axis=0), axis=1) > 0.2)
    seen = np.isin(np.flatnonzero(long), move[on_path]).mean()
    if not seen > 0.9:
        raise CheckError(f"{program.name}: only {seen:.0%} of the cuts were made")
    # Before and after the path come the approach and the retreat.
    during = np.maximum.accumulate(on_path) & np.maximum.accumulate(on_path[::-1])[::-1]
    if (off := during & ~on_path).any():
        worst = 1e3 * distance[off].max()
        raise CheckError(f"{program.name}: {off.sum()} samples stray, {worst:.1f} µm")
    cutting = during & ~rapid[move]
    # The ball's centre decides what is cut, and a lagging tool axis would move it.
    centres = in_workpiece(joints[cutting], BALL_RADIUS_MM)
    centre_path = poses[:, :3] + BALL_RADIUS_MM * poses[:, 3:]
    centre = nearest(centres, centre_path, np.ones_like(allowed))[:, 2].max()
    if centre > allowed.min():
        raise CheckError(f"{program.name}: the ball strays by {1e3 * centre:.1f} µm")
    wanted = (1 - share) * poses[move, 3:] + share * poses[move + 1, 3:]
    sine = np.linalg.norm(np.cross(in_workpiece(joints, 1) - tips, wanted), axis=1)
    tilt = np.degrees(sine[cutting].max())
    swing = np.ptp(joints[cutting, 3:], axis=0)
    if tilt > AXIS_DEG or swing.min() < 10:
        raise CheckError(f"{program.name}: axis off by {tilt}°, A and C swing {swing}")
    return (
        f"{program.name}: {during.sum()} samples; cuts within "
        f"{1e3 * distance[cutting].max():.2f} µm of {1e3 * allowed.min():.1f} allowed, "
        f"the ball's centre within {1e3 * centre:.2f} µm, "
        f"rapids within {1e3 * distance[during & rapid[move]].max():.2f} µm, "
        f"tool axis within {tilt:.4f}°; A swings {swing[0]:.0f}° and C {swing[1]:.0f}°"
    )


def check(program: Path) -> str:
    """Check one program in a LinuxCNC of its own."""
    interpret(program)
    inside = [sys.executable, HERE / "programs.py", "--record", program]
    call(sys.executable, HERE / "run.py", "--", *inside)
    return judge(program)


def main() -> int:
    """Run the check."""
    parser = argparse.ArgumentParser(description="Check our G-code with LinuxCNC.")
    parser.add_argument("binary", type=Path)
    parser.add_argument("--record", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    try:
        if arguments.record:
            record(arguments.binary)
            return 0
        with tempfile.TemporaryDirectory() as out, ThreadPoolExecutor() as pool:
            plan(arguments.binary.resolve(), Path(out))
            programs = [Path(out, name) for name in LINEARISATION_MM]
            print(*pool.map(check, programs), sep="\n")
    except (CheckError, ControlError, OSError, subprocess.TimeoutExpired) as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
