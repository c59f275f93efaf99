# The PCE. docs/configuration.md lists every key.
listen: unix:/run/gmpls/pce.sock
store: /var/lib/gmpls/pce.db
# The live page and the metrics. A bare port is on loopback.
http: 7401

# Routers that do not run gmplsd. LSPs may cross or end at them, with one label.
routers:
  - name: edge
    router_id: 192.0.2.9
    links:
      - {neighbour: A, local: 198.51.100.3, remote: 198.51.100.2, capacity: 10G}
