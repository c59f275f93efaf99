"""Runs the commands of docs/linux.md on three machines, and finds in their output the lines that the page shows.

A machine is a set of namespaces with no systemd, so the test starts what `systemctl enable --now` names, as the unit's
user and with the capabilities that the unit and its drop-ins grant. The modules are loaded already.
"""

import re
import shutil
import unittest

from mpls_kernel import require_mpls
from routers import Router
from support import BIN, SOURCE, LabTest, eventually, run

NOBODY = 65534


class Manual(LabTest):
    def cable(self):
        hub = Router(self, "hub")
        hub.ip("link add management up type bridge")
        machines = {name: Router(self, name) for name in "abc"}
        for number, (machine, following) in enumerate(zip(machines.values(), "bca"), 1):
            machine.ip(f"link add eth1 type veth peer name eth2 netns {machines[following].holder.pid}")
            hub.ip(f"link add port{number} up master management type veth peer name eth0 netns {machine.holder.pid}")
            machine.ip(f"address add 192.0.2.{number}/24 dev eth0")
            machine.ip("link set eth0 up")
            for directory in ["run/gmpls", "lib/gmpls"]:
                shutil.chown(machine.directory / directory, NOBODY)
        return machines

    def install(self):
        self.files.chmod(0o755)
        shutil.copytree(BIN, self.files / "bin")
        shutil.copytree(SOURCE / "config/linux", self.files / "examples/linux")
        shutil.copy(SOURCE / "systemd/linux.conf", self.files / "examples")
        self.environment["PATH"] = f"{self.files}/bin:{self.environment['PATH']}"

    def localised(self, machine, text):
        return text.replace("/etc/", f"{machine.directory}/etc/").replace("/usr/share/gmpls", str(self.files))

    def start_unit(self, machine, name):
        parts = [SOURCE / f"systemd/{name}.service", *machine.directory.glob(f"etc/systemd/system/{name}.service.d/*")]
        unit = "".join(part.read_text() for part in parts)
        granted = re.findall(r"CAP_(\w+)", " ".join(re.findall("^AmbientCapabilities=.*", unit, re.MULTILINE)))
        capabilities = ",".join(["-all", *(f"+{right.lower()}" for right in granted)])
        command = self.localised(machine, re.search("^ExecStart=(.*)", unit, re.MULTILINE)[1])
        machine.start(name, "setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups",
                      f"--inh-caps={capabilities}", f"--ambient-caps={capabilities}", *command.split())
        eventually(lambda: "daemon.started" in machine.log(name) or machine.processes[name].poll() is not None)
        self.assertIsNone(machine.processes[name].poll(), machine.log(name))

    def follow(self, machine, command, shown):
        if "systemctl" in command:
            for name in command.split("enable --now ")[1].split():
                self.start_unit(machine, name)
            return
        if command.startswith("modprobe"):
            return

        printed = []

        def prints_what_is_shown():
            done = run(*machine.inside, "sh", "-c", self.localised(machine, command), env=self.environment,
                       status=None if shown else 0)
            printed[:] = [" ".join(line.split()) for line in done.stdout.splitlines()]
            patterns = [re.escape(line.strip()).replace(re.escape(" ... "), " (.* )?") for line in shown.splitlines()]
            return all(any(re.search(pattern, line) for line in printed) for pattern in patterns)

        try:
            eventually(prints_what_is_shown)
        except AssertionError as error:
            self.fail(f"{machine.name}# {command}: {error}; it printed {printed}")

    def test_from_three_machines_to_a_protected_lsp(self):
        machines = self.cable()
        self.install()
        page = (SOURCE / "docs/linux.md").read_text()
        steps = re.findall(r"^    (a|b|c|all)# (.*)\n((?:    (?!\w+# ).*\n)*)", page, re.MULTILINE)
        self.assertGreater(len(steps), 20)
        for where, command, shown in steps:
            for name in "abc" if where == "all" else where:
                self.follow(machines[name], command, shown)


if __name__ == "__main__":
    require_mpls()
    unittest.main()
