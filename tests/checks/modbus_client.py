#!/usr/bin/env python3
"""Check the simulated PLC with pymodbus as its client.

Usage: modbus_client.py 127.0.0.1:PORT | PSEUDO_TERMINAL

Expects the default map with the axes at POSE, and leaves both outputs on.
Exits 0 if every reply is right.
"""

import sys
import time

from modbus_peer import COUNTS, DOOR_CLOSED, INPUTS, OUTPUTS
from pymodbus.client import ModbusSerialClient, ModbusTcpClient

TIMEOUT_S = 30.0


def check(plc: ModbusTcpClient | ModbusSerialClient) -> dict[str, bool]:
    """Give each expectation, and whether it was met."""

    def read(address: int, count: int) -> list[int]:
        return list(plc.read_holding_registers(address, count=count).registers)

    counts = plc.convert_from_registers(read(0, 10), plc.DATATYPE.INT32)
    bits, heartbeat = read(INPUTS, 2)
    time.sleep(0.05)
    plc.write_registers(OUTPUTS, [1, 7])
    plc.write_register(OUTPUTS, 3)
    refusals = [
        plc.read_coils(0),
        plc.read_input_registers(0),
        plc.write_register(0, 1),
    ]
    codes = [reply.exception_code for reply in refusals]
    return {
        f"the positions are right: {counts}": counts == COUNTS,
        "the door is closed and cycle start is off": bits == DOOR_CLOSED,
        "the heartbeat goes on": read(INPUTS, 2)[1] != heartbeat,
        "functions 16 and 6 write the outputs": read(OUTPUTS, 2) == [3, 7],
        f"what it lacks is refused: {codes}": codes == [1, 2, 2],
    }


def main() -> int:
    """Run the check."""
    target = sys.argv[1]
    plc: ModbusTcpClient | ModbusSerialClient
    if target.startswith("127.0.0.1:"):
        port = int(target.partition(":")[2])
        plc = ModbusTcpClient("127.0.0.1", port=port, timeout=TIMEOUT_S, retries=0)
    else:
        plc = ModbusSerialClient(target, timeout=TIMEOUT_S, retries=0)
    with plc:
        results = check(plc)
    for what, holds in results.items():
        print(f"{'ok' if holds else 'failed'}: {what}")
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
