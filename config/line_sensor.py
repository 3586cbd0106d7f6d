#!/usr/bin/env python3
"""Hand a line sensor's profiles to recontour. docs/line-sensor.md has the protocol.

Complete `measure` with your sensor maker's calls, and enter the figures below.
"""

import socket
import struct
from array import array
from collections.abc import Callable, Generator
from contextlib import closing, suppress

ADDRESS = ("127.0.0.1", 24700)  # `address` of [line_sensor] in the machine file
COLUMNS = 3200
FIRST_X_MM = -20.0  # X is 0 in the middle of the laser line
PITCH_MM = 0.0125
PERIOD_S = 0.001  # between two profiles; with a clock, the shortest
HAS_CLOCK = True  # whether the sensor stamps each profile with its own time
ENCODER_COUNTS = 0  # between two triggers; 0 if the sensor runs freely

ALIVE, HEIGHTS, FAILURE = 0, 1, 3
# The trigger count, the encoder count, the time in ns, and a height in mm for each
# column. Heights are 0 at the reference distance, and rise towards the head.
Profiles = Generator[tuple[int, int, int, "array[float]"] | None, None, None]


def measure() -> Profiles:
    """Start the sensor, yield each profile at once, and stop it in a `finally`.

    Give the heights as array("f"), with NaN for a point that was not measured.
    While no profile comes, as when an encoder's axis stands, yield None every second.
    """
    raise NotImplementedError("complete measure() with your sensor maker's calls")


def message(kind: int, count: int, trigger: int, encoder: int, time_ns: int) -> bytes:
    """Return the header of a message."""
    return struct.pack("<4IQ", kind, count, trigger % 2**32, encoder % 2**32, time_ns)


def relay(client: socket.socket, source: Callable[[], Profiles]) -> None:
    """Send the greeting, and then profiles until recontour hangs up."""
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    line = (COLUMNS, FIRST_X_MM, PITCH_MM, PERIOD_S, ENCODER_COUNTS)
    client.sendall(struct.pack("<4s3I2fdI4x", b"RCLS", 1, HAS_CLOCK, *line))
    try:
        with closing(source()) as profiles:
            for profile in profiles:
                if profile is None:
                    client.sendall(message(ALIVE, 0, 0, 0, 0))
                    continue
                *counts, heights = profile
                header = message(HEIGHTS, len(heights), *counts)
                client.sendall(header + heights.tobytes())
    except Exception as error:  # noqa: BLE001 - the operator is to see any failure
        text = str(error).encode()[:200]
        client.sendall(message(FAILURE, len(text), 0, 0, 0) + text)


def serve(server: socket.socket, source: Callable[[], Profiles]) -> None:
    """Serve one client after another."""
    while True:
        with server.accept()[0] as client, suppress(OSError):
            relay(client, source)


if __name__ == "__main__":
    serve(socket.create_server(ADDRESS), measure)
