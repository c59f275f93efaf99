"""Nodes and links that come and go while the rest runs."""

import os
import re
import unittest

import yaml

from support import BIN, RING, LabTest, can_make_namespaces, eventually, run


class Topology(LabTest):
    def routes_are(self, **routes):
        """Each is a pattern for the letters of the route's nodes, or for the state of an LSP that is not up."""
        def now():
            return {name: "".join(lsp["route"]) if lsp["state"] == "up" else lsp["state"] for name, lsp in self.lsps().items()}
        eventually(lambda: all(re.fullmatch(routes.get(name, ".*"), route) for name, route in now().items()))

    def grow_and_shrink(self, options):
        self.up(RING, options + " --method mp2p --revert-after never --recovery-time 1")
        self.ok("lsp add kept --from C --to D")
        untouched = [self.node(name)["daemon_pid"] for name in "ABCD"]
        self.ok("lab add-node E --max-labels 20")
        self.ok("lab add-link E A --capacity 1G")
        self.ok("lab add-link E B --metric 3")
        self.ok("lsp add new --from E --to B --bandwidth 1G")
        self.ok("lsp add pushed --from A --to B --install push")
        self.ok("lsp add light --from A --to B --wavelength --bidirectional")
        self.ok("lsp add pinned --from D --to B --route D,A,B")
        self.ok("lsp add first --from A --to B --route A,B")
        self.routes_are(new="EAB", pushed="AB", light="AB")
        self.ctl("lsp add more --from E --to A --route E,A --bandwidth 1G", status=1)
        self.ok("audit")
        self.assertIn(self.ok("nodes")["nodes"][4]["router_id"],
                      yaml.safe_load(self.file_of("D", "node.yaml").read_text())["links"][1]["reaches"])

        self.assertEqual(self.ok("lab remove-link A B")["links"], 1)
        self.routes_are(new="EB", pushed="A(E|DC)B", light="A(E|DC)B", pinned="down", first="down")
        self.assertNotIn("B", [item["name"] for item in self.ok("neighbours A")["neighbours"]])
        self.ok("lab add-link B A")
        self.routes_are(pinned="DAB", first="AB")
        self.await_audit()

        self.ok("lsp del new")
        self.ok("lsp del pushed")
        gone = self.node("E")
        self.assertEqual(self.ok("lab remove-node E")["links"], 2)
        self.assertFalse(os.path.exists(f"/proc/{gone['daemon_pid']}/fd/0") or os.path.exists(f"/run/netns/{gone['netns']}"))
        self.assertIn("removed from the lab", self.ctl("labels E", status=1).stderr)
        self.ok("forget E")
        self.await_audit()
        self.ok("lab add-node E")
        self.ok("lab add-link E C")
        self.ok("lsp add again --from A --to E")
        self.await_audit()
        self.assertEqual([self.node(name)["daemon_pid"] for name in "ABCD"], untouched)
        self.assertEqual([event["text"] for event in self.ok("lsp show kept")["events"]].count("up"), 1)
        self.ok("lsp del --all")
        eventually(lambda: self.ok("labels")["labels"] == 0 and not self.ok("sessions")["sessions"])

    def test_processes(self):
        self.grow_and_shrink("--tls --integrity")

    @unittest.skipUnless(can_make_namespaces(), "needs root and iproute2")
    def test_namespaces(self):
        self.grow_and_shrink("--driver netns --unnumbered")

    def test_with_no_pce_an_lsp_waits_for_its_link_and_either_daemon_may_reload_first(self):
        self.up()
        self.ok("lsp add x --from A --to C --route A,B,C")
        self.ok("lsp add y --from A --to C --route A,B,C --install push")
        self.ok("lab kill pce")
        for name, neighbour in ["AB", "BC"]:
            node, config = self.node(name), self.file_of(name, "node.yaml")
            whole = config.read_text()
            without = "".join(line for line in whole.splitlines(True) if f"neighbour: {neighbour}" not in line)
            parts = [("gmplsd", node["daemon_pid"]), ("gmpls-switch", node["switch_pid"])]
            for order in [parts, parts[::-1]]:
                for text, state in [(without, "down"), (whole, "up")]:
                    config.write_text(text)
                    for program, pid in order:
                        run(BIN / program, "--reload", pid)
                        self.ctl("lsp trace y --node A", status=None)
                    eventually(lambda: self.lsps("--node A")["x"]["state"] == state)
        self.ok("lab start pce")
        self.await_audit()

    def test_bad_changes_are_refused_and_change_nothing(self):
        self.up()
        for command, cause in [("add-node B", "already has"), ("add-node E --lon 3", "go together"),
                               ("add-link A A", "different"), ("add-link A Z", "unknown node"),
                               ("add-link A C --capacity fast", "--capacity"), ("remove-link A C", "no link between"),
                               ("remove-node Z", "unknown node")]:
            self.assertIn(cause, self.ctl("lab " + command, status=2).stderr)
        edited = self.file_of("C", "node.yaml")
        edited.write_text(edited.read_text() + "max_labels: 3\n")
        before = {path: path.read_text() for path in self.files.rglob("node.yaml")}
        self.assertIn("C did not take the change", self.ctl("lab add-link A C", status=1).stderr)
        self.assertEqual({path: path.read_text() for path in before}, before)
        self.assertEqual(len(self.ok("neighbours A")["neighbours"]), 1)


if __name__ == "__main__":
    unittest.main()
