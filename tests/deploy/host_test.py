"""What a host does to daemons that run for a long time: limits, devices, reloads, backups and scrapes."""

import concurrent.futures
import os
import resource
import shutil
import signal
import socket
import stat
import threading
import unittest
import urllib.parse

from support import BIN, BUILD, RING, LabTest, can_make_namespaces, eventually, fetch, run

PCE = "listen: unix:pce.sock\nstore: pce.db\n"
NODE = "name: A\nrouter_id: 192.0.2.1\nlisten: unix:node.sock\nstore: node.db\nswitch: {listen: 'unix:switch.sock'}\n"


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


class Descriptors(LabTest):
    def start_pce(self, soft, hard):
        with (self.files / "log").open("w") as log:
            pce = self.start("prlimit", f"--nofile={soft}:{hard}", BIN / "gmpls-pce", self.write("pce.yaml", PCE), stderr=log)
        eventually(self.answers)
        return pce

    def answers(self):
        return self.ctl("nodes --pce unix:pce.sock", status=None).returncode == 0

    def connect(self):
        connection = socket.socket(socket.AF_UNIX)
        self.addCleanup(connection.close)
        connection.connect(str(self.files / "pce.sock"))
        return connection

    def logs(self, text):
        eventually(lambda: text in (self.files / "log").read_text())

    def test_connections_leave_room_for_a_reload_and_the_pce_recovers(self):
        pce = self.start_pce(60, 60)
        held = [self.connect() for _ in range(70)]
        self.logs("nearly all 60 file descriptors")
        run(BIN / "gmpls-pce", "--reload", pce.pid)
        for connection in held:
            connection.close()
        eventually(self.answers)

    def test_the_limit_is_raised_and_a_failed_accept_is_tried_again(self):
        pce = self.start_pce(50, 300)
        self.assertEqual(resource.prlimit(pce.pid, resource.RLIMIT_NOFILE), (300, 300))
        resource.prlimit(pce.pid, resource.RLIMIT_NOFILE, (3, 300))
        self.connect()
        self.logs("Too many open files")
        resource.prlimit(pce.pid, resource.RLIMIT_NOFILE, (300, 300))
        eventually(self.answers)

    @unittest.skipIf("GMPLS_SANITIZE:STRING=thread" in (BUILD / "CMakeCache.txt").read_text(),
                     "under the thread sanitizer its 261 processes take 17 GB, and starve the other tests")
    def test_audit_needs_fewer_descriptors_than_a_large_lab_has_daemons(self):
        count = 130
        links = ", ".join(f"{{from: n{index}, to: n{index + 1}}}" for index in range(count - 1))
        self.up(f"nodes: [{', '.join(f'n{index}' for index in range(count))}]\nlinks: [{links}]\n")
        self.ok("lsp add x --from n0 --to n9")
        self.gmplsctl = ["prlimit", "--nofile=200:200", *self.gmplsctl]
        self.assertEqual(self.ok("audit")["probes"], 1)


@unittest.skipUnless(can_make_namespaces(), "needs root and iproute2")
class Devices(LabTest):
    def link_is(self, state):
        eventually(lambda: self.ok("neighbours A")["neighbours"][0]["link"] == state)

    def test_a_link_that_is_missing_at_the_start_or_made_again_comes_up(self):
        for transport in ["ip", "udp"]:
            with self.subTest(transport):
                self.up(RING, f"--driver netns --transport {transport} --recovery-time 1")
                self.ok("lsp add x --from A --to B --route A,B")
                link = self.ok("neighbours A")["neighbours"][0]
                for restart in [False, True]:
                    self.ok("lab exec A 'ip link delete link1'")
                    if restart:
                        self.ok("lab kill A --part all")
                        self.ok("lab start A")
                    self.link_is("down")
                    self.ok(f"lsp add around-{restart} --from A --to D")
                    self.ok(f"lab exec A 'ip link add link1 type veth peer name link1 netns {self.node('B')['netns']}'")
                    for node, address in [("A", link["local_address"]), ("B", link["remote_address"])]:
                        self.ok(f"lab exec {node} 'ip address add {address}/31 dev link1'")
                        self.ok(f"lab exec {node} 'ip link set link1 up'")
                    self.link_is("up")
                    eventually(lambda: self.lsps()["x"]["state"] == "up")
                    self.await_audit()
                self.ok("lab down")

    def test_a_link_without_keepalives_follows_its_carrier(self):
        self.up(options="--driver netns")
        config = self.file_of("A", "node.yaml")
        config.write_text(config.read_text().replace("{id: 1,", "{id: 1, understands: {keepalives: false},"))
        self.ok(f"lab exec A '{BIN}/gmpls-switch --reload {self.node('A')['switch_pid']}'")
        for state in ["down", "up"]:
            self.ok(f"lab exec B 'ip link set link1 {state}'")
            self.link_is(state)


class Configs(LabTest):
    def test_a_check_opens_every_file(self):
        self.ok("certificate pce --hosts localhost --directory tls")
        self.ok("certificate viewer --directory tls")
        tls = "tls: {ca: tls/ca.pem, certificate: tls/pce.pem, key: tls/pce.key, revoked: tls/revoked.pem}\n"
        for program, base in [("gmpls-pce", PCE), ("gmplsd", NODE)]:
            run(BIN / program, "--check-config", self.write("config.yaml", base + tls))
            for config, cause in [(base + tls.replace("ca.pem", "absent.pem"), "absent.pem"),
                                  (base + tls.replace("pce.key", "viewer.key"), "is not the key of"),
                                  (base + tls.replace("pce.pem", "pce.key"), "with a certificate"),
                                  (base + tls.replace("revoked.pem", "ca.pem"), "revocation list"),
                                  (base + "plugins: absent.so\n", "absent.so"),
                                  (base.replace("store: ", "store: absent/"), "absent/"),
                                  (base.replace("listen: unix:", "listen: unix:absent/"), "absent/"),
                                  (base.replace("store: ", "store: config.yaml #"), "not a store")]:
                with self.subTest(config):
                    self.assertIn(cause, run(BIN / program, "--check-config", self.write("config.yaml", config), status=2).stderr)

    def test_a_reload_gives_the_daemons_verdict(self):
        self.up()
        pid = self.ok("lab status")["pce_pid"]
        config = self.files / "lab/pce.yaml"
        good = config.read_text() + "reoptimise_every: 604800\n"
        for text, cause in [(good.replace("pce.db", "other.db"), "without a restart"), (good + "oops: 1\n", "unknown key"),
                            (good.replace("604800", "0.5"), "from 1 to")]:
            config.write_text(text)
            self.assertIn(cause, run(BIN / "gmpls-pce", "--reload", pid, status=1).stderr)
        config.write_text(good)
        run(BIN / "gmpls-pce", "--reload", pid)
        run(BIN / "gmpls-pce", "--check-config", config)
        self.assertIn("from 1 to", run(BIN / "gmpls-pce", "--reload", "0", status=2).stderr)


class Backups(LabTest):
    def stored_names(self, store):
        """What a PCE that no node can reach finds in the file."""
        directory = self.files / f"{store.name}.alone"
        directory.mkdir()
        shutil.copy(store, directory / "pce.db")
        with (directory / "log").open("w") as log:
            self.start(BIN / "gmpls-pce", self.write(f"{directory.name}/pce.yaml", PCE), stderr=log)
        eventually(lambda: "daemon.started" in (directory / "log").read_text())
        return set(self.lsps(f"--pce unix:{directory}/pce.sock")), (directory / "log").read_text()

    def test_a_backup_under_load_holds_all_that_was_acknowledged(self):
        self.up(RING)
        acknowledged, enough = [], threading.Event()

        def load(ingress):
            for number in range(2000):
                if enough.is_set():
                    break
                self.ok(f"lsp add {ingress}{number} --from {ingress} --to D")
                acknowledged.append(f"{ingress}{number}")

        expected = {}
        with concurrent.futures.ThreadPoolExecutor() as pool:
            writers = [pool.submit(load, ingress) for ingress in "ABC"]
            try:
                for count in [20, 60, 100]:
                    eventually(lambda: len(acknowledged) >= count)
                    expected[f"{count}.db"] = set(acknowledged)
                    self.ok(f"backup {count}.db")
            finally:
                enough.set()
        for writer in writers:
            writer.result()
        for name, names in expected.items():
            found, log = self.stored_names(self.files / name)
            self.assertLessEqual(names, found)
            self.assertNotIn("store.", log)
        self.assertEqual(mode_of(self.files / "20.db"), 0o600)

        labels = self.ok("export")["entries"]
        self.ok("lab kill pce")
        shutil.copy(self.files / "60.db", self.files / "lab/pce.db")
        self.assertIn("pce.db-wal is the journal", self.ctl("lab start pce", status=1).stderr)
        (self.files / "lab/pce.db-wal").unlink()
        self.ok("lab start pce")
        self.await_audit()
        self.assertEqual(set(self.lsps()), set(acknowledged))
        self.assertEqual(self.ok("export")["entries"], labels)

    def test_a_node_is_restored_too(self):
        self.up(options="--recovery-time 1")
        self.ok("lsp add x --from A --to C")
        self.ok("backup a.db --node A")
        self.ok("lab kill pce")
        self.ok("lab kill A")
        self.file_of("A", "node.db-wal").unlink()
        shutil.copy(self.files / "a.db", self.file_of("A", "node.db"))
        self.ok("lab start A")
        self.assertEqual(self.lsps("--node A")["x"]["state"], "up")

    def test_a_plain_copy_is_noticed_and_no_store_is_overwritten(self):
        self.up()
        self.ok("lsp add x --from A --to C")
        self.assertIn("in use", self.ctl("backup lab/pce.db", status=2).stderr)
        self.assertIn("cannot write", self.ctl("backup absent/pce.db", status=2).stderr)
        shutil.copy(self.files / "lab/pce.db", self.files / "running")
        self.assertIn("store.incomplete", self.stored_names(self.files / "running")[1])
        os.kill(self.ok("lab status")["pce_pid"], signal.SIGTERM)
        eventually(lambda: self.status()["pce_pid"] is None)
        names, log = self.stored_names(self.files / "lab/pce.db")
        self.assertEqual(names, {"x"})
        self.assertNotIn("store.", log)
        self.ctl("backup running", status=1)
        self.assertGreater((self.files / "running").stat().st_size, 0)


class Labs(LabTest):
    def test_a_directory_that_others_control_is_refused(self):
        self.write("network.yaml", RING)
        lab = self.files / "lab"
        lab.mkdir()
        for mode in [0o770, 0o1777]:
            lab.chmod(mode)
            for command in ["lab up network.yaml", "lab down", "nodes"]:
                self.assertIn("written by others", self.ctl(command, status=1).stderr)
        if os.geteuid() == 0:
            lab.chmod(0o700)
            os.chown(lab, 65534, 65534)
            self.assertIn("of your own", self.ctl("lab up network.yaml", status=1).stderr)
        self.assertEqual(list(lab.iterdir()), [])

    def test_secrets_and_sockets_are_private_whatever_the_umask(self):
        self.addCleanup(os.umask, os.umask(0))
        self.up(options="--integrity --tls")
        self.ok("lab add-node D")
        self.ok("lab add-link A D")
        self.ok("lab export network.yaml --integrity --format hosts --pce-host localhost -o out")
        private = [path for pattern in ["node.yaml", "*.key", "*.sock", "*.db"] for path in self.files.rglob(pattern)]
        self.assertGreater(len(private), 30)
        self.assertEqual([path for path in private if mode_of(path) & 0o077], [])

    def test_a_scrape_is_answered_past_frozen_nodes_and_stalled_clients(self):
        page = self.up(RING)["page"]
        for pid in [self.node("B")["daemon_pid"], self.node("C")["switch_pid"]]:
            os.kill(pid, signal.SIGSTOP)
            self.addCleanup(os.kill, pid, signal.SIGCONT)
        address = urllib.parse.urlsplit(page)
        stalled = [socket.create_connection((address.hostname, address.port)) for _ in range(30)]
        for connection in stalled:
            self.addCleanup(connection.close)
            connection.sendall(b"GET /metrics HTTP/1.1\r\n")
        with concurrent.futures.ThreadPoolExecutor(20) as pool:
            scrapes = list(pool.map(fetch, [page + "metrics"] * 20))
        for text in scrapes:
            self.assertIn('gmpls_rsvp_sessions{node="A"}', text)
            self.assertIn('gmpls_switch_sent_packets_total{node="D"', text)
            self.assertNotIn('gmpls_rsvp_sessions{node="B"}', text)
            self.assertNotIn('gmpls_switch_sent_packets_total{node="C"', text)


if __name__ == "__main__":
    unittest.main()
