# A Linux router that forwards in its kernel. The same file serves every machine of docs/linux.md: a node takes its name
# from the host, its router id from the address on lo, and its links from the interfaces.
switch: {forwarding: linux}
interfaces:
  # The neighbours run gmplsd too, so they may be sent stacks and alarms.
  - {name: eth1, capacity: 1G, ordinary_router: false}
  - {name: eth2, capacity: 1G, ordinary_router: false}
pce: 192.0.2.1:7400
# For a management network that you trust. docs/failures.md shows how to use TLS instead.
insecure: true
