"""Labs that forward with the kernel's MPLS tables."""

import json
import os
import re
import shlex
import signal
import unittest
from pathlib import Path

from mpls_kernel import require_mpls
from pings import Ping
from support import BIN, LINE, RING, SOURCE, LabTest, eventually, run

CHECK_PLAN = Path(os.environ.get("GMPLS_SHARED", SOURCE.parent / "shared")) / "check_plan.py"
OURS = "46"


class KernelLab(LabTest):
    def up(self, network=LINE, options=""):
        lab = super().up(network, f"--forwarding linux --label-space per-platform {options}")
        self.nodes = {node["name"]: node for node in self.status()["nodes"]}
        return lab

    def inside(self, node):
        return ["nsenter", f"--net=/run/netns/{self.nodes[node]['netns']}"]

    def at(self, node, line, status=0):
        return run(*self.inside(node), *shlex.split(line), status=status).stdout

    def routes(self, node):
        """The kernel's label table, as `ip` has it."""
        return {int(route["dst"]): route for route in json.loads(self.at(node, "ip -json -f mpls route") or "[]")}

    def pushed_for(self, node, prefix):
        family = "-6" if ":" in prefix else "-4"
        return self.at(node, f"ip {family} route show {prefix} proto {OURS}").split(" via ")[0].split()[3:]

    def both_ways(self, one, other, options=""):
        """Returns the address that `one` can then ping."""
        self.ok(f"lsp add there --from {one} --to {other} {options}")
        self.ok(f"lsp add back --from {other} --to {one} {options}")
        self.ok("lab bind back")
        return self.ok("lab bind there")["prefixes"][0].removesuffix("/32")

    def log(self, node):
        return self.file_of(node, "switch.log").read_text()


class Backbone(KernelLab):
    def test_the_kernels_hold_the_plan_and_forward_without_their_daemons(self):
        backbone = SOURCE / "config/networks/backbone.yaml"
        self.up(backbone.read_text())
        plan = self.ok(f"plan {backbone} --label-space per-platform --method mptf")
        self.ok(f"apply {backbone} --method mptf")
        exported = self.ok("export")
        self.assertEqual(exported["summary"]["labels"], plan["summary"]["labels"])
        self.assertEqual(sorted(entry["node"] for entry in exported["entries"]),
                         sorted(entry["node"] for entry in plan["entries"]))
        self.assertEqual(*({lsp["name"]: (lsp["route"], lsp["depths"]) for lsp in it["lsps"]} for it in (exported, plan)))
        self.assertEqual(exported["summary"]["max_stack"], 2)
        if CHECK_PLAN.exists():
            print(run("python3", CHECK_PLAN, self.write("export.json", json.dumps(exported))).stdout)

        owners = {address["local"]: node for node in self.nodes
                  for device in json.loads(self.at(node, "ip -json -4 address")) for address in device["addr_info"]}
        tables = {node: self.routes(node) for node in self.nodes}
        held = {(node, label, owners[route["via"]["host"]] if "via" in route else None, route.get("to", ""))
                for node, routes in tables.items() for label, route in routes.items()}
        listed = {(entry["node"], entry["label"], exported["links"][out["link"]]["to"] if out else None,
                   "/".join(map(str, out["push"])) if out else "")
                  for entry in exported["entries"] for out in entry["out"] or [None]}
        self.assertEqual(held, listed)
        self.assertEqual(self.ok("audit")["probes"], len(exported["lsps"]))

        lsp = next(lsp for lsp in exported["lsps"] if 2 in lsp["depths"])
        transit = lsp["route"][1 + lsp["depths"].index(2)]
        hops = self.ok(f"lsp trace {lsp['name']}")["branches"][0]["hops"]
        self.assertEqual([hop["node"] for hop in hops], lsp["route"])
        self.assertEqual([len(hop["in"]) for hop in hops[1:]], lsp["depths"])

        self.ok(f"lsp add back --from {lsp['to']} --to {lsp['from']}")
        self.ok("lab bind back")
        far = self.ok(f"lab bind {lsp['name']}")["prefixes"][0].removesuffix("/32")
        before = self.routes(transit)
        ping = Ping(self, self.inside(lsp["from"]), far)
        self.ok(f"lab kill {transit} --part all")
        ping.goes_on()
        self.ok(f"lab start {transit}")
        answered, lost, _ = ping.stop()
        print(f"{len(held)} entries at {len(tables)} nodes; {answered} echoes through {transit}, and {lost} lost")
        self.assertEqual(lost, 0)
        self.assertEqual(self.routes(transit), before)
        self.await_audit()


class Line(KernelLab):
    def bind_ipv6(self):
        for node, number, lsp in [("A", 1, "back"), ("C", 3, "there")]:
            self.at(node, f"ip address add 2001:db8::{number}/128 dev lo")
            self.ok(f"lab bind {lsp} --prefix 2001:db8::{number}")

    def test_both_kinds_of_payload_outlast_a_restart_of_the_ingress(self):
        self.up()
        far = self.both_ways("A", "C", "--method swap")
        self.bind_ipv6()
        self.at("A", "ping -c 1 2001:db8::3")
        self.assertEqual([entry["packets"] for entry in self.ok("labels B")["entries"]], [None, None])
        self.assertIn("unknown", self.ctl("labels B").stdout)
        self.assertEqual({node["forwarding"]["kind"] for node in self.ok("nodes")["nodes"]}, {"linux"})

        before = self.ok("export")
        ping = Ping(self, self.inside("A"), far)
        self.ok("lab kill A --part all")
        ping.goes_on()
        self.ok("lab start A")
        self.assertEqual(ping.stop()[1], 0)
        self.assertEqual(self.ok("export"), before)

        self.ok("lsp del --all")
        eventually(lambda: not any(self.routes(node) for node in "ABC"))
        self.assertEqual(self.at("A", f"ip route show proto {OURS}") + self.at("A", f"ip -6 route show proto {OURS}"), "")

    def test_both_nulls(self):
        self.up(options="--php")
        far = self.both_ways("A", "C")
        self.bind_ipv6()
        self.assertEqual(self.routes("C"), {})
        self.assertFalse(any("to" in route for route in self.routes("B").values()))
        self.at("A", f"ping -c 1 {far}")
        self.at("A", "ping -c 1 2001:db8::3")
        self.ok("lsp del there")

        config = self.file_of("C", "node.yaml")
        config.write_text(config.read_text().replace("rsvp: {", "rsvp: {explicit_null: true, "))
        self.ok("lab kill C --part all")
        self.ok("lab start C")
        self.ok("lsp add there --from A --to C")
        self.assertIn("0", [route.get("to") for route in self.routes("B").values()])
        self.at("A", f"ping -c 1 {far}")
        self.assertEqual(self.ok("lsp trace there")["branches"][0]["hops"][-1]["in"], [0])

        self.ok("lsp add short --from B --to C")
        self.ok("lab bind short --prefix 198.19.0.3,2001:db8::3")
        self.assertEqual((self.pushed_for("B", "198.19.0.3"), self.pushed_for("B", "2001:db8::3")), (["0"], ["2"]))
        self.await_audit()

    def test_it_mends_its_own_routes_and_leaves_those_of_others(self):
        self.up()
        self.at("B", "ip -f mpls route add 16 dev lo proto static")
        self.at("B", "ip -f mpls route add 500 dev lo proto static")
        foreign = self.routes("B")
        far = self.both_ways("A", "C")
        whole = self.routes("B")
        self.assertEqual(sorted(whole), [16, 17, 18, 500])
        self.assertEqual([entry["label"] for entry in self.ok("labels B")["entries"]], [17, 18])

        self.at("B", "ip -f mpls route del 17")
        self.at("B", f"ip -f mpls route replace 18 dev lo proto {OURS}")
        self.at("B", f"ip -f mpls route add 99 dev lo proto {OURS}")
        self.at("A", f"ip route del {far}")
        self.at("B", "sh -c 'echo 0 >/proc/sys/net/mpls/conf/link1/input'")
        eventually(lambda: self.routes("B") == whole and self.pushed_for("A", far))
        self.await_audit()
        self.at("A", f"ping -c 1 {far}")
        self.assertIn("kernel.mended", self.log("B"))

        # The kernel's own table is enough for a transit node to adopt.
        self.ok("lab kill B --part all")
        self.file_of("B", "node.db.switch").write_text("damaged")
        self.ok("lab start B")
        self.await_audit()
        self.assertEqual(self.routes("B"), whole)

        self.at("B", "ip -f mpls route replace 17 dev lo proto static")
        self.assertIn("no entry", self.ctl("audit", status=1).stdout)
        self.assertIn("B refused the LSP ping", self.ctl("lsp trace there", status=1).stderr)
        self.assertEqual(self.routes("B")[17]["protocol"], "static")
        self.at("B", "ip -f mpls route del 17")
        self.await_audit()

        self.ok("lsp del there")
        self.at("A", f"ip route add {far} dev lo metric 10")
        self.assertIn("other software has a route", self.ctl("lsp add there --from A --to C", status=1).stderr)
        self.ok("lsp del --all")
        eventually(lambda: self.routes("B") == foreign)
        self.assertIn("dev lo", self.at("A", f"ip route show {far}"))

    def test_what_the_kernel_cannot_do_is_refused(self):
        network = self.write("line.yaml", LINE)
        self.assertIn("must be per-platform", self.ctl(f"lab up {network} --forwarding linux", status=2).stderr)
        self.up()
        self.assertIn("no tree", self.ctl("lsp add x --from B --to 'A|C'", status=1).stderr)
        self.assertIn("not wavelengths", self.ctl("lsp add x --from A --to C --wavelength", status=1).stderr)

        self.ok("lab kill C --part all")
        config = self.file_of("C", "node.yaml")
        powerless = run(*self.inside("C"), "setpriv", "--bounding-set=-net_admin", BIN / "gmpls-switch", config, status=1)
        self.assertIn("CAP_NET_ADMIN", powerless.stderr)
        config.write_text(re.sub("(?m)^switch: .*", "switch: {listen: 'unix:switch.sock'}", config.read_text()))
        self.start(*self.inside("C"), BIN / "gmpls-switch", config)
        self.start(*self.inside("C"), BIN / "gmplsd", config)
        eventually(lambda: "cannot be mixed" in (self.files / "lab/pce.log").read_text())


class Protection(KernelLab):
    def cut_under(self, protection, options):
        self.up(RING, f"--revert-after 1 {options}")
        self.ok(f"lsp add there --from A --to C --route A,B,C --protect {protection}")
        self.ok(f"lsp add back --from C --to A --route C,B,A --protect {protection}")
        self.ok("lab bind back")
        far = self.ok("lab bind there")["prefixes"][0].removesuffix("/32")
        self.await_audit()
        usual = self.at("A", f"ip route show {far}"), self.routes("B")

        # With nobody to signal another route, only protection can bring the echoes back.
        stopped = [self.status()["pce_pid"], *(node["daemon_pid"] for node in self.nodes.values())]
        ping = Ping(self, self.inside("A"), far, interval=0.002)
        for pid in stopped:
            os.kill(pid, signal.SIGSTOP)
        try:
            self.at("B", "ip link set link2 down")
            answered, lost, silence = ping.stop()
        finally:
            for pid in stopped:
                os.kill(pid, signal.SIGCONT)
        print(f"{protection} protection: {answered} echoes, {lost} lost, longest silence {silence} ms")
        self.assertNotEqual((self.at("A", f"ip route show {far}"), self.routes("B")), usual)
        return far

    def await_route(self, route):
        def is_taken():
            trace = json.loads(self.ctl("lsp trace there --json", status=None).stdout)
            return trace.get("delivered") and [hop["node"] for hop in trace["hops"]] == list(route)

        eventually(is_taken)

    def test_path(self):
        far = self.cut_under("path", "")
        self.await_route("ADC")
        ping = Ping(self, self.inside("A"), far)
        self.ok("lab kill A --part all")
        self.ok("lab start A")
        self.assertEqual(ping.stop()[1], 0)
        self.ok("lab mend B C")
        self.await_audit()
        self.await_route("ABC")
        self.at("A", f"ping -c 1 {far}")

    def test_local(self):
        far = self.cut_under("local", "--php --refresh 2")

        def refreshes():
            return self.ok("neighbours B")["nodes"][0]["counters"]["received Resv"]

        # Only the merge point has a Resv for B now, and no IP route leads from there.
        self.await_route("ABADC")
        self.ok("lsp del back")
        before = refreshes()
        eventually(lambda: refreshes() > before + 1)
        self.ok("lab mend B C")
        self.await_audit()
        self.await_route("ABC")
        self.assertTrue(self.pushed_for("A", far))


if __name__ == "__main__":
    require_mpls()
    unittest.main()
