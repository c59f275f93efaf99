"""Certificates through their life: made, renewed, expiring and revoked, with daemons that are only reloaded."""

import re
import shutil
import socket
import ssl
import subprocess
import time
import unittest

from support import BIN, LabTest, eventually, fetch, run


class Certificates(LabTest):
    def up_with_tls(self):
        self.page = self.up(options="--tls")["page"]
        self.host = re.search(r"(127[\d.]+):7400", (self.files / "lab/pce.yaml").read_text())[1]
        self.ok("lsp add x --from A --to C")

    def holding(self, stem):
        return f"--pce {self.host}:7400 --ca lab/tls/ca.pem --certificate lab/tls/{stem}.pem --key lab/tls/{stem}.key"

    def reload_pce(self, status=0):
        return run(BIN / "gmpls-pce", "--reload", self.status()["pce_pid"], status=status)

    def available(self):
        return "".join(node["name"] for node in self.ok("nodes")["nodes"] if node["available"])

    def days_left(self, labels):
        found = re.search(rf"^gmpls_certificate_expiry_timestamp_seconds{{{labels}}} (\d+)$", fetch(self.page + "metrics"), re.M)
        return found and round((int(found[1]) - time.time()) / 86400)

    @unittest.skipUnless(shutil.which("openssl"), "needs openssl")
    def test_openssl_verifies_them_strictly_and_reads_the_revocations(self):
        self.ok("certificate pce --hosts pce.example.net,192.0.2.1 --directory .")
        copy = self.ok("certificate node Łódź --directory .")["copy"]
        verify = ["openssl", "verify", "-x509_strict", "-CAfile", "ca.pem", "-crl_check", "-CRLfile", "revoked.pem"]
        run(*verify, "-purpose", "sslserver", "pce.pem", cwd=self.files)
        run(*verify, "-purpose", "sslclient", copy, cwd=self.files)
        self.assertEqual([self.ok(f"revoke {copy} --directory .")["added"] for _ in range(2)], [True, False])
        self.assertIn("certificate revoked", run(*verify, copy, cwd=self.files, status=2).stderr)
        run(*verify, "pce.pem", "ca.pem", cwd=self.files)

    def test_bad_requests_change_nothing(self):
        self.ok("certificate viewer --directory one")
        self.ok("certificate viewer --directory other")
        before = {path: path.read_text() for path in self.files.glob("one/*.*")}
        self.assertIn("--renew", self.ctl("certificate viewer --directory one", status=1).stderr)
        for file, cause in [("other/viewer.pem", "not issued by"), ("one/ca.pem", "authority itself"), ("one/ca.key", "PEM")]:
            self.assertIn(cause, self.ctl(f"revoke {file} --directory one", status=2).stderr)
        self.assertEqual({path: path.read_text() for path in before}, before)

    def test_a_reload_takes_a_new_certificate_and_its_end_is_a_warning_and_a_metric(self):
        self.up_with_tls()
        self.assertEqual([self.days_left('holder="pce"'), self.days_left('holder="authority"')], [825, 3650])
        old_key = (self.files / "lab/tls/pce.key").read_text()
        self.ok(f"certificate pce --hosts {self.host} --directory lab/tls --renew --days 7")
        self.assertIn("expires on", run(BIN / "gmpls-pce", "--check-config", self.files / "lab/pce.yaml").stderr)
        self.reload_pce()
        context = ssl.create_default_context(cafile=self.files / "lab/tls/ca.pem")
        context.set_alpn_protocols(["h2"])
        with context.wrap_socket(socket.create_connection((self.host, 7400)), server_hostname=self.host) as connection:
            served = connection.getpeercert(binary_form=True)
        self.assertEqual(served, ssl.PEM_cert_to_DER_cert((self.files / "lab/tls/pce.pem").read_text()))
        self.assertEqual(self.days_left('holder="pce"'), 7)
        eventually(lambda: "certificate.expiry" in (self.files / "lab/pce.log").read_text())
        self.write("lab/tls/pce.key", old_key)
        self.assertIn("is not the key of", self.reload_pce(status=1).stderr)
        self.ok("audit " + self.holding("viewer"))

    def test_a_revoked_holder_is_cut_off_until_it_has_a_new_certificate(self):
        self.up_with_tls()
        watch = self.start(*self.gmplsctl, "events", "--watch", *self.holding("viewer").split(), cwd=self.files,
                           stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.addCleanup(watch.stdout.close)
        self.addCleanup(watch.stderr.close)
        watch.stdout.readline()
        for stem in ["viewer", "node-2"]:
            self.ok(f"revoke lab/tls/{stem}.pem --directory lab/tls")
        self.reload_pce()
        self.assertIn("revoked", watch.stderr.readline())
        self.assertIn("revoked", self.ctl("nodes " + self.holding("viewer"), status=1).stderr)
        self.assertIn("may not call", self.ctl("backup copy.db " + self.holding("node-1"), status=1).stderr)
        self.ok("backup copy.db " + self.holding("operator"))
        eventually(lambda: self.available() == "AC")

        self.ok("certificate node B --directory lab/tls --days 90")
        config = self.file_of("B", "node.yaml")
        config.write_text(config.read_text().replace("node-2.", "node-B."))
        run(BIN / "gmplsd", "--reload", self.node("B")["daemon_pid"])
        eventually(lambda: self.available() == "ABC")
        self.assertEqual(self.days_left('holder="node",node="B"'), 90)
        self.ok("certificate node B --directory lab/tls --days 200 --renew")
        run(BIN / "gmplsd", "--reload", self.node("B")["daemon_pid"])
        eventually(lambda: self.days_left('holder="node",node="B"') == 200)
        self.await_audit()

    def test_a_revoked_pce_is_not_talked_to(self):
        self.up_with_tls()
        self.ok("revoke lab/tls/pce.pem --directory lab/tls")
        refused = self.ctl(f"lsp del x {self.holding('operator')} --revoked lab/tls/revoked.pem", status=1)
        self.assertIn("server's certificate has been revoked", refused.stderr)
        self.assertIn("x", self.lsps())
        run(BIN / "gmplsd", "--reload", self.node("A")["daemon_pid"])
        eventually(lambda: self.available() == "BC")


if __name__ == "__main__":
    unittest.main()
