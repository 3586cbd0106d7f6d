#!/usr/bin/env python3
"""Repair public blade designs, worn or welded, and judge the true workpiece.

Usage: real_blades.py BINARY DATA_FOLDER [--welds] [--jobs N]
"""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

NOSE_LIMIT_MM = 0.010
STEP_LIMIT_MM = 0.010
VOLUME_LIMIT = 0.02
TIMEOUT_S = 600
LEADING = 'kind = "leading-edge"\nmax_chord_loss_mm = 1.0'
TRAILING = 'kind = "trailing-edge"\nmax_chord_loss_mm = 1.0'
GENEROUS = 'kind = "leading-edge"\nmax_chord_loss_mm = 3.0'


@dataclass(frozen=True)
class Blade:
    """A model under the data folder, and what its part file must say of it."""

    file: str
    span_axis: str
    leading_edge: str
    unit: str = ""


ROTOR_37 = Blade("blades/rotor37_profile.curve", "x", "-z", "cm")
LOFTED = [
    "one-closed-face.step",
    "two-faces-inch.step",
    "two-faces.igs",
    "two-faces.step",
    "with-root.step",
]
SCANNED = Blade("blades/turbine_blade_scan.stl", "z", "+x")
BLADES = [
    Blade("blades/e3_hpt_rotor2.igs", "z", "-x"),
    Blade("blades/hannover_4ac_rotor1.crv", "y", "-z"),
    Blade("blades/rotor37_autoblade.geomTurbo", "x", "-z"),
    ROTOR_37,
    SCANNED,
    Blade("blades/vki_turbine_blade.step", "x", "-z", "m"),
    *(Blade(f"lofted/{name}", "z", "-x") for name in LOFTED),
]


def part_file(blade: Blade, data: Path, keys: str) -> str:
    """The least that a part file can say."""
    unit = f'unit = "{blade.unit}"' if blade.unit else ""
    return f"""name = "{Path(blade.file).name}"
[nominal]
file = {json.dumps(str(data.resolve() / blade.file))}
{unit}
span_axis = "{blade.span_axis}"
leading_edge = "{blade.leading_edge}"
[repair]
{keys}
"""


def demo(binary: str, part: str, *flags: str) -> tuple[Json, Json]:
    """Run one demo. Give its report, and the simulator's truth if a blade was cut."""
    with tempfile.TemporaryDirectory() as scratch:
        path, out = Path(scratch, "part.toml"), Path(scratch, "out")
        path.write_text(part)
        command = [
            binary,
            "demo",
            "--ideal",
            "--part",
            str(path),
            "--out",
            str(out),
            *flags,
        ]
        for _ in range(2):
            done = subprocess.run(
                command, capture_output=True, text=True, timeout=TIMEOUT_S, check=False
            )
            # A busy computer upsets the simulator's clock, and the scan is rejected.
            if done.returncode != 1 or "poses were too uncertain" not in done.stderr:
                break
            print(f"to be scanned again: {done.stderr.splitlines()[-1]}", flush=True)
        is_refused = done.returncode == 3 and not list(out.glob("program.*"))
        if done.returncode and not (is_refused and "--underfilled" in flags):
            raise RuntimeError(f"exit {done.returncode}\n{part}\n{done.stderr}")
        report = json.loads((out / "report.json").read_text())
        truth = out / "simulator.json"
        return report, json.loads(truth.read_text()) if truth.exists() else {}


def weld(binary: str, data: Path, kind: str, *flags: str) -> bool:
    """Cut a weld off Rotor 37, or see that it is refused."""
    # Scanning only the outer part saves time.
    span = "span_mm = [228, 260]" if kind == "tip" else ""
    part = part_file(ROTOR_37, data, f'kind = "weld"\ntolerance_mm = 0.05\n{span}')
    report, truth = demo(binary, part, "--weld", kind, *flags)
    if flags:
        print(f"underfilled {kind}: {report['reasons']}", flush=True)
        return "not enough material" in str(report["reasons"])
    error = report["weld"]["volumes"]["deposit_mm3"] / truth["deposit_mm3"] - 1
    figures = ", ".join(f"{k} {v:.4f}" for k, v in truth.items() if k.endswith("_mm"))
    print(f"welded {kind}: {figures}; deposit {error:+.1%}", flush=True)
    return bool(truth["step_mm"] <= STEP_LIMIT_MM and abs(error) <= VOLUME_LIMIT)


def repair(binary: str, blade: Blade, data: Path, keys: str = LEADING) -> bool:
    """Repair a worn edge, print its figures, and tell whether they are in limits."""
    report, truth = demo(binary, part_file(blade, data, keys))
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
    parser.add_argument("--welds", action="store_true", help="in place of edges")
    parser.add_argument("--jobs", type=int, default=3, help="demos at a time")
    args = parser.parse_args()
    welds = [["patch"], ["tip"], ["tip", "--underfilled"]]
    # A demo mostly waits for its machine, so several can run at once.
    with ThreadPoolExecutor(args.jobs) as pool:
        if args.welds:
            jobs = [pool.submit(weld, args.binary, args.data, *one) for one in welds]
        else:
            jobs = [pool.submit(repair, args.binary, one, args.data) for one in BLADES]
            for blade, keys in [(ROTOR_37, TRAILING), (SCANNED, GENEROUS)]:
                jobs.append(pool.submit(repair, args.binary, blade, args.data, keys))
    return 0 if all(job.result() for job in jobs) else 1


if __name__ == "__main__":
    sys.exit(main())
