"""What the benchmarks share: a lab of real processes, and ways to measure it."""
import contextlib
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CHAIN = "nodes: [A, B, C, D]\nlinks: [{from: A, to: B}, {from: B, to: C}, {from: C, to: D}]\n"


class Lab:
    def __init__(self, build, directory):
        self.build = build
        self.directory = Path(directory)

    def command(self, *words, form=("--json",)):
        return {"args": [self.build / "bin/gmplsctl", *map(str, words), *form], "text": True,
                "env": os.environ | {"GMPLS_LAB": str(self.directory / "lab")}}

    def timed(self, *words, may_fail=False):
        started = time.monotonic()
        done = subprocess.run(**self.command(*words), capture_output=True, check=False)
        seconds = time.monotonic() - started
        if done.returncode != 0 and not may_fail:
            raise RuntimeError(f"{words}: {done.stdout[:800]} {done.stderr[-500:]}")
        return seconds, json.loads(done.stdout)

    def ask(self, *words, may_fail=False):
        return self.timed(*words, may_fail=may_fail)[1]

    def time_unread(self, *words, form=("--json",)):
        """For a command whose output is so long that reading it here would be most of the time."""
        started = time.monotonic()
        subprocess.run(**self.command(*words, form=form), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        return time.monotonic() - started

    def write(self, name, text):
        (self.directory / name).write_text(text)
        return self.directory / name

    def demands(self, pairs):
        rows = (f'lsp-{index},"{a}","{b}",1\n' for index, (a, b) in enumerate(pairs))
        return self.write("demands.csv", "name,from,to,bandwidth\n" + "".join(rows))

    def node(self, name):
        return next(node for node in self.ask("lab", "status")["nodes"] if node["name"] == name)

    def daemon(self, name):
        return self.node(name)["daemon_pid"]

    def socket(self, name, file):
        return self.directory / "lab" / self.node(name)["directory"] / file

    def pids(self):
        status = self.ask("lab", "status")
        return [status["pce_pid"]] + [node[key] for node in status["nodes"] for key in ("daemon_pid", "switch_pid")]

    def counters(self, name):
        return self.ask("neighbours", name)["nodes"][0]["counters"]

    def lsps(self):
        return self.ask("lsp", "list")["lsps"]

    def settle(self):
        """Until the LSPs have stayed as they are for three seconds."""
        seen, since = None, 0
        while time.monotonic() - since < 3 or seen is None:
            if (now := self.lsps()) != seen:
                seen, since = now, time.monotonic()
            time.sleep(0.2)
        return seen


@contextlib.contextmanager
def lab_of(build):
    with tempfile.TemporaryDirectory() as directory:
        lab = Lab(build, directory)
        try:
            yield lab
        finally:
            lab.ask("lab", "down")


def fetch(url):
    """Returns the seconds that it took, and the text."""
    started = time.monotonic()
    text = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url).read().decode()
    return time.monotonic() - started, text


def memory(pid, field="Rss"):
    return int(re.search(field + r":\s+(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1]) * 1024


def cpu(pid):
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def spread(values, digits=1):
    return f"{statistics.median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"
