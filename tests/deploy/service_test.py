"""What a service manager sees of the daemons."""

import json
import os
import shutil
import signal
import socket
import subprocess
import unittest

from support import BIN, SOURCE, LabTest, run

NODE = "name: A\nrouter_id: 192.0.2.1\nrsvp: {transport: udp}\nswitch: {listen: 'unix:switch.sock'}\n"
COMMON = "listen: unix:daemon.sock\nstore: daemon.db\nlog: {format: json}\n"


class Services(LabTest):
    @unittest.skipUnless(shutil.which("systemd-analyze"), "needs systemd")
    def test_systemd_accepts_the_units(self):
        units = []
        for unit in (SOURCE / "systemd").glob("*.service"):
            text = unit.read_text().replace(f"={unit.stem} ", f'="{BIN / unit.stem}" ')
            units.append(self.write(unit.name, text))
        (self.files / "gmpls-switch.service.d").mkdir()
        shutil.copy(SOURCE / "systemd/traffic.conf", self.files / "gmpls-switch.service.d")
        self.assertEqual(len(units), 4)
        self.assertNotIn("gmpls", run("systemd-analyze", "verify", "--man=no", *units).stderr)

    def test_a_config_that_cannot_be_read_twice_is_refused(self):
        os.mkfifo(self.files / "pipe")
        for name, cause in [("pipe", "regular file"), ("absent", "No such file"), (".", "Is a directory")]:
            self.assertIn(cause, run(BIN / "gmpls-pce", "--check-config", self.files / name, status=2).stderr)

    def test_each_daemon_reports_readiness_beats_and_logs_json(self):
        for program, config in [("gmplsd", NODE), ("gmpls-switch", NODE), ("gmpls-pce", "")]:
            with self.subTest(program), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
                directory = self.files / program
                directory.mkdir()
                manager.bind(str(directory / "notify"))
                manager.settimeout(60)
                daemon = self.start(BIN / program, self.write(f"{program}/config.yaml", config + COMMON),
                                    env=os.environ | {"NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "90000"},
                                    stderr=subprocess.PIPE)
                self.assertEqual(manager.recv(99), b"READY=1")
                self.assertTrue(list(directory.glob("*.sock")))
                self.assertEqual([manager.recv(99) for _ in range(3)], [b"WATCHDOG=1"] * 3)
                daemon.send_signal(signal.SIGTERM)
                while manager.recv(99) != b"STOPPING=1":
                    pass
                log = [json.loads(line) for line in daemon.communicate()[1].splitlines()]
                self.assertEqual(daemon.returncode, 0)
                self.assertFalse(list(directory.glob("*.sock")))
                self.assertIn("daemon.started", [value for line in log for value in line.values()])


if __name__ == "__main__":
    unittest.main()
