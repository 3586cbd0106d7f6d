#!/usr/bin/env python3
"""Run simulated cycles in a row, and show whether the service's memory stays flat.

Usage: cycles.py BINARY [--cycles N]

Memory, threads and open files are read between jobs. The first fifth of the run
is the baseline for the last fifth.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import Any

ENDS = ("done", "refused", "aborted", "faulted")
MAX_GROWTH = 1.1
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def ask(url: str, body: object = None) -> dict[str, Any]:
    """GET, or POST if there is a body."""
    data = None if body is None else json.dumps(body).encode()
    with DIRECT.open(url, data, timeout=60) as answer:
        return dict(json.load(answer))


def cycle(url: str, serial: str) -> dict[str, Any]:
    """Run one job to its end."""
    number = ask(f"{url}/api/jobs", {"part": "coupon", "serial": serial})["id"]
    while (job := ask(f"{url}/api/jobs/{number}"))["state"] not in ENDS:
        time.sleep(0.5)
    time.sleep(0.5)
    return job


def usage(process: int) -> dict[str, float]:
    """What the process holds now, and the most memory that it has held."""
    status = Path(f"/proc/{process}/status").read_text()
    values = {key: int(value) for key, value in re.findall(r"(\w+):\s+(\d+)", status)}
    return {
        "resident MB": values["VmRSS"] / 1e3,
        "peak MB": values["VmHWM"] / 1e3,
        "threads": values["Threads"],
        "open files": len(os.listdir(f"/proc/{process}/fd")),
    }


def measure(url: str, process: int, data: Path, cycles: int) -> bool:
    """Tell whether every job was done, with nothing growing."""
    rows, is_sound = [], True
    for number in range(1, cycles + 1):
        began, job = time.monotonic(), cycle(url, f"BENCH-{number}")
        rows.append(usage(process))
        is_sound &= job["state"] == "done"
        outcome = job["message"] or f"form {1e3 * job['form_mm']:.1f} µm"
        held = ", ".join(f"{value:.0f} {key}" for key, value in rows[-1].items())
        took = f"{time.monotonic() - began:.0f} s"
        print(f"{number} {job['state']}, {took}, {outcome}; {held}", flush=True)
        shutil.rmtree(data / f"jobs/{job['id']:06}")
    fifth = max(cycles // 5, 1)
    for key in ("resident MB", "threads", "open files"):
        first = statistics.median(row[key] for row in rows[:fifth])
        last = statistics.median(row[key] for row in rows[-fifth:])
        print(f"{key}: {first:.0f} at first, {last:.0f} at last: {last / first:.2f}")
        is_sound &= last <= MAX_GROWTH * first
    return is_sound


def main() -> int:
    """Start the service on a scratch folder, and measure it."""
    parser = argparse.ArgumentParser(description="Run simulated cycles in a row.")
    parser.add_argument("binary")
    parser.add_argument("--cycles", type=int, default=50)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as data:
        command = [
            args.binary,
            "run",
            "--simulate",
            "--ideal",
            "--listen",
            "127.0.0.1:0",
        ]
        with subprocess.Popen(
            [*command, "--data", data],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        ) as service:
            try:
                url = next(iter(service.stdout or ())).split()[-1]
                return int(not measure(url, service.pid, Path(data), args.cycles))
            finally:
                service.terminate()


if __name__ == "__main__":
    sys.exit(main())
