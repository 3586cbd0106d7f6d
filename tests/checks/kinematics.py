#!/usr/bin/python3
"""Compare `recontour pose` with Orocos KDL, on every example machine.

Usage: kinematics.py BINARY

It needs Debian's python3-pykdl, and so Debian's own Python.
"""

import random
import subprocess
import sys
import tomllib
from math import dist, radians
from pathlib import Path
from typing import Any

import PyKDL as kdl  # type: ignore[import-not-found]
from checking import CheckError, require

MACHINES = Path(__file__).resolve().parents[2] / "config/machines"
TOOL_MM = 120.0
POSES = 200
LIMIT_MM = 0.0001
DIRECTIONS = {"A": (1, 0, 0), "B": (0, 1, 0), "C": (0, 0, 1)}


def tip_and_holder(kinematics: dict[str, Any], pose: list[float]) -> list[list[float]]:
    """Give the tool's two ends in the table frame, by a chain from work to tool."""
    centre = kinematics["table_centre_mm"]
    chain, values = kdl.Chain(), []
    to_machine = kdl.Frame(-kdl.Vector(*centre))
    chain.addSegment(kdl.Segment(kdl.Joint(), to_machine))
    for carried in ("work", "tool"):
        if carried == "tool":
            for slide in (kdl.Joint.TransX, kdl.Joint.TransY, kdl.Joint.TransZ):
                chain.addSegment(kdl.Segment(kdl.Joint(slide), kdl.Frame()))
            values += pose[:3]
        for role, degrees in (("turn", pose[4]), ("tilt", pose[3])):
            axis = kinematics[role]
            if axis["carries"] == carried:
                point = kdl.Vector(*axis.get("point_mm", centre))
                way = kdl.Vector(*axis.get("direction", DIRECTIONS[axis["letter"]]))
                joint = kdl.Joint(role, point, way, kdl.Joint.RotAxis)
                chain.addSegment(kdl.Segment(joint, kdl.Frame()))
                values.append(radians(-degrees if axis.get("reversed") else degrees))
    joints, spindle = kdl.JntArray(len(values)), kdl.Frame()
    for i, value in enumerate(values):
        joints[i] = value
    kdl.ChainFkSolverPos_recursive(chain).JntToCart(joints, spindle)
    return [list(spindle * kdl.Vector(0, 0, height)) for height in (-TOOL_MM, 0)]


def check(binary: str, machine: Path) -> None:
    """Compare both ends of the tool at random poses."""
    rng = random.Random(1)
    poses = [[rng.uniform(-400, 400) for _ in range(5)] for _ in range(POSES)]
    command = [binary, "pose", "--config", str(machine), "--length", str(TOOL_MM)]
    command += [f"--at={','.join(map(str, pose))}" for pose in poses]
    lines = subprocess.check_output(command, text=True).splitlines()
    kinematics = tomllib.loads(machine.read_text())["kinematics"]
    worst = 0.0
    for pose, line in zip(poses, lines, strict=True):
        numbers = [float(word[1:]) for word in line.split()]
        tip, axis = numbers[:3], numbers[3:]
        holder = [at + TOOL_MM * along for at, along in zip(tip, axis, strict=True)]
        worst = max(worst, *map(dist, [tip, holder], tip_and_holder(kinematics, pose)))
    require(worst < LIMIT_MM, f"{machine.stem} is within {1e3 * worst:.4f} µm of KDL")


def main() -> int:
    """Run the check."""
    try:
        machines = sorted(MACHINES.glob("*.toml"))
        require(machines, f"there are {len(machines)} example machines")
        for machine in machines:
            check(sys.argv[1], machine)
    except (CheckError, subprocess.CalledProcessError) as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
