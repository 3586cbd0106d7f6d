"""A HAL component that writes each servo cycle's joint positions to a FIFO.

The servo thread queues its positions with the time since its previous cycle. The sum
of those intervals is its clock, short of a constant. No cycle is read before it has
run, so the least difference between our clock and that sum is the constant, to within
the quickest hand-over. A late reader thus delays a line but does not falsify its time.
"""

import importlib
import math
import os
import sys
import time

FIFO = "joints"
PAUSE_S = 0.0004


class Outlet:
    """The FIFO's writing end. What nobody takes is dropped."""

    def __init__(self) -> None:
        """Start with no reader."""
        self.descriptor: int | None = None

    def write(self, line: str) -> None:
        """Write the whole line or none of it, without waiting."""
        try:
            if self.descriptor is None:
                self.descriptor = os.open(FIFO, os.O_WRONLY | os.O_NONBLOCK)
            os.write(self.descriptor, line.encode())
        except BlockingIOError:
            pass
        except OSError:
            # Closing discards what the last reader left behind.
            if self.descriptor is not None:
                os.close(self.descriptor)
            self.descriptor = None


def main() -> None:
    """Copy cycles until LinuxCNC ends."""
    period_ns = int(sys.argv[1])
    on_schedule = os.environ["STAMP"] == "due"
    # By name, or type checkers take the repository's hal folder for it.
    hal = importlib.import_module("hal")
    component = hal.component("joints")
    cycles = hal.stream(component, hal.sampler_base, "sfffff")
    component.ready()
    outlet = Outlet()
    servo_ns, offset_ns = 0, math.inf
    while True:
        cycle = cycles.read()
        if cycle is None:
            time.sleep(PAUSE_S)
            continue
        now_ns = time.monotonic_ns()
        interval_ns, *joints = cycle
        # The interval is a 32-bit count, which a stall of 2 s makes negative.
        servo_ns += period_ns if on_schedule else interval_ns % 2**32
        offset_ns = min(offset_ns, now_ns - servo_ns)
        unix_s = (servo_ns + offset_ns + unix_offset_ns()) / 1e9
        outlet.write(" ".join(f"{value:.6f}" for value in (unix_s, *joints)) + "\n")


def unix_offset_ns() -> int:
    """Give Unix time less monotonic time, read with no interruption between them."""
    while True:
        before, unix, after = time.monotonic_ns(), time.time_ns(), time.monotonic_ns()
        if after - before < 20_000:
            return unix - before


if __name__ == "__main__":
    main()
