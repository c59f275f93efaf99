#!/usr/bin/env python3
"""Times freeRtr and gmplsd as each signals tunnels along a chain of four nodes.

    sudo GMPLS_FREERTR=CLASSPATH tests/bench/freertr.py build/bin

CLASSPATH is freeRtr's jar or its directory of classes. It also needs java, dumpcap and iproute2.

Both run in a network namespace of their own, with their links in UDP on its loopback. The time is read from a capture of
the ingress's link: from the first Path to the Resv that brings the last tunnel up. Each reads its tunnels from a file, and
the time before the first Path is given apart: for freeRtr that is starting the ingress, and for gmplsd it is `apply`
planning and storing. A lost Path is sent again only after some seconds, so the time to 90% of the tunnels and the count of
Paths are given too. The count of tunnels doubles until freeRtr does not bring them all up in the time that is left.
freeRtr's memory includes garbage that Java has yet to collect, so it depends on --heap.
"""
import argparse
import contextlib
import math
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

CHAIN = "nodes: [A, B, C, D]\nlinks: [{from: A, to: B}, {from: B, to: C}, {from: C, to: D}]\n"
NODES = range(1, 5)
RSVP_PROTOCOL, RSVP_PORT = 46, 3455
PATH, RESV, BUNDLE = 1, 2, 12
SESSION, FILTER_SPEC = 1, 10
ETHERNET_HEADER, UDP_HEADER, RSVP_HEADER = 14, 8, 8


class Namespace:
    """A network namespace with only a loopback, the processes in it, and a directory for their files."""

    def __init__(self, stack: contextlib.ExitStack) -> None:
        self.stack = stack
        self.directory = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        name = f"gmpls-bench-{os.getpid()}"
        subprocess.run(["ip", "netns", "add", name], check=True)
        stack.callback(subprocess.call, ["ip", "netns", "delete", name])
        self.inside = ["ip", "netns", "exec", name]
        self.run("ip", "link", "set", "lo", "up")

    def write(self, name: str, text: str) -> None:
        (self.directory / name).write_text(text)

    def run(self, *command: str) -> str:
        return subprocess.run([*self.inside, *command], cwd=self.directory, stdout=subprocess.PIPE, text=True, check=True,
                              env=os.environ | {"GMPLS_LAB": str(self.directory / "lab")}).stdout

    def start(self, log: str, *command: str) -> int:
        with open(self.directory / log, "wb") as output:
            process = subprocess.Popen([*self.inside, *command], cwd=self.directory, stdin=subprocess.PIPE,
                                       stdout=output, stderr=output)
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process.pid

    def wait_for(self, log: str, text: str) -> None:
        deadline = time.monotonic() + 30
        while text not in (written := (self.directory / log).read_text(errors="replace")):
            if time.monotonic() > deadline:
                sys.exit(f"{log} does not say '{text}':\n{written[-2000:]}")
            time.sleep(0.1)


def ip_packet(frame: bytes) -> tuple[int, bytes, bytes, bytes]:
    """The protocol, source, destination and payload of the IPv4 packet in an Ethernet frame."""
    packet = frame[ETHERNET_HEADER:]
    if frame[12:14] != b"\x08\x00":
        return 0, b"", b"", b""
    return packet[9], packet[12:16], packet[16:20], packet[4 * (packet[0] & 15):]


def messages(data: bytes) -> Iterator[bytes]:
    """RSVP messages that follow one another, with those inside Bundles (RFC 2961 section 3)."""
    while length := int.from_bytes(data[6:8], "big"):
        if data[1] == BUNDLE:
            yield from messages(data[RSVP_HEADER:length])
        else:
            yield data[:length]
        data = data[length:]


def senders(resv: bytes) -> Iterator[bytes]:
    """Names each LSP that a Resv is for, by its SESSION and FILTER_SPEC."""
    session, rest = b"", resv[RSVP_HEADER:]
    while length := int.from_bytes(rest[:2], "big"):
        if rest[2] == SESSION:
            session = rest[:length]
        elif rest[2] == FILTER_SPEC:
            yield session + rest[:length]
        rest = rest[length:]


class Capture:
    """Follows the RSVP on one UDP port, and notes when the ingress sends each Path and first gets each LSP's Resv."""

    def __init__(self, namespace: Namespace, port: int, carries_ethernet: bool) -> None:
        namespace.start("dumpcap.log", "dumpcap", "-q", "-P", "-B", "64", "-i", "lo", "-f", f"udp port {port}",
                        "-w", "rsvp.pcap")
        namespace.wait_for("dumpcap.log", "File:")
        self.file = namespace.stack.enter_context(open(namespace.directory / "rsvp.pcap", "rb"))
        self.offset = 24  # The pcap header.
        self.carries_ethernet = carries_ethernet
        self.ingress = b""
        self.started = time.time()
        self.paths: list[float] = []
        self.up: dict[bytes, float] = {}

    def take(self, seen: float, frame: bytes) -> None:
        _, source, destination, datagram = ip_packet(frame)
        payload = datagram[UDP_HEADER:]
        if self.carries_ethernet:
            protocol, _, _, payload = ip_packet(payload)
            if protocol != RSVP_PROTOCOL:
                return
        for message in messages(payload):
            if message[1] == PATH and not self.ingress:
                self.ingress = source
            if message[1] == PATH and source == self.ingress:
                self.paths.append(seen)
            elif message[1] == RESV and destination == self.ingress:
                for sender in senders(message):
                    self.up.setdefault(sender, seen)

    def read_on(self) -> None:
        self.file.seek(self.offset)
        while len(header := self.file.read(16)) == 16:
            seconds, microseconds, length, _ = struct.unpack("=4I", header)
            if len(frame := self.file.read(length)) < length:
                return
            self.take(seconds + microseconds / 1e6, frame)
            self.offset = self.file.tell()

    def wait_for(self, tunnels: int, deadline: float) -> None:
        while len(self.up) < tunnels and time.monotonic() < deadline:
            time.sleep(0.5)
            self.read_on()


def report(program: str, tunnels: int, capture: Capture, pids: list[int]) -> bool:
    """Prints a row of the table, and says whether every tunnel came up."""
    times = sorted(capture.up.values())

    def time_to(count: int) -> str:
        return f"{times[count - 1] - capture.paths[0]:.3f} s" if count <= len(times) else f"only {len(times):,} up"

    before = (f"{capture.paths[0] - capture.started:.2f} s" if capture.paths
              else f"over {time.time() - capture.started:.0f} s")
    rollups = "".join(Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in pids)
    memory = 1024 * sum(map(int, re.findall(r"^Pss:\s+(\d+)", rollups, re.MULTILINE)))
    print(f"| {tunnels:,} | {program} | {time_to(tunnels)} | {time_to(math.ceil(0.9 * tunnels))} | "
          f"{len(capture.paths):,} | {before} | {memory / 1e6:,.0f} MB |", flush=True)
    return len(times) >= tunnels


def link_port(near: int, far: int) -> int:
    return 2000 + 10 * near + far


def write_freertr_config(namespace: Namespace, at: int, tunnels: int) -> None:
    def interface(name: str, address: str, *more: str) -> list[str]:
        return [f"interface {name}", " vrf forwarding v1", f" ipv4 address {address}", " mpls enable", " mpls rsvp4",
                *more, " exit"]

    hardware = []
    software = [f"hostname r{at}", "vrf definition v1", " rd 1:1", " exit",
                *interface("loopback0", f"198.18.0.{at} 255.255.255.255")]
    for index, far in enumerate((far for far in NODES if abs(far - at) == 1), 1):
        near_port, far_port, subnet = link_port(at, far), link_port(far, at), f"198.18.{min(at, far)}"
        hardware.append(f"int eth{index} eth 0200.0000.{near_port} 127.0.0.1 {near_port} 127.0.0.1 {far_port}")
        # With a static neighbour, no Path is lost while ARP resolves.
        software += interface(f"ethernet{index}", f"{subnet}.{at} 255.255.255.0",
                              f" ipv4 host-static {subnet}.{far} 0200.0000.{far_port}")
    for number in range(1, tunnels + 1):
        software += [f"interface tunnel{number}", " tunnel vrf v1", " tunnel source loopback0",
                     " tunnel destination 198.18.0.4", " tunnel mode p2pte", " exit"]
    # The routes come last, so that no tunnel can send its Path while the file is still being read.
    for far in NODES:
        if far != at:
            hop = f"198.18.{at}.{at + 1}" if far > at else f"198.18.{at - 1}.{at - 1}"
            software.append(f"ipv4 route v1 198.18.0.{far} 255.255.255.255 {hop}")
    namespace.write(f"r{at}-hw.txt", "\n".join(hardware) + "\n")
    namespace.write(f"r{at}-sw.txt", "\n".join(software) + "\n")


def time_freertr(options: argparse.Namespace, tunnels: int, deadline: float) -> bool:
    with contextlib.ExitStack() as stack:
        namespace = Namespace(stack)

        def start(at: int, own_tunnels: int, heap: str) -> int:
            write_freertr_config(namespace, at, own_tunnels)
            return namespace.start(f"r{at}.log", "java", f"-Xmx{heap}", "-cp", os.environ["GMPLS_FREERTR"],
                                   "org.freertr.router", "routerc", f"r{at}-")

        pids = [start(at, 0, "1g") for at in NODES[1:]]
        for at in NODES[1:]:
            namespace.wait_for(f"r{at}.log", "boot completed")
        capture = Capture(namespace, link_port(1, 2), carries_ethernet=True)
        pids.append(start(1, tunnels, options.heap))
        capture.wait_for(tunnels, deadline)
        all_up = report("freeRtr", tunnels, capture, pids)
    return all_up


def time_gmplsd(options: argparse.Namespace, tunnels: int) -> None:
    gmplsctl = str(options.programs.resolve() / "gmplsctl")
    with contextlib.ExitStack() as stack:
        namespace = Namespace(stack)
        namespace.write("chain.yaml", CHAIN)
        namespace.write("demands.csv", "name,from,to,bandwidth\n" + "".join(f"t{n},A,D,1\n" for n in range(tunnels)))
        namespace.run(gmplsctl, "lab", "up", "chain.yaml")
        stack.callback(namespace.run, gmplsctl, "lab", "down")
        pids = re.findall(r'_pid": *(\d+)', namespace.run(gmplsctl, "lab", "status", "--json"))
        capture = Capture(namespace, RSVP_PORT, carries_ethernet=False)
        # As in freeRtr, each tunnel has its own label on each hop.
        namespace.run(gmplsctl, "apply", "demands.csv", "--method", "swap")
        capture.wait_for(tunnels, time.monotonic() + 10)
        report("gmplsd", tunnels, capture, [int(pid) for pid in pids])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", type=Path, help="the directory of gmplsctl and the daemons")
    parser.add_argument("--tunnels", type=int, default=1000, help="the first count (default %(default)s)")
    parser.add_argument("--most", type=int, default=32000, help="the count to stop at (default %(default)s)")
    parser.add_argument("--seconds", type=float, default=210, help="when to stop waiting for freeRtr (default %(default)s)")
    parser.add_argument("--heap", default="8g", help="the Java heap of freeRtr's ingress (default %(default)s)")
    options = parser.parse_args()
    if "GMPLS_FREERTR" not in os.environ or os.geteuid() != 0 or not all(map(shutil.which, ("java", "dumpcap", "ip"))):
        parser.error("it needs root, java, dumpcap, iproute2, and freeRtr's class path in GMPLS_FREERTR")

    print("| Tunnels | Program | First Path to last Resv | To 90% | Paths sent | Before the first Path | All processes |")
    print("|---|---|---|---|---|---|---|", flush=True)
    deadline = time.monotonic() + options.seconds
    tunnels = options.tunnels
    while tunnels <= options.most:
        all_up = time_freertr(options, tunnels, deadline)
        time_gmplsd(options, tunnels)
        if not all_up:
            break
        tunnels *= 2


if __name__ == "__main__":
    main()
