#!/usr/bin/python3
"""kernel_install.py [ENTRIES]: times gmpls-switch and `ip -batch` as each puts swap entries in the same kernel.

The switch is timed from when its daemon, which this script plays, starts to send a batch until it has the confirmation.
"""

import queue
import statistics
import sys
import time
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "deploy"))

from mpls_kernel import require_mpls
from routers import Router
from support import SOURCE, LabTest, run

ENTRIES = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
LABELS = range(100_000, 100_000 + ENTRIES)
PAGE = 1000
ROUNDS = 5


class Install(LabTest):
    def time_ip(self, router):
        script = self.write("routes", "".join(f"route add {label} as {label} via inet 198.51.100.1 dev to-b proto 99\n"
                                              for label in LABELS))
        # The shell is in the namespace already, so that entering it is not timed.
        timed = f"start=$EPOCHREALTIME; ip -f mpls -batch {script} && echo $start $EPOCHREALTIME"
        start, end = map(float, run(*router.inside, "bash", "-c", timed).stdout.split())
        self.assertEqual(len(router.ip("-f mpls route").splitlines()), ENTRIES)
        return end - start

    def time_switch(self, router):
        import grpc
        from gmpls.v1 import internal_pb2

        pages = []
        for first in range(0, ENTRIES, PAGE):
            page = internal_pb2.ToSwitch(generation=1, more=first + PAGE < ENTRIES)
            for label in LABELS[first:first + PAGE]:
                entry = page.changes.add().entry
                entry.label = label
                entry.out.add(port=1, push=[label])
            pages.append(page.SerializeToString())
        router.write("node.yaml", "switch: {forwarding: linux}\ninterfaces: [to-b]\n")
        router.start_daemon("gmpls-switch")
        outbox = queue.SimpleQueue()
        with grpc.insecure_channel(f"unix:{router.directory}/run/gmpls/switch.sock",
                                   options=[("grpc.default_authority", "localhost")]) as channel:
            attach = channel.stream_stream("/gmpls.v1.Switch/Attach", None, internal_pb2.FromSwitch.FromString)
            news = attach(iter(outbox.get, None))
            next(news)
            start = time.monotonic()
            for page in pages:
                outbox.put(page)
            confirmation = next(message for message in news if message.confirmed == 1)
            seconds = time.monotonic() - start
            outbox.put(None)
        self.assertFalse(confirmation.refusals)
        self.assertEqual(len(router.ip("-f mpls route").splitlines()), ENTRIES)
        router.kill("gmpls-switch")
        return seconds

    def test_both(self):
        run("protoc", "-I", SOURCE / "proto", f"--python_out={self.files}", *SOURCE.glob("proto/gmpls/v1/*.proto"))
        sys.path.insert(0, str(self.files))
        times = {self.time_ip: [], self.time_switch: []}
        for number in range(ROUNDS):
            for measure, results in times.items():
                router = Router(self, f"{measure.__name__[5:]}{number}")
                router.ip("link add to-b up type veth peer name far")
                router.ip("link set far up")
                router.ip("address add 198.51.100.0/31 dev to-b")
                run(*router.inside, "sysctl", "net.mpls.platform_labels=200000")
                results.append(1000 * measure(router))
        for name, results in zip(["ip -batch", "gmpls-switch"], times.values()):
            print(f"{name}: {ENTRIES} entries in {statistics.median(results):.0f} ms, the median of {ROUNDS} runs "
                  f"from {min(results):.0f} to {max(results):.0f}")


if __name__ == "__main__":
    require_mpls()
    unittest.main(argv=sys.argv[:1])
