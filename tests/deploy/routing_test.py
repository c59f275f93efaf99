"""Kernel nodes that are given only their interfaces, beside static routes and beside FRR."""

import json
import unittest

from mpls_kernel import require_mpls
from routers import FRR_ROOT, Router, connect
from support import LabTest, eventually


class Routers(LabTest):
    forwarding = "linux"

    def routers(self, names):
        return [Router(self, name, f"203.0.113.{number}") for number, name in enumerate(names, 1)]

    def start_node(self, router, neighbours, **keys):
        interfaces = [{"name": f"to-{name}", "capacity": "1G"} for name in neighbours]
        router.start_node(json.dumps({"switch": {"forwarding": self.forwarding}, "interfaces": interfaces, **keys}))

    def carries(self, router):
        return any(session["up"] for session in self.ok(f"sessions {router.node}")["sessions"])


class Interfaces(Routers):
    def test_a_path_with_no_route_follows_the_routing_table(self):
        a, b, c, d, e = self.routers("abcde")
        connect(a, b, "198.51.100.0/31")
        connect(b, c, "198.51.100.16/28")
        connect(b, d, "198.51.100.4/30")
        connect(c, e, "198.51.100.8/31")
        connect(d, e, "198.51.100.10/31")
        for router, gateway in [(a, 1), (b, 18), (c, 9), (d, 11)]:
            router.ip(f"route add {e.router_id} via 198.51.100.{gateway}")
        for router, neighbours in [(a, "b"), (b, "acd"), (c, "be"), (d, "e"), (e, "cd")]:
            self.start_node(router, neighbours)

        self.ok(f"lsp add x --from a --to {e.router_id} {a.node}")
        self.assertEqual([self.carries(router) for router in (b, c, d, e)], [True, True, False, True])
        self.assertIn("via inet 198.51.100.18", b.ip("-f mpls route"))

        # d takes no RSVP from b until it lists that interface.
        eventually(lambda: "rsvp.stranger" in d.log("gmplsd"))
        d.kill("gmplsd")
        d.kill("gmpls-switch")
        self.start_node(d, "eb")
        b.ip(f"route replace {e.router_id} via 198.51.100.6")
        eventually(lambda: self.carries(d) and not self.carries(c) and "via inet 198.51.100.6" in b.ip("-f mpls route"))

        self.ok(f"lsp del x {a.node}")
        eventually(lambda: not self.carries(d))
        self.ok(f"lsp add loose --from a --to {e.router_id} --route 198.51.100.1,~{e.router_id} {a.node}")
        self.assertEqual([self.carries(router) for router in (c, d)], [False, True])

    def test_local_repair_between_neighbours_that_know_only_each_others_addresses(self):
        a, b, c = self.routers("abc")
        for number, ends in enumerate([(a, b), (b, c), (c, a)]):
            connect(*ends, f"198.51.100.{2 * number}/31")
        a.write("pce.yaml", "method: auto\n")
        a.start_daemon("gmpls-pce")
        for router, neighbours in [(a, "bc"), (b, "ac"), (c, "ab")]:
            interfaces = [{"name": f"to-{name}", "ordinary_router": False} for name in neighbours]
            self.start_node(router, "", interfaces=interfaces, pce=a.pce.split()[1])
        eventually(lambda: [link["state"] for link in self.ok(f"links {a.pce}")["links"]] == ["up"] * 6)
        self.ok(f"lsp add x --from a --to b --route a,b --protect local {a.pce}")
        a.kill("gmpls-pce")
        a.ip("link set to-b down")
        self.assertEqual([hop["node"] for hop in self.ok(f"lsp trace x {a.node}")["hops"]], ["a", "c", "b"])


@unittest.skipUnless(FRR_ROOT, "needs FRR, which ./run test unpacks")
class Frr(Routers):
    """    a --- b --- c      r has only FRR. The link from a to c comes later.
            `--- r ---'
    """

    def start_frr(self, router, neighbours, protocol):
        router.start_frr("zebra", "".join(f"interface to-{name}\n link-params\n  enable\n exit-link-params\n"
                                          for name in neighbours))
        te = f" mpls-te on\n mpls-te router-address {router.router_id}\n"
        if protocol == "ospf":
            link = " ip ospf network point-to-point\n ip ospf hello-interval 1\n ip ospf retransmit-interval 1\n"
            process = (f"router ospf\n ospf router-id {router.router_id}\n network 0.0.0.0/0 area 0\n"
                       " timers throttle lsa all 0\n timers lsa min-arrival 0\n capability opaque\n")
        else:
            link = " ip router isis 1\n isis network point-to-point\n isis hello-interval 1\n"
            process = (f"router isis 1\n lsp-gen-interval 1\n is-type level-2-only\n"
                       f" net 49.0001.0000.0000.000{router.router_id[-1]}.00\n")
            # A Path is addressed to its endpoint, and Linux hands over only what it could forward.
            te += "interface lo\n ip router isis 1\n isis passive\n"
        interfaces = "".join(f"interface to-{name}\n{link}" for name in neighbours)
        router.start_frr(protocol + "d", process + te + interfaces)

    def await_links(self, condition):
        eventually(condition)

    def links(self):
        return {(link["from"], link["to"]): link for link in self.ok(f"links {self.pce}")["links"]}

    def state(self, *ends):
        return self.links().get(ends, {}).get("state")

    def start_network(self, protocol):
        a, b, c, r = self.routers("abcr")
        for number, ends in enumerate([(a, b), (b, c), (a, r), (r, c)]):
            connect(*ends, f"198.51.100.{4 * number}/30")
        neighbours = {a: "brc", b: "ac", c: "bra", r: "acs"}
        for router, names in neighbours.items():
            self.start_frr(router, names, protocol)
        a.write("pce.yaml", f"igp: {{protocol: {protocol}, poll: 0.2}}\n")
        a.start_daemon("gmpls-pce")
        self.a, self.pce = a, a.pce
        for router in (a, b, c):
            self.start_node(router, neighbours[router], pce=a.pce.split()[1],
                            advertise={"interval": 0.2})
        return a, b, c, r

    def route(self):
        return self.ok(f"lsp list {self.pce}")["lsps"][0]["route"]

    def follow(self, protocol, name_of_r):
        a, b, c, r = self.start_network(protocol)
        self.await_links(lambda: [link["state"] for link in self.links().values()] == ["up"] * 8)
        self.assertEqual([node["name"] for node in self.ok(f"nodes {self.pce}")["nodes"] if node["router"]], [name_of_r])

        # Another's reservation: all of r's link to c.
        r.vty("zebra", "configure terminal", "interface to-c", "link-params",
              *(f"unrsv-bw {priority} 0" for priority in range(8)))
        eventually(lambda: self.links()[name_of_r, "c"]["capacity"] == 0)

        self.ok(f"lsp add x --from a --to c --bandwidth 600M {self.pce}")
        self.assertEqual(self.route(), ["a", "b", "c"])
        self.ok(f"lsp trace x {self.pce}")
        listing = "show ip ospf database opaque-area" if protocol == "ospf" else "show isis database detail"
        eventually(lambda: r.vty(protocol + "d", listing).count("[7]: 5e+07") == 2)
        self.assertEqual(self.links()["a", "b"]["capacity"], 1_000_000_000)

        connect(a, c, "198.51.100.16/30")
        self.await_links(lambda: self.state("a", "c") == "up")
        # Only the IGP can tell of a failure that leaves the carrier on.
        for far in "ac":
            b.vty(protocol + "d", "configure terminal", f"interface to-{far}",
                  "ip ospf passive" if protocol == "ospf" else "isis passive")
        eventually(lambda: self.state("b", "c") == "down" and self.route() == ["a", "c"])
        self.ok(f"lsp trace x {self.pce}")
        return r


class Ospf(Frr):
    def test_the_pce_follows_it(self):
        r = self.follow("ospf", "203.0.113.4")
        # With RSVP and no PCE, r is what any vendor's router would be.
        self.start_node(r, "ac")
        self.ok(f"lsp add y --from c --to a --route c,{r.router_id},a {self.pce}")
        labels = r.ip("-f mpls route")
        self.assertIn("via inet 198.51.100.9", labels)
        self.a.kill("gmpls-pce")
        self.a.start_daemon("gmpls-pce")
        eventually(lambda: self.ctl(f"audit {self.pce}", status=None).returncode == 0)
        self.assertEqual(r.ip("-f mpls route"), labels)

        self.a.kill("ospfd")
        eventually(lambda: "igp.lost" in self.a.log("gmpls-pce"))
        self.assertEqual(self.state("c", r.router_id), "up")


if __name__ == "__main__":
    require_mpls()
    unittest.main()
