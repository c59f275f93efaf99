"""The PCE follows FRR's IS-IS. The switches are simulated, so this needs no MPLS in the kernel."""

import time
import unittest

from routers import Router, connect
from routing_test import Frr
from support import can_make_namespaces, eventually


@unittest.skipUnless(can_make_namespaces(), "needs root and iproute2")
class Isis(Frr):
    forwarding = "simulated"

    def setUp(self):
        super().setUp()
        self.speakers = []

    def start_frr(self, router, neighbours, protocol):
        super().start_frr(router, neighbours, protocol)
        self.speakers.append(router)

    def await_links(self, condition):
        """FRR 8.4 may miss a link's parameters as the link comes up. It reads them again when TE is turned on."""
        nudged = time.monotonic()

        def holds():
            nonlocal nudged
            if time.monotonic() - nudged > 8:
                nudged = time.monotonic()
                for router in self.speakers:
                    router.vty("isisd", "configure terminal", "router isis 1", "no mpls-te on", "mpls-te on",
                               f"mpls-te router-address {router.router_id}")
            return condition()

        eventually(holds)

    def test_the_pce_follows_it(self):
        r = self.follow("isis", "r")
        # No node is at either end of this one.
        s = Router(self, "s", "203.0.113.5")
        connect(s, r, "198.51.100.20/30")
        self.start_frr(s, "r", "isis")
        self.await_links(lambda: self.state("r", "s") == "up")
        s.ip("link set to-r down")
        eventually(lambda: self.state("r", "s") == "down")


if __name__ == "__main__":
    unittest.main()
