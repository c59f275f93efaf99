"""Measures the gap in an LSP's traffic. It needs Debian's python3, which has gRPC."""
import importlib
import subprocess
import sys
import threading
import time

import grpc

from labs import ROOT


def messages(directory):
    subprocess.run(["protoc", "-I", ROOT / "proto", f"--python_out={directory}", "gmpls/v1/control.proto",
                    "gmpls/v1/types.proto"], check=True)
    sys.path.append(str(directory))
    return importlib.import_module("gmpls.v1.control_pb2")


class Prober(threading.Thread):
    """Has an LSP's ingress switch send a probe each millisecond, without waiting for the last to come back."""

    def __init__(self, api, socket, name):
        super().__init__(daemon=True)
        self.channel = grpc.insecure_channel(f"unix:{socket}")
        grpc.channel_ready_future(self.channel).result(10)
        self.trace = self.channel.unary_unary("/gmpls.v1.Control/Trace", api.TraceRequest.SerializeToString,
                                              api.TracePage.FromString)
        self.request = api.TraceRequest(names=[name])
        self.sent = []
        self.waits = []
        self.ending = threading.Event()
        self.start()

    def run(self):
        while not self.ending.wait(0.001):
            sent, answer = time.monotonic(), self.trace.future(self.request)
            answer.add_done_callback(lambda _, sent=sent: self.waits.append(time.monotonic() - sent))
            self.sent.append((sent, answer))

    def gap(self):
        """In ms, from the last probe that got through before a loss to the first after it."""
        self.ending.set()
        self.join()
        longest, last, lost = 0, self.sent[0][0], False
        for when, answer in self.sent:
            if answer.result().traces[0].error:
                lost = True
            else:
                longest, last, lost = max(longest, when - last if lost else 0), when, False
        self.channel.close()
        assert not lost, "it did not deliver again"
        return 1000 * longest
