#!/usr/bin/env python3
"""Check the simulated control with pyLSV2, a client that is used on real controls.

Usage: lsv2_client.py BINARY

Starts `BINARY sim`, connects, reads the axes and the state, reads the PLC, sends a
file of many blocks, receives it and compares, and records the axes with the
oscilloscope. Exits 0 if all of that works.
"""

import argparse
import itertools
import random
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyLSV2  # type: ignore[import-untyped]
from checking import CheckError, require

START_TIMEOUT_S = 60.0
REPLY_TIMEOUT_S = 30.0
FILE_SIZE = 100_000
SCOPE_BLOCKS = 3
SCOPE_INTERVAL_US = 3000
DIRECTORY = "TNC:\\CHECK"


@contextmanager
def simulator(binary: str) -> Iterator[int]:
    """Run the simulator on free loopback ports, and give the control's."""
    command = [binary, "sim", "--sensor-port", "0", "--cnc-port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        # Killing a silent simulator closes its output, which ends the wait below.
        watchdog = threading.Timer(START_TIMEOUT_S, process.kill)
        watchdog.start()
        try:
            for line in process.stdout or ():
                if found := re.fullmatch(r"cnc 127\.0\.0\.1:(\d+)", line.strip()):
                    watchdog.cancel()
                    yield int(found[1])
                    return
            raise CheckError("the simulator announces its control's port")
        finally:
            watchdog.cancel()
            process.kill()


def check_queries(control: pyLSV2.LSV2) -> None:
    """Read what a monitoring client reads."""
    require(control.versions.is_itnc(), "the control is an iTNC")
    axes = control.axes_location() or {}
    require(list(axes) == list("XYZAC"), f"the axes are X, Y, Z, A and C: {axes}")
    require(control.program_status() == pyLSV2.PgmState.IDLE, "no program is running")
    require(control.get_error_messages() == [], "no error is pending")
    # pyLSV2 counts double words, not bytes.
    feed = control.read_plc_memory(388 // 4, pyLSV2.MemoryType.DWORD, 1)
    require(feed == [0], f"the feed rate in D388 is 0: {feed}")


def check_files(control: pyLSV2.LSV2, folder: Path) -> None:
    """Send a file twice, the second time over the first, and get each back."""
    require(control.make_directory(DIRECTORY), f"{DIRECTORY} is made")
    remote = f"{DIRECTORY}\\ROUND.H"
    for seed in (1, 2):
        sent, received = folder / f"sent{seed}", folder / f"received{seed}"
        sent.write_bytes(random.Random(seed).randbytes(FILE_SIZE))
        stored = control.send_file(sent, remote, override_file=True, binary_mode=True)
        require(stored, f"{FILE_SIZE} bytes are sent to {remote}")
        fetched = control.recive_file(remote, received, binary_mode=True)
        require(fetched, f"{remote} is received")
        require(received.read_bytes() == sent.read_bytes(), "the two are the same")


def check_scope(control: pyLSV2.LSV2) -> None:
    """Record the axes. This comes last, since pyLSV2 never ends a recording."""
    signals = [s for s in control.read_scope_signals() if s.channel_name == "s actual"]
    names = [signal.signal_name for signal in signals]
    require(names == list("XYZAC"), f"the oscilloscope offers the axes: {names}")
    readings = control.real_time_readings(signals, REPLY_TIMEOUT_S, SCOPE_INTERVAL_US)
    blocks = list(itertools.islice(readings, SCOPE_BLOCKS))
    counters = [block.seqence_nr() for block in blocks]
    require(len(counters) == SCOPE_BLOCKS, f"blocks arrive: {counters}")
    # Only the last two are sure to be neighbours: pyLSV2 drops the second block.
    require(counters[-1] - counters[-2] == 32, "each block has the next 32 samples")
    for signal, recorded in zip(signals, blocks[-1].get_data(), strict=True):
        at_home = recorded.data == [0] * 32 and recorded.factor == 0.0001
        require(at_home, f"{signal.signal_name} is at home, in steps of 0.0001")


def main() -> int:
    """Run the check."""
    parser = argparse.ArgumentParser(description="Check the simulator with pyLSV2.")
    parser.add_argument("binary", help="the recontour executable")
    binary = parser.parse_args().binary
    try:
        with (
            simulator(binary) as port,
            tempfile.TemporaryDirectory() as folder,
            # Safe mode would keep the client from the login that reads the axes.
            pyLSV2.LSV2("127.0.0.1", port, REPLY_TIMEOUT_S, safe_mode=False) as control,
        ):
            check_queries(control)
            check_files(control, Path(folder))
            check_scope(control)
    except (CheckError, OSError) as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
