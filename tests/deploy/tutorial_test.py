"""Runs each command of the tutorial, and finds in its output the lines that the tutorial shows."""

import re
import unittest

from support import BIN, SOURCE, LabTest, can_make_devices, run


class Tutorial(LabTest):
    def follow(self, text):
        self.addCleanup(self.ctl, "lab down")
        self.environment["PATH"] = f"{BIN}:{self.environment['PATH']}"
        (self.files / "config").symlink_to(SOURCE / "config")
        steps = re.findall(r"^    \$ (.*)\n((?:    (?!\$).*\n)*)", text, re.MULTILINE)
        self.assertGreater(len(steps), 5)
        for command, shown in steps:
            printed = " ".join(run("sh", "-c", command, env=self.environment, cwd=self.files).stdout.split())
            for part in re.split(r"\.\.\.|\n", shown):
                self.assertIn(" ".join(part.split()), printed, command)

    def parts(self):
        return (SOURCE / "docs/tutorial.md").read_text().split("## Send real packets")

    def test_planning_and_a_lab(self):
        self.follow(self.parts()[0])

    @unittest.skipUnless(can_make_devices(), "needs root, iproute2 and /dev/net/tun")
    def test_real_packets(self):
        self.follow(self.parts()[1])


if __name__ == "__main__":
    unittest.main()
