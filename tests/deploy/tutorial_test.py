"""Runs each command of the tutorial, and finds in its output the lines that the tutorial shows.

Also holds the manual's list of commands, and its links, against what there is."""

import re
import unittest

from support import BIN, SOURCE, LabTest, can_make_devices, run


class Tutorial(LabTest):
    def follow(self, text):
        self.addCleanup(self.ctl, "lab down")
        self.environment["PATH"] = f"{BIN}:{self.environment['PATH']}"
        (self.files / "config").symlink_to(SOURCE / "config")
        steps = re.findall(r"^    \$ (.*)\n((?:    (?!\$).*\n)*)", text, re.MULTILINE)
        self.assertGreater(len(steps), 2)
        for command, shown in steps:
            printed = " ".join(run("sh", "-c", command, env=self.environment, cwd=self.files).stdout.split())
            for part in re.split(r"\.\.\.|\n", shown):
                self.assertIn(" ".join(part.split()), printed, command)

    def parts(self):
        return (SOURCE / "docs/tutorial.md").read_text().split("## Send real packets")

    def test_the_worked_example(self):
        self.follow((SOURCE / "docs/concepts.md").read_text())

    def test_planning_and_a_lab(self):
        self.follow(self.parts()[0])

    @unittest.skipUnless(can_make_devices(), "needs root, iproute2 and /dev/net/tun")
    def test_real_packets(self):
        self.follow(self.parts()[1])


class Manual(unittest.TestCase):
    def test_one_page_lists_every_command(self):
        commands = re.findall(r"^  ([a-z]+(?: [a-z]+)?)  ", run(BIN / "gmplsctl", "--help").stdout, re.MULTILINE)
        self.assertIn("lab up", commands)
        first_cells = " ".join(re.findall(r"^\| (`.*?) \|", (SOURCE / "docs/commands.md").read_text(), re.MULTILINE))
        for command in commands:
            self.assertRegex(first_cells, f"`{command}[` ]")

    def test_links_lead_to_files_and_headings(self):
        for page in [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]:
            for path, heading in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), (page.name, path))
                if heading:
                    self.assertIn(f"#-{heading}\n", target.read_text().lower().replace(" ", "-"), page.name)


if __name__ == "__main__":
    unittest.main()
