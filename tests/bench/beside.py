#!/usr/bin/env python3
"""Runs two builds in turns on a chain of four nodes, and prints each figure with the ratio of new to old."""
import argparse
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path

CHAIN = "nodes: [A, B, C, D]\nlinks: [{from: A, to: B}, {from: B, to: C}, {from: C, to: D}]\n"


def memory(pid, field):
    return int(re.search(field + r":\s+(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1]) * 1024


def cpu(pid):
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def timed(work):
    started = time.monotonic()
    work()
    return time.monotonic() - started


def measure(build, directory):
    def ask(*words, output=subprocess.PIPE):
        return subprocess.run([build / "bin/gmplsctl", *words, "--json"], stdout=output, stderr=subprocess.DEVNULL,
                              check=True, env=os.environ | {"GMPLS_LAB": str(directory / "lab")}).stdout

    (directory / "chain.yaml").write_text(CHAIN)
    (directory / "demands.csv").write_text("name,from,to,bandwidth\n" + "".join(f"lsp-{n},A,D,1\n" for n in range(OPTIONS.lsps)))
    page = json.loads(ask("lab", "up", directory / "chain.yaml"))["page"]
    try:
        status = json.loads(ask("lab", "status"))
        pids = [status["pce_pid"]] + [node[key] for node in status["nodes"] for key in ("daemon_pid", "switch_pid")]
        transit = status["nodes"][1]["daemon_pid"]
        empty = memory(transit, "Rss")
        figures = {"setup, s": timed(lambda: ask("apply", directory / "demands.csv", "--method", "swap"))}
        figures["  its CPU time, s"] = sum(map(cpu, pids))
        figures["  of which the PCE's"] = cpu(pids[0])
        figures["transit daemon, bytes an LSP"] = (memory(transit, "Rss") - empty) / OPTIONS.lsps
        figures["all processes, MB"] = sum(memory(pid, "Pss") for pid in pids) / 1e6
        for command in ("lsp list", "labels", "export"):
            figures[f"{command}, s"] = timed(lambda: ask(*command.split(), output=subprocess.DEVNULL))
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for which in ("first", "next"):
            figures[f"{which} scrape, s"] = timed(lambda: opener.open(page + "metrics").read())
        figures["deleting, s"] = timed(lambda: ask("lsp", "del", "--all"))
        return figures
    finally:
        ask("lab", "down")


PARSER = argparse.ArgumentParser(description=__doc__)
PARSER.add_argument("old", type=Path, help="the build directory of the version to compare with")
PARSER.add_argument("--build", type=Path, default=Path(__file__).resolve().parents[2] / "build")
PARSER.add_argument("--lsps", type=int, default=100_000)
PARSER.add_argument("--rounds", type=int, default=3)
OPTIONS = PARSER.parse_args()
RUNS = ([], [])
for _ in range(OPTIONS.rounds):
    for BUILD, RESULTS in zip((OPTIONS.old, OPTIONS.build), RUNS):
        with tempfile.TemporaryDirectory() as DIRECTORY:
            RESULTS.append(measure(BUILD, Path(DIRECTORY)))
for NAME in RUNS[0][0]:
    OLD, NEW = ([run[NAME] for run in results] for results in RUNS)
    RATIOS = [new / old for old, new in zip(OLD, NEW)]
    print(f"{NAME:<30} old {statistics.median(OLD):8.3f}  new {statistics.median(NEW):8.3f}  "
          f"ratio {statistics.median(RATIOS):.2f} ({min(RATIOS):.2f} to {max(RATIOS):.2f})")
