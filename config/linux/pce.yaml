# The PCE of docs/linux.md. It lists no node and no link, since the nodes report them.
listen: [unix:/run/gmpls/pce.sock, 192.0.2.1:7400]
insecure: true
