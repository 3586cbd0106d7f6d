#!/usr/bin/env python3
"""Run a command beside a PLC that pymodbus plays, on TCP and on RTU.

Usage: modbus_peer.py [--expect-signals] -- COMMAND...

The command's environment holds MODBUS_ADDRESS (on loopback), MODBUS_SERIAL (a
pseudo-terminal) and MODBUS_PYTHON (this interpreter). Unit 1 has the driver's default
map, with the axes at POSE, the door closed, and cycle start wired to program ready.
Its input registers hold the same pose low word first and biased by 2^30, between
sequence counters at 0 and 11. Exits with the command's status, or 1 if a check fails.
"""

import argparse
import asyncio
import itertools
import os
import struct
import sys
import tty

from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

POSE = (123.4567, -0.0001, -250.5, -30.25, 170.0)
COUNTS = [round(position * 10_000) for position in POSE]
INPUTS, OUTPUTS = 20, 30
READ_INPUT_REGISTERS = 4
DOOR_CLOSED = 2
TIMEOUT_S = 1800.0


class Plc:
    """The registers behind one link, and what was written to them."""

    def __init__(self) -> None:
        """Lay out the registers."""
        self.scans = 0
        self.written: list[tuple[int, int]] = []
        biased = struct.pack("<5I", *(count + 2**30 for count in COUNTS))
        holding = [
            SimData(0, values=COUNTS, datatype=DataType.INT32, readonly=True),
            SimData(INPUTS, count=2, datatype=DataType.REGISTERS, readonly=True),
            SimData(OUTPUTS, count=2, datatype=DataType.REGISTERS),
        ]
        words = [0, *struct.unpack("<10H", biased), 0]
        inputs = [SimData(0, values=words, datatype=DataType.REGISTERS)]
        bits = [SimData(0, values=False, datatype=DataType.BITS)]
        self.device = SimDevice(1, (bits, bits, holding, inputs), action=self.scan)

    async def scan(
        self,
        function: int,
        _start: int,
        address: int,
        _count: int,
        registers: list[int],
        values: list[int] | list[bool] | None,
    ) -> None:
        """Run the PLC's program, once before each request."""
        self.scans = (self.scans + 1) % 2**16
        if function == READ_INPUT_REGISTERS:
            registers[0] = registers[11] = self.scans
            return
        registers[INPUTS] = DOOR_CLOSED | registers[OUTPUTS] & 1
        registers[INPUTS + 1] = self.scans
        if address == OUTPUTS and values and len(values) == 2:
            self.written.append((values[0], values[1]))

    def saw_all_signals(self) -> bool:
        """Tell whether the outputs went 0, 1, 2, 3 under a heartbeat that counted."""
        outputs = [bits for bits, _ in itertools.groupby(w[0] for w in self.written)]
        beats = [beat for _, beat in self.written]
        return outputs == [0, 1, 2, 3] and beats == list(range(1, len(beats) + 1))


def null_modem() -> tuple[str, str]:
    """Give the paths of two pseudo-terminals that are joined to each other."""
    (one, one_end), (other, other_end) = os.openpty(), os.openpty()

    def copy(source: int, sink: int) -> None:
        os.write(sink, os.read(source, 4096))

    for source, sink, end in ((one, other, one_end), (other, one, other_end)):
        tty.setraw(end)
        asyncio.get_running_loop().add_reader(source, copy, source, sink)
    return os.ttyname(one_end), os.ttyname(other_end)


async def run(command: list[str], expect_signals: bool) -> int:
    """Serve for as long as the command runs."""
    plcs = {"TCP": Plc(), "RTU": Plc()}
    ours, theirs = null_modem()
    tcp = ModbusTcpServer(plcs["TCP"].device, address=("127.0.0.1", 0))
    rtu = ModbusSerialServer(plcs["RTU"].device, port=ours, baudrate=19_200)
    await tcp.serve_forever(background=True)
    await rtu.serve_forever(background=True)
    assert isinstance(tcp.transport, asyncio.Server)
    environment = os.environ | {
        "MODBUS_ADDRESS": f"127.0.0.1:{tcp.transport.sockets[0].getsockname()[1]}",
        "MODBUS_SERIAL": theirs,
        "MODBUS_PYTHON": sys.executable,
    }
    process = await asyncio.create_subprocess_exec(*command, env=environment)
    try:
        status = await asyncio.wait_for(process.wait(), TIMEOUT_S)
    finally:
        if process.returncode is None:
            process.kill()
        for server in (tcp, rtu):
            await server.shutdown()  # type: ignore[no-untyped-call]
    for link, plc in plcs.items():
        if expect_signals and not plc.saw_all_signals():
            print(f"failed: the writes over {link} were {plc.written}", file=sys.stderr)
            status = status or 1
    return status if status >= 0 else 128 - status


def main() -> int:
    """Run the harness."""
    parser = argparse.ArgumentParser(description="Run a command beside pymodbus.")
    parser.add_argument(
        "--expect-signals",
        action="store_true",
        help="fail unless each link gets the outputs 0, 1, 2, 3 and a heartbeat",
    )
    parser.add_argument("command", nargs="+")
    arguments = parser.parse_args()
    try:
        return asyncio.run(run(arguments.command, arguments.expect_signals))
    except OSError as error:
        print(f"failed: {error!r}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
