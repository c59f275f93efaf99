// LSP ping and traceroute (RFC 8029), for switches that forward in the kernel and so cannot carry the simulator's
// probes. This library does no I/O. echo.h has the messages, this file sends requests from an ingress, and responder.h
// answers them. side_channel.h brings the replies back in a network that has no IP routes.
//
// A trace is one ping to the LSP's end and then, if asked, a request for each hop. A hop is usually picked by the TTL
// at which the request expires. But when Linux pops a label, the one beneath keeps the TTL that it was pushed with, so
// no TTL expires at the first nodes after a tunnel. Tunnels cross only our own nodes, so those requests name the node
// that is to answer.
#pragma once

#include <map>

#include "lib/aols/tracer.h"
#include "lib/oam/echo.h"

namespace gmpls::oam {

class Pinger {
 public:
  struct Request {
    PortId link{};
    Labelled packet;
  };

  /// `config` must outlive it. Handles count up from `first_handle`, so a reply to an earlier run is not taken.
  Pinger(const NodeConfig& config, std::uint32_t first_handle) : config_(config), next_handle_(first_handle) {}

  /// `out` is what the entry's packets take now.
  void start(const std::string& lsp, const IngressEntry& entry, const Output& out, bool each_hop,
             aols::Tracer::OnTrace done);
  void receive(Ipv4 source, ByteView message);
  /// Returns the requests that are due, and ends the traces that are complete. `time` is as NTP has it.
  std::vector<Request> advance(TimePoint now, std::uint64_t time);
  TimePoint next_deadline() const;

 private:
  struct Answer {
    Ipv4 source;
    Echo echo;
  };

  struct Pending {
    std::string lsp;
    std::string egress;
    PingTarget target;
    Output out;
    bool each_hop = false;
    aols::Tracer::OnTrace done;
    /// Zero for the ping, and then the hop that is asked. It is also the sequence number.
    std::uint32_t step = 0;
    int tries = 0;
    TimePoint due;
    std::optional<Answer> answer;
    /// The answer to the ping.
    std::optional<Answer> end;
    std::vector<aols::ProbeHop> hops;
    /// What the last hop has said of the next.
    Downstream expected;
    std::string expected_name;
    int silent_hops = 0;
    bool has_left_a_tunnel = false;
  };

  Request request_for(std::uint32_t handle, const Pending& pending, std::uint64_t time) const;
  /// Takes in the answer to the present step, or the lack of one. Returns the trace if that was the last.
  static std::optional<aols::Trace> end_step(Pending& pending);
  static aols::ProbeHop hop_of(const Pending& pending, const Answer& answer);
  static aols::Trace conclude(Pending& pending, const std::optional<Answer>& last);

  const NodeConfig& config_;
  std::uint32_t next_handle_;
  std::map<std::uint32_t, Pending> pending_;
};

}  // namespace gmpls::oam
