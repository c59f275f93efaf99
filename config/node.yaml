# One node. gmplsd and gmpls-switch both read this file. docs/configuration.md lists every key.
name: A
router_id: 192.0.2.1
rules: {label_space: per-fibre, php: false, max_stack: 2}
max_labels: 32

# For a PCE on another host: `pce: pce.example.net:7400` and `tls: {ca: ca.pem, certificate: node.pem, key: node.key}`.
pce: unix:/run/gmpls/pce.sock
rsvp: {transport: ip}

links:
  - {id: 1, neighbour: B, local: 198.51.100.0, remote: 198.51.100.1, remote_router_id: 192.0.2.2, capacity: 40G}
  - id: 2
    neighbour: edge
    local: 198.51.100.2
    remote: 198.51.100.3
    remote_router_id: 192.0.2.9
    capacity: 10G
    ordinary_router: true
    reaches: [203.0.113.0/24]
