#!/usr/bin/env python3
"""Serve plain holding registers with pymodbus, as the PLC between a control and us.

It prints the address on which it serves, and ends when its standard input closes.
"""

import asyncio
import sys

from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

REGISTERS = 40


async def main() -> None:
    """Serve unit 1 on a port that the system picks."""
    device = SimDevice(1, [SimData(0, count=REGISTERS, datatype=DataType.REGISTERS)])
    server = ModbusTcpServer(device, address=("127.0.0.1", 0))
    await server.serve_forever(background=True)
    assert isinstance(server.transport, asyncio.Server)
    print(f"127.0.0.1:{server.transport.sockets[0].getsockname()[1]}", flush=True)
    await asyncio.to_thread(sys.stdin.read)


if __name__ == "__main__":
    asyncio.run(main())
