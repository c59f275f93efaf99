"""The container driver, and labs exported for other tools."""

import ipaddress
import os
import shutil
import unittest

import yaml

from support import AS_NOBODY, BIN, LINE, LabTest, can_make_namespaces, eventually, run, works


def can_run_containers(root):
    """Tries the host's own files as a container, which needs nothing of the product."""
    return can_make_namespaces() and shutil.which("runc") and works(
        "podman", "run", "--rm", "--runtime=runc", "--network=none", "--ulimit=nofile=1024:1024",
        "--ulimit=nproc=1024:1024", "--cap-add=NET_RAW", "--cap-add=NET_ADMIN", "--volume=/usr:/usr:ro",
        "--volume=/lib:/lib:ro", *(["--volume=/lib64:/lib64:ro"] if os.path.exists("/lib64") else []),
        "--rootfs", root, "/usr/bin/true")


class Containers(LabTest):
    def test_three_containers_signal_a_stacked_lsp(self):
        (self.files / "empty").mkdir()
        if not can_run_containers(self.files / "empty"):
            self.skipTest("needs root, and a podman that can run containers")
        self.up(options="--driver container --engine podman --recovery-time 1")
        names = {node["container"] for node in self.ok("lab status")["nodes"]}
        self.assertEqual(len(names & set(run("podman", "ps", "--format={{.Names}}").stdout.split())), 3)
        self.ok("lab kill B")
        self.ok("lab start B")
        self.ok("lsp add stacked --from A --to C --route A,B,C --depths 2,1")
        self.assertEqual(self.ok("export")["summary"]["max_stack"], 2)
        self.assertEqual(self.ok("audit")["probes"], 1)
        self.ok("lab add-node D")
        self.ok("lab add-link C D")
        self.ok("lsp add further --from A --to D")
        names.add(self.node("D")["container"])
        self.ok("lab remove-node D")
        self.ok("lab down")
        self.assertFalse(names & set(run("podman", "ps", "--all", "--format={{.Names}}").stdout.split()))


class Export(LabTest):
    def export(self, options):
        self.ok(f"lab export {self.write('network.yaml', LINE)} --integrity -o out {options}")
        self.out = self.files / "out"
        for config in self.out.glob("nodes/*/node.yaml"):
            run(BIN / "gmplsd", "--check-config", config)
        run(BIN / "gmpls-pce", "--check-config", next(self.out.rglob("pce.yaml")))

    def links_of(self, path):
        return yaml.safe_load((self.out / path.removeprefix("/lab/")).read_text())["links"]

    def test_compose_puts_the_ends_of_each_link_on_one_network(self):
        self.export("--format compose")
        compose = yaml.safe_load((self.out / "compose.yaml").read_text())
        self.assertEqual(compose["services"].pop("pce")["ports"], ["127.0.0.1:7401:7401"])
        self.assertEqual(len(compose["services"]), 3)
        for service in compose["services"].values():
            for link, (name, end) in zip(self.links_of(service["command"][1]), service["networks"].items(), strict=True):
                subnet = ipaddress.ip_network(compose["networks"][name]["ipam"]["config"][0]["subnet"])
                self.assertEqual(end["ipv4_address"], link["local"])
                self.assertLessEqual({link["local"], link["remote"]}, {str(host) for host in list(subnet.hosts())[1:]})
        self.assertIn("not an empty", self.ctl("lab export network.yaml --format compose -o out", status=2).stderr)

    def test_containerlab_addresses_the_ends_that_it_joins(self):
        self.export("--format containerlab")
        topology = yaml.safe_load((self.out / "gmpls.clab.yml").read_text())["topology"]
        self.assertEqual(len(topology["links"]), 2)
        for cable in topology["links"]:
            ends = []
            for name, device in (end.split(":") for end in cable["endpoints"]):
                node = topology["nodes"][name]
                ends.append(self.links_of(node["cmd"].split()[1])[int(device.removeprefix("eth")) - 1])
                self.assertIn(f"ip address add {ends[-1]['local']}/31 dev {device}", node["exec"])
            self.assertEqual(ends[0]["remote"], ends[1]["local"])

    def test_names_of_any_alphabet_become_host_names(self):
        for number, name in enumerate(["Ørsted", "東京", "_x", "Big net", "-"]):
            self.write("network.yaml", f"name: '{name}'\nnodes: [Łódź, A_]\nlinks: [{{from: Łódź, to: A_}}]\n")
            for kind, file in [("compose", "compose.yaml"), ("containerlab", "gmpls.clab.yml")]:
                self.ok(f"lab export network.yaml --format {kind} -o {kind}{number}")
                lab = yaml.safe_load((self.files / f"{kind}{number}" / file).read_text())
                for node in lab.get("services") or lab["topology"]["nodes"]:
                    self.assertRegex(lab["name"], "^[a-z0-9]")
                    self.assertRegex(f"clab-{lab['name']}-{node}", "^[a-z0-9-]{1,62}[a-z0-9]$")

    @unittest.skipUnless(os.geteuid() == 0, "needs root")
    def test_the_exporter_reaches_a_pce_that_runs_as_root(self):
        self.files.chmod(0o777)
        self.gmplsctl = [*AS_NOBODY, shutil.copy(BIN / "gmplsctl", self.files)]
        self.export("--format compose")
        config = self.out / "pce.yaml"
        config.write_text("".join(line for line in config.read_text().splitlines(True) if not line.startswith("http")))
        self.start(BIN / "gmpls-pce", config)
        eventually(lambda: self.ctl("nodes --pce unix:out/pce.sock", status=None).returncode == 0)
        self.assertEqual(self.out.stat().st_mode & 0o077, 0)

    @unittest.skipUnless(can_make_namespaces(), "needs root and iproute2")
    def test_a_machine_remembers_its_interfaces_and_does_without_a_missing_one(self):
        self.export("--format hosts --pce-host pce.example.net")
        script = self.out / "nodes/2-B/addresses.sh"
        run("unshare", "-n", script, "only-one", status=2)
        run("unshare", "-n", "sh", "-c", 'ip link add west type veth peer name east && "$0" west east', script)
        rebooted = run("unshare", "-n", "sh", "-c", 'ip link add east type veth; "$0" || ip -brief address', script)
        self.assertRegex(rebooted.stdout, rf"east.* {self.links_of('nodes/2-B/node.yaml')[1]['local']}/31")

    def test_each_machine_gets_its_own_key_and_no_other(self):
        self.export("--format hosts --pce-host pce.example.net")
        machine = self.out / "nodes/2-B"
        self.assertEqual(sorted(path.name for path in (machine / "tls").iterdir()), ["ca.pem", "node.key", "node.pem", "revoked.pem"])
        self.assertEqual(yaml.safe_load((machine / "node.yaml").read_text())["pce"], "pce.example.net:7400")
        run("sh", "-n", machine / "addresses.sh")
        self.assertIn("--pce-host", self.ctl("lab export network.yaml --format hosts -o other", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
