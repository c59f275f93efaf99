"""Labs of the built programs, for the tests of deployment."""

import json
import os
import shlex
import shutil
import subprocess
import tempfile
import time
import unittest
import urllib.request
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GMPLS_BUILD", SOURCE / "build"))
BIN = BUILD / "bin"
LINE = "name: line\nnodes: [{name: A}, {name: B}, {name: C}]\nlinks: [{from: A, to: B}, {from: B, to: C}]\n"
RING = "nodes: [A, B, C, D]\nlinks: [{from: A, to: B}, {from: B, to: C}, {from: C, to: D}, {from: D, to: A}]\n"
AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] if os.geteuid() == 0 else []


def run(*command, status=0, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=400, **options)
    assert status in (None, done.returncode), f"{command}: status {done.returncode}\n{done.stdout}\n{done.stderr}"
    return done


def eventually(condition):
    deadline = time.monotonic() + 60
    while True:
        asked = time.monotonic()
        if result := condition():
            return result
        assert time.monotonic() < deadline, "it did not come about"
        # A costly question must leave the processor to whatever it is waiting for.
        time.sleep(min(max(0.02, 2 * (time.monotonic() - asked)), 0.5))


def fetch(url, **options):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(urllib.request.Request(url, **options), timeout=60) as response:
        return response.read().decode()


def works(*command):
    return shutil.which(command[0]) and run(*command, status=None).returncode == 0


def can_make_namespaces():
    return os.geteuid() == 0 and shutil.which("ip") and works("unshare", "-nm", "true")


def can_make_devices():
    return can_make_namespaces() and works("unshare", "-n", "ip", "tuntap", "add", "mode", "tun")


class LabTest(unittest.TestCase):
    def setUp(self):
        self.files = Path(tempfile.mkdtemp(prefix="gmpls-"))
        self.addCleanup(shutil.rmtree, self.files)
        self.environment = {**os.environ, "GMPLS_LAB": str(self.files / "lab")}
        self.gmplsctl = [BIN / "gmplsctl"]

    def ctl(self, line, status=0):
        return run(*self.gmplsctl, *shlex.split(line), status=status, env=self.environment, cwd=self.files)

    def ok(self, line):
        return json.loads(self.ctl(line + " --json").stdout)

    def write(self, name, text):
        (self.files / name).write_text(text)
        return self.files / name

    def up(self, network=LINE, options=""):
        self.addCleanup(self.ctl, "lab down")
        return self.ok(f"lab up {self.write('network.yaml', network)} {options}")

    def status(self):
        """Even if some processes are not running."""
        return json.loads(self.ctl("lab status --json", status=None).stdout)

    def node(self, name):
        return next(item for item in self.status()["nodes"] if item["name"] == name)

    def file_of(self, name, file):
        return self.files / "lab" / self.node(name)["directory"] / file

    def lsps(self, options=""):
        return {lsp["name"]: lsp for lsp in self.ok("lsp list " + options)["lsps"]}

    def await_audit(self):
        eventually(lambda: self.ctl("audit", status=None).returncode == 0)

    def start(self, *command, **options):
        process = subprocess.Popen([str(word) for word in command], **{"env": self.environment, **options})
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process
