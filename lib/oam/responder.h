// Answers LSP pings (RFC 8029 section 4.4) from what the forwarding plane would do with them, so it needs no gmplsd.
//
// It sees every request that arrives, and answers those that go no further. Several LSPs may share a label, so it does
// not check that the label belongs to the LSP that the request names. The egress checks that it is the endpoint.
#pragma once

#include <functional>

#include "lib/node/config.h"
#include "lib/oam/echo.h"

namespace gmpls::oam {

/// What the forwarding plane does with a label, whoever has given that out.
struct LabelUse {
  bool deliver = false;
  /// Zero if the plane does not tell.
  Ipv4 next_hop;
  LabelStack push;
  bool link_is_lit = true;
};

using LookUp = std::function<std::optional<LabelUse>(Label)>;

/// The reply, as an IP packet, if the packet is a request that is due one. `time` is as NTP has it.
std::optional<Bytes> answer_echo(const NodeConfig& config, const LinkConfig& link, const Labelled& packet,
                                 const LookUp& look_up, std::uint64_t time);

}  // namespace gmpls::oam
