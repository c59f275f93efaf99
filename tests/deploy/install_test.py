"""The Debian package, unpacked away from the checkout and used as its user would."""

import gzip
import os
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

import grpc

from support import BUILD, LabTest, fetch, run

STANDARD_PROTOS = Path("/usr/share/grpc-proto/grpc")


@unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's packaging tools")
class Package(LabTest):
    @classmethod
    def setUpClass(cls):
        root = Path(tempfile.mkdtemp(prefix="gmpls-package-"))
        cls.addClassCleanup(shutil.rmtree, root)
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", root, cwd=root,
            env=os.environ | {"DEBFULLNAME": "Package test", "DEBEMAIL": "test@example.org"})
        cls.package = next(root.glob("*.deb"))
        run("dpkg-deb", "--extract", cls.package, root / "root")
        cls.usr = root / "root/usr"
        cls.examples = cls.usr / "share/gmpls/examples"

    def setUp(self):
        super().setUp()
        self.gmplsctl = [self.usr / "bin/gmplsctl"]

    def generate(self, directory, *protos):
        run("protoc", "-I", directory, "--python_out=.", "--grpc_out=.",
            "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin", *protos, cwd=self.files)

    def test_names_its_dependencies_and_holds_units_and_valid_examples(self):
        self.assertIn("libsqlite3-0", run("dpkg-deb", "--field", self.package, "Depends").stdout)
        self.assertEqual(len(list(self.usr.glob("lib/systemd/system/*.service"))), 4)
        run(self.usr / "bin/gmplsd", "--check-config", self.examples / "node.yaml")
        run(self.usr / "bin/gmpls-pce", "--check-config", self.examples / "pce.yaml")

    @unittest.skipUnless(shutil.which("lintian"), "needs lintian")
    def test_lintian_finds_no_error_and_the_builder_is_the_maintainer(self):
        run("lintian", "--fail-on", "error", self.package)
        self.assertEqual(run("dpkg-deb", "--field", self.package, "Maintainer").stdout, "Package test <test@example.org>\n")

    def test_a_lab_serves_the_python_client_health_and_reflection(self):
        lab = self.up((self.examples / "networks/backbone.yaml").read_text())
        self.assertIn("<svg", fetch(lab["page"]))
        nodes = self.ok("lab status")["nodes"]
        self.generate(self.usr / "share/gmpls/proto", "gmpls/v1/types.proto", "gmpls/v1/control.proto")
        client = [sys.executable, shutil.copy(self.examples / "client/add_lsp.py", self.files), lab["pce"]]
        hops = run(*client, "x", nodes[0]["name"], nodes[-1]["name"]).stdout.splitlines()
        self.assertEqual((hops[0], hops[-1]), (nodes[0]["name"] + " []", nodes[-1]["name"] + " [16]"))
        self.ok("lsp trace x")
        self.assertIn("INVALID_ARGUMENT", run(*client, "y", "nowhere", nodes[0]["name"], status=1).stderr)

        self.generate(STANDARD_PROTOS / "health/v1", "health.proto")
        self.generate(STANDARD_PROTOS / "reflection/v1alpha", "reflection.proto")
        sys.path.append(str(self.files))
        import health_pb2, health_pb2_grpc, reflection_pb2, reflection_pb2_grpc
        for address in [lab["pce"], nodes[0]["address"]]:
            with grpc.insecure_channel(address, options=[("grpc.default_authority", "localhost")]) as channel:
                health = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(), timeout=60)
                self.assertEqual(health.status, health.SERVING)
                ask = reflection_pb2.ServerReflectionRequest
                listed, described = reflection_pb2_grpc.ServerReflectionStub(channel).ServerReflectionInfo(
                    iter([ask(list_services="*"), ask(file_containing_symbol="gmpls.v1.Control")]), timeout=60)
                self.assertIn("gmpls.v1.Control", [item.name for item in listed.list_services_response.service])
                self.assertIn(b"AddLsp", described.file_descriptor_response.file_descriptor_proto[0])

    def test_the_example_plugins_build_with_the_cmake_package(self):
        self.write("CMakeLists.txt", f"""cmake_minimum_required(VERSION 3.25)
            project(example CXX)
            find_package(gmpls 0.1 REQUIRED)
            add_library(example MODULE {self.examples}/least_loaded.cc)
            add_library(cost MODULE {self.examples}/last_fit.cc)
            target_link_libraries(example PRIVATE gmpls::plugin)
            target_link_libraries(cost PRIVATE gmpls::plugin)""")
        run("cmake", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={self.usr}", ".", cwd=self.files)
        run("ninja", cwd=self.files)
        self.ok(f"plan {self.examples}/networks/backbone.yaml --plugin ./libexample.so --method least-loaded+mptf")
        self.ok(f"simulate {self.examples}/networks/four-nodes.yaml --plugin libcost.so --cost last-fit --requests 100")

    def test_manuals_and_completion_know_the_commands(self):
        for page, text in [("man1/gmplsctl.1", "lsp trace"), ("man1/gmplsctl-lab-up.1", "--driver"),
                           ("man8/gmplsd.8", "--check-config")]:
            shown = run("groff", "-man", "-ww", "-Tascii", "-P-cbu",
                        input=gzip.decompress((self.usr / f"share/man/{page}.gz").read_bytes()).decode())
            self.assertEqual(shown.stderr, "")
            self.assertIn(text, shown.stdout)
        for typed, offered in [("ls", "lsp"), ("lsp tr", "trace"), ("lab up net.yaml --dr", "--driver")]:
            script = f'. "$0"; COMP_WORDS=(gmplsctl {typed}); COMP_CWORD={len(typed.split())}; _gmplsctl; echo ${{COMPREPLY[*]}}'
            completion = self.usr / "share/bash-completion/completions/gmplsctl"
            self.assertEqual(run("bash", "-c", script, completion).stdout.strip(), offered)


if __name__ == "__main__":
    unittest.main()
