// Follows an LSP with the echo requests of RFC 8029: one ping to its end, and then, if asked, a request for each hop.
//
// A hop is usually picked by its TTL. But Linux leaves the label beneath with the TTL that it was pushed with, so no
// TTL stops a packet at the first nodes after a tunnel. Only our own nodes are there, and they are asked by name.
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
