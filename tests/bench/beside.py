#!/usr/bin/python3
"""Runs two builds in turns, and prints each figure with the ratio of new to old. It needs Debian's python3."""
import argparse
import resource
import statistics
import threading
import time
from pathlib import Path

import grpc

from labs import CHAIN, ROOT, cpu, fetch, lab_of, memory, spread
from prober import messages

READINGS = ("lsp list", "labels", "export")
HELLO_INTERVAL = 1


def hello_lateness(lab, work):
    """In ms: by how much the longest silence of a neighbour of B or C outlasts the Hello interval, during `work`."""
    api = messages(lab.directory)
    heard = {}

    def listen(pages):
        try:
            for page in pages:
                for packet in page.packets:
                    header = 4 * (packet.data[0] & 15) + (8 if packet.data[9] == 17 else 0)
                    if packet.data[header + 1] == 20:
                        heard.setdefault((page.node, packet.data[12:20]), []).append(packet.time / 1e9)
        except grpc.RpcError:
            pass

    with grpc.insecure_channel(lab.ask("lab", "status")["pce"]) as channel:
        capture = channel.unary_stream("/gmpls.v1.Control/Capture", api.NodesRequest.SerializeToString, api.CapturePage.FromString)
        pages = capture(api.NodesRequest(nodes=["B", "C"]))
        listener = threading.Thread(target=listen, args=[pages])
        listener.start()
        time.sleep(1.1 * HELLO_INTERVAL)
        work()
        time.sleep(1.1 * HELLO_INTERVAL)
        pages.cancel()
        listener.join()
    silences = [after - before for times in heard.values() for before, after in zip(times, times[1:])]
    return 1000 * (max(silences) - HELLO_INTERVAL)


def chain(lab):
    page = lab.ask("lab", "up", lab.write("chain.yaml", CHAIN))["page"]
    demands, pids, transit = lab.demands([("A", "D")] * OPTIONS.lsps), lab.pids(), lab.daemon("B")
    empty = memory(transit)
    figures = {"setup, s": lab.timed("apply", demands, "--method", "swap")[0],
               "  its CPU time, s": sum(map(cpu, pids)),
               "  of which the PCE's": cpu(pids[0]),
               "  and the ingress's": cpu(pids[1]),
               "transit daemon, bytes an LSP": (memory(transit) - empty) / OPTIONS.lsps,
               "all processes, MB": sum(memory(pid, "Pss") for pid in pids) / 1e6}

    def read_all():
        for command in READINGS:
            figures[f"{command}, s"] = lab.time_unread(*command.split())
        for command in ("lsp list", "labels"):
            figures[f"{command} as text, s"] = lab.time_unread(*command.split(), form=())

    figures["latest Hello meanwhile, ms"] = hello_lateness(lab, read_all)
    figures["first scrape, ms"] = 1000 * fetch(page + "metrics")[0]
    lab.ask("lsp", "add", "one-more", "--from", "A", "--to", "D")
    figures["scrape after a change, ms"] = 1000 * fetch(page + "metrics")[0]
    figures["the page's figures, ms"] = 1000 * (fetch(page + "data/network")[0] + fetch(page + "data/lsps")[0])
    figures["deleting, s"] = lab.timed("lsp", "del", "--all")[0]
    return figures


def simulator(lab):
    requests = 125_000
    figures = {}
    for scheme in ("np", "sv"):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        lab.ask("simulate", OPTIONS.data / "networks/europe16.yaml", "--scheme", scheme, "--wavelengths", 32, "--converters", 16,
                "--requests", requests, "--repeats", 2, "--jobs", 1)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        figures[f"{scheme}, requests a CPU second"] = 2 * requests / seconds
    return figures


def compare(part):
    runs = ([], [])
    for _ in range(OPTIONS.rounds):
        for build, results in zip((OPTIONS.old, OPTIONS.build), runs):
            with lab_of(build) as lab:
                results.append(part(lab))
    for name in runs[0][0]:
        old, new = ([run[name] for run in results] for results in runs)
        ratios = [after / before for before, after in zip(old, new)]
        print(f"{name:<30} old {statistics.median(old):10.2f}  new {statistics.median(new):10.2f}  ratio {spread(ratios, 2)}", flush=True)


PARTS = {part.__name__: part for part in (chain, simulator)}
PARSER = argparse.ArgumentParser(description=__doc__)
PARSER.add_argument("old", type=Path, help="the build directory of the version to compare with")
PARSER.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (the default is both)")
PARSER.add_argument("--build", type=Path, default=ROOT / "build")
PARSER.add_argument("--data", type=Path, default=ROOT.parent / "shared/data")
PARSER.add_argument("--lsps", type=int, default=100_000)
PARSER.add_argument("--rounds", type=int, default=3)
OPTIONS = PARSER.parse_args()
for NAME in OPTIONS.parts or PARTS:
    compare(PARTS[NAME])
