#!/usr/bin/env python3
"""Fails when a type in the installed plug-in headers changes its layout and plugin_version does not.

    plugin_layout.py [BUILD]             compares the headers with tests/fixtures/plugin-layout.txt
    plugin_layout.py [BUILD] --record    writes that file anew

A layout is what the compiler puts into its debugging information: each type's size and bases, each field's offset and
type, each virtual function's slot and signature, and each enumerator's value. Comments and ordinary functions are not.
"""
import argparse
import difflib
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RECORD = ROOT / "tests/fixtures/plugin-layout.txt"
TYPES = {"structure_type", "class_type", "union_type", "enumeration_type"}
MARKS = {"pointer_type": "*", "reference_type": "&", "rvalue_reference_type": "&&", "array_type": "[]",
         "ptr_to_member_type": "::*"}


@dataclass
class Entry:
    tag: str
    parent: "Entry | None"
    values: dict = field(default_factory=dict)
    children: list = field(default_factory=list)

    def name(self):
        outer = self.parent.name() + "::" if self.parent and self.parent.tag != "compile_unit" else ""
        return outer + self.values.get("name", "(unnamed)")


def compile_headers(build, scratch):
    """An object file that describes every type, from the installed headers alone. Also their version."""
    subprocess.run(["cmake", "--install", build, "--component", "headers", "--prefix", scratch], check=True,
                   stdout=subprocess.DEVNULL)
    include = scratch / "include/gmpls"
    source, result = scratch / "all.cc", scratch / "all.o"
    source.write_text("".join(f'#include "{path.relative_to(include)}"\n' for path in sorted(include.rglob("*.h"))))
    subprocess.run(["g++", "-std=c++20", "-g", "-fno-eliminate-unused-debug-types", "-femit-class-debug-always",
                    f"-I{include}", "-c", source, "-o", result], check=True)
    return result, re.search(r"plugin_version = (\d+)", (include / "lib/plan/plugin_version.h").read_text())[1]


def read_entries(object_file):
    entries, path = {}, []
    dump = subprocess.run(["readelf", "--debug-dump=info", object_file], check=True, capture_output=True, text=True)
    start = re.compile(r" <(\d+)><(\w+)>: Abbrev Number: \d+ \(DW_TAG_(\w+)\)")
    value = re.compile(r" +<\w+> +DW_AT_(\w+) *: (?:\(indirect[^)]*\): )?(.*)")
    for line in dump.stdout.splitlines():
        if found := value.match(line):
            path[-1].values[found[1]] = found[2].strip()
        elif found := start.match(line):
            del path[int(found[1]):]
            entry = entries[f"<0x{found[2]}>"] = Entry(found[3], path[-1] if path else None)
            if path:
                path[-1].children.append(entry)
            path.append(entry)
    return entries


def type_of(entry, entries):
    """With aliases replaced by what they stand for."""
    target = entries.get(entry.values.get("type"))
    if target is None:
        return "void"
    if target.tag in TYPES or target.tag == "base_type":
        return target.name()
    return type_of(target, entries) + MARKS.get(target.tag, "")


def describe(entry, entries):
    yield f"{entry.name()}: {entry.values['byte_size']} bytes"
    for part in entry.children:
        offset = part.values.get("data_member_location", part.values.get("data_bit_offset"))
        if part.tag in ("member", "inheritance") and offset is not None:
            yield f"  at {offset}: {part.values.get('name', 'base')}, {type_of(part, entries)}"
        elif part.tag == "enumerator":
            yield f"  {part.values['name']} = {part.values['const_value']}"
        elif "virtuality" in part.values:
            slot = re.search(r"constu: (\d+)", part.values.get("vtable_elem_location", ""))
            takes = ", ".join(type_of(one, entries) for one in part.children if "artificial" not in one.values)
            yield f"  slot {slot[1] if slot else '-'}: {part.values['name']}({takes}) -> {type_of(part, entries)}"


def layout(build):
    with tempfile.TemporaryDirectory() as scratch:
        object_file, version = compile_headers(build, Path(scratch))
        entries = read_entries(object_file)
    ours = [entry for entry in entries.values()
            if entry.tag in TYPES and "byte_size" in entry.values and entry.name().startswith("gmpls::")]
    # Which templates are instantiated depends on inline code. A field of such a type still shows its name.
    blocks = {tuple(describe(entry, entries)) for entry in ours if not re.search(r"<|\(unnamed", entry.name())}
    return [f"plugin_version {version}", *(line for block in sorted(blocks) for line in block)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("build", nargs="?", default=ROOT / "build")
    parser.add_argument("--record", action="store_true")
    args = parser.parse_args()
    now = layout(args.build)
    if args.record:
        RECORD.write_text("".join(line + "\n" for line in now))
        return
    recorded = RECORD.read_text().splitlines()
    if now == recorded:
        print(f"{sum(not line.startswith(' ') for line in now) - 1} types are as recorded for {now[0]}")
        return
    print(*difflib.unified_diff(recorded, now, "recorded", "now", lineterm=""), sep="\n")
    remedy = "Run tests/deploy/plugin_layout.py --record."
    if now[0] == recorded[0]:
        remedy = f"A compiled plug-in would misread these types. If {now[0]} has been released, raise it. {remedy}"
    sys.exit(remedy)


if __name__ == "__main__":
    main()
