#!/usr/bin/env python3
"""Check both of our G-codes with LinuxCNC itself.

Usage, as root: programs.py BINARY

Plans the repair of a small blade that lies tilted on the table, for each layout that
LinuxCNC has a module for. A running LinuxCNC cuts it, and its joints at every servo
cycle, turned back into the workpiece's frame, must lie on the path of program.cls.
On the A/C table, `rs274` must accept each program too, the guard must stop it for each
kind of wrong setup, and a scan program must get past its M19.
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
# As in the .hal files and tools.tbl.
TABLE = np.array([2.5, -1.5, -620.0])
TO_A_AXIS = np.array([0.0, 0.3, 50.0])
TO_B_AXIS = np.array([-0.3, 0.0, 50.0])
HEAD_MM = 150.0
TOOL_MM = 120.37
# Each layout's example machine file, and what makes it the harness's machine.
MACHINES = {
    "ac-table": ("simulated.toml", []),
    "bc-table": ("machines/bc-table.toml", []),
    "fork-head": (
        "machines/fork-head.toml",
        [("[0.3, 0.0, 150.0]", "[0, 0, 150]"), ("[0.1, -0.2, 0.0]", "[0, 0, 0]")],
    ),
}
# What spoils the setup by 0.05 mm, and what the guard then says.
SPOILS = {
    "G10 L1 P1 Z120.42": "TOOL LENGTH",
    "G10 L1 P1 R3.95": "TOOL RADIUS",
    "G10 L2 P4 X2.55": "X OF THE DATUM",
    "G10 L2 P4 Z-620.05": "Z OF THE DATUM",
}
TURN_DEG = (0.0, -15.0, 20.0)
SHIFT = np.array([-12.0, 6.0, 70.0])
CHORD_MM = 0.002
# How far a control may round the path, in every dialect.
TOLERANCE_MM = 2 * CHORD_MM
ROUNDING_MM = 0.0003
BALL_RADIUS_MM = 4.0
# LinuxCNC has no tolerance for its rotary axes. This is half of what a cutting move turns.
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
[tool]
length_mm = {TOOL_MM}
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
OFFSET = "G21 G10 L2 P4 X{} Y{} Z{}\n".format(*TABLE)
BEFORE = f"{OFFSET}G92 X3 Y4\nG43 H1\nM428\nM2\n"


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
    name, changes = MACHINES[out.name]
    machine = (HERE.parents[2] / "config" / name).read_text()
    for old, new in changes:
        machine = replaced(machine, old, new)
    keys = '[programs]\ndialects = ["linuxcnc", "linuxcnc-joints"]'
    (out / "machine.toml").write_text(replaced(machine, "\n[programs]", f"\n{keys}"))
    files = ["--part", "part.toml", "--scan", "scan.xyz", "--config", "machine.toml"]
    call(binary, "repair", *files, "--out", ".", home=out)


def plan_scan(binary: Path, out: Path) -> None:
    """Write the scan program for a LinuxCNC that changes its sensor in by itself."""
    machine = (out / "machine.toml").read_text()
    machine = replaced(machine, "\n[cnc]", "\n[linuxcnc]")
    (out / "own.toml").write_text(machine)
    files = ["--part", "part.toml", "--config", "own.toml", "--out", "scan"]
    call(binary, "scan", "--plan-only", *files, home=out)


def interpret(program: Path) -> None:
    """Have the stand-alone interpreter make every feed move of a program."""
    with tempfile.TemporaryDirectory() as home:
        shutil.copytree(HERE, home, dirs_exist_ok=True)
        options = ["-g", "-i", "mill.ini", "-t", "tools.tbl"]
        whole = Path(home, "whole.ngc")
        # By itself it counts its parameters in inches, so each guard would stop it.
        unguarded = re.sub(r"\(ABORT,.*\nM2\n", "", program.read_text())
        whole.write_text(OFFSET + unguarded)
        calls = call("rs274", *options, whole, home=Path(home))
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


def try_guards(program: Path) -> None:
    """Beside LinuxCNC: each wrong setup stops the program, and a scan runs through."""
    with closing(Panel()) as panel:
        panel.socket.settimeout(TIMEOUT_S)
        for spoil, wanted in SPOILS.items():
            execute(panel, f"{OFFSET}G10 L1 P1 Z{TOOL_MM} R4\n{spoil}\nM2\n", "set.ngc")
            before = panel.ask("get joint_pos").split()
            said = "nothing"
            try:
                execute(panel, program.read_text(), program.name)
            except (CheckError, ControlError) as error:
                said = f"{error} {panel.ask('get error')}"
            after = panel.ask("get joint_pos").split()
            # LinuxCNC tells a radius only once the tool is loaded, at retract height.
            if wanted == "TOOL RADIUS":
                before[3] = "-1.000000"
            if wanted not in said or before != after:
                raise CheckError(f"after {spoil}: {said}, from {before} to {after}")
        scan = program.with_name("scan") / "scan.ngc"
        if "M19" not in scan.read_text():
            raise CheckError("the scan does not orient the spindle")
        execute(panel, scan.read_text(), scan.name)


def on_table(layout: str, joints: Array, height: float) -> Array:
    """Give the point that is `height` above the tool's tip, by the module's formula."""
    slides, tilt, turn = joints[:, :3] - TABLE, joints[:, 3], joints[:, 4]
    down = np.tile([0, 0, height - TOOL_MM], (len(joints), 1))
    if layout == "fork-head":
        pivot = np.array([0, 0, HEAD_MM])
        swung: Array = slides + pivot + turned(turned(down - pivot, 1, -tilt), 2, turn)
        return swung
    axis, to_axis = (0, TO_A_AXIS) if layout == "ac-table" else (1, TO_B_AXIS)
    return turned(turned(slides + down - to_axis, axis, -tilt) + to_axis, 2, -turn)


def in_workpiece(layout: str, joints: Array, height: float) -> Array:
    """Give the point that is `height` above the tool's tip, in the workpiece frame."""
    points: Array = on_table(layout, joints, height) - SHIFT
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
    layout = program.parent.name
    lines = Path(f"{program}.samples").read_text().splitlines()[:-1]
    joints = np.loadtxt(lines)[:, 1:]
    poses, rapid = planned(program.with_name("program.cls").read_text())
    at_feed, at_rapid = LINEARISATION_MM[program.name]
    allowed = TOLERANCE_MM + ROUNDING_MM + np.where(rapid, at_rapid, at_feed)
    tips = in_workpiece(layout, joints, 0)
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
    centres = in_workpiece(layout, joints[cutting], BALL_RADIUS_MM)
    centre_path = poses[:, :3] + BALL_RADIUS_MM * poses[:, 3:]
    centre = nearest(centres, centre_path, np.ones_like(allowed))[:, 2].max()
    if centre > allowed.min():
        raise CheckError(f"{program.name}: the ball strays by {1e3 * centre:.1f} µm")
    wanted = (1 - share) * poses[move, 3:] + share * poses[move + 1, 3:]
    sine = np.linalg.norm(
        np.cross(in_workpiece(layout, joints, 1) - tips, wanted), axis=1
    )
    tilt = np.degrees(sine[cutting].max())
    swing = np.ptp(joints[cutting, 3:], axis=0)
    if tilt > AXIS_DEG or swing.min() < 10:
        raise CheckError(f"{program.name}: axis off by {tilt}°, the axes swing {swing}")
    return (
        f"{layout}, {program.name}: {during.sum()} samples; cuts within "
        f"{1e3 * distance[cutting].max():.2f} µm of {1e3 * allowed.min():.1f} allowed, "
        f"the ball's centre within {1e3 * centre:.2f} µm, "
        f"rapids within {1e3 * distance[during & rapid[move]].max():.2f} µm, "
        f"tool axis within {tilt:.4f}°; the axes swing {swing.round()}°"
    )


def check(program: Path) -> str:
    """Check one program in a LinuxCNC of its own."""
    if program.parent.name == "ac-table":
        interpret(program)
    beside_linuxcnc("--record", program)
    return judge(program)


def check_guards(binary: Path, program: Path) -> str:
    """Check the guards and the scan in a LinuxCNC of their own."""
    plan_scan(binary, program.parent)
    beside_linuxcnc("--guards", program)
    return f"the guard stops at each of {len(SPOILS)} errors of 0.05 mm, and M19 works"


def beside_linuxcnc(flag: str, program: Path) -> None:
    """Run a part of this script beside a LinuxCNC of the program's layout."""
    harness = [sys.executable, HERE / "run.py", "--layout", program.parent.name]
    call(*harness, "--", sys.executable, HERE / "programs.py", flag, program)


def main() -> int:
    """Run the check."""
    parser = argparse.ArgumentParser(description="Check our G-code with LinuxCNC.")
    parser.add_argument("binary", type=Path)
    parser.add_argument("--record", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--guards", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    try:
        if arguments.record or arguments.guards:
            (record if arguments.record else try_guards)(arguments.binary)
            return 0
        binary = arguments.binary.resolve()
        with tempfile.TemporaryDirectory() as out, ThreadPoolExecutor(2) as pool:
            folders = [Path(out, layout) for layout in MACHINES]
            for folder in folders:
                folder.mkdir()
                plan(binary, folder)
            guards = pool.submit(check_guards, binary, folders[0] / "program.ngc")
            programs = [
                folder / name for folder in folders for name in LINEARISATION_MM
            ]
            for said in pool.map(check, programs):
                print(said, flush=True)
            print(guards.result())
    except (CheckError, ControlError, OSError, subprocess.TimeoutExpired) as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
