#!/usr/bin/env python3
"""The figures of docs/performance.md, from the real processes. Run ./run test first, which builds scale_bench."""
import argparse
import contextlib
import json
import random
import subprocess
import time
from pathlib import Path

from labs import CHAIN, ROOT, cpu, lab_of, memory


def new_lab():
    return lab_of(OPTIONS.build)


def native(*words):
    return json.loads(subprocess.check_output([OPTIONS.build / "tests/scale_bench", *map(str, words)]))


def say(what, figure):
    print(f"{what:<52} {figure}", flush=True)


def set_up(lab, count):
    lab.ask("lab", "up", lab.write("chain.yaml", CHAIN))
    demands = lab.demands([("A", "D")] * count)
    transit, pids = lab.daemon("B"), lab.pids()
    empty = memory(transit)
    seconds, result = lab.timed("apply", demands, "--method", OPTIONS.method)
    assert result["lsps"] == count
    say(f"{count:,} LSPs up, by {OPTIONS.method}", f"{seconds:.2f} s")
    say("  CPU seconds: PCE, then each daemon and switch", " ".join(f"{cpu(pid):.1f}" for pid in pids))
    say("  memory of a transit daemon", f"{(memory(transit) - empty) / count:.0f} bytes an LSP")
    say("  memory in all", f"{sum(memory(pid, 'Pss') for pid in pids) / 1e6:.0f} MB")
    return seconds, demands


def chain():
    count = OPTIONS.lsps
    with new_lab() as lab:
        seconds, demands = set_up(lab, count)
        bundles = lab.counters("A")["sent Bundle"]
        for what, words in (("a datagram a message", (count, 228, 148)), ("as bundled", (bundles, 1400, 1400))):
            floor = native("floor", *words)["seconds"]
            say(f"  floor, {what}", f"{floor:.2f} s, so {seconds / floor:.1f} times")
        for words in (("lsp", "list"), ("labels",), ("export",)):
            say("  " + " ".join(words), f"{lab.timed(*words)[0]:.1f} s")
        daemons = [lab.daemon(name) for name in "ABCD"]
        before = [cpu(pid) for pid in daemons]
        time.sleep(OPTIONS.hold)
        busiest = max(cpu(pid) - start for pid, start in zip(daemons, before)) / OPTIONS.hold
        expired = sum(lab.counters(name)["expired"] for name in "ABCD")
        say(f"Holding them for {OPTIONS.hold} s", f"{busiest:.2%} of a core at most; {expired} expired")
        say("One more LSP", native("latency", lab.ask("lab", "status")["pce"], 1000))
        lab.ask("lab", "kill", "B")
        say("Graceful restart of a transit node", f"{lab.timed('lab', 'start', 'B')[0]:.2f} s")
        assert lab.ask("neighbours", "B")["nodes"][0]["sessions"] == count + 1000
        say("Deleting them", f"{lab.timed('lsp', 'del', '--all')[0]:.2f} s")
        sizes = []
        for _ in range(OPTIONS.rounds):
            lab.ask("apply", demands, "--method", OPTIONS.method)
            sizes.append(memory(lab.daemon("B")))
            lab.ask("lsp", "del", "--all")
        say("Transit memory in each further round, MB", " ".join(f"{size / 1e6:.0f}" for size in sizes))
        assert lab.ask("audit")["labels"] == 0


def setup():
    with new_lab() as lab:
        set_up(lab, OPTIONS.lsps)
        say("One more LSP", native("latency", lab.ask("lab", "status")["pce"], 1000))
        say("Deleting them", f"{lab.timed('lsp', 'del', '--all')[0]:.2f} s")


def million():
    with new_lab() as lab:
        set_up(lab, 10 * OPTIONS.lsps)


def codec():
    say("Paths a second", native("codec"))


def network_file(name):
    return next((OPTIONS.data / "networks").rglob(name))


def cogentco():
    with new_lab() as lab:
        start = lab.timed("lab", "up", network_file("Cogentco.gml"), "--capacity", "100G")[0]
        names = [node["name"] for node in lab.ask("nodes")["nodes"]]
        draw = random.Random(1)
        seconds, result = lab.timed("apply", lab.demands([draw.sample(names, 2) for _ in range(10_000)]), "--method", "mp2p")
        total = sum(memory(pid, "Pss") for pid in lab.pids())
        say(f"Cogentco, {result['lsps']:,} LSPs", f"{start:.1f} s to start, {seconds:.1f} s to apply, {total / 1e9:.2f} GB")
        lab.ask("audit")


def kdl():
    say("Kdl in virtual time", native("virtual", network_file("Kdl.gml"), OPTIONS.lsps))


def cost266():
    with new_lab() as lab:
        say("cost266: lab up", f"{lab.timed('lab', 'up', network_file('cost266.txt'))[0]:.2f} s")
        routes = OPTIONS.data / "demands/cost266-routes.csv"
        say("  apply by mptf", f"{lab.timed('apply', routes, '--method', 'mptf')[0]:.2f} s")
        lab.ask("lsp", "del", "--all")
        lab.ask("apply", OPTIONS.data / "demands/cost266-edge.csv", "--method", "mptf")
        busiest = max(lab.ask("links")["links"], key=lambda link: link["reserved"])
        lab.ask("lab", "cut", busiest["from"], busiest["to"])
        time.sleep(2)
        lab.ask("audit")
        events = lab.ask("events")["events"]
        noticed = next(event["time"] for event in events if event["text"] == "link down")
        back = [event["time"] - noticed for event in events if event["text"] == "up" and event["time"] >= noticed]
        say(f"  {len(back)} LSPs back after a cut of the busiest link", f"{max(back)} ms")


def restarts():
    with new_lab() as lab:
        lab.ask("lab", "up", network_file("cost266.txt"))
        lab.ask("apply", OPTIONS.data / "demands/cost266-routes.csv", "--method", "mptf")
        before = lab.ask("export")
        with probing(lab) as result:
            for name in [node["name"] for node in before["nodes"]] + ["pce"]:
                lab.ask("lab", "kill", name)
                lab.ask("lab", "start", name)
        lab.ask("audit")
        say("cost266: each daemon and the PCE restarted",
            f"{result['lost']} of {result['sent']} probes lost; tables unchanged: {lab.ask('export') == before}")


def online():
    with new_lab() as lab:
        lab.ask("lab", "up", network_file("cost266.txt"), "--capacity", "2000")
        plan = lab.ask("plan", network_file("cost266.txt"), "--demands", OPTIONS.data / "demands/cost266-edge.csv", "--method", "swap")
        for lsp in random.Random(1).sample(plan["lsps"], len(plan["lsps"])):
            lab.ask("lsp", "add", lsp["name"], "--from", lsp["from"], "--to", lsp["to"], "--bandwidth", lsp["bandwidth"] / 1e6)
        with probing(lab) as result:
            moved = lab.ask("reoptimise", "--time-limit", "10")
        say("cost266: added one at a time, then reoptimised", f"{moved['before']['labels']} then {lab.ask('audit')['labels']} labels; "
            f"{result['lost']} of {result['sent']} probes lost")


@contextlib.contextmanager
def probing(lab):
    """Gives a dictionary, which holds the result of `probe` afterwards."""
    result = {}
    with subprocess.Popen(**lab.command("probe"), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as probes:
        try:
            probes.stderr.readline()
            yield result
        finally:
            probes.terminate()
        result.update(json.loads(probes.stdout.read()))


def upkeep():
    draw = random.Random(1)
    rows = [line.split(",") for line in (OPTIONS.data / "demands/cost266-edge.csv").read_text().splitlines()[1:]]
    demands = {f"d{index}": row for index, row in enumerate(rows)}
    ends = sorted({node for row in rows for node in row[:2]})
    with new_lab() as lab:
        def sync():
            text = "name,from,to,bandwidth\n" + "".join(f"{name},{','.join(row)}\n" for name, row in demands.items())
            return lab.ask("apply", lab.write("demands.csv", text), "--sync", "--time-limit", 1)

        lab.ask("lab", "up", network_file("cost266.txt"), "--revert-after", 1)
        sync()
        with probing(lab) as probes:
            for edit in range(20):
                for name in draw.sample(sorted(demands), 3):
                    del demands[name]
                for name in draw.sample(sorted(demands), 5):
                    demands[name][2] = str(draw.randint(1, 40))
                demands |= {f"e{edit}-{index}": [*draw.sample(ends, 2), str(draw.randint(1, 40))] for index in range(3)}
                sync()
                again = sync()
                assert (again["added"], again["changed"], again["deleted"]) == (0, 0, 0), again
                assert lab.ask("audit")["probes"] == len(demands)
        lost = [loss for loss in probes["losses"] if loss["name"] in demands]
        say("cost266: 20 edits synced", f"of {probes['sent']} probes, LSPs that stayed lost {lost or 'none'}")
        transit = [node["name"] for node in lab.ask("lab", "status")["nodes"] if node["name"] not in ends]
        moved = 0
        with probing(lab) as probes:
            for name in transit:
                moved += lab.ask("drain", name)["moved"]
                lab.ask("audit")
                lab.ask("lab", "kill", name, "--part", "all")
                lab.ask("lab", "start", name)
                lab.ask("undrain", name)
                lab.ask("audit")
        say(f"cost266: {len(transit)} transit nodes drained and powered off",
            f"{moved} moves; of {probes['sent']} probes, lost {probes['losses'] or 'none'}")


PARTS = {part.__name__: part for part in (chain, million, codec, cogentco, kdl, cost266, restarts, online, upkeep)}
PARSER = argparse.ArgumentParser(description=__doc__)
PARSER.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (the default is all), or setup for a quick look")
PARSER.add_argument("--build", type=Path, default=ROOT / "build")
PARSER.add_argument("--data", type=Path, default=ROOT.parent / "shared/data")
PARSER.add_argument("--lsps", type=int, default=100_000)
PARSER.add_argument("--method", default="swap", help="swap gives each LSP its own entry in every switch")
PARSER.add_argument("--hold", type=int, default=180, help="seconds; state that is not refreshed expires after 158")
PARSER.add_argument("--rounds", type=int, default=10)
OPTIONS = PARSER.parse_args()
for NAME in OPTIONS.parts or PARTS:
    (PARTS | {"setup": setup})[NAME]()
