#!/usr/bin/env python3
"""Reruns the experiments of the three label-space papers, and prints each published figure beside ours as Markdown.

docs/experiments.md says which public networks it needs, and holds its output.
"""

import argparse
import collections
import heapq
import json
import pathlib
import random
import statistics
import subprocess

ROOT = pathlib.Path(__file__).resolve().parents[2]
MBIT = 1_000_000


class Bench:
    def __init__(self, options):
        self.options = options
        self.seeds = range(1, options.draws + 1)
        options.out.mkdir(parents=True, exist_ok=True)

    def run(self, command, network, *arguments):
        line = [self.options.gmplsctl, command, self.options.data / network, *map(str, arguments), "--json"]
        done = subprocess.run(line, capture_output=True, text=True)
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(map(str, line))}\n{done.stderr}")
        return json.loads(done.stdout)

    def compare(self, network, methods, *arguments, report=None):
        """The results, each with its statistics among its own fields."""
        if report:
            arguments += ("--html", self.options.out / f"{report}.html", "--csv", self.options.out / f"{report}.csv")
        found = self.run("compare", network, "--methods", methods, "--time-limit", self.options.time_limit, *arguments)
        return [result | result["statistics"] for result in found["results"]]

    def by_method(self, *arguments, **keywords):
        return {result["method"]: result for result in self.compare(*arguments, **keywords)}


def table(title, header, rows):
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def spread(values, form="{:,.0f}"):
    """The mean, and the range if there is one."""
    values = list(values)
    mean, least, most = (form.format(value) for value in (statistics.mean(values), min(values), max(values)))
    return mean if least == most else f"{mean} ({least} to {most})"


def solved(results):
    proven = sum(result["optimal"] for result in results)
    return f"{spread(result['labels'] for result in results)}; {proven} of {len(results)} proven"


def label_stacking(bench):
    cost266 = "sndlib/cost266.txt"
    reducers = ("mp2p", "lsf", "mcsf", "mptf")
    heuristics = [f"{router}+{reducer}" for router in ("cspf", "pira") for reducer in reducers]
    sweeps, draws = collections.defaultdict(list), []
    for seed in bench.seeds:
        demands = ("--demands", "edge-mix", "--seed", seed)
        report = "stacking-capacity" if seed == 1 else None
        for result in bench.compare(
            cost266, ",".join(heuristics), *demands, "--sweep-capacity", "100:3000:100", report=report
        ):
            sweeps[result["method"], result["capacity"] // MBIT].append(result)
        methods = "swap,mp2p,mptf,exact,strip,pira+mptf,pira+exact,pira+strip"
        report = "stacking-methods" if seed == 1 else None
        draws.append(bench.by_method(cost266, methods, *demands, "--capacity", 3000, report=report))

    def ours(method, field, scale=1, form="{:,.0f}"):
        return spread((draw[method][field] / scale for draw in draws), form)

    def ratio(one, other, capacity):
        pairs = zip(sweeps[one, capacity], sweeps[other, capacity])
        return spread((a["labels"] / b["labels"] for a, b in pairs), "{:.1f}")

    def extra_overhead(method):
        return spread((draw[method]["overhead"] - draw["cspf+mp2p"]["overhead"] for draw in draws), "{:.2%}")

    def fibres(method, chosen):
        return spread(sum(chosen(link, draw) for link in draw[method]["links"]) for draw in draws)

    def above_cspf(link, draw):
        return link["load"] > draw["cspf+mp2p"]["max_link_load"]

    gap = (draw["pira+mptf"]["labels"] / draw["pira+exact"]["labels"] - 1 for draw in draws)
    over_swap = (draw["cspf+swap"]["labels"] / draw["cspf+mptf"]["labels"] for draw in draws)
    gain = (1 - draw["pira+mptf"]["labels"] / draw["cspf+mptf"]["labels"] for draw in draws)
    rows = [
        ("Total bandwidth", "6,864", ours("cspf+mp2p", "carried_bandwidth", MBIT)),
        ("Labels of `mp2p` over `mptf`, capacity 1,000", "4", ratio("cspf+mp2p", "cspf+mptf", 1000)),
        ("Labels of `mp2p` over `pira+mptf`, capacity 2,000", "almost 6", ratio("cspf+mp2p", "pira+mptf", 2000)),
        ("Labels of `swap` over `mptf`", "", spread(over_swap, "{:.1f}")),
        ("Labels that `pira` saves, with `mptf`", "30%", spread(gain, "{:.0%}")),
        ("Busiest fibre, `cspf`", "934", ours("cspf+mp2p", "max_link_load", MBIT)),
        ("Busiest fibre, `pira`", "2,236", ours("pira+mptf", "max_link_load", MBIT)),
        ("Fibres that `pira` loads above `cspf`'s busiest", "25", fibres("pira+mptf", above_cspf)),
        ("Fibres in use, `cspf`", "98 or 102", ours("cspf+mp2p", "used_links")),
        ("Fibres in use, `pira`", "40", ours("pira+mptf", "used_links")),
        ("Labels on the fullest fibre, `swap`", "", ours("cspf+swap", "largest_space")),
        ("Labels on the fullest fibre, `mp2p`", "20", ours("cspf+mp2p", "largest_space")),
        ("Labels on the fullest fibre, `pira+mptf`", "11", ours("pira+mptf", "largest_space")),
        ("Label bits, `mp2p`", "5", ours("cspf+mp2p", "label_bits")),
        ("Label bits, `pira+mptf`", "4", ours("pira+mptf", "label_bits")),
        ("Header bits, `mp2p`", "17", ours("cspf+mp2p", "header_bits")),
        ("Header bits, `pira+mptf`", "23", ours("pira+mptf", "header_bits")),
        ("Extra overhead of `pira+mptf`", "0.18%", extra_overhead("pira+mptf")),
        ("Stack of `strip`", "8", ours("cspf+strip", "max_stack")),
        ("Stack of `pira+strip`", "17", ours("pira+strip", "max_stack")),
        ("Extra overhead of `strip`", "2.02%", extra_overhead("cspf+strip")),
        ("Extra overhead of `pira+strip`", "4.5%", extra_overhead("pira+strip")),
        ("Fewest labels on `cspf`'s routes", "180", solved([draw["cspf+exact"] for draw in draws])),
        ("Fewest labels on `pira`'s routes", "109", solved([draw["pira+exact"] for draw in draws])),
        ("`pira+mptf` above that optimum", "21.1%", spread(gap, "{:.1%}")),
        ("`pira+mptf` above `ilp`, on a small network", "26.7%", joint_gap(bench)),
    ]
    table("Label stacking", ("Figure", "Paper", "Ours"), rows)

    def cell(method, capacity):
        labels = statistics.mean(result["labels"] for result in sweeps[method, capacity])
        blocked = statistics.mean(result["blocked_bandwidth"] for result in sweeps[method, capacity]) / MBIT
        return f"{labels:.0f}" + (f" ({blocked:,.0f})" if blocked else "")

    capacities = (300, 500, 800, 1000, 1400, 2000, 3000)
    rows = [(f"`{method}`", *(cell(method, capacity) for capacity in capacities)) for method in heuristics]
    table("Labels (and blocked bandwidth) by capacity", ("Method", *(f"{c:,}" for c in capacities)), rows)


def joint_gap(bench):
    gaps, proven = [], 0
    for seed in bench.seeds:
        problem = ("--demands", "edge-mix", "--seed", seed)
        least = bench.compare("sndlib/polska.txt", "mp2p", *problem)[0]["max_link_load"] // MBIT
        found = bench.by_method("sndlib/polska.txt", "pira+mptf,ilp", *problem, "--capacity", 2 * least)
        gaps.append(found["pira+mptf"]["labels"] / found["ilp"]["labels"] - 1)
        proven += bool(found["ilp"]["optimal"])
    return f"{spread(gaps, '{:.1%}')}; {proven} of {len(gaps)} proven"


def random_route(neighbours, source, target, draw):
    """The shortest route once each fibre has drawn a weight from 0 to 1."""
    queue, settled = [(0.0, [source])], set()
    while True:
        cost, route = heapq.heappop(queue)
        if route[-1] == target:
            return route
        if route[-1] not in settled:
            settled.add(route[-1])
            for neighbour in neighbours[route[-1]]:
                heapq.heappush(queue, (cost + draw.random(), route + [neighbour]))


def merged_tunnels(bench):
    networks = {"Telstra": ("rocketfuel/1221.weights.intra", "--collapse-cities"), "nobel-eu": ("sndlib/nobel-eu.txt",)}
    counts = (10, 50, 100, 200, 256, 300, 500)
    runs = collections.defaultdict(list)
    for name, (network, *flags) in networks.items():
        neighbours = collections.defaultdict(list)
        for link in bench.compare(network, "swap", "--demands", "edge-mix", *flags)[0]["links"]:
            neighbours[link["from"]].append(link["to"])
        edge = sorted(neighbours, key=lambda node: (len(neighbours[node]), node))[:9]
        for seed in bench.seeds:
            draw, lsps = random.Random(seed), []
            for number in range(max(counts)):
                source, target = draw.sample(edge, 2)
                route = random_route(neighbours, source, target, draw)
                lsps.append({"name": f"lsp{number}", "from": source, "to": target, "bandwidth": 1, "route": route})
            for count in counts:
                demands = bench.options.out / "lsps.json"
                demands.write_text(json.dumps({"demands": lsps[:count]}))
                report = f"merged-tunnels-{name}" if (seed, count) == (1, 300) else None
                runs[name, count].append(
                    bench.by_method(network, "swap,mp2p,amt,mptf", "--demands", demands, *flags, report=report)
                )

    def saving(run, method):
        return 1 - run[method]["labels"] / run["cspf+swap"]["labels"]

    def correlation(run, gain):
        nodes = [pair for pair in zip(run["cspf+mp2p"]["nodes"], run["cspf+amt"]["nodes"]) if pair[0]["swap_labels"]]
        return statistics.correlation([one["edge_distance"] for one, _ in nodes], [gain(*pair) for pair in nodes])

    def row(title, paper, count, figure, form):
        return (title, paper, *(spread(map(figure, runs[name, count]), form) for name in networks))

    def extra(run):
        return run["cspf+amt"]["mpls_overhead"] - run["cspf+mp2p"]["mpls_overhead"]

    def merging(run):
        return correlation(run, lambda merged, _: merged["saving"])

    def stacking(run):
        return correlation(run, lambda merged, stacked: stacked["saving"] - merged["saving"])

    rows = [
        row("Saved by `mp2p`, 300 LSPs", "48.75%", 300, lambda run: saving(run, "cspf+mp2p"), "{:.0%}"),
        row("Saved by `amt`, 300 LSPs", "70.6%", 300, lambda run: saving(run, "cspf+amt"), "{:.0%}"),
        row("Mean header bytes, 10 LSPs", "5", 10, lambda run: 4 * run["cspf+amt"]["mean_depth"], "{:.1f}"),
        row("Mean header bytes, 300 LSPs", "7", 300, lambda run: 4 * run["cspf+amt"]["mean_depth"], "{:.1f}"),
        row("Extra overhead, 300 LSPs", "at most 1%", 300, extra, "{:.2%}"),
        row("Rank against `mp2p`'s saving, 500 LSPs", "strongly negative", 500, merging, "{:.2f}"),
        row("Rank against `amt`'s gain, 500 LSPs", "about 0.3", 500, stacking, "{:.2f}"),
        row("Seconds for `amt`, 256 LSPs", "about 5", 256, lambda run: run["cspf+amt"]["seconds"], "{:.2f}"),
    ]
    table("Merged tunnels", ("Figure", "Paper", *networks), rows)
    rows = [
        (name, f"`{method}`")
        + tuple(f"{statistics.mean(run['cspf+' + method]['labels'] for run in runs[name, c]):,.0f}" for c in counts)
        for name in networks
        for method in ("swap", "mp2p", "amt", "mptf")
    ]
    table("Labels by the number of LSPs", ("Network", "Method", *counts), rows)


def small_label_spaces(bench):
    names = ("Renater2010", "RoedunetFibre", "LambdaNet", "Intranetwork")
    problem = ("--demands", "all-pairs", "--label-space", "per-platform", "--php")
    columns = []
    for name in names:
        network = f"zoo/{name}.gml"
        plain = bench.by_method(network, "swap,strip", *problem, "--capacity", "1T")
        factors = ("--sweep-label-factor", "2,4,8,12,20,30,1:64:x1.2", "--capacity", "1T")
        swept = bench.compare(network, "small-space", *problem, *factors, report=f"small-spaces-{name}")
        at = {result["label_factor"]: result for result in swept}
        swap, strip = plain["cspf+swap"], plain["cspf+strip"]
        ratios = [at[factor]["break_even_ratio"] for factor in (2, 12, 20, 30)]
        columns.append(
            [
                f"{len(swap['nodes'])}, {len(swap['links']) // 2}",
                f"{swap['max_node_labels']}, {swap['labels'] / len(swap['nodes']):.0f}",
                strip["max_stack"],
                *(at[factor]["max_stack"] for factor in (2, 4, 8)),
                f"{1 - (at[2]['max_stack'] + 1) / (strip['max_stack'] + 1):.0%}",
                f"{at[2]['mean_link_load'] / strip['mean_link_load']:.2f}",
                *("never" if ratio is None else f"{ratio:.1%}" for ratio in ratios),
                at[2]["looping_lsps"],
            ]
        )
    published = [
        ("Nodes, links", "43, 55"),
        ("Labels a node under `swap`: most, mean", "559, 265"),
        ("Stack of `strip`", "13 (14)"),
        ("Stack at C = 2", "7 (8)"),
        ("Stack at C = 4", "not stated"),
        ("Stack at C = 8", "4 (5)"),
        ("Stack saved at C = 2, counted the paper's way", "42%"),
        ("Mean link load at C = 2, over shortest routes", "above 1"),
        ("Break-even ratio at C = 2", "a peak"),
        ("Break-even ratio at C = 12", "20%"),
        ("Break-even ratio at C = 20", "5%"),
        ("Break-even ratio at C = 30", "5%"),
        ("LSPs that pass a node twice at C = 2", "not stated"),
    ]
    rows = [(*figure, *ours) for figure, *ours in zip(published, *columns, strict=True)]
    table("Small label spaces", ("Figure", "Paper", *names), rows)


def main():
    papers = {paper.__name__: paper for paper in (label_stacking, merged_tunnels, small_label_spaces)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gmplsctl", default=ROOT / "build/bin/gmplsctl")
    parser.add_argument("--data", type=pathlib.Path, default=ROOT.parent / "shared/data/networks")
    parser.add_argument("--out", type=pathlib.Path, default=ROOT / "build/papers", help="for HTML and CSV reports")
    parser.add_argument("--papers", nargs="+", choices=papers, default=list(papers))
    parser.add_argument("--draws", type=int, default=5, help="random demand sets for each experiment")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each solver run")
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.error(f"{options.data} is not there; docs/experiments.md lists the networks to put in --data")
    bench = Bench(options)
    for name in options.papers:
        papers[name](bench)


if __name__ == "__main__":
    main()
