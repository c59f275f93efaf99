#!/usr/bin/env python3
"""Measures the planning methods and wavelength routing against their targets. All parts take about thirteen minutes on two cores.

Needs the programs that `./run test` builds, and the folder ../shared (or $GMPLS_SHARED), whose check_plan.py judges
every plan. Exits 1 if a target is missed, and stops at a plan that is faulty or blocks a demand.
"""
import argparse
import csv
import heapq
import importlib.util
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("GMPLS_SHARED", ROOT.parent / "shared"))
COST266 = SHARED / "data/networks/sndlib/cost266.txt"
EDGE = SHARED / "data/demands/cost266-edge.csv"
ROUTES = SHARED / "data/demands/cost266-routes.csv"
EUROPE16 = SHARED / "data/networks/europe16.yaml"
ZOO = SHARED / "data/networks/zoo"


def worst_extra_delay(plan, routes):
    """In ms over the fastest route, from the links that the judge saw each packet cross."""
    def fastest(source):
        least, queue = {}, [(0, source)]
        while queue:
            delay, node = heapq.heappop(queue)
            if node not in least:
                least[node] = delay
                for link in plan["links"]:
                    if link["from"] == node:
                        heapq.heappush(queue, (delay + link["delay"], link["to"]))
        return least

    return max(sum(plan["links"][link]["delay"] for link in route) - fastest(lsp["from"])[lsp["to"]]
               for lsp, route in zip(plan["lsps"], routes))


def simulate(network, *options):
    command = [ROOT / "build/bin/gmplsctl", "simulate", network, "--converters", 0, "--routing", "continuous", "--json"]
    done = subprocess.run([str(word) for word in [*command, *options]], check=True, stdout=subprocess.PIPE)
    result = json.loads(done.stdout)["results"][0]
    return result["blocking"], result["blocking_margin"]


class Bench:
    def __init__(self, seed, scratch):
        spec = importlib.util.spec_from_file_location("check_plan", SHARED / "check_plan.py")
        self.judge = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(self.judge)
        self.seed, self.scratch, self.missed = seed, scratch, 0

    def check(self, plan, demands):
        figures = self.judge.check(plan)
        if isinstance(demands, Path):
            self.judge.check_demands(plan, figures["routes"], demands)
        self.judge.require(not plan["blocked"], f"{len(plan['blocked'])} demands are blocked")
        return plan["summary"] | figures

    def plan(self, network, demands, *options):
        command = [ROOT / "build/bin/gmplsctl", "plan", network, "--demands", demands, "--seed", self.seed, "--json"]
        with tempfile.TemporaryFile() as out:
            begun = time.monotonic()
            process = subprocess.Popen([str(word) for word in [*command, *options]], stdout=out, stderr=subprocess.DEVNULL)
            _, _, usage = os.wait4(process.pid, 0)
            seconds = time.monotonic() - begun
            out.seek(0)
            plan = json.load(out)
        if "summary" not in plan:
            sys.exit(plan["error"])
        return self.check(plan, demands) | {"seconds": seconds, "megabytes": usage.ru_maxrss / 1024, "plan": plan}

    def report(self, case, measured, target, met):
        self.missed += not met
        print(f"{case:32} {measured:62} {'met' if met else 'MISSED'}: {target}", flush=True)

    def random_demands(self, network, count):
        """Distinct pairs, of 1 Mbit/s each."""
        empty = self.scratch / "none.csv"
        empty.write_text("from,to,bandwidth\n")
        names = [node["name"] for node in self.plan(network, empty)["plan"]["nodes"]]
        pairs = [(one, other, 1) for one in names for other in names if one != other]
        path = self.scratch / "random.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([("from", "to", "bandwidth"), *random.Random(self.seed).sample(pairs, count)])
        return path

    def papers(self):
        for method, least, most, seconds in [("swap", 629, 629, .05), ("mp2p", 300, 300, .05), ("lsf", 183, 300, .05),
                                             ("mcsf", 183, 300, .05), ("mptf", 183, 225, .05), ("amt", 183, 300, 5),
                                             ("exact", 183, 183, 20)]:
            got = self.plan(COST266, ROUTES, "--method", method)
            proven = got.get("optimal", False)
            self.report(f"given routes, {method}",
                        f"{got['labels']} labels{', proven' * proven}, {got['seconds'] * 1000:.0f} ms",
                        f"{least} to {most} labels in {seconds} s",
                        least <= got["labels"] <= most and got["seconds"] < seconds and (proven or method != "exact"))
        got = self.plan(COST266, self.random_demands(COST266, 256), "--method", "amt")
        self.report("256 LSPs, amt", f"{got['labels']} labels, {got['seconds']:.2f} s", "solved in 5 s",
                    got["seconds"] < 5 and got["model"]["optimal"])

    def labels(self):
        for capacity, most in [(700, 140), (1000, 115), (2000, 95), (3000, 86)]:
            got = self.plan(COST266, EDGE, "--capacity", capacity, "--time-limit", 20)
            self.report(f"capacity {capacity}",
                        f"{got['labels']} labels, stretch {got['mean_stretch']}, {got['seconds']:.1f} s",
                        f"{most} labels", got["labels"] <= most)
        got = self.plan(COST266, ROUTES, "--time-limit", 1)
        self.report("given routes, auto", f"{got['labels']} labels, {got['seconds']:.1f} s", "within 2% of 183",
                    got["labels"] <= 183 * 1.02)

    def protection(self):
        local = ["--protect", "local", "--label-space", "per-platform", "--php", "--max-stack", 3]
        for options, capacity, most in [(["--protect", "path"], 2000, 205), (["--protect", "path"], 4000, 155),
                                        (local, 2000, 140)]:
            got, shortest = (self.plan(COST266, EDGE, "--capacity", capacity, "--time-limit", 20, "--method", method, *options)
                             for method in ("auto", "mptf"))
            self.judge.require(got["protected"] == got["lsps"], "an LSP is not protected")
            self.report(f"protect {options[1]}, capacity {capacity}",
                        f"{got['labels']} labels (mptf {shortest['labels']}), stretch {got['mean_stretch']}, "
                        f"{got['seconds']:.1f} s", f"{most} labels", got["labels"] <= most)

    def distance(self):
        def within(extra, *options):
            got = self.plan(COST266, EDGE, "--capacity", 2000, "--extra-delay", extra, *options)
            worst = worst_extra_delay(got["plan"], got["routes"])
            self.judge.require(worst <= extra + 1e-4, f"a route is {worst} ms over the fastest")
            return got, f"{got['labels']} labels, worst detour {worst:.2f} ms, {got['seconds']:.1f} s"

        for extra, most in [(1, 155), (5, 115)]:
            got, text = within(extra, "--time-limit", 20)
            self.report(f"extra delay {extra}", text, f"{most} labels", got["labels"] <= most)
            got, text = within(extra, "--time-limit", 20, "--max-stack", 3)
            print(f"{'  with a stack of 3':32} {text}", flush=True)
        # No pair has over nine routes within 1 ms, so the solver is given them all.
        got, text = within(1, "--method", "ilp", "--time-limit", 300)
        self.report("extra delay 1, ilp", f"{text}, lower bound {got['lower_bound']}", "a proof", got["optimal"])

    def wavelengths(self):
        blocking, margin = simulate(EUROPE16, "--wavelengths", 32, "--load", 15, "--seed", self.seed)
        self.report("europe16, no converter", f"blocking {blocking:.5f} ± {margin:.5f}", "under 0.001", blocking < .001)
        converted = subprocess.run([ROOT / "build/bin/gmplsctl", "convert", EUROPE16], check=True, text=True,
                                   stdout=subprocess.PIPE).stdout
        doubled = self.scratch / "doubled.yaml"
        doubled.write_text(converted + converted.partition("links:\n")[2])
        one, two = (simulate(network, "--wavelengths", count, "--load", 8, "--seed", self.seed)
                    for network, count in [(EUROPE16, 16), (doubled, 8)])
        self.report("two fibres of 8, at 8 Erlang", "blocking {:.4f} ± {:.4f}; one of 16: {:.4f} ± {:.4f}".format(*two, *one),
                    "no more", two[0] <= one[0] + one[1])

    def stack(self):
        for network in ["RoedunetFibre", "LambdaNet", "Intranetwork", "Renater2010"]:
            for factor, most in [(2, 4), (4, 3), (8, 2)]:
                got = self.plan(ZOO / f"{network}.gml", "all-pairs", "--label-space", "per-platform", "--php",
                                "--minimise", "stack", "--label-factor", factor, "--time-limit", 20)
                self.report(f"{network}, factor {factor}",
                            f"stack {got['max_stack']}, stretch {got['mean_stretch']}, {got['seconds']:.1f} s",
                            f"stack {most}, stretch 1.15", got["max_stack"] <= most and got["mean_stretch"] <= 1.15)

    def scale(self):
        pira, auto = (self.plan(ZOO / "GtsCe.gml", "all-pairs", "--method", method, "--time-limit", 4)
                      for method in ("pira+mptf", "auto"))
        self.report("GtsCe, all pairs, 4 s", f"{auto['labels']} labels (pira+mptf {pira['labels']}), {auto['seconds']:.1f} s",
                    "no more than pira+mptf", auto["labels"] <= pira["labels"])
        demands = self.random_demands(ZOO / "Kdl.gml", 20_000)
        baseline = self.plan(ZOO / "Kdl.gml", demands, "--method", "cspf+mptf")["labels"]
        got = self.plan(ZOO / "Kdl.gml", demands, "--time-limit", 60)
        self.report("Kdl, 20,000 demands",
                    f"{got['labels']} labels (mptf {baseline}), stretch {got['mean_stretch']}, "
                    f"{got['seconds']:.1f} s, {got['megabytes']:.0f} MB", "25% below mptf in 60 s and 2 GB",
                    got["labels"] <= .75 * baseline and got["seconds"] <= 60 and got["megabytes"] < 2000)

    def online(self):
        lines = subprocess.run([ROOT / "build/tests/online_bench", COST266, EDGE, "2000", "20", "1"], check=True,
                               stdout=subprocess.PIPE).stdout.splitlines()
        orders = [json.loads(line) for line in lines]
        percentiles = statistics.quantiles([1000 * each for order in orders for each in order["seconds"]], n=100)
        self.report("one placement", f"median {percentiles[49]:.2f} ms, 99th percentile {percentiles[98]:.2f} ms",
                    "1 ms", percentiles[98] < 1)
        added, better = ([self.check(order[key], EDGE)["labels"] for order in orders] for key in ("added", "reoptimised"))
        self.report("one by one, 20 orders", f"{min(added)} to {max(added)} labels, mean {statistics.mean(added):.0f}",
                    "160 labels", max(added) <= 160)
        self.report("then reoptimised for 1 s",
                    f"{min(better)} to {max(better)} labels, at most {max(order['rounds'] for order in orders)} rounds, "
                    f"{sum(order['stuck'] for order in orders)} LSPs stuck",
                    "fewer", all(after < before for before, after in zip(added, better)))


def main():
    parts = ["papers", "labels", "protection", "distance", "wavelengths", "stack", "scale", "online"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if not SHARED.is_dir():
        sys.exit(f"the folder {SHARED} is missing")
    sys.dont_write_bytecode = True
    print(f"{len(os.sched_getaffinity(0))} cores, load {os.getloadavg()[0]:.1f}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.seed, Path(scratch))
        for part in args.only:
            getattr(bench, part)()
    sys.exit(1 if bench.missed else 0)


if __name__ == "__main__":
    main()
