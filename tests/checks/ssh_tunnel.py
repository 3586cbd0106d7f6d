#!/usr/bin/env python3
"""Reach the simulated Heidenhain control through an SSH tunnel, as the manual says.

Usage: ssh_tunnel.py BINARY

OpenSSH's client keeps the tunnel. Its far end is a server that, like a control, forwards
only to its own LSV2 port.
"""

import asyncio
import socket
import sys
import tempfile
from pathlib import Path

import asyncssh
from checking import CheckError, require
from live_scans import call, machine_file, simulator

LOOPBACK = "127.0.0.1"
LSV2_PORT = 19000
TIMEOUT_S = 60


def control_server(simulated_port: int) -> type[asyncssh.SSHServer]:
    """Give a server whose LSV2 port is the simulator's."""

    class Control(asyncssh.SSHServer):
        def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
            self.connection = conn

        def connection_requested(  # type: ignore[override]
            self, dest_host: str, dest_port: int, *_: object
        ) -> object:
            if (dest_host, dest_port) != (LOOPBACK, LSV2_PORT):
                return False
            return self.connection.forward_connection(LOOPBACK, simulated_port)

    return Control


async def doctor(binary: str, config: Path) -> str:
    """Give all that `doctor` says, whether or not it fails."""
    try:
        return await asyncio.to_thread(call, binary, "doctor", "--config", config)
    except CheckError as error:
        return str(error)


async def check(binary: str, out: Path, ports: list[str]) -> None:
    """Programs and positions pass through the tunnel, and its loss is told."""
    key, host_key = (asyncssh.generate_private_key("ssh-ed25519") for _ in range(2))
    key.write_private_key(out / "key")
    (out / "key").chmod(0o600)
    (out / "known").write_bytes(b"control " + host_key.export_public_key())
    allowed = asyncssh.import_authorized_keys(key.export_public_key().decode())
    server = await asyncssh.create_server(
        control_server(int(ports[2])),
        LOOPBACK,
        0,
        server_host_keys=[host_key],
        authorized_client_keys=allowed,
    )
    # OpenSSH cannot have the system pick the local port, so that is done here.
    with socket.create_server((LOOPBACK, 0)) as free:
        local = str(free.getsockname()[1])
    options = [
        f"UserKnownHostsFile={out / 'known'}",
        "HostKeyAlias=control",
        "IdentitiesOnly=yes",
        "BatchMode=yes",
        "ExitOnForwardFailure=yes",
        "PermitLocalCommand=yes",
        "LocalCommand=echo open",
    ]
    command = [
        "ssh",
        "-F",
        "none",
        "-i",
        str(out / "key"),
        "-p",
        str(server.get_port()),
    ]
    command += [f"-o{option}" for option in options]
    command += [
        "-N",
        "-L",
        f"{LOOPBACK}:{local}:{LOOPBACK}:{LSV2_PORT}",
        f"user@{LOOPBACK}",
    ]
    ssh = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
    config = machine_file(
        out, ("24691", ports[0]), ("24692", ports[1]), (":19000", f":{local}")
    )
    try:
        if not ssh.stdout:
            raise CheckError("ssh has no pipe")
        told = await asyncio.wait_for(ssh.stdout.readline(), TIMEOUT_S)
        require(told == b"open\n", "the tunnel is open")
        said = await doctor(binary, config)
        print(said)
        require(
            "FAILED" not in said and "ok     positions" in said,
            "LSV2 passes through it",
        )
    finally:
        ssh.terminate()
        await ssh.wait()
        server.close()
    require("FAILED control" in await doctor(binary, config), "its loss is told")


def main() -> int:
    """Run the check."""
    try:
        with (
            tempfile.TemporaryDirectory() as scratch,
            simulator(sys.argv[1]) as (_, ports),
        ):
            asyncio.run(check(sys.argv[1], Path(scratch), ports))
    except (CheckError, OSError) as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
