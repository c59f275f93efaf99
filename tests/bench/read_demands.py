#!/usr/bin/env python3
"""Times `gmplsctl inspect` on files of demands of growing size: the best of three runs, start-up included."""

import argparse
import json
import pathlib
import random
import subprocess
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parents[2]
NODES = 2001


def pairs(count):
    draw = random.Random(1)
    for _ in range(count):
        source = draw.randrange(NODES)
        yield source, (source + draw.randrange(1, NODES)) % NODES, draw.randrange(1, 40000) / 4


def csv_list(count):
    return "from,to,bandwidth\n" + "".join(f"city{a},city{b},{rate}\n" for a, b, rate in pairs(count))


def spreadsheet(count):
    rows = (f'"lsp {n}";"city{a}";"city{b}";{rate} Mbit/s\r\n' for n, (a, b, rate) in enumerate(pairs(count)))
    return "Name;Source;Target;Rate\r\n" + "".join(rows).replace(".", ",")


def matrix(count):
    side = range(round(count**0.5) + 1)
    rows = (f"city{a}," + ",".join("0" if a == b else f"{a + b}.5" for b in side) + "\n" for a in side)
    return "," + ",".join(f"city{b}" for b in side) + "\n" + "".join(rows)


def repetita(count):
    rows = (f"demand_{n} {a} {b} {rate * 1000:.0f}\n" for n, (a, b, rate) in enumerate(pairs(count)))
    return f"DEMANDS {count}\nlabel src dest bw\n" + "".join(rows)


def sndlib_native(count):
    rows = (f"  D{n} ( city{a} city{b} ) 1 {rate} UNLIMITED\n" for n, (a, b, rate) in enumerate(pairs(count)))
    return "DEMANDS (\n" + "".join(rows) + ")\n"


def sndlib_xml(count):
    rows = (
        f'<demand id="D{n}"><source>city{a}</source><target>city{b}</target>'
        f"<demandValue>{rate}</demandValue></demand>\n"
        for n, (a, b, rate) in enumerate(pairs(count))
    )
    return "<network><demands>\n" + "".join(rows) + "</demands></network>\n"


def yaml(count):
    return "demands:\n" + "".join(f"  - {{from: city{a}, to: city{b}, bandwidth: {c}}}\n" for a, b, c in pairs(count))


def json_list(count):
    return json.dumps({"demands": [{"from": f"city{a}", "to": f"city{b}", "bandwidth": c} for a, b, c in pairs(count)]})


WRITERS = {w.__name__: w for w in (csv_list, spreadsheet, matrix, repetita, sndlib_native, sndlib_xml, yaml, json_list)}


def best_time(command, count):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        printed = subprocess.run(command, check=True, capture_output=True).stdout
        times.append(time.perf_counter() - start)
        if not count <= json.loads(printed)["demands"] <= count * 1.01:
            raise SystemExit(f"{count} demands were written, but inspect says: {printed}")
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gmplsctl", default=ROOT / "build/bin/gmplsctl")
    parser.add_argument("--formats", nargs="+", choices=WRITERS, default=list(WRITERS))
    parser.add_argument("--sizes", nargs="+", type=int, default=[250_000, 500_000, 1_000_000])
    options = parser.parse_args()
    print(f"{'seconds':14}" + "".join(f"{size:>12,}" for size in options.sizes))
    with tempfile.TemporaryDirectory() as directory:
        network, demands = pathlib.Path(directory, "ring.txt"), pathlib.Path(directory, "demands")
        network.write_text("".join(f"city{n} city{(n + 1) % NODES}\n" for n in range(NODES)))
        for name in options.formats:
            print(f"{name:14}", end="", flush=True)
            for size in options.sizes:
                demands.write_bytes(WRITERS[name](size).encode("utf-16" if name == "spreadsheet" else "utf-8"))
                command = [options.gmplsctl, "inspect", network, "--demands", demands, "--json"]
                print(f"{best_time(command, size):12.2f}", end="", flush=True)
            print()


if __name__ == "__main__":
    main()
