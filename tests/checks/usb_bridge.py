#!/usr/bin/python3
"""Run a command with the simulated sensor attached as a mocked USB device.

Usage: usb_bridge.py [--sensor-port P --stream-port P] -- COMMAND...

The command sees only the device 0720:fffe, through umockdev. Its bulk endpoints 0x01,
0x81 and 0x82 lead to the simulator's ports on 127.0.0.1. The device is plugged in while
the simulator accepts a connection, so pulling the simulated cable unplugs it. Without
the ports, the command writes "P P" and a newline to the file named by USB_BRIDGE_PORTS.
Exits with the command's status. Give it a built program: rustc hangs under umockdev.

Needs Debian's umockdev, gir1.2-umockdev-1.0 and python3-gi, and the system's Python.
"""

import argparse
import errno
import fcntl
import os
import select
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import threading
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import gi  # type: ignore[import-not-found,import-untyped,unused-ignore]

gi.require_version("UMockdev", "1.0")
from gi.repository import (  # type: ignore[import-not-found,import-untyped,unused-ignore]
    UMockdev,
)

VENDOR, PRODUCT = 0x0720, 0xFFFE
COMMANDS, REPLIES, STREAM = 0x01, 0x81, 0x82
NODE = "/dev/bus/usb/001/002"
SYSFS = "/sys/devices/usb1/1-1"
PREPARE_STREAM, COMMAND_OFFSET = 0x47, 16
SOCKET_TIMEOUT_S = 10.0
WATCH_PAUSE_S = 0.02

# From linux/usbdevice_fs.h: the low byte of each ioctl, and the start of usbdevfs_urb.
SUBMIT, DISCARD, REAP, CLAIM, RELEASE, CAPABILITIES = 10, 11, 13, 15, 16, 26
NO_PACKET_SIZE_LIMIT = 0x04
URB = struct.Struct("BBiIPiiiiiIP")
POINTER = struct.Struct("P")
STATUS_AT, BUFFER_AT = struct.calcsize("BB0i"), struct.calcsize("BBiI0P")
ACTUAL_LENGTH_AT = struct.calcsize("BBiIPi")


def device_description() -> str:
    """The device in umockdev's format: one vendor-specific interface, high speed."""
    ends = [COMMANDS, REPLIES, STREAM]
    interface = struct.pack("9B", 9, 4, 0, 0, len(ends), 0xFF, 0, 0, 0)
    interface += b"".join(struct.pack("<4BHB", 7, 5, end, 2, 512, 0) for end in ends)
    configuration = struct.pack("<2BH5B", 9, 2, 9 + len(interface), 1, 1, 0, 0xC0, 0)
    device = struct.pack("<2BH4B", 18, 1, 0x0200, 0, 0, 0, 64)
    device += struct.pack("<3H4B", VENDOR, PRODUCT, 0x0100, 0, 0, 0, 1)
    descriptors = (device + configuration + interface).hex().upper()
    return "\n".join(
        [
            f"P: {SYSFS.removeprefix('/sys')}",
            f"E: DEVNAME={NODE}",
            "E: DEVTYPE=usb_device",
            "E: SUBSYSTEM=usb",
            "A: busnum=1\\n",
            "A: devnum=2\\n",
            "A: speed=480\\n",
            "A: bConfigurationValue=1\\n",
            f"H: descriptors={descriptors}",
            "",
        ]
    )


def connect(port: int) -> socket.socket:
    """A connection to the simulator."""
    link = socket.create_connection(("127.0.0.1", port), SOCKET_TIMEOUT_S)
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return link


class Node:
    """The device's node: a pipe that is writable only while there is something to reap.

    That is how usbfs answers poll(). On a plain file, libusb would ask without pause,
    and so keep its other threads from umockdev's one lock for whole seconds.
    """

    def __init__(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        os.mkfifo(path)
        self.pipe = os.open(path, os.O_RDWR)
        # It shrinks to one page, which a single byte takes up.
        fcntl.fcntl(self.pipe, fcntl.F_SETPIPE_SZ, 1)
        self.is_ready = True

    def show(self, is_ready: bool) -> None:
        """Empty the pipe, or fill it."""
        if is_ready and not self.is_ready:
            os.read(self.pipe, 1)
        elif self.is_ready and not is_ready:
            os.write(self.pipe, b"x")
        self.is_ready = is_ready

    def close(self) -> None:
        """Leave it ready, so that whoever has it open learns that the device is gone."""
        self.show(is_ready=True)
        os.close(self.pipe)


class Wires:
    """The simulator's connections behind the endpoints, from one plugging to the next."""

    def __init__(self, sensor_port: int, stream_port: int) -> None:
        self.commands = connect(sensor_port)
        self.stream_port = stream_port
        # Each stream has a connection of its own, read to its end before the next.
        self.streams: deque[socket.socket] = deque()

    def alive(self) -> bool:
        """Whether the simulator still holds the command connection."""
        watcher = select.poll()
        watcher.register(self.commands, select.POLLRDHUP)
        return not watcher.poll(0)

    def source(self, endpoint: int) -> socket.socket | None:
        """Where the bytes of an IN endpoint come from."""
        return self.commands if endpoint == REPLIES else next(iter(self.streams), None)

    def write(self, frame: bytes) -> None:
        """Pass on a request."""
        if frame[COMMAND_OFFSET : COMMAND_OFFSET + 1] == bytes([PREPARE_STREAM]):
            self.streams.append(connect(self.stream_port))
        self.commands.sendall(frame)

    def read(self, source: socket.socket, size: int) -> bytes:
        """Take what a readable source has."""
        data = source.recv(size)
        if not data and source is not self.commands:
            self.streams.popleft().close()
        return data

    def close(self) -> None:
        """Hang up."""
        for link in [self.commands, *self.streams]:
            link.close()


@dataclass
class Transfer:
    """A submitted URB, with its two pieces of the client's memory."""

    address: int
    endpoint: int
    size: int
    urb: Any
    buffer: Any

    def finish(self, status: int, length: int) -> "Transfer":
        """Note the outcome, which reaches the client when it reaps the URB."""
        self.urb.update(STATUS_AT, struct.pack("i", -status))
        self.urb.update(ACTUAL_LENGTH_AT, struct.pack("i", length))
        return self


@dataclass
class Opened:
    """An open file on the device's node. It stays dead once its wires are gone."""

    wires: Wires | None
    waiting: list[Transfer] = field(default_factory=list)
    finished: deque[Transfer] = field(default_factory=deque)

    def sources(self) -> dict[socket.socket, Transfer]:
        """The connections that transfers wait for, each with the first of them."""
        return {
            source: transfer
            for transfer in reversed(self.waiting)
            if self.wires and (source := self.wires.source(transfer.endpoint))
        }


def readable(sources: list[socket.socket]) -> list[socket.socket]:
    """Those that have data now, or have ended."""
    return select.select(sources, [], [], 0)[0]


class Device(UMockdev.IoctlBase):  # type: ignore[misc]
    """The part of usbfs that libusb's bulk transfers need. umockdev's thread calls it."""

    def __init__(self, testbed: Any) -> None:
        super().__init__()
        self.testbed = testbed
        self.lock = threading.Lock()
        self.wires: Wires | None = None
        self.node: Node | None = None
        self.asked = os.eventfd(0)
        self.files: dict[Any, Opened] = {}
        self.owner: Any = None

    def follow_simulator(self, ports: tuple[int, int] | None) -> None:
        """Plug in or unplug, as the simulator comes and goes."""
        if self.wires and self.node and not self.wires.alive():
            self.testbed.detach_ioctl(NODE)
            self.testbed.remove_device(SYSFS)
            with self.lock:
                self.wires.close()
                self.node.close()
                self.wires = self.node = self.owner = None
        if ports and not self.wires:
            try:
                self.wires = Wires(*ports)
            except OSError:
                return
            self.node = Node(Path(self.testbed.get_root_dir() + NODE))
            self.testbed.attach_ioctl(NODE, self)
            self.testbed.add_from_string(device_description())

    def show_readiness(self) -> list[int]:
        """Bring the node up to date. Gives the descriptors that could make it ready."""
        if not self.wires or not self.node:
            return []
        files = [file for file in self.files.values() if file.wires is self.wires]
        sources = [source for file in files for source in file.sources()]
        self.node.show(any(file.finished for file in files) or bool(readable(sources)))
        return [] if self.node.is_ready else [source.fileno() for source in sources]

    def watch(self, seconds: float) -> None:
        """Wait that long at most for an ioctl, or for data that a transfer waits for."""
        watcher = select.poll()
        with self.lock:
            for descriptor in [self.asked, *self.show_readiness()]:
                watcher.register(descriptor, select.POLLIN)
        if self.asked in dict(watcher.poll(1e3 * seconds)):
            os.eventfd_read(self.asked)

    def do_client_vanished(self, client: Any) -> None:
        """Release what a closed file held."""
        with self.lock:
            self.files.pop(client, None)
            if self.owner is client:
                self.owner = None

    def do_handle_ioctl(self, client: Any) -> bool:
        """Answer one ioctl."""
        with self.lock:
            failure = self.answer(client, client.get_request() & 0xFF, client.get_arg())
            self.show_readiness()
        os.eventfd_write(self.asked, 1)
        client.complete(-1 if failure else 0, failure)
        return True

    def answer(self, client: Any, request: int, argument: Any) -> int:
        """Return the errno, or 0."""
        file = self.files.setdefault(client, Opened(self.wires))
        wires = self.wires if file.wires is self.wires else None
        if request == REAP:
            return reap(file, wires, argument)
        if not wires:
            return errno.ENODEV
        if request == SUBMIT:
            return submit(file, wires, argument)
        if request == DISCARD:
            return discard(file, argument)
        if request == CAPABILITIES:
            argument.resolve(0, 4).update(0, struct.pack("I", NO_PACKET_SIZE_LIMIT))
            return 0
        if request not in (CLAIM, RELEASE):
            return errno.ENOTTY
        if self.owner not in (None, client):
            return errno.EBUSY
        self.owner = client if request == CLAIM else None
        return 0


def address_in(argument: Any) -> int:
    """The ioctl's argument as a pointer of the client's."""
    return int(POINTER.unpack(bytes(argument.retrieve()))[0])


def submit(file: Opened, wires: Wires, argument: Any) -> int:
    """Send an OUT transfer at once, or let an IN transfer wait for data."""
    address = address_in(argument)
    urb = argument.resolve(0, URB.size)
    _, endpoint, _, _, _, size, *_ = URB.unpack(bytes(urb.retrieve()))
    if endpoint not in (COMMANDS, REPLIES, STREAM):
        return errno.ENOENT
    transfer = Transfer(address, endpoint, size, urb, urb.resolve(BUFFER_AT, size))
    if endpoint != COMMANDS:
        file.waiting.append(transfer)
        return 0
    try:
        wires.write(bytes(transfer.buffer.retrieve()))
    except OSError:
        return errno.ENODEV
    file.finished.append(transfer.finish(0, size))
    return 0


def discard(file: Opened, argument: Any) -> int:
    """Cancel a waiting transfer, which is how libusb times one out."""
    for transfer in file.waiting:
        if transfer.address == address_in(argument):
            file.waiting.remove(transfer)
            file.finished.append(transfer.finish(errno.ENOENT, 0))
            return 0
    return errno.EINVAL


def reap(file: Opened, wires: Wires | None, argument: Any) -> int:
    """Hand back a finished transfer, after filling those for which there is data."""
    if wires and not file.finished:
        try:
            fill(file, wires)
        except OSError:
            wires = None
    if not wires:
        file.finished.extend(each.finish(errno.ESHUTDOWN, 0) for each in file.waiting)
        file.waiting.clear()
    if not file.finished:
        return errno.EAGAIN if wires else errno.ENODEV
    argument.resolve(0, POINTER.size).set_ptr(0, file.finished.popleft().urb)
    return 0


def fill(file: Opened, wires: Wires) -> None:
    """Finish the waiting transfers whose source has something."""
    sources = file.sources()
    for source in readable(list(sources)):
        transfer = sources[source]
        if data := wires.read(source, transfer.size):
            transfer.buffer.update(0, data)
            file.waiting.remove(transfer)
            file.finished.append(transfer.finish(0, len(data)))


def announced_ports(path: Path) -> tuple[int, int] | None:
    """The ports in the command's file, once it is complete."""
    try:
        text = path.read_text()
        sensor, stream = map(int, text.split())
    except (OSError, ValueError):
        return None
    return (sensor, stream) if text.endswith("\n") else None


def main() -> int:
    """Run the command, and keep the device in step with the simulator until it ends."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sensor-port", type=int)
    parser.add_argument("--stream-port", type=int)
    parser.add_argument("command", nargs="+")
    options = parser.parse_args()
    given = (options.sensor_port, options.stream_port)
    if given != (None, None) and not all(port and 0 < port < 65536 for port in given):
        parser.error("give both ports, from 1 to 65535, or neither")

    testbed = UMockdev.Testbed.new()
    device = Device(testbed)
    with tempfile.TemporaryDirectory() as folder:
        ports_file = Path(folder, "ports")
        environment = os.environ | {
            "UMOCKDEV_DIR": testbed.get_root_dir(),
            "USB_BRIDGE_PORTS": str(ports_file),
        }
        ports = given if all(given) else None
        device.follow_simulator(ports)
        try:
            child = subprocess.Popen(
                ["umockdev-wrapper", *options.command], env=environment
            )
        except OSError as error:
            parser.error(f"{error}; install umockdev")
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda received, _: child.send_signal(received))
        try:
            while child.poll() is None:
                device.follow_simulator(ports or announced_ports(ports_file))
                device.watch(WATCH_PAUSE_S)
        finally:
            child.kill()
    return child.returncode if child.returncode >= 0 else 128 - child.returncode


if __name__ == "__main__":
    sys.exit(main())
