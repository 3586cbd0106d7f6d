#!/usr/bin/env python3
"""Have the service take a short blade through a whole cycle on a real LinuxCNC.

Usage, as root: linuxcnc_cycle.py BINARY

The simulated blade is only looked at, so the rescan must find that it was not cut.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

from checking import CheckError, replaced
from live_scans import HERE, TIMEOUT_S, call, linuxcnc_cell

PART = """name = "short"
[nominal]
file = "short.csv"
span_axis = "x"
leading_edge = "+z"
[repair]
kind = "leading-edge"
transition_mm = 1.5
max_chord_loss_mm = 1.0
[tool]
length_mm = 120.37
[cutting]
feed_mm_min = 6000
stepover_mm = 1.0
scallop_mm = 0.03
"""
CYCLE = "queued datum scan plan verify approval deliver cut rescan report done"
ENDS = ("done", "refused", "aborted", "faulted")
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))

Json = dict[str, Any]


class Service:
    """The API, used as an operator would."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.confirmed: list[str] = []

    def ask(self, path: str, body: object = None) -> Json:
        """GET, or POST if there is a body."""
        data = None if body is None else json.dumps(body).encode()
        with DIRECT.open(f"{self.url}/api/{path}", data, timeout=30) as answer:
            return dict(json.loads(answer.read() or "{}"))

    def operate(self, abort_if: Callable[[Json], bool]) -> Json:
        """Start a job, and agree to all that it asks."""
        job = f"jobs/{self.ask('jobs', {'part': 'short', 'serial': 'L-1'})['id']}"
        self.confirmed, deadline = [], time.monotonic() + TIMEOUT_S
        while (record := self.ask(job))["state"] not in ENDS:
            status = self.ask("status")
            if time.monotonic() > deadline:
                raise CheckError(f"it stands still: {status}")
            if abort_if(status):
                self.ask(f"{job}/abort", {})
            elif status["awaits"] == "approval":
                self.ask(f"{job}/approve", {})
            elif status["awaits"] == "clamping":
                self.confirmed.append(status["next"].split(",")[0])
                self.ask(f"{job}/confirm", {})
            time.sleep(0.1)
        return record


def judge(service: Service, data: Path) -> None:
    """An aborted job stops the machine, and a whole one leaves no program behind."""
    job = service.operate(lambda status: status["activity"] == "scanning view 1")
    time.sleep(1.5)
    stands_at = service.ask("live")["axes"]
    time.sleep(1)
    if job["state"] != "aborted" or service.ask("live")["axes"] != stands_at:
        raise CheckError(f"the machine went on from {stands_at} after {job}")
    for _ in range(3):
        job = service.operate(lambda _: False)
        # LinuxCNC does not run in real time here, so load can stall it.
        if "poses were too uncertain" not in job["message"]:
            break
    if " ".join(change["state"] for change in job["changes"]) != CYCLE:
        raise CheckError(f"{job}")
    if service.confirmed != ["clamp the blade", "put the mill in", "put the sensor in"]:
        raise CheckError(f"it asked for {service.confirmed}")
    if "check the tool and its length" not in str(job["warnings"]):
        raise CheckError(f"the uncut blade passed: {job['warnings']}")
    if "G1" in Path(os.environ["LINUXCNC_PROGRAMS"], "program.ngc").read_text():
        raise CheckError("the finishing program is still there")
    if "EMCTOO" in (data / f"jobs/{job['id']:06}/machine.toml").read_text():
        raise CheckError("the job's folder has the control's password")


def inside(binary: str, out: Path) -> None:
    """The part that runs in LinuxCNC's network."""
    (out / "idle.ngc").write_text("M2\n")
    call(sys.executable, HERE / "linuxcnc/programs.py", "--record", out / "idle.ngc")
    part = out / "data/parts/short/part.toml"
    part.parent.mkdir(parents=True)
    part.write_text(PART)
    sections = (HERE.parents[1] / "config/parts/coupon.csv").read_text()
    part.with_name("short.csv").write_text(replaced(sections, "\n2,110,", "\n2,16,"))
    with linuxcnc_cell(binary, out, "--part", str(part)) as config:
        said = call(binary, "doctor", "--config", config, "--part", part)
        if "pass the guard" not in said:
            raise CheckError(f"doctor did not run the guard: {said}")
        command = [binary, "run", "--config", str(config), "--listen", "127.0.0.1:0"]
        command += ["--data", str(out / "data")]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                url = next(iter(process.stdout or ())).split()[-1]
                judge(Service(url), out / "data")
            finally:
                process.terminate()
    print("linuxcnc: the service aborts a scan, and runs a whole cycle")


def main() -> int:
    """Run the check."""
    parser = argparse.ArgumentParser(description="Run a cycle on LinuxCNC.")
    parser.add_argument("binary", type=os.path.abspath)
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if not args.inside:
        harness = [sys.executable, str(HERE / "linuxcnc/run.py"), "--stamp", "due"]
        inner = [sys.executable, __file__, args.binary, "--inside"]
        return subprocess.run([*harness, "--", *inner], check=False).returncode
    try:
        with tempfile.TemporaryDirectory() as scratch:
            inside(args.binary, Path(scratch))
    except (CheckError, OSError) as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
