"""Linux routers in namespaces of their own, each with its own /run, so that FRR and gmplsd use their default paths."""

import ipaddress
import socket
import subprocess
from pathlib import Path

from support import BIN, BUILD, eventually, run

# `./run test` unpacks Debian's package here, since installing it would start a service.
FRR_ROOT = next((root for root in [BUILD / "frr", Path("/")] if (root / "usr/lib/frr/zebra").exists()), None)

ENTER = """
mount --bind "$1/run" /run && mount --bind "$1/lib" /var/lib && mount --bind "$1/tmp" /var/tmp &&
mount --bind "$1/group" /etc/group && hostname "$2" && ip link set lo up &&
echo 1 >/proc/sys/net/ipv4/ip_forward && echo 0 >/proc/sys/net/ipv4/conf/all/rp_filter &&
echo 0 >/proc/sys/net/ipv4/conf/default/rp_filter && echo ready && exec cat
"""


class Router:
    def __init__(self, test, name, router_id=""):
        self.test, self.name, self.router_id = test, name, router_id
        self.directory = test.files / name
        self.processes = {}
        for part in ["run/frr", "run/gmpls", "lib/gmpls", "tmp"]:
            (self.directory / part).mkdir(parents=True)
        # FRR will not start unless its user is in this group.
        (self.directory / "group").write_text("root:x:0:\nfrrvty:x:1:root\n")
        self.holder = test.start("unshare", "-nmu", "sh", "-c", ENTER, "sh", self.directory, name,
                                 stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        test.addCleanup(self.holder.stdin.close)
        with self.holder.stdout:
            assert self.holder.stdout.readline() == b"ready\n"
        self.inside = ["nsenter", "-t", self.holder.pid, "-n", "-m", "-u"]
        self.node = f"--node unix:{self.directory}/run/gmpls/node.sock"
        self.pce = f"--pce unix:{self.directory}/run/gmpls/pce.sock"
        if router_id:
            self.ip(f"address add {router_id}/32 dev lo")

    def ip(self, line):
        return run(*self.inside, "ip", *line.split()).stdout

    def write(self, name, text):
        (self.directory / name).write_text(text)
        return self.directory / name

    def start(self, program, *command):
        with (self.directory / f"{program}.log").open("a") as log:
            self.processes[program] = self.test.start(*self.inside, *command, stdout=log, stderr=log)

    def log(self, program):
        return (self.directory / f"{program}.log").read_text()

    def kill(self, program):
        self.processes[program].kill()
        self.processes[program].wait()

    def start_daemon(self, program):
        config = self.directory / ("pce.yaml" if program == "gmpls-pce" else "node.yaml")
        self.write(f"{program}.log", "")
        self.start(program, BIN / program, "--config", config)
        eventually(lambda: "daemon.started" in self.log(program) or self.processes[program].poll() is not None)
        assert self.processes[program].poll() is None, self.log(program)

    def start_node(self, config):
        self.write("node.yaml", config)
        self.start_daemon("gmpls-switch")
        self.start_daemon("gmplsd")
        eventually(lambda: "switch.connected" in self.log("gmplsd"))

    def start_frr(self, program, config):
        libraries = ":".join(str(path) for path in FRR_ROOT.glob("usr/lib/*/frr"))
        vty = self.directory / f"run/frr/{program}.vty"
        vty.unlink(missing_ok=True)
        self.start(program, "env", f"LD_LIBRARY_PATH={libraries}", FRR_ROOT / "usr/lib/frr" / program, "-u", "root",
                   "-g", "root", "-P", "0", "-f", self.write(f"{program}.conf", f"hostname {self.name}\n{config}"))
        eventually(vty.exists)

    def vty(self, program, *commands):
        """What the last command prints."""
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(60)
            eventually(lambda: connection.connect_ex(str(self.directory / f"run/frr/{program}.vty")) == 0)
            for command in ["enable", *commands]:
                connection.sendall(command.encode() + b"\0")
                answer = b""
                while answer[-4:-1] != b"\0\0\0":
                    part = connection.recv(65536)
                    assert part, f"{program} went away"
                    answer += part
                assert answer[-1] == 0, f"{command}: {answer}"
        return answer[:-4].decode()


def connect(one, other, subnet):
    """At each router the device is named after the other. `one` has the subnet's first address."""
    network = ipaddress.ip_network(subnet)
    one.ip(f"link add to-{other.name} type veth peer name to-{one.name} netns {other.holder.pid}")
    for (near, far), address in zip([(one, other), (other, one)], network.hosts()):
        near.ip(f"address add {address}/{network.prefixlen} dev to-{far.name}")
        near.ip(f"link set to-{far.name} up")
