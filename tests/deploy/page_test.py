"""The live page in headless Chromium, and the metrics."""

import json
import os
import re
import shutil
import time
import unittest
import urllib.error

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from support import BIN, SOURCE, LabTest, eventually, fetch, run

ODD = 'say "hi" \\'
NETWORK = json.dumps({
    "nodes": [{"name": name} for name in ["A", "<b>x</b>", "C", ODD]],
    "links": [{"from": "A", "to": "<b>x</b>"}, {"from": "<b>x</b>", "to": "C"}, {"from": "C", "to": ODD}],
})
STACKED = "lsp add stacked --from A --to C --route 'A,<b>x</b>,C' --depths 2,1"
needs_browser = unittest.skipUnless(shutil.which("chromedriver"), "needs Chromium and its driver")


class Page(LabTest):
    def open(self, url):
        options = webdriver.ChromeOptions()
        # Chromium's sandbox does not start as root.
        for flag in ["headless=new", "disable-gpu", "disable-dev-shm-usage", "no-proxy-server", "disable-component-update",
                     "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*", "window-size=1500,950",
                     *(["no-sandbox"] if os.geteuid() == 0 else [])]:
            options.add_argument("--" + flag)
        self.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        self.addCleanup(self.browser.quit)
        self.browser.get(url)

    def shows(self, selector, text):
        eventually(lambda: text in self.browser.execute_script(
            "return document.querySelector(arguments[0]).textContent", selector))

    @needs_browser
    def test_follows_the_network_and_keeps_names_as_text(self):
        page = self.up(NETWORK)["page"]
        self.open(page)
        script, shows = self.browser.execute_script, self.shows
        shows("#map", "<b>x</b>")
        script("window.loadedOnce = true")
        self.ok(STACKED)
        added = time.monotonic()
        shows("#list", "stacked")
        print(f"the LSP was shown after {time.monotonic() - added:.2f} s")
        shows("#used", "2")

        script("document.querySelector('#list tr[tabindex]').dispatchEvent(new Event('pointerdown'))")
        shows("#detail", "A → <b>x</b>1616<b>x</b> → C16")
        eventually(lambda: script("return document.querySelectorAll('line.route').length") == 2)
        script("location.hash = 'tab=Tunnels&node=<b>x</b>'")
        shows("#list", "AC11")
        shows("#detail", "A16pop  → C")
        self.assertEqual(script("return document.querySelectorAll('main b').length"), 0)
        self.ok("lsp del stacked")
        shows("#detail", "Labels: 0")
        script("location.hash = 'tab=Events&lsp=stacked'")
        shows("#list", "stacked")

        self.ok("lab kill pce")
        shows("#trouble", "does not answer")
        self.ok("lab start pce")
        eventually(lambda: script("return document.querySelector('#trouble').hidden"))
        self.assertTrue(script("return window.loadedOnce"))
        loaded = script("return performance.getEntriesByType('resource').map(item => item.name)")
        self.assertTrue(loaded and all(url.startswith(page) for url in loaded), loaded)

    @needs_browser
    def test_wavelengths_are_shown_and_counted(self):
        page = self.up((SOURCE / "config/networks/four-nodes.yaml").read_text())["page"]
        self.ok("lsp add filler --from B --to C --channels 1")
        self.ok("lsp add light --from A --to C --channels 1")
        lines = fetch(page + "metrics").splitlines()
        for line in ['gmpls_link_wavelengths{node="B",neighbour="C",port="2"} 4', 'gmpls_node_converters{node="B"} 1',
                     'gmpls_link_wavelengths_in_use{node="B",neighbour="C",port="2"} 2',
                     'gmpls_node_converters_in_use{node="B"} 1', "gmpls_lsps_up 2", "gmpls_labels 0", "gmpls_swap_labels 0"]:
            self.assertIn(line, lines)
        self.open(page + "#tab=Wavelengths&measure=wavelengths&lsp=light")
        self.shows("#list", "B → C2 of 4A → B1 of 4")
        self.shows("#most", "2 wavelengths")
        self.shows("#detail", "A → Bλ1B → Cλ0")
        self.browser.execute_script("location.hash = 'node=B'")
        self.shows("#detail", "Aλ1swap λ0 → C")

    def test_metrics_agree_with_the_switches_and_outlive_a_node(self):
        page = self.up(NETWORK)["page"]
        self.ok(STACKED)
        self.ok("lsp trace stacked")
        lines = fetch(page + "metrics").splitlines()
        for line in lines:
            self.assertRegex(line, r'^(# (HELP|TYPE) \w+ .+|\w+(\{(\w+="([^"\\]|\\.)*",?)+\})? \d+)$')
        for line in [f"gmpls_labels {len(self.ok('labels')['entries'])}", "gmpls_lsps_up 1", "gmpls_max_stack 2",
                     r'gmpls_node_up{node="say \"hi\" \\"} 1', 'gmpls_rsvp_sessions{node="C"} 1',
                     'gmpls_switch_sent_packets_total{node="A",neighbour="<b>x</b>",port="1"} 1']:
            self.assertIn(line, lines)
        self.ok("lab kill C")
        eventually(lambda: 'gmpls_node_up{node="C"} 0' in fetch(page + "metrics"))

    def test_refuses_changes_other_hosts_and_a_port_in_use(self):
        page = self.up()["page"]
        self.assertRegex(page, r"^http://127\.")
        self.assertIn(page, self.ctl("lab status").stdout)
        for status, path, options in [(405, "data/lsps", {"method": "DELETE"}), (404, "data/table?name=Z", {}),
                                      (403, "", {"headers": {"Host": "example.net"}}), (404, "absent", {})]:
            with self.assertRaises(urllib.error.HTTPError) as refusal:
                fetch(page + path, **options)
            self.assertEqual(refusal.exception.code, status)
        config = self.write("pce.yaml", f"listen: unix:p.sock\nstore: p.db\nhttp: {re.search('//(.*)/', page)[1]}\n")
        self.assertIn("already in use", run(BIN / "gmpls-pce", config, status=1).stderr)
        self.assertIn("--http", self.ctl("lab up network.yaml --http somewhere:80", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
