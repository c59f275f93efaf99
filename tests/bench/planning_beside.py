#!/usr/bin/env python3
"""Plans with two builds in turns, and prints each figure with the ratio of new to old.

Needs the folder ../shared (or $GMPLS_SHARED). Each round has a seed of its own. The cases on all pairs of Kdl take the
first release two minutes and 3 GB each. planning.py has the plans of one build checked.
"""
import argparse
import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from labs import ROOT, spread

DATA = Path(os.environ.get("GMPLS_SHARED", ROOT.parent / "shared")) / "data"
KDL = [str(DATA / "networks/zoo/Kdl.gml"), "--demands"]
COST266 = [str(DATA / "networks/sndlib/cost266.txt"), "--demands", str(DATA / "demands/cost266-edge.csv")]
# For a case that starts with a number, that many random pairs of Kdl are the demands.
CASES: dict[str, tuple[int, list[str]]] = {
    "cost266": (0, [*COST266, "--capacity", "700", "--time-limit", "1"]),
    "kdl-mp2p": (0, [*KDL, "all-pairs", "--method", "mp2p"]),
    "kdl-auto": (0, [*KDL, "all-pairs", "--time-limit", "5"]),
    "kdl-tenth": (56_776, ["--time-limit", "5"]),
    "kdl-search": (20_000, ["--time-limit", "60"]),
}


def measure(build: Path, words: list[str], seed: int) -> dict[str, float]:
    command = [str(build / "bin/gmplsctl"), "plan", *words, "--seed", str(seed), "--json"]
    with tempfile.TemporaryFile() as out:
        begun = time.monotonic()
        process = subprocess.Popen(command, stdout=out, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - begun
        if status != 0:
            sys.exit(f"this failed: {' '.join(command)}")
        # The summary follows the rows, which may be hundreds of megabytes.
        out.seek(max(0, out.seek(0, os.SEEK_END) - 4_000_000))
        ending = out.read().decode(errors="replace").rpartition('"summary":')[2]
    summary, _ = json.JSONDecoder().raw_decode(ending)
    return {"labels": summary["labels"], "wall time, s": seconds, "CPU time, s": usage.ru_utime + usage.ru_stime,
            "memory, MB": usage.ru_maxrss / 1024}


def write_random_pairs(build: Path, count: int, path: Path) -> None:
    path.write_text("from,to,bandwidth\n")
    empty = subprocess.run([str(build / "bin/gmplsctl"), "plan", *KDL, str(path), "--json"], check=True,
                           capture_output=True).stdout
    names = [node["name"] for node in json.loads(empty)["nodes"]]
    pairs = [(one, other, 1) for one in names for other in names if one != other]
    with path.open("a", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(random.Random(1).sample(pairs, count))


def compare(old: Path, new: Path, case: str, rounds: int) -> None:
    pairs, words = CASES[case]
    with tempfile.TemporaryDirectory() as scratch:
        if pairs:
            demands = Path(scratch) / "pairs.csv"
            write_random_pairs(new, pairs, demands)
            words = [*KDL, str(demands), *words]
        runs = [(measure(old, words, seed), measure(new, words, seed)) for seed in range(1, rounds + 1)]
    for figure in runs[0][0]:
        digits = 1 if figure.endswith(", s") else 0
        before, after = ([run[side][figure] for run in runs] for side in (0, 1))
        ratios = [one / other for one, other in zip(after, before)]
        print(f"{case:<11}{figure:<14} old {spread(before, digits):<26} new {spread(after, digits):<26} "
              f"ratio {spread(ratios, 2)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("old", type=Path, help="the build directory of the version to compare with")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--only", nargs="+", choices=list(CASES), default=list(CASES))
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if not DATA.is_dir():
        sys.exit(f"the folder {DATA} is missing")
    for case in options.only:
        compare(options.old, options.build, case, options.rounds)


if __name__ == "__main__":
    main()
