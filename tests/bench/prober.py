"""Measures the gap in an LSP's traffic. It needs Debian's python3, which has gRPC."""
import functools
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


def is_lost(answer):
    """There is no trace if the ingress has no entry for the LSP."""
    traces = answer.result().traces
    return not traces or bool(traces[0].error)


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
            answer.add_done_callback(functools.partial(self.note_wait, sent))
            self.sent.append((sent, answer))

    def note_wait(self, sent, answer):
        if not is_lost(answer):
            self.waits.append(time.monotonic() - sent)

    def gap(self):
        """In ms, from the last probe that got through before a loss to the first after it."""
        self.ending.set()
        self.join()
        longest, last, lost = 0, self.sent[0][0], False
        for when, answer in self.sent:
            if is_lost(answer):
                lost = True
            else:
                longest, last, lost = max(longest, when - last if lost else 0), when, False
        self.channel.close()
        assert not lost, "it did not deliver again"
        return 1000 * longest
