"""add_lsp.py ADDRESS NAME FROM TO: asks a PCE for an LSP, and prints the stack that a probe finds at each node.

Generate the modules first:

    protoc -I /usr/share/gmpls/proto --python_out=. --grpc_out=. \\
        --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin gmpls/v1/types.proto gmpls/v1/control.proto
"""

import sys

import grpc
from gmpls.v1 import control_pb2, control_pb2_grpc


def main(address: str, name: str, ingress: str, egress: str) -> None:
    # A socket's path is not a valid authority.
    with grpc.insecure_channel(address, options=[("grpc.default_authority", "localhost")]) as channel:
        pce = control_pb2_grpc.ControlStub(channel)
        # `from` is a keyword in Python.
        pce.AddLsp(control_pb2.AddLspRequest(name=name, to=[egress], bandwidth=10_000_000, **{"from": ingress}))
        for page in pce.Trace(control_pb2.TraceRequest(nodes=[ingress], names=[name])):
            for trace in page.traces:
                for hop in trace.branches[0].hops:
                    print(hop.node, list(hop.stack))


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
