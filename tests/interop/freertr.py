#!/usr/bin/env python3
"""gmplsd beside freeRtr, in network namespaces.

    G1 --- R1 --- G2 --- R2        G is gmplsd, and R is freeRtr

Usage: GMPLS_FREERTR=CLASSPATH freertr.py BIN [--kernel]
CLASSPATH is freeRtr's jar or its directory of classes.
With --kernel, the G nodes forward in the kernel, and real packets cross the LSPs.
"""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "deploy"))

from mpls_kernel import SKIPPED, require_mpls

IDS = [f"198.18.0.{number}" for number in range(1, 5)]


def until(what, condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"not seen: {what}")
        time.sleep(0.1)
    print("ok:", what, flush=True)


class Bench:
    def __init__(self, programs, directory):
        self.programs, self.directory = Path(programs), Path(directory)
        self.processes, self.namespaces = [], []

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()
        for namespace in self.namespaces:
            subprocess.run(["ip", "netns", "delete", namespace], check=False)

    def namespace(self, name):
        full = f"gmpls-interop-{os.getpid()}-{name}"
        subprocess.run(["ip", "netns", "add", full], check=True)
        self.namespaces.append(full)
        self.ip(full, "link set lo up")
        return full

    @staticmethod
    def ip(namespace, *lines, check=True):
        return subprocess.run(["ip", "-netns", namespace, "-batch", "-"], input="\n".join(lines), text=True,
                              check=check, capture_output=True).returncode == 0

    def start(self, namespace, log, *command):
        with open(self.directory / log, "ab") as output:
            self.processes.append(subprocess.Popen(["ip", "netns", "exec", namespace, *map(str, command)],
                                                   stdin=subprocess.PIPE, stdout=output, stderr=output,
                                                   cwd=self.directory))
        return self.processes[-1]


class FreeRtr:
    def __init__(self, bench, namespace, name, router_id, links, routes):
        """Each link is (address, own UDP port, far UDP port); each route is (destination, next hop)."""
        self.log = bench.directory / f"{name}.log"
        hardware, software = [], [f"hostname {name}", "vrf def v1", " rd 1:1", " exit"]
        interfaces = [("loopback0", f"{router_id} 255.255.255.255")]
        for index, (address, near, far) in enumerate(links, 1):
            hardware.append(f"int eth{index} eth 0200.0000.{near} 127.0.0.1 {near} 127.0.0.1 {far}")
            interfaces.append((f"eth{index}", f"{address} 255.255.255.0"))
        for interface, address in interfaces:
            software += [f"int {interface}", " vrf for v1", f" ipv4 addr {address}", " mpls enable", " mpls rsvp4",
                         " exit"]
        software += [f"ipv4 route v1 {destination} 255.255.255.255 {hop}" for destination, hop in routes]
        (bench.directory / f"{name}-hw.txt").write_text("\n".join(hardware) + "\n")
        (bench.directory / f"{name}-sw.txt").write_text("\n".join(software) + "\n")
        self.process = bench.start(namespace, f"{name}.log", "java", "-cp", os.environ["GMPLS_FREERTR"],
                                   "org.freertr.router", "routerc", f"{name}-")
        self.questions = 0

    def say(self, *lines):
        """Types at its console, and returns what it prints."""
        start = self.log.stat().st_size
        self.questions += 1
        marker = f"marker{self.questions}x"
        self.process.stdin.write("\r".join(["", "terminal length 0", *lines, marker, ""]).encode())
        self.process.stdin.flush()
        deadline = time.monotonic() + 120
        while True:
            with open(self.log, errors="replace") as log:
                log.seek(start)
                text = log.read()
            if marker in text or time.monotonic() > deadline:
                return text
            time.sleep(0.05)

    def tunnel(self, number, destination):
        return [f"int tunnel{number}", "tunnel vrf v1", "tunnel source loopback0", f"tunnel destination {destination}",
                "tunnel mode p2pte", "exit"]

    def sessions(self):
        return self.say("show ipv4 rsvp v1 summary")

    def tunnels_up(self):
        return len(re.findall(r"^tunnel\d+\s+up", self.say("show interfaces summary"), re.MULTILINE))


class Gmplsd:
    def __init__(self, bench, hub, name, router_id, links, forwarding, **keys):
        """Each link is (neighbour, its router id, local, remote, own UDP port, far UDP port, what lies beyond)."""
        self.bench, self.name = bench, name
        self.namespace = namespace = bench.namespace(name)
        bench.ip(namespace, f"address add {router_id}/32 dev lo")
        # Linux hands over a packet with Router Alert only where it would forward it.
        subprocess.run(["ip", "netns", "exec", namespace, "sh", "-c", "echo 1 >/proc/sys/net/ipv4/ip_forward"],
                       check=True)
        config = {"name": name, "router_id": router_id, "listen": f"unix:{name}.sock", "store": f"{name}.db",
                  "switch": {"listen": f"unix:{name}-switch.sock", "forwarding": forwarding}, "rsvp": {"refresh": 2},
                  "links": [], **keys}
        for neighbour, far_id, local, remote, near, far, beyond in links:
            tap = f"tap{near}"
            bench.start(hub, "socat.log", "socat", f"TUN,tun-type=tap,tun-name={tap},iff-no-pi",
                        f"UDP-DATAGRAM:127.0.0.1:{far},bind=127.0.0.1:{near}")
            until(f"{name} has a link to {neighbour}",
                  lambda: bench.ip(hub, f"link set {tap} netns {namespace}", check=False))
            bench.ip(namespace, f"address add {local}/24 dev {tap}", f"link set {tap} up",
                     *(f"route add {address}/32 via {remote}" for address in [far_id, *beyond]))
            config["links"].append({"neighbour": neighbour, "local": local, "remote": remote, "capacity": "1G",
                                    "remote_router_id": far_id, "ordinary_router": True, "reaches": beyond})
        (bench.directory / f"{name}.yaml").write_text(json.dumps(config))
        for program in ("gmpls-switch", "gmplsd"):
            bench.start(namespace, f"{name}.log", bench.programs / program, f"{name}.yaml")
        until(f"{name} is running", lambda: self.ask("neighbours").get("nodes", [{}])[0].get("switch_connected"))

    def ask(self, line):
        address = f"unix:{self.bench.directory}/{self.name}.sock"
        return json.loads(subprocess.run([self.bench.programs / "gmplsctl", *line.split(), "--node", address, "--json"],
                                         capture_output=True, check=False).stdout)

    def count(self, counter):
        return self.ask("neighbours")["nodes"][0]["counters"].get(counter, 0)

    def up(self):
        return [session for session in self.ask("sessions")["sessions"] if session["up"]]

    def label_of(self, name):
        return next(session["in_stack"] for session in self.up() if session["name"] == name)

    def is_empty(self):
        return not self.ask("sessions")["sessions"] and self.ask("labels")["labels"] == 0


def start_row(bench, forwarding, **keys_of_g1):
    id1, id2, id3, id4 = IDS
    hub = bench.namespace("hub")
    r1 = FreeRtr(bench, hub, "r1", id2, [("198.18.1.2", 2002, 2001), ("198.18.2.2", 2003, 2004)],
                 [(id1, "198.18.1.1"), (id3, "198.18.2.3"), (id4, "198.18.2.3")])
    r2 = FreeRtr(bench, hub, "r2", id4, [("198.18.3.4", 2006, 2005)], [(far, "198.18.3.3") for far in (id1, id2, id3)])
    g1 = Gmplsd(bench, hub, "g1", id1, [("r1", id2, "198.18.1.1", "198.18.1.2", 2001, 2002, [id3, id4])], forwarding,
                **keys_of_g1)
    g2 = Gmplsd(bench, hub, "g2", id3, [("r1", id2, "198.18.2.3", "198.18.2.2", 2004, 2003, [id1]),
                                        ("r2", id4, "198.18.3.3", "198.18.3.4", 2005, 2006, [])], forwarding)
    for router in (r1, r2):
        until("freeRtr is running", lambda: "ethernet1" in router.say("show interfaces summary"))
    return g1, r1, g2, r2


def interoperate(bench):
    id1, _, _, id4 = IDS
    g1, r1, g2, r2 = start_row(bench, "simulated")
    added = g1.ask(f"lsp add out --from g1 --to {id4} --route 198.18.1.2,198.18.2.3,198.18.3.4 --bandwidth 10M")
    assert added.get("state") == "up", added
    assert [session["bandwidth"] for session in g2.up()] == [10_000_000], g2.ask("sessions")
    until("gmplsd as ingress and transit, freeRtr as transit and egress", lambda: id1 in r2.sessions())
    time.sleep(5)
    refreshes = g1.count("received Resv")
    until("it is refreshed", lambda: g1.count("received Resv") > refreshes and g1.up() and g2.up(), 300)
    g1.ask("lsp del out")
    until("it is torn down", lambda: g1.is_empty() and g2.is_empty() and id1 not in r1.sessions() + r2.sessions())

    r2.say("configure", *r2.tunnel(1, id1), "end")
    until("freeRtr as ingress, gmplsd as transit and egress", lambda: g1.up() and g2.up() and r2.tunnels_up() == 1)
    time.sleep(5)
    refreshes = g2.count("received Path")
    until("it is refreshed", lambda: g2.count("received Path") > refreshes and g1.up() and r2.tunnels_up() == 1, 300)
    r2.say("configure", "no int tunnel1", "end")
    until("it is torn down", lambda: g1.is_empty() and g2.is_empty())
    assert g1.count("refused malformed") + g2.count("refused malformed") == 0


def carry_packets(bench):
    """No node between the ends has a route to the two addresses, so the echoes can cross only with labels."""
    id1, _, _, id4 = IDS
    near, far = "198.19.0.1", "198.19.0.4"
    g1, r1, g2, r2 = start_row(bench, "linux", traffic={"address": near, "bindings": [{"prefix": far, "lsp": "out"}]})
    bench.ip(g1.namespace, f"address add {near}/32 dev lo")
    added = g1.ask(f"lsp add out --from g1 --to {id4} --route 198.18.1.2,198.18.2.3,198.18.3.4")
    assert added.get("state") == "up", added
    r2.say("configure", *r2.tunnel(1, id1), "int tunnel1", "vrf for v1", f"ipv4 addr {far} 255.255.255.0", "exit", "end")
    until("an LSP each way", lambda: len(g1.up()) == len(g2.up()) == 2 and r2.tunnels_up() == 1)

    def ping(count):
        return subprocess.run(["ip", "netns", "exec", g1.namespace, "ping", "-c", str(count), "-i", "0.1", far],
                              capture_output=True, text=True, check=False).stdout

    until("an echo comes back", lambda: " 1 received" in ping(1))
    assert " 20 received" in (printed := ping(20)), printed
    print("ok: 20 of 20 echoes, with the kernel as ingress, transit and egress")

    hops = g1.ask("lsp trace out")["hops"]
    assert [hop["node"] for hop in hops[:3]] == ["g1", "r1", "g2"] and hops[2]["in"] == g2.label_of("out"), hops
    print("ok: an LSP ping is answered beyond freeRtr")


def main():
    missing = [tool for tool in ("java", "socat", "ip") if not shutil.which(tool)]
    if "GMPLS_FREERTR" not in os.environ or missing or os.geteuid() != 0:
        print("skipped: needs root, java, socat, iproute2, and freeRtr's class path in GMPLS_FREERTR")
        return SKIPPED
    if "--kernel" in sys.argv:
        require_mpls(memory="3G")
    with tempfile.TemporaryDirectory() as directory:
        bench = Bench(Path(sys.argv[1]).resolve(), directory)
        try:
            if "--kernel" in sys.argv:
                carry_packets(bench)
            else:
                interoperate(bench)
        except AssertionError:
            for log in sorted(bench.directory.glob("*.log")):
                print(f"--- {log.name}\n{log.read_text(errors='replace')[-1500:]}")
            raise
        finally:
            bench.close()
    return 0


if __name__ == "__main__":
    sys.exit(main())
