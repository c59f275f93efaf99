"""The PCE follows FRR's IS-IS. The switches are simulated, so this needs no MPLS in the kernel."""

import unittest

from routers import Router, connect
from routing_test import Frr
from support import can_make_namespaces, eventually


@unittest.skipUnless(can_make_namespaces(), "needs root and iproute2")
class Isis(Frr):
    forwarding = "simulated"

    def test_the_pce_follows_it(self):
        r = self.follow("isis", "r")
        # No node is at either end of this one.
        s = Router(self, "s", "203.0.113.5")
        connect(s, r, "198.51.100.20/30")
        self.start_frr(s, "r", "isis")
        eventually(lambda: self.state("r", "s") == "up")
        s.ip("link set to-r down")
        eventually(lambda: self.state("r", "s") == "down")


if __name__ == "__main__":
    unittest.main()
