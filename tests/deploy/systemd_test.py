"""The package under a live systemd: four machines in containers, upgraded from an older package with LSPs up.

It needs GMPLS_SYSTEMD_ROOT and GMPLS_OLD_PACKAGE; docs/deployment.md says how to make them. The root is never changed.
"""

import json
import os
import shlex
import shutil
import subprocess
import unittest
from pathlib import Path

from support import BUILD, LINE, LabTest, can_make_namespaces, eventually, run

ROOT = os.environ.get("GMPLS_SYSTEMD_ROOT")
OLD_PACKAGE = os.environ.get("GMPLS_OLD_PACKAGE")
PCE_HOST = "198.19.250.1"
# Each systemd gets a control group of its own, in a tree that has only version 2.
BOOT = """echo $$ >"$1/cgroup.procs"
exec unshare --mount sh -ec '
  umount -R /sys/fs/cgroup; mount -t cgroup2 none /sys/fs/cgroup
  mkdir -p /run/systemd; mount -t tmpfs none /run/systemd
  mount -t overlay none -o "lowerdir=$1,upperdir=$2/upper,workdir=$2/work" "$2/root"
  exec systemd-nspawn --boot --directory="$2/root" --machine="$3" --network-namespace-path="/run/netns/$3" \\
    --capability=CAP_NET_ADMIN --bind-ro="$4:/mnt" --register=no --keep-unit --console=passive --quiet --resolv-conf=off \\
    --link-journal=no' - "$2" "$3" "$4" "$5"
"""


class Machine:
    def __init__(self, test, name):
        self.test = test
        self.name = f"gmpls-{os.getpid()}-{name}"
        self.directory = test.files / "machines" / name
        for part in ["upper", "work", "root"]:
            (self.directory / part).mkdir(parents=True)
        self.group = Path(run("findmnt", "-nt", "cgroup2", "-o", "TARGET").stdout.split()[0]) / self.name
        run("ip", "netns", "add", self.name)
        test.addCleanup(run, "ip", "netns", "delete", self.name)
        test.addCleanup(self.halt)
        self.boot()

    def boot(self):
        self.group.mkdir()
        self.process = subprocess.Popen(["sh", "-ec", BOOT, "-", self.group, ROOT, self.directory, self.name,
                                         self.test.files / "shared"], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        eventually(self.find_systemd)
        eventually(lambda: self.sh("systemctl is-system-running", status=None).stdout.strip() in ("running", "degraded", "starting"))

    def find_systemd(self):
        assert self.process.poll() is None, "the container did not start"
        children = Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children").read_text().split()
        self.pid = next((pid for pid in children if run("ps", "-o", "comm=", pid, status=None).stdout == "systemd\n"), None)
        return self.pid

    def halt(self):
        self.process.terminate()
        self.process.wait(120)
        for directory, _, _ in os.walk(self.group, topdown=False):
            os.rmdir(directory)

    def ip(self, line):
        run("ip", "-n", self.name, *line.split())

    def sh(self, line, status=0):
        return run("nsenter", "--target", self.pid, "--all", "sh", "-ec", line, status=status,
                   env={"PATH": "/usr/sbin:/usr/bin:/sbin:/bin"})

    def show(self, unit, name):
        return self.sh(f"systemctl show {unit} --value -p {name}").stdout.strip()


@unittest.skipUnless(ROOT and OLD_PACKAGE, "needs GMPLS_SYSTEMD_ROOT and GMPLS_OLD_PACKAGE")
@unittest.skipUnless(can_make_namespaces() and shutil.which("systemd-nspawn"), "needs root and systemd-container")
class LiveSystemd(LabTest):
    def ask(self, line, status=0):
        return self.pce.sh(f"gmplsctl {line} --pce unix:/run/gmpls/pce.sock --json", status=status)

    def labels(self):
        """Once all is well."""
        eventually(lambda: self.ask("audit", status=None).returncode == 0)
        plan = json.loads(self.ask("export").stdout)
        return plan["entries"], {lsp["name"]: lsp["out"] for lsp in plan["lsps"]}

    def install_old_release(self):
        shared = self.files / "shared"
        shared.mkdir()
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.files / "pack", cwd=self.files)
        shutil.copy(next(self.files.glob("pack/*.deb")), shared / "new.deb")
        shutil.copy(OLD_PACKAGE, shared / "old.deb")
        run("dpkg-deb", "--extract", OLD_PACKAGE, self.files / "old")
        export = f"lab export {self.write('network.yaml', LINE)} --format hosts --pce-host {PCE_HOST} --integrity --recovery-time 2"
        run(self.files / "old/usr/bin/gmplsctl", *shlex.split(export), "-o", shared / "old")
        self.ok(export + " -o shared/new")

        self.pce = Machine(self, "pce")
        self.nodes = {name: Machine(self, name) for name in ["1-A", "2-B", "3-C"]}
        a, b, c = self.nodes.values()
        a.ip(f"link add east type veth peer name west netns {b.name}")
        b.ip(f"link add east type veth peer name west netns {c.name}")
        self.interfaces = {a: "east", b: "west east", c: "west"}
        self.pce.ip(f"address add {PCE_HOST}/32 dev lo")
        for number, node in enumerate(self.nodes.values(), 1):
            self.pce.ip(f"link add node{number} up type veth peer name pce netns {node.name}")
            self.pce.ip(f"address add {PCE_HOST} peer 198.19.251.{number} dev node{number}")
            node.ip(f"address add 198.19.251.{number} peer {PCE_HOST} dev pce")
            node.ip("link set pce up")
        install = "dpkg -i /mnt/old.deb; cp -r /mnt/old/{}/* /etc/gmpls; chgrp -R gmpls /etc/gmpls; chmod -R g+rX /etc/gmpls"
        self.pce.sh(install.format("pce") + "; systemctl enable --now gmpls-pce")
        for name, node in self.nodes.items():
            node.sh(install.format("nodes/" + name) + f"; /etc/gmpls/addresses.sh {self.interfaces[node]}")
            node.sh("systemctl enable --now gmpls-switch gmplsd")
        eventually(lambda: [link["state"] for link in json.loads(self.ask("links").stdout)["links"]] == ["up"] * 4)

    def upgrade(self, before):
        for machine, unit in [(self.pce, "gmpls-pce"), *((node, "gmplsd") for node in self.nodes.values())]:
            daemon, switch = machine.show(unit, "MainPID"), machine.show("gmpls-switch", "MainPID")
            machine.sh("apt-get install -y /mnt/new.deb")
            self.assertNotIn(machine.show(unit, "MainPID"), [daemon, "0"])
            self.assertEqual(machine.show("gmpls-switch", "MainPID"), switch)
            self.assertEqual(self.labels(), before)
            self.ask("lsp add meanwhile --from C --to A --route C,B,A --depths 1,1")
            self.ask("lsp del meanwhile")
            self.assertNotIn("store.incomplete", machine.sh(f"journalctl -u {unit}").stdout)

    def reload(self):
        self.pce.sh("echo 'method: mptf' >>/etc/gmpls/pce.yaml; systemctl reload gmpls-pce")
        node = self.nodes["2-B"]
        node.sh("systemctl reload gmplsd; cp /etc/gmpls/node.yaml /root; echo 'max_labels: 9' >>/etc/gmpls/node.yaml")
        node.sh("systemctl reload gmplsd", status=1)
        eventually(lambda: "without a restart" in node.sh("journalctl -u gmplsd").stdout)
        self.assertEqual(node.show("gmplsd", "ActiveState"), "active")
        node.sh("cp /root/node.yaml /etc/gmpls; systemctl reload gmplsd")

    def freeze(self, machine, unit):
        self.assertEqual(machine.show(unit, "WatchdogUSec"), "1min")
        machine.sh(f"mkdir /run/systemd/system/{unit}.service.d; cd /run/systemd/system/{unit}.service.d;"
                   f"printf '[Service]\\nWatchdogSec=6\\n' >soon.conf; systemctl daemon-reload; systemctl restart {unit}")
        frozen = machine.show(unit, "MainPID")
        machine.sh(f"kill -STOP {frozen}")
        eventually(lambda: machine.show(unit, "MainPID") not in (frozen, "0"))
        self.assertIn("Watchdog timeout", machine.sh(f"journalctl -u {unit}").stdout)

    def restore(self):
        self.ask("backup /root/pce.db")
        self.pce.sh("systemctl stop gmpls-pce; rm -f /var/lib/gmpls/pce.db-wal;"
                    "install -o gmpls -g gmpls -m 640 /root/pce.db /var/lib/gmpls/pce.db; systemctl start gmpls-pce")

    def fail_for_a_while(self):
        self.pce.sh("mv /etc/gmpls/tls /etc/gmpls/late; systemctl restart --no-block gmpls-pce")
        eventually(lambda: int(self.pce.show("gmpls-pce", "NRestarts")) > 6)
        self.pce.sh("mv /etc/gmpls/late /etc/gmpls/tls")

    def reboot(self):
        node = self.nodes["2-B"]
        node.sh("cp /mnt/new/nodes/2-B/addresses.sh /etc/gmpls; /etc/gmpls/addresses.sh west east")
        node.halt()
        for line in ["address flush dev west", "address flush dev east", "link set west down", "link set east down name late"]:
            node.ip(line)
        node.boot()
        eventually(lambda: node.show("gmplsd", "ActiveState") == "active")
        node.ip("link set late name east")
        self.labels()
        node.sh("systemctl reload gmpls-switch gmplsd")

    def test_a_year_in_the_life_of_the_package(self):
        self.install_old_release()
        for lsp in ["plain --from A --to C --bandwidth 1G", "stacked --from A --to C --route A,B,C --depths 2,1",
                    "pushed --from C --to A --install push", "tree --from B --to 'A|C'", "light --from A --to C --wavelength"]:
            self.ask("lsp add " + lsp)
        before = self.labels()
        self.assertEqual(len(before[1]), 4)
        steps = {"upgrade": lambda: self.upgrade(before), "reload": self.reload,
                 "a frozen node": lambda: self.freeze(self.nodes["2-B"], "gmplsd"),
                 "a frozen PCE": lambda: self.freeze(self.pce, "gmpls-pce"),
                 "restore": self.restore, "a missing file": self.fail_for_a_while}
        for name, step in steps.items():
            step()
            self.assertEqual(self.labels(), before)
            print(f"{name}: no label has changed", flush=True)
        self.reboot()
        node = self.nodes["2-B"]
        node.sh("dpkg --purge gmplsd")
        node.sh("pgrep -u gmpls", status=1)
        self.assertEqual(node.sh("find /etc /usr /var/lib /var/log /run/gmpls* -name '*gmpls*'", status=None).stdout, "")


if __name__ == "__main__":
    unittest.main()
