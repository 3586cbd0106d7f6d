#!/usr/bin/env python3
"""Run config/line_sensor.py as a shop would complete it, for the simulated sensor.

Usage: completed_line_sensor.py SENSOR_PORT

It prints the address on which it serves, and ends when its standard input closes.
"""

import runpy
import socket
import struct
import sys
import threading
from array import array
from collections.abc import Generator
from pathlib import Path

EXAMPLE = Path(__file__).parents[2] / "config/line_sensor.py"
GREETING_BYTES = 40
HEADER = struct.Struct("<4IQ")


def measure() -> Generator[tuple[int, int, int, "array[float]"] | None, None, None]:
    """Read the simulated sensor, which stands in for a maker's library."""
    address = ("127.0.0.1", int(sys.argv[1]))
    with socket.create_connection(address) as link, link.makefile("rb") as stream:
        stream.read(GREETING_BYTES)
        while True:
            # A sign of life between profiles must do no harm.
            yield None
            _, count, trigger, encoder, time = HEADER.unpack(stream.read(HEADER.size))
            yield trigger, encoder, time, array("f", stream.read(4 * count))


def main() -> None:
    """Serve on a port that the system picks."""
    server = socket.create_server(("127.0.0.1", 0))
    serve = runpy.run_path(str(EXAMPLE))["serve"]
    threading.Thread(target=serve, args=(server, measure), daemon=True).start()
    print(f"127.0.0.1:{server.getsockname()[1]}", flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main()
