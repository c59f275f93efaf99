#!/usr/bin/python3
"""Cuts a link under many LSPs, with and without protection. Run it with Debian's python3, which has gRPC."""
import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from labs import ROOT, fetch, lab_of, spread
from prober import Prober, messages

# The way from A to D is by B and C, and the way round is one hop longer.
RING = "nodes: [A, B, C, D, E, F, G]\nlinks:\n" + "".join(f"- {{from: {a}, to: {b}}}\n" for a, b in "AB BC CD AE EF FG GD".split())
LOCAL = ("--label-space", "per-platform", "--php", "--max-stack", 3)


def slowest_answer(lab):
    answers = []
    end = time.monotonic() + OPTIONS.watch
    while time.monotonic() < end:
        answers.append(lab.timed("links")[0])
        time.sleep(0.25)
    return max(answers)


def gap(count, kind, rules):
    """In ms: the longest span in which probes were lost, the longest that one took, and the PCE's slowest answer."""
    with lab_of(OPTIONS.build) as lab:
        api = messages(lab.directory)
        lab.ask("lab", "up", lab.write("ring.yaml", RING), *rules)
        lab.ask("apply", lab.demands([("A", "D")] * count), "--method", "swap", "--protect", kind)
        prober = Prober(api, lab.socket("A", "switch.sock"), "lsp-0")
        time.sleep(0.5)
        with ThreadPoolExecutor() as pool:
            # The command that cuts waits for the PCE too, so the questions must start before it.
            slowest = pool.submit(slowest_answer, lab)
            lab.ask("lab", "cut", "B", "C")
        return prober.gap(), 1000 * max(prober.waits), 1000 * slowest.result()


def protected(kind, rules=()):
    for count in (100, OPTIONS.lsps):
        gaps, waits, answers = zip(*(gap(count, kind, rules) for _ in range(OPTIONS.rounds)))
        print(f"{kind}, {count:,} LSPs: a gap of {spread(gaps)} ms; the slowest probe took {spread(waits)} ms, "
              f"and the PCE's slowest answer {spread(answers)} ms", flush=True)


def path():
    protected("path")


def local():
    protected("local", LOCAL)


def is_rerouted(lab, page):
    # The metrics count every LSP again after so many changes, so they are asked last.
    reserved = {(link["from"], link["to"]): link["reserved"] for link in lab.ask("links")["links"]}
    return reserved["G", "D"] == OPTIONS.lsps * 1_000_000 and f"gmpls_lsps_up {OPTIONS.lsps}\n" in fetch(page + "metrics")[1]


def unprotected():
    for _ in range(OPTIONS.rounds):
        with lab_of(OPTIONS.build) as lab:
            page = lab.ask("lab", "up", lab.write("ring.yaml", RING))["page"]
            setup = lab.timed("apply", lab.demands([("A", "D")] * OPTIONS.lsps), "--method", "swap")[0]
            started = time.monotonic()
            lab.ask("lab", "cut", "B", "C")
            while not is_rerouted(lab, page):
                time.sleep(0.25)
            again = time.monotonic() - started
            print(f"unprotected: set up in {setup:.1f} s, rerouted in {again:.1f} s, ratio {again / setup:.2f}", flush=True)


PARTS = {part.__name__: part for part in (path, local, unprotected)}
PARSER = argparse.ArgumentParser(description=__doc__)
PARSER.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (the default is all)")
PARSER.add_argument("--build", type=Path, default=ROOT / "build")
PARSER.add_argument("--lsps", type=int, default=100_000)
PARSER.add_argument("--rounds", type=int, default=3)
PARSER.add_argument("--watch", type=float, default=15, help="seconds of probes and questions after the cut")
OPTIONS = PARSER.parse_args()
for NAME in OPTIONS.parts or PARTS:
    PARTS[NAME]()
