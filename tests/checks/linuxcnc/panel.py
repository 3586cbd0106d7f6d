"""The operator's panel: a linuxcncrsh client for what the driver must never do."""

import socket
import time
from collections.abc import Callable

HOST, PORT = "127.0.0.1", 5007
TIMEOUT_S = 60.0


class ControlError(Exception):
    """LinuxCNC did not do what it was asked."""


def wait_until(what: str, holds: Callable[[], bool]) -> None:
    """Poll until the condition holds, or fail with its description."""
    deadline = time.monotonic() + TIMEOUT_S
    while not holds():
        if time.monotonic() > deadline:
            raise ControlError(f"waited {TIMEOUT_S:.0f} s in vain until {what}")
        time.sleep(0.05)


class Panel:
    """One enabled connection."""

    def __init__(self) -> None:
        """Connect and take command."""
        self.socket = socket.create_connection((HOST, PORT), TIMEOUT_S)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.lines = self.socket.makefile("r", encoding="latin-1", newline="\n")
        self.ask("hello EMC panel 1.0")
        self.ask("set echo off")
        self.set("verbose on", "enable EMCTOO")

    def close(self) -> None:
        """Hang up."""
        self.lines.close()
        self.socket.close()

    def ask(self, request: str) -> str:
        """Send one request and give its reply."""
        self.socket.sendall(f"{request}\r\n".encode())
        for line in self.lines:
            if reply := line.strip():
                return reply
        raise ControlError(f"LinuxCNC hung up after {request!r}")

    def set(self, *settings: str) -> None:
        """Send commands that must be acknowledged."""
        for setting in settings:
            if not (reply := self.ask(f"set {setting}")).endswith(" ACK"):
                raise ControlError(f"set {setting}: {reply}")

    def expect(self, reply: str) -> None:
        """Wait until the query that `reply` answers gets a reply that begins so."""
        query = f"get {reply.split()[0]}"
        wait_until(reply, lambda: self.ask(query).startswith(reply))

    def make_ready(self) -> None:
        """Leave the emergency stop, switch on and home."""
        self.set("estop off")
        self.expect("ESTOP OFF")
        self.set("machine on")
        self.expect("MACHINE ON")
        self.set("mode manual", "home -1")
        self.expect("JOINT_HOMED" + " YES" * 5)
