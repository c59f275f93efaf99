#!/usr/bin/python3
"""The live figures of docs/protection.md, from the real processes. Run it with Debian's python3, which has gRPC."""
import argparse
import json
import re
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path

from labs import ROOT, lab_of
from prober import Prober, messages

LOCAL = ("--label-space", "per-platform", "--php", "--max-stack", 3)
LADDER = "nodes: [A, B, C, D, E, F, G, H]\nlinks:\n" + "".join(
    f"- {{from: {a}, to: {b}}}\n" for a, b in "AB BC CD EF FG GH AE BF CG DH".split())


def new_lab():
    return lab_of(OPTIONS.build)


def links_of(route):
    return [tuple(sorted(pair)) for pair in zip(route, route[1:])]


def cost266():
    return next((OPTIONS.data / "networks").rglob("cost266.txt")), OPTIONS.data / "demands/cost266-edge.csv"


def cuts():
    network, demands = cost266()
    for kind, rules in (("path", ()), ("local", LOCAL)):
        with new_lab() as lab:
            api = messages(lab.directory)
            lab.ask("lab", "up", network, "--capacity", 2000, "--revert-after", 0.1, *rules)
            applied = lab.ask("apply", demands, "--protect", kind, "--time-limit", OPTIONS.time_limit)
            lab.ask("audit")
            if (judge := OPTIONS.data.parent / "check_plan.py").exists():
                subprocess.run([sys.executable, judge, lab.write("live.json", json.dumps(lab.ask("export"))),
                                "--demands", demands], check=True, stdout=subprocess.DEVNULL)
            lsps = lab.lsps()
            sockets = {node["name"]: lab.directory / "lab" / node["directory"] / "switch.sock"
                       for node in lab.ask("lab", "status")["nodes"]}
            lab.ask("lab", "kill", "pce")
            gaps = []
            for link in sorted({link for lsp in lsps for link in links_of(lsp["route"])}):
                # The ingress that is furthest from a cut is the last to hear of it.
                furthest = max((lsp for lsp in lsps if link in links_of(lsp["route"])),
                               key=lambda lsp: links_of(lsp["route"]).index(link))
                prober = Prober(api, sockets[furthest["from"]], furthest["name"])
                time.sleep(0.05)
                lab.ask("lab", "cut", *link)
                time.sleep(0.15)
                gaps.append(prober.gap())
                assert lab.ask("probe", "--duration", 0)["lsps"] == len(lsps)
                lab.ask("lab", "mend", *link)
                # Until the ingresses have set up again what the cut tore down.
                deadline = time.monotonic() + 90
                while (faults := lab.ask("audit", may_fail=True)["faults"]) != ["no answer from the PCE"]:
                    assert time.monotonic() < deadline, faults
                    time.sleep(0.2)
                time.sleep(0.2)
            print(f"{kind}: {len(lsps)} LSPs, {applied['labels']} labels, {len(gaps)} cuts; gap in ms: "
                  f"median {statistics.median(gaps):.1f}, longest {max(gaps):.1f}", flush=True)


def power():
    for kind, rules in (("path", ()), ("local", LOCAL)):
        for keepalive in (0.25, 0.01, 0.003):
            with new_lab() as lab:
                lab.ask("lab", "up", lab.write("ladder.yaml", LADDER), "--driver", "netns", "--keepalive", keepalive, *rules)
                for name, route in (("back", "D,C,B,A"), ("there", "A,B,C,D")):
                    lab.ask("lsp", "add", name, "--from", route[0], "--to", route[-1], "--route", route,
                            "--protect", kind, "--disjoint", "node")
                    far = lab.ask("lab", "bind", name)["prefixes"][0].removesuffix("/32")
                netns = lab.ask("lab", "status")["nodes"][0]["netns"]
                lab.ask("lab", "kill", "pce")
                with (lab.directory / "ping").open("w") as log:
                    ping = subprocess.Popen(["nsenter", f"--net=/run/netns/{netns}", "ping", "-nD", "-i", "0.002", far], stdout=log)
                time.sleep(0.5)
                lab.ask("lab", "kill", "B", "--part", "all")
                time.sleep(9 * keepalive + 1)
                ping.send_signal(signal.SIGINT)
                ping.wait()
                times = [float(it) for it in re.findall(r"\[([\d.]+)\] \d+ bytes", (lab.directory / "ping").read_text())]
                assert time.time() - times[-1] < 0.5, "it did not deliver again"
                gap = max(after - before for before, after in zip(times, times[1:]))
                print(f"{kind}, keepalive {keepalive} s: the longest gap in ping is {1000 * gap:.0f} ms", flush=True)


def whatif():
    network, demands = cost266()
    with new_lab() as lab:
        lab.ask("lab", "up", network, "--capacity", 2000, "--label-factor", OPTIONS.label_factor, "--revert-after", 0.1)
        lab.ask("apply", demands, "--time-limit", OPTIONS.time_limit, may_fail=True)
        for lsp in lab.lsps()[::10]:
            lab.ask("lsp", "set", lsp["name"], "--protect", "path", may_fail=True)
        tried = []
        for _ in range(5):
            before = {lsp["name"]: lsp for lsp in lab.settle() if lsp["state"] == "up"}
            rows = [row for row in lab.ask("whatif")["failures"] if row["failed"] not in tried]
            row = max(rows, key=lambda row: row["hit"])
            tried.append(row["failed"])
            lab.ask("lab", "cut", *row["failed"])
            after = {lsp["name"]: lsp for lsp in lab.settle()}
            hit = [name for name, lsp in before.items() if tuple(sorted(row["failed"])) in links_of(lsp["route"])]
            lost = sorted(name for name in hit if after[name]["state"] != "up")
            saved = sum(before[name]["protect"] is not None and before[name]["at_risk"] is None for name in hit)
            print("-".join(row["failed"]), "hit, protected, restored, lost: foretold",
                  [row[key] for key in ("hit", "protected", "restored", "lost")],
                  "seen", [len(hit), saved, len(hit) - saved - len(lost), len(lost)],
                  "the same LSPs" if lost == sorted(row["lost_lsps"]) else "other LSPs", flush=True)
            lab.ask("lab", "mend", *row["failed"])


PARTS = {part.__name__: part for part in (cuts, power, whatif)}
PARSER = argparse.ArgumentParser(description=__doc__)
PARSER.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (the default is all); power needs root")
PARSER.add_argument("--build", type=Path, default=ROOT / "build")
PARSER.add_argument("--data", type=Path, default=ROOT.parent / "shared/data")
PARSER.add_argument("--time-limit", type=float, default=5)
PARSER.add_argument("--label-factor", type=float, default=1.5)
OPTIONS = PARSER.parse_args()
for NAME in OPTIONS.parts or PARTS:
    PARTS[NAME]()
