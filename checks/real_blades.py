#!/usr/bin/env python3
"""Repair public blade designs under simulated wear, and judge the true workpiece.

Usage: real_blades.py BINARY DATA_FOLDER
"""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

NOSE_LIMIT_MM = 0.010
TIMEOUT_S = 600


@dataclass(frozen=True)
class Blade:
    """A model under the data folder, and what its part file must say of it."""

    file: str
    span_axis: str
    leading_edge: str
    unit: str = ""


LOFTED = [
    "one-closed-face.step",
    "two-faces-inch.step",
    "two-faces.igs",
    "two-faces.step",
    "with-root.step",
]
BLADES = [
    Blade("blades/e3_hpt_rotor2.igs", "z", "-x"),
    Blade("blades/hannover_4ac_rotor1.crv", "y", "-z"),
    Blade("blades/rotor37_autoblade.geomTurbo", "x", "-z"),
    Blade("blades/rotor37_profile.curve", "x", "-z", "cm"),
    Blade("blades/turbine_blade_scan.stl", "z", "+x"),
    Blade("blades/vki_turbine_blade.step", "x", "-z", "m"),
    *(Blade(f"lofted/{name}", "z", "-x") for name in LOFTED),
]


def part_file(blade: Blade, data: Path) -> str:
    """The least that a part file can say."""
    unit = f'unit = "{blade.unit}"' if blade.unit else ""
    return f"""name = "{Path(blade.file).name}"
[nominal]
file = {json.dumps(str(data.resolve() / blade.file))}
{unit}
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
        report = json.loads((out / "report.json").read_text())
    form, uncut = truth["nose_form_mm"], truth["nose_uncut_share"]
    rescanned, faired = report["after"]["nose_form_mm"], report["nominal_fairing_mm"]
    figures = f"nose form {form:.4f}, rescanned {rescanned:.4f}, faired {faired:.4f} mm"
    print(f"{blade.file}: {figures}; {uncut:.2%} uncut", flush=True)
    return bool(form <= NOSE_LIMIT_MM and uncut == 0)


def main() -> int:
    """Repair every blade."""
    parser = argparse.ArgumentParser(description="Repair public blade designs.")
    parser.add_argument("binary", help="the recontour executable")
    parser.add_argument("data", type=Path, help="the folder of models")
    args = parser.parse_args()
    # A demo mostly waits for its machine, so two can run at once.
    with ThreadPoolExecutor(2) as pool:
        passed = list(pool.map(lambda one: repair(args.binary, one, args.data), BLADES))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
