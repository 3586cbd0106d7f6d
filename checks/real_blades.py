#!/usr/bin/env python3
"""Repair public blade designs under simulated wear, and judge the true workpiece.

Usage: real_blades.py BINARY DATA_FOLDER
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

NOSE_LIMIT_MM = 0.015
TIMEOUT_S = 600


@dataclass(frozen=True)
class Blade:
    """A model under the data folder, and what its part file must say of it."""

    file: str
    span_axis: str
    leading_edge: str
    unit: str = "mm"


BLADES = [Blade("blades/rotor37_profile.curve", "x", "-z", "cm")]


def part_file(blade: Blade, data: Path) -> str:
    """The least that a part file can say."""
    return f"""name = "{Path(blade.file).name}"
[nominal]
file = {json.dumps(str(data.resolve() / blade.file))}
unit = "{blade.unit}"
span_axis = "{blade.span_axis}"
leading_edge = "{blade.leading_edge}"
[repair]
kind = "leading-edge"
max_chord_loss_mm = 1.0
"""


def repair(binary: str, blade: Blade, data: Path) -> bool:
    """Run one demo, print its figures, and tell whether they are within limits."""
    with tempfile.TemporaryDirectory() as scratch:
        part, out = Path(scratch, "part.toml"), Path(scratch, "out")
        part.write_text(part_file(blade, data))
        command = [binary, "demo", "--part", str(part), "--out", str(out)]
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=TIMEOUT_S, check=False
        )
        if done.returncode:
            print(f"{blade.file}: exit {done.returncode}\n{done.stderr}")
            return False
        truth = json.loads((out / "simulator.json").read_text())
    form, uncut = truth["nose_form_mm"], truth["nose_uncut_share"]
    print(f"{blade.file}: nose form {form:.4f} mm, {uncut:.2%} uncut")
    return bool(form <= NOSE_LIMIT_MM and uncut == 0)


def main() -> int:
    """Repair every blade."""
    parser = argparse.ArgumentParser(description="Repair public blade designs.")
    parser.add_argument("binary", help="the recontour executable")
    parser.add_argument("data", type=Path, help="the folder of models")
    args = parser.parse_args()
    passed = [repair(args.binary, blade, args.data) for blade in BLADES]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
