"""Real packets through a lab, and namespaces without root."""

import json
import os
import re
import shutil
import signal
import unittest

from support import AS_NOBODY, BIN, BUILD, LINE, LabTest, can_make_devices, eventually, run, works


class Traffic(LabTest):
    def start_in(self, node, *command):
        """Returns the process, and a way to read what it has printed."""
        netns = next(item["netns"] for item in self.ok("lab status")["nodes"] if item["name"] == node)
        log = self.files / f"{command[0]}.log"
        with log.open("w") as output:
            return self.start("nsenter", f"--net=/run/netns/{netns}", *command, stdout=output), log.read_text

    @unittest.skipUnless(can_make_devices(), "needs root, iproute2 and /dev/net/tun")
    def test_ping_loses_nothing_while_a_transit_daemon_restarts(self):
        self.up(options="--driver netns")
        self.ok("lsp add there --from A --to C --route A,B,C --depths 2,1")
        self.ok("lsp add back --from C --to A --route C,B,A --depths 2,1")
        far = self.ok("lab bind there")["prefixes"][0].removesuffix("/32")
        self.ok("lab bind back")
        self.assertEqual(len(self.ok("tunnels")["tunnels"]), 2)

        ping, printed = self.start_in("A", "ping", "-n", "-i", "0.01", far)

        def answered():
            return [int(number) for number in re.findall(r"bytes from .* icmp_seq=(\d+) ", printed())]

        def goes_on():
            before = len(answered())
            eventually(lambda: len(answered()) > before + 20)

        goes_on()
        self.ok("lab kill B")
        goes_on()
        self.ok("lab start B")
        goes_on()
        ping.send_signal(signal.SIGINT)
        ping.wait()
        # An echo that was on its way at the interrupt is no loss, so the gaps are what count.
        self.assertEqual(sorted(answered()), list(range(1, len(answered()) + 1)))
        print(f"{len(answered())} echoes, with no gap")
        self.assertTrue(all(entry["packets"] >= len(answered()) for entry in self.ok("labels B")["entries"]))
        self.ok("audit")

        _, served = self.start_in("C", "iperf3", "--server", "--one-off", "--forceflush")
        eventually(lambda: "listening" in served())
        report = json.loads(self.ctl(f"lab exec A 'iperf3 --client {far} --bytes 2M --json'").stdout)
        self.assertGreater(report["end"]["sum_received"]["bytes"], 0)

        self.ok("lab exec C 'ip address add 198.19.200.1/32 dev lo'")
        self.ctl("lab exec A 'ping -c 1 198.19.200.1'", status=1)
        self.ok("lab bind there --prefix 198.19.200.0/24")
        self.ok("lab kill A --part switch")
        self.ok("lab start A")
        eventually(lambda: self.ctl("lab exec A 'ping -c 1 -W 1 198.19.200.1'", status=None).returncode == 0)
        self.assertEqual(self.ok("lab unbind there")["removed"], 2)
        self.ctl(f"lab exec A 'ping -c 1 {far}'", status=1)

    @unittest.skipUnless(can_make_devices() and not os.path.exists("/proc/sys/net/mpls"), "needs root, and no MPLS")
    def test_a_kernel_without_mpls_is_refused(self):
        refused = self.ctl(f"lab up {self.write('line.yaml', LINE)} --forwarding linux --label-space per-platform", 1)
        self.assertIn("modprobe -a mpls_router", refused.stderr)

    def test_bad_forwarding_is_refused(self):
        for keys, cause in [("switch: {forwarding: asic}", "simulated and linux"),
                            ("switch: {labels: 16-99}", "every label to itself"),
                            ("switch: {forwarding: linux, labels: 16-1048575}", "from 16 to 1048574"),
                            ("switch: {forwarding: linux, labels: '16-20,30'}", "not one range"),
                            ("switch: {forwarding: linux}\nrules: {label_space: per-fibre}", "one table"),
                            ("switch: {forwarding: linux}\nrules: {max_stack: none}", "at most 30"),
                            ("traffic: {bindings: [{prefix: '2001:db8::/32', lsp: x}]}", "IPv4 only"),
                            ("interfaces: [eth1, eth1]", "listed twice"),
                            ("advertise: {threshold: 10}", "from 0 to 1")]:
            config = self.write("node.yaml", f"name: A\nrouter_id: 192.0.2.1\n{keys}\n")
            self.assertIn(cause, run(BIN / "gmpls-switch", "--check-config", config, status=2).stderr)

    def test_bad_bindings_are_refused(self):
        self.up()
        self.assertIn("--driver netns", self.ctl("lab bind x", status=2).stderr)
        for traffic, cause in [("{bindings: [{prefix: 10.0.0.1/8, lsp: x}]}", "beyond its length"),
                               ("{bindings: [{prefix: 10.0.0.1, lsp: x}, {prefix: 10.0.0.1/32, lsp: y}]}", "twice"),
                               ("{device: a/b}", "device's name")]:
            config = self.write("node.yaml", f"name: A\nrouter_id: 192.0.2.1\ntraffic: {traffic}\n")
            self.assertIn(cause, run(BIN / "gmpls-switch", "--check-config", config, status=2).stderr)

    @unittest.skipUnless(shutil.which("ip") and works(*AS_NOBODY, "unshare", "-Urn", "true"), "needs user namespaces")
    @unittest.skipIf("GMPLS_SANITIZE:STRING=thread" in (BUILD / "CMakeCache.txt").read_text(),
                     "a process with the sanitizer's own thread cannot make a user namespace")
    def test_namespaces_need_no_root(self):
        shutil.copytree(BIN, self.files / "bin")
        self.files.chmod(0o777)
        self.gmplsctl = [*AS_NOBODY, self.files / "bin/gmplsctl"]
        self.up(LINE, "--driver netns --recovery-time 1")
        self.assertIn("transport: ip", (self.files / "lab/nodes/2-B/node.yaml").read_text())
        self.ok("lab kill B")
        self.ok("lab start B")
        self.ok("lsp add x --from A --to C")
        self.ok("audit")
        self.assertIn("link2", self.ctl("lab exec B 'ip link'").stdout)
        first_namespace = self.node("A")["netns"]
        self.ok("lab add-node D")
        self.ok("lab add-link C D")
        self.ok("lsp add y --from A --to D")
        namespace = self.node("D")["netns"]
        self.ok("lab down")
        self.assertFalse(os.path.exists(namespace) or os.path.exists(first_namespace))


if __name__ == "__main__":
    unittest.main()
